//! Where there are several steps: `choose` and `outcomes`.

use crate::debugger::branch::Change;
use crate::debugger::reply::{Outcomes, Refused, Reply};
use crate::debugger::state::Debugger;
use crate::history::Pulse;
use crate::inquiry::graph::{Bounds, Graph, Schedule};
use crate::semantics::{Choice, Interrupted, Machine, Nondeterminism, Pause, Print, counted};
use std::rc::Rc;

/// A comma tells a choice that is further on from one that is here.
fn command(schedule: &Schedule) -> String {
    let numbers: Vec<String> = schedule.choices.iter().map(usize::to_string).collect();
    let comma: &str = if numbers.len() == 1 && schedule.steps > 1 { "," } else { "" };
    format!("choose {}{comma}", numbers.join(","))
}

impl Debugger {
    /// The steps from here, if there are several.
    pub fn choices(&self, print: Print) -> Vec<Choice> {
        self.at().nondeterminism().map_or(Vec::new(), |at| at.listed_choices(print))
    }

    fn choosing(&self) -> Result<&dyn Nondeterminism, String> {
        self.at().nondeterminism().ok_or_else(|| self.why_no_choice())
    }

    fn why_no_choice(&self) -> String {
        match self.loaded.rule_program() {
            Some(_) => {
                "a run by big steps takes the first derivation; `whilst explore` lists every result"
                    .to_owned()
            }
            None => format!("a program of {} has only one run", self.loaded.language.title()),
        }
    }

    pub(super) fn choose(
        &mut self,
        choice: Option<usize>,
        pulse: Pulse<'_>,
    ) -> Result<Reply, Refused> {
        match (choice, self.choosing()?.choice_count()) {
            (_, 0) => Err("there is no step from here".to_owned().into()),
            (_, 1) => Err("there is only one step from here, so there is nothing to choose"
                .to_owned()
                .into()),
            (None, _) => Ok(Reply::Choices),
            (Some(choice), among) if (1..=among).contains(&choice) => {
                self.follow(&Schedule { steps: 1, choices: vec![choice] }, pulse)
            }
            (Some(choice), among) => {
                Err(format!("there is no choice {choice}: they run from 1 to {among}").into())
            }
        }
    }

    /// Takes these choices at the next configurations that have several steps.
    pub(super) fn choose_in_turn(
        &mut self,
        choices: &[usize],
        pulse: Pulse<'_>,
    ) -> Result<Reply, Refused> {
        self.choosing()?;
        let from: u64 = self.step();
        let mut run: Box<dyn Machine> = self.history_mut().machine_at(from);
        for (taken, &choice) in choices.iter().enumerate() {
            let among = |at: &dyn Machine| at.nondeterminism().map_or(0, |at| at.choice_count());
            while among(&*run) < 2 {
                let step: u64 = run.step();
                run.advance((step + 1).min(self.most_steps), Pause::NEVER);
                if run.step() == step {
                    let count: String = counted(taken as u64, "choice");
                    return Err(format!("the run stops at step {step}, after {count}").into());
                }
                if !pulse(&*run) {
                    return Err(Interrupted.into());
                }
            }
            let (step, among): (u64, usize) = (run.step(), among(&*run));
            if !(1..=among).contains(&choice) {
                return Err(format!(
                    "there is no choice {choice} at step {step}: they run from 1 to {among}"
                )
                .into());
            }
            run.nondeterminism_mut().into_iter().for_each(|at| at.plan(&[choice]));
            run.advance(step + 1, Pause::NEVER);
        }
        self.follow(&Schedule { steps: run.step() - from, choices: choices.to_vec() }, pulse)
    }

    /// Lists the outcomes, or with a number goes to that one of the last list.
    pub(super) fn outcomes(
        &mut self,
        number: Option<usize>,
        pulse: Pulse<'_>,
    ) -> Result<Reply, Refused> {
        let outcomes: Rc<Outcomes> = match self.outcomes.clone().filter(|_| number.is_some()) {
            Some(listed) => listed,
            None => Rc::new(self.explore(pulse)?),
        };
        self.outcomes = Some(outcomes.clone());
        let Some(number) = number else {
            return Ok(Reply::Outcomes(outcomes));
        };
        let Some((_, schedule)) = outcomes.runs.get(number.wrapping_sub(1)) else {
            let count: String = counted(outcomes.runs.len() as u64, "outcome");
            return Err(format!("there is no outcome {number}: the list has {count}").into());
        };
        self.enter(outcomes.branch, outcomes.from);
        self.follow(schedule, pulse)
    }

    fn explore(&self, pulse: Pulse<'_>) -> Result<Outcomes, String> {
        const BETWEEN_PULSES: u32 = 256;
        let at: &dyn Machine = self.at();
        let resumed = self.loaded.rule_program().and_then(|program| program.resume(at));
        let (start, mut search) = resumed.ok_or_else(|| self.why_no_choice())?;
        let mut graph = Graph::with_shortcuts(search.engine);
        let bounds = Bounds { steps: self.most_steps.saturating_sub(at.step()), ..Bounds::USUAL };
        graph.explore(&mut search, start, bounds, &mut |node, _, _| {
            !node.is_multiple_of(BETWEEN_PULSES) || pulse(at)
        });
        let endings = graph
            .endings
            .iter()
            .map(|ending| (Some(ending.clone()), graph.schedule_to(ending.node)));
        Ok(Outcomes {
            branch: self.current,
            from: at.step(),
            runs: endings.chain(graph.lasso().map(|lasso| (None, lasso.schedule))).collect(),
            configurations: graph.configurations(),
            transitions: graph.transitions(),
            incomplete: graph.why_incomplete(),
        })
    }

    /// Follows a schedule from here, on a new branch if it has any choices.
    fn follow(&mut self, schedule: &Schedule, pulse: Pulse<'_>) -> Result<Reply, Refused> {
        let step: u64 = self.step();
        if !schedule.choices.is_empty() {
            let mut planned: Box<dyn Machine> = self.history_mut().machine_at(step);
            planned.nondeterminism_mut().into_iter().for_each(|at| at.plan(&schedule.choices));
            self.fork(&mut *planned, Change::Choose(schedule.clone()), command(schedule));
        }
        Ok(Reply::Chosen(self.goto(Some(step + schedule.steps), pulse)))
    }
}
