//! What the rules really derive, for the parts that a tree leaves out.

use super::solving;
use crate::definition::RuleId;
use crate::engine::{Decision, Derivation, Derivations, Goal, Halt, MOST_GOALS, Search};
use crate::exercise::parts::Parts;
use crate::exercise::setting::Setting;
use crate::semantics::{Input, Verdict, grouped};
use crate::solver::Options;
use crate::term::Term;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// The goals that a short search may try.
const FEW_GOALS: u64 = 1_000;

/// After so many full searches have met their limit, the rest are short.
const MOST_HALTS: usize = 3;

/// How many words of the input have been read. It is absent where the input, or the place in it, is not known.
pub type InputPosition = Option<u32>;

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// A short search is for the wording of a mistake, or for a part of what a full search has just failed to finish.
    Short,
    Full,
}

pub struct Prover<'a> {
    setting: &'a Setting,
    /// This input stays open and empty, so a search that reads it halts.
    no_input: &'a Input,
    /// The one search remembers its goals, since the gaps of one tree have much in common.
    search: RefCell<Search<'a>>,
    /// How many full searches have met their limit. Each takes long, so after a few the rest are short.
    halts: Cell<usize>,
    /// How far the solver went, the last time that it was undecided.
    extent: RefCell<String>,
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

/// Whether `stated` says what these results do, in all that it shows.
pub fn agrees(setting: &Setting, goal: &Goal, results: &[Term], stated: &Parts) -> bool {
    let ours: Parts = outcome(setting, goal, results);
    ours.terms == stated.terms && setting.wrong_map(&ours.maps, &stated.maps).is_none()
}

impl<'a> Prover<'a> {
    pub fn new(setting: &'a Setting, no_input: &'a Input, most_steps: u64) -> Prover<'a> {
        /// A goal costs several steps, and stays in memory.
        const STEPS_A_GOAL: u64 = 20;
        let mut search: Search = setting.search();
        search.most_goals = (most_steps / STEPS_A_GOAL).clamp(FEW_GOALS, MOST_GOALS);
        // A goal that grows for ever opens one level after another, and each takes kilobytes of stack.
        search.most_depth = search.most_depth.min((search.most_goals / 5).max(FEW_GOALS) as usize);
        Prover {
            setting,
            no_input,
            search: RefCell::new(search),
            halts: Cell::new(0),
            extent: RefCell::default(),
        }
    }

    pub fn input(&self, is_known: bool) -> &'a Input {
        if is_known { &self.setting.options.input } else { self.no_input }
    }

    /// A search of its own, which gives up soon.
    pub fn short_search(&self, read: InputPosition) -> Search<'a> {
        let mut search: Search = self.setting.search();
        (search.input, search.read) = (Some(self.input(read.is_some())), read.unwrap_or(0));
        search.most_goals = FEW_GOALS;
        search
    }

    fn ask<T>(
        &self,
        read: InputPosition,
        effort: Effort,
        question: impl FnOnce(&mut Search<'a>) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        if effort == Effort::Short || self.halts.get() >= MOST_HALTS {
            return question(&mut self.short_search(read));
        }
        let search: &mut Search = &mut self.search.borrow_mut();
        let input: &Input = self.input(read.is_some());
        // What earlier questions have cost is not to be held against this one.
        if search.goals() > search.most_goals / 8
            || !search.input.is_some_and(|it| std::ptr::eq(it, input))
        {
            search.clear();
        }
        (search.input, search.read) = (Some(input), read.unwrap_or(0));
        question(search).inspect_err(|&halt| {
            search.clear();
            let was_long: bool = !matches!(halt, Halt::NeedsInput | Halt::NeedsSolver);
            self.halts.set(self.halts.get() + usize::from(was_long));
        })
    }

    /// A derivation for each result that a goal has.
    pub fn all(
        &self,
        goal: &Goal,
        read: InputPosition,
        effort: Effort,
    ) -> Verdict<Derivations, (), Halt> {
        match self.ask(read, effort, |search| search.all(goal)) {
            Ok(found) if found.is_empty() => Verdict::No(()),
            Ok(found) => Verdict::Yes(found),
            Err(halt) => Verdict::Undecided(halt),
        }
    }

    /// Whether a goal has the results that are stated.
    pub fn decide(&self, goal: &Goal, read: InputPosition, stated: &Parts) -> Decision {
        let setting: &Setting = self.setting;
        let is_right = |it: &&Rc<Derivation>| {
            let ours = || outcome(setting, goal, &it.results);
            agrees(setting, goal, &it.results, stated)
                || setting.renaming(&ours(), stated, &goal.inputs).is_some()
        };
        let decision = self.ask(read, Effort::Full, |search| {
            let mut doubt: Option<Halt> = None;
            match setting.results_given(goal, stated).map(|given| search.decide(goal, &given)) {
                Some(Verdict::Yes(found)) if is_right(&&found) => return Ok(Verdict::Yes(found)),
                Some(Verdict::Undecided(Halt::FreshNames)) => doubt = Some(Halt::FreshNames),
                Some(Verdict::Undecided(halt)) => return Err(halt),
                _ => {}
            }
            // A store may be written in more ways than one, and a location may be any that is unused.
            let found: Derivations = search.all(goal)?;
            Ok(match (found.iter().find(is_right), doubt) {
                (Some(right), _) => Verdict::Yes(right.clone()),
                (None, Some(halt)) => Verdict::Undecided(halt),
                (None, None) => Verdict::No(found.first().cloned()),
            })
        });
        match (decision, setting.results_given(goal, stated)) {
            (Err(Halt::NeedsSolver), Some(given)) => self.solve(goal, &given, None, Effort::Full),
            (Err(Halt::NeedsSolver), None) => Verdict::No(None),
            (decision, _) => decision.unwrap_or_else(Verdict::Undecided),
        }
    }

    /// Decides a goal whose rules are no algorithm, by any rule or by just one.
    pub fn solve(
        &self,
        goal: &Goal,
        given: &[Option<Term>],
        root_rule: Option<RuleId>,
        effort: Effort,
    ) -> Decision {
        let is_short: bool = effort == Effort::Short || self.halts.get() >= MOST_HALTS;
        let most_inferences: u64 =
            if is_short { 10 * FEW_GOALS } else { self.search.borrow().most_goals };
        match solving::solve(
            self.setting,
            goal,
            given,
            Options { most_inferences, root_rule, ..Options::default() },
        ) {
            Verdict::Yes(found) => Verdict::Yes(found),
            Verdict::No(()) => Verdict::No(None),
            Verdict::Undecided(extent) => {
                self.halts.set(self.halts.get() + usize::from(!is_short));
                self.extent.replace(extent);
                Verdict::Undecided(Halt::NeedsSolver)
            }
        }
    }

    /// Whether a short search shows that a goal can be derived, and by none of these rules. Only a mistake's wording rests on it.
    pub fn needs_another(&self, rules: &[RuleId], goal: &Goal, read: InputPosition) -> bool {
        let fails = |&rule: &RuleId| {
            self.short_search(read).by_rule(rule, goal).is_ok_and(|found| found.is_empty())
        };
        rules.iter().all(fails) && matches!(self.all(goal, read, Effort::Short), Verdict::Yes(_))
    }

    /// Why a judgement is undecided, and how far the search went.
    pub fn explain(&self, halt: Halt) -> String {
        let Search { most_goals, most_depth, .. } = *self.search.borrow();
        let why: String = match halt {
            Halt::TooManyGoals => format!(
                "the search has passed the limit of {} goals{}",
                grouped(most_goals),
                if most_goals < MOST_GOALS { ", which `--max-steps` raises" } else { "" }
            ),
            Halt::TooDeep => {
                format!("the search has passed the limit of {} levels", grouped(most_depth as u64))
            }
            Halt::NeedsInput => "it reads the input, which `--input` gives".to_owned(),
            Halt::NeedsSolver if !self.extent.borrow().is_empty() => self.extent.borrow().clone(),
            _ => halt.message(),
        };
        format!("this judgement is undecided: {why}")
    }
}
