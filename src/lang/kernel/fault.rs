//! Why a term has no step, and how to say so.

use super::code::{CellId, Code};
use super::operators::MOST_DIGITS;
use super::rules::Names;
use super::{Form, Op, Value};
use crate::semantics::{Limit, Name, Rule, Stuck, StuckKind, closest, grouped};

#[derive(Clone, Debug)]
pub enum Cause {
    Unbound,
    NotBoolean(Value),
    NotInteger(Value),
    Operands(Op, Value, Value),
    DivisionByZero,
    TooLarge,
}

#[derive(Clone, Debug)]
pub struct Fault {
    /// The rule that came closest.
    pub rule: &'static Rule,
    pub cell: CellId,
    pub cause: Cause,
}

impl Fault {
    /// `bound` are the names that have a value where the fault is.
    pub fn explain(&self, code: &Code, bound: impl FnOnce() -> Vec<Name>) -> Result<Stuck, Limit> {
        let cell = &code[self.cell];
        let stuck = |kind: StuckKind, premise: String, message: String, hint: String| Stuck {
            kind,
            span: cell.span,
            rule: self.rule,
            premise,
            message,
            hint: Some(hint),
            closest: Vec::new(),
        };
        Ok(match &self.cause {
            Cause::Unbound => {
                let name: &Name = &code.names[cell.slot as usize];
                let premise: String = match code.character.names {
                    Names::Substitution => format!("{name} is replaced by a value"),
                    _ => format!("σ({name}) = v"),
                };
                let hint: String = unbound_hint(name, &bound(), code.character.names);
                stuck(
                    StuckKind::UnboundVariable,
                    premise,
                    format!("`{name}` is unbound"),
                    hint,
                )
            }
            Cause::NotBoolean(value) => {
                let value: String = brief(value);
                let needs: &str = match cell.written_as {
                    Form::Not => "the operand of `not`",
                    Form::And => "an operand of `and`",
                    Form::Or => "an operand of `or`",
                    Form::While => "the loop's condition",
                    _ => "the condition",
                };
                let hint: &str = match code.character.names {
                    _ if code[cell.kids[0]].form == Form::Assign => {
                        "`:=` assigns; to compare, write `=`"
                    }
                    Names::Store => "compare it with something, as in `x != 0`",
                    Names::None => "write `true` or `false`",
                    _ => "compare it with something, as in `1 <= x`",
                };
                let message: String = format!("{needs} is {value}, not a boolean");
                stuck(
                    StuckKind::Type,
                    format!("{value} is a boolean"),
                    message,
                    hint.to_owned(),
                )
            }
            Cause::NotInteger(value) => {
                let value: String = brief(value);
                let word: &str = if cell.form == Form::Succ {
                    "succ"
                } else {
                    "pred"
                };
                let message: String = format!("`{word}` takes an integer, not {value}");
                stuck(
                    StuckKind::Type,
                    format!("{value} is an integer"),
                    message,
                    NO_NUMBER.to_owned(),
                )
            }
            Cause::Operands(op @ (Op::Equal | Op::NotEqual), left, right) => {
                let (left, right) = (brief(left), brief(right));
                stuck(
                    StuckKind::Type,
                    format!("{left} and {right} are of one type"),
                    format!("`{}` cannot compare {left} with {right}", op.symbol()),
                    "compare two integers or two booleans".to_owned(),
                )
            }
            Cause::Operands(op, left, right) => {
                let value: String = brief(if left.truth().is_some() { left } else { right });
                let is_chain: bool = is_order(Form::Op(*op)) && is_order(code[cell.kids[0]].form);
                let hint: &str = match is_chain && code.character.names == Names::Store {
                    true => "comparisons do not chain: write `a < b and b < c`",
                    false => NO_NUMBER,
                };
                let message: String = format!("`{}` takes integers, not {value}", op.symbol());
                stuck(
                    StuckKind::Type,
                    format!("{value} is an integer"),
                    message,
                    hint.to_owned(),
                )
            }
            Cause::DivisionByZero => stuck(
                StuckKind::DivisionByZero,
                "the divisor is not 0".to_owned(),
                "division by zero".to_owned(),
                "test the divisor with an `if` before dividing".to_owned(),
            ),
            Cause::TooLarge => {
                let most: String = grouped(MOST_DIGITS as u64);
                let message: String = format!("this integer would pass the limit of {most} digits");
                return Err(Limit {
                    span: cell.span,
                    message,
                });
            }
        })
    }
}

const NO_NUMBER: &str = "to make a number of a boolean, write `if b then 1 else 0`";

fn is_order(form: Form) -> bool {
    matches!(
        form,
        Form::Op(Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual)
    )
}

fn brief(value: &Value) -> String {
    value.datum().brief()
}

fn unbound_hint(name: &str, bound: &[Name], names: Names) -> String {
    let skip: Option<&str> = (names == Names::Store).then_some("skip");
    let mut constants = ["true", "false"].into_iter().chain(skip);
    if let Some(keyword) = constants.find(|keyword| keyword.eq_ignore_ascii_case(name)) {
        return format!("did you mean `{keyword}`? Letter case matters");
    }
    let slip: Option<&str> = closest(name, bound.iter().map(|name| &**name));
    match (slip, names) {
        (Some(meant), Names::Store) => {
            format!("did you mean `{meant}`? If not, run with `--set {name}=0` or `--unset zero`")
        }
        (None, Names::Store) => {
            format!("assign it first, or run with `--set {name}=0` or `--unset zero`")
        }
        (Some(meant), _) => format!("did you mean `{meant}`?"),
        (None, _) => format!("bind it first, as in `let {name} = 0 in …`"),
    }
}

/// The rule and the failed premise that a derivation shows for a stuck term.
pub fn blame(code: &Code, stuck: &Stuck) -> (&'static Rule, String) {
    static NO_RULE: Rule = Rule::new("no rule", &[], "");
    // Substitution removes every bound variable, so no rule concludes anything of one.
    if stuck.kind == StuckKind::UnboundVariable && code.character.names == Names::Substitution {
        return (&NO_RULE, "the variable is free".to_owned());
    }
    (stuck.rule, stuck.premise.clone())
}
