//! What is said of a node that is wrong, with its rule filled in.

use super::fit::{Fault, Fit, Premise};
use super::fitter::Task;
use super::marker::Marker;
use super::prover::{self, InputPosition};
use super::reading::Node;
use crate::definition::{Computation, Condition, RuleId, Schema};
use crate::engine::{Attempt, Cut, Derivation, Goal};
use crate::exercise::parts::{Parts, Stated};
use crate::exercise::setting::Setting;
use crate::exercise::verdict::{Expected, Inference, Mistake, MistakeKind};
use crate::exercise::{diagnosis, naming, paths};
use crate::semantics::Print;
use crate::syntax::Span;
use crate::term::Term;

/// A judgement for a message; `?` stands for results that it lacks.
pub fn judgement(setting: &Setting, goal: &Goal, results: Option<&[Term]>) -> String {
    setting.printer.judgement_text(goal, results.unwrap_or_default(), Print::LINE).to_string()
}

/// How `stated` differs from the side that the rules give, if it does.
pub fn difference(setting: &Setting, ours: &Parts, stated: &Stated) -> Option<Mistake> {
    let Some((index, path)) = setting.wrong_term(ours, &stated.parts) else {
        return setting.wrong_map(&ours.maps, &stated.parts.maps).map(|_| {
            diagnosis::store_mistake(setting, MistakeKind::WrongStore, &ours.maps, stated)
        });
    };
    let [should, is] = [ours, &stated.parts]
        .map(|it| setting.quote(it.terms.get(index).and_then(|term| paths::at(term, &path))));
    let message: String = match ours.terms.len() == stated.parts.terms.len()
        || ours.terms.len().max(stated.parts.terms.len()) == 1
    {
        true => format!("there should be {should} in place of {is}"),
        false => format!(
            "there should be {} terms here, not {}",
            ours.terms.len(),
            stated.parts.terms.len()
        ),
    };
    Some(Mistake {
        part: stated.place(index, &path),
        ..Mistake::new(MistakeKind::WrongResult, stated.span, message)
    })
}

impl Marker<'_> {
    /// A judgement that needs no tree is false. `other` derives its goal with other results.
    pub(super) fn untrue(&self, task: &Task, other: Option<&Derivation>) -> Mistake {
        let (setting, Task { node, goal, .. }) = (&self.sides.setting, task);
        let (part, why): (Span, String) = match other.zip(node.claim.results.as_ref()) {
            Some((other, stated)) => (
                stated.stated.span,
                format!("the rules give `{}`", judgement(setting, goal, Some(&other.results))),
            ),
            None => (node.span, self.why_underivable(goal, task.read)),
        };
        let kind: MistakeKind =
            if node.is_aside { MistakeKind::SideCondition } else { MistakeKind::WrongResult };
        Mistake { part, ..Mistake::new(kind, node.span, format!("this does not hold: {why}")) }
    }

    /// The goal is known to have no derivation, so only the wording rests on this search.
    fn why_underivable(&self, goal: &Goal, read: InputPosition) -> String {
        match self.fitter.prover.short_search(read).failure(goal) {
            Ok(failure) => self.sides.setting.printer.stuck(&failure, Span::default()).message,
            Err(_) => "no rule derives it".to_owned(),
        }
    }

    pub(super) fn unknown_rule(&self, node: &Node, rules: &[RuleId]) -> Mistake {
        let (setting, part): (&Setting, Span) =
            (&self.sides.setting, node.rule.unwrap_or(node.span));
        let name: &str = self.drawing.text.at(part).text;
        let all: Vec<RuleId> = (0..setting.engine.definition.rules.len()).collect();
        let message: String =
            match naming::meant(setting, name, &all).first().map(|&it| setting.rule(it)) {
                Some(rule) => format!(
                    "{} concludes `{}`, which is another kind of judgement",
                    rule.name, rule.conclusion
                ),
                None => naming::unknown(setting, name, rules, "rule"),
            };
        Mistake { part, ..Mistake::new(MistakeKind::WrongRule, node.span, message) }
    }

    /// `own` is how near the `named` rules come, and `other` how near the rest do.
    pub(super) fn wrong_rule(
        &self,
        node: &Node,
        goal: &Goal,
        named: &[RuleId],
        own: Option<&Fit>,
        other: Option<&Fit>,
    ) -> Mistake {
        let setting: &Setting = &self.sides.setting;
        // A judgement that has no result is about all its parts alike.
        let about: String = match node.claim.result_slots.as_ref().is_some_and(Vec::is_empty) {
            true => format!("`{}`", judgement(setting, goal, None)),
            false => setting.quote(setting.engine.subject(goal.relation, &goal.inputs)),
        };
        let mut mistake: Mistake = match (node.rule, named.first()) {
            (None, _) => Mistake::new(
                MistakeKind::WrongRule,
                node.span,
                format!("no rule concludes such a judgement about {about}"),
            ),
            (_, None) => {
                self.unknown_rule(node, &setting.rules_of(goal.relation).collect::<Vec<RuleId>>())
            }
            (Some(part), Some(&id)) => {
                let rule = setting.rule(id);
                let message: String = match own {
                    Some(fit) if fit.is_stopped => self.misfit(node, goal, fit).message,
                    Some(_) => {
                        format!("{} does not give this conclusion from these premises", rule.name)
                    }
                    None => format!(
                        "{} concludes `{}`, which does not fit {about}",
                        rule.name, rule.conclusion
                    ),
                };
                Mistake { part, ..Mistake::new(MistakeKind::WrongRule, node.span, message) }
            }
        };
        let Some(fit) = other.filter(|fit| !fit.is_stopped) else {
            return mistake;
        };
        let (name, is_exact): (&str, bool) = (setting.rule(fit.rule).name, fit.faults.is_empty());
        mistake.hints.push(if is_exact {
            format!("the inference is right, and its rule is {name}")
        } else {
            format!("the rule that fits here is {name}")
        });
        self.with_inference(mistake, goal, fit)
    }

    /// The mistake of a node that fits an axiom in all but an input that this computes, as `{Q[a/x]} x := a {Q}` does.
    pub(super) fn miscomputed(&self, node: &Node, goal: &Goal, id: RuleId) -> Option<Mistake> {
        let setting: &Setting = &self.sides.setting;
        let rule = Some(&setting.engine.definition.rules[id])
            .filter(|it| it.premises.is_empty() && node.premises.is_empty())?;
        let (mut patterns, mut terms) = (rule.conclusion.inputs.to_vec(), goal.inputs.to_vec());
        let slot: usize = patterns
            .iter()
            .position(|it| matches!(it, Schema::Computed(Computation::Substitute, _)))?;
        let (computed, written): (Schema, Term) = (patterns.remove(slot), terms.remove(slot));
        let mut right: Option<Term> = None;
        let _ = setting.search().match_all(
            &patterns,
            &terms,
            &mut Attempt::new(&rule.variables),
            &mut |search, attempt| {
                right = search.build(&computed, attempt)?;
                Err(Cut::Enough)
            },
        );
        let mut mended: Goal = goal.clone();
        mended.inputs[slot] = right.filter(|it| *it != written)?;
        let [should, is] = [&mended.inputs[slot], &written].map(|it| setting.quote(Some(it)));
        let message: String =
            format!("by {}, there should be {should} in place of {is}", rule.shown.name);
        let mistake = Mistake::new(MistakeKind::WrongResult, node.span, message);
        Some(
            mistake.hinting(Some(format!(
                "{} concludes `{}`",
                rule.shown.name, rule.shown.conclusion
            ))),
        )
    }

    /// The first fault of a rule that is about this node.
    pub(super) fn misfit(&self, node: &Node, goal: &Goal, fit: &Fit) -> Mistake {
        let setting: &Setting = &self.sides.setting;
        let (rule, name) =
            (&setting.engine.definition.rules[fit.rule], setting.rule(fit.rule).name);
        let at = |kind: MistakeKind, message: String| Mistake::new(kind, node.span, message);
        let wanted = |premise: &Premise| judgement(setting, &premise.goal, None);
        let written = |index: usize| {
            let premise: &Node = &self.tree.nodes[index];
            format!("the premise on line {}", (self.line_of)(premise.span))
        };
        let filled = |index: usize| {
            setting
                .printer
                .premise(rule, &rule.premises[index], &fit.bindings, Print::LINE)
                .to_string()
        };
        let mistake: Mistake = match fit.faults[0] {
            Fault::Missing(index) => at(
                MistakeKind::MissingPremise,
                format!("{name} needs the premise `{}`", wanted(&fit.premises[index])),
            )
            .hinting(
                node.premises
                    .is_empty()
                    .then(|| "to leave a part of the tree out, put `…` in its place".to_owned()),
            ),
            Fault::Wrong(index) => {
                let premise: &Premise = &fit.premises[index];
                let given: usize = premise.given.unwrap_or_default();
                let claim = &self.tree.nodes[given].claim;
                let how = difference(
                    setting,
                    &setting.shapes.parts(&premise.goal.inputs),
                    &claim.inputs.stated,
                )
                .filter(|_| claim.relation == premise.goal.relation);
                at(
                    MistakeKind::WrongPremise,
                    format!("{name} needs `{}` in place of {}", wanted(premise), written(given)),
                )
                .hinting(how.map(|it| format!("in that premise, {}", it.message)))
            }
            Fault::Unfit(index) => {
                let premise: &Premise = &fit.premises[index];
                let but: String = match (premise.given, &premise.results) {
                    (Some(given), Some(_)) => format!("{} says otherwise", written(given)),
                    (None, Some(results)) => format!(
                        "what holds is `{}`",
                        judgement(setting, &premise.goal, Some(results))
                    ),
                    (_, None) => self.why_underivable(&premise.goal, premise.read),
                };
                let is_aside: bool = super::reading::is_aside(setting, &premise.goal);
                at(
                    if is_aside { MistakeKind::SideCondition } else { MistakeKind::WrongPremise },
                    format!("{name} needs `{}`, but {but}", filled(premise.index)),
                )
            }
            Fault::Condition(index) if let Some(cause) = &fit.counterexample => at(
                MistakeKind::SideCondition,
                format!("{name} needs `{}`, but {}", filled(index), setting.printer.cause(cause)),
            ),
            Fault::Condition(index) => at(
                MistakeKind::SideCondition,
                format!("{name} needs `{}`, which does not hold", filled(index)),
            ),
            Fault::Undefined => {
                at(MistakeKind::SideCondition, format!("{name} fits, but its result is undefined"))
            }
            Fault::Extra(index) if self.tree.nodes[index].is_aside => Mistake {
                part: self.tree.nodes[index].span,
                ..at(
                    MistakeKind::SideCondition,
                    format!("this is no side condition of {name} here"),
                )
            },
            Fault::Extra(index) => {
                at(MistakeKind::ExtraPremise, format!("{name} has no use for {}", written(index)))
            }
            Fault::Results => {
                let ours: Parts =
                    prover::outcome(setting, goal, fit.results.as_deref().unwrap_or_default());
                let found = node
                    .claim
                    .results
                    .as_ref()
                    .and_then(|it| difference(setting, &ours, &it.stated));
                let found: Mistake = found.unwrap_or_else(|| {
                    at(MistakeKind::WrongResult, "the result is not right".to_owned())
                });
                let from: &str = if node.premises.is_empty() { "" } else { " from these premises" };
                Mistake {
                    span: node.span,
                    message: format!("by {name}{from}, {}", found.message),
                    ..found
                }
            }
        };
        let sides = [&node.claim.inputs].into_iter().chain(&node.claim.results);
        let undefined =
            sides.filter_map(|side| side.undefined_store.as_ref()).next_back().filter(|_| {
                mistake.kind != MistakeKind::ExtraPremise
                    && mistake.kind != MistakeKind::MissingPremise
            });
        self.with_inference(
            mistake.hinting(undefined.map(|name| crate::exercise::slips::undefined(name))),
            goal,
            fit,
        )
    }

    pub(super) fn with_inference(&self, mistake: Mistake, goal: &Goal, fit: &Fit) -> Mistake {
        let setting: &Setting = &self.sides.setting;
        let rule = &setting.engine.definition.rules[fit.rule];
        let mut premises: Vec<(usize, String)> = Vec::new();
        for (index, premise) in rule.premises.iter().enumerate() {
            let is_unfit = |place: usize| fit.faults.contains(&Fault::Unfit(place));
            if premise.is_implied() {
                continue;
            }
            if matches!(premise.condition, Condition::Each(_))
                && premise.judgements().next().is_some()
            {
                let turns = fit.premises.iter().filter(|it| it.index == index);
                premises.extend(turns.map(|it| {
                    (premise.position, judgement(setting, &it.goal, it.results.as_deref()))
                }));
                continue;
            }
            let text: String = match fit
                .premises
                .iter()
                .enumerate()
                .find(|(_, it)| it.index == index)
            {
                Some((place, it))
                    if !is_unfit(place) && matches!(premise.condition, Condition::Judgement(_)) =>
                {
                    judgement(setting, &it.goal, it.results.as_deref())
                }
                _ => setting.printer.premise(rule, premise, &fit.bindings, Print::LINE).to_string(),
            };
            premises.push((premise.position, text));
        }
        premises.sort_by_key(|(position, _)| *position);
        let conclusion = |print: Print| {
            setting.printer.judgement_text(goal, fit.results.as_deref().unwrap_or_default(), print)
        };
        Mistake {
            expected: fit
                .results
                .as_ref()
                .map(|_| Expected::of(conclusion(Print::WHOLE), conclusion(Print::JSON))),
            inference: Some(Inference {
                rule: rule.shown,
                premises: premises.into_iter().map(|(_, text)| text).collect(),
                conclusion: judgement(setting, goal, fit.results.as_deref()),
            }),
            ..mistake
        }
    }
}
