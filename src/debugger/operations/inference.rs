//! The commands that mean something else in an inference than in a run, or nothing.

use crate::debugger::command::{Command, Effect, Motion, Request};
use crate::debugger::reply::Reply;
use crate::debugger::state::Debugger;

impl Debugger {
    /// It gives nothing for a command that is carried out as in a run.
    pub(super) fn in_inference(&self, command: &Command) -> Option<Result<Reply, String>> {
        let inference = self.loaded.inference.clone()?;
        let lacks: &str = match command {
            Command::Why(name) => {
                return Some(
                    inference.unknown_named(name).map(|it| Reply::Solutions(inference, it)),
                );
            }
            // What can be mended is the rules.
            Command::Effect(Effect::Edit) => {
                return Some(Ok(Reply::Effect(Effect::EditRule(None))));
            }
            Command::Derivation => return Some(Ok(Reply::Tree(inference))),
            Command::Break(Request::Line { .. } | Request::Label(..) | Request::Function(..))
            | Command::WhyNot(_) => {
                "statements; `break rule NAME` stops at a rule, and `watch ?a` where an unknown is solved"
            }
            Command::Move(Motion::Iteration, ..) | Command::Loop(_) => "loops",
            Command::WhyNotRule(_)
            | Command::Choose(_)
            | Command::ChooseInTurn(_)
            | Command::Outcomes(_) => {
                "choices left: its steps are those of one derivation, or of the attempt that got furthest"
            }
            Command::Backtrace(_) | Command::Calls => "calls; `derivation` lists its tree",
            Command::Set { .. } | Command::Branch(_) | Command::Diff(..) => {
                "branches; to try a value, write it in the goal"
            }
            Command::Effect(Effect::EditHere | Effect::Save { .. }) => {
                "program to edit or to save; `share` gives the command that has its goal"
            }
            Command::Type => {
                "term of its own to give a type; its goal stands at the root of the tree"
            }
            Command::Effect(Effect::Quiz(_)) => "quiz; `whilst quiz --goal` asks for its tree",
            _ => return None,
        };
        Some(Err(format!("an inference has no {lacks}")))
    }
}
