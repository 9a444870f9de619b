//! Tries a rule on one node: its judgements are answered by the premises that were written, and all else by the engine.

use super::reading::{self, Node, Tree};
use crate::definition::{Condition, Judgement, Rule, RuleId, Schema};
use crate::engine::{Attempt, Cut, Flow, Goal, Halt, Search, had_enough};
use crate::exercise::parts::Parts;
use crate::exercise::setting::Setting;
use crate::term::{Term, Terms};
use std::cell::{Cell, RefCell};

/// The goals that a short search may try.
const GLANCE: u64 = 1_000;

/// What the rules really derive, for what a tree leaves out.
pub struct Truth<'a> {
    setting: &'a Setting,
    search: RefCell<Search<'a>>,
    /// A search that meets its limit takes long, so only a few may.
    halts: Cell<(usize, Halt)>,
}

impl<'a> Truth<'a> {
    pub fn new(setting: &'a Setting, most_steps: u64) -> Truth<'a> {
        /// A goal costs several steps, and stays in memory.
        const STEPS_A_GOAL: u64 = 20;
        let mut search: Search = setting.search();
        search.most_goals = (most_steps / STEPS_A_GOAL).clamp(GLANCE, search.most_goals);
        Truth { setting, search: RefCell::new(search), halts: Cell::new((0, Halt::TooManyGoals)) }
    }

    /// For the wording of a mistake, which is not worth a long search.
    pub fn glance<T>(&self, question: impl Fn(&mut Search) -> Result<T, Halt>) -> Result<T, Halt> {
        let mut search: Search = self.setting.search();
        search.most_goals = GLANCE;
        question(&mut search)
    }

    fn ask<T>(&self, question: impl Fn(&mut Search<'a>) -> Result<T, Halt>) -> Result<T, Halt> {
        const MOST_HALTS: usize = 3;
        let (count, last): (usize, Halt) = self.halts.get();
        if count >= MOST_HALTS {
            return Err(last);
        }
        let search: &mut Search = &mut self.search.borrow_mut();
        question(search).inspect_err(|&halt| {
            search.clear();
            self.halts.set((count + usize::from(halt != Halt::NeedsInput), halt));
        })
    }

    /// With `is_glance`, it gives up soon.
    pub fn results(&self, goal: &Goal, is_glance: bool) -> Result<Vec<Terms>, Halt> {
        let found = match is_glance {
            true => self.glance(|search| search.all(goal))?,
            false => self.ask(|search| search.all(goal))?,
        };
        Ok(found.iter().map(|it| it.results.clone()).collect())
    }

    /// Whether a goal can be derived, and by none of these rules.
    pub fn needs_another(&self, rules: &[RuleId], goal: &Goal) -> bool {
        let fails = |&rule: &RuleId| {
            self.glance(|search| search.by_rule(rule, goal)).is_ok_and(|found| found.is_empty())
        };
        rules.iter().all(fails) && self.results(goal, true).is_ok_and(|found| !found.is_empty())
    }
}

/// Where a node departs from a rule. An index is into the fit's premises, unless it says otherwise.
#[derive(Clone, Copy, PartialEq)]
pub enum Fault {
    /// Another premise stands in its place.
    Wrong(usize),
    Missing(usize),
    /// It gives results that the rule cannot take.
    Unfit(usize),
    /// The rule's own premise with this index does not hold.
    Condition(usize),
    /// The conclusion's results cannot be computed.
    Undefined,
    /// This node is a premise that the rule has no use for.
    Extra(usize),
    Results,
}

/// A judgement that a rule asks for.
#[derive(Clone)]
pub struct Premise {
    /// Among the rule's premises.
    pub index: usize,
    pub goal: Goal,
    /// The node that answers it.
    pub given: Option<usize>,
    pub results: Option<Terms>,
}

#[derive(Clone)]
pub struct Fit {
    pub rule: RuleId,
    pub faults: Vec<Fault>,
    pub premises: Vec<Premise>,
    /// Whether the last fault kept it from getting to its results.
    pub is_stopped: bool,
    pub results: Option<Terms>,
    pub bindings: Box<[Option<Term>]>,
}

impl Fit {
    /// The less, the closer.
    fn distance(&self) -> (usize, bool, std::cmp::Reverse<usize>) {
        // Wrong results are to be expected after any other fault.
        let cost: usize =
            self.faults.iter().map(|&it| if it == Fault::Results { 1 } else { 2 }).sum();
        (
            cost + usize::from(self.is_stopped),
            self.is_stopped,
            std::cmp::Reverse(self.premises.len()),
        )
    }
}

/// The results as a side, with the maps that are only carried along: a student may repeat those.
pub fn outcome(setting: &Setting, goal: &Goal, results: &[Term]) -> Parts {
    let mut parts: Parts = setting.shapes.parts(results);
    let sort = |map: &Term| map.as_map().map(|it| it.sort);
    let carried = setting
        .shapes
        .parts(&goal.inputs)
        .maps
        .into_iter()
        .filter(|map| parts.maps.iter().all(|it| sort(it) != sort(map)));
    parts.maps.extend(carried.collect::<Vec<Term>>());
    parts
}

/// The closest that any of these rules comes; nothing if none has a conclusion about such a goal.
pub fn best(
    setting: &Setting,
    truth: &Truth,
    tree: &Tree,
    node: &Node,
    goal: &Goal,
    rules: &[RuleId],
) -> Result<Option<Fit>, Halt> {
    let mut best: Option<Fit> = None;
    // A node that is right needs no search for what is wrong with it.
    for (is_exact, &id) in
        [true, false].into_iter().flat_map(|is_exact| rules.iter().map(move |id| (is_exact, id)))
    {
        let rule: &Rule = &setting.engine.definition.rules[id];
        let current = Fit {
            rule: id,
            faults: Vec::new(),
            premises: Vec::new(),
            is_stopped: false,
            results: None,
            bindings: Box::default(),
        };
        let mut trial = Trial {
            setting,
            truth,
            tree,
            node,
            goal,
            rule,
            is_exact,
            current,
            best: &mut best,
            fuel: 2_000,
            given: vec![false; node.premises.len()],
        };
        let mut attempt: Attempt = Attempt::of_rule(setting.engine, id, goal, 0, false);
        had_enough(setting.search().match_all(
            &rule.conclusion.inputs,
            &goal.inputs,
            &mut attempt,
            &mut |search, attempt| trial.from(0, search, attempt),
        ))?;
        if best.as_ref().is_some_and(|fit| fit.faults.is_empty()) {
            break;
        }
    }
    Ok(best)
}

struct Trial<'t, 's> {
    setting: &'t Setting,
    truth: &'t Truth<'s>,
    tree: &'t Tree,
    node: &'t Node,
    goal: &'t Goal,
    rule: &'t Rule,
    /// Whether to give up at the first fault.
    is_exact: bool,
    current: Fit,
    best: &'t mut Option<Fit>,
    /// How many more faulty ways are tried.
    fuel: usize,
    /// By place among the node's premises, whether it answers one of the rule's already.
    given: Vec<bool>,
}

impl Trial<'_, '_> {
    /// Goes on from the rule's premise with this index.
    fn from<'a>(&mut self, index: usize, search: &mut Search, attempt: &mut Attempt<'a>) -> Flow {
        let Some(premise) = self.rule.premises.get(index) else {
            return self.conclude(search, attempt);
        };
        let mut holds: bool = false;
        match &premise.condition {
            Condition::Judgement(judgement) => {
                if let Some(inputs) = search.build_all(&judgement.inputs, attempt)? {
                    return self.judgement(
                        index,
                        judgement,
                        Goal { relation: judgement.relation, inputs },
                        search,
                        attempt,
                    );
                }
            }
            // The input is whatever the tree says that it is.
            Condition::Input(id) => {
                let results =
                    self.node.claim.results.iter().flat_map(|it| it.stated.parts.integers());
                for number in results.collect::<Vec<Term>>() {
                    search.match_one(
                        &Schema::Variable(*id),
                        &number,
                        attempt,
                        &mut |search, attempt| {
                            holds = true;
                            self.from(index + 1, search, attempt)
                        },
                    )?;
                }
            }
            _ => search.prove(std::slice::from_ref(premise), attempt, &mut |search, attempt| {
                holds = true;
                self.from(index + 1, search, attempt)
            })?,
        }
        if holds { Ok(()) } else { self.keep(&[Fault::Condition(index)], None, attempt) }
    }

    fn judgement<'a>(
        &mut self,
        index: usize,
        judgement: &Judgement,
        goal: Goal,
        search: &mut Search,
        attempt: &mut Attempt<'a>,
    ) -> Flow {
        /// Of the premises that answer a goal, and of those that may have been meant to.
        const MOST_TRIED: usize = 4;
        let (setting, nodes, written) = (self.setting, &self.tree.nodes, &self.node.premises);
        let asked: Parts = setting.shapes.parts(&goal.inputs);
        let is_about = |place: &usize| {
            let claim = &nodes[written[*place]].claim;
            claim.relation == goal.relation && setting.are_alike(&asked, &claim.inputs.stated.parts)
        };
        let (answers, others): (Vec<usize>, Vec<usize>) =
            (0..written.len()).filter(|&place| !self.given[place]).partition(is_about);
        let here: usize = self.current.premises.len();
        let is_optional: bool = self.node.gap.is_some() || reading::is_aside(setting, &goal);
        let mut ways: Vec<(Option<usize>, Option<Fault>)> =
            answers.iter().take(MOST_TRIED).map(|&place| (Some(place), None)).collect();
        if is_optional && (answers.is_empty() || self.node.gap.is_some()) {
            ways.push((None, None));
        }
        if !self.is_exact {
            let mut others: Vec<usize> =
                others.into_iter().filter(|&place| !nodes[written[place]].is_aside).collect();
            others.sort_by_key(|&place| {
                nodes[written[place]].claim.inputs.stated.parts.terms != asked.terms
            });
            ways.extend(
                others
                    .into_iter()
                    .take(MOST_TRIED)
                    .map(|place| (Some(place), Some(Fault::Wrong(here)))),
            );
            ways.extend((!is_optional).then_some((None, Some(Fault::Missing(here)))));
        }
        for (place, fault) in ways {
            let is_wrong: bool = fault.is_some() || !self.current.faults.is_empty();
            let given: Option<usize> = place.map(|place| written[place]);
            let all: Vec<Terms> =
                match self.results(given.map(|it| &nodes[it]), &goal, &asked, is_wrong) {
                    Ok(all) => all,
                    Err(_) if is_wrong => Vec::new(),
                    // What a `…` stands for cannot be found, and is taken on trust.
                    Err(_) if place.is_none() && self.node.gap.is_some() => {
                        return self.keep(&[], None, attempt);
                    }
                    Err(halt) => return Err(halt.into()),
                };
            place.into_iter().for_each(|place| self.given[place] = true);
            self.current.faults.extend(fault);
            self.current.premises.push(Premise { index, goal: goal.clone(), given, results: None });
            let mut is_taken: bool = false;
            for results in all {
                self.current.premises[here].results = Some(results.clone());
                search.match_all(
                    &judgement.results,
                    &results,
                    attempt,
                    &mut |search, attempt| {
                        is_taken = true;
                        self.from(index + 1, search, attempt)
                    },
                )?;
            }
            if !is_taken {
                self.keep(&[Fault::Unfit(here)], None, attempt)?;
            }
            self.current.premises.pop();
            self.current.faults.truncate(self.current.faults.len() - usize::from(fault.is_some()));
            place.into_iter().for_each(|place| self.given[place] = false);
        }
        Ok(())
    }

    /// What a premise says that a goal gives. Whatever it leaves out is as the rules have it.
    fn results(
        &self,
        premise: Option<&Node>,
        goal: &Goal,
        asked: &Parts,
        is_glance: bool,
    ) -> Result<Vec<Terms>, Halt> {
        let setting: &Setting = self.setting;
        let Some(stated) =
            premise.and_then(|it| it.claim.results.as_ref()).map(|it| &it.stated.parts)
        else {
            return self.truth.results(goal, is_glance);
        };
        // A store that differs from the one before only by the zeros that it shows is that one.
        let same = |index: usize| {
            Some(setting.counterpart(&asked.maps, &stated.maps, index))
                .filter(|it| setting.differences(it, &stated.maps[index]).is_empty())
        };
        let maps = (0..stated.maps.len())
            .map(|index| same(index).unwrap_or_else(|| stated.maps[index].clone()));
        let mut stated = Parts { terms: stated.terms.clone(), maps: maps.collect() };
        if setting.hides_functions() {
            let real = self.truth.results(goal, is_glance)?;
            let maps: Option<Vec<Term>> = real.first().map(|it| setting.shapes.parts(it).maps);
            stated = setting.with_functions(&stated, maps.as_ref().unwrap_or(&asked.maps));
        }
        let Some(results) = reading::results(setting, goal.relation, &stated, &asked.maps) else {
            return self.truth.results(goal, is_glance);
        };
        if setting.shapes.parts(&results).maps.len() <= stated.maps.len() {
            return Ok(vec![results]);
        }
        let mut real: Vec<Parts> = self
            .truth
            .results(goal, is_glance)?
            .iter()
            .map(|it| setting.shapes.parts(it))
            .collect();
        if real.iter().any(|it| it.terms == stated.terms) {
            real.retain(|it| it.terms == stated.terms);
        }
        let filled: Vec<Terms> = real
            .iter()
            .filter_map(|it| reading::results(setting, goal.relation, &stated, &it.maps))
            .collect();
        Ok(if filled.is_empty() { vec![results] } else { filled })
    }

    fn conclude(&mut self, search: &mut Search, attempt: &mut Attempt) -> Flow {
        let Some(results) = search.build_all(&self.rule.conclusion.results, attempt)? else {
            return self.keep(&[Fault::Undefined], None, attempt);
        };
        let unused = self.node.premises.iter().zip(&self.given).filter(|(_, is_given)| !**is_given);
        let mut faults: Vec<Fault> = unused.take(8).map(|(&node, _)| Fault::Extra(node)).collect();
        let ours: Parts = outcome(self.setting, self.goal, &results);
        let is_right = |stated: &Parts| {
            ours.terms == stated.terms && self.setting.wrong_map(&ours.maps, &stated.maps).is_none()
        };
        faults.extend(
            self.node
                .claim
                .results
                .as_ref()
                .filter(|it| !is_right(&it.stated.parts))
                .map(|_| Fault::Results),
        );
        self.keep(&faults, Some(results), attempt)
    }

    /// Ends one way of trying the rule, with these further faults.
    fn keep(&mut self, faults: &[Fault], results: Option<Terms>, attempt: &Attempt) -> Flow {
        if self.is_exact && !faults.is_empty() {
            return Ok(());
        }
        let mut fit = Fit {
            is_stopped: results.is_none() && !faults.is_empty(),
            results,
            bindings: attempt.bindings(),
            ..self.current.clone()
        };
        fit.faults.extend(faults);
        let is_done: bool = fit.faults.is_empty() || self.fuel == 0;
        self.fuel = self.fuel.saturating_sub(1);
        if self.best.as_ref().is_none_or(|best| fit.distance() < best.distance()) {
            *self.best = Some(fit);
        }
        if is_done { Err(Cut::Enough) } else { Ok(()) }
    }
}
