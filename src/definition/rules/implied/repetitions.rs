//! Gives each repeated premise its columns, its number of turns, and what it passes from one turn to the next.

use super::{Implication, Implied, all_mentioned, draft_of, filled, implied};
use crate::definition::indices::{Bounds, Index, Indexed};
use crate::definition::rules::families::{Draft, FamilyColumn, Member, RepetitionKind};
use crate::definition::rules::variables::{self, Variables, each, mentioned};
use crate::definition::{
    Column, Computation, Condition, Passed, Premise, Repetition, Schema, VariableId,
};
use crate::syntax::{Diagnostic, Span, quoted};
use crate::term::{Operator, SortId};

impl Implication<'_> {
    pub(super) fn complete_all(&mut self, premises: &mut [Premise]) -> Implied<()> {
        for premise in premises {
            if let Condition::Each(repetition) = &mut premise.condition {
                self.complete(repetition)?;
                self.complete_all(&mut repetition.premises)?;
                self.live |= mentioned(&premise.condition);
            }
        }
        Ok(())
    }

    /// Gives a repeated premise its columns, and what it passes along.
    fn complete(&mut self, repetition: &mut Repetition) -> Implied<()> {
        let Draft { span, kind, bounds, mut members, aliases, mut counter } =
            draft_of(self.scope, repetition).clone();
        for id in each(all_mentioned(&repetition.premises) & !self.scope.families.hidden)
            .filter(|_| kind == RepetitionKind::Postfix)
        {
            let (name, sort) = (self.scope.variables[id].name, self.scope.variables[id].sort);
            if name != "_" && self.ellipsis_of(id).is_none() && self.varies(name, span)? {
                members.push((id, Member { name, sort, family: name, offset: 0 }));
                repetition.locals |= 1 << id;
            }
        }
        let bounds: Option<Bounds> = match bounds {
            None if kind == RepetitionKind::Quantified => self.usual_bounds(&members, span)?,
            _ => bounds,
        };
        let ends: Bounds =
            bounds.unwrap_or(Bounds { first: Index::number(1), last: Index::letter("n") });
        for &(id, member) in &members {
            let next = members
                .iter()
                .find(|(_, it)| (it.family, it.offset) == (member.family, member.offset + 1));
            let first: Index = ends.first.plus(member.offset);
            let has_first = |it: &FamilyColumn| {
                it.family == member.family
                    && it.bounds.is_none_or(|it| first.past(it.first).is_some_and(|it| it >= 0))
            };
            let is_sliding: bool = members
                .iter()
                .any(|(_, it)| it.family == member.family && it.offset != member.offset);
            let whole = self
                .scope
                .families
                .columns
                .iter()
                .find(|it| it.family == member.family && it.bounds.is_some())
                .copied();
            match next {
                // In `n₁ ≤ n₂ … nₖ₋₁ ≤ nₖ` each turn looks its elements up, since an empty list has no such parts.
                _ if let Some(FamilyColumn { list, bounds: Some(own), .. }) = whole
                    && is_sliding
                    && bounds.is_some()
                    && members.iter().filter(|(_, it)| it.family == member.family).all(
                        |(_, it)| {
                            ends.first.plus(it.offset).past(own.first).is_some_and(|it| it >= 0)
                        },
                    ) =>
                {
                    let index: VariableId = counter.map_or_else(
                        || self.scope.unnamed("i", SortId::INTEGER, false, span),
                        Ok,
                    )?;
                    (counter, repetition.locals) = (Some(index), repetition.locals | 1 << index);
                    let condition = Condition::Element {
                        list: Schema::Variable(list),
                        first: self.scope.index(own.first.plus(-member.offset), span)?,
                        index: Schema::Variable(index),
                        element: Schema::Variable(id),
                    };
                    repetition
                        .premises
                        .insert(0, implied(condition, filled(id), "∈", filled(list)));
                    repetition.columns.push(Column {
                        list: self.new_list("…", member.sort, None, span)?,
                        element: id,
                    });
                }
                Some(&(after, _)) if !self.scope.families.columns.iter().any(has_first) => {
                    let [first, last] = [first, ends.last.plus(member.offset + 1)].map(|index| {
                        let own = Indexed { sort: member.sort, family: member.family, index };
                        let name: &'static str = aliases
                            .iter()
                            .find(|(_, it)| *it == own)
                            .map_or(own.name(), |(name, _)| name);
                        self.scope.variable(name, member.sort, false, span)
                    });
                    let (first, last) = (first?, last?);
                    self.scope.families.passed |= 1 << first | 1 << last;
                    repetition.passed.push(Passed {
                        first: Schema::Variable(first),
                        before: id,
                        after,
                        last,
                    });
                }
                _ => repetition.columns.push(Column { list: usize::MAX, element: id }),
            }
        }
        // The columns come second, so that none of them is taken for a list that the rule has written.
        for column in repetition.columns.iter_mut().filter(|it| it.list == usize::MAX) {
            let (_, member) =
                *members.iter().find(|(id, _)| *id == column.element).expect("it is a member");
            column.list = self.column(member, bounds, span)?;
            if let Some(own) = bounds
                .map(|it| it.plus(member.offset))
                .filter(|own| self.measured.iter().all(|(_, it)| it != own))
            {
                self.measured.push((column.list, own));
            }
        }
        for (name, own) in &aliases {
            if self.scope.find(name).is_none_or(|id| self.scope.families.passed >> id & 1 == 0) {
                let hint: String = format!(
                    "write `{}`, or pass it along as in `σ₀`, `σ₁` and `σₙ₋₁`, `σₙ`",
                    own.name()
                );
                return Err(Diagnostic::new(
                    span,
                    format!("{} stands where the other premise has an index", quoted(name)),
                )
                .with_hint(hint));
            }
        }
        if let Some(Bounds { first, last }) = bounds {
            let sides = vec![self.scope.index(last.plus(1), span)?, self.scope.index(first, span)?];
            repetition.count =
                Some(Schema::Computed(Computation::Operator(Operator::Subtract), sides));
        }
        repetition.counter = counter
            .map(|id| Ok::<_, Diagnostic>((id, self.scope.index(ends.first, span)?)))
            .transpose()?;
        if repetition.columns.is_empty() && repetition.over.is_empty() && repetition.count.is_none()
        {
            return Err(Diagnostic::new(
                span,
                "this premise is repeated for the elements of no list",
            )
            .with_hint("give the rule a list of one of its metavariables, as in `f(e…)`"));
        }
        Ok(())
    }

    /// The bounds of the lists that `for each i` speaks of. Lists such as `e…` have none.
    fn usual_bounds(
        &self,
        members: &[(VariableId, Member)],
        span: Span,
    ) -> Implied<Option<Bounds>> {
        let columns = |family: &'static str| {
            self.scope.families.columns.iter().filter(move |it| it.family == family)
        };
        let own =
            members.iter().filter(|(_, it)| it.offset == 0).flat_map(|(_, it)| columns(it.family));
        let mut all = own.filter_map(|it| it.bounds);
        let first: Option<Bounds> = all.next();
        match first.zip(all.find(|&it| Some(it) != first)) {
            Some((a, b)) => Err(Diagnostic::new(
                span,
                format!(
                    "this index may run from {} to {}, or from {} to {}",
                    a.first, a.last, b.first, b.last
                ),
            )
            .with_hint(format!("say which, as in `for each i ∈ {}..{}`", a.first, a.last))),
            None => Ok(first),
        }
    }

    /// `β… fresh` draws as many names as the list has that they are paired with.
    pub(super) fn count_draws(&mut self, premises: &mut [Premise]) {
        let mut pairs: Vec<[VariableId; 2]> = Vec::new();
        let all = || premises.iter().chain(&self.implied).map(|it| &it.condition);
        let schemas = all().flat_map(|it| {
            let (built, matched) = variables::sides(it);
            built.into_iter().chain(matched)
        });
        for part in schemas.chain(self.around.built).flat_map(Schema::preorder) {
            if let Schema::Computed(
                Computation::Substitute | Computation::Update | Computation::Extend,
                kids,
            ) = part
            {
                pairs.extend(kids[1..].chunks(2).filter_map(|pair| match *pair {
                    [Schema::Variable(a), Schema::Variable(b)] => Some([a, b]),
                    _ => None,
                }));
            }
        }
        for condition in all() {
            if let Condition::Each(it) = condition {
                pairs.extend(it.columns.windows(2).rev().map(|pair| [pair[0].list, pair[1].list]));
            }
        }
        let given: Variables = variables::bound(self.around.matched);
        for premise in premises {
            if let Condition::Each(it) = &mut premise.condition
                && let ([Column { list, .. }], None) = (it.columns.as_slice(), &it.count)
            {
                let partners = pairs
                    .iter()
                    .filter(|pair| pair.contains(list))
                    .flatten()
                    .filter(|&id| id != list && self.scope.variables[*id].is_stretch);
                it.count = partners
                    .min_by_key(|&&id| given >> id & 1 == 0)
                    .map(|&id| Schema::Computed(Computation::Length, vec![Schema::Variable(id)]));
            }
        }
    }
}
