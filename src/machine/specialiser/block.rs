//! What is left of some steps once all but their integers and their maps is known.

use super::callers::{Caller, Numbered};
use super::shape::Shape;
use crate::engine::{
    Action, Catalogue, FlatMap, Ingredients, MOST_CALLS, MOST_FRAMES, Operand, Operation, Recipe,
};
use crate::machine::Setup;
use crate::machine::state::{Counters, State};
use crate::machine::tallies::{Tallies, Tally};
use crate::semantics::Pause;
use crate::syntax::Span;
use crate::term::Term;
use smallvec::SmallVec;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// All of a configuration that its shape leaves out.
#[derive(Clone, Default)]
pub struct Memory {
    /// The shape's integers are in those from 1 on.
    pub registers: Vec<i64>,
    pub maps: Vec<Rc<FlatMap>>,
    pub caller: Option<Rc<Caller>>,
    pub tallies: Tallies,
    pub counters: Counters,
}

impl Memory {
    /// What fills the holes of its shape.
    pub fn parts(&self, shape: &Shape) -> (&[i64], &[Rc<FlatMap>]) {
        (&self.registers[1..=shape.integers], &self.maps)
    }
}

/// The maps that are set aside for an exit.
pub type Shared = Vec<Option<Rc<FlatMap>>>;

/// A way from one shape to another. Where an operation comes out otherwise, another way branches off.
pub struct Block {
    /// With each, the rest of the other ways, in the order of their outcomes.
    operations: Vec<(Operation, Vec<(i64, Block)>)>,
    /// How many registers it uses.
    registers: usize,
    /// There is none if only the rules can take this way.
    exit: Option<Box<Exit>>,
}

/// All that a block changes.
pub struct Exit {
    pub steps: u64,
    pub effort: u64,
    pub output: Vec<(Term, Recipe)>,
    /// Each with its step. Both steps and calls are counted from the block's start.
    pub tallies: Vec<(Tally, u64)>,
    /// How many callers it goes back to, and then those that it adds.
    pub returns: u32,
    pub calls: Vec<(Numbered, Recipe)>,
    /// It makes the next shape's maps.
    pub recipe: Recipe,
    /// The moves to the next shape's registers, in an order in which none is overwritten too early.
    pub moves: Vec<(u32, Operand)>,
    pub shared: Vec<u32>,
    pub bounds: Bounds,
    pub landing: Rc<Landing>,
}

/// How near to a limit a block could come.
#[derive(Clone, Copy, Default)]
pub struct Bounds {
    /// How many frames and calls it may open beyond its callers'.
    pub depth: u32,
    pub calls: u32,
    pub largest_map: u64,
}

/// A shape, with the blocks that start from it.
pub struct Junction {
    pub shape: Shape,
    /// There is one for each kind of pause that has been asked for.
    pub blocks: RefCell<Vec<(Pause, Block)>>,
}

impl Junction {
    pub fn new(shape: Shape) -> Rc<Junction> {
        Rc::new(Junction { shape, blocks: RefCell::default() })
    }
}

/// Where a block ends.
pub struct Landing {
    pub junction: Rc<Junction>,
    /// The configuration as it was when recorded, with followed integers and maps for those that change, and no counters.
    pub example: Rc<State>,
    /// Whether the example has all the frames, and how many of those that it has are not the shape's.
    pub is_whole: bool,
    pub outer_frames: u32,
    /// Whether it is a configuration that the block was recorded to pause at.
    pub pauses: bool,
    pub starting: OnceCell<SmallVec<[Span; 2]>>,
    pub unfolds: Option<usize>,
}

impl Landing {
    /// The statements that are about to run.
    pub fn starting(&self, program: &Setup) -> &[Span] {
        self.starting.get_or_init(|| self.example.starting(program))
    }
}

/// An operation has come out in a way that no block has been recorded for.
pub struct Unrecorded;

/// Puts integers in the registers from `into` on, and numbers maps.
#[inline(always)]
fn unpack<'m>(
    (integers, maps): (&[i64], &'m [Rc<FlatMap>]),
    into: u32,
    registers: &mut Vec<i64>,
    met: &mut SmallVec<[&'m Rc<FlatMap>; 16]>,
) {
    let into: usize = into as usize;
    if registers.len() < into + integers.len() {
        registers.resize(into + integers.len(), 0);
    }
    for (at, &integer) in integers.iter().enumerate() {
        registers[into + at] = integer;
    }
    maps.iter().for_each(|map| met.push(map));
}

impl Block {
    pub fn new(operations: Vec<Operation>, registers: u32, exit: Option<Exit>) -> Block {
        let operations = operations.into_iter().map(|operation| (operation, Vec::new()));
        Block {
            operations: operations.collect(),
            registers: registers as usize,
            exit: exit.map(Box::new),
        }
    }

    /// Changes nothing of the configuration. Gives no exit if an integer grows large, a divisor is 0 or a limit is near.
    #[inline(always)]
    pub fn run(
        &self,
        memory: &mut Memory,
        shared: &mut Shared,
    ) -> Result<Option<&Exit>, Unrecorded> {
        let Memory { registers, maps, caller, .. } = memory;
        let (depth, calls) = caller.as_ref().map_or((0, 0), |it| (it.depth, it.calls));
        let (mut block, mut caller): (&Block, Option<&Caller>) = (self, caller.as_deref());
        let (mut met, mut largest): (SmallVec<[&Rc<FlatMap>; 16]>, u64) = (SmallVec::new(), 0);
        for map in maps.iter() {
            met.push(map);
            largest = largest.max(map.size);
        }
        'ways: loop {
            if registers.len() < block.registers {
                registers.resize(block.registers, 0);
            }
            for (operation, others) in &block.operations {
                let outcome: i64 = match operation.action {
                    Action::Compute { operator, left, right, into } => {
                        let value = operator.on_small(left.read(registers), right.read(registers));
                        let Some(value) = value else { return Ok(None) };
                        registers[into as usize] = value;
                        continue;
                    }
                    Action::Compare { operator, left, right } => {
                        operator.holds(left.read(registers), right.read(registers)).into()
                    }
                    Action::Fix(operand) => operand.read(registers),
                    Action::Load { map, column, index, into } => {
                        let index: i64 = index.read(registers);
                        if !(0..FlatMap::INDICES).contains(&index) {
                            return Ok(None);
                        }
                        let map: &Rc<FlatMap> = met[map as usize];
                        match map.slot(column, index as usize) {
                            Some(slot) if let Some(template) = &slot.template => {
                                match (slot.integer(), registers.get_mut(into as usize)) {
                                    (Some(integer), Some(register)) => *register = integer,
                                    _ => unpack(slot.value.parts(), into, registers, &mut met),
                                }
                                template.number
                            }
                            _ => 0,
                        }
                    }
                    Action::Length { map, into } => {
                        registers[into as usize] = met[map as usize].len;
                        continue;
                    }
                    Action::Return { into } => {
                        let Some(Caller { segment, filling, outer, .. }) = caller else {
                            return Ok(None);
                        };
                        unpack((&filling.integers, &filling.maps), into, registers, &mut met);
                        largest = filling.maps.iter().fold(largest, |most, it| most.max(it.size));
                        caller = outer.as_deref();
                        segment.0
                    }
                };
                if outcome != operation.outcome {
                    let at = others.binary_search_by_key(&outcome, |(known, _)| *known);
                    block = &others[at.map_err(|_| Unrecorded)?].1;
                    continue 'ways;
                }
            }
            let exit: Option<&Exit> = block.exit.as_deref().filter(|Exit { bounds, .. }| {
                depth + bounds.depth <= MOST_FRAMES
                    && calls + bounds.calls <= MOST_CALLS
                    && largest <= bounds.largest_map
            });
            for &map in exit.map_or(&[][..], |exit| &exit.shared) {
                shared.push(Some(met[map as usize].clone()));
            }
            return Ok(exit);
        }
    }

    /// Adds another way from the same shape, at the first operation that came out otherwise in it.
    /// It shares only operations that are equal, so a way that parts in any other manner is left out.
    pub fn join(&mut self, mut new: Block) {
        let mut block: &mut Block = self;
        loop {
            let mut pairs = block.operations.iter().zip(&new.operations);
            let Some(at) = pairs.position(|((known, _), (other, _))| known != other) else {
                return;
            };
            let (other, (known, others)) = (new.operations[at].0, &mut block.operations[at]);
            if known.action != other.action {
                return;
            }
            new.operations.drain(..=at);
            match others.binary_search_by_key(&other.outcome, |(known, _)| *known) {
                Ok(at) => block = &mut others[at].1,
                Err(at) => return others.insert(at, (other.outcome, new)),
            }
        }
    }
}

impl Exit {
    /// The moves that fill a shape's registers from these sources. `spare` is the first register that is free, before and after.
    pub fn moves(sources: &[Operand], spare: &mut u32) -> Vec<(u32, Operand)> {
        *spare = (1 + sources.len() as u32).max(*spare);
        let moves = (1..).zip(sources.iter().copied());
        let mut moves: Vec<(u32, Operand)> =
            moves.filter(|&(into, from)| from != Operand::register(into)).collect();
        let mut saves: Vec<(u32, Operand)> = Vec::new();
        // They go in the order of their targets, so a source that is an earlier target is saved first.
        for (_, from) in moves.iter_mut().filter(|(into, from)| (1..*into).contains(&from.register))
        {
            saves.push((*spare, std::mem::replace(from, Operand::register(*spare))));
            *spare += 1;
        }
        saves.append(&mut moves);
        saves
    }

    #[inline(always)]
    pub fn take(
        &self,
        program: &Setup,
        catalogue: &Catalogue,
        memory: &mut Memory,
        shared: &mut Shared,
    ) {
        let Memory { registers, maps, caller, tallies, counters } = memory;
        let mut with = Ingredients { registers, step: counters.step, shared };
        for (term, recipe) in &self.output {
            let filling = recipe.make(&mut with);
            let parts = (&filling.integers[..], &filling.maps[..]);
            let written: Term = catalogue.filled(&program.engine.signature, term, parts);
            program.write(&written, &mut counters.output);
        }
        let outer_calls: u32 = caller.as_ref().map_or(0, |it| it.calls);
        for &(tally, step) in &self.tallies {
            let calls_before: u32 = outer_calls.wrapping_add(tally.calls_before);
            let calls: u32 = outer_calls.wrapping_add(tally.calls);
            tallies.note(Tally { calls_before, calls, ..tally }, counters.step + step);
        }
        for _ in 0..self.returns {
            *caller = caller.as_ref().and_then(|it| it.outer.clone());
        }
        for (segment, recipe) in &self.calls {
            *caller = Some(Caller::new(segment.clone(), recipe.make(&mut with), caller.take()));
        }
        self.recipe.replace_maps(maps, &mut with);
        shared.clear();
        for &(into, from) in &self.moves {
            registers[into as usize] = from.read(registers);
        }
        counters.step += self.steps;
        counters.effort += self.effort;
    }
}
