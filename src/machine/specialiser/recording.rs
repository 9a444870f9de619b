//! Runs the rules from a shape, and keeps what they did with its integers and its maps as a block.

use super::block::{Block, Bounds, Exit, Junction, Landing, Memory};
use super::cache::Specialiser;
use super::callers::{Caller, Numbered, Segment};
use super::shape::Shape;
use crate::engine::{
    Derivation, Engine, Focus, Frame, Goal, Holes, Recipe, Recorded, Recorder, Search, Suspension,
};
use crate::machine::Setup;
use crate::machine::state::{FIRST_GOALS, Next, State};
use crate::machine::tallies::{Tallies, Tally};
use crate::semantics::Pause;
use crate::syntax::Span;
use crate::term::{Entry, Identical, Map, Term, Terms};
use std::rc::Rc;

/// After so many steps or guards a block ends at the next statement, where its ways can meet again.
const LONG: usize = 120;
const MANY_GUARDS: usize = 3;
/// How many turns of a loop with no branches one block takes.
const MOST_TURNS: u32 = 8;
/// A block goes no further to find a statement.
const LONGEST: usize = 400;
/// A shape that is opened deeper than this is not worth its cost.
const DEEPEST: u32 = 300;
/// How many callers one step may reach out to.
const MOST_RETURNS: u32 = 4;
/// How many entries of maps a recording may flatten. Flattening so many costs about a step.
const ENTRIES: u64 = 100_000;
const ENTRIES_A_STEP: u64 = 4;

/// One run of the rules with a recorder.
struct Recording<'r> {
    program: &'r Setup,
    search: Search<'r>,
    state: State,
    /// The caller whose frames would come next, outside those of the state.
    caller: Option<&'r Caller>,
    /// How many callers' frames the state has gained, and how many calls with them.
    returns: u32,
    calls_gained: u32,
    output: Vec<Term>,
    tallies: Vec<(Tally, u64)>,
    bounds: Bounds,
    pauses: bool,
    budget: u64,
    /// In steps' worth of time.
    cost: u64,
}

/// Adds to a junction the block that this memory takes from it. Gives what that cost, in steps' worth of time.
pub fn record(
    program: &Setup,
    specialiser: &mut Specialiser,
    junction: &Rc<Junction>,
    memory: &Memory,
    pause: Pause,
) -> u64 {
    let shape: &Shape = &junction.shape;
    let mut recorder =
        Recorder::new(&program.engine.signature, specialiser.catalogue.clone(), ENTRIES);
    let inputs: Terms = shape.inputs.iter().map(|input| input.0.clone()).collect();
    let inputs: Terms = recorder.receive(&inputs, memory.parts(shape));
    let focus: Focus = Focus::new(Goal { relation: shape.relation, inputs });
    let mut state: State = State::before_looking(focus, Tallies::default());
    (state.counters.step, state.counters.read) = (Entry::FOLLOWED, memory.counters.read);
    let mut recording = Recording::new(program, recorder, ENTRIES, state, memory.caller.as_deref());
    let is_block: bool = recording.take_steps(pause).is_some();
    let (block, cost) = recording.finish(specialiser, is_block.then_some(memory.maps.len()));
    specialiser.attach(junction, pause, block);
    cost
}

/// A block of no steps that makes this configuration from nothing, and what that cost.
pub fn entrance(program: &Setup, specialiser: &mut Specialiser, state: &State) -> (Block, u64) {
    // Maps that share their entries can be far larger than the work that made them.
    let budget: u64 = ENTRIES + 8 * (state.counters.step + state.counters.effort);
    let recorder = Recorder::new(&program.engine.signature, specialiser.catalogue.clone(), budget);
    let mut state: State = State { tallies: Tallies::default(), ..state.clone() };
    state.counters = Default::default();
    state.counters.step = Entry::FOLLOWED;
    let recording = Recording::new(program, recorder, budget, state, None);
    let is_fit: bool =
        recording.only_step().is_some() && recording.state.picked.is_none() && !program.has_lets;
    recording.finish(specialiser, is_fit.then_some(0))
}

impl<'r> Recording<'r> {
    fn new(
        program: &'r Setup,
        recorder: Recorder<'r>,
        budget: u64,
        state: State,
        caller: Option<&'r Caller>,
    ) -> Recording<'r> {
        let mut search: Search = program.search();
        search.recorder = Some(Box::new(recorder));
        Recording {
            program,
            search,
            state,
            caller,
            returns: 0,
            calls_gained: 0,
            output: Vec::new(),
            tallies: Vec::new(),
            bounds: Bounds::default(),
            pauses: false,
            budget,
            cost: 20,
        }
    }

    fn recorder(&mut self) -> &mut Recorder<'r> {
        self.search.recorder.as_mut().expect("a recording has a recorder")
    }

    fn only_step(&self) -> Option<&Rc<Derivation>> {
        match &self.state.next {
            Next::Steps(steps) if steps.len() == 1 => steps.first(),
            _ => None,
        }
    }

    /// How many calls the state is within, beyond those of the block's first caller. It wraps below 0.
    fn calls(&self) -> u32 {
        self.state.calls(self.program).wrapping_sub(self.calls_gained)
    }

    /// Finds the one next step. If that could be told from outside the state's frames, its caller's are added first.
    fn look(&mut self) -> Option<()> {
        let engine: &Engine = &self.program.engine;
        for _ in 0..=MOST_RETURNS {
            self.state.look(&mut self.search, FIRST_GOALS);
            self.bounds.depth = self.bounds.depth.max(self.state.focus.depth());
            self.bounds.calls = self.bounds.calls.max(self.state.calls(self.program));
            let after: Goal = engine.after(self.only_step()?);
            let Some(Caller { segment, filling, outer, .. }) =
                self.caller.filter(|_| !self.state.focus.keeps_sorts(engine, &after.inputs))
            else {
                return (!self.recorder().has_given_up()).then_some(());
            };
            let (number, Segment { term, suspension, calls, .. }) = &**segment;
            self.recorder().note_return(*number);
            let parts = (&filling.integers[..], &filling.maps[..]);
            let term: Terms = self.recorder().receive(std::slice::from_ref(&term.0), parts);
            let frames: Rc<Frame> = suspension.resume(engine, &term[0], None);
            let State { focus, last, .. } = &mut self.state;
            focus.settled += frames.depth;
            for inner in last.iter_mut().map(|(_, inner)| inner).chain([&mut focus.innermost]) {
                *inner = Frame::moved(inner.as_deref(), 0, Some(frames.clone()));
            }
            (self.caller, self.returns) = (outer.as_deref(), self.returns + 1);
            self.calls_gained += calls;
        }
        None
    }

    /// Gives nothing if these steps are no block.
    fn take_steps(&mut self, pause: Pause) -> Option<()> {
        let program: &Setup = self.program;
        let place = |state: &State| -> Option<(usize, Span)> {
            Some((program.engine.axiom(state.step(program)?).rule, state.redex(program)?.span()))
        };
        self.look()?;
        // The block before paid for finding the first step.
        self.state.counters.effort = 0;
        let mut places: Vec<(usize, Span)> = Vec::new();
        // A `for` has made its test by now, and a `while` has one to come.
        let own_guards: usize = self.recorder().guards().max(1);
        let (mut turns, mut steps_before, mut guards_before) = (1, 0, self.recorder().guards());
        loop {
            let step: Rc<Derivation> = self.only_step()?.clone();
            self.output.extend(step.output().into_iter().cloned());
            places.push(place(&self.state)?);
            let before = pause.meets(Pause::CROSSED).then(|| self.state.surroundings(program));
            let (calls_before, returns): (u32, u32) = (self.calls(), self.returns);
            self.state.take(step, program);
            self.look()?;
            let unfolds: Option<(usize, bool)> = self.state.turn(program);
            let tally = Tally { calls_before, calls: self.calls(), unfolds };
            self.tallies.extend((!tally.is_empty()).then_some((tally, places.len() as u64)));
            // What a name reads as, and which loop is running, may depend on frames that the state lacked.
            let has_crossed: bool = tally.calls != calls_before;
            self.pauses = pause != Pause::NEVER
                && (self.state.meets(program, pause, before)
                    || (pause.meets(Pause::CROSSED.or(Pause::WROTE))
                        && (has_crossed || self.returns != returns)));
            let guards: usize = self.recorder().guards() - guards_before;
            let is_long: bool = places.len() >= LONG || guards >= MANY_GUARDS;
            // A loop need not be declared: it shows by coming back to a place.
            let here: Option<(usize, Span)> = place(&self.state);
            let mut has_turned: bool = unfolds.is_some()
                || (program.outline.loops.is_empty() && places[steps_before..].contains(&here?));
            // Turns that do not branch share their loads and their writes.
            if has_turned && here == Some(places[0]) && guards <= own_guards && !is_long {
                has_turned = turns == MOST_TURNS;
                (turns, steps_before, guards_before) =
                    (turns + 1, places.len(), guards_before + guards);
            }
            if self.pauses
                || has_turned
                || has_crossed
                || places.len() >= LONGEST
                || (is_long && !self.state.starting(program).is_empty())
            {
                return (self.state.counters.arithmetic == 0).then_some(());
            }
        }
    }

    /// If the steps are a block, `maps` says how many its shape had.
    fn finish(mut self, specialiser: &mut Specialiser, maps: Option<usize>) -> (Block, u64) {
        let (steps, effort) =
            (self.state.counters.step - Entry::FOLLOWED, self.state.counters.effort);
        let mut exit: Option<Exit> = maps.and_then(|maps| self.exit(specialiser, steps, maps));
        exit.take_if(|_| self.recorder().has_given_up());
        let recorder = self.search.recorder.take().expect("a recording has a recorder");
        let Recorded { operations, mut registers, shared, largest_map, budget } =
            recorder.finish(self.program.engine.most_symbols);
        if let Some(exit) = &mut exit {
            exit.moves = Exit::moves(&exit.recipe.integers, &mut registers);
            (exit.shared, exit.bounds.largest_map) = (shared, largest_map);
        }
        let cost: u64 = self.cost + 2 * (steps + effort) + (self.budget - budget) / ENTRIES_A_STEP;
        specialiser.cost += cost.min(Specialiser::MOST_COST / 8);
        (Block::new(operations, registers, exit), cost)
    }

    /// Takes what is followed out of some terms, and says how to make it. See [`Recorder::recipe`] for `in_place`.
    fn open(&mut self, terms: &mut [Term], in_place: usize) -> Option<Recipe> {
        let mut holes: Holes = Holes::default();
        for term in terms.iter_mut().rev() {
            *term = holes.open(&self.program.engine.signature, term);
        }
        self.cost += holes.visits / 2;
        self.recorder().recipe(&holes, in_place)
    }

    /// All of the exit but what is known only once the recorder has finished.
    fn exit(&mut self, specialiser: &mut Specialiser, steps: u64, maps: usize) -> Option<Exit> {
        let (program, state) = (self.program, Rc::new(self.state.clone()));
        let (engine, (frames, cuts)) = (&program.engine, state.focus.cuts(&program.engine));
        self.cost += frames.len() as u64;
        let outer_frames: u32 = cuts.last().map_or(0, |&at| at as u32);
        if state.focus.depth() - outer_frames > DEEPEST {
            return None;
        }
        let mut calls: Vec<(Numbered, Recipe)> = Vec::new();
        for (from, to) in [0].into_iter().chain(cuts.iter().copied()).zip(cuts.iter().copied()) {
            let call: Term = Term::Node(frames[to].parent.clone());
            let inside = specialiser.stand_ins.entry(frames[to].parent.sorts());
            let inside: Term = inside.or_insert_with(|| self.recorder().example_of(&call)).clone();
            let (suspension, mut term) = Suspension::of(engine, &frames[from..to], inside);
            let recipe: Recipe = self.open(std::slice::from_mut(&mut term), 0)?;
            let segment = Segment {
                term: Identical(term),
                suspension,
                calls: frames[to - 1].calls - frames[from].outer.as_ref().map_or(0, |it| it.calls),
                is_outermost: from == 0 && self.caller.is_none(),
            };
            calls.push((specialiser.numbered(segment), recipe));
        }

        let inner: usize = (state.focus.depth() - outer_frames) as usize;
        let Goal { relation, mut inputs } = state.focus.widened(engine, inner).goal;
        let is_shown: bool = (state.store(program).zip(engine.store_in(&inputs)))
            .is_some_and(|(shown, own)| shown.is_same(own));
        for input in &mut inputs {
            *input = match &*input {
                Term::Node(node) if engine.is_configuration(input) => {
                    let kids = node.kids().iter().map(|kid| self.recorder().take_over(kid));
                    engine.signature.node(node.form, kids.collect(), node.span, node.origin)
                }
                other => self.recorder().take_over(other),
            };
        }
        let recipe: Recipe = self.open(&mut inputs, maps)?;
        let store = engine.store_in(&inputs).filter(|_| is_shown).and_then(Term::as_map);
        let shape = Shape {
            relation,
            store: store.and_then(Map::followed),
            inputs: inputs.into_iter().map(Identical).collect(),
            integers: recipe.integers.len(),
            is_outermost: outer_frames == 0 && self.caller.is_none(),
        };
        let mut output: Vec<(Term, Recipe)> = Vec::new();
        for mut term in std::mem::take(&mut self.output) {
            let recipe: Recipe = self.open(std::slice::from_mut(&mut term), 0)?;
            output.push((term, recipe));
        }
        let landing = Landing {
            junction: specialiser.junction(shape),
            unfolds: state.unfolding(program).map(|(index, _)| index),
            example: state.clone(),
            is_whole: self.caller.is_none(),
            outer_frames,
            pauses: self.pauses,
            starting: Default::default(),
        };
        Some(Exit {
            steps,
            effort: state.counters.effort,
            output,
            tallies: std::mem::take(&mut self.tallies),
            returns: self.returns,
            calls,
            recipe,
            moves: Vec::new(),
            shared: Vec::new(),
            bounds: self.bounds,
            landing: Rc::new(landing),
        })
    }
}
