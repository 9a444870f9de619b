//! Follows arrows that stand for several steps, within a budget for the whole trace.

use super::naming;
use super::setting::{self, Setting};
use super::written::{Line, Steps};
use crate::lang::kernel::{Form, KernelMachine};
use crate::semantics::{Machine, Pause, Status};

pub struct Budget {
    pub steps: u64,
}

/// Why a search stopped short.
#[derive(Clone, Debug)]
pub enum Stop {
    /// At a value or a stuck term.
    Ended,
    /// Every configuration that the run will ever have has been seen.
    Endless,
    OutOfSteps,
    /// Another limit, with its message.
    Limit(String),
}

/// A run that notes which of the rules that a line names it has yet to use.
pub struct Walk<'a> {
    pub machine: KernelMachine,
    /// Indices into the line's rules.
    pub unused: Vec<usize>,
    line: &'a Line,
}

impl<'a> Walk<'a> {
    pub fn new(machine: KernelMachine, line: &'a Line) -> Walk<'a> {
        let unused: Vec<usize> = (0..line.rules.len()).collect();
        Walk {
            machine,
            unused,
            line,
        }
    }

    /// Takes up to `count` steps, and at least one.
    fn advance(&mut self, count: u64, budget: &mut Budget) -> Result<(), Stop> {
        if !self.unused.is_empty() {
            let rules = setting::next_rules(&self.machine);
            let is_used = |name: &str| rules.iter().any(|rule| naming::is_named(rule, name));
            self.unused
                .retain(|&index| !is_used(&self.line.rules[index].0));
        }
        let count: u64 = if self.unused.is_empty() { count } else { 1 };
        let (step, work): (u64, u64) = (self.machine.step(), self.machine.work());
        self.machine
            .advance(step + count.min(budget.steps), Pause::NEVER);
        // A dear step counts for more, so that the budget bounds the time too.
        let charged: u64 = (self.machine.work() - work) / 64;
        budget.steps = budget
            .steps
            .saturating_sub(charged.max(self.machine.step() - step));
        if self.machine.step() > step {
            return Ok(());
        }
        Err(match self.machine.status() {
            Status::Limit(limit) => Stop::Limit(limit.message),
            Status::Running => Stop::OutOfSteps,
            _ => Stop::Ended,
        })
    }

    pub fn take(&mut self, count: u64, budget: &mut Budget) -> Result<(), Stop> {
        let until: u64 = self.machine.step().saturating_add(count);
        while self.machine.step() < until {
            self.advance(until - self.machine.step(), budget)?;
        }
        Ok(())
    }
}

pub struct Miss {
    pub stop: Stop,
    /// Where the run came nearest: to the whole line but for its rule names, or else to its term.
    pub nearest: Option<KernelMachine>,
    /// A rule that the line names and the run never used.
    pub unused: Option<usize>,
    pub last: KernelMachine,
}

/// The configuration that a `→*` to `lines[0]` stands for.
///
/// A term with no store beside it may come up many times. The one meant is the first from which the
/// lines up to the next `→*` all follow, or else the one from which most do.
pub fn find(
    setting: &Setting,
    from: &KernelMachine,
    lines: &[Line],
    budget: &mut Budget,
) -> Result<KernelMachine, Box<Miss>> {
    let line: &Line = &lines[0];
    let following: usize = lines[1..]
        .iter()
        .take_while(|it| it.steps != Steps::Any)
        .count();
    let following: &[Line] = &lines[1..=following];
    let is_value: bool = line.term[line.term.root].form == Form::Value;
    let mut walk = Walk::new(from.fork(), line);
    let mut best: Option<(usize, KernelMachine)> = None;
    let mut nearest: Option<(usize, KernelMachine)> = None;
    // Brent's method: each configuration is held against one that is renewed at powers of two.
    let (mut earlier, mut patience): (KernelMachine, u64) = (from.fork(), 1);
    let stop: Stop = loop {
        let machine: &KernelMachine = &walk.machine;
        // Terms of one size have to be compared, and that is work too.
        if machine.term_size() as usize == line.term.node_count() {
            budget.steps = budget
                .steps
                .saturating_sub(line.term.node_count() as u64 / 8);
        }
        if setting.has_term(machine, line) {
            let distance: usize = distance(setting, machine, line);
            if distance == 0 && walk.unused.is_empty() {
                let score: usize = followed(setting, machine, following, budget);
                if score == following.len() || line.store.is_some() {
                    return Ok(walk.machine);
                }
                if best.as_ref().is_none_or(|(most, _)| score > *most) {
                    best = Some((score, machine.fork()));
                }
            } else if nearest.as_ref().is_none_or(|(least, _)| distance < *least) {
                nearest = Some((distance, machine.fork()));
            }
        }
        // Only the last configuration can be a value, so the way there is taken in long strides.
        let stride: u64 = if is_value && patience > 1 << 14 {
            1 << 16
        } else {
            1
        };
        if let Err(stop) = walk.advance(stride, budget) {
            break stop;
        }
        if walk.machine.unfolds().is_some() && walk.machine.repeats(&earlier) {
            break Stop::Endless;
        }
        if walk.machine.unfolds().is_some() && walk.machine.step() - earlier.step() >= patience {
            (earlier, patience) = (walk.machine.fork(), patience * 2);
        }
    };
    best.map(|(_, machine)| machine).ok_or_else(|| {
        Box::new(Miss {
            stop,
            nearest: nearest.map(|(_, machine)| machine),
            unused: walk.unused.first().copied(),
            last: walk.machine,
        })
    })
}

/// In how many variables the line's store differs from the machine's.
fn distance(setting: &Setting, machine: &KernelMachine, line: &Line) -> usize {
    (line.store.as_ref()).map_or(0, |(store, _)| {
        store.diff(&setting.store_beside(machine, line)).count()
    })
}

/// How many of `lines`, none of them after a `→*`, follow from `from`.
fn followed(setting: &Setting, from: &KernelMachine, lines: &[Line], budget: &mut Budget) -> usize {
    let Some(first) = lines.first() else { return 0 };
    let mut walk = Walk::new(from.fork(), first);
    walk.unused.clear();
    let follows = |line: &&Line| match line.steps {
        Steps::Exactly(count) => {
            walk.take(count, budget).is_ok() && setting.is_at(&walk.machine, line)
        }
        Steps::Any => false,
    };
    lines.iter().take_while(follows).count()
}
