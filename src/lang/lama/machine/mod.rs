//! The small-step machine.

mod conditions;
mod context;
mod picture;
mod reads;
mod scopes;
mod small_step;
mod state;
mod stepper;

pub use state::State;
pub use stepper::Stepper;

use super::code::{Code, Redex, Site};
use super::loaded::Loaded;
use super::rules::{self, Steps};
use super::runtime::{Fault, Footprint};
use super::show::Term;
use super::stuck::{NoStep, Situation};
use super::tree::{NodeId, NodeKind, VariableId};
use super::value::Value;
use crate::semantics::{
    Activation, Arrow, Bindings, Call, Configuration, Datum, Derivation, Doc, Judgement, Machine,
    NextStep, Pause, Print, ProgramPoint, Read, Row, Rule, Snapshot, Status,
};
use crate::syntax::Span;
use std::rc::Rc;
use stepper::Trial;

/// The most bytes of a value's text in a result.
pub const LONGEST_TEXT: usize = 1 << 20;

/// And in a store, which a loop table asks for a thousand times.
pub const LONGEST_STORED: usize = 16 << 10;

impl Stepper {
    fn stop(&self, fault: Fault) -> NoStep {
        let operands: Vec<Value> = self.operands().iter().map(|slot| slot.value).collect();
        let node: NodeId = self.site().node;
        let situation = Situation {
            program: &self.program,
            tree: &self.program.tree,
            memory: &self.state.memory,
            world: &self.state.world,
            node,
            operands: &operands,
        };
        let rule: &Rule = rules::closest(Steps::Small, &self.program.tree[node].kind, &operands);
        let mut stop: NoStep = situation.explain(fault, rule);
        if let (NoStep::Stuck(stuck), Some(call)) = (&mut stop, self.way_into_unit()) {
            let hints: Vec<String> = stuck.hint.take().into_iter().chain([call]).collect();
            stuck.hint = Some(hints.join("; "));
        }
        stop
    }

    /// In an imported unit, the call in the program's own file that led there.
    fn way_into_unit(&self) -> Option<String> {
        let Loaded { tree, source, .. } = &*self.program;
        let levels = std::iter::successors(Some(self.level()), |level| level.caller());
        let starts = levels.map(|level| tree[level.site.node].span.start);
        let (above, call) =
            starts.enumerate().take(1000).find(|&(_, start)| source.file_of(start) == 0)?;
        (above > 0).then(|| {
            format!("the run came here from {}:{}", source.short_name(0), source.line_of(call))
        })
    }

    #[inline(always)]
    fn run(&mut self, until: u64, pauses: impl Fn(&Code, &State, &Site) -> bool) -> bool {
        let (program, state): (&Loaded, &mut State) = (&self.program, &mut self.state);
        while state.step < until {
            let site: &Site = program.code.site(state.at);
            if state.take_step(program).is_err() {
                return false;
            }
            if state.needs_rest || pauses(&program.code, state, site) {
                break;
            }
        }
        true
    }
}

impl Machine for Stepper {
    fn step(&self) -> u64 {
        self.state.step
    }

    fn work(&self) -> u64 {
        self.state.step + self.state.extra_work
    }

    fn advance(&mut self, until: u64, pause: Pause) -> bool {
        /// Bounds the tails, which are frozen only between slices.
        const SLICE: u64 = 1 << 16;
        let until: u64 = until.min(self.state.step + SLICE);
        let stepped: bool = self.run(until, |code, state, taken| {
            taken.leaving.or(code.site(state.arrived).arriving).meets(pause)
        });
        if self.state.needs_rest {
            self.state.rest();
        }
        self.state.freeze();
        stepped
    }

    fn call_stack(&self) -> Option<&dyn crate::semantics::CallStack> {
        Some(self)
    }

    fn status(&self) -> Status {
        match self.trial() {
            Ok(_) => Status::Running,
            Err(Fault::Finished) => {
                Status::Finished(self.datum(self.state.stack.peek(0).value, LONGEST_TEXT))
            }
            Err(fault) => match self.stop(fault) {
                NoStep::Stuck(stuck) => Status::Stuck(stuck),
                NoStep::Limit(limit) => Status::Limit(limit),
                NoStep::NeedsInput => Status::NeedsInput,
            },
        }
    }

    fn snapshot(&mut self) -> Snapshot {
        let Footprint { fresh, total } = self.state.footprint();
        Snapshot {
            step: self.step(),
            work: self.work(),
            fresh_bytes: fresh,
            total_bytes: total,
            state: Rc::new(self.state.clone()),
        }
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        self.state = snapshot.state.downcast_ref::<State>().expect("a Lama snapshot").clone();
    }

    fn repeats(&self, earlier: &dyn Machine) -> bool {
        self.state.repeats(&Stepper::behind(earlier).state, &self.program.code)
    }
}

impl ProgramPoint for Stepper {
    fn span(&self) -> Option<Span> {
        let (tree, site) = (&self.program.tree, self.site());
        let last_character = |span: Span| {
            let last: Option<char> = self.program.source.slice(span).chars().next_back();
            Span::new(span.end as usize - last.map_or(0, char::len_utf8), span.end as usize)
        };
        match (site.redex, &tree[site.node].kind) {
            (Redex::Value, _) => None,
            (Redex::Return, _) => {
                Some(last_character(tree[self.program.code[site.node].function?].span))
            }
            (Redex::Arm { pattern, .. }, _) => Some(tree[pattern].span),
            (Redex::Leave(_), _) => Some(last_character(tree[site.node].span)),
            (_, NodeKind::Seq) => Some(tree[tree[site.node].children[0]].span),
            _ => Some(tree[site.node].span),
        }
    }

    fn starts(&self, statement: Option<usize>) -> bool {
        let Loaded { tree, code, .. } = &*self.program;
        let Some(statement) = statement else {
            return code.site(self.state.arrived).arriving.meets(Pause::STATEMENT);
        };
        let node: NodeId = tree.statements[statement].1;
        let passed = |&site: &u32| (site != self.state.at).then(|| code.site(site).next);
        std::iter::successors(Some(self.state.arrived), passed)
            .any(|site| site == code[node].sites.start)
            || self.unfolds().is_some_and(|index| tree.loops[index] == node)
    }

    fn unfolds(&self) -> Option<usize> {
        match self.site().redex {
            Redex::Unfold { index, .. } => Some(index as usize),
            _ => None,
        }
    }

    fn loop_condition(&self) -> Option<Datum> {
        const MOST_STEPS: u64 = 100_000;
        let index: usize = self.unfolds()?;
        let mut ahead: State = self.state.clone();
        while ahead.step < self.state.step + MOST_STEPS
            && ahead.extra_work < self.state.extra_work + MOST_STEPS
        {
            ahead.take_step(&self.program).ok()?;
            if let Redex::If { ends_loop: true, .. } = self.program.code.site(ahead.at).redex
                && let run = ahead.loops.peek(0)
                && (run.index as usize, run.unfolded) == (index, self.state.step)
            {
                return Some(Datum::Integer(ahead.stack.peek(0).value.as_integer()?.into()));
            }
        }
        None
    }

    fn loops(&self, most: usize) -> Vec<Activation> {
        let runs = &self.state.loops;
        let (unfolding, counted) = match self.site().redex {
            Redex::Unfold { index, again } => {
                (Some(self.state.unfolding(index, again)), usize::from(again))
            }
            _ => (None, 0),
        };
        let outer = (counted..runs.len()).map(|above| runs.peek(above));
        let activations = unfolding.into_iter().chain(outer).map(|run| Activation {
            index: run.index as usize,
            entered: run.entered,
            unfolded: run.unfolded,
            iteration: run.iteration,
            call_depth: run.call_depth as usize,
        });
        activations.take(most).collect()
    }

    fn call(&self) -> Option<Call> {
        let Loaded { tree, code, .. } = &*self.program;
        Some(Call {
            function: tree[code[self.site().node].function?].label(),
            entered: self.state.frames.last()?.entered,
            depth: self.state.frames.len(),
        })
    }

    fn discards(&self) -> bool {
        matches!(self.site().redex, Redex::Seq)
    }
}

impl Configuration for Stepper {
    fn term(&self, print: Print) -> Doc {
        self.whole_term(print).doc(print)
    }

    fn store(&self) -> Bindings {
        let tree = &self.program.tree;
        let slots = (0..tree.global_count)
            .map(|index| (VariableId(index as u32), self.state.globals.get(index)));
        let assigned = slots.filter(|(_, slot)| slot.value != Value::UNSET);
        assigned
            .map(|(global, slot)| (tree.full_name(global), self.datum(slot.value, LONGEST_STORED)))
            .collect()
    }

    fn output(&self, from_byte: usize) -> Option<String> {
        Some(self.state.world.output_from(from_byte, matches!(self.site().redex, Redex::Value)))
    }

    fn picture(&self, most: usize, width: usize) -> Vec<Row> {
        picture::rows(self, most, width)
    }
}

impl NextStep for Stepper {
    fn rule(&self) -> Option<&'static Rule> {
        Some(self.trial().ok()?.rule)
    }

    fn context(&self, most: usize) -> Vec<&'static Rule> {
        let mut rules: Vec<&Rule> =
            self.waiting().take(most).map(|waiting| self.context_rule(waiting)).collect();
        rules.reverse();
        rules
    }

    fn reduction(&self, print: Print) -> Option<(Doc, Doc)> {
        let trial: Trial = self.trial().ok()?;
        let [redex, result] =
            [vec![self.redex()], self.result(&trial)].map(|layers| self.term_of(layers).doc(print));
        Some((redex, result))
    }

    fn derivation(&self, contexts: usize) -> Option<Derivation> {
        let (trial, rule, failed_premise) = match self.trial() {
            Ok(trial) => {
                let rule: &Rule = trial.rule;
                (Some(trial), rule, None)
            }
            Err(Fault::Finished) => return None,
            Err(fault) => match self.stop(fault) {
                NoStep::Stuck(stuck) => (None, stuck.rule, Some(stuck.premise)),
                NoStep::Limit(_) | NoStep::NeedsInput => return None,
            },
        };
        let around: Vec<context::Waiting> = self.waiting().take(contexts).collect();
        let [before, after] =
            [Some(vec![self.redex()]), trial.as_ref().map(|trial| self.result(trial))].map(
                |core| {
                    let layers =
                        core?.into_iter().chain(around.iter().map(|&waiting| self.layer(waiting)));
                    Some(self.term_of(layers.collect()))
                },
            );
        let before: Term = before?;
        // A part of a derivation is for the screen, where the side conditions say enough.
        let stores = [Some(self), trial.as_ref().map(|trial| &trial.after)]
            .map(|at| Some(at.filter(|_| contexts == usize::MAX)?.store()));
        let level = |rule: &'static Rule, outside: usize| Derivation {
            rule,
            judgement: Judgement {
                term: before.inside(outside).into(),
                before: stores[0].clone(),
                arrow: Arrow::Small,
                declared: None,
                result: after.as_ref().map(|after| after.inside(outside).into()),
                value: None,
                after: stores[1].clone(),
            },
            premises: Vec::new(),
            goes_on: false,
            conditions: Vec::new(),
            places: Vec::new(),
            complete: trial.is_some(),
            failed_premise: None,
        };
        let mut derivation: Derivation = level(rule, around.len());
        derivation.failed_premise = failed_premise;
        derivation.conditions = trial.as_ref().map_or(Vec::new(), |trial| self.conditions(trial));
        for (&waiting, outside) in around.iter().zip((0..around.len()).rev()) {
            let mut outer: Derivation = level(self.context_rule(waiting), outside);
            outer.premises.push(derivation);
            derivation = outer;
        }
        Some(derivation)
    }

    fn reads(&self) -> Vec<Read> {
        self.read_by_redex().into_iter().collect()
    }
}
