//! A whole program by the big-step rules.

mod evaluator;
mod recorder;

pub use evaluator::{Environment, Evaluator, Halt};
pub use recorder::outcome;

use super::loaded::Loaded;
use super::machine::{LONGEST_STORED, LONGEST_TEXT, State};
use super::runtime::{Memory, Paged, Slot, World, datum};
use super::stuck::NoStep;
use super::value::Value;
use crate::semantics::{BigStep, Ending};
use recorder::Recorder;

/// The first evaluation only counts, so that a tree that is too large is never built.
pub fn derive(program: &Loaded, most_nodes: u64) -> BigStep {
    let evaluate = |recorder: Option<Recorder>| {
        let mut globals: Paged<Slot> = Paged::default();
        (0..program.tree.global_count).for_each(|_| globals.push(Slot::default()));
        let mut evaluator = Evaluator {
            program,
            tree: &program.tree,
            environment: Environment::default(),
            globals,
            memory: Memory::default(),
            world: World::default(),
            calls: 0,
            nodes_left: most_nodes,
            step: 0,
            clock: Some(State::start(program)),
            recorder,
        };
        (evaluator.evaluate(program.tree.root), evaluator)
    };
    let (result, evaluator) = evaluate(None);
    let text = |value: Value, most: usize| datum(&program.tree, &evaluator.memory, value, most);
    let ending: Ending = match result {
        Ok(value) => Ending::Value(text(value, LONGEST_TEXT)),
        Err(Halt::TooManyNodes) => Ending::TooManyNodes,
        Err(Halt::Stopped(stop)) => match *stop {
            NoStep::Stuck(stuck) => Ending::Stuck(stuck),
            NoStep::Limit(limit) => Ending::Limit(limit),
            NoStep::NeedsInput => Ending::NeedsInput,
        },
    };
    let globals = evaluator.assigned_globals();
    BigStep {
        tree: matches!(ending, Ending::Value(_) | Ending::Stuck(_))
            .then(|| evaluate(Some(Recorder::default())).1.recorder?.root)
            .flatten(),
        store: globals
            .map(|global| {
                (program.tree.full_name(global), text(evaluator.read(global).value, LONGEST_STORED))
            })
            .collect(),
        output: Some(evaluator.world.output_from(0, matches!(ending, Ending::Value(_)))),
        ending,
    }
}
