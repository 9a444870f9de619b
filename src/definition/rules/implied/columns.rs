//! Parts a list such as `l₁ = v₁, …, lₙ = vₙ` into a column for each metavariable that varies in it.

use super::{Implication, Implied, filled, implied, is_bare};
use crate::definition::indices::Bounds;
use crate::definition::outline::Text;
use crate::definition::parser::{Leaf, Lexeme};
use crate::definition::rules::ellipses::{in_place_of, is_named};
use crate::definition::rules::families::{Ellipsis, FamilyColumn, Member};
use crate::definition::rules::indexing::metavariable;
use crate::definition::rules::phrases::Phrase;
use crate::definition::rules::reader::Reader;
use crate::definition::rules::scope::Scope;
use crate::definition::rules::variables::{self, Variables, mentioned};
use crate::definition::spelling::usual;
use crate::definition::{
    Column, Condition, Passed, Piece, Premise, Repetition, Schema, VariableId,
};
use crate::syntax::{Class, Diagnostic, Span, quoted};
use crate::term::{FormId, Shape, SortId};

impl Implication<'_> {
    /// All the columns of a family have the same cells, so that one can be a part of another.
    fn family_cell(&self, family: &str) -> Option<FormId> {
        self.cell_of(self.scope.families.columns.iter().find(|it| it.family == family)?.list)
    }

    fn known_column(&self, family: &str, bounds: Option<Bounds>) -> Option<VariableId> {
        let mut columns = self.scope.families.columns.iter();
        columns.find(|it| (it.family, it.bounds) == (family, bounds)).map(|it| it.list)
    }

    pub(super) fn column(
        &mut self,
        Member { family, sort, offset, .. }: Member,
        bounds: Option<Bounds>,
        span: Span,
    ) -> Implied<VariableId> {
        let bounds: Option<Bounds> = bounds.map(|it| it.plus(offset));
        if let Some(list) = self.known_column(family, bounds) {
            self.live |= 1 << list;
            return Ok(list);
        }
        let name: String = bounds.map_or(format!("{family}…"), |it| {
            format!("{}, …, {}", it.first.of(family), it.last.of(family))
        });
        let list: VariableId = self.new_list(&name, sort, self.family_cell(family), span)?;
        self.scope.families.columns.push(FamilyColumn { family, bounds, list });
        Ok(list)
    }

    /// Says how the elements of a list, or of a fold, are made of the elements of columns.
    pub(super) fn take_apart(&mut self, whole: VariableId, ellipsis: &Ellipsis) -> Implied<()> {
        let (span, sort) = (self.span_of(whole), self.scope.variables[whole].sort);
        self.check_separator(whole, ellipsis)?;
        self.measured
            .extend(ellipsis.bounds.filter(|_| ellipsis.start.is_none()).map(|it| (whole, it)));
        if let (true, &[Member { family, offset, .. }]) =
            (is_bare(ellipsis), ellipsis.members.as_slice())
        {
            let bounds: Option<Bounds> = ellipsis.bounds.map(|it| it.plus(offset));
            let is_alike: bool =
                self.family_cell(family).is_none_or(|it| Some(it) == self.cell_of(whole));
            match self.known_column(family, bounds) {
                None if is_alike => {
                    self.scope.families.columns.push(FamilyColumn { family, bounds, list: whole });
                    return Ok(());
                }
                Some(known) if known == whole => return Ok(()),
                _ => {}
            }
        }
        let mut members: Vec<Member> = ellipsis.members.clone();
        for lexeme in ellipsis.element.iter().filter(|_| ellipsis.is_postfix) {
            if let Some(Leaf::Metavariable { sort, name, .. }) = lexeme.leaf
                && !members.iter().any(|it| is_named(lexeme, it.name))
                && self.varies(name, lexeme.span)?
            {
                members.push(Member { name, sort, family: name, offset: 0 });
            }
        }
        let mut repetition = Repetition { span, ..Repetition::default() };
        let element: VariableId = self.scope.unnamed("_", sort, false, span)?;
        let mut lexemes: Vec<Lexeme> = ellipsis.element.clone();
        if ellipsis.start.is_some() {
            members.push(Member { name: "so far", sort, family: "", offset: 0 });
            lexemes = self
                .reader
                .one_more(in_place_of(&lexemes[0], metavariable("so far", sort, false)), ellipsis);
        }
        let (reader, text) = (self.reader, self.text);
        let (ids, shape) = self
            .scope
            .with_locals(&members, span, |scope| term(reader, scope, &lexemes, sort, text))?;
        let shape: Schema = shape?;
        if let (Some(start), Some(&before)) = (&ellipsis.start, ids.last()) {
            let first: Schema = match start.is_empty() {
                true => self.empty(sort, span)?,
                false => term(reader, self.scope, start, sort, text)?,
            };
            repetition.passed.push(Passed { first, before, after: element, last: whole });
        } else {
            repetition.columns.push(Column { list: whole, element });
            self.exact |= Variables::from(self.is_told_by_sort(&shape, &ids, sort)) << whole;
        }
        for (&element, &member) in ids.iter().zip(&members).filter(|(_, it)| !it.family.is_empty())
        {
            repetition
                .columns
                .push(Column { list: self.column(member, ellipsis.bounds, span)?, element });
        }
        repetition.locals = ids.iter().fold(1 << element, |all, id| all | 1 << id);
        let condition = Condition::Match { pattern: shape, value: Schema::Variable(element) };
        repetition.premises.push(Premise {
            condition,
            position: Premise::IMPLIED,
            text: Vec::new(),
        });
        let name = vec![Piece::Word(Class::Variable, self.scope.variables[whole].name)];
        let premise: Premise =
            implied(Condition::Each(Box::new(repetition)), filled(whole), "matches", name);
        self.live |= mentioned(&premise.condition);
        self.implied.push(premise);
        Ok(())
    }

    /// `f(e₁ + … + eₙ)` is no list with commas, even where some other list has `+`.
    fn check_separator(&self, whole: VariableId, ellipsis: &Ellipsis) -> Implied<()> {
        let written = ellipsis
            .separator
            .as_ref()
            .map(|it| usual(it.spelling))
            .filter(|it| !matches!(*it, "," | ";"));
        let own = |cell: FormId| self.reader.syntax.symbols(cell)[1].as_token().map(usual);
        match (written, self.scope.variables[whole].cell) {
            (Some(sign), Some(cell)) if own(cell) != written => Err(Diagnostic::new(
                self.span_of(whole),
                format!("the list that stands here is not parted by {}", quoted(sign)),
            )
            .with_hint("write it with the separator of its production")),
            _ => Ok(()),
        }
    }

    fn empty(&self, context: SortId, span: Span) -> Implied<Schema> {
        let sorts = &self.reader.syntax.sorts;
        let constant = || {
            sorts
                .forms(context)
                .find(|(_, kids)| kids.is_empty())
                .map(|(form, _)| Schema::Form(form, Vec::new()))
        };
        (sorts.map(context).map(|[map, ..]| Schema::EmptyMap(map)).or_else(constant)).ok_or_else(
            || {
                Diagnostic::new(span, "no context of this sort is empty")
                    .with_hint("write one before these entries")
            },
        )
    }

    /// Whether any term of the sort has this shape.
    fn is_told_by_sort(&self, shape: &Schema, members: &[VariableId], sort: SortId) -> bool {
        let sorts = &self.reader.syntax.sorts;
        let (Schema::Form(form, kids), [Shape::Form(own, operands)]) =
            (shape, &sorts.shapes(sort).collect::<Vec<_>>()[..])
        else {
            return false;
        };
        let takes_any = |(kid, &operand): (&Schema, &SortId)| matches!(kid, Schema::Variable(id) if members.contains(id) && sorts.within(operand).has(self.scope.variables[*id].sort));
        form == own
            && variables::all(kids).count_ones() as usize == kids.len()
            && kids.iter().zip(operands).all(takes_any)
    }

    /// Whether a metavariable under dots that follow it stands for a list. It does unless the rule has it alone too.
    pub(super) fn varies(&self, name: &str, span: Span) -> Implied<bool> {
        let is_single: bool = self.scope.find(name).is_some_and(|id| self.single >> id & 1 != 0);
        if is_single && self.scope.find(&format!("{name}…")).is_some() {
            let message: String =
                format!("{} may be the one term of that name, or each of `{name}…`", quoted(name));
            return Err(
                Diagnostic::new(span, message).with_hint(format!("call one of them `{name}′`"))
            );
        }
        Ok(!is_single)
    }
}

fn term(
    reader: &Reader,
    scope: &mut Scope,
    lexemes: &[Lexeme],
    sort: SortId,
    text: &Text,
) -> Implied<Schema> {
    let mut lexemes: Vec<Lexeme> = lexemes.to_vec();
    reader.parser.fit_leaves(&mut lexemes, |leaf| reader.syntax.fit(leaf));
    reader
        .term(scope, Phrase(&lexemes), sort)
        .map_err(|miss| reader.explain(miss, text, "element").diagnostic)
}
