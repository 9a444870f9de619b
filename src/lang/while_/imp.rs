//! The `imp` rules: statements have no value, and expressions take small steps.

use super::figure::{NOT_CONTEXT, NOT_FALSE, NOT_TRUE, OP, OP_CONTEXT1, OP_CONTEXT2, VAR};
use super::nielson::{UNFOLDED, UNFOLDING};
use super::rules::direct_not;
use super::statements;
use super::textbook::{SEQ_SKIP, SEQ_STEP};
use crate::lang::kernel::{Character, Contraction, Form, Plan, Redex, Reduct, Rules, Shape, Value};
use crate::semantics::{Figure, Rule, Section};

const STEPS: &[&str] = &["⟨e, σ⟩ → ⟨e′, σ⟩"];
const FIRST_STEPS: &[&str] = &["⟨e₁, σ⟩ → ⟨e₁′, σ⟩"];

static ASSIGN_STEP: Rule = Rule::new("ASSIGN-STEP", STEPS, "⟨x := e, σ⟩ → ⟨x := e′, σ⟩");
static ASSIGN: Rule = Rule::new("ASSIGN", &[], "⟨x := v, σ⟩ → ⟨skip, σ[x ↦ v]⟩");
static IF_STEP: Rule = Rule::new(
    "IF-STEP",
    STEPS,
    "⟨if e then s₁ else s₂, σ⟩ → ⟨if e′ then s₁ else s₂, σ⟩",
);
static IF_TRUE: Rule = Rule::new("IF-TRUE", &[], "⟨if true then s₁ else s₂, σ⟩ → ⟨s₁, σ⟩");
static IF_FALSE: Rule = Rule::new("IF-FALSE", &[], "⟨if false then s₁ else s₂, σ⟩ → ⟨s₂, σ⟩");
static WHILE: Rule = Rule::new("WHILE", &[], UNFOLDING);
static AND_STEP: Rule =
    Rule::new("AND-STEP", FIRST_STEPS, "⟨e₁ and e₂, σ⟩ → ⟨e₁′ and e₂, σ⟩").ours();
static AND_TRUE: Rule = Rule::new("AND-TRUE", &[], "⟨true and e, σ⟩ → ⟨e, σ⟩").ours();
static AND_FALSE: Rule = Rule::new("AND-FALSE", &[], "⟨false and e, σ⟩ → ⟨false, σ⟩").ours();
static OR_STEP: Rule = Rule::new("OR-STEP", FIRST_STEPS, "⟨e₁ or e₂, σ⟩ → ⟨e₁′ or e₂, σ⟩").ours();
static OR_TRUE: Rule = Rule::new("OR-TRUE", &[], "⟨true or e, σ⟩ → ⟨true, σ⟩").ours();
static OR_FALSE: Rule = Rule::new("OR-FALSE", &[], "⟨false or e, σ⟩ → ⟨e, σ⟩").ours();

pub struct Imp(pub Character);

impl Rules for Imp {
    fn character(&self) -> Character {
        self.0
    }

    fn shape(&self, form: Form) -> Shape {
        match form {
            Form::Value => Shape::Value,
            Form::Var => Shape::Operands(0),
            Form::Op(_) => Shape::Operands(2),
            Form::While => Shape::Rewrites(0, &UNFOLDED),
            _ => Shape::Operands(1),
        }
    }

    #[inline(always)]
    fn contract(&self, redex: &Redex<'_>) -> Contraction {
        let holds = |rule: &'static Rule| redex.truth(rule, redex.value(0));
        Ok(match redex.form() {
            Form::Var => redex.lookup(&VAR)?,
            Form::Op(op) => redex.apply(&OP, op, redex.value(0), redex.value(1))?,
            Form::Not => direct_not(redex)?,
            Form::And if holds(&AND_TRUE)? => (&AND_TRUE, redex.part(1)),
            Form::And => (&AND_FALSE, Reduct::Value(Value::False)),
            Form::Or if holds(&OR_TRUE)? => (&OR_TRUE, Reduct::Value(Value::True)),
            Form::Or => (&OR_FALSE, redex.part(1)),
            Form::Assign => (
                &ASSIGN,
                Reduct::Assigned {
                    stored: redex.value(0).clone(),
                    result: Value::Skip,
                },
            ),
            Form::Seq => (&SEQ_SKIP, redex.part(1)),
            Form::If if holds(&IF_TRUE)? => (&IF_TRUE, redex.part(1)),
            Form::If => (&IF_FALSE, redex.part(2)),
            Form::While => (&WHILE, Reduct::Unfolded),
            form => unreachable!("WHILE has no redex {form:?}"),
        })
    }

    fn context(&self, form: Form, kid: usize, _finishes: bool) -> &'static Rule {
        match (form, kid) {
            (Form::Op(_), 0) => &OP_CONTEXT1,
            (Form::Op(_), _) => &OP_CONTEXT2,
            (Form::Not, _) => &NOT_CONTEXT,
            (Form::And, _) => &AND_STEP,
            (Form::Or, _) => &OR_STEP,
            (Form::Assign, _) => &ASSIGN_STEP,
            (Form::Seq, _) => &SEQ_STEP,
            (Form::If, _) => &IF_STEP,
            _ => unreachable!("WHILE has no context {form:?}"),
        }
    }

    fn big_step(&self, form: Form, values: &[Value]) -> (&'static Rule, Plan) {
        statements::big_step(form, values)
    }

    fn figure(&self) -> Figure {
        let rules: Vec<&'static Rule> = vec![
            &ASSIGN_STEP,
            &ASSIGN,
            &SEQ_STEP,
            &SEQ_SKIP,
            &IF_STEP,
            &IF_TRUE,
            &IF_FALSE,
            &WHILE,
            &VAR,
            &OP_CONTEXT1,
            &OP_CONTEXT2,
            &OP,
            &NOT_CONTEXT,
            &NOT_TRUE,
            &NOT_FALSE,
            &AND_STEP,
            &AND_TRUE,
            &AND_FALSE,
            &OR_STEP,
            &OR_TRUE,
            &OR_FALSE,
        ];
        let notes: Vec<&'static str> = vec![
            "A run has finished when only skip is left.",
            "The big steps evaluate an expression in one go.",
        ];
        statements::figure(
            "imp",
            Section {
                judgement: "⟨s, σ⟩ → ⟨s′, σ′⟩",
                rules,
            },
            notes,
            self.0,
        )
    }
}
