//! Premises that books put together from others: `A ⇒ B`, `α, ᾱ ∉ L`, `x # Γ`, and `m is not defined in M̄`.

use super::Read;
use crate::definition::indices::{Index, Indexed, LETTERS};
use crate::definition::outline::Text;
use crate::definition::parser::{Leaf, Lexeme};
use crate::definition::rules::indexing::metavariable;
use crate::definition::rules::phrases::Phrase;
use crate::definition::rules::reader::Reader;
use crate::definition::rules::scope::Scope;
use crate::definition::{Computation, Condition, Premise, Problem, Repetition, Schema};
use crate::syntax::{Span, quoted};
use crate::term::{FormId, Shape, SortId, Term};

const IMPLIES: [&str; 6] = ["⇒", "=>", "⟹", "==>", "implies", "then"];

/// The most lexemes in premises that `and` joins.
const MOST_JOINED: usize = 200;

/// The longer of two that start alike comes first.
const COMPARISONS: [(&str, &str); 10] = [
    ("is not less than or equal to", ">"),
    ("is less than or equal to", "<="),
    ("is greater than or equal to", ">="),
    ("is not less than", ">="),
    ("is less than", "<"),
    ("is not greater than", "<="),
    ("is greater than", ">"),
    ("is not equal to", "≠"),
    ("is equal to", "="),
    ("equals", "="),
];

/// Holds if some of these premises fail.
fn not_all(premises: Vec<Premise>, span: Span) -> Condition {
    let count: Option<Schema> = Some(Schema::Literal(Term::small(1)));
    let once = Repetition { span, count, premises, ..Repetition::default() };
    Condition::Not(Box::new(Condition::Each(Box::new(once))))
}

/// The letter and the numbers of `(i = 1, 2)` or `for i ∈ {1, 2}`.
pub(super) fn enumeration(text: &str) -> Option<(&'static str, Vec<i64>)> {
    let is_filler = |it: &&str| ["", "for", "each", "all", "=", "∈", "in"].contains(it);
    let mut words = text.split(|it| " (){},∀=∈".contains(it)).filter(|it| !is_filler(it));
    let letter: &'static str =
        words.next().and_then(|word| LETTERS.into_iter().find(|it| *it == word))?;
    let numbers: Vec<i64> =
        words.map(|it| it.parse::<u8>().ok().map(i64::from)).collect::<Option<_>>()?;
    (numbers.len() > 1 && text.contains(',')).then_some((letter, numbers))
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
                self.body(scope, &sides[0], &mut given)?;
                self.body(scope, &sides[1], &mut needed)?;
                let fails: Condition = not_all(needed, text.span);
                given.push(Premise { condition: fails, position: given.len(), text: Vec::new() });
                let shown = self.pieces(scope, Phrase(&lexemes), text);
                Ok(Premise { condition: not_all(given, text.span), position: 0, text: shown })
            };
            self.attempt(scope, read).ok().map(Ok)
        })
    }

    /// Adds the premises that `and` joins or that brackets hold, of whatever kinds they are.
    pub(super) fn conjuncts(
        &self,
        scope: &mut Scope,
        text: &Text,
        premises: &mut Vec<Premise>,
    ) -> Option<()> {
        let lexemes: Vec<Lexeme> = self.plain_lexemes(text);
        let inside: Phrase = Some(Phrase(&lexemes)).filter(|it| !it.0.is_empty())?.bare();
        let parts: Vec<Text> = if inside.0.len() < lexemes.len() {
            let inside: Text =
                Some(text.at(inside.span())).filter(|it| !it.str().starts_with("(("))?;
            vec![["if", "where"].iter().find_map(|word| inside.after(word)).unwrap_or(inside)]
        } else {
            <[Text; 2]>::from(text.around("and").filter(|_| lexemes.len() < MOST_JOINED)?).into()
        };
        let mut all: Vec<Premise> = premises.clone();
        let read =
            |scope: &mut Scope| parts.iter().try_for_each(|it| self.body(scope, it, &mut all));
        self.attempt(scope, read).ok().map(|()| *premises = all)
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

    /// `n is less than m`, and `n and m are equal`.
    pub(super) fn compared_in_words(&self, scope: &mut Scope, text: &Text) -> Option<Vec<Premise>> {
        let both = || {
            let (pair, how) = text.around("are")?;
            let signs = [("equal", "="), ("unequal", "≠"), ("not equal", "≠"), ("different", "≠")];
            Some((pair.around("and")?, signs.into_iter().find(|it| it.0 == how.str())?.1))
        };
        let ((left, right), sign) = COMPARISONS
            .into_iter()
            .find_map(|(words, sign)| Some((text.around(words)?, sign)))
            .or_else(both)?;
        let lexemes: Vec<Lexeme> =
            [self.lex(&left).ok()?, self.spell(sign, text.span), self.lex(&right).ok()?].concat();
        let conditions =
            self.attempt(scope, |scope| self.condition(scope, Phrase(&lexemes))).ok()?;
        Some(self.as_one(scope, conditions, text))
    }

    /// `Γ ⊢ eᵢ : int (i = 1, 2)` is a premise for each of those numbers.
    pub(super) fn for_each_number(&self, scope: &mut Scope, text: &Text) -> Option<Vec<Premise>> {
        let mut places = text.str().match_indices(' ').map(|(at, _)| at);
        let (at, (letter, numbers)) =
            places.find_map(|at| Some((at, enumeration(text.from(at).str())?)))?;
        let body: Text = text.part(0..text.str()[..at].trim_end().trim_end_matches(',').len());
        let written: Vec<Lexeme> = self.lex(&body).ok()?;
        let read = |scope: &mut Scope| {
            let mut premises: Vec<Premise> = Vec::new();
            for &number in &numbers {
                let instance = |it: &Lexeme| match self.indexed(it) {
                    Some(Indexed { sort, family, index }) if index.letter == letter => {
                        let name = Index::number(number + index.offset).of(family);
                        Lexeme { leaf: metavariable(name, sort, false).leaf, ..it.clone() }
                    }
                    _ => it.clone(),
                };
                let (lexemes, known) =
                    (written.iter().map(instance).collect::<Vec<Lexeme>>(), premises.len());
                self.premises_in(scope, &lexemes, &body, &mut premises)?;
                // All the instances stand in one place, so each must be shown with its own metavariables alone.
                let is_own = |name: &str| {
                    lexemes.iter().any(|it| matches!(it.leaf, Some(Leaf::Metavariable { name: own, .. }) if own == name))
                };
                let mut own: Scope = scope.clone();
                own.variables
                    .iter_mut()
                    .filter(|it| !is_own(it.name))
                    .for_each(|it| it.spans.clear());
                premises[known..]
                    .iter_mut()
                    .for_each(|it| it.text = self.pieces(&own, Phrase(&lexemes), &body));
            }
            Ok::<_, Problem>(premises)
        };
        self.has_index(&body, letter).then(|| self.attempt(scope, read).ok())?
    }

    /// Conditions that are all shown as this text.
    fn as_one(&self, scope: &Scope, conditions: Vec<Condition>, text: &Text) -> Vec<Premise> {
        let shown = self.pieces(scope, Phrase(&self.plain_lexemes(text)), text);
        let premise =
            |condition: Condition| Premise { condition, position: 0, text: shown.clone() };
        conditions.into_iter().map(premise).collect()
    }

    /// `x # Γ` and `x # e`: the name is no key of a context, and is free in nothing there.
    pub(super) fn apart_from(&self, scope: &mut Scope, text: &Text) -> Option<Vec<Premise>> {
        let (name, others) = text.around("#")?;
        let (name, others) = (self.lex(&name).ok()?, self.lex(&others).ok()?);
        let read = |scope: &mut Scope| {
            let mut conditions: Vec<Condition> = Vec::new();
            for other in Phrase(&others).bare().list(",") {
                let mut lacks = |set: &str| {
                    let [open, close] =
                        [&format!("∉ {set}("), ")"].map(|it| self.spell(it, text.span));
                    let lexemes: Vec<Lexeme> = [&name, &open, other.0, &close].concat();
                    self.attempt(scope, |scope| self.condition(scope, Phrase(&lexemes))).ok()
                };
                conditions.extend(lacks("dom").into_iter().flatten());
                conditions.extend(lacks("fv").ok_or(())?);
            }
            Ok::<_, ()>(conditions)
        };
        let conditions: Vec<Condition> = self.attempt(scope, read).ok()?;
        // Without brackets, `x # y : τ` would look like a judgement.
        scope.operands.extend(others.iter().map(|it| it.span));
        Some(self.as_one(scope, conditions, text))
    }

    /// `m is defined in M̄` and `m ∈ M̄`: some element of the list has `m` where its production has that letter.
    pub(super) fn defined_in(&self, scope: &mut Scope, text: &Text) -> Option<Read> {
        let wordings = [
            ("is not defined in", true),
            ("not defined in", true),
            ("is defined in", false),
            ("∉", true),
            ("∈", false),
        ];
        let ((name, list), words, is_negated) =
            wordings.into_iter().find_map(|(words, it)| Some((text.around(words)?, words, it)))?;
        let is_sign: bool = !words.is_ascii();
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
        // A sign means this only where it cannot mean that the name is an element, or a key of a context.
        let is_name: bool = self.syntax.sorts.meets(names).has(SortId::NAME);
        if is_sign && (!is_stretch || !is_name || self.syntax.sorts.meets(element).has(names)) {
            return None;
        }
        let letter: &str = text.source().slice(name[0].span);
        let Some((form, place)) = self.place_of_name(element, names, letter) else {
            return Some(Err(text.error(
                format!("whilst cannot tell which part of these elements {} is", quoted(letter)),
                "write an element with `_` for its other parts, as in `_ m(_) {return _;} ∉ M̄`",
            )));
        };
        let operands: usize =
            self.syntax.symbols(form).iter().filter(|it| it.sort.is_some()).count();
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
        let mut places: Vec<_> =
            operands.enumerate().filter(|it| it.1.sort == Some(names)).collect();
        if places.len() > 1 {
            places.retain(|(_, symbol)| symbol.text.chars().next() == letter.chars().next());
        }
        (places.len() == 1).then(|| (form, places[0].0))
    }
}
