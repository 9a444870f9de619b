//! The questions of the quiz: which part steps next, and by which rule?

use super::redex::Standing;
use super::tree::{self, Path};
use super::{diagnosis, naming};
use crate::lang::kernel::{Form, KernelMachine, NodeId};
use crate::semantics::{Doc, Language, Machine, Mark, Print, Rule, Token};
use std::ops::Range;

/// Refuses a language that has no quiz.
pub fn covers(language: &dyn Language) -> Result<(), String> {
    super::covers(language)
        .map(drop)
        .map_err(|_| format!("the quiz does not cover {}", language.title()))
}

/// About as many nodes as a screen shows.
const BUDGET: usize = 300;

pub struct Candidate {
    /// Indices into the tokens of the question's term, from its first word to its last.
    pub tokens: Range<usize>,
    /// The candidate that it is directly inside.
    pub parent: Option<usize>,
    path: Path,
}

pub struct Question {
    /// Nothing in it is marked.
    pub term: Doc,
    /// In pre-order, so the last that covers a token is the innermost.
    pub candidates: Vec<Candidate>,
    /// The axioms in force, in the order of `whilst rules`.
    pub rules: Vec<&'static Rule>,
    machine: KernelMachine,
    answer: &'static Rule,
    redex: Path,
}

impl Question {
    /// Nothing for a configuration with no step, or of a language that has no quiz.
    pub fn at(machine: &dyn Machine) -> Option<Question> {
        let machine: &KernelMachine = KernelMachine::of(machine)?;
        let answer: &Rule = machine.rule()?;
        let Standing { term, redex, .. } = Standing::of(machine, BUDGET)?;
        let is_mark = |token: &Token| matches!(token, Token::Mark(_) | Token::EndMark);
        let mut doc: Doc = machine.print(&term, Print::SCREEN, &[]);
        doc.tokens.retain(|token| !is_mark(token));
        let mut candidates: Vec<Candidate> = Vec::new();
        let is_shown = |&id: &NodeId| term[id].form != Form::Elided;
        for id in term.preorder(term.root).filter(is_shown) {
            let Some(tokens) = marked(&machine.print(&term, Print::SCREEN, &[(id, Mark::Redex)]))
            else {
                continue;
            };
            let mut words = tokens.filter(|&index| matches!(doc.tokens[index], Token::Word(..)));
            let Some(first) = words.next() else { continue };
            let tokens: Range<usize> = first..words.next_back().unwrap_or(first) + 1;
            let path: Path = tree::path_to(&term, id);
            let parent = candidates
                .iter()
                .rposition(|outer| path.starts_with(&outer.path));
            candidates.push(Candidate {
                tokens,
                parent,
                path,
            });
        }
        let mut rules: Vec<&Rule> = machine.rules_in_force();
        rules.retain(|rule| !naming::is_context(rule));
        Some(Question {
            term: doc,
            candidates,
            rules,
            machine: machine.fork(),
            answer,
            redex,
        })
    }

    /// The innermost candidate that covers a token.
    pub fn candidate_at(&self, token: usize) -> Option<usize> {
        self.candidates
            .iter()
            .rposition(|candidate| candidate.tokens.contains(&token))
    }

    /// The error says why that candidate is not the redex.
    pub fn judge_redex(&self, candidate: usize) -> Result<(), String> {
        let path: &Path = &self.candidates[candidate].path;
        let standing = Standing::of(&self.machine, BUDGET).filter(|_| *path != self.redex);
        standing.map_or(Ok(()), |standing| Err(standing.objection(path)))
    }

    /// The error says why that rule is not the axiom of the step.
    pub fn judge_rule(&self, rule: &Rule) -> Result<(), String> {
        let redex = || {
            Standing::of(&self.machine, BUDGET)
                .map(|it| it.quote(&it.redex))
                .unwrap_or_default()
        };
        let fault = naming::fault(&[rule.name], &[self.answer], &redex, &|| {
            self.machine.rules_in_force()
        });
        fault.map_or(Ok(()), |(_, message)| Err(message))
    }

    /// What the step does, to show once both answers are right.
    pub fn solution(&self) -> String {
        diagnosis::next_step(&self.machine).unwrap_or_default()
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

/// Which of a step's two questions an answer is to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Redex,
    Rule,
}

/// The first answer to each question. Later tries, and steps that are played again, change nothing.
#[derive(Default)]
pub struct Score {
    /// By step, with the rule that a wrong answer shows to be worth revising.
    first_tries: std::collections::BTreeMap<(u64, Part), Option<&'static Rule>>,
}

impl Score {
    /// `candidate` is the part of the term that was picked.
    pub fn record(&mut self, question: &Question, candidate: usize, part: Part, is_right: bool) {
        // It is the context rules that decide where the redex is.
        let context: Option<&Rule> = Standing::of(&question.machine, BUDGET)
            .filter(|_| part == Part::Redex)
            .and_then(|standing| standing.turning_rule(&question.candidates[candidate].path));
        let missed: Option<&Rule> = (!is_right).then(|| context.unwrap_or(question.answer));
        self.first_tries
            .entry((question.machine.step(), part))
            .or_insert(missed);
    }

    pub fn asked(&self) -> usize {
        self.first_tries.len()
    }

    pub fn right(&self) -> usize {
        self.first_tries
            .values()
            .filter(|missed| missed.is_none())
            .count()
    }

    /// Each with how often it was missed, the most missed first.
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
