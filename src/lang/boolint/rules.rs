//! The rules of BoolInt*.

use crate::lang::kernel::{
    Cause, Character, Contraction, Form, Meter, Names, Op, Plan, Redex, Rules, Shape, Value, apply,
};
use crate::semantics::{Figure, Rule, Section};

const GRAMMAR: &[&str] = &[
    "e ::= v | if e then e else e | succ e | pred e",
    "v ::= true | false | integer",
];

const STEPS: &[&str] = &["e → e′"];

static IF_CONTEXT: Rule = Rule::new(
    "S-IfContext",
    STEPS,
    "if e then e₂ else e₃ → if e′ then e₂ else e₃",
)
.ours();
static IF_TRUE: Rule = Rule::new("S-IfTrue", &[], "if true then e₂ else e₃ → e₂").ours();
static IF_FALSE: Rule = Rule::new("S-IfFalse", &[], "if false then e₂ else e₃ → e₃").ours();
static SUCC_CONTEXT: Rule = Rule::new("S-SuccContext", STEPS, "succ e → succ e′").ours();
static SUCC: Rule = Rule::new("S-Succ", &[], "succ i → j")
    .when("j = i + 1")
    .ours();
static PRED_CONTEXT: Rule = Rule::new("S-PredContext", STEPS, "pred e → pred e′").ours();
static PRED: Rule = Rule::new("S-Pred", &[], "pred i → j")
    .when("j = i - 1")
    .ours();

static B_VALUE: Rule = Rule::new("B-Value", &[], "v ⇓ v");
static B_IF_TRUE: Rule = Rule::new(
    "B-IfTrue",
    &["e₁ ⇓ true", "e₂ ⇓ v"],
    "if e₁ then e₂ else e₃ ⇓ v",
);
static B_IF_FALSE: Rule = Rule::new(
    "B-IfFalse",
    &["e₁ ⇓ false", "e₃ ⇓ v"],
    "if e₁ then e₂ else e₃ ⇓ v",
);
static B_SUCC: Rule = Rule::new("B-Succ", &["e ⇓ i"], "succ e ⇓ j").when("j = i + 1");
static B_PRED: Rule = Rule::new("B-Pred", &["e ⇓ i"], "pred e ⇓ j").when("j = i - 1");

const ONE: Value = Value::Small(1);

pub struct BoolInt;

impl Rules for BoolInt {
    fn character(&self) -> Character {
        Character::expressions(Names::None)
    }

    fn shape(&self, form: Form) -> Shape {
        if form == Form::Value {
            Shape::Value
        } else {
            Shape::Operands(1)
        }
    }

    fn contract(&self, redex: &Redex<'_>) -> Contraction {
        let operand: &Value = redex.value(0);
        let count = |rule: &'static Rule, op: Op| match operand.truth() {
            Some(_) => Err(redex.stuck(rule, Cause::NotInteger(operand.clone()))),
            None => redex.apply(rule, op, operand, &ONE),
        };
        match redex.form() {
            Form::If if redex.truth(&IF_TRUE, operand)? => Ok((&IF_TRUE, redex.part(1))),
            Form::If => Ok((&IF_FALSE, redex.part(2))),
            Form::Succ => count(&SUCC, Op::Add),
            Form::Pred => count(&PRED, Op::Subtract),
            form => unreachable!("BoolInt* has no redex {form:?}"),
        }
    }

    fn context(&self, form: Form, _kid: usize, _finishes: bool) -> &'static Rule {
        match form {
            Form::Succ => &SUCC_CONTEXT,
            Form::Pred => &PRED_CONTEXT,
            _ => &IF_CONTEXT,
        }
    }

    fn big_step(&self, form: Form, values: &[Value]) -> (&'static Rule, Plan) {
        let count = |op: Op| match values {
            [] => Plan::Premise(0),
            [truth @ (Value::True | Value::False), ..] => {
                Plan::Fail(Cause::NotInteger(truth.clone()))
            }
            [number, ..] => apply(op, number, &ONE, &Meter::default()).into(),
        };
        match (form, values) {
            (Form::If, []) => (&B_IF_TRUE, Plan::Premise(0)),
            (Form::If, [Value::True]) => (&B_IF_TRUE, Plan::Last(1)),
            (Form::If, [Value::False]) => (&B_IF_FALSE, Plan::Last(2)),
            (Form::If, [other, ..]) => (&B_IF_TRUE, Plan::Fail(Cause::NotBoolean(other.clone()))),
            (Form::Succ, _) => (&B_SUCC, count(Op::Add)),
            (Form::Pred, _) => (&B_PRED, count(Op::Subtract)),
            _ => (&B_VALUE, Plan::Literal),
        }
    }

    fn figure(&self) -> Figure {
        Figure {
            further: Vec::new(),
            title: "BoolInt*".to_owned(),
            grammar: GRAMMAR,
            small_step: Section {
                judgement: "e → e′",
                rules: vec![
                    &IF_CONTEXT,
                    &IF_TRUE,
                    &IF_FALSE,
                    &SUCC_CONTEXT,
                    &SUCC,
                    &PRED_CONTEXT,
                    &PRED,
                ],
            },
            big_step: Section {
                judgement: "e ⇓ v",
                rules: vec![&B_VALUE, &B_IF_TRUE, &B_IF_FALSE, &B_SUCC, &B_PRED],
            },
            notes: vec![
                "The big steps are those of SJSU's CS 252. Integers may be negative, so pred 0 is -1.",
            ],
        }
    }
}
