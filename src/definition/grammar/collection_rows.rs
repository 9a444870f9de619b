//! The rows for contexts, sets and sequences: `Γ, x : τ`, `c₁ : c₂`, `A ∪ B`, `dom(Γ)` and `S τ`.

use super::rows::{RowDraft, symbols_of, typing};
use super::syntax::{LIST_END, PseudoSort, Syntax};
use crate::definition::bits::BitSet;
use crate::definition::parser::{
    Action, CollectionRow, Family, Fit, Omitted, Row, Shape, Table, Typing,
};
use crate::definition::precedence::{Level, Listing, Rank, Side};
use crate::definition::symbols::{self, Symbol};
use crate::definition::{Computation, RelationKind};
use crate::term::{CollectionOperation, Joint, SortId};

/// These rows cost so much that whatever can be read without them is.
const COST: u32 = 20;

/// What may stand between a key and its value.
const SIGNS: [&str; 5] = [":", "↦", "=", ":=", "→"];

/// The words that make a set of a term.
pub const SET_WORDS: [(&str, CollectionOperation); 11] = {
    use CollectionOperation::{Domain, FreeNames, Range};
    [
        ("dom", Domain),
        ("Dom", Domain),
        ("domain", Domain),
        ("ran", Range),
        ("Ran", Range),
        ("rng", Range),
        ("range", Range),
        ("fv", FreeNames),
        ("FV", FreeNames),
        ("ftv", FreeNames),
        ("FTV", FreeNames),
    ]
};

impl Syntax {
    pub(super) fn add_collections(&self, table: &mut Table) {
        if self.has_own_reader {
            return;
        }
        let is_declared = |&sort: &SortId| {
            self.grammar.sorts[sort.index()].collection.is_some()
                && self.sorts.map(sort).map_or(self.root(sort).is_some(), |[own, ..]| own == sort)
        };
        let sorts: Vec<SortId> = self.sorts.all().filter(is_declared).collect();
        for &sort in &sorts {
            match self.sorts.map(sort) {
                Some(map) => self.add_map_rows(table, map),
                None => self.add_sequence_rows(table, sort),
            }
            let empty = vec![self.of_sort(&[], CollectionRow::Empty, sort)];
            for words in ["∅", "{ }", "·", "•", "ε"] {
                add(table, &symbols_of(words), empty.clone());
            }
            add_infix(table, "⊎", vec![self.joining(sort, Joint::Shuffled)]);
        }
        self.add_set_operators(table, &sorts);
        self.add_set_words(table, &sorts);
        self.add_set_literals(table);
        self.add_empty_succedents(table);
        self.add_empty_brackets(table);
        yield_to_functions(table);
    }

    fn of_sort(&self, operands: &[SortId], row: CollectionRow, sort: SortId) -> Typing {
        typing(operands, self.exactly(sort), Action::Collection(row, sort))
    }

    fn operating(
        &self,
        operands: &[SortId],
        operation: CollectionOperation,
        sort: SortId,
    ) -> Typing {
        self.of_sort(operands, CollectionRow::Operation(operation), sort)
    }

    fn joining(&self, sort: SortId, joint: Joint) -> Typing {
        self.operating(&[sort; 2], CollectionOperation::Join(joint), sort)
    }

    fn add_map_rows(&self, table: &mut Table, [map, key, value]: [SortId; 3]) {
        for sign in SIGNS {
            add_infix(table, sign, vec![self.of_sort(&[key, value], CollectionRow::Entry, map)]);
        }
        let pair = [PseudoSort::Pair, PseudoSort::Pairs].map(|it| self.pseudo_sort(it));
        for words in ["_ : _", "_ = _"] {
            let result = Fit::exactly(pair.into_iter().collect());
            let (symbols, typings) =
                (symbols_of(words), vec![typing(&[key, value], result, Action::Pair(0))]);
            let rank = Rank::of(Level::Binder);
            RowDraft { symbols: &symbols, family: Family::Notation, cost: COST, rank, typings }
                .add(table);
        }
        for sign in [",", ";"] {
            add_infix(table, sign, vec![self.joining(map, Joint::Apart)]);
        }
        for sign in ["+", "⊕"] {
            add_infix(
                table,
                sign,
                vec![self.operating(&[map; 2], CollectionOperation::Override, map)],
            );
        }
        if !self.may_substitute(map) {
            return;
        }
        let composed: Typing = self.operating(&[map; 2], CollectionOperation::Compose, map);
        let applied = |sort: SortId| {
            let row = CollectionRow::Operation(CollectionOperation::Apply);
            typing(&[map, sort], self.exactly(sort), Action::Collection(row, map))
        };
        let has_keys = |&sort: &SortId| {
            self.root(sort).is_some()
                && sort != map
                && !self.sorts.within(sort).has(SortId::NAME)
                && self.grammar.holds(sort, key)
        };
        let typings = self.sorts.all().filter(has_keys).map(applied).chain([composed.clone()]);
        add(table, &symbols_of("_ _"), typings.collect());
        add_infix(table, "∘", vec![composed]);
    }

    fn add_sequence_rows(&self, table: &mut Table, sort: SortId) {
        let Some(sequence) = self.grammar.sequence(sort) else { return };
        add_infix(table, "++", vec![self.joining(sort, Joint::Plain)]);
        let look_up = |(key, value): (SortId, Option<SortId>)| {
            Some(typing(&[sort, key], self.some(value?), Action::Compute(Computation::Lookup)))
        };
        let entries = self.entries_of(sort).into_iter();
        add(table, &symbols_of("_ ( _ )"), entries.filter_map(look_up).collect());
        if sequence.is_keyed {
            let pairs: SortId = self.pseudo_sort(PseudoSort::Pairs);
            add(
                table,
                &symbols_of("_ + { _ }"),
                vec![typing(&[sort, pairs], self.exactly(sort), Action::Edit(0))],
            );
        }
        if sequence.is_keyed && sequence.wrapper.is_none() {
            // Its own family keeps it apart from the braces of a set.
            let braces: Vec<Symbol> = symbols_of("{ _ }");
            let typings = vec![typing(&[sort], self.exactly(sort), Action::Group)];
            RowDraft { family: Family::Edit, cost: COST + 1, ..draft(&braces, typings) }.add(table);
        }
        if sequence.end == LIST_END && sequence.wrapper.is_none() {
            add(
                table,
                &symbols_of("( _ )"),
                vec![typing(&[sort], self.exactly(sort), Action::Group)],
            );
        }
        for (link, parts) in self.links_of(sort) {
            let Some(separator) = self.separator(sequence, link) else { continue };
            let is_comma: bool = separator.is_some_and(|it| it.is(","));
            let is_context: bool = is_comma && sequence.is_keyed && self.is_assumed(sort);
            let joined =
                vec![self.joining(sort, if is_context { Joint::Apart } else { Joint::Plain })];
            match separator {
                Some(token) => add_infix(table, token.text, joined),
                None => add(table, &symbols_of("_ _"), joined),
            }
            if is_comma && sequence.wrapper.is_some() {
                add(
                    table,
                    &symbols_of("_"),
                    vec![self.of_sort(parts, CollectionRow::Single, sort)],
                );
            } else if is_comma && sequence.end != LIST_END && Some(sequence.end) != self.epsilon() {
                // A link alone lacks its rest and its comma, as one that ends in `ε` already may.
                let item: &[Symbol] = sequence.split(sequence.split(self.symbols(link)).0).0;
                let place: usize = if sequence.is_rest_first { 0 } else { parts.len() };
                draft(item, vec![typing(parts, self.exactly(sort), Action::Form(link))])
                    .add_omitting(
                        table,
                        vec![(place, Omitted::Constant(sequence.end))],
                        &symbols::written(item),
                    );
            }
        }
    }

    /// A set that is computed may stand for any sequence that can hold its elements.
    fn set_of(&self, element: SortId, sorts: &[SortId]) -> Fit {
        let mut fit: BitSet = BitSet::of(SortId::ANY).with(self.pseudo_sort(PseudoSort::Set));
        for &sort in sorts {
            if self.element_sort(sort).is_some_and(|it| self.sorts.meets(it).has(element)) {
                fit.add(self.sorts.within(sort));
            }
        }
        Fit::exactly(fit)
    }

    fn add_set_operators(&self, table: &mut Table, sorts: &[SortId]) {
        use CollectionOperation::{Difference, Intersection, Union};
        let set: SortId = self.pseudo_sort(PseudoSort::Set);
        let stretches = (0..self.lists.len()).map(|it| self.pseudo_sort(PseudoSort::Stretch(it)));
        let loose: Vec<SortId> = stretches.chain([set]).collect();
        for (signs, operation) in
            [(&["∪"][..], Union), (&["∩"], Intersection), (&["∖", "-"], Difference)]
        {
            let mut typings: Vec<Typing> = Vec::new();
            for &sort in sorts {
                let has_elements: bool = self.element_sort(sort).is_some();
                let mut operands: Vec<[SortId; 2]> = vec![[sort, sort]];
                operands.extend(has_elements.then_some([set, sort]));
                if has_elements || operation != Union {
                    operands.extend(loose.iter().map(|&other| [sort, other]));
                }
                if operation == Difference && !self.is_map(sort) {
                    let keys = self.entries_of(sort).into_iter().map(|(key, _)| key);
                    operands.extend(keys.chain(self.element_sort(sort)).map(|one| [sort, one]));
                }
                typings.extend(operands.iter().map(|it| self.operating(it, operation, sort)));
            }
            let one = (operation == Difference).then_some([set, SortId::NAME]);
            let pairs = loose.iter().flat_map(|&it| [[it, set], [set, it], [it, it]]).chain(one);
            let action = Action::Collection(CollectionRow::Operation(operation), SortId::ANY);
            typings.extend(pairs.map(|it| typing(&it, self.set_of(SortId::ANY, &[]), action)));
            signs.iter().for_each(|sign| add_infix(table, sign, typings.clone()));
        }
        add(
            table,
            &symbols_of("( _ )"),
            vec![typing(&[set], self.set_of(SortId::ANY, &[]), Action::Group)],
        );
    }

    /// Whether the file has a function of this name, which then takes the place of whilst's.
    pub fn defines(&self, word: &str) -> bool {
        self.functions.iter().any(|it| it.symbols[0].as_token() == Some(word))
    }

    fn add_set_words(&self, table: &mut Table, sorts: &[SortId]) {
        for (word, operation) in SET_WORDS.into_iter().filter(|(word, _)| !self.defines(word)) {
            let gathering = |operand: SortId, sort: SortId, element: SortId| {
                let action = Action::Collection(CollectionRow::Operation(operation), sort);
                typing(&[operand], self.set_of(element, sorts), action)
            };
            let of_entries = |&sort: &SortId| {
                let part = |(key, value): (SortId, Option<SortId>)| match operation {
                    CollectionOperation::Domain => Some(key),
                    _ => value,
                };
                Some(gathering(sort, sort, self.entries_of(sort).into_iter().find_map(part)?))
            };
            let mut symbols: Vec<Symbol> = symbols_of("_ ( _ )");
            symbols[0] = Symbol::token(word);
            let typings: Vec<Typing> = match operation {
                CollectionOperation::FreeNames => {
                    [SortId::ANY, self.pseudo_sort(PseudoSort::Elements)]
                        .map(|operand| gathering(operand, SortId::ANY, SortId::NAME))
                        .into()
                }
                _ => sorts.iter().filter_map(of_entries).collect(),
            };
            if word == "dom" {
                add(table, &symbols_of("dom _"), typings.clone());
            }
            add(table, &symbols, typings);
        }
    }

    fn add_set_literals(&self, table: &mut Table) {
        let [set, elements] =
            [PseudoSort::Set, PseudoSort::Elements].map(|it| self.pseudo_sort(it));
        let only = |sort: SortId, operands: &[SortId], row: CollectionRow| {
            typing(operands, Fit::exactly(BitSet::of(sort)), Action::Collection(row, SortId::ANY))
        };
        for words in ["∅", "{ }"] {
            add(table, &symbols_of(words), vec![only(set, &[], CollectionRow::Empty)]);
        }
        let either = [SortId::ANY, elements];
        let literals = either.map(|it| only(set, &[it], CollectionRow::Literal));
        add(table, &symbols_of("{ _ }"), literals.into());
        let typings = either.map(|it| only(elements, &[SortId::ANY, it], CollectionRow::Elements));
        RowDraft {
            symbols: &symbols_of("_ , _"),
            family: Family::Edit,
            cost: 0,
            rank: Rank::of(Level::Comma),
            typings: typings.into(),
        }
        .add(table);
    }

    /// A context that has round brackets to itself, as in the closure `(E)[fun x → e]`, may be left out if it is empty.
    fn add_empty_brackets(&self, table: &mut Table) {
        let bracketed = [Some(table.token("(")), None, Some(table.token(")"))];
        let empty = |sort: SortId| match self.sorts.map(sort) {
            Some([map, ..]) => Some(Omitted::Map(map)),
            None => {
                let sequence = self.grammar.sequence(sort).filter(|it| it.wrapper.is_none());
                sequence.map(|it| Omitted::Constant(it.end))
            }
        };
        let mut shorter: Vec<(usize, Shape, Typing)> = Vec::new();
        for (id, Row { shape, typings, .. }) in table.rows.iter().enumerate() {
            let Some(at) = shape.symbols.windows(3).position(|it| it == bracketed) else {
                continue;
            };
            if shape.symbols.len() == 3 || !shape.omitted.is_empty() {
                continue;
            }
            let operand: usize = shape.symbols[..at].iter().filter(|it| it.is_none()).count();
            let own = typings
                .iter()
                .filter(|it| matches!(it.action, Action::Form(_) | Action::Judgement(_)));
            for mut typing in own.cloned() {
                let Some(omitted) = empty(typing.operands.remove(operand)) else { continue };
                let mut shape = Shape { omitted: vec![(operand, omitted)], ..shape.clone() };
                shape.symbols.remove(at + 1);
                shorter.extend(table.find(&shape).is_none().then_some((id, shape, typing)));
            }
        }
        for (id, shape, typing) in shorter {
            let (rank, written) = (table.rows[id].rank.clone(), table.rows[id].written.clone());
            table.add(shape, table.rows[id].cost + COST, &rank, &written, vec![typing]);
        }
    }

    /// In `Γ ⊢ Δ` and `Γ ⊢ s… valid`, an empty list may be left out on the right too. In `Γ ⇒ Δ` either may be.
    fn add_empty_succedents(&self, table: &mut Table) {
        for judgement in &self.judgements {
            let turnstile: Option<usize> = judgement.symbols.iter().position(|it| it.is("⊢"));
            let is_list = |symbol: &Symbol| {
                symbol
                    .sort
                    .and_then(|sort| self.grammar.sequence(sort))
                    .is_some_and(|it| it.end == LIST_END && it.wrapper.is_none())
            };
            let arrow = judgement.arrow().filter(|&at| {
                at == 1 && judgement.kind == RelationKind::Other && is_list(&judgement.symbols[0])
            });
            let Some(at) = turnstile.or(arrow) else { continue };
            if turnstile.is_none() {
                let rest: &[Symbol] = &judgement.symbols[1..];
                let result = Fit::exactly(BitSet::of(self.pseudo_sort(PseudoSort::Judgement)));
                let typings = vec![typing(
                    &symbols::operands(rest),
                    result,
                    Action::Judgement(judgement.relation),
                )];
                RowDraft { family: Family::Judgement, ..draft(rest, typings) }.add_omitting(
                    table,
                    vec![(0, Omitted::Constant(LIST_END))],
                    "",
                );
            }
            let (before, [Symbol { sort: Some(list), .. }, after @ ..]) =
                judgement.symbols.split_at(at + 1)
            else {
                continue;
            };
            let sequence = self.grammar.sequence(*list).filter(|it| it.wrapper.is_none());
            if let Some(sequence) = sequence.filter(|_| symbols::operands(after).is_empty()) {
                let operands: Vec<SortId> = symbols::operands(before);
                let result = Fit::exactly(BitSet::of(self.pseudo_sort(PseudoSort::Judgement)));
                let typings =
                    vec![typing(&operands, result, Action::Judgement(judgement.relation))];
                RowDraft { family: Family::Judgement, ..draft(&[before, after].concat(), typings) }
                    .add_omitting(
                        table,
                        vec![(operands.len(), Omitted::Constant(sequence.end))],
                        "",
                    );
            }
        }
    }
}

fn draft(symbols: &[Symbol], typings: Vec<Typing>) -> RowDraft<'_> {
    let listed = |line: usize| Rank {
        level: Level::Comma,
        listings: vec![Listing { block: usize::MAX, line, side: Side::Left }],
    };
    let rank: Rank = match symbols::key(symbols).as_str() {
        "_ _" | "dom _" => Rank::of(Level::Application),
        "_ + _" | "_ ⊕ _" | "_ - _" | "_ ∖ _" => Rank::of(Level::Sum),
        "_ ∩ _" | "_ ∘ _" => Rank { level: Level::Product, ..listed(2) },
        // `A ∪ B ∖ C` has two readings.
        "_ ∪ _" | "_ ⊎ _" | "_ ++ _" => Rank { level: Level::OtherInfix, ..listed(1) },
        "_ , _" | "_ ; _" => listed(0),
        _ if symbols.last().is_some_and(|last| last.sort.is_some()) => listed(3),
        _ => Rank::of(Level::Postfix),
    };
    RowDraft { symbols, family: Family::Collection, cost: COST, rank, typings }
}

fn add(table: &mut Table, symbols: &[Symbol], typings: Vec<Typing>) {
    draft(symbols, typings).add(table);
}

fn add_infix(table: &mut Table, token: &'static str, typings: Vec<Typing>) {
    let operand = Symbol::operand(SortId::ANY);
    add(table, &[operand.clone(), Symbol::token(token), operand], typings);
}

/// Makes built-in notation dearer where a file's function starts and ends as it does, as `Γ(x)` or `e[x ↦ v]` may.
fn yield_to_functions(table: &mut Table) {
    let is_call = |it: &Typing| matches!(it.action, Action::Compute(Computation::Call(_)));
    let edges = |row: &Row| {
        let symbols = &row.shape.symbols;
        [symbols.first(), symbols.get(1), symbols.last()].map(Option::<&_>::copied)
    };
    let functions = table.rows.iter().filter(|row| row.typings.iter().any(is_call));
    let taken: Vec<_> = functions.map(edges).collect();
    for row in &mut table.rows {
        let is_notation: bool = matches!(row.shape.family, Family::Notation | Family::Edit)
            && matches!(row.typings[0].action, Action::Compute(_) | Action::Edit(_));
        row.cost += u32::from(is_notation && taken.contains(&edges(row)));
    }
}
