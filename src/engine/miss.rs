//! Where one rule fails on a goal.

use super::attempt::Attempt;
use super::cause::Cause;
use super::derivation::{Derivation, Support};
use super::goal::Goal;
use super::prepared::Engine;
use crate::definition::{RelationKind, RuleId, Schema};
use crate::term::{Term, Terms};
use std::rc::Rc;

/// How far one rule got.
#[derive(Clone)]
pub struct Miss {
    pub rule: RuleId,
    pub reason: Reason,
    /// By metavariable, what was known by then.
    pub bindings: Box<[Option<Term>]>,
    /// The derivations of the judgements that held.
    pub derived: Vec<Rc<Derivation>>,
    /// All that it had derived and written, and last any derivation that gave other results than the rule needs.
    pub supports: Vec<Support>,
    /// The way into the goal's subject that an evaluation context took.
    pub within: Vec<usize>,
    /// How many words of the input had been read by then.
    pub(super) read: u32,
}

#[derive(Clone)]
pub enum Reason {
    /// The conclusion has `pattern` where the goal has `term`. `fitted` counts the forms that did match.
    Part { pattern: Schema, term: Term, fitted: usize },
    /// The premise with this index does not hold. If it is a judgement, `asked` is its goal and `given` the results that it has instead.
    Premise { index: usize, cause: Option<Cause>, asked: Option<Goal>, given: Option<Terms> },
    /// The conclusion's results are undefined.
    Results(Option<Cause>),
}

impl Miss {
    pub(super) fn new(rule: RuleId, reason: Reason, attempt: &Attempt) -> Miss {
        Miss {
            rule,
            reason,
            bindings: attempt.bindings(),
            derived: attempt.derived(),
            supports: attempt.supports.to_vec(),
            within: Vec::new(),
            read: attempt.read(),
        }
    }

    /// How many of the rule's premises held.
    pub fn premises_held(&self, engine: &Engine) -> usize {
        match self.reason {
            Reason::Part { .. } => 0,
            Reason::Premise { index, .. } => index,
            Reason::Results(_) => engine.definition.rules[self.rule].premises.len(),
        }
    }

    /// A closer miss ranks higher. A rule that is about other terms altogether has no rank.
    pub fn closeness(&self, engine: &Engine) -> Option<(u8, usize)> {
        match &self.reason {
            Reason::Premise { cause: Some(Cause::Declared(..)), .. }
            | Reason::Results(Some(Cause::Declared(..))) => Some((5, 0)),
            // That a value takes no step is never the trouble.
            Reason::Premise { asked: Some(goal), given: None, .. } if engine.is_at_rest(goal) => {
                Some((0, 0))
            }
            // Of rules that derived as much, one that waits for a goal has more to tell than one whose guard fails.
            Reason::Premise { index, cause, asked, given } => {
                let telling: usize = match (asked, given, cause) {
                    (Some(_), None, _) | (_, _, Some(Cause::Underived(..))) => 3,
                    (_, _, Some(_)) => 2,
                    (_, None, None) => 1,
                    (_, Some(_), None) => 0,
                };
                Some((3, (4 * self.derived.len() + telling) * 64 + index))
            }
            Reason::Results(_) => Some((4, 0)),
            Reason::Part { fitted: 0, .. } => None,
            Reason::Part { fitted, .. } => Some((1, *fitted)),
        }
    }

    /// The goal that the rule waits for in vain, itself or within a function, and how much had been read by then.
    pub(super) fn awaited(&self) -> Option<(&Goal, u32)> {
        match &self.reason {
            Reason::Premise { cause: Some(Cause::Underived(goal, read)), .. }
            | Reason::Results(Some(Cause::Underived(goal, read))) => Some((goal, *read)),
            Reason::Premise { asked: Some(goal), given: None, .. } => Some((goal, self.read)),
            _ => None,
        }
    }

    /// What JSON calls a run that is stuck for this.
    pub fn kind(&self, engine: &Engine) -> &'static str {
        match &self.reason {
            Reason::Premise { cause: Some(cause), .. } | Reason::Results(Some(cause)) => {
                match cause {
                    Cause::NoEntry(..) => "unbound-variable",
                    Cause::DivisionByZero => "division-by-zero",
                    Cause::NoElement(..) | Cause::NotAmong(..) => "index",
                    Cause::NoInput(_) => "input",
                    Cause::Declared(kind, _) => kind,
                    Cause::Underived(..) | Cause::Refuted(_) | Cause::SharedKey(_) => "no-rule",
                    Cause::Operands(..)
                    | Cause::NotBoolean(_)
                    | Cause::NotOfSort(..)
                    | Cause::NoEquation(..)
                    | Cause::Lengths(..) => "type",
                }
            }
            Reason::Premise { given: Some(_), .. } => "type",
            Reason::Part { term, .. } if engine.is_value(term) => "type",
            _ => "no-rule",
        }
    }
}

impl Engine {
    /// Whether a goal asks a value for a small step.
    pub(super) fn is_at_rest(&self, goal: &Goal) -> bool {
        self.definition.relations[goal.relation].kind == RelationKind::SmallSteps
            && self
                .subject(goal.relation, &goal.inputs)
                .is_some_and(|subject| self.is_value(subject))
    }
}
