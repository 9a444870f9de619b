//! Forms and sorts. Every node knows the sorts that it belongs to, so "is it a value?" never walks a tree.

use super::arithmetic::Operator;
use super::followed::Followed;
use super::ids::{Binder, FormId, Order, SortId, SortSet};
use super::interning::interned;
use super::symbol::Symbol;
use super::tree::{Entry, Map, Node, Origin, Term, Terms, copied};
use crate::syntax::Span;
use rustc_hash::FxHashMap;
use std::cell::{Cell, OnceCell, RefCell};

/// One way to belong to a sort. It is one level deep: a deeper pattern goes by way of sorts that have no name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Production {
    pub sort: SortId,
    pub shape: Shape,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Every term of another sort.
    Sort(SortId),
    /// Every term that is of both these sorts. No grammar has one.
    Both(SortId, SortId),
    /// One integer or string.
    Literal(Term),
    Form(FormId, Vec<SortId>),
    /// The maps that were made for this sort.
    Map {
        key: SortId,
        value: SortId,
    },
}

struct FormTable {
    /// The binders, in the order of their names' operands, so that a later one hides an earlier.
    binders: &'static Vec<Binder>,
    productions: Vec<(SortId, Vec<SortId>)>,
    /// By operand, the sorts that the grammar lets stand there.
    operands: Vec<Vec<SortId>>,
    /// Whether it only spells a variable, as `Var x` does.
    is_variable: bool,
    /// Whether it is a list of names and a body, and is just the body if the list is empty.
    is_scheme: bool,
    order: Order,
    /// The sorts of the form, if it has no operands.
    sorts: SortSet,
}

#[derive(Default)]
struct SortSets {
    /// `words` for each set.
    bits: Vec<u64>,
    numbers: FxHashMap<Vec<u64>, SortSet>,
}

/// Builds the terms of one grammar. A term means nothing to another signature.
pub struct Signature {
    forms: Vec<FormTable>,
    /// By sort, those that include it, each with what else it asks of a term.
    includers: Vec<Vec<(SortId, SortId)>>,
    words: usize,
    sets: RefCell<SortSets>,
    /// What was lately worked out, by a form and the sets of its operands. With one to a slot, two of a loop would often clash.
    recent: Box<[[Remembered; 2]]>,
    literals: Vec<(Term, SortSet)>,
    /// The sorts of a negative integer, a natural, a name, a string and a location.
    leaves: [SortSet; 5],
    every_sort: OnceCell<SortSet>,
    /// Whether some production asks for a natural, so that an integer's sign decides more than that one sort.
    tells_signs: bool,
}

type Remembered = Cell<(u128, SortSet)>;

const RECENT: usize = 1024;

impl Signature {
    /// `binders` has a list for each form. `grammar` says where a term may stand; `further` only adds sorts to test for.
    pub fn new(
        binders: Vec<Vec<Binder>>,
        sorts: usize,
        grammar: &[Production],
        further: &[Production],
    ) -> Signature {
        let table = |mut binders: Vec<Binder>| {
            binders.sort_by_key(|binder| binder.names);
            FormTable {
                binders: interned!(Vec<Binder>, binders),
                productions: Vec::new(),
                operands: Vec::new(),
                is_variable: false,
                is_scheme: false,
                order: Order::Fixed,
                sorts: SortSet(0),
            }
        };
        let mut signature = Signature {
            forms: binders.into_iter().map(table).collect(),
            includers: vec![Vec::new(); sorts],
            words: sorts.div_ceil(64),
            sets: RefCell::default(),
            recent: vec![[(u128::MAX, SortSet(0)); 2].map(Cell::new); RECENT].into(),
            literals: Vec::new(),
            leaves: [SortSet(0); 5],
            every_sort: OnceCell::new(),
            tells_signs: grammar.iter().chain(further).any(|production| match &production.shape {
                Shape::Sort(sort) => *sort == SortId::NATURAL,
                Shape::Both(a, b) => [a, b].contains(&&SortId::NATURAL),
                Shape::Form(_, kids) => kids.contains(&SortId::NATURAL),
                Shape::Literal(_) | Shape::Map { .. } => false,
            }),
        };
        let mut literals: Vec<(&Term, SortId)> = Vec::new();
        for (index, Production { sort, shape }) in grammar.iter().chain(further).enumerate() {
            match shape {
                Shape::Sort(included) => {
                    signature.includers[included.index()].push((*sort, *included))
                }
                Shape::Both(a, b) => {
                    signature.includers[a.index()].push((*sort, *b));
                    signature.includers[b.index()].push((*sort, *a));
                }
                Shape::Literal(literal) => literals.push((literal, *sort)),
                Shape::Map { .. } => {}
                Shape::Form(form, kids) => {
                    let table: &mut FormTable = &mut signature.forms[usize::from(form.0)];
                    table.productions.push((*sort, kids.clone()));
                    table.operands.resize(kids.len(), Vec::new());
                    if index < grammar.len() {
                        table
                            .operands
                            .iter_mut()
                            .zip(kids)
                            .for_each(|(sorts, kid)| sorts.push(*kid));
                    }
                }
            }
        }
        let leaves: [&[SortId]; 5] = [
            &[SortId::INTEGER],
            &[SortId::INTEGER, SortId::NATURAL],
            &[SortId::NAME],
            &[SortId::STRING],
            &[SortId::LOCATION],
        ];
        signature.leaves = leaves.map(|sorts| signature.close(sorts.to_vec()));
        for &(literal, _) in &literals {
            let own = literals.iter().filter(|(other, _)| *other == literal).map(|&(_, sort)| sort);
            let sorts: SortSet =
                signature.close(own.chain(leaves[leaf_kind(literal)].iter().copied()).collect());
            signature.literals.push((literal.clone(), sorts));
        }
        for index in 0..signature.forms.len() {
            if signature.forms[index].operands.is_empty() {
                signature.forms[index].sorts = signature.work_out(FormId(index as u16), &[]);
            }
        }
        signature
    }

    /// Each of these forms has one operand, a name.
    pub fn with_variable_forms(mut self, forms: &[FormId]) -> Signature {
        for form in forms {
            self.forms[usize::from(form.0)].is_variable = true;
        }
        self
    }

    /// Each of these forms is a link of an unordered sequence.
    pub fn with_unordered_forms(mut self, forms: &[(FormId, Order)]) -> Signature {
        for &(form, order) in forms {
            self.forms[usize::from(form.0)].order = order;
        }
        self
    }

    pub fn with_schemes(mut self, forms: &[FormId]) -> Signature {
        for form in forms {
            self.forms[usize::from(form.0)].is_scheme = true;
        }
        self
    }

    #[inline]
    pub fn is_scheme(&self, form: FormId) -> bool {
        self.forms[usize::from(form.0)].is_scheme
    }

    pub(super) fn is_variable(&self, form: FormId) -> bool {
        self.forms[usize::from(form.0)].is_variable
    }

    /// A form with its operands, or a constant if it has none. It need belong to no sort.
    #[inline]
    pub fn node(&self, form: FormId, kids: Terms, span: Span, origin: Origin) -> Term {
        if kids.is_empty() {
            return Term::Constant { form, origin, is_alias: false, span };
        }
        if self.is_scheme(form) && matches!(kids[0], Term::Constant { .. }) {
            return kids[1].clone();
        }
        let sorts: SortSet = self.sorts_of_node(form, kids.iter().map(|kid| self.sorts_of(kid)));
        let table: &FormTable = &self.forms[usize::from(form.0)];
        Term::Node(Node::new(form, kids, sorts, (table.binders, table.order), span, origin))
    }

    /// `parent`, after steps have made `kid` of one of its operands.
    #[inline]
    pub fn with_kid(&self, parent: &Node, index: usize, kid: Term) -> Term {
        let mut kids: Terms = copied(parent.kids());
        kids[index] = kid;
        self.node(parent.form, kids, parent.span, parent.origin.begun())
    }

    pub fn empty_map(&self, sort: SortId) -> Term {
        Map::empty(sort, self.close(vec![sort]))
    }

    /// A metavariable for a map is a map that has it as a key, so that rules can extend it.
    pub fn metavariable(&self, symbol: Symbol, sort: SortId, is_map: bool) -> Term {
        let own = Term::Opaque { symbol, sort };
        match is_map.then(|| self.empty_map(sort)) {
            Some(Term::Map(map)) => map.with(own, Entry { value: Term::truth(true), written: 0 }),
            _ => own,
        }
    }

    #[cold]
    fn sorts_of_opaque(&self, sort: SortId) -> SortSet {
        let all = || self.close((0..self.includers.len() as u32).map(SortId).collect());
        if sort == SortId::ANY { *self.every_sort.get_or_init(all) } else { self.close(vec![sort]) }
    }

    /// The comparisons with a constant that decide the sorts of a followed integer.
    pub fn integer_tests(&self) -> impl Iterator<Item = (Operator, i64)> {
        let literals = self.literals.iter().filter_map(|(literal, _)| match literal {
            Term::Integer(value) => Some((Operator::Equal, *value)),
            _ => None,
        });
        literals.chain(self.tells_signs.then_some((Operator::Less, 0)))
    }

    /// What stands for every integer in this register that passes the [tests](Self::integer_tests) as `value` does.
    pub fn follow(&self, register: u32, value: i64) -> Term {
        let sorts: SortSet = match self.sorts_of(&Term::Integer(value)) {
            negative if negative == self.leaves[0] && !self.tells_signs => self.leaves[1],
            sorts => sorts,
        };
        Term::Followed(Followed { register, sorts })
    }

    #[inline]
    pub fn belongs(&self, term: &Term, sort: SortId) -> bool {
        if sort == SortId::NATURAL && matches!(term, Term::Followed(_)) && !self.tells_signs {
            Followed::note_need();
        }
        self.has(self.sorts_of(term), sort)
    }

    #[inline]
    pub fn has(&self, sorts: SortSet, sort: SortId) -> bool {
        self.sets.borrow().bits[sorts.0 as usize * self.words + sort.index() / 64] >> (sort.0 % 64)
            & 1
            != 0
    }

    #[inline(always)]
    pub fn sorts_of(&self, term: &Term) -> SortSet {
        match term {
            Term::Node(node) => node.sorts,
            Term::Constant { form, .. } => self.forms[usize::from(form.0)].sorts,
            Term::Map(map) => map.sorts,
            Term::Followed(followed) => followed.sorts,
            Term::Opaque { sort, .. } => self.sorts_of_opaque(*sort),
            leaf => match self.literals.iter().find(|(literal, _)| literal.is_same(leaf)) {
                Some(&(_, sorts)) => sorts,
                None => self.leaves[leaf_kind(leaf)],
            },
        }
    }

    /// What a node of this form would belong to, given what its operands do.
    #[inline]
    pub fn sorts_of_node(
        &self,
        form: FormId,
        kids: impl ExactSizeIterator<Item = SortSet> + Clone,
    ) -> SortSet {
        const BITS: u32 = 22;
        let (mut key, mut all): (u128, u32) = (0, 0);
        for kid in kids.clone() {
            (key, all) = (key << BITS | u128::from(kid.0), all | kid.0);
        }
        let key: u128 = key << 16 | u128::from(form.0);
        let hash: u64 = (key as u64 ^ (key >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let [newer, older] = &self.recent[(hash >> 50) as usize % RECENT];
        let fits: bool = kids.len() <= 5 && all >> BITS == 0;
        if fits
            && let Some((_, sorts)) =
                [newer, older].into_iter().map(Cell::get).find(|it| it.0 == key)
        {
            return sorts;
        }
        let sorts: SortSet = self.work_out(form, &kids.collect::<Vec<SortSet>>());
        if fits {
            older.set(newer.replace((key, sorts)));
        }
        sorts
    }

    pub fn binders(&self, form: FormId) -> &'static Vec<Binder> {
        self.forms[usize::from(form.0)].binders
    }

    /// Whether the grammar lets `term` be that operand of a form.
    pub fn may_stand(&self, term: &Term, form: FormId, operand: usize) -> bool {
        let sorts: SortSet = self.sorts_of(term);
        let allowed = self.forms[usize::from(form.0)].operands.get(operand);
        allowed.into_iter().flatten().any(|&sort| self.has(sorts, sort))
    }

    #[cold]
    fn work_out(&self, form: FormId, kids: &[SortSet]) -> SortSet {
        let productions = self.forms[usize::from(form.0)].productions.iter();
        let fitting = productions
            .filter(|(_, sorts)| kids.iter().zip(sorts).all(|(&kid, &sort)| self.has(kid, sort)));
        self.close(fitting.map(|&(sort, _)| sort).collect())
    }

    /// These sorts, with all that include them.
    fn close(&self, mut pending: Vec<SortId>) -> SortSet {
        let mut bits: Vec<u64> = vec![0; self.words];
        pending.push(SortId::ANY);
        while let Some(sort) = pending.pop() {
            let (word, bit) = (&mut bits[sort.index() / 64], 1 << (sort.0 % 64));
            if *word & bit == 0 {
                *word |= bit;
                let is_met = |(_, also): &&(SortId, SortId)| {
                    bits[also.index() / 64] >> (also.0 % 64) & 1 != 0
                };
                pending.extend(
                    self.includers[sort.index()]
                        .iter()
                        .filter(is_met)
                        .map(|(includer, _)| includer),
                );
            }
        }
        let SortSets { bits: all, numbers } = &mut *self.sets.borrow_mut();
        let next = SortSet(numbers.len() as u32);
        *numbers.entry(bits).or_insert_with_key(|bits| {
            all.extend(bits);
            next
        })
    }
}

#[inline(always)]
fn leaf_kind(leaf: &Term) -> usize {
    match leaf {
        Term::Integer(value) => usize::from(*value >= 0),
        Term::Large(number) => usize::from(number.value.sign() == dashu_int::Sign::Positive),
        Term::Name { .. } => 2,
        Term::String(_) => 3,
        _ => 4,
    }
}
