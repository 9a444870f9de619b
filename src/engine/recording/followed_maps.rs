//! Lookups and updates of the maps that a recorder follows.
//!
//! After `a[i] := 7`, the array is "the one that was loaded, with 7 at `i`". A lookup of `a[j]` then notes whether `i = j`,
//! and only if not does it note a load. So nothing is written until a block has come to its end.

use super::catalogue::with_index;
use super::flat_map::{FlatMap, Value};
use super::holes::Holes;
use super::operations::{Action, Operand};
use super::recipes::{Build, Change, Recipe, Source, Write};
use super::recorder::{Base, Edit, FollowedMap, Loaded, NOMINAL_SIZE, Place, Recorder};
use crate::term::{Entry, Map, Operator, Term};
use std::rc::Rc;

/// Each edit is compared with those before it.
const MOST_EDITS: usize = 256;

impl Recorder<'_> {
    /// The value for a key. If that cannot be followed, the recording is given up.
    #[cold]
    pub fn get(&mut self, map: &Map, key: &Term) -> Option<Term> {
        let Some(number) = map.followed() else {
            return map.get(&self.fix(key)).map(|entry| entry.value.clone());
        };
        let (place, followed) = (self.place(key)?, self.maps[number as usize].clone());
        match self.edit_at(&followed.edits, place) {
            Some(at) => followed.edits[at].entry.as_ref().map(|entry| entry.value.clone()),
            None => self.in_base(&followed.base, place, key),
        }
    }

    /// A followed map in which each of these keys has that entry, or none.
    #[cold]
    pub fn edited(&mut self, map: &Rc<Map>, edits: Vec<(Term, Option<Entry>)>) -> Option<Term> {
        let FollowedMap { base, edits: mut all } = self.followed(map);
        let mut has_names: bool = map.has_names();
        for (key, entry) in edits {
            let place: Place = self.place(&key)?;
            has_names |= entry.as_ref().is_some_and(|it| key.has_names() || it.value.has_names());
            match self.edit_at(&all, place) {
                Some(at) if all[at].entry.is_some() && entry.is_some() => all[at].entry = entry,
                Some(at) => {
                    let place: Place = all.remove(at).place;
                    all.push(Edit { place, key, removes: true, entry });
                }
                None => {
                    if place.1.register != 0 {
                        // A load sees to it that the index is one.
                        self.in_base(&base, place, &key);
                    }
                    all.push(Edit { place, key, removes: entry.is_none(), entry });
                }
            }
        }
        if all.len() > MOST_EDITS {
            self.give_up();
            return None;
        }
        Some(self.follow_map(map, FollowedMap { base, edits: all }, has_names))
    }

    /// The same map, as one that is followed.
    pub fn take_over(&mut self, term: &Term) -> Term {
        match term {
            Term::Map(map) if map.followed().is_none() => {
                self.follow_map(map, self.followed(map), map.has_names())
            }
            _ => term.clone(),
        }
    }

    #[cold]
    pub fn length(&mut self, map: &Map) -> Option<Term> {
        let Some(number) = map.followed() else { return Some(Term::small(map.len() as i64)) };
        let FollowedMap { base, edits } = self.maps[number as usize].clone();
        let mut gained: i64 = 0;
        for Edit { place, key, entry, .. } in &edits {
            gained += i64::from(entry.is_some());
            gained -= i64::from(self.in_base(&base, *place, key).is_some());
        }
        let map: u32 = match base {
            Base::Constant(map) => return Some(Term::small(map.as_map()?.len() as i64 + gained)),
            Base::Met(map) => map,
        };
        if !self.lengths.contains_key(&map) {
            let into: u32 = self.next_register();
            self.note(Action::Length { map, into }, 0);
            let length: Term = self.follow(self.met[map as usize].len, Operand::register(into));
            self.lengths.insert(map, length);
        }
        let length: Term = self.lengths[&map].clone();
        if gained == 0 {
            Some(length)
        } else {
            self.operate(Operator::Add, &length, &Term::small(gained))
        }
    }

    fn followed(&self, map: &Rc<Map>) -> FollowedMap {
        match map.followed() {
            Some(number) => self.maps[number as usize].clone(),
            None => FollowedMap { base: Base::Constant(Term::Map(map.clone())), edits: Vec::new() },
        }
    }

    fn follow_map(&mut self, like: &Map, followed: FollowedMap, has_names: bool) -> Term {
        let base: u32 = match &followed.base {
            Base::Met(_) => NOMINAL_SIZE,
            Base::Constant(map) => map.size(),
        };
        let written =
            followed.edits.iter().filter_map(|it| Some([&it.key, &it.entry.as_ref()?.value]));
        let size: u32 = written.flatten().map(Term::size).fold(base, u32::saturating_add);
        self.maps.push(followed);
        like.follow(self.maps.len() as u32 - 1, size, has_names)
    }

    fn place(&mut self, key: &Term) -> Option<Place> {
        let place: Option<Place> = (self.catalogue.place(self.signature, key))
            .and_then(|(column, index)| Some((column, self.operand(&index)?)))
            .filter(|&(_, index)| (0..FlatMap::INDICES).contains(&self.read(index)));
        if place.is_none() {
            self.give_up();
        }
        place
    }

    fn edit_at(&mut self, edits: &[Edit], (column, index): Place) -> Option<usize> {
        edits.iter().position(|it| it.place == (column, index)).or_else(|| {
            let mut is_it =
                |(known, other): Place| known == column && self.test(Operator::Equal, other, index);
            edits.iter().position(|edit| is_it(edit.place))
        })
    }

    fn in_base(&mut self, base: &Base, place: Place, key: &Term) -> Option<Term> {
        match base {
            Base::Met(map) => self.load(*map, place),
            Base::Constant(map) => {
                let index: i64 = self.fix_operand(place.1);
                let fixed = key.has_followed().then(|| with_index(self.signature, key, index));
                Some(map.as_map()?.get(fixed.as_ref().unwrap_or(key))?.value.clone())
            }
        }
    }

    fn load(&mut self, map: u32, place @ (column, index): Place) -> Option<Term> {
        if !self.loaded.contains_key(&(map, place)) {
            let flat: Rc<FlatMap> = self.met[map as usize].clone();
            let slot = flat.slot(column, self.read(index) as usize);
            let found = slot.and_then(|slot| Some((slot.template.as_ref()?, &slot.value)));
            let action = Action::Load { map, column, index, into: self.next_register() };
            self.note(action, found.map_or(0, |(template, _)| template.number));
            let found: Option<Loaded> = found.map(|(template, value)| Loaded {
                map: matches!(value, Value::Map(_)).then_some(self.met.len() as u32),
                value: self.receive(std::slice::from_ref(&template.term), value.parts()).remove(0),
            });
            self.loaded.insert((map, place), found);
        }
        self.loaded[&(map, place)].as_ref().map(|it| it.value.clone())
    }

    /// How to make what was taken out of some terms. Its maps go where the first `in_place` that were met are.
    pub fn recipe(&mut self, holes: &Holes, in_place: usize) -> Option<Recipe> {
        self.recipe_over(holes, &|at| (at < in_place).then_some(at as u32))
    }

    /// `replaced` gives the number of the map that each takes the place of.
    fn recipe_over(
        &mut self,
        holes: &Holes,
        replaced: &dyn Fn(usize) -> Option<u32>,
    ) -> Option<Recipe> {
        if holes.are_too_many() {
            return None;
        }
        let integers = holes.integers.iter().map(|it| self.operand(it)).collect::<Option<_>>()?;
        let maps = holes.maps.iter().enumerate().map(|(at, map)| self.build(map, replaced(at)));
        Some(Recipe { integers, maps: maps.collect::<Option<_>>()? })
    }

    fn build(&mut self, term: &Term, replaced: Option<u32>) -> Option<Build> {
        let Term::Map(map) = term else { return None };
        let FollowedMap { base, edits } = self.followed(map);
        // Maps that hold one another twice over would be built ever more often.
        self.flattening.budget = self.flattening.budget.checked_sub(1 + edits.len() as u64)?;
        let from: Source = match &base {
            &Base::Met(map) if Some(map) == replaced => Source::InPlace,
            &Base::Met(map) => {
                self.shared.push(map);
                Source::Shared(self.shared.len() - 1)
            }
            Base::Constant(map) => Source::Constant(self.catalogue.flatten(
                self.signature,
                map,
                &mut self.flattening,
            )?),
        };
        let mut changes: Vec<Change> = Vec::new();
        for Edit { place: place @ (column, index), key, removes, entry } in edits {
            let before: Option<Option<Option<u32>>> = match base {
                Base::Met(map) => {
                    self.loaded.get(&(map, place)).map(|it| it.as_ref().map(|it| it.map))
                }
                Base::Constant(_) => None,
            };
            let write: Option<Write> = match entry {
                // A local variable has come and gone.
                None if before == Some(None) => continue,
                None => None,
                Some(Entry { value, written }) => {
                    let (template, holes) = self.catalogue.template(self.signature, &value);
                    let is_one_map: bool = holes.integers.is_empty() && holes.maps.len() == 1;
                    let replaced: Option<u32> =
                        before.flatten().flatten().filter(|_| is_one_map && !removes);
                    Some(Write {
                        template,
                        spelling: self.catalogue.spelling(self.signature, column, &key),
                        step: written.checked_sub(Entry::FOLLOWED)?,
                        recipe: self.recipe_over(&holes, &|_| replaced)?,
                    })
                }
            };
            changes.push(Change { column, index, key_size: key.size().into(), removes, write });
        }
        Some(Build { from, changes })
    }
}
