//! A definition, prepared for running.

use super::candidates::Candidates;
use super::congruence::context_left_alone;
use super::contexts::{Context, HoleProduction, composes, contexts};
use super::derivation::Derivation;
use super::extensions::{Extension, extensions, held_keys, list_extensions, split_sorts};
use super::goal::Goal;
use super::inversion::invertible_rules;
use super::layout::{Address, Layout, configuration_forms};
use super::limits::most_symbols;
use super::rule_facts::RuleFacts;
use super::schemas::{conditions_within, parts};
use super::sharing::{shares, used_slots};
use super::triggers::Triggers;
use super::validity::{Validity, validity};
use crate::definition::{
    Condition, Definition, FormKind, Judgement, Relation, RelationId, RelationKind, Rule, RuleId,
    Schema,
};
use crate::syntax::Span;
use crate::term::{FormId, Origin, Production, Signature, SortId, Term};
use rustc_hash::FxHashMap;
use std::cell::{LazyCell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

/// A definition, with what has been worked out to run it. Its terms are made by its `signature`.
pub struct Engine {
    pub definition: Definition,
    pub signature: Signature,
    own: Weak<Engine>,
    /// This and the next four have an entry for each relation.
    pub(super) layouts: Vec<Layout>,
    pub(super) candidates: Vec<RefCell<Vec<Option<&'static Candidates>>>>,
    pub(super) redexes: Vec<SortId>,
    /// A relation's rule `E[e] → E[e′]`, if it has one.
    pub(super) absorbers: Vec<Option<RuleId>>,
    /// Whether all the derivations of a goal end alike, since it has no results and none reads or writes.
    pub(super) has_one_ending: Vec<bool>,
    /// Each rule has an entry.
    pub(super) rules: Vec<RuleFacts>,
    /// Each sort has an entry.
    pub(super) contexts: Vec<Context>,
    pub(super) plugged: FxHashMap<(SortId, SortId), SortId>,
    pub(super) ways: FxHashMap<SortId, Vec<HoleProduction>>,
    /// By the form `_ + _`, the form `+`.
    pub(super) operators: Vec<Option<FormId>>,
    /// Whether each form only puts a configuration together.
    pub(super) configuration_forms: Vec<bool>,
    /// How large a result may be when it is written out.
    pub most_symbols: u32,
    pub(super) store_forms: OnceCell<StoreForms>,
    /// The assertions that a premise `⊨ A` has asked about.
    validities: RefCell<FxHashMap<Term, Validity>>,
}

/// The forms that give a store its structure, each spelled here as WHILE's rules spell it.
#[derive(Clone, Copy)]
pub struct StoreForms {
    /// `local x { e }` holds a variable for as long as its block runs.
    pub local: Option<FormId>,
    /// `x@3` is a local variable.
    pub numbered: Option<FormId>,
    /// `fun (y…) { e }` is what a definition stores.
    pub function: Option<FormId>,
    /// `array m` has an element for each index from 0.
    pub array: Option<FormId>,
}

impl Engine {
    pub fn new(definition: Definition) -> Rc<Engine> {
        Rc::new_cyclic(|own| Engine::prepare(definition, own.clone()))
    }

    /// A share in it, for what outlives the borrow. The engine goes with its last share.
    pub fn share(&self) -> Rc<Engine> {
        self.own.upgrade().expect("an engine that is borrowed is alive")
    }

    fn prepare(mut definition: Definition, own: Weak<Engine>) -> Engine {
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
                .with_schemes(&grammar.schemes)
                .with_unordered_forms(&grammar.unordered_forms)
        };
        let relations = 0..definition.relations.len();
        let layouts: Vec<Layout> =
            relations.clone().map(|id| Layout::new(&definition, id)).collect();
        let contexts: Vec<Context> = contexts(grammar);
        let plain: Signature = signature(grammar.sorts.len(), &[]);
        // Frames are made for one sort of context, the first of each relation.
        let mut framed: Vec<Option<SortId>> = vec![None; layouts.len()];
        let table = |rule: &Rule| {
            let relation: RelationId = rule.conclusion.relation;
            let context: Option<SortId> = context_left_alone(&layouts[relation], rule)
                .filter(|&sort| composes(&contexts, sort));
            let is_framed: bool =
                context.is_some_and(|it| it == *framed[relation].get_or_insert(it));
            RuleFacts::new(&definition, &layouts, rule, is_framed)
        };
        let mut rules: Vec<RuleFacts> = definition.rules.iter().map(table).collect();
        let split: Vec<SortId> = split_sorts(&definition);
        let extensions: Vec<Vec<Extension>> =
            definition.rules.iter().map(|rule| extensions(&definition, rule, &split)).collect();
        let used = used_slots(&definition, &extensions, &split);
        for ((rule, facts), own) in definition.rules.iter().zip(&mut rules).zip(extensions) {
            (facts.extensions, facts.shares) = (own, shares(&definition, rule, &used));
            facts.list_extensions = list_extensions(&definition, rule, &split);
            facts.held_keys = held_keys(&definition, rule);
        }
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
        let is_pure = |rule: &Rule| {
            let conditions = conditions_within(&definition, rule);
            !conditions.iter().any(|it| matches!(it, Condition::Input(_) | Condition::Output(_)))
        };
        let are_pure = LazyCell::new(|| definition.rules.iter().all(is_pure));
        let has_one_ending = |it: &Relation| it.signatures[0].results.is_empty() && *are_pure;
        let has_one_ending: Vec<bool> = definition.relations.iter().map(has_one_ending).collect();
        for relation in relations.clone().filter(|&it| has_one_ending[it]) {
            invertible_rules(&definition, relation)
                .into_iter()
                .for_each(|id| rules[id].is_invertible = true);
        }
        Engine {
            has_one_ending,
            signature: signature(triggers.sorts, &triggers.productions),
            candidates: relations.map(|_| RefCell::default()).collect(),
            redexes: triggers.redexes,
            plugged: triggers.plugged,
            ways: triggers.ways,
            absorbers,
            most_symbols: most_symbols(grammar),
            store_forms: OnceCell::new(),
            validities: RefCell::default(),
            own,
            configuration_forms: configuration_forms(&definition),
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
        let is_computed = |part: &Schema| matches!(part, Schema::Computed(computation, _) if !computation.is_update());
        rule.premises.is_empty() && !rule.conclusion.results.iter().flat_map(parts).any(is_computed)
    }

    /// The rule that passes steps up through an evaluation context, if a relation has one.
    pub fn absorber(&self, relation: RelationId) -> Option<RuleId> {
        self.absorbers[relation]
    }

    /// Whether an assertion is true for all integers. Each is worked out once.
    pub fn validity(&self, assertion: &Term) -> Validity {
        let mut known = self.validities.borrow_mut();
        let work_out = || validity(&self.definition.grammar, assertion);
        known.entry(assertion.clone()).or_insert_with(work_out).clone()
    }

    /// A term that stands nowhere in the source.
    pub fn node(&self, form: FormId, kids: &[Term]) -> Term {
        self.signature.node(form, crate::term::copied(kids), Span::default(), Origin::Made)
    }

    pub fn kind_of(&self, term: &Term) -> FormKind {
        term.form()
            .map_or(FormKind::Plain, |form| self.definition.grammar.forms[usize::from(form.0)].kind)
    }

    #[inline]
    pub(super) fn operator_of(&self, applied: FormId) -> Option<FormId> {
        self.operators[usize::from(applied.0)]
    }
}
