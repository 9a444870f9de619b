//! The [`Machine`] of every kernel language.

use super::code::{Cell, CellId, Code, DONE};
use super::evaluate::evaluate;
use super::operators::Meter;
use super::readback::{View, Window};
use super::rules::{Contraction, Names, Reduct, Rules};
use super::state::{Focus, Slot, State, Tally};
use super::store::StoreCache;
use super::table::Frozen;
use super::{Form, Value, step_derivation, store};
use crate::semantics::{
    Activation, Binding, Bindings, Datum, Decision, Derivation, Doc, Machine, Pause, Print, Read,
    Row, Rule, Snapshot, Status, stamp,
};
use crate::syntax::Span;
use std::any::Any;
use std::rc::Rc;

pub struct KernelMachine {
    pub(super) code: Rc<Code>,
    pub(super) rules: Rc<dyn Rules>,
    pub(super) state: State,
    pub(super) store_cache: StoreCache,
    /// The bytes of the large integers in the frozen slots.
    integer_bytes: usize,
    /// The slot that last told two configurations apart, which most likely will again.
    differed: std::cell::Cell<Option<u32>>,
}

struct FrozenState {
    focus: Focus,
    values: Box<[Value]>,
    slots: Frozen<Slot>,
    /// Of the running loops, innermost first.
    tallies: Box<[Tally]>,
    integer_bytes: usize,
}

impl KernelMachine {
    pub(super) fn start(
        code: Rc<Code>,
        rules: Rc<dyn Rules>,
        store: &[(u32, Value)],
    ) -> KernelMachine {
        let state = State::start(&code, store);
        KernelMachine {
            code,
            rules,
            state,
            store_cache: StoreCache::default(),
            integer_bytes: 0,
            differed: None.into(),
        }
    }

    pub(super) fn duplicate(&self) -> KernelMachine {
        let mut copy = KernelMachine::start(self.code.clone(), self.rules.clone(), &[]);
        copy.state.focus = self.state.focus;
        copy.state.values.clone_from(&self.state.values);
        copy.state.slots.restore(&self.state.slots.peek());
        copy
    }

    pub fn of(machine: &dyn Machine) -> Option<&KernelMachine> {
        (machine as &dyn Any)
            .downcast_ref()
            .or_else(|| super::twin::twin(machine))
    }

    /// The whole term, with the redex and what the last step produced marked.
    pub fn window(&self, budget: usize) -> Window {
        self.with_view(|view| view.marked(budget))
    }

    pub(super) fn redex_cell(&self) -> &Cell {
        &self.code[self.state.focus.at]
    }

    /// The next step, not taken; none from a value.
    pub(super) fn contraction(&self) -> Option<Contraction> {
        Some(
            self.rules
                .contract(&self.state.redex(&self.code, &Meter::default())?),
        )
    }

    pub(super) fn substitution(&self) -> Frozen<Slot> {
        match self.code.character.names {
            Names::Substitution => self.state.slots.peek(),
            _ => Frozen::new(),
        }
    }

    fn with_view<T>(&self, look: impl FnOnce(&View<'_>) -> T) -> T {
        let substitution: Frozen<Slot> = self.substitution();
        look(&View {
            code: &self.code,
            focus: self.state.focus,
            values: &self.state.values,
            substitution: &substitution,
        })
    }

    pub(super) fn read(&self, slot: u32) -> Option<Value> {
        self.code.or_unset(self.state.slots[slot].value.as_ref())
    }

    pub(super) fn read_of(&self, slot: u32) -> Option<Read> {
        let binding: Binding =
            stamp::binding(self.read(slot)?.datum(), self.state.slots[slot].written);
        Some(Read {
            place: self.code.names[slot as usize].to_string(),
            binding,
        })
    }

    /// The part of the redex that the next step evaluates in one go, if it does so.
    pub(super) fn computed_part(&self) -> Option<CellId> {
        let cell: &Cell = self.redex_cell();
        let computes: bool = match cell.form {
            Form::Assign | Form::If => cell.operands == 0,
            Form::While => self.code[cell.becomes].form != Form::If,
            _ => false,
        };
        computes.then_some(cell.kids[0])
    }

    pub(super) fn is_within(&self, term: CellId) -> bool {
        self.code[term].extent.contains(&self.state.focus.at)
    }

    fn activation(&self, index: usize) -> Activation {
        let focus: Focus = self.state.focus;
        let mut tally: Tally = self.state.tallies[index];
        if self.unfolds() == Some(index) {
            tally = tally.unfolding(focus.step, self.code.loop_cells[index].0 == focus.at);
        }
        let Tally {
            entered,
            unfolded,
            iteration,
        } = tally;
        Activation {
            index,
            entered,
            unfolded,
            iteration,
            call_depth: 0,
        }
    }

    pub fn term_size(&self) -> u32 {
        let cell: &Cell = self.redex_cell();
        let evaluated = cell.kids()[..usize::from(cell.operands)].iter();
        cell.size_around + cell.size - evaluated.map(|&kid| self.code[kid].size - 1).sum::<u32>()
    }
}

fn integer_bytes(value: Option<&Value>) -> usize {
    match value {
        Some(Value::Big(number)) => number.bytes(),
        _ => 0,
    }
}

impl Machine for KernelMachine {
    fn step(&self) -> u64 {
        self.state.focus.step
    }

    fn work(&self) -> u64 {
        self.state.focus.step + self.state.focus.charged
    }

    fn advance(&mut self, until: u64, pause: Pause) -> bool {
        self.rules.run(&mut self.state, &self.code, until, pause)
    }

    fn status(&self) -> Status {
        match self.contraction() {
            None if self.code.character.statements => Status::Finished(Datum::Nothing),
            None => Status::Finished(self.state.values[0].datum()),
            Some(Ok(_)) => Status::Running,
            Some(Err(fault)) => fault
                .explain(&self.code, || store::bound_names(self))
                .map_or_else(Status::Limit, Status::Stuck),
        }
    }

    fn snapshot(&mut self) -> Snapshot {
        let values: Box<[Value]> = self.state.live_values(&self.code).into();
        let tallies: Box<[Tally]> = self
            .code
            .loops_around(self.state.focus.at)
            .map(|index| self.state.tallies[index])
            .collect();
        let own: usize = size_of::<FrozenState>()
            + size_of_val(&*tallies)
            + values
                .iter()
                .map(|value| size_of::<Value>() + integer_bytes(Some(value)))
                .sum::<usize>();
        let mut fresh_integers: usize = 0;
        for (old, new) in self.state.slots.changes() {
            fresh_integers += integer_bytes(new.value.as_ref());
            self.integer_bytes -= integer_bytes(old.and_then(|slot| slot.value.as_ref()));
        }
        self.integer_bytes += fresh_integers;
        let (fresh_slots, all_slots) = self.state.slots.bytes();
        Snapshot {
            step: self.step(),
            work: self.work(),
            fresh_bytes: own + fresh_slots + fresh_integers,
            total_bytes: own + all_slots + self.integer_bytes,
            state: Rc::new(FrozenState {
                focus: self.state.focus,
                values,
                slots: self.state.slots.freeze(),
                tallies,
                integer_bytes: self.integer_bytes,
            }),
        }
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        let frozen: &FrozenState = snapshot
            .state
            .downcast_ref()
            .expect("a snapshot of this program");
        self.state.focus = frozen.focus;
        self.state.values[..frozen.values.len()].clone_from_slice(&frozen.values);
        self.state.slots.restore(&frozen.slots);
        for (index, tally) in self.code.loops_around(frozen.focus.at).zip(&frozen.tallies) {
            self.state.tallies[index] = *tally;
        }
        self.integer_bytes = frozen.integer_bytes;
    }

    fn repeats(&self, earlier: &dyn Machine) -> bool {
        let Some(earlier) = KernelMachine::of(earlier) else {
            return false;
        };
        let differs = |&slot: &u32| self.state.slots[slot].value != earlier.state.slots[slot].value;
        if self.differed.get().is_some_and(|slot| differs(&slot))
            || self.term_size() != earlier.term_size()
        {
            return false;
        }
        if let Some(slot) = (0..self.code.names.len() as u32).find(differs) {
            self.differed.set(Some(slot));
            return false;
        }
        // One term can stand at two places in the code, as a loop does before and after its first iteration.
        match self.state.focus.at == earlier.state.focus.at {
            true => self.state.live_values(&self.code) == earlier.state.live_values(&self.code),
            false => self.window(usize::MAX).term == earlier.window(usize::MAX).term,
        }
    }

    fn span(&self) -> Option<Span> {
        let cell: &Cell = self.redex_cell();
        let is_spelled = |span: &Span| !span.range().is_empty();
        // An unfolded loop's `if` is its test, and `v; e` is the end of the statement that gave `v`.
        let span: Span = match (cell.form, cell.written_as) {
            (Form::If, Form::While) => self.code[cell.kids[0]].span,
            (Form::Seq, Form::Seq) => self.code[cell.kids[0]].span,
            _ => cell.span,
        };
        let around = self
            .code
            .contexts(self.state.focus.at)
            .map(|(context, _)| self.code[context].span);
        (self.state.focus.at != DONE).then(|| {
            std::iter::once(span)
                .chain(around)
                .find(is_spelled)
                .unwrap_or(span)
        })
    }

    fn rule(&self) -> Option<&'static Rule> {
        Some(self.contraction()?.ok()?.0)
    }

    fn context(&self, most: usize) -> Vec<&'static Rule> {
        let mut finishes: bool = matches!(
            self.contraction(),
            Some(Ok((_, Reduct::Value(_) | Reduct::Assigned { .. })))
        );
        let contexts = self.code.contexts(self.state.focus.at).take(most);
        let mut rules: Vec<&'static Rule> = contexts
            .map(|(context, kid)| {
                self.rules
                    .context(self.code[context].form, kid, std::mem::take(&mut finishes))
            })
            .collect();
        rules.reverse();
        rules
    }

    fn term(&self, print: Print) -> Doc {
        self.window(print.budget).print(&self.code, print)
    }

    fn reduction(&self, print: Print) -> Option<(Doc, Doc)> {
        let (_, reduct) = self.contraction()?.ok()?;
        let side = |reduct: Option<&Reduct>| {
            self.with_view(|view| view.within(reduct, 0, print.budget))
                .print(&self.code, print)
        };
        Some((side(None), side(Some(&reduct))))
    }

    fn derivation(&self, contexts: usize) -> Option<Derivation> {
        step_derivation::derive(self, contexts)
    }

    fn store(&self) -> Bindings {
        store::bindings(self)
    }

    fn picture(&self, most: usize, _width: usize) -> Vec<Row> {
        store::picture(self, most)
    }

    fn starts(&self, statement: Option<usize>) -> bool {
        let code: &Code = &self.code;
        let mut approach = self.state.approach(code);
        match statement.map(|index| &code[code.statement_cells[index]]) {
            None => approach.any(|id| code[id].begins_statement),
            Some(statement) if statement.form == Form::While => {
                self.unfolds() == Some(statement.in_loop as usize)
            }
            Some(statement) => approach.any(|id| id == statement.entry),
        }
    }

    fn unfolds(&self) -> Option<usize> {
        let cell: &Cell = self.redex_cell();
        (cell.form == Form::While).then_some(cell.in_loop as usize)
    }

    fn loop_condition(&self) -> Option<Datum> {
        self.unfolds()?;
        super::expression::condition_value(self)
    }

    fn decides(&self) -> Option<Decision> {
        let cell: &Cell = self.redex_cell();
        let value: bool = match (cell.form, self.computed_part()) {
            (Form::If | Form::While, Some(part)) => {
                let mut read = |slot: u32| self.read(slot);
                evaluate(&self.code, part, &Meter::default(), &mut read)
                    .ok()?
                    .truth()?
            }
            (Form::If, None) => self.state.values[cell.depth as usize].truth()?,
            _ => return None,
        };
        Some(Decision {
            conditional: cell.span,
            value,
        })
    }

    fn discards(&self) -> bool {
        self.redex_cell().form == Form::Seq
    }

    fn loops(&self, most: usize) -> Vec<Activation> {
        self.code
            .loops_around(self.state.focus.at)
            .take(most)
            .map(|index| self.activation(index))
            .collect()
    }

    fn reads(&self) -> Vec<Read> {
        let mut reads: Vec<Read> = Vec::new();
        let mut note = |slot: u32| {
            reads.extend(self.read_of(slot));
            self.read(slot)
        };
        if let Some(part) = self.computed_part() {
            // What was read before a failure was still read.
            let _ = evaluate(&self.code, part, &Meter::default(), &mut note);
        } else if self.redex_cell().form == Form::Var {
            note(self.redex_cell().slot);
        }
        reads
    }
}
