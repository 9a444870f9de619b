//! The part of a configuration that is near its redex, which is all that a screen can show.

use super::Setup;
use super::state::State;
use super::substitution::{Marks, SubstitutingStep};
use crate::engine::{Focus, Goal};
use crate::semantics::{Doc, Mark, Print};
use crate::syntax::Class;

pub struct Window {
    pub goal: Goal,
    /// Whether more of the term lies around the goal's.
    pub is_cut: bool,
    /// The way from the goal's subject to the term that its steps were found in.
    pub to_steps: Vec<usize>,
    /// The ways from it to the redex, or what is stuck, and to what the last step produced.
    pub redex: Option<Vec<usize>>,
    pub produced: Option<Vec<usize>>,
    /// The parts of a redex that substitutes.
    parts: Marks,
    /// Where the last step put its argument, if it substituted. That is marked in the place of all that it produced.
    substituted: Option<Marks>,
}

impl Window {
    /// `stuck` is the way from the focus to a term that is stuck.
    pub fn new(program: &Setup, state: &State, budget: usize, stuck: Option<&[usize]>) -> Window {
        let engine = &program.engine;
        let wider: Focus = state.focus.widened(engine, budget / 4);
        let way = |frames: &mut dyn Iterator<Item = &crate::engine::Frame>| {
            let mut operands: Vec<usize> = frames
                .take_while(|frame| frame.depth > wider.depth())
                .map(|frame| frame.operand)
                .collect();
            operands.reverse();
            operands
        };
        let to_steps: Vec<usize> = way(&mut state.focus.frames());
        let below: Option<Vec<usize>> = state
            .step(program)
            .map(|step| engine.redex_path(step))
            .or(stuck.map(<[usize]>::to_vec));
        let produced = state.last.as_ref().filter(|(_, frames)| {
            frames.as_ref().map_or(0, |frame| frame.depth).abs_diff(state.focus.depth()) as usize
                <= budget
                && state.focus.settled >= wider.depth()
        });
        let mut window = Window {
            parts: Marks::new(),
            substituted: None,
            is_cut: wider.innermost.is_some(),
            redex: below.map(|below| [to_steps.clone(), below].concat()),
            produced: produced
                .filter(|(step, _)| program.reduct(engine.axiom(step)).is_some())
                .map(|(step, frames)| {
                    let mut frames =
                        std::iter::successors(frames.as_deref(), |frame| frame.outer.as_deref());
                    [way(&mut frames), engine.result_path(step)].concat()
                }),
            to_steps,
            goal: wider.goal,
        };
        let within = |way: &[usize], marks: Marks| -> Marks {
            marks
                .into_iter()
                .take(budget)
                .map(|(rest, mark)| ([way, &rest].concat(), mark))
                .collect()
        };
        let next: Option<SubstitutingStep> = state
            .step(program)
            .filter(|_| !program.has_lets)
            .and_then(|step| program.substituting(step));
        if let Some((way, next)) = window.redex.as_ref().zip(next) {
            window.parts = within(way, next.marks_before());
        }
        let last: Option<SubstitutingStep> =
            produced.and_then(|(step, _)| program.substituting(step));
        if let Some((way, last)) = window.produced.as_ref().zip(last) {
            let marks: Marks = within(way, last.marks_after());
            // The Term pane says when a function drops its argument, but not when a `let` does.
            window.substituted = Some(marks).filter(|it| !it.is_empty() || !program.has_lets);
        }
        window
    }

    /// The configuration without the maps beside it; empty if there is nothing else.
    pub fn term(&self, program: &Setup, print: Print) -> Doc {
        self.in_place(program.printer.term(&self.goal, &self.marks(), print))
    }

    /// All of it, unless it is just its term and its store.
    pub fn configuration(&self, program: &Setup, print: Print) -> Option<Doc> {
        Some(self.in_place(program.printer.configuration(&self.goal, &self.marks(), print)?))
    }

    pub(super) fn marks(&self) -> Vec<(&[usize], Mark)> {
        let whole = self.produced.iter().filter(|_| self.substituted.is_none());
        let produced = whole.map(|way| (&way[..], Mark::Produced));
        let redex = self.redex.iter().map(|way| (&way[..], Mark::Redex));
        let parts = self.substituted.iter().flatten().chain(&self.parts);
        redex.chain(produced).chain(parts.map(|(way, mark)| (&way[..], *mark))).collect()
    }

    pub(super) fn in_place(&self, printed: Doc) -> Doc {
        if !self.is_cut {
            return printed;
        }
        let mut doc: Doc = Doc::of(Class::Elision, "…");
        doc.space().append(printed).space().word(Class::Elision, "…");
        doc
    }
}
