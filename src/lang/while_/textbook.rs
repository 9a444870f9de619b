//! The `textbook` rules: expressions in one go, and a loop that tests its own condition.

use super::statements;
use crate::lang::kernel::Template::{Again, Node, Part};
use crate::lang::kernel::{
    Character, Contraction, Form, Plan, Redex, Reduct, Rules, Shape, Template, Value,
};
use crate::semantics::{Figure, Rule, Section};

static ASSIGN: Rule = Rule::new("ASSIGN", &["⟨e, σ⟩ ⇓ v"], "⟨x := e, σ⟩ → ⟨skip, σ[x ↦ v]⟩");
pub static SEQ_STEP: Rule = Rule::new(
    "SEQ-STEP",
    &["⟨s₁, σ⟩ → ⟨s₁′, σ′⟩"],
    "⟨s₁; s₂, σ⟩ → ⟨s₁′; s₂, σ′⟩",
);
pub static SEQ_SKIP: Rule = Rule::new("SEQ-SKIP", &[], "⟨skip; s, σ⟩ → ⟨s, σ⟩");
static IF_TRUE: Rule = Rule::new(
    "IF-TRUE",
    &["⟨e, σ⟩ ⇓ true"],
    "⟨if e then s₁ else s₂, σ⟩ → ⟨s₁, σ⟩",
);
static IF_FALSE: Rule = Rule::new(
    "IF-FALSE",
    &["⟨e, σ⟩ ⇓ false"],
    "⟨if e then s₁ else s₂, σ⟩ → ⟨s₂, σ⟩",
);
static WHILE_TRUE: Rule = Rule::new(
    "WHILE-TRUE",
    &["⟨e, σ⟩ ⇓ true"],
    "⟨while (e) s, σ⟩ → ⟨s; while (e) s, σ⟩",
);
static WHILE_FALSE: Rule = Rule::new(
    "WHILE-FALSE",
    &["⟨e, σ⟩ ⇓ false"],
    "⟨while (e) s, σ⟩ → ⟨skip, σ⟩",
);

/// `s; while (e) s`
static UNFOLDED: Template = Node(Form::Seq, &[Part(1), Again]);

pub struct Textbook(pub Character);

impl Rules for Textbook {
    fn character(&self) -> Character {
        self.0
    }

    fn shape(&self, form: Form) -> Shape {
        match form {
            Form::Value => Shape::Value,
            Form::Seq => Shape::Operands(1),
            Form::While => Shape::Rewrites(0, &UNFOLDED),
            _ => Shape::Operands(0),
        }
    }

    #[inline(always)]
    fn contract(&self, redex: &Redex<'_>) -> Contraction {
        let holds = |rule: &'static Rule| redex.truth(rule, &redex.compute(rule, 0)?);
        Ok(match redex.form() {
            Form::Assign => (
                &ASSIGN,
                Reduct::Assigned {
                    stored: redex.compute(&ASSIGN, 0)?,
                    result: Value::Skip,
                },
            ),
            Form::Seq => (&SEQ_SKIP, redex.part(1)),
            Form::If if holds(&IF_TRUE)? => (&IF_TRUE, redex.part(1)),
            Form::If => (&IF_FALSE, redex.part(2)),
            Form::While if holds(&WHILE_TRUE)? => (&WHILE_TRUE, Reduct::Unfolded),
            Form::While => (&WHILE_FALSE, Reduct::Value(Value::Skip)),
            form => unreachable!("{form:?} is no statement"),
        })
    }

    fn context(&self, _form: Form, _kid: usize, _finishes: bool) -> &'static Rule {
        &SEQ_STEP
    }

    fn big_step(&self, form: Form, values: &[Value]) -> (&'static Rule, Plan) {
        statements::big_step(form, values)
    }

    fn figure(&self) -> Figure {
        let rules: Vec<&'static Rule> = vec![
            &ASSIGN,
            &SEQ_STEP,
            &SEQ_SKIP,
            &IF_TRUE,
            &IF_FALSE,
            &WHILE_TRUE,
            &WHILE_FALSE,
        ];
        let notes: Vec<&'static str> = vec![
            "A run has finished when only skip is left.",
            statements::IN_ONE_GO,
        ];
        statements::figure(
            "textbook",
            Section {
                judgement: "⟨s, σ⟩ → ⟨s′, σ′⟩",
                rules,
            },
            notes,
            self.0,
        )
    }
}
