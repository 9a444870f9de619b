//! Numbers the keys and the templates of one program's flat maps, and turns maps into those and back.

use super::flat_map::{CHUNK, Columns, Filling, FlatMap, Relative, Slot, Template, Value};
use super::holes::{Holes, fill};
use crate::term::{Arrived, Entry, Identical, Map, Signature, Term, copied, deep};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::hash::Hash;
use std::rc::Rc;

/// The column of the keys that have no index, such as names. Each gets one from the catalogue.
const NAMED: u32 = 0;

/// Numbers things from 0, as they come.
struct Numbering<T> {
    numbers: FxHashMap<T, u32>,
    all: Vec<T>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Numbering<T> {
        Numbering { numbers: FxHashMap::default(), all: Vec::new() }
    }
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    fn number(&mut self, thing: T) -> u32 {
        if let Some(&known) = self.numbers.get(&thing) {
            return known;
        }
        self.numbers.insert(thing.clone(), self.all.len() as u32);
        self.all.push(thing);
        self.all.len() as u32 - 1
    }
}

#[derive(Default)]
pub struct Catalogue {
    named: RefCell<Numbering<Term>>,
    /// The first key of each further column.
    columns: RefCell<Numbering<Term>>,
    spellings: RefCell<Numbering<Identical>>,
    templates: RefCell<FxHashMap<Identical, Rc<Template>>>,
    numbers_given: Cell<i64>,
}

/// One pass that flattens maps. Those that are shared stay so.
pub(super) struct Flattening {
    done: FxHashMap<*const Map, (Term, Rc<FlatMap>)>,
    /// How many more entries it may take.
    pub budget: u64,
}

impl Flattening {
    pub fn new(budget: u64) -> Flattening {
        Flattening { done: FxHashMap::default(), budget }
    }
}

/// The integer that a key is, or ends in as `x@3` does, if no other part of it is followed and that could be an index.
fn index_of(key: &Term) -> Option<Term> {
    if key.as_name().is_some() {
        return None;
    }
    let (last, others): (&Term, &[Term]) = key.kids().split_last().unwrap_or((key, &[]));
    let is_plain: bool = key.binders().is_empty()
        && key.unordered_items().0.is_empty()
        && !others.iter().any(Term::has_followed);
    let index: Term = match (key, last) {
        (&Term::Location(number), _) => Term::small(number.into()),
        _ => last.clone(),
    };
    let may_be_index: bool =
        matches!(index, Term::Integer(0..FlatMap::INDICES) | Term::Followed(_));
    (is_plain && may_be_index).then_some(index)
}

/// The key that differs from this one only in its index.
pub(super) fn with_index(signature: &Signature, key: &Term, index: i64) -> Term {
    match key {
        Term::Location(_) => Term::Location(index as u32),
        Term::Node(node) => {
            let mut kids = copied(node.kids());
            kids[node.kids().len() - 1] = Term::small(index);
            signature.node(node.form, kids, node.span, node.origin)
        }
        _ => Term::small(index),
    }
}

impl Catalogue {
    /// A number that nothing else has had.
    pub fn new_number(&self) -> i64 {
        self.numbers_given.set(self.numbers_given.get() + 1);
        self.numbers_given.get()
    }

    /// Frees the templates that no map holds. Those that are made again get other numbers.
    pub fn forget_templates(&self) {
        self.templates.borrow_mut().retain(|_, template| Rc::strong_count(template) > 1);
    }

    /// A key's column and index. It has none if a part of it is followed that is no index.
    pub(super) fn place(&self, signature: &Signature, key: &Term) -> Option<(u32, Term)> {
        match index_of(key) {
            Some(index) => {
                Some((1 + self.columns.borrow_mut().number(with_index(signature, key, 0)), index))
            }
            None if key.has_followed() => None,
            None => {
                let index: i64 = self.named.borrow_mut().number(key.clone()).into();
                (index < FlatMap::INDICES).then_some((NAMED, Term::small(index)))
            }
        }
    }

    pub(super) fn spelling(&self, signature: &Signature, column: u32, key: &Term) -> u32 {
        let first: Term = if column == NAMED { key.clone() } else { with_index(signature, key, 0) };
        self.spellings.borrow_mut().number(Identical(first))
    }

    /// The key of a slot, as it was written if the slot holds an entry.
    fn key(&self, signature: &Signature, column: u32, index: usize, slot: &Slot) -> Option<Term> {
        let first: Term = match (&slot.template, column) {
            (Some(_), _) => self.spellings.borrow().all[slot.spelling as usize].0.clone(),
            (None, NAMED) => self.named.borrow().all.get(index)?.clone(),
            (None, _) => self.columns.borrow().all[column as usize - 1].clone(),
        };
        Some(if column == NAMED { first } else { with_index(signature, &first, index as i64) })
    }

    pub(super) fn template(&self, signature: &Signature, value: &Term) -> (Rc<Template>, Holes) {
        let mut holes: Holes = Holes::default();
        let term: Term = holes.open_value(signature, value);
        let has_maps: bool = !holes.maps.is_empty();
        let mut templates = self.templates.borrow_mut();
        let template = templates.entry(Identical(term)).or_insert_with_key(|Identical(term)| {
            Rc::new(Template { number: self.new_number(), term: term.clone(), has_maps })
        });
        (template.clone(), holes)
    }

    /// A map in which nothing is followed, as a flat map. There is none if that would pass the budget.
    pub(super) fn flatten(
        &self,
        signature: &Signature,
        term: &Term,
        pass: &mut Flattening,
    ) -> Option<Rc<FlatMap>> {
        let map: &Map = term.as_map().filter(|_| !term.has_followed())?;
        if let Some((_, known)) = pass.done.get(&std::ptr::from_ref(map)) {
            return Some(known.clone());
        }
        pass.budget = pass.budget.checked_sub(4 + map.len() as u64)?;
        let mut columns: Columns = Columns::default();
        // The elements of an array are mostly integers of the same sorts.
        let mut last = None;
        for Arrived { key, entry, arrival } in map.arrived() {
            let (column, Term::Integer(index)) = self.place(signature, &key)? else { return None };
            let sorts = signature.sorts_of(&entry.value);
            let (template, value): (Rc<Template>, Value) = match (&entry.value, &last) {
                (&Term::Integer(value), Some((known, template))) if *known == sorts => {
                    (Rc::clone(template), Value::Integer(value))
                }
                (value, _) => deep(|| self.flatten_value(signature, value, pass))?,
            };
            if matches!(entry.value, Term::Integer(_)) {
                last = Some((sorts, template.clone()));
            }
            let spelling: u32 = self.spelling(signature, column, &key);
            *columns.slot_mut(column, index as usize) =
                Slot { template: Some(template), value, written: entry.written, arrival, spelling };
        }
        let flat = Rc::new(FlatMap {
            relative: Rc::new(RefCell::new(Relative::new(term.clone(), &columns))),
            columns,
            len: map.len() as i64,
            arrivals: map.arrivals(),
            size: term.size().into(),
            term: term.clone().into(),
        });
        pass.done.insert(map, (term.clone(), flat.clone()));
        Some(flat)
    }

    fn flatten_value(
        &self,
        signature: &Signature,
        value: &Term,
        pass: &mut Flattening,
    ) -> Option<(Rc<Template>, Value)> {
        let (template, holes) = self.template(signature, value);
        let integer = |it: &Term| if let Term::Integer(value) = *it { Some(value) } else { None };
        let maps = holes.maps.iter().map(|map| self.flatten(signature, map, pass));
        let filling = Filling {
            integers: holes.integers.iter().map(integer).collect::<Option<_>>()?,
            maps: maps.collect::<Option<_>>()?,
        };
        Some((template, Value::of(filling)))
    }

    /// The term that has these in its holes.
    pub fn filled(
        &self,
        signature: &Signature,
        term: &Term,
        (integers, maps): (&[i64], &[Rc<FlatMap>]),
    ) -> Term {
        fill(signature, term, &mut |hole| match (hole, hole.as_map().and_then(Map::followed)) {
            (Term::Followed(followed), _) => Term::small(integers[followed.register as usize]),
            (_, Some(number)) => deep(|| self.term(signature, &maps[number as usize])),
            _ => unreachable!("a term that is kept has nothing else that is followed"),
        })
    }

    /// A flat map as a term, at a cost in proportion to how it differs from its relative.
    fn term(&self, signature: &Signature, map: &FlatMap) -> Term {
        let make = || {
            let relative: Rc<Relative> = map.relative.borrow().clone();
            let (ours, theirs) = (&map.columns.chunks, &relative.chunks);
            let (mut present, mut absent): (Vec<Arrived>, Vec<Term>) = Default::default();
            for column in 0..ours.len().max(theirs.len()) {
                let ours = ours.get(column).map_or(&[][..], Vec::as_slice);
                let theirs = theirs.get(column).map_or(&[][..], Vec::as_slice);
                let differs = |&at: &usize| {
                    ours.get(at).map(Rc::as_ptr) != theirs.get(at).map(std::rc::Weak::as_ptr)
                };
                let chunks = (0..ours.len().max(theirs.len())).filter(differs);
                for index in chunks.flat_map(|at| at * CHUNK..(at + 1) * CHUNK) {
                    let empty: Slot = Slot::EMPTY;
                    let slot: &Slot = map.slot(column as u32, index).unwrap_or(&empty);
                    if slot.template.is_none() && index / CHUNK >= theirs.len() {
                        continue;
                    }
                    let Some(key) = self.key(signature, column as u32, index, slot) else {
                        continue;
                    };
                    match self.entry_of(signature, slot) {
                        Some(entry) => present.push(Arrived { key, entry, arrival: slot.arrival }),
                        None => absent.push(key),
                    }
                }
            }
            let old: &Map = relative.term.as_map().expect("a relative is a map");
            let term: Term = old.rearranged(absent, present, map.arrivals);
            *map.relative.borrow_mut() = Relative::new(term.clone(), &map.columns);
            term
        };
        map.term.get_or_init(make).clone()
    }

    fn entry_of(&self, signature: &Signature, slot: &Slot) -> Option<Entry> {
        let value: Term = match (&slot.template.as_ref()?.term, slot.integer()) {
            (Term::Followed(_), Some(integer)) => Term::small(integer),
            (template, _) => self.filled(signature, template, slot.value.parts()),
        };
        Some(Entry { value, written: slot.written })
    }

    /// A map's entry for a key, if that can be told without making a term of a map.
    #[inline]
    pub fn entry(&self, signature: &Signature, map: &FlatMap, key: &Term) -> Option<Option<Entry>> {
        let (column, Term::Integer(index)) = self.place(signature, key)? else { return None };
        let Some(slot) = map.slot(column, index as usize) else { return Some(None) };
        let has_maps: bool = slot.template.as_ref().is_some_and(|it| it.has_maps);
        (!has_maps).then(|| self.entry_of(signature, slot))
    }
}
