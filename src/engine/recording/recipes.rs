//! How a block makes its integers and its maps, once all its guards have held. Nothing here can fail.

use super::flat_map::{Filling, FlatMap, Slot, Template, Value};
use super::operations::Operand;
use std::rc::Rc;

/// How to make a filling.
pub struct Recipe {
    pub integers: Vec<Operand>,
    pub(super) maps: Vec<Build>,
}

/// How to make a map.
pub(super) struct Build {
    pub from: Source,
    /// No two have the same key.
    pub changes: Vec<Change>,
}

pub(super) enum Source {
    /// The map that is where this one goes.
    InPlace,
    /// One of the maps that were set aside before anything was written.
    Shared(usize),
    Constant(Rc<FlatMap>),
}

pub(super) struct Change {
    pub column: u32,
    pub index: Operand,
    pub key_size: u64,
    /// Whether the key leaves, before any write brings it back as the last.
    pub removes: bool,
    pub write: Option<Write>,
}

pub(super) struct Write {
    pub template: Rc<Template>,
    pub spelling: u32,
    /// How many steps into the block it is.
    pub step: u64,
    pub recipe: Recipe,
}

pub struct Ingredients<'i> {
    pub registers: &'i [i64],
    /// The step at which the block starts.
    pub step: u64,
    /// Each is taken once.
    pub shared: &'i mut [Option<Rc<FlatMap>>],
}

impl Recipe {
    pub fn make(&self, with: &mut Ingredients) -> Filling {
        let mut filling: Filling = Filling::default();
        self.integers.iter().for_each(|it| filling.integers.push(it.read(with.registers)));
        self.maps.iter().for_each(|it| filling.maps.push(it.make(with)));
        filling
    }

    /// Makes its maps in the place of these.
    #[inline(always)]
    pub fn replace_maps(&self, maps: &mut Vec<Rc<FlatMap>>, with: &mut Ingredients) {
        for (at, build) in self.maps.iter().enumerate() {
            match (&build.from, maps.get_mut(at)) {
                (Source::InPlace, Some(map)) => build.apply(map, with),
                (_, Some(map)) => *map = build.make(with),
                (_, None) => maps.push(build.make(with)),
            }
        }
        maps.truncate(self.maps.len());
    }
}

impl Build {
    fn make(&self, with: &mut Ingredients) -> Rc<FlatMap> {
        let mut map: Rc<FlatMap> = match &self.from {
            Source::Shared(at) => with.shared[*at].take().expect("each use has its own"),
            Source::Constant(map) => map.clone(),
            Source::InPlace => unreachable!("a guard has seen to it that a map is in that place"),
        };
        self.apply(&mut map, with);
        map
    }

    fn apply(&self, map: &mut Rc<FlatMap>, with: &mut Ingredients) {
        if self.changes.is_empty() {
            return;
        }
        let FlatMap { columns, len, arrivals, size, .. } = FlatMap::unshared(map);
        for Change { column, index, key_size, removes, write } in &self.changes {
            let slot: &mut Slot = columns.slot_mut(*column, index.read(with.registers) as usize);
            if *removes && slot.template.is_some() {
                (*len, *size) =
                    (*len - 1, size.saturating_sub(slot.size().saturating_add(*key_size)));
                *slot = Slot::EMPTY;
            }
            let Some(Write { template, spelling, step, recipe }) = write else { continue };
            slot.written = with.step + step;
            let is_alike: bool = slot.template.as_ref().is_some_and(|it| Rc::ptr_eq(it, template));
            if let (true, Value::Integer(old), [new]) =
                (is_alike, &mut slot.value, &recipe.integers[..])
            {
                *old = new.read(with.registers);
                continue;
            }
            if slot.template.is_none() {
                (slot.arrival, slot.spelling) = (*arrivals, *spelling);
                (*len, *arrivals) = (*len + 1, arrivals.wrapping_add(1));
                *size = size.saturating_add(*key_size);
            }
            let before: u64 = slot.size();
            match (&recipe.integers[..], &recipe.maps[..], &mut slot.value) {
                ([], [build @ Build { from: Source::InPlace, .. }], Value::Map(inner)) => {
                    build.apply(inner, with)
                }
                ([only], [], value) => *value = Value::Integer(only.read(with.registers)),
                ([], [only], value) => *value = Value::Map(only.make(with)),
                (.., value) => *value = Value::of(recipe.make(with)),
            }
            if !is_alike {
                slot.template = Some(template.clone());
            }
            *size = size.saturating_sub(before).saturating_add(slot.size());
        }
    }
}
