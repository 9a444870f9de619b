//! Every move, both ways, against a plain list of all the configurations. In tests checkpoints lie a few steps apart.

use super::{open, run};
use crate::debugger::Debugger;
use crate::seeded::for_all;
use crate::semantics::{Activation, Bindings, Call, Datum, Machine, Pause};
use proptest::collection::vec;

const WHILE: &str = "i := 0; x := 0;
while (i < 6) (
  j := 0;
  while (j < i) (
    x := (x + j) % 4;
    j := j + 1
  );
  if x > 1 then skip else x := x + 1;
  i := i + 1
);
while (i > 4) i := i - 1";

const LAMA: &str = "var i = 0, x = 0, a = [0, 0];
fun f (n) { var j = 0;
  while j < n do
    j := j + 1;
    x := (x + j) % 4
  od;
  if n > 2 then f (n - 2) fi }
while i < 5 do f (i); a[i % 2] := x; write (x); i := i + 1 od";

struct Seen {
    store: Bindings,
    rules: Vec<&'static str>,
    starts_any: bool,
    starts_line_5: bool,
    unfolds: bool,
    loops: Vec<(usize, u64)>,
    call: Option<Call>,
    loop_depth: Option<usize>,
}

fn look(debugger: &Debugger, at: &dyn Machine) -> Seen {
    let loaded = debugger.loaded();
    let on_line_5 =
        loaded.program.statements().iter().position(|span| loaded.source.line_of(span.start) == 5);
    let loops: Vec<Activation> = at.loops(99);
    Seen {
        store: at.store(),
        rules: at.context(usize::MAX).into_iter().chain(at.rule()).map(|rule| rule.name).collect(),
        starts_any: at.starts(None),
        starts_line_5: at.starts(on_line_5),
        unfolds: at.unfolds().is_some(),
        loop_depth: loops.first().map(|run| run.call_depth),
        loops: loops.iter().map(|run| (run.index, run.entered)).collect(),
        call: at.call(),
    }
}

impl Seen {
    fn depth(&self) -> usize {
        self.call.as_ref().map_or(0, |call| call.depth)
    }

    fn x_is(&self, number: i64) -> bool {
        self.store.get("x") == Some(&Datum::Integer(number.into()))
    }
}

/// Whether `command`, given at step `from`, may stop at `step`.
fn stops(
    seen: &[Seen],
    rule: &str,
    breakpoint: usize,
    command: &str,
    from: usize,
    step: usize,
) -> bool {
    let (start, before, here) = (&seen[from], &seen[step - 1], &seen[step]);
    match (command, breakpoint) {
        ("continue", 0) => here.starts_line_5,
        ("continue", 1) => here.starts_line_5 && here.x_is(1),
        ("continue", 2) => here.rules.contains(&rule),
        ("continue", 3) => here.x_is(2) && !before.x_is(2),
        ("continue", _) => here.store.get("x") != before.store.get("x"),
        ("next", _) => here.starts_any && here.depth() <= start.depth(),
        _ => here.unfolds && start.loops.first().is_none_or(|run| !here.loops[1..].contains(run)),
    }
}

fn finish(seen: &[Seen], from: usize, is_forward: bool) -> usize {
    let start = &seen[from];
    let run = start.loops.first().filter(|_| start.loop_depth == Some(start.depth()));
    let is_inside = |step: usize| match run {
        Some(run) => seen[step].loops.contains(run),
        None => seen[step].depth() > start.depth() || seen[step].call == start.call,
    };
    match is_forward {
        true => (from..seen.len()).find(|&step| !is_inside(step)).unwrap_or(seen.len() - 1),
        false => (0..from)
            .rfind(|&step| !is_inside(step))
            .map_or(0, |step| step + usize::from(run.is_some())),
    }
}

#[test]
fn moves_in_both_directions_stop_where_a_plain_scan_does() {
    for (file, rules, program, rule) in [
        ("a.while", "", WHILE, "SS-IFCONTEXT"),
        ("a.while", "textbook", WHILE, "IF-TRUE"),
        ("a.while", "nielson", WHILE, "comp2"),
        ("a.while", "imp", WHILE, "SEQ-SKIP"),
        ("a.lama", "", LAMA, "If-True"),
    ] {
        let debugger = open(file, rules, program);
        let mut machine = debugger.loaded().program.start();
        let mut seen = vec![look(&debugger, &*machine)];
        while machine.rule().is_some() {
            machine.advance(machine.step() + 1, Pause::NEVER);
            seen.push(look(&debugger, &*machine));
        }
        let last = seen.len() - 1;
        for_all(10, (vec(0..5usize, 1..3), vec(0..=last, 25)), |(breakpoints, starts)| {
            let mut debugger = open(file, rules, program);
            for &breakpoint in &breakpoints {
                run(
                    &mut debugger,
                    [
                        "break 5",
                        "break 5 if x == 1",
                        &format!("break rule {rule}"),
                        "break if x == 2",
                        "watch x",
                    ][breakpoint],
                )
                .unwrap();
            }
            for from in starts {
                let mut lands = |command: &str| {
                    run(&mut debugger, &format!("goto {from}")).unwrap();
                    run(&mut debugger, command).unwrap();
                    debugger.step() as usize
                };
                for command in ["continue", "next", "iteration"] {
                    let is_stop = |&step: &usize| {
                        breakpoints
                            .iter()
                            .any(|&breakpoint| stops(&seen, rule, breakpoint, command, from, step))
                    };
                    assert_eq!(
                        lands(command),
                        (from + 1..=last).find(is_stop).unwrap_or(last),
                        "{file} {rules}: {command} from {from}"
                    );
                    assert_eq!(
                        lands(&format!("reverse-{command}")),
                        (1..from).rfind(is_stop).unwrap_or(0),
                        "{file} {rules}: reverse-{command} from {from}"
                    );
                }
                assert_eq!(
                    lands("finish"),
                    finish(&seen, from, true),
                    "{file} {rules}: finish from {from}"
                );
                if seen[from].loops.first().is_none_or(|&(_, entered)| entered < from as u64) {
                    assert_eq!(
                        lands("reverse-finish"),
                        finish(&seen, from, false),
                        "{file} {rules}: reverse-finish from {from}"
                    );
                }
                assert_eq!(lands("back 7"), from.saturating_sub(7));
            }
        });
    }
}
