//! What rules compute with maps, sets and sequences.

use super::collection::{Collection, Item, Maker};
use super::ids::SortId;
use super::symbol::Symbol;
use super::tree::{Entry, Map, Term};
use rustc_hash::FxHashSet;

/// Each works on one kind of [`Collection`], which its operands are of unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(test, derive(strum::EnumCount))]
pub enum CollectionOperation {
    /// The two side by side. It can be matched.
    Join(Joint),
    /// `σ₁ + σ₂`, where the entries of the second win.
    Override,
    /// It adds what the first lacks. Two maps must agree where they meet.
    Union,
    /// The second operand of this and of `Difference` may be a set of elements or of keys.
    Intersection,
    Difference,
    /// It gives a truth value.
    Subset,
    /// This and the next three give a set.
    Domain,
    Range,
    /// It takes any terms.
    FreeNames,
    /// Each entry that no other hides, as a collection of its own.
    Entries,
    /// It takes a set, and gives its elements as such a collection.
    Collect,
    /// `S τ`, which takes a map and any term.
    Apply,
    /// `S₂ ∘ S₁`
    Compose,
}

impl CollectionOperation {
    /// Whether its result is a collection of the kind that it works on.
    pub fn gives_its_sort(self) -> bool {
        use CollectionOperation::*;
        matches!(self, Join(_) | Override | Union | Intersection | Difference | Collect | Compose)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Joint {
    /// `c₁ : c₂`
    Plain,
    /// `Γ, Δ`, which share no key.
    Apart,
    /// `Γ ⊎ Δ`. It is `Apart`, but as a pattern it takes the items of a sequence from any places.
    Shuffled,
}

/// Two collections that were to be apart both have this key.
pub struct SharedKey(pub Term);

impl Collection {
    /// `work` grows by the items and nodes that were visited.
    pub fn compute(
        &self,
        operation: CollectionOperation,
        operands: &[Term],
        maker: Maker,
        work: &mut u64,
    ) -> Result<Term, SharedKey> {
        use CollectionOperation::*;
        let (first, last): (&Term, &Term) = (&operands[0], &operands[operands.len() - 1]);
        let mut items = |term| {
            let items: Vec<Item> = self.items(term);
            *work += items.len() as u64;
            items
        };
        Ok(match operation {
            Join(Joint::Apart | Joint::Shuffled) if self.is_keyed() => {
                let keys: FxHashSet<&Term> = items(first).iter().filter_map(Item::key).collect();
                match items(last).iter().filter_map(Item::key).find(|key| keys.contains(key)) {
                    Some(key) => return Err(SharedKey(key.clone())),
                    None => self.joined(first, last, maker),
                }
            }
            Join(_) | Override => {
                let is_left_kept: bool = self.as_sequence().is_none_or(|it| it.is_rest_first);
                items(if is_left_kept { last } else { first });
                self.joined(first, last, maker)
            }
            Union => {
                let mut all: Vec<Item> = items(first);
                let mut known: FxHashSet<Item> = FxHashSet::default();
                // A list in braces is a set, though it may have been written with an element twice.
                let is_set: bool = self.as_sequence().is_some_and(|it| it.wrapper.is_some());
                all.retain(|item| known.insert(*item) || !is_set);
                for item in items(last).into_iter().filter(|item| known.insert(*item)) {
                    if first.as_map().is_some_and(|map| map.get(item.element).is_some()) {
                        return Err(SharedKey(item.element.clone()));
                    }
                    all.push(item);
                }
                self.of(&all, maker)
            }
            Intersection | Difference => {
                let keys: Option<&Map> =
                    last.as_map().filter(|map| map.sort == SortId::ANY || operation == Difference);
                let others: FxHashSet<Item> =
                    keys.map_or_else(|| items(last), |_| Vec::new()).into_iter().collect();
                let is_shared = |item: Item| match keys {
                    Some(keys) => [Some(item.element), item.key().filter(|_| self.is_keyed())]
                        .into_iter()
                        .flatten()
                        .any(|key| keys.get(key).is_some()),
                    None => others.contains(&item),
                };
                let mut kept: Vec<Item> = items(first);
                kept.retain(|&item| is_shared(item) == (operation == Intersection));
                self.of(&kept, maker)
            }
            Subset => {
                let larger: FxHashSet<Item> = items(last).into_iter().collect();
                Term::truth(items(first).iter().all(|item| larger.contains(item)))
            }
            Domain => Collection::SET.of_elements(items(first).iter().filter_map(Item::key), maker),
            Range => {
                let visible: Vec<Item> = self.visible(items(first));
                Collection::SET.of_elements(visible.iter().filter_map(|it| it.entry()?.1), maker)
            }
            Entries => {
                let alone = |item: Item| self.of(&[item], maker);
                let all: Vec<Term> = self.visible(items(first)).into_iter().map(alone).collect();
                Collection::SET.of_elements(all.iter(), maker)
            }
            FreeNames => {
                *work += operands.iter().map(|term| u64::from(term.size())).sum::<u64>();
                let names: Vec<Term> = (operands.iter().flat_map(Term::free_names))
                    .map(|symbol| Term::Name { symbol, span: Default::default() })
                    .collect();
                Collection::SET.of_elements(names.iter(), maker)
            }
            Collect => {
                let elements: Vec<Item> = Collection::SET.items(first);
                *work += elements.len() as u64;
                self.of_elements(elements.iter().map(|it| it.element), maker)
            }
            Apply => {
                let replacements: Vec<(Symbol, &Term)> = replacements(&items(first));
                maker.signature.substitute(last, &replacements, work)
            }
            Compose => {
                let (outer, inner): (Vec<Item>, Vec<Item>) = (items(first), items(last));
                let replacements: Vec<(Symbol, &Term)> = replacements(&outer);
                let edits = inner.iter().map(|item| {
                    let value: Term =
                        maker.signature.substitute(&item.others[0], &replacements, work);
                    (item.element.clone(), Some(Entry { value, written: 0 }))
                });
                first.as_map().map_or(first.clone(), |map| map.edited(edits))
            }
        })
    }

    /// Leaves out each entry that a later one of the same form and key hides.
    fn visible<'t>(&self, mut items: Vec<Item<'t>>) -> Vec<Item<'t>> {
        let is_reversed: bool = self.as_sequence().is_some_and(|it| !it.is_latest_first);
        let turn = |items: &mut Vec<Item>| {
            if is_reversed {
                items.reverse()
            }
        };
        let mut seen = FxHashSet::default();
        turn(&mut items);
        items.retain(|item| seen.insert((item.link, item.element.form(), item.key())));
        turn(&mut items);
        items
    }
}

fn replacements<'t>(entries: &[Item<'t>]) -> Vec<(Symbol, &'t Term)> {
    entries.iter().filter_map(|it| Some((it.element.as_name()?, &it.others[0]))).collect()
}

impl Term {
    /// Its free names, each once, from left to right.
    pub fn free_names(&self) -> Vec<Symbol> {
        let (mut names, mut seen): (Vec<Symbol>, FxHashSet<Symbol>) =
            (self.names(), <_>::default());
        names.retain(|&name| seen.insert(name) && self.has_free(name));
        names
    }
}
