//! Looks things up in maps and contexts that hold unknowns, and makes two maps equal.

use super::computations::Value;
use super::heap::{Cell, Edit, Head, Heap, Open, Opens};
use super::jobs::{Equations, Progress};
use super::outcome::Doubt;
use super::record::Fault;
use super::state::{Solver, Stop};
use crate::definition::Computation;
use crate::term::{Sequence, SortId, Term};

/// The outermost item of a context that a rule has extended.
pub(super) struct Link {
    pub rest: Open,
    /// Its key and its value, unless it is a name by itself.
    pub entry: Option<(Open, Open)>,
    /// Whether it hides the entries of the rest, and is not hidden by them.
    is_latest: bool,
}

/// The entries of a context that can be seen, and the unknown that stands for the rest of them, if one does.
struct Listing {
    entries: Vec<(Open, Open)>,
    rest: Option<Open>,
}

impl Heap {
    fn sequence_of(&self, term: Open) -> Option<&Sequence> {
        let (form, sorts) = (self.form(term)?, self.engine.definition.grammar.sorts.iter());
        let sequences = sorts.filter_map(|it| it.collection.as_ref()?.as_sequence());
        sequences
            .filter(|it| it.links.contains(&form) || it.wrapper == Some(form))
            .max_by_key(|it| (it.is_keyed, it.is_latest_first))
    }

    /// There is none in a context that was given whole, or in one whose item is unknown.
    pub fn link(&self, context: Open) -> Option<Link> {
        let Cell::Compound { head, kids, .. } = self.cell(self.resolve(context)) else {
            return None;
        };
        let Head::Form(form) = *head else {
            return Some(Link { rest: kids[0], entry: Some((kids[1], kids[2])), is_latest: true });
        };
        let sequence: &Sequence = self.sequence_of(context)?;
        if sequence.wrapper == Some(form) {
            return Some(Link { rest: kids[0], entry: None, is_latest: true });
        }
        let (item, &rest) = sequence.split(kids);
        let parts: &[Open] = match self.cell(self.resolve(item[0])) {
            _ if item.len() > 1 => item,
            Cell::Compound { kids, .. } => kids,
            Cell::Ground(Term::Name { .. }) => &[],
            _ => return None,
        };
        let entry = if let [key, .., value] = *parts { Some((key, value)) } else { None };
        Some(Link { rest, entry, is_latest: sequence.is_latest_first != sequence.is_rest_first })
    }
}

impl Solver<'_> {
    pub fn look_up(&mut self, mut map: Open, key: Open) -> Result<Value, Stop> {
        let Some(wanted) = self.heap.ground(key) else { return Ok(Value::Waits) };
        let sorts = &self.engine.definition.grammar.sorts;
        if matches!(self.heap.cell(self.heap.resolve(map)), Cell::Compound { head: Head::Extension(_, sort), .. } if sorts[sort.index()].is_substitution)
            && self.heap.ground(map).is_none()
        {
            return Ok(Value::Waits);
        }
        while self.heap.known(map).is_none() {
            self.heap.work += 1;
            let Some(Link { rest, entry, .. }) = self.heap.link(map).filter(|it| it.is_latest)
            else {
                match self.heap.is_unknown(map) || !self.heap.is_listable(map) {
                    true => return Ok(Value::Waits),
                    false => break,
                }
            };
            if let Some((own, value)) = entry {
                match self.heap.ground(own) {
                    Some(own) if own == wanted => return Ok(Value::Known(value)),
                    Some(_) => {}
                    None => return Ok(Value::Waits),
                }
            }
            map = rest;
        }
        self.compute_frozen(Computation::Lookup, &[map, key])
    }

    /// There is no listing if a key is not known.
    fn listing(&mut self, mut map: Open) -> Option<Listing> {
        let mut entries: Vec<(Open, Open)> = Vec::new();
        while let Some(link) = self.heap.link(map).filter(|it| it.is_latest) {
            entries.extend(link.entry);
            map = link.rest;
        }
        let rest: Option<Open> = self.heap.is_unknown(map).then(|| self.heap.resolve(map));
        if rest.is_none() {
            self.heap.is_listable(map).then_some(())?;
            let mut holes = super::freezing::Holes::default();
            let frozen: Term = self.heap.freeze(map, &mut holes);
            if frozen.has_metavariable() {
                self.guess(Doubt::Halt(crate::engine::Halt::AboutMetavariable));
            }
            let own: Vec<(&Term, &Term)> = match frozen.as_map() {
                Some(map) => map.in_order().map(|(key, it)| (key, &it.value)).collect(),
                None => self.engine.entries(&frozen).collect(),
            };
            entries.extend(own.into_iter().map(|(key, value)| {
                (self.heap.thaw(key, &holes.unknowns), self.heap.thaw(value, &holes.unknowns))
            }));
        }
        let keys: Vec<Term> =
            entries.iter().map(|it| self.heap.ground(it.0)).collect::<Option<_>>()?;
        let mut met = rustc_hash::FxHashSet::default();
        let visible = entries.into_iter().zip(&keys).filter(|it| met.insert(it.1));
        Some(Listing { entries: visible.map(|it| it.0).collect(), rest })
    }

    /// `x : τ ∈ Γ`, or with no value `x ∈ dom(Γ)`. An unknown key takes each in turn.
    pub fn entry(&mut self, map: Open, key: Open, value: Option<Open>) -> Result<Progress, Stop> {
        let wanted: Option<Term> = self.heap.ground(key);
        if let Some(value) = value.filter(|_| wanted.is_some()) {
            return Ok(match self.look_up(map, key)? {
                Value::Known(found) => Progress::once(found, value),
                lacking => lacking.into(),
            });
        }
        let Some(Listing { mut entries, rest }) = self.listing(map) else {
            return Ok(Progress::Waits);
        };
        entries.retain(|it| wanted.is_none() || self.heap.ground(it.0) == wanted);
        if rest.is_some() && (wanted.is_none() || entries.is_empty()) {
            return Ok(Progress::Waits);
        }
        // A default gives a value for keys that are not listed.
        let sorts = &self.engine.definition.grammar.sorts;
        let has_default = |(at, it): (usize, &crate::definition::Sort)| {
            (it.default.is_some() || it.is_substitution) && self.heap.may_be(map, SortId(at as u32))
        };
        if value.is_some() && sorts.iter().enumerate().any(has_default) {
            self.guess(Doubt::SmallValues);
        }
        let way = |(own, found): (Open, Open)| {
            [(own, key)].into_iter().chain(value.map(|it| (found, it))).collect()
        };
        Ok(Progress::Holds(entries.into_iter().map(way).collect()))
    }

    /// Has an unknown context, or the unknown rest of one, hold this entry.
    pub fn add_entry(&mut self, map: Open, key: Open, value: Option<Open>) -> Option<Equations> {
        let rest: Open = self.listing(map)?.rest?;
        let sort: SortId = *self.heap.bounds(rest).first()?;
        let (others, value) =
            (self.heap.unknown(sort), value.unwrap_or_else(|| self.heap.unknown(SortId::ANY)));
        let longer: Open = match self.heap.sorts.map(sort) {
            Some([own, ..]) => self.heap.extended(own, others, key, value),
            None => {
                let sequence: &Sequence = self.engine.definition.grammar.sequence(sort)?;
                let is_link =
                    |it: &(_, &[SortId])| sequence.links.contains(&it.0) && it.1.len() == 3;
                let (link, _) = self.heap.sorts.forms(sort).find(is_link)?;
                let kids: Opens = sequence.linked([key, value].into_iter(), others);
                self.heap.compound(Head::Form(link), kids)
            }
        };
        Some(vec![(longer, rest)])
    }

    /// Two maps are equal if they have the same keys, with equal values. An unknown rest takes the entries that its side lacks.
    /// It may also have had those that its side overwrites, so that waits unless the side is a pattern or `may_guess`.
    pub fn equate_maps(&mut self, a: Open, b: Open, may_guess: bool) -> Progress {
        let clash = Progress::Fails(Fault::Clash { found: a, wanted: b });
        let (ours, theirs) = match (self.listing(a), self.listing(b)) {
            (Some(ours), Some(theirs)) => (ours, theirs),
            (None, Some(closed @ Listing { rest: None, .. })) => {
                return self.pick_key(a, b, &closed);
            }
            (Some(closed @ Listing { rest: None, .. }), None) => {
                return self.pick_key(b, a, &closed);
            }
            _ => return Progress::Waits,
        };
        let is_split = |it: Open| {
            matches!(
                self.heap.cell(self.heap.resolve(it)),
                Cell::Compound { head: Head::Extension(Edit::Split, _), .. }
            )
        };
        let waits = |own: &Listing, map: Open| own.rest.is_some() && !may_guess && !is_split(map);
        if ours.rest.is_some() && theirs.rest.is_some() || waits(&ours, a) || waits(&theirs, b) {
            return Progress::Waits;
        }
        let Some(sort) = [a, b].into_iter().find_map(|it| self.map_sort(it)) else { return clash };
        let mut equations = Equations::new();
        for (own, other, is_first) in [(&ours, &theirs, true), (&theirs, &ours, false)] {
            let mut lacking: Open = self.heap.constant(self.engine.signature.empty_map(sort));
            for &(key, value) in &other.entries {
                match own.entries.iter().find(|it| self.heap.known(it.0) == self.heap.known(key)) {
                    Some(&(_, same)) => equations.extend(is_first.then_some((same, value))),
                    None if own.rest.is_some() => {
                        lacking = self.heap.extended(sort, lacking, key, value)
                    }
                    None => return clash,
                }
            }
            equations.extend(own.rest.map(|rest| (lacking, rest)));
        }
        Progress::Holds(vec![equations])
    }

    fn map_sort(&self, map: Open) -> Option<SortId> {
        match self.heap.cell(self.heap.resolve(map)) {
            Cell::Compound { head: Head::Extension(_, sort), .. } => Some(*sort),
            _ => Some(self.heap.known(map)?.as_map()?.sort),
        }
    }

    /// A key of `open` that is not known must be one of those that `closed` lists.
    fn pick_key(&mut self, open: Open, closed: Open, listing: &Listing) -> Progress {
        let links = std::iter::successors(self.heap.link(open), |it| self.heap.link(it.rest));
        let keys: Vec<Open> = links.filter_map(|it| Some(it.entry?.0)).collect();
        let Some(key) = keys.into_iter().find(|&it| self.heap.ground(it).is_none()) else {
            return Progress::Waits;
        };
        Progress::Holds(
            listing.entries.iter().map(|it| vec![(it.0, key), (open, closed)]).collect(),
        )
    }
}
