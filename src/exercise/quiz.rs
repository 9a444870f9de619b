//! The questions of the quiz: which part steps next, and by which rule?

use super::naming;
use super::parts::productions;
use super::paths::{self, Path};
use super::redex::Redex;
use super::setting::Setting;
use super::steps::Justification;
use crate::definition::{FormKind, Opening, RuleId};
use crate::engine::{Derivation, Derivations};
use crate::lang::{AnyLanguage, Language};
use crate::machine::RuleProgram;
use crate::semantics::{Doc, Machine, Mark, Print, Rule, Token};
use crate::term::{Excerpt, Shape, Term};
use std::ops::Range;

/// Refuses a language that has no quiz.
pub fn covers(language: &dyn Language) -> Result<(), String> {
    super::covers(language).map_err(|_| format!("the quiz does not cover {}", language.title()))
}

/// About as many nodes as a screen shows.
const BUDGET: usize = 300;

pub struct Candidate {
    /// Indices into the tokens of the question's term, from its first word to its last.
    pub tokens: Range<usize>,
    /// The candidate that this one is directly inside.
    pub parent: Option<usize>,
    path: Path,
}

pub struct Question {
    /// The term that is asked about. Nothing in it is marked.
    pub term: Doc,
    /// The parts that can be picked, in pre-order, so the last that covers a token is the innermost.
    pub candidates: Vec<Candidate>,
    /// The axioms in force, in the order of `whilst rules`.
    pub rules: Vec<&'static Rule>,
    setting: Setting,
    step: u64,
    choices: Derivations,
    /// Each way of deriving a step, with the index of that step among the choices.
    justifications: Vec<(usize, Justification)>,
}

/// Whether the grammar lets more than a name stand at that place.
pub(super) fn holds_terms(setting: &Setting, term: &Term, path: &[usize]) -> bool {
    let grammar = &setting.engine.definition.grammar;
    let Some((&operand, above)) = path.split_last() else {
        return true;
    };
    let form = paths::at(term, above).and_then(Term::form);
    grammar.productions.iter().any(|production| match &production.shape {
        Shape::Form(found, sorts) if Some(*found) == form => {
            let is_name = |shape: &Shape| *shape == Shape::Sort(crate::term::SortId::NAME);
            sorts[operand] != crate::term::SortId::NAME
                && !productions(grammar, sorts[operand]).iter().all(|it| is_name(&it.shape))
        }
        _ => false,
    })
}

impl Question {
    /// The question about a configuration. There is none if it has no step, or if its language has no quiz.
    pub fn at(
        language: AnyLanguage,
        program: &RuleProgram,
        machine: &dyn Machine,
    ) -> Option<Question> {
        let setting = Setting::of_program(language, program);
        let (goal, mut search) = program.resume(machine)?;
        let (choices, read): (Derivations, u32) = (search.all(&goal).ok()?, search.read);
        let justifications = choices.iter().enumerate().flat_map(|(index, step)| {
            setting
                .justifications(step, read)
                .0
                .into_iter()
                .map(move |justification| (index, justification))
        });
        let justifications: Vec<(usize, Justification)> = justifications.collect();
        let axioms =
            setting.rules_of(goal.relation).filter(|&rule| !setting.engine.is_context_rule(rule));
        let mut question = Question {
            term: Doc::default(),
            candidates: Vec::new(),
            rules: axioms.map(|rule| setting.rule(rule)).collect(),
            step: machine.step(),
            setting,
            choices,
            justifications,
        };
        let subject: &Term = program.engine.subject(goal.relation, &goal.inputs)?;
        question.lay_out(subject, &question.justifications.first()?.1.redex.clone());
        (!question.candidates.is_empty()).then_some(question)
    }

    /// Prints the part of the term around the redex, and finds where each of its own parts is.
    fn lay_out(&mut self, whole: &Term, redex: &[usize]) {
        let (above, below) = redex.split_at(redex.len().saturating_sub(BUDGET / 3));
        let shown: &Term = paths::at(whole, above).unwrap_or(whole);
        let (opening, print) = (Opening::Toward(below), Print { budget: BUDGET, ..Print::SCREEN });
        let mut excerpt: Excerpt =
            self.setting.printer.excerpt(shown, &[(below, Mark::Redex)], Some(opening), print);
        excerpt.parts.iter_mut().for_each(|part| part.marks.clear());
        let notation = &self.setting.printer.notation;
        self.term = notation.print(&excerpt, Print::SCREEN);
        self.term.tokens.retain(|token| !matches!(token, Token::Mark(_) | Token::EndMark));
        let mut pending: Vec<(usize, Path, Option<usize>)> = vec![(0, above.to_vec(), None)];
        while let Some((id, path, mut parent)) = pending.pop() {
            excerpt.parts[id].marks.push(Mark::Redex);
            let tokens: Option<Range<usize>> = marked(&notation.print(&excerpt, Print::SCREEN));
            excerpt.parts[id].marks.clear();
            let part = &excerpt.parts[id];
            let is_redex: bool =
                self.justifications.iter().any(|(_, justification)| justification.redex == path);
            let is_term: bool = !part.is_folded
                && !matches!(
                    self.setting.engine.kind_of(&part.term),
                    FormKind::ListCell | FormKind::ListEnd
                )
                && holds_terms(&self.setting, shown, &path[above.len()..]);
            let mut words = tokens
                .into_iter()
                .flatten()
                .filter(|&index| matches!(self.term.tokens.get(index), Some(Token::Word(..))));
            if let Some(first) = words.next().filter(|_| is_term || is_redex) {
                let tokens: Range<usize> = first..words.next_back().unwrap_or(first) + 1;
                self.candidates.push(Candidate { tokens, parent, path: path.clone() });
                parent = Some(self.candidates.len() - 1);
            }
            let operands =
                part.kids.clone().enumerate().rev().filter(|_| part.term.as_map().is_none());
            pending.extend(
                operands.map(|(operand, kid)| (kid, [&path[..], &[operand]].concat(), parent)),
            );
        }
    }

    /// The innermost candidate that covers a token.
    pub fn candidate_at(&self, token: usize) -> Option<usize> {
        self.candidates.iter().rposition(|candidate| candidate.tokens.contains(&token))
    }

    fn justifications_at(&self, candidate: usize) -> impl Iterator<Item = &(usize, Justification)> {
        (self.justifications.iter()).filter(move |(_, justification)| {
            justification.redex == self.candidates[candidate].path
        })
    }

    /// The step that has its redex at a candidate, or else nearest to it.
    fn nearest(&self, candidate: usize) -> &Derivation {
        let path: &Path = &self.candidates[candidate].path;
        let closeness = |(_, justification): &&(usize, Justification)| {
            (justification.redex == *path, paths::shared(&justification.redex, path))
        };
        &self.choices[self
            .justifications
            .iter()
            .rev()
            .max_by_key(closeness)
            .map_or(0, |(choice, _)| *choice)]
    }

    /// The error says why that candidate is no redex.
    pub fn judge_redex(&self, candidate: usize) -> Result<(), String> {
        let redex = Redex::of(&self.setting, self.nearest(candidate))
            .filter(|_| self.justifications_at(candidate).next().is_none());
        redex.map_or(Ok(()), |redex| Err(redex.objection(&self.candidates[candidate].path)))
    }

    /// Which of the choices that rule makes of a redex, and what it does; or why it does not rewrite it.
    pub fn judge_rule(&self, candidate: usize, rule: &Rule) -> Result<(usize, String), String> {
        let is_it = |id: &RuleId| std::ptr::eq(self.setting.rule(*id), rule);
        let step: &Derivation = self.nearest(candidate);
        if let Some(&(choice, _)) = self
            .justifications_at(candidate)
            .find(|(_, justification)| justification.rules.last().is_some_and(is_it))
        {
            let step: &Derivation = &self.choices[choice];
            return Ok((
                choice,
                self.setting.describe(step).replacen(self.setting.axiom(step).name, rule.name, 1),
            ));
        }
        let redex: String = self.setting.quote(self.setting.engine.redex(step));
        Err(naming::explain(&self.setting, &naming::Fault::NotUsed(0), &[rule.name], &[], &redex).1)
    }

    /// The rule that a wrong answer shows to be worth revising. It is the context rules that decide where the redex is.
    pub fn lesson(&self, candidate: usize, part: Part) -> &'static Rule {
        let step: &Derivation = self.nearest(candidate);
        let redex = Redex::of(&self.setting, step).filter(|_| part == Part::Redex);
        let context = redex.and_then(|redex| redex.turning_rule(&self.candidates[candidate].path));
        context.map_or(self.setting.axiom(step), |rule| self.setting.rule(rule))
    }

    /// How many steps the run has taken.
    pub fn number(&self) -> u64 {
        self.step
    }
}

/// Where the redex mark is, counted in the tokens that are no marks.
fn marked(doc: &Doc) -> Option<Range<usize>> {
    let mut open: Vec<(Mark, usize)> = Vec::new();
    let mut count: usize = 0;
    for token in &doc.tokens {
        match token {
            Token::Mark(mark) => open.push((*mark, count)),
            Token::EndMark => {
                if let Some((Mark::Redex, start)) = open.pop() {
                    return Some(start..count);
                }
            }
            _ => count += 1,
        }
    }
    None
}

/// Which of the questions about one step or one node an answer is to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Redex,
    Rule,
    Result,
}

/// The first answer to each question. Later tries, and steps that are played again, change nothing.
#[derive(Default)]
pub struct Score {
    /// By step or node, with the rule that a wrong answer shows to be worth revising.
    first_tries: std::collections::BTreeMap<(u64, Part), Option<&'static Rule>>,
}

impl Score {
    /// Notes an answer, with the rule that is `missed`, if the answer is wrong.
    pub fn record(&mut self, number: u64, part: Part, missed: Option<&'static Rule>) {
        self.first_tries.entry((number, part)).or_insert(missed);
    }

    pub fn asked(&self) -> usize {
        self.first_tries.len()
    }

    pub fn right(&self) -> usize {
        self.first_tries.values().filter(|missed| missed.is_none()).count()
    }

    /// The rules to revise, each with how often it was missed, the most missed first.
    pub fn to_revise(&self) -> Vec<(&'static Rule, usize)> {
        let mut counts: Vec<(&Rule, usize)> = Vec::new();
        for &rule in self.first_tries.values().flatten() {
            match counts.iter_mut().find(|(counted, _)| *counted == rule) {
                Some((_, count)) => *count += 1,
                None => counts.push((rule, 1)),
            }
        }
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }
}
