//! Summaries of the run for the screen: the steps near the cursor, landmarks along all of it, and a variable's past.

use super::motion::{MOST_LOOPS, is_same_run};
use crate::debugger::breakpoint::BreakpointProbe;
use crate::debugger::state::Debugger;
use crate::debugger::summary::{Entry, Magnitude, Marks, magnitude, to_scale};
use crate::history::{History, Probe};
use crate::semantics::{Activation, Datum, Doc, Machine, Name, Print};
use crate::syntax::Class;
use std::rc::Rc;

const MOST_REMEMBERED: usize = 4096;

impl Debugger {
    /// Up to `count` entries that end at the cursor, with finished iterations folded.
    pub fn past(&mut self, count: usize) -> Vec<Rc<Entry>> {
        let mut entries: Vec<Rc<Entry>> = Vec::new();
        let mut step: Option<u64> = Some(self.step());
        while let Some(last) = step.filter(|_| entries.len() < count) {
            let entry: Rc<Entry> = self.entry(last, true);
            step = (last > 0).then(|| entry.steps().0);
            entries.push(entry);
        }
        entries.reverse();
        entries
    }

    /// Up to `count` of the steps to come.
    pub fn future(&mut self, count: usize) -> Vec<Rc<Entry>> {
        let last: u64 = (self.step() + count as u64).min(self.history().length());
        (self.step() + 1..=last).map(|step| self.entry(step, false)).collect()
    }

    fn entry(&mut self, step: u64, folds: bool) -> Rc<Entry> {
        if let Some(entry) = self.memo.entries.get(&(step, folds)) {
            return entry.clone();
        }
        if self.memo.entries.len() > MOST_REMEMBERED {
            self.memo.entries.clear();
        }
        let folded: Option<Entry> = folds.then(|| self.iteration_ending(step)).flatten();
        let entry: Rc<Entry> =
            Rc::new(folded.or_else(|| self.step_ending(step)).unwrap_or(Entry::Start));
        self.memo.entries.insert((step, folds), entry.clone());
        entry
    }

    fn step_ending(&mut self, step: u64) -> Option<Entry> {
        let before: &dyn Machine = self.peek(step.checked_sub(1)?);
        let sides = |print: Print| match before.abstract_machine() {
            Some(machine) => machine.transition(print),
            None => before.reduction(print),
        };
        let reductions = [32, 20, 13, 9, 7, 4, 3]
            .into_iter()
            .filter_map(|budget| sides(Print { budget, ..Print::LINE }));
        let substitution: Option<Doc> = before.substitution().map(|it| {
            let word = |class: Class, text: &str| Doc::of(class, text.to_owned());
            let [argument, body] = [it.argument, it.body].map(|part| part.doc(Print::LINE));
            let [sign, joint] = [":=", "in"].map(|text| word(Class::Punctuation, text));
            Doc::spaced([word(Class::Variable, &it.name), sign, argument, joint, body])
        });
        Some(Entry::Step {
            step,
            thread: before.nondeterminism().and_then(|at| before.thread(at.choice())),
            rule: before.rule()?,
            reductions: reductions.collect(),
            substitution,
        })
    }

    fn iteration_ending(&mut self, last: u64) -> Option<Entry> {
        const MOST_NAMES: usize = 24;
        let at: &dyn Machine = self.peek(last);
        let run: Activation =
            at.unfolds().and(at.loops(1).pop()).filter(|run| run.iteration > 1)?;
        let first: u64 = self
            .peek(last - 1)
            .loops(MOST_LOOPS)
            .iter()
            .find(|earlier| is_same_run(earlier, &run))?
            .unfolded;
        let program = self.loaded.program.clone();
        let names = self.memo.loop_changes.entry(run.index).or_insert_with(|| {
            program.loop_changes(run.index).into_iter().take(MOST_NAMES).collect()
        });
        let names: Rc<[Name]> = names.clone();
        let [before, after] = [first, last].map(|step| {
            names.iter().map(|name| self.value_at(name, step)).collect::<Vec<Option<Datum>>>()
        });
        let changes = names.iter().zip(before).zip(after).filter(|((_, old), new)| old != new);
        Some(Entry::Iteration {
            first,
            last,
            line: self.loaded.source.line_name(program.loops()[run.index].span.start),
            iteration: run.iteration - 1,
            changes: changes
                .filter_map(|((name, old), new)| Some((name.clone(), old, new?)))
                .collect(),
        })
    }

    /// For each place, up to `count` evenly spaced values, to scale, from step 0 to the cursor; none where it is no number.
    pub fn samples(&mut self, places: &[&str], count: usize) -> Vec<Vec<Option<f64>>> {
        // The spacing is a power of two, so that the samples of one frame serve the next.
        let spacing: u64 = self.step().div_ceil(count.max(2) as u64 - 1).next_power_of_two();
        if self.memo.samples.len() > 16 * MOST_REMEMBERED {
            self.memo.samples.clear();
        }
        let readers: Vec<_> = places.iter().map(|place| self.place(place).ok()).collect();
        let read =
            |row: usize, at: &dyn Machine| magnitude(&readers[row].as_ref()?.read(at)?.value);
        let mut rows: Vec<Vec<Option<Magnitude>>> =
            (0..places.len()).map(|row| vec![read(row, self.at())]).collect();
        for step in (0..self.step().div_ceil(spacing)).rev().map(|index| index * spacing) {
            let mut is_there: bool = false;
            for (row, place) in places.iter().enumerate() {
                // A variable's past ends where it had no value, which spares a large store the visits before that.
                let sample: Option<Magnitude> =
                    rows[row].last().copied().flatten().and_then(|_| {
                        *self.memo.samples.entry(((*place).to_owned(), step)).or_insert_with(|| {
                            if !std::mem::replace(&mut is_there, true) {
                                self.branches[self.current].history.visit_near(
                                    &mut *self.scratch,
                                    step,
                                    spacing,
                                );
                            }
                            read(row, &*self.scratch)
                        })
                    });
                rows[row].push(sample);
            }
        }
        rows.iter().map(|samples| to_scale(samples)).collect()
    }

    /// Landmarks for a bar of so many columns. In a long run they are sampled, so some may be missed.
    pub fn marks(&mut self, columns: u64) -> Marks {
        const MOST_PULSES_A_COLUMN: u32 = 8;
        if self.loaded.program.loops().is_empty() && self.breakpoints.is_empty() {
            return Marks::default();
        }
        let (history, scratch): (&History, &mut dyn Machine) =
            (&self.branches[self.current].history, &mut *self.scratch);
        let length: u64 = history.length();
        let border =
            |column: u64| (u128::from(length) * u128::from(column) / u128::from(columns)) as u64;
        let mut marks = Marks::default();
        let mut probe = BreakpointProbe::over(&self.breakpoints);
        for column in 0..=columns {
            history.visit_near(scratch, border(column), length / columns);
            marks
                .unfoldings
                .extend(scratch.loops(MOST_LOOPS).last().map(|outermost| outermost.unfolded));
            if column == columns || self.breakpoints.is_empty() {
                continue;
            }
            probe.prime(scratch);
            let (mut pulses, most_work) = (0u32, scratch.work() + 8192);
            let mut pulse = |at: &dyn Machine| {
                pulses += 1;
                pulses < MOST_PULSES_A_COLUMN && at.work() < most_work
            };
            if let Ok(Some(_)) = history.scan(scratch, border(column + 1), &mut probe, &mut pulse) {
                marks.breakpoints.push(scratch.step());
            }
        }
        marks.unfoldings.dedup();
        marks
    }
}
