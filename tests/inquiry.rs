//! `explore`, `test`, `compare`, many stores and choices, through the binary.

#[path = "support/faults.rs"]
mod faults;

use assert_cmd::cargo::cargo_bin_cmd;
use expect_test::{Expect, expect};
use serde_json::{Value, json};
use tempfile::TempDir;

const RACE: &str = "--rules|concurrent.rules|-e|x := 1 par (x := 2; x := x + 2)";

/// Holds the rule files that the tests name.
struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.add("concurrent.rules", include_str!("../benches/programs/concurrent.rules"));
        folder.add("lists.rules", include_str!("../benches/programs/lists.rules"));
        folder.add("typed.rules", include_str!("../benches/programs/typed.rules"));
        folder.add("and.rules", include_str!("../examples/and.rules"));
        folder
    }

    fn add(&self, name: &str, text: &str) -> &Folder {
        std::fs::write(self.0.path().join(name), text).unwrap();
        self
    }

    fn run(&self, arguments: &[&str]) -> (String, String, i32) {
        let mut command = cargo_bin_cmd!("whilst");
        command.env("LC_ALL", "C.UTF-8").env("COLUMNS", "100").current_dir(self.0.path());
        let output = command.args(arguments).output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        (text(output.stdout), text(output.stderr), output.status.code().unwrap())
    }

    /// Arguments are set apart by `|`.
    #[track_caller]
    fn check(&self, arguments: &str, expected: Expect) {
        let (out, errors, exit) = self.run(&arguments.split('|').collect::<Vec<&str>>());
        let errors: String = errors.lines().map(|line| format!("! {line}\n")).collect();
        expected.assert_eq(&format!("{out}{errors}exit {exit}\n"));
    }

    #[track_caller]
    fn lines(&self, arguments: &str) -> (Vec<Value>, i32) {
        let (out, errors, exit) =
            self.run(&arguments.split('|').chain(["--format", "json"]).collect::<Vec<&str>>());
        assert!(!out.is_empty(), "{arguments}: {errors}");
        (out.lines().map(|line| serde_json::from_str(line).unwrap()).collect(), exit)
    }

    /// The one answer of a search that no clock cuts short.
    #[track_caller]
    fn answer(&self, arguments: &str, cases: u32) -> (Value, i32) {
        let (mut lines, exit) =
            self.lines(&format!("{arguments}|--seconds|600|--max-cases|{cases}"));
        assert_eq!(lines.len(), 1, "{arguments}");
        (lines.remove(0), exit)
    }

    /// The outcome of a printed command.
    fn replay(&self, command: &Value) -> Value {
        let words: Vec<String> = shell_words::split(command.as_str().unwrap()).unwrap();
        self.lines(&format!("run|{}", words[1..].join("|"))).0.remove(0)
    }
}

#[test]
fn explore_lists_each_ending_with_a_way_to_it() {
    // `x := 1` comes first, between the others, or last.
    Folder::new().check(&format!("explore|{RACE}"), expect![[r#"
        {x ↦ 4}    after 3 steps
          whilst -e 'x := 1 par (x := 2; x := x + 2)' --rules concurrent.rules

        {x ↦ 3}    after 3 steps
          whilst -e 'x := 1 par (x := 2; x := x + 2)' --rules concurrent.rules --choices 2

        {x ↦ 1}    after 3 steps
          whilst -e 'x := 1 par (x := 2; x := x + 2)' --rules concurrent.rules --choices 2,2

        3 endings, among 9 configurations and 8 transitions. Every run ends.
        ! warning: no rule mentions `abort`
        !  --> concurrent.rules:8:85
        !   |
        ! 8 | S ::= x := a | skip | S; S | if b then S else S | while b do S | S or S | S par S | abort
        !   |                                                                                     ^^^^^
        !   = hint: a run that reaches it is stuck: write a rule for it, or make it a value
        exit 0
    "#]]);
}

#[test]
fn every_ending_replays_and_the_count_is_maude_s() {
    let folder = Folder::new();
    let thread =
        |i: &str, t: &str| format!("(while {i} ≤ 2 do ({t} := x; x := {t} + 1; {i} := {i} + 1))");
    let set: &str = "--set|i=1|--set|j=1|--set|t=0|--set|u=0|--set|x=0";
    let program: String =
        format!("--rules|concurrent.rules|{set}|-e|{} par {}", thread("i", "t"), thread("j", "u"));
    let (mut endings, exit) = folder.lines(&format!("explore|{program}"));
    let summary: Value = endings.pop().unwrap();
    assert_eq!(
        (&summary["configurations"], &summary["complete"], &summary["endless"], exit),
        (&json!(760), &json!(true), &json!(false), 0)
    );
    let mut totals: Vec<i64> =
        endings.iter().map(|it| it["store"]["x"].as_i64().unwrap()).collect();
    totals.sort_unstable();
    totals.dedup();
    assert_eq!(totals, [2, 3, 4]);
    for ending in &endings {
        let choices: String = ending["choices"].to_string();
        let run: Value = folder
            .lines(&format!("run|{program}|--choices|{}", choices.trim_matches(['[', ']'])))
            .0
            .remove(0);
        assert_eq!((&run["store"], &run["steps"]), (&ending["store"], &ending["steps"]));
    }
}

#[test]
fn explore_tells_of_stuck_and_endless_runs_and_of_its_limits() {
    let folder = Folder::new();
    let explore =
        |arguments: &str| folder.lines(&format!("explore|--rules|concurrent.rules|-e|{arguments}"));
    let (lines, exit) = explore("abort or (while true do skip)");
    assert_eq!(
        (&lines[0]["status"], &lines[0]["choices"], exit),
        (&json!("stuck"), &json!([1]), 0)
    );
    assert_eq!(lines[1]["cycle"], json!({"from": 1, "period": 3, "choices": [2]}));
    // Two schedules that meet again make no cycle.
    assert_eq!(explore("x := 1 par y := 1").0[1]["endless"], false);
    for limit in ["--max-configurations|50", "--max-steps|49"] {
        let (lines, exit) = explore(&format!("skip or (while true do x := x + 1)|{limit}"));
        assert_eq!(
            (&lines[0]["status"], &lines[1]["complete"], &lines[1]["endless"], exit),
            (&json!("value"), &json!(false), &json!(false), 3)
        );
    }
    // A limit that is just enough is not met.
    assert_eq!(explore("skip; skip|--max-configurations|3|--max-steps|2").1, 0);
}

#[test]
fn shortcuts_give_the_graph_that_derivations_do() {
    let folder = Folder::new();
    for program in [
        "x := 1; (x := 1 par x := 1 par y := x); (skip or x := y + 1)",
        "(y := x par x := 2) or (z := 0; (y := x par x := 3))",
        "(while x ≤ 2 do x := x + 1) par (x := x * 2 or while true do y := 1)",
    ] {
        let arguments = ["explore", "--rules", "concurrent.rules", "-e", program];
        // A drawing needs every derivation.
        let drawn: String = folder.run(&[&arguments[..], &["--format", "dot"]].concat()).0;
        let summary: Value = folder.lines(&arguments.join("|")).0.pop().unwrap();
        let steps: usize = drawn.matches(" -> ").count();
        assert_eq!(summary["transitions"], steps, "{program}");
        assert_eq!(
            summary["configurations"],
            drawn.matches("[label=").count() - steps,
            "{program}"
        );
    }
}

#[test]
fn a_step_that_saves_the_store_is_explored_with_all_of_it() {
    let folder = Folder::new();
    let rules = "language Undo
n ::= integer
x ::= name
S ::= x := n | S or S | undoing S
σ ::= {x ↦ n}
R ::= S | back σ | end
small steps R, σ → R′, σ′
start S, σ
final end, σ

───────────────────────── set
x := n, σ → end, σ[x ↦ n]

──────────────────── left
S₁ or S₂, σ → S₁, σ

──────────────────── right
S₁ or S₂, σ → S₂, σ

──────────────────────────────────── save
undoing x := n, σ → back σ, σ[x ↦ n]

─────────────────── restore
back σ₁, σ → end, σ₁
";
    folder.add("undo.rules", rules);
    let (lines, exit) =
        folder.lines("explore|--rules|undo.rules|--set|y=7|-e|(undoing (x := 1)) or (x := 2)");
    let stores: Vec<&Value> = lines.iter().filter_map(|line| line.get("store")).collect();
    assert_eq!((stores, exit), (vec![&json!({"x": 2, "y": 7}), &json!({"y": 7})], 0));
}

#[test]
fn find_stops_at_the_nearest_store() {
    let folder = Folder::new();
    let (lines, exit) = folder.lines(&format!("explore|{RACE}|--find|x == 2"));
    assert_eq!(
        (&lines[0], exit),
        (&json!({"status": "found", "store": {"x": 2}, "steps": 1, "choices": [2]}), 0)
    );
    assert_eq!(folder.lines(&format!("explore|{RACE}|--find|x == 5")).0[0]["found"], false);
    assert_eq!(
        folder
            .run(&["explore", "--rules", "concurrent.rules", "-e", "x := 1", "--find", "y == 1"])
            .2,
        2
    );
}

#[test]
fn the_graph_is_drawn() {
    Folder::new().check(
        "explore|--rules|concurrent.rules|-e|x := 1 or abort|--format|dot",
        expect![[r#"
            digraph runs {
              node [shape=box, style=rounded];
              0 [label="⟨x := 1 or abort, {}⟩"];
              0 -> 1 [label="1: or1"];
              0 -> 2 [label="2: or2"];
              1 [label="⟨x := 1, {}⟩"];
              1 -> 3 [label="ass"];
              2 [label="⟨abort, {}⟩", color=red];
              3 [label="{x ↦ 1}", peripheries=2];
            }
            ! warning: no rule mentions `abort`
            !  --> concurrent.rules:8:85
            !   |
            ! 8 | S ::= x := a | skip | S; S | if b then S else S | while b do S | S or S | S par S | abort
            !   |                                                                                     ^^^^^
            !   = hint: a run that reaches it is stuck: write a rule for it, or make it a value
            exit 0
        "#]],
    );
}

#[test]
fn a_run_that_met_a_choice_says_so() {
    let folder = Folder::new();
    folder.check(&format!("trace|{RACE}|--choices|2,1"), expect![[r#"
        // whilst: --rules concurrent.rules
          ⟨x := 1 par x := 2; x := x + 2, {}⟩
        → ⟨x := 1 par x := x + 2, {x ↦ 2}⟩         [par3, comp2, ass]  // choice 2 of 2
        → ⟨x := x + 2, {x ↦ 1}⟩                    [par2, ass]  // choice 1 of 2
        → {x ↦ 3}                                  [ass]
        ! warning: no rule mentions `abort`
        !  --> concurrent.rules:8:85
        !   |
        ! 8 | S ::= x := a | skip | S; S | if b then S else S | while b do S | S or S | S par S | abort
        !   |                                                                                     ^^^^^
        !   = hint: a run that reaches it is stuck: write a rule for it, or make it a value
        ! note: this is one run of several: it had a choice at 2 steps. `whilst explore` lists every ending, and `--choices` picks a run
        exit 0
    "#]]);
    let counts: Vec<Value> = folder
        .lines(&format!("trace|{RACE}|--choices|2"))
        .0
        .iter()
        .map(|line| line["choices"].clone())
        .collect();
    assert_eq!(Value::from(counts), json!([null, 2, 2, null, null]));
    let random = |seed: u32| {
        folder.lines(&format!("run|{RACE}|--choices|random|--seed|{seed}")).0[0]["store"]["x"]
            .as_i64()
    };
    assert_eq!(random(3), random(3));
    assert!((1..12).any(|seed| random(seed) != random(0)));
}

#[test]
fn choose_and_outcomes_make_branches() {
    let commands = [
        "choose",
        "choose 3",
        "choose 2",
        "diff",
        "outcomes",
        "outcomes 2",
        "diff 1 2",
        "choose 1",
    ];
    Folder::new().check(
        &format!("debug|--batch|{RACE}|-x|{}", commands.join("|-x|")),
        expect![[r#"
            ▶ 1  thread 1   ass   x := 1 → x ↦ 1
              2  thread 2   ass   x := 2 → x ↦ 2
            branch 1: choice 2 at step 0 of branch 0
            step 1, line 1  ⟨x := 1 par x := x + 2, {x ↦ 2}⟩
            Branch 0 is the first run.
            Branch 1 is choice 2 at step 0 of branch 0.
            They part at step 1.

                         branch 0             branch 1
            Now          step 1               step 1
              x          1                    2
            At the end   finished at step 3   finished at step 3
              x          4                    3
            2 outcomes from step 1, among 5 configurations
            1  {x ↦ 3}  at step 3
            2  {x ↦ 1}  at step 3
            branch 2: 1 choice from step 1 of branch 1
            step 3, finished  {x ↦ 1}
            Branch 1 is choice 2 at step 0 of branch 0.
            Branch 2 is 1 choice from step 1 of branch 1.
            They part at step 2.

                         branch 1             branch 2
            Now          step 3               step 3
              x          3                    1
            At the end   finished at step 3   finished at step 3
              x          3                    1
            ! warning: no rule mentions `abort`
            !  --> concurrent.rules:8:85
            !   |
            ! 8 | S ::= x := a | skip | S; S | if b then S else S | while b do S | S or S | S par S | abort
            !   |                                                                                     ^^^^^
            !   = hint: a run that reaches it is stuck: write a rule for it, or make it a value
            ! error: there is no choice 3: they run from 1 to 2
            ! error: there is no step from here
            exit 2
        "#]],
    );
}

#[test]
fn a_range_gives_a_row_for_each_store() {
    let folder = Folder::new();
    let program: &str = "run|-e|y := 6 / x; x := 0|--set|x=-1..2|--expect|y * x@0 == 6 && y < 6";
    folder.check(
        program,
        expect![[r#"
         x    steps         outcome
        -1        5  holds  0, {x ↦ 0, y ↦ -6}
         0        1  fails  stuck, {x ↦ 0}: division by zero
         1        5  fails  0, {x ↦ 0, y ↦ 6}
         2        5  holds  0, {x ↦ 0, y ↦ 3}

        y * x@0 == 6 && y < 6 fails for 2 of 4 last stores.
          whilst -e 'y := 6 / x; x := 0' --set x=0
        exit 1
    "#]],
    );
    let (rows, exit) =
        folder.lines("run|-e|while (x < y) skip|--set|x=0..1|--set|y=0..1|--expect|x == x@0");
    let brief: Vec<Value> =
        rows.iter().map(|row| json!([row["initial"], row["status"], row["holds"]])).collect();
    assert_eq!(
        brief[..3],
        [
            json!([{"x": 0, "y": 0}, "value", true]),
            json!([{"x": 0, "y": 1}, "endless", null]),
            json!([{"x": 1, "y": 0}, "value", true])
        ]
    );
    assert_eq!((rows.len(), exit), (4, 3));
    for refused in [
        "run|--set|x=2..1",
        "trace|--set|x=0..1",
        "run|--expect|x@1 > 0",
        "run|--expect|x@0 > 0",
        "run|--expect|x + 1",
    ] {
        let words: Vec<&str> = refused.split('|').chain(["-e", "x := 1"]).collect();
        assert_eq!(folder.run(&words).2, 2, "{refused}");
    }
}

#[test]
fn every_planted_fault_is_found_at_its_smallest() {
    let folder = Folder::new();
    for fault in faults::FAULTS {
        folder.add("planted.rules", &fault.rules());
        let (answer, exit) =
            folder.answer(&format!("test|planted.rules|--claim|{}", fault.claim), 8000);
        assert_eq!(
            (answer["size"].as_u64(), exit),
            (Some(fault.size), 1),
            "{}: {answer}",
            fault.name
        );
        if fault.claim == "progress" {
            assert_eq!(folder.replay(&answer["command"])["status"], "stuck", "{}", fault.name);
        }
    }
}

#[test]
fn sound_rules_have_no_counterexample() {
    let folder = Folder::new();
    for file in ["lists.rules", "typed.rules"] {
        let (answers, exit) = folder.lines(&format!("test|{file}|--seconds|600|--max-cases|5000"));
        let statuses: Vec<Value> =
            answers.iter().map(|it| json!([it["claim"], it["status"]])).collect();
        assert_eq!(
            statuses,
            ["progress", "preservation", "deterministic", "needed"]
                .map(|claim| json!([claim, "unrefuted"]))
        );
        assert!(answers[1]["met"].as_u64() > Some(50) && exit == 0, "{}", answers[1]);
    }
}

#[test]
fn a_counterexample_shows_what_holds_and_what_fails() {
    let folder = Folder::new();
    folder.add("planted.rules", &faults::FAULTS[15].rules());
    folder.check(
        "test|planted.rules|--claim|preservation|--seconds|600",
        expect![[r#"
            preservation: refuted in 768 cases

                e = snd (0, true)

              The premises hold:

                ──────────── T-INT   ──────────────── T-TRUE
                {} ⊢ 0 : int         {} ⊢ true : bool
                ───────────────────────────────────── T-PAIR
                     {} ⊢ (0, true) : int × bool
                     ─────────────────────────── T-SND
                      {} ⊢ snd (0, true) : bool

                ───────────────── SND
                snd (0, true) → 0

              But this does not:    ∅ ⊢ 0 : bool
              The rules give instead:

                ──────────── T-INT
                {} ⊢ 0 : int

              whilst --rules planted.rules -e 'snd (0, true)'
            exit 1
        "#]],
    );
}

#[test]
fn a_case_that_meets_a_limit_is_no_counterexample() {
    let rules: &str = "n ::= natural\nsmall steps n → n′\nfinal 0\n\nn′ = n + 1\n--- UP\nn → n′\n\nclaims\n\n--- ends\nn →* 0\n";
    let (answer, exit) =
        Folder::new().add("up.rules", rules).answer("test|up.rules|--claim|ends", 20);
    assert!(
        answer["status"] == "unrefuted" && answer["undecided"].as_u64() > Some(0) && exit == 0,
        "{answer}"
    );
}

#[test]
fn the_claims_that_need_no_writing_fail_only_when_named() {
    let folder = Folder::new();
    let (answer, exit) = folder.answer("test|concurrent.rules|--claim|deterministic", 5000);
    assert_eq!(
        (&answer["rules"], &answer["counterexample"]["program"], exit),
        (&json!(["or1", "or2"]), &json!("skip or abort"), 1)
    );
    assert_eq!(folder.lines("test|concurrent.rules|--max-cases|500").1, 0);
    assert_eq!(folder.run(&["test", "concurrent.rules", "--claim", "agreement"]).2, 2);
    // The big steps that it inherits still have no value for `and (0) false`.
    let (answer, exit) = folder.answer("test|and.rules|--claim|agreement", 5000);
    assert_eq!(
        (&answer["counterexample"], exit),
        (&json!({"program": "and (0) false", "store": {}}), 1)
    );
    assert_eq!(folder.answer("test|while|--claim|agreement", 5000).1, 0);
}

#[test]
fn a_rule_that_others_cover_is_not_needed() {
    let folder = Folder::new();
    folder.add("spare.rules", "extends while\n\n--- SS-SEQZERO\n0; e, σ → e, σ\n\n--- SS-NOTTRUE\nnot true, σ → false, σ\n");
    let (answer, exit) = folder.answer("test|spare.rules|--claim|needed", 10_000);
    assert_eq!(
        (&answer["covered_by"], &answer["only_steps"], exit),
        (&json!({"SS-SEQZERO": ["SS-SEQREDUCTION"]}), &json!(["SS-NOTTRUE"]), 1)
    );
}

#[test]
fn compare_shows_where_two_rule_sets_part() {
    let folder = Folder::new();
    folder.check(
        "compare|while|and.rules|--seconds|600",
        expect![[r#"
        They differ on this program, found among 363:

            and (0) false

          while                                   │ and.rules
            ⟨and (0) false, {}⟩                   │   ⟨and (0) false, {}⟩
          → ⟨if 0 then false else false, {}⟩      │ → ⟨false, {}⟩ [SS-ANDFALSE2]
              [SS-ANDREDUCTION]                   │
          ends: stuck, {}                         │ ends: false, {}
          an operand of `and` is 0, not a boolean │

          whilst -e 'and (0) false'
          whilst --rules and.rules -e 'and (0) false'
        exit 1
    "#]],
    );
    assert_eq!(folder.answer("compare|textbook|nielson", 4000).0["status"], "same");
    assert_eq!(folder.answer("compare|default|direct-not", 4000).1, 0);
    let (answer, exit) = folder.answer("compare|default|direct-not|--by|steps", 4000);
    assert_eq!((&answer["program"], exit), (&json!("not 0"), 1));
}

#[test]
fn compare_holds_sets_of_endings_against_each_other() {
    let folder = Folder::new();
    folder.add("left.rules", "extends concurrent.rules\ndrop or2\n");
    let (answer, exit) = folder.answer("compare|concurrent.rules|left.rules", 4000);
    assert_eq!(exit, 1);
    for side in ["left", "right"] {
        assert_eq!(folder.replay(&answer[side]["command"])["status"], answer[side]["status"]);
    }
    assert_ne!(answer["left"]["status"], answer["right"]["status"]);
}

#[test]
fn compare_finds_the_smallest_store_on_which_programs_differ() {
    let folder = Folder::new();
    let store = |left: &str, right: &str| {
        let (answer, exit) = folder.answer(&format!("compare|-e|{left}|-e|{right}"), 600);
        assert_eq!(exit, i32::from(answer["status"] == "differ"), "{answer}");
        answer["store"].clone()
    };
    assert_eq!(store("y := x + x", "y := x * x"), json!({"x": 1}));
    assert_eq!(store("y := x + x", "y := 2 * x"), Value::Null);
    assert_eq!(store("if x == 1234 then y := 1 else y := 0", "y := 0"), json!({"x": 1234}));
    assert_eq!(store("while (x != 0) skip", "skip"), json!({"x": 1}));
    assert_eq!(store("if b then x := 1 else x := 1", "x := 1"), Value::Null);
    assert_eq!(store("if b then x := 1 else x := 2", "x := 2"), json!({"b": true}));
    assert_eq!(store("x + 1", "x + 2"), json!({"x": 0}));
    let (swap, sums) = ("t := x; x := y; y := t", "x := x + y; y := x - y; x := x - y");
    assert_ne!(store(swap, sums), Value::Null);
    assert_eq!(store(swap, &format!("{sums}|--on|x,y")), Value::Null);
    assert_eq!(store("y := x / 2", "y := (x - x % 2) / 2 + x / 9|--set|x=0..8"), Value::Null);
    // A run that only meets a limit is not known to be endless.
    let (answer, exit) =
        folder.answer("compare|-e|while (true) x := x + 1|-e|skip|--max-steps|100", 5);
    assert_eq!((&answer["status"], exit), (&json!("undecided"), 3));
}

#[cfg(unix)]
#[test]
fn an_interrupted_search_keeps_what_it_found() {
    use std::io::{BufRead, BufReader};
    let folder = Folder::new();
    folder.add("planted.rules", &faults::FAULTS[0].rules());
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_whilst"));
    command.args([
        "test",
        "planted.rules",
        "--claim",
        "progress,deterministic",
        "--seconds",
        "600",
        "--format",
        "json",
    ]);
    let piped = std::process::Stdio::piped;
    let mut child =
        command.current_dir(folder.0.path()).stdout(piped()).stderr(piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.next().unwrap().contains(r#""status":"refuted""#));
    rustix::process::kill_process(
        rustix::process::Pid::from_child(&child),
        rustix::process::Signal::INT,
    )
    .unwrap();
    // The signal may come before the next claim has decided its first case.
    let statuses = [r#""status":"unrefuted""#, r#""status":"undecided""#];
    assert!(lines.all(|line| statuses.iter().any(|status| line.contains(status))));
    assert_eq!(child.wait().unwrap().code(), Some(1));
}
