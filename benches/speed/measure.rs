//! Times processes, and reads how much memory they took.

use std::io::Write;
use std::process::{Child, Command, Output, Stdio};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use tempfile::NamedTempFile;

pub struct Measured {
    pub seconds: f64,
    pub megabytes: f64,
    pub output: String,
}

/// This build, or the one that `WHILST` names, to compare with.
pub fn binary() -> String {
    std::env::var("WHILST").unwrap_or_else(|_| env!("CARGO_BIN_EXE_whilst").to_owned())
}

pub fn program(name: &str) -> String {
    format!("{}/benches/programs/{name}", env!("CARGO_MANIFEST_DIR"))
}

pub fn file_of(text: &str) -> NamedTempFile {
    let mut file: NamedTempFile = NamedTempFile::new().expect("a temporary file");
    file.write_all(text.as_bytes()).expect("room for a temporary file");
    file
}

/// The most memory that a running process has held. Only Linux tells.
pub fn peak_megabytes(process: u32) -> Option<f64> {
    let status: String = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line: &str = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().trim_end_matches(" kB").parse::<f64>().ok()? / 1024.0)
}

pub fn measure(command: &mut Command) -> Measured {
    measure_to_exit(0, command)
}

fn measure_to_exit(code: i32, command: &mut Command) -> Measured {
    measure_with_input(code, command, Stdio::null())
}

fn measure_with_input(code: i32, command: &mut Command, input: Stdio) -> Measured {
    let started = Instant::now();
    let child: Child =
        command.stdin(input).stdout(Stdio::piped()).spawn().expect("the program starts");
    let (process, is_done) = (child.id(), AtomicBool::new(false));
    std::thread::scope(|scope| {
        let watcher = scope.spawn(|| {
            let mut peak: f64 = f64::NAN;
            while !is_done.load(Ordering::Relaxed) {
                peak = peak_megabytes(process).unwrap_or(peak);
                std::thread::sleep(Duration::from_millis(2));
            }
            peak
        });
        let output: Output = child.wait_with_output().expect("the program ends");
        let seconds: f64 = started.elapsed().as_secs_f64();
        is_done.store(true, Ordering::Relaxed);
        assert_eq!(output.status.code(), Some(code), "{command:?}");
        Measured {
            seconds,
            megabytes: watcher.join().expect("the watcher ends"),
            output: String::from_utf8_lossy(&output.stdout).into_owned(),
        }
    })
}

pub fn whilst(arguments: &[&str]) -> Measured {
    measure(Command::new(binary()).args(arguments))
}

/// Standard input is this file.
pub fn whilst_reading(file: &NamedTempFile, arguments: &[&str]) -> Measured {
    let input: Stdio = file.reopen().expect("the file is there").into();
    measure_with_input(0, Command::new(binary()).args(arguments).stderr(Stdio::null()), input)
}

/// Nothing if SWI-Prolog is not installed.
pub fn prolog(arguments: &[&str]) -> Option<Measured> {
    Command::new("swipl").arg("--version").output().ok()?;
    Some(measure(Command::new("swipl").args(arguments)))
}

/// A run that a limit ends.
pub fn whilst_to_limit(arguments: &[&str]) -> Measured {
    whilst_to_exit(3, arguments)
}

pub fn whilst_to_exit(code: i32, arguments: &[&str]) -> Measured {
    let mut command = Command::new(binary());
    measure_to_exit(code, command.args(arguments).stderr(Stdio::null()))
}

/// The debugger, with rewinding on as it always is.
pub fn debug(arguments: &[&str], commands: &[&str]) -> Measured {
    let commands = commands.iter().flat_map(|&command| ["-x", command]);
    whilst(
        &["debug", "--batch", "--format", "json"]
            .into_iter()
            .chain(arguments.iter().copied())
            .chain(commands)
            .collect::<Vec<&str>>(),
    )
}

pub fn python(arguments: &[&str]) -> Measured {
    // What is on the path may be a slow wrapper, and the interpreter's own start is no part of an algorithm.
    static INTERPRETER: LazyLock<(String, f64)> = LazyLock::new(|| {
        let named: String = std::env::var("PYTHON").unwrap_or_else(|_| "python3".to_owned());
        let path: String =
            measure(Command::new(named).args(["-c", "import sys; print(sys.executable, end='')"]))
                .output;
        let start: f64 = (0..5)
            .map(|_| measure(Command::new(&path).args(["-c", ""])).seconds)
            .fold(f64::MAX, f64::min);
        (path, start)
    });
    let measured: Measured = measure(Command::new(&INTERPRETER.0).args(arguments));
    Measured { seconds: measured.seconds - INTERPRETER.1, ..measured }
}

/// Nothing if Maude is not installed.
pub fn maude(module: &std::path::Path) -> Option<Measured> {
    Command::new("maude").arg("--version").output().ok()?;
    Some(measure(Command::new("maude").args(["-no-banner", "-batch"]).arg(module)))
}

/// Takes turns, so that both meet the same noise, and keeps the best of three of each.
pub fn race(ours: impl Fn() -> Measured, theirs: impl Fn() -> Measured) -> [Measured; 2] {
    let faster = |a: Measured, b: Measured| if a.seconds < b.seconds { a } else { b };
    (1..3).fold([ours(), theirs()], |[a, b], _| [faster(a, ours()), faster(b, theirs())])
}

pub fn row(what: &str, figures: &str) {
    println!("  {what:<44} {figures}");
}
