//! What is left of some steps once all but their integers is known.

use super::shape::Shape;
use crate::engine::{Operand, Operation, Outcome};
use crate::machine::RuleProgram;
use crate::machine::state::{Counters, State};
use crate::syntax::Span;
use crate::term::Term;
use smallvec::SmallVec;
use std::cell::OnceCell;
use std::rc::Rc;

/// A way from one shape to another. Where a test comes out otherwise, another way branches off.
pub struct Block {
    /// Each with the rest of the way that was taken when its test failed.
    pub operations: Vec<(Operation, OnceCell<Box<Block>>)>,
    /// How many registers it uses.
    pub registers: usize,
    /// None if only the rules can take this way.
    pub exit: Option<Exit>,
}

pub struct Exit {
    pub steps: u64,
    pub effort: u64,
    /// What is written, as integers with registers and other terms with none.
    pub output: Vec<Term>,
    /// From the block's registers to the next shape's, in an order in which none is overwritten too early.
    pub moves: Vec<(u32, Operand)>,
    pub landing: Rc<Landing>,
}

/// Where a block ends.
pub struct Landing {
    pub shape: Rc<Shape>,
    /// As it was when recorded. It is right in all but its integers, its stamps and its counters.
    pub example: Rc<State>,
    /// Whether it is a configuration that the block was recorded to pause at.
    pub pauses: bool,
    starting: OnceCell<SmallVec<[Span; 2]>>,
    pub unfolds: Option<usize>,
}

impl Landing {
    pub(super) fn new(
        program: &RuleProgram,
        shape: Rc<Shape>,
        example: State,
        pauses: bool,
    ) -> Landing {
        Landing {
            shape,
            unfolds: example.unfolding(program).map(|(index, _)| index),
            example: Rc::new(example),
            pauses,
            starting: OnceCell::new(),
        }
    }

    /// The statements that are about to run.
    pub fn starting(&self, program: &RuleProgram) -> &[Span] {
        self.starting.get_or_init(|| self.example.starting(program))
    }
}

/// A test that has not come out this way before: where the new way is to hang.
pub struct Fork<'b> {
    pub branch: &'b OnceCell<Box<Block>>,
}

#[inline(always)]
fn read(registers: &[i64], operand: Operand) -> i64 {
    registers[operand.register as usize].wrapping_add(operand.constant)
}

impl Block {
    /// Changes none of the shape's own registers. Gives no exit if an integer grows large or a divisor is 0.
    #[inline(always)]
    pub fn run(&self, registers: &mut Vec<i64>) -> Result<Option<&Exit>, Fork<'_>> {
        let mut block: &Block = self;
        'ways: loop {
            if registers.len() < block.registers {
                registers.resize(block.registers, 0);
            }
            for (operation, branch) in &block.operations {
                let Some(value) = operation
                    .operator
                    .on_small(read(registers, operation.left), read(registers, operation.right))
                else {
                    return Ok(None);
                };
                match operation.result {
                    Outcome::Into(register) => registers[register as usize] = value,
                    Outcome::Was(truth) if truth == (value == 1) => {}
                    Outcome::Was(_) => {
                        block = branch.get().ok_or(Fork { branch })?;
                        continue 'ways;
                    }
                }
            }
            return Ok(block.exit.as_ref());
        }
    }
}

impl Exit {
    #[inline(always)]
    pub fn take(&self, program: &RuleProgram, registers: &mut [i64], counters: &mut Counters) {
        for term in &self.output {
            let integer: Option<Term> =
                Operand::of(term).map(|operand| Term::small(read(registers, operand)));
            program.write(integer.as_ref().unwrap_or(term), &mut counters.output);
        }
        for &(into, from) in &self.moves {
            registers[into as usize] = read(registers, from);
        }
        counters.step += self.steps;
        counters.effort += self.effort;
    }
}
