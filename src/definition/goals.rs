//! What a goal may have beyond a judgement's form: one `?` for several results, `?` for an input, or no judgement at all.

use super::grammar::{DeclaredJudgement, PseudoSort};
use super::outline::Text;
use super::parser::{Action, Leaf, Lexeme, Operand};
use super::reading::read_with;
use super::rules::{OpenSlots, Query, Reader, is_condition_sign};
use super::symbols::{self, Symbol};
use super::whole::Definition;
use super::{RelationKind, Rule};
use crate::syntax::{Diagnostic, Source, Span};
use std::ops::Range;
use std::rc::Rc;

/// Only the last few `?` of a text may stand for a group.
const MOST_GROUPS: usize = 3;

impl Definition {
    /// Gives the text again for each way in which one `?` may stand for a group of results, with the place of that group.
    fn with_groups(&self, text: &str) -> Vec<(String, Range<usize>)> {
        let mut groups: Vec<String> = Vec::new();
        if text.contains('?') {
            groups.extend(self.syntax.judgements.iter().flat_map(groups_of_results));
        }
        groups.sort();
        groups.dedup();
        let spelled = |(at, _): (usize, &str)| {
            let with = move |group: &String| {
                ([&text[..at], group, &text[at + 1..]].concat(), at..at + group.len())
            };
            groups.iter().map(with)
        };
        text.rmatch_indices('?').take(MOST_GROUPS).flat_map(spelled).collect()
    }

    /// Gives the lexemes of each such text, at their places in the one that was typed.
    pub(super) fn lexemes_with_groups(&self, source: &Source) -> Vec<Vec<Lexeme>> {
        let lexemes = |(text, group): (String, Range<usize>)| {
            let whole = Span::new(0, text.len());
            let mut lexemes = self.running_lexemes(&Source::new("", &text), whole).ok()?;
            for Lexeme { span, .. } in &mut lexemes {
                let Range { start, end } = span.range();
                *span = match start {
                    _ if start < group.start => *span,
                    _ if start < group.end => Span::new(group.start, group.start + 1),
                    _ => Span::new(start + 1 - group.len(), end + 1 - group.len()),
                };
            }
            self.parsers.rules.parser.fit_leaves(&mut lexemes, |leaf| self.syntax.fit(leaf));
            Some(lexemes)
        };
        self.with_groups(source.text()).into_iter().filter_map(lexemes).collect()
    }

    /// Gives the same rules under a mode that finds each `?` of a goal, if one of those stands for an input and they can be run so.
    pub fn for_goal(&self, goal: &Source) -> Option<Definition> {
        let open: OpenSlots = self
            .open_inputs(goal)
            .filter(|it| self.relations[it.relation].kind == RelationKind::Other)?;
        self.read_again(Some(&open)).ok().filter(|it| !it.rules.iter().any(Rule::is_open))
    }

    /// Gives the slots that a goal leaves open, if one of them is an input.
    fn open_inputs(&self, goal: &Source) -> Option<OpenSlots> {
        let (parser, syntax) = (&self.parsers.rules.parser, &self.syntax);
        let sort = syntax.pseudo_sort(PseudoSort::Judgement);
        let whole = Span::new(0, goal.text().contains('?').then_some(goal.text().len())?);
        let mut lexemes: Vec<Lexeme> = self.running_lexemes(goal, whole).ok()?;
        parser.fit_leaves(&mut lexemes, |leaf| syntax.fit(leaf));
        let tree = parser.parse(&lexemes, sort).ok()?;
        let typing = tree.root().typing(sort, &syntax.sorts)?;
        let Action::Judgement(relation) = typing.action else { return None };
        let is_blank = |operand: Operand| matches!(operand, Operand::Written(it, _) if matches!(it.leaf(), Some(Leaf::Blank)));
        let is_open: Vec<bool> = tree.root().operands(typing).into_iter().map(is_blank).collect();
        let mut slots = is_open.iter().zip(&syntax.relation(relation).is_result);
        slots
            .any(|(is_open, is_result)| *is_open && !is_result)
            .then_some(OpenSlots { relation, is_open })
    }

    /// Makes a copy, since a goal may call for other modes or further sorts.
    fn read_again(&self, open: Option<&OpenSlots>) -> Result<Definition, String> {
        let source = Rc::new(Source::new("", &self.text()));
        let no_files = &mut |_: &Source, name: &str| Err(name.to_owned());
        read_with(&source, no_files, open)
            .map(|(copy, _)| copy)
            .map_err(|problems| problems[0].diagnostic.message.clone())
    }

    /// Whether a goal has the sign of a side condition, such as `=` or `→*`.
    pub fn has_condition_sign(&self, goal: &Source) -> bool {
        let is_sign = |it: &Lexeme| {
            is_condition_sign(it)
                || it.is("↛")
                || it.spelling.len() > 1 && it.spelling.ends_with('*')
        };
        let lexemes = self.running_lexemes(goal, Span::new(0, goal.text().len()));
        lexemes.is_ok_and(|lexemes| lexemes.iter().any(is_sign))
    }

    pub fn is_letter_of_store(&self, word: &str) -> bool {
        self.syntax.roots.metavariable(word).is_some_and(|(sort, _)| self.is_store(sort))
    }

    /// Reads a goal as any premise, and gives it with a copy of the rules that has all its sorts. `f(1)` alone is `f(1) = ?`.
    pub fn read_query(&self, goal: &str) -> Result<(Query, Definition), Diagnostic> {
        let whole = Span::new(0, goal.len());
        let mut copy: Definition =
            self.read_again(None).map_err(|it| Diagnostic::new(whole, it))?;
        let read = |text: &str| {
            let text = Text::of(&Rc::new(Source::new("", text)), false);
            let reader = Reader::new(&copy.syntax, &copy.parsers.rules);
            reader.grammar.replace(copy.grammar.clone());
            let query: Query =
                reader.query(copy.running_lexemes(text.source(), text.span)?, &text)?;
            Ok::<_, Diagnostic>((query, reader.grammar.into_inner()))
        };
        let (query, grammar) = read(goal).or_else(|error| {
            // A trace prints `e, σ` in angle brackets, whether or not the judgement has them.
            let spellings = [goal.to_owned(), goal.replace(['⟨', '⟩'], "")];
            let groups = spellings.iter().flat_map(|it| self.with_groups(it)).map(|(text, _)| text);
            let grouped = groups.chain([spellings[1].clone()]).find_map(|text| read(&text).ok());
            let asked = || read(&format!("{goal} = ?")).ok().filter(|(it, _)| it.computes());
            grouped.or_else(|| if goal.contains('?') { None } else { asked() }).ok_or(error)
        })?;
        copy.grammar = grammar;
        Ok((query, copy))
    }
}

/// Spells with `?` each part of a judgement that has only results, and is in brackets or is all that follows the arrow.
fn groups_of_results(judgement: &DeclaredJudgement) -> Vec<String> {
    let mut is_result = judgement.is_result.iter();
    let blank = |symbol: &Symbol| match symbol.sort.and_then(|_| is_result.next()) {
        Some(true) => Symbol { text: "?", sort: None, ..symbol.clone() },
        _ => symbol.clone(),
    };
    let all: Vec<Symbol> = judgement.symbols.iter().map(blank).collect();
    let first_result: Option<usize> = all.iter().position(|it| it.text == "?");
    let tail: Option<usize> = judgement.arrow().map(|at| at + 1).or(first_result);
    let is_group = |part: &Range<usize>| {
        let (first, last) = (&all[part.start], &all[part.end - 1]);
        let is_bracketed: bool =
            (first.nesting() > 0 || first.is("<")) && (last.nesting() < 0 || last.is(">"));
        (is_bracketed || Some(part.start) == tail && part.end == all.len())
            && all[part.clone()].iter().all(|it| it.sort.is_none())
            && all[part.clone()].iter().any(|it| it.text == "?")
    };
    let parts = (0..all.len()).flat_map(|start| (start + 2..=all.len()).map(move |end| start..end));
    parts.filter(is_group).map(|part| symbols::written(&all[part])).collect()
}
