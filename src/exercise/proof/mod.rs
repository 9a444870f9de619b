//! Marks a derivation tree. Each node is judged by itself, against the premises as they were written.

mod conditions;
mod fit;
mod mistakes;
pub mod quiz;
mod reading;

use super::parts::Parts;
use super::setting::{Assignment, Requirement, Setting};
use super::verdict::{Mistake, MistakeKind, Verdict};
use super::written::tree::{Drawing, Layout, Reader};
use super::written::{self, Claim, Lexicon, Notes, Sides, Text};
use super::{diagnosis, naming};
use crate::definition::RuleId;
use crate::engine::{Goal, Halt};
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::Term;
use conditions::Finding;
use fit::{Fit, Truth};
use reading::{Node, Tree};

pub fn judge(
    source: &Source,
    layout: Layout,
    assignment: &Assignment,
    setting: &Setting,
    lexicon: &Lexicon,
) -> Result<Verdict, Diagnostic> {
    let mut notes = Notes::default();
    let drawing: Drawing = Reader::new(lexicon).cut(source, layout, &mut notes)?;
    let line_of = |span: Span| source.line_of(drawing.text.origin(span).start);
    let mut result = reading::sides(&drawing, setting, assignment.start.is_some(), lexicon)
        .and_then(|sides| {
            let tree: Tree = reading::read(&drawing, &sides)?;
            let mut marker = Marker {
                assignment,
                drawing: &drawing,
                sides: &sides,
                tree: &tree,
                truth: Truth::new(&sides.setting, assignment.max_steps),
                line_of: &line_of,
                notes,
            };
            let verdict: Verdict = marker.run()?;
            Ok(Verdict { warnings: marker.notes.warnings, ..verdict })
        });
    super::move_places(&mut result, |span| drawing.text.origin(span));
    result
}

/// Reads `--goal`, in which no name of a student's counts.
pub fn goal(text: &str, setting: &Setting, has_rules: bool) -> Result<Claim, Diagnostic> {
    let (lexicon, text) = (Lexicon::new(setting, text), Text { text, start: 0 }.after(0));
    reading::claim(
        &Sides::new(setting, has_rules, &lexicon, &[], Some(written::opening(text)))?,
        text,
        &[],
    )
}

struct Marker<'a> {
    assignment: &'a Assignment<'a>,
    drawing: &'a Drawing,
    sides: &'a Sides<'a>,
    tree: &'a Tree,
    truth: Truth<'a>,
    line_of: &'a dyn Fn(Span) -> usize,
    notes: Notes,
}

/// Why a node gets no verdict.
enum Doubt {
    Limit(Halt),
    Unreadable(Diagnostic),
}

impl From<Halt> for Doubt {
    fn from(halt: Halt) -> Doubt {
        Doubt::Limit(halt)
    }
}

impl Marker<'_> {
    fn requires(&self, requirement: Requirement) -> bool {
        self.assignment.required.contains(&requirement)
    }

    fn run(&mut self) -> Result<Verdict, Diagnostic> {
        let (setting, tree): (&Setting, &Tree) = (&self.sides.setting, self.tree);
        let order: Vec<usize> = tree.premises_first();
        let set: Option<Claim> =
            self.assignment.goal.and_then(|text| goal(text, setting, true).ok());
        let first_maps: Vec<Term> = [
            set.as_ref().map_or(Vec::new(), |it| it.inputs.stated.parts.maps.clone()),
            setting.first_maps(),
        ]
        .concat();
        // A map that a premise leaves out is the one that its conclusion asks with.
        let mut asked: Vec<Option<Vec<Term>>> = vec![None; tree.nodes.len()];
        let mut found: Vec<Option<Mistake>> = tree.nodes.iter().map(|_| None).collect();
        let mut verdict = Verdict {
            is_tree: true,
            ..Verdict::of(tree.nodes.iter().filter(|it| !it.is_aside).count())
        };
        let mut is_judged: Vec<bool> = vec![false; tree.nodes.len()];
        for &index in order.iter().rev() {
            let node: &Node = &tree.nodes[index];
            let goal: Goal =
                reading::goal(setting, &node.claim, asked[index].as_ref().unwrap_or(&first_maps))
                    .ok_or_else(|| self.sides.no_judgement(node.span))?;
            let maps: Vec<Term> = setting.shapes.parts(&goal.inputs).maps;
            node.premises.iter().for_each(|&premise| asked[premise] = Some(maps.clone()));
            match self.node(node, &goal, &mut asked) {
                Ok(mistake) => {
                    (found[index], is_judged[index]) = (
                        mistake.or_else(|| self.left_out(node, &goal)),
                        node.claim.results.is_some(),
                    )
                }
                Err(Doubt::Limit(halt)) => {
                    verdict.limit = Some(Diagnostic::new(node.span, halt.message()))
                }
                Err(Doubt::Unreadable(error)) => return Err(error),
            }
        }
        let is_sound = |index: usize| is_judged[index] && found[index].is_none();
        let is_correct = |&index: &usize| {
            let node: &Node = &tree.nodes[index];
            !node.is_aside
                && is_sound(index)
                && node.premises.iter().all(|&it| !tree.nodes[it].is_aside || is_sound(it))
        };
        verdict.steps_correct = order.iter().copied().filter(is_correct).count();
        let gap: Option<Span> = order.iter().find_map(|&index| {
            let node: &Node = &tree.nodes[index];
            node.gap.or(node.claim.results.is_none().then_some(node.span))
        });
        verdict.mistakes.extend(self.opening(&tree.nodes[tree.roots[0]], set.as_ref()));
        verdict.mistakes.extend(order.iter().filter_map(|&index| found[index].take()));
        verdict.complete = gap.is_none() && verdict.mistakes.is_empty() && verdict.limit.is_none();
        let incomplete = |span: Span| {
            Mistake::new(MistakeKind::Incomplete, span, "the tree is not finished here")
        };
        verdict
            .mistakes
            .extend(gap.filter(|_| self.requires(Requirement::Complete)).map(incomplete));
        verdict.mistakes.truncate(if self.assignment.all { usize::MAX } else { 1 });
        Ok(verdict)
    }

    /// Notes in `asked` the maps that its premises are asked with.
    fn node(
        &mut self,
        node: &Node,
        goal: &Goal,
        asked: &mut [Option<Vec<Term>>],
    ) -> Result<Option<Mistake>, Doubt> {
        let setting: &Setting = &self.sides.setting;
        if node.is_aside {
            return Ok(self.aside(node, goal)?);
        }
        let rules: Vec<RuleId> = setting.rules_of(goal.relation).collect();
        let name: Option<&str> = node.rule.map(|span| self.drawing.text.at(span).text);
        let named: Vec<RuleId> =
            name.map_or(rules.clone(), |name| naming::meant(setting, name, &rules));
        if node.claim.results.is_none() {
            // The rule beside an open result may be the one that came closest, as `derive` shows it.
            let is_unknown: bool = named.is_empty() && name.is_some_and(|name| name != "no rule");
            return Ok(is_unknown.then(|| self.unknown_rule(node, &rules)));
        }
        let best = |rules: &[RuleId]| fit::best(setting, &self.truth, self.tree, node, goal, rules);
        let (own, mut other): (Option<Fit>, Option<Fit>) = (best(&named)?, None);
        if name.is_some() && own.as_ref().is_none_or(|fit| !fit.faults.is_empty()) {
            other = best(
                &rules.iter().copied().filter(|it| !named.contains(it)).collect::<Vec<RuleId>>(),
            )?;
        }
        let other_is_exact: bool = other.as_ref().is_some_and(|fit| fit.faults.is_empty());
        let nearest: Option<&Fit> =
            if other_is_exact { other.as_ref() } else { own.as_ref().or(other.as_ref()) };
        for premise in nearest.iter().flat_map(|fit| &fit.premises) {
            premise
                .given
                .into_iter()
                .for_each(|it| asked[it] = Some(setting.shapes.parts(&premise.goal.inputs).maps));
        }
        let mistake: Option<Mistake> = match &own {
            Some(fit) if fit.faults.is_empty() => return Ok(self.conditions(node, goal, fit).0),
            Some(fit)
                if fit.is_stopped && name.is_some() && self.truth.needs_another(&named, goal) =>
            {
                None
            }
            own => own.as_ref().filter(|_| !other_is_exact).map(|fit| self.misfit(node, goal, fit)),
        };
        let mistake: Mistake = mistake
            .unwrap_or_else(|| self.wrong_rule(node, goal, &named, own.as_ref(), other.as_ref()));
        // What was taken for a side condition may be the premise that is missing.
        let unread: Option<Span> = own
            .filter(|_| mistake.kind == MistakeKind::MissingPremise)
            .and_then(|fit| self.conditions(node, goal, &fit).1);
        match unread {
            Some(span) => Err(Doubt::Unreadable(self.sides.no_judgement(span))),
            None => Ok(Some(mistake)),
        }
    }

    /// The first side condition that is wrong, and the first that cannot be checked.
    fn conditions(
        &mut self,
        node: &Node,
        goal: &Goal,
        fit: &Fit,
    ) -> (Option<Mistake>, Option<Span>) {
        let mut unread: Option<Span> = None;
        for (span, finding) in node
            .conditions
            .iter()
            .flat_map(|&span| conditions::check(self.sides, goal, fit, self.drawing.text.at(span)))
        {
            match finding {
                Finding::Holds => {}
                Finding::Unknown => {
                    self.notes.warn(
                        span,
                        "this is read as a side condition, and cannot be checked",
                        "write it as the rule has it, or leave it out",
                    );
                    unread = unread.or(Some(span));
                }
                Finding::Wrong(message) => {
                    let mistake = Mistake {
                        part: span,
                        ..Mistake::new(MistakeKind::SideCondition, node.span, message)
                    };
                    return (Some(self.with_inference(mistake, goal, fit)), unread);
                }
            }
        }
        (None, unread)
    }

    /// What a node that is right fails to give, of what was required.
    fn left_out(&self, node: &Node, goal: &Goal) -> Option<Mistake> {
        let (setting, claim): (&Setting, &Claim) = (&self.sides.setting, &node.claim);
        let results = &claim.results.as_ref()?.stated.parts;
        let gives_map = |slots: &crate::definition::Slots| {
            setting
                .shapes
                .of(&slots.results)
                .iter()
                .all(|shape| shape.sorts().any(|it| setting.shapes.is_map(it)))
        };
        let lacks_store: bool = claim.inputs.stated.parts.maps.len()
            < setting.shapes.parts(&goal.inputs).maps.len()
            || (results.maps.is_empty()
                && setting.engine.definition.relations[goal.relation]
                    .signatures
                    .iter()
                    .all(gives_map));
        if self.requires(Requirement::Stores) && lacks_store {
            Some(Mistake::new(
                MistakeKind::MissingStore,
                node.span,
                "every judgement must show its stores",
            ))
        } else if self.requires(Requirement::Rules) && node.rule.is_none() && !node.is_aside {
            Some(Mistake::new(
                MistakeKind::MissingRule,
                node.span,
                "every judgement must name its rule",
            ))
        } else {
            None
        }
    }

    /// Whether the root is about something else than what was set.
    fn opening(&self, root: &Node, goal: Option<&Claim>) -> Option<Mistake> {
        let (setting, inputs) = (&self.sides.setting, &root.claim.inputs.stated);
        let wrong = |part: Span, message: String| {
            Some(Mistake { part, ..Mistake::new(MistakeKind::WrongStart, root.span, message) })
        };
        let differs = |ours: &Parts, stated: &super::parts::Stated, what: &str| match setting
            .wrong_term(ours, &stated.parts)
        {
            Some((term, path)) => wrong(
                stated.place(term, &path),
                format!("the tree does not start from the {what} that was set"),
            ),
            None => setting.wrong_map(&ours.maps, &stated.parts.maps).and_then(|_| {
                let mistake: Mistake =
                    diagnosis::store_mistake(setting, MistakeKind::WrongStart, &ours.maps, stated);
                wrong(mistake.part, mistake.message)
            }),
        };
        let by_program = self.assignment.start.and_then(|program| {
            let whole: Parts = setting.shapes.parts(&program.first.inputs);
            let is_whole: bool = whole.terms == inputs.parts.terms || inputs.parts.terms.len() == 1;
            let alone = Parts { terms: vec![program.term.clone()], maps: whole.maps.clone() };
            // A typing judgement may have more beside the program, such as an empty context.
            match is_whole || !inputs.parts.terms.contains(&program.term) {
                true => differs(
                    if inputs.parts.terms.len() == 1 { &alone } else { &whole },
                    inputs,
                    "program",
                ),
                false => None,
            }
        });
        by_program.or_else(|| {
            let text: &str = self.assignment.goal?;
            let Some(goal) = goal.filter(|goal| goal.relation == root.claim.relation) else {
                return wrong(
                    root.span,
                    format!("the tree does not derive `{text}`, which was set"),
                );
            };
            let ours = Parts {
                maps: [goal.inputs.stated.parts.maps.clone(), setting.first_maps()].concat(),
                ..goal.inputs.stated.parts.clone()
            };
            let results = goal.results.as_ref().zip(root.claim.results.as_ref());
            differs(&ours, inputs, "judgement").or_else(|| {
                let (_, ours) = results.filter(|(set, ours)| {
                    !setting.are_alike(&set.stated.parts, &ours.stated.parts)
                })?;
                wrong(ours.stated.span, format!("the tree does not derive `{text}`, which was set"))
            })
        })
    }
}
