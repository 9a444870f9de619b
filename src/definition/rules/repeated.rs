//! Reads a premise that stands for several: `P₁ … Pₙ`, `P …`, `C̄ <: D̄`, `for each i: P` and `∀l ∈ L. P`.

mod elementwise;
mod groups;
mod worded;

use super::ellipses::is_stretch;
use super::families::{Draft, Member, RepetitionKind};
use super::indexing::superscript;
use super::phrases::Phrase;
use super::reader::Reader;
use super::scope::Scope;
use super::variables::{Variables, each};
use crate::definition::dots::Progression;
use crate::definition::indices::{Bounds, Index, Indexed, Quantifier};
use crate::definition::outline::{Text, apart};
use crate::definition::parser::{Leaf, Lexeme};
use crate::definition::{Computation, Condition, Piece, Premise, Problem, Repetition, Schema};
use crate::syntax::{Class, Span, quoted};
use crate::term::{Operator, SortId};

const DOTS: [&str; 5] = ["…", "...", "..", "⋯", "···"];
const FOR_EACH: [&str; 7] =
    ["for each", "for all", "for every", "foreach", "forall", "\\forall", "∀"];
/// Ordering premises takes longer by a factor for each repetition around them.
const MOST_NESTED: usize = 3;

/// The texts that make one premise.
pub struct Group {
    pub whole: Text,
    /// The premises on both sides of the dots, if it has any.
    ends: Option<[Text; 2]>,
}

type Read = Result<Premise, Problem>;

impl Reader<'_> {
    /// Adds the premises of a group, which may be repeated. `text` is all of it, or what follows its `if`.
    pub(super) fn premises_of_group(
        &self,
        scope: &mut Scope,
        group: &Group,
        text: &Text,
        premises: &mut Vec<Premise>,
    ) -> Result<(), Problem> {
        let explicit: Option<Read> = match &group.ends {
            Some([first, last]) => {
                Some(self.attempt(scope, |scope| self.dotted(scope, &text.to(first), last, text)))
            }
            None => self.tried(scope, |scope| {
                let quantified = heading(text).filter(|(it, body)| {
                    it.bounds.is_some() || self.has_index(body, it.letter) || body.is_empty()
                });
                match quantified {
                    Some((quantifier, body)) => {
                        Some(self.quantified(scope, quantifier, &body, text))
                    }
                    None => self
                        .within_bounds(scope, text)
                        .or_else(|| self.defined_in(scope, text))
                        .or_else(|| self.of_each_element(scope, text)),
                }
            }),
        };
        let premise: Premise = match explicit {
            Some(read) => read?,
            None => match self.attempt(scope, |scope| self.premises(scope, text, premises)) {
                Ok(()) => return Ok(()),
                Err(problem) => {
                    if let Some(all) = (self.of_each_name(scope, text))
                        .or_else(|| self.apart_from(scope, text))
                        .or_else(|| self.compared_in_words(scope, text))
                        .or_else(|| self.for_each_number(scope, text))
                    {
                        let first: usize = premises.last().map_or(0, |last| last.position + 1);
                        let placed = |it: Premise| Premise { position: first + it.position, ..it };
                        premises.extend(all.into_iter().map(placed));
                        return Ok(());
                    }
                    let other = self
                        .tried(scope, |scope| {
                            self.trailing(scope, text)
                                .or_else(|| self.for_members(scope, text))
                                .or_else(|| self.distinct(scope, text))
                                .or_else(|| self.implication(scope, text))
                        })
                        .or_else(|| self.elementwise(scope, text).map(Ok));
                    match other {
                        Some(read) => read?,
                        None => return self.conjuncts(scope, text, premises).ok_or(problem),
                    }
                }
            },
        };
        premises.push(Premise {
            position: premises.last().map_or(0, |last| last.position + 1),
            ..premise
        });
        Ok(())
    }

    /// Leaves the scope as it was, unless a premise is read.
    fn tried(
        &self,
        scope: &mut Scope,
        read: impl FnOnce(&mut Scope) -> Option<Read>,
    ) -> Option<Read> {
        self.attempt(scope, |scope| read(scope).ok_or(None)?.map_err(Some))
            .map_or_else(|it| it.map(Err), |it| Some(Ok(it)))
    }

    /// `P₁ … Pₙ`
    fn dotted(&self, scope: &mut Scope, first: &Text, last: &Text, whole: &Text) -> Read {
        let Some(Progression { bounds, varying, aliases }) = self.progression(first, last) else {
            return Err(whole.error(
                "the premises on both sides of these dots differ in more than their indices",
                "write the first and the last alike, as in `e₁ ⇓ v₁    …    eₙ ⇓ vₙ`",
            ));
        };
        let (lexemes, members) = self.with_members(&self.plain_lexemes(first), &varying);
        let lexemes: Vec<Lexeme> = self.finished(lexemes, first, true)?;
        let draft = Draft { bounds: Some(bounds), aliases, ..draft(whole, RepetitionKind::Dotted) };
        let repetition = self.repetition(scope, draft, &members, whole, |scope, it| {
            self.premises_in(scope, &lexemes, first, &mut it.premises)
        })?;
        let gap = || std::iter::repeat_n(Piece::Space, 4);
        let dots = gap().chain([Piece::Word(Class::Operator, "…")]).chain(gap());
        Ok(each_of(
            repetition,
            self.as_written(first).into_iter().chain(dots).chain(self.as_written(last)).collect(),
        ))
    }

    /// `for each i: P`
    fn quantified(
        &self,
        scope: &mut Scope,
        Quantifier { letter, bounds }: Quantifier,
        body: &Text,
        whole: &Text,
    ) -> Read {
        if body.is_empty() {
            return Err(whole.error(
                format!("no premise beside this has the index `{letter}`"),
                "write it as in `for each i: Γ ⊢ eᵢ : τᵢ`",
            ));
        }
        let mut members: Vec<Member> = Vec::new();
        let lexemes: Vec<Lexeme> = self.plain_lexemes(body);
        for Indexed { sort, family, index } in lexemes.iter().filter_map(|it| self.indexed(it)) {
            if index.letter == letter && members.iter().all(|it| it.name != index.of(family)) {
                members.push(Member { name: index.of(family), sort, family, offset: index.offset });
            }
        }
        let is_counter = |it: &Lexeme| matches!(it.leaf, Some(Leaf::Metavariable { sort, name, .. }) if name == letter && self.is_number(sort));
        members.extend(lexemes.iter().any(is_counter).then_some(Member {
            name: letter,
            sort: SortId::INTEGER,
            family: "",
            offset: 0,
        }));
        let draft = Draft { bounds, ..draft(whole, RepetitionKind::Quantified) };
        let known: usize = scope.variables.len();
        let repetition = self.repetition(scope, draft, &members, whole, |scope, it| {
            self.body(scope, body, &mut it.premises)
        })?;
        let varies = |name: &str| {
            name.contains('…')
                && members
                    .iter()
                    .any(|it| name.contains(Index::letter(letter).of("")) && !it.family.is_empty())
        };
        if let Some(list) = scope.variables[known..].iter().find(|it| varies(it.name)) {
            let hint: &str = "move it to a judgement of its own, and repeat that";
            return Err(whole.at(list.spans[0]).error(
                format!(
                    "{} is another list for each `{letter}`, which whilst cannot follow",
                    quoted(list.name)
                ),
                hint,
            ));
        }
        let text: Vec<Piece> =
            self.outer_text(scope, &self.plain_lexemes(whole), repetition.locals, whole);
        Ok(each_of(repetition, text))
    }

    pub(super) fn is_number(&self, sort: SortId) -> bool {
        self.syntax.sorts.within(sort).has(SortId::INTEGER)
    }

    fn body(
        &self,
        scope: &mut Scope,
        text: &Text,
        premises: &mut Vec<Premise>,
    ) -> Result<(), Problem> {
        let groups: Vec<Group> = self.groups(&apart(text));
        groups
            .iter()
            .try_for_each(|group| self.premises_of_group(scope, group, &group.whole, premises))
    }

    /// `P for each i`, `P (1 ≤ i ≤ n)` and `Pᵢ …`
    fn trailing(&self, scope: &mut Scope, text: &Text) -> Option<Read> {
        let lexemes: Vec<Lexeme> = self.plain_lexemes(text);
        let found = |at: usize| {
            let rest: Text = text.at(Span { start: lexemes[at].span.start, end: text.span.end });
            let end: usize = at - usize::from(at > 1 && lexemes[at - 1].is(","));
            let body: Text = text.at(Phrase(&lexemes[..end]).span());
            let is_all = |(_, length): &(Quantifier, usize)| *length == rest.str().len();
            let bare = || {
                superscript(rest.str())
                    .or(Quantifier::read(rest.str()).filter(|_| rest.str().starts_with('(')))
            };
            let alone =
                || DOTS.contains(&rest.str()).then_some(Quantifier { letter: "i", bounds: None });
            let quantifier: Quantifier = (heading(&rest)
                .filter(|(_, body)| body.is_empty())
                .map(|it| it.0))
            .or_else(|| bare().filter(is_all).map(|it| it.0).filter(|it| it.bounds.is_some()))
            .or_else(alone)?;
            self.has_index(&body, quantifier.letter).then_some((quantifier, body))
        };
        let (quantifier, body) = (1..lexemes.len()).find_map(found)?;
        Some(self.quantified(scope, quantifier, &body, text))
    }

    /// `∀l ∈ dom(μ). P`
    fn for_members(&self, scope: &mut Scope, text: &Text) -> Option<Read> {
        let rest: Text = after_keyword(text)?;
        let lexemes: Vec<Lexeme> = self.plain_lexemes(&rest);
        let (element, sign, _) = Phrase(&lexemes).splits(|it| it.is("∈")).next()?;
        let ends = |it: &Lexeme| {
            it.span.start > sign.span.start && [".", ":", ","].iter().any(|mark| it.is(mark))
        };
        let (over, _, body) = Phrase(&lexemes).splits(ends).next()?;
        let member = |it: &Lexeme| match it.leaf {
            Some(Leaf::Metavariable { sort, name, .. }) => {
                Some(Member { name, sort, family: "", offset: 0 })
            }
            _ => None,
        };
        let members: Vec<Member> = element.0.iter().filter_map(member).collect();
        let read = |scope: &mut Scope, it: &mut Repetition| {
            self.premises(scope, &text.at(over.span()), &mut it.over)?;
            if it.over.iter().any(|it| matches!(it.condition, Condition::InSort(..))) {
                let hint: &str = "write a set that can be listed, as in `∀l ∈ dom(μ). P`";
                return Err(text
                    .at(over.span())
                    .error("whilst cannot go through all the terms of a sort", hint));
            }
            self.body(scope, &text.at(body.span()), &mut it.premises)
        };
        let repetition =
            self.repetition(scope, draft(text, RepetitionKind::Quantified), &members, text, read);
        Some(repetition.map(|it| {
            let shown: Vec<Piece> =
                self.outer_text(scope, &self.plain_lexemes(text), it.locals, text);
            each_of(it, shown)
        }))
    }

    /// `l₁, …, lₙ distinct`: the list has as many members as elements.
    fn distinct(&self, scope: &mut Scope, text: &Text) -> Option<Read> {
        let words = ["distinct", "pairwise", "all", "are"].into_iter();
        let before: &str =
            words.fold(text.str(), |rest, word| rest.trim_end().strip_suffix(word).unwrap_or(rest));
        let list: Text = match text.str().strip_prefix("distinct") {
            Some(rest) => text.from(text.str().len() - rest.len()),
            None => {
                Some(text.part(0..before.len())).filter(|_| text.str().ends_with("distinct"))?
            }
        };
        let lexemes: Vec<Lexeme> = self.lex(&list).ok()?;
        let stretch: Phrase = Some(Phrase(&lexemes).bare())
            .filter(|it| matches!(it.0, [only] if is_stretch(only)))?;
        let list: Schema = self.term(scope, stretch, SortId::ANY).ok()?;
        let length = |of: Schema| Schema::Computed(Computation::Length, vec![of]);
        let members = Schema::Computed(Computation::Members(SortId::ANY), vec![list.clone()]);
        let condition = Condition::Holds(Schema::Computed(
            Computation::Operator(Operator::Equal),
            vec![length(members), length(list)],
        ));
        let word = vec![Piece::Space, Piece::Word(Class::Keyword, "distinct")];
        Some(Ok(Premise {
            condition,
            position: 0,
            text: [self.pieces(scope, stretch, text), word].concat(),
        }))
    }

    /// `1 ≤ j ≤ n`, where those letters are indices, whatever else they may stand for.
    fn within_bounds(&self, scope: &mut Scope, text: &Text) -> Option<Read> {
        let (Quantifier { letter, bounds }, length) = Quantifier::read(text.str())?;
        let Bounds { first, last } = bounds.filter(|_| length == text.str().len())?;
        let is_range: bool =
            text.str().contains(['.', '…']) || text.str().matches(['≤', '<']).count() == 2;
        if !is_range || !self.is_index(letter, text) {
            return None;
        }
        let mut read = || {
            let mut at_most = |a: Index, b: Index| {
                let sides = vec![scope.index(a, text.span)?, scope.index(b, text.span)?];
                Ok(Schema::Computed(Computation::Operator(Operator::LessOrEqual), sides))
            };
            let both =
                vec![at_most(first, Index::letter(letter))?, at_most(Index::letter(letter), last)?];
            let filled = |piece: Piece| match scope
                .families
                .letters
                .iter()
                .find(|(own, _)| matches!(piece, Piece::Word(_, word) if word == *own))
            {
                Some(&(_, id)) => Piece::Variable { id, is_operand: false },
                None => piece,
            };
            let condition =
                Condition::Holds(Schema::Computed(Computation::Operator(Operator::And), both));
            Ok(Premise {
                condition,
                position: 0,
                text: self.as_written(text).into_iter().map(filled).collect(),
            })
        };
        Some(read().map_err(|error| text.problem(error)))
    }

    /// Reads the premises of one turn, in which the names of `members` are metavariables of their own.
    fn repetition(
        &self,
        scope: &mut Scope,
        mut draft: Draft,
        members: &[Member],
        text: &Text,
        read: impl FnOnce(&mut Scope, &mut Repetition) -> Result<(), Problem>,
    ) -> Result<Repetition, Problem> {
        if scope.families.depth == MOST_NESTED {
            return Err(text.error(
                "this is past the limit of 3 repetitions within one another",
                "move some to a judgement of their own",
            ));
        }
        let mut repetition = Repetition { span: text.span, ..Repetition::default() };
        scope.families.depth += 1;
        let (ids, result) = scope
            .with_locals(members, text.span, |scope| read(scope, &mut repetition))
            .map_err(|it| text.problem(it))?;
        scope.families.depth -= 1;
        result?;
        for (&id, &member) in ids.iter().zip(members) {
            repetition.locals |= 1 << id;
            match member.family {
                "" => draft.counter = Some(id).filter(|_| repetition.over.is_empty()),
                _ => draft.members.push((id, member)),
            }
        }
        scope.families.drafts.push(draft);
        Ok(repetition)
    }

    /// The text of a whole repetition, in which only what is the same in each turn is filled in.
    fn outer_text(
        &self,
        scope: &Scope,
        lexemes: &[Lexeme],
        locals: Variables,
        text: &Text,
    ) -> Vec<Piece> {
        let mut outer: Scope = scope.clone();
        each(locals).for_each(|id| outer.variables[id].spans.clear());
        self.pieces(&outer, Phrase(lexemes), text)
    }
}

fn draft(text: &Text, kind: RepetitionKind) -> Draft {
    Draft {
        span: text.span,
        kind,
        bounds: None,
        members: Vec::new(),
        aliases: Vec::new(),
        counter: None,
    }
}

fn each_of(repetition: Repetition, text: Vec<Piece>) -> Premise {
    Premise { condition: Condition::Each(Box::new(repetition)), position: 0, text }
}

/// What follows `for each` or `∀`.
fn after_keyword(text: &Text) -> Option<Text> {
    let keyword: &str = FOR_EACH.iter().find(|it| text.str().starts_with(**it))?;
    Some(text.from(keyword.len())).filter(|it| !it.is_empty())
}

/// The `for each i:` that a text starts with, and what follows it.
fn heading(text: &Text) -> Option<(Quantifier, Text)> {
    let is_bracketed: bool = text.str().starts_with('(') && text.str().ends_with(')');
    let text: Text = if is_bracketed { text.part(1..text.str().len() - 1) } else { text.clone() };
    let rest: Text = after_keyword(&text)?;
    let (quantifier, length) = Quantifier::read(rest.str())?;
    let body: Text = rest.from(length);
    let body: Text = body.from(usize::from(body.str().starts_with([':', '.', ','])));
    // In `for each i, 1 ≤ i ≤ n: P` the bounds come second.
    match Quantifier::read(body.str())
        .filter(|(it, _)| it.letter == quantifier.letter && it.bounds.is_some())
    {
        Some((bounded, length)) => {
            let body: Text = body.from(length);
            Some((bounded, body.from(usize::from(body.str().starts_with([':', '.', ','])))))
        }
        None => Some((quantifier, body)),
    }
}
