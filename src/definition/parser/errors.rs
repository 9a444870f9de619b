//! Says why a text was not read.

use super::driver::{ParseError, Parser};
use super::earley::{self, Failure, Settings};
use super::tree::{Ambiguity, Forest, Node};
use super::{Action, Family, Leaf, Lexeme};
use crate::definition::bits::BitSet;
use crate::definition::spelling::{is_word, nesting};
use crate::semantics::closest;
use crate::syntax::{Diagnostic, Source, Span, quoted};
use crate::term::{SortId, Term};
use std::collections::BTreeMap;

pub struct ErrorContext<'a> {
    pub source: &'a Source,
    /// Where the text ends, if it has no lexemes.
    pub span: Span,
    /// Messages call the text by this word, such as "program" or "premise".
    pub whole: &'a str,
    pub sort_name: &'a dyn Fn(SortId) -> Option<String>,
}

impl Parser {
    pub fn explain(
        &self,
        error: ParseError,
        lexemes: &[Lexeme],
        context: &ErrorContext,
    ) -> Diagnostic {
        let at: usize = match error.failure {
            Failure::Unexpected { at, .. } => at,
            Failure::Ambiguous(forest, ambiguity) => {
                return self.two_readings(&forest, ambiguity, lexemes, context.source);
            }
            Failure::TooMuchWork { at } => {
                let error = Diagnostic::new(
                    lexemes[at].span,
                    "the grammar gives the text up to here too many readings to try",
                );
                return error.with_hint("add brackets, or a `precedence` block to the rule file");
            }
        };
        let none = BitSet::default();
        let expected_at = |at: usize| {
            let settings = Settings {
                is_strict: error.is_strict,
                no_lookahead_at: Some(at),
                ..self.settings(lexemes, error.goal, &none)
            };
            match earley::parse(&self.table, &mut self.states.borrow_mut(), lexemes, settings) {
                Err(Failure::Unexpected { tokens, sorts, .. }) => (at, tokens, sorts),
                _ => (at, BitSet::default(), BitSet::default()),
            }
        };
        // A metavariable of the wrong sort is often read as the start of something else, such as `σ(x)`.
        // Before a comma it may start `(σ, x ↦ v)(x)`, and the parser then stops later still.
        let rows = self.table.rows.iter().enumerate();
        let collections: BitSet = rows
            .filter(|(_, row)| row.shape.family == Family::Collection)
            .map(|(id, _)| id)
            .collect();
        let plain = (!collections.is_empty())
            .then(|| self.parse_without(lexemes, error.goal, &collections).err())
            .flatten();
        let comma =
            plain.and_then(|it| it.stopped_at()).filter(|&it| it < at && lexemes[it].is(","));
        let before = |at: usize| {
            let before: usize = at.checked_sub(1)?;
            let is_metavariable: bool =
                matches!(lexemes[before].leaf, Some(Leaf::Metavariable { .. }));
            (is_metavariable && lexemes[before].tokens.is_empty()).then(|| expected_at(before))
        };
        let wants_term = |(.., sorts): &(usize, BitSet, BitSet)| {
            sorts.sorts().any(|sort| (context.sort_name)(sort).is_some())
        };
        let is_misfit = |(at, _, sorts): &(usize, BitSet, BitSet)| {
            !sorts.is_empty()
                && lexemes[*at]
                    .fit
                    .is_some_and(|fit| !self.states.borrow().fits.get(fit).maybe.meets(sorts))
        };
        let (at, tokens, sorts) =
            (comma.into_iter().chain([at]).filter_map(before).filter(wants_term))
                .find(is_misfit)
                .unwrap_or_else(|| expected_at(at));
        let tokens: Vec<&str> = tokens.iter().map(|token| self.table.tokens[token]).collect();
        let mut expected: Vec<String> = sorts.sorts().filter_map(context.sort_name).collect();
        expected.dedup();
        expected.truncate(3);
        if matches!(&expected[..], [first, _, last] if first == last) {
            expected.pop();
        }
        if expected.is_empty() && !sorts.is_empty() {
            expected.push("a term".to_owned());
        }
        expected.extend(
            tokens.iter().filter(|token| !token.is_empty()).take(5).map(|token| quoted(token)),
        );
        if tokens.contains(&"") {
            expected.push(format!("the end of the {}", context.whole));
        }
        let expected: String = match expected.split_last() {
            None => "something else".to_owned(),
            Some((last, [])) => last.clone(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        };
        let Some(found) = lexemes.get(at) else {
            let end: Span = lexemes.last().map_or(context.span, |last| last.span.after());
            let error = Diagnostic::new(
                end,
                format!("expected {expected}, but the {} ends", context.whole),
            );
            return Diagnostic { hint: unclosed(lexemes, context.source), ..error };
        };
        let word: &str = context.source.slice(found.span);
        let error =
            Diagnostic::new(found.span, format!("expected {expected}, found {}", quoted(word)));
        let keywords = || self.table.tokens.iter().copied().filter(|token| is_word(token));
        let slip = |lexeme: &Lexeme| match lexeme.leaf {
            Some(Leaf::Literal(Term::Name { symbol, .. })) => closest(symbol.text(), keywords())
                .map(|nearest| format!("did you mean `{nearest}` for `{}`?", symbol.text())),
            _ => None,
        };
        let hint: Option<String> = match &found.leaf {
            Some(Leaf::Metavariable { sort, .. }) if !sorts.is_empty() => {
                (context.sort_name)(*sort)
                    .map(|name| format!("{} is {name}, which does not fit here", quoted(word)))
            }
            _ if found.is_unknown() => {
                Some(format!("no production of the grammar has {}", quoted(word)))
            }
            _ => lexemes[at.saturating_sub(2)..=at].iter().rev().find_map(slip),
        };
        Diagnostic { hint, ..error }
    }

    fn two_readings(
        &self,
        forest: &Forest,
        ambiguity: Ambiguity,
        lexemes: &[Lexeme],
        source: &Source,
    ) -> Diagnostic {
        let [first, second] = ambiguity.readings.map(|reading| {
            let mut parts: BTreeMap<(u32, u32, u32), &str> = BTreeMap::new();
            let mut pending = forest.list(reading).into_vec();
            while let Some(node) = pending.pop() {
                let Node { row, start, end, kids, .. } = forest.nodes[node as usize];
                if let Some((id, row)) = row.map(|id| (id, &self.table.rows[id as usize]))
                    && row.typings[0].action != Action::Group
                {
                    parts.insert((start, end, id), &row.written);
                }
                pending.extend(forest.list(kids));
            }
            parts
        });
        let own = [(&first, &second), (&second, &first)].map(|(ours, theirs)| {
            let parts = ours.iter().filter(|(part, _)| !theirs.contains_key(part));
            parts
                .map(|(&(start, end, _), &form)| (start, end, form))
                .collect::<Vec<(u32, u32, &str)>>()
        });
        let all = || own.iter().flatten();
        let start: u32 = all().map(|part| part.0).min().unwrap_or(ambiguity.start);
        let end: u32 = all().map(|part| part.1).max().unwrap_or(ambiguity.end);
        let shown = |parts: &[(u32, u32, &str)]| {
            const MOST_LEXEMES: u32 = 60;
            let mut text = String::new();
            for at in start..end.min(start + MOST_LEXEMES) {
                let inner = || {
                    parts
                        .iter()
                        .filter(|part| part.1 - part.0 > 1 && (part.0, part.1) != (start, end))
                };
                let lexeme: &Lexeme = &lexemes[at as usize];
                text += if lexeme.is_spaced && at > start { " " } else { "" };
                text += &"(".repeat(inner().filter(|part| part.0 == at).count());
                if at == start || lexemes[at as usize - 1].span != lexeme.span {
                    text += &crate::syntax::printable(source.slice(lexeme.span));
                }
                text += &")".repeat(inner().filter(|part| part.1 == at + 1).count());
            }
            text + if end - start > MOST_LEXEMES { " …" } else { "" }
        };
        let span: Span = lexemes[start as usize].span.to(lexemes[end as usize - 1].span);
        let [a, b] = [shown(&own[0]), shown(&own[1])];
        let [outer, inner] = own
            .each_ref()
            .map(|parts| parts.iter().max_by_key(|part| part.1 - part.0).map_or("", |part| part.2));
        if a == b {
            let error = Diagnostic::new(
                span,
                format!("`{a}` can be read in two ways: as `{outer}` and as `{inner}`"),
            );
            return error.with_hint("give one of these forms a token of its own");
        }
        let is_open = |written: &str| {
            self.table.rows.iter().any(|row| row.written == written && row.is_open_left())
        };
        // No `precedence` block can list whilst's own notation for sets.
        let is_notation = |written: &str| {
            self.table
                .rows
                .iter()
                .any(|row| row.written == written && row.shape.family == Family::Collection)
        };
        let may_be_listed: bool =
            (is_open(outer) || is_open(inner)) && !is_notation(outer) && !is_notation(inner);
        let hint: String = match (outer == inner, may_be_listed) {
            (_, false) => "write the brackets that you mean".to_owned(),
            (true, _) => format!(
                "write the brackets that you mean, or add `precedence` to the rule file, with the line `left {outer}`"
            ),
            (false, _) => format!(
                "write the brackets that you mean, or add `precedence` to the rule file, with the line `left {outer} | {inner}` if they are equally tight, or else a line for each, loosest first"
            ),
        };
        Diagnostic::new(span, format!("this can be read in two ways: `{a}` and `{b}`"))
            .with_hint(hint)
    }
}

fn unclosed(lexemes: &[Lexeme], source: &Source) -> Option<String> {
    let mut depth: i32 = 0;
    let open: &Lexeme = lexemes.iter().rev().find(|lexeme| {
        depth += nesting(lexeme.spelling);
        depth > 0
    })?;
    let position = source.position(open.span.start);
    Some(format!(
        "the `{}` at line {}, column {} is never closed",
        open.spelling, position.line, position.column
    ))
}
