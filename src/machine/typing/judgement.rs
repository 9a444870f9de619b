//! Finds the judgement that gives programs their types, by the shape of its sorts and its rules.

use crate::definition::{Definition, Grammar, RelationId, RelationKind, Rule, Schema};
use crate::engine::{Engine, Goal};
use crate::term::{FormId, Shape, SortId};

pub struct Typing {
    pub(super) relation: RelationId,
    /// The sorts of its inputs. All but the program's are contexts.
    pub(super) inputs: Vec<SortId>,
    pub(super) subject: usize,
    pub types: SortId,
}

impl Typing {
    /// The one typing judgement of a run that starts at `first`, or else why there is none to go by.
    pub fn of(engine: &Engine, first: &Goal) -> Result<Typing, &'static str> {
        let mut found: Vec<Typing> = (0..engine.definition.relations.len())
            .filter_map(|relation| Typing::as_relation(engine, relation))
            .collect();
        match found.pop() {
            None => Err("these rules have no judgement that gives a program a type"),
            Some(_) if !found.is_empty() => Err(
                "several judgements of these rules could give a program its type; `whilst debug --goal` asks one",
            ),
            // Beside a stack or a continuation, the term is only a part of the program.
            Some(_) if engine.beside(first).any(|part| part.as_map().is_none()) => Err(
                "a configuration of these rules is more than a term and its maps, and has no type",
            ),
            Some(typing) => Ok(typing),
        }
    }

    /// A typing judgement takes a program and contexts, and gives a type. It can refuse a program for the types of its
    /// parts, as a translation cannot, and no step asks it.
    fn as_relation(engine: &Engine, relation: RelationId) -> Option<Typing> {
        let definition: &Definition = &engine.definition;
        let (grammar, declared) = (&definition.grammar, &definition.relations[relation]);
        let programs: SortId =
            engine.program_sort().filter(|_| declared.kind == RelationKind::Other)?;
        let takes_programs = |sort: &SortId| reached(grammar, *sort, false).contains(&programs);
        let is_collection = |sort: &SortId| grammar.sorts[sort.index()].collection.is_some();
        let (slots, subject) = declared
            .signatures
            .iter()
            .find_map(|slots| Some((slots, slots.inputs.iter().position(takes_programs)?)))?;
        let [types] = slots.results[..] else { return None };
        let mut inputs = slots.inputs.iter().enumerate();
        let is_typing: bool = inputs.all(|(slot, sort)| slot == subject || is_collection(sort))
            && !is_collection(&types)
            && are_types(grammar, types, programs)
            && rules_of(definition, relation).any(|rule| demands_type(rule, relation))
            && !is_run_by(definition, relation);
        is_typing.then(|| Typing { relation, inputs: slots.inputs.clone(), subject, types })
    }
}

fn rules_of(definition: &Definition, relation: RelationId) -> impl Iterator<Item = &Rule> {
    definition.rules.iter().filter(move |rule| rule.conclusion.relation == relation)
}

/// The sorts that a sort includes, and `with_parts` also those of the parts of its terms.
fn reached(grammar: &Grammar, from: SortId, with_parts: bool) -> Vec<SortId> {
    let (mut sorts, mut next): (Vec<SortId>, usize) = (vec![from], 0);
    while let Some(&sort) = sorts.get(next) {
        next += 1;
        for production in grammar.productions.iter().filter(|it| it.sort == sort) {
            let parts: &[SortId] = match &production.shape {
                Shape::Sort(part) => std::slice::from_ref(part),
                Shape::Map { value, .. } if with_parts => std::slice::from_ref(value),
                Shape::Form(_, parts) if with_parts => parts,
                _ => &[],
            };
            for part in parts {
                if !sorts.contains(part) {
                    sorts.push(*part);
                }
            }
        }
    }
    sorts
}

fn forms(grammar: &Grammar, sort: SortId) -> Vec<FormId> {
    let sorts: Vec<SortId> = reached(grammar, sort, false);
    let productions = grammar.productions.iter().filter(|it| sorts.contains(&it.sort));
    let form = |shape: &Shape| if let Shape::Form(form, _) = shape { Some(*form) } else { None };
    productions.filter_map(|it| form(&it.shape)).collect()
}

/// Types have forms of their own. Unlike values and compiled code, they hold no programs and no numbers.
fn are_types(grammar: &Grammar, sort: SortId, programs: SortId) -> bool {
    let (parts, of_programs) = (reached(grammar, sort, true), forms(grammar, programs));
    [programs, SortId::INTEGER, SortId::NATURAL].iter().all(|it| !parts.contains(it))
        && forms(grammar, sort).iter().any(|form| !of_programs.contains(form))
}

/// Whether a premise asks for a result of some form, as `Γ ⊢ e : bool` does.
fn demands_type(rule: &Rule, relation: RelationId) -> bool {
    let mut asked = rule.premises.iter().flat_map(|premise| premise.judgements());
    asked.any(|it| it.relation == relation && matches!(it.results[..], [Schema::Form(..)]))
}

/// Whether a run asks this judgement, directly or by way of others.
fn is_run_by(definition: &Definition, relation: RelationId) -> bool {
    let mut asked: Vec<RelationId> = definition.run.iter().map(|run| run.relation).collect();
    let mut next: usize = 0;
    while let Some(&asker) = asked.get(next) {
        next += 1;
        let premises = rules_of(definition, asker).flat_map(|rule| &rule.premises);
        for judgement in premises.flat_map(|premise| premise.judgements()) {
            if !asked.contains(&judgement.relation) {
                asked.push(judgement.relation);
            }
        }
    }
    asked.contains(&relation)
}
