//! The headings of the running calls, which a language draws without their past.

use crate::debugger::{Called, Debugger};
use crate::report::reply::calls;
use crate::semantics::{Machine, Row, RowKind};
use crate::syntax::Class;
use std::rc::Rc;

/// The innermost `most` running calls, or none if looking them up would hold up the screen.
pub fn running(debugger: &mut Debugger, most: usize) -> Vec<Rc<Called>> {
    const MOST_PULSES: usize = 400;
    let mut pulses = 0..MOST_PULSES;
    debugger.backtrace(most, &mut |_: &dyn Machine| pulses.next().is_some()).unwrap_or_default()
}

/// Gives each call's heading its arguments and its calling line. The innermost call has the last.
pub fn name(rows: &mut [Row], debugger: &mut Debugger, width: usize) {
    // Lama gives a waiting call its line itself, after an arrow.
    let is_call = |row: &&mut Row| {
        row.kind == RowKind::Heading
            && matches!(&row.label[..], [(Class::Function, name)] if !name.starts_with('↑'))
    };
    let headings: Vec<&mut Row> = rows.iter_mut().rev().filter(is_call).collect();
    for (called, row) in running(debugger, headings.len()).iter().zip(headings) {
        row.label[0].1 = calls::frame(&debugger.loaded().source, called, width);
    }
}
