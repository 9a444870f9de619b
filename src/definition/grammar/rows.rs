//! The rows that a grammar's own forms give a parser.

use super::syntax::{LIST_END, PseudoSort, Syntax};
use crate::definition::FormKind;
use crate::definition::bits::BitSet;
use crate::definition::parser::{self, Action, Family, Fit, Omitted, Table, Typing};
use crate::definition::precedence::{CLASS_KEY, Level, Rank};
use crate::definition::symbols::{self, Symbol};
use crate::term::{FormId, Shape, SortId};

/// Of two readings the cheaper wins: a form's own brackets before those that group, and what is written before what is left out.
const GROUPING: u32 = 1;
const OMITTING: u32 = 2;
/// So that `e[v/x]` is a substitution, even beside a form `e[e]`.
const SQUARE_BRACKETS: u32 = 3;

/// A form may leave out only so many of its operands.
const MOST_OMITTED: usize = 3;

/// A row before it has been given its variants.
pub struct RowDraft<'a> {
    pub symbols: &'a [Symbol],
    pub family: Family,
    pub cost: u32,
    pub rank: Rank,
    pub typings: Vec<Typing>,
}

/// The tokens that a token is read as.
pub fn halves(token: &'static str) -> impl Iterator<Item = &'static str> {
    match token {
        "⟦" => std::iter::repeat_n("[", 2),
        "⟧" => std::iter::repeat_n("]", 2),
        _ => std::iter::repeat_n(token, 1),
    }
}

/// Symbols from words, of which `_` is an operand.
pub fn symbols_of(words: &'static str) -> Vec<Symbol> {
    words
        .split(' ')
        .map(|word| if word == "_" { Symbol::operand(SortId::ANY) } else { Symbol::token(word) })
        .collect()
}

pub fn typing(operands: &[SortId], result: Fit, action: Action) -> Typing {
    Typing { operands: operands.into(), result, action }
}

/// A form that is spelled as a substitution is, such as CCS's `P[b/a]`, is meant wherever its sorts fit.
fn is_relabelling(form: &[Symbol]) -> bool {
    matches!(symbols::key(form).as_str(), "_ [ _ / _ ]" | "_ { _ / _ }")
}

impl RowDraft<'_> {
    pub fn shape(&self, table: &mut Table) -> parser::Shape {
        let mut symbols = Vec::new();
        for symbol in self.symbols {
            match symbol.as_token() {
                Some(token) => symbols.extend(halves(token).map(|half| Some(table.token(half)))),
                None => symbols.push(None),
            }
        }
        parser::Shape { symbols, omitted: Vec::new(), family: self.family }
    }

    pub fn add(self, table: &mut Table) {
        self.add_omitting(table, Vec::new(), &symbols::written(self.symbols));
    }

    pub fn add_omitting(&self, table: &mut Table, omitted: Vec<(usize, Omitted)>, written: &str) {
        if !self.typings.is_empty() && !self.symbols.is_empty() {
            let cost: u32 = self.cost + OMITTING * omitted.len() as u32;
            let shape = parser::Shape { omitted, ..self.shape(table) };
            table.add(shape, cost, &self.rank, written, self.typings.clone());
        }
    }
}

impl Syntax {
    pub fn program_table(&self) -> Table {
        let mut table: Table = self.table(0);
        self.add_derived_forms(&mut table, false);
        self.add_derived_forms(&mut table, true);
        table
    }

    pub(super) fn pattern_table(&self) -> Table {
        self.schema_table(0)
    }

    /// Makes the table of the grammar's forms, with the rows that metavariables call for.
    pub(super) fn schema_table(&self, square_brackets: u32) -> Table {
        let mut table: Table = self.table(square_brackets * SQUARE_BRACKETS);
        for (index, list) in self.lists.iter().enumerate() {
            let typings = vec![typing(
                &[self.pseudo_sort(PseudoSort::Stretch(index)), list.sort],
                self.exactly(list.sort),
                Action::Stretch(list.cell),
            )];
            self.add_with_variants(&mut table, self.draft(list.cell, 0, typings));
        }
        let applied: BitSet = self
            .classes
            .sorts()
            .flat_map(|class| self.members(class))
            .map(|(_, form)| usize::from(form.0))
            .collect();
        let mut typings: Vec<Typing> = Vec::new();
        for production in &self.grammar.productions {
            if let Shape::Form(form, operands) = &production.shape
                && applied.contains(form.0.into())
            {
                let new: Typing = typing(
                    &[operands[0], self.pseudo_sort(PseudoSort::Class), operands[1]],
                    self.exactly(production.sort),
                    Action::Infix,
                );
                if !typings
                    .iter()
                    .any(|known| known.operands == new.operands && known.result == new.result)
                {
                    typings.push(new);
                }
            }
        }
        self.class_draft(&symbols_of("_ _ _"), typings).add_omitting(
            &mut table,
            Vec::new(),
            "e op e",
        );
        table
    }

    pub(super) fn class_draft<'a>(
        &self,
        symbols: &'a [Symbol],
        typings: Vec<Typing>,
    ) -> RowDraft<'a> {
        RowDraft {
            symbols,
            family: Family::Notation,
            cost: 0,
            rank: self.rank_at(CLASS_KEY, Level::Sum),
            typings,
        }
    }

    fn table(&self, square_brackets: u32) -> Table {
        let mut table =
            Table::new(self.pseudo_sort(PseudoSort::Inputs(self.relation_count())).index());
        let mut typings: Vec<Vec<Typing>> = vec![Vec::new(); self.forms.len()];
        for production in &self.grammar.productions {
            if let Shape::Form(form, operands) = &production.shape {
                typings[usize::from(form.0)].push(typing(
                    operands,
                    self.exactly(production.sort),
                    Action::Form(*form),
                ));
            }
        }
        for (index, typings) in typings.into_iter().enumerate() {
            let form = FormId(index as u16);
            let mut draft: RowDraft = self.draft(form, 0, typings);
            if draft.symbols.iter().any(|it| it.is("[") || it.is("{"))
                && draft.symbols.iter().any(|it| it.sort.is_some())
                && !is_relabelling(draft.symbols)
            {
                draft.cost = square_brackets;
            }
            let others: &[&'static str] = match (form, symbols::key(draft.symbols).as_str()) {
                (FormId::HOLE, _) => &["[ ]", "[ · ]", "□"],
                (_, "∅") => &["{ }"],
                (_, "{ }") => &["∅"],
                _ => &[],
            };
            for words in others.iter().filter(|_| {
                !draft.typings.is_empty() && (form != FormId::HOLE || self.has_contexts())
            }) {
                RowDraft {
                    symbols: &symbols_of(words),
                    cost: 1,
                    rank: draft.rank.clone(),
                    typings: draft.typings.clone(),
                    ..draft
                }
                .add(&mut table);
            }
            let is_unused_hole: bool = form == FormId::HOLE && !self.has_contexts();
            if form != LIST_END
                && !is_unused_hole
                && !others.contains(&symbols::key(draft.symbols).as_str())
            {
                self.add_with_variants(&mut table, draft);
            }
        }
        // Beside `(e e…)`, `(f)` applies `f` to nothing.
        let has_applications: bool = self.form_of(&symbols_of("( _ _ )")).is_some_and(|form| {
            self.symbols(form)[2].sort.is_some_and(|it| self.list(it).is_some())
        });
        // Beside tuples, `(e…)` is one. A stretch has no sort but the widest.
        let has_tuples: bool = self.form_of(&symbols_of("( _ )")).is_some();
        let typings = self
            .term_sorts()
            .filter(|&sort| !has_tuples || sort != SortId::ANY)
            .map(|sort| typing(&[sort], self.exactly(sort), Action::Group))
            .collect();
        RowDraft {
            symbols: &symbols_of("( _ )"),
            family: Family::Notation,
            cost: if has_applications { GROUPING + OMITTING } else { GROUPING },
            rank: Rank::of(Level::Postfix),
            typings,
        }
        .add(&mut table);
        table
    }

    fn has_contexts(&self) -> bool {
        self.grammar.sorts.iter().any(|sort| sort.is_context)
    }

    /// Gives every sort but those of lists.
    pub(super) fn term_sorts(&self) -> impl Iterator<Item = SortId> {
        let is_list_form =
            |form: FormId| matches!(self.kind(form), FormKind::ListCell | FormKind::ListEnd);
        self.sorts.all().filter(move |&sort| {
            !self
                .sorts
                .shapes(sort)
                .any(|shape| matches!(shape, Shape::Form(form, _) if is_list_form(*form)))
        })
    }

    pub(super) fn exactly(&self, sort: SortId) -> Fit {
        Fit::exactly(self.sorts.within(sort).clone())
    }

    pub fn draft(&self, form: FormId, cost: u32, typings: Vec<Typing>) -> RowDraft<'_> {
        let symbols: &[Symbol] = self.symbols(form);
        let is_cell: bool = self.kind(form) == FormKind::ListCell;
        let binds: bool = !self.grammar.forms[usize::from(form.0)].binders.is_empty();
        RowDraft {
            symbols,
            family: if is_cell { Family::List } else { Family::Term },
            cost,
            rank: if is_cell { Rank::of(Level::Sequence) } else { self.rank(symbols, binds) },
            typings,
        }
    }

    /// A derived form that is for programs alone yields to any form with its tokens.
    pub(super) fn add_derived_forms(&self, table: &mut Table, are_for_programs: bool) {
        for (index, alias) in self
            .derived_forms
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, it)| it.is_for_programs == are_for_programs)
        {
            let typings = vec![typing(
                &symbols::operands(&alias.symbols),
                Fit::exactly(alias.sorts.clone()),
                Action::Means(index),
            )];
            let draft = RowDraft {
                symbols: &alias.symbols,
                family: Family::Term,
                cost: 0,
                rank: self.rank(&alias.symbols, alias.binds),
                typings,
            };
            let shape: parser::Shape = draft.shape(table);
            let is_for_programs = |typing: &Typing| matches!(typing.action, Action::Means(other) if self.derived_forms[other].is_for_programs);
            if !are_for_programs
                || table.find(&shape).is_none_or(|row| is_for_programs(&table.rows[row].typings[0]))
            {
                self.add_with_variants(table, draft);
            }
        }
    }

    /// What a term of this sort is, if it is left out.
    fn when_omitted(&self, sort: SortId) -> Option<Omitted> {
        let epsilon: Option<FormId> = self.epsilon();
        let mut forms = self.sorts.forms(sort).map(|(form, _)| form);
        forms.find(|&form| form == LIST_END || Some(form) == epsilon).map(Omitted::Constant)
    }

    /// Adds the draft's row, and one more for each way to leave out empty lists and `ε`.
    pub(super) fn add_with_variants(&self, table: &mut Table, draft: RowDraft) {
        let written: String = symbols::written(draft.symbols);
        draft.add_omitting(table, Vec::new(), &written);
        if self.lists.is_empty() && self.epsilon().is_none() {
            return;
        }
        let places: Vec<usize> =
            (0..draft.symbols.len()).filter(|&at| draft.symbols[at].sort.is_some()).collect();
        let filler = |operand: usize| {
            draft.typings.iter().find_map(|typing| self.when_omitted(typing.operands[operand]))
        };
        let optional: Vec<(usize, Omitted)> = (0..places.len())
            .filter_map(|operand| Some((operand, filler(operand)?)))
            .take(MOST_OMITTED)
            .collect();
        let separator = |at: usize| {
            let parts = |separator: usize, beyond: usize| {
                let token: &Symbol = draft.symbols.get(separator)?;
                let is_separator: bool = draft.family == Family::List
                    || matches!(token.text, "," | ";" | ":" | "::" | "·" | "." | "|" | ";;");
                (token.sort.is_none() && is_separator && draft.symbols.get(beyond)?.sort.is_some())
                    .then_some(separator)
            };
            at.checked_sub(2)
                .and_then(|beyond| parts(at - 1, beyond))
                .or_else(|| parts(at + 1, at + 2))
        };
        // Each digit says whether an operand stays, goes, or goes with its separator.
        for choice in 1..3usize.pow(optional.len() as u32) {
            let digits = || {
                optional
                    .iter()
                    .enumerate()
                    .map(|(index, &it)| (it, choice / 3usize.pow(index as u32) % 3))
                    .filter(|&(_, digit)| digit > 0)
            };
            let omitted: Vec<(usize, Omitted)> = digits().map(|(it, _)| it).collect();
            let Some(mut gone) = digits()
                .filter(|&(_, digit)| digit == 2)
                .map(|((operand, _), _)| separator(places[operand]))
                .collect::<Option<Vec<usize>>>()
            else {
                continue;
            };
            gone.extend(omitted.iter().map(|&(operand, _)| places[operand]));
            let symbols: Vec<Symbol> = (0..draft.symbols.len())
                .filter(|at| !gone.contains(at))
                .map(|at| draft.symbols[at].clone())
                .collect();
            let shorten = |typing: &Typing| {
                let is_kept = |operand: &usize| omitted.iter().all(|(gone, _)| gone != operand);
                let short = Typing {
                    operands: (0..places.len())
                        .filter(is_kept)
                        .map(|operand| typing.operands[operand])
                        .collect(),
                    ..typing.clone()
                };
                // A row that shows nothing is needless where its operand can stand alone.
                let is_needless: bool = symbols.len() == 1
                    && short.operands.first().is_some_and(|&only| {
                        only.index() < self.sorts.count()
                            && short
                                .result
                                .sure
                                .sorts()
                                .all(|sort| self.sorts.within(only).has(sort))
                    });
                (omitted
                    .iter()
                    .all(|&(operand, it)| self.when_omitted(typing.operands[operand]) == Some(it))
                    && !is_needless)
                    .then_some(short)
            };
            let typings: Vec<Typing> = draft.typings.iter().filter_map(shorten).collect();
            RowDraft { symbols: &symbols, typings, rank: draft.rank.clone(), ..draft }
                .add_omitting(table, omitted, &written);
        }
    }
}
