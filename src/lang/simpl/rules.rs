//! SimPL's rules, by substitution or with an environment.

use crate::lang::kernel::{
    Cause, Character, Contraction, Form, Meter, Names, Plan, Redex, Reduct, Rules, Shape, Value,
    apply,
};
use crate::semantics::{Figure, Rule, Section};

const GRAMMAR: &[&str] = &[
    "e ::= v | x | e ⊕ e | if e then e else e | let x = e in e",
    "v ::= integer | true | false",
    "⊕ ::= + | * | <=",
];

const FIRST_STEPS: &[&str] = &["e₁ → e₁′"];

static BOP_L: Rule = Rule::new("BOP-L", FIRST_STEPS, "e₁ ⊕ e₂ → e₁′ ⊕ e₂");
static BOP_R: Rule = Rule::new("BOP-R", &["e₂ → e₂′"], "v₁ ⊕ e₂ → v₁ ⊕ e₂′");
static BOP_E: Rule = Rule::new("BOP-E", &[], "v₁ ⊕ v₂ → r").when("r = v₁ ⊕ v₂");
static IF_G: Rule = Rule::new(
    "IF-G",
    FIRST_STEPS,
    "if e₁ then e₂ else e₃ → if e₁′ then e₂ else e₃",
);
static IF_T: Rule = Rule::new("IF-T", &[], "if true then e₂ else e₃ → e₂");
static IF_F: Rule = Rule::new("IF-F", &[], "if false then e₂ else e₃ → e₃");
static LET_V: Rule = Rule::new("LET-V", FIRST_STEPS, "let x = e₁ in e₂ → let x = e₁′ in e₂");
static LET_B: Rule = Rule::new("LET-B", &[], "let x = v in e → [v/x]e");

static VAR: Rule = Rule::new("VAR", &[], "x, σ → v").when("σ(x) = v").ours();
static LET_BODY: Rule = Rule::new(
    "LET-BODY",
    &["e, σ[x ↦ v] → e′"],
    "let x = v in e, σ → let x = v in e′",
)
.ours();
static LET_DONE: Rule = Rule::new("LET-DONE", &[], "let x = v in v′ → v′").ours();

static B_INT: Rule = Rule::new("INT", &[], "i ⇓ i");
static B_BOOL: Rule = Rule::new("BOOL", &[], "b ⇓ b");
static B_BOP: Rule = Rule::new("BOP", &["e₁ ⇓ v₁", "e₂ ⇓ v₂"], "e₁ ⊕ e₂ ⇓ r").when("r = v₁ ⊕ v₂");
static B_IF_T: Rule = Rule::new(
    "IF-T",
    &["e₁ ⇓ true", "e₂ ⇓ v"],
    "if e₁ then e₂ else e₃ ⇓ v",
);
static B_IF_F: Rule = Rule::new(
    "IF-F",
    &["e₁ ⇓ false", "e₃ ⇓ v"],
    "if e₁ then e₂ else e₃ ⇓ v",
);
static B_LET: Rule = Rule::new(
    "LET",
    &["e₁ ⇓ v₁", "[v₁/x]e₂ ⇓ v₂"],
    "let x = e₁ in e₂ ⇓ v₂",
);

static B_VAR: Rule = Rule::new("VAR", &[], "x, σ ⇓ v").when("σ(x) = v").ours();
static B_LET_EXTENDS: Rule = Rule::new(
    "LET",
    &["e₁, σ ⇓ v₁", "e₂, σ[x ↦ v₁] ⇓ v₂"],
    "let x = e₁ in e₂, σ ⇓ v₂",
)
.ours();

/// Substitution has no rule for a variable: one that is left is free.
static NO_RULE: Rule = Rule::new("no rule", &[], "");

pub struct Simpl {
    pub environment: bool,
}

impl Rules for Simpl {
    fn character(&self) -> Character {
        Character::expressions(if self.environment {
            Names::Environment
        } else {
            Names::Substitution
        })
    }

    fn shape(&self, form: Form) -> Shape {
        match form {
            Form::Value => Shape::Value,
            Form::Var => Shape::Operands(0),
            Form::Op(_) => Shape::Operands(2),
            Form::Let if self.environment => Shape::Scope,
            _ => Shape::Operands(1),
        }
    }

    #[inline(always)]
    fn contract(&self, redex: &Redex<'_>) -> Contraction {
        Ok(match redex.form() {
            // v₁ ⊕ v₂ → r
            Form::Op(op) => redex.apply(&BOP_E, op, redex.value(0), redex.value(1))?,
            // if true then e₂ else e₃ → e₂, and likewise for false
            Form::If if redex.truth(&IF_T, redex.value(0))? => (&IF_T, redex.part(1)),
            Form::If => (&IF_F, redex.part(2)),
            // x, σ → σ(x)
            Form::Var if self.environment => redex.lookup(&VAR)?,
            // let x = v in v′ → v′
            Form::Let if self.environment => (&LET_DONE, Reduct::Value(redex.value(1).clone())),
            // let x = v in e → [v/x]e
            Form::Let => (&LET_B, Reduct::Substituted),
            // A variable that is still there is one that no substitution reached.
            Form::Var => return Err(redex.stuck(&LET_B, Cause::Unbound)),
            form => unreachable!("SimPL has no redex {form:?}"),
        })
    }

    fn context(&self, form: Form, kid: usize, _finishes: bool) -> &'static Rule {
        match (form, kid) {
            (Form::Op(_), 0) => &BOP_L,
            (Form::Op(_), _) => &BOP_R,
            (Form::If, _) => &IF_G,
            (Form::Let, 0) => &LET_V,
            (Form::Let, _) => &LET_BODY,
            _ => unreachable!("SimPL has no context {form:?}"),
        }
    }

    fn big_step(&self, form: Form, values: &[Value]) -> (&'static Rule, Plan) {
        let binds: &'static Rule = if self.environment {
            &B_LET_EXTENDS
        } else {
            &B_LET
        };
        match (form, values) {
            (Form::Value, [Value::True | Value::False]) => (&B_BOOL, Plan::Literal),
            (Form::Value, _) => (&B_INT, Plan::Literal),
            (Form::Var, _) => (
                if self.environment { &B_VAR } else { &NO_RULE },
                Plan::Lookup,
            ),

            (Form::Op(op), [left, right]) => {
                (&B_BOP, apply(op, left, right, &Meter::default()).into())
            }
            (Form::Op(_), _) => (&B_BOP, Plan::Premise(values.len())),

            (Form::If, []) => (&B_IF_T, Plan::Premise(0)),
            (Form::If, [Value::True]) => (&B_IF_T, Plan::Last(1)),
            (Form::If, [Value::False]) => (&B_IF_F, Plan::Last(2)),
            (Form::If, [other, ..]) => (&B_IF_T, Plan::Fail(Cause::NotBoolean(other.clone()))),

            (Form::Let, []) => (binds, Plan::Premise(0)),
            (Form::Let, _) => (binds, Plan::Body),
            _ => unreachable!("SimPL has no term {form:?}"),
        }
    }

    fn figure(&self) -> Figure {
        let mut small = Section {
            judgement: "e → e′",
            rules: vec![&BOP_L, &BOP_R, &BOP_E, &IF_G, &IF_T, &IF_F, &LET_V],
        };
        let mut big = Section {
            judgement: "e ⇓ v",
            rules: vec![&B_INT, &B_BOOL, &B_BOP, &B_IF_T, &B_IF_F],
        };
        let mut notes: Vec<&'static str> = vec![
            "The rules are those of Illinois Tech's CS 440 and Cornell's CS 3110.",
            "Where CS 440 asks that a term take no step, we ask that it be a value: a free variable takes none either.",
        ];
        if self.environment {
            (small.judgement, big.judgement) = ("e, σ → e′", "e, σ ⇓ v");
            small.rules.extend([&LET_BODY, &LET_DONE, &VAR]);
            big.rules.extend([&B_LET_EXTENDS, &B_VAR]);
            notes.push(
                "A rule that does not show the environment passes it to its premises unchanged.",
            );
        } else {
            small.rules.push(&LET_B);
            big.rules.push(&B_LET);
            notes.push("Substitution stops at the body of an inner let of the same name, but not at its right side.");
        }
        let title: &str = if self.environment {
            "SimPL (environment)"
        } else {
            "SimPL"
        };
        Figure {
            further: Vec::new(),
            title: title.to_owned(),
            grammar: GRAMMAR,
            small_step: small,
            big_step: big,
            notes,
        }
    }
}
