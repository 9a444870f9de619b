//! From a key to its frame, through a pseudo-terminal of 80×24.

use crate::measure::{binary, file_of, peak_megabytes, row};
use crate::terminal::{ESC, LEFT, RIGHT, Terminal};
use std::time::Instant;

const ITERATIONS: u64 = 77_000_000;
const STEPS: u64 = 13 * ITERATIONS + 8;

fn milliseconds(wait: impl FnOnce()) -> f64 {
    let started = Instant::now();
    wait();
    started.elapsed().as_secs_f64() * 1e3
}

fn spread(mut times: Vec<f64>) -> (f64, String) {
    times.sort_by(f64::total_cmp);
    let worst: f64 = times[times.len() - 1];
    (
        worst,
        format!(
            "median {:.1} ms, 95% {:.1} ms, worst {worst:.1} ms",
            times[times.len() / 2],
            times[times.len() * 95 / 100]
        ),
    )
}

/// A hundred steps back from `step`, and forward again.
fn stepping(terminal: &mut Terminal, step: u64) -> String {
    terminal.press(&format!("{step}G")).is_at(step);
    let moves = (step - 100..step)
        .rev()
        .map(|to| (LEFT, to))
        .chain((step - 99..=step).map(|to| (RIGHT, to)));
    spread(moves.map(|(key, to)| milliseconds(|| _ = terminal.press(key).is_at(to))).collect()).1
}

pub fn rewind() {
    let mut terminal = Terminal::run(&binary(), &["examples/billion.while"], &[]);
    terminal.is_at(0);
    let run: f64 = milliseconds(|| _ = terminal.press("G").is_at(STEPS));
    row("goto end, 10^9 steps", &format!("{:.1} s", run / 1e3));
    // A multiplier near the golden ratio scatters the targets evenly.
    let jumps = (1..=200u64)
        .map(|index| index * 618_033_989 % STEPS)
        .map(|to| milliseconds(|| _ = terminal.press(&format!("{to}G")).is_at(to)));
    let (worst, jumps) = spread(jumps.collect());
    row("a jump, to its frame", &format!("{jumps} (1/{:.0} of the run)", run / worst));
    row("a step either way, to its frame", &stepping(&mut terminal, STEPS / 2));
    let peak: Option<f64> = terminal.child.process_id().and_then(peak_megabytes);
    row("peak memory", &format!("{:.1} MB", peak.unwrap_or(f64::NAN)));

    terminal.press(":break if s < 0\r").shows("breakpoint 1");
    let interruptions = ["C", "c"].into_iter().cycle().take(10).map(|key| {
        terminal.press(key).shows("Esc stops");
        milliseconds(|| _ = terminal.press(ESC).shows("interrupted"))
    });
    row("Esc during a search either way", &spread(interruptions.collect()).1);
}

pub fn keys() {
    type Statement = fn(u32) -> String;
    let programs: [(&str, Statement); 2] = [
        ("100,000 statements", |index| format!("x := {index} + 1;\n")),
        ("100,000 statements and variables", |index| format!("x{index} := {index} + 1;\n")),
    ];
    for (what, statement) in programs {
        let file = file_of(&(0..100_000).map(statement).collect::<String>());
        let started = Instant::now();
        let mut terminal = Terminal::run(&binary(), &[&file.path().to_string_lossy()], &[]);
        terminal.is_at(0);
        row(&format!("opening {what}"), &format!("{:.2} s", started.elapsed().as_secs_f64()));
        row("  a step either way, to its frame", &stepping(&mut terminal, 150_000));
    }
}
