use super::{Cycle, End, History};
use crate::load::load_text;
use crate::seeded::for_all;
use crate::semantics::{Machine, Pause, Print};
use proptest::collection::vec;

const NESTED: &str = "
    i := 0; big := 1;
    while (i < 12) (
      j := 0;
      while (j < i and not j == 7) (j := j + 1; big := big * 1000003);
      if i % 3 == 0 then last := j;
      i := i + 1
    )";

fn configuration(at: &dyn Machine) -> String {
    format!("{} {:?}", at.term(Print::JSON), at.store())
}

fn explored(rules: &str, text: &str, most_steps: u64) -> History {
    let mut history = History::new(load_text("test.while", rules, text).program, most_steps);
    history.explore(u64::MAX, &mut |_| true).unwrap();
    history
}

#[test]
fn seeking_gives_what_stepping_gives() {
    for rules in ["", "textbook", "nielson", "imp"] {
        let all =
            |at: &dyn Machine| (configuration(at), at.term(Print::WHOLE), at.loops(9), at.reads());
        let mut machine = load_text("test.while", rules, NESTED).program.start();
        let mut stepped = vec![all(&*machine)];
        while machine.rule().is_some() {
            machine.advance(machine.step() + 1, Pause::NEVER);
            stepped.push(all(&*machine));
        }
        for_all(12, vec(0..stepped.len(), 30), |steps| {
            let mut history = History::new(load_text("test.while", rules, NESTED).program, 1 << 20);
            let mut machine = history.machine_at(0);
            for step in steps {
                history.explore(step as u64, &mut |_| true).unwrap();
                history.seek(&mut *machine, step as u64);
                assert_eq!(all(&*machine), stepped[step]);
            }
        });
    }
}

/// By remembering every configuration.
fn first_repeat(rules: &str, text: &str) -> Cycle {
    let mut machine = load_text("test.while", rules, text).program.start();
    let mut seen = std::collections::HashMap::new();
    loop {
        if let Some(from) = seen.insert(configuration(&*machine), machine.step()) {
            return Cycle { from, period: machine.step() - from };
        }
        assert!(machine.advance(machine.step() + 1, Pause::NEVER));
    }
}

#[test]
fn an_endless_loop_is_found_where_it_first_comes_back() {
    for_all(20, (0..30, 1..9, 0..4usize), |(start, modulus, rules)| {
        let rules = ["", "textbook", "nielson", "imp"][rules];
        let text = format!(
            "n := {start}; k := 0; while (true) (while (k < n) k := k + 1; if n > {modulus} then n := n - 1 else n := (n + 1) % {modulus}; k := 0)"
        );
        let cycle = first_repeat(rules, &text);
        let closes = cycle.from + cycle.period;
        for (limit, end) in [
            (1 << 20, End::Endless(cycle)),
            (closes, End::Endless(cycle)),
            (closes - 1, End::StepLimit),
        ] {
            let outcome = explored(rules, &text, limit).outcome().cloned().unwrap();
            assert_eq!((outcome.end, outcome.steps), (end, closes.min(limit)), "{text}");
        }
    });
}

#[test]
fn a_cycle_can_start_before_its_loop() {
    assert_eq!(explored("", "while (true) skip", 99).cycle(), Some(Cycle { from: 0, period: 3 }));
    assert_eq!(
        explored("", "skip; while (true) skip", 99).cycle(),
        Some(Cycle { from: 0, period: 3 })
    );
}

#[test]
fn a_store_that_keeps_growing_is_never_endless() {
    assert_eq!(
        explored("", "n := 0; while (true) n := n + 1", 50_000).outcome().unwrap().end,
        End::StepLimit
    );
}

#[test]
fn a_program_that_ends_at_the_limit_has_ended() {
    assert_eq!(explored("", "1 + 2 + 3", 2).outcome().unwrap().end.status(), "value");
    assert_eq!(explored("", "1 + 2 + 3", 1).outcome().unwrap().end.status(), "limit");
    assert_eq!(explored("", "1 + 2 + x", 1).outcome().unwrap().end.status(), "stuck");
}

#[test]
fn a_store_of_too_many_huge_integers_meets_the_memory_limit() {
    // The copies share their digits and the rest is only claimed, so this test needs little memory.
    crate::term::claim(2 << 30);
    let copies: String = (0..9000).map(|index| format!("; a{index} := x")).collect();
    let history = explored(
        "",
        &format!("x := 2; i := 0; while (i < 21) (x := x * x; i := i + 1){copies}"),
        1 << 20,
    );
    assert!(
        matches!(&history.outcome().unwrap().end, End::Limit(limit) if limit.message.contains("1 GB"))
    );
}

#[test]
fn a_rough_visit_is_exact_only_where_the_replay_is_cheap() {
    let reached = |program: &str| {
        let mut history = explored("", program, 20_000);
        let mut machine = history.machine_at(0);
        let checkpoint = history.checkpoints.at_or_before(10_000).step;
        history.visit_near(&mut *machine, checkpoint + 30, 30);
        machine.step() - checkpoint
    };
    assert_eq!(reached("x := 1; while (true) x := x + 1"), 30);
    let huge = "7".repeat(900_000);
    assert_eq!(reached(&format!("x := {huge}; while (true) x := x + 1")), 0);
}
