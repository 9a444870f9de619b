//! Asks z3 about an assertion, in SMT-LIB. A variable is known there by its number, so no name of a user's is in the text.

use super::assertion::{Assertion, Formula, Number};
use crate::term::{Operator, Term, deep};
use dashu_int::IBig;
use std::io::Write;
use std::process::{Command, Stdio};

/// How long z3 may take over one question.
pub const SECONDS: u32 = 3;

/// z3's `div` leaves a remainder that is never negative, and whilst's division rounds toward zero.
const PRELUDE: &str = "\
(define-fun quotient ((a Int) (b Int)) Int (ite (>= a 0) (div a b) (- (div (- a) b))))
(define-fun remainder ((a Int) (b Int)) Int (ite (>= a 0) (mod a b) (- (mod (- a) b))))
";

pub enum Reply {
    /// It holds under these values of the free variables.
    Satisfied(Vec<Term>),
    Unsatisfiable,
    GaveUp,
    NotInstalled,
}

/// What values are looked for.
#[derive(Clone, Copy)]
pub enum Sought {
    False,
    /// The assertion is false, or it divides by zero.
    NotTrue,
}

fn number(number: &Number) -> String {
    match number {
        Number::Literal(term) => match term.as_integer().unwrap_or_default() {
            value if value < IBig::ZERO => format!("(- {})", -value),
            value => value.to_string(),
        },
        Number::Variable(id) => format!("v{id}"),
        Number::Operation(sign, operands) => deep(|| applied(*sign, operands)),
    }
}

fn applied(sign: Operator, [left, right]: &[Number; 2]) -> String {
    let function: &str = match sign {
        Operator::Divide => "quotient",
        Operator::Remainder => "remainder",
        Operator::Equal => "=",
        Operator::NotEqual => "distinct",
        other => other.symbol(),
    };
    format!("({function} {} {})", number(left), number(right))
}

/// Says that a formula has this truth value. A comparison that divides by zero has neither.
fn is(formula: &Formula, truth: bool) -> String {
    deep(|| match formula {
        Formula::Truth(own) => (*own == truth).to_string(),
        Formula::Comparison(sign, operands) => {
            let mut text: String = format!("(and (= {truth} {})", applied(*sign, operands));
            let mut pending: Vec<&Number> = operands.iter().collect();
            while let Some(part) = pending.pop() {
                if let Number::Operation(sign, operands) = part {
                    pending.extend(operands.iter());
                    if matches!(sign, Operator::Divide | Operator::Remainder) {
                        text += &format!(" (distinct {} 0)", number(&operands[1]));
                    }
                }
            }
            text + ")"
        }
        Formula::Not(inner) => is(inner, !truth),
        Formula::And(both) => {
            let word: &str = if truth { "and" } else { "or" };
            format!("({word} {} {})", is(&both[0], truth), is(&both[1], truth))
        }
        Formula::ForAll(id, body) => {
            let word: &str = if truth { "forall" } else { "exists" };
            format!("({word} ((v{id} Int)) {})", is(body, truth))
        }
    })
}

pub fn script(assertion: &Assertion, sought: Sought) -> String {
    let each = |line: fn(usize) -> String| assertion.free().into_iter().map(line).collect();
    let (declarations, questions): (String, String) = (
        each(|id| format!("(declare-const v{id} Int)\n")),
        each(|id| format!("(eval v{id} :completion true)\n")),
    );
    let condition: String = match sought {
        Sought::False => is(&assertion.formula, false),
        Sought::NotTrue => format!("(not {})", is(&assertion.formula, true)),
    };
    format!("{PRELUDE}{declarations}(assert {condition})\n(check-sat)\n{questions}")
}

pub fn ask(assertion: &Assertion, sought: Sought) -> Reply {
    let started = (Command::new("z3").args(["-in", &format!("-T:{SECONDS}"), "-memory:1000"]))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn();
    let Ok(mut z3) = started else { return Reply::NotInstalled };
    let (input, script) = (z3.stdin.take(), script(assertion, sought));
    // z3 answers while it reads, so neither pipe may wait for the other.
    let output = std::thread::scope(|scope| {
        scope.spawn(|| input.map(|mut it| it.write_all(script.as_bytes())));
        z3.wait_with_output()
    });
    let text: String =
        output.map_or(String::new(), |it| String::from_utf8_lossy(&it.stdout).into());
    let value = |line: &str| line.replace(['(', ')', ' '], "").parse().ok().map(Term::integer);
    let mut lines = text.lines();
    match lines.next() {
        Some("unsat") => Reply::Unsatisfiable,
        Some("sat") => (lines.map(value).collect::<Option<Vec<Term>>>())
            .filter(|values| values.len() == assertion.free().len())
            .map_or(Reply::GaveUp, Reply::Satisfied),
        _ => Reply::GaveUp,
    }
}
