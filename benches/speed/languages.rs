//! Whole runs, against the same algorithm in CPython.

use crate::measure::{Measured, debug, file_of, program, python, race, row};

pub const ITERATIONS: u64 = 10_000_000;

pub fn sum_in_python() -> Measured {
    let measured: Measured = python(&[&program("sum.py"), &ITERATIONS.to_string()]);
    Measured { seconds: measured.output.trim().parse().expect("a time"), ..measured }
}

pub fn loops() {
    row("against", python(&["--version"]).output.trim());
    let (sum, bound) = (program("sum.while"), format!("N={ITERATIONS}"));
    let compare = |what: &str, arguments: &[&str], commands: &[&str], last_step: u64| {
        let [ours, theirs] =
            race(|| debug(&[arguments, &["--set", &bound]].concat(), commands), sum_in_python);
        assert!(ours.output.contains(&format!("\"step\":{last_step},")), "{what}: {}", ours.output);
        let rate: f64 = ITERATIONS as f64 / ours.seconds / 1e6;
        row(
            what,
            &format!(
                "{:.2}× CPython, {rate:.1} M iterations/s, {:.0} MB",
                theirs.seconds / ours.seconds,
                ours.megabytes
            ),
        );
    };
    // Reading N is a step, so an iteration takes 14.
    compare("goto end, with N a variable", &[&sum], &["goto end"], 14 * ITERATIONS + 9);
    let text: String =
        std::fs::read_to_string(&sum).expect("the program").replace('N', &ITERATIONS.to_string());
    let (plain, steps) = (file_of(&text), 13 * ITERATIONS + 8);
    let plain: &str = &plain.path().to_string_lossy();
    compare("goto end", &[plain], &["goto end"], steps);
    compare(
        "continue, under `break 4 if s < 0`",
        &[plain],
        &["break 4 if s < 0", "continue"],
        steps,
    );
    compare("continue, under `break if s < 0`", &[plain], &["break if s < 0", "continue"], steps);
    let crowd: String = (0..1000).map(|index| format!("v{index} := {index};\n")).collect();
    compare(
        "goto end, among 1,000 variables",
        &[&file_of(&(crowd.clone() + &text)).path().to_string_lossy()],
        &["goto end"],
        steps + 2000,
    );

    let body: String = (0..1000).map(|index| format!("v{index} := v{index} + i;\n")).collect();
    let busy = file_of(&format!("{crowd} i := 0; while (i < 100000) ({body} i := i + 1)"));
    let measured: Measured = debug(&[&busy.path().to_string_lossy()], &["goto end"]);
    row(
        "a loop that writes all 1,000, 5×10^8 steps",
        &format!("{:.1} s, {:.0} MB", measured.seconds, measured.megabytes),
    );
}

pub fn lama() {
    for name in ["ackermann", "bubble"] {
        let [ours, theirs] = race(
            || debug(&[&program(&format!("{name}.lama"))], &["goto end"]),
            || python(&[&program(&format!("{name}.py"))]),
        );
        let reply: serde_json::Value = serde_json::from_str(&ours.output).expect("a line of JSON");
        assert_eq!(reply["output"], theirs.output, "{name}");
        row(
            name,
            &format!(
                "{:.2}× CPython, {:.2} s, {:.0} MB",
                theirs.seconds / ours.seconds,
                ours.seconds,
                ours.megabytes
            ),
        );
    }
    let churn: Measured = debug(&[&program("churn.lama")], &["goto end"]);
    row(
        "allocating and dropping cells",
        &format!("{:.2} s, {:.0} MB", churn.seconds, churn.megabytes),
    );
}
