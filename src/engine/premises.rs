//! When each kind of premise holds.

use super::attempt::Attempt;
use super::cause::Cause;
use super::derivation::Support;
use super::goal::{Consumed, Goal, Question, RuleFilter};
use super::limits::Halt;
use super::prepared::Engine;
use super::schemas::variables_of;
use super::search::{Continuation, Cut, Flow, Search, had_enough};
use super::table::Wanted;
use crate::definition::{Condition, Judgement, Premise, RelationId, Schema, VariableId};
use crate::semantics::Verdict;
use crate::term::{SortId, Term};
use crate::traversal::BreadthFirst;

/// Gives the value, or leaves the premise as one that does not hold.
macro_rules! defined {
    ($built:expr) => {
        match $built? {
            Some(value) => value,
            None => return Ok(()),
        }
    };
}

impl<'e> Search<'e> {
    /// Calls `then` once for each way in which all the premises hold.
    #[inline]
    pub fn prove<'a>(
        &mut self,
        premises: &[Premise],
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        attempt.undoing_effects(|attempt| match premises {
            [] => then(self, attempt),
            [first, rest @ ..] => {
                self.satisfy(&first.condition, attempt, &mut |search, attempt| {
                    search.prove(rest, attempt, then)
                })
            }
        })
    }

    /// Whether there is any such way. It binds nothing.
    pub fn holds(&mut self, premises: &[Premise], attempt: &mut Attempt) -> Result<bool, Halt> {
        had_enough(self.prove(premises, attempt, &mut |_, _| Err(Cut::Enough)))
    }

    /// What it computes may read and write, and it is for the caller to take that back.
    /// Judgements are kept apart from the rest, since each level of a deep derivation has one on the stack.
    fn satisfy<'a>(
        &mut self,
        condition: &Condition,
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let Condition::Judgement(Judgement { relation, inputs, results }) = condition else {
            return self.satisfy_side_condition(condition, attempt, then);
        };
        let goal: Goal = defined!(self.goal(*relation, inputs, attempt));
        let among: RuleFilter =
            if attempt.absorbs { RuleFilter::BelowContext } else { RuleFilter::All };
        self.each_derivation(&goal, among, attempt, &mut |search, attempt, found| {
            search.match_all(results, found, attempt, then)
        })
    }

    #[inline(never)]
    fn satisfy_side_condition<'a>(
        &mut self,
        condition: &Condition,
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let holds: bool = match condition {
            Condition::Judgement(_) => return self.satisfy(condition, attempt, then),
            Condition::Steps(steps) => return self.each_reachable(steps, attempt, then),
            Condition::NoStep(..) | Condition::Not(_) => {
                return self.refute(condition, attempt, then);
            }
            Condition::Match { pattern, value } => {
                let value: Term = defined!(self.build(value, attempt));
                return self.match_one(pattern, &value, attempt, then);
            }
            Condition::Holds(truth) => {
                defined!(self.build(truth, attempt)).as_truth() == Some(true)
            }
            Condition::Entry { key, value, map } => {
                return self.each_entry(key, value.as_ref(), map, attempt, then);
            }
            Condition::Free { name, term } => {
                let (name, term) =
                    (defined!(self.build(name, attempt)), defined!(self.build(term, attempt)));
                match name.as_name() {
                    Some(name) => term.has_free(name),
                    None => self
                        .engine
                        .elements(&name)
                        .filter_map(Term::as_name)
                        .any(|name| term.has_free(name)),
                }
            }
            Condition::Each(repetition) => return self.repeat(repetition, attempt, then),
            Condition::Element { list, first, index, element } => {
                return self.each_element([list, first, index, element], attempt, then);
            }
            Condition::InSort(term, sort) => {
                self.engine.signature.belongs(&defined!(self.build(term, attempt)), *sort)
            }
            Condition::Unused { key, map } => {
                let map: Term = defined!(self.build(map, attempt));
                let unused: Term = self.unused_key(*key, &map, attempt);
                return self.match_one(&Schema::Variable(*key), &unused, attempt, then);
            }
            Condition::Fresh(id) if let Some(is_new) = self.is_fresh_in_list(*id, attempt) => {
                is_new
            }
            Condition::Fresh(id) => {
                let fresh: Term = self.fresh_name(*id, attempt);
                return self.match_one(&Schema::Variable(*id), &fresh, attempt, then);
            }
            Condition::Output(term) => {
                let written: Term = defined!(self.build(term, attempt));
                attempt.supports.push(Support::Output(written));
                true
            }
            Condition::Input(id) => {
                let number: Term = defined!(self.next_input(attempt.used.read));
                attempt.used.read += 1;
                return self.match_one(&Schema::Variable(*id), &number, attempt, then);
            }
            Condition::Open(id) => attempt.get(*id).map(|_| true).ok_or(Halt::NeedsSolver)?,
            Condition::Valid(assertion) => {
                let assertion: Term = defined!(self.build(assertion, attempt));
                self.is_valid(assertion)?
            }
            Condition::Stuck { kind, message } => {
                self.undefined(Cause::Declared(kind, message.clone())).unwrap_or(false)
            }
        };
        if holds { then(self, attempt) } else { Ok(()) }
    }

    #[cold]
    fn is_valid(&mut self, assertion: Term) -> Result<bool, Halt> {
        self.compare_items_of(std::slice::from_ref(&assertion));
        match self.engine.validity(&assertion) {
            Verdict::Yes(()) => Ok(true),
            Verdict::No(values) => Ok(self.undefined(Cause::Refuted(values)).unwrap_or(false)),
            Verdict::Undecided(_) => {
                if !self.unproved.contains(&assertion) {
                    self.unproved.push(assertion);
                }
                self.leave_undecided(Halt::Unproved).map(|()| false)
            }
        }
    }

    #[inline]
    pub(super) fn goal(
        &mut self,
        relation: RelationId,
        inputs: &[Schema],
        attempt: &mut Attempt,
    ) -> Result<Option<Goal>, Halt> {
        Ok(self.build_all(inputs, attempt)?.map(|inputs| Goal { relation, inputs }))
    }

    /// `C ↛` or `not (P)`. It holds only if all has been tried.
    fn refute<'a>(
        &mut self,
        negation: &Condition,
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let (cause, is_lazy) = (self.cause.take(), std::mem::replace(&mut self.is_lazy, true));
        let is_met = self.settle(|search| match negation {
            Condition::NoStep(relation, inputs) => {
                let goal: Goal = match search.goal(*relation, inputs, attempt)? {
                    Some(goal) => goal,
                    None => return Err(Cut::Enough),
                };
                let question = Question { goal: &goal, used: attempt.used, among: RuleFilter::All };
                let has_step: bool =
                    !search.ask(question, Wanted::Count(1), 0)?.derivations.is_empty();
                if has_step { Err(Cut::Enough) } else { Ok(()) }
            }
            Condition::Not(inner) => search.meet(inner, attempt),
            _ => unreachable!("only these are negations"),
        });
        self.is_lazy = is_lazy;
        match is_met? {
            Verdict::No(()) if attempt.has_metavariable_in(negation) => {
                self.leave_undecided(Halt::AboutMetavariable)?
            }
            Verdict::No(()) => {
                self.cause = cause;
                let asks_rules: bool = match negation {
                    Condition::Not(it) => {
                        matches!(**it, Condition::Judgement(_) | Condition::Steps(_))
                    }
                    _ => true,
                };
                self.orders.is_doubted |= self.orders.has_chosen && asks_rules;
                return then(self, attempt);
            }
            Verdict::Undecided(halt) => self.leave_undecided(halt)?,
            // Books assume that a bound name is chosen so that it meets no other.
            Verdict::Yes(()) if attempt.binders != 0 => {
                self.ask_to_rename_lists(&variables_of(negation), attempt);
                attempt.ask_to_rename(variables_of(negation))
            }
            Verdict::Yes(()) => {}
        }
        Ok(())
    }

    /// Has had enough if a condition that is denied does hold. Otherwise what its operands read and wrote is kept.
    fn meet(&mut self, denied: &Condition, attempt: &mut Attempt) -> Flow {
        let Condition::Match { pattern, value } = denied else {
            return self.satisfy(denied, attempt, &mut |_, _| Err(Cut::Enough));
        };
        attempt.undoing_effects(|it| self.satisfy(denied, it, &mut |_, _| Err(Cut::Enough)))?;
        // `σ(x) ≠ 0` does not hold of an `x` that has no value, any more than `σ(x) = 0` does.
        for side in [value, pattern] {
            if attempt.knows(side)
                && matches!(side, Schema::Computed(..))
                && self.build(side, attempt)?.is_none()
            {
                return Err(Cut::Enough);
            }
        }
        Ok(())
    }

    /// `C →* C′`. The configurations that `C` leads to are matched nearest first.
    fn each_reachable<'a>(
        &mut self,
        steps: &Judgement,
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let start: Goal = defined!(self.goal(steps.relation, &steps.inputs, attempt));
        // Most searches end only because they take runs that meet for one, whatever each has written.
        let had_concluded: bool = std::mem::take(&mut attempt.has_concluded);
        let merged: Option<u64> =
            self.match_reachable(&start, &steps.results, None, attempt, then)?;
        if merged.is_some() && attempt.has_concluded {
            self.match_reachable(&start, &steps.results, merged, attempt, then)?;
        }
        attempt.has_concluded |= had_concluded;
        Ok(())
    }

    /// If runs that wrote were taken for one, it gives the number of configurations. When it is given that number,
    /// it tells runs apart by their output.
    fn match_reachable<'a>(
        &mut self,
        start: &Goal,
        wanted: &[Schema],
        configurations: Option<u64>,
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Result<Option<u64>, Cut> {
        let mut runs: BreadthFirst<(Goal, Consumed, im::Vector<Term>), _> = BreadthFirst::default();
        let key = (start.inputs.clone(), attempt.used.read, Vec::new());
        runs.offer(key, || (start.clone(), attempt.used, im::Vector::new()));
        let (mut has_written, mut has_merged): (bool, bool) = (false, false);
        while let Some((node, (goal, used, written))) = runs.pop() {
            // A run that has more steps than there are configurations has been round a loop, and that loop wrote.
            if configurations.is_some_and(|count| runs.distance() >= count) {
                return Ok(self.leave_undecided(Halt::EndlessOutputs).map(|()| None)?);
            }
            attempt.undoing_effects(|attempt| {
                attempt.used = used;
                self.match_all(wanted, &goal.inputs, attempt, &mut |search, attempt| {
                    attempt.undoing_effects(|attempt| {
                        attempt.supports.extend(written.iter().cloned().map(Support::Output));
                        then(search, attempt)
                    })
                })
            })?;
            if self.bound.is_some_and(|bound| node as usize >= bound) {
                return Ok(self.leave_undecided(Halt::TooDeep).map(|()| None)?);
            }
            for step in self.ask_all(Question { goal: &goal, used, among: RuleFilter::All })? {
                let (next, mut written) = (self.engine.after(&step), written.clone());
                written.extend(step.output().into_iter().cloned());
                let mut output: Vec<Term> = Vec::new();
                if configurations.is_some() {
                    output.extend(written.iter().cloned());
                    (0..=output.len()).try_for_each(|_| self.count_goal())?;
                }
                let key = (next.inputs.clone(), step.read, output);
                has_merged |= runs.offer(key, || (next, step.used(), written)).is_none();
                has_written |= step.writes;
            }
        }
        Ok((has_written && has_merged).then_some(runs.nodes() as u64))
    }

    fn each_entry<'a>(
        &mut self,
        key: &Schema,
        value: Option<&Schema>,
        map: &Schema,
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let map: Term = defined!(self.build(map, attempt));
        let mut with_value = |search: &mut Search<'e>, attempt: &mut Attempt<'a>, key: &Term| {
            let found: Term = defined!(search.look_up(&map, key));
            match value {
                Some(pattern) => search.match_one(pattern, &found, attempt, then),
                None => then(search, attempt),
            }
        };
        if attempt.knows(key) {
            let known: Term = defined!(self.build(key, attempt));
            // A default gives a value for every key, but adds none to the domain.
            if value.is_none() && map.as_map().is_some_and(|it| self.entry(it, &known).is_none()) {
                // The members of a list are no bindings, so nothing is unbound.
                let is_declared: bool = map.as_map().is_some_and(|it| it.sort != SortId::ANY);
                self.cause = is_declared.then(|| Cause::NoEntry(known, map.clone()));
                return Ok(());
            }
            return with_value(self, attempt, &known);
        }
        let keys: Vec<&Term> = match map.as_map() {
            Some(entries) => entries.iter().map(|(key, _)| key).collect(),
            None => self.engine.entries(&map).map(|(key, _)| key).collect(),
        };
        keys.into_iter().try_for_each(|known| {
            self.match_one(key, known, attempt, &mut |search, attempt| {
                with_value(search, attempt, known)
            })
        })
    }

    fn unused_key(&mut self, id: VariableId, map: &Term, attempt: &mut Attempt) -> Term {
        let engine: &Engine = self.engine;
        let sort: SortId = attempt.variables[id].sort;
        let fits = |key: &Term| engine.signature.belongs(key, sort);
        let taken: Vec<Term> = attempt.taken.clone();
        let is_unused = |key: &Term| !taken.contains(key) && !engine.has_key(map, key);
        if (fits(&Term::Location(0)) || fits(&Term::small(0)))
            && let Some(Some(key)) = self.next_offer(attempt)
            && is_unused(&key)
        {
            return key;
        }
        let least = |key: fn(u32) -> Term| (0..).map(key).find(is_unused).expect("a map is finite");
        match map.as_map() {
            Some(entries) if fits(&Term::Location(0)) && taken.is_empty() => {
                entries.unused_location()
            }
            _ if fits(&Term::Location(0)) => least(Term::Location),
            _ if fits(&Term::small(0)) => least(|number| Term::small(number.into())),
            _ => self.fresh_name(id, attempt),
        }
    }

    fn next_input(&mut self, read: u32) -> Result<Option<Term>, Halt> {
        if let Some(recorder) = &mut self.recorder {
            recorder.give_up();
        }
        match self.input.map(|input| (input.word(read as usize), input.is_closed())) {
            Some((None, false)) => Err(Halt::NeedsInput),
            Some((Some(word), _)) => Ok(word
                .parse()
                .ok()
                .map(Term::integer)
                .or_else(|| self.undefined(Cause::NoInput(Some(word))))),
            _ => Ok(self.undefined(Cause::NoInput(None))),
        }
    }
}
