//! Keeps a rule that is no algorithm, and marks each metavariable that nothing in it determines as *open*.

use super::implied::{all_mentioned, filled, implied};
use super::reader::Reader;
use super::scope::Scope;
use super::variables::{self, Variables, each, given_by, mentioned};
use crate::definition::outline::{Text, WrittenRule};
use crate::definition::{
    Condition, Judgement, Piece, Premise, Problem, RelationKind, Schema, VariableId,
};
use crate::syntax::{Class, quoted};
use crate::term::SortId;

/// The name that `x ∉ fv(e)` or `l ∉ dom(σ)` would pick.
fn picked(premise: &Premise) -> Option<VariableId> {
    let Condition::Not(inner) = &premise.condition else { return None };
    match **inner {
        Condition::Free { name: Schema::Variable(id), .. }
        | Condition::Entry { key: Schema::Variable(id), value: None, .. } => Some(id),
        _ => None,
    }
}

fn slots(judgement: &Judgement) -> impl Iterator<Item = &Schema> {
    judgement.inputs.iter().chain(&judgement.results)
}

fn affirmed(premises: &[Premise]) -> impl Iterator<Item = &Condition> {
    premises.iter().map(|it| &it.condition).filter(|it| !matches!(it, Condition::Not(_)))
}

impl Reader<'_> {
    /// The `α` of `α ∉ fv(Γ)`, where the rule does nothing with it but bind it, as in `∀α. σ`. A fresh name would bind
    /// nothing there, so it is a name of `σ` that is meant.
    pub(super) fn generalised(
        &self,
        conclusion: &Judgement,
        premises: &[Premise],
        scope: &Scope,
    ) -> Variables {
        let grammar = &self.syntax.grammar;
        let apart_from_context = |premise: &Premise| match &premise.condition {
            Condition::Not(inner)
                if let Condition::Free { term: Schema::Variable(term), .. } = **inner =>
            {
                grammar.collection(scope.variables[term].sort).and(picked(premise))
            }
            _ => None,
        };
        let is_only_bound = |&id: &VariableId| {
            let sides = affirmed(premises).map(variables::sides);
            let schemas = sides.flat_map(|(built, matched)| [built, matched].concat());
            let parts: Vec<&Schema> =
                slots(conclusion).chain(schemas).flat_map(Schema::preorder).collect();
            let binds_it = |part: &&&Schema| match part {
                Schema::Form(form, kids) => (grammar.forms[usize::from(form.0)].binders.iter())
                    .any(|it| variables::all([&kids[it.names]]) == 1 << id),
                _ => false,
            };
            let uses: usize = parts.iter().filter(|it| ***it == Schema::Variable(id)).count();
            uses > 0 && uses == parts.iter().filter(binds_it).count()
        };
        let is_step: bool = self.syntax.relation(conclusion.relation).kind != RelationKind::Other;
        let names = premises.iter().filter(|_| !is_step).filter_map(apart_from_context);
        names.filter(is_only_bound).fold(0, |all, id| all | 1 << id)
    }

    /// Orders the premises of a rule that has `problem` as an algorithm, each after the open metavariables that it needs.
    pub(super) fn opened(
        &self,
        (conclusion, mut premises): (&mut Judgement, Vec<Premise>),
        scope: &mut Scope,
        written: &WrittenRule,
        problem: Problem,
    ) -> Result<Vec<Premise>, Problem> {
        let is_step: bool = self.syntax.relation(conclusion.relation).kind != RelationKind::Other;
        if self.name_computed_inputs(conclusion, &mut premises, scope, &written.whole)? && is_step {
            return Err(problem);
        }
        let given: Variables = affirmed(&premises).fold(0, |all, it| all | given_by(it));
        let picks: Variables = premises.iter().filter_map(picked).fold(0, |all, id| all | 1 << id);
        let picks: Variables = picks & !given & !scope.awaited;
        let shared = affirmed(&premises).map(mentioned).chain([variables::all(slots(conclusion))]);
        scope.awaited = shared.fold(0, |all, it| all | it) & !picks;
        let (mut known, mut open): (Variables, Variables) =
            (variables::bound(&conclusion.inputs), 0);
        scope.picks = picks;
        let mut assume = |lacking: Variables| {
            open |= lacking;
            true
        };
        let ordered: Vec<Premise> =
            self.order(premises.clone(), scope, &mut known, &mut assume).unwrap_or_default();
        open |= variables::all(&conclusion.results) & !known;
        let locals = premises.iter().flat_map(Premise::conditions).fold(0, |all, it| match it {
            Condition::Each(it) => all | it.locals,
            _ => all,
        });
        let is_unconstrained = |id: VariableId| {
            let places = premises.iter().map(|it| mentioned(&it.condition));
            let places = places.chain([variables::all(slots(conclusion))]);
            places.filter(|it| it >> id & 1 != 0).count() < 2
        };
        // A step that leaves a whole list open has lost a `for each`, which says something of every element.
        let is_slip = |id: VariableId| is_unconstrained(id) || scope.variables[id].is_stretch;
        if open & locals != 0 || is_step && each(open).any(is_slip) {
            return Err(problem);
        }
        match is_step {
            true => self.warn_of_open_step(problem),
            false => self.warn_of_likely_slip(open, &ordered, scope, &written.whole),
        }
        Ok(with_marks(ordered, &premises, open, scope))
    }

    /// Puts a metavariable for each input such as `A[t/x]`, which cannot be matched, and an equation among the premises.
    /// It says whether there was any.
    fn name_computed_inputs(
        &self,
        conclusion: &mut Judgement,
        premises: &mut Vec<Premise>,
        scope: &mut Scope,
        whole: &Text,
    ) -> Result<bool, Problem> {
        let (bound, count): (Variables, usize) =
            (variables::bound(&conclusion.inputs), premises.len());
        let mut pending: Vec<&mut Schema> = conclusion.inputs.iter_mut().collect();
        while let Some(part) = pending.pop() {
            if matches!(part, Schema::Computed(..)) && !part.can_be_matched() {
                if variables::all([&*part]) & !bound != 0 {
                    let written = scope.computed.iter().find(|(_, it)| it == part);
                    let text: Vec<Piece> = written.map_or_else(
                        || vec![Piece::Word(Class::Elision, "…")],
                        |(span, _)| self.as_written(&whole.at(*span)),
                    );
                    let id: VariableId = (scope.unnamed("_", SortId::ANY, false, whole.span))
                        .map_err(|error| whole.problem(error))?;
                    let pattern: Schema = std::mem::replace(part, Schema::Variable(id));
                    let equation = Condition::Match { pattern, value: Schema::Variable(id) };
                    premises.push(implied(equation, filled(id), "=", text));
                }
                continue;
            }
            match part {
                Schema::Form(_, kids) | Schema::Infix(_, kids) | Schema::Computed(_, kids) => {
                    pending.extend(kids)
                }
                Schema::Stretch(_, _, inner) | Schema::Plug(_, inner) => pending.push(inner),
                _ => {}
            }
        }
        Ok(premises.len() > count)
    }

    fn warn_of_open_step(&self, mut problem: Problem) {
        problem.diagnostic.hint = Some(
            "so a run stops where it needs this rule; `derive --goal` and `check` can use it"
                .to_owned(),
        );
        self.warnings.borrow_mut().push(problem);
    }

    /// An open metavariable that stands just once is likely a slip, if a premise gives one like it that nothing uses.
    fn warn_of_likely_slip(
        &self,
        open: Variables,
        premises: &[Premise],
        scope: &Scope,
        whole: &Text,
    ) {
        let alone = |among: Variables| {
            let all = each(among).map(|id| &scope.variables[id]);
            all.filter(|it| it.spans.len() == 1 && it.name != "_")
        };
        let given: Variables = affirmed(premises).fold(0, |all, it| all | given_by(it));
        for lacking in alone(open) {
            if let Some(unused) = alone(given & !open).find(|it| it.sort == lacking.sort) {
                self.warnings.borrow_mut().push(whole.at(lacking.spans[0]).error(
                    format!("nothing determines {}, so it may be any term", quoted(lacking.name)),
                    format!(
                        "did you mean `{0}`, which nothing uses? If not, write `_` for `{0}`",
                        unused.name
                    ),
                ));
            }
        }
    }
}

/// Puts an `Open` before the first use of each such metavariable. A name that `x ∉ fv(e)` picks is still held to that
/// premise, since a written tree may have any name there.
fn with_marks(
    ordered: Vec<Premise>,
    written: &[Premise],
    mut open: Variables,
    scope: &Scope,
) -> Vec<Premise> {
    let mark = |id: VariableId| Premise {
        condition: Condition::Open(id),
        position: Premise::IMPLIED,
        text: vec![Piece::Word(Class::Variable, scope.variables[id].name)],
    };
    let mut marked: Vec<Premise> = Vec::new();
    for premise in ordered {
        let needed: Variables = open & all_mentioned(std::slice::from_ref(&premise));
        open &= !needed;
        marked.extend(each(needed).map(mark));
        let denial: Option<&Premise> = match premise.condition {
            Condition::Fresh(id) => {
                written.iter().find(|it| it.position == premise.position && picked(it) == Some(id))
            }
            _ => None,
        };
        marked.extend([premise].into_iter().chain(denial.cloned()));
    }
    marked.extend(each(open).map(mark));
    marked
}
