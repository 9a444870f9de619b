//! Summaries of the run for the screen: the steps near the cursor, landmarks along all of it, and a variable's past.

use super::Debugger;
use super::breakpoints::Sentry;
use super::motion::{MOST_LOOPS, is_same_run};
use crate::history::{History, Probe};
use crate::semantics::{Activation, Datum, Doc, Machine, Name, Print, Rule};
use dashu_int::ops::BitTest;
use std::collections::HashMap;
use std::rc::Rc;

pub enum Entry {
    Start,
    Step {
        step: u64,
        rule: &'static Rule,
        /// The redex and its reduct, in ever less detail.
        reductions: Vec<(Doc, Doc)>,
    },
    /// A finished iteration, from one unfolding to the next.
    Iteration {
        first: u64,
        last: u64,
        /// As in `line 3`.
        line: String,
        iteration: u64,
        changes: Vec<(Name, Option<Datum>, Datum)>,
    },
}

impl Entry {
    /// The configuration before it, and the one that it leads to.
    pub fn steps(&self) -> (u64, u64) {
        match *self {
            Entry::Start => (0, 0),
            Entry::Step { step, .. } => (step - 1, step),
            Entry::Iteration { first, last, .. } => (first, last),
        }
    }
}

/// Steps to mark on a bar of the whole run.
#[derive(Default)]
pub struct Marks {
    pub unfoldings: Vec<u64>,
    pub breakpoints: Vec<u64>,
}

/// What has been worked out about the current branch.
#[derive(Default)]
pub struct Memo {
    entries: HashMap<(u64, bool), Rc<Entry>>,
    samples: HashMap<(String, u64), Option<Magnitude>>,
    loop_changes: HashMap<usize, Rc<[Name]>>,
    /// As seen from one step.
    pub(super) last_write: Option<(u64, Option<super::Write>)>,
}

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
        let reductions = [32, 20, 13, 9, 7, 4, 3]
            .into_iter()
            .filter_map(|budget| before.reduction(Print { budget, ..Print::LINE }));
        Some(Entry::Step { step, rule: before.rule()?, reductions: reductions.collect() })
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
        let mut sentry = Sentry::over(&self.breakpoints);
        for column in 0..=columns {
            history.visit_near(scratch, border(column), length / columns);
            marks
                .unfoldings
                .extend(scratch.loops(MOST_LOOPS).last().map(|outermost| outermost.unfolded));
            if column == columns || self.breakpoints.is_empty() {
                continue;
            }
            sentry.prime(scratch);
            let (mut pulses, most_work) = (0u32, scratch.work() + 8192);
            let mut pulse = |at: &dyn Machine| {
                pulses += 1;
                pulses < MOST_PULSES_A_COLUMN && at.work() < most_work
            };
            if let Ok(Some(_)) = history.scan(scratch, border(column + 1), &mut sentry, &mut pulse)
            {
                marks.breakpoints.push(scratch.step());
            }
        }
        marks.unfoldings.dedup();
        marks
    }
}

/// A number of any size, roughly: `leading` with `dropped` more bits after it.
#[derive(Clone, Copy)]
struct Magnitude {
    leading: f64,
    dropped: usize,
}

fn magnitude(datum: &Datum) -> Option<Magnitude> {
    let (leading, dropped): (f64, usize) = match datum {
        Datum::Integer(number) => {
            let dropped: usize = number.bit_len().saturating_sub(64);
            ((number >> dropped).to_f64().value(), dropped)
        }
        Datum::Boolean(truth) => (u8::from(*truth).into(), 0),
        Datum::Array(_) | Datum::Text(_) | Datum::Nothing => return None,
    };
    Some(Magnitude { leading, dropped })
}

/// Earliest first, and all in one unit, which is more than 1 only if some are past 64 bits.
fn to_scale(latest_first: &[Option<Magnitude>]) -> Vec<Option<f64>> {
    let dropped = latest_first.iter().flatten().map(|it| it.dropped);
    let unit: f64 = dropped.max().unwrap_or(0) as f64;
    let scaled = |it: Magnitude| it.leading * (it.dropped as f64 - unit).exp2();
    latest_first.iter().rev().map(|it| it.map(scaled)).collect()
}
