//! `why ?a`: where an unknown came from, and what solved it and the unknowns in its solution.

use super::steps::Inference;
use crate::semantics::{Rule, closest};
use crate::term::{Excerpt, Symbol, Term};
use rustc_hash::FxHashSet;

/// One unknown's solution.
pub struct Reason {
    pub unknown: usize,
    /// How many solutions lead to it from the unknown that was asked about.
    pub depth: usize,
    pub step: u64,
    /// The judgement whose rule solved it, or the side condition that did.
    pub line: usize,
}

impl Inference {
    /// The `?` may be left out.
    pub fn unknown_named(&self, text: &str) -> Result<usize, String> {
        let name: String = format!("?{}", text.trim().trim_start_matches('?'));
        self.by_name.get(&Symbol::new(&name)).copied().ok_or_else(|| {
            let names = || self.unknowns.iter().map(|it| it.name.text());
            match closest(&name, names()).or(names().next()) {
                Some(known) => {
                    format!("this inference has no unknown `{text}`; name one, such as `{known}`")
                }
                None => "this inference has no unknowns".to_owned(),
            }
        })
    }

    /// The metavariable that an unknown was made for, and its rule. The goal's own have none.
    pub fn origin(&self, unknown: usize) -> Option<(&str, &'static Rule)> {
        let unknown = &self.unknowns[unknown];
        let (rule, values) = self.lines[self.next_line(unknown.appears.checked_sub(1)?)?].applied?;
        let mut variables = self.written(rule).variables.iter().enumerate();
        let (_, variable) = variables.find(|&(id, _)| values.variable(id) == unknown.term)?;
        Some((&variable.name, self.written(rule).shown))
    }

    /// The solutions that make up an unknown's value at a step, each before those of the unknowns in it.
    pub fn reasons(&self, unknown: usize, now: u64) -> Vec<Reason> {
        const MOST_REASONS: usize = 200;
        let (mut reasons, mut met) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<(usize, usize)> = vec![(unknown, 0)];
        while let Some((unknown, depth)) = pending.pop().filter(|_| reasons.len() < MOST_REASONS) {
            let solved = self.unknowns[unknown].solved.filter(|&(step, _)| step <= now);
            let Some((step, line)) = solved.filter(|_| met.insert(unknown)) else { continue };
            reasons.push(Reason { unknown, depth, step, line });
            let value =
                Excerpt::new(&self.term(self.unknowns[unknown].term, step), MOST_REASONS, &[]);
            let mut within: Vec<usize> = (value.parts.iter())
                .filter_map(|part| match &part.term {
                    Term::Opaque { symbol, .. } => self.by_name.get(symbol).copied(),
                    _ => None,
                })
                .collect();
            within.sort_unstable();
            pending.extend(within.into_iter().rev().map(|it| (it, depth + 1)));
        }
        reasons
    }
}
