//! SimPL: arithmetic, `if` and `let`.

mod rules;
mod surface;

pub use surface::Syntax;

use super::kernel::KernelLanguage;
use crate::semantics::RuleSet;
use std::rc::Rc;

pub static SIMPL: KernelLanguage = KernelLanguage {
    name: "simpl",
    title: "SimPL",
    examples: &[
        example!("area.simpl", "Substitution: see where each value goes"),
        example!(
            "shadowing.simpl",
            "An inner let hides an outer one, under an environment"
        ),
    ],
    rule_sets: &[RuleSet {
        name: "environment",
        description: "an environment in place of substitution",
    }],
    surface: &Syntax,
    rules: |options| {
        Ok(Rc::new(rules::Simpl {
            environment: options.rules.contains(&"environment"),
        }))
    },
};
