//! The step that a configuration is about to take, and the others that it could.

use super::{Binding, Derivation, Doc, Name, Phrase, Print, Rule};

/// What the Rule pane and traces say of a step.
pub trait NextStep {
    /// The axiom of the next step.
    fn rule(&self) -> Option<&'static Rule>;

    /// The innermost `most` context rules of the next step, outermost first.
    fn context(&self, most: usize) -> Vec<&'static Rule>;

    /// What the next step's arrow carries, in a labelled transition system.
    fn label(&self, _print: Print) -> Option<Doc> {
        None
    }

    /// The redex and what the next step makes of it.
    fn reduction(&self, print: Print) -> Option<(Doc, Doc)>;

    /// The parts of the next step, if it puts a term for a bound name.
    fn substitution(&self) -> Option<Substitution> {
        None
    }

    /// The next step's derivation, cut off below the innermost `contexts` context rules.
    /// When stuck, the partial derivation.
    fn derivation(&self, contexts: usize) -> Option<Derivation>;

    /// The thread that takes one of the steps from here. They are counted from 0, as choices are.
    fn thread(&self, _choice: usize) -> Option<Thread> {
        None
    }

    /// Why a rule is not the one that comes next, in a language whose rules are data.
    fn why_not(&self, _rule: &'static Rule) -> Option<String> {
        None
    }

    /// The values that the next step reads from variables or memory.
    fn reads(&self) -> Vec<Read>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Read {
    /// A variable, or an element such as `a[2]`.
    pub place: String,
    pub binding: Binding,
}

/// A step such as β, which puts `argument` for `name` in `body`.
pub struct Substitution {
    pub name: Name,
    pub body: Phrase,
    pub argument: Phrase,
    /// Whether the body has the name. If not, the argument is dropped.
    pub is_used: bool,
    /// The binders that would capture a name of the argument, each before and after it is renamed.
    pub renamed: Vec<[Name; 2]>,
    /// The redex with its parts marked, and written out as far as its binder.
    pub redex: Phrase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thread {
    /// What goes on beside the threads that it has spawned.
    Main,
    /// They are numbered from 1, as they stand in the source.
    Numbered(usize),
}

impl std::fmt::Display for Thread {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Thread::Main => out.pad("main"),
            Thread::Numbered(number) => out.pad(&format!("thread {number}")),
        }
    }
}

/// One of several steps.
pub struct Choice {
    pub rule: &'static Rule,
    pub redex: Doc,
    /// What the axiom makes of the redex, with the variables that the step writes.
    pub result: Doc,
    pub is_taken: bool,
}

/// A run whose configurations may have several steps.
pub trait Nondeterminism {
    /// How many steps there are from here.
    fn choice_count(&self) -> usize;

    /// Which of them the run takes, from 0.
    fn choice(&self) -> usize;

    /// How many of the steps so far were one of several.
    fn choices_met(&self) -> u64;

    /// The list is empty where there is only one step.
    fn listed_choices(&self, print: Print) -> Vec<Choice>;

    /// The term with each redex marked by its number, if there are several steps.
    fn term_with_choices(&self, print: Print) -> Option<Doc>;

    /// Fixes the next choices, each from 1. No replay leads here, so the run needs a branch.
    fn plan(&mut self, choices: &[usize]);
}

/// A run by big steps alone, in which a step finishes one goal of the derivation.
pub trait GoalStack {
    /// The innermost `most` goals that have no result yet, innermost first.
    fn open_goals(&self, most: usize, print: Print) -> Vec<Doc>;

    /// If the run has come to a goal that needs itself, the step after which that goal was first asked.
    fn waits_since(&self) -> Option<u64>;
}
