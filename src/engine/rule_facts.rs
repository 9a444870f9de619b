//! What is worked out of each rule before it runs.

use super::congruence::Congruence;
use super::contexts::Route;
use super::direct_rules::DirectRule;
use super::extensions::{Extension, ListExtension};
use super::layout::Layout;
use super::sharing::Share;
use super::{congruence, schemas};
use crate::definition::{
    Condition, Definition, Judgement, RelationId, RelationKind, Rule, Schema, VariableId,
};
use crate::term::SortId;
use std::cell::OnceCell;

pub(super) struct RuleFacts {
    /// Whether it concludes a small step.
    pub(super) is_step: bool,
    /// Whether it does so from exactly one other.
    pub(super) is_context: bool,
    /// The metavariable that a context rule's premise steps.
    pub(super) hole: Option<VariableId>,
    pub(super) congruence: Option<Congruence>,
    /// Whether it is `E[p] → E[p′]`, and would do the same in any other context.
    pub(super) is_in_place: bool,
    /// Whether it is `e → e′` above `E[e] → E[e′]`.
    pub(super) absorbs: bool,
    /// Whether its conclusion can match in several ways.
    pub(super) searches: bool,
    pub(super) keeps_bindings: bool,
    pub(super) trigger: SortId,
    pub(super) pruning: Vec<(VariableId, SortId)>,
    /// The way to a congruence's hole, if that is in a list.
    pub(super) route: Option<Route>,
    pub(super) extensions: Vec<Extension>,
    pub(super) list_extensions: Vec<ListExtension>,
    pub(super) held_keys: Vec<VariableId>,
    pub(super) shares: Vec<Share>,
    /// Whether a goal that it matches holds only if its premises do.
    pub(super) is_invertible: bool,
    /// The rule as checks and results, if it can be put so. It is worked out when it is first asked for.
    pub(super) direct: OnceCell<Option<DirectRule>>,
}

impl RuleFacts {
    /// `is_framed` says that the rule leaves alone a context of the sort that frames are made for.
    pub fn new(
        definition: &Definition,
        layouts: &[Layout],
        rule: &Rule,
        is_framed: bool,
    ) -> RuleFacts {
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
        RuleFacts {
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
            extensions: Vec::new(),
            list_extensions: Vec::new(),
            held_keys: Vec::new(),
            shares: Vec::new(),
            is_invertible: false,
            direct: OnceCell::new(),
        }
    }
}
