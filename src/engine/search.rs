//! What rules mean: a goal is derived by each rule whose conclusion matches it and whose premises hold.

use super::attempt::Attempt;
use super::cause::Cause;
use super::derivation::{Derivation, Derivations, Support};
use super::goal::{Consumed, Goal, Question, RuleFilter};
use super::limits::{Halt, MOST_ARITHMETIC, MOST_BYTES, MOST_DEPTH, MOST_GOALS};
use super::prepared::Engine;
use super::recording::Recorder;
use super::table::{Found, Rest, Table, Wanted};
use crate::definition::{Rule, RuleId};
use crate::semantics::Input;
use crate::term::{Entry, SortId, Symbol, Term, Terms, deep, live_bytes, parts_compared};
use rustc_hash::FxHashSet;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A goal costs about as much as visiting this many nodes.
const WORK_A_GOAL: u64 = 8;
/// A goal costs about as much as comparing this many nodes.
const COMPARED_A_GOAL: u64 = 64;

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
pub type Continuation<'t, 'e, 'a> = &'t mut dyn FnMut(&mut Search<'e>, &mut Attempt<'a>) -> Flow;

/// Gives the results of a goal in place of the rules.
pub type Oracle<'e> = Box<dyn FnMut(&Goal) -> Vec<Terms> + 'e>;

/// A value that a rule looked up: the map's sort, the key and what it found.
pub type Lookup = (SortId, Term, Entry);

/// A goal that was open when a search halted, the rule that was being tried, and what that had derived and written.
pub struct Unfinished {
    pub goal: Goal,
    pub rule: Option<RuleId>,
    pub supports: Vec<Support>,
}

/// What fresh names must differ from throughout one derivation.
#[derive(Default)]
pub(super) struct NameSupply {
    /// The terms of the outermost goal, while it is being derived.
    pub(super) terms: Option<Terms>,
    /// Their names, once a fresh one has been drawn.
    pub(super) names: Option<FxHashSet<Symbol>>,
    /// The keys that open rules have taken out of a heap. No new entry may have one.
    pub(super) held: Vec<Symbol>,
    /// Names to give in place of those that are drawn.
    pub respelled: Vec<(Symbol, Symbol)>,
    /// If present, the fresh names and unused keys to draw, in order. Where it has none, the engine chooses.
    pub(super) offers: Option<Vec<Option<Term>>>,
    /// Whether more has been drawn than was offered.
    pub(super) wants_offer: bool,
}

/// What a search has done about lists whose order the rules leave open.
#[derive(Default)]
pub(super) struct Orders {
    /// Whether some list has been given one order of several, since the search was last cleared.
    pub has_chosen: bool,
    /// Whether a negation may hold only for want of another order.
    pub is_doubted: bool,
    /// While every order is tried, the terms that the results are to be compared with.
    pub written: Option<Vec<Term>>,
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
    /// Whether the stamp goes up by one before each write.
    pub numbers_writes: bool,
    /// A rule to do without.
    pub without: Option<RuleId>,
    pub most_goals: u64,
    /// How many goals and calls may be open at once.
    pub most_depth: usize,
    /// Answers every premise that is a judgement, so that a rule can be tried by itself.
    pub oracle: Option<Oracle<'e>>,
    /// If present, it gains each lookup.
    pub lookups: Option<Vec<Lookup>>,
    /// If present, a halt leaves in it the goals that were open, innermost first.
    pub unfinished: Option<Vec<Unfinished>>,
    /// What the innermost rule that a halt has not yet left had derived and written.
    supports: Vec<Support>,
    /// The assertions of premises `⊨ A` that were neither proved nor refuted.
    pub unproved: Vec<Term>,
    /// If present, it follows the integers and the maps.
    pub recorder: Option<Box<Recorder<'e>>>,
    /// What large integers have cost, in steps' worth of time.
    pub arithmetic: u64,
    /// The nodes that substitution and contexts have visited.
    pub(super) work: u64,
    bytes_before: usize,
    compared_before: u64,
    pub(super) goals: u64,
    /// Why the last term that could not be computed could not be.
    pub(super) cause: Option<Cause>,
    /// Whether a premise's second derivation is looked for only once its first has led nowhere.
    pub(super) is_lazy: bool,
    /// If present, the search halts as soon as it is set.
    pub interrupt: Option<&'e AtomicBool>,
    /// If present, no derivation has more nodes, and what that leaves out is undecided.
    pub bound: Option<usize>,
    depth: usize,
    pub(super) table: Table,
    pub(super) root: NameSupply,
    pub(super) orders: Orders,
}

impl<'e> Search<'e> {
    pub fn new(engine: &'e Engine) -> Search<'e> {
        Search {
            engine,
            input: None,
            read: 0,
            stamp: 0,
            numbers_writes: false,
            without: None,
            most_goals: MOST_GOALS,
            most_depth: MOST_DEPTH,
            oracle: None,
            lookups: None,
            unfinished: None,
            supports: Vec::new(),
            unproved: Vec::new(),
            recorder: None,
            arithmetic: 0,
            work: 0,
            bytes_before: live_bytes(),
            compared_before: parts_compared(),
            goals: 0,
            cause: None,
            is_lazy: false,
            depth: 0,
            interrupt: None,
            bound: None,
            table: Table::new(),
            root: NameSupply::default(),
            orders: Orders::default(),
        }
    }

    /// Forgets every goal, and counts toward `most_goals` anew.
    #[inline]
    pub fn clear(&mut self) {
        self.table.clear();
        (self.orders.has_chosen, self.orders.is_doubted) = (false, false);
        (self.goals, self.work, self.compared_before) = (0, 0, parts_compared());
        (self.arithmetic, self.bytes_before) = (0, live_bytes());
    }

    /// What it has cost beyond a plain step, in steps' worth of time.
    #[inline]
    pub fn effort(&self) -> u64 {
        self.goals.saturating_sub(1) + self.work / WORK_A_GOAL + self.arithmetic
    }

    /// How many goals it has tried, with its other work counted as goals.
    pub fn goals(&self) -> u64 {
        let compared: u64 = parts_compared() - self.compared_before;
        self.goals + self.work / WORK_A_GOAL + compared / COMPARED_A_GOAL
    }

    pub(super) fn used(&self) -> Consumed {
        Consumed { read: self.read, drawn: 0 }
    }

    /// A derivation for each different result, in the order in which choices are numbered.
    pub fn all(&mut self, goal: &Goal) -> Result<Derivations, Halt> {
        self.all_among(goal, RuleFilter::All)
    }

    #[inline]
    pub(super) fn all_among(
        &mut self,
        goal: &Goal,
        among: RuleFilter,
    ) -> Result<Derivations, Halt> {
        self.is_lazy = false;
        let question = Question { goal, used: self.used(), among };
        let is_empty = |it: &Result<Derivations, Halt>| it.as_ref().is_ok_and(|it| it.is_empty());
        self.in_some_order(&[], |search| search.ask_all(question), is_empty)
    }

    #[inline]
    pub(super) fn ask_all(&mut self, question: Question) -> Result<Derivations, Halt> {
        let Found { derivations, rest } = self.ask(question, Wanted::ALL, 0)?;
        if rest == Rest::OnRequest {
            // Asked for more, it says why it cannot tell.
            self.ask(question, Wanted::ALL, derivations.len())?;
        }
        Ok(derivations)
    }

    /// The first of `all`, which is found even where a later one would never end.
    pub fn first(&mut self, goal: &Goal) -> Result<Option<Rc<Derivation>>, Halt> {
        self.is_lazy = true;
        let question = Question { goal, used: self.used(), among: RuleFilter::All };
        let first = |search: &mut Self| {
            Ok(search.ask(question, Wanted::Count(1), 0)?.derivations.into_iter().next())
        };
        self.in_some_order(&[], first, |found| matches!(found, Ok(None)))
    }

    /// Every way in which one rule derives `goal`, also those that give the same results.
    pub fn by_rule(&mut self, rule: RuleId, goal: &Goal) -> Result<Vec<Derivation>, Halt> {
        let mut found: Vec<Derivation> = Vec::new();
        self.is_lazy = false;
        had_enough(self.rooted(&goal.inputs, |search| {
            search
                .apply(rule, goal, search.used(), false, &mut |_, derivation| {
                    found.push(derivation);
                    Ok(())
                })
                .map(drop)
        }))?;
        Ok(found)
    }

    /// Whether one rule derives `goal` in any way.
    pub(super) fn applies(&mut self, rule: RuleId, goal: &Goal) -> Result<bool, Halt> {
        had_enough(
            self.apply(rule, goal, self.used(), true, &mut |_, _| Err(Cut::Enough)).map(drop),
        )
    }

    /// Gives `found` each derivation of `goal` that ends in this rule. `prunes` spares it attempts that cannot succeed.
    /// It says whether that has settled the goal, as the first match of an invertible rule does.
    #[inline]
    fn apply(
        &mut self,
        id: RuleId,
        goal: &Goal,
        used: Consumed,
        prunes: bool,
        found: &mut dyn FnMut(&mut Search<'e>, Derivation) -> Flow,
    ) -> Result<bool, Cut> {
        let (settles, mut is_settled) = (prunes && self.engine.rules[id].is_invertible, false);
        let rule: &Rule = &self.engine.definition.rules[id];
        let mut attempt: Attempt = Attempt::of_rule(self.engine, id, goal, used.read, prunes);
        attempt.used = used;
        let renamed =
            self.with_other_names(id, &rule.conclusion.inputs, &goal.inputs, &mut attempt);
        let held: usize = self.root.held.len();
        let flow: Flow = self.match_all(
            &rule.conclusion.inputs,
            renamed.as_ref().unwrap_or(&goal.inputs),
            &mut attempt,
            &mut |search, attempt| {
                if is_settled || search.needs_other_names(id, attempt) {
                    return Ok(());
                }
                is_settled = settles;
                search.prove(&rule.premises, attempt, &mut |search, attempt| match search
                    .build_all(&rule.conclusion.results, attempt)?
                {
                    Some(results) if search.are_too_large(&results) => {
                        Err(Halt::TooMuchMemory.into())
                    }
                    Some(results) => {
                        let derivation: Derivation =
                            attempt.conclude(search.engine, id, goal, results);
                        found(search, derivation)
                    }
                    None => Ok(()),
                })
            },
        );
        self.root.held.truncate(held);
        flow.map(|()| is_settled)
    }

    #[inline]
    pub(super) fn are_too_large(&mut self, results: &[Term]) -> bool {
        if let Some(recorder) = &mut self.recorder {
            recorder.note_sizes(results);
        }
        results.iter().any(|it| it.size() > self.engine.most_symbols)
    }

    /// Gives `found` each derivation of a goal, by the order of the rules.
    #[inline]
    pub(super) fn try_rules(
        &mut self,
        Question { goal, used, among }: Question,
        found: &mut dyn FnMut(&mut Search<'e>, Derivation) -> Flow,
    ) -> Flow {
        for &rule in self.engine.candidates(goal).among(among) {
            if Some(rule) != self.without {
                let is_settled: bool =
                    self.apply(rule, goal, used, true, found).inspect_err(|cut| {
                        if matches!(cut, Cut::Halt(_)) {
                            self.leave_unfinished(goal, rule)
                        }
                    })?;
                if is_settled {
                    break;
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn leave_unfinished(&mut self, goal: &Goal, rule: RuleId) {
        let supports: Vec<Support> = std::mem::take(&mut self.supports);
        if let Some(open) = &mut self.unfinished {
            open.push(Unfinished { goal: goal.clone(), rule: Some(rule), supports });
        }
    }

    /// Calls `then` with each derivation of a premise's goal among the attempt's supports.
    pub(super) fn each_derivation<'a>(
        &mut self,
        goal: &Goal,
        among: RuleFilter,
        attempt: &mut Attempt<'a>,
        then: &mut dyn FnMut(&mut Search<'e>, &mut Attempt<'a>, &[Term]) -> Flow,
    ) -> Flow {
        if let Some(oracle) = &mut self.oracle {
            return oracle(goal).iter().try_for_each(|results| then(self, attempt, results));
        }
        // The premises of a claim are derivations of their own, and each may use the same fresh names.
        let used = Consumed {
            drawn: if self.is_rooted() { attempt.used.drawn } else { 0 },
            ..attempt.used
        };
        let (mut tried, mut most_pending): (usize, Option<usize>) = (0, None);
        loop {
            let wanted = if self.is_lazy { Wanted::Count(2 * tried + 1) } else { Wanted::ALL };
            let found: Found = (self.ask(Question { goal, used, among }, wanted, tried))
                .inspect_err(|_| self.supports = attempt.supports.to_vec())?;
            if attempt.is_equation && tried == 0 {
                let is_underived: bool = found.derivations.is_empty();
                self.cause = is_underived.then(|| Cause::Underived(goal.clone(), used.read));
            }
            for derivation in &found.derivations {
                if tried > 0 {
                    self.count_goal()?;
                }
                tried += 1;
                attempt.undoing_effects(|attempt| {
                    attempt.supports.push(Support::Premise(derivation.clone()));
                    attempt.used = derivation.used();
                    then(self, attempt, &derivation.results)
                })?;
            }
            // An open goal may have grown meanwhile. Taking that saves rounds, but taking all could starve its other rules.
            let goes_on: bool = match found.rest {
                Rest::None => false,
                Rest::OnRequest => true,
                Rest::Pending => {
                    !found.derivations.is_empty() && tried < *most_pending.get_or_insert(2 * tried)
                }
            };
            if !goes_on {
                return Ok(());
            }
        }
    }

    /// Makes a call that may recurse to any depth, within the limits.
    pub(super) fn nested<T>(
        &mut self,
        call: impl FnOnce(&mut Search<'e>) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        self.count_goal()?;
        if self.depth >= self.most_depth {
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
        if self.goals() > self.most_goals {
            Err(Halt::TooManyGoals)
        } else if self.arithmetic > MOST_ARITHMETIC {
            Err(Halt::TooMuchArithmetic)
        } else if live_bytes() > self.bytes_before + MOST_BYTES {
            Err(Halt::TooMuchMemory)
        } else if self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(Halt::Interrupted)
        } else {
            Ok(())
        }
    }
}
