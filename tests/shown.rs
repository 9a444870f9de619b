//! What is shown of rule files of several kinds: traces, trees, and why a rule does not apply.

use assert_cmd::cargo::cargo_bin_cmd;
use expect_test::{Expect, expect};
use serde_json::{Value, json};

/// The output, the errors and the exit code.
fn whilst(arguments: &[&str]) -> (String, String, i32) {
    let mut command = cargo_bin_cmd!("whilst");
    command.current_dir("tests/shown").env("LC_ALL", "C.UTF-8");
    let output = command.env_remove("COLUMNS").args(arguments).output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    (text(output.stdout), text(output.stderr), output.status.code().unwrap())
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
    out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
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
    check(
        "trace stack -e",
        STACK,
        expect![[r#"
        // whilst: --rules stack.rules
          ⟨push 1; save x; load x; push 2; add; halt, nil, {}⟩
        → ⟨save x; load x; push 2; add; halt, 1 :: nil, {}⟩         [push]
        → ⟨load x; push 2; add; halt, nil, {x ↦ 1}⟩                 [save]
        → ⟨push 2; add; halt, 1 :: nil, {x ↦ 1}⟩                    [load]
        → ⟨add; halt, 2 :: 1 :: nil, {x ↦ 1}⟩                       [push]
        → ⟨halt, 3 :: nil, {x ↦ 1}⟩                                 [add]
        exit 0
    "#]],
    );
    let trace = lines("trace stack -e", STACK);
    assert_eq!(trace[3]["term"], "⟨push 2; add; halt, 1 :: nil⟩");
    assert_eq!(trace[3]["configuration"], "⟨push 2; add; halt, 1 :: nil, {x ↦ 1}⟩");
    assert_eq!(trace[6], json!({"status": "value", "value": 3, "store": {"x": 1}, "steps": 5}));
}

#[test]
fn a_label_is_the_one_at_the_root() {
    check(
        "trace labels -e",
        "hide (a! . stop) ‖ b? . stop",
        expect![[r#"
            // whilst: --rules labels.rules
              hide a ! . stop ‖ b ? . stop
            ─tick→ hide stop ‖ b ? . stop       [left, hide, act]
            ─tick→ stop ‖ b ? . stop            [left, over]
            ↛
            stuck: no rule applies to `stop ‖ b ? . stop`
             --> -e:1:1
              |
            1 | hide (a! . stop) ‖ b? . stop
              | ^^^^^^^^^^^^^^^^^^^^^^^^^^^^
              = hint: left needs `stop -[α]→ P₁′`, but `stop` takes no step
            exit 1
        "#]],
    );
    check(
        "derive labels --step 1 -e",
        "hide (a! . stop)",
        expect![[r#"
                 ─────────────────────── act
                 a ! . stop -[a !]→ stop
            ────────────────────────────────── hide
            hide a ! . stop -[tick]→ hide stop
            exit 0
        "#]],
    );
    assert_eq!(lines("trace labels -e", "hide (a! . stop)")[1]["label"], "tick");
}

#[test]
fn a_second_map_is_part_of_the_configuration() {
    let program: &str = "let r = ref 7 in !r";
    check(
        "derive references --step 2 -e",
        program,
        expect![[r#"
                    ───────────────────────────────────────── var
                    {r ↦ ℓ0} ⊢ ⟨r, {ℓ0 ↦ 7}⟩ → ⟨ℓ0, {ℓ0 ↦ 7}⟩
                   ─────────────────────────────────────────── inside
                   {r ↦ ℓ0} ⊢ ⟨!r, {ℓ0 ↦ 7}⟩ → ⟨!ℓ0, {ℓ0 ↦ 7}⟩
        ───────────────────────────────────────────────────────────────── body
        {} ⊢ ⟨let r = ℓ0 in !r, {ℓ0 ↦ 7}⟩ → ⟨let r = ℓ0 in !ℓ0, {ℓ0 ↦ 7}⟩
        exit 0
    "#]],
    );
    let step: &Value = &lines("trace references -e", program)[2];
    assert_eq!((&step["term"], &step["store"]), (&json!("let r = ℓ0 in !ℓ0"), &json!({"ℓ0": 7})));
}

#[test]
fn a_big_step_finishes_a_node_and_attempts_do_not_count() {
    check(
        "trace closures -e",
        "if 2 < 1 then 3 else (fun x -> x) 4",
        expect![[r#"
            // whilst: --rules closures.rules
              {} |- if 2 < 1 then 3 else (fun x -> x) 4 => ?
              {} |- 2 => 2                                        [E-IfFalse, E-Op, E-Int]
              {} |- 1 => 1                                        [E-IfFalse, E-Op, E-Int]
              {} |- 2 < 1 => false                                [E-IfFalse, E-Op]
              {} |- fun x -> x => <fun x -> x, {}>                [E-IfFalse, E-App, E-Fun]
              {} |- 4 => 4                                        [E-IfFalse, E-App, E-Int]
              {x ↦ 4} |- x => 4                                   [E-IfFalse, E-App, E-Var]
              {} |- (fun x -> x) 4 => 4                           [E-IfFalse, E-App]
              {} |- if 2 < 1 then 3 else (fun x -> x) 4 => 4      [E-IfFalse]
            exit 0
        "#]],
    );
}

#[test]
fn wide_environments_get_names_inside_closures_too() {
    check(
        "derive closures --width 60 -e",
        "let outer = 1 in let second = 2 in let third = 3 in let fourth = 4 in (fun x -> x) 5",
        expect![[r#"
            S₁ = let third = 3 in let fourth = 4 in (fun x -> x) 5
            S₂ = let second = 2 in S₁
            S₃ = let outer = 1 in S₂
            rho₁ = {fourth ↦ 4, outer ↦ 1, second ↦ 2, third ↦ 3}
            rho₂ = rho₁[x ↦ 5]

            E-Let  {} |- S₃ => 5
            ├─ E-Int  {} |- 1 => 1
            └─ E-Let  {outer ↦ 1} |- S₂ => 5
               ├─ E-Int  {outer ↦ 1} |- 2 => 2
               └─ E-Let  {outer ↦ 1, second ↦ 2} |- S₁ => 5
                  ├─ E-Int  {outer ↦ 1, second ↦ 2} |- 3 => 3
                  └─ E-Let  {outer ↦ 1, second ↦ 2, third ↦ 3} |- let
                     │      fourth = 4 in (fun x -> x) 5
                     │      => 5
                     ├─ E-Int  {outer ↦ 1, second ↦ 2, third ↦ 3} |- 4
                     │         => 4
                     └─ E-App  rho₁ |- (fun x -> x) 5 => 5
                        ├─ E-Fun  rho₁ |- fun x -> x
                        │         => <fun x -> x, rho₁>
                        ├─ E-Int  rho₁ |- 5 => 5
                        └─ E-Var  rho₂ |- x => 5
            exit 0
        "#]],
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
        expect![[r#"
            watch 1: watch i
            step 2, line 2, watch 1: i went from unset to 0 (line 1)  ⟨i := 0, {}⟩ ⇓ {i ↦ 0}
            step 9, line 2, watch 1: i went from 0 to 1 (line 2)  ⟨i := i + 1, {i ↦ 0}⟩ ⇓ {i ↦ 1}
            i = 1  (step 9, line 2)  i := i + 1
              because i < 2 was true, with i = 0  (step 5, line 2)
                i = 0  (step 2, line 1)  i := 0
              i = 0  (step 2, line 1)  i := 0
            i + 10 = 11
            step 8, line 2  {i ↦ 0} ⊢ i + 1 ▷ 1
            deleted 1 breakpoint
            breakpoint 2: break rule leave
            step 25, line 2, breakpoint 2: break rule leave  {i ↦ 2} ⊢ i < 2 ▷ false
            at `while i < 2 do (i := i + 1; print i)`, turn needs `σ ⊢ i < 2 ▷ true`, but that gives `false`
            step 0, line 1  ⟨i := 0; while i < 2 do (i := i + 1; print i), {}⟩ ⇓ ?
            seq  i := 0; while i < 2 do (i := i + 1; print i) ⇓ σ′  (steps 1–29)
              assign  i := 0 ⇓ σ′  (steps 1–2)
              turn  while i < 2 do (i := i + 1; print i) ⇓ σ′  (steps 3–28)
            error: with big steps alone the goals that are open fix the store, so `set` works only at step 0
        "#]],
    );
}

#[test]
fn big_steps_write_and_read_in_order() {
    check(
        "run natural --input 4 -e",
        "print 1; read x; print x + 1; print y",
        expect![[r#"
            1
            5
            stuck: `y` is unbound
             --> -e:1:37
              |
            1 | print 1; read x; print x + 1; print y
              |                                     ^
              = hint: var fits, but has no result
            exit 1
        "#]],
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
        expect![[r#"
            endless: this never ends: to derive `{…} |- f x => ?`, the rules ask the same goal again
             --> -e:1:15
              |
            1 | let rec f x = f x in f 1
              |               ^^^
            exit 3
        "#]],
    );
    assert_eq!(lines("derive closures -e", "let rec f x = f (x + 1) in f 1")[0]["status"], "limit");
}

#[test]
fn a_stuck_term_names_the_closest_rules() {
    check(
        "run typed -e",
        "1 + (if 2 then 3 else 4)",
        expect![[r#"
        stuck: no rule applies to `if 2 then 3 else 4`
         --> -e:1:6
          |
        1 | 1 + (if 2 then 3 else 4)
          |      ^^^^^^^^^^^^^^^^^^
          = hint: IF-TRUE needs `true` in the place of `2`
          = hint: IF-FALSE needs `false` in the place of `2`
        exit 1
    "#]],
    );
    check(
        "derive closures -e",
        "let count = 1 in (fun x -> x) cuont",
        expect![[r#"
                                                                                  ✗ cuont ∈ dom(rho)
                                 ──────────────────────────────────────── E-Fun   ────────────────── E-Var
                                 rho₁ |- fun x -> x => <fun x -> x, rho₁>         rho₁ |- cuont => ?
            ──────────── E-Int   ─────────────────────────────────────────────────────────────────── E-App
            {} |- 1 => 1                           rho₁ |- (fun x -> x) cuont => ?
            ────────────────────────────────────────────────────────────────────── E-Let
                        {} |- let count = 1 in (fun x -> x) cuont => ?

            rho₁ = {count ↦ 1}
            stuck: `cuont` is unbound
             --> -e:1:31
              |
            1 | let count = 1 in (fun x -> x) cuont
              |                               ^^^^^
              = hint: did you mean `count`?
              = hint: E-Var fits, but has no result
            exit 1
        "#]],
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
        expect![[r#"
            at `(λx: int. x) (1 + 2)`, BETA needs a value in the place of `1 + 2`
            ADD does apply, to `1 + 2`, and the run uses it there
            FST would apply to `fst (3, 4)`, but the next step is not taken there
            LET needs `let x = v in e` in the place of `1 + 2`
            T-APP derives `… ⊢ … : …`, which nothing asks at this step; `whilst derive --goal` asks it
            error: there is no rule `BETTA` in force: did you mean `BETA`?
        "#]],
    );
}

#[test]
fn any_judgement_is_derived() {
    check(
        "derive typed --goal",
        "∅ ⊢ λx: int. x + 1 : ?",
        expect![[r#"
                Γ(x) = int
            ─────────────────── T-VAR   ─────────────────── T-INT
            {x ↦ int} ⊢ x : int         {x ↦ int} ⊢ 1 : int
            ─────────────────────────────────────────────── T-ADD
                        {x ↦ int} ⊢ x + 1 : int
                    ─────────────────────────────── T-ABS
                    {} ⊢ λx: int. x + 1 : int → int
            exit 0
        "#]],
    );
    check(
        "derive typed --goal",
        "∅ ⊢ λx: bool. x + 1 : ?",
        expect![[r#"
                 Γ(x) = bool
            ───────────────────── T-VAR
            {x ↦ bool} ⊢ x : bool         ✗ Γ ⊢ x : int
            ─────────────────────────────────────────── T-ADD
                      {x ↦ bool} ⊢ x + 1 : ?
                     ──────────────────────── T-ABS
                     {} ⊢ λx: bool. x + 1 : ?
            stuck: no rule derives `{x ↦ bool} ⊢ x + 1 : ?`
             --> --goal:1:15
              |
            1 | ∅ ⊢ λx: bool. x + 1 : ?
              |               ^^^^^
              = hint: T-ADD needs `Γ ⊢ x : int`, but that gives `bool`
            exit 1
        "#]],
    );
    check(
        "derive typed --goal",
        "∅ ⊢ 1 : bool",
        expect![[r#"
        ✗ int = bool
        ──────────── T-INT
         {} ⊢ 1 : ?
        stuck: no rule gives that result
         --> --goal:1:1
          |
        1 | ∅ ⊢ 1 : bool
          | ^^^^^^^^^^^^
          = hint: T-INT derives `{} ⊢ 1 : int`
        exit 1
    "#]],
    );
    let root: &Value = &lines("derive typed --goal", "⊢ (1, true) : int × bool")[0];
    assert_eq!(
        (&root["judgement"], &root["results"]),
        (&json!("{} ⊢ (1, true) : int × bool"), &json!(["int × bool"]))
    );
}

#[test]
fn a_goal_may_be_written_as_a_tree_prints_it() {
    let (out, ..) = whilst(&["derive", "--goal", "⟨x := 1 + 2, {}⟩ ⇓ ?", "--format", "json"]);
    let root: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(root["results"], json!(["3", "{x ↦ 3}"]));
}

#[test]
fn printed_rules_run_as_they_stand() {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("copy.rules");
    let copy: &str = copy.to_str().unwrap();
    for (name, flag, program) in
        [("stack.rules", "--rules", STACK), ("while", "--lang", "x := 2; x * 3")]
    {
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
        text.replace("⟨push n; c", "⟨psuh n; c").replace("m(x) :: k", "m(x) :: k₂"),
    )
    .unwrap();
    let file: &str = file.to_str().unwrap();
    for command in [&["rules", file][..], &["run", "--rules", file, "-e", "halt"]] {
        let (out, _, code) = whilst(&[command, &["--format", "json"]].concat());
        let report: Value = serde_json::from_str(&out).unwrap();
        assert_eq!(
            (code, &report["status"], &report["error"]["file"]),
            (2, &json!("syntax"), &json!(file))
        );
        let places: Vec<&Value> =
            report["errors"].as_array().unwrap().iter().map(|error| &error["line"]).collect();
        assert_eq!(places, [15, 22]);
    }
}
