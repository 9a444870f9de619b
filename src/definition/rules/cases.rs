//! An equation that books write by cases stands for one equation for each.

use super::phrases::Phrase;
use super::reader::Reader;
use crate::definition::outline::Text;
use crate::definition::parser::Lexeme;
use crate::syntax::Span;

/// One equation, whose sides may stand apart in the file.
pub struct Case {
    /// The left side with its `=`, unless `text` has that.
    pub left: Option<Text>,
    pub text: Text,
    pub conditions: Vec<Text>,
}

impl Reader<'_> {
    /// The cases of `f(n) = 1 if P` with `= 2 otherwise` below it, and of `f(n) = if P then 1 else 2`.
    pub(super) fn cases(&self, text: &Text) -> Option<Vec<Case>> {
        let lexemes: Vec<Lexeme> = self.plain_lexemes(text);
        let starts_line = |it: &Lexeme| {
            text.source().text()[..it.span.start as usize]
                .trim_end_matches([' ', '\t'])
                .ends_with('\n')
        };
        let mut signs = Phrase(&lexemes).splits(|it| it.is("=")).map(|(_, sign, _)| sign);
        let first: &Lexeme = signs.next()?;
        let left: Text = text.at(Span { end: first.span.end, ..text.span });
        let signs: Vec<Span> = [first]
            .into_iter()
            .chain(signs.filter(|it| starts_line(it)))
            .map(|it| it.span)
            .collect();
        let ends = signs[1..].iter().map(|it| it.start).chain([text.span.end]);
        let mut cases: Vec<Case> = Vec::new();
        for (sign, end) in signs.iter().zip(ends) {
            let mut rest: Text = text.at(Span { start: sign.end, end }).from(0);
            while let Some((condition, branches)) =
                rest.after("if").and_then(|it| it.around("then"))
                && let Some((chosen, other)) = branches.around("else")
            {
                cases.push(Case {
                    left: Some(left.clone()),
                    text: chosen,
                    conditions: vec![condition],
                });
                rest = other;
            }
            cases.push(Case { left: Some(left.clone()), text: rest, conditions: Vec::new() });
        }
        (cases.len() > 1).then_some(cases)
    }
}
