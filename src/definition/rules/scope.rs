//! The metavariables of one rule, as they are met.

use super::families::{Families, Member};
use crate::definition::Computation;
use crate::definition::indices::Index;
use crate::definition::parser::Fit;
use crate::definition::{MOST_VARIABLES, Schema, VariableId};
use crate::syntax::{Diagnostic, Span};
use crate::term::{FormId, SortId};
use crate::term::{Operator, Term};

#[derive(Clone)]
pub struct Metavariable {
    pub name: &'static str,
    /// A stretch has the sort of its elements.
    pub sort: SortId,
    pub is_stretch: bool,
    /// The form of the cells of a stretch, once it has stood in a list.
    pub cell: Option<FormId>,
    pub spans: Vec<Span>,
}

/// The metavariables of one rule.
#[derive(Clone, Default)]
pub struct Scope {
    pub variables: Vec<Metavariable>,
    /// Where a metavariable is an operand that might need brackets.
    pub operands: Vec<Span>,
    /// Where an operand is compound, and has no brackets.
    pub compounds: Vec<Span>,
    /// Where something is computed, outermost first.
    pub computed: Vec<(Span, Schema)>,
    /// Each substitution comes with the place of its replacement.
    pub(super) substitutions: Vec<(Span, Substitution)>,
    pub(super) parts: usize,
    pub(super) families: Families,
    /// A negation is not taken before it has these, each a bit, although it could be.
    pub(super) awaited: u64,
    /// In a rule that is no algorithm, the names that a premise such as `x ∉ fv(e)` picks.
    pub(super) picks: u64,
}

impl Scope {
    pub fn find(&self, name: &str) -> Option<VariableId> {
        self.visible().find(|&id| self.variables[id].name == name)
    }

    fn visible(&self) -> impl Iterator<Item = VariableId> {
        (0..self.variables.len()).filter(|id| self.families.hidden >> id & 1 == 0)
    }

    pub fn variable(
        &mut self,
        name: &'static str,
        sort: SortId,
        is_stretch: bool,
        span: Span,
    ) -> Result<VariableId, Diagnostic> {
        let is_it =
            |it: &Metavariable| (it.name, it.is_stretch) == (name, is_stretch) && name != "_";
        let known: Option<VariableId> = self.visible().find(|&id| is_it(&self.variables[id]));
        match known {
            Some(id) => {
                self.variables[id].spans.push(span);
                Ok(id)
            }
            None => self
                .add(Metavariable { name, sort, is_stretch, cell: None, spans: vec![span] }, span),
        }
    }

    fn add(&mut self, variable: Metavariable, span: Span) -> Result<VariableId, Diagnostic> {
        let id: VariableId = self.variables.len();
        if id >= MOST_VARIABLES {
            return Err(Diagnostic::new(
                span,
                "this is past the limit of 64 metavariables in a rule",
            )
            .with_hint("move part of it to a function"));
        }
        self.variables.push(variable);
        Ok(id)
    }

    /// A new metavariable that nothing in the rule's text refers to.
    pub fn unnamed(
        &mut self,
        name: &'static str,
        sort: SortId,
        is_stretch: bool,
        span: Span,
    ) -> Result<VariableId, Diagnostic> {
        let id: VariableId =
            self.add(Metavariable { name, sort, is_stretch, cell: None, spans: vec![span] }, span)?;
        self.families.hidden |= 1 << id;
        Ok(id)
    }

    /// While `read` runs, the names of `locals` refer to new metavariables. It gives those too.
    pub fn with_locals<T>(
        &mut self,
        locals: &[Member],
        span: Span,
        read: impl FnOnce(&mut Scope) -> T,
    ) -> Result<(Vec<VariableId>, T), Diagnostic> {
        let bits = |all: u64, id: VariableId| all | 1 << id;
        let outer: u64 = locals.iter().filter_map(|it| self.find(it.name)).fold(0, bits);
        let ids = locals.iter().map(|it| self.unnamed(it.name, it.sort, false, span));
        let ids: Vec<VariableId> = ids.collect::<Result<_, _>>()?;
        let swapped: u64 = ids.iter().copied().fold(outer, bits);
        self.families.hidden ^= swapped;
        let result: T = read(self);
        self.families.hidden ^= swapped;
        Ok((ids, result))
    }

    /// The number that an index stands for.
    pub fn index(
        &mut self,
        Index { letter, offset }: Index,
        span: Span,
    ) -> Result<Schema, Diagnostic> {
        let number = Schema::Literal(Term::small(offset));
        let id: VariableId = match self.families.letters.iter().find(|(own, _)| *own == letter) {
            _ if letter.is_empty() => return Ok(number),
            Some(&(_, id)) => id,
            None => {
                let id: VariableId = self.unnamed(letter, SortId::INTEGER, false, span)?;
                self.families.letters.push((letter, id));
                id
            }
        };
        Ok(match offset {
            0 => Schema::Variable(id),
            _ => Schema::Computed(
                Computation::Operator(Operator::Add),
                vec![Schema::Variable(id), number],
            ),
        })
    }

    /// The metavariable for a stretch in a list of these cells. Lists with other separators have their own, of the same name.
    pub fn in_list(
        &mut self,
        stretch: VariableId,
        cell: FormId,
        span: Span,
    ) -> Result<VariableId, Diagnostic> {
        let own: Metavariable = self.variables[stretch].clone();
        let is_it =
            |it: &Metavariable| it.name == own.name && it.is_stretch && it.cell == Some(cell);
        if own.cell.is_none_or(|known| known == cell) {
            self.variables[stretch].cell = Some(cell);
            return Ok(stretch);
        }
        let known: Option<VariableId> = self.visible().find(|&id| is_it(&self.variables[id]));
        known.map_or_else(|| self.add(Metavariable { cell: Some(cell), ..own }, span), Ok)
    }
}

/// The sorts of `e` and `v` in `[v/x]e`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Substitution {
    pub term: Fit,
    pub replacement: Fit,
}
