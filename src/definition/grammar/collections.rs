//! Finds the sorts that are maps, lists or chains such as `Γ ::= ∅ | Γ, x : τ`, and what their items are.

use super::syntax::{LIST_END, Syntax};
use crate::definition::bits::BitSet;
use crate::definition::symbols::Symbol;
use crate::definition::{Grammar, Schema};
use crate::term::{Collection, FormId, Sequence, Shape, SortId};

/// The sort of an entry's key, and that of its value if it has one.
pub type EntrySorts = (SortId, Option<SortId>);

impl Grammar {
    /// A set that no grammar declares is of the sort `ANY`.
    pub fn collection(&self, sort: SortId) -> Option<&Collection> {
        match sort {
            SortId::ANY => Some(&Collection::SET),
            _ => self.sorts.get(sort.index())?.collection.as_ref(),
        }
    }

    pub fn sequence(&self, sort: SortId) -> Option<&Sequence> {
        self.collection(sort)?.as_sequence()
    }

    /// The collection of the lists that have these cells.
    pub(super) fn list_collection(&self, cell: FormId) -> Collection {
        Collection::Sequence(Sequence {
            wrapper: None,
            end: LIST_END,
            links: vec![cell],
            is_rest_first: false,
            is_unordered: self.unordered_forms.iter().any(|&(form, _)| form == cell),
            is_keyed: false,
            is_latest_first: false,
        })
    }

    /// The empty collection of a sort.
    pub fn empty(&self, sort: SortId) -> Schema {
        match self.collection(sort) {
            Some(Collection::Sequence(sequence)) => {
                wrapped(sequence, Schema::Form(sequence.end, Vec::new()))
            }
            Some(Collection::Map(own)) => Schema::EmptyMap(*own),
            None => Schema::EmptyMap(sort),
        }
    }

    /// The sequence of a sort that has just this element.
    pub fn singleton(&self, sort: SortId, element: Schema) -> Option<Schema> {
        let sequence: &Sequence = self.sequence(sort)?;
        let kids = sequence.linked([element].into_iter(), Schema::Form(sequence.end, Vec::new()));
        Some(wrapped(sequence, Schema::Form(sequence.links[0], kids)))
    }

    /// Whether a sort is another, or is declared to include it. Two sorts of names have the same terms, but are told apart so.
    pub fn names(&self, sort: SortId, inner: SortId) -> bool {
        let named = |shape: &Shape| match shape {
            Shape::Sort(named) => vec![*named],
            _ => Vec::new(),
        };
        self.closure(sort, named).has(inner)
    }

    /// Whether the grammar lets a term of `part` stand within one of `sort`. A name that is declared as another sort is none.
    pub fn holds(&self, sort: SortId, part: SortId) -> bool {
        let is_other_name = |other: SortId| {
            let mut own = self.productions.iter().filter(|it| it.sort == other).peekable();
            own.peek().is_some()
                && own.all(|it| it.shape == Shape::Sort(SortId::NAME))
                && !self.names(part, other)
        };
        let parts = |shape: &Shape| {
            let mut parts: Vec<SortId> = match shape {
                Shape::Sort(named) => vec![*named],
                Shape::Form(_, operands) => operands.clone(),
                Shape::Map { value, .. } => vec![*value],
                Shape::Both(..) | Shape::Literal(_) => Vec::new(),
            };
            parts.retain(|&it| !is_other_name(it));
            parts
        };
        !is_other_name(sort) && self.closure(sort, parts).sorts().any(|it| self.names(part, it))
    }

    fn closure(&self, sort: SortId, next: impl Fn(&Shape) -> Vec<SortId>) -> BitSet {
        let (mut found, mut pending): (BitSet, Vec<SortId>) = (BitSet::of(sort), vec![sort]);
        while let Some(sort) = pending.pop() {
            let own = self.productions.iter().filter(|it| it.sort == sort);
            pending
                .extend(own.flat_map(|it| next(&it.shape)).filter(|it| found.insert(it.index())));
        }
        found
    }
}

fn wrapped(sequence: &Sequence, inner: Schema) -> Schema {
    match sequence.wrapper {
        Some(wrapper) => Schema::Form(wrapper, vec![inner]),
        None => inner,
    }
}

impl Syntax {
    pub(super) fn find_collections(&mut self) {
        for sort in self.sorts.all().skip(1) {
            let map = self.sorts.map(sort).map(|[own, ..]| Collection::Map(own));
            self.grammar.sorts[sort.index()].collection =
                map.or_else(|| self.sequence_of(sort).map(Collection::Sequence));
            let entries: Vec<EntrySorts> = self.entries_of(sort);
            let held: Vec<SortId> = match entries.is_empty() {
                true => self.links_of(sort).iter().flat_map(|(_, parts)| *parts).copied().collect(),
                false => entries.iter().filter_map(|&(_, value)| value).collect(),
            };
            let own = &mut self.grammar.sorts[sort.index()];
            own.held = held;
            if let Some(Collection::Sequence(sequence)) = &mut own.collection {
                sequence.is_keyed = !entries.is_empty();
            }
        }
        let symbols = self.judgements.iter().flat_map(|it| it.symbols.windows(2));
        for pair in symbols.filter(|pair| pair.iter().any(|it| it.is(",") || it.is(":"))) {
            for [own, ..] in pair.iter().filter_map(|symbol| self.sorts.map(symbol.sort?)) {
                self.grammar.sorts[own.index()].spelling.is_beside_comma = true;
            }
        }
    }

    /// A sort is a sequence if it has a constant, and each other production holds more of it at the same end.
    pub(super) fn sequence_of(&self, sort: SortId) -> Option<Sequence> {
        let forms: Vec<(FormId, &[SortId])> = self.sorts.forms(sort).collect();
        if forms.len() < self.sorts.shapes(sort).count()
            || self.grammar.sorts[sort.index()].is_context
        {
            return None;
        }
        if let [(wrapper, &[list])] = forms[..] {
            let inner: Sequence = self.list(list).and_then(|_| self.sequence_of(list))?;
            return Some(Sequence { wrapper: Some(wrapper), ..inner });
        }
        let is_rest =
            |it: &SortId| self.sorts.within(*it).has(sort) && self.sorts.within(sort).has(*it);
        let (ends, links): (Vec<_>, Vec<_>) = forms.into_iter().partition(|it| it.1.is_empty());
        let (end, is_rest_first) = (ends.first()?.0, !is_rest(links.first()?.1.last()?));
        let mut sequence = Sequence {
            wrapper: None,
            end,
            links: links.iter().map(|&(form, _)| form).collect(),
            is_rest_first,
            is_unordered: self.grammar.unordered_forms.iter().any(|it| it.0 == links[0].0),
            is_keyed: false,
            is_latest_first: !is_rest_first && end != LIST_END,
        };
        sequence.links.dedup();
        let is_link = |&(_, operands): &(FormId, &[SortId])| {
            let (item, rest) = sequence.split(operands);
            is_rest(rest) && !item.is_empty() && !item.iter().any(is_rest)
        };
        links.iter().all(is_link).then_some(sequence)
    }

    /// The links of a sequence, each with the sorts of its item.
    pub fn links_of(&self, sort: SortId) -> Vec<(FormId, &[SortId])> {
        let Some(sequence) = self.grammar.sequence(sort) else { return Vec::new() };
        let inner: SortId = match self.sorts.forms(sort).next() {
            Some((_, &[list])) if sequence.wrapper.is_some() => list,
            _ => sort,
        };
        let links = self.sorts.forms(inner).filter(|(_, operands)| !operands.is_empty());
        links.map(|(form, operands)| (form, sequence.split(operands).0)).collect()
    }

    /// The sort of a sequence's elements, if each of its items is one term. It is `ANY` if they are of several sorts.
    pub fn element_sort(&self, sort: SortId) -> Option<SortId> {
        self.grammar.sequence(sort).filter(|it| it.links.len() == 1)?;
        match self.links_of(sort)[..] {
            [(_, &[element])] => Some(element),
            [(_, [_]), ..] => Some(SortId::ANY),
            _ => None,
        }
    }

    /// The kinds of entry that a map or a sequence has. A sequence with any other item, or with only names, has none.
    pub fn entries_of(&self, sort: SortId) -> Vec<EntrySorts> {
        if let Some([_, key, value]) = self.sorts.map(sort) {
            return vec![(key, Some(value))];
        }
        let leaves = [SortId::NAME, SortId::LOCATION];
        let is_key = |sort: SortId| leaves.iter().any(|&leaf| self.sorts.within(sort).has(leaf));
        let may_be_key = |sort: SortId| leaves.iter().any(|&leaf| self.sorts.meets(sort).has(leaf));
        let of_element = |shape: &Shape| match shape {
            Shape::Sort(leaf) => is_key(*leaf).then_some((*leaf, None)),
            Shape::Form(_, operands) => match operands[..] {
                [key, .., value] if is_key(key) => Some((key, Some(value))),
                _ => None,
            },
            _ => None,
        };
        let of_link = |(_, parts): (FormId, &[SortId])| match *parts {
            [key] if is_key(key) => vec![Some((key, None))],
            [element] => self.sorts.shapes(element).map(of_element).collect(),
            [key, .., value] => vec![may_be_key(key).then_some((key, Some(value)))],
            [] => Vec::new(),
        };
        let entries: Option<Vec<EntrySorts>> =
            self.links_of(sort).into_iter().flat_map(of_link).collect();
        entries.filter(|all| all.iter().any(|(_, value)| value.is_some())).unwrap_or_default()
    }

    /// The form that pairs a key of this declared sort with a value in a sequence of entries, and the sort of that value.
    pub fn entry_form(&self, sort: SortId, key: SortId) -> Option<(FormId, SortId)> {
        self.grammar.sequence(sort).filter(|it| it.is_keyed)?;
        let elements = self.element_sort(sort).into_iter().flat_map(|it| self.sorts.forms(it));
        self.links_of(sort).into_iter().chain(elements).find_map(|(form, parts)| match *parts {
            [keys, values] if self.grammar.names(keys, key) => Some((form, values)),
            _ => None,
        })
    }

    /// Whether a judgement has this sort before its `⊢`.
    pub fn is_assumed(&self, sort: SortId) -> bool {
        self.judgements.iter().any(|judgement| {
            let turnstile = judgement.symbols.iter().position(|symbol| symbol.is("⊢"));
            judgement.symbols[..turnstile.unwrap_or(0)].iter().any(|it| it.sort == Some(sort))
        })
    }

    /// Whether a sort is a sequence in which an entry hides the earlier ones of its name. A list of pairs may be a relation.
    pub fn is_environment(&self, sort: SortId) -> bool {
        self.grammar.sequence(sort).is_some_and(|it| it.is_keyed)
            && (self.element_sort(sort).is_none() || self.is_assumed(sort))
    }

    /// What stands between a link's item and its rest: a token, or nothing as in `a s`. A link such as `arg(e, k)` has neither.
    pub(super) fn separator(&self, sequence: &Sequence, link: FormId) -> Option<Option<&Symbol>> {
        let symbols: &[Symbol] = self.symbols(link);
        let (item, rest) = sequence.split(symbols);
        let beside: &Symbol = if sequence.is_rest_first { item.first() } else { item.last() }?;
        match beside.sort {
            _ if rest.sort.is_none() || beside.nesting() != 0 => None,
            Some(_) => (item.len() == 1).then_some(None),
            None => Some(Some(beside)),
        }
    }

    /// Whether a map may be applied to terms, since its values may stand where its keys do. An environment of closures may
    /// not, nor may a store that has a default or that whilst ships.
    pub fn may_substitute(&self, sort: SortId) -> bool {
        let Some([own, key, value]) = self.sorts.map(sort) else { return false };
        let is_own = || self.written.iter().any(|it| it.sort == own && !it.head.is_built_in());
        let has_both =
            |terms: SortId| self.sorts.within(value).has(terms) && self.grammar.names(terms, key);
        self.sorts.within(key).has(SortId::NAME)
            && self.defaults.iter().all(|(other, _)| *other != own)
            && !self.grammar.holds(value, own)
            && (self.grammar.holds(value, key) || is_own() && self.sorts.all().any(has_both))
    }
}
