//! Reads the inference rules, and puts each in its place.

use super::implied::Surroundings;
use super::phrases::{Misparse, Phrase, shown};
use super::reader::Reader;
use super::scope::Scope;
use super::successors::undo_sums;
use super::variables::{self, Variables};
use crate::definition::grammar::PseudoSort;
use crate::definition::outline::{Outline, Text, WrittenRule, apart};
use crate::definition::parser::Lexeme;
use crate::definition::spelling::intern;
use crate::definition::{Condition, Judgement, Premise, Problem, RelationId, Rule};
use crate::semantics;
use crate::syntax::quoted;
use crate::term::interned;
use rustc_hash::FxHashMap;

const MOST_PREMISES: usize = 64;

impl Reader<'_> {
    pub fn rules<'o>(&self, outline: &'o Outline) -> Vec<(Rule, &'o WrittenRule)> {
        let written: Vec<&WrittenRule> =
            outline.rules.iter().filter(|rule| !rule.is_claim).collect();
        let mut rules: Vec<(Rule, &WrittenRule)> = Vec::new();
        let last_of_name: FxHashMap<&str, &Text> =
            written.iter().map(|rule| (rule.name.as_str(), &rule.whole)).collect();
        let mut places: FxHashMap<(&str, RelationId), usize> = FxHashMap::default();
        for &text in &written {
            let is_replaced = || !last_of_name[text.name.as_str()].is_beside(&text.whole);
            let rule: Rule = match self.rule(text, true) {
                Ok(rule) => rule,
                Err(_) if is_replaced() => continue,
                Err(mut problems) => {
                    if text.whole.is_built_in() && !outline.is_last(&text.whole) {
                        problems.truncate(1);
                        problems[0].diagnostic.hint = Some(format!(
                            "this inherited rule does not fit your grammar: write `drop {}`, or add to the sort with `::= ... |`",
                            text.name
                        ));
                    }
                    self.errors.borrow_mut().extend(problems);
                    continue;
                }
            };
            let place: usize =
                *places.entry((&text.name, rule.conclusion.relation)).or_insert(rules.len());
            match Some(place).filter(|&at| at < rules.len() && !text.name.starts_with("line ")) {
                Some(at) if rules[at].1.whole.is_beside(&text.whole) => {
                    let message: String = format!(
                        "the rule on line {} is called {} too",
                        rules[at].1.label.line(),
                        quoted(&text.name)
                    );
                    self.errors.borrow_mut().push(
                        text.label
                            .error(message, "give each rule of a judgement a name of its own"),
                    );
                }
                Some(at) => rules[at] = (rule, text),
                None => rules.push((rule, text)),
            }
        }
        rules
    }

    /// Unless it `may_be_open`, a rule that is no algorithm is an error.
    pub(super) fn rule(
        &self,
        written: &WrittenRule,
        may_be_open: bool,
    ) -> Result<Rule, Vec<Problem>> {
        let mut scope = Scope::default();
        let mut problems: Vec<Problem> = self.check_name(written).err().into_iter().collect();
        let mut texts: Vec<Text> = [written.premises.as_slice(), &written.conditions].concat();
        let conclusion = self
            .conclusion(&mut scope, &written.conclusion, &mut texts)
            .map_err(|problem| problems.push(problem));
        let patterns: Scope = scope.clone();
        let mut premises: Vec<Premise> = self.all_premises(&mut scope, &texts, &mut problems);
        let (Ok((mut conclusion, text)), true) = (conclusion, problems.is_empty()) else {
            problems.sort_by_key(|problem| problem.diagnostic.span);
            return Err(problems);
        };
        let shown: &'static semantics::Rule = figure_rule(written, &premises, text, &scope);
        let whole: &Text = &written.whole;
        let around =
            Surroundings { matched: &conclusion.inputs, built: &conclusion.results, earlier: 0 };
        self.imply(&mut scope, &mut premises, around, whole).map_err(|problem| vec![problem])?;
        scope.awaited = self.generalised(&conclusion, &premises, &scope);
        let is_stuck: bool =
            premises.iter().any(|premise| matches!(premise.condition, Condition::Stuck { .. }));
        let as_algorithm = |conclusion: &Judgement, premises: Vec<Premise>, scope: &Scope| {
            self.check_patterns(&conclusion.inputs, &patterns, whole)?;
            let mut known: Variables = variables::bound(&conclusion.inputs);
            let premises: Vec<Premise> = self.ordered(premises, scope, &mut known, whole)?;
            let results: Variables = if is_stuck { 0 } else { variables::all(&conclusion.results) };
            self.check_known(results, known, scope, &written.conclusion).map(|()| premises)
        };
        let mut read = as_algorithm(&conclusion, premises.clone(), &scope);
        if read.is_err()
            && may_be_open
            && undo_sums(&mut conclusion.inputs, &mut premises, &mut scope)
        {
            read = as_algorithm(&conclusion, premises.clone(), &scope);
        }
        let premises: Result<Vec<Premise>, Problem> = match may_be_open && !is_stuck {
            true => {
                read.or_else(|it| self.opened((&mut conclusion, premises), &mut scope, written, it))
            }
            false => read,
        };
        let premises: Vec<Premise> = premises.map_err(|problem| vec![problem])?;
        if !is_stuck {
            self.check_moves(&conclusion, &premises, &written.conclusion)
                .map_err(|problem| vec![problem])?;
            self.warn_of_unused(&conclusion, &premises, &scope, whole);
        }
        self.note_substitutions(&scope, whole);
        Ok(Rule {
            shown,
            place: whole.place(),
            variables: self.variables(&scope),
            conclusion,
            premises,
        })
    }

    pub(super) fn all_premises(
        &self,
        scope: &mut Scope,
        texts: &[Text],
        problems: &mut Vec<Problem>,
    ) -> Vec<Premise> {
        let mut premises: Vec<Premise> = Vec::new();
        for group in &self.groups(texts) {
            let text: &Text = &group.whole;
            let after_keyword: Option<Text> =
                ["if", "where", "when", "provided", "and"].iter().find_map(|word| text.after(word));
            let mut read = |text: &Text| self.premises_of_group(scope, group, text, &mut premises);
            problems.extend(
                read(text)
                    .or_else(|problem| {
                        after_keyword.and_then(|rest| read(&rest).ok()).ok_or(problem)
                    })
                    .map_err(|problem| self.optional_premise(text).unwrap_or(problem))
                    .err(),
            );
            if premises.len() > MOST_PREMISES {
                problems.push(text.error(
                    "this is past the limit of 64 premises",
                    "move some to a judgement of their own",
                ));
                break;
            }
        }
        premises
    }

    /// Reads a conclusion, with its text for figures. A side condition after it is added to the premises.
    pub(super) fn conclusion(
        &self,
        scope: &mut Scope,
        text: &Text,
        premises: &mut Vec<Text>,
    ) -> Result<(Judgement, &'static str), Problem> {
        let lexemes: Vec<Lexeme> = self.lex(text)?;
        let (tree, phrase) = self
            .before_conditions(Phrase(&lexemes), text, premises, |phrase| {
                self.parse(phrase, self.syntax.pseudo_sort(PseudoSort::Judgement))
            })
            .map_err(|miss| self.explain(miss, text, "conclusion"))?;
        match self.judgement(scope, tree.root(), true).map_err(|error| text.problem(error))? {
            Condition::Judgement(judgement) => {
                Ok((judgement, shown(&self.pieces(scope, phrase, text), scope)))
            }
            _ => Err(text.error(
                "`→*` and `↛` stand only in premises",
                "to define one by rules, declare it with `judgement`",
            )),
        }
    }

    /// Reads all of a phrase, or else what stands before `if`, `when` or `where`; the rest is then more premises.
    pub(super) fn before_conditions<'a, T>(
        &self,
        phrase: Phrase<'a>,
        text: &Text,
        premises: &mut Vec<Text>,
        read: impl Fn(Phrase<'a>) -> Result<T, Misparse<'a>>,
    ) -> Result<(T, Phrase<'a>), Misparse<'a>> {
        read(phrase).map(|found| (found, phrase)).or_else(|miss| {
            let mut splits =
                phrase.splits(|lexeme| matches!(lexeme.spelling, "if" | "when" | "where")).take(8);
            let found = splits.find_map(|(first, _, rest)| {
                let first: Phrase = match first.0 {
                    [before @ .., comma] if comma.is(",") && !before.is_empty() => Phrase(before),
                    _ => first,
                };
                Some((read(first).ok()?, first, rest))
            });
            let (found, first, rest) = found.ok_or(miss)?;
            premises.extend(apart(&text.at(rest.span())));
            Ok((found, first))
        })
    }
}

/// A rule as figures show it. JSON and messages have its judgements apart from its side conditions.
pub fn figure_rule(
    written: &WrittenRule,
    premises: &[Premise],
    conclusion: &'static str,
    scope: &Scope,
) -> &'static semantics::Rule {
    let texts = |kinds: &[bool]| {
        let is_judgement = |it: &Premise| {
            it.conditions().any(|it| {
                matches!(it, Condition::Judgement(_) | Condition::Steps(_) | Condition::NoStep(..))
            })
        };
        let mut own: Vec<&Premise> =
            premises.iter().filter(|it| kinds.contains(&is_judgement(it))).collect();
        own.dedup_by_key(|premise| premise.position);
        own.into_iter().map(|premise| shown(&premise.text, scope)).collect::<Vec<&'static str>>()
    };
    interned!(
        semantics::Rule,
        semantics::Rule {
            name: intern(&written.name),
            premises: interned!(Vec<&'static str>, texts(&[true])),
            conclusion,
            when: intern(&texts(&[false]).join(", ")),
            written: interned!(Vec<&'static str>, texts(&[true, false])),
            ours: written.is_ours,
        }
    )
}
