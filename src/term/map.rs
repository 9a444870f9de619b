//! Finite maps, which share what they can with the maps that they were made from.

use super::followed::Followed;
use super::ids::{Order, SortId, SortSet};
use super::memory;
use super::stack::deep;
use super::summary::{Summary, mix};
use super::tree::{Entries, Entry, Key, Map, Term};
use std::cmp::Ordering;
use std::rc::Rc;

/// Up to this many entries, copying all the entries is quicker than copying a path of a tree.
const FEW: usize = 12;

impl Entry {
    /// A recording counts its steps from here, so a stamp with this bit is not the real one.
    pub const FOLLOWED: u64 = 1 << 62;

    fn is_followed(&self) -> bool {
        self.written & Entry::FOLLOWED != 0 || self.value.has_followed()
    }
}

impl PartialEq for Entry {
    /// Two entries are equal if they are the same write, as the difference of two maps needs.
    fn eq(&self, other: &Entry) -> bool {
        self.written == other.written && self.value.is_same(&other.value)
    }
}

/// An entry with its key, and when that came to the map.
pub struct Arrived {
    pub key: Term,
    pub entry: Entry,
    pub arrival: u32,
}

/// What a followed map gives where its entries are asked for.
#[cold]
fn unknown<T>(arbitrary: T) -> T {
    Followed::note_need();
    arbitrary
}

impl Map {
    /// A map of the same sort that the specialiser follows. Whatever asks for its entries leaves a [mark](Followed).
    pub fn follow(&self, number: u32, size: u32, has_names: bool) -> Term {
        let (hash, names) = (mix(9, number), if has_names { !Summary::METAVARIABLE } else { 0 });
        let summary = Summary { hash, nameless: 0, size, names, has_followed: true };
        Map { summary, entries: Entries::Followed(number), ..*self }.finish()
    }

    #[inline]
    pub fn followed(&self) -> Option<u32> {
        if let Entries::Followed(number) = self.entries { Some(number) } else { None }
    }

    /// Whether some name may be free in it.
    pub fn has_names(&self) -> bool {
        self.summary.names != 0
    }

    /// Whether a metavariable stands for some of its entries, as in `Γ, x : int`.
    pub fn is_open(&self) -> bool {
        self.summary.names & Summary::METAVARIABLE != 0
            && self
                .iter()
                .any(|(key, _)| matches!(key, Term::Opaque { sort, .. } if *sort == self.sort))
    }

    pub(super) fn empty(sort: SortId, sorts: SortSet) -> Term {
        let entries = Entries::Few(Vec::new());
        Map { sort, sorts, summary: Summary::LEAF, locations: 0, arrivals: 0, entries }.finish()
    }

    pub fn len(&self) -> usize {
        match &self.entries {
            Entries::Few(entries) => entries.len(),
            Entries::Many(tree) => tree.len(),
            Entries::Followed(_) => unknown(0),
        }
    }

    #[inline]
    pub fn get(&self, key: &Term) -> Option<&Entry> {
        let found: Option<&(Key, Entry)> = match (&self.entries, key.as_name()) {
            (Entries::Few(entries), name @ Some(_)) => {
                entries.iter().find(|(known, _)| known.0.as_name() == name)
            }
            (Entries::Few(entries), None) => entries.iter().find(|(known, _)| known.0 == *key),
            (Entries::Many(tree), _) => return tree.get(&Key(key.clone(), 0)),
            (Entries::Followed(_), _) => unknown(None),
        };
        found.map(|(_, entry)| entry)
    }

    /// Numbers and locations come in their order, and names in the order in which they were first met.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&Term, &Entry)> {
        self.keyed().map(|(key, entry)| (&key.0, entry))
    }

    /// The entries in the order in which their keys came.
    pub fn in_order(&self) -> impl Iterator<Item = (&Term, &Entry)> {
        let mut entries: Vec<(&Key, &Entry)> = self.keyed().collect();
        entries.sort_by_key(|(key, _)| key.1);
        entries.into_iter().map(|(key, entry)| (&key.0, entry))
    }

    fn keyed(&self) -> impl DoubleEndedIterator<Item = (&Key, &Entry)> {
        let (few, many) = match &self.entries {
            Entries::Few(entries) => (entries.as_slice(), None),
            Entries::Many(tree) => (&[][..], Some(tree)),
            Entries::Followed(_) => unknown((&[][..], None)),
        };
        let few = few.iter().map(|(key, entry)| (key, entry));
        few.chain(many.into_iter().flatten())
    }

    /// Whether each key is a name and no value has operands. It seldom walks the map.
    pub fn maps_names_to_leaves(&self) -> bool {
        // Keys of one kind lie together.
        let ends = [self.iter().next(), self.iter().next_back()];
        (ends.into_iter().flatten()).all(|(key, _)| key.as_name().is_some())
            && (self.summary.size as usize == 1 + 2 * self.len()
                || self.iter().all(|(_, entry)| entry.value.kids().is_empty()))
    }

    /// `σ[key ↦ value]`
    pub fn with(&self, key: Term, entry: Entry) -> Term {
        self.edited([(key, Some(entry))])
    }

    /// A copy in which each of these keys has that entry, or none.
    pub fn edited(&self, edits: impl IntoIterator<Item = (Term, Option<Entry>)>) -> Term {
        let mut copy = Map { entries: self.entries.clone(), ..*self };
        for (key, entry) in edits {
            copy.edit(key, entry);
        }
        copy.finish()
    }

    pub fn arrived(&self) -> impl Iterator<Item = Arrived> {
        self.keyed().map(|(Key(key, arrival), entry)| Arrived {
            key: key.clone(),
            entry: entry.clone(),
            arrival: *arrival,
        })
    }

    /// When the next key will come.
    pub fn arrivals(&self) -> u32 {
        self.arrivals
    }

    /// A copy without some keys, and with some entries just as they are given.
    pub fn rearranged(&self, absent: Vec<Term>, present: Vec<Arrived>, arrivals: u32) -> Term {
        let mut copy = Map { entries: self.entries.clone(), ..*self };
        for key in absent.into_iter().filter(|key| self.get(key).is_some()) {
            copy.edit(key, None);
        }
        for Arrived { key, entry, arrival } in present {
            let known: Option<(&Key, &Entry)> = match &self.entries {
                Entries::Many(tree) => tree.get_key_value(&Key(key.clone(), 0)),
                _ => self.keyed().find(|(known, _)| known.0 == key),
            };
            match known {
                Some((known, _)) if known.1 != arrival || !known.0.is_identical(&key) => {
                    copy.edit(key.clone(), None)
                }
                Some((_, known)) if *known == entry && known.value.span() == entry.value.span() => {
                    continue;
                }
                _ => {}
            }
            copy.arrivals = arrival;
            copy.edit(key, Some(entry));
        }
        copy.arrivals = arrivals;
        copy.finish()
    }

    /// The keys whose entries are not the same writes in both maps, at a cost in proportion to their number.
    pub fn differences(&self, other: &Map) -> Vec<Term> {
        use im::ordmap::DiffItem::{Add, Remove, Update};
        if let (Entries::Many(ours), Entries::Many(theirs)) = (&self.entries, &other.entries) {
            let keys = ours
                .diff(theirs)
                .map(|(Add(key, _) | Remove(key, _) | Update { new: (key, _), .. })| key.0.clone());
            return keys.collect();
        }
        let changed = self.iter().filter(|(key, entry)| other.get(key) != Some(entry));
        let added = other.iter().filter(|(key, _)| self.get(key).is_none());
        changed.chain(added).map(|(key, _)| key.clone()).collect()
    }

    /// The least location that is no key.
    pub fn unused_location(&self) -> Term {
        let is_dense: bool = match self.iter().next_back() {
            Some((Term::Location(last), _)) => last + 1 == self.locations,
            _ => true,
        };
        let first: u32 = if is_dense { self.locations } else { 0 };
        let unused = (first..).map(Term::Location).find(|location| self.get(location).is_none());
        unused.expect("a map has fewer keys than there are locations")
    }

    fn edit(&mut self, key: Term, entry: Option<Entry>) {
        if let Some(entry) = &entry {
            self.account(&key, &entry.value, true);
        }
        if key.has_followed() || entry.as_ref().is_some_and(Entry::is_followed) {
            Followed::note_need();
        }
        let key = Key(key, self.arrivals);
        let old: Option<Entry> = match (&mut self.entries, entry) {
            (Entries::Many(tree), Some(entry)) => match tree.get_mut(&key) {
                Some(known) => Some(std::mem::replace(known, entry)),
                None => tree.insert(key.clone(), entry),
            },
            (Entries::Many(tree), None) => tree.remove(&key),
            (Entries::Followed(_), _) => unknown(None),
            (Entries::Few(entries), entry) => {
                match (entries.binary_search_by(|(known, _)| known.cmp(&key)), entry) {
                    (Ok(at), Some(entry)) => Some(std::mem::replace(&mut entries[at].1, entry)),
                    (Ok(at), None) => Some(entries.remove(at).1),
                    (Err(at), entry) => {
                        entries.splice(at..at, entry.map(|entry| (key.clone(), entry)));
                        if entries.len() > FEW {
                            self.entries = Entries::Many(entries.drain(..).collect());
                        }
                        None
                    }
                }
            }
        };
        match old {
            Some(old) => self.account(&key.0, &old.value, false),
            None => self.arrivals = self.arrivals.wrapping_add(1),
        }
    }

    /// Keeps the summary true of an entry that comes or goes, whatever the order of writes.
    fn account(&mut self, key: &Term, value: &Term, comes: bool) {
        let is_location: u32 = matches!(key, Term::Location(_)).into();
        let (key, value) = (key.summary(), value.summary());
        let (hash, size) = (mix(key.hash, value.hash), key.size.saturating_add(value.size));
        let summary: &mut Summary = &mut self.summary;
        if comes {
            summary.hash = summary.hash.wrapping_add(hash);
            summary.size = summary.size.saturating_add(size);
            summary.names |= key.names | value.names;
            self.locations += is_location;
        } else {
            summary.hash = summary.hash.wrapping_sub(hash);
            summary.size = summary.size.saturating_sub(size).max(1);
            self.locations -= is_location;
        }
    }

    fn bytes(&self) -> usize {
        /// What one write copies of a tree.
        const PATH: usize = 400;
        size_of::<Map>()
            + match &self.entries {
                Entries::Few(entries) => size_of_val(entries.as_slice()),
                Entries::Many(_) => PATH,
                Entries::Followed(_) => 0,
            }
    }

    fn finish(self) -> Term {
        memory::claim(self.bytes());
        Term::Map(Rc::new(self))
    }
}

impl Drop for Map {
    /// Closures nest environments to any depth.
    fn drop(&mut self) {
        memory::release(self.bytes());
        let entries: Entries = std::mem::replace(&mut self.entries, Entries::Few(Vec::new()));
        deep(move || drop(entries));
    }
}

/// An order for keys, with locations last.
fn order(a: &Term, b: &Term) -> Ordering {
    let rank = |term: &Term| match term {
        Term::Integer(_) | Term::Followed(_) | Term::Large(_) => 0,
        Term::Name { .. } => 1,
        Term::String(_) => 2,
        Term::Constant { .. } | Term::Node(_) => 3,
        Term::Map(_) => 4,
        Term::Opaque { .. } => 5,
        Term::Location(_) => 6,
    };
    match (a, b) {
        (Term::Name { symbol: a, .. }, Term::Name { symbol: b, .. }) => a.cmp(b),
        (Term::Integer(a), Term::Integer(b)) => a.cmp(b),
        (Term::Opaque { symbol: a, .. }, Term::Opaque { symbol: b, .. }) => a.cmp(b),
        (Term::Location(a), Term::Location(b)) => a.cmp(b),
        (Term::String(a), Term::String(b)) => a.value.cmp(&b.value),
        _ if rank(a) != rank(b) => rank(a).cmp(&rank(b)),
        (Term::Node(x), Term::Node(y))
            if x.form == y.form && x.binders.is_empty() && x.order == Order::Fixed =>
        {
            let mut operands =
                x.kids().iter().zip(y.kids()).map(|(a, b)| {
                    if a.kids().is_empty() { order(a, b) } else { deep(|| order(a, b)) }
                });
            operands.find(|found| found.is_ne()).unwrap_or(Ordering::Equal)
        }
        _ if a.form() != b.form() => a.form().cmp(&b.form()),
        _ if a == b => Ordering::Equal,
        _ => deep(|| {
            let parts = |term: &Term| -> Vec<Key> {
                let entries = term.as_map().into_iter().flat_map(Map::iter);
                let entries = entries.flat_map(|(key, entry)| [key, &entry.value]);
                term.kids().iter().chain(entries).map(|part| Key(part.clone(), 0)).collect()
            };
            (a.as_integer(), a.form(), parts(a)).cmp(&(b.as_integer(), b.form(), parts(b)))
        }),
    }
}

impl Ord for Key {
    #[inline]
    fn cmp(&self, other: &Key) -> Ordering {
        order(&self.0, &other.0)
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Key) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Key {}
