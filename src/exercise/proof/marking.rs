//! Goes through a tree from the root up, and gathers what its nodes come to into a verdict.

use super::assertions;
use super::fitter::Fitter;
use super::marker::Marker;
use super::nodes::Ruling;
use super::prover::{InputPosition, Prover};
use super::reading;
use super::reading::{Node, Tree};
use crate::engine::{Goal, Halt};
use crate::exercise::diagnosis;
use crate::exercise::parts::Parts;
use crate::exercise::setting::{Assignment, Requirement, Setting};
use crate::exercise::verdict::{Mistake, MistakeKind, Verdict};
use crate::exercise::written::tree::{Drawing, Layout, Reader};
use crate::exercise::written::{Claim, Lexicon, Notes, Text, read_goal};
use crate::semantics;
use crate::semantics::Input;
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::{Instantiation, Symbol, Term};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::collections::BTreeSet;

pub fn judge(
    source: &Source,
    layout: Layout,
    assignment: &Assignment,
    setting: &Setting,
    lexicon: &Lexicon,
) -> Result<Verdict, Diagnostic> {
    let mut notes = Notes::default();
    let is_set: bool = assignment.start.is_some();
    let reads = |text: Text| reading::lone_claim(text, setting, is_set, lexicon).is_ok();
    let drawing: Drawing = Reader::new(lexicon).cut(source, layout, &reads, &mut notes)?;
    let line_of = |span: Span| source.line_of(drawing.text.origin(span).start);
    let mut result = reading::sides(&drawing, setting, is_set, lexicon).and_then(|sides| {
        let tree: Tree = reading::read(&drawing, &sides)?;
        let no_input = Input::default();
        let prover = Prover::new(&sides.setting, &no_input, assignment.max_steps);
        let fitter = Fitter::new(&sides.setting, prover, &tree);
        let marker = Marker {
            assignment,
            drawing: &drawing,
            sides: &sides,
            tree: &tree,
            fitter,
            line_of: &line_of,
            notes: RefCell::new(notes),
        };
        let verdict: Verdict = marker.run()?;
        Ok(Verdict { warnings: marker.notes.take().warnings, ..verdict })
    });
    crate::exercise::move_places(&mut result, |span| drawing.text.origin(span));
    result
}

/// What a node's conclusions ask of it. A subtree that is cited several times may be asked at several places in the input.
#[derive(Clone, Default)]
struct Demands {
    /// These stand for the maps that the node leaves out.
    maps: Option<Vec<Term>>,
    reads: BTreeSet<InputPosition>,
    /// How often the root's derivation has it.
    uses: usize,
}

impl<'a> Marker<'a> {
    fn requires(&self, requirement: Requirement) -> bool {
        self.assignment.required.contains(&requirement)
    }

    fn run(&self) -> Result<Verdict, Diagnostic> {
        let (setting, tree): (&Setting, &'a Tree) = (&self.sides.setting, self.tree);
        let order: Vec<usize> = tree.premises_first();
        let set: Option<Claim> =
            self.assignment.goal.and_then(|text| Some(read_goal(text, setting, true).ok()?.0));
        let first_maps: Vec<Term> = [
            set.as_ref().map_or(Vec::new(), |it| it.inputs.stated.parts.maps.clone()),
            setting.first_maps(),
        ]
        .concat();
        let mut asked: Vec<Demands> = vec![Demands::default(); tree.nodes.len()];
        asked[tree.roots[0]] = Demands { maps: None, reads: [self.fitter.start()].into(), uses: 1 };
        let mut drawn: Vec<Vec<Term>> = vec![Vec::new(); tree.nodes.len()];
        let mut found: Vec<Option<Mistake>> = tree.nodes.iter().map(|_| None).collect();
        let mut verdict = Verdict {
            is_tree: true,
            ..Verdict::of(tree.nodes.iter().filter(|it| !it.is_aside).count())
        };
        let mut is_judged: Vec<bool> = vec![false; tree.nodes.len()];
        let mut unproved: Vec<(Span, Term)> = Vec::new();
        for &index in order.iter().rev() {
            let node: &Node = &tree.nodes[index];
            let Demands { maps, reads, uses } = asked[index].clone();
            let goal: Goal = node
                .claim
                .goal(setting, maps.as_ref().unwrap_or(&first_maps))
                .ok_or_else(|| self.sides.no_judgement(node.span))?;
            let maps_of = |goal: &Goal| Some(setting.shapes.parts(&goal.inputs).maps);
            for &premise in &node.premises {
                asked[premise].maps = maps_of(&goal);
                asked[premise].uses = asked[premise].uses.saturating_add(uses);
            }
            is_judged[index] = node.claim.results.is_some();
            for read in reads.iter().copied().chain(reads.is_empty().then_some(None)) {
                let Ruling { verdict: ruling, nearest } = self.node(node, &goal, read)?;
                for premise in nearest.iter().flat_map(|fit| &fit.premises) {
                    if let Some(given) = premise.given {
                        asked[given].maps = maps_of(&premise.goal);
                        asked[given].reads.insert(premise.read);
                    }
                }
                match ruling {
                    semantics::Verdict::Yes(names) => drawn[index] = names,
                    semantics::Verdict::No(mistake) => _ = found[index].get_or_insert(*mistake),
                    semantics::Verdict::Undecided(halt) => {
                        is_judged[index] = false;
                        let own: Vec<Term> = self.fitter.unproved.take();
                        if halt == Halt::Unproved && !own.is_empty() {
                            unproved.extend(own.into_iter().map(|it| (node.span, it)));
                        } else {
                            let message: String = self.fitter.prover.explain(halt);
                            verdict.limit = Some(Diagnostic::new(node.span, message));
                        }
                    }
                }
            }
            found[index] = found[index].take().or_else(|| self.left_out(node, &goal));
        }
        verdict.limit = verdict.limit.or_else(|| self.left_to_prove(unproved));
        for (index, mistake) in self.stale_names(&order, &drawn, &asked) {
            found[index].get_or_insert(mistake);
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

    /// Lists the assertions that are neither proved nor refuted, each with the place of its node.
    fn left_to_prove(&self, mut unproved: Vec<(Span, Term)>) -> Option<Diagnostic> {
        unproved.sort_by_key(|(span, _)| *span);
        let first: Span = unproved.first()?.0;
        let placed = |(span, it): (Span, Term)| (it, format!(" (line {})", (self.line_of)(span)));
        let placed: Vec<(Term, String)> = unproved.into_iter().map(placed).collect();
        Some(Diagnostic::new(first, assertions::left_to_prove(&self.sides.setting, &placed)))
    }

    /// The nodes that draw a name that the root's goal has, or that the derivation has drawn before.
    fn stale_names(
        &self,
        order: &[usize],
        drawn: &[Vec<Term>],
        asked: &[Demands],
    ) -> Vec<(usize, Mistake)> {
        let (nodes, mut found): (&[Node], Vec<(usize, Mistake)>) = (&self.tree.nodes, Vec::new());
        let root: &Parts = &nodes[self.tree.roots[0]].claim.inputs.stated.parts;
        let names = root.terms.iter().chain(&root.maps).flat_map(Term::names);
        let mut owners: FxHashMap<Symbol, Option<usize>> = names.map(|it| (it, None)).collect();
        for &index in order.iter().filter(|&&index| asked[index].uses > 0) {
            for name in drawn[index].iter().filter_map(Term::as_name) {
                let why: String = match owners.insert(name, Some(index)) {
                    Some(None) => "the goal has it".to_owned(),
                    Some(Some(other)) if other != index => {
                        format!("line {} draws it too", (self.line_of)(nodes[other].span))
                    }
                    None if asked[index].uses == 1 => continue,
                    _ => "it is drawn twice here".to_owned(),
                };
                let message: String = format!("`{}` is not fresh: {why}", name.text());
                found.push((
                    index,
                    Mistake::new(MistakeKind::SideCondition, nodes[index].span, message),
                ));
            }
        }
        found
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
        let lacks_store: bool = (!node.has_own_store
            && claim.inputs.stated.parts.maps.len()
                < setting.shapes.parts(&goal.inputs).maps.len())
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

    /// Whether the root is an instance of a goal that has unknowns, or the goal one of a root that has `Γ` for its context.
    /// It gives nothing where neither has such a part.
    fn answers(&self, root: &Claim, goal: &Claim) -> Option<bool> {
        let setting: &Setting = &self.sides.setting;
        let slots = |claim: &Claim| -> Option<Vec<Option<Term>>> {
            let inputs = claim.goal(setting, &setting.first_maps())?.inputs.into_iter().map(Some);
            let whole =
                || setting.results(claim.relation, &claim.results.as_ref()?.stated.parts, &[]);
            let results = claim
                .result_slots
                .clone()
                .or_else(|| Some(whole()?.into_iter().map(Some).collect()));
            Some(inputs.chain(results.unwrap_or_default()).collect())
        };
        let is_open = |term: &Term| term.as_map().is_some_and(|it| it.is_open());
        let pairs = slots(root)?.into_iter().zip(slots(goal)?);
        let pairs: Vec<(Term, Term)> = pairs.filter_map(|(ours, set)| ours.zip(set)).collect();
        let mut found = Instantiation::new();
        let fits = |(ours, set): &(Term, Term)| match ours
            .as_map()
            .filter(|_| is_open(ours) && !is_open(set))
        {
            // What holds for every Γ holds for the empty one.
            Some(map) => {
                let rest =
                    map.iter().filter(|it| it.0.has_metavariable()).map(|it| (it.0.clone(), None));
                map.edited(rest).is_instance(set, &mut found)
            }
            None => ours.is_instance(set, &mut found),
        };
        let is_general: bool =
            pairs.iter().any(|(ours, set)| is_open(ours) || !set.unknowns().is_empty());
        is_general.then(|| pairs.iter().all(fits))
    }

    /// Whether the root is about something else than what was set.
    fn opening(&self, root: &Node, goal: Option<&Claim>) -> Option<Mistake> {
        let (setting, inputs) = (&self.sides.setting, &root.claim.inputs.stated);
        let wrong = |part: Span, message: String| {
            Some(Mistake { part, ..Mistake::new(MistakeKind::WrongStart, root.span, message) })
        };
        let differs =
            |ours: &Parts, stated: &crate::exercise::parts::Stated, what: &str| match setting
                .wrong_term(ours, &stated.parts)
            {
                Some((term, path)) => wrong(
                    stated.place(term, &path),
                    format!("the tree does not start from the {what} that was set"),
                ),
                None => setting.wrong_map(&ours.maps, &stated.parts.maps).and_then(|_| {
                    let mistake: Mistake = diagnosis::store_mistake(
                        setting,
                        MistakeKind::WrongStart,
                        &ours.maps,
                        stated,
                    );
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
            if let Some(is_answer) = self.answers(&root.claim, goal) {
                let message: String = format!("the tree does not derive `{text}`, which was set");
                return wrong(root.span, message).filter(|_| !is_answer);
            }
            let ours = Parts {
                maps: [goal.inputs.stated.parts.maps.clone(), setting.first_maps()].concat(),
                ..goal.inputs.stated.parts.clone()
            };
            differs(&ours, inputs, "judgement").or_else(|| {
                let ours = root.claim.results.as_ref()?;
                let set: Parts = goal.results_beside(setting, &ours.stated.parts)?;
                if setting.are_alike(&set, &ours.stated.parts) {
                    return None;
                }
                wrong(ours.stated.span, format!("the tree does not derive `{text}`, which was set"))
            })
        })
    }
}
