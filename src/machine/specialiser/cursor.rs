//! Moves from block to block, and has those recorded that are missing.

use super::block::{Block, Exit, Landing, Memory, Shared, Unrecorded};
use super::cache::Specialiser;
use super::recording::{entrance, record};
use super::shape::Shape;
use crate::engine::{Catalogue, Focus, Frame, Goal};
use crate::machine::Setup;
use crate::machine::state::{Counters, State};
use crate::machine::tallies::Tallies;
use crate::semantics::Pause;
use crate::term::{Entry, Identical, Term};
use std::rc::Rc;

/// A configuration, as a shape and all that it leaves out.
#[derive(Clone)]
pub struct Cursor {
    pub landing: Rc<Landing>,
    memory: Memory,
    catalogue: Rc<Catalogue>,
}

/// Why blocks were run no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rest {
    /// The cursor is at a configuration that was asked for.
    Paused,
    /// The step that was to be reached is the cursor's, or lies within the next block.
    Near,
    /// The next steps need the rules themselves, or recording has cost more than it may.
    Unfit,
}

impl Cursor {
    /// Gives also what the try has cost, in steps' worth of time.
    pub fn at(
        program: &Setup,
        specialiser: &mut Specialiser,
        state: &State,
    ) -> (Option<Cursor>, u64) {
        let (block, cost): (Block, u64) = entrance(program, specialiser, state);
        let (tallies, counters) = (state.tallies.clone(), state.counters.clone());
        let (mut memory, mut shared) =
            (Memory { tallies, counters, ..Memory::default() }, Shared::new());
        let cursor = block.run(&mut memory, &mut shared).ok().flatten().map(|exit| {
            let catalogue: Rc<Catalogue> = specialiser.catalogue.clone();
            exit.take(program, &catalogue, &mut memory, &mut shared);
            Cursor { landing: exit.landing.clone(), memory, catalogue }
        });
        (cursor, cost)
    }

    #[inline]
    pub fn counters(&self) -> &Counters {
        &self.memory.counters
    }

    pub fn tallies(&self) -> &Tallies {
        &self.memory.tallies
    }

    /// The configuration as a term.
    pub fn state(&self, program: &Setup) -> State {
        let (Cursor { landing, memory, catalogue }, engine) = (self, &program.engine);
        let shape: &Shape = &landing.junction.shape;
        let fill = |it: &Identical| catalogue.filled(&engine.signature, &it.0, memory.parts(shape));
        let goal =
            Goal { relation: shape.relation, inputs: shape.inputs.iter().map(fill).collect() };
        let outer = memory.caller.as_ref().and_then(|caller| caller.frames(engine, catalogue));
        let settled: u32 = outer.as_ref().map_or(0, |frame| frame.depth);
        let focus = Focus { goal, innermost: outer.clone(), settled };
        let mut state: State = State::before_looking(focus, memory.tallies.clone());
        state.counters = memory.counters.clone();
        state.look(&mut program.search(), crate::engine::MOST_GOALS);
        (state.counters.effort, state.counters.arithmetic) =
            (memory.counters.effort, memory.counters.arithmetic);
        state.last = landing.example.last.as_ref().map(|(step, frames)| {
            (step.clone(), Frame::moved(frames.as_deref(), landing.outer_frames, outer))
        });
        state
    }

    /// The store's entry for a key, if that can be told without building the configuration.
    #[inline]
    pub fn entry(&self, program: &Setup, key: &Term) -> Option<Option<Entry>> {
        let store: usize = self.landing.junction.shape.store? as usize;
        self.catalogue.entry(&program.engine.signature, &self.memory.maps[store], key)
    }

    /// A copy without the registers that only one block uses.
    pub fn trimmed(&self) -> Cursor {
        let mut copy: Cursor = self.clone();
        copy.memory.registers =
            self.memory.registers[..=self.landing.junction.shape.integers].to_vec();
        copy
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.memory.registers[..])
    }

    /// About how many nodes its configuration has, and how many frames.
    pub fn extent(&self) -> (usize, usize) {
        let inputs = self.landing.junction.shape.inputs.iter().map(|it| u64::from(it.0.size()));
        let sizes = inputs.chain(self.memory.maps.iter().map(|map| map.size));
        let nodes: u64 = sizes.map(|size| size.min(u32::MAX.into())).sum();
        (nodes as usize, self.memory.caller.as_ref().map_or(0, |caller| caller.depth as usize))
    }

    /// Runs blocks up to step `until`, and rests at one that `pause` names if it lies past step `from`.
    /// Each step that is saved adds to `credit`, and recording takes from it.
    pub fn run(
        &mut self,
        program: &Setup,
        specialiser: &mut Specialiser,
        from: u64,
        until: u64,
        pause: Pause,
        credit: &mut i64,
    ) -> Rest {
        while self.counters().step < until {
            let before: u64 = self.counters().step;
            let outcome: Result<Rest, Unrecorded> = self.run_recorded(program, from, until, pause);
            *credit += (self.counters().step - before) as i64;
            match outcome {
                Ok(rest) => return rest,
                Err(Unrecorded) if *credit <= 0 => return Rest::Unfit,
                Err(Unrecorded) => {
                    if specialiser.cost > Specialiser::MOST_COST {
                        specialiser.forget();
                    }
                    let junction = &self.landing.junction;
                    *credit -= record(program, specialiser, junction, &self.memory, pause) as i64
                }
            }
        }
        Rest::Near
    }

    fn run_recorded(
        &mut self,
        program: &Setup,
        from: u64,
        until: u64,
        pause: Pause,
    ) -> Result<Rest, Unrecorded> {
        let (Cursor { landing, memory, catalogue }, mut shared) = (self, Shared::new());
        while memory.counters.step < until {
            let next: Rc<Landing> = {
                let blocks = landing.junction.blocks.borrow();
                let block: &Block =
                    &blocks.iter().find(|(known, _)| *known == pause).ok_or(Unrecorded)?.1;
                let exit: &Exit = match block.run(memory, &mut shared)? {
                    None => return Ok(Rest::Unfit),
                    Some(exit) if memory.counters.step + exit.steps > until => break,
                    Some(exit) => exit,
                };
                exit.take(program, catalogue, memory, &mut shared);
                exit.landing.clone()
            };
            *landing = next;
            if landing.pauses && memory.counters.step > from {
                return Ok(Rest::Paused);
            }
        }
        Ok(Rest::Near)
    }
}
