//! The table from initial store to outcome. Its rows are written as they come.

use super::{Command, Report, end_shown, words};
use crate::history::{End, Outcome};
use crate::load::Loaded;
use crate::report::formula::Formula;
use crate::report::text::{self, Line};
use crate::report::{Format, Settings, json, outcome};
use crate::semantics::{Bindings, Machine, counted, grouped};
use serde_json::{Map, Value};
use std::io::{self, Write};
use std::ops::RangeInclusive;
use unicode_width::UnicodeWidthStr;

const STEPS_WIDTH: usize = 7;

pub struct Row<'r> {
    pub loaded: &'r Loaded,
    pub outcome: &'r Outcome,
    pub last: &'r dyn Machine,
    /// Absent if nothing is expected, or the run has no last store.
    pub holds: Option<bool>,
    pub command: &'r dyn Fn() -> Command,
}

pub struct Table<'t> {
    /// Each variable that has a range, with its width.
    columns: Vec<(&'t str, usize)>,
    expected: Option<&'t str>,
    settings: Settings,
    rows: u64,
    failed: u64,
    unended: u64,
    /// Of the first row that failed, or else the first that gave no value.
    command: Option<Command>,
}

impl<'t> Table<'t> {
    pub fn new(
        ranges: &'t [(String, RangeInclusive<i64>)],
        expected: Option<&'t str>,
        settings: Settings,
    ) -> Table<'t> {
        let column = |(name, range): &'t (String, RangeInclusive<i64>)| {
            let digits = [range.start(), range.end()].map(|end| end.to_string().len());
            (name.as_str(), name.width().max(digits[0]).max(digits[1]))
        };
        Table {
            columns: ranges.iter().map(column).collect(),
            expected,
            settings,
            rows: 0,
            failed: 0,
            unended: 0,
            command: None,
        }
    }

    pub fn add(&mut self, out: &mut dyn Write, row: &Row) -> io::Result<()> {
        let (end, fails): (&End, bool) = (&row.outcome.end, row.holds == Some(false));
        if (fails && self.failed == 0) || (self.command.is_none() && !matches!(end, End::Value(_)))
        {
            self.command = Some((row.command)());
        }
        self.rows += 1;
        self.failed += u64::from(fails);
        self.unended += u64::from(!matches!(end, End::Value(_) | End::Stuck(_)));
        let initial: Bindings = row.loaded.options.set.iter().cloned().collect();
        if self.settings.format == Format::Json {
            let mut fields: Map<String, Value> =
                Map::from_iter([("initial".to_owned(), json::store(&initial))]);
            if let Value::Object(outcome) = outcome::as_json(row.loaded, row.outcome, row.last) {
                fields.extend(outcome);
            }
            fields.extend(self.expected.map(|_| ("holds".to_owned(), row.holds.into())));
            return writeln!(out, "{}", Value::Object(fields));
        }
        if self.rows == 1 {
            let mut heading: Line = self.lead(text::STRONG, str::to_owned, "steps");
            text::write(
                out,
                [heading
                    .pad_to(heading.width + self.mark_width())
                    .styled(text::STRONG, "outcome")
                    .clone()],
            )?;
        }
        let value = |name: &str| initial.get(name).map_or(String::new(), ToString::to_string);
        let mut line: Line = self.lead("", value, &grouped(row.outcome.steps));
        let column: usize = line.width + self.mark_width();
        match row.holds {
            Some(true) => line.styled(text::RIGHT, "holds"),
            Some(false) => line.styled(text::WRONG, "fails"),
            None => &mut line,
        };
        let mut shown: Formula = end_shown(row.loaded, end, row.last);
        if let End::Stuck(stuck) = end {
            shown.extend(words(&format!(": {}", stuck.message)));
        }
        text::write(out, [line.pad_to(column).formula(&shown).clone()])
    }

    fn mark_width(&self) -> usize {
        self.expected.map_or(0, |_| "holds  ".len())
    }

    fn lead(&self, style: &str, cell: impl Fn(&str) -> String, steps: &str) -> Line {
        let mut line = Line::new(self.settings);
        let cells = self.columns.iter().map(|&(name, width)| (cell(name), width));
        for (text, width) in cells.chain([(steps.to_owned(), STEPS_WIDTH)]) {
            line.pad_to((line.width + width).saturating_sub(text.width()))
                .verbatim(style, &text)
                .plain("  ");
        }
        line
    }

    pub fn finish(self, out: &mut dyn Write) -> io::Result<()> {
        let mut report = Report::new(false, self.settings);
        if let Some(expected) = self.expected {
            let ended: String = counted(self.rows - self.unended, "last store");
            let others: String = if self.unended > 0 {
                format!("; {} did not end", counted(self.unended, "run"))
            } else {
                String::new()
            };
            report.say(
                0,
                &match self.failed {
                    0 => format!(
                        "{expected} holds of {}{ended}{others}.",
                        if self.rows - self.unended > 1 { "all " } else { "" }
                    ),
                    failed => {
                        format!("{expected} fails for {} of {ended}{others}.", grouped(failed))
                    }
                },
            );
        }
        self.command.iter().for_each(|command| report.command(2, command));
        match self.settings.format == Format::Json || report.lines.is_empty() {
            true => Ok(()),
            false => report.write(out, true),
        }
    }
}
