//! Settles which implied premises a rule needs, and which metavariables each turn of a repetition has for itself.

use super::{Implication, all_mentioned, draft_of};
use crate::definition::rules::families::RepetitionKind;
use crate::definition::rules::variables::{self, Variables, each, given_by, mentioned};
use crate::definition::{Condition, Premise, Schema, VariableId};

impl Implication<'_> {
    /// Drops the implied premises that always hold and give nothing that is used, so that a context rule stays one.
    pub(super) fn drop_needless(&mut self, written: Variables) {
        let idle = |premise: &Premise| match &premise.condition {
            Condition::Each(it)
                if it.passed.is_empty() && self.exact >> it.columns[0].list & 1 != 0 =>
            {
                Some(it.columns[1..].iter().fold(0, |all, it| all | 1 << it.list))
            }
            Condition::Match { pattern: Schema::Variable(id), value: Schema::Computed(..) } => {
                Some(1 << id)
            }
            _ => None,
        };
        let mut implied: Vec<Premise> = std::mem::take(&mut self.implied);
        while let Some(at) = (0..implied.len()).find(|&at| {
            let others: Variables =
                written | all_mentioned(&implied[..at]) | all_mentioned(&implied[at + 1..]);
            idle(&implied[at]).is_some_and(|own: Variables| own & others == 0)
        }) {
            implied.remove(at);
        }
        self.implied = implied;
    }

    /// Under `for each i`, a place `j` that the rule has nowhere else is chosen anew each time.
    pub(super) fn move_choices_inward(&mut self, premises: &mut [Premise], outside: Variables) {
        for at in 0..premises.len() {
            let outside: Variables =
                outside | all_mentioned(&premises[..at]) | all_mentioned(&premises[at + 1..]);
            let Condition::Each(repetition) = &mut premises[at].condition else { continue };
            if draft_of(self.scope, repetition).kind != RepetitionKind::Quantified {
                continue;
            }
            for (_, place) in self.scope.families.letters.clone() {
                let is_about = |it: &Premise| mentioned(&it.condition) >> place & 1 != 0;
                let chosen = |it: &Premise| match &it.condition {
                    Condition::Element { index, element, .. } => {
                        Some(variables::all([index, element]))
                    }
                    Condition::Match { pattern, value: value @ Schema::Variable(_) } => {
                        Some(variables::all([pattern, value]))
                    }
                    _ => None,
                };
                let own: Option<Variables> = self
                    .implied
                    .iter()
                    .filter(|it| is_about(it))
                    .try_fold(0, |all, it| Some(all | chosen(it)?));
                if own.is_some_and(|own| {
                    own & outside == 0 && own & all_mentioned(&repetition.premises) != 0
                }) {
                    repetition.premises.extend(self.implied.extract_if(.., |it| is_about(it)));
                }
            }
        }
    }

    /// Finds the metavariables that each turn has for itself, and those that only a turn can give a value.
    pub(super) fn settle_locals(&self, premises: &mut [Premise], outside: Variables) {
        for at in 0..premises.len() {
            let others = || premises[..at].iter().chain(&premises[at + 1..]);
            let outside: Variables =
                others().fold(outside, |all, it| all | mentioned(&it.condition));
            let given: Variables = others()
                .filter(|it| !it.is_implied())
                .fold(0, |all, it| all | given_by(&it.condition));
            let is_written: bool = !premises[at].is_implied();
            let Condition::Each(it) = &mut premises[at].condition else { continue };
            let is_quantified: bool =
                is_written && draft_of(self.scope, it).kind == RepetitionKind::Quantified;
            let is_local = |&id: &VariableId| {
                let own = &self.scope.variables[id];
                own.name == "_"
                    || is_quantified
                        && !(own.is_stretch && self.scope.families.hidden >> id & 1 != 0)
            };
            let inner: Variables = all_mentioned(&it.over) | all_mentioned(&it.premises);
            it.locals |= each(inner & !outside & !variables::linked(it))
                .filter(is_local)
                .fold(0, |all, id| all | 1 << id);
            it.open = it.premises.iter().fold(0, |all, it| all | given_by(&it.condition))
                & outside
                & !it.locals
                & !given;
            let around: Variables = outside
                | variables::linked(it)
                | all_mentioned(&it.over)
                | if is_quantified { 0 } else { inner & !it.locals };
            self.settle_locals(
                &mut it.premises,
                around | it.columns.iter().fold(0, |all, it| all | 1 << it.element),
            );
        }
    }
}
