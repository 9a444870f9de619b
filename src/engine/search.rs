//! What rules mean: a goal is derived by each rule whose conclusion matches it and whose premises hold.

use super::attempt::Attempt;
use super::derivation::{Derivation, Derivations, Support};
use super::limits::{Halt, MOST_ARITHMETIC, MOST_BYTES, MOST_DEPTH, MOST_GOALS};
use super::{Cause, Engine, Goal, Recorder};
use crate::definition::{Rule, RuleId};
use crate::semantics::Input;
use crate::term::{Entry, SortId, Term, Terms, deep, live_bytes};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::rc::Rc;

/// A goal costs about as much as visiting this many nodes.
const WORK_A_GOAL: u64 = 8;

/// Why the alternatives that are left go untried.
#[derive(Clone, Copy, Debug)]
pub enum Cut {
    Enough,
    Halt(Halt),
}

impl From<Halt> for Cut {
    fn from(halt: Halt) -> Cut {
        Cut::Halt(halt)
    }
}

pub type Flow = Result<(), Cut>;

/// Whether an enumeration was cut short by having found enough.
pub fn had_enough(flow: Flow) -> Result<bool, Halt> {
    match flow {
        Ok(()) => Ok(false),
        Err(Cut::Enough) => Ok(true),
        Err(Cut::Halt(halt)) => Err(halt),
    }
}

/// The rest of a search, which is called once for each way in which what came before holds.
pub type Then<'t, 'e, 'a> = &'t mut dyn FnMut(&mut Search<'e>, &mut Attempt<'a>) -> Flow;

/// Which of a relation's rules may derive a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Among {
    All,
    /// The goal is what `E[e] → E[e′]` asks. That rule has tried every larger context itself, so it is left out.
    BelowContext,
    /// The goal is a part of the real one, which an evaluation context surrounds.
    WithinContext,
}

#[derive(Clone, Default)]
pub(super) struct Found {
    pub derivations: Derivations,
    pub is_complete: bool,
}

enum Progress {
    /// At this depth.
    Open(usize),
    Closed(Found),
}

/// Gives the results of a goal in place of the rules.
pub type Oracle<'e> = Box<dyn FnMut(&Goal) -> Vec<Terms> + 'e>;

/// A value that a rule looked up: the map's sort, the key and what it found.
pub type Lookup = (SortId, Term, Entry);

/// A goal that was open when a search halted, the rule that was being tried, and what that had derived.
pub struct Unfinished {
    pub goal: Goal,
    pub rule: Option<RuleId>,
    pub derived: Vec<Rc<Derivation>>,
}

/// Derives goals, and remembers them until it is [cleared](Search::clear).
pub struct Search<'e> {
    pub engine: &'e Engine,
    /// Without it, `input n` never holds.
    pub input: Option<&'e Input>,
    /// How many words of the input were read before this search.
    pub read: u32,
    /// What the entries that rules write are stamped with.
    pub stamp: u64,
    /// A rule to do without.
    pub without: Option<RuleId>,
    pub most_goals: u64,
    /// Answers every premise that is a judgement, so that a rule can be tried by itself.
    pub oracle: Option<Oracle<'e>>,
    /// If present, it gains each lookup.
    pub lookups: Option<Vec<Lookup>>,
    /// If present, a halt leaves in it the goals that were open, innermost first.
    pub unfinished: Option<Vec<Unfinished>>,
    /// What the innermost rule that a halt has not yet left had derived.
    derived: Vec<Rc<Derivation>>,
    /// If present, it follows the integers.
    pub recorder: Option<Recorder>,
    /// What large integers have cost, in steps' worth of time.
    pub arithmetic: u64,
    /// The nodes that substitution and contexts have visited.
    pub(super) work: u64,
    bytes_before: usize,
    pub(super) goals: u64,
    /// Why the last term that could not be computed could not be.
    pub(super) cause: Option<Cause>,
    /// Whether a premise's second derivation is looked for only once its first has led nowhere.
    pub(super) is_lazy: bool,
    depth: usize,
    /// The least depth of an open goal that was asked again. What was found below it holds only there.
    reopened: usize,
    /// A key starts with its hash, so that goals which only share a slot are never compared.
    table: FxHashMap<(u64, Goal, u32, Among), Progress>,
}

impl<'e> Search<'e> {
    pub fn new(engine: &'e Engine) -> Search<'e> {
        Search {
            engine,
            input: None,
            read: 0,
            stamp: 0,
            without: None,
            most_goals: MOST_GOALS,
            oracle: None,
            lookups: None,
            unfinished: None,
            derived: Vec::new(),
            recorder: None,
            arithmetic: 0,
            work: 0,
            bytes_before: live_bytes(),
            goals: 0,
            cause: None,
            is_lazy: false,
            depth: 0,
            reopened: usize::MAX,
            table: FxHashMap::default(),
        }
    }

    /// Forgets every goal, and counts toward `most_goals` anew. A search that has halted needs it too.
    #[inline]
    pub fn clear(&mut self) {
        const WORTH_KEEPING: usize = 256;
        if self.table.capacity() > WORTH_KEEPING {
            self.table = FxHashMap::default();
        } else if !self.table.is_empty() {
            self.table.clear();
        }
        (self.goals, self.work, self.depth, self.reopened) = (0, 0, 0, usize::MAX);
        (self.arithmetic, self.bytes_before) = (0, live_bytes());
    }

    /// What it has cost beyond a plain step, in steps' worth of time.
    #[inline]
    pub fn effort(&self) -> u64 {
        self.goals.saturating_sub(1) + self.work / WORK_A_GOAL + self.arithmetic
    }

    /// A derivation for each different result, in the order in which choices are numbered.
    pub fn all(&mut self, goal: &Goal) -> Result<Derivations, Halt> {
        self.all_among(goal, Among::All)
    }

    #[inline]
    pub(super) fn all_among(&mut self, goal: &Goal, among: Among) -> Result<Derivations, Halt> {
        self.is_lazy = false;
        Ok(self.ask(goal, self.read, among, usize::MAX)?.derivations)
    }

    /// The first of `all`, which is found even where a later one would never end.
    pub fn first(&mut self, goal: &Goal) -> Result<Option<Rc<Derivation>>, Halt> {
        self.is_lazy = true;
        Ok(self.ask(goal, self.read, Among::All, 1)?.derivations.into_iter().next())
    }

    /// Every way in which one rule derives `goal`, also those that give the same results.
    pub fn by_rule(&mut self, rule: RuleId, goal: &Goal) -> Result<Vec<Derivation>, Halt> {
        let mut found: Vec<Derivation> = Vec::new();
        self.is_lazy = false;
        had_enough(self.apply(rule, goal, self.read, false, &mut |derivation| {
            found.push(derivation);
            Ok(())
        }))?;
        Ok(found)
    }

    /// Whether one rule derives `goal` in any way.
    pub(super) fn applies(&mut self, rule: RuleId, goal: &Goal) -> Result<bool, Halt> {
        had_enough(self.apply(rule, goal, self.read, true, &mut |_| Err(Cut::Enough)))
    }

    /// Gives `found` each derivation of `goal` that ends in this rule. `prunes` spares it attempts that cannot succeed.
    #[inline]
    fn apply(
        &mut self,
        id: RuleId,
        goal: &Goal,
        read: u32,
        prunes: bool,
        found: &mut dyn FnMut(Derivation) -> Flow,
    ) -> Flow {
        let rule: &Rule = &self.engine.definition.rules[id];
        let mut attempt: Attempt = Attempt::of_rule(self.engine, id, goal, read, prunes);
        self.match_all(
            &rule.conclusion.inputs,
            &goal.inputs,
            &mut attempt,
            &mut |search, attempt| {
                search.prove(&rule.premises, attempt, &mut |search, attempt| match search
                    .build_all(&rule.conclusion.results, attempt)?
                {
                    Some(results)
                        if results.iter().any(|it| it.size() > search.engine.most_symbols) =>
                    {
                        Err(Halt::TooMuchMemory.into())
                    }
                    Some(results) => found(attempt.conclude(search.engine, id, goal, results)),
                    None => Ok(()),
                })
            },
        )
    }

    /// At least `wanted` derivations, if it has as many. A goal is derived once, and one that needs itself fails there.
    pub(super) fn ask(
        &mut self,
        goal: &Goal,
        read: u32,
        among: Among,
        wanted: usize,
    ) -> Result<Found, Halt> {
        let candidates = self.engine.candidates(goal);
        if !candidates.have_judgements {
            self.count_goal()?;
            return self.try_rules(goal, read, among, wanted);
        }
        let key: (u64, Goal, u32, Among) =
            (FxBuildHasher.hash_one(goal), goal.clone(), read, among);
        match self.table.get(&key) {
            Some(Progress::Open(depth)) => {
                self.reopened = self.reopened.min(*depth);
                return Ok(Found { is_complete: true, ..Found::default() });
            }
            Some(Progress::Closed(found))
                if (found.is_complete || found.derivations.len() >= wanted)
                    && self.is_of_same_place(found, goal) =>
            {
                return Ok(found.clone());
            }
            _ => self.table.insert(key.clone(), Progress::Open(self.depth)),
        };
        let outer: usize = std::mem::replace(&mut self.reopened, usize::MAX);
        let found: Found = self.nested(|search| search.try_rules(goal, read, among, wanted))?;
        if self.reopened < self.depth {
            self.table.remove(&key);
        } else {
            self.table.insert(key, Progress::Closed(found.clone()));
        }
        self.reopened = self.reopened.min(outer);
        Ok(found)
    }

    /// An equal term from elsewhere in the source has its own bound names and spans, which a tree must show.
    fn is_of_same_place(&self, found: &Found, goal: &Goal) -> bool {
        let place = |inputs: &[Term]| self.engine.subject(goal.relation, inputs).map(Term::span);
        (found.derivations.first()).is_none_or(|first| place(&first.inputs) == place(&goal.inputs))
    }

    fn try_rules(
        &mut self,
        goal: &Goal,
        read: u32,
        among: Among,
        wanted: usize,
    ) -> Result<Found, Halt> {
        let engine: &Engine = self.engine;
        let mut derivations: Derivations = Derivations::new();
        let mut keep = |new: Derivation| {
            match derivations.iter_mut().find(|known| known.ends_as(&new)) {
                Some(known) if engine.redex_depth(&new) > engine.redex_depth(known) => {
                    *known = Rc::new(new)
                }
                Some(_) => {}
                None => derivations.push(Rc::new(new)),
            }
            if derivations.len() < wanted { Ok(()) } else { Err(Cut::Enough) }
        };
        for &rule in engine.candidates(goal).among(among) {
            if Some(rule) != self.without
                && had_enough(self.apply(rule, goal, read, true, &mut keep))
                    .inspect_err(|_| self.leave_unfinished(goal, rule))?
            {
                return Ok(Found { derivations, is_complete: false });
            }
        }
        Ok(Found { derivations, is_complete: true })
    }

    #[cold]
    fn leave_unfinished(&mut self, goal: &Goal, rule: RuleId) {
        let derived: Vec<Rc<Derivation>> = std::mem::take(&mut self.derived);
        if let Some(open) = &mut self.unfinished {
            open.push(Unfinished { goal: goal.clone(), rule: Some(rule), derived });
        }
    }

    /// Calls `then` with each derivation of a premise's goal among the attempt's supports.
    pub(super) fn each_derivation<'a>(
        &mut self,
        goal: &Goal,
        among: Among,
        attempt: &mut Attempt<'a>,
        then: &mut dyn FnMut(&mut Search<'e>, &mut Attempt<'a>, &[Term]) -> Flow,
    ) -> Flow {
        if let Some(oracle) = &mut self.oracle {
            return oracle(goal).iter().try_for_each(|results| then(self, attempt, results));
        }
        let (read, mut tried): (u32, usize) = (attempt.read, 0);
        loop {
            let wanted: usize = if self.is_lazy { 2 * tried + 1 } else { usize::MAX };
            let found: Found = (self.ask(goal, read, among, wanted))
                .inspect_err(|_| self.derived = attempt.derived())?;
            if attempt.is_equation {
                self.cause =
                    found.derivations.is_empty().then(|| Cause::Underived(goal.clone(), read));
            }
            for derivation in found.derivations.iter().skip(tried) {
                attempt.undoing_effects(|attempt| {
                    attempt.supports.push(Support::Premise(derivation.clone()));
                    attempt.read = derivation.read;
                    then(self, attempt, &derivation.results)
                })?;
            }
            if found.is_complete {
                return Ok(());
            }
            tried = found.derivations.len();
        }
    }

    /// Makes a call that may recurse to any depth, within the limits.
    pub(super) fn nested<T>(
        &mut self,
        call: impl FnOnce(&mut Search<'e>) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        self.count_goal()?;
        if self.depth >= MOST_DEPTH {
            return Err(Halt::TooDeep);
        }
        self.depth += 1;
        let result: Result<T, Halt> = deep(|| call(self));
        self.depth -= 1;
        result
    }

    #[inline]
    pub(super) fn count_goal(&mut self) -> Result<(), Halt> {
        self.goals += 1;
        if self.goals + self.work / WORK_A_GOAL > self.most_goals {
            Err(Halt::TooManyGoals)
        } else if self.arithmetic > MOST_ARITHMETIC {
            Err(Halt::TooMuchArithmetic)
        } else if live_bytes() > self.bytes_before + MOST_BYTES {
            Err(Halt::TooMuchMemory)
        } else {
            Ok(())
        }
    }
}
