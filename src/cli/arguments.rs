//! The subcommands.

use super::output::Look;
use super::{check, debug, derive, rules, run, trace};
use clap::Parser;

const EXAMPLES: &str = "\
Examples:
  whilst                       choose one of the built-in programs
  whilst homework.while        step through a file
  whilst trace -e 'x := 1 + 2' print every step
  whilst derive -e 'succ 0' --lang boolint --format latex

Exit codes: 0 a value, 1 stuck or a wrong trace, 2 bad usage or syntax, 3 a limit or an endless loop.";

/// Step a program forward and backward through its operational semantics
#[derive(Parser)]
#[command(name = "whilst", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub subcommand: Option<Subcommand>,

    #[command(flatten)]
    pub screen: debug::Screen,

    #[command(flatten)]
    pub look: Look,
}

#[derive(clap::Subcommand)]
pub enum Subcommand {
    /// Run to the end, and print the value and the store
    Run(run::Run),
    /// Print every configuration, with the rules of each step
    Trace(trace::Trace),
    /// Print the big-step derivation tree, or the derivation of one small step
    Derive(derive::Derive),
    /// Print a language's grammar and rules
    Rules(rules::Rules),
    /// Check traces that people wrote, and explain the first wrong step of each
    Check(check::Check),
    /// Open the debugger after some commands, or with --batch only print their results
    Debug(debug::Debug),
    /// Ask for the redex and the rule at each step
    Quiz(debug::Screen),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}
