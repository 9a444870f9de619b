//! What the rule sets in which statements have no value share: their grammar and their big steps.

use crate::lang::kernel::{Cause, Character, Form, Logic, Names, Plan, Value};
use crate::semantics::{Figure, Rule, Section};

const GRAMMAR: &[&str] = &[
    "s ::= skip | x := e | s; s | if e then s else s | while (e) s",
    "e ::= x | v | e op e | not e | e and e | e or e",
    "v ::= integer | true | false",
];

pub const IN_ONE_GO: &str = "An expression is evaluated in one go, from left to right.";

static SKIP: Rule = Rule::new("SKIP", &[], "⟨skip, σ⟩ ⇓ σ");
static ASSIGN: Rule = Rule::new("ASSIGN", &["⟨e, σ⟩ ⇓ v"], "⟨x := e, σ⟩ ⇓ σ[x ↦ v]");
static SEQ: Rule = Rule::new(
    "SEQ",
    &["⟨s₁, σ⟩ ⇓ σ₁", "⟨s₂, σ₁⟩ ⇓ σ′"],
    "⟨s₁; s₂, σ⟩ ⇓ σ′",
);
static IF_TRUE: Rule = Rule::new(
    "IF-TRUE",
    &["⟨e, σ⟩ ⇓ true", "⟨s₁, σ⟩ ⇓ σ′"],
    "⟨if e then s₁ else s₂, σ⟩ ⇓ σ′",
);
static IF_FALSE: Rule = Rule::new(
    "IF-FALSE",
    &["⟨e, σ⟩ ⇓ false", "⟨s₂, σ⟩ ⇓ σ′"],
    "⟨if e then s₁ else s₂, σ⟩ ⇓ σ′",
);
static WHILE_TRUE: Rule = Rule::new(
    "WHILE-TRUE",
    &["⟨e, σ⟩ ⇓ true", "⟨s, σ⟩ ⇓ σ₁", "⟨while (e) s, σ₁⟩ ⇓ σ′"],
    "⟨while (e) s, σ⟩ ⇓ σ′",
);
static WHILE_FALSE: Rule = Rule::new("WHILE-FALSE", &["⟨e, σ⟩ ⇓ false"], "⟨while (e) s, σ⟩ ⇓ σ");

pub const fn character(logic: Logic, unset_zero: bool) -> Character {
    Character {
        names: Names::Store,
        statements: true,
        logic,
        unset_zero,
    }
}

pub fn big_step(form: Form, values: &[Value]) -> (&'static Rule, Plan) {
    let no_boolean = |value: &Value| Plan::Fail(Cause::NotBoolean(value.clone()));
    match (form, values) {
        (Form::Assign, [value]) => (
            &ASSIGN,
            Plan::Assign {
                stored: value.clone(),
                result: Value::Skip,
            },
        ),
        (Form::Assign, _) => (&ASSIGN, Plan::Compute(0)),

        (Form::Seq, []) => (&SEQ, Plan::Premise(0)),
        (Form::Seq, _) => (&SEQ, Plan::Last(1)),

        (Form::If, []) => (&IF_TRUE, Plan::Compute(0)),
        (Form::If, [Value::True]) => (&IF_TRUE, Plan::Last(1)),
        (Form::If, [Value::False]) => (&IF_FALSE, Plan::Last(2)),
        (Form::If, [other, ..]) => (&IF_TRUE, no_boolean(other)),

        (Form::While, []) => (&WHILE_TRUE, Plan::Compute(0)),
        (Form::While, [Value::True]) => (&WHILE_TRUE, Plan::Premise(1)),
        (Form::While, [Value::True, _]) => (&WHILE_TRUE, Plan::Again),
        (Form::While, [Value::False]) => (&WHILE_FALSE, Plan::Give(Value::Skip)),
        (Form::While, [other, ..]) => (&WHILE_TRUE, no_boolean(other)),

        _ => (&SKIP, Plan::Literal),
    }
}

pub fn figure(
    name: &str,
    small_step: Section,
    mut notes: Vec<&'static str>,
    character: Character,
) -> Figure {
    notes.push(match character.logic {
        Logic::Strict => "Both operands of a conjunction or a disjunction are evaluated.",
        _ => "The right operand of a conjunction or a disjunction is evaluated only if the left does not decide.",
    });
    notes.extend(character.unset_zero.then_some(super::UNSET_NOTE));
    Figure {
        further: Vec::new(),
        title: format!("WHILE ({name})"),
        grammar: GRAMMAR,
        small_step,
        big_step: Section {
            judgement: "⟨s, σ⟩ ⇓ σ′",
            rules: vec![
                &SKIP,
                &ASSIGN,
                &SEQ,
                &IF_TRUE,
                &IF_FALSE,
                &WHILE_TRUE,
                &WHILE_FALSE,
            ],
        },
        notes,
    }
}
