//! Finds the rule that fits a node, with the names that the student chose and from the right place in the input.

use super::fit::Fit;
use super::fitter::{Fitter, Task, all_parts, results_of};
use super::prover::InputPosition;
use super::trial::{Findings, Trial};
use crate::definition::{Condition, Rule, RuleId, VariableId};
use crate::engine::{Attempt, Goal, Halt};
use crate::exercise::setting::Setting;
use crate::exercise::setting::renaming::{atoms, new_atoms};
use crate::semantics::Verdict;
use crate::term::{Symbol, Term, deep};

/// A fit with no fault; or else the closest, if any rule is about such a goal; or why neither can be told.
pub type Fitting = Verdict<Fit, Option<Fit>, Halt>;

/// One way of settling what a rule leaves to whoever applies it.
#[derive(Clone, Default)]
struct Choice {
    /// What it draws, in order. With none, it draws something that the node does not show.
    offers: Vec<Option<Term>>,
    /// The names that its binders are given.
    binders: Vec<(VariableId, Term)>,
    /// How many of the goal's bound names have been settled.
    settled: usize,
}

impl Fitter<'_> {
    /// Where the input stands after the subtree with this root, as that is written.
    pub fn read_after(&self, index: usize, goal: &Goal, read: InputPosition) -> InputPosition {
        let key: (usize, u32) = (index, read?);
        if let Some(&known) = self.reads.borrow().get(&key) {
            return known;
        }
        self.reads.borrow_mut().insert(key, None);
        let task: Task = self.task(&self.tree.nodes[index], goal, read);
        let rules: Vec<RuleId> = self.setting.rules_of(goal.relation).collect();
        let after: InputPosition = match &task.whole {
            Some(Verdict::Yes(whole)) if task.is_bare() => Some(whole.read),
            Some(_) if task.is_bare() => None,
            _ => match deep(|| self.fit(&task, &rules)) {
                Verdict::Yes(fit) | Verdict::No(Some(fit)) => fit.read,
                Verdict::No(None) | Verdict::Undecided(_) => None,
            },
        };
        self.reads.borrow_mut().insert(key, after);
        after
    }

    /// The closest that any of these rules comes.
    pub fn fit(&self, task: &Task, rules: &[RuleId]) -> Fitting {
        const MOST_CHOICES: usize = 2_000;
        /// How many choices are tried again to find the closest.
        const MOST_RETRIED: usize = 32;
        let mut findings = Findings::default();
        let mut tried: Vec<(RuleId, Choice)> = Vec::new();
        // A node that is right needs no search for what is wrong with it.
        for &rule in rules {
            let (mut choices, mut next): (Vec<Choice>, usize) = (vec![Choice::default()], 0);
            while let Some(choice) = choices.get(next).cloned() {
                choices.extend(self.try_rule(task, rule, &choice, true, &mut findings));
                if let Some(fit) = findings.best.take() {
                    return Verdict::Yes(fit);
                }
                next += 1;
                if next == MOST_CHOICES {
                    return Verdict::Undecided(Halt::FreshNames);
                }
            }
            tried.extend(choices.into_iter().take(MOST_RETRIED).map(|choice| (rule, choice)));
        }
        if let Some(halt) = findings.halt {
            return Verdict::Undecided(halt);
        }
        for (rule, choice) in &tried {
            self.try_rule(task, *rule, choice, false, &mut findings);
        }
        match findings.best {
            Some(fit) if fit.faults.is_empty() => Verdict::Yes(fit),
            closest => Verdict::No(closest),
        }
    }

    /// Gives the choices that go on from this one.
    fn try_rule(
        &self,
        task: &Task,
        id: RuleId,
        choice: &Choice,
        is_exact: bool,
        findings: &mut Findings,
    ) -> Vec<Choice> {
        let (setting, goal): (&Setting, &Goal) = (self.setting, task.goal);
        let rule: &Rule = &setting.engine.definition.rules[id];
        let mut search = setting.search();
        let premises = task.node.premises.iter().map(|&it| &self.tree.nodes[it].claim.inputs);
        let asked = premises.flat_map(|it| all_parts(&it.stated.parts));
        search.try_every_order(results_of(task.node).chain(asked).cloned());
        if setting.makes_up_names {
            let avoided = goal.inputs.iter().chain(self.root()).chain(&task.written);
            search.offer(choice.offers.clone(), avoided.cloned().collect());
        }
        let mut attempt =
            Attempt::of_rule(&setting.engine, id, goal, task.read.unwrap_or(0), false);
        choice.binders.iter().for_each(|(id, names)| attempt.set(*id, names.clone()));
        let drawn = choice.offers.iter().flatten().filter(|it| it.as_name().is_some());
        let mut trial = Trial {
            fitter: self,
            task,
            rule,
            is_exact,
            current: Fit {
                rule: id,
                read: task.read,
                drawn: drawn.cloned().collect(),
                ..Fit::default()
            },
            findings,
            fuel: 2_000,
            binders: Vec::new(),
            given: vec![false; task.node.premises.len()],
        };
        let halt: Option<Halt> = search.try_rule(id, &mut attempt, &mut trial).err();
        let binders: Vec<(VariableId, Term)> = trial.binders;
        let wants_offer: bool = search.wants_offer();
        drop(search);
        findings.halt = findings.halt.or(halt);
        let mut further: Vec<Choice> = Vec::new();
        if wants_offer {
            let offers = [None].into_iter().chain(self.offers(task).into_iter().map(Some));
            further.extend(offers.map(|it| Choice {
                offers: [&choice.offers[..], &[it]].concat(),
                ..choice.clone()
            }));
        }
        if setting.makes_up_names && choice.offers.is_empty() {
            further.extend(self.renamings(task, choice, binders));
        }
        further
    }

    /// What a fresh name must not be in.
    fn root(&self) -> impl Iterator<Item = &Term> {
        all_parts(&self.tree.nodes[self.tree.roots[0]].claim.inputs.stated.parts)
    }

    /// The atoms that a node brings in: those that its premises are asked about, or that it gives and they do not.
    fn introduced(&self, task: &Task) -> Vec<Term> {
        let premises = || task.node.premises.iter().map(|&it| &self.tree.nodes[it]);
        let asked = premises().flat_map(|it| all_parts(&it.claim.inputs.stated.parts));
        let mut found: Vec<Term> = new_atoms(asked, &task.goal.inputs);
        let known = task.goal.inputs.iter().chain(&found).chain(premises().flat_map(results_of));
        let known: Vec<Term> = known.cloned().collect();
        found.extend(new_atoms(results_of(task.node), &known));
        found
    }

    /// What the student may have drawn. The engine sees to it that a key is unused.
    fn offers(&self, task: &Task) -> Vec<Term> {
        let used = task.goal.inputs.iter().chain(self.root()).flat_map(Term::names);
        let used: Vec<Symbol> = used.collect();
        let mut offers: Vec<Term> = self.introduced(task);
        offers.retain(|it| it.as_name().is_some_and(|name| !used.contains(&name)));
        if self.setting.has_condition(|it| matches!(it, Condition::Unused { .. })) {
            let maps = task.written.iter().filter_map(Term::as_map);
            let keys = maps.flat_map(|map| map.iter().map(|(key, _)| key));
            let locations = task.written.iter().flat_map(atoms);
            for key in keys.chain(locations).filter(|it| it.as_name().is_none()) {
                offers.extend((!offers.contains(key)).then(|| key.clone()));
            }
        }
        offers
    }

    /// The choices that give one more of the bound names another that the node brings in.
    fn renamings(&self, task: &Task, choice: &Choice, met: Vec<(VariableId, Term)>) -> Vec<Choice> {
        let mut binders: Vec<(VariableId, Term)> = [met, choice.binders.clone()].concat();
        binders.sort_by_key(|(id, _)| *id);
        binders.dedup_by_key(|(id, _)| *id);
        let places =
            binders.iter().flat_map(|it| it.1.names().into_iter().map(move |old| (it, old)));
        let mut found: Vec<Choice> = Vec::new();
        for (place, ((id, names), old)) in places.enumerate().skip(choice.settled) {
            let is_other = |new: &&Term| new.as_name().is_some_and(|it| !names.has_free(it));
            for new in self.introduced(task).iter().filter(is_other) {
                let names: Term =
                    self.setting.engine.signature.substitute(names, &[(old, new)], &mut 0);
                let kept = choice.binders.iter().filter(|(other, _)| other != id).cloned();
                let binders = kept.chain([(*id, names)]).collect();
                found.push(Choice { offers: Vec::new(), binders, settled: place + 1 });
            }
        }
        found
    }
}
