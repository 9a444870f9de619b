//! BoolInt*: booleans, and integers that count up and down.

mod rules;
mod surface;

pub use surface::Syntax;

use super::kernel::KernelLanguage;
use std::rc::Rc;

pub static BOOLINT: KernelLanguage = KernelLanguage {
    name: "boolint",
    title: "BoolInt*",
    examples: &[
        example!(
            "counting.boolint",
            "succ and pred under nested ifs: a first derivation tree"
        ),
        example!("mismatch.boolint", "The successor of a boolean is stuck"),
    ],
    rule_sets: &[],
    surface: &Syntax,
    rules: |_| Ok(Rc::new(rules::BoolInt)),
};
