//! Answers a goal that is a side condition.

use super::attempt::Attempt;
use super::cause::Cause;
use super::limits::Halt;
use super::schemas::{parts, schemas_of};
use super::search::{Cut, Search, had_enough};
use crate::definition::{Condition, Premise, Query, Schema};
use crate::semantics::Verdict;
use crate::term::Term;

/// Why a side condition does not hold, as far as that can be told.
pub enum Refutation {
    Undefined(Cause),
    /// The computed side of an equation has this other value.
    Value(Term),
    False,
}

impl Search<'_> {
    /// Gives the value of each metavariable, in the first way that a query holds.
    pub fn answer(&mut self, query: &Query) -> Verdict<Box<[Option<Term>]>, Refutation, Halt> {
        let schemas = query.premises.iter().flat_map(|it| schemas_of(&it.condition));
        let literals = schemas.flat_map(parts).filter_map(|part| match part {
            Schema::Literal(term) => Some(term.clone()),
            _ => None,
        });
        let literals: Vec<Term> = literals.collect();
        self.is_lazy = true;
        let answer = |search: &mut Self| {
            search.rooted(&literals, |search| {
                let mut found = search.first_way(query, query.ending.as_slice())?;
                if found.is_none() && query.ending.is_some() {
                    found = search.first_way(query, &[])?;
                }
                match found {
                    Some(values) => Ok(Verdict::Yes(values)),
                    None => search.refutation(query).map(Verdict::No),
                }
            })
        };
        let written: Vec<Option<Term>> = literals.iter().cloned().map(Some).collect();
        let verdict = self.in_some_order(&written, answer, |it| matches!(it, Ok(Verdict::No(_))));
        verdict.unwrap_or_else(Verdict::Undecided)
    }

    fn first_way(
        &mut self,
        query: &Query,
        further: &[Premise],
    ) -> Result<Option<Box<[Option<Term>]>>, Halt> {
        let (mut attempt, mut found) = (Attempt::new(&query.variables), None);
        had_enough(self.prove(&query.premises, &mut attempt, &mut |search, attempt| {
            search.prove(further, attempt, &mut |_, attempt| {
                found = Some(attempt.bindings());
                Err(Cut::Enough)
            })
        }))?;
        Ok(found)
    }

    fn refutation(&mut self, query: &Query) -> Result<Refutation, Halt> {
        let [Premise { condition: Condition::Match { value, .. }, .. }] = &query.premises[..]
        else {
            return Ok(Refutation::False);
        };
        self.cause = None;
        Ok(match self.build(value, &mut Attempt::new(&query.variables))? {
            Some(term) if matches!(value, Schema::Computed(..)) => Refutation::Value(term),
            Some(_) => Refutation::False,
            None => self.cause.take().map_or(Refutation::False, Refutation::Undefined),
        })
    }
}
