//! The `nielson` rules: a statement steps to a statement and a store, or to a store alone.

use super::statements;
use crate::lang::kernel::Template::{Again, Node, Part, Skip};
use crate::lang::kernel::{
    Character, Contraction, Form, Plan, Redex, Reduct, Rules, Shape, Template, Value,
};
use crate::semantics::{Figure, Rule, Section};

static ASS: Rule = Rule::new("ass", &["⟨e, σ⟩ ⇓ v"], "⟨x := e, σ⟩ → σ[x ↦ v]");
static SKIP: Rule = Rule::new("skip", &[], "⟨skip, σ⟩ → σ");
static COMP1: Rule = Rule::new(
    "comp1",
    &["⟨s₁, σ⟩ → ⟨s₁′, σ′⟩"],
    "⟨s₁; s₂, σ⟩ → ⟨s₁′; s₂, σ′⟩",
);
static COMP2: Rule = Rule::new("comp2", &["⟨s₁, σ⟩ → σ′"], "⟨s₁; s₂, σ⟩ → ⟨s₂, σ′⟩");
static IF_TT: Rule = Rule::new(
    "if-tt",
    &["⟨e, σ⟩ ⇓ true"],
    "⟨if e then s₁ else s₂, σ⟩ → ⟨s₁, σ⟩",
);
static IF_FF: Rule = Rule::new(
    "if-ff",
    &["⟨e, σ⟩ ⇓ false"],
    "⟨if e then s₁ else s₂, σ⟩ → ⟨s₂, σ⟩",
);
static WHILE: Rule = Rule::new("while", &[], UNFOLDING);

pub const UNFOLDING: &str = "⟨while (e) s, σ⟩ → ⟨if e then (s; while (e) s) else skip, σ⟩";
pub static UNFOLDED: Template = Node(
    Form::If,
    &[Part(0), Node(Form::Seq, &[Part(1), Again]), Skip],
);

pub struct Nielson(pub Character);

impl Rules for Nielson {
    fn character(&self) -> Character {
        self.0
    }

    fn shape(&self, form: Form) -> Shape {
        match form {
            Form::Seq => Shape::FallsThrough,
            Form::While => Shape::Rewrites(0, &UNFOLDED),
            _ => Shape::Operands(0),
        }
    }

    #[inline(always)]
    fn contract(&self, redex: &Redex<'_>) -> Contraction {
        Ok(match redex.form() {
            Form::Assign => (
                &ASS,
                Reduct::Assigned {
                    stored: redex.compute(&ASS, 0)?,
                    result: Value::Gone,
                },
            ),
            Form::Value => (&SKIP, Reduct::Value(Value::Gone)),
            Form::If if redex.truth(&IF_TT, &redex.compute(&IF_TT, 0)?)? => (&IF_TT, redex.part(1)),
            Form::If => (&IF_FF, redex.part(2)),
            Form::While => (&WHILE, Reduct::Unfolded),
            form => unreachable!("{form:?} is no statement"),
        })
    }

    fn context(&self, _form: Form, _kid: usize, finishes: bool) -> &'static Rule {
        if finishes { &COMP2 } else { &COMP1 }
    }

    fn big_step(&self, form: Form, values: &[Value]) -> (&'static Rule, Plan) {
        statements::big_step(form, values)
    }

    fn figure(&self) -> Figure {
        let rules: Vec<&'static Rule> = vec![&ASS, &SKIP, &COMP1, &COMP2, &IF_TT, &IF_FF, &WHILE];
        let notes: Vec<&'static str> = vec![
            "A run has finished when only a store is left.",
            statements::IN_ONE_GO,
        ];
        statements::figure(
            "nielson",
            Section {
                judgement: "⟨s, σ⟩ → ⟨s′, σ′⟩",
                rules,
            },
            notes,
            self.0,
        )
    }
}
