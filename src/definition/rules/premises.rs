//! Reads one premise.

use super::phrases::{Misparse, Phrase};
use super::reader::{Reader, VALUE_WORDS};
use super::schemas::is_stretch;
use super::scope::Scope;
use crate::definition::grammar::{BOOLEAN, PseudoSort};
use crate::definition::outline::Text;
use crate::definition::parser::{Action, Branch, Leaf, Lexeme, Operand, Tree};
use crate::definition::spelling::{LEAVES, intern};
use crate::definition::{Computation, Condition, Judgement, Premise, Problem, Schema};
use crate::syntax::{Class, Diagnostic, is_blank};
use crate::term::{Shape, SortId};

type Conditions<'a> = Result<Vec<Condition>, Misparse<'a>>;

impl Reader<'_> {
    /// Adds the premises that a text holds: as a rule, one.
    pub fn premises(
        &self,
        scope: &mut Scope,
        text: &Text,
        premises: &mut Vec<Premise>,
    ) -> Result<(), Problem> {
        let position: usize = premises.last().map_or(0, |last| last.position + 1);
        if let Some(condition) = stuck(text) {
            let text = vec![crate::definition::Piece::Word(Class::Plain, intern(&text.tidy()))];
            premises.push(Premise { condition, position, text });
            return Ok(());
        }
        self.premises_in(scope, &self.lex(text)?, text, premises)
    }

    pub(super) fn premises_in(
        &self,
        scope: &mut Scope,
        lexemes: &[Lexeme],
        text: &Text,
        premises: &mut Vec<Premise>,
    ) -> Result<(), Problem> {
        let position: usize = premises.last().map_or(0, |last| last.position + 1);
        let mut parts: Vec<(Phrase, Vec<Condition>)> = Vec::new();
        self.preferring_plain(scope, |scope| {
            parts.clear();
            self.several(scope, Phrase(lexemes), &mut parts)
        })
        .map_err(|miss| self.explain(miss, text, "premise"))?;
        for (index, (phrase, conditions)) in parts.into_iter().enumerate() {
            let text = self.pieces(scope, phrase, text);
            premises.extend(conditions.into_iter().map(|condition| Premise {
                condition,
                position: position + index,
                text: text.clone(),
            }));
        }
        Ok(())
    }

    /// What is not one premise may be several, parted by a comma, `and`, or too few spaces.
    fn several<'a>(
        &self,
        scope: &mut Scope,
        mut phrase: Phrase<'a>,
        parts: &mut Vec<(Phrase<'a>, Vec<Condition>)>,
    ) -> Result<(), Misparse<'a>> {
        loop {
            let is_and = |lexeme: &Lexeme| lexeme.is("and") || lexeme.is("∧");
            let is_relation =
                |lexeme: &Lexeme| ["=", "is", "∈", "∉"].iter().any(|sign| lexeme.is(sign));
            let joined = phrase.splits(is_and).find(|(_, _, rest)| {
                rest.splits(is_relation).next().is_some()
                    && self.condition(&mut scope.clone(), *rest).is_ok()
            });
            let mut first = |(first, rest): (Phrase<'a>, Phrase<'a>)| {
                Some((first, self.attempt(scope, |scope| self.condition(scope, first)).ok()?, rest))
            };
            let (part, conditions, rest) = match joined.and_then(|(a, _, b)| first((a, b))) {
                Some(found) => found,
                None => match self.attempt(scope, |scope| self.condition(scope, phrase)) {
                    Ok(conditions) => {
                        parts.push((phrase, conditions));
                        return Ok(());
                    }
                    Err(miss) if miss.is_final() => return Err(miss),
                    Err(miss) => {
                        let marked = phrase
                            .splits(|lexeme| is_and(lexeme) || lexeme.is(","))
                            .map(|(a, _, b)| (a, b));
                        let mut candidates = phrase
                            .gaps()
                            .chain(marked)
                            .filter(|(a, b)| a.0.len() > 1 && b.0.len() > 1)
                            .take(12);
                        candidates
                            .find_map(|(first, rest)| {
                                Some((
                                    first,
                                    self.attempt(scope, |scope| self.condition(scope, first))
                                        .ok()?,
                                    rest,
                                ))
                            })
                            .ok_or(miss)?
                    }
                },
            };
            parts.push((part, conditions));
            phrase = rest;
        }
    }

    /// Leaves the scope as it was, if the reading fails.
    pub fn attempt<T, E>(
        &self,
        scope: &mut Scope,
        read: impl FnOnce(&mut Scope) -> Result<T, E>,
    ) -> Result<T, E> {
        let before: Scope = scope.clone();
        read(scope).inspect_err(|_| *scope = before)
    }

    pub fn condition<'a>(&self, scope: &mut Scope, phrase: Phrase<'a>) -> Conditions<'a> {
        type PremiseReader<'w, 'a, R> =
            &'w dyn Fn(&R, &mut Scope, Phrase<'a>) -> Option<Conditions<'a>>;
        let readers: [PremiseReader<'_, 'a, Self>; 8] = [
            &Self::judgement_premise,
            &Self::keyword_premise,
            &Self::membership,
            &Self::set_premise,
            &Self::equation,
            &Self::bracketed_premise,
            &Self::boolean_premise,
            &Self::value_premise,
        ];
        let mut best: Option<Misparse> = None;
        for reader in readers {
            match self
                .attempt(scope, |scope| reader(self, scope, phrase).ok_or(None)?.map_err(Some))
            {
                Ok(conditions) => return Ok(conditions),
                Err(Some(miss)) if miss.is_final() => return Err(miss),
                Err(Some(miss)) if best.as_ref().is_none_or(|best| miss.reach() > best.reach()) => {
                    best = Some(miss)
                }
                Err(_) => {}
            }
        }
        Err(best.expect("any text is tried as a truth value"))
    }

    fn judgement_premise<'a>(
        &self,
        scope: &mut Scope,
        phrase: Phrase<'a>,
    ) -> Option<Conditions<'a>> {
        let could_be = |judgement: &crate::definition::grammar::DeclaredJudgement| {
            let last: Option<&str> = judgement
                .arrow()
                .map(|at| judgement.symbols[at].text)
                .or_else(|| judgement.symbols.iter().rev().find_map(|it| it.as_token()));
            let is_it = |&(token, _): &(u32, u32)| {
                last.is_some_and(|last| {
                    matches!(last, "⟧")
                        || self.parser.table.tokens[token as usize].starts_with(last)
                })
            };
            phrase.0.iter().any(|lexeme| lexeme.is("↛") || lexeme.tokens.iter().any(is_it))
        };
        let read = |scope: &mut Scope| {
            Ok(vec![self.judgement(
                scope,
                self.parse(phrase, self.syntax.pseudo_sort(PseudoSort::Judgement))?.root(),
                false,
            )?])
        };
        self.syntax.judgements.iter().any(could_be).then(|| read(scope))
    }

    /// A conclusion's results are built, and are held to their sorts.
    pub fn judgement(
        &self,
        scope: &mut Scope,
        branch: Branch,
        is_conclusion: bool,
    ) -> Result<Condition, Diagnostic> {
        let typing = branch
            .typing(self.syntax.pseudo_sort(PseudoSort::Judgement), &self.syntax.sorts)
            .expect("it was read as a judgement");
        let (Action::Judgement(relation) | Action::Steps(relation) | Action::NoStep(relation)) =
            typing.action
        else {
            unreachable!("only these give a judgement");
        };
        self.uses.borrow_mut().note(relation, is_conclusion);
        let declared = self.syntax.relation(relation);
        let (mut inputs, mut results): (Vec<Schema>, Vec<Schema>) = Default::default();
        for (operand, &is_result) in branch.operands(typing).into_iter().zip(&declared.is_result) {
            match (is_result, is_conclusion) {
                (true, true) => results.push(self.built(scope, operand)?),
                (true, false) => results.push(self.operand(scope, operand)?.0),
                (false, _) => inputs.push(self.operand(scope, operand)?.0),
            }
        }
        Ok(match typing.action {
            Action::NoStep(_) => Condition::NoStep(relation, inputs),
            Action::Steps(_) => {
                let mut given: Vec<(SortId, Schema)> =
                    declared.sorts(true).into_iter().zip(results).collect();
                let reached = |(sort, input): (SortId, &Schema)| match given
                    .iter()
                    .position(|(result, _)| self.syntax.sorts.meets(sort).has(*result))
                {
                    Some(at) => given.remove(at).1,
                    None => input.clone(),
                };
                let results: Vec<Schema> =
                    declared.sorts(false).into_iter().zip(&inputs).map(reached).collect();
                Condition::Steps(Judgement { relation, inputs, results })
            }
            _ => Condition::Judgement(Judgement { relation, inputs, results }),
        })
    }

    pub(super) fn term<'a>(
        &self,
        scope: &mut Scope,
        phrase: Phrase<'a>,
        sort: SortId,
    ) -> Result<Schema, Misparse<'a>> {
        Ok(self.schema(scope, self.parse(phrase, sort)?.root(), sort)?.0)
    }

    /// `value e` and `e val`, where a sort `v` says what the values are.
    fn value_premise<'a>(&self, scope: &mut Scope, phrase: Phrase<'a>) -> Option<Conditions<'a>> {
        let is_word = |it: &Lexeme| it.tokens.is_empty() && VALUE_WORDS.contains(&it.spelling);
        let term: &[Lexeme] = match phrase.0 {
            [word, term @ ..] if is_word(word) => term,
            [term @ .., word] if is_word(word) => term,
            _ => return None,
        };
        let values: SortId = self.syntax.roots.sort("v").filter(|_| !term.is_empty())?;
        Some(
            self.term(scope, Phrase(term), SortId::ANY)
                .map(|it| vec![Condition::InSort(it, values)]),
        )
    }

    fn bracketed_premise<'a>(
        &self,
        scope: &mut Scope,
        phrase: Phrase<'a>,
    ) -> Option<Conditions<'a>> {
        let inside: Phrase = phrase.bare();
        (inside.0.len() < phrase.0.len())
            .then(|| crate::term::deep(|| self.condition(scope, inside)))
    }

    /// `not (P)`, `x fresh`, `input n`, `output v` and `⊨ A`.
    fn keyword_premise<'a>(&self, scope: &mut Scope, phrase: Phrase<'a>) -> Option<Conditions<'a>> {
        let (first, rest) = phrase.0.split_first()?;
        let (last, before) = phrase.0.split_last()?;
        let valid = |scope: &mut Scope, assertion: &'a [Lexeme]| {
            self.term(scope, Phrase(assertion), SortId::ANY).map(|it| vec![Condition::Valid(it)])
        };
        let mut each = |names: &'a [Lexeme], make: fn(usize) -> Condition| {
            let variable = |name: Phrase<'a>| match self.term(scope, name, SortId::ANY)? {
                Schema::Variable(id) => Ok(make(id)),
                // The name of a type variable `'a` is drawn.
                Schema::Form(_, kids) if let [Schema::Variable(id)] = kids[..] => Ok(make(id)),
                _ => Err(Misparse::from(
                    Diagnostic::new(name.span(), "only a metavariable can stand here")
                        .with_hint("write `x fresh`, or `input n`"),
                )),
            };
            Phrase(names).bare().list(",").into_iter().map(variable).collect()
        };
        Some(match (first.spelling, last.spelling) {
            _ if rest.is_empty() => return None,
            ("not" | "¬", _) if Phrase(rest).bare().0.len() < rest.len() => {
                crate::term::deep(|| self.condition(scope, Phrase(rest).bare())).and_then(|inner| {
                    match <[Condition; 1]>::try_from(inner) {
                        Ok([inner]) => Ok(vec![Condition::Not(Box::new(inner))]),
                        Err(_) => Err(Diagnostic::new(phrase.span(), "`not` takes one premise")
                            .with_hint("write a rule for each case")
                            .into()),
                    }
                })
            }
            (_, "fresh") => match before {
                [names @ .., is] if is.is("is") && !names.is_empty() => {
                    each(names, Condition::Fresh)
                }
                names => each(names, Condition::Fresh),
            },
            ("⊨", _) => valid(scope, rest),
            ("|", _)
                if let [sign, rest @ ..] = rest
                    && sign.is("=")
                    && !rest.is_empty() =>
            {
                valid(scope, rest)
            }
            ("fresh", _) => each(rest, Condition::Fresh),
            ("input", _) => each(rest, Condition::Input),
            ("output", _) => {
                // The `n₁ + n₂` of `output n₁ + n₂` is meant as a number.
                let sorts = [SortId::INTEGER, BOOLEAN, SortId::STRING, SortId::ANY];
                let is_sure = |&sort: &SortId| {
                    self.parse(Phrase(rest), sort)
                        .is_ok_and(|tree| tree.root().fit().sure.has(sort))
                };
                let sort: SortId = sorts.into_iter().find(is_sure).unwrap_or(SortId::ANY);
                self.term(scope, Phrase(rest), sort).map(|value| vec![Condition::Output(value)])
            }
            _ => return None,
        })
    }

    fn membership<'a>(&self, scope: &mut Scope, phrase: Phrase<'a>) -> Option<Conditions<'a>> {
        let (left, sign, right) =
            phrase.splits(|lexeme| lexeme.is("∈") || lexeme.is("∉")).last()?;
        let (left, is_negated) = match left.0.split_last() {
            Some((last, before)) if last.is("not") && !before.is_empty() => (Phrase(before), true),
            _ => (left, sign.is("∉")),
        };
        let sets: Vec<Phrase> = if is_negated { right.list("∪") } else { vec![right] };
        let mut conditions: Vec<Condition> = Vec::new();
        for set in &sets {
            let found = self.member_of_collection(scope, left, *set).unwrap_or_else(|| {
                (self.attempt(scope, |scope| self.member_of(scope, left, *set)))
                    .or_else(|miss| self.member_of_set(scope, left, *set).unwrap_or(Err(miss)))
            });
            match found {
                Ok(found) => conditions.extend(found),
                Err(miss) => return Some(Err(miss)),
            }
        }
        Some(match is_negated {
            true => Ok(conditions.into_iter().map(|it| Condition::Not(Box::new(it))).collect()),
            false if conditions.len() == 1 => Ok(conditions),
            false => Err(Diagnostic::new(right.span(), "`∈` takes one set")
                .with_hint("write a rule for each of them")
                .into()),
        })
    }

    fn member_of<'a>(
        &self,
        scope: &mut Scope,
        member: Phrase<'a>,
        set: Phrase<'a>,
    ) -> Conditions<'a> {
        let (first, rest): (&Lexeme, Phrase) = (&set.0[0], Phrase(&set.0[1..]));
        if matches!(first.spelling, "fv" | "FV" | "ftv" | "FTV") && !rest.0.is_empty() {
            let terms: Vec<Phrase> = if self.parse(rest, SortId::ANY).is_ok() {
                vec![rest]
            } else {
                rest.bare().list(",")
            };
            let free = |term: Phrase<'a>| {
                Ok(Condition::Free {
                    name: self.term(scope, member, SortId::NAME)?,
                    term: self.term(scope, term, SortId::ANY)?,
                })
            };
            return terms.into_iter().map(free).collect();
        }
        if let Some(found) = self.member_of_value(scope, member, set) {
            return found;
        }
        let named: Option<SortId> = match first.leaf {
            _ if !rest.0.is_empty() => None,
            Some(Leaf::Metavariable { sort, is_stretch: false, .. })
                if self.entry_sorts(sort).is_none() =>
            {
                Some(sort)
            }
            _ if first.is("ℕ") => Some(SortId::NATURAL),
            _ if first.is("ℤ") => Some(SortId::INTEGER),
            _ => LEAVES.iter().find(|(word, _)| *word == first.spelling).map(|&(_, sort)| sort),
        };
        if let Some(sort) = named {
            return Ok(vec![Condition::InSort(self.term(scope, member, SortId::ANY)?, sort)]);
        }
        if let [open, inside @ .., close] = set.0
            && open.is("{")
            && close.is("}")
            && !inside.is_empty()
        {
            let shape =
                |part: Phrase<'a>| match self.term(&mut Scope::default(), part, SortId::ANY)? {
                    Schema::Literal(literal) => Ok(Shape::Literal(literal)),
                    Schema::Form(form, kids) if kids.is_empty() => {
                        Ok(Shape::Form(form, Vec::new()))
                    }
                    _ => Err(Misparse::from(
                        Diagnostic::new(part.span(), "a set in braces holds only constants")
                            .with_hint("write a premise with `=` or `≠` for each"),
                    )),
                };
            let shapes: Vec<Shape> =
                Phrase(inside).list(",").into_iter().map(shape).collect::<Result<_, _>>()?;
            let sort: SortId = self.grammar.borrow_mut().sort_of(shapes);
            return Ok(vec![Condition::InSort(self.term(scope, member, SortId::ANY)?, sort)]);
        }
        let is_domain: bool = matches!(first.spelling, "dom" | "Dom") && !rest.0.is_empty();
        let tree: Tree = self.parse(if is_domain { rest } else { set }, SortId::ANY)?;
        let found =
            tree.root().fit().sure.sorts().find_map(|sort| Some((sort, self.entry_sorts(sort)?)));
        let Some((sort, [keys, values])) = found else {
            let hint: &str = "write `x ∈ dom(σ)`, `x: τ ∈ Γ`, `x ∈ fv(e)`, or a sort as in `e ∈ v`";
            return Err(Diagnostic::new(set.span(), "this is neither a map nor a sort")
                .with_hint(hint)
                .into());
        };
        let pair = member
            .bare()
            .splits(|lexeme| [":", ",", "↦", "="].iter().any(|sign| lexeme.is(sign)))
            .next()
            .filter(|_| !is_domain);
        let (key, value) = pair.map_or((member, None), |(key, _, value)| (key, Some(value)));
        Ok(vec![Condition::Entry {
            key: self.term(scope, key, keys)?,
            value: value.map(|value| self.term(scope, value, values)).transpose()?,
            map: self.schema(scope, tree.root(), sort)?.0,
        }])
    }

    pub(super) fn entry_sorts(&self, sort: SortId) -> Option<[SortId; 2]> {
        self.syntax
            .sorts
            .map(sort)
            .map(|[_, key, value]| [key, value])
            .or_else(|| self.syntax.sorts.chain(sort))
    }

    fn equation<'a>(&self, scope: &mut Scope, phrase: Phrase<'a>) -> Option<Conditions<'a>> {
        let mut first_miss: Option<Misparse> = None;
        for (left, sign, right) in phrase
            .splits(|lexeme| ["=", "==", "!=", "is"].iter().any(|sign| lexeme.is(sign)))
            .take(8)
        {
            let (right, differs): (Phrase, bool) = match right.0 {
                [not, rest @ ..]
                    if sign.is("is")
                        && not.is("not")
                        && !rest.is_empty()
                        && !rest[0].is("(")
                        && self.parse(Phrase(rest), BOOLEAN).is_err() =>
                {
                    (Phrase(rest), true)
                }
                _ => (right, sign.is("!=")),
            };
            match self.attempt(scope, |scope| self.sides(scope, [left, right])) {
                Ok(condition) if differs => {
                    return Some(Ok(vec![Condition::Not(Box::new(condition))]));
                }
                Ok(condition) => return Some(Ok(vec![condition])),
                Err(miss) => first_miss = first_miss.or(Some(miss)),
            }
        }
        first_miss.map(Err)
    }

    /// Both sides of an equation are read in the smallest sort that both may have, and that any which is no operator surely has.
    fn sides<'a>(
        &self,
        scope: &mut Scope,
        sides: [Phrase<'a>; 2],
    ) -> Result<Condition, Misparse<'a>> {
        let sorts = &self.syntax.sorts;
        let narrowest = |tree: &Tree| {
            tree.root()
                .fit()
                .sure
                .sorts()
                .filter(|sort| sort.index() < sorts.count())
                .min_by_key(|&sort| sorts.width(sort))
                .unwrap_or(SortId::ANY)
        };
        let [left, right]: [Tree; 2] = match sides.map(|side| self.parse(side, SortId::ANY)) {
            [Ok(left), Ok(right)] => [left, right],
            [Ok(left), Err(miss)] if miss.is_final() => {
                [self.parse(sides[1], narrowest(&left)).map_err(|_| miss)?, left]
            }
            [Err(miss), Ok(right)] if miss.is_final() => {
                [self.parse(sides[0], narrowest(&right)).map_err(|_| miss)?, right]
            }
            [Err(miss), _] | [_, Err(miss)] => return Err(miss),
        };
        let roots: [Branch; 2] = [left.root(), right.root()];
        let is_operator = |branch: &&Branch| {
            let computes = |action: Action| {
                matches!(
                    action,
                    Action::Negate
                        | Action::Compute(
                            Computation::Operator(_)
                                | Computation::ClassOperator
                                | Computation::Not
                        )
                )
            };
            branch.bare().row().is_some_and(|row| {
                row.typings
                    .iter()
                    .any(|typing| computes(typing.action) || typing.action == Action::Infix)
            })
        };
        let unsure_sides = |sort: SortId| {
            roots.iter().filter(|root| !is_operator(root) && !root.fit().sure.has(sort)).count()
        };
        let common =
            sorts.all().skip(1).filter(|&sort| roots.iter().all(|root| root.fit().maybe.has(sort)));
        let best: Option<SortId> =
            common.min_by_key(|&sort| (unsure_sides(sort), sorts.width(sort)));
        let Some(sort) = best.or_else(|| roots.into_iter().any(is_stretch).then_some(SortId::ANY))
        else {
            let [a, b] = [&left, &right].map(|tree| {
                self.syntax
                    .describe(narrowest(tree))
                    .unwrap_or_else(|| "of another sort".to_owned())
            });
            let error = Diagnostic::new(
                sides[0].span().to(sides[1].span()),
                "no sort has both sides of this equation",
            );
            return Err(error.with_hint(format!("one is {a}, and the other is {b}")).into());
        };
        let [pattern, value] = roots.map(|root| self.operand(scope, Operand::Written(root, sort)));
        Ok(Condition::Match { pattern: pattern?.0, value: value?.0 })
    }

    /// `0 ≤ n < m` is two comparisons.
    fn boolean_premise<'a>(&self, scope: &mut Scope, phrase: Phrase<'a>) -> Option<Conditions<'a>> {
        let mut holds = |part: Phrase<'a>| self.term(scope, part, BOOLEAN).map(Condition::Holds);
        Some(holds(phrase).map(|it| vec![it]).or_else(|miss| {
            let signs: Vec<(Phrase, &Lexeme, Phrase)> = phrase
                .splits(|lexeme| ["<", "<=", ">", ">="].iter().any(|sign| lexeme.is(sign)))
                .collect();
            match signs.as_slice() {
                [(_, _, second), (first, _, _)] => [*first, *second]
                    .into_iter()
                    .map(holds)
                    .collect::<Result<_, _>>()
                    .map_err(|_| miss),
                _ => Err(miss),
            }
        }))
    }
}

/// `stuck KIND "text"`, of which either may be missing.
fn stuck(text: &Text) -> Option<Condition> {
    let rest: Text = text.after("stuck")?;
    let (kind, message): (&str, &str) =
        rest.str().split_once('"').map_or(Some((rest.str(), "")), |(kind, message)| {
            Some((kind.trim(), message.strip_suffix('"')?))
        })?;
    let kind: &str = if kind.is_empty() { "no-rule" } else { kind };
    (!kind.contains(is_blank))
        .then(|| Condition::Stuck { kind: intern(kind), message: message.replace("\\\"", "\"") })
}
