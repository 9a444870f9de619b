//! Follows the integers of a search, and notes all that they were used for.
//!
//! The search is the ordinary one, but some of its integers are [`Followed`]: they name a register, and only the recorder
//! knows what that holds. Whatever it tells of one, it notes. With other values that get the same answers, the same rules apply.

use super::catalogue::{Catalogue, Flattening};
use super::flat_map::FlatMap;
use super::holes::fill;
use super::operations::{Action, Operand, Operation};
use crate::term::{Entry, Followed, Map, Operator, Signature, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The size that a followed map is taken to have, whatever it has.
pub(super) const NOMINAL_SIZE: u32 = 1 << 14;
const MOST_OPERATIONS: usize = 2_000;

/// A key, as its column and its index.
pub(super) type Place = (u32, Operand);

/// What a followed map stands for: a map that the block starts with, and what has been done to it since.
#[derive(Clone)]
pub(super) struct FollowedMap {
    pub base: Base,
    /// Guards have told their keys apart.
    pub edits: Vec<Edit>,
}

#[derive(Clone)]
pub(super) enum Base {
    /// The map with this number, among those that the block has met.
    Met(u32),
    Constant(Term),
}

#[derive(Clone)]
pub(super) struct Edit {
    pub place: Place,
    pub key: Term,
    /// Whether the key has been removed, if only to come back.
    pub removes: bool,
    pub entry: Option<Entry>,
}

pub(super) struct Loaded {
    pub value: Term,
    /// If its one hole is for a map, that map's number.
    pub map: Option<u32>,
}

pub struct Recorder<'e> {
    pub(super) signature: &'e Signature,
    pub(super) catalogue: Rc<Catalogue>,
    operations: Vec<Operation>,
    /// Each integer gets a new register.
    registers: Vec<i64>,
    /// Where a block finds each. `i + 1` is found from `i`, and so is known to differ from it.
    operands: Vec<Operand>,
    computed: FxHashMap<(Operator, Operand, Operand), Term>,
    tested: FxHashSet<Action>,
    pub(super) met: Vec<Rc<FlatMap>>,
    pub(super) maps: Vec<FollowedMap>,
    /// What each place of a map that was met has been found to hold.
    pub(super) loaded: FxHashMap<(u32, Place), Option<Loaded>>,
    pub(super) lengths: FxHashMap<u32, Term>,
    pub(super) shared: Vec<u32>,
    pub(super) flattening: Flattening,
    /// The size of the largest result so far.
    largest: u32,
    /// Whether something was used in a way that no operation describes.
    is_given_up: bool,
}

pub struct Recorded {
    pub operations: Vec<Operation>,
    pub registers: u32,
    /// The maps to set aside for the recipes, by their numbers.
    pub shared: Vec<u32>,
    /// With a larger map than this, some result might pass the limit on its size.
    pub largest_map: u64,
    /// How much of its budget is left.
    pub budget: u64,
}

impl<'e> Recorder<'e> {
    /// It flattens at most `budget` entries of maps.
    pub fn new(signature: &'e Signature, catalogue: Rc<Catalogue>, budget: u64) -> Recorder<'e> {
        Followed::take_need();
        Recorder {
            signature,
            catalogue,
            operations: Vec::new(),
            registers: vec![0],
            operands: vec![Operand::constant(0)],
            computed: FxHashMap::default(),
            tested: FxHashSet::default(),
            met: Vec::new(),
            maps: Vec::new(),
            loaded: FxHashMap::default(),
            lengths: FxHashMap::default(),
            shared: Vec::new(),
            flattening: Flattening::new(budget),
            largest: 1,
            is_given_up: false,
        }
    }

    pub fn give_up(&mut self) {
        self.is_given_up = true;
    }

    pub fn has_given_up(&mut self) -> bool {
        self.is_given_up |= Followed::take_need();
        self.is_given_up
    }

    /// How many comparisons and values the recording depends on.
    pub fn guards(&self) -> usize {
        self.tested.len()
    }

    pub fn finish(self, most_symbols: u32) -> Recorded {
        Recorded {
            operations: self.operations,
            registers: self.registers.len() as u32,
            shared: self.shared,
            largest_map: match most_symbols {
                u32::MAX => u64::MAX,
                most => u64::from(most / self.largest) * u64::from(NOMINAL_SIZE),
            },
            budget: self.flattening.budget,
        }
    }

    pub fn note_sizes(&mut self, results: &[Term]) {
        self.largest = results.iter().map(Term::size).fold(self.largest, u32::max);
    }

    /// Gives the next registers and numbers to what fills the holes of some terms, and gives the terms with those.
    pub fn receive(
        &mut self,
        terms: &[Term],
        (integers, maps): (&[i64], &[Rc<FlatMap>]),
    ) -> crate::term::Terms {
        let (first, first_map) = (self.next_register(), self.maps.len() as u32);
        for &value in integers {
            self.operands.push(Operand::register(self.next_register()));
            self.registers.push(value);
        }
        for map in maps {
            let base = Base::Met(self.met.len() as u32);
            self.maps.push(FollowedMap { base, edits: Vec::new() });
            self.met.push(map.clone());
        }
        let mut made: Vec<Option<Term>> = vec![None; maps.len()];
        let mut part = |hole: &Term| match (hole, hole.as_map().and_then(Map::followed)) {
            (Term::Followed(it), _) => Term::Followed(it.moved_to(first + it.register)),
            (Term::Map(map), Some(number)) => {
                let follow = || map.follow(first_map + number, NOMINAL_SIZE, map.has_names());
                made[number as usize].get_or_insert_with(follow).clone()
            }
            _ => unreachable!("a term that is kept has nothing else that is followed"),
        };
        terms.iter().map(|term| fill(self.signature, term, &mut part)).collect()
    }

    /// Notes that the next caller has been asked for, and has the frames with this number.
    pub fn note_return(&mut self, number: i64) {
        self.note(Action::Return { into: self.next_register() }, number);
    }

    /// A term of the same sorts in which nothing is followed.
    pub fn example_of(&self, term: &Term) -> Term {
        fill(self.signature, term, &mut |part| match (part, self.operand(part)) {
            (Term::Map(map), _) => self.signature.empty_map(map.sort),
            (_, operand) => Term::small(operand.map_or(0, |it| self.read(it))),
        })
    }

    pub(super) fn next_register(&self) -> u32 {
        self.registers.len() as u32
    }

    pub(super) fn operand(&self, term: &Term) -> Option<Operand> {
        match *term {
            Term::Integer(constant) => Some(Operand::constant(constant)),
            Term::Followed(Followed { register, .. }) => Some(self.operands[register as usize]),
            _ => None,
        }
    }

    pub(super) fn read(&self, operand: Operand) -> i64 {
        operand.read(&self.registers)
    }

    /// Gives an integer the next register, and notes what its sorts depend on.
    pub(super) fn follow(&mut self, value: i64, operand: Operand) -> Term {
        let register: u32 = self.next_register();
        self.registers.push(value);
        self.operands.push(operand);
        for (operator, constant) in self.signature.integer_tests() {
            self.test(operator, operand, Operand::constant(constant));
        }
        self.signature.follow(register, value)
    }

    /// The result of an operator on two small integers, if it is small too. Otherwise the operator is left to find out.
    #[cold]
    pub fn operate(&mut self, operator: Operator, left: &Term, right: &Term) -> Option<Term> {
        let (left, right): (Operand, Operand) = (self.operand(left)?, self.operand(right)?);
        if operator.compares() {
            return Some(Term::truth(self.test(operator, left, right)));
        }
        if let Some(known) = self.computed.get(&(operator, left, right)) {
            return Some(known.clone());
        }
        let value: i64 = operator.on_small(self.read(left), self.read(right))?;
        let into: u32 = self.next_register();
        // A result of constants is followed too, since that is how a counter first gets its register.
        if (left.register, right.register) == (0, 0) {
            return Some(self.follow(value, Operand::constant(value)));
        }
        // A sum that is found from its operand is computed all the same, to see that it fits.
        self.note(Action::Compute { operator, left, right, into }, 0);
        let shifted: Option<Operand> = (right.register == 0
            && matches!(operator, Operator::Add | Operator::Subtract))
        .then(|| operator.on_small(left.constant, right.constant))
        .flatten()
        .map(|constant| Operand { constant, ..left });
        let result: Term = self.follow(value, shifted.unwrap_or(Operand::register(into)));
        self.computed.insert((operator, left, right), result.clone());
        Some(result)
    }

    #[cold]
    pub fn are_equal(&mut self, a: &Term, b: &Term) -> bool {
        match self.operand(a).zip(self.operand(b)) {
            Some((left, right)) => self.test(Operator::Equal, left, right),
            None => a == b,
        }
    }

    /// Gives a followed integer as its number, and notes that nothing but that number will do.
    #[cold]
    pub fn fix(&mut self, term: &Term) -> Term {
        self.operand(term).map_or_else(|| term.clone(), |it| Term::small(self.fix_operand(it)))
    }

    pub(super) fn fix_operand(&mut self, operand: Operand) -> i64 {
        let value: i64 = self.read(operand);
        if operand.register != 0 && self.tested.insert(Action::Fix(operand)) {
            self.note(Action::Fix(operand), value);
        }
        value
    }

    pub(super) fn test(&mut self, operator: Operator, left: Operand, right: Operand) -> bool {
        let holds: bool = operator.on_small(self.read(left), self.read(right)) == Some(1);
        let action = Action::Compare { operator, left, right };
        if left.register != right.register && self.tested.insert(action) {
            self.note(action, holds.into());
        }
        holds
    }

    /// What follows a use that no operation describes might not follow with other values.
    pub(super) fn note(&mut self, action: Action, outcome: i64) {
        self.is_given_up |= self.operations.len() >= MOST_OPERATIONS;
        if !self.has_given_up() {
            self.operations.push(Operation { action, outcome });
        }
    }
}
