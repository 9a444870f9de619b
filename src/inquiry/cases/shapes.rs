//! A grammar as a generator needs it: for each sort, the ways to make a term and the sizes that its terms can have.

use crate::definition::{Condition, Definition, RelationId, Schema, Slots, Variable};
use crate::engine::Engine;
use crate::syntax::Span;
use crate::term::{FormId, Origin, Shape, SortId, Term, Terms};

/// How many names of one family a case draws on.
pub const NAMES: usize = 3;
pub const MOST_FAMILIES: usize = 8;

/// Bit `n` says that there is a term of size `n`.
pub type Sizes = u64;

#[derive(Clone, Debug, PartialEq)]
pub enum Way {
    Literal(Term),
    Integer {
        may_be_negative: bool,
    },
    /// Of this family.
    Name(usize),
    Form(FormId, Vec<SortId>),
    Map {
        sort: SortId,
        key: SortId,
        value: SortId,
    },
}

pub struct Shapes<'e> {
    pub engine: &'e Engine,
    /// By sort. Those past the grammar's own are made up here.
    ways: Vec<Vec<Way>>,
    sizes: Vec<Sizes>,
    /// Sorts such as `x ::= name` and `X ::= name` have different names, as they would in a book.
    pub families: Vec<Vec<Term>>,
    /// Those that the rules mention.
    pub numbers: Vec<i64>,
    /// What the rules' conclusions are about, so that a deep pattern is met on purpose.
    pub patterns: Vec<(&'e Schema, &'e [Variable])>,
    /// The sort of the stores that `--set` can give.
    pub store: Option<SortId>,
}

impl<'e> Shapes<'e> {
    /// All terms, also those that only rules make.
    pub fn of_terms(engine: &'e Engine) -> Shapes<'e> {
        let mut shapes: Shapes = Shapes::unmeasured(engine);
        shapes.measure();
        shapes
    }

    /// What can be typed as a program and a store, in the forms that `allows`.
    pub fn of_programs(engine: &'e Engine, allows: &dyn Fn(FormId) -> bool) -> Shapes<'e> {
        let mut shapes: Shapes = Shapes::unmeasured(engine);
        let store: Option<Way> =
            engine.store_sort().and_then(|sort| shapes.ways(sort).first().cloned());
        for ways in &mut shapes.ways {
            ways.retain(|way| match way {
                Way::Literal(Term::Location(_)) | Way::Map { .. } => false,
                Way::Form(form, _) => allows(*form),
                _ => true,
            });
        }
        if let Some(Way::Map { sort, key, value }) = store {
            let key: SortId = shapes.narrowed(key, |way| matches!(way, Way::Name(_)));
            let value: SortId = shapes.narrowed(value, |way| match way {
                Way::Literal(literal) => literal.as_integer().is_some(),
                Way::Form(form, _) => [FormId::TRUE, FormId::FALSE].contains(form),
                _ => matches!(way, Way::Integer { .. }),
            });
            shapes.store = Some(shapes.add_sort(vec![Way::Map { sort, key, value }]));
        }
        shapes.measure();
        shapes
    }

    fn unmeasured(engine: &'e Engine) -> Shapes<'e> {
        let definition: &Definition = &engine.definition;
        let patterns = definition.rules.iter().filter_map(|rule| {
            let pattern: &Schema = match engine.subject_pattern(&rule.conclusion)? {
                Schema::Plug(_, inner) => inner,
                pattern => pattern,
            };
            matches!(pattern, Schema::Form(_, operands) if !operands.is_empty())
                .then_some((pattern, rule.variables.as_slice()))
        });
        let mut shapes = Shapes {
            engine,
            ways: Vec::new(),
            sizes: Vec::new(),
            families: Vec::new(),
            numbers: numbers_in(definition),
            patterns: patterns.collect(),
            store: None,
        };
        for sort in (0..definition.grammar.sorts.len() as u32).map(SortId) {
            let mut ways: Vec<Way> = Vec::new();
            shapes.gather(sort, 'x', &mut Vec::new(), &mut ways);
            // A counterexample without a free name is the easier to read, so names come late.
            ways.sort_by_key(|way| matches!(way, Way::Name(_)));
            shapes.ways.push(ways);
        }
        shapes.drop_covered_ways();
        shapes
    }

    fn gather(&mut self, sort: SortId, letter: char, met: &mut Vec<SortId>, ways: &mut Vec<Way>) {
        if met.contains(&sort) {
            return;
        }
        met.push(sort);
        let grammar = &self.engine.definition.grammar;
        let root: Vec<char> = (grammar.sorts[sort.index()].roots.first())
            .map_or(Vec::new(), |root| root.chars().collect());
        let productions = grammar.productions.iter().filter(|it| it.sort == sort);
        let letter: char = match root[..] {
            [own] if !"yzfg".contains(own) && productions.clone().count() == 1 => own,
            _ => letter,
        };
        match sort {
            SortId::ANY | SortId::INTEGER | SortId::NATURAL => {
                ways.push(Way::Integer { may_be_negative: sort != SortId::NATURAL })
            }
            SortId::NAME => ways.push(Way::Name(self.family(letter))),
            SortId::STRING => {
                ways.extend(["", "a"].map(|text| Way::Literal(Term::string(text.into()))))
            }
            SortId::LOCATION => ways.extend([0, 1].map(|at| Way::Literal(Term::Location(at)))),
            _ => {}
        }
        for production in productions {
            match &production.shape {
                Shape::Sort(SortId::NAME) => {
                    self.gather(SortId::NAME, letter, &mut Vec::new(), ways)
                }
                Shape::Sort(included) => self.gather(*included, 'x', met, ways),
                Shape::Both(..) => {}
                Shape::Literal(literal) => ways.push(Way::Literal(literal.clone())),
                Shape::Form(form, operands) => ways.push(Way::Form(*form, operands.clone())),
                &Shape::Map { key, value } => ways.push(Way::Map { sort, key, value }),
            }
        }
    }

    /// The names that start at a letter and are no keywords.
    fn family(&mut self, first: char) -> usize {
        let forms = &self.engine.definition.grammar.forms;
        let is_keyword =
            |word: &String| forms.iter().any(|form| form.key.split(' ').any(|token| token == word));
        let letters = (first..).take(26).filter(|letter| letter.is_alphabetic()).chain('a'..='z');
        let names: Vec<Term> = (letters.map(String::from).filter(|word| !is_keyword(word)))
            .map(|word| Term::name(&word, Span::default()))
            .take(NAMES)
            .collect();
        let known: Option<usize> = self.families.iter().position(|family| *family == names);
        known.unwrap_or_else(|| {
            if self.families.len() < MOST_FAMILIES {
                self.families.push(names);
            }
            self.families.len() - 1
        })
    }

    /// Beside `(e, e)`, the way `(v, v)` would only make the same terms again.
    fn drop_covered_ways(&mut self) {
        let sorts: usize = self.ways.len();
        let mut is_within: Vec<Vec<bool>> = vec![vec![true; sorts]; sorts];
        let covers = |is_within: &[Vec<bool>], wide: &Way, narrow: &Way| match (wide, narrow) {
            (Way::Form(a, wide), Way::Form(b, narrow)) => {
                a == b && narrow.iter().zip(wide).all(|(n, w)| is_within[n.index()][w.index()])
            }
            (Way::Integer { may_be_negative: true }, Way::Integer { .. }) => true,
            _ => wide == narrow,
        };
        let mut has_changed: bool = true;
        while std::mem::take(&mut has_changed) {
            for (narrow, wide) in (0..sorts).flat_map(|a| (0..sorts).map(move |b| (a, b))) {
                let is_covered =
                    |way: &Way| self.ways[wide].iter().any(|by| covers(&is_within, by, way));
                if is_within[narrow][wide] && !self.ways[narrow].iter().all(is_covered) {
                    (is_within[narrow][wide], has_changed) = (false, true);
                }
            }
        }
        for ways in &mut self.ways {
            for index in (0..ways.len()).rev() {
                let mut others = (0..ways.len()).filter(|&other| other != index);
                if others.any(|other| covers(&is_within, &ways[other], &ways[index])) {
                    ways.remove(index);
                }
            }
        }
    }

    /// For each input of a relation, a sort that takes what any of its declarations does.
    pub fn inputs_of(&mut self, relation: RelationId) -> Vec<SortId> {
        let declared: &[Slots] = &self.engine.definition.relations[relation].signatures;
        let mut union = |slot: usize| {
            let mut ways: Vec<Way> = Vec::new();
            for way in declared.iter().flat_map(|slots| self.ways(slots.inputs[slot])) {
                ways.extend(Some(way).filter(|way| !ways.contains(way)).cloned());
            }
            self.add_sort(ways)
        };
        let sorts: Vec<SortId> = (0..declared[0].inputs.len()).map(&mut union).collect();
        self.measure();
        sorts
    }

    fn narrowed(&mut self, sort: SortId, keeps: impl Fn(&Way) -> bool) -> SortId {
        self.add_sort(self.ways(sort).iter().filter(|way| keeps(way)).cloned().collect())
    }

    fn add_sort(&mut self, ways: Vec<Way>) -> SortId {
        self.ways.push(ways);
        SortId(self.ways.len() as u32 - 1)
    }

    /// Works out the sizes, and forgets the ways that make no term.
    fn measure(&mut self) {
        self.sizes = vec![0; self.ways.len()];
        loop {
            let of_sort =
                |ways: &Vec<Way>| ways.iter().fold(0, |all, way| all | self.sizes_of_way(way));
            let sizes: Vec<Sizes> = self.ways.iter().map(of_sort).collect();
            if sizes == std::mem::replace(&mut self.sizes, sizes.clone()) {
                break;
            }
        }
        let fruitful = |ways: &Vec<Way>| {
            ways.iter().filter(|way| self.sizes_of_way(way) != 0).cloned().collect()
        };
        self.ways = self.ways.iter().map(fruitful).collect();
    }

    pub fn least_size(&self, way: &Way) -> u32 {
        let least = |sort: &SortId| self.sizes[sort.index()].trailing_zeros();
        match way {
            Way::Form(_, operands) => 1 + operands.iter().map(least).sum::<u32>(),
            _ => 1,
        }
    }

    fn sizes_of_way(&self, way: &Way) -> Sizes {
        match way {
            Way::Form(_, operands) => self.sizes_of(operands) << 1,
            &Way::Map { key, value, .. } => {
                let entry: Sizes = self.sizes_of(&[key, value]);
                (0..NAMES).fold(1, |entries, _| entries | sums(entries, entry)) << 1
            }
            _ => 1 << 1,
        }
    }

    /// Of a term of each of these sorts, together.
    pub fn sizes_of(&self, sorts: &[SortId]) -> Sizes {
        sorts.iter().fold(1, |all, sort| sums(all, self.sizes[sort.index()]))
    }

    pub fn ways(&self, sort: SortId) -> &[Way] {
        &self.ways[sort.index()]
    }

    /// Those that a term of the sort can hold.
    pub fn forms_in(&self, sort: SortId) -> Vec<FormId> {
        let (mut sorts, mut forms): (Vec<SortId>, Vec<FormId>) = (vec![sort], Vec::new());
        for next in 0.. {
            let Some(&sort) = sorts.get(next) else { break };
            for way in self.ways(sort) {
                if let Way::Form(form, operands) = way {
                    forms.extend(Some(form).filter(|form| !forms.contains(form)));
                    for operand in operands {
                        sorts.extend(Some(operand).filter(|operand| !sorts.contains(operand)));
                    }
                }
            }
        }
        forms
    }

    pub fn admits(&self, sort: SortId, term: &Term) -> bool {
        let is_way = |way: &Way| match (way, term) {
            (Way::Integer { may_be_negative }, Term::Integer(value)) => {
                *may_be_negative || *value >= 0
            }
            (Way::Name(family), Term::Name { .. }) => self.families[*family].contains(term),
            (Way::Map { sort, .. }, Term::Map(map)) => map.sort == *sort,
            (Way::Form(form, operands), _) => {
                let fits =
                    |(kid, sort): (&Term, &SortId)| self.engine.signature.belongs(kid, *sort);
                term.form() == Some(*form) && term.kids().iter().zip(operands).all(fits)
            }
            (Way::Literal(literal), _) => literal == term,
            _ => false,
        };
        match term {
            Term::Node(_) | Term::Large(_) | Term::String(_) | Term::Location(_)
                if sort.index() < self.engine.definition.grammar.sorts.len() =>
            {
                self.engine.signature.belongs(term, sort)
            }
            _ => self.ways(sort).iter().any(is_way),
        }
    }

    pub fn node(&self, form: FormId, operands: Terms) -> Term {
        (self.engine.signature).node(form, operands, Span::default(), Origin::Written)
    }
}

fn sums(mut left: Sizes, right: Sizes) -> Sizes {
    let mut all: Sizes = 0;
    while left != 0 {
        all |= right << left.trailing_zeros();
        left &= left - 1;
    }
    all
}

fn numbers_in(definition: &Definition) -> Vec<i64> {
    let equations = definition.functions.iter().flat_map(|it| &it.equations);
    let premises =
        (definition.rules.iter().flat_map(|rule| &rule.premises))
            .chain(equations.clone().flat_map(|equation| &equation.premises))
            .chain(definition.claims.iter().flat_map(|claim| {
                claim.premises.iter().chain(claim.alternatives.iter().flatten())
            }));
    let conclusions = definition.rules.iter().flat_map(|rule| &rule.conclusion.inputs);
    let mut pending: Vec<&Schema> =
        conclusions.chain(equations.flat_map(|it| &it.arguments)).collect();
    let mut conditions: Vec<&Condition> = premises.map(|premise| &premise.condition).collect();
    while let Some(condition) = conditions.pop() {
        match condition {
            Condition::Not(inner) => conditions.push(inner),
            Condition::Match { pattern, value } => pending.extend([pattern, value]),
            Condition::Holds(truth) => pending.push(truth),
            _ => {}
        }
    }
    let mut numbers: Vec<i64> = Vec::new();
    while let Some(schema) = pending.pop() {
        match schema {
            Schema::Literal(Term::Integer(value)) => numbers.push(*value),
            Schema::Form(_, operands)
            | Schema::Infix(_, operands)
            | Schema::Computed(_, operands) => pending.extend(operands),
            Schema::Plug(_, inner) | Schema::Stretch(_, _, inner) => pending.push(inner),
            _ => {}
        }
    }
    numbers
}
