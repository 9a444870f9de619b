//! Tries a rule on one node: its judgements are answered by the premises that were written, and all else by the engine.

use super::fit::{Fault, Fit, Premise};
use super::fitter::{Fitter, Task};
use super::prover::{Effort, InputPosition};
use super::reading::Node;
use super::{prover, reading};
use crate::definition::{Condition, Rule, Schema, VariableId};
use crate::engine::{
    Attempt, Cause, Cut, Derivation, Evidence, Examiner, Flow, Goal, Halt, Miss, Reason, Search,
    Stage, Stated,
};
use crate::exercise::parts::Parts;
use crate::exercise::setting::Setting;
use crate::exercise::setting::renaming::new_atoms;
use crate::semantics::Verdict;
use crate::term::{Term, Terms};

/// What the trials of one node have come to.
#[derive(Default)]
pub struct Findings {
    pub best: Option<Fit>,
    /// Why some way that had no fault could not be followed to its end.
    pub halt: Option<Halt>,
}

pub struct Trial<'t, 's> {
    pub fitter: &'t Fitter<'s>,
    pub task: &'t Task<'t>,
    pub rule: &'t Rule,
    /// Whether to give up at the first fault.
    pub is_exact: bool,
    pub current: Fit,
    pub findings: &'t mut Findings,
    /// How many more faulty ways are tried.
    pub fuel: usize,
    /// By place among the node's premises, whether it answers one of the rule's already.
    pub given: Vec<bool>,
    /// The bound names that the conclusion and the premises' results have met, each as it was first.
    pub binders: Vec<(VariableId, Term)>,
}

/// What a premise's goal gives.
struct Answer {
    results: Terms,
    read: InputPosition,
    /// Whether the rules gave it, and not the tree.
    is_derived: bool,
}

impl<'t> Trial<'t, '_> {
    fn cursor(&self, attempt: &Attempt) -> InputPosition {
        self.current.read.map(|_| attempt.read())
    }

    fn move_to(&mut self, read: InputPosition, search: &mut Search<'t>, attempt: &mut Attempt) {
        self.current.read = read;
        search.input = Some(self.fitter.prover.input(read.is_some()));
        attempt.set_read(read.unwrap_or(0));
    }

    /// A search that halts after a fault leaves the node as wrong as it was.
    fn doubt(&mut self, halt: Halt) {
        if self.current.faults.is_empty() {
            self.findings.halt.get_or_insert(halt);
        }
    }

    /// With no input, a number that is read is whatever the tree says that it is.
    fn assume_input(
        &mut self,
        stage: Stage,
        id: VariableId,
        search: &mut Search<'t>,
        attempt: &mut Attempt,
    ) -> Flow {
        if !self.fitter.setting.shows_input(stage.rule) {
            self.doubt(Halt::NeedsInput);
        }
        let (results, mut holds) = (self.task.node.claim.results.iter(), false);
        for number in results.flat_map(|it| it.stated.parts.integers()) {
            search.match_one(&Schema::Variable(id), &number, attempt, &mut |search, attempt| {
                holds = true;
                self.reach(stage.next(), search, attempt)
            })?;
        }
        if holds { Ok(()) } else { self.stop(Fault::Condition(stage.index), attempt.bindings()) }
    }

    /// An assertion that is neither proved nor refuted is taken to hold, since the rest of the node may still be wrong.
    fn assume_valid(
        &mut self,
        stage: Stage,
        assertion: &Schema,
        search: &mut Search<'t>,
        attempt: &mut Attempt,
    ) -> Flow {
        let is_unproved =
            |it: &Term| matches!(self.fitter.setting.engine.validity(it), Verdict::Undecided(_));
        let Some(assertion) = search.build(assertion, attempt)?.filter(is_unproved) else {
            return search.try_stage(stage, attempt, self);
        };
        self.current.unproved.push(assertion);
        let flow: Flow = self.reach(stage.next(), search, attempt);
        self.current.unproved.pop();
        flow
    }

    /// Goes on with each value that the node shows for what its rule leaves open.
    fn choose(&mut self, stage: Stage, search: &mut Search<'t>, attempt: &mut Attempt) -> Flow {
        self.with_evidence(|trial, evidence| {
            search.try_written_stage(stage, evidence, attempt, trial)
        })
    }

    /// What the solver makes of a premise that is left out. The rest of the node may show which results it needs.
    fn solved(
        &mut self,
        stage: Stage,
        goal: &Goal,
        search: &mut Search<'t>,
        attempt: &mut Attempt,
    ) -> Result<Vec<Terms>, Halt> {
        // Such a node is decided as a whole.
        if self.task.is_bare() {
            return Err(Halt::NotShown);
        }
        let (wanted, are_all) =
            self.with_evidence(|_, evidence| search.wanted_results(stage, evidence, attempt))?;
        let mut questions: Vec<Vec<Option<Term>>> =
            wanted.into_iter().map(|it| it.into_iter().map(Some).collect()).collect();
        questions.extend((!are_all).then(Vec::new));
        let mut found: Vec<Terms> = Vec::new();
        for given in questions {
            match self.fitter.prover.solve(
                goal,
                &given,
                None,
                if are_all { Effort::Full } else { Effort::Short },
            ) {
                Verdict::Yes(derivation) => found.push(derivation.results.clone()),
                Verdict::No(_) if given.is_empty() => return Ok(found),
                Verdict::No(_) => {}
                Verdict::Undecided(halt) => self.doubt(halt),
            }
        }
        if !are_all {
            self.doubt(Halt::NotShown);
        }
        Ok(found)
    }

    fn with_evidence<T>(&mut self, then: impl FnOnce(&mut Self, Evidence) -> T) -> T {
        let (setting, Task { node, goal, .. }) = (self.fitter.setting, self.task);
        let (maps, mut is_partial) = (setting.shapes.parts(&goal.inputs).maps, node.gap.is_some());
        let mut whole = |node: &Node| -> Option<(Goal, Terms)> {
            let goal: Goal = node.claim.goal(setting, &maps)?;
            let results = node
                .claim
                .results
                .as_ref()
                .and_then(|it| setting.results_given(&goal, &it.stated.parts));
            let results: Option<Terms> = results.and_then(|it| it.into_iter().collect());
            is_partial |= results.is_none()
                || node.claim.inputs.stated.parts.maps.len()
                    < setting.shapes.parts(&goal.inputs).maps.len();
            Some((goal, results.unwrap_or_default()))
        };
        let results: Terms = whole(node).map(|(_, results)| results).unwrap_or_default();
        let written: Vec<(Goal, Terms)> =
            node.premises.iter().filter_map(|&it| whole(&self.fitter.tree.nodes[it])).collect();
        let premises = written.iter().map(|(goal, results)| Stated {
            relation: goal.relation,
            inputs: &goal.inputs,
            results,
        });
        let evidence = Evidence {
            results: &results,
            premises: &premises.collect::<Vec<Stated>>(),
            is_partial,
        };
        then(self, evidence)
    }

    /// What may stand for a goal: the place of a premise that was written, or none; and the fault that it would be.
    fn stand_ins(&self, index: usize, goal: &Goal) -> Vec<(Option<usize>, Option<Fault>)> {
        /// How many of the premises that may have been meant to answer a goal are tried.
        const MOST_TRIED: usize = 4;
        let (setting, nodes, node) = (self.fitter.setting, &self.fitter.tree.nodes, self.task.node);
        let asked: Parts = setting.shapes.parts(&goal.inputs);
        let written = |place: usize| &nodes[node.premises[place]];
        let is_about = |&place: &usize| {
            let claim = &written(place).claim;
            claim.relation == goal.relation && setting.are_alike(&asked, &claim.inputs.stated.parts)
        };
        let (answers, mut others): (Vec<usize>, Vec<usize>) =
            (0..node.premises.len()).filter(|&place| !self.given[place]).partition(is_about);
        let here: usize = self.current.premises.len();
        let is_optional: bool = node.gap.is_some() || reading::is_aside(setting, goal);
        // Equal elements of a list have equal premises, and it is no use to try those in each order.
        let results =
            |place: usize| written(place).claim.results.as_ref().map(|it| &it.stated.parts);
        let repeats_earlier = |place: usize| {
            let is_alike = |&other: &usize| {
                results(other).zip(results(place)).is_some_and(|(a, b)| setting.are_alike(a, b))
            };
            self.rule
                .premises
                .get(index)
                .is_some_and(|it| matches!(it.condition, Condition::Each(_)))
                && answers.iter().take_while(|&&other| other < place).any(is_alike)
        };
        // A node with more premises than its rule is wrong whichever are taken.
        let tried = answers
            .iter()
            .filter(|&&place| !repeats_earlier(place))
            .take(MOST_TRIED.max(self.rule.premises.len()));
        let mut ways: Vec<_> = tried.map(|&place| (Some(place), None)).collect();
        if is_optional && (answers.is_empty() || node.gap.is_some()) {
            ways.push((None, None));
        }
        if !self.is_exact {
            others.retain(|&place| !written(place).is_aside);
            others.sort_by_key(|&it| written(it).claim.inputs.stated.parts.terms != asked.terms);
            others.truncate(MOST_TRIED);
            ways.extend(others.into_iter().map(|place| (Some(place), Some(Fault::Wrong(here)))));
            ways.extend((!is_optional).then_some((None, Some(Fault::Missing(here)))));
        }
        ways
    }

    /// What a goal gives in the derivation of the node's own judgement, if that was found.
    fn answers_in_whole(
        &self,
        goal: &Goal,
        read: InputPosition,
    ) -> impl Iterator<Item = Answer> + use<> {
        let whole = match &self.task.whole {
            Some(Verdict::Yes(whole)) if whole.rule == self.current.rule => Some(whole),
            _ => None,
        };
        let here: usize = self.current.premises.len() - 1;
        // Under the same rule, after the same answers, the input stands at the same place.
        let is_same_so_far = |whole: &&std::rc::Rc<Derivation>| {
            read.is_none() || whole.read == self.task.read.unwrap_or(0) || {
                let mut before = whole.premises().zip(&self.current.premises[..here]);
                before.all(|(its, ours)| ours.results.as_ref() == Some(&its.results))
            }
        };
        let premise = whole.filter(is_same_so_far).and_then(|it| it.premises().nth(here));
        let premise = premise.filter(|it| self.fitter.setting.engine.goal_of(it) == *goal);
        premise.map(|it| derived(it, read)).into_iter()
    }

    /// The fresh names in a derived answer are the engine's, where the student may have others in mind.
    fn note_drawn(&mut self, goal: &Goal, answer: &Answer) {
        if answer.is_derived && self.fitter.setting.makes_up_names {
            let used: Vec<_> = goal.inputs.iter().flat_map(Term::names).collect();
            let is_drawn = |it: &Term| it.as_name().is_none_or(|name| !used.contains(&name));
            let mut drawn: Vec<Term> = new_atoms(&answer.results, &goal.inputs);
            drawn.retain(is_drawn);
            if !drawn.is_empty() {
                self.doubt(Halt::FreshNames);
            }
            drawn.retain(|it| it.as_name().is_some_and(|name| self.task.shows(name)));
            self.current.drawn.extend(drawn);
        }
    }

    /// What a premise says that a goal gives. Whatever it leaves out is as the rules have it.
    fn answers(
        &self,
        given: Option<usize>,
        goal: &Goal,
        read: InputPosition,
    ) -> Verdict<Vec<Answer>, (), Halt> {
        let setting: &Setting = self.fitter.setting;
        let is_sound: bool = self.current.faults.is_empty();
        let effort: Effort = if is_sound { self.task.effort() } else { Effort::Short };
        let real = || match self.fitter.prover.all(goal, read, effort) {
            Verdict::Yes(found) => Verdict::Yes(found.iter().map(|it| derived(it, read)).collect()),
            Verdict::No(()) => Verdict::No(()),
            Verdict::Undecided(halt) => Verdict::Undecided(halt),
        };
        let premise: Option<&Node> = given.map(|it| &self.fitter.tree.nodes[it]);
        let stated = premise.and_then(|it| it.claim.results.as_ref()).map(|it| &it.stated.parts);
        let Some((given, stated)) = given.zip(stated) else {
            return real();
        };
        let asked: Parts = setting.shapes.parts(&goal.inputs);
        // A store that differs from the one before only by the zeros that it shows is that one.
        let same = |index: usize| {
            // Differences pass over functions, and one that has just been defined must not be lost.
            let has_each_function = |before: &Term| {
                let entries = stated.maps[index].as_map().into_iter().flat_map(|map| map.iter());
                let mut functions = entries.filter(|(_, it)| setting.engine.is_function(&it.value));
                functions.all(|(key, _)| before.as_map().is_some_and(|it| it.get(key).is_some()))
            };
            Some(setting.counterpart(&asked.maps, &stated.maps, index))
                .filter(|it| setting.differences(it, &stated.maps[index]).is_empty())
                .filter(has_each_function)
        };
        let maps = (0..stated.maps.len())
            .map(|index| same(index).unwrap_or_else(|| stated.maps[index].clone()));
        let shown = Parts { terms: stated.terms.clone(), maps: maps.collect() };
        let stated: Parts = setting.with_functions(&shown, &asked.maps);
        let Some(results) = setting.results(goal.relation, &stated, &asked.maps) else {
            return real();
        };
        let after: InputPosition = self.fitter.read_after(given, goal, read.filter(|_| is_sound));
        let written = |results: Terms| Answer { results, read: after, is_derived: false };
        let has_all_maps: bool = setting.shapes.parts(&results).maps.len() <= stated.maps.len();
        // A store that shows one function shows them all.
        let mut entries = shown.maps.iter().filter_map(Term::as_map).flat_map(|map| map.iter());
        let is_whole: bool = !setting.hides_functions()
            || entries.any(|(_, it)| setting.engine.is_function(&it.value));
        if has_all_maps && is_whole {
            return Verdict::Yes(vec![written(results)]);
        }
        let mut real: Vec<Parts> = match real() {
            Verdict::Yes(real) => {
                real.iter().map(|it: &Answer| setting.shapes.parts(&it.results)).collect()
            }
            Verdict::No(()) => Vec::new(),
            // The functions that it does not show are then those that it was given.
            Verdict::Undecided(_) if has_all_maps => Vec::new(),
            Verdict::Undecided(halt) => return Verdict::Undecided(halt),
        };
        if real.iter().any(|it| it.terms == stated.terms) {
            real.retain(|it| it.terms == stated.terms);
        }
        let fill = |real: &Parts| {
            let stated: Parts = setting.with_functions(&shown, &real.maps);
            setting.results(goal.relation, &stated, &real.maps)
        };
        let filled: Vec<Terms> = real.iter().filter_map(fill).collect();
        let all: Vec<Terms> = if filled.is_empty() { vec![results] } else { filled };
        Verdict::Yes(all.into_iter().map(written).collect())
    }

    /// Ends one way of trying the rule before it has come to its results.
    fn stop(&mut self, fault: Fault, bindings: Box<[Option<Term>]>) -> Flow {
        self.keep(&[fault], None, None, bindings)
    }

    /// Ends one way of trying the rule, with these further faults.
    fn keep(
        &mut self,
        faults: &[Fault],
        results: Option<Terms>,
        read: InputPosition,
        bindings: Box<[Option<Term>]>,
    ) -> Flow {
        if self.is_exact && !faults.is_empty() {
            return Ok(());
        }
        if faults.is_empty() && self.current.faults.is_empty() && !self.current.unproved.is_empty()
        {
            self.findings.halt = Some(Halt::Unproved);
            self.fitter.unproved.replace(self.current.unproved.clone());
            return Ok(());
        }
        let mut fit =
            Fit { is_stopped: results.is_none(), read, results, bindings, ..self.current.clone() };
        fit.faults.extend(faults);
        let is_done: bool = fit.faults.is_empty() || self.fuel == 0;
        self.fuel = self.fuel.saturating_sub(1);
        if self.findings.best.as_ref().is_none_or(|best| fit.distance() < best.distance()) {
            self.findings.best = Some(fit);
        }
        if is_done { Err(Cut::Enough) } else { Ok(()) }
    }
}

impl<'t> Examiner<'t> for Trial<'t, '_> {
    fn reach(&mut self, stage: Stage, search: &mut Search<'t>, attempt: &mut Attempt) -> Flow {
        for (id, names) in attempt.bound_names() {
            if self.binders.iter().all(|it| it.0 != id) {
                self.binders.push((id, names));
            }
        }
        let read: InputPosition = self.cursor(attempt);
        self.move_to(read, search, attempt);
        let flow: Flow = match stage.premise(self.rule).map(|it| &it.condition) {
            Some(&Condition::Input(id)) if read.is_none() => {
                self.assume_input(stage, id, search, attempt)
            }
            Some(Condition::Valid(assertion)) => {
                self.assume_valid(stage, assertion, search, attempt)
            }
            _ if search.leaves_choice(stage, attempt) => self.choose(stage, search, attempt),
            _ => search.try_stage(stage, attempt, self),
        };
        self.move_to(read, search, attempt);
        match flow {
            Err(Cut::Halt(halt)) => {
                self.doubt(halt);
                Ok(())
            }
            flow => flow,
        }
    }

    fn answer(
        &mut self,
        stage: Stage,
        goal: Goal,
        search: &mut Search<'t>,
        attempt: &mut Attempt,
    ) -> Flow {
        let (here, read): (usize, InputPosition) =
            (self.current.premises.len(), self.cursor(attempt));
        for (place, fault) in self.stand_ins(stage.index, &goal) {
            let given: Option<usize> = place.map(|place| self.task.node.premises[place]);
            place.into_iter().for_each(|place| self.given[place] = true);
            self.current.faults.extend(fault);
            let premise =
                Premise { index: stage.index, goal: goal.clone(), read, given, results: None };
            self.current.premises.push(premise);
            let mut is_taken: bool = false;
            let mut take = |trial: &mut Self,
                            answer: Answer,
                            search: &mut Search<'t>,
                            attempt: &mut Attempt| {
                let drawn: usize = trial.current.drawn.len();
                trial.note_drawn(&goal, &answer);
                trial.current.premises[here].results = Some(answer.results.clone());
                trial.move_to(answer.read, search, attempt);
                let taken = search.try_answer(stage, &answer.results, attempt, trial);
                trial.current.drawn.truncate(drawn);
                taken.map(|taken| is_taken |= taken)
            };
            // These come first, since the search for all the others may never end.
            for answer in self.answers_in_whole(&goal, read).filter(|_| given.is_none()) {
                take(self, answer, search, attempt)?;
            }
            match self.answers(given, &goal, read) {
                Verdict::Yes(answers) => {
                    answers.into_iter().try_for_each(|it| take(self, it, search, attempt))?
                }
                Verdict::Undecided(Halt::NeedsSolver) if self.current.faults.is_empty() => {
                    let solved = self.solved(stage, &goal, search, attempt);
                    for results in solved.inspect_err(|&halt| self.doubt(halt)).unwrap_or_default()
                    {
                        take(self, Answer { results, read, is_derived: false }, search, attempt)?;
                    }
                }
                Verdict::No(()) => {}
                Verdict::Undecided(halt) => self.doubt(halt),
            }
            if !is_taken {
                self.stop(Fault::Unfit(here), attempt.bindings())?;
            }
            self.current.premises.pop();
            self.current.faults.truncate(self.current.faults.len() - usize::from(fault.is_some()));
            place.into_iter().for_each(|place| self.given[place] = false);
        }
        Ok(())
    }

    fn fail(&mut self, miss: Miss) -> Flow {
        match miss.reason {
            Reason::Premise { index, cause, .. } => {
                self.current.counterexample = cause.filter(|it| matches!(it, Cause::Refuted(_)));
                let flow: Flow = self.stop(Fault::Condition(index), miss.bindings);
                self.current.counterexample = None;
                flow
            }
            _ => self.stop(Fault::Undefined, miss.bindings),
        }
    }

    fn conclude(&mut self, results: Terms, attempt: &Attempt) -> Flow {
        let Task { node, goal, .. } = self.task;
        let unused = node.premises.iter().zip(&self.given).filter(|(_, is_given)| !**is_given);
        let mut faults: Vec<Fault> = unused.take(8).map(|(&node, _)| Fault::Extra(node)).collect();
        let stated = node.claim.results.as_ref().map(|it| &it.stated.parts);
        if stated.is_some_and(|it| !prover::agrees(self.fitter.setting, goal, &results, it)) {
            faults.push(Fault::Results);
        }
        self.keep(&faults, Some(results), self.cursor(attempt), attempt.bindings())
    }
}

fn derived(derivation: &Derivation, before: InputPosition) -> Answer {
    let read: InputPosition = before.map(|_| derivation.read);
    Answer { results: derivation.results.clone(), read, is_derived: true }
}
