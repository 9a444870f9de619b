//! What is shown of rule files of several kinds: traces, trees, and why a rule does not apply.

use assert_cmd::cargo::cargo_bin_cmd;
use expect_test::{Expect, expect};
use serde_json::{Value, json};

/// The output, the errors and the exit code.
fn whilst(arguments: &[&str]) -> (String, String, i32) {
    let mut command = cargo_bin_cmd!("whilst");
    command.current_dir("tests/shown").env("LC_ALL", "C.UTF-8");
    let output = command
        .env_remove("COLUMNS")
        .args(arguments)
        .output()
        .unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    (
        text(output.stdout),
        text(output.stderr),
        output.status.code().unwrap(),
    )
}

/// `command` is a subcommand, a rule file's name, and further flags; `last` is the value of the last of those.
fn under(command: &str, last: &[&str]) -> (String, String, i32) {
    let words: Vec<&str> = command.split(' ').collect();
    let file: String = format!("{}.rules", words[1]);
    whilst(&[&[words[0], "--rules", &file], &words[2..], last].concat())
}

#[track_caller]
fn check(command: &str, last: &str, expected: Expect) {
    let (out, errors, code) = under(command, &[last]);
    expected.assert_eq(&format!("{out}{errors}exit {code}\n"));
}

fn lines(command: &str, last: &str) -> Vec<Value> {
    let (out, ..) = under(command, &[last, "--format", "json"]);
    out.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[track_caller]
fn debug(rules: &str, program: &str, commands: &[&str], expected: Expect) {
    let commands = commands.iter().flat_map(|command| ["-x", command]);
    let arguments: Vec<&str> = [program].into_iter().chain(commands).collect();
    let (out, errors, _) = under(&format!("debug {rules} --batch -e"), &arguments);
    expected.assert_eq(&(out + &errors));
}

const STACK: &str = "push 1; save x; load x; push 2; add; halt";

#[test]
fn a_machine_is_traced_in_its_own_form() {
    check("trace stack -e", STACK, expect![[""]]);
    let trace = lines("trace stack -e", STACK);
    assert_eq!(trace[3]["term"], "⟨push 2; add; halt, 1 :: nil⟩");
    assert_eq!(
        trace[3]["configuration"],
        "⟨push 2; add; halt, 1 :: nil, {x ↦ 1}⟩"
    );
    assert_eq!(
        trace[6],
        json!({"status": "value", "value": 3, "store": {"x": 1}, "steps": 5})
    );
}

#[test]
fn a_label_is_the_one_at_the_root() {
    check(
        "trace labels -e",
        "hide (a! . stop) ‖ b? . stop",
        expect![[""]],
    );
    check(
        "derive labels --step 1 -e",
        "hide (a! . stop)",
        expect![[""]],
    );
    assert_eq!(
        lines("trace labels -e", "hide (a! . stop)")[1]["label"],
        "tick"
    );
}

#[test]
fn a_second_map_is_part_of_the_configuration() {
    let program: &str = "let r = ref 7 in !r";
    check("derive references --step 2 -e", program, expect![[""]]);
    let step: &Value = &lines("trace references -e", program)[2];
    assert_eq!(
        (&step["term"], &step["store"]),
        (&json!("let r = ℓ0 in !ℓ0"), &json!({"ℓ0": 7}))
    );
}

#[test]
fn a_big_step_finishes_a_node_and_attempts_do_not_count() {
    check(
        "trace closures -e",
        "if 2 < 1 then 3 else (fun x -> x) 4",
        expect![[""]],
    );
}

#[test]
fn environments_get_names_inside_closures_too() {
    check(
        "derive closures --width 60 -e",
        "let outer = 1 in let second = 2 in let third = 3 in let fourth = 4 in (fun x -> x) 5",
        expect![[""]],
    );
}

#[test]
fn big_steps_rewind_watch_and_explain() {
    debug(
        "natural",
        "i := 0;\nwhile i < 2 do (i := i + 1; print i)",
        &[
            "watch i",
            "continue",
            "continue",
            "why i",
            "print i + 10",
            "back",
            "set i = 5",
            "delete",
            "break rule leave",
            "continue",
            "why not turn",
            "reverse-continue",
            "derivation",
        ],
        expect![[""]],
    );
}

#[test]
fn big_steps_write_and_read_in_order() {
    check(
        "run natural --input 4 -e",
        "print 1; read x; print x + 1; print y",
        expect![[""]],
    );
}

#[test]
fn a_goal_that_needs_itself_is_endless_and_one_that_grows_meets_a_limit() {
    let outcome: &Value = &lines("run natural -e", "x := 1; while 0 < x do x := 1")[0];
    // Two nodes set x; a round has three for the test and two for the body.
    assert_eq!(
        (&outcome["status"], &outcome["cycle"]),
        (&json!("endless"), &json!({"from": 2, "period": 5}))
    );
    check(
        "derive closures -e",
        "let rec f x = f x in f 1",
        expect![[""]],
    );
    assert_eq!(
        lines("derive closures -e", "let rec f x = f (x + 1) in f 1")[0]["status"],
        "limit"
    );
}

#[test]
fn a_stuck_term_names_the_closest_rules() {
    check("run typed -e", "1 + (if 2 then 3 else 4)", expect![[""]]);
    check(
        "derive closures -e",
        "let count = 1 in (fun x -> x) cuont",
        expect![[""]],
    );
    for (rules, program, kind) in [
        ("typed", "1 + true", "type"),
        ("typed", "1 + x", "no-rule"),
        ("closures", "1 2", "type"),
        ("stack", "load x; halt", "unbound-variable"),
    ] {
        assert_eq!(
            lines(&format!("run {rules} -e"), program)[0]["error"]["kind"],
            kind,
            "{program}"
        );
    }
}

#[test]
fn why_not_asks_about_any_rule() {
    debug(
        "typed",
        "(λx: int. x) (1 + 2) + fst (3, 4)",
        &[
            "why not BETA",
            "why not add",
            "why not FST",
            "why not LET",
            "why not T-APP",
            "why not BETTA",
        ],
        expect![[""]],
    );
}

#[test]
fn any_judgement_is_derived() {
    check(
        "derive typed --goal",
        "∅ ⊢ λx: int. x + 1 : ?",
        expect![[""]],
    );
    check(
        "derive typed --goal",
        "∅ ⊢ λx: bool. x + 1 : ?",
        expect![[""]],
    );
    check("derive typed --goal", "∅ ⊢ 1 : bool", expect![[""]]);
    let root: &Value = &lines("derive typed --goal", "⊢ (1, true) : int × bool")[0];
    assert_eq!(
        (&root["judgement"], &root["results"]),
        (
            &json!("{} ⊢ (1, true) : int × bool"),
            &json!(["int × bool"])
        )
    );
}

#[test]
fn printed_rules_run_as_they_stand() {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("copy.rules");
    let copy: &str = copy.to_str().unwrap();
    for (name, flag, program) in [
        ("stack.rules", "--rules", STACK),
        ("while", "--lang", "x := 2; x * 3"),
    ] {
        assert_eq!(whilst(&["rules", name, "-o", copy]).2, 0);
        let run = |flag: &str, rules: &str| {
            whilst(&["run", flag, rules, "--format", "json", "-e", program])
        };
        assert_eq!(run("--rules", copy), run(flag, name));
    }
}

#[test]
fn a_faulty_file_gets_all_its_errors() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("faulty.rules");
    let text: String = std::fs::read_to_string("tests/shown/stack.rules").unwrap();
    std::fs::write(
        &file,
        text.replace("⟨push n; c", "⟨psuh n; c")
            .replace("m(x) :: k", "m(x) :: k₂"),
    )
    .unwrap();
    let file: &str = file.to_str().unwrap();
    for command in [
        &["rules", file][..],
        &["run", "--rules", file, "-e", "halt"],
    ] {
        let (out, _, code) = whilst(&[command, &["--format", "json"]].concat());
        let report: Value = serde_json::from_str(&out).unwrap();
        assert_eq!(
            (code, &report["status"], &report["error"]["file"]),
            (2, &json!("syntax"), &json!(file))
        );
        let places: Vec<&Value> = report["errors"]
            .as_array()
            .unwrap()
            .iter()
            .map(|error| &error["line"])
            .collect();
        assert_eq!(places, [15, 22]);
    }
}
