//! What the solver works out from the text of the rules.

use crate::definition::{
    Computation, Condition, Definition, Judgement, Premise, RelationId, Rule, RuleId, Schema,
    VariableId,
};
use crate::engine::{conditions_within, parts, schemas_of, variables_in, variables_of};
use crate::term::CollectionOperation::{Collect, Difference, FreeNames, Intersection};

/// A bit for each metavariable.
pub(super) type Variables = u64;

fn bits(ids: impl IntoIterator<Item = VariableId>) -> Variables {
    ids.into_iter().fold(0, |all, id| all | 1 << id)
}

pub(super) fn slots(judgement: &Judgement) -> impl Iterator<Item = &Schema> {
    judgement.inputs.iter().chain(&judgement.results)
}

/// A premise such as `{α…} = fv(τ) ∖ fv(Γ)`.
pub(super) struct Generalisation<'e> {
    pub premise: usize,
    pub names: VariableId,
    /// The metavariables that would give the names away: their lists, and the `σ` of `σ = ∀α…. τ`.
    pub holders: Vec<VariableId>,
    pub bodies: Vec<&'e Schema>,
    pub contexts: &'e [Schema],
    /// Whether the premise says that the names are all that can be generalised.
    pub takes_all: bool,
    /// Whether the bodies can share an unknown with the rest of the derivation only by way of these metavariables.
    pub inlets: Option<Variables>,
    /// For each premise, whether it uses the names, and so must come after.
    pub is_later: Vec<bool>,
}

pub(super) struct RuleFacts<'e> {
    /// The metavariables that stand for one term throughout: not only in a negation, or in each turn for another.
    pub shared: Variables,
    /// Those that stand anywhere but in a negation, which must wait for them.
    pub affirmed: Variables,
    /// Those that the conclusion binds.
    pub binders: Vec<VariableId>,
    /// Each of those that a negation is about, with the other metavariables there.
    pub apart: Vec<(VariableId, Vec<VariableId>)>,
    pub generalisations: Vec<Generalisation<'e>>,
}

pub(super) struct Facts<'e> {
    pub rules: Vec<RuleFacts<'e>>,
    /// These have an entry for each relation.
    pub rules_of: Vec<Vec<RuleId>>,
    pub is_open: Vec<bool>,
}

impl<'e> Facts<'e> {
    pub fn of(definition: &'e Definition) -> Facts<'e> {
        let mut rules_of: Vec<Vec<RuleId>> = vec![Vec::new(); definition.relations.len()];
        for (id, rule) in definition.rules.iter().enumerate() {
            rules_of[rule.conclusion.relation].push(id);
        }
        let rules = definition.rules.iter().map(|rule| RuleFacts::of(definition, rule)).collect();
        Facts { rules, rules_of, is_open: open_relations(definition) }
    }
}

fn relation_of(condition: &Condition) -> Option<RelationId> {
    match condition {
        Condition::Judgement(it) | Condition::Steps(it) => Some(it.relation),
        Condition::NoStep(relation, _) => Some(*relation),
        Condition::Not(inner) => relation_of(inner),
        _ => None,
    }
}

/// For each relation, whether its derivations may have a rule that is no algorithm.
pub(super) fn open_relations(definition: &Definition) -> Vec<bool> {
    let mut is_open: Vec<bool> = vec![false; definition.relations.len()];
    let leads_there = |rule: &&Rule, is_open: &[bool]| {
        let asked = || conditions_within(definition, rule).into_iter().filter_map(relation_of);
        !is_open[rule.conclusion.relation]
            && (rule.is_open() || is_open.contains(&true) && asked().any(|it| is_open[it]))
    };
    while let Some(rule) = definition.rules.iter().find(|it| leads_there(it, &is_open)) {
        is_open[rule.conclusion.relation] = true;
    }
    is_open
}

/// The names and the scopes of each binder in a schema.
fn binders<'e>(definition: &Definition, schema: &'e Schema) -> Vec<(&'e Schema, Vec<&'e Schema>)> {
    let forms = parts(schema).filter_map(|part| match part {
        Schema::Form(form, kids) => {
            Some((&definition.grammar.forms[usize::from(form.0)].binders, kids))
        }
        _ => None,
    });
    let all = forms.flat_map(|(binders, kids)| {
        binders
            .iter()
            .map(move |it| (&kids[it.names], it.scopes.iter().map(|&at| &kids[at]).collect()))
    });
    all.collect()
}

impl<'e> RuleFacts<'e> {
    fn of(definition: &'e Definition, rule: &'e Rule) -> RuleFacts<'e> {
        let conditions = || rule.premises.iter().map(|it| &it.condition);
        let concluded: Variables = bits(slots(&rule.conclusion).flat_map(variables_in));
        let shared: Variables = conditions().fold(concluded, |all, it| match it {
            Condition::Not(_) => all,
            Condition::Each(each) => all | bits(variables_of(it)) & !each.locals,
            _ => all | bits(variables_of(it)),
        });
        let affirmed: Variables = rule.premises.iter().flat_map(Premise::conditions).fold(
            concluded,
            |all, it| match it {
                Condition::Not(_) => all,
                Condition::Each(each) => {
                    let given = each
                        .columns
                        .iter()
                        .map(|it| it.element)
                        .chain(each.counter.iter().map(|it| it.0));
                    all | bits(
                        given.chain(each.passed.iter().map(|it| it.before)).chain(each.ends()),
                    )
                }
                _ => all | bits(variables_of(it)),
            },
        );
        let bound = slots(&rule.conclusion).flat_map(|it| binders(definition, it));
        let binders: Vec<VariableId> = bound
            .filter_map(
                |(names, _)| if let Schema::Variable(id) = names { Some(*id) } else { None },
            )
            .collect();
        let negations = conditions().filter(|it| matches!(it, Condition::Not(_))).map(variables_of);
        let apart = negations.flat_map(|all| {
            let names = all.iter().copied().filter(|it| binders.contains(it));
            names
                .map(|name| (name, all.iter().copied().filter(|&it| it != name).collect()))
                .collect::<Vec<_>>()
        });
        let generalisations =
            (0..rule.premises.len()).filter_map(|at| generalisation(definition, rule, at));
        RuleFacts {
            shared,
            affirmed,
            apart: apart.collect(),
            binders,
            generalisations: generalisations.collect(),
        }
    }
}

/// The metavariable of `α…` or of `{α…}`.
fn list_variable(schema: &Schema) -> Option<VariableId> {
    match schema {
        Schema::Variable(id) => Some(*id),
        Schema::Computed(Computation::Members(_), inner) => list_variable(&inner[0]),
        _ => None,
    }
}

fn operands(schema: &Schema, wanted: crate::term::CollectionOperation) -> Option<&[Schema]> {
    match schema {
        Schema::Computed(Computation::Collection(own, _), operands) if *own == wanted => {
            Some(operands)
        }
        Schema::Computed(Computation::Collection(Collect, _), inner) => operands(&inner[0], wanted),
        _ => None,
    }
}

/// The names, the bodies if the premise has them, and the contexts.
type Parts<'e> = (VariableId, Option<&'e [Schema]>, &'e [Schema]);

fn parts_of_generalisation(premise: &Premise) -> Option<Parts<'_>> {
    match &premise.condition {
        Condition::Match { pattern, value } => {
            [(pattern, value), (value, pattern)].into_iter().find_map(|(one, other)| {
                if let Some([body, context]) = operands(other, Difference) {
                    return Some((
                        list_variable(one)?,
                        Some(operands(body, FreeNames)?),
                        operands(context, FreeNames)?,
                    ));
                }
                let [a, b] =
                    operands(other, Intersection).filter(|_| variables_in(one).next().is_none())?
                else {
                    return None;
                };
                [(a, b), (b, a)]
                    .into_iter()
                    .find_map(|(a, b)| Some((list_variable(a)?, None, operands(b, FreeNames)?)))
            })
        }
        Condition::Not(inner) => match &**inner {
            Condition::Free { name, term } => {
                Some((list_variable(name)?, None, std::slice::from_ref(term)))
            }
            _ => None,
        },
        Condition::Each(each)
            if let ([column], [only]) = (&each.columns[..], &each.premises[..]) =>
        {
            let (name, _, contexts) = parts_of_generalisation(only)?;
            (name == column.element).then_some((column.list, None, contexts))
        }
        _ => None,
    }
}

fn generalisation<'e>(
    definition: &'e Definition,
    rule: &'e Rule,
    at: usize,
) -> Option<Generalisation<'e>> {
    let (names, written, contexts) = parts_of_generalisation(&rule.premises[at])?;
    // `α₁, …, αₙ` and `α₁ … αₙ` are two lists, which implied premises tie together.
    let ties = rule
        .premises
        .iter()
        .filter(|it| it.is_implied() && matches!(it.condition, Condition::Each(_)));
    let ties: Vec<Variables> = ties.map(|it| bits(variables_of(&it.condition))).collect();
    let family: Variables = ties
        .iter()
        .cycle()
        .take(ties.len().pow(2))
        .fold(1 << names, |all, it| if all & it == 0 { all } else { all | it });
    let bodies: Vec<&Schema> = match written {
        Some(bodies) => bodies.iter().collect(),
        None => {
            let all = slots(&rule.conclusion)
                .chain(rule.premises.iter().flat_map(|it| schemas_of(&it.condition)));
            all.flat_map(|it| binders(definition, it))
                .find(|it| matches!(it.0, Schema::Variable(id) if family >> id & 1 != 0))?
                .1
        }
    };
    let [in_bodies, in_contexts] = [bodies.clone(), contexts.iter().collect()]
        .map(|it| bits(it.into_iter().flat_map(variables_in)));
    let mentioned: Vec<Variables> =
        rule.premises.iter().map(|it| bits(variables_of(&it.condition))).collect();
    let mut made: Variables = 1 << names;
    for _ in &rule.premises {
        for (premise, &own) in rule.premises.iter().zip(&mentioned) {
            if own & made != 0 && premise.judgements().next().is_none() {
                made |= own & !in_bodies & !in_contexts;
            }
        }
    }
    // `Γ ⊢ e : ∀α. σ` may give the name, and then there is nothing to generalise.
    let is_given = |(premise, own): (&Premise, &Variables)| {
        own >> names & 1 != 0
            && premise
                .judgements()
                .any(|it| it.results.iter().flat_map(variables_in).any(|id| id == names))
    };
    if rule.premises.iter().zip(&mentioned).any(is_given) {
        return None;
    }
    let is_later: Vec<bool> =
        mentioned.iter().enumerate().map(|(index, own)| index != at && own & made != 0).collect();
    let earlier = (0..mentioned.len()).filter(|&it| it != at && !is_later[it]);
    let concluded: Variables = bits(slots(&rule.conclusion).flat_map(variables_in));
    let inlets: Variables =
        earlier.fold(in_bodies, |all, it| all | mentioned[it]) & concluded & !in_contexts;
    let is_plain: bool =
        contexts.iter().all(|it| matches!(it, Schema::Variable(id) if concluded >> id & 1 != 0));
    let schemes = rule.premises.iter().filter_map(|it| match &it.condition {
        Condition::Match { pattern: Schema::Variable(id), value: scheme @ Schema::Form(..) }
        | Condition::Match { pattern: scheme @ Schema::Form(..), value: Schema::Variable(id) } => {
            (bits(variables_in(scheme)) & family != 0).then_some(*id)
        }
        _ => None,
    });
    let holders =
        (0..rule.variables.len()).filter(|id| family >> id & 1 != 0).chain(schemes).collect();
    Some(Generalisation {
        premise: at,
        names,
        holders,
        bodies,
        contexts,
        takes_all: written.is_some(),
        inlets: is_plain.then_some(inlets),
        is_later,
    })
}
