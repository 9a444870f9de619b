//! Tries one rule a premise at a time, and tells an [`Examiner`] where each way through it ends.
//!
//! A run needs only to know whether a rule applies, and `Search::apply` tells it that. `why not`, the marking of a written
//! tree and the big-step tree of a run also need to know what fails, or answer the rule's judgements themselves.

use super::attempt::Attempt;
use super::goal::{Goal, RuleFilter};
use super::limits::Halt;
use super::miss::{Miss, Reason};
use super::repetition::Turn;
use super::search::{Cut, Flow, Search, had_enough};
use crate::definition::{Condition, Premise, Rule, RuleId, Schema};
use crate::term::{Term, Terms, copied};

/// A premise of a rule, by its index. The conclusion's results come after the last.
#[derive(Clone, Copy)]
pub struct Stage<'s> {
    pub rule: RuleId,
    pub index: usize,
    /// If that premise is a repetition, how far it has come.
    within: Option<Within<'s>>,
}

/// A premise of one turn, by its index. The turn's end comes after the last.
#[derive(Clone, Copy)]
struct Within<'s> {
    turn: &'s Turn<'s>,
    index: usize,
    /// The stage of the repetition itself.
    outer: &'s Stage<'s>,
}

impl<'s> Stage<'s> {
    pub fn next(self) -> Stage<'s> {
        match self.within {
            Some(it) => Stage { within: Some(Within { index: it.index + 1, ..it }), ..self },
            None => Stage { index: self.index + 1, ..self },
        }
    }

    pub fn premise(self, rule: &'s Rule) -> Option<&'s Premise> {
        match self.within {
            Some(it) => it.turn.plan.repetition.premises.get(it.index),
            None => rule.premises.get(self.index),
        }
    }
}

/// Watches the trial of a rule. Any method ends the trial by giving `Cut::Enough`.
pub trait Examiner<'e>: Sized {
    /// All the premises hold, and the rule gives these results.
    fn conclude(&mut self, results: Terms, attempt: &Attempt) -> Flow;

    /// One way through the rule goes no further.
    fn fail(&mut self, _: Miss) -> Flow {
        Ok(())
    }

    /// One way through the rule has come to this stage.
    fn reach(&mut self, stage: Stage, search: &mut Search<'e>, attempt: &mut Attempt) -> Flow {
        search.try_stage(stage, attempt, self)
    }

    /// Hands [`Search::try_answer`] each result of the judgement at this stage. By default the rules derive them.
    fn answer(
        &mut self,
        stage: Stage,
        goal: Goal,
        search: &mut Search<'e>,
        attempt: &mut Attempt,
    ) -> Flow {
        let (mut given, mut refused, mut is_taken) = (None, None, false);
        search.each_derivation(
            &goal,
            RuleFilter::All,
            attempt,
            &mut |search, attempt, results| {
                if given.is_none() {
                    (given, refused) = (Some(copied(results)), attempt.supports.last().cloned());
                }
                is_taken |= search.try_answer(stage, results, attempt, self)?;
                Ok(())
            },
        )?;
        if is_taken {
            return Ok(());
        }
        let reason = Reason::Premise { index: stage.index, cause: None, asked: Some(goal), given };
        let mut miss = Miss::new(stage.rule, reason, attempt);
        miss.supports.extend(refused.filter(|_| search.oracle.is_none()));
        self.fail(miss)
    }
}

/// A list gathers the results of every way through the rule.
impl Examiner<'_> for Vec<Terms> {
    fn conclude(&mut self, results: Terms, _: &Attempt) -> Flow {
        self.push(results);
        Ok(())
    }
}

impl<'e> Search<'e> {
    /// Tries a rule on the goal that `attempt` was made for. Gives whether the conclusion matches that goal.
    pub fn try_rule(
        &mut self,
        rule: RuleId,
        attempt: &mut Attempt,
        examiner: &mut impl Examiner<'e>,
    ) -> Result<bool, Halt> {
        let (patterns, terms) =
            (&self.engine.definition.rules[rule].conclusion.inputs, attempt.inputs);
        self.rooted(terms, |search| search.try_patterns(rule, patterns, terms, attempt, examiner))
    }

    /// As `try_rule`, with these patterns in place of the conclusion's.
    pub(super) fn try_patterns(
        &mut self,
        rule: RuleId,
        patterns: &[Schema],
        terms: &[Term],
        attempt: &mut Attempt,
        examiner: &mut impl Examiner<'e>,
    ) -> Result<bool, Halt> {
        let mut matches: bool = false;
        let renamed: Option<Terms> = self.with_other_names(rule, patterns, terms, attempt);
        let (terms, held): (&[Term], usize) =
            (renamed.as_deref().unwrap_or(terms), self.root.held.len());
        let flow: Flow = self.match_all(patterns, terms, attempt, &mut |search, attempt| {
            if search.needs_other_names(rule, attempt) {
                return Ok(());
            }
            matches = true;
            examiner.reach(Stage { rule, index: 0, within: None }, search, attempt)
        });
        self.root.held.truncate(held);
        had_enough(flow).map(|_| matches)
    }

    /// Goes on to the next stage in each way that this one holds. If there is none, the examiner is told why.
    pub fn try_stage(
        &mut self,
        stage: Stage,
        attempt: &mut Attempt,
        examiner: &mut impl Examiner<'e>,
    ) -> Flow {
        let rule: &Rule = &self.engine.definition.rules[stage.rule];
        self.cause = None;
        attempt.undoing_effects(|attempt| {
            let Some(premise) = stage.premise(rule) else {
                if let Some(Within { turn, outer, .. }) = stage.within {
                    return self.end_turn(turn, attempt, &mut |search, attempt, next| {
                        search.try_turn(*outer, next, attempt, examiner)
                    });
                }
                return match self.build_all(&rule.conclusion.results, attempt)? {
                    Some(results) => examiner.conclude(results, attempt),
                    None => examiner.fail(Miss::new(
                        stage.rule,
                        Reason::Results(self.cause.take()),
                        attempt,
                    )),
                };
            };
            let (mut holds, mut given): (bool, Option<Terms>) = (false, None);
            if let Condition::Judgement(judgement) = &premise.condition {
                if let Some(goal) = self.goal(judgement.relation, &judgement.inputs, attempt)? {
                    return examiner.answer(stage, goal, self, attempt);
                }
            } else if let (Condition::Each(repetition), false) =
                (&premise.condition, premise.is_implied())
            {
                self.first_turn(repetition, attempt, &mut |search, attempt, turn| {
                    holds = true;
                    search.try_turn(stage, turn, attempt, examiner)
                })?;
            } else {
                self.prove(std::slice::from_ref(premise), attempt, &mut |search, attempt| {
                    holds = true;
                    examiner.reach(stage.next(), search, attempt)
                })?;
            }
            if holds {
                return Ok(());
            }
            if let (Condition::Match { value, .. }, None) = (&premise.condition, &self.cause) {
                given = self.build(value, attempt)?.map(|value| smallvec::smallvec![value]);
            }
            let reason = Reason::Premise {
                index: stage.index,
                cause: self.cause.take(),
                asked: None,
                given,
            };
            examiner.fail(Miss::new(stage.rule, reason, attempt))
        })
    }

    /// Goes on into a turn of the repetition at this stage, or else past its end.
    fn try_turn(
        &mut self,
        stage: Stage,
        turn: &Turn,
        attempt: &mut Attempt,
        examiner: &mut impl Examiner<'e>,
    ) -> Flow {
        let inner = Stage { within: Some(Within { turn, index: 0, outer: &stage }), ..stage };
        let mut holds: bool = false;
        let mut go_on = |search: &mut Search<'e>, attempt: &mut Attempt| {
            holds = true;
            examiner.reach(if turn.is_past_last() { stage.next() } else { inner }, search, attempt)
        };
        match turn.is_past_last() {
            true => {
                self.end_repetition(turn, attempt, &mut |search, attempt| go_on(search, attempt))?
            }
            false => {
                self.begin_turn(turn, attempt, &mut |search, attempt| go_on(search, attempt))?
            }
        }
        if holds {
            return Ok(());
        }
        let reason = Reason::Premise { index: stage.index, cause: None, asked: None, given: None };
        examiner.fail(Miss::new(stage.rule, reason, attempt))
    }

    /// Goes on from a judgement that has these results. Gives whether the rule can take them.
    pub fn try_answer(
        &mut self,
        stage: Stage,
        results: &[Term],
        attempt: &mut Attempt,
        examiner: &mut impl Examiner<'e>,
    ) -> Result<bool, Cut> {
        let premise: Option<&Premise> = stage.premise(&self.engine.definition.rules[stage.rule]);
        let mut is_taken: bool = false;
        if let Some(Condition::Judgement(judgement)) = premise.map(|it| &it.condition) {
            self.match_all(&judgement.results, results, attempt, &mut |search, attempt| {
                is_taken = true;
                examiner.reach(stage.next(), search, attempt)
            })?;
        }
        Ok(is_taken)
    }
}
