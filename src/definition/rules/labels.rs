//! Sorts out what stands around a rule, where only the grammar can tell a name from a side condition or a conclusion.

use super::causes::is_condition_sign;
use super::reader::Reader;
use super::scope::Scope;
use crate::definition::outline::{Text, WrittenRule, apart, name_in};
use crate::definition::parser::Lexeme;
use crate::definition::spelling::{nesting, usual};
use crate::definition::symbols::Symbol;
use crate::definition::{Condition, Premise, Problem, Rule, Schema, symbols};
use crate::syntax::{is_blank, quoted};

impl Reader<'_> {
    /// Moves each name and side condition to its place. It takes out the lines that have no bar and are no axioms, and
    /// gives their errors.
    pub fn settle_layout(&self, rules: &mut Vec<WrittenRule>) -> Vec<Problem> {
        for rule in rules.iter_mut().filter(|it| !it.whole.is_built_in()) {
            self.take_condition_from_label(rule);
            self.take_name_from_premises(rule);
            self.trim_conclusion(rule);
            if let Some(written_out) = self.written_out(rule) {
                *rule = written_out;
            }
        }
        let mut problems: Vec<Problem> = Vec::new();
        let mut kept: Vec<WrittenRule> = Vec::new();
        let mut rest = std::mem::take(rules).into_iter().peekable();
        while let Some(rule) = rest.next() {
            match &rule.without_bar {
                Some(error) if !self.is_axiom(&rule, rest.peek()) => {
                    problems.push(rule.whole.problem(error.clone()))
                }
                _ => kept.push(rule),
            }
        }
        *rules = kept;
        problems
    }

    fn as_premises(&self, text: &Text) -> Option<Vec<Premise>> {
        let mut problems: Vec<Problem> = Vec::new();
        let premises = self.all_premises(&mut Scope::default(), &apart(text), &mut problems);
        problems.is_empty().then_some(premises)
    }

    /// Whether a text relates two things, and is no judgement.
    fn is_side_condition(&self, text: &Text) -> bool {
        let relates = |it: &Lexeme| {
            is_condition_sign(it) || ["<", "<=", ">", ">=", "fresh"].iter().any(|sign| it.is(sign))
        };
        let is_judgement = |it: &Premise| matches!(it.condition, Condition::Judgement(_));
        self.lex(text).is_ok_and(|lexemes| lexemes.iter().any(relates))
            && self.as_premises(text).is_some_and(|all| !all.iter().any(is_judgement))
    }

    pub(super) fn is_conclusion(&self, text: &Text) -> bool {
        self.conclusion(&mut Scope::default(), text, &mut Vec::new()).is_ok()
    }

    /// A side condition needs no `if` beside the bar. One in brackets may as well be a name, and stays where it is.
    fn take_condition_from_label(&self, rule: &mut WrittenRule) {
        let label: Text = rule.label.clone();
        if !rule.is_named() || !label.str().contains(is_blank) {
            return;
        }
        if !is_bracketed(&label) && self.is_side_condition(&label) {
            rule.name = format!("line {}", label.line());
            rule.label = label.part(0..0);
            return rule.conditions.splice(0..0, apart(&label)).for_each(drop);
        }
        let halves = label.str().match_indices(is_blank).take(4);
        let found =
            halves.map(|(at, _)| (label.part(0..at), label.from(at))).find(|(name, rest)| {
                let is_apart: bool = is_bracketed(name) || rest.span.start > name.span.end + 1;
                is_name(name) && (is_apart || !is_bracketed(rest)) && self.is_side_condition(rest)
            });
        if let Some((name, condition)) = found {
            rule.conditions.splice(0..0, apart(&condition));
            rename(rule, name);
        }
    }

    /// The error for a judgement in square brackets, which some books use for a premise that only one variant of a language has.
    pub(super) fn optional_premise(&self, text: &Text) -> Option<Problem> {
        let length: usize = text.str().strip_prefix('[')?.strip_suffix(']')?.len();
        let inside: Text = text.part(1..1 + length);
        let is_judgement =
            |it: &Premise| matches!(it.condition, Condition::Judgement(_) | Condition::InSort(..));
        (!inside.str().starts_with('[') && self.as_premises(&inside)?.iter().any(is_judgement))
            .then(|| {
                text.error(
                    "a premise in square brackets is optional, so this is two different rules",
                    format!("write {} to require it, or take it out", quoted(&inside.tidy())),
                )
            })
    }

    /// A name may stand on a line of its own, above the premises.
    fn take_name_from_premises(&self, rule: &mut WrittenRule) {
        let Some(first) = rule.premises.first().filter(|_| !rule.is_named()) else { return };
        let name: Text = first.part(0..first.str().trim_end_matches(':').len());
        let is_alone: bool = rule.premises.get(1).is_none_or(|next| next.line() > first.line());
        let is_premise =
            || self.as_premises(first).is_some() || self.optional_premise(first).is_some();
        if is_alone && is_name(&name) && !is_premise() {
            rule.premises.remove(0);
            rename(rule, name);
        }
    }

    /// A name may stand before or after the conclusion, and a side condition after it.
    fn trim_conclusion(&self, rule: &mut WrittenRule) {
        let whole: Text = rule.conclusion.clone();
        let is_one_piece: bool = apart(&whole).len() == 1;
        if (rule.without_bar.is_none() || is_one_piece) && self.is_conclusion(&whole) {
            return;
        }
        let ends = whole.str().match_indices(is_blank).map(|(at, _)| at).take(4);
        let named = ends.filter(|_| !rule.is_named()).filter_map(|end| {
            let (first, rest) = (whole.part(0..end), whole.from(end));
            let name: Text = first.part(0..first.str().trim_end_matches(':').len());
            let is_marked: bool = is_bracketed(&name)
                || name.span != first.span
                || rest.span.start > first.span.end + 1;
            (is_marked && is_name(&name)).then_some((Some(name), rest))
        });
        let found = [(None, whole.clone())].into_iter().chain(named).find_map(|(name, text)| {
            let parts: Vec<Text> = with_last_name_apart(&text);
            (1..=parts.len().min(8)).find_map(|count| {
                let conclusion: Text = parts[0].to(&parts[count - 1]);
                let (after, conditions) = self.names_and_conditions(&parts[count..])?;
                let names: Vec<Text> = name.iter().cloned().chain(after).collect();
                (names.len() + usize::from(rule.is_named()) <= 1 && self.is_conclusion(&conclusion))
                    .then_some((conclusion, names, conditions))
            })
        });
        if let Some((conclusion, names, conditions)) = found {
            rule.conclusion = conclusion;
            rule.conditions.extend(conditions);
            names.into_iter().for_each(|name| rename(rule, name));
        }
    }

    /// A judgement needs `if` or `where` before it here, since it may be a second conclusion.
    fn names_and_conditions(&self, parts: &[Text]) -> Option<(Vec<Text>, Vec<Text>)> {
        let (mut names, mut conditions, mut has_keyword) = (Vec::new(), Vec::new(), false);
        for part in parts {
            has_keyword |=
                ["if", "where", "when", "provided"].iter().any(|it| part.after(it).is_some());
            match self.is_side_condition(part) {
                false if is_name(part) && (!has_keyword || is_bracketed(part)) => {
                    names.push(part.clone())
                }
                false if !has_keyword => return None,
                _ => conditions.push(part.clone()),
            }
        }
        Some((names, conditions))
    }

    /// Whether a line with no bar is meant as an axiom. If a conclusion or a bar comes next, it may be a premise that has lost its bar.
    fn is_axiom(&self, rule: &WrittenRule, next: Option<&WrittenRule>) -> bool {
        if !self.is_conclusion(&rule.conclusion) {
            // A slip within a judgement is better told by the reader of rules.
            return self.has_tokens_of_judgement(&rule.conclusion) && !is_followed(rule, next);
        }
        rule.is_named()
            || !is_followed(rule, next)
            || self.rule(rule, false).is_ok_and(|read| !self.is_about_any_term(&read))
    }

    fn has_tokens_of_judgement(&self, text: &Text) -> bool {
        let written = symbols::read(text, &self.syntax.roots);
        self.syntax.judgements.iter().any(|judgement| {
            let mut tokens = judgement.symbols.iter().filter_map(|it| it.as_token());
            !text.str().contains(":= ")
                && tokens.all(|token| written.iter().any(|it| it.is(usual(token))))
        })
    }

    /// Whether the term that a conclusion is about is a bare metavariable of a widest sort, as that of a premise mostly is.
    fn is_about_any_term(&self, rule: &Rule) -> bool {
        let sorts = &self.syntax.sorts;
        let parts = rule.conclusion.inputs.iter().flat_map(|input| match input {
            Schema::Form(form, parts) if is_configuration(self.syntax.symbols(*form)) => &parts[..],
            _ => std::slice::from_ref(input),
        });
        let mut terms = parts.map(|part| match part {
            Schema::Variable(id) => Some(rule.variables[*id].sort),
            _ => None,
        });
        let is_term = |sort: &Option<_>| sort.is_none_or(|it| self.entry_sorts(it).is_none());
        terms.find(is_term).flatten().is_some_and(|sort| {
            let mut wider = self.syntax.written.iter().map(|it| it.sort);
            !wider.any(|wide| sorts.within(sort).has(wide) && !sorts.within(wide).has(sort))
        })
    }
}

/// Whether a form only brackets the parts of a configuration. `(e e)` and `(e + e)` are terms.
fn is_configuration(form: &[Symbol]) -> bool {
    let is_separator = |it: &Symbol| it.is(",") || it.is(";") || it.text == "|";
    form[0].is("<") || nesting(usual(form[0].text)) > 0 && form.iter().any(is_separator)
}

/// Whether the next line has no bar either, or the next paragraph starts with one.
fn is_followed(rule: &WrittenRule, next: Option<&WrittenRule>) -> bool {
    next.filter(|next| next.whole.is_beside(&rule.whole)).is_some_and(|next| {
        let between: &str = &rule.whole.source().text()
            [rule.whole.span.end as usize..next.whole.span.start as usize];
        match next.without_bar {
            Some(_) => between.matches('\n').count() == 1,
            None => next.premises.is_empty() && between.chars().all(is_blank),
        }
    })
}

fn rename(rule: &mut WrittenRule, name: Text) {
    (rule.name, rule.label) = (name_in(&name), name);
}

fn is_bracketed(text: &Text) -> bool {
    let inside = [('(', ')'), ('[', ']')]
        .map(|(open, close)| text.str().strip_prefix(open)?.strip_suffix(close));
    inside.into_iter().flatten().any(|inside| !inside.contains(['[', ']', '(', ')']))
}

/// Whether a text is spelled as the name of a rule is: one word such as `T-App₁`, or a few in brackets.
fn is_name(text: &Text) -> bool {
    let is_word = |word: &str| {
        word.contains(char::is_alphanumeric)
            && word.chars().all(|c| c.is_alphanumeric() || "-_.'′+*×∧∨¬⊃†".contains(c))
    };
    let name: String = name_in(text);
    match is_bracketed(text) {
        true => !name.is_empty() && (!name.contains([' ', ',']) || name.split(' ').all(is_word)),
        false => is_word(text.str()) && text.str().starts_with(char::is_alphabetic),
    }
}

/// Parts a text at its gaps, and also before a name in brackets that ends the first part.
fn with_last_name_apart(text: &Text) -> Vec<Text> {
    let mut parts: Vec<Text> = apart(text);
    let halves = parts.first().and_then(|first| {
        let at: usize = first.str().rfind(is_blank)?;
        Some([first.part(0..at), first.from(at)])
    });
    let is_label = |[before, name]: &[Text; 2]| {
        let is_apart: bool = name.span.start > before.span.end + 1;
        is_bracketed(name) && is_name(name) && (is_apart || name.str().chars().count() > 4)
    };
    if let Some(halves) = halves.filter(is_label) {
        parts.splice(0..1, halves);
    }
    parts
}
