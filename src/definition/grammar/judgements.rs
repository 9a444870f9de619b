//! The forms of judgements and of functions.

use super::declared::{
    DeclaredFunction, DeclaredJudgement, after_last_word, last_arrow, main_arrow,
};
use super::productions::Spellings;
use super::syntax::{BOOLEAN, Syntax};
use crate::definition::outline::{Declaration, DeclarationKind, Outline, Text};
use crate::definition::spelling::{intern, is_arrow, is_greek, is_suffix, is_word, usual};
use crate::definition::symbols::{self, Symbol};
use crate::definition::{FunctionId, Problem, RelationId, RelationKind};
use crate::syntax::quoted;
use crate::term::{Shape, SortId};
use std::ops::Range;

impl Syntax {
    pub(super) fn read_judgements(&mut self, outline: &Outline, problems: &mut Vec<Problem>) {
        let mut spellings = Spellings::default();
        let mut all: Vec<(RelationKind, Vec<Symbol>, Option<Text>, Text)> = Vec::new();
        for declaration in &outline.declarations {
            let kind: RelationKind = match declaration.kind {
                DeclarationKind::SmallSteps => RelationKind::SmallSteps,
                DeclarationKind::BigSteps => RelationKind::BigSteps,
                DeclarationKind::Judgement => RelationKind::Other,
                _ => continue,
            };
            let (text, gives) = (self.around_gives(&declaration.body))
                .map_or((declaration.body.clone(), None), |(text, gives)| (text, Some(gives)));
            match self.read_form(&text) {
                Ok(mut symbols) => {
                    spellings.adopt(&mut symbols, &text);
                    name_arrows(&mut symbols);
                    all.push((kind, symbols, gives, text));
                }
                Err(problem) => problems.push(problem),
            }
        }
        self.relate_sorts_once();
        self.join_endings(&mut all);
        for (kind, mut symbols, gives, text) in all {
            if kind == RelationKind::SmallSteps {
                self.fold_configurations(&mut symbols);
            }
            if let Err(problem) = self.add_judgement(kind, symbols, gives, text) {
                problems.push(problem);
            }
        }
        self.relate_sorts_once();
    }

    /// Parts a judgement from its list of results, which may be empty. In `ρ ⊢ e gives v`, the word is the judgement's own.
    fn around_gives(&self, body: &Text) -> Option<(Text, Text)> {
        let at_end = || {
            let length: usize = body.str().strip_suffix(" gives")?.len();
            Some((body.part(0..length), body.from(body.str().len())))
        };
        let (text, results) = body.around("gives").or_else(at_end)?;
        let [form, listed] = [&text, &results].map(|it| symbols::read(it, &self.roots));
        let is_new = |it: &Symbol| it.sort.is_some() && form.iter().all(|own| own.text != it.text);
        let is_keyword: bool = form.iter().all(|it| it.sort.is_some())
            || last_arrow(&form).is_none() && listed.first().is_some_and(is_new);
        (!is_keyword).then_some((text, results))
    }

    /// `⟨S, s⟩ → ⟨S′, s′⟩` and `⟨S, s⟩ → s′` are one relation, as if they had a sort `γ ::= ⟨S, s⟩ | s`.
    fn join_endings(&mut self, all: &mut Vec<(RelationKind, Vec<Symbol>, Option<Text>, Text)>) {
        let sides = |symbols: &[Symbol]| {
            last_arrow(symbols).map(|at| (symbols[..=at].to_vec(), symbols[at + 1..].to_vec()))
        };
        let steps = || {
            all.iter()
                .enumerate()
                .filter(|(_, it)| it.0 == RelationKind::SmallSteps && it.2.is_none())
                .filter_map(|(index, it)| Some((index, sides(&it.1)?)))
        };
        let Some((first, (left, right))) = steps().next() else {
            return;
        };
        let is_same = |other: &[Symbol]| {
            symbols::key(other) == symbols::key(&left)
                && symbols::operands(other) == symbols::operands(&left)
        };
        let others: Vec<(usize, Vec<Symbol>)> = steps()
            .filter(|(_, (a, b))| is_same(a) && symbols::key(b) != symbols::key(&right))
            .map(|(index, (_, b))| (index, b))
            .collect();
        let whole: &[Symbol] = &left[..left.len() - 1];
        let endings: Vec<&[Symbol]> =
            [whole, &right].into_iter().chain(others.iter().map(|(_, it)| it.as_slice())).collect();
        if others.is_empty()
            || endings.iter().any(|it| it.is_empty())
            || whole.iter().any(|symbol| symbol.is("⊢"))
        {
            return;
        }
        let shape = |symbols: &[Symbol]| match symbols {
            [Symbol { sort: Some(sort), .. }] => Shape::Sort(*sort),
            _ => Shape::Form(self.form(symbols, None), symbols::operands(symbols)),
        };
        let shapes: Vec<Shape> = endings.into_iter().map(shape).collect();
        let result = Symbol { text: "γ", ..Symbol::operand(self.grammar.sort_of(shapes)) };
        all[first].1 = left.into_iter().chain([result]).collect();
        for (index, _) in others.into_iter().rev() {
            all.remove(index);
        }
        self.relate_sorts();
    }

    /// Makes one slot of each side, or bracketed part, that is a term of the grammar.
    fn fold_configurations(&mut self, symbols: &mut Vec<Symbol>) {
        let mut start: usize = 0;
        while start < symbols.len() {
            let is_edge = |at: Option<usize>| {
                at.and_then(|at| symbols.get(at)?.as_token())
                    .is_none_or(|token| is_arrow(token) || matches!(token, "⊢" | "|-" | "-" | "--"))
            };
            let is_edge = |at: Option<usize>| {
                at.and_then(|at| symbols.get(at)).is_none_or(|symbol| symbol.sort.is_none())
                    && is_edge(at)
            };
            let shape = |part: Range<usize>| {
                let is_bracketed: bool =
                    symbols[part.start].sort.is_none() && symbols[part.end - 1].sort.is_none();
                let is_side: bool = is_edge(part.start.checked_sub(1)) && is_edge(Some(part.end));
                let part: &[Symbol] = Some(&symbols[part]).filter(|part| {
                    (is_bracketed || is_side) && last_arrow(part).is_none_or(|at| part[at].is(":"))
                })?;
                let (form, operands) = (self.find_form(part)?, symbols::operands(part));
                let is_alike = |(own, sorts): (_, &[SortId])| {
                    // A class of steps for each sort, such as `⟨a, σ⟩ → ⟨a′, σ⟩`, shares the brackets of configurations.
                    own == form
                        && sorts.iter().zip(&operands).all(|(&a, &b)| {
                            self.sorts.meets(a).has(b)
                                || operands.iter().any(|&it| self.is_map(it))
                                    && !self.is_map(a)
                                    && !self.is_map(b)
                        })
                };
                let is_term: bool = !operands.is_empty()
                    && self.sorts.all().any(|sort| self.sorts.forms(sort).any(is_alike));
                is_term.then_some(Shape::Form(form, operands))
            };
            if let Some((end, shape)) =
                (start + 2..=symbols.len()).rev().find_map(|end| Some((end, shape(start..end)?)))
            {
                let slot = Symbol {
                    text: intern(&symbols::written(&symbols[start..end])),
                    sort: Some(self.grammar.sort_of([shape])),
                    ..symbols[start].clone()
                };
                symbols.splice(start..end, [slot]);
                self.relate_sorts();
            }
            start += 1;
        }
    }

    fn add_judgement(
        &mut self,
        kind: RelationKind,
        symbols: Vec<Symbol>,
        gives: Option<Text>,
        text: Text,
    ) -> Result<(), Problem> {
        let places: Vec<usize> =
            (0..symbols.len()).filter(|&at| symbols[at].sort.is_some()).collect();
        if places.is_empty() || places.len() == symbols.len() {
            let hint: &str = "write it with metavariables of the grammar and a token between them, as in `e → e′`";
            return Err(text.error("this is not the form of a judgement", hint));
        }
        let arrow: Option<usize> = main_arrow(&symbols, kind);
        let is_label = |at: usize| {
            kind == RelationKind::SmallSteps
                && Some(at + 1) == arrow
                && at > 1
                && symbols[at - 1].text.chars().all(|c| matches!(c, '-' | '─' | '—' | '='))
        };
        let mut is_result: Vec<bool> = places
            .iter()
            .map(|&at| gives.is_none() && (arrow.is_some_and(|arrow| at > arrow) || is_label(at)))
            .collect();
        if kind != RelationKind::Other && gives.is_none() && arrow.is_none() {
            is_result = after_last_word(&symbols);
        }
        for given in gives
            .iter()
            .flat_map(|gives| symbols::read(gives, &self.roots))
            .filter(|it| !it.is(",") && !it.is("and") && !it.is("nothing"))
        {
            let is_it = |&at: &usize| {
                symbols[at]
                    .text
                    .split(|c: char| " ,⟨⟩<>()…".contains(c))
                    .any(|name| name == given.text)
                    // `C̄ f̄` is one operand, and either letter names it.
                    || symbols[at].text.ends_with('…') && text.at(symbols[at].span).str().split([' ', ':']).any(|it| it == given.text)
            };
            let Some(index) = places.iter().rposition(is_it) else {
                return Err(text.at(given.span).error(
                    format!("{} does not stand in this judgement", quoted(given.text)),
                    "list the metavariables that are its results",
                ));
            };
            is_result[index] = true;
        }
        if let Some((word, root)) = undeclared_metavariable(&symbols) {
            return Err(text.at(word.span).error(
                format!("{} is the root of no sort", quoted(root)),
                format!("declare it, as in `{root} ::= …`; a store is `{root} ::= {{x ↦ v}}`"),
            ));
        }
        if kind != RelationKind::Other
            && (!is_result.contains(&true) || !is_result.contains(&false))
        {
            return Err(text.error(
                "steps need an input and a result",
                "put an arrow between them, as in `e → e′`, or list the results after `gives`",
            ));
        }
        let key: String = symbols::key(&symbols);
        let (relation, kind) =
            match self.judgements.iter().find(|known| symbols::key(&known.symbols) == key) {
                Some(known) if known.is_result != is_result => {
                    return Err(text.error(
                        "an earlier judgement has these tokens and other results",
                        "give this one a token of its own",
                    ));
                }
                Some(known) => (known.relation, known.kind),
                None => (self.relation_count(), kind),
            };
        let lists_results: bool = gives.is_some();
        self.judgements.push(DeclaredJudgement {
            relation,
            kind,
            symbols,
            is_result,
            lists_results,
            text,
        });
        Ok(())
    }

    pub fn relation_count(&self) -> usize {
        self.judgements.iter().map(|it| it.relation + 1).max().unwrap_or(0)
    }

    /// Gives a relation's first declaration.
    pub fn relation(&self, relation: RelationId) -> &DeclaredJudgement {
        let found = self.judgements.iter().find(|it| it.relation == relation);
        found.expect("relations are numbered as they are declared")
    }

    pub(super) fn read_functions(&mut self, outline: &Outline, problems: &mut Vec<Problem>) {
        let complement: Option<Declaration> = self.complement(outline);
        for declaration in outline.all(DeclarationKind::Function).chain(&complement) {
            if let Err(problem) = self.read_function(declaration) {
                problems.push(problem);
            }
        }
    }

    fn read_function(&mut self, declaration: &Declaration) -> Result<(), Problem> {
        let text: &Text = &declaration.body;
        let hint: &str = "write it as in `function size(e) = n`, with its equations indented below";
        let mut symbols: Vec<Symbol> = self.read_form(text)?;
        let Some(at) = symbols
            .iter()
            .rposition(|symbol| symbol.is("="))
            .filter(|&at| at > 0 && at + 1 < symbols.len())
        else {
            return Err(text.error("this function has no sort for its result", hint));
        };
        let result: SortId = match &symbols[at + 1..] {
            [Symbol { sort: Some(sort), .. }] => *sort,
            [word] if matches!(word.text, "bool" | "boolean" | "truth") => BOOLEAN,
            [word] => {
                return Err(text
                    .at(word.span)
                    .error(format!("{} is the root of no sort", quoted(word.text)), hint));
            }
            result => {
                let shape = |part: &[Symbol]| match part {
                    [Symbol { sort: Some(sort), .. }] => Shape::Sort(*sort),
                    _ => Shape::Form(self.form(part, None), symbols::operands(part)),
                };
                let shapes: Vec<Shape> =
                    symbols::alternatives(result).into_iter().map(shape).collect();
                self.grammar.sort_of(shapes)
            }
        };
        symbols.truncate(at);
        // The `A` of `A⟦a⟧` names the function, even where it is a root too.
        // But `(Γ, x: τ)(x) = τ` is an equation of `Γ(x)`, and takes that `Γ` apart.
        let is_name = |name: &Symbol| {
            let mut equations = declaration.block.iter();
            name.sort.is_none()
                || equations.all(|it| it.str().starts_with(text.at(name.span).str()))
        };
        if let [name, open, rest @ ..] = symbols.as_mut_slice()
            && is_name(name)
            && !open.is_spaced
            && (open.is("⟦")
                || open.is("(")
                || open.is("[") && rest.first().is_some_and(|it| it.is("[")))
        {
            (name.text, name.sort) = (intern(text.at(name.span).str()), None);
        }
        if symbols.len() == 1 && symbols[0].sort.is_some() {
            return Err(text.error("this function has no name", hint));
        }
        let key: String = symbols::usual_key(&symbols);
        let known = self.functions.iter().find(|known| symbols::usual_key(&known.symbols) == key);
        let function: FunctionId = known.map_or(self.function_count(), |known| known.function);
        self.functions.push(DeclaredFunction {
            function,
            symbols,
            result,
            declaration: declaration.clone(),
        });
        Ok(())
    }

    pub fn function_count(&self) -> usize {
        self.functions.iter().map(|it| it.function + 1).max().unwrap_or(0)
    }
}

/// Finds a word that is spelled as a metavariable, such as `σ′`, and gives it with its root. `isn't` and `eval'` are keywords.
fn undeclared_metavariable(symbols: &[Symbol]) -> Option<(&Symbol, &str)> {
    let words =
        || symbols.iter().filter(|it| it.sort.is_none() && !it.is_quoted && is_word(it.text));
    words().find_map(|word| {
        let root: &str = word.text.trim_end_matches(|c: char| is_suffix(c) && !c.is_ascii_digit());
        let is_root: bool = root.chars().count() <= 2
            || usual(root).starts_with(is_greek)
            || !word.text.ends_with(['\'', '’'])
            || words().any(|other| other.text == root);
        (root != word.text && is_root).then_some((word, root))
    })
}

/// In `⟨a, σ⟩ ⇓a n`, the second `a` is part of the arrow.
fn name_arrows(symbols: &mut [Symbol]) {
    for at in 1..symbols.len().saturating_sub(1) {
        let is_glued: bool =
            symbols[at - 1].as_token().is_some_and(is_arrow) && !symbols[at].is_spaced;
        let next: &Symbol = &symbols[at + 1];
        if is_glued && next.is_spaced && (next.sort.is_some() || next.nesting() > 0 || next.is("<"))
        {
            symbols[at].sort = None;
        }
    }
}
