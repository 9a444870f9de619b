//! The `let`s around the redex. They are the variables of a language that has no store, whether it substitutes or not.

use super::state::State;
use super::{RuleMachine, RuleProgram, Setup, extent};
use crate::engine::{Engine, Focus, Goal};
use crate::semantics::{
    Interrupted, Machine, Origin, ProgramPoint, Read, Replay, Row, RowKind, stamp,
};
use crate::syntax::{Class, Span};
use crate::term::{Entry, Map, Term};
use rustc_hash::FxHashSet;

/// The operands of `let x = e₁ in e₂`.
const NAME: usize = 0;
const VALUE: usize = 1;
const BODY: usize = 2;

/// A name with its value. A free one has no `let`.
pub struct Bound {
    pub name: Term,
    pub entry: Entry,
    pub binder: Option<Term>,
}

impl Setup {
    fn is_let(&self, term: &Term) -> bool {
        (term.form()).is_some_and(|form| !self.engine.signature.binders(form).is_empty())
    }

    /// Those whose bodies hold a place, outermost first.
    fn lets_around(&self, at: Span) -> impl Iterator<Item = &Term> {
        let has_in_body = move |term: &&Term| term.kids()[BODY].span().holds(at);
        (self.term.toward(at).filter(|term| self.is_let(term))).filter(has_in_body)
    }
}

impl State {
    /// Notes the value of each `let` whose body the run has just come into. It comes into each at most once.
    pub fn enter_lets(&mut self, program: &Setup) {
        let below = self.below_frames(program);
        let opened = self.focus.frames().take_while(|frame| frame.depth > self.focus.settled);
        let in_frames = opened.filter(|frame| frame.operand == BODY);
        let substituted = self.last.iter().filter(|_| program.store.is_none());
        let lets: Vec<Term> = (in_frames.map(|frame| Term::Node(frame.parent.clone())))
            .chain(below.iter().rev().skip(1).map(|&term| term.clone()))
            .chain(substituted.filter_map(|(step, _)| program.engine.redex(step).cloned()))
            .filter(|term| program.is_let(term) && program.engine.is_value(&term.kids()[VALUE]))
            .collect();
        drop(below);
        for term in lets {
            if self.tallies.bound(term.span()).is_none() {
                let (value, written) = (term.kids()[VALUE].clone(), self.counters.step);
                self.tallies.bind(term.span(), Entry { value, written });
            }
        }
    }

    /// Gives a `let` that is around the redex another value.
    pub fn rebind(&mut self, engine: &Engine, binder: &Term, entry: Entry) {
        let mut goal: Goal = self.focus.whole(engine);
        let Some(root) = engine.subject(goal.relation, &goal.inputs) else {
            return;
        };
        let operand =
            |term: &Term| term.kids().iter().position(|kid| kid.span().holds(binder.span()));
        let way: Vec<(&Term, usize)> =
            root.toward(binder.span()).map(|term| (term, operand(term).unwrap_or(VALUE))).collect();
        let rebound: Term = engine.rebuild(&way, entry.value.clone());
        engine.put_subject(&mut goal, rebound);
        self.focus = Focus::new(goal);
        self.tallies.bind(binder.span(), entry);
    }
}

impl RuleMachine {
    /// Innermost first.
    pub(super) fn lets(&self) -> Vec<Bound> {
        self.lets_at(self.span())
    }

    fn lets_at(&self, at: Option<Span>) -> Vec<Bound> {
        let (program, state) = (&self.program, self.state());
        let entries: Vec<(Term, Entry)> = match self.configuration_store() {
            Some(store) => (store.as_map().into_iter().flat_map(Map::iter))
                .map(|(name, entry)| (name.clone(), entry.clone()))
                .collect(),
            None => (program.options.set.iter())
                .filter_map(|(name, value)| {
                    let value: Term = super::term_of(value)?;
                    Some((Term::name(name, Span::default()), Entry { value, written: 0 }))
                })
                .collect(),
        };
        let given = entries.into_iter().map(|(name, entry)| Bound { name, entry, binder: None });
        let lets = at.into_iter().flat_map(|at| program.lets_around(at));
        let made = lets.filter_map(|term| {
            Some(Bound {
                name: term.kids()[NAME].clone(),
                entry: (state.tallies.bound(term.span()).cloned())
                    .or_else(|| self.stuck_within(term))?,
                binder: Some(term.clone()),
            })
        });
        let mut lets: Vec<Bound> = given.chain(made).collect();
        lets.reverse();
        lets
    }

    /// The value of a `let` whose body is stuck before its first step, so that the run never came into it.
    fn stuck_within(&self, binder: &Term) -> Option<Entry> {
        let way = self.failure()?.way.iter();
        let mut around =
            way.filter_map(|(goal, _)| self.program.engine.subject(goal.relation, &goal.inputs));
        let value: Term =
            around.find(|term| term.span() == binder.span())?.kids().get(VALUE)?.clone();
        Some(Entry { value, written: self.step() })
    }

    /// The environment around the whole program, which has what `--set` and `set` gave its free variables.
    fn configuration_store(&self) -> Option<Term> {
        let state = self.state();
        let above = state.focus.frames().filter_map(|frame| frame.above.as_deref());
        let outermost = above.last().unwrap_or(&state.focus.goal);
        self.program.engine.store_in(&outermost.inputs).cloned()
    }

    pub(super) fn bound(&self, name: &Term) -> Option<Bound> {
        let lets = self.program.has_lets.then(|| self.lets())?;
        lets.into_iter().find(|bound| bound.name == *name)
    }
}

pub fn picture(machine: &RuleMachine, most: usize) -> Vec<Row> {
    let program: &RuleProgram = &machine.program;
    let mut seen: FxHashSet<Term> = FxHashSet::default();
    let row = |Bound { name, entry, .. }: Bound| {
        let (label, value) =
            (program.name_of(&name).to_string(), program.printer.datum(&entry.value));
        let is_visible: bool = seen.insert(name);
        let hidden = (!is_visible).then(|| (Class::Comment, "  hidden".to_owned()));
        Row {
            kind: if is_visible { RowKind::Value } else { RowKind::Faint },
            indent: 0,
            cells: None,
            label: vec![(Class::Variable, label.clone())],
            value: [(value.class(), value.brief())].into_iter().chain(hidden).collect(),
            place: is_visible.then_some(label),
            changed: machine.step() > 0 && stamp::step(entry.written) == machine.step(),
        }
    };
    let mut rows: Vec<Row> = machine.lets().into_iter().take(most).map(row).collect();
    if program.store.is_none() {
        let heading: &str = match rows.is_empty() {
            true => "No store: a let substitutes.",
            false => "Substituted here:",
        };
        rows.push(Row::remark(heading.to_owned()));
    }
    rows.reverse();
    rows
}

/// A `let`'s value comes from the names that are free in its right side.
pub fn origin(
    program: &RuleProgram,
    name: &str,
    written: u64,
    run: &mut dyn Replay,
) -> Result<Origin, Interrupted> {
    let name: Term = Term::name(name, Span::default());
    let origin = |at: &RuleMachine| {
        let is_it = |bound: &Bound| bound.name == name && bound.entry.written == written;
        let binder: Term = at.lets().into_iter().find(is_it)?.binder?;
        let is_used = |bound: &Bound| {
            (bound.name.as_name()).is_some_and(|name| binder.kids()[VALUE].has_free(name))
        };
        let mut seen: FxHashSet<Term> = FxHashSet::default();
        let mut outside: Vec<Bound> = at.lets_at(Some(binder.span()));
        outside.retain(|bound| is_used(bound) && seen.insert(bound.name.clone()));
        let read = |bound: &Bound| program.read_of(&bound.name, &bound.entry);
        let reads: Vec<Read> = outside.iter().rev().map(read).collect();
        Some(Origin { span: binder.span(), reads })
    };
    extent::look(run, written, origin)?.flatten().ok_or(Interrupted)
}
