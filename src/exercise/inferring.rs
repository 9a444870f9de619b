//! Reads the goal of `debug --goal`, and has the solver record an inference of it.

use super::setting::Assignment;
use super::work::read_question;
use super::written::{JudgementGoal, Question};
use crate::lang::AnyLanguage;
use crate::lang::rule_file::GrammarNotation;
use crate::machine::explain::Printer;
use crate::machine::inference::Inference;
use crate::semantics::{Options, Verdict};
use crate::solver::{self, Answers, Refutation};
use crate::syntax::{Diagnostic, Source, Span};
use std::rc::Rc;

/// A search that is undecided has no one line of steps, and gives an error that is a limit.
pub fn infer(
    language: &AnyLanguage,
    source: &Source,
    options: &Options,
) -> Result<Inference, Diagnostic> {
    let whole = Span::new(0, source.text().len());
    if language.rules().is_none() {
        let message: String =
            format!("{} has no rule file for `--goal` to read a judgement by", language.title());
        return Err(Diagnostic::new(whole, message));
    }
    let assignment = Assignment {
        language: language.clone(),
        options: options.clone(),
        start: None,
        goal: Some(source.text()),
        required: &[],
        all: false,
        max_steps: 0,
    };
    let Question::Judgement(JudgementGoal { engine, goal, results }) = read_question(&assignment)?
    else {
        let error = Diagnostic::new(whole, "this is a side condition, which has no steps");
        return Err(error.with_hint("`whilst derive --goal` works it out"));
    };
    let printer = Printer::new(&engine, Rc::new(GrammarNotation(engine.clone())), None);
    let wanted =
        solver::Options { keeps_record: true, input: Some(&options.input), ..Default::default() };
    match solver::infer(&engine, &goal, &results, wanted) {
        Verdict::Yes(Answers { record: Some(record), .. }) => {
            Ok(Inference::new(printer, *record, false, whole))
        }
        Verdict::No(Refutation::BySolver(record)) => {
            Ok(Inference::new(printer, *record, true, whole))
        }
        Verdict::Yes(_) | Verdict::No(_) => {
            unreachable!("the solver keeps a record when it is asked to")
        }
        Verdict::Undecided(extent) => {
            let error = Diagnostic::new(whole, format!("undecided, since {}", extent.message()));
            let hint: &str =
                "whilst has found no derivation to step through, and has not ruled one out";
            Err(Diagnostic { is_limit: true, ..error.with_hint(hint) })
        }
    }
}
