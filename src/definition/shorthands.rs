//! Respells lexemes before they are parsed: `λx y. e` is `λx. λy. e`, and under `numeral` lines digits are names.

use super::outline::DeclarationKind;
use super::parser::{Leaf, Lexeme};
use super::spelling::usual;
use super::symbols::Symbol;
use super::whole::Definition;
use crate::syntax::{Source, Span};
use crate::term::{FormId, Shape, SortId, Term};

impl Definition {
    /// A file that adds numbers to a language with numerals keeps the digits for those.
    pub fn has_numerals(&self) -> bool {
        let is_number = |sort: &SortId| [SortId::INTEGER, SortId::NATURAL].contains(sort);
        let has_number = |shape: &Shape| match shape {
            Shape::Sort(sort) => is_number(sort),
            Shape::Literal(term) => term.as_integer().is_some(),
            Shape::Form(_, operands) => operands.iter().any(is_number),
            Shape::Map { key, value } => is_number(key) || is_number(value),
            Shape::Both(..) => false,
        };
        let is_digit = |token: &str| token.starts_with(|it: char| it.is_ascii_digit());
        self.written.outline.all(DeclarationKind::Numeral).next().is_some()
            && !self.grammar.productions.iter().any(|it| has_number(&it.shape))
            && !self.grammar.forms.iter().any(|it| it.key.split(' ').any(is_digit))
    }

    fn form_ids(&self) -> impl Iterator<Item = FormId> + use<> {
        (0..self.grammar.forms.len() as u16).map(FormId)
    }

    fn is_bare_name(&self, symbol: &Symbol) -> bool {
        symbol.sort.is_some_and(|sort| self.syntax.sorts.forms(sort).next().is_none())
    }

    /// The two tokens of a form such as `λx. e`.
    fn binder_tokens(&self, symbols: &[Symbol]) -> Option<[&'static str; 2]> {
        let [opener, name, separator, body] = symbols else { return None };
        let tokens: [&str; 2] = [opener.as_token()?, separator.as_token()?];
        (self.is_bare_name(name) && body.sort.is_some()).then(|| tokens.map(usual))
    }

    fn binds_one_name(&self, form: FormId) -> Option<[&'static str; 2]> {
        self.grammar.forms[usize::from(form.0)].binders.first()?;
        self.binder_tokens(self.syntax.symbols(form))
    }

    /// The form that `f x = e` is short for: that of `λ`, or else the only one of its shape.
    pub(super) fn function_form(&self) -> Option<FormId> {
        let is_term =
            |form: FormId| self.syntax.sorts.forms(self.program_sort()).any(|it| it.0 == form);
        let forms: Vec<(FormId, [&str; 2])> = (self.form_ids().filter(|&it| is_term(it)))
            .filter_map(|form| Some((form, self.binds_one_name(form)?)))
            .collect();
        forms.iter().find(|(_, [opener, _])| *opener == "λ" || forms.len() == 1).map(|it| it.0)
    }

    /// The tokens of the binders after whose first token two names can mean nothing else.
    fn shared_openers(&self) -> Vec<[&'static str; 2]> {
        let derived = || self.syntax.derived_forms.iter();
        let mut found: Vec<[&str; 2]> = (self.form_ids().filter_map(|it| self.binds_one_name(it)))
            .chain(derived().filter(|it| it.binds).filter_map(|it| self.binder_tokens(&it.symbols)))
            .collect();
        found.retain(|[opener, _]| {
            let own = self.form_ids().map(|it| self.syntax.symbols(it));
            own.chain(derived().map(|it| &it.symbols[..])).all(|symbols| {
                let mut places = (0..symbols.len()).filter(|&at| symbols[at].is(opener));
                places.all(|at| {
                    matches!(symbols, [_, name, next, ..] if at == 0 && self.is_bare_name(name) && next.sort.is_none())
                })
            })
        });
        found
    }

    pub(super) fn respelled(&self, mut lexemes: Vec<Lexeme>, source: &Source) -> Vec<Lexeme> {
        if self.has_numerals() {
            lexemes = with_digits_as_names(lexemes, source);
        }
        let openers: Vec<[&str; 2]> = self.shared_openers();
        if openers.is_empty() {
            return lexemes;
        }
        let mut spelled: Vec<Lexeme> = Vec::with_capacity(lexemes.len());
        let mut rest: &[Lexeme] = &lexemes;
        while let [first, after @ ..] = rest {
            spelled.push(first.clone());
            rest = after;
            if !openers.iter().any(|[opener, _]| first.is(opener)) {
                continue;
            }
            let (names, after) = bound_names(first, after, source);
            let is_pair = |next: &&Lexeme| openers.iter().any(|[a, b]| first.is(a) && next.is(b));
            let Some(separator) = after.first().filter(is_pair) else {
                let passed: usize = rest.len() - after.len();
                spelled.extend_from_slice(&rest[..passed]);
                rest = after;
                continue;
            };
            // The tokens that are put in have no width, so such a binder starts where its name does.
            for pair in names.windows(2) {
                let start = Span { end: pair[1].span.start, ..pair[1].span };
                let end = Span { start: pair[0].span.end, ..pair[0].span };
                spelled.push(pair[0].clone());
                spelled.push(Lexeme { span: end, ..separator.clone() });
                spelled.push(Lexeme { span: start, ..first.clone() });
            }
            spelled.extend(names.last().copied().cloned());
            rest = after;
        }
        spelled
    }
}

/// The names of `λx y`, `λx, y` or `λx λy` after its `opener`, and what follows them.
fn bound_names<'a>(
    opener: &Lexeme,
    mut rest: &'a [Lexeme],
    source: &Source,
) -> (Vec<&'a Lexeme>, &'a [Lexeme]) {
    let mut names: Vec<&Lexeme> = Vec::new();
    // Those who leave out the dot mean `λx. y λz. e` by `λx y λz. e`.
    let mut has_own_opener: bool = true;
    while let [name, after @ ..] = rest
        && is_name(name)
    {
        names.push(name);
        let joint: Option<&Lexeme> = after.first().filter(|_| after.get(1).is_some_and(is_name));
        has_own_opener &= joint.is_some_and(|it| it.spelling == opener.spelling);
        let is_comma: bool =
            joint.is_some_and(|it| it.tokens.is_empty() && source.slice(it.span) == ",");
        rest = &after[usize::from(has_own_opener || is_comma)..];
    }
    (names, rest)
}

fn is_name(lexeme: &Lexeme) -> bool {
    matches!(lexeme.leaf, Some(Leaf::Literal(Term::Name { .. })))
}

/// Digits and a name straight after them are one name, as `1st` is.
fn with_digits_as_names(lexemes: Vec<Lexeme>, source: &Source) -> Vec<Lexeme> {
    let mut spelled: Vec<Lexeme> = Vec::with_capacity(lexemes.len());
    let mut rest = lexemes.into_iter().peekable();
    while let Some(mut lexeme) = rest.next() {
        if matches!(&lexeme.leaf, Some(Leaf::Literal(Term::Integer(_) | Term::Large(_)))) {
            let joined: Option<Lexeme> = rest.next_if(|it| !it.is_spaced && is_name(it));
            lexeme.span = joined.map_or(lexeme.span, |it| lexeme.span.to(it.span));
            lexeme.leaf = Some(Leaf::Literal(Term::name(source.slice(lexeme.span), lexeme.span)));
        }
        spelled.push(lexeme);
    }
    spelled
}

/// Whether a binder was written as the `y` of `λx y. e` is, with no token of its own.
pub(super) fn lacks_opener(term: &Term) -> bool {
    let span: Span = term.span();
    matches!(term.kids(), [name, _] if !term.binders().is_empty() && span.start < span.end && name.span().start == span.start)
}
