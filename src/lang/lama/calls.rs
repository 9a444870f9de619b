//! The running calls, and how each began and ended.

use super::loaded::Loaded;
use super::machine::Stepper;
use super::origin::look;
use super::runtime::BRIEF;
use super::value::Value;
use crate::lang::lama::code::Redex;
use crate::semantics::{
    Arrival, CallStack, Calls, Crossing, Datum, Fate, Interrupted, Invocation, Name, Replay,
};
use crate::syntax::Span;

impl CallStack for Stepper {
    fn crossing(&self) -> Option<Crossing> {
        let (state, depth) = (&self.state, self.state.frames.len());
        if let Some(function) = self.just_called() {
            return Some(Crossing {
                first: depth - 1,
                before: 0,
                after: vec![Arrival::Begun { depth, caller: depth.checked_sub(2) }],
                ready: vec![(depth - 1, self.program.tree[function].label())],
            });
        }
        // After a return, the last redex is the call.
        let has_returned: bool = state.step > 0
            && matches!(self.program.code.site(state.last).redex, Redex::Call(_))
            && state.applied.is_none_or(|applied| applied.step != state.step);
        has_returned.then(|| Crossing { first: depth, before: 1, ..Crossing::default() })
    }

    fn innermost(&self) -> Option<usize> {
        self.state.frames.len().checked_sub(1)
    }

    fn running_since(&self, position: usize) -> Option<u64> {
        (position < self.state.frames.len()).then(|| self.state.frames.get(position).entered)
    }
}

impl Calls for Loaded {
    fn functions(&self) -> Vec<(Name, Option<Span>)> {
        self.tree.functions.iter().map(|it| (it.label(), Some(it.span))).collect()
    }

    fn invocation(
        &self,
        step: u64,
        _: usize,
        run: &mut dyn Replay,
    ) -> Result<Invocation, Interrupted> {
        let invocation = |at: &Stepper| {
            let values: Vec<Value> = at.operands().iter().map(|slot| slot.value).collect();
            let (&function, arguments) = values.split_first()?;
            Some(Invocation {
                function: self.tree[at.state.memory.function_of(function)?].label(),
                arguments: arguments.iter().map(|&value| at.datum(value, BRIEF)).collect(),
                site: self.tree[at.site().node].span,
            })
        };
        look(run, step - 1, invocation)?.flatten().ok_or(Interrupted)
    }

    fn fate(&self, step: u64, _: usize, run: &mut dyn Replay) -> Result<Fate, Interrupted> {
        let result = |at: &Stepper| match at.state.stack.peek(0).value {
            Value::BOTTOM => Datum::Nothing,
            value => at.datum(value, BRIEF),
        };
        look(run, step - 1, result)?.map(Fate::Returned).ok_or(Interrupted)
    }
}
