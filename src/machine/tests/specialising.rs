//! Blocks come to the configurations that the rules do.

use super::{LOOPS, engine, program, shipped, texts};
use crate::debugger::{Command, Debugger};
use crate::engine::Engine;
use crate::load::{Loaded, load_text};
use crate::machine::RuleMachine;
use crate::report::{Format, Settings, reply};
use crate::seeded::for_all;
use crate::semantics::{Machine, Options, Pause, Print};
use crate::syntax::Span;
use crate::term::Term;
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
        at.decides(),
        at.rule().map(|rule| rule.name),
    );
    let term = looks_at_term.then(|| (at.term(Print::WHOLE), at.store(), at.reads(), at.status()));
    format!("{position:?} {entries:?} {:?} {term:?}", at.output(0))
}

/// Gives at how many stops it had no term.
#[track_caller]
fn check(engine: &'static Engine, text: &str, mut seed: u64) -> u32 {
    let machine = |by_rules_alone| {
        program(engine, text, &Options { by_rules_alone, ..Options::default() }).machine()
    };
    let (mut quick, mut plain, mut specialised) = (machine(false), machine(true), 0);
    let pause =
        [Pause::NEVER, Pause::NEVER, Pause::UNFOLD, Pause::WROTE, Pause::STATEMENT, Pause::CROSSED]
            [seed as usize % 6];
    while quick.step() < 3000 {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        let goes_on = quick.advance(quick.step() + 1 + (seed >> 33) % 200, pause);
        specialised += u32::from(quick.is_specialised());
        plain.advance(quick.step(), pause);
        assert_eq!(plain.step(), quick.step(), "a pause was passed over in {text}");
        let looks_at_term = seed >> 60 < 3 || !goes_on;
        assert_eq!(describe(&quick, looks_at_term), describe(&plain, looks_at_term), "{text}");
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
fn check_all(engine: &'static Engine, lists: &'static [&'static [&'static str]], cases: u32) {
    let specialised = Cell::new(0);
    for_all(cases, texts(lists, 4), |(text, seed)| {
        specialised.set(specialised.get() + check(engine, &text, seed))
    });
    assert!(specialised.get() > cases, "only {} stops were specialised", specialised.get());
}

#[test]
fn under_each_rule_set() {
    for name in ["while", "textbook", "nielson", "imp"] {
        check_all(shipped(name), LOOPS, 15);
    }
}

/// Here an integer decides by its sort, by a pattern and as a key, and counts down within the term.
#[test]
fn integers_that_decide_in_other_ways() {
    let rules = "extends while
e ::= ... | times e do e | show e | sign e | same (e) e | put (e) e | get e
n ::= integer
k ::= natural
x ::= name | cell n
loop times e do e

e, σ → e′, σ′
--- count
times e do e₂, σ → times e′ do e₂, σ′

--- done
times 0 do e, σ → false, σ

n > 0    n′ = n - 1
--- again
times n do e, σ → e; times n′ do e, σ

σ(x) = v    output v
--- show
show x, σ → v, σ

σ(x) = k
--- positive
sign x, σ → 1, σ

σ(x) = n    n ∉ k
--- negative
sign x, σ → -1, σ

σ(x₁) = v    σ(x₂) = v
--- same
same (x₁) x₂, σ → 1, σ

σ(x₁) ≠ σ(x₂)
--- other
same (x₁) x₂, σ → 0, σ

σ(x) = n₁    n = n₁ % 2
--- put
put (x) v, σ → v, σ[cell n ↦ v]

--- get
get n, σ → σ(cell n), σ
";
    const TEXTS: &[&[&str]] = &[
        &[
            "i := 0; x := 9; y := 2; z := 0; put (i) 0; times 30 do (§1; §1; x := x - 1; i := i + 1)",
        ],
        &[
            "z := z + i",
            "show x",
            "z := z + (sign x)",
            "z := z + (same (x) y)",
            "put (i) 5",
            "y := (get 0) + i",
            "(times i % 3 do §1)",
        ],
    ];
    check_all(engine(rules), TEXTS, 30);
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
    let engine = shipped("while");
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
