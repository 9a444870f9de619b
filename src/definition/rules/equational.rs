//! Conclusions that use one side of a judgement with `=` as a term: `mtype(m, C) = mtype(m, D)`, and `Γ₁ ∘ Γ₂ ⊢ t : T`.
//! Each is written out, with a new metavariable for the term and that judgement as one more premise.

use super::phrases::Phrase;
use super::reader::Reader;
use crate::definition::grammar::DeclaredJudgement;
use crate::definition::outline::{Text, WrittenRule};
use crate::definition::parser::{Leaf, Lexeme};
use crate::definition::spelling::{primes, rule_word};
use crate::definition::symbols::{self, Symbol};
use crate::syntax::{Source, Span};
use std::rc::Rc;

/// A conclusion and its new premise.
type WrittenOut = [String; 2];

impl Reader<'_> {
    /// Gives nothing for a rule that needs no such help.
    pub(super) fn written_out(&self, rule: &WrittenRule) -> Option<WrittenRule> {
        let has_equals = |it: &&DeclaredJudgement| it.symbols.iter().any(|it| it.is("="));
        let mut equational = self.syntax.judgements.iter().filter(has_equals).peekable();
        if equational.peek().is_none() || self.is_conclusion(&rule.conclusion) {
            return None;
        }
        let lexemes: Vec<Lexeme> = self.plain_lexemes(&rule.conclusion);
        let candidates = equational.flat_map(|judgement| {
            [
                self.with_call(rule, &lexemes, judgement),
                self.with_operator(rule, &lexemes, judgement),
            ]
        });
        candidates.flatten().map(|it| rewritten(rule, it)).find(|rule| {
            self.is_conclusion(&rule.conclusion)
                && self.is_conclusion(&rule.premises[rule.premises.len() - 1])
        })
    }

    /// `CT ⊢ f(C) = f(D)` becomes `CT ⊢ f(C) = R`, if `CT ⊢ f(D) = R`.
    fn with_call(
        &self,
        rule: &WrittenRule,
        lexemes: &[Lexeme],
        judgement: &DeclaredJudgement,
    ) -> Option<WrittenOut> {
        let (left, _, call) = Phrase(lexemes).splits(|it| it.is("=")).last()?;
        let written = |phrase: Phrase| rule.whole.source().slice(phrase.span());
        let context: String = (left.splits(|it| it.is("⊢")).next())
            .map_or(String::new(), |(context, ..)| format!("{} ⊢ ", written(context)));
        let equals: &Symbol = judgement.symbols.iter().rfind(|it| it.is("="))?;
        let result: Text =
            judgement.text.from((equals.span.end - judgement.text.span.start) as usize);
        let result: String = self.renamed(&result, rule);
        Some([
            format!("{} = {result}", written(left)),
            format!("{context}{} = {result}", written(call)),
        ])
    }

    /// Under `Γ = Γ₁ ∘ Γ₂`, the term `Γ₁ ∘ Γ₂` becomes a `Γ` of which that holds.
    fn with_operator(
        &self,
        rule: &WrittenRule,
        lexemes: &[Lexeme],
        judgement: &DeclaredJudgement,
    ) -> Option<WrittenOut> {
        let (whole, sign, is_first): (&Symbol, &Symbol, bool) = match &judgement.symbols[..] {
            [whole, equals, _, sign, _] if equals.is("=") => (whole, sign, true),
            [_, sign, _, equals, whole] if equals.is("=") => (whole, sign, false),
            _ => return None,
        };
        let is_operand = |it: &Lexeme| matches!(it.leaf, Some(Leaf::Metavariable { .. }));
        let term: &[Lexeme] = lexemes
            .windows(3)
            .find(|it| is_operand(&it[0]) && it[1].spelling == sign.text && is_operand(&it[2]))?;
        let (span, source) = (Phrase(term).span(), rule.whole.source());
        let name: String = self.renamed(&judgement.text.at(whole.span), rule);
        let [before, after] = [
            Span { end: span.start, ..rule.conclusion.span },
            Span { start: span.end, ..rule.conclusion.span },
        ]
        .map(|it| source.slice(it));
        let term: &str = source.slice(span);
        let premise: String =
            if is_first { format!("{name} = {term}") } else { format!("{term} = {name}") };
        Some([format!("{before}{name}{after}"), premise])
    }

    /// A part of a declaration, with as many primes on each metavariable as keep it apart from the others and from the rule's.
    fn renamed(&self, part: &Text, rule: &WrittenRule) -> String {
        let key = |word: &str| {
            let family: String = word.chars().take_while(|it| it.is_alphabetic()).collect();
            (family, word.chars().map(primes).sum::<usize>())
        };
        let own = symbols::read(&rule.whole, &self.syntax.roots);
        let is_plain = |it: &&Symbol| !it.text.contains(|it: char| it.is_numeric());
        let mut taken: Vec<(String, usize)> =
            own.iter().filter(is_plain).map(|it| key(it.text)).collect();
        let (mut text, mut done): (String, u32) = (String::new(), part.span.start);
        for lexeme in self.plain_lexemes(part) {
            if let Some(Leaf::Metavariable { .. }) = lexeme.leaf {
                let (family, count) = key(rule_word(part.source().slice(lexeme.span)));
                let is_free = |more: &usize| !taken.contains(&(family.clone(), count + more));
                let more: usize = (0..=taken.len()).find(is_free).unwrap_or_default();
                text += part.source().slice(Span { start: done, end: lexeme.span.end });
                text += &"′".repeat(more);
                done = lexeme.span.end;
                taken.push((family, count + more));
            }
        }
        text + part.source().slice(Span { start: done, end: part.span.end })
    }
}

/// The rule in a copy of its file, where the premise follows the conclusion on its line.
fn rewritten(rule: &WrittenRule, [conclusion, premise]: WrittenOut) -> WrittenRule {
    const BETWEEN: &str = "    where ";
    let (source, old): (&Rc<Source>, Span) = (rule.whole.source(), rule.conclusion.span);
    let mut text: String = source.text().to_owned();
    text.replace_range(old.range(), &format!("{conclusion}{BETWEEN}{premise}"));
    let copy = Source::new(source.name(), &text);
    let file =
        Text::of(&Rc::new(source.path().map_or(copy.clone(), |it| copy.read_from(it))), false);
    let start: usize = old.start as usize + conclusion.len() + BETWEEN.len();
    let new = Span::new(start, start + premise.len());
    let place = |at: u32| if at < old.end { at } else { at - old.end + new.end };
    let moved = |it: &Text| file.at(Span { start: place(it.span.start), end: place(it.span.end) });
    WrittenRule {
        whole: moved(&rule.whole),
        label: moved(&rule.label),
        premises: rule.premises.iter().map(moved).chain([file.at(new)]).collect(),
        conditions: rule.conditions.iter().map(moved).collect(),
        conclusion: file.at(Span::new(0, conclusion.len()).moved(old.start)),
        ..rule.clone()
    }
}
