//! A run as a page with a slider.

use super::document::{Heading, RUN};
use super::step::{closing, note, reason};
use super::words::{Numbering, Words, visible, word};
use crate::debugger::FlowIndex;
use crate::history::{End, Outcome};
use crate::load::Loaded;
use crate::report::step;
use crate::semantics::{
    Cells, Datum, Doc, Machine, Print, Row, RowKind, Status, Substitution, counted, grouped,
};
use crate::syntax::{Class, Position, Source, Span};
use serde_json::{Value, json};
use std::io::{self, Write};

/// The columns of a term on a phone, and on a larger screen.
const WIDTHS: [usize; 2] = [36, 56];
const UNBROKEN: usize = 10_000;
const MOST_ROWS: usize = 200;
const MOST_STEPS: usize = 100_000;

pub struct RunPage {
    loaded: Loaded,
    /// The step at which the page opens, if not at its first.
    pub opens_at: Option<u64>,
    words: Words,
    /// What steps are made of. Many steps share a store or a reason.
    parts: Numbering<Value>,
    steps: Vec<Step>,
    /// The rule of the step that leads to the next configuration, and whether it unfolds a loop.
    leading: Option<(&'static str, bool)>,
    /// What that step substitutes.
    substitution: Option<Substitution>,
    /// The bytes that the program has written so far.
    written: usize,
    flow: Option<FlowIndex>,
    /// Whether the leading step ends a statement: if its result is not `false`, and if it is.
    ends_statement: [bool; 2],
}

struct Step {
    /// The numbers of its parts, in the order of `Step` in `web/run.js`.
    parts: [usize; 6],
    span: Option<Span>,
    /// It only drops a finished statement.
    discards: bool,
    wrote: String,
    notes: Vec<Value>,
}

impl RunPage {
    pub fn new(loaded: &Loaded) -> RunPage {
        RunPage {
            loaded: loaded.clone(),
            opens_at: None,
            words: Words::default(),
            parts: Numbering::default(),
            steps: Vec::new(),
            leading: None,
            substitution: None,
            written: 0,
            flow: loaded.program.flow().map(FlowIndex::new),
            ends_statement: [false; 2],
        }
    }

    /// Notes the step that `at` is about to take, without showing `at`.
    pub fn preceding(&mut self, at: &dyn Machine) {
        self.leading = at.rule().map(|rule| (rule.name, at.unfolds().is_some()));
        self.substitution = at.substitution();
        if let Some(flow) = &self.flow {
            for (ends, is_false) in self.ends_statement.iter_mut().zip([false, true]) {
                *ends = flow.ends_statement(at, is_false).unwrap_or(*ends);
            }
        }
    }

    /// Adds the configuration that follows the last one given.
    pub fn configuration(&mut self, at: &dyn Machine) -> io::Result<()> {
        if self.steps.len() > MOST_STEPS {
            let most: String = grouped(MOST_STEPS as u64);
            let cause = format!("a page holds {most} steps; `--from` and `--to` pick a stretch");
            return Err(io::Error::other(cause));
        }
        let goals: Vec<Doc> =
            at.goal_stack().map_or(Vec::new(), |stack| stack.open_goals(MOST_ROWS, Print::LINE));
        let has_unfolded: bool = self.leading.is_some_and(|(_, unfolds)| unfolds)
            && at.loops(1).first().is_some_and(|run| run.unfolded + 1 == at.step());
        let title: Value = match self.leading {
            _ if !goals.is_empty() => json!(["Goals", "innermost first", false]),
            _ if has_unfolded => json!(["Term", "the loop has unfolded", true]),
            Some((rule, _)) => json!(["Term", visible(&format!("after {rule}")), false]),
            None => json!(["Term", "as written", false]),
        };
        let [narrow, wide, asides] = self.term(at, &goals);
        let pictured: Vec<Row> = match self.loaded.lacks_variables() {
            true => Vec::new(),
            false => at.picture(MOST_ROWS, WIDTHS[0]),
        };
        let store: Value = pictured.iter().filter_map(|row| self.row(row)).collect();
        let reason: Value = self.reason(at);
        let wrote: String = at.output(self.written).unwrap_or_default();
        self.written += wrote.len();
        self.steps.push(Step {
            parts: [title, narrow, wide, asides, store, reason].map(|part| self.parts.number(part)),
            span: at.span(),
            discards: at.discards() && !at.starts(None),
            wrote: visible(&wrote),
            notes: Vec::new(),
        });
        self.preceding(at);
        Ok(())
    }

    /// Its lines at each of the widths, and what is said of the last substitution and the next.
    fn term(&mut self, at: &dyn Machine, goals: &[Doc]) -> [Value; 3] {
        let (doc, numbers): (Doc, Vec<usize>) = match goals.first() {
            Some(innermost) => (innermost.clone(), Vec::new()),
            None => step::term(at, Print::SCREEN),
        };
        let is_gone: bool =
            matches!(at.status(), Status::Finished(_)) && doc.to_string().is_empty();
        let doc: Doc =
            if is_gone { Doc::of(Class::Comment, "Only the store is left.") } else { doc };
        let outer: Vec<usize> = goals.iter().skip(1).map(|goal| self.words.doc(goal)).collect();
        let [narrow, wide]: [Value; 2] = WIDTHS
            .map(|width| [self.words.term(&doc, &numbers, width), outer.clone()].concat().into());
        let print = |budget: usize| Print { budget, ..Print::LINE };
        let asides =
            self.substitution.iter().flat_map(|last| step::after_substituting(last, print(24)));
        let next = at.substitution().and_then(|next| step::opened_redex(&next, &doc, print(120)));
        // The browser breaks these lines, as it does prose.
        let asides = asides.chain(next).flat_map(|said| self.words.term(&said, &[], UNBROKEN));
        [narrow, wide, asides.collect()]
    }

    /// The fields of a reason come back in ever new combinations, so each is a part by itself.
    fn reason(&mut self, at: &dyn Machine) -> Value {
        let is_of_statement =
            |value: &Datum| self.ends_statement[usize::from(*value == Datum::Boolean(false))];
        let mut reason: Value = reason(at, &is_of_statement, &mut self.words);
        for field in reason.as_object_mut().into_iter().flat_map(|fields| fields.values_mut()) {
            *field = self.parts.number(field.take()).into();
        }
        reason
    }

    fn row(&mut self, row: &Row) -> Option<usize> {
        let kind: &str = match row.kind {
            // These only keep the rows of a terminal in their places.
            RowKind::Unset | RowKind::Indices => return None,
            RowKind::Heading => "heading",
            _ if row.changed => "changed",
            RowKind::Faint => "faint",
            RowKind::Value => "",
        };
        let listed: Option<Vec<(Class, String)>> = row.cells.as_deref().map(elements);
        let [label, value]: [usize; 2] = [&row.label, listed.as_ref().unwrap_or(&row.value)]
            .map(|words| self.words.line(words.iter().map(|(class, text)| word(*class, text))));
        Some(self.parts.number(json!([kind, row.indent, label, value])))
    }

    /// Says something of the last configuration.
    pub fn remark(&mut self, sentence: &str) {
        if let Some(step) = self.steps.last_mut() {
            step.notes.push(note("warning", sentence));
        }
    }

    /// `last` is the last configuration given, and `ended` the outcome if the run ends there.
    pub fn write(
        mut self,
        out: &mut dyn Write,
        ended: Option<&Outcome>,
        last: &dyn Machine,
    ) -> io::Result<()> {
        let (loaded, first): (Loaded, u64) =
            (self.loaded.clone(), last.step() + 1 - self.steps.len() as u64);
        if let Some(step) = self.steps.last_mut() {
            step.notes.extend(closing(&loaded, ended, last));
        }
        // As on the screen, a step that drops a finished statement points at the one to come.
        for index in (1..self.steps.len()).rev() {
            if let Some(next) = self.steps[index].span.filter(|_| self.steps[index - 1].discards) {
                self.steps[index - 1].span = Some(next);
            }
        }
        let files = loaded.source.files().enumerate().map(|(index, file)| {
            let name: String = visible(loaded.source.short_name(index));
            let lines: Vec<usize> = self.words.source(file, &loaded.language.highlight(file));
            json!({"name": name.rsplit(std::path::is_separator).next(), "lines": lines})
        });
        let files: Value = files.collect();
        let steps = self.steps.into_iter().map(|step| {
            let place: Value = step.span.map_or(Value::Null, |span| place(&loaded.source, span));
            let rest = [place, step.wrote.into(), step.notes.into()];
            step.parts.into_iter().chain(rest.map(|it| self.parts.number(it))).collect::<Value>()
        });
        let steps: Value = steps.collect();
        let data: Value = json!({
            "lexicon": self.words.into_json(),
            "parts": self.parts.into_items().collect::<Value>(),
            "steps": steps,
            "files": files,
            "first": first,
            "opensAt": self.opens_at.unwrap_or(first),
            "widths": WIDTHS,
            "hasStore": !loaded.lacks_variables(),
        });
        let mut heading: Heading = Heading::of(&loaded);
        heading.subtitle += &format!(" · {}", extent(first, ended, last));
        RUN.write(out, &heading, &data)
    }
}

/// The stretch of an array that is in use. Its start alone might not show a write.
fn elements(cells: &Cells) -> Vec<(Class, String)> {
    let end: usize = cells.first + cells.near.len();
    let skipped = |count: usize| (count > 0).then(|| format!("… {} more", grouped(count as u64)));
    let near = cells.near.iter().map(|cell| cell.value.brief());
    let all: Vec<String> =
        skipped(cells.first).into_iter().chain(near).chain(skipped(cells.length - end)).collect();
    vec![(Class::Plain, format!("[{}]", all.join(", ")))]
}

/// The file, and the line and the column of each end, all from 0.
fn place(source: &Source, span: Span) -> Value {
    let [start, end]: [Position; 2] = [span.start, span.end].map(|offset| source.position(offset));
    let file: usize = source.file_of(span.start);
    json!([file, start.line - 1, start.column - 1, end.line - 1, end.column - 1])
}

/// How much of the run a page has.
fn extent(first: u64, ended: Option<&Outcome>, last: &dyn Machine) -> String {
    let steps: String = match first {
        0 => counted(last.step(), "step"),
        _ => format!("steps {} to {}", grouped(first), grouped(last.step())),
    };
    match (ended.map(|ended| &ended.end), last.status()) {
        (Some(End::Endless(_)), _) => format!("{steps} of an endless run"),
        (_, Status::Finished(_)) => steps,
        (_, Status::Stuck(_)) => format!("{steps}, then stuck"),
        (_, Status::Limit(_)) => format!("{steps}, then a limit"),
        (_, Status::Running | Status::NeedsInput) => format!("{steps} of a longer run"),
    }
}
