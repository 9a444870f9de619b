//! One configuration of a run by small steps, and the step to the next.

use super::Setup;
use super::output::Output;
use super::tallies::{Tallies, Tally};
use crate::definition::FormKind;
use crate::engine::{
    Derivation, Derivations, Focus, Frame, Halt, MOST_ARITHMETIC, MOST_CALLS, MOST_FRAMES,
    MOST_GOALS, Search,
};
use crate::semantics::Choices;
use crate::term::{Excerpt, Origin, Term};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::rc::Rc;

/// The goals that a step may take before the keyboard gets a turn.
pub const FIRST_GOALS: u64 = MOST_GOALS >> 6;

/// What the rules make of a configuration.
#[derive(Clone)]
pub enum Next {
    /// A configuration that is final or stuck has none.
    Steps(Derivations),
    /// So many goals have not been enough to tell.
    Undecided(u64),
    Halted(Halt),
}

/// What a run has counted and written. None of it is a part of a configuration.
#[derive(Clone, Default)]
pub struct Counters {
    pub step: u64,
    /// What dear steps have cost, in steps' worth of time.
    pub effort: u64,
    /// The part of that which went on large integers.
    pub arithmetic: u64,
    /// Words of the input.
    pub read: u32,
    /// Steps that were one of several.
    pub choices: u64,
    pub output: Output,
}

/// The last step, and the frames that it was taken in.
pub type Taken = (Rc<Derivation>, Option<Rc<Frame>>);

/// A configuration with its next step. It is cheap to clone, whatever its size.
#[derive(Clone)]
pub struct State {
    pub focus: Focus,
    pub next: Next,
    /// The choices that the user has made, each from 1, and how many of them have been taken. Some are left.
    pub picked: Option<(Rc<[usize]>, usize)>,
    pub last: Option<Taken>,
    pub tallies: Tallies,
    pub counters: Counters,
}

impl State {
    pub fn start(program: &Setup) -> State {
        State::choosing(program, &[])
    }

    /// Step 0 of the run that makes these choices first, each from 1.
    pub fn choosing(program: &Setup, choices: &[usize]) -> State {
        let mut state: State =
            State::before_looking(Focus::new(program.first.clone()), Tallies::default());
        state.picked = (!choices.is_empty()).then(|| (choices.into(), 0));
        state.arrive(program, &mut program.search(), 0);
        state
    }

    pub fn before_looking(focus: Focus, tallies: Tallies) -> State {
        State {
            focus,
            next: Next::Undecided(0),
            picked: None,
            last: None,
            tallies,
            counters: Counters::default(),
        }
    }

    /// Which of several steps comes next, from 0. It may be one that there is not.
    pub fn choice(&self, program: &Setup, among: usize) -> usize {
        (self.picked.as_ref().filter(|_| among > 1))
            .map(|(choices, taken)| choices[*taken] - 1)
            .unwrap_or_else(|| match &program.options.choices {
                _ if among < 2 => 0,
                Choices::Fixed(numbers) => {
                    numbers.get(self.counters.choices as usize).map_or(0, |number| number - 1)
                }
                Choices::Random => {
                    (BuildHasherDefault::<DefaultHasher>::default()
                        .hash_one((program.options.seed, self.counters.choices))
                        % among as u64) as usize
                }
            })
    }

    /// The step that comes next, if one does.
    #[inline]
    pub fn step(&self, program: &Setup) -> Option<&Rc<Derivation>> {
        match &self.next {
            Next::Steps(steps) if steps.len() == 1 => steps.first(),
            Next::Steps(steps) => steps.get(self.choice(program, steps.len())),
            _ => None,
        }
    }

    /// Takes the next step, and returns whether there was one.
    #[inline]
    pub fn advance(&mut self, program: &Setup, search: &mut Search) -> bool {
        let Some(step) = self.step(program).cloned() else {
            return false;
        };
        let calls: u32 = self.calls(program);
        self.write_and_take(step, program);
        self.arrive(program, search, calls);
        true
    }

    #[inline]
    pub(super) fn write_and_take(&mut self, step: Rc<Derivation>, program: &Setup) {
        if step.writes {
            step.output().into_iter().for_each(|it| program.write(it, &mut self.counters.output));
        }
        self.take(step, program);
    }

    /// Takes one of the next steps, but for what it writes. The step after it is still to be looked for.
    #[inline]
    pub(super) fn take(&mut self, step: Rc<Derivation>, program: &Setup) {
        let counters: &mut Counters = &mut self.counters;
        counters.step += 1;
        counters.read = step.read;
        if matches!(&self.next, Next::Steps(steps) if steps.len() > 1) {
            counters.choices += 1;
            let rest = self.picked.take().map(|(choices, taken)| (choices, taken + 1));
            self.picked = rest.filter(|(choices, taken)| *taken < choices.len());
        }
        let frames: Option<Rc<Frame>> = self.focus.innermost.clone();
        self.focus.take(&program.engine, &step);
        self.last = Some((step, frames));
    }

    /// Finds the next step, and counts the call or the loop that it begins.
    #[inline]
    pub(super) fn arrive(&mut self, program: &Setup, search: &mut Search, calls_before: u32) {
        self.look(search, FIRST_GOALS);
        if program.has_lets {
            self.enter_lets(program);
        }
        let calls: u32 = self.calls(program);
        if let Some(halt) = limit_met(program, calls, self.focus.depth()) {
            self.next = Next::Halted(halt);
        }
        let tally = Tally { calls_before, calls, unfolds: self.turn(program) };
        if !tally.is_empty() {
            self.tallies.note(tally, self.counters.step);
        }
    }

    /// The loop that the next step unfolds, and whether it has done so before.
    #[inline]
    pub(super) fn turn(&self, program: &Setup) -> Option<(usize, bool)> {
        self.unfolding(program).map(|(index, term)| (index, term.origin() == Origin::Made))
    }

    /// Looks for the next step among so many goals.
    #[inline]
    pub fn look(&mut self, search: &mut Search, most_goals: u64) {
        search.clear();
        (search.most_goals, search.stamp, search.read) =
            (most_goals, self.counters.step + 1, self.counters.read);
        self.next = match self.focus.steps(search) {
            Err(Halt::TooManyGoals) if most_goals < MOST_GOALS => Next::Undecided(most_goals),
            Err(halt) => Next::Halted(halt),
            Ok(steps)
                if !steps.is_empty()
                    && self.counters.arithmetic + search.arithmetic > MOST_ARITHMETIC =>
            {
                Next::Halted(Halt::TooMuchArithmetic)
            }
            Ok(steps) => {
                self.counters.effort += search.effort();
                self.counters.arithmetic += search.arithmetic;
                Next::Steps(steps)
            }
        };
    }

    /// Looks again for a step that took too long or wanted input, and returns whether there was such a one.
    pub fn look_further(&mut self, program: &Setup) -> bool {
        match self.next {
            Next::Undecided(goals) => {
                self.look(&mut program.search(), (goals * 8).clamp(FIRST_GOALS, MOST_GOALS))
            }
            Next::Halted(Halt::NeedsInput) => self.look(&mut program.search(), MOST_GOALS),
            _ => return false,
        }
        true
    }

    /// The term that the next step rewrites.
    #[inline]
    pub fn redex(&self, program: &Setup) -> Option<&Term> {
        program.engine.redex(self.step(program)?)
    }

    /// The loop that the next step unfolds.
    #[inline]
    pub fn unfolding(&self, program: &Setup) -> Option<(usize, &Term)> {
        if program.outline.loops.is_empty() {
            return None;
        }
        // A loop that tests its own condition may be stuck on it.
        let stuck = || {
            let is_stuck: bool = matches!(&self.next, Next::Steps(steps) if steps.is_empty());
            (program.engine.subject(self.focus.goal.relation, &self.focus.goal.inputs))
                .filter(|_| is_stuck)
        };
        let redex: &Term = self.redex(program).or_else(stuck)?;
        Some((program.outline.loop_unfolded(redex.form()?, redex.span())?, redex))
    }

    /// The terms from the goal's subject down to the redex.
    pub fn below_frames(&self, program: &Setup) -> smallvec::SmallVec<[&Term; 4]> {
        let engine = &program.engine;
        let subject: Option<&Term> =
            engine.subject(self.focus.goal.relation, &self.focus.goal.inputs);
        let path: Vec<usize> =
            self.step(program).map(|step| engine.redex_path(step)).unwrap_or_default();
        subject.into_iter().flat_map(|subject| crate::engine::follow(subject, &path)).collect()
    }

    /// How many calls the next step is within. A call that is itself the redex has not begun, or is over.
    #[inline]
    pub fn calls(&self, program: &Setup) -> u32 {
        let forms = &program.engine.definition.calls;
        if forms.is_empty() {
            return 0;
        }
        let below = self.below_frames(program);
        let around = below[..below.len().saturating_sub(1)]
            .iter()
            .filter(|term| term.form().is_some_and(|form| forms.contains(&form)));
        self.focus.innermost.as_ref().map_or(0, |frame| frame.calls) + around.count() as u32
    }
}

/// The limit that a redex has passed, if it is within so many calls and frames.
#[inline]
pub(super) fn limit_met(program: &Setup, calls: u32, depth: u32) -> Option<Halt> {
    if calls > MOST_CALLS {
        return Some(Halt::TooManyCalls);
    }
    (depth > MOST_FRAMES && depth - MOST_FRAMES > program.term.size())
        .then_some(Halt::TooManyFrames)
}

impl Setup {
    pub fn search(&self) -> Search<'_> {
        let mut search: Search = Search::new(&self.engine);
        search.input = Some(&self.options.input);
        search
    }

    /// What `output` does with a term. A list's elements are written with nothing between them.
    pub fn write(&self, term: &Term, output: &mut Output) {
        let is_list: bool = term.form().is_some_and(|form| {
            let kind: FormKind = self.engine.definition.grammar.forms[usize::from(form.0)].kind;
            matches!(kind, FormKind::ListCell | FormKind::ListEnd)
        });
        let listed = is_list.then(|| self.engine.elements(term)).into_iter().flatten();
        for term in listed.chain((!is_list).then_some(term)) {
            match term {
                Term::String(text) => output.push(&text.value),
                Term::Integer(value) => output.push(&value.to_string()),
                _ if self.engine.array(term).is_some() => {
                    output.push(&self.printer.datum(term).to_string())
                }
                other => {
                    let (excerpt, print) = (Excerpt::whole(other), crate::semantics::Print::WHOLE);
                    output.push(&self.printer.notation.print(&excerpt, print).to_string());
                }
            }
        }
        if self.ends_lines {
            output.push("\n");
        }
    }
}
