//! WHILE, under five sets of rules.

mod figure;
mod imp;
mod nielson;
mod rules;
mod statements;
mod surface;
mod textbook;

pub use surface::Syntax;
#[cfg(test)]
pub use surface::queried_colours;

use super::kernel::{KernelLanguage, Logic, Rules};
use crate::semantics::{Options, RuleSet};
use std::rc::Rc;

const UNSET_NOTE: &str = "A variable that the store lacks reads as 0.";

pub static WHILE: KernelLanguage = KernelLanguage {
    name: "while",
    title: "WHILE",
    examples: &[
        example!(
            "factorial.while",
            "5! by a loop: watch it unfold into if and seq"
        ),
        example!("gcd.while", "Euclid's algorithm, with a branch in the loop"),
        example!(
            "fibonacci.while",
            "The 100th Fibonacci number, too large for 64 bits"
        ),
        example!(
            "collatz.while",
            "The Collatz walk from 27: 111 turns up and down"
        ),
        example!(
            "primes.while",
            "Nested loops that count the primes below 30"
        ),
        example!("logic.while", "How not, and and or step by turning into if"),
        example!(
            "power.while",
            "Powers by squaring, in a textbook's notation and rules"
        ),
        example!(
            "stuck.while",
            "A misspelled variable leaves no rule that applies"
        ),
        example!(
            "endless.while",
            "A forgotten increment: the same configuration comes back"
        ),
        example!(
            "billion.while",
            "A billion steps: go to the end, then rewind"
        ),
    ],
    rule_sets: &[
        RuleSet {
            name: "direct-not",
            description: "not true → false, without an if",
        },
        RuleSet {
            name: "strict-and",
            description: "and evaluates both of its operands",
        },
        RuleSet {
            name: "textbook",
            description: "expressions in one go; while tests its condition",
        },
        RuleSet {
            name: "nielson",
            description: "Nielson and Nielson's structural semantics",
        },
        RuleSet {
            name: "imp",
            description: "statements end in skip; expressions take small steps",
        },
    ],
    surface: &Syntax,
    rules: choose,
};

fn choose(options: &Options) -> Result<Rc<dyn Rules>, String> {
    let has = |name: &&str| options.rules.contains(name);
    let (direct_not, strict_and, unset_zero) =
        (has(&"direct-not"), has(&"strict-and"), options.unset_zero);
    let logic: Logic = if strict_and {
        Logic::Strict
    } else {
        Logic::ShortCircuit
    };
    let courses: Vec<&str> = ["textbook", "nielson", "imp"]
        .into_iter()
        .filter(has)
        .collect();
    Ok(match courses[..] {
        [] => Rc::new(rules::Core {
            direct_not,
            strict_and,
            unset_zero,
        }),
        ["textbook"] => Rc::new(textbook::Textbook(statements::character(logic, unset_zero))),
        ["nielson"] => Rc::new(nielson::Nielson(statements::character(logic, unset_zero))),
        [_] if strict_and => {
            return Err(
                "`imp` has its own rules for `and`, so it cannot go with `strict-and`".to_owned(),
            );
        }
        [_] => Rc::new(imp::Imp(statements::character(
            Logic::Conditional,
            unset_zero,
        ))),
        [first, second, ..] => {
            return Err(format!(
                "`{first}` and `{second}` are different courses' rules: choose one"
            ));
        }
    })
}
