//! WHILE as an expression language: every term has a value.

use super::figure::*;
use crate::lang::kernel::Template::{Again, False, Node, Part, True};
use crate::lang::kernel::{
    Cause, Character, Contraction, Form, Logic, Meter, Names, Plan, Redex, Reduct, Rules, Shape,
    Template, Value, apply, strict_and,
};
use crate::semantics::{Figure, Rule, Section};

/// `if e₁ then (e₂; while (e₁) e₂) else false`
static UNFOLDED: Template = Node(
    Form::If,
    &[Part(0), Node(Form::Seq, &[Part(1), Again]), False],
);
/// `if v then false else true`
static NOT_AS_IF: Template = Node(Form::If, &[Part(0), False, True]);
/// `if v then e else false`
static AND_AS_IF: Template = Node(Form::If, &[Part(0), Part(1), False]);
/// `not (and (not e₁) (not e₂))`
static OR_BY_DE_MORGAN: Template = Node(
    Form::Not,
    &[Node(
        Form::And,
        &[Node(Form::Not, &[Part(0)]), Node(Form::Not, &[Part(1)])],
    )],
);

pub struct Core {
    pub direct_not: bool,
    pub strict_and: bool,
    pub unset_zero: bool,
}

impl Rules for Core {
    fn character(&self) -> Character {
        let logic: Logic = if self.strict_and {
            Logic::Strict
        } else {
            Logic::ShortCircuit
        };
        Character {
            logic,
            unset_zero: self.unset_zero,
            ..Character::expressions(Names::Store)
        }
    }

    fn shape(&self, form: Form) -> Shape {
        match form {
            Form::Value => Shape::Value,
            Form::Assign | Form::Seq | Form::If => Shape::Operands(1),
            Form::Op(_) => Shape::Operands(2),
            Form::While => Shape::Rewrites(0, &UNFOLDED),
            Form::Not if self.direct_not => Shape::Operands(1),
            Form::Not => Shape::Rewrites(1, &NOT_AS_IF),
            Form::And if self.strict_and => Shape::Operands(2),
            Form::And => Shape::Rewrites(1, &AND_AS_IF),
            Form::Or => Shape::Rewrites(0, &OR_BY_DE_MORGAN),
            _ => Shape::Operands(0),
        }
    }

    #[inline(always)]
    fn contract(&self, redex: &Redex<'_>) -> Contraction {
        Ok(match redex.form() {
            // x, σ → σ(x), σ
            Form::Var => redex.lookup(&VAR)?,
            // x := v, σ → v, σ[x := v]
            Form::Assign => (
                &ASSIGN,
                Reduct::Assigned {
                    stored: redex.value(0).stored(),
                    result: redex.value(0).clone(),
                },
            ),
            // v₁ op v₂ → v
            Form::Op(op) => redex.apply(&OP, op, redex.value(0), redex.value(1))?,
            // v; e → e
            Form::Seq => (&SEQ, redex.part(1)),
            // if true then e₂ else e₃ → e₂, and likewise for false
            Form::If if redex.truth(&IF_TRUE, redex.value(0))? => (&IF_TRUE, redex.part(1)),
            Form::If => (&IF_FALSE, redex.part(2)),
            Form::While => (&WHILE, Reduct::Unfolded),
            Form::Not if self.direct_not => direct_not(redex)?,
            Form::Not => (&NOT, redex.rewritten()),
            Form::And if self.strict_and => and_of_values(redex)?,
            Form::And => (&AND, redex.rewritten()),
            Form::Or => (&OR, redex.rewritten()),
            _ => unreachable!("a redex that WHILE does not have"),
        })
    }

    fn context(&self, form: Form, kid: usize, _finishes: bool) -> &'static Rule {
        match (form, kid) {
            (Form::Assign, _) => &ASSIGN_CONTEXT,
            (Form::Op(_), 0) => &OP_CONTEXT1,
            (Form::Op(_), _) => &OP_CONTEXT2,
            (Form::Seq, _) => &SEQ_CONTEXT,
            (Form::If, _) => &IF_CONTEXT,
            (Form::Not, _) => &NOT_CONTEXT,
            (Form::And, 0) => &AND_CONTEXT,
            (Form::And, _) => &AND_CONTEXT2,
            _ => unreachable!("WHILE has no context {form:?}"),
        }
    }

    fn big_step(&self, form: Form, values: &[Value]) -> (&'static Rule, Plan) {
        let first: Option<bool> = values.first().and_then(Value::truth);
        let give = |truth: bool| Plan::Give(Value::boolean(truth));
        let no_boolean = |value: &Value| Plan::Fail(Cause::NotBoolean(value.clone()));
        match (form, values, first) {
            (Form::Value, ..) => (&B_VALUE, Plan::Literal),
            (Form::Var, ..) => (&B_VAR, Plan::Lookup),

            (Form::Assign, [value], _) => (
                &B_ASSIGN,
                Plan::Assign {
                    stored: value.stored(),
                    result: value.clone(),
                },
            ),
            (Form::Assign, ..) => (&B_ASSIGN, Plan::Premise(0)),

            (Form::Op(op), [left, right], _) => {
                (&B_OP, apply(op, left, right, &Meter::default()).into())
            }
            (Form::Op(_), ..) => (&B_OP, Plan::Premise(values.len())),

            (Form::Seq, [], _) => (&B_SEQ, Plan::Premise(0)),
            (Form::Seq, ..) => (&B_SEQ, Plan::Last(1)),

            (Form::If, [], _) => (&B_IF_TRUE, Plan::Premise(0)),
            (Form::If, _, Some(true)) => (&B_IF_TRUE, Plan::Last(1)),
            (Form::If, _, Some(false)) => (&B_IF_FALSE, Plan::Last(2)),
            (Form::If, [other, ..], None) => (&B_IF_TRUE, no_boolean(other)),

            (Form::While, [], _) => (&B_WHILE_TRUE, Plan::Premise(0)),
            (Form::While, [_], Some(true)) => (&B_WHILE_TRUE, Plan::Premise(1)),
            (Form::While, _, Some(true)) => (&B_WHILE_TRUE, Plan::Again),
            (Form::While, _, Some(false)) => (&B_WHILE_FALSE, give(false)),
            (Form::While, [other, ..], None) => (&B_WHILE_TRUE, no_boolean(other)),

            (Form::Not, [], _) => (&B_NOT, Plan::Premise(0)),
            (Form::Not, _, Some(truth)) => (&B_NOT, give(!truth)),
            (Form::Not, [other, ..], None) => (&B_NOT, no_boolean(other)),

            (Form::And, [left, right], _) if self.strict_and => {
                (&B_AND, strict_and(left, right).into())
            }
            (Form::And, ..) if self.strict_and => (&B_AND, Plan::Premise(values.len())),
            (Form::And, [], _) => (&B_AND_TRUE, Plan::Premise(0)),
            (Form::And, _, Some(true)) => (&B_AND_TRUE, Plan::Last(1)),
            (Form::And, _, Some(false)) => (&B_AND_FALSE, give(false)),
            (Form::And, [other, ..], None) => (&B_AND_TRUE, no_boolean(other)),

            (Form::Or, [_], Some(true)) if !self.strict_and => (&B_OR_TRUE, give(true)),
            (Form::Or, ..) => {
                let plan: Plan = match values.iter().find(|value| value.truth().is_none()) {
                    Some(other) => no_boolean(other),
                    None if values.len() < 2 => Plan::Premise(values.len()),
                    None => give(values.contains(&Value::True)),
                };
                (if self.strict_and { &B_OR } else { &B_OR_FALSE }, plan)
            }
            _ => unreachable!("WHILE has no term {form:?}"),
        }
    }

    fn figure(&self) -> Figure {
        let mut small: Vec<&'static Rule> = vec![
            &VAR,
            &ASSIGN_CONTEXT,
            &ASSIGN,
            &OP_CONTEXT1,
            &OP_CONTEXT2,
            &OP,
            &SEQ_CONTEXT,
            &SEQ,
            &IF_CONTEXT,
            &IF_TRUE,
            &IF_FALSE,
            &WHILE,
            &NOT_CONTEXT,
        ];
        let mut big: Vec<&'static Rule> = vec![
            &B_VALUE,
            &B_VAR,
            &B_ASSIGN,
            &B_OP,
            &B_SEQ,
            &B_IF_TRUE,
            &B_IF_FALSE,
            &B_WHILE_TRUE,
            &B_WHILE_FALSE,
            &B_NOT,
        ];
        small.extend(if self.direct_not {
            vec![&NOT_TRUE, &NOT_FALSE]
        } else {
            vec![&NOT]
        });
        small.push(&AND_CONTEXT);
        if self.strict_and {
            small.extend([&AND_CONTEXT2, &AND_ALL_TRUE, &AND_FALSE1, &AND_FALSE2]);
            big.extend([&B_AND, &B_OR]);
        } else {
            small.push(&AND);
            big.extend([&B_AND_FALSE, &B_AND_TRUE, &B_OR_TRUE, &B_OR_FALSE]);
        }
        small.push(&OR);
        let mut notes: Vec<&'static str> = vec![
            "The small steps are those of SJSU's CS 252. The operators ==, != and % are ours.",
            "The word skip is another name for false, and an if with no else has else skip.",
        ];
        notes.extend(self.unset_zero.then_some(super::UNSET_NOTE));
        Figure {
            further: Vec::new(),
            title: "WHILE".to_owned(),
            grammar: GRAMMAR,
            small_step: Section {
                judgement: "e, σ → e′, σ′",
                rules: small,
            },
            big_step: Section {
                judgement: "e, σ ⇓ v, σ′",
                rules: big,
            },
            notes,
        }
    }
}

/// not true → false; not false → true
#[inline(always)]
pub fn direct_not(redex: &Redex<'_>) -> Contraction {
    Ok(match redex.truth(&NOT_TRUE, redex.value(0))? {
        true => (&NOT_TRUE, Reduct::Value(Value::False)),
        false => (&NOT_FALSE, Reduct::Value(Value::True)),
    })
}

/// and (v₁) v₂, under `strict-and`
#[inline(always)]
fn and_of_values(redex: &Redex<'_>) -> Contraction {
    match (redex.value(0).truth(), redex.value(1).truth()) {
        (Some(true), Some(true)) => Ok((&AND_ALL_TRUE, Reduct::Value(Value::True))),
        (Some(false), _) => Ok((&AND_FALSE1, Reduct::Value(Value::False))),
        (_, Some(false)) => Ok((&AND_FALSE2, Reduct::Value(Value::False))),
        (left, _) => Err(redex.stuck(
            &AND_ALL_TRUE,
            Cause::NotBoolean(redex.value(usize::from(left.is_some())).clone()),
        )),
    }
}
