//! Says what a failed assertion found, from the steps that evaluated it.

use super::run::History;
use super::search::Recording;
use crate::semantics::{Interrupted, Machine, Print, Read, Replay};
use crate::syntax::Span;

/// An assertion that calls a long function is not replayed whole for this.
const MOST_STEPS: u64 = 20_000;
const MOST_READS: usize = 8;

impl History {
    /// For a run that is stuck on the assertion at `span`: the values that it read, and the comparison that it came to.
    pub(super) fn values_in_assertion(
        &mut self,
        span: Span,
    ) -> Result<Option<String>, Interrupted> {
        let (last, depth): (u64, usize) = (self.known(), depth_of(&*self.frontier));
        let earliest: u64 = last.saturating_sub(MOST_STEPS);
        let mut machine: Box<dyn Machine> = self.program.start();
        let mut run = Recording { history: self, machine: &mut *machine, pulse: &mut |_| true };
        let is_within = |at: &dyn Machine| at.span().is_some_and(|it| span.holds(it));
        let before: Option<u64> = run.rfind(last, &mut |at| {
            at.step() < earliest
                || depth_of(at) < depth
                || (depth_of(at) == depth && !is_within(at))
        })?;
        let (mut reads, mut decisive): (Vec<Read>, Option<String>) = (Vec::new(), None);
        run.find(before.map_or(0, |step| step + 1), last, &mut |at| {
            if depth_of(at) == depth {
                let found: Vec<Read> = at.reads();
                if let Some((redex, result)) =
                    at.reduction(Print::LINE).filter(|_| found.is_empty())
                {
                    // What follows the first `false`, such as `false and b`, only passes it on.
                    let is_false: bool = result.to_string() == "false";
                    let redex = || format!("`{redex}` is false");
                    decisive = is_false.then(|| decisive.take().unwrap_or_else(redex));
                }
                for read in found {
                    if reads.len() <= MOST_READS && !reads.contains(&read) {
                        reads.push(read);
                    }
                }
            }
            false
        })?;
        let shown = |read: &Read| format!("{} = {}", read.place, read.binding.value.brief());
        let mut values: Vec<String> = reads.iter().take(MOST_READS).map(shown).collect();
        values.extend((reads.len() > MOST_READS).then(|| "…".to_owned()));
        let values: Option<String> = (!values.is_empty()).then(|| values.join(", "));
        Ok(match (values, decisive) {
            (Some(values), Some(decisive)) => Some(format!("with {values}, {decisive}")),
            (Some(values), None) => Some(format!("it read {values}")),
            (None, decisive) => decisive,
        })
    }
}

fn depth_of(at: &dyn Machine) -> usize {
    at.call().map_or(0, |call| call.depth)
}
