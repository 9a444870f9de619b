//! The answers of `backtrace` and `calls`, in words and in JSON.

use crate::debugger::{CallRow, Called, Debugger, Followed};
use crate::history::End;
use crate::report::{json, outcome};
use crate::semantics::{Datum, Fate, Invocation, counted, grouped};
use crate::syntax::Source;
use serde_json::{Value, json};
use std::collections::VecDeque;
use std::rc::Rc;

/// About how many rows `--batch` gives of the tree of calls.
const MOST_ROWS: usize = 200;
/// The most characters that `--batch` gives to the arguments of a call.
pub const WIDTH: usize = 100;

pub const NO_CALLS: &str = "the run makes no calls";

/// As in `pow(3, 2)`. Long arguments are cut, to keep them all to about `width` characters.
pub fn signature(invocation: &Invocation, width: usize) -> String {
    const FEWEST: usize = 6;
    let mut texts: Vec<String> = invocation.arguments.iter().map(Datum::brief).collect();
    let length = |text: &String| text.chars().count();
    let fits =
        |each: &usize| texts.iter().map(|it| length(it).min(*each) + 2).sum::<usize>() <= width + 2;
    let each: usize = (FEWEST..=width).rev().find(fits).unwrap_or(FEWEST);
    for text in texts.iter_mut().filter(|text| length(text) > each) {
        *text = text.chars().take(each - 1).chain(['…']).collect();
    }
    format!("{}({})", invocation.function, texts.join(", "))
}

/// As in `pow(3, 2), line 8`, in about `width` characters. A line that does not fit is left out, since `line 1…` misleads.
pub fn frame(source: &Source, Called { invocation, .. }: &Called, width: usize) -> String {
    let line: String = source.line_name(invocation.site.start);
    let room: usize = width.saturating_sub(invocation.function.len() + line.len() + 4);
    let whole: String = format!("{}, {line}", signature(invocation, room));
    match whole.chars().count() <= width {
        true => whole,
        false => signature(invocation, width.saturating_sub(invocation.function.len() + 2)),
    }
}

pub fn fate(fate: &Fate) -> String {
    match fate {
        Fate::Returned(Datum::Nothing) => "returned".to_owned(),
        Fate::Returned(value) => format!("returned {}", value.brief()),
        Fate::Left(jump) => format!("was left by `{jump}`"),
        Fate::Dropped => "was cut short by a step elsewhere".to_owned(),
    }
}

/// What became of a call, in a word for JSON and in a few for people.
pub fn ending(debugger: &Debugger, call: &Followed) -> (&'static str, String) {
    if let Some((_, ended)) = &call.end {
        let status: &str = match ended {
            Fate::Returned(_) => "returned",
            Fate::Left(_) => "left",
            Fate::Dropped => "dropped",
        };
        return (status, fate(ended));
    }
    match debugger.history().outcome().map(|outcome| &outcome.end) {
        Some(End::Stuck(_)) => ("stuck", "did not return: the run got stuck".to_owned()),
        Some(End::Endless(cycle)) if call.called.entered <= cycle.from => {
            ("endless", "never returns".to_owned())
        }
        Some(End::Limit(_) | End::StepLimit) => ("limit", "did not return before the limit".into()),
        _ => ("running", format!("has not returned by step {}", grouped(debugger.horizon()))),
    }
}

pub fn when(source: &Source, call: &Followed) -> String {
    let first: String = grouped(call.called.entered);
    let steps: String = match &call.end {
        Some((last, _)) => format!("steps {first}–{}", grouped(*last)),
        None => format!("from step {first}"),
    };
    format!("{steps}, {}", source.line_name(call.called.invocation.site.start))
}

pub fn more(from: u64) -> String {
    format!("… more calls, from step {}", grouped(from))
}

/// Says so if the run may go on past what the tree of calls knows.
pub fn so_far(debugger: &Debugger) -> Option<String> {
    let is_whole: bool =
        debugger.history().outcome().is_some_and(|it| !matches!(it.end, End::Endless(_)));
    (!is_whole).then(|| format!("up to step {}", grouped(debugger.horizon())))
}

pub fn none(debugger: &Debugger) -> String {
    [NO_CALLS.to_owned()].into_iter().chain(so_far(debugger)).collect::<Vec<String>>().join(" ")
}

/// What follows the frames of a backtrace: the top level, or how many calls were left out.
pub fn outermost(frames: &[Rc<Called>]) -> String {
    match frames.last().map(|frame| frame.depth - 1) {
        None => "no call is running".to_owned(),
        Some(0) => "the top level".to_owned(),
        Some(left) => format!("… and {} further out", counted(left as u64, "call")),
    }
}

pub fn backtrace(source: &Source, frames: &[Rc<Called>]) -> Vec<String> {
    let line = |called: &Rc<Called>| {
        format!("{}  (step {})", frame(source, called, WIDTH), grouped(called.entered))
    };
    let rest = frames.last().is_none_or(|frame| frame.depth > 1).then(|| outermost(frames));
    frames.iter().map(line).chain(rest).collect()
}

pub fn frame_as_json(source: &Source, called: &Called) -> Value {
    let Invocation { function, arguments, site } = &called.invocation;
    let mut object: Value = json!({
        "function": &**function,
        "arguments": arguments.iter().map(json::datum).collect::<Value>(),
        "line": source.line_of(site.start),
        "step": called.entered,
        "depth": called.depth,
    });
    outcome::name_file(&mut object, source, source.file_of(site.start));
    object
}

pub fn add_fate(object: &mut Value, fate: &Fate) {
    match fate {
        Fate::Returned(value) => object["value"] = json::datum(value),
        Fate::Left(jump) => object["jump"] = jump.as_str().into(),
        Fate::Dropped => {}
    }
}

/// The top of the tree of calls, opened a level at a time while there is room.
pub struct Tree {
    rows: Vec<CallRow>,
    /// For each row, where those below it are among `rows`, if it has been opened.
    below: Vec<Option<std::ops::Range<usize>>>,
    roots: usize,
}

impl Tree {
    pub fn of(debugger: &mut Debugger, rows: Vec<CallRow>) -> Tree {
        let mut tree = Tree { below: Vec::new(), roots: rows.len(), rows };
        while let Some(row) = tree.rows.get(tree.below.len()) {
            let below: Option<Vec<CallRow>> = match row {
                CallRow::Call(call) if call.is_leaf => Some(Vec::new()),
                CallRow::Call(_) if tree.rows.len() < MOST_ROWS => {
                    debugger.calls_below(row, &mut |_| true).ok()
                }
                _ => None,
            };
            let first: usize = tree.rows.len();
            tree.below.push(below.as_ref().map(|below| first..first + below.len()));
            tree.rows.extend(below.unwrap_or_default());
        }
        tree
    }

    pub fn lines(&self, debugger: &Debugger) -> Vec<String> {
        if self.rows.is_empty() {
            return vec![none(debugger)];
        }
        let mut pending: VecDeque<(usize, usize)> =
            (0..self.roots).map(|index| (index, 0)).collect();
        let mut lines: Vec<String> = Vec::new();
        while let Some((index, depth)) = pending.pop_front() {
            let text: String = match &self.rows[index] {
                CallRow::More(stretch) => more(stretch.from),
                CallRow::Call(call) => format!(
                    "{} {}  ({}){}",
                    signature(&call.called.invocation, WIDTH),
                    ending(debugger, call).1,
                    when(&debugger.loaded().source, call),
                    if self.below[index].is_none() { "  …" } else { "" }
                ),
            };
            lines.push(format!("{}{text}", "  ".repeat(depth)));
            let below = self.below[index].clone().unwrap_or_default();
            below.rev().for_each(|index| pending.push_front((index, depth + 1)));
        }
        lines.extend(so_far(debugger).map(|known| format!("(the calls {known})")));
        lines
    }

    /// Gives an object the fields `calls` and, if some are left out, `truncated`.
    pub fn add_json(&self, object: &mut Value, debugger: &Debugger) {
        self.add_rows(object, Some(0..self.roots), debugger);
        object["known"] = debugger.horizon().into();
    }

    fn add_rows(
        &self,
        object: &mut Value,
        rows: Option<std::ops::Range<usize>>,
        debugger: &Debugger,
    ) {
        let mut is_truncated: bool = rows.is_none();
        let mut calls: Vec<Value> = Vec::new();
        for index in rows.unwrap_or_default() {
            let CallRow::Call(call) = &self.rows[index] else {
                is_truncated = true;
                continue;
            };
            let mut node: Value = frame_as_json(&debugger.loaded().source, &call.called);
            node["status"] = ending(debugger, call).0.into();
            node["ended"] = call.end.as_ref().map(|(step, _)| *step).into();
            call.end.iter().for_each(|(_, fate)| add_fate(&mut node, fate));
            self.add_rows(&mut node, self.below[index].clone(), debugger);
            calls.push(node);
        }
        object["calls"] = calls.into();
        if is_truncated {
            object["truncated"] = true.into();
        }
    }
}
