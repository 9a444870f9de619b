//! Shows what the solver makes of a `--goal`: its answers, the reason that it has none, or how far the search went.

use super::output::{Look, Output};
use super::source::feed;
use super::{Exit, Failure};
use crate::engine::{self, Goal, Halt};
use crate::machine::explain::Printer;
use crate::report::diagnostic::Severity;
use crate::report::export::MOST_TRACED;
use crate::report::{Format, derivation, outcome};
use crate::semantics::{Derivation, Stuck, Verdict, counted};
use crate::solver::{Answers, Doubt, Extent, Options, Record, Refutation, Solution, infer};
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::Term;
use serde_json::json;

/// A tree is shown if its judgements have no more than so many symbols for each node that `--max-steps` allows.
const SYMBOLS_A_NODE: u64 = 100;
const INFERENCES_A_NODE: u64 = 200;

pub struct Asked<'a> {
    pub printer: &'a Printer,
    pub goal: &'a Goal,
    pub given: &'a [Option<Term>],
    pub source: &'a Source,
    pub is_blank: bool,
    /// The number that `--all` gives.
    pub all: Option<u16>,
    /// The number that `--max-steps` gives.
    pub most_nodes: Option<u64>,
}

/// Whether the judgements of a tree have more than so many symbols.
fn is_longer_than(root: &engine::Derivation, most: u64) -> bool {
    let (mut pending, mut total): (Vec<&engine::Derivation>, u64) = (vec![root], 0);
    while let Some(node) = pending.pop().filter(|_| total <= most) {
        total +=
            1 + node.inputs.iter().chain(&node.results).map(|it| u64::from(it.size())).sum::<u64>();
        pending.extend(node.premises().map(|it| &**it));
    }
    total > most
}

impl Asked<'_> {
    pub fn options(&self) -> Options<'static> {
        let usual = Options::default();
        Options {
            most_answers: self.all.map_or(1, usize::from),
            most_inferences: self.most_nodes.map_or(usual.most_inferences, |it| {
                it.saturating_mul(INFERENCES_A_NODE).min(1 << 40)
            }),
            ..usual
        }
    }

    pub fn infer(&self, options: Options) -> Solution {
        loop {
            match (infer(&self.printer.engine, self.goal, self.given, options), options.input) {
                (
                    Verdict::Undecided(Extent { doubt: Doubt::Halt(Halt::NeedsInput), .. }),
                    Some(input),
                ) => feed(input),
                (solution, _) => return solution,
            }
        }
    }

    fn whole(&self) -> Span {
        Span::new(0, self.source.text().len())
    }

    fn most_symbols(&self) -> u64 {
        self.most_nodes.unwrap_or(0).max(MOST_TRACED).saturating_mul(SYMBOLS_A_NODE)
    }

    pub fn show(&self, solution: Solution, output: &Output, look: Look) -> Result<Exit, Failure> {
        match solution {
            Verdict::Yes(answers) => {
                self.show_answers(&answers, output, look).map(|()| Exit::Success)
            }
            Verdict::No(Refutation::BySolver(record)) => {
                self.show_reason(&record, output, look).map(|()| Exit::Wrong)
            }
            Verdict::No(Refutation::BySearch) => unreachable!("only the solver was asked"),
            Verdict::Undecided(extent) => {
                self.show_extent(&extent, output, look).map(|()| Exit::Limit)
            }
        }
    }

    fn write(&self, trees: &mut [Derivation], output: &Output, look: Look) -> Result<(), Failure> {
        output.write(look, |out, _| {
            for (count, tree) in trees.iter_mut().enumerate() {
                if count > 0 && output.format() != Format::Json {
                    writeln!(out)?;
                }
                match self.is_blank {
                    true => derivation::write_worksheet(out, tree, output.settings(look))?,
                    false => derivation::write(out, tree, output.settings(look), true)?,
                }
            }
            Ok(())
        })
    }

    fn show_answers(&self, answers: &Answers, output: &Output, look: Look) -> Result<(), Failure> {
        let mut notes: Vec<String> = Vec::new();
        let shown = answers.derivations.iter().map(|root| {
            if !is_longer_than(root, self.most_symbols()) {
                return self.printer.tree(root);
            }
            let size: String = counted(root.size, "node");
            notes.push(format!("the tree has {size} and is too long to show, so this is its conclusion; `--max-steps` raises the limit"));
            let mut top: Derivation = self.printer.top_of_tree(root);
            (top.premises, top.conditions) = (Vec::new(), Vec::new());
            top
        });
        self.write(&mut shown.collect::<Vec<Derivation>>(), output, look)?;
        let count: usize = answers.derivations.len();
        notes.extend(self.all.map(|most| {
            let found: String = counted(count as u64, "answer");
            match answers.are_all {
                true => format!("{found}, and there are no others"),
                false if count == usize::from(most) => {
                    format!("{found}, and there may be more: `--all N` asks for N")
                }
                false => format!("{found}, and whether there are others is undecided"),
            }
        }));
        notes.iter().for_each(|it| look.tell(&format!("note: {it}\n")));
        Ok(())
    }

    fn show_reason(&self, record: &Record, output: &Output, look: Look) -> Result<(), Failure> {
        let mut names = record.names();
        let stuck: Stuck = self.printer.underivable(record, &mut names, self.whole());
        let tree: Derivation =
            self.printer.failed_inference(record, &mut names, &stuck, self.most_symbols());
        // Where there were several ways, no one tree is the reason.
        if record.is_only_way || output.format() != Format::Text {
            self.write(&mut [tree], output, look)?;
        }
        look.diagnose(self.source, &outcome::of_stuck(&stuck), Severity::Stuck);
        Ok(())
    }

    fn show_extent(&self, extent: &Extent, output: &Output, look: Look) -> Result<(), Failure> {
        const MOST_LISTED: usize = 8;
        let mut hint: String =
            "whilst has found no derivation, and has not ruled one out".to_owned();
        if matches!(extent.doubt, Doubt::Limit(_)) {
            hint += "; `--max-steps` lets it look further";
        }
        for assertion in extent.unproved.iter().take(MOST_LISTED) {
            hint += &format!(
                "\nneither proved nor refuted: ⊨ {}",
                self.printer.phrase(assertion).doc(crate::semantics::Print::WHOLE)
            );
        }
        let diagnostic =
            Diagnostic::new(self.whole(), format!("undecided, since {}", extent.message()))
                .with_hint(hint);
        if output.format() == Format::Json {
            let line = json!({"status": "limit", "error": outcome::placed(self.source, "limit", &diagnostic)});
            output.write(look, |out, _| Ok(writeln!(out, "{line}")?))?;
        }
        look.diagnose(self.source, &diagnostic, Severity::Limit);
        Ok(())
    }
}
