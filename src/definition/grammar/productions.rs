//! From `e ::= …` to sorts, forms and productions.

use super::declared::{WrittenProduction, WrittenSort};
use super::signs::are_prefixes;
use super::syntax::{HOLE, MOST_PRODUCTIONS, MOST_SORTS, MOST_SYMBOLS, Syntax};
use crate::definition::bits::BitSet;
use crate::definition::dots;
use crate::definition::outline::{Declaration, DeclarationKind, Outline, Text};
use crate::definition::spelling::{
    LEAVES, intern, is_greek, is_word, operator, operator_of_class, rule_word, synonyms, usual,
};
use crate::definition::symbols::{self, Symbol, middle};
use crate::definition::{FormKind, Problem, Sign};
use crate::syntax::{is_blank, quoted};
use crate::term::{FormId, Operator, Shape, SortId, Term};

/// The spellings met so far, each with the file that has it.
#[derive(Default)]
pub struct Spellings(Vec<(&'static str, Text)>);

impl Spellings {
    /// A file typed on a plain keyboard means the tokens of the files that it extends.
    pub fn adopt(&mut self, symbols: &mut [Symbol], text: &Text) {
        for symbol in symbols
            .iter_mut()
            .filter(|it| it.sort.is_none() && !it.is_quoted && !synonyms(it.text).is_empty())
        {
            let token: &str = usual(symbol.text);
            if matches!(token, "<" | ">" | "*" | "∈")
                || self.0.iter().any(|(known, _)| *known == symbol.text)
            {
                continue;
            }
            let is_meant = |(known, file): &&(&str, Text)| {
                usual(known) == token && (token.starts_with(is_greek) || !file.is_beside(text))
            };
            match self.0.iter().find(is_meant) {
                Some(&(known, _)) => symbol.text = known,
                None => self.0.push((symbol.text, text.clone())),
            }
        }
    }
}

impl Syntax {
    /// Gives the productions that were taken for forms, each with its place in the grammar.
    pub(super) fn read_productions(
        &mut self,
        outline: &Outline,
        problems: &mut Vec<Problem>,
    ) -> Option<Vec<(usize, WrittenProduction)>> {
        let before: usize = problems.len();
        let declarations: Vec<&Declaration> = outline.all(DeclarationKind::Sort).collect();
        if let Some(extra) = declarations.get(MOST_SORTS) {
            problems
                .push(extra.head.error("this is past the limit of 300 sorts", "join some of them"));
            return None;
        }
        let sorts: Vec<Option<SortId>> = declarations
            .iter()
            .map(|it| self.declare(it).map_err(|problem| problems.push(problem)).ok())
            .collect();
        self.find_co_names(&declarations, &sorts);
        let mut all: Vec<WrittenProduction> = Vec::new();
        let mut spellings = Spellings::default();
        for (declaration, sort) in declarations.into_iter().zip(sorts) {
            let mut symbols: Vec<Symbol> = symbols::read(&declaration.body, &self.roots);
            spellings.adopt(&mut symbols, &declaration.body);
            symbols::quote_infix_bars(&mut symbols, |it| Some(it) == sort);
            if let Some(Err(problem)) =
                sort.map(|sort| self.gather(sort, declaration, &symbols, &mut all))
            {
                problems.push(problem);
            }
        }
        if problems.len() > before {
            return None;
        }
        let mut all: Vec<WrittenProduction> = self.find_contexts(all, outline, problems);
        if let Some(extra) = all.get(MOST_PRODUCTIONS) {
            problems.push(extra.text.error(
                "this is past the limit of 1,000 productions",
                "use classes of operators, or fewer forms",
            ));
            return None;
        }
        let mut index: usize = 0;
        while let Some(WrittenProduction { sort, symbols, text }) = all.get(index).cloned() {
            all[index].symbols = match self.read_map(sort, &symbols, &text, &mut all) {
                true => Vec::new(),
                false => self
                    .with_lists(&symbols, &text)
                    .map_err(|problem| problems.push(problem))
                    .unwrap_or_default(),
            };
            index += 1;
        }
        all.retain(|production| !production.symbols.is_empty());
        self.share_separators(&mut all);
        self.part_leading_lists(&mut all);
        // Beside `tt`, an instruction `TRUE` is no truth value.
        for WrittenProduction { symbols, text, .. } in &all {
            if matches!(&symbols[..], [only] if only.is("true") || only.is("false")) {
                self.form(symbols, Some(text));
            }
        }
        let members: Vec<Vec<Symbol>> = self.find_classes(&all);
        let mut forms: Vec<(usize, WrittenProduction)> = Vec::new();
        for production in all {
            let shapes: Vec<Shape> = self.shapes(&production, &members);
            if matches!(shapes.as_slice(), [Shape::Form(..)]) && production.symbols.len() > 1 {
                forms.push((self.grammar.productions.len(), production.clone()));
            }
            self.grammar.add(production.sort, shapes);
            if self.grammar.productions.len() > 2 * MOST_PRODUCTIONS
                || self.grammar.sorts.len() > 2 * MOST_SORTS
            {
                problems.push(production.text.error(
                    "the grammar is too large once its operators and lists are written out",
                    "use fewer of them",
                ));
                return None;
            }
        }
        (problems.len() == before).then_some(forms)
    }

    fn declare(&mut self, declaration: &Declaration) -> Result<SortId, Problem> {
        // In `e ∈ Exp ::= …` only `e` is a root.
        let head: Text = ["∈", "in"]
            .iter()
            .find_map(|sign| declaration.head.around(sign))
            .map_or(declaration.head.clone(), |(roots, _)| roots);
        // In `(terms) t ::= …` the brackets hold a remark, and the `'` of `'a` is a token.
        let is_remark = |it: &Text| it.str().starts_with('(') && it.str().ends_with(')');
        let words = head.split(|c| c == ',' || is_blank(c)).into_iter().filter(|it| !is_remark(it));
        let roots: Vec<Text> = words
            .map(|it| it.from(usize::from(it.str().len() > 1 && it.str().starts_with('\''))))
            .collect();
        let is_root = |root: &Text| {
            rule_word(root.str()) == root.str()
                || root.str().chars().count() == 1
                    && (!root.str().is_ascii() || "~#@$%&^".contains(root.str()))
        };
        if let Some(bad) =
            roots.iter().find(|root| !is_root(root)).or(roots.is_empty().then_some(&head))
        {
            return Err(bad.error(
                "a sort's roots are words",
                "write them before `::=`, as in `x, y ::= name`",
            ));
        }
        let mut known = roots.iter().filter_map(|root| Some((root, self.roots.sort(root.str())?)));
        let first = known.next();
        if let Some((root, _)) = known.find(|(_, sort)| Some(*sort) != first.map(|(_, sort)| sort))
        {
            return Err(root.error(
                format!("{} is the root of another sort", quoted(root.str())),
                "choose another root",
            ));
        }
        let sort: SortId = first.map_or_else(|| self.grammar.add_sort(), |(_, sort)| sort);
        for root in roots.iter().map(Text::str) {
            if self.roots.sort(root).is_none() {
                self.roots.add(root, sort);
                self.grammar.sorts[sort.index()].roots.push(root.to_owned());
            }
        }
        Ok(sort)
    }

    fn gather(
        &mut self,
        sort: SortId,
        declaration: &Declaration,
        symbols: &[Symbol],
        all: &mut Vec<WrittenProduction>,
    ) -> Result<(), Problem> {
        let Declaration { head, body, .. } = declaration;
        let mut split: Vec<Symbol> =
            symbols.iter().flat_map(|symbol| parted(symbol, symbols.len())).collect();
        self.quote_bars_in_lists(&mut split);
        let mut alternatives: Vec<&[Symbol]> = symbols::alternatives(&split);
        let count: usize = alternatives.len();
        alternatives.retain(|it| !matches!(it, [dots] if dots.is("…")));
        let adds: bool = alternatives.len() < count;
        let index: usize =
            self.written.iter().position(|it| it.sort == sort).unwrap_or(self.written.len());
        let name: String = quoted(head.str());
        match self.written.get(index) {
            None if adds => {
                let hint: &str = "`...` stands for the productions of an earlier declaration: take it out, or add `extends`";
                return Err(head.error(format!("there is no sort {name} to add to"), hint));
            }
            None => self.written.push(WrittenSort {
                sort,
                head: head.clone(),
                alternatives: Vec::new(),
            }),
            Some(_) if adds => {}
            Some(known) if known.head.is_beside(head) => {
                let message: String =
                    format!("the sort {name} is already declared, on line {}", known.head.line());
                return Err(head.error(
                    message,
                    format!("to add to it, write `{} ::= ... | FORM`", head.tidy()),
                ));
            }
            Some(_) => {
                self.written[index] =
                    WrittenSort { sort, head: head.clone(), alternatives: Vec::new() };
                all.retain(|production| production.sort != sort);
            }
        }
        if count == 0 {
            return Err(head.error(
                format!("the sort {name} has no production"),
                "write them after `::=`, with `|` between",
            ));
        }
        for alternative in alternatives {
            let text: Text = body.at(symbols::span_of(alternative).unwrap_or(body.span));
            if alternative.len() > MOST_SYMBOLS {
                return Err(text.error(
                    "this production is past the limit of 60 symbols",
                    "is a `|` missing?",
                ));
            }
            let mut symbols: Vec<Symbol> = alternative.to_vec();
            // `name ::= name` means the leaf.
            if let [only] = symbols.as_mut_slice()
                && only.sort == Some(sort)
                && let Some(&(_, leaf)) = LEAVES.iter().find(|(word, _)| *word == only.text)
            {
                only.sort = Some(leaf);
            }
            // A type may be called `ℕ` too, but it is never the only one.
            if let [only] = symbols.as_mut_slice()
                && count == 1
                && only.sort.is_none()
                && !only.is_quoted
            {
                only.sort = [("ℕ", SortId::NATURAL), ("ℤ", SortId::INTEGER)]
                    .into_iter()
                    .find(|it| it.0 == only.text)
                    .map(|it| it.1);
            }
            self.written[index].alternatives.push(text.clone());
            all.push(WrittenProduction { sort, symbols, text });
        }
        Ok(())
    }

    /// Whether the production is `{x ↦ v}`. As a sort's only form, `{x : τ}`, `{x := v}` and `{x = v}` are maps too.
    fn read_map(
        &mut self,
        sort: SortId,
        symbols: &[Symbol],
        text: &Text,
        all: &mut Vec<WrittenProduction>,
    ) -> bool {
        let end: usize =
            symbols.iter().rposition(|symbol| symbol.is("default")).unwrap_or(symbols.len());
        let inside: &[Symbol] = match &symbols[..end] {
            [open, inside @ .., close]
                if open.is("{") && close.is("}") || open.is("[") && close.is("]") =>
            {
                inside
            }
            _ => return false,
        };
        let is_alone: bool = all.iter().filter(|production| production.sort == sort).count() == 1;
        let has_sign: bool = is_alone
            && symbols[0].is("{")
            && matches!(inside, [Symbol { sort: Some(key), .. }, sign, _, ..]
                if [":", ":=", "="].iter().any(|it| sign.is(it)) && holds_only_keys(*key, all))
            && !inside.iter().any(|it| it.is("…"))
            && inside
                .iter()
                .scan(0, |depth, it| {
                    *depth += it.nesting();
                    Some(*depth == 0 && it.is(","))
                })
                .all(|is_comma| !is_comma);
        let inside: &[Symbol] = match inside {
            [entry @ .., comma, dots] if comma.is(",") && dots.is("…") && is_alone => entry,
            // `{x₁ ↦ v₁, …, xₙ ↦ vₙ}` is a map too.
            _ => match dots::ends(inside, inside.len() / 2, &self.roots) {
                Some(ends)
                    if is_alone
                        && inside[inside.len() / 2].is("…")
                        && inside.iter().any(|it| it.is("↦")) =>
                {
                    &inside[ends.first]
                }
                _ => inside,
            },
        };
        let is_arrow = |symbol: &Symbol| symbol.is("↦") || is_alone && symbol.is("→");
        let Some(at) = has_sign
            .then_some(1)
            .or_else(|| inside.iter().position(is_arrow))
            .filter(|&at| at > 0 && at + 1 < inside.len())
        else {
            return false;
        };
        if inside.iter().any(|symbol| symbol.is("…")) && inside[inside.len() - 1].is("…") {
            return false;
        }
        let [key, value] = [&inside[..at], &inside[at + 1..]].map(|part| match part {
            [Symbol { sort: Some(sort), .. }] => *sort,
            _ => {
                let sort: SortId = self.grammar.add_sort();
                let parts = symbols::alternatives(part).into_iter();
                all.extend(parts.map(|part| WrittenProduction {
                    sort,
                    symbols: part.to_vec(),
                    text: text.clone(),
                }));
                sort
            }
        });
        let own: SortId = if is_alone { sort } else { self.grammar.add_sort() };
        self.grammar.sorts[own.index()].spelling.in_braces = has_sign.then(|| Sign {
            text: inside[1].text,
            spaces: [inside[1].is_spaced, inside[2].is_spaced],
        });
        self.grammar.add(own, [Shape::Map { key, value }]);
        self.grammar.add(sort, (!is_alone).then_some(Shape::Sort(own)));
        if end < symbols.len() {
            self.defaults.push((
                own,
                text.at(symbols::span_of(&symbols[end + 1..]).unwrap_or(text.span.after())),
            ));
        }
        true
    }

    /// Beside `f(e, …)`, the list of `f(v…)` has commas too.
    fn share_separators(&mut self, all: &mut [WrittenProduction]) {
        let has_lists = |syntax: &Syntax, production: &WrittenProduction| {
            symbols::operands(&production.symbols)
                .into_iter()
                .any(|sort| syntax.list(sort).is_some())
        };
        let listed: Vec<(usize, String)> = (all.iter().enumerate())
            .filter(|(_, it)| has_lists(self, it))
            .map(|(index, it)| (index, symbols::key(&it.symbols)))
            .collect();
        for ((ours, key), (theirs, _)) in listed
            .iter()
            .flat_map(|ours| listed.iter().map(move |theirs| (ours, theirs)))
            .filter(|(a, b)| a.1 == b.1)
        {
            for at in 0..key.split(' ').count().min(all[*ours].symbols.len()) {
                let [bare, parted] = [*ours, *theirs]
                    .map(|index| all[index].symbols[at].sort.and_then(|sort| self.list(sort)));
                if let (Some(bare), Some(parted)) = (bare, parted)
                    && self.symbols(bare.cell).len() < self.symbols(parted.cell).len()
                {
                    all[*ours].symbols[at].sort = Some(self.list_with(bare.element, parted.cell));
                }
            }
        }
    }

    /// Gives the tokens of each sort that is a class of operators.
    fn find_classes(&mut self, all: &[WrittenProduction]) -> Vec<Vec<Symbol>> {
        let tokens = |sort: SortId| -> Option<Vec<Symbol>> {
            let (mut seen, mut pending, mut tokens) = (BitSet::of(sort), vec![sort], Vec::new());
            while let Some(sort) = pending.pop() {
                let mut own = all.iter().filter(|production| production.sort == sort).peekable();
                own.peek()?;
                for production in own {
                    match production.symbols.as_slice() {
                        [Symbol { sort: Some(named), .. }] => {
                            pending.extend(seen.insert(named.index()).then_some(named))
                        }
                        [token] if !token.text.starts_with(|c: char| c.is_ascii_digit()) => {
                            tokens.push(token.clone())
                        }
                        _ => return None,
                    }
                }
            }
            Some(tokens)
        };
        let infixes = || all.iter().filter_map(|production| middle(&production.symbols));
        let is_class = |sort: SortId, tokens: &[Symbol]| {
            let is_operator = |token: &Symbol| {
                operator(token.text).is_some()
                    || infixes().any(|middle| middle.as_token() == Some(token.text))
            };
            infixes().any(|middle| middle.sort == Some(sort))
                || tokens.iter().all(is_operator)
                || are_prefixes(tokens)
                || all.iter().any(|it| is_applied_to_two(&it.symbols, sort))
                    && tokens.iter().any(|token| operator_of_class(token.text).is_some())
                || tokens.iter().any(|token| !is_word(token.text) && operator(token.text).is_some())
                    && tokens.len() > 2
        };
        let sorts = (0..self.grammar.sorts.len() as u32).map(SortId);
        let members: Vec<Vec<Symbol>> = sorts
            .map(|sort| tokens(sort).filter(|tokens| is_class(sort, tokens)).unwrap_or_default())
            .collect();
        self.classes = (0..members.len()).filter(|&sort| !members[sort].is_empty()).collect();
        members
    }

    fn shapes(&mut self, production: &WrittenProduction, members: &[Vec<Symbol>]) -> Vec<Shape> {
        let WrittenProduction { sort, symbols, text } = production;
        let number = || {
            symbols::written(symbols)
                .replace('−', "-")
                .parse()
                .ok()
                .filter(|_| symbols.iter().all(|it| !it.is_quoted))
        };
        let class: Option<&Vec<Symbol>> = middle(symbols)
            .and_then(|middle| members.get(middle.sort?.index()))
            .filter(|class| !class.is_empty());
        let shape: Shape = match (symbols.as_slice(), class) {
            ([Symbol { sort: Some(HOLE), .. }], _) => Shape::Form(FormId::HOLE, Vec::new()),
            ([Symbol { sort: Some(named), .. }], _) => Shape::Sort(*named),
            ([open, Symbol { sort: Some(named), .. }, close], _)
                if open.is("(") && close.is(")") && self.list(*named).is_none() =>
            {
                Shape::Sort(*named)
            }
            _ if symbols.len() <= 2
                && !symbols[0].is("+")
                && let Some(number) = number() =>
            {
                Shape::Literal(Term::integer(number))
            }
            ([token], _) if self.classes.has(*sort) => {
                let form: FormId = self.form(symbols, Some(text));
                let operand = Symbol::operand(SortId::ANY);
                let applied: FormId =
                    self.form(&[operand.clone(), Symbol::token(token.text), operand], Some(text));
                // `not b` is `true ≠ b`, as `-n` is `0 - n`.
                let negates = are_prefixes(&members[sort.index()]).then_some(Operator::NotEqual);
                self.grammar.forms[usize::from(form.0)].kind = FormKind::Operator {
                    applied,
                    computes: operator_of_class(token.text).or(negates),
                };
                Shape::Form(form, Vec::new())
            }
            ([left, middle, right], Some(class)) => {
                let applied = |token: &Symbol| {
                    let symbols = [
                        left.clone(),
                        Symbol { is_spaced: middle.is_spaced, ..token.clone() },
                        right.clone(),
                    ];
                    Shape::Form(self.form(&symbols, Some(text)), symbols::operands(&symbols))
                };
                return class.iter().map(applied).collect();
            }
            _ => Shape::Form(self.form(symbols, Some(text)), symbols::operands(symbols)),
        };
        vec![shape]
    }
}

/// Whether a production is `op(e, e)` or `op(e; e)`, where `op` is of this sort.
fn is_applied_to_two(symbols: &[Symbol], class: SortId) -> bool {
    symbols.first().is_some_and(|it| it.sort == Some(class))
        && matches!(symbols::key(symbols).as_str(), "_ ( _ , _ )" | "_ ( _ ; _ )" | "_ _ _")
}

/// Whether a sort is declared as `name` or `location`, itself or by way of others. It may have keywords too, such as `this`.
fn holds_only_keys(sort: SortId, all: &[WrittenProduction]) -> bool {
    let (mut seen, mut pending): (BitSet, Vec<SortId>) = (BitSet::of(sort), vec![sort]);
    while let Some(sort) = pending.pop() {
        let mut own = all.iter().filter(|it| it.sort == sort).peekable();
        if own.peek().is_none() && sort != SortId::NAME && sort != SortId::LOCATION {
            return false;
        }
        for production in own {
            let [only] = &production.symbols[..] else { return false };
            pending.extend(only.sort.filter(|named| seen.insert(named.index())));
        }
    }
    seen.has(SortId::NAME) || seen.has(SortId::LOCATION)
}

/// `+|-|*` is three productions, and not one token.
fn parted(symbol: &Symbol, beside: usize) -> Vec<Symbol> {
    let parts: Vec<&str> = symbol.text.split('|').collect();
    if beside > 1 || symbol.is_quoted || parts.iter().any(|part| part.is_empty()) {
        return vec![symbol.clone()];
    }
    let mut start: usize = symbol.span.start as usize;
    let tokens = parts.into_iter().flat_map(|part| {
        let span = crate::syntax::Span::new(start, start + part.len());
        start += part.len() + 1;
        [Symbol::token("|"), Symbol { text: intern(part), span, ..symbol.clone() }]
    });
    if symbol.text.contains('|') { tokens.collect() } else { vec![symbol.clone()] }
}
