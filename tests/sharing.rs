//! The command that `share` prints, given to a shell.
#![cfg(unix)]

use serde_json::Value;
use std::path::Path;
use std::process::Command;

const WHILST: &str = env!("CARGO_BIN_EXE_whilst");
/// What tells one state of the debugger from another, before and after it runs on.
const PROBES: [&str; 6] = ["step 0", "breakpoints", "display", "continue", "goto end", "back 2"];

fn replies(mut command: Command, commands: &[&str]) -> Vec<Value> {
    command.args(["--batch", "--format", "json"]);
    command.args(commands.iter().flat_map(|each| ["-x", each]));
    let output = command.output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success(), "{text}{}", String::from_utf8_lossy(&output.stderr));
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Returns the shared command, which must lead to the same answers as `commands` do.
#[track_caller]
fn check(words: &[&str], commands: &[&str]) -> String {
    let mut first = Command::new(WHILST);
    first.arg("debug").args(words);
    let mut before: Vec<Value> = replies(first, &[commands, &["share"], &PROBES].concat());
    let shared: String = before[commands.len()]["share"].as_str().unwrap().to_owned();
    let mut second = Command::new("sh");
    let folder: &Path = Path::new(WHILST).parent().unwrap();
    second.env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()));
    second.args(["-c", &format!("{shared} \"$@\""), "sh"]);
    let mut after: Vec<Value> = replies(second, &PROBES);
    let [before, after] = [&mut before, &mut after].map(|all| {
        let mut last: Vec<Value> = all.split_off(all.len() - PROBES.len());
        // Branches that do not lead to this one are left out, so it may have another number.
        last.iter_mut().for_each(|reply| drop(reply.as_object_mut().unwrap().remove("branch")));
        last
    });
    assert_eq!(before, after, "{shared}");
    shared
}

#[test]
fn a_file_is_named_with_its_flags_breakpoints_and_step() {
    let words = ["examples/factorial.while", "--rules", "textbook", "--set", "k=2"];
    assert_eq!(
        check(&words, &["break 4 if n < 4", "watch k", "display n * 2", "step 7"]),
        "whilst debug examples/factorial.while --rules textbook --set k=2 \
         -x 'break 4 if n < 4' -x 'watch k' -x 'display n * 2' -x 'goto 7'"
    );
    assert_eq!(check(&words[..1], &[]), "whilst debug examples/factorial.while");
}

#[test]
fn a_disabled_breakpoint_stays_so() {
    let commands = ["break 2", "break 4", "break 5", "delete 1", "disable 2", "step"];
    let (mut first, words) = (Command::new(WHILST), ["debug", "examples/factorial.while"]);
    first.args(words);
    assert_eq!(
        replies(first, &[&commands[..], &["share"]].concat())[commands.len()]["share"],
        "whilst debug examples/factorial.while -x 'disable break 4' -x 'break 5' -x 'goto 1'"
    );
    check(&words[1..], &["break 4", "break 5", "disable 1", "step"]);
}

#[test]
fn a_branch_is_made_again_from_the_edits_that_lead_to_it() {
    let edits = ["goto 4", "set n = 9", "branch 0", "set n = n - 1", "goto 30", "set acc = 0"];
    let commands = [&edits[..], &["goto 17", "set acc = 10 * 100000000000000000000000", "goto 9"]];
    assert!(check(&["examples/factorial.while"], &commands.concat()).ends_with(
        "-x 'goto 4' -x 'set n = n - 1' -x 'goto 17' -x 'set acc = 10 * 100000000000000000000000' -x 'goto 9'"
    ));
}

#[test]
fn choices_and_outcomes_are_taken_again() {
    let race = ["-e", "x := 0; ((x := x + 1) par (x := x * 2 + 5)); y := x"];
    for outcome in ["outcomes 1", "outcomes 2", "outcomes 3"] {
        check(&race, &[outcome]);
        check(&race, &[outcome, "goto 3", "set x = 4", "step"]);
    }
    check(&race, &["goto 2", "choose 2", "choose 2"]);
    check(&[&race[..], &["--choices", "random", "--seed", "3"]].concat(), &["step 3", "choose 1"]);
    assert!(check(&["-e", "x := 0; (x := 1 or x := 2)"], &["outcomes 2"]).contains("'choose 2,'"));
}

#[test]
fn a_program_in_no_file_is_in_the_command() {
    let program = "-- it's $HOME `x` \"!!\" \\n %s\n\tid = \\x. x\n(\\y. y) (\\z. z)";
    check(&["--rules", "lambda-name", "-e", &program.replace("\tid", "id")], &["step"]);
    check(&["--lang", "lama", "-e", "\tprintf (\"é\\n'%d'\", 1);\n2", "--ascii"], &["step"]);
    check(&["-e", "-1 + 2 * 3", "--max-steps", "1", "--notation", "core"], &["step"]);
}

#[test]
fn input_keeps_its_lines() {
    let program = "var a = readLine (), b = readLine (), c = readLine (); [a, b, c].string";
    for input in ["one two\n three\n\n", "\n", ""] {
        check(&["--lang", "lama", "-e", program, "--input", input], &["step 3"]);
    }
}

#[test]
fn rules_that_were_switched_are_switched_again() {
    check(&["examples/factorial.while"], &["break 4", "rules textbook", "step 5"]);
    let commands =
        ["step", "rules lambda-value here", "step", "rules lambda-name here", "names off"];
    assert_eq!(
        check(&["examples/booleans.lam"], &commands),
        "whilst debug examples/booleans.lam --rules lambda -x 'goto 1' -x 'rules lambda-value here' \
         -x 'goto 1' -x 'rules lambda-name here' -x 'names off'"
    );
}

#[test]
fn a_page_ends_as_the_screen_does() {
    for (program, has_value) in [
        ("x := 1; print x", false),
        ("x := 5", false),
        ("x := 2; while x > 0 do x := x - 1", false),
        ("x := 1; x > 1", true),
        ("x := 1; x", true),
    ] {
        let arguments = ["trace", "-e", program, "--format", "html"];
        let page = String::from_utf8(Command::new(WHILST).args(arguments).output().unwrap().stdout);
        let sentence = if has_value { "ends with the value" } else { "The program has finished" };
        assert!(page.unwrap().contains(sentence), "{program}");
    }
}

#[test]
fn text_does_not_replace_a_picture() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["run.pdf", "run.SVG", "run.png"] {
        let file = folder.path().join(name);
        std::fs::write(&file, "picture").unwrap();
        let mut trace = Command::new(WHILST);
        trace.args(["trace", "-e", "1 + 2", "-o"]).arg(&file);
        assert_eq!(trace.output().unwrap().status.code(), Some(2));
        assert_eq!(std::fs::read_to_string(&file).unwrap(), "picture");
        assert!(trace.args(["--format", "text"]).output().unwrap().status.success());
        assert!(std::fs::read_to_string(&file).unwrap().contains("1 + 2"));
    }
}
