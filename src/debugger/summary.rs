//! What the screen shows of the run around the cursor. It is kept from one frame to the next.

use super::reply::TypeHere;
use crate::semantics::{Datum, Doc, Name, Rule, Thread};
use crate::syntax::Span;
use dashu_int::ops::BitTest;
use std::collections::HashMap;
use std::rc::Rc;

pub enum Entry {
    Start,
    Step {
        step: u64,
        rule: &'static Rule,
        thread: Option<Thread>,
        /// The redex and its reduct, in ever less detail.
        reductions: Vec<(Doc, Doc)>,
        /// A step that substitutes, as in `n := 2 in λf. n f`.
        substitution: Option<Doc>,
    },
    /// A finished iteration, from one unfolding to the next.
    Iteration {
        first: u64,
        last: u64,
        /// Where the loop is, as in `line 3`.
        line: String,
        iteration: u64,
        changes: Vec<(Name, Option<Datum>, Datum)>,
    },
}

impl Entry {
    /// The configuration before the entry, and the one that it leads to.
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

#[derive(Clone)]
pub struct Write {
    pub place: String,
    pub step: u64,
    /// The code that wrote. There is none if `set` did.
    pub span: Option<Span>,
}

/// What has been worked out about the current branch.
#[derive(Default)]
pub struct Memo {
    pub(super) entries: HashMap<(u64, bool), Rc<Entry>>,
    pub(super) samples: HashMap<(String, u64), Option<Magnitude>>,
    pub(super) loop_changes: HashMap<usize, Rc<[Name]>>,
    /// By a step, and the position that it had then.
    pub(super) calls: HashMap<(u64, usize), Rc<super::calls::Called>>,
    /// A step, and the last write as seen from there.
    pub(super) last_write: Option<(u64, Option<Write>)>,
    /// A step, and the type there.
    pub(super) typed: Option<(u64, Option<TypeHere>)>,
}

/// A number of any size, roughly: `leading` with `dropped` more bits after it.
#[derive(Clone, Copy)]
pub(super) struct Magnitude {
    pub(super) leading: f64,
    pub(super) dropped: usize,
}

pub(super) fn magnitude(datum: &Datum) -> Option<Magnitude> {
    let (leading, dropped): (f64, usize) = match datum {
        Datum::Integer(number) => {
            let dropped: usize = number.bit_len().saturating_sub(64);
            ((number >> dropped).to_f64().value(), dropped)
        }
        Datum::Boolean(truth) => (u8::from(*truth).into(), 0),
        Datum::Array(_) | Datum::Text(_) | Datum::Named(_) | Datum::Nothing => return None,
    };
    Some(Magnitude { leading, dropped })
}

/// The samples, earliest first, and all in one unit, which is more than 1 only if some are past 64 bits.
pub(super) fn to_scale(latest_first: &[Option<Magnitude>]) -> Vec<Option<f64>> {
    let dropped = latest_first.iter().flatten().map(|it| it.dropped);
    let unit: f64 = dropped.max().unwrap_or(0) as f64;
    let scaled = |it: Magnitude| it.leading * (it.dropped as f64 - unit).exp2();
    latest_first.iter().rev().map(|it| it.map(scaled)).collect()
}
