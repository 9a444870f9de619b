//! Reads that another thread has made out of date.

use super::calls::has_threads;
use super::elements::covers;
use crate::debugger::cause::{Cause, Stale};
use crate::debugger::state::Debugger;
use crate::history::Pulse;
use crate::semantics::{Binding, Contribution, Interrupted, Machine, Read, Replay};
use crate::syntax::Span;

impl Debugger {
    /// Whether a value that `of` read, in the configuration `at`, was out of date when it was used. That is so in two cases:
    ///
    /// - It went into a later write to the same variable, and a write in between was lost.
    /// - The variable changed, by other code, before the assignment that had read it was done.
    pub(super) fn stale(
        &mut self,
        read: &Read,
        at: u64,
        of: &Cause,
        pulse: Pulse<'_>,
    ) -> Result<Option<Stale>, Interrupted> {
        if !has_threads(self.history().frontier()) {
            return Ok(None);
        }
        if let Some(&(_, used)) = of.feeds().iter().find(|(place, _)| *place == read.place)
            && let Some(stale) = self.overwritten(read, at, used)
        {
            let newer: &Read = stale.newer();
            let is_read =
                &mut |at: &dyn Machine| at.reads().iter().any(|it| covers(&it.place, &newer.place));
            if self.recording(pulse).find(newer.binding.written, used - 1, is_read)?.is_none() {
                return Ok(Some(Stale { lost_at: Some(used), ..stale }));
            }
        }
        let (Cause::Value(_), Some(own)) = (of, of.span()) else { return Ok(None) };
        let is_elsewhere = |stale: &Stale| stale.span == own || !own.holds(stale.span);
        Ok(self.overwritten(read, at, of.step()).filter(is_elsewhere))
    }

    /// The last write to what was read, between then and the step `used`, if that write was one of several steps.
    fn overwritten(&mut self, read: &Read, at: u64, used: u64) -> Option<Stale> {
        let place = self.place(&read.place).ok()?;
        let binding: Binding = place.read(self.peek(used - 1))?;
        let written: u64 =
            Some(binding.written).filter(|&it| it > at + 1 && !binding.is_by_user)?;
        let before: &dyn Machine = self.peek(written - 1);
        let span: Span = before
            .span()
            .filter(|_| before.nondeterminism().is_some_and(|at| at.choice_count() > 1))?;
        let newer = Read { place: read.place.clone(), binding };
        Some(Stale {
            read_at: at + 1,
            newer: Contribution::Read { read: newer, at: written },
            span,
            lost_at: None,
        })
    }
}
