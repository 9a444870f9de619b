//! Blocks come to the configurations that the rules do.

use super::{LOOPS, program, shipped, texts};
use crate::debugger::{Command, Debugger};
use crate::engine::Engine;
use crate::load::{Loaded, load_text};
use crate::machine::RuleMachine;
use crate::report::{Format, Settings, reply};
use crate::seeded::for_all;
use crate::semantics::{Configuration, Machine, NextStep, Options, Pause, Print, ProgramPoint};
use crate::syntax::Span;
use crate::term::{Identical, Term};
use std::cell::Cell;
use std::rc::Rc;

/// First what a cursor answers by itself, and then what needs the term.
fn describe(at: &RuleMachine, looks_at_term: bool) -> String {
    let entries = ["i", "j", "x", "y", "z"].map(|name| {
        at.entry(&Term::name(name, Span::default()))
            .map(|entry| (entry.value.as_integer(), entry.written))
    });
    let position = (
        at.step(),
        at.span(),
        at.starts(None),
        at.unfolds(),
        at.loops(9),
        at.decisions().unwrap().decides(),
        at.rule().map(|rule| rule.name),
    );
    let term = looks_at_term
        .then(|| (at.term(Print::WHOLE), at.store(), at.reads(), at.status(), at.picture(20, 80)));
    format!("{position:?} {entries:?} {:?} {term:?}", at.output(0))
}

/// Holds blocks, and then direct steps, against the plain search. Gives at how many stops a block had left no term.
#[track_caller]
pub fn check(engine: &Engine, text: &str, options: &Options, seed: u64) -> u32 {
    let machine = |by_rules_alone| {
        program(engine, text, &Options { by_rules_alone, ..options.clone() }).machine()
    };
    compare(machine(true), machine(true), text, seed / 8 * 6 + seed % 2 * 2, 600);
    compare(machine(false), machine(true), text, seed, 3000)
}

#[track_caller]
fn compare(
    mut quick: RuleMachine,
    mut plain: RuleMachine,
    text: &str,
    mut seed: u64,
    steps: u64,
) -> u32 {
    let mut specialised: u32 = 0;
    let pause =
        [Pause::NEVER, Pause::NEVER, Pause::UNFOLD, Pause::WROTE, Pause::STATEMENT, Pause::CROSSED]
            [seed as usize % 6];
    while quick.step() < steps {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        let goes_on = quick.advance(quick.step() + 1 + (seed >> 33) % 200, pause);
        specialised += u32::from(quick.is_specialised());
        if pause.but(Pause::UNFOLD) != Pause::NEVER {
            plain.advance(quick.step(), pause);
        } else {
            // It takes its steps directly unless it is to pause at each.
            while plain.step() < quick.step()
                && plain.advance(quick.step(), Pause::ALWAYS)
                && !(pause == Pause::UNFOLD && plain.unfolds().is_some())
            {}
        }
        assert_eq!(plain.step(), quick.step(), "a pause was passed over in {text}");
        let looks_at_term = seed >> 60 < 3 || !goes_on;
        assert_eq!(describe(&quick, looks_at_term), describe(&plain, looks_at_term), "{text}");
        let store = |at: &RuleMachine| looks_at_term.then(|| at.store_term().map(Identical));
        assert!(store(&quick) == store(&plain), "other stamps or another order in {text}");
        if seed >> 60 == 15 {
            let snapshot = quick.snapshot();
            quick.advance(quick.step() + 50, Pause::NEVER);
            quick.restore(&snapshot);
        }
        if !goes_on {
            break;
        }
    }
    specialised
}

#[track_caller]
fn check_all(engine: &Engine, lists: &'static [&'static [&'static str]], cases: u32) {
    let specialised = Cell::new(0);
    for_all(cases, texts(lists, 4), |(text, seed)| {
        specialised.set(specialised.get() + check(engine, &text, &Options::default(), seed))
    });
    assert!(specialised.get() > cases, "only {} stops were specialised", specialised.get());
}

#[test]
fn under_each_rule_set() {
    for name in ["while", "textbook", "nielson", "imp"] {
        check_all(&shipped(name), LOOPS, 15);
    }
}

#[test]
fn breakpoints_watches_and_why() {
    const SCRIPT: [&str; 16] = [
        "goto 300",
        "why x",
        "watch y",
        "continue",
        "continue",
        "why y",
        "delete",
        "break if z > 5",
        "continue",
        "finish",
        "reverse-next",
        "loop",
        "set x = 4",
        "goto end",
        "why z",
        "reverse-continue",
    ];
    let engine = &shipped("while");
    let settings = Settings { format: Format::Text, fragment: false, width: 80, ascii: false };
    for_all(12, texts(LOOPS, 4), |(text, _)| {
        let said = |by_rules_alone| {
            let program =
                Rc::new(program(engine, &text, &Options { by_rules_alone, ..Options::default() }));
            let mut debugger =
                Debugger::new(Loaded { program, ..load_text("a.while", "", &text) }, 3000);
            SCRIPT.map(|command| {
                match debugger.execute(Command::parse(command).unwrap(), &mut |_| true) {
                    Ok(said) => {
                        reply::text::lines(&mut debugger, command, said, settings).join("\n")
                    }
                    Err(refused) => refused.0,
                }
            })
        };
        assert_eq!(said(false), said(true), "{text}");
    });
}
