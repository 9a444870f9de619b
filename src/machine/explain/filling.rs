//! A rule's text with terms in the places of its metavariables.

use super::printer::Printer;
use crate::definition::{
    Computation, Condition, FormKind, Piece, Premise, Rule, Schema, Variable, VariableId,
};
use crate::engine::variables_in;
use crate::semantics::{Doc, Print, Token};
use crate::syntax::{Class, Span};
use crate::term::{FormId, Map, Origin, Term, Terms};
use std::borrow::Cow;

impl Printer {
    /// `filling` gives a metavariable's text, and is told whether a compound term would need brackets there.
    pub fn fill(&self, pieces: &[Piece], mut filling: impl FnMut(VariableId, bool) -> Doc) -> Doc {
        let mut doc = Doc::default();
        for piece in pieces {
            match *piece {
                Piece::Word(class, word) => doc.word(class, word),
                Piece::Space => doc.space(),
                Piece::Variable { id, is_operand } => doc.append(filling(id, is_operand)),
            };
        }
        doc
    }

    pub fn spelled<'p>(&self, pieces: &'p [Piece], print: Print) -> Cow<'p, [Piece]> {
        match print.is_typeset {
            true => self.engine.definition.typeset_pieces(pieces).into(),
            false => pieces.into(),
        }
    }

    pub(super) fn operand(&self, term: &Term, is_operand: bool, print: Print) -> Doc {
        self.as_operand(term, self.doc(term, &[], print), is_operand, print)
    }

    /// `doc` is the term as it is printed by itself.
    pub fn as_operand(&self, term: &Term, doc: Doc, is_operand: bool, print: Print) -> Doc {
        let is_open = |form: FormId| {
            let form = &self.engine.definition.grammar.forms[usize::from(form.0)];
            form.kind == FormKind::Plain && (form.key.starts_with('_') || form.key.ends_with('_'))
        };
        let has_commas = |map: &Map| {
            let spelling = &self.engine.definition.grammar.sorts[map.sort.index()].spelling;
            map.len() > 0 && spelling.has_commas && !spelling.is_beside_comma && !print.core
        };
        let is_compound: bool = !term.kids().is_empty() && term.form().is_some_and(is_open);
        match is_operand && (is_compound || term.as_map().is_some_and(has_commas)) {
            true => bracketed(doc),
            false => doc,
        }
    }

    /// A premise of a claim, with all that is known.
    pub fn filled(
        &self,
        variables: &[Variable],
        premise: &Premise,
        bindings: &[Option<Term>],
    ) -> Doc {
        self.fill(&premise.text, |id, is_operand| match &bindings[id] {
            Some(term) => self.operand(term, is_operand, Print::WHOLE),
            None => Doc::of(Class::Variable, variables[id].name.clone()),
        })
    }

    /// A premise with what is known. A map that the conclusion is given keeps its letter, as in `σ(x) = 5`.
    pub fn premise(
        &self,
        rule: &Rule,
        premise: &Premise,
        bindings: &[Option<Term>],
        print: Print,
    ) -> Doc {
        if let Condition::Each(repetition) = &premise.condition
            && let Some(doc) = self.repeated(rule, repetition, bindings, print)
        {
            return doc;
        }
        let known = |id: VariableId| bindings.get(id).and_then(Option::as_ref);
        let is_given = |id: VariableId| {
            let mut given = rule.conclusion.inputs.iter().flat_map(variables_in);
            // The parts of `Γ, Δ` are not the map that the letter stands for.
            given.any(|other| other == id)
                && !rule
                    .conclusion
                    .inputs
                    .iter()
                    .any(|it| it.can_be_matched() && variables_in(it).any(|other| other == id))
        };
        // On paper only a store that stands beside its term does, since the page has its own way to show that.
        let keeps_letter =
            |map: &Term| !print.is_typeset || self.is_shown_apart(rule.conclusion.relation, map);
        let is_empty_list = |id: VariableId| {
            known(id).is_some_and(|it| self.engine.kind_of(it) == FormKind::ListEnd)
        };
        let fill = |pieces: &[Piece]| {
            let pieces: Vec<Piece> = without_empty_schemes(pieces, is_empty_list);
            self.fill(&self.spelled(&pieces, print), |id, is_operand| {
                let variable = &rule.variables[id];
                match known(id) {
                    Some(term) if term.as_map().is_some() && is_given(id) && keeps_letter(term) => {
                        Doc::letter(
                            Class::Variable,
                            self.root(variable.sort),
                            is_judgement(&premise.condition),
                        )
                    }
                    Some(term) => self.operand(term, is_operand, print),
                    None => Doc::of(Class::Variable, variable.name.clone()),
                }
            })
        };
        let (Condition::Match { pattern, value }, Some((left, right))) =
            (&premise.condition, sides(&premise.text))
        else {
            return fill(&premise.text);
        };
        let side = |pieces: &[Piece]| {
            let is_bare = |schema: &&Schema| {
                let written = pieces.iter().filter(|piece| **piece != Piece::Space);
                matches!(schema, Schema::Computed(..))
                    && matches!(pieces.first(), Some(Piece::Variable { .. }))
                    && written.count() == 3
            };
            let operation = [value, pattern].into_iter().find(is_bare);
            match operation.and_then(|schema| self.operation(schema, &known)) {
                Some((applied, compares)) => {
                    let doc: Doc =
                        applied.map_or_else(|| fill(pieces), |term| self.doc(&term, &[], print));
                    if compares { bracketed(doc) } else { doc }
                }
                None => fill(pieces),
            }
        };
        let mut doc: Doc = side(left);
        doc.space().word(Class::Operator, "=").space();
        doc.append(side(right));
        doc
    }

    /// For `v₁ op v₂`, the term that the language spells it with, if any, and whether it compares.
    fn operation<'t>(
        &self,
        schema: &Schema,
        known: &impl Fn(VariableId) -> Option<&'t Term>,
    ) -> Option<(Option<Term>, bool)> {
        use Schema::Variable;
        match schema {
            Schema::Computed(Computation::Narrow(_), inner) => self.operation(&inner[0], known),
            Schema::Computed(Computation::Operator(operator), _) => {
                Some((None, operator.compares()))
            }
            Schema::Computed(Computation::ClassOperator, operands) => {
                let [Variable(operator), Variable(left), Variable(right)] = operands[..] else {
                    return None;
                };
                let FormKind::Operator { applied, computes } =
                    self.engine.kind_of(known(operator)?)
                else {
                    return None;
                };
                let kids: Terms = [known(left)?, known(right)?].into_iter().cloned().collect();
                let compares: bool = computes.is_some_and(|operator| operator.compares());
                Some((Some(self.node(applied, kids)), compares))
            }
            _ => None,
        }
    }

    pub(super) fn node(&self, form: FormId, kids: Terms) -> Term {
        let signature = &self.engine.signature;
        signature.node(form, kids, Span::default(), Origin::Made)
    }

    /// A pattern as a term, with a name in the place of each metavariable.
    pub(super) fn pattern(&self, rule: &Rule, pattern: &Schema) -> Term {
        let name = |text: &str| Term::name(text, Span::default());
        let written = |id: &VariableId| rule.variables[*id].name.as_str();
        let part = |schema: &Schema| self.pattern(rule, schema);
        let text = |schema: &Schema| self.operand(&part(schema), true, Print::LINE);
        match pattern {
            Schema::Variable(id) => name(written(id)),
            Schema::Literal(literal) => literal.clone(),
            Schema::Form(form, operands) => self.node(*form, operands.iter().map(part).collect()),
            Schema::Infix(id, operands) => {
                let (left, right) = (text(&operands[0]), text(&operands[1]));
                name(&format!("{left} {} {right}", written(id)))
            }
            Schema::Stretch(form, id, rest) => {
                self.node(*form, [name(written(id)), part(rest)].into_iter().collect())
            }
            Schema::Plug(id, inner) => {
                name(&format!("{}[{}]", written(id), self.brief(&part(inner))))
            }
            Schema::EmptyMap(sort) => self.engine.signature.empty_map(*sort),
            Schema::Computed(Computation::Narrow(_), inner) => part(&inner[0]),
            Schema::Computed(Computation::Extend, parts) => {
                let [key, value] = [1, 2].map(|at| self.brief(&part(&parts[at])));
                let spelling =
                    |it: &Variable| &self.engine.definition.grammar.sorts[it.sort.index()].spelling;
                let sign = rule
                    .variables
                    .iter()
                    .map(spelling)
                    .chain(self.engine.definition.grammar.sorts.iter().map(|it| &it.spelling))
                    .find_map(|it| it.after_comma.or(it.in_braces));
                let entry: String = format!("{key} {} {value}", sign.map_or("↦", |it| it.text));
                match &parts[0] {
                    Schema::EmptyMap(_) => name(&entry),
                    rest => name(&format!("{}, {entry}", self.brief(&part(rest)))),
                }
            }
            Schema::Computed(_, sides) if pattern.joint().is_some() => {
                let [left, right] = [0, 1].map(|at| self.brief(&part(&sides[at])));
                name(&format!("{left}, {right}"))
            }
            Schema::Computed(..) => name("…"),
        }
    }
}

/// Whether a premise only names a term or takes one apart, so that filled in it would read `t = t`.
pub(super) fn only_names(premise: &Premise) -> bool {
    fn computes(schema: &Schema) -> bool {
        match schema {
            Schema::Computed(Computation::Narrow(_), operands)
            | Schema::Form(_, operands)
            | Schema::Infix(_, operands) => operands.iter().any(computes),
            Schema::Computed(..) => true,
            Schema::Stretch(_, _, inner) | Schema::Plug(_, inner) => computes(inner),
            Schema::Variable(_) | Schema::Literal(_) | Schema::EmptyMap(_) => false,
        }
    }
    matches!(&premise.condition, Condition::Match { pattern, value } if !computes(pattern) && !computes(value))
}

fn is_judgement(condition: &Condition) -> bool {
    match condition {
        Condition::Not(inner) => is_judgement(inner),
        other => {
            matches!(other, Condition::Judgement(_) | Condition::Steps(_) | Condition::NoStep(..))
        }
    }
}

/// How much deeper in brackets the text is after this piece.
pub(super) fn nesting(piece: &Piece) -> isize {
    match piece {
        Piece::Word(_, "(" | "[" | "{" | "⟨" | "⟦" | "[[") => 1,
        Piece::Word(_, ")" | "]" | "}" | "⟩" | "⟧" | "]]") => -1,
        _ => 0,
    }
}

pub(super) fn trimmed(mut pieces: &[Piece]) -> &[Piece] {
    while let [Piece::Space, rest @ ..] | [rest @ .., Piece::Space] = pieces {
        pieces = rest;
    }
    pieces
}

/// What stands on each side of the first `=` outside brackets.
fn sides(pieces: &[Piece]) -> Option<(&[Piece], &[Piece])> {
    let mut depth: isize = 0;
    let at: usize = pieces.iter().position(|piece| {
        depth += nesting(piece);
        depth == 0 && matches!(piece, Piece::Word(_, "="))
    })?;
    Some((trimmed(&pieces[..at]), trimmed(&pieces[at + 1..])))
}

fn bracketed(doc: Doc) -> Doc {
    between(["(", ")"], doc)
}

pub(super) fn between([open, close]: [&'static str; 2], mut doc: Doc) -> Doc {
    doc.tokens.insert(0, Token::Word(Class::Punctuation, open.into()));
    doc.word(Class::Punctuation, close);
    doc
}

/// A scheme that binds no name is its body, so this leaves out the `∀α…. ` before such a body.
fn without_empty_schemes(
    mut pieces: &[Piece],
    is_empty_list: impl Fn(VariableId) -> bool,
) -> Vec<Piece> {
    let mut kept: Vec<Piece> = Vec::new();
    while let [first, rest @ ..] = pieces {
        pieces = rest;
        match (first, rest) {
            (Piece::Word(_, "∀"), [Piece::Variable { id, .. }, Piece::Word(_, "."), body @ ..])
                if is_empty_list(*id) =>
            {
                pieces = body.strip_prefix(&[Piece::Space]).unwrap_or(body);
                if let [Piece::Variable { id, .. }] = *pieces {
                    kept.push(Piece::Variable { id, is_operand: false });
                    break;
                }
            }
            _ => kept.push(first.clone()),
        }
    }
    kept
}
