//! Finds the words of a rule file that stand for themselves, as `this` does in `[v/this]e`.

use super::reader::Reader;
use crate::definition::outline::{DeclarationKind, Outline, Text};
use crate::definition::parser::{Leaf, Lexeme, WordKind};
use crate::definition::spelling::{intern, is_word, synonyms};
use crate::definition::{Condition, Function, Premise, Rule, Schema, symbols};
use crate::semantics::closest;
use crate::syntax::{Span, first_word};
use crate::term::{SortId, Term};

impl Reader<'_> {
    /// Gives the words that are neither keywords nor metavariables, and are not spelled as those are.
    pub fn other_words(self, outline: &Outline) -> Vec<&'static str> {
        let parts = outline.rules.iter().flat_map(|rule| {
            rule.premises.iter().chain(&rule.conditions).chain([&rule.conclusion])
        });
        let texts = parts
            .chain(outline.all(DeclarationKind::Function).flat_map(|it| &it.block))
            .chain(outline.all(DeclarationKind::Start).map(|it| &it.body));
        let unknown = |text: &Text| {
            let lexed =
                self.lexicon.lex(text.str(), 0, WordKind::Metavariables(&self.syntax.roots));
            let unknown = lexed.lexemes.into_iter().filter(|it| it.is_unknown());
            unknown.map(|it| intern(&text.str()[it.span.range()])).collect::<Vec<&str>>()
        };
        let is_own = |text: &&Text| !text.is_built_in() && !text.str().contains("stuck");
        let mut words: Vec<&str> = texts.filter(is_own).flat_map(unknown).collect();
        words.sort_unstable();
        words.dedup();
        words.retain(|word| {
            word.len() > 2
                && word.chars().all(|c| c.is_ascii_alphabetic())
                && synonyms(word).is_empty()
                && closest(word, self.syntax.roots.all()).is_none()
        });
        // Some of these are indexed metavariables or belong to `for each`, which only a reading shows.
        if !words.is_empty() {
            self.read_all(outline);
            words.retain(|word| self.uses.borrow().unknown.contains(word));
        }
        words
    }

    fn read_all(&self, outline: &Outline) -> (Vec<Function>, Vec<Rule>) {
        let functions: Vec<Function> = self.functions();
        let rules: Vec<Rule> = self.rules(outline).into_iter().map(|(rule, _)| rule).collect();
        self.or_report(self.run(outline, &rules));
        (functions, rules)
    }

    /// Where the rules have no strings, `"Object"` is that very name. What is written out stays a string.
    pub(super) fn read_quoted_names(&self, lexemes: &mut [Lexeme]) {
        let has_strings = || {
            let functions = self.syntax.functions.iter();
            let declared = functions
                .flat_map(|it| symbols::operands(&it.symbols).into_iter().chain([it.result]));
            let forms = self.syntax.forms.iter().flat_map(|(form, _)| symbols::operands(form));
            let mut sorts =
                self.syntax.written.iter().map(|it| it.sort).chain(declared).chain(forms);
            sorts.any(|it| it != SortId::ANY && self.syntax.sorts.meets(it).has(SortId::STRING))
        };
        let writes: bool = lexemes.iter().any(|it| it.is("output"));
        for lexeme in lexemes.iter_mut().filter(|_| !writes) {
            if let Some(Leaf::Literal(Term::String(string))) = &lexeme.leaf
                && is_word(&string.value)
                && first_word(&string.value).len() == string.value.len()
                && !has_strings()
            {
                lexeme.leaf = Some(Leaf::Literal(Term::name(&string.value, Span::default())));
            }
        }
    }

    /// Makes a name of each unknown word that is a fixed one, and notes the others.
    pub(super) fn fix_names(&self, lexemes: &mut [Lexeme], text: &Text) {
        for lexeme in lexemes.iter_mut().filter(|it| it.is_unknown()) {
            let word: &'static str = intern(text.source().slice(lexeme.span));
            match self.syntax.names.contains(&word) {
                true => lexeme.leaf = Some(Leaf::Literal(Term::name(word, Span::default()))),
                false => self.uses.borrow_mut().unknown.push(word),
            }
        }
    }

    /// Gives those of the syntax's fixed names that read well, and that are never matched. One that is matched may be a
    /// metavariable that no sort has, unless it is a proper name such as `Object`, which no rule has twice.
    pub fn fixed_names(self, outline: &Outline) -> Vec<&'static str> {
        let (functions, rules) = self.read_all(outline);
        let equations = || functions.iter().flat_map(|it| &it.equations);
        let premises =
            rules.iter().flat_map(|it| &it.premises).chain(equations().flat_map(|it| &it.premises));
        let results = premises.flat_map(|premise: &Premise| match &premise.condition {
            Condition::Judgement(judgement) | Condition::Steps(judgement) => &judgement.results[..],
            _ => &[],
        });
        let patterns = (rules.iter().flat_map(|it| &it.conclusion.inputs))
            .chain(equations().flat_map(|it| &it.arguments))
            .chain(results);
        let matched: Vec<&str> = (patterns.flat_map(Schema::preorder))
            .filter_map(|part| match part {
                Schema::Literal(Term::Name { symbol, .. }) => Some(symbol.text()),
                _ => None,
            })
            .collect();
        let errors = self.errors.borrow();
        let is_in_error = |name: &str| {
            errors.iter().any(|error| {
                let line =
                    error.source.line_span(error.source.line_of(error.diagnostic.span.start));
                error.source.slice(line).contains(name)
            })
        };
        let names = self.syntax.names.iter().copied();
        let is_proper = |name: &str| {
            let mut texts = (outline.rules.iter().map(|it| &it.whole))
                .chain(outline.all(DeclarationKind::Function).flat_map(|it| &it.block));
            name.starts_with(char::is_uppercase)
                && texts.all(|it| it.str().matches(name).count() < 2)
        };
        names
            .filter(|name| (!matched.contains(name) || is_proper(name)) && !is_in_error(name))
            .collect()
    }
}
