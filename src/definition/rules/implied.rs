//! The premises that a rule's ellipses and indices imply.
//!
//! `{l₁ = v₁, …, lₙ = vₙ}.lⱼ → vⱼ` has been read with three metavariables: the list, `lⱼ` and `vⱼ`. Here it gains a premise
//! that parts the list into a column of `l` and one of `v`, and two that find `lⱼ` and `vⱼ` at one place in those.
//! They are ordered as any premises are, so the same ones take a list apart or put it together.

mod columns;
mod locals;
mod repetitions;

use super::ellipses::is_named;
use super::families::{Draft, Ellipsis, Member, RepetitionKind};
use super::indexing::metavariable;
use super::reader::Reader;
use super::scope::Scope;
use super::variables::{self, Variables, each, mentioned};
use crate::definition::indices::Bounds;
use crate::definition::outline::Text;
use crate::definition::spelling::{class, intern};
use crate::definition::{Condition, Piece, Premise, Problem, Repetition, Schema, VariableId};
use crate::syntax::{Diagnostic, Span};
use crate::term::{FormId, SortId};

/// What a rule has beside the premises that are at hand.
#[derive(Clone, Copy, Default)]
pub struct Surroundings<'s> {
    pub matched: &'s [Schema],
    pub built: &'s [Schema],
    /// Under an alternative of a claim, the metavariables of the claim's premises.
    pub earlier: Variables,
}

/// One rule, while its implied premises are worked out.
pub struct Implication<'a> {
    pub reader: &'a Reader<'a>,
    pub scope: &'a mut Scope,
    pub around: Surroundings<'a>,
    pub text: &'a Text,
    pub implied: Vec<Premise>,
    /// The metavariables that these premises or their surroundings have.
    pub live: Variables,
    /// Those that stand somewhere outside `P …` and `l = e…`.
    single: Variables,
    /// The lists whose lengths follow from their bounds.
    pub measured: Vec<(VariableId, Bounds)>,
    /// The lists whose sort says all that their shape does.
    pub exact: Variables,
}

pub type Implied<T> = Result<T, Diagnostic>;

pub fn all_mentioned(premises: &[Premise]) -> Variables {
    premises.iter().fold(0, |all, it| all | mentioned(&it.condition))
}

impl Reader<'_> {
    /// Gives each repeated premise its columns, and adds the implied premises.
    pub(super) fn imply(
        &self,
        scope: &mut Scope,
        premises: &mut Vec<Premise>,
        around: Surroundings,
        text: &Text,
    ) -> Result<(), Problem> {
        let has_lists: bool = scope
            .variables
            .iter()
            .any(|it| it.is_stretch || self.ellipsis(it.name, false).is_some());
        if !has_lists && scope.families.drafts.is_empty() && scope.families.letters.is_empty() {
            return Ok(());
        }
        let outside: Variables =
            variables::all(around.matched.iter().chain(around.built)) | around.earlier;
        let is_single = |it: &&Premise| !matches!(&it.condition, Condition::Each(it) if draft_of(scope, it).kind == RepetitionKind::Postfix);
        let single: Variables = premises
            .iter()
            .filter(is_single)
            .fold(outside, |all, it| all | mentioned(&it.condition));
        let live: Variables = outside | all_mentioned(premises);
        let mut rule = Implication {
            reader: self,
            scope,
            around,
            text,
            implied: Vec::new(),
            live,
            single,
            measured: Vec::new(),
            exact: 0,
        };
        rule.work_out(premises, outside).map_err(|error| text.problem(error))
    }

    /// A `final` line has no premises, so the sorts of its lists must say all that their shapes do.
    pub(super) fn check_shapes(
        &self,
        patterns: &[Schema],
        scope: &Scope,
        text: &Text,
    ) -> Result<(), Problem> {
        let mut implied: Vec<Premise> = Vec::new();
        self.imply(
            &mut scope.clone(),
            &mut implied,
            Surroundings { matched: patterns, ..Surroundings::default() },
            text,
        )?;
        match implied.is_empty() {
            true => Ok(()),
            false => Err(text.error(
                "this says more of a list than a sort does",
                "give such terms a sort of their own, and write its letter here",
            )),
        }
    }

    /// The cells of a list that stands in no form.
    pub(super) fn usual_cell(&self, element: SortId) -> Option<FormId> {
        let lists = &self.syntax.lists;
        lists
            .iter()
            .find(|list| self.syntax.sorts.meets(element).has(list.element))
            .or(lists.first())
            .map(|list| list.cell)
    }
}

fn draft_of<'s>(scope: &'s Scope, repetition: &Repetition) -> &'s Draft {
    let found = scope.families.drafts.iter().rfind(|it| it.span == repetition.span);
    found.expect("each repeated premise leaves a draft")
}

/// The words and metavariables of an implied premise, for the message that says why it fails.
pub fn implied(
    condition: Condition,
    left: Vec<Piece>,
    sign: &'static str,
    right: Vec<Piece>,
) -> Premise {
    let sign = vec![Piece::Space, Piece::Word(class(sign), sign), Piece::Space];
    Premise { condition, position: Premise::IMPLIED, text: [left, sign, right].concat() }
}

pub fn filled(id: VariableId) -> Vec<Piece> {
    vec![Piece::Variable { id, is_operand: false }]
}

impl Implication<'_> {
    fn work_out(&mut self, premises: &mut Vec<Premise>, outside: Variables) -> Implied<()> {
        let mut done: Variables = 0;
        // A list that is written bare is its own column, so those come first.
        while let Some((id, ellipsis)) = each(self.live & !done & !self.scope.families.hidden)
            .filter_map(|id| Some((id, self.ellipsis_of(id)?)))
            .min_by_key(|(_, it)| !is_bare(it))
        {
            done |= 1 << id;
            self.take_apart(id, &ellipsis)?;
        }
        self.complete_all(premises)?;
        self.tie_families(premises)?;
        self.count_draws(premises);
        self.drop_needless(outside | all_mentioned(premises));
        self.move_choices_inward(premises, outside);
        premises.append(&mut self.implied);
        self.settle_locals(premises, outside);
        // What an implied premise uses is used.
        let linked = premises
            .iter()
            .filter(|it| it.is_implied() || matches!(it.condition, Condition::Each(_)));
        for id in each(linked.fold(0, |all, it| all | mentioned(&it.condition))) {
            let spans: &mut Vec<Span> = &mut self.scope.variables[id].spans;
            spans.extend(spans.first().copied());
        }
        Ok(())
    }

    /// A plain `e…` is an ellipsis too.
    pub fn ellipsis_of(&self, id: VariableId) -> Option<Ellipsis> {
        let own = &self.scope.variables[id];
        let plain = || {
            let family: &'static str = own.name.strip_suffix('…').filter(|_| own.is_stretch)?;
            let member = Member { name: family, sort: own.sort, family, offset: 0 };
            let element = vec![metavariable(family, own.sort, false)];
            Some(Ellipsis {
                element,
                members: vec![member],
                bounds: None,
                separator: None,
                is_postfix: false,
                start: None,
            })
        };
        self.reader.ellipsis(own.name, own.is_stretch).map(|it| Ellipsis::clone(&it)).or_else(plain)
    }

    pub fn span_of(&self, id: VariableId) -> Span {
        self.scope.variables[id].spans.first().copied().unwrap_or(self.text.span)
    }

    /// A new metavariable for a list.
    pub fn new_list(
        &mut self,
        name: &str,
        sort: SortId,
        cell: Option<FormId>,
        span: Span,
    ) -> Implied<VariableId> {
        let no_lists = || {
            Diagnostic::new(span, "the grammar has no lists")
                .with_hint("a production has one as in `f(e, …)`")
        };
        let cell: FormId = cell.or(self.reader.usual_cell(sort)).ok_or_else(no_lists)?;
        let id: VariableId = self.scope.unnamed(intern(name), sort, true, span)?;
        self.scope.variables[id].cell = Some(cell);
        self.live |= 1 << id;
        Ok(id)
    }

    pub fn cell_of(&self, id: VariableId) -> Option<FormId> {
        self.scope.variables[id].cell.or(self.reader.usual_cell(self.scope.variables[id].sort))
    }
}

/// Whether each element is just a metavariable.
pub fn is_bare(ellipsis: &Ellipsis) -> bool {
    ellipsis.start.is_none()
        && matches!((&ellipsis.element[..], &ellipsis.members[..]), ([only], [member]) if is_named(only, member.name))
}
