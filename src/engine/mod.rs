//! Runs rules. `search` says what they mean, and `focus` finds the same steps without starting from the root.

mod attempt;
mod building;
mod closest;
mod congruence;
mod contexts;
mod decision;
mod derivation;
mod dispatch;
mod endings;
mod focus;
mod layout;
mod limits;
mod lists;
mod matching;
mod names;
mod premises;
mod recorder;
mod routes;
mod runs;
mod schemas;
mod search;
mod table;
#[cfg(test)]
mod tests;
mod triggers;

pub use attempt::Attempt;
pub use building::Cause;
pub use closest::{Failure, Miss, Reason};
pub use decision::Decision;
pub use derivation::{Derivation, Derivations, Support, follow};
pub use focus::{Focus, Frame};
pub use layout::{Address, is_map};
pub use limits::{Halt, MOST_ARITHMETIC, MOST_BYTES, MOST_CALLS, MOST_FRAMES, MOST_GOALS};
pub use recorder::{Operand, Operation, Outcome, Recorder};
#[cfg(test)]
pub use schemas::conditions_within;
pub use schemas::{parts, schemas_of, variables_in};
pub use search::{Cut, Flow, Lookup, Search, Unfinished, had_enough};

use crate::definition::{
    Condition, Definition, FormKind, Judgement, RelationId, RelationKind, Rule, RuleId, Schema,
    VariableId,
};
use crate::term::{FormId, Production, Signature, SortId, Term, Terms};
use congruence::Congruence;
use contexts::{Context, Way};
use dispatch::Candidates;
use layout::Layout;
use routes::Route;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use triggers::Triggers;

/// A judgement whose results are asked for. The goal of a small step is a configuration.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Goal {
    pub relation: RelationId,
    pub inputs: Terms,
}

/// A definition, with what has been worked out to run it. Its terms are made by its `signature`.
pub struct Engine {
    pub definition: Definition,
    pub signature: Signature,
    /// By relation.
    layouts: Vec<Layout>,
    candidates: Vec<RefCell<Vec<Option<&'static Candidates>>>>,
    redexes: Vec<SortId>,
    /// Its rule `E[e] → E[e′]`, if it has one.
    absorbers: Vec<Option<RuleId>>,
    /// By rule.
    rules: Vec<RuleTable>,
    /// By sort.
    contexts: Vec<Context>,
    plugged: FxHashMap<(SortId, SortId), SortId>,
    ways: FxHashMap<SortId, Vec<Way>>,
    /// By the form `_ + _`, the form `+`.
    operators: Vec<Option<FormId>>,
    /// By form.
    configuration_forms: Vec<bool>,
    /// How large a result may be when it is written out.
    most_symbols: u32,
}

struct RuleTable {
    /// Whether it concludes a small step.
    is_step: bool,
    /// Whether it does so from exactly one other.
    is_context: bool,
    /// The metavariable that a context rule's premise steps.
    hole: Option<VariableId>,
    congruence: Option<Congruence>,
    /// Whether it is `E[p] → E[p′]`, and would do the same in any other context.
    is_in_place: bool,
    /// Whether it is `e → e′` above `E[e] → E[e′]`.
    absorbs: bool,
    /// Whether its conclusion can match in several ways.
    searches: bool,
    keeps_bindings: bool,
    trigger: SortId,
    pruning: Vec<(VariableId, SortId)>,
    /// The way to a congruence's hole, if that is in a list.
    route: Option<Route>,
}

impl Engine {
    pub fn new(mut definition: Definition) -> Engine {
        // `stuck` speaks of a run that gets past all the other premises.
        let premises = definition.rules.iter_mut().map(|rule| &mut rule.premises);
        for premises in premises.chain(
            definition
                .functions
                .iter_mut()
                .flat_map(|function| &mut function.equations)
                .map(|equation| &mut equation.premises),
        ) {
            premises.sort_by_key(|premise| matches!(premise.condition, Condition::Stuck { .. }));
        }
        let grammar = &definition.grammar;
        let signature = |sorts: usize, further: &[Production]| {
            let binders = grammar.forms.iter().map(|form| form.binders.clone());
            Signature::new(binders.collect(), sorts, &grammar.productions, further)
                .with_variable_forms(&grammar.variable_forms)
        };
        let relations = 0..definition.relations.len();
        let layouts: Vec<Layout> =
            relations.clone().map(|id| Layout::new(&definition, id)).collect();
        let contexts: Vec<Context> = contexts::contexts(grammar);
        let plain: Signature = signature(grammar.sorts.len(), &[]);
        // Frames are made for one sort of context, the first of each relation.
        let mut framed: Vec<Option<SortId>> = vec![None; layouts.len()];
        let table = |rule: &Rule| {
            let relation: RelationId = rule.conclusion.relation;
            let context: Option<SortId> = congruence::context_left_alone(&layouts[relation], rule)
                .filter(|&sort| contexts::composes(&contexts, sort));
            let is_framed: bool =
                context.is_some_and(|it| it == *framed[relation].get_or_insert(it));
            RuleTable::new(&definition, &layouts, rule, is_framed)
        };
        let mut rules: Vec<RuleTable> = definition.rules.iter().map(table).collect();
        let absorbs = |relation: RelationId| {
            (0..rules.len()).find(|&id| {
                rules[id].absorbs && definition.rules[id].conclusion.relation == relation
            })
        };
        let absorbers: Vec<Option<RuleId>> = relations.clone().map(absorbs).collect();

        let mut triggers = Triggers::new(&definition, &plain, &contexts, &layouts);
        for (rule, table) in definition.rules.iter().zip(&mut rules) {
            triggers.add(rule, table, absorbers[rule.conclusion.relation].is_some());
        }
        let mut operators: Vec<Option<FormId>> = vec![None; grammar.forms.len()];
        for (index, form) in grammar.forms.iter().enumerate() {
            if let FormKind::Operator { applied, .. } = form.kind {
                operators[usize::from(applied.0)] = Some(FormId(index as u16));
            }
        }
        Engine {
            signature: signature(triggers.sorts, &triggers.productions),
            candidates: relations.map(|_| RefCell::default()).collect(),
            redexes: triggers.redexes,
            plugged: triggers.plugged,
            ways: triggers.ways,
            absorbers,
            most_symbols: limits::most_symbols(grammar),
            configuration_forms: runs::configuration_forms(&definition),
            layouts,
            rules,
            contexts,
            operators,
            definition,
        }
    }

    /// The term that a goal is about: the one in the program's place, without a store or an environment beside it.
    #[inline]
    pub fn subject<'t>(&self, relation: RelationId, inputs: &'t [Term]) -> Option<&'t Term> {
        self.layouts[relation].subject?.of(inputs)
    }

    pub fn subject_address(&self, relation: RelationId) -> Option<Address> {
        self.layouts[relation].subject
    }

    /// The parts of a goal beside its subject.
    pub fn beside<'t>(&self, goal: &'t Goal) -> impl Iterator<Item = &'t Term> {
        self.layouts[goal.relation].others.iter().filter_map(|address| address.of(&goal.inputs))
    }

    #[inline]
    pub fn put_subject(&self, goal: &mut Goal, subject: Term) {
        if let Some(address) = self.layouts[goal.relation].subject {
            address.put(&mut goal.inputs, subject, &self.signature);
        }
    }

    pub fn subject_pattern<'s>(&self, judgement: &'s Judgement) -> Option<&'s Schema> {
        self.layouts[judgement.relation].subject?.of_schemas(&judgement.inputs)
    }

    /// The configuration that a small step leads to.
    #[inline]
    pub fn after(&self, step: &Derivation) -> Goal {
        let relation: RelationId = self.definition.rules[step.rule].conclusion.relation;
        let mut successors = self.layouts[relation].successors.iter().enumerate();
        if step.inputs.len() == step.results.len()
            && successors.all(|(slot, result)| *result == Some(slot))
        {
            return Goal { relation, inputs: crate::term::copied(&step.results) };
        }
        Goal {
            relation,
            inputs: self.layouts[relation].after(&step.inputs, &step.results).cloned().collect(),
        }
    }

    /// Whether that result of a small step is no part of the next configuration.
    pub fn is_label(&self, relation: RelationId, result: usize) -> bool {
        self.definition.relations[relation].kind == RelationKind::SmallSteps
            && !self.layouts[relation].successors.contains(&Some(result))
    }

    /// Whether a rule concludes a small step from exactly one other.
    pub fn is_context_rule(&self, rule: RuleId) -> bool {
        self.rules[rule].is_context
    }

    /// Whether a rule finds its redex within the term that it is about.
    pub fn looks_inside(&self, rule: RuleId) -> bool {
        self.rules[rule].is_context || self.rules[rule].searches
    }

    /// Whether a rule is sure to look nothing up.
    pub fn reads_nothing(&self, rule: RuleId) -> bool {
        let rule: &Rule = &self.definition.rules[rule];
        let is_computed = |part: &Schema| matches!(part, Schema::Computed(computation, _) if *computation != crate::definition::Computation::Update);
        rule.premises.is_empty()
            && !rule.conclusion.results.iter().flat_map(schemas::parts).any(is_computed)
    }

    /// The rule that passes steps up through an evaluation context, if a relation has one.
    pub fn absorber(&self, relation: RelationId) -> Option<RuleId> {
        self.absorbers[relation]
    }

    pub fn kind_of(&self, term: &Term) -> FormKind {
        term.form()
            .map_or(FormKind::Plain, |form| self.definition.grammar.forms[usize::from(form.0)].kind)
    }

    #[inline]
    fn operator_of(&self, applied: FormId) -> Option<FormId> {
        self.operators[usize::from(applied.0)]
    }
}

impl RuleTable {
    /// `is_framed` says that the rule leaves alone a context of the sort that frames are made for.
    fn new(definition: &Definition, layouts: &[Layout], rule: &Rule, is_framed: bool) -> RuleTable {
        let relation: RelationId = rule.conclusion.relation;
        let is_step: bool = definition.relations[relation].kind == RelationKind::SmallSteps;
        let step: Option<&Judgement> = congruence::only_step(definition, rule).filter(|_| is_step);
        let congruence: Option<Congruence> =
            step.and_then(|_| congruence::congruence(definition, layouts, rule));
        let is_in_context: bool = is_step && is_framed;
        let pattern: Option<&Schema> = layouts[relation]
            .subject
            .and_then(|subject| subject.of_schemas(&rule.conclusion.inputs));
        let is_bare: bool = matches!(pattern, Some(Schema::Plug(_, inner)) if matches!(**inner, Schema::Variable(_)));
        let absorbs: bool = is_in_context
            && is_bare
            && congruence.as_ref().is_some_and(|congruence| congruence.is_plain);
        let searches: bool = rule.conclusion.inputs.iter().any(schemas::searches);
        RuleTable {
            is_step,
            is_context: step.is_some(),
            hole: step.and_then(|step| congruence::hole(layouts, step)),
            congruence,
            is_in_place: absorbs
                || (is_in_context && step.is_none_or(|step| step.relation != relation)),
            absorbs,
            searches,
            keeps_bindings: searches
                || rule
                    .premises
                    .iter()
                    .any(|premise| !matches!(premise.condition, Condition::Judgement(_))),
            trigger: SortId::ANY,
            pruning: Vec::new(),
            route: None,
        }
    }
}
