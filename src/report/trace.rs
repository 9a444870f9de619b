//! A reduction sequence, written as it is computed.

use super::formula::{self, Formula, Piece};
use super::names::{Names, Policy};
use super::text::{self, Line};
use super::typeset::{self, EM, Page};
use super::{Format, Settings, json};
use crate::semantics::{Doc, Machine, Name, Print, Rule};
use serde_json::{Map, Value};
use std::io::{self, Write};

/// How a trace ends.
pub struct Closing {
    /// The last line of JSON; null if the trace stops before the run does.
    pub json: Value,
    pub stuck: bool,
    /// A sentence to end a typeset trace with.
    pub remark: Option<String>,
}

/// The step that leads to the next configuration.
struct Step {
    axiom: &'static Rule,
    context: Vec<&'static Rule>,
    /// Only JSON shows it.
    redex: Option<String>,
    label: Option<Formula>,
    /// Where the step is one of several, its number from 1 and how many there are.
    choice: Option<(usize, usize)>,
    /// Only text shows the binders that it renames.
    renamed: Vec<[Name; 2]>,
}

impl Step {
    fn rules(&self) -> impl Iterator<Item = &'static Rule> + '_ {
        self.context.iter().copied().chain([self.axiom])
    }
}

pub struct TraceWriter<'a> {
    out: &'a mut dyn Write,
    settings: Settings,
    has_store: bool,
    /// JSON has whole configurations too.
    pub spells_out: bool,
    step: Option<Step>,
    /// How many configurations have been left out since the last one written.
    hidden: u64,
    /// Where rule names start in text, once a line has been written.
    column: Option<usize>,
    page: Option<(Page, Names)>,
    /// The program's definitions, with which a page ends.
    equations: Vec<Formula>,
}

impl<'a> TraceWriter<'a> {
    pub fn new(out: &'a mut dyn Write, settings: Settings, has_store: bool) -> io::Result<Self> {
        let page: Option<Page> = Page::of(settings);
        if let Some(page) = page {
            page.begin(out, false)?;
        }
        let policy = Policy {
            loops: true,
            widest_store: 16 * EM,
            widest_definition: 30 * EM,
            ..Policy::nothing(typeset::width)
        };
        Ok(TraceWriter {
            out,
            settings,
            has_store,
            spells_out: false,
            step: None,
            hidden: 0,
            column: None,
            equations: Vec::new(),
            page: page.map(|page| (page, Names::new(policy))),
        })
    }

    /// Says what the names in its terms stand for, so that the trace can be read and checked by itself.
    pub fn definitions(&mut self, equations: impl Fn(Print) -> Vec<Doc>) -> io::Result<()> {
        let formulas = |print: Print| equations(print).into_iter().map(formula::term).collect();
        if self.page.is_some() {
            self.equations = formulas(Print::PAGE);
        } else if self.settings.format == Format::Text {
            let all: Vec<Formula> = formulas(Print::WHOLE);
            let lines = all.iter().map(|it| Line::new(self.settings).formula(it).clone());
            text::write(self.out, lines.chain(all.first().map(|_| Line::default())))?;
        }
        Ok(())
    }

    /// Notes the step that `at` is about to take, without writing `at`.
    pub fn preceding(&mut self, at: &dyn Machine) {
        let is_json: bool = self.settings.format == Format::Json;
        let print: Print = match self.settings.format {
            Format::Text | Format::Html => Print::WHOLE,
            Format::Json => Print::JSON,
            Format::Latex | Format::Typst => Print::PAGE,
        };
        self.step = at.rule().map(|axiom| Step {
            axiom,
            context: at.context(usize::MAX),
            redex: is_json.then(|| Some(at.reduction(Print::JSON)?.0.to_string())).flatten(),
            choice: (at.nondeterminism().map(|at| (at.choice() + 1, at.choice_count())))
                .filter(|(_, among)| *among > 1),
            label: at.label(print).map(formula::term),
            renamed: (self.settings.format == Format::Text)
                .then(|| at.substitution())
                .flatten()
                .map_or(Vec::new(), |it| it.renamed),
        });
    }

    /// Writes the configuration that follows the last one given.
    pub fn configuration(&mut self, at: &dyn Machine) -> io::Result<()> {
        let step: Option<Step> = self.step.take();
        match self.settings.format {
            Format::Text | Format::Html => self.text(at, step)?,
            Format::Json => self.json(at, step)?,
            Format::Latex | Format::Typst => self.typeset(at, step)?,
        }
        self.hidden = 0;
        self.preceding(at);
        Ok(())
    }

    /// Leaves a configuration out, so that the next arrow stands for several steps.
    pub fn pass_over(&mut self, at: &dyn Machine) {
        self.hidden += 1;
        self.preceding(at);
    }

    /// Says something of the last configuration. JSON has no place for it.
    pub fn remark(&mut self, sentence: &str) -> io::Result<()> {
        match (&self.page, self.settings.format) {
            (Some((page, _)), _) => page.prose(self.out, &formula::prose(sentence)),
            (None, Format::Json) => Ok(()),
            (None, _) => writeln!(
                self.out,
                "{}",
                Line::new(self.settings).styled(text::FAINT, &format!("// {sentence}")).text
            ),
        }
    }

    pub fn finish(self, closing: Closing) -> io::Result<()> {
        if let Some((page, _)) = self.page {
            if closing.stuck {
                page.step(self.out, "↛", &[], "")?;
            }
            page.definitions(self.out, &self.equations)?;
            if let Some(remark) = closing.remark {
                page.prose(self.out, &formula::prose(&remark))?;
            }
            page.end(self.out)?;
        } else if self.settings.format == Format::Json {
            if !closing.json.is_null() {
                writeln!(self.out, "{}", closing.json)?;
            }
        } else if closing.stuck {
            let mut line = Line::new(self.settings);
            writeln!(self.out, "{}", line.styled(text::WRONG, "↛").text)?;
        }
        self.out.flush()
    }

    fn text(&mut self, at: &dyn Machine, step: Option<Step>) -> io::Result<()> {
        /// Rule names line up, but one long term does not push all the later ones out of sight.
        const FURTHEST_COLUMN: usize = 64;
        let mut line = Line::new(self.settings);
        // A big step leads nowhere: each line is a judgement of its own.
        let leading: Option<&Step> = step.as_ref().filter(|_| at.goal_stack().is_none());
        match (leading, self.settings.ascii) {
            (Some(_), _) if self.hidden > 0 => line.styled(text::FAINT, "→*").plain(" "),
            (Some(Step { label: Some(label), .. }), _) => {
                line.styled(text::FAINT, "─").formula(label).styled(text::FAINT, "→").plain(" ")
            }
            (Some(_), _) => line.styled(text::FAINT, "→").plain(" "),
            (None, true) => line.plain("   "),
            (None, false) => line.plain("  "),
        };
        line.formula(&formula::whole(at, self.has_store, Print::WHOLE));
        let column: usize = match self.column {
            Some(column) if line.width + 2 <= column => column,
            _ => (line.width + 6).min(FURTHEST_COLUMN),
        };
        self.column = Some(column);
        if let Some(step) = step {
            line.plain("  ").pad_to(column).styled(text::FAINT, "[");
            for rule in &step.context {
                line.styled(text::FAINT, &format!("{}, ", rule.name));
            }
            line.rule_name(step.axiom).styled(text::FAINT, "]");
            if let Some((choice, among)) = step.choice {
                line.styled(text::FAINT, &format!("  // choice {choice} of {among}"));
            }
            for [old, new] in &step.renamed {
                line.verbatim(text::FAINT, &format!("  // {old} is renamed to {new}"));
            }
        }
        writeln!(self.out, "{}", line.text)
    }

    fn json(&mut self, at: &dyn Machine, step: Option<Step>) -> io::Result<()> {
        let mut object: Map<String, Value> = Map::new();
        let mut field = |name: &str, value: Value| object.insert(name.to_owned(), value);
        field("step", at.step().into());
        let text =
            |formula: Formula| Value::from(formula.iter().map(Piece::text).collect::<String>());
        if let Some(step) = step {
            field("rule", step.axiom.plain_name().into());
            let context = step.context.iter().map(|rule| rule.plain_name());
            field("context", context.collect());
            field("redex", step.redex.into());
            if self.hidden > 0 {
                field("hidden", self.hidden.into());
            }
            if let Some((choice, among)) = step.choice {
                field("choices", among.into());
                field("choice", choice.into());
            }
            if let Some(label) = step.label {
                field("label", text(label));
            }
        }
        field("term", at.term(Print::JSON).to_string().into());
        field("store", json::store(&at.store()));
        if self.spells_out {
            field("configuration", text(formula::whole(at, self.has_store, Print::JSON)));
        }
        writeln!(self.out, "{}", Value::Object(object))
    }

    fn typeset(&mut self, at: &dyn Machine, step: Option<Step>) -> io::Result<()> {
        let Some((page, names)) = &mut self.page else {
            return Ok(());
        };
        let mut shown: Formula = match at.configuration(Print::PAGE) {
            Some(whole) => underlinable(names.term(whole)),
            None => {
                let term: Formula = underlinable(names.term(at.term(Print::PAGE)));
                formula::configuration(term, self.has_store.then(|| names.store(&at.store())))
            }
        };
        // The margin has room for an arrow alone.
        if let Some(label) = step.as_ref().and_then(|step| step.label.clone()) {
            shown =
                [vec![formula::symbol("[")], label, vec![formula::symbol("]"), Piece::Gap], shown]
                    .concat();
        }
        let arrow: &str = if at.goal_stack().is_none() { "→" } else { "" };
        let arrow: &str = if self.hidden > 0 && !arrow.is_empty() { "→*" } else { arrow };
        let (arrow, label) = step.map_or(("", String::new()), |step| (arrow, label(&step)));
        page.step(self.out, arrow, &shown, &label)?;
        page.definitions(self.out, &names.introduce(&shown))
    }
}

/// An underline cannot break over lines, so a wide redex goes without.
fn underlinable(term: Formula) -> Formula {
    let start = term.iter().position(|piece| *piece == Piece::StartRedex);
    let end = term.iter().position(|piece| *piece == Piece::EndRedex);
    match start.zip(end) {
        Some((start, end)) if typeset::width(&term[start..end]) <= 26 * EM => term,
        _ => formula::unmarked(term),
    }
}

/// The step's rules, with a run of one rule counted.
fn label(step: &Step) -> String {
    let names: Vec<&str> = step.rules().map(|rule| rule.name).collect();
    let runs = names.chunk_by(|a, b| a == b).map(|run| match run.len() {
        1 => run[0].to_owned(),
        count => format!("{}×{count}", run[0]),
    });
    runs.collect::<Vec<String>>().join(", ")
}
