//! Tells a goal that is a judgement from one that is any other premise.

use super::goal::{JudgementGoal, read_goal};
use super::pasted;
use super::scan::{Text, is_in_word};
use crate::definition::Query;
use crate::engine::Engine;
use crate::exercise::setting::Setting;
use crate::lang::rule_file;
use crate::syntax::{Diagnostic, Source, Span};
use std::rc::Rc;

/// What `derive --goal` is asked.
pub enum Question {
    Judgement(JudgementGoal),
    /// A side condition comes with the rules that have all its sorts.
    Condition(Rc<Engine>, Query),
}

impl Question {
    pub fn read(text: &str, setting: &Setting) -> Result<Question, Diagnostic> {
        let as_judgement: Diagnostic = match JudgementGoal::read(text, setting) {
            Ok(goal) => return Ok(Question::Judgement(goal)),
            Err(error) => error,
        };
        if let Some(error) = letter_for_map(text, setting, as_judgement.span) {
            return Err(error);
        }
        let (definition, plain) = (&setting.engine.definition, plain(text));
        match definition.read_query(&plain) {
            Ok((query, _)) if query.is_judgement() => Err(as_judgement),
            Ok((query, rules)) => {
                Ok(Question::Condition(rule_file::engine(rules, setting.options.unset_zero), query))
            }
            Err(error)
                if error.span.start >= as_judgement.span.start
                    && definition.has_condition_sign(&Source::new("", &plain)) =>
            {
                let (start, end) = (error.span.start as usize, error.span.end as usize);
                let span = Span::new(text.floor_char_boundary(start), text.ceil_char_boundary(end));
                Err(letter_for_map(text, setting, span).unwrap_or(Diagnostic { span, ..error }))
            }
            Err(_) => Err(as_judgement),
        }
    }
}

fn plain(text: &str) -> String {
    pasted::unmasked(&pasted::respelled(text))
}

/// Gives the error for a goal that is a side condition, where a tree is wanted.
pub fn lacks_tree(text: &str, setting: &Setting) -> Option<Diagnostic> {
    let (query, _) = setting.engine.definition.read_query(&plain(text)).ok()?;
    let error =
        Diagnostic::new(Span::new(0, text.len()), "this is a side condition, which has no tree");
    (!query.is_judgement()).then(|| error.with_hint("`whilst derive --goal` works it out"))
}

/// `⟨x, σ⟩ ⇓ ?` may ask about every store or about the empty one, and the answers differ. `failure` is where a reader stopped.
fn letter_for_map(text: &str, setting: &Setting, failure: Span) -> Option<Diagnostic> {
    let definition = &setting.engine.definition;
    let is_letter = |word: &str| {
        definition.is_letter_of_store(word) || definition.aliases_of("σ").any(|it| it == word)
    };
    let starts =
        text.match_indices(is_in_word).filter(|&(at, _)| !text[..at].ends_with(is_in_word));
    let words = starts.map(|(start, _)| Text { text: &text[start..], start }.word().0);
    let letters: Vec<Text> = words.filter(|word| is_letter(word.text)).collect();
    let is_blamed = |word: &&Text| word.span() == failure;
    let letter: &Text = (letters.iter().find(is_blamed))
        .or_else(|| letters.iter().find(|word| !word.text.is_ascii()))
        .or_else(|| letters.last().filter(|_| read_goal(text, setting, false).is_ok()))?;
    let message: String = format!("`{}` could be any store, and a goal needs one", letter.text);
    Some(
        Diagnostic::new(letter.span(), message)
            .with_hint("write its entries out, or `∅` if it has none"),
    )
}
