//! Whether a judgement can be derived: yes, no, or undecided.

use super::derivation::Derivation;
use super::goal::{Goal, Question, RuleFilter};
use super::limits::{Halt, MOST_DEPTH};
use super::search::Search;
use super::table::{Rest, Wanted};
use crate::semantics::Verdict;
use crate::term::{Map, Symbol, Term, Terms, deep};
use std::rc::Rc;

/// A derivation; or else one that gives other results, if the goal has any; or why neither can be told.
pub type Decision = Verdict<Rc<Derivation>, Option<Rc<Derivation>>, Halt>;

impl Search<'_> {
    /// Looks for a derivation whose results are the `given` ones, where any is given. A fresh name may be any that is fresh.
    /// If the rules, taken in order, lead on for ever, it looks again among ever larger derivations, with half as many goals.
    pub fn decide(&mut self, goal: &Goal, given: &[Option<Term>]) -> Decision {
        let decide = |search: &mut Self| search.decide_with_names(goal, given);
        self.in_some_order(given, decide, |decision| matches!(decision, Verdict::No(_)))
    }

    fn decide_with_names(&mut self, goal: &Goal, given: &[Option<Term>]) -> Decision {
        let decision: Decision = self.decide_up_to_fresh_names(goal, given);
        let Verdict::Yes(found) = &decision else { return decision };
        self.root.respelled = respelling(goal, found, given).unwrap_or_default();
        if self.root.respelled.is_empty() {
            return decision;
        }
        self.clear();
        let decision: Decision = self.decide_up_to_fresh_names(goal, given);
        self.root.respelled.clear();
        match decision {
            Verdict::Yes(found) if respelling(goal, &found, given) == Some(Vec::new()) => {
                Verdict::Yes(found)
            }
            Verdict::Undecided(halt) => Verdict::Undecided(halt),
            _ => Verdict::Undecided(Halt::FreshNames),
        }
    }

    fn decide_up_to_fresh_names(&mut self, goal: &Goal, given: &[Option<Term>]) -> Decision {
        let halt: Halt = match self.depth_first(goal, given) {
            Verdict::Undecided(
                halt @ (Halt::TooManyGoals
                | Halt::TooDeep
                | Halt::TooManyDigits
                | Halt::TooMuchMemory
                | Halt::TooMuchArithmetic),
            ) => halt,
            decision => return decision,
        };
        // The goals that were open when the first search halted are those to show.
        let callers = (self.bound, self.unfinished.take(), self.most_goals);
        self.clear();
        self.most_goals /= 2;
        let (mut bound, mut decision): (usize, Decision) = (4, Verdict::Undecided(Halt::TooDeep));
        while matches!(decision, Verdict::Undecided(Halt::TooDeep)) && bound < MOST_DEPTH {
            self.table.clear();
            self.bound = Some(bound);
            decision = self.depth_first(goal, given);
            bound += bound / 2;
        }
        (self.bound, self.unfinished, self.most_goals) = callers;
        self.table.clear();
        match decision {
            Verdict::Undecided(other) if other != Halt::Interrupted => Verdict::Undecided(halt),
            decision => decision,
        }
    }

    fn depth_first(&mut self, goal: &Goal, given: &[Option<Term>]) -> Decision {
        let fits = |derivation: &Derivation| respelling(goal, derivation, given).is_some();
        let question = Question { goal, used: self.used(), among: RuleFilter::All };
        let terms: Terms = goal.inputs.iter().chain(given.iter().flatten()).cloned().collect();
        // Within a bound every goal ends, and asking for a few derivations at a time would only repeat work.
        self.is_lazy = self.bound.is_none();
        let decision = self.rooted(&terms, |search| {
            let found = search.ask(question, Wanted::OneThat(&fits), 0)?;
            if let Some(derivation) = found.derivations.iter().find(|it| fits(it)) {
                return Ok(Verdict::Yes(derivation.clone()));
            }
            if found.rest != Rest::None {
                search.ask(question, Wanted::ALL, found.derivations.len())?;
            }
            Ok(Verdict::No(found.derivations.into_iter().next()))
        });
        decision.unwrap_or_else(Verdict::Undecided)
    }
}

/// The names to give in place of fresh ones so that a derivation has the given results, if that is all that it takes.
fn respelling(
    goal: &Goal,
    derivation: &Derivation,
    given: &[Option<Term>],
) -> Option<Vec<(Symbol, Symbol)>> {
    let pairs = derivation.results.iter().zip(given);
    let mut pending: Vec<(&Term, &Term)> =
        pairs.filter_map(|(found, given)| Some((found, given.as_ref()?))).collect();
    pending.retain(|(found, given)| found != given);
    if derivation.drawn == 0 || pending.is_empty() {
        return pending.is_empty().then(Vec::new);
    }
    let known: Vec<Symbol> = goal.inputs.iter().flat_map(Term::names).collect();
    Pairing { pending, unpaired: Vec::new(), names: Vec::new() }
        .finish(&known, &mut { MOST_PAIRINGS })
}

/// Past so many tries the names found so far are given, and the search that checks them leaves the goal undecided.
const MOST_PAIRINGS: u32 = 10_000;

type Entries<'t> = Vec<(&'t Term, &'t Term)>;

/// A comparison of found results with given ones, part of the way through.
#[derive(Clone)]
struct Pairing<'t> {
    pending: Vec<(&'t Term, &'t Term)>,
    /// For two maps, the entries whose keys only one has; for two unordered lists, their items. Any of the first may go with any of the second.
    unpaired: Vec<(Entries<'t>, Entries<'t>)>,
    names: Vec<(Symbol, Symbol)>,
}

impl<'t> Pairing<'t> {
    /// `known` has the names of the goal, which are not fresh.
    fn finish(mut self, known: &[Symbol], tries: &mut u32) -> Option<Vec<(Symbol, Symbol)>> {
        while let Some((found, given)) = self.pending.pop() {
            match (found, given) {
                _ if found == given => {}
                (&Term::Name { symbol: from, .. }, &Term::Name { symbol: to, .. }) => {
                    let clashes = |&(a, b): &(Symbol, Symbol)| (a == from) != (b == to);
                    if known.contains(&from)
                        || known.contains(&to)
                        || self.names.iter().any(clashes)
                    {
                        return None;
                    }
                    self.names.push((from, to));
                }
                _ if let ((ours, _), (theirs, _)) =
                    (found.unordered_items(), given.unordered_items())
                    && !ours.is_empty()
                    && ours.len() == theirs.len() =>
                {
                    let ends = |(_, parts): (_, &'t [Term])| (&parts[0], &parts[parts.len() - 1]);
                    let [ours, theirs] =
                        [ours, theirs].map(|it| it.into_iter().map(ends).collect());
                    self.unpaired.push((ours, theirs));
                }
                (Term::Node(a), Term::Node(b)) if a.form == b.form => {
                    self.pending.extend(a.kids().iter().zip(b.kids()))
                }
                (Term::Map(a), Term::Map(b)) if a.len() == b.len() => {
                    let own = |ours: &'t Map, theirs: &Map| -> Entries<'t> {
                        let entries = ours.iter().filter(|(key, _)| theirs.get(key).is_none());
                        entries.map(|(key, entry)| (key, &entry.value)).collect()
                    };
                    let both =
                        a.iter().filter_map(|(key, it)| Some((&it.value, &b.get(key)?.value)));
                    self.pending.extend(both);
                    self.unpaired.push((own(a, b), own(b, a)));
                }
                _ => return None,
            }
        }
        self.unpaired.retain(|(ours, _)| !ours.is_empty());
        let Some((mut ours, theirs)) = self.unpaired.pop() else { return Some(self.names) };
        if *tries == 0 && !self.names.is_empty() {
            return Some(self.names);
        }
        let (key, value) = ours.pop()?;
        (0..theirs.len()).rev().find_map(|at| {
            *tries = tries.saturating_sub(1);
            let (mut next, mut rest) = (self.clone(), theirs.clone());
            let (their_key, their_value) = rest.remove(at);
            next.pending.extend([(key, their_key), (value, their_value)]);
            next.unpaired.push((ours.clone(), rest));
            deep(|| next.finish(known, tries))
        })
    }
}
