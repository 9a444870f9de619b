//! Where in the program a configuration is: its statement, its loops, its call and its test. No integer affects these.

use super::outline::{Roles, is_spelled};
use super::state::State;
use super::{RuleMachine, Setup};
use crate::engine::Derivation;
use crate::semantics::{Decision, Decisions, Machine, Pause, ProgramPoint};
use crate::syntax::Span;
use crate::term::{FormId, Origin, Term};

/// A term that the redex is in, or is.
#[derive(Clone, Copy)]
pub struct Enclosing {
    pub form: Option<FormId>,
    pub span: Span,
    /// Whether it is as the source has it, with no step taken in it yet.
    pub is_unstarted: bool,
    /// How many calls it is within.
    pub calls: u32,
}

/// How far out the innermost loop is looked for at each step, which is further than any real loop's body nests.
const NEAR: usize = 200;

impl State {
    /// The redex first, and then outward.
    pub fn enclosing<'s>(&'s self, program: &'s Setup) -> impl Iterator<Item = Enclosing> + 's {
        let below = self
            .below_frames(program)
            .into_iter()
            .rev()
            .map(|term| (term.form(), term.span(), term.origin() == Origin::Written));
        let frames = self.focus.frames().map(|frame| {
            (
                Some(frame.parent.form),
                frame.parent.span,
                frame.parent.origin == Origin::Written && frame.depth > self.focus.settled,
            )
        });
        let mut calls: u32 = self.calls(program);
        below.chain(frames).enumerate().map(move |(level, (form, span, is_unstarted))| {
            calls -= u32::from(
                level > 0
                    && form.is_some_and(|form| program.engine.definition.calls.contains(&form)),
            );
            Enclosing { form, span, is_unstarted, calls }
        })
    }

    /// The statements that are about to run. A loop is, at each unfolding.
    pub fn starting(&self, program: &Setup) -> smallvec::SmallVec<[Span; 2]> {
        let outline = &program.outline;
        let Some(redex) = self.redex(program).or(self.below_frames(program).first().copied())
        else {
            return smallvec::SmallVec::new();
        };
        // `skip` in `skip; s` takes no step of its own, and nor does an instruction at the head of a machine's code.
        // The `y` of `y@2` is no instruction, though it has the place of its declaration.
        let is_head = |roles: &Roles| {
            roles.is_infix
                && !outline.is_statement(redex.span())
                && !program.engine.is_numbered(redex)
                || roles.is_sequence
        };
        let head = redex.kids().first().filter(|head| {
            head.origin() == Origin::Written && outline.roles(redex).is_some_and(is_head)
        });
        let new: usize =
            (self.focus.depth() - self.focus.settled) as usize + self.below_frames(program).len();
        let unstarted = self
            .enclosing(program)
            .take(new)
            .filter(|term| term.is_unstarted)
            .map(|term| term.span);
        let spans = unstarted
            .chain(head.map(Term::span))
            .chain(self.unfolding(program).map(|(_, term)| term.span()));
        let numbers = self.starting_numbers(program, redex).into_iter().flatten();
        (spans.filter(|&span| outline.is_statement(span))).chain(numbers).collect()
    }

    /// A statement that is only a number takes no step. It starts when it heads the redex, or the last step chose it.
    fn starting_numbers(&self, program: &Setup, redex: &Term) -> [Option<Span>; 2] {
        let outline = &program.outline;
        let is_sequence = |term: &Term| outline.roles(term).is_some_and(|it| it.is_sequence);
        // The sequence that a loop unfolds into starts with the loop's body.
        let of_loop =
            outline.loop_at(redex.span()).and_then(|it| outline.roles(outline.loop_term(it)));
        let first: usize = of_loop.and_then(|roles| roles.bodies.first().copied()).unwrap_or(0);
        let head: Option<Span> = outline.number_statement(redex.span(), first);
        let chosen = || {
            let step: &Derivation = &self.last.as_ref()?.0;
            let (reduced, rule) = (program.engine.redex(step)?, program.engine.axiom(step).rule);
            let operand: usize = match outline.choice_by(reduced, rule) {
                _ if outline.loop_at(reduced.span()).is_some() => return None,
                Some((_, choice)) => choice.branch(choice.verdict(rule)?)?,
                None => is_sequence(reduced).then_some(1)?,
            };
            outline.number_statement(reduced.span(), operand)
        };
        [head.filter(|_| is_sequence(redex)), chosen()]
    }

    /// Each running loop with how many calls it is within, innermost first.
    pub fn running_loops<'s>(
        &'s self,
        program: &'s Setup,
        furthest: usize,
    ) -> impl Iterator<Item = (usize, u32)> + 's {
        let mut last: Option<(usize, u32)> = None;
        let is_over: bool = self.step(program).is_none()
            && self.focus.innermost.is_none()
            && self.below_frames(program).iter().all(|term| term.kids().is_empty());
        let terms = self.enclosing(program).take(if program.outline.loops.is_empty() || is_over {
            0
        } else {
            furthest
        });
        let loops =
            terms.filter_map(|term| Some((program.outline.loop_at(term.span)?, term.calls)));
        loops.filter(move |&running| last.replace(running) != Some(running))
    }

    /// What differs once a step has left a loop, or entered or left a call.
    pub fn surroundings(&self, program: &Setup) -> (Option<(usize, u32)>, u32) {
        (self.running_loops(program, NEAR).next(), self.calls(program))
    }

    /// Whether `advance` is to return at it. `before` is the surroundings of the configuration before, if `pause` needs them.
    #[inline]
    pub fn meets(
        &self,
        program: &Setup,
        pause: Pause,
        before: Option<(Option<(usize, u32)>, u32)>,
    ) -> bool {
        pause.meets(Pause::ALWAYS)
            || (pause.meets(Pause::UNFOLD) && self.unfolding(program).is_some())
            || (pause.meets(Pause::WROTE) && self.may_read_otherwise(program))
            || (pause.meets(Pause::STATEMENT) && !self.starting(program).is_empty())
            || before.is_some_and(|before| {
                before != self.surroundings(program) || self.crossing(program, false).is_some()
            })
    }

    /// The store as it is at the redex.
    #[inline]
    pub fn store(&self, program: &Setup) -> Option<&Term> {
        let engine = &program.engine;
        program.store.as_ref()?;
        let is_carried: bool =
            self.step(program).is_some_and(|step| engine.store_in(&step.results).is_none());
        let at_axiom: Option<&Term> = self
            .step(program)
            .filter(|_| is_carried)
            .and_then(|step| engine.store_in(&engine.axiom(step).inputs));
        let above =
            self.focus.frames().filter_map(|frame| engine.store_in(&frame.above.as_ref()?.inputs));
        at_axiom
            .or_else(|| engine.store_in(&self.focus.goal.inputs))
            .or_else(|| above.into_iter().next())
    }

    /// Where in the source the redex came from. The `if` that a loop unfolds into is its test.
    pub fn span(&self, program: &Setup, redex: &Term) -> Span {
        let (outline, roles) = (&program.outline, program.outline.roles(redex));
        let own: Span = match (outline.loop_at(redex.span()), roles) {
            (Some(index), Some(Roles { choice: Some(_), is_loop: false, .. })) => {
                outline.loops[index].condition
            }
            (_, Some(Roles { is_sequence: true, .. })) => {
                outline.first_part(redex.span()).unwrap_or_default()
            }
            _ => redex.span(),
        };
        [own, redex.span()]
            .into_iter()
            .chain(self.enclosing(program).map(|term| term.span))
            .find(is_spelled)
            .unwrap_or(own)
    }

    pub fn decision(&self, program: &Setup) -> Option<Decision> {
        let (engine, outline) = (&program.engine, &program.outline);
        let redex: &Term = self.redex(program)?;
        let axiom: &Derivation = engine.axiom(self.step(program)?);
        let (form, choice) = outline.choice_by(redex, axiom.rule)?;
        // Where `unless e` becomes `if not e`, the `not` may become a test too, which stands in the same place.
        let mut around = self.enclosing(program).skip(1).take_while(|it| it.span == redex.span());
        if redex.form() != Some(form) && around.any(|it| it.form == redex.form()) {
            return None;
        }
        // A rule that leaves the choice to a function shows it by its result.
        let by_result = || {
            let result: Term = program.reduct(axiom).unwrap_or(Term::truth(false));
            let is_branch = |truth: bool| {
                let branch: &Term = redex.kids().get(choice.branch(truth)?)?;
                Some(branch.is_same(&result) && branch.span() == result.span())
            };
            match (outline.loop_at(redex.span()), is_branch(true), is_branch(false)) {
                (Some(_), ..) => Some(result.kids().is_empty() == choice.if_true.is_none()),
                _ if redex.form() != Some(form) => None,
                (None, Some(yes), Some(no)) => (yes != no).then_some(yes),
                (None, yes, no) => yes.or(no.map(|no| !no)),
            }
        };
        let value: bool = choice.verdict(axiom.rule).or_else(by_result)?;
        Some(Decision { conditional: redex.span(), value })
    }
}

impl RuleMachine {
    /// At an unfolding, how the loop's test is about to come out. It serves where the condition is no term of its own,
    /// as in `while a < a do s`.
    pub(super) fn coming_verdict(&self) -> Option<bool> {
        const FURTHEST: usize = 1000;
        let span: Span = self.state().unfolding(&self.program)?.1.span();
        let mut ahead = RuleMachine::new(&self.program, (*self.state()).clone());
        for _ in 0..FURTHEST {
            if let Some(decision) = ahead.decides().filter(|it| it.conditional == span) {
                return Some(decision.value);
            }
            if !ahead.advance(ahead.step() + 1, Pause::ALWAYS) || ahead.starts(None) {
                break;
            }
        }
        None
    }
}

impl Setup {
    /// What an axiom puts in its redex's place; nothing if it leaves no term.
    pub fn reduct(&self, axiom: &Derivation) -> Option<Term> {
        let after = self.engine.after(axiom);
        let subject: &Term = self.engine.subject(after.relation, &after.inputs)?;
        crate::engine::follow(subject, &self.engine.result_path(axiom)).last().cloned()
    }
}
