//! Lama: functions, closures, a heap and input.

mod big_step;
mod calls;
mod code;
mod goals;
mod grammar;
mod ids;
mod loaded;
mod loops;
mod lower;
mod machine;
mod origin;
mod program;
mod rules;
mod runtime;
mod show;
mod stuck;
mod tags;
#[cfg(test)]
mod tests;
mod tree;
mod typed;
mod value;

use crate::lang::{Example, Import, Language, RuleSet};
use crate::semantics::{Figure, Options, Program};
use crate::syntax::{Class, Diagnostic, Source, Span};
use grammar::GRAMMAR;
use program::LamaProgram;
use std::rc::Rc;

static EXAMPLES: &[Example] = &[
    example!("sort.lama", "Insertion sort of an array, in place"),
    example!("tree.lama", "A search tree whose versions share their branches"),
    example!("counter.lama", "Two closures, each with its own count"),
    example!("sharing.lama", "Two names for one array, a shared tail and a cycle"),
    example!("average.lama", "Reads numbers up to a 0, and writes their mean"),
    example!("calculator.lama", "A calculator built from two units"),
];

static EXAMPLE_UNITS: &[Example] = &[example!("Scanner.lama", ""), example!("Stack.lama", "")];

pub struct Lama;

impl Language for Lama {
    fn name(&self) -> &'static str {
        "lama"
    }

    fn title(&self) -> &'static str {
        "Lama"
    }

    fn examples(&self) -> &'static [Example] {
        EXAMPLES
    }

    fn example_units(&self) -> &'static [Example] {
        EXAMPLE_UNITS
    }

    fn rule_sets(&self) -> &'static [RuleSet] {
        &[]
    }

    fn check(&self, options: &Options) -> Result<(), String> {
        if !options.set.is_empty() {
            Err("--set does not apply to Lama, whose programs declare their variables; give numbers with --input".into())
        } else if options.bodies_run_on {
            Err("--open-body rest does not apply to Lama, whose bodies all have closers".into())
        } else if options.unset_zero {
            Err("--unset zero does not apply to Lama; declare the variable as `var x = 0;`".into())
        } else {
            Ok(())
        }
    }

    fn figure(&self, _: &Options) -> Figure {
        rules::figure()
    }

    fn highlight(&self, source: &Source) -> Vec<(Span, Class)> {
        GRAMMAR.highlight(source)
    }

    fn imports(&self, file: &Source) -> Result<Vec<Import>, Diagnostic> {
        lower::imports(file)
    }

    fn load(&self, source: &Source, options: &Options) -> Result<Rc<dyn Program>, Diagnostic> {
        Ok(Rc::new(LamaProgram::load(source, options)?))
    }
}
