//! Where a rule adds a bound name to a context. Books assume that such a name is new, so it is renamed if that matters.

use super::schemas::{parts, variables_in};
use super::segments::{Segment, segments};
use crate::definition::{
    Computation, Condition, Definition, Grammar, Judgement, Premise, RelationKind, Rule, Schema,
    VariableId,
};
use crate::term::{Collection, CollectionOperation, Joint, SortId};

/// The `x` of a premise `Γ, x : τ ⊢ …`, which the conclusion binds.
pub(super) struct Extension {
    pub name: VariableId,
    /// The contexts that must have no entry for it, and the other new names that it must differ from.
    pub apart_from: Vec<VariableId>,
    /// The contexts and the values that must not mention it.
    pub unmentioned_in: Vec<VariableId>,
}

/// A context that a rule extends under an ellipsis, with names that a list in its conclusion may bind.
pub(super) struct ListExtension {
    pub sort: SortId,
    /// Whether a new name must have no entry there.
    pub is_apart: bool,
    /// The sorts of context whose entries must not mention it.
    pub unmentioned_in: Vec<SortId>,
}

/// A metavariable of a pattern, with those of the binders around it. One that itself binds is left out.
pub(super) type Occurrence = (VariableId, Vec<VariableId>);

/// Gives the metavariables that only forms and contexts stand around, and then those that bind.
pub(super) fn occurrences<'s>(
    grammar: &Grammar,
    patterns: impl Iterator<Item = &'s Schema>,
) -> (Vec<Occurrence>, Vec<VariableId>) {
    let (mut found, mut binding): (Vec<Occurrence>, Vec<VariableId>) = Default::default();
    let mut pending: Vec<(&Schema, Vec<VariableId>)> =
        patterns.map(|it| (it, Vec::new())).collect();
    while let Some((schema, around)) = pending.pop() {
        let (binders, kids) = match schema {
            Schema::Variable(id) => {
                found.push((*id, around));
                continue;
            }
            Schema::Form(form, kids) => (&grammar.forms[usize::from(form.0)].binders[..], kids),
            Schema::Infix(_, kids) => (&[][..], kids),
            // A context may bind names around its hole, so it counts as a binder.
            Schema::Plug(context, inner) => {
                pending.push((inner, [&around[..], &[*context]].concat()));
                continue;
            }
            _ => continue,
        };
        for (at, kid) in kids.iter().enumerate() {
            if binders.iter().any(|it| it.names == at) {
                binding.extend(variables_in(kid));
                continue;
            }
            let own = binders.iter().filter(|it| it.scopes.contains(&at));
            let names = own.flat_map(|it| variables_in(&kids[it.names]));
            pending.push((kid, around.iter().copied().chain(names).collect()));
        }
    }
    (found, binding)
}

/// The inputs of a judgement that are collections, each with its slot and its sort.
pub(super) fn contexts_of<'j>(
    definition: &'j Definition,
    judgement: &'j Judgement,
) -> impl Iterator<Item = (usize, SortId, &'j Collection, &'j Schema)> {
    let sorts = &definition.relations[judgement.relation].signatures[0].inputs;
    sorts.iter().zip(&judgement.inputs).enumerate().filter_map(|(slot, (&sort, schema))| {
        Some((slot, sort, definition.grammar.sorts[sort.index()].collection.as_ref()?, schema))
    })
}

pub(super) fn judgements_of(rule: &Rule) -> impl Iterator<Item = &Judgement> {
    rule.premises.iter().filter_map(|premise| match &premise.condition {
        Condition::Judgement(judgement) => Some(judgement),
        _ => None,
    })
}

/// The sorts of context that some conclusion splits.
pub(super) fn split_sorts(definition: &Definition) -> Vec<SortId> {
    let inputs = definition.rules.iter().flat_map(|rule| contexts_of(definition, &rule.conclusion));
    let splits = |(_, _, collection, pattern): &(usize, SortId, &Collection, &Schema)| {
        let all: Vec<Segment> = segments(collection, pattern);
        all.iter().filter(|it| matches!(it, Segment::Many(_))).count() > 1
    };
    inputs.filter(splits).map(|(_, sort, ..)| sort).collect()
}

/// The metavariables that a schema adds to a collection as keys, from left to right.
pub(super) fn added_keys(collection: &Collection, schema: &Schema) -> Vec<VariableId> {
    use CollectionOperation::{Collect, Join, Union};
    let keys = |segment: Segment| match segment {
        Segment::Many(Schema::Stretch(_, _, rest)) => added_keys(collection, rest),
        Segment::Many(Schema::Form(_, inner)) if inner.len() == 1 => {
            added_keys(collection, &inner[0])
        }
        Segment::Many(Schema::Computed(
            Computation::Collection(Union | Collect | Join(_), _),
            sides,
        )) => sides.iter().flat_map(|side| added_keys(collection, side)).collect(),
        _ => Vec::from_iter(segment.key()),
    };
    segments(collection, schema).into_iter().flat_map(keys).collect()
}

/// Whether a relation gives back a map of this sort, as it does a heap. An entry that is overwritten there is lost for good.
fn is_threaded(definition: &Definition, judgement: &Judgement, sort: SortId) -> bool {
    definition.relations[judgement.relation].signatures[0].results.contains(&sort)
        && matches!(definition.grammar.collection(sort), Some(Collection::Map(_)))
}

/// Whether a key that `schema` adds to a context of this sort must be new to it.
fn must_be_new(
    definition: &Definition,
    rule: &Rule,
    (sort, schema): (SortId, &Schema),
    split: &[SortId],
) -> bool {
    let is_joined_apart = |part: &Schema| {
        part.joint().is_some_and(|it| it != Joint::Plain)
            || matches!(
                part,
                Schema::Computed(Computation::Collection(CollectionOperation::Union, _), _)
            )
    };
    definition.grammar.collection(sort).is_some_and(|collection| {
        collection.is_keyed()
            && (split.contains(&sort)
                || collection.as_sequence().is_some_and(|it| it.is_unordered)
                || is_threaded(definition, &rule.conclusion, sort)
                || parts(schema).any(is_joined_apart))
    })
}

/// Whether terms of `own`, or the entries of such a context, may mention a name that is added to a context of `sort`.
fn may_mention(grammar: &Grammar, own: SortId, name: SortId, sort: SortId) -> bool {
    let declared = &grammar.sorts[own.index()];
    let held: &[SortId] = if declared.collection.is_some() { &declared.held } else { &[own] };
    // The names in a closure are those of its own environment.
    held.iter().any(|&it| grammar.holds(it, name) && !grammar.holds(it, sort))
}

/// The keys that a rule takes out of a heap for as long as its premises run, as Launchbury's rule for variables does.
pub(super) fn held_keys(definition: &Definition, rule: &Rule) -> Vec<VariableId> {
    let heaps = contexts_of(definition, &rule.conclusion).filter(|it| {
        is_threaded(definition, &rule.conclusion, it.1) && judgements_of(rule).next().is_some()
    });
    heaps
        .flat_map(|(.., collection, pattern)| segments(collection, pattern))
        .filter_map(Segment::key)
        .collect()
}

pub(super) fn list_extensions(
    definition: &Definition,
    rule: &Rule,
    split: &[SortId],
) -> Vec<ListExtension> {
    let grammar: &Grammar = &definition.grammar;
    let mut extended: Vec<(SortId, &Schema)> = Vec::new();
    let repeated = rule.premises.iter().filter(|it| matches!(it.condition, Condition::Each(_)));
    for condition in repeated.flat_map(Premise::conditions) {
        match condition {
            Condition::Judgement(premise) => {
                extended.extend(contexts_of(definition, premise).map(|it| (it.1, it.3)))
            }
            // `Γ, x₁ : τ₁, …, xₙ : τₙ` is built by an equation in each turn.
            Condition::Match { pattern: Schema::Variable(id), value: schema }
            | Condition::Match { pattern: schema, value: Schema::Variable(id) } => {
                extended.push((rule.variables[*id].sort, schema))
            }
            _ => {}
        }
    }
    let is_step: bool = definition.relations[rule.conclusion.relation].kind != RelationKind::Other;
    let extension = |(sort, schema): (SortId, &Schema)| {
        let key: VariableId =
            *added_keys(grammar.sorts[sort.index()].collection.as_ref()?, schema).last()?;
        let mut given: Vec<SortId> =
            contexts_of(definition, &rule.conclusion).map(|it| it.1).collect();
        given.contains(&sort).then_some(())?;
        given.retain(|&own| !is_step && may_mention(grammar, own, rule.variables[key].sort, sort));
        let is_apart: bool = must_be_new(definition, rule, (sort, schema), split);
        (is_apart || !given.is_empty()).then_some(ListExtension {
            sort,
            is_apart,
            unmentioned_in: given,
        })
    };
    extended.into_iter().filter_map(extension).collect()
}

pub(super) fn extensions(definition: &Definition, rule: &Rule, split: &[SortId]) -> Vec<Extension> {
    let grammar: &Grammar = &definition.grammar;
    let (free, binding) = occurrences(grammar, rule.conclusion.inputs.iter());
    if binding.is_empty() {
        return Vec::new();
    }
    let sort_of = |id: VariableId| rule.variables[id].sort;
    let given: Vec<VariableId> = rule.conclusion.inputs.iter().flat_map(variables_in).collect();
    // A context that an earlier premise gives is made of those that the rule was given.
    let sources = |id: VariableId| match given.contains(&id) {
        true => vec![id],
        false => given.iter().copied().filter(|&it| sort_of(it) == sort_of(id)).collect(),
    };
    let is_context = |id: &VariableId| grammar.sorts[sort_of(*id).index()].collection.is_some();
    let mut found: Vec<Extension> = Vec::new();
    for premise in judgements_of(rule) {
        let is_step: bool = definition.relations[premise.relation].kind != RelationKind::Other;
        let assumed: Vec<VariableId> = contexts_of(definition, premise)
            .flat_map(|(.., schema)| variables_in(schema))
            .flat_map(|id| if is_context(&id) { sources(id) } else { vec![id] })
            .filter(|id| !is_step && !binding.contains(id))
            .collect();
        for (_, sort, collection, schema) in contexts_of(definition, premise) {
            let hides_nothing: bool = must_be_new(definition, rule, (sort, schema), split);
            let keys: Vec<VariableId> = added_keys(collection, schema);
            for (place, &name) in keys.iter().enumerate().filter(|it| binding.contains(it.1)) {
                let may_mention = |id: &VariableId| {
                    may_mention(grammar, sort_of(*id), sort_of(name), sort)
                        && !free.iter().any(|(other, around)| other == id && around.contains(&name))
                };
                let contexts = variables_in(schema).filter(is_context).flat_map(sources);
                let earlier = keys[..place].iter().copied().filter(|&it| it != name);
                found.push(Extension {
                    name,
                    apart_from: contexts.chain(earlier).filter(|_| hides_nothing).collect(),
                    unmentioned_in: assumed.iter().copied().filter(may_mention).collect(),
                });
            }
        }
    }
    // A small step allocates in its result.
    let sorts = &definition.relations[rule.conclusion.relation].signatures[0].results;
    for (sort, schema) in sorts.iter().zip(&rule.conclusion.results) {
        let Some(heap @ Collection::Map(_)) = &grammar.sorts[sort.index()].collection else {
            continue;
        };
        for name in added_keys(heap, schema).into_iter().filter(|it| binding.contains(it)) {
            let apart_from = variables_in(schema).filter(is_context).flat_map(sources).collect();
            found.push(Extension { name, apart_from, unmentioned_in: Vec::new() });
        }
    }
    found.retain(|it| !it.apart_from.is_empty() || !it.unmentioned_in.is_empty());
    found
}
