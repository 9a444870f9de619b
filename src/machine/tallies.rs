//! When each running loop and call began, how often each loop has turned, and what each `let` has bound.
//!
//! They are kept in a term, so that the specialiser follows them as it follows a store.

use crate::engine::Engine;
use crate::semantics::Activation;
use crate::syntax::Span;
use crate::term::{Entry, Map, SortId, Term};

#[derive(Clone)]
pub struct Tallies(pub Term);

/// What an entry is about. Loops and calls at each depth of calls have their own.
#[derive(Clone, Copy)]
enum About {
    /// Its stamp is the step at which the call began.
    Call,
    /// Its stamp is the first unfolding.
    Entered(usize),
    /// Its value is the iteration, and its stamp the latest unfolding.
    Turned(usize),
}

fn key(about: About, calls: u32) -> Term {
    let number: usize = match about {
        About::Call => 0,
        About::Entered(index) => 2 * index + 1,
        About::Turned(index) => 2 * index + 2,
    };
    Term::small(i64::from(calls) << 32 | number as i64)
}

impl Tallies {
    pub fn new(engine: &Engine) -> Tallies {
        Tallies(engine.signature.empty_map(SortId::ANY))
    }

    fn map(&self) -> &Map {
        self.0.as_map().expect("tallies are a map")
    }

    /// Notes an unfolding. `next` gives the iteration after one; without it this is the first.
    pub fn unfold(
        &mut self,
        index: usize,
        calls: u32,
        step: u64,
        next: Option<&mut dyn FnMut(&Term) -> Term>,
    ) {
        let turned: Term = key(About::Turned(index), calls);
        let entry = |value: Term| Some(Entry { value, written: step });
        self.0 = match next.zip(self.map().get(&turned)) {
            Some((next, last)) => self.map().edited([(turned, entry(next(&last.value)))]),
            None => self.map().edited([
                (turned, entry(Term::small(1))),
                (key(About::Entered(index), calls), entry(Term::truth(true))),
            ]),
        };
    }

    /// Notes that a step has led from one depth of calls to another.
    pub fn cross(&mut self, from: u32, to: u32, step: u64) {
        let begun = (from + 1..=to).map(|calls| {
            (key(About::Call, calls), Some(Entry { value: Term::truth(true), written: step }))
        });
        self.0 = self.map().edited(begun);
    }

    /// Notes the value of the `let` that stands there.
    pub fn bind(&mut self, binder: Span, entry: Entry) {
        self.0 = self.map().with(Term::Location(binder.start), entry);
    }

    pub fn bound(&self, binder: Span) -> Option<&Entry> {
        self.map().get(&Term::Location(binder.start))
    }

    pub fn call_began(&self, calls: u32) -> u64 {
        self.map().get(&key(About::Call, calls)).map_or(0, |entry| entry.written)
    }
}

/// `get` gives the tallies' entry for a key.
pub fn activation(
    index: usize,
    calls: u32,
    get: &dyn Fn(&Term) -> Option<Entry>,
) -> Option<Activation> {
    let (entered, turned) =
        (get(&key(About::Entered(index), calls))?, get(&key(About::Turned(index), calls))?);
    let Term::Integer(value) = turned.value else {
        return None;
    };
    Some(Activation {
        index,
        entered: entered.written,
        unfolded: turned.written,
        iteration: value as u64,
        call_depth: calls as usize,
    })
}
