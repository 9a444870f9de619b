//! A grammar's forms and sorts, with all else that decides how its terms are written.

use super::declared::{DeclaredFunction, DeclaredJudgement, DerivedForm, List, WrittenSort};
use crate::definition::bits::BitSet;
use crate::definition::outline::Text;
use crate::definition::precedence::Listing;
use crate::definition::sorts::Sorts;
use crate::definition::spelling::{LEAVES, Roots, intern, usual};
use crate::definition::symbols::{self, Symbol};
use crate::definition::{Form, FormKind, Grammar, RelationId, Schema, Sort};
use crate::term::{FormId, Production, Shape, SortId};
use rustc_hash::FxHashMap;

pub const MOST_SORTS: usize = 300;

pub const MOST_PRODUCTIONS: usize = 1000;

pub const MOST_SYMBOLS: usize = 60;

/// The last of the forms and sorts that every grammar starts with.
pub const LIST_END: FormId = FormId(3);

pub const BOOLEAN: SortId = SortId(6);

pub(super) const HOLE: SortId = SortId(7);

#[derive(Default)]
pub struct Syntax {
    pub grammar: Grammar,
    pub roots: Roots,
    pub sorts: Sorts,
    /// Each form has its symbols here, and the text of its first production.
    pub forms: Vec<(Vec<Symbol>, Option<Text>)>,
    pub written: Vec<WrittenSort>,
    pub lists: Vec<List>,
    /// The sorts that are classes of operators.
    pub classes: BitSet,
    pub defaults: Vec<(SortId, Text)>,
    pub derived_forms: Vec<DerivedForm>,
    pub judgements: Vec<DeclaredJudgement>,
    pub functions: Vec<DeclaredFunction>,
    /// Whether it is a built-in language that has a reader of its own, with nothing added. That needs no rows for contexts.
    pub(super) has_own_reader: bool,
    /// Whether the file writes `∅` and never `ε`, so that an empty list is printed so.
    pub has_empty_sets: bool,
    /// These words of the rules stand for themselves, as names.
    pub names: Vec<&'static str>,
    pub(super) form_ids: FxHashMap<String, FormId>,
    /// The key of a form leads to its lines in `precedence` blocks.
    pub(super) listings: FxHashMap<String, Vec<Listing>>,
}

impl Syntax {
    pub(super) fn add_built_in_sorts(&mut self) {
        self.grammar.add_sort();
        for (word, _) in LEAVES {
            let sort: SortId = self.grammar.add_sort();
            self.grammar.sorts[sort.index()].roots.push(word.to_owned());
        }
        for word in ["false", "true", "[]", "ε"] {
            self.grammar.forms.push(Form {
                key: word.to_owned(),
                kind: FormKind::Plain,
                binders: Vec::new(),
            });
            self.forms.push((vec![Symbol::token(word)], None));
        }
        let end: &mut Form = &mut self.grammar.forms[usize::from(LIST_END.0)];
        (end.key, end.kind) = (String::new(), FormKind::ListEnd);
        self.grammar
            .sort_of([FormId::FALSE, FormId::TRUE].map(|form| Shape::Form(form, Vec::new())));
        self.grammar.sort_of([Shape::Form(FormId::HOLE, Vec::new())]);
    }

    pub(super) fn relate_sorts(&mut self) {
        self.sorts = Sorts::new(self.grammar.sorts.len(), &self.grammar.productions);
    }

    /// The form with these tokens, which is made if there is none.
    pub(super) fn form(&mut self, symbols: &[Symbol], text: Option<&Text>) -> FormId {
        let key: String = symbols::key(symbols);
        if let Some(&known) = self.form_ids.get(&key) {
            return known;
        }
        let usual_key: String = symbols::usual_key(symbols);
        let truth =
            [("false", FormId::FALSE), ("true", FormId::TRUE)].into_iter().find(|&(word, form)| {
                usual_key.eq_ignore_ascii_case(word) && self.forms[usize::from(form.0)].1.is_none()
            });
        let form: FormId = match truth {
            Some((_, form)) => {
                self.forms[usize::from(form.0)] = (symbols.to_vec(), text.cloned());
                form
            }
            None if self.grammar.forms.iter().any(|form| form.key == usual_key) => {
                self.add_form(key.clone(), FormKind::Plain, symbols, text)
            }
            None => self.add_form(usual_key, FormKind::Plain, symbols, text),
        };
        self.form_ids.insert(key, form);
        form
    }

    fn add_form(
        &mut self,
        key: String,
        kind: FormKind,
        symbols: &[Symbol],
        text: Option<&Text>,
    ) -> FormId {
        self.grammar.forms.push(Form { key, kind, binders: Vec::new() });
        self.forms.push((symbols.to_vec(), text.cloned()));
        FormId(self.forms.len() as u16 - 1)
    }

    pub fn form_of(&self, symbols: &[Symbol]) -> Option<FormId> {
        self.form_ids.get(&symbols::key(symbols)).copied()
    }

    /// The form with these tokens, in any spelling.
    pub(super) fn find_form(&self, symbols: &[Symbol]) -> Option<FormId> {
        self.form_of(symbols).or_else(|| {
            let key: String = symbols::usual_key(symbols);
            self.form_ids
                .values()
                .copied()
                .filter(|&form| symbols::usual_key(self.symbols(form)) == key)
                .min()
        })
    }

    pub fn symbols(&self, form: FormId) -> &[Symbol] {
        &self.forms[usize::from(form.0)].0
    }

    pub fn kind(&self, form: FormId) -> FormKind {
        self.grammar.forms[usize::from(form.0)].kind
    }

    /// The form `ε`, if a production has it.
    pub fn epsilon(&self) -> Option<FormId> {
        ["ε", "ϵ", "epsilon", "\\epsilon"].iter().find_map(|word| self.form_ids.get(*word).copied())
    }

    /// The other name by which a constant is printed, where it was written so.
    pub fn alias_of(&self, form: FormId) -> Option<&DerivedForm> {
        let derived_forms = self
            .derived_forms
            .iter()
            .filter(|alias| alias.symbols.iter().all(|it| it.sort.is_none()));
        derived_forms
            .filter(|alias| matches!(alias.expansion, Schema::Form(own, _) if own == form))
            .min_by_key(|alias| alias.is_for_programs)
    }

    pub fn list(&self, sort: SortId) -> Option<List> {
        self.lists.iter().find(|list| list.sort == sort).copied()
    }

    pub(super) fn list_sort(&mut self, element: SortId, separator: Option<&Symbol>) -> SortId {
        let key: String = format!(
            "_ {}…",
            separator.map_or(String::new(), |token| format!("{} ", usual(token.text)))
        );
        let known = self
            .grammar
            .forms
            .iter()
            .position(|form| form.kind == FormKind::ListCell && form.key == key);
        let cell: FormId = known.map(|index| FormId(index as u16)).unwrap_or_else(|| {
            let symbols = [
                Some(Symbol::operand(element)),
                separator.cloned(),
                Some(Symbol::operand(element)),
            ];
            self.add_form(
                key,
                FormKind::ListCell,
                &symbols.into_iter().flatten().collect::<Vec<Symbol>>(),
                None,
            )
        });
        self.list_with(element, cell)
    }

    pub(super) fn list_with(&mut self, element: SortId, cell: FormId) -> SortId {
        let sort: SortId = self.grammar.list_of(element, cell);
        if self.list(sort).is_none() {
            self.lists.push(List { sort, element, cell });
        }
        sort
    }

    /// The members of a class of operators, each with the form that applies it.
    pub fn members(&self, class: SortId) -> impl Iterator<Item = (FormId, FormId)> {
        self.sorts.forms(class).filter_map(|(form, _)| match self.kind(form) {
            FormKind::Operator { applied, .. } => Some((form, applied)),
            _ => None,
        })
    }

    pub fn pseudo_sort(&self, part: PseudoSort) -> SortId {
        let offset: usize = match part {
            PseudoSort::Judgement => 0,
            PseudoSort::Pair => 1,
            PseudoSort::Pairs => 2,
            PseudoSort::Class => 3,
            PseudoSort::Context => 4,
            PseudoSort::Call => 5,
            PseudoSort::Set => 6,
            PseudoSort::Elements => 7,
            PseudoSort::Stretch(list) => 8 + list,
            PseudoSort::Inputs(relation) => 8 + self.lists.len() + relation,
        };
        SortId((self.sorts.count() + offset) as u32)
    }

    pub fn is_map(&self, sort: SortId) -> bool {
        self.sorts.map(sort).is_some()
    }

    /// The first root of a sort.
    pub fn root(&self, sort: SortId) -> Option<&'static str> {
        self.grammar.sorts.get(sort.index())?.roots.first().map(|root| intern(root))
    }

    /// Names a sort for messages, as in "a term of `e`".
    pub fn describe(&self, sort: SortId) -> Option<String> {
        let only = |leaf: SortId| self.sorts.shapes(sort).eq([&Shape::Sort(leaf)]);
        let leaves = ["an integer", "a natural number", "a name", "a string", "a location"];
        match LEAVES.iter().zip(leaves).find(|((_, leaf), _)| only(*leaf)) {
            Some((_, words)) => Some(words.to_owned()),
            None if sort == self.pseudo_sort(PseudoSort::Set) => Some("a set".to_owned()),
            None if sort == BOOLEAN => Some("a truth value".to_owned()),
            None if self.is_map(sort) => Some(format!("a map of `{}`", self.root(sort)?)),
            None => Some(format!("a term of `{}`", self.root(sort)?)),
        }
    }

    /// The sorts that a term surely has, if it computes nothing.
    pub fn sorts_of(&self, schema: &Schema, variables: &[SortId]) -> BitSet {
        let applied = |form: FormId, kids: &[Schema]| {
            let kids: Vec<BitSet> = kids.iter().map(|kid| self.sorts_of(kid, variables)).collect();
            let fits = |(own, operands): (FormId, &[SortId])| {
                own == form && operands.iter().zip(&kids).all(|(&sort, kid)| kid.has(sort))
            };
            self.sorts
                .all()
                .filter(|&sort| self.sorts.forms(sort).any(fits))
                .collect::<BitSet>()
                .with(SortId::ANY)
        };
        match schema {
            Schema::Variable(id) if variables[*id] == SortId::ANY => {
                self.sorts.within(SortId::NAME).clone()
            }
            Schema::Variable(id) => self.sorts.within(variables[*id]).clone(),
            Schema::Literal(leaf) => self.sorts.of_leaf(leaf),
            Schema::Form(form, kids) => applied(*form, kids),
            Schema::Infix(id, kids) => self
                .members(variables[*id])
                .next()
                .map(|(_, form)| applied(form, kids))
                .unwrap_or_default(),
            _ => BitSet::default(),
        }
    }
}

impl Grammar {
    pub(super) fn add_sort(&mut self) -> SortId {
        self.sorts.push(Sort::default());
        SortId(self.sorts.len() as u32 - 1)
    }

    pub(super) fn add(&mut self, sort: SortId, shapes: impl IntoIterator<Item = Shape>) {
        self.productions.extend(shapes.into_iter().map(|shape| Production { sort, shape }));
    }

    /// A new sort with no name.
    pub fn sort_of(&mut self, shapes: impl IntoIterator<Item = Shape>) -> SortId {
        let sort: SortId = self.add_sort();
        self.add(sort, shapes);
        sort
    }

    pub fn list_of(&mut self, element: SortId, cell: FormId) -> SortId {
        let end = Shape::Form(LIST_END, Vec::new());
        let known = self.productions.windows(2).find(|pair| {
            pair[0].shape == end
                && pair[0].sort == pair[1].sort
                && pair[1].shape == Shape::Form(cell, vec![element, pair[0].sort])
        });
        known.map(|pair| pair[0].sort).unwrap_or_else(|| {
            let sort: SortId = self.sort_of([end]);
            self.add(sort, [Shape::Form(cell, vec![element, sort])]);
            self.sorts[sort.index()].collection = Some(self.list_collection(cell));
            self.sorts[sort.index()].held = vec![element];
            sort
        })
    }
}

/// A part of a rule that is no term. To the parser each is one more sort.
#[derive(Clone, Copy)]
pub enum PseudoSort {
    Judgement,
    Pair,
    Pairs,
    /// A metavariable for an operator.
    Class,
    /// A metavariable for an evaluation context.
    Context,
    /// The left side of a function's equation.
    Call,
    /// A set that no grammar declares, such as `dom(Γ)`.
    Set,
    /// What stands between the braces of such a set.
    Elements,
    /// A stretch of the list with this index.
    Stretch(usize),
    /// The inputs of a relation alone.
    Inputs(RelationId),
}
