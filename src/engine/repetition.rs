//! The premises about lists: one that is repeated for each element, and one that finds the element at some place.

use super::attempt::Attempt;
use super::cause::Cause;
use super::limits::Halt;
use super::schemas::variables_of;
use super::search::{Continuation, Cut, Flow, Search};
use crate::definition::{Column, Condition, Repetition, Schema, VariableId};
use crate::term::{Term, Terms, deep};
use rustc_hash::FxHashSet;

/// The metavariables that differ from one turn of a repetition to the next, and their terms at each turn.
type Turns = (Vec<VariableId>, Vec<Terms>);

/// The turns that a repetition is to take.
pub(super) struct Plan<'p> {
    pub repetition: &'p Repetition,
    /// The metavariables that get a value as each turn begins: those of a row, and then what is passed along.
    given: Vec<Schema>,
    rows: Vec<Terms>,
    /// The columns that are not known yet. Each turn gives an element of each.
    gathered: Vec<Column>,
    /// The metavariables that lose their values as each turn ends.
    locals: u64,
}

/// One turn that is about to be taken, with what those before it have given.
pub(super) struct Turn<'t> {
    pub plan: &'t Plan<'t>,
    number: usize,
    passed: Terms,
    /// The turn before, and its element for each column that is gathered.
    previous: Option<(&'t Turn<'t>, Terms)>,
}

impl Turn<'_> {
    pub fn is_past_last(&self) -> bool {
        self.number == self.plan.rows.len()
    }
}

pub(super) type NextTurn<'t, 'e, 'a> =
    &'t mut dyn FnMut(&mut Search<'e>, &mut Attempt<'a>, &Turn) -> Flow;

impl<'e> Search<'e> {
    /// Calls `then` once for each way in which all the turns hold.
    pub(super) fn repeat<'a>(
        &mut self,
        repetition: &Repetition,
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        self.first_turn(repetition, attempt, &mut |search, attempt, turn| {
            search.take_turns(turn, attempt, then)
        })
    }

    fn take_turns<'a>(
        &mut self,
        turn: &Turn,
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        if turn.is_past_last() {
            return self.end_repetition(turn, attempt, then);
        }
        self.begin_turn(turn, attempt, &mut |search, attempt| {
            search.prove(&turn.plan.repetition.premises, attempt, &mut |search, attempt| {
                search.end_turn(turn, attempt, &mut |search, attempt, next| {
                    search.take_turns(next, attempt, then)
                })
            })
        })
    }

    /// Calls `then`, unless the lists differ in length or something is undefined.
    pub(super) fn first_turn<'a>(
        &mut self,
        repetition: &Repetition,
        attempt: &mut Attempt<'a>,
        then: NextTurn<'_, 'e, 'a>,
    ) -> Flow {
        let (known, gathered): (Vec<Column>, Vec<Column>) =
            repetition.columns.iter().partition(|it| attempt.get(it.list).is_some());
        let Some((mut given, mut rows)) = self.rows(repetition, &known, attempt)? else {
            return Ok(());
        };
        if let Some((id, first)) = &repetition.counter {
            let Some(first) = self.number(first, attempt)? else { return Ok(()) };
            given.push(*id);
            rows.iter_mut().zip(first..).for_each(|(row, index)| row.push(Term::small(index)));
        }
        given.extend(repetition.passed.iter().map(|it| it.before));
        let firsts: Vec<Schema> = repetition.passed.iter().map(|it| it.first.clone()).collect();
        let Some(passed) = self.build_all(&firsts, attempt)? else { return Ok(()) };
        let given: Vec<Schema> = given.into_iter().map(Schema::Variable).collect();
        let plan =
            Plan { repetition, given, rows, gathered, locals: repetition.locals & !attempt.bound };
        then(self, attempt, &Turn { plan: &plan, number: 0, passed, previous: None })
    }

    /// Some metavariables, and their values in each turn.
    fn rows(
        &mut self,
        repetition: &Repetition,
        known: &[Column],
        attempt: &mut Attempt,
    ) -> Result<Option<Turns>, Cut> {
        if repetition.over.iter().any(|it| attempt.has_metavariable_in(&it.condition)) {
            return Ok(self.leave_undecided(Halt::AboutMetavariable).map(|()| None)?);
        }
        if !repetition.over.is_empty() {
            let mut ids: Vec<VariableId> =
                repetition.over.iter().flat_map(|it| variables_of(&it.condition)).collect();
            ids.retain(|&id| attempt.get(id).is_none());
            let (mut rows, mut seen): (Vec<Terms>, FxHashSet<Terms>) = Default::default();
            self.cause = None;
            self.prove(&repetition.over, attempt, &mut |_, attempt| {
                let row: Option<Terms> = ids.iter().map(|&id| attempt.get(id).cloned()).collect();
                rows.extend(row.filter(|row| seen.insert(row.clone())));
                Ok(())
            })?;
            // A set that is undefined is not the empty one.
            let is_undefined: bool = rows.is_empty() && self.cause.is_some();
            return Ok((!is_undefined).then_some((ids, rows)));
        }
        let engine = self.engine;
        let columns: Vec<Vec<&Term>> = known
            .iter()
            .filter_map(|it| Some(engine.elements(attempt.get(it.list)?).collect()))
            .collect();
        let Some(length) = columns.first().map(Vec::len) else {
            let count = repetition
                .count
                .as_ref()
                .map(|count| self.number(count, attempt))
                .transpose()?
                .flatten();
            if count.is_some_and(|count| count > self.most_goals as i64) {
                return Err(Halt::TooManyGoals.into());
            }
            return Ok(count.map(|count| (Vec::new(), vec![Terms::new(); count.max(0) as usize])));
        };
        if let Some(other) = columns.iter().find(|it| it.len() != length) {
            return Ok(self.undefined(Cause::Lengths(length, other.len())));
        }
        let rows = (0..length).map(|at| columns.iter().map(|column| column[at].clone()).collect());
        Ok(Some((known.iter().map(|it| it.element).collect(), rows.collect())))
    }

    /// An index or a count. One that is too large for any list is the largest there is.
    fn number(&mut self, schema: &Schema, attempt: &mut Attempt) -> Result<Option<i64>, Halt> {
        let number = self.build(schema, attempt)?.and_then(|it| self.key(&it).as_integer());
        Ok(number.map(|it| {
            i32::try_from(&it).unwrap_or(if it < 0.into() { i32::MIN } else { i32::MAX }).into()
        }))
    }

    pub(super) fn begin_turn<'a>(
        &mut self,
        turn: &Turn,
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        self.count_goal()?;
        let terms: Terms =
            turn.plan.rows[turn.number].iter().chain(&turn.passed).cloned().collect();
        deep(|| self.match_all(&turn.plan.given, &terms, attempt, then))
    }

    /// The next turn uses the same metavariables, so this one's values are put back before its other ways are tried.
    pub(super) fn end_turn<'a>(
        &mut self,
        turn: &Turn,
        attempt: &mut Attempt<'a>,
        then: NextTurn<'_, 'e, 'a>,
    ) -> Flow {
        let Plan { repetition, gathered, locals, .. } = turn.plan;
        let value = |id: VariableId| attempt.get(id).cloned();
        let (Some(elements), Some(passed)) = (
            gathered.iter().map(|it| value(it.element)).collect::<Option<Terms>>(),
            repetition.passed.iter().map(|it| value(it.after)).collect::<Option<Terms>>(),
        ) else {
            return Ok(());
        };
        let own = (0..attempt.variables.len()).filter(|id| locals >> id & 1 != 0);
        let own: Vec<(VariableId, Term)> = own.filter_map(|id| Some((id, value(id)?))).collect();
        let keys = repetition.premises.iter().filter_map(|it| match it.condition {
            Condition::Unused { key, .. } => value(key),
            _ => None,
        });
        let (keys, taken): (Vec<Term>, usize) = (keys.collect(), attempt.taken.len());
        attempt.taken.extend(keys);
        attempt.bound &= !locals;
        let next = Turn {
            plan: turn.plan,
            number: turn.number + 1,
            passed,
            previous: Some((turn, elements)),
        };
        let flow: Flow = then(self, attempt, &next);
        attempt.taken.truncate(taken);
        own.into_iter().for_each(|(id, term)| attempt.set(id, term));
        flow
    }

    /// Gives the gathered columns their values, and the last of what was passed along.
    pub(super) fn end_repetition<'a>(
        &mut self,
        last: &Turn,
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let (engine, Plan { repetition, gathered, .. }) = (self.engine, last.plan);
        if repetition.open & !attempt.bound != 0 {
            return Ok(self.leave_undecided(Halt::Undetermined)?);
        }
        let turns =
            std::iter::successors(last.previous.as_ref(), |(turn, _)| turn.previous.as_ref());
        let rows: Vec<&Terms> = turns.map(|(_, row)| row).collect();
        let list = |(at, column): (usize, &Column)| {
            let elements = rows.iter().rev().map(|row| &row[at]);
            engine.list(attempt.variables[column.list].sort, elements, attempt.span, attempt.origin)
        };
        let Some(mut terms) = gathered.iter().enumerate().map(list).collect::<Option<Terms>>()
        else {
            return Ok(());
        };
        terms.extend(last.passed.iter().cloned());
        let ids =
            gathered.iter().map(|it| it.list).chain(repetition.passed.iter().map(|it| it.last));
        self.match_all(&ids.map(Schema::Variable).collect::<Vec<Schema>>(), &terms, attempt, then)
    }

    /// Matches the element at a known index, or else each element with its index in turn.
    pub(super) fn each_element<'a>(
        &mut self,
        [list, first, index, element]: [&Schema; 4],
        attempt: &mut Attempt<'a>,
        then: Continuation<'_, 'e, 'a>,
    ) -> Flow {
        let engine = self.engine;
        let (Some(list), Some(first)) = (self.build(list, attempt)?, self.number(first, attempt)?)
        else {
            return Ok(());
        };
        if attempt.knows(index) {
            let Some(index) = self.number(index, attempt)? else { return Ok(()) };
            let found =
                usize::try_from(index - first).ok().and_then(|at| engine.elements(&list).nth(at));
            self.work += index.abs_diff(first).min(list.size().into());
            return match found {
                Some(found) => self.match_one(element, found, attempt, then),
                None => {
                    self.cause = Some(Cause::NoElement(Term::small(index), list.clone()));
                    Ok(())
                }
            };
        }
        let (patterns, mut is_found): ([Schema; 2], bool) =
            ([element.clone(), index.clone()], false);
        for (own, index) in engine.elements(&list).zip(first..) {
            self.work += 1;
            self.match_all(
                &patterns,
                &[own.clone(), Term::small(index)],
                attempt,
                &mut |search, attempt| {
                    is_found = true;
                    search.count_goal()?;
                    then(search, attempt)
                },
            )?;
        }
        if !is_found && let Some(wanted) = self.build(element, attempt)? {
            self.cause = Some(Cause::NotAmong(wanted, list));
        }
        Ok(())
    }
}
