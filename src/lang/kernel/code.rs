//! A program with every term that it can step to laid out in advance.
//!
//! These languages have no recursion, so each subterm has one evaluation context for the whole run. A configuration
//! is then a cell, the values to its left and the store, and finding the next redex is following a link.

use super::rules::Character;
use super::{Form, Notation, Value};
use crate::semantics::{Loop, Name, Pause};
use crate::syntax::Span;
use std::ops::Range;
use std::rc::Rc;

pub type CellId = u32;

/// No cell, slot or loop.
pub const NONE: u32 = u32::MAX;
/// The cell that a finished run rests on.
pub const DONE: CellId = 0;

/// What the driver does on coming to a cell. All but the first take no step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrival {
    Stop,
    Literal,
    /// A variable that substitution has replaced, unless it is free.
    Substituted,
    /// Between the two parts of a `let` whose body steps in place.
    Bind,
}

#[derive(Clone)]
pub struct Cell {
    pub form: Form,
    pub arrival: Arrival,
    /// What may be true of a configuration whose redex this is.
    pub before: Pause,
    /// What may be true of the configuration that contracting it gives.
    pub after: Pause,
    /// How many of its parts are values when it is the redex.
    pub operands: u8,
    /// How many of its parts are values already when a template makes it.
    pub held: u8,
    /// How many values lie to its left; its operands, and then its result, go there.
    pub depth: u32,
    /// The first cell to come to when it is to be evaluated.
    pub entry: CellId,
    /// The cell to come to once it is a value.
    pub next: CellId,
    /// Whether that is the cell right after it.
    pub is_followed: bool,
    /// The entries of its parts, and last of its template.
    pub entries: [CellId; 4],
    pub slot: u32,
    pub kids: [CellId; 3],
    /// Its template, filled in.
    pub becomes: CellId,
    pub literal: Value,
    /// The innermost loop that it is or lies in.
    pub in_loop: u32,

    /// The innermost context around it, and which part of that it stands in.
    pub context: CellId,
    pub context_kid: u8,
    /// A statement's evaluation starts here.
    pub begins_statement: bool,
    /// The form in the source that it came from.
    pub written_as: Form,
    pub span: Span,
    /// The innermost `let` whose body holds it.
    pub scope: CellId,
    /// Nodes in it, and in its contexts.
    pub size: u32,
    pub size_around: u32,
    /// For a term of the source, the cells of all that it steps through.
    pub extent: Range<CellId>,
}

impl Cell {
    /// As `next`. Where cells follow each other the processor need not wait for the link to load.
    #[inline(always)]
    pub fn onward(&self, id: CellId) -> CellId {
        if self.is_followed {
            return id + 1;
        }
        std::hint::cold_path();
        self.next
    }

    pub fn kids(&self) -> &[CellId] {
        &self.kids[..self.form.arity()]
    }
}

pub struct Code {
    pub cells: Vec<Cell>,
    pub root: CellId,
    /// By slot. Each `let` has a slot of its own, so a name may recur.
    pub names: Vec<Name>,
    /// The slots of the names that no `let` binds.
    pub globals: std::collections::HashMap<Name, u32>,
    pub deepest: usize,
    pub statements: Vec<Span>,
    pub statement_cells: Vec<CellId>,
    pub loops: Vec<Loop>,
    /// Each loop's cell, and the loop around it.
    pub loop_cells: Vec<(CellId, u32)>,
    pub character: Character,
    pub notation: Rc<dyn Notation>,
    pub core_notation: bool,
}

impl Code {
    /// What a variable reads as, given what its slot holds.
    #[inline(always)]
    pub fn or_unset(&self, held: Option<&Value>) -> Option<Value> {
        match held {
            Some(value) => Some(value.clone()),
            None => self.character.unset_zero.then_some(Value::Small(0)),
        }
    }

    /// The contexts around a cell, innermost first, each with the part that holds it.
    pub fn contexts(&self, id: CellId) -> impl Iterator<Item = (CellId, usize)> + '_ {
        let outward = |id: CellId| {
            (self[id].context != NONE)
                .then(|| (self[id].context, usize::from(self[id].context_kid)))
        };
        std::iter::successors(outward(id), move |&(context, _)| outward(context))
    }

    /// The `let`s whose bodies hold a cell, innermost first.
    pub fn scopes(&self, id: CellId) -> impl Iterator<Item = &Cell> + '_ {
        let outward = |cell: &Cell| (cell.scope != NONE).then(|| &self[cell.scope]);
        std::iter::successors(outward(&self[id]), move |&cell| outward(cell))
    }

    /// The loops that a cell is or lies in, innermost first.
    pub fn loops_around(&self, id: CellId) -> impl Iterator<Item = usize> + '_ {
        let some = |index: u32| (index != NONE).then_some(index as usize);
        std::iter::successors(some(self[id].in_loop), move |&index| {
            some(self.loop_cells[index].1)
        })
    }

    /// The slot that a name means at a cell.
    pub fn resolve(&self, name: &str, at: CellId) -> Option<u32> {
        let mut slots = self.scopes(at).map(|binder| binder.slot);
        slots
            .find(|&slot| &*self.names[slot as usize] == name)
            .or_else(|| self.globals.get(name).copied())
    }

    /// The names of the cells of one form within a term, in the order of the source and each once.
    pub fn names_within(&self, id: CellId, form: Form) -> Vec<Name> {
        let cells = self[id].extent.clone().map(|id| &self[id]);
        let mut uses: Vec<(u32, u32)> = cells
            .filter(|cell| cell.form == form)
            .map(|cell| (cell.slot, cell.span.start))
            .collect();
        uses.sort_unstable();
        uses.dedup_by_key(|&mut (slot, _)| slot);
        uses.sort_unstable_by_key(|&(_, start)| start);
        uses.iter()
            .map(|&(slot, _)| self.names[slot as usize].clone())
            .collect()
    }
}

impl std::ops::Index<CellId> for Code {
    type Output = Cell;

    #[inline(always)]
    fn index(&self, id: CellId) -> &Cell {
        &self.cells[id as usize]
    }
}
