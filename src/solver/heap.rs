//! Terms that may hold unknowns. They live in one list of cells, and a trail takes back what was solved.

use crate::definition::{FormKind, LIST_END, Sorts};
use crate::engine::Engine;
use crate::term::{Entry, FormId, SortId, Symbol, Term, Terms, deep};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// A term that may hold unknowns. A later one has a greater number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Open(pub(super) u32);

pub(super) type Opens = SmallVec<[Open; 4]>;

/// The sorts that an unknown must all belong to. None of them includes another, and with none it may be any term.
pub(super) type Bounds = SmallVec<[SortId; 2]>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Head {
    Form(FormId),
    /// `Γ, x : τ` or `σ[x ↦ v]`, on a map of this sort. The operands are the map, the key and the value.
    Extension(Edit, SortId),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edit {
    /// `σ[x ↦ v]`
    Update,
    /// `Γ, x : τ`, whose key comes last.
    Extend,
    /// The same as a pattern, where an unknown `Γ` has no `x` of its own.
    Split,
}

#[derive(Clone)]
pub(super) enum Cell {
    /// `level` is the number of the oldest unknown that it has become a part of.
    Unknown {
        bounds: Bounds,
        level: u32,
    },
    Solved {
        value: Open,
        step: u32,
    },
    Ground(Term),
    /// It is known to be of `sort`, and `ground` is kept once all in it has been solved.
    Compound {
        head: Head,
        kids: Opens,
        sort: SortId,
        ground: Option<Term>,
    },
}

/// What unification cannot settle by itself.
#[derive(Clone, Copy)]
pub(super) enum Deferred {
    Equal(Open, Open),
    InSort(Open, SortId),
}

#[derive(Clone, Copy)]
pub(super) struct HeapMark {
    cells: usize,
    trail: usize,
}

#[derive(Clone)]
pub(super) struct Heap {
    pub engine: Rc<Engine>,
    pub sorts: Rc<Sorts>,
    cells: Vec<Cell>,
    /// For each cell, the node whose rule made it, and the last walk that met it.
    notes: Vec<(u32, u32)>,
    trail: Vec<(Open, Cell)>,
    walks: u32,
    /// The step that is being taken, and its node.
    pub step: u32,
    pub node: u32,
    pub deferred: Vec<Deferred>,
    /// Whether unification has picked one of several ways to pair bound names.
    pub has_paired_names: bool,
    /// How many cells have been made or visited.
    pub work: u64,
    /// The constants that stand for unknowns in a frozen term, and the number of each.
    pub placeholders: (Vec<Symbol>, FxHashMap<Symbol, usize>),
}

impl Heap {
    pub fn new(engine: Rc<Engine>, sorts: Rc<Sorts>) -> Heap {
        Heap {
            engine,
            sorts,
            cells: Vec::new(),
            notes: Vec::new(),
            trail: Vec::new(),
            walks: 0,
            step: 0,
            node: 0,
            deferred: Vec::new(),
            has_paired_names: false,
            work: 0,
            placeholders: Default::default(),
        }
    }

    pub fn cell(&self, term: Open) -> &Cell {
        &self.cells[term.0 as usize]
    }

    /// The node whose rule made a term.
    pub fn maker(&self, term: Open) -> u32 {
        self.notes[term.0 as usize].0
    }

    /// The number that the next cell gets.
    pub fn top(&self) -> u32 {
        self.cells.len() as u32
    }

    pub fn mark(&self) -> HeapMark {
        HeapMark { cells: self.cells.len(), trail: self.trail.len() }
    }

    pub fn undo(&mut self, mark: HeapMark) {
        for (term, cell) in self.trail.drain(mark.trail..).rev() {
            self.cells[term.0 as usize] = cell;
        }
        self.cells.truncate(mark.cells);
        self.notes.truncate(mark.cells);
        self.deferred.clear();
    }

    pub fn change(&mut self, term: Open, cell: Cell) {
        let old: Cell = std::mem::replace(&mut self.cells[term.0 as usize], cell);
        self.trail.push((term, old));
    }

    /// Solves an unknown with no check at all.
    pub fn assign(&mut self, unknown: Open, value: Open) {
        self.change(unknown, Cell::Solved { value, step: self.step });
    }

    fn add(&mut self, cell: Cell) -> Open {
        self.work += 1;
        self.cells.push(cell);
        self.notes.push((self.node, 0));
        Open(self.top() - 1)
    }

    pub fn unknown(&mut self, sort: SortId) -> Open {
        self.unknown_within(Bounds::from_iter((sort != SortId::ANY).then_some(sort)))
    }

    pub fn unknown_within(&mut self, bounds: Bounds) -> Open {
        self.add(Cell::Unknown { bounds, level: self.top() })
    }

    pub fn constant(&mut self, term: Term) -> Open {
        self.add(Cell::Ground(term))
    }

    pub fn compound(&mut self, head: Head, kids: Opens) -> Open {
        if kids.is_empty() {
            let ground: Term = self.built(head, Terms::new());
            return self.constant(ground);
        }
        let whole: Open = self.add(Cell::Compound { head, kids, sort: SortId::ANY, ground: None });
        let Cell::Compound { kids, .. } = self.cell(whole) else {
            unreachable!("it was just made")
        };
        // A ground map finds its keys without a walk, so it is worth a look at the new entry.
        let is_extension: bool = matches!(head, Head::Extension(..));
        if kids
            .iter()
            .take(if is_extension { 1 } else { usize::MAX })
            .all(|&it| self.known(it).is_some())
        {
            self.ground(whole);
        }
        whole
    }

    pub fn list(&mut self, cell: FormId, elements: &[Open]) -> Open {
        let end: Open = self.constant(Term::constant(LIST_END));
        let link = |rest: Open, &element: &Open| {
            self.compound(Head::Form(cell), smallvec::smallvec![element, rest])
        };
        elements.iter().rfold(end, link)
    }

    pub fn built(&self, head: Head, kids: Terms) -> Term {
        let (how, sort) = match head {
            Head::Form(form) => return self.engine.node(form, &kids),
            Head::Extension(how, sort) => (how, sort),
        };
        let rest: Term = match kids[0] {
            Term::Opaque { symbol, .. } => self.engine.signature.metavariable(symbol, sort, true),
            ref map => map.clone(),
        };
        let entry = Entry { value: kids[2].clone(), written: 0 };
        let removal = (how != Edit::Update).then(|| (kids[1].clone(), None));
        let edits = removal.into_iter().chain([(kids[1].clone(), Some(entry))]);
        rest.as_map().map_or(rest.clone(), |map| map.edited(edits))
    }

    /// What a term has come to at its top. A scheme that binds no names is its body.
    pub fn resolve(&self, mut term: Open) -> Open {
        loop {
            term = match self.cell(term) {
                Cell::Solved { value, .. } => *value,
                Cell::Compound { head: Head::Form(form), kids, .. }
                    if self.engine.signature.is_scheme(*form)
                        && self.form(kids[0]) == Some(LIST_END) =>
                {
                    kids[1]
                }
                _ => return term,
            };
        }
    }

    pub fn is_unknown(&self, term: Open) -> bool {
        matches!(self.cell(self.resolve(term)), Cell::Unknown { .. })
    }

    pub fn form(&self, term: Open) -> Option<FormId> {
        match self.cell(self.resolve(term)) {
            Cell::Ground(term) => term.form(),
            Cell::Compound { head: Head::Form(form), .. } => Some(*form),
            _ => None,
        }
    }

    pub fn kind(&self, form: FormId) -> FormKind {
        self.engine.definition.grammar.forms[usize::from(form.0)].kind
    }

    /// The operands of a form or of an extension.
    pub fn kids(&mut self, term: Open) -> Opens {
        let term: Open = self.resolve(term);
        let ground: Term = match self.cell(term) {
            Cell::Compound { kids, .. } => return kids.clone(),
            Cell::Ground(ground) => ground.clone(),
            _ => return Opens::new(),
        };
        let maker: u32 = self.maker(term);
        let node: u32 = std::mem::replace(&mut self.node, maker);
        let kids: Opens = ground.kids().iter().map(|it| self.constant(it.clone())).collect();
        self.node = node;
        kids
    }

    /// The elements of a list, if it is known where it ends.
    pub fn elements(&mut self, mut list: Open) -> Option<Vec<Open>> {
        let mut elements: Vec<Open> = Vec::new();
        loop {
            match self.kind(self.form(list)?) {
                FormKind::ListCell => {
                    let kids: Opens = self.kids(list);
                    elements.push(kids[0]);
                    list = kids[1];
                }
                kind => return (kind == FormKind::ListEnd).then_some(elements),
            }
        }
    }

    /// The term, if it has been found to be ground. It never walks.
    pub fn known(&self, term: Open) -> Option<&Term> {
        match self.cell(self.resolve(term)) {
            Cell::Ground(term) => Some(term),
            Cell::Compound { ground, .. } => ground.as_ref(),
            _ => None,
        }
    }

    /// The term, if no unknown is left in it.
    pub fn ground(&mut self, term: Open) -> Option<Term> {
        let term: Open = self.resolve(term);
        let Cell::Compound { head, kids, sort, ground: None } = self.cell(term) else {
            return self.known(term).cloned();
        };
        let (head, kids, sort) = (*head, kids.clone(), *sort);
        self.work += 1;
        // The last operand of a context is its newest, and the likeliest to be open.
        let parts = kids.iter().rev().map(|&kid| deep(|| self.ground(kid)));
        let mut parts: Terms = parts.collect::<Option<Terms>>()?;
        parts.reverse();
        let ground: Term = self.built(head, parts);
        self.change(term, Cell::Compound { head, kids, sort, ground: Some(ground.clone()) });
        Some(ground)
    }

    /// The unknowns of some terms, each once, from left to right.
    pub fn unknowns(&mut self, terms: &[Open]) -> Opens {
        self.walks += 1;
        let (mut found, mut pending) = (Opens::new(), SmallVec::<[Open; 16]>::new());
        pending.extend(terms.iter().rev().copied());
        while let Some(term) = pending.pop() {
            let term: Open = self.resolve(term);
            self.work += 1;
            if std::mem::replace(&mut self.notes[term.0 as usize].1, self.walks) == self.walks {
                continue;
            }
            match self.cell(term) {
                Cell::Unknown { .. } => found.push(term),
                Cell::Compound { kids, ground: None, .. } => {
                    pending.extend(kids.iter().rev().copied())
                }
                _ => {}
            }
        }
        found
    }

    /// What an unknown must belong to. Any other term has no bounds.
    pub fn bounds(&self, term: Open) -> &[SortId] {
        match self.cell(self.resolve(term)) {
            Cell::Unknown { bounds, .. } => bounds,
            _ => &[],
        }
    }

    /// Whether an unknown is a part of one that was made before the cell with this number.
    pub fn is_older(&self, unknown: Open, than: u32) -> bool {
        matches!(self.cell(self.resolve(unknown)), Cell::Unknown { level, .. } if *level < than)
    }
}
