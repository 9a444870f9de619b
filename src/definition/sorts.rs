//! Which sorts include which, and which overlap.

use super::bits::BitSet;
use crate::term::{FormId, Production, Shape, SortId, Term};

#[derive(Default)]
pub struct Sorts {
    /// Each sort has here the sorts that have all its terms.
    within: Vec<BitSet>,
    /// Each sort has here the sorts that have some of its terms.
    meets: Vec<BitSet>,
    /// Each sort has here its productions and those of the sorts that it names. Only a leaf is left as a `Shape::Sort`.
    shapes: Vec<Vec<(SortId, Shape)>>,
    widths: Vec<usize>,
}

impl Sorts {
    pub fn new(count: usize, productions: &[Production]) -> Sorts {
        let mut own: Vec<Vec<&Shape>> = vec![Vec::new(); count];
        for production in productions {
            own[production.sort.index()].push(&production.shape);
        }
        let mut sorts = Sorts {
            shapes: (0..count).map(|sort| flatten(SortId(sort as u32), &own)).collect(),
            ..Sorts::default()
        };
        sorts.find_overlaps();
        sorts.find_inclusions();
        let width = |sort: usize| sorts.within.iter().filter(|wider| wider.contains(sort)).count();
        sorts.widths = (0..count).map(width).collect();
        sorts
    }

    /// The least fixed point, since a common term is finite.
    fn find_overlaps(&mut self) {
        let count: usize = self.count();
        self.meets = vec![BitSet::of(SortId::ANY); count];
        self.meets[0] = (0..count).collect();
        let mut has_grown: bool = true;
        while std::mem::take(&mut has_grown) {
            for (a, b) in (1..count).flat_map(|a| (1..=a).map(move |b| (a, b))) {
                let is_shared =
                    |ours: &(SortId, Shape), theirs: &(SortId, Shape)| match (&ours.1, &theirs.1) {
                        (Shape::Form(f, a), Shape::Form(g, b)) => {
                            f == g && a.iter().zip(b).all(|(&a, &b)| self.meets(a).has(b))
                        }
                        _ => covers_leaf(ours, theirs) || covers_leaf(theirs, ours),
                    };
                if !self.meets[a].contains(b)
                    && self.shapes[a]
                        .iter()
                        .any(|ours| self.shapes[b].iter().any(|theirs| is_shared(ours, theirs)))
                {
                    self.meets[a].insert(b);
                    self.meets[b].insert(a);
                    has_grown = true;
                }
            }
        }
    }

    /// The greatest fixed point: each production of the one is covered by a production of the other.
    fn find_inclusions(&mut self) {
        self.within =
            (self.all().zip(&self.meets)).map(|(sort, meets)| meets.clone().with(sort)).collect();
        self.within[0] = BitSet::of(SortId::ANY);
        let mut has_shrunk: bool = true;
        while std::mem::take(&mut has_shrunk) {
            for a in 1..self.count() {
                let covers =
                    |wide: &(SortId, Shape), narrow: &(SortId, Shape)| match (&wide.1, &narrow.1) {
                        (Shape::Form(f, wide), Shape::Form(g, narrow)) => {
                            f == g && narrow.iter().zip(wide).all(|(&a, &b)| self.within(a).has(b))
                        }
                        _ => covers_leaf(wide, narrow),
                    };
                let includes = |&b: &usize| {
                    b == 0
                        || b == a
                        || self.shapes[a]
                            .iter()
                            .all(|narrow| self.shapes[b].iter().any(|wide| covers(wide, narrow)))
                };
                let wider: BitSet = self.within[a].iter().filter(includes).collect();
                has_shrunk |= wider != self.within[a];
                self.within[a] = wider;
            }
        }
    }

    pub fn count(&self) -> usize {
        self.shapes.len()
    }

    pub fn all(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.count() as u32).map(SortId)
    }

    pub fn within(&self, sort: SortId) -> &BitSet {
        &self.within[sort.index()]
    }

    pub fn meets(&self, sort: SortId) -> &BitSet {
        &self.meets[sort.index()]
    }

    /// How many sorts it includes. One that only the parser knows includes none.
    pub fn width(&self, sort: SortId) -> usize {
        self.widths.get(sort.index()).copied().unwrap_or(0)
    }

    pub fn shapes(&self, sort: SortId) -> impl Iterator<Item = &Shape> {
        self.shapes.get(sort.index()).into_iter().flatten().map(|(_, shape)| shape)
    }

    pub fn forms(&self, sort: SortId) -> impl Iterator<Item = (FormId, &[SortId])> {
        self.shapes(sort).filter_map(|shape| match shape {
            Shape::Form(form, operands) => Some((*form, operands.as_slice())),
            _ => None,
        })
    }

    /// If all its terms are maps of one kind: the sort that they are made for, and those of their keys and values.
    pub fn map(&self, sort: SortId) -> Option<[SortId; 3]> {
        match self.shapes.get(sort.index())?.as_slice() {
            &[(own, Shape::Map { key, value })] => Some([own, key, value]),
            _ => None,
        }
    }

    /// The sorts of the keys and values of a chain such as `Γ ::= ∅ | Γ, x: τ`.
    pub fn chain(&self, sort: SortId) -> Option<[SortId; 2]> {
        let mut links = self
            .shapes(sort)
            .filter(|shape| !matches!(shape, Shape::Form(_, none) if none.is_empty()));
        let (Some(Shape::Form(_, operands)), None) = (links.next(), links.next()) else {
            return None;
        };
        match *operands.as_slice() {
            [rest, key, value] | [key, value, rest]
                if rest == sort && key != sort && value != sort =>
            {
                Some([key, value])
            }
            _ => None,
        }
    }

    /// The sorts that have an integer, a name, a string or a location.
    pub fn of_leaf(&self, leaf: &Term) -> BitSet {
        if let Term::Opaque { sort, .. } = *leaf {
            // The word of a metavariable is a name wherever a name can stand.
            let mut sorts: BitSet = self.within(sort).clone();
            sorts.add(self.within(SortId::NAME));
            return if sort == SortId::ANY { self.all().collect() } else { sorts };
        }
        let mut sorts: BitSet = self.within(leaf_sort(leaf)).clone();
        if !matches!(leaf, Term::Name { .. }) {
            let is_it = |shape: &Shape| matches!(shape, Shape::Literal(literal) if literal == leaf);
            sorts.add(&self.all().filter(|&sort| self.shapes(sort).any(is_it)).collect());
        }
        sorts
    }

    /// The sorts of all the parts of its terms.
    pub fn reachable(&self, sort: SortId) -> BitSet {
        let (mut found, mut pending): (BitSet, Vec<SortId>) = (BitSet::of(sort), vec![sort]);
        while let Some(sort) = pending.pop() {
            let operands = self.forms(sort).flat_map(|(_, operands)| operands);
            pending.extend(operands.filter(|operand| found.insert(operand.index())));
        }
        found
    }
}

fn flatten(sort: SortId, own: &[Vec<&Shape>]) -> Vec<(SortId, Shape)> {
    let (mut seen, mut pending): (BitSet, Vec<SortId>) = (BitSet::of(sort), vec![sort]);
    let mut shapes: Vec<(SortId, Shape)> = Vec::new();
    while let Some(sort) = pending.pop() {
        if sort <= SortId::LOCATION {
            shapes.push((sort, Shape::Sort(sort)));
        }
        for &shape in &own[sort.index()] {
            match shape {
                Shape::Sort(named) => pending.extend(seen.insert(named.index()).then_some(named)),
                _ => shapes.push((sort, shape.clone())),
            }
        }
    }
    shapes
}

fn leaf_sort(leaf: &Term) -> SortId {
    match leaf {
        Term::Name { .. } => SortId::NAME,
        Term::String(_) => SortId::STRING,
        Term::Location(_) => SortId::LOCATION,
        _ if leaf.as_integer().is_some_and(|number| number < 0.into()) => SortId::INTEGER,
        _ => SortId::NATURAL,
    }
}

fn covers_leaf(wide: &(SortId, Shape), narrow: &(SortId, Shape)) -> bool {
    let covers = |wide: SortId, narrow: SortId| {
        wide == narrow || (wide, narrow) == (SortId::INTEGER, SortId::NATURAL)
    };
    match (&wide.1, &narrow.1) {
        (Shape::Sort(wide), Shape::Sort(narrow)) => covers(*wide, *narrow),
        (Shape::Sort(wide), Shape::Literal(literal)) => covers(*wide, leaf_sort(literal)),
        (Shape::Literal(a), Shape::Literal(b)) => a == b,
        (Shape::Map { .. }, Shape::Map { .. }) => wide.0 == narrow.0,
        _ => false,
    }
}
