//! Derives each goal that the syntax does not direct just once, so that rules which lead back to their goal come to an end.
//!
//! `Real <: ?U` by S-Trans asks `Real <: ?V`, which is the same goal. That premise gets the answers found so far, and the
//! outermost goal of the cycle tries its rules again until no more turn up. Only answers that fit the room are found.

use super::freezing::{Holes, with_leaves};
use super::heap::{Bounds, Open};
use super::jobs::{Agenda, Job, Scope};
use super::record::{Event, Place};
use super::state::{Flow, Solver, Stop};
use super::table::{Answer, Dependence, Plan, Recollection, Renaming, Row, State, Variant};
use crate::definition::RuleId;
use crate::term::{Symbol, Term};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What stands in a variant for the drawn name with this number.
fn numbered(number: usize) -> Term {
    Term::name(&format!("#{number}"), Default::default())
}

impl<'e> Solver<'e> {
    /// Drawn names that are among `names` have their numbers from there, and the others follow.
    pub fn variant(
        &mut self,
        terms: &[Open],
        labels: Vec<usize>,
        mut names: Vec<Symbol>,
    ) -> (Variant, Renaming) {
        let mut holes = Holes::default();
        let mut terms: Vec<Term> =
            terms.iter().map(|&it| self.heap.freeze(it, &mut holes)).collect();
        let (mut done, has_binders) =
            (FxHashMap::default(), self.facts.rules.iter().any(|it| !it.binders.is_empty()));
        for term in terms.iter_mut().filter(|_| self.has_drawn()) {
            let renamed: Option<Term> =
                with_leaves(&self.engine.signature, term, &mut done, &mut |leaf| {
                    let name: Symbol =
                        leaf.as_name().filter(|&it| self.kind_of_name(it).is_some())?;
                    names.extend((!names.contains(&name)).then_some(name));
                    names.iter().position(|&it| it == name).map(numbered)
                });
            *term = renamed.unwrap_or_else(|| term.clone());
        }
        let mut binders: Vec<Symbol> = Vec::new();
        if has_binders && !holes.unknowns.is_empty() {
            binders.extend(
                holes
                    .binding_nodes()
                    .flat_map(|it| it.binders().iter().flat_map(|own| own.names_among(it.kids()))),
            );
            binders.retain(|&it| self.kind_of_name(it).is_none());
        }
        self.heap.work += 32 + 4 * done.len() as u64;
        let bounds: Vec<Bounds> =
            holes.unknowns.iter().map(|&it| self.heap.bounds(it).into()).collect();
        let kinds = names.iter().filter_map(|&it| self.kind_of_name(it)).collect();
        (
            Variant { terms, bounds, names: kinds, binders, labels },
            Renaming { unknowns: holes.unknowns, names },
        )
    }

    /// The answers of a node that fit the room, smallest first. The node itself takes `price`.
    pub fn answers(
        &mut self,
        node: usize,
        rules: &[RuleId],
        room: u32,
        price: u32,
    ) -> Result<Vec<Recollection<'e>>, Stop> {
        let own = self.nodes[node].clone();
        let is_limited: bool = own.parent.is_none() && self.options.root_rule.is_some();
        let (variant, goal) =
            self.variant(&own.slots, vec![own.relation, usize::from(is_limited)], Vec::new());
        let (bounds, at): (Vec<Bounds>, usize) =
            (variant.bounds.clone(), self.table.row_of(variant));
        let left: Option<u32> = room.checked_sub(price);
        let dependence: Dependence = match (&mut self.table.rows[at].state, left) {
            (State::Tried { dependence: Dependence::NONE, .. }, _) => Dependence::NONE,
            (State::Open { number, is_consumed }, _) => {
                *is_consumed = true;
                Dependence { link: *number, is_cut: false }
            }
            (State::Tried { dependence, room: had }, _)
                if !dependence.is_cut || Some(*had) >= left =>
            {
                *dependence
            }
            (_, None) => Dependence { is_cut: true, ..Dependence::NONE },
            (_, Some(left)) => self.fill_row(at, node, rules, left, (&goal, &bounds))?,
        };
        // A goal that is finished cannot lead on for ever, so its answers take no room.
        let size =
            |answer: &Answer| if dependence == Dependence::NONE { 0 } else { price + answer.size };
        let (goal, all) = (Rc::new(goal), &self.table.rows[at].answers);
        let fitting = all.iter().filter(|it| size(it) <= room);
        let mut found: Vec<Recollection> = fitting
            .map(|it| Recollection { answer: it.clone(), goal: goal.clone(), size: size(it) })
            .collect();
        found.sort_by_key(|it| (it.answer.size, it.answer.waiting.len()));
        self.heap.work += all.len() as u64;
        let is_cut: bool = dependence.is_cut || found.len() < all.len();
        self.table.dependence = self.table.dependence.and(Dependence { is_cut, ..dependence });
        Ok(found)
    }

    /// Tries a goal's rules, and again for as long as it heads a cycle that finds more.
    fn fill_row(
        &mut self,
        at: usize,
        node: usize,
        rules: &[RuleId],
        room: u32,
        goal: (&Renaming, &[Bounds]),
    ) -> Result<Dependence, Stop> {
        let (number, first, outer) =
            (self.table.opened, self.table.provisional.len(), self.table.dependence);
        let (mark, steps) = (self.mark(), self.steps.len());
        self.table.opened += 1;
        let flow: Flow = loop {
            let late: u64 = self.table.late;
            self.table.dependence = Dependence::NONE;
            self.table.rows[at].state = State::Open { number, is_consumed: false };
            let flow: Flow = self.derive_apart(node, rules, room, &mut |solver, agenda| {
                solver.keep(at, goal, steps, room - agenda.room, agenda.waiting)
            });
            if flow.is_err() || self.table.dependence.link != number || self.table.late == late {
                break flow;
            }
            self.table.settle(first, None);
        };
        let mut dependence: Dependence = std::mem::replace(&mut self.table.dependence, outer);
        self.table.rows[at].state = State::Tried { dependence, room };
        self.table.provisional.push(at);
        if let Err(stop) = flow {
            self.table.settle(first, None);
            if stop != Stop::Settled(at) {
                return Err(stop);
            }
            self.undo(mark);
            dependence = Dependence::NONE;
            self.table.rows[at].state = State::Tried { dependence, room };
        } else if dependence.link >= number {
            dependence.link = Dependence::NONE.link;
            self.table.settle(first, Some(dependence));
        }
        Ok(dependence)
    }

    /// Adds the derivation that began at step `first` to a row.
    fn keep(
        &mut self,
        at: usize,
        (goal, bounds): (&Renaming, &[Bounds]),
        first: usize,
        size: u32,
        waiting: Vec<Job<'e>>,
    ) -> Flow {
        let terms: Vec<Open> =
            goal.unknowns.iter().copied().chain(waiting.iter().flat_map(|it| it.terms())).collect();
        let (variant, _) =
            self.variant(&terms, waiting.iter().map(Job::identity).collect(), goal.names.clone());
        if self.table.rows[at].has(&variant, size) {
            return Ok(());
        }
        let is_goal_itself: bool = waiting.is_empty()
            && variant.bounds == bounds
            && variant.terms.iter().enumerate().all(|(at, it)| self.heap.hole(it) == Some(at));
        let plan: usize = self.plan(first).expect("a rule was applied");
        let row: &mut Row = &mut self.table.rows[at];
        self.table.late += u64::from(matches!(row.state, State::Open { is_consumed: true, .. }));
        if is_goal_itself {
            *row = Row::default();
        }
        row.add(Answer { variant, waiting, plan, size });
        if is_goal_itself { Err(Stop::Settled(at)) } else { Ok(()) }
    }

    /// The plan of the derivation that began at step `first`. There is none for one by the plain search.
    pub fn plan(&mut self, first: usize) -> Option<usize> {
        let mut premises: FxHashMap<usize, Vec<(Place, usize)>> = FxHashMap::default();
        let mut last: Option<usize> = None;
        self.heap.work += 8 * (self.steps.len() - first) as u64;
        for step in self.steps[first..].iter().rev() {
            let plan: usize = match step.event {
                Event::Recalled(plan) => plan,
                Event::Applied { rule, .. } => {
                    self.table.plans.push(Plan {
                        rule,
                        premises: premises.remove(&step.node).unwrap_or_default(),
                    });
                    self.table.plans.len() - 1
                }
                _ => continue,
            };
            let node = &self.nodes[step.node];
            node.parent
                .into_iter()
                .for_each(|it| premises.entry(it).or_default().push((node.place, plan)));
            last = Some(plan);
        }
        last
    }

    /// Gives a node an answer of the table, with new unknowns and new names for its own.
    pub fn recall(
        &mut self,
        node: usize,
        Recollection { answer, goal, size }: &Recollection<'e>,
        agenda: &mut Agenda<'e>,
    ) -> Result<bool, Stop> {
        let Variant { terms, bounds, names: kinds, .. } = &answer.variant;
        self.heap.node = node as u32;
        let unknowns: Vec<Open> =
            bounds.iter().map(|it| self.heap.unknown_within(it.clone())).collect();
        let known =
            goal.names.iter().map(|&symbol| Term::Name { symbol, span: Default::default() });
        let names = known.chain(kinds[goal.names.len()..].iter().map(|&it| self.draw_name(it)));
        let names: FxHashMap<Term, Term> = (0..).map(numbered).zip(names).collect();
        let mut done = FxHashMap::default();
        let mut thawed = |term: &Term| {
            let renamed = || {
                with_leaves(&self.engine.signature, term, &mut done, &mut |it| {
                    names.get(it).cloned()
                })
            };
            (!names.is_empty()).then(renamed).flatten().unwrap_or_else(|| term.clone())
        };
        let terms: Vec<Term> = terms.iter().map(&mut thawed).collect();
        let terms: Vec<Open> = terms.iter().map(|it| self.heap.thaw(it, &unknowns)).collect();
        let (values, mut others) =
            (&terms[..goal.unknowns.len()], terms[goal.unknowns.len()..].iter().copied());
        for mut job in answer.waiting.iter().copied() {
            job.scope = self.scope(node, job.scope.rule);
            for (id, term) in job.variables().into_iter().zip(others.by_ref()) {
                self.heap.assign(job.scope.variable(id), term);
            }
            job.terms_mut().into_iter().zip(others.by_ref()).for_each(|(own, term)| *own = term);
            agenda.waiting.push(job);
        }
        agenda.room -= size;
        let unified = values
            .iter()
            .zip(&goal.unknowns)
            .try_for_each(|(&value, &unknown)| self.heap.unify(value, unknown));
        self.end_step(node, Event::Recalled(answer.plan));
        self.take_jobs(
            Scope { node, rule: self.table.plans[answer.plan].rule, values: Open(0) },
            None,
            &mut agenda.waiting,
        );
        unified.map_or_else(|fault| self.fail(node, None, fault).map(|()| false), |()| Ok(true))
    }
}
