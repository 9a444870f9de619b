//! Premises that books put together from others: `A ⇒ B`, `α, ᾱ ∉ L`, `x # Γ`, and `m is not defined in M̄`.

use super::Read;
use crate::definition::outline::Text;
use crate::definition::parser::{Leaf, Lexeme};
use crate::definition::rules::phrases::Phrase;
use crate::definition::rules::reader::Reader;
use crate::definition::rules::scope::Scope;
use crate::definition::{Computation, Condition, Premise, Problem, Repetition, Schema};
use crate::syntax::{Span, quoted};
use crate::term::{FormId, Shape, SortId, Term};

const IMPLIES: [&str; 6] = ["⇒", "=>", "⟹", "==>", "implies", "then"];

/// Holds if some of these premises fail.
fn not_all(premises: Vec<Premise>, span: Span) -> Condition {
    let count: Option<Schema> = Some(Schema::Literal(Term::small(1)));
    let once = Repetition { span, count, premises, ..Repetition::default() };
    Condition::Not(Box::new(Condition::Each(Box::new(once))))
}

impl Reader<'_> {
    /// `A ⇒ B` and `if A then B` say that there is no way for `A` to hold and for `B` to fail.
    pub(super) fn implication(&self, scope: &mut Scope, text: &Text) -> Option<Read> {
        const MOST_TRIED: usize = 4;
        let lexemes: Vec<Lexeme> = self.plain_lexemes(text);
        let whole: Phrase = Some(Phrase(&lexemes)).filter(|it| !it.0.is_empty())?.bare();
        let word = |it: &Lexeme| text.source().slice(it.span);
        // An arrow that the grammar lacks is one lexeme for each character.
        let starts_sign = |it: &Lexeme| {
            let rest: &str = &text.source().text()[it.span.start as usize..];
            IMPLIES.into_iter().find(|sign| it.is_spaced && rest.split(' ').next() == Some(sign))
        };
        let splits = whole.splits(|it| starts_sign(it).is_some()).take(MOST_TRIED);
        splits.collect::<Vec<_>>().into_iter().find_map(|(before, sign, _)| {
            let skipped: usize = usize::from(word(&before.0[0]) == "if" && before.0.len() > 1);
            let start: u32 = sign.span.start + starts_sign(sign)?.len() as u32;
            let sides: [Text; 2] = [
                text.at(Phrase(&before.0[skipped..]).span()),
                text.at(Span { start, end: whole.span().end.max(start) }),
            ];
            let read = |scope: &mut Scope| -> Result<Premise, Problem> {
                let (mut given, mut needed): (Vec<Premise>, Vec<Premise>) = Default::default();
                self.premises(scope, &sides[0], &mut given)?;
                self.premises(scope, &sides[1], &mut needed)?;
                let fails: Condition = not_all(needed, text.span);
                given.push(Premise { condition: fails, position: given.len(), text: Vec::new() });
                let shown = self.pieces(scope, Phrase(&lexemes), text);
                Ok(Premise { condition: not_all(given, text.span), position: 0, text: shown })
            };
            self.attempt(scope, read).ok().map(Ok)
        })
    }

    /// `x, y ∉ dom(Γ)` says so of each name. Two unknown locations would get the same value, so this is not for those.
    pub(super) fn of_each_name(&self, scope: &mut Scope, text: &Text) -> Option<Vec<Premise>> {
        let lexemes: Vec<Lexeme> = self.lex(text).ok()?;
        let (names, _, _) = Phrase(&lexemes).splits(|it| it.is("∈") || it.is("∉")).next()?;
        let (rest, names) = (&lexemes[names.0.len()..], names.list(","));
        let is_name = |name: &Phrase| match name.0 {
            [Lexeme { leaf: Some(Leaf::Metavariable { sort, .. }), .. }, bar @ ..] => {
                bar.iter().all(|it| it.span.range().is_empty())
                    && (self.syntax.sorts.within(*sort).has(SortId::NAME)
                        || self.syntax.roots.bar_of(*sort).is_some())
            }
            _ => false,
        };
        (names.len() > 1 && names.iter().all(is_name)).then_some(())?;
        let read = |scope: &mut Scope| {
            let mut premises: Vec<Premise> = Vec::new();
            for name in &names {
                let own: Vec<Lexeme> = [name.0, rest].concat();
                let text: Text = text.at(Phrase(&own).span());
                match self.of_each_member(scope, &own, &text) {
                    Some(premise) => {
                        let position: usize = premises.last().map_or(0, |it| it.position + 1);
                        premises.push(Premise { position, ..premise? })
                    }
                    None => self.premises_in(scope, &own, &text, &mut premises)?,
                }
            }
            Ok::<_, Problem>(premises)
        };
        self.attempt(scope, read).ok()
    }

    /// `x # Γ` and `x # e`: the name is no key of a context, and is free in nothing there.
    pub(super) fn apart_from(&self, scope: &mut Scope, text: &Text) -> Option<Vec<Premise>> {
        let (name, others) = text.around("#")?;
        let (name, others) = (self.lex(&name).ok()?, self.lex(&others).ok()?);
        let shown = self.pieces(scope, Phrase(&self.plain_lexemes(text)), text);
        let read = |scope: &mut Scope| {
            let mut conditions: Vec<Condition> = Vec::new();
            for other in Phrase(&others).bare().list(",") {
                let mut lacks = |set: &str| {
                    let [open, close] = [&format!("∉ {set}("), ")"].map(|it| self.spell(it, text.span));
                    let lexemes: Vec<Lexeme> = [&name, &open, other.0, &close].concat();
                    self.attempt(scope, |scope| self.condition(scope, Phrase(&lexemes))).ok()
                };
                conditions.extend(lacks("dom").into_iter().flatten());
                conditions.extend(lacks("fv").ok_or(())?);
            }
            Ok::<_, ()>(conditions)
        };
        let premise = |condition: Condition| Premise { condition, position: 0, text: shown.clone() };
        Some(self.attempt(scope, read).ok()?.into_iter().map(premise).collect())
    }

    /// `m is defined in M̄`: some element of the list has `m` where its production has that letter.
    pub(super) fn defined_in(&self, scope: &mut Scope, text: &Text) -> Option<Read> {
        let wordings = [("is not defined in", true), ("not defined in", true), ("is defined in", false), ("∉", true), ("∈", false)];
        let ((name, list), is_negated) =
            wordings.into_iter().find_map(|(words, it)| Some((text.around(words)?, it)))?;
        let [name, list] = [name, list].map(|it| self.lex(&it).ok());
        let (name, list) = (name?, list?);
        let sort_of = |lexemes: &[Lexeme]| match lexemes {
            [Lexeme { leaf: Some(Leaf::Metavariable { sort, is_stretch, .. }), .. }] => {
                Some((*sort, *is_stretch))
            }
            _ => None,
        };
        let ((names, _), (lists, is_stretch)) = (sort_of(&name)?, sort_of(&list)?);
        let element: SortId = if is_stretch { lists } else { self.syntax.element_sort(lists)? };
        let letter: &str = text.source().slice(name[0].span);
        let Some((form, place)) = self.place_of_name(element, names, letter) else {
            return Some(Err(text.error(
                format!("whilst cannot tell which part of these elements {} is", quoted(letter)),
                "write an element with `_` for its other parts, as in `_ m(_) {return _;} ∉ M̄`",
            )));
        };
        let operands: usize = self.syntax.symbols(form).iter().filter(|it| it.sort.is_some()).count();
        let mut operand = |at: usize| match at == place {
            true => self.term(scope, Phrase(&name), SortId::ANY).ok(),
            false => scope.unnamed("_", SortId::ANY, false, text.span).ok().map(Schema::Variable),
        };
        let key = Schema::Form(form, (0..operands).map(&mut operand).collect::<Option<_>>()?);
        let whole: Schema = self.term(scope, Phrase(&list), SortId::ANY).ok()?;
        let members = Computation::Members(if is_stretch { SortId::ANY } else { lists });
        let holds =
            Condition::Entry { key, value: None, map: Schema::Computed(members, vec![whole]) };
        Some(Ok(Premise {
            condition: if is_negated { Condition::Not(Box::new(holds)) } else { holds },
            position: 0,
            text: self.pieces(scope, Phrase(&self.plain_lexemes(text)), text),
        }))
    }

    /// The one form of a sort, and its one operand that is of the sort `names`, or else that is written with this letter.
    fn place_of_name(&self, sort: SortId, names: SortId, letter: &str) -> Option<(FormId, usize)> {
        let [&Shape::Form(form, _)] = self.syntax.sorts.shapes(sort).collect::<Vec<_>>()[..] else {
            return None;
        };
        let operands = self.syntax.symbols(form).iter().filter(|it| it.sort.is_some());
        let mut places: Vec<_> = operands.enumerate().filter(|it| it.1.sort == Some(names)).collect();
        if places.len() > 1 {
            places.retain(|(_, symbol)| symbol.text.chars().next() == letter.chars().next());
        }
        (places.len() == 1).then(|| (form, places[0].0))
    }
}
