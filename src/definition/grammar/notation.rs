//! The rows that rules need beyond a grammar's own: judgements, functions, maps, substitution and arithmetic.

use super::declared::{DeclaredJudgement, List};
use super::rows::{RowDraft, symbols_of, typing};
use super::syntax::{BOOLEAN, LIST_END, PseudoSort, Syntax};
use crate::definition::bits::BitSet;
use crate::definition::parser::{Action, Family, Fit, Leaf, Omitted, Table, Typing};
use crate::definition::precedence::{Level, Rank};
use crate::definition::spelling::{OPERATORS, intern, operator, operator_of_class, usual};
use crate::definition::symbols::{self, Symbol, middle};
use crate::definition::{Computation, RelationId, RelationKind};
use crate::term::{Operator, SortId};

impl Syntax {
    fn only(&self, part: PseudoSort) -> Fit {
        Fit::exactly(BitSet::of(self.pseudo_sort(part)))
    }

    /// Gives the fit of a term of which only the sort is known.
    pub(super) fn some(&self, sort: SortId) -> Fit {
        let mut fit: Fit = self.exactly(sort);
        fit.maybe.add(self.sorts.meets(sort));
        fit
    }

    pub fn fit(&self, leaf: &Leaf) -> Fit {
        let (sort, is_stretch) = match *leaf {
            Leaf::Literal(ref leaf) => return Fit::exactly(self.sorts.of_leaf(leaf)),
            Leaf::Blank => return Fit::exactly(self.sorts.all().collect()),
            Leaf::Metavariable { sort, is_stretch, .. } => (sort, is_stretch),
        };
        let own: Fit = self.some(sort);
        let mut fit: Fit =
            if is_stretch { Fit::exactly(BitSet::of(SortId::ANY)) } else { own.clone() };
        let mut add = |part: PseudoSort, is_sure: bool, is_possible: bool| {
            fit.sure.add(&is_sure.then(|| self.pseudo_sort(part)).into_iter().collect());
            fit.maybe.add(
                &(is_sure || is_possible).then(|| self.pseudo_sort(part)).into_iter().collect(),
            );
        };
        for (index, list) in self.lists.iter().enumerate() {
            match is_stretch {
                true => add(
                    PseudoSort::Stretch(index),
                    own.sure.has(list.element),
                    own.maybe.has(list.element),
                ),
                false => add(PseudoSort::Stretch(index), own.sure.has(list.sort), false),
            }
        }
        add(PseudoSort::Class, !is_stretch && self.classes.has(sort), false);
        add(PseudoSort::Context, !is_stretch && self.grammar.sorts[sort.index()].is_context, false);
        fit
    }

    pub fn rule_table(&self) -> Table {
        let mut table: Table = self.schema_table(1);
        self.add_derived_forms(&mut table, false);
        for function in &self.functions {
            let mut result: Fit = self.some(function.result);
            result.sure.insert(self.pseudo_sort(PseudoSort::Call).index());
            result.maybe.insert(self.pseudo_sort(PseudoSort::Call).index());
            let typings = vec![typing(
                &symbols::operands(&function.symbols),
                result,
                Action::Compute(Computation::Call(function.function)),
            )];
            let mut rank: Rank = self.rank(&function.symbols, false);
            if function.symbols[0].sort.is_none() && rank.level == Level::Statement {
                rank.level = Level::Application;
            }
            self.add_with_variants(
                &mut table,
                RowDraft {
                    symbols: &function.symbols,
                    family: Family::Term,
                    cost: 0,
                    rank,
                    typings,
                },
            );
        }
        self.add_arithmetic(&mut table);
        self.add_further_signs(&mut table);
        self.add_prefix_operators(&mut table);
        self.add_maps(&mut table);
        self.add_edits(&mut table);
        self.add_contexts(&mut table);
        self.add_lists(&mut table);
        for judgement in &self.judgements {
            self.add_judgement_rows(&mut table, judgement);
        }
        self.add_collections(&mut table);
        table
    }

    fn add_operator(&self, table: &mut Table, symbols: &[Symbol], typings: Vec<Typing>) {
        RowDraft {
            symbols,
            family: Family::Term,
            cost: 0,
            rank: self.rank(symbols, false),
            typings,
        }
        .add(table);
    }

    /// An operator that is a form too shares its row, and the sort that is expected of it tells which it is.
    fn add_arithmetic(&self, table: &mut Table) {
        let own = self.forms.iter().filter_map(|(symbols, _)| middle(symbols)?.as_token());
        let mut tokens: Vec<&'static str> = own.filter(|token| operator(token).is_some()).collect();
        for (token, _) in OPERATORS {
            if tokens.iter().all(|known| usual(known) != token) {
                tokens.push(token);
            }
        }
        for (token, computes) in
            tokens.into_iter().filter_map(|token| Some((token, operator(token)?)))
        {
            let computed = |(operands, result): &(SortId, SortId)| {
                typing(
                    &[*operands; 2],
                    self.some(*result),
                    Action::Compute(Computation::Operator(computes)),
                )
            };
            let operand = Symbol::operand(SortId::ANY);
            self.add_operator(
                table,
                &[operand.clone(), Symbol::token(token), operand],
                signatures(computes).iter().map(computed).collect(),
            );
        }
        for (words, sort, action) in [
            ("- _", SortId::INTEGER, Action::Negate),
            ("¬ _", BOOLEAN, Action::Compute(Computation::Not)),
            ("not _", BOOLEAN, Action::Compute(Computation::Not)),
        ] {
            self.add_operator(
                table,
                &symbols_of(words),
                vec![typing(&[sort], self.some(sort), action)],
            );
        }
        let members = self.classes.sorts().flat_map(|class| self.members(class));
        let mut sorts: Vec<(SortId, SortId)> = members
            .filter_map(|(form, _)| operator_of_class(self.symbols(form)[0].text))
            .flat_map(signatures)
            .copied()
            .collect();
        sorts.sort();
        sorts.dedup();
        let computed = |&(operands, result): &(SortId, SortId)| {
            typing(
                &[operands, self.pseudo_sort(PseudoSort::Class), operands],
                self.some(result),
                Action::Compute(Computation::ClassOperator),
            )
        };
        self.class_draft(&symbols_of("_ _ _"), sorts.iter().map(computed).collect()).add(table);
        let as_prefix = |mut typing: Typing| {
            typing.operands.swap(0, 1);
            typing
        };
        // It costs more than a list's end, so that `op(e₁, e₂)` stays syntax beside a form `op(e, …)`.
        for words in ["_ ( _ , _ )", "_ ( _ ; _ )"] {
            let typings: Vec<Typing> = sorts.iter().map(computed).map(as_prefix).collect();
            let (symbols, rank) = (&symbols_of(words), Rank::of(Level::Postfix));
            RowDraft { symbols, family: Family::Term, cost: 6, rank, typings }.add(table);
        }
    }

    fn add_maps(&self, table: &mut Table) {
        let maps: Vec<[SortId; 3]> = self
            .sorts
            .all()
            .filter_map(|sort| self.sorts.map(sort).filter(|map| map[0] == sort))
            .collect();
        let chains = self
            .sorts
            .all()
            .filter_map(|sort| self.sorts.chain(sort).map(|[key, value]| [sort, key, value]));
        let lookup = |[map, key, value]: [SortId; 3]| {
            typing(&[map, key], self.some(value), Action::Compute(Computation::Lookup))
        };
        add(
            table,
            "_ ( _ )",
            Level::Postfix,
            0,
            maps.iter().copied().chain(chains).map(lookup).collect(),
        );
        add(table, "_ _", Level::Application, 2, maps.iter().copied().map(lookup).collect());
        let remove = |&[map, key, _]: &[SortId; 3]| {
            typing(&[map, key], self.exactly(map), Action::Compute(Computation::Remove))
        };
        add(table, "_ ∖ _", Level::Sum, 0, maps.iter().map(remove).collect());
        let literal = |operands: &[SortId]| {
            maps.iter()
                .map(|&[map, ..]| typing(operands, self.exactly(map), Action::Map(map)))
                .collect::<Vec<Typing>>()
        };
        for words in ["∅", "{ }", "[ ]"] {
            add(table, words, Level::Postfix, 2, literal(&[]));
        }
        for words in ["{ _ }", "[ _ ]"] {
            add(table, words, Level::Postfix, 4, literal(&[self.pseudo_sort(PseudoSort::Pairs)]));
        }
    }

    fn add_edits(&self, table: &mut Table) {
        let (pair, pairs) =
            (self.pseudo_sort(PseudoSort::Pair), self.pseudo_sort(PseudoSort::Pairs));
        for (words, cost, key) in [
            ("_ ↦ _", 0, 0),
            ("_ := _", 0, 0),
            ("_ / _", 1, 1),
            ("_ → _", 2, 0),
            ("_ ← _", 2, 0),
            ("_ <-- _", 2, 0),
            ("_ < - _", 2, 0),
        ] {
            let result = Fit::exactly(BitSet::of(pair).with(pairs));
            add(
                table,
                words,
                Level::Binder,
                cost,
                vec![typing(&[SortId::ANY; 2], result, Action::Pair(key))],
            );
        }
        add(
            table,
            "_ , _",
            Level::Binder,
            0,
            vec![typing(&[pair, pairs], self.only(PseudoSort::Pairs), Action::Pairs)],
        );
        for (words, level, term) in [
            ("_ [ _ ]", Level::Postfix, 0),
            ("_ { _ }", Level::Postfix, 0),
            ("[ _ ] _", Level::Application, 1),
            ("{ _ } _", Level::Application, 1),
        ] {
            let edit = |sort: SortId| {
                typing(
                    &if term == 0 { [sort, pairs] } else { [pairs, sort] },
                    self.exactly(sort),
                    Action::Edit(term),
                )
            };
            let sorts = self.sorts.all().filter(|&sort| {
                sort != SortId::ANY
                    && (self.root(sort).is_some() || self.is_map(sort))
                    && self.list(sort).is_none()
            });
            let typings: Vec<Typing> = sorts.map(edit).collect();
            // Its own family keeps it apart from `E[e]`.
            RowDraft {
                symbols: &symbols_of(words),
                family: Family::Edit,
                cost: term as u32,
                rank: Rank::of(level),
                typings,
            }
            .add(table);
        }
    }

    fn add_contexts(&self, table: &mut Table) {
        let mut result = Fit::exactly(BitSet::of(SortId::ANY));
        let contexts: Vec<SortId> =
            self.sorts.all().filter(|sort| self.grammar.sorts[sort.index()].is_context).collect();
        let frames: BitSet = contexts
            .iter()
            .flat_map(|&context| self.sorts.forms(context))
            .filter(|(_, kids)| !kids.is_empty())
            .map(|(form, _)| usize::from(form.0))
            .collect();
        let has_frames = |&sort: &SortId| {
            self.sorts.forms(sort).any(|(form, _)| frames.contains(form.0.into()))
                || frames.is_empty()
        };
        result.maybe.add(&self.term_sorts().filter(has_frames).collect());
        let has_all = |&sort: &SortId| {
            contexts.iter().any(|&context| {
                self.sorts.forms(context).all(|(form, kids)| {
                    kids.is_empty() || self.sorts.forms(sort).any(|(own, _)| own == form)
                })
            })
        };
        result.sure.add(&result.maybe.sorts().filter(has_all).collect());
        let typings = (!contexts.is_empty()).then(|| {
            typing(&[self.pseudo_sort(PseudoSort::Context), SortId::ANY], result, Action::Plug)
        });
        add(table, "_ [ _ ]", Level::Postfix, 0, typings.into_iter().collect());
    }

    fn add_lists(&self, table: &mut Table) {
        add(
            table,
            "| _ |",
            Level::Postfix,
            1,
            vec![typing(
                &[SortId::ANY],
                self.some(SortId::NATURAL),
                Action::Compute(Computation::Length),
            )],
        );
        let element = |(index, list): (usize, &List)| {
            typing(
                &[self.pseudo_sort(PseudoSort::Stretch(index)), SortId::INTEGER],
                self.some(list.element),
                Action::Compute(Computation::Element),
            )
        };
        let typings: Vec<Typing> = self.lists.iter().enumerate().map(element).collect();
        add(table, "( _ ) [ _ ]", Level::Postfix, 0, typings.clone());
        RowDraft {
            symbols: &symbols_of("_ [ _ ]"),
            family: Family::List,
            cost: 0,
            rank: Rank::of(Level::Postfix),
            typings,
        }
        .add(table);
        let ends = self
            .lists
            .iter()
            .map(|list| typing(&[], self.exactly(list.sort), Action::Form(LIST_END)));
        // `•` is an empty context wherever it can be.
        const LAST_RESORT: u32 = 9;
        let ends: Vec<Typing> = ends.collect();
        add(table, "•", Level::Postfix, LAST_RESORT, ends.clone());
        // It is dearer than an empty set, so that `[∅]` has one element wherever it can.
        let (symbols, rank) = (&symbols_of("∅"), Rank::of(Level::Postfix));
        RowDraft { symbols, family: Family::List, cost: 40, rank, typings: ends.clone() }
            .add(table);
        add(table, "ε", Level::Postfix, 1, ends);
    }

    fn add_judgement_rows(&self, table: &mut Table, judgement: &DeclaredJudgement) {
        let relation: RelationId = judgement.relation;
        let mut add = |symbols: &[Symbol], part: PseudoSort, action: Action| {
            let operands: Vec<SortId> = symbols::operands(symbols);
            let draft = |symbols, operands| RowDraft {
                symbols,
                family: Family::Judgement,
                cost: 0,
                rank: Rank::of(Level::Postfix),
                typings: vec![typing(operands, self.only(part), action)],
            };
            draft(symbols, &operands).add(table);
            for at in 0..symbols.len().saturating_sub(1) {
                let Some(sort) = symbols[at].sort.filter(|_| symbols[at + 1].is("⊢") && at == 0)
                else {
                    continue;
                };
                let constant = || {
                    self.sorts
                        .forms(sort)
                        .find(|(_, kids)| kids.is_empty())
                        .map(|(form, _)| Omitted::Constant(form))
                };
                if let Some(omitted) =
                    self.sorts.map(sort).map(|[map, ..]| Omitted::Map(map)).or_else(constant)
                {
                    draft(&symbols[1..], &operands[1..]).add_omitting(
                        table,
                        vec![(0, omitted)],
                        "",
                    );
                }
            }
        };
        add(&judgement.symbols, PseudoSort::Judgement, Action::Judgement(relation));
        let Some(left) = judgement.left_side().filter(|_| judgement.kind != RelationKind::Other)
        else {
            return;
        };
        add(left, PseudoSort::Inputs(relation), Action::Inputs);
        // In `⟨S, s⟩ → γ`, a run can end in any `γ`.
        if let ([_], [result]) =
            (left, judgement.slots(true).cloned().collect::<Vec<Symbol>>().as_slice())
            && judgement.kind == RelationKind::SmallSteps
        {
            add(std::slice::from_ref(result), PseudoSort::Inputs(relation), Action::Inputs);
        }
        if judgement.kind != RelationKind::SmallSteps {
            return;
        }
        let no_step: Vec<Symbol> = left.iter().cloned().chain([Symbol::token("↛")]).collect();
        let mut steps: Vec<Symbol> = judgement.symbols.clone();
        if let Some(arrow) = judgement.arrow() {
            steps[arrow].text = intern(&format!("{}*", steps[arrow].text));
        }
        for (symbols, action) in
            [(no_step, Action::NoStep(relation)), (steps, Action::Steps(relation))]
        {
            let key: String = symbols::key(&symbols);
            let is_taken = |other: &DeclaredJudgement| symbols::key(&other.symbols) == key;
            let is_first_arrow: bool = self
                .judgements
                .iter()
                .find(|it| {
                    it.kind == judgement.kind
                        && it.left_side().map(symbols::operands) == Some(symbols::operands(left))
                })
                .is_none_or(|it| it.relation == relation);
            if !self.judgements.iter().any(is_taken)
                && (is_first_arrow || action == Action::Steps(relation))
            {
                add(&symbols, PseudoSort::Judgement, action);
            }
        }
    }
}

fn add(table: &mut Table, words: &'static str, level: Level, cost: u32, typings: Vec<Typing>) {
    RowDraft {
        symbols: &symbols_of(words),
        family: Family::Notation,
        cost,
        rank: Rank::of(level),
        typings,
    }
    .add(table);
}

/// The sorts of an operator's operands, each with that of its result.
fn signatures(operator: Operator) -> &'static [(SortId, SortId)] {
    match operator {
        Operator::Add => &[(SortId::INTEGER, SortId::INTEGER), (SortId::STRING, SortId::STRING)],
        Operator::And | Operator::Or => &[(BOOLEAN, BOOLEAN)],
        Operator::Equal | Operator::NotEqual => &[
            (SortId::INTEGER, BOOLEAN),
            (BOOLEAN, BOOLEAN),
            (SortId::NAME, BOOLEAN),
            (SortId::STRING, BOOLEAN),
            (SortId::LOCATION, BOOLEAN),
        ],
        _ if operator.compares() => &[(SortId::INTEGER, BOOLEAN)],
        _ => &[(SortId::INTEGER, SortId::INTEGER)],
    }
}
