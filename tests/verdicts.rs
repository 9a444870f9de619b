//! `compare`, `test`, `explore` and `--expect` give no verdict beyond what was shown.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

const PROCESSES: &str = "
P ::= 0 | α.P | P + P | always α | hide P
α ::= a! | τ
a ::= name
small steps P -α-> P′
final 0

--- act
α.P -α-> P

P₁ -α-> P′
--- left
P₁ + P₂ -α-> P′

P₂ -α-> P′
--- right
P₁ + P₂ -α-> P′

--- again
always α -α-> always α

P -α-> P′
--- hide
hide P -τ-> P′
";

const GROWING: &str = "
n ::= Z | S(n)
judgement n₁ < n₂ gives n₂

--- Succ
n < S(n)

n₁ < n₂    n₂ < n₃
--- Trans
n₁ < n₃

claims

--- two
n < S(S(n))

n₁ < n₂
--- next
n₂ = S(n₁)
";

const FRESH: &str = "
e ::= leaf | (e, e) | skip e | odd
t ::= a | t * t | unit
a ::= name
judgement e : t

a fresh
--- leaf
leaf : a

a fresh    e : t
--- skip
skip e : t

--- odd
odd : unit

claims

e : t
--- kept
skip e : t

e : t    skip e : t₂
--- equal
t = t₂

e : t
--- wrong
odd : t

(e, e) : t
--- vacuous
e : t
";

const BIG_STEPS: &str = "
e ::= n | x | x := e | e; e | e + e | while e do e
n ::= integer
v ::= n
x ::= name
σ ::= {x ↦ v}
precedence
  right e; e
  right x := e | while e do e
  left e + e
big steps e, σ ⇓ v, σ′

--- num
n, σ ⇓ n, σ

σ(x) = v
--- var
x, σ ⇓ v, σ

e, σ ⇓ v, σ′
--- ass
x := e, σ ⇓ v, σ′[x ↦ v]

e₁, σ ⇓ v₁, σ₁    e₂, σ₁ ⇓ v₂, σ′
--- seq
e₁; e₂, σ ⇓ v₂, σ′

e₁, σ ⇓ n₁, σ₁    e₂, σ₁ ⇓ n₂, σ′    n = n₁ + n₂
--- add
e₁ + e₂, σ ⇓ n, σ′

e₁, σ ⇓ 0, σ′
--- wf
while e₁ do e₂, σ ⇓ 0, σ′

e₁, σ ⇓ n, σ₁    n ≠ 0    e₂, σ₁ ⇓ v, σ₂    while e₁ do e₂, σ₂ ⇓ v′, σ′
--- wt
while e₁ do e₂, σ ⇓ v′, σ′
";

/// The lines of JSON and the exit code, with `rules` in the file `own.rules`.
fn run(rules: &str, arguments: &[&str]) -> (Vec<Value>, i32) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("own.rules"), rules).unwrap();
    let mut command = cargo_bin_cmd!("whilst");
    let output = command
        .current_dir(folder.path())
        .args(arguments)
        .args(["--format", "json"])
        .output()
        .unwrap();
    let text: String = String::from_utf8(output.stdout).unwrap();
    assert!(!text.is_empty(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    let lines = text.lines().map(|line| serde_json::from_str(line).unwrap());
    (lines.collect(), output.status.code().unwrap())
}

fn search(rules: &str, arguments: &[&str], cases: &str) -> Value {
    let (mut lines, exit) =
        run(rules, &[arguments, &["--seconds", "600", "--max-cases", cases]].concat());
    let answer: Value = lines.remove(0);
    let expected: i32 = match answer["status"].as_str().unwrap() {
        "differ" | "refuted" => 1,
        "undecided" => 3,
        _ => 0,
    };
    assert_eq!(exit, expected, "{answer}");
    answer
}

fn replay(rules: &str, command: &Value) -> Value {
    let words: Vec<String> = shell_words::split(command.as_str().unwrap()).unwrap();
    let words: Vec<&str> =
        ["run"].into_iter().chain(words[1..].iter().map(String::as_str)).collect();
    run(rules, &words).0.remove(0)
}

/// Each line has two programs and the status. The commands of a difference must end as it says.
#[track_caller]
fn compare(rules: &str, flags: &[&str], cases: &str) {
    for case in cases.lines().filter(|line| !line.trim().is_empty()) {
        let [left, right, status] = case.split(" ¦ ").map(str::trim).collect::<Vec<_>>()[..]
        else {
            panic!("{case}")
        };
        let answer: Value =
            search(rules, &[&["compare", "-e", left, "-e", right], flags].concat(), "200");
        assert_eq!(answer["status"], status, "{case}: {answer}");
        if status == "differ" {
            let seen =
                |it: &Value| ["status", "value", "store", "output"].map(|field| it[field].clone());
            let (left, right) = (&answer["left"], &answer["right"]);
            for side in [left, right] {
                assert_eq!(seen(&replay(rules, &side["command"])), seen(side), "{case}");
            }
            let asides = |it: &Value| [it["labels"].clone(), it["may_be_endless"].clone()];
            assert!(seen(left) != seen(right) || asides(left) != asides(right), "{case}: {answer}");
        }
    }
}

#[test]
fn compare_sees_values_but_not_those_that_commands_leave() {
    compare(
        "",
        &[],
        "
        y := x; return y ¦ y := x; return y + 1 ¦ differ
        y := x; y + 1 ¦ y := x; y + 2 ¦ differ
        y := 1; false ¦ y := 1; true ¦ differ
        print x; a and b ¦ print x; a or b ¦ differ
        y := x; return y + 1 ¦ y := x ¦ differ
        fun f() { return 1 }; y := 0; f() ¦ fun f() { return 2 }; y := 0; f() ¦ differ
        y := x; y ¦ y := x ¦ same
        x := 1; y := 2 ¦ y := 2; x := 1 ¦ same
        i := 0; while (i < 3) i := i + 1 ¦ i := 3 ¦ same
        i := 0; while true do (i := i + 1; if i = 2 then break) ¦ i := 2 ¦ same
        if x > 0 then x := 0 ¦ if x <= 0 then x := x else x := 0 ¦ same
        x := 1; assert true ¦ x := 1 ¦ same
        x := 1 par y := 2 ¦ y := 2; x := 1 ¦ same
        fun f() { x := 1 }; f() ¦ x := 1; skip ¦ same
    ",
    );
}

#[test]
fn commands_and_loops_are_known_by_their_rules() {
    compare(
        BIG_STEPS,
        &["--rules", "own.rules"],
        "
        x := 1; y := 2 ¦ y := 2; x := 1 ¦ same
        x := 1; while 0 do 0 ¦ x := 1 ¦ same
        x := 1; x + 1 ¦ x := 1; x + 2 ¦ differ
        while 1 do 0 ¦ 0 ¦ differ
    ",
    );
    compare(
        include_str!("rules/v1/closures.rules"),
        &["--rules", "own.rules"],
        "
        fun x -> x + 1 ¦ fun y -> 1 + y ¦ same
        fun x -> x + 1 ¦ fun y -> 2 + y ¦ differ
    ",
    );
}

#[test]
fn a_rule_that_applies_only_in_searches_that_halt_is_not_called_needless() {
    let rules: &str = "n ::= Z | S(n)\njudgement n₁ up n₂ gives n₂\n\n--- zero\nZ up Z\n\nS(S(n)) up n₂\n--- on\nS(n) up n₂\n";
    let arguments =
        ["test", "own.rules", "--claim", "needed", "--seconds", "600", "--max-cases", "5"];
    let (lines, exit) = run(rules, &arguments);
    assert_eq!(
        (&lines[0]["doubtful"], &lines[0]["status"], exit),
        (&json!(["on"]), &json!("undecided"), 0)
    );
}

#[test]
fn compare_varies_input_booleans_and_arrays() {
    compare("", &[], "
        read x; print x + x ¦ read x; print x * x ¦ differ
        read x; print x + x ¦ read x; print 2 * x ¦ same
        print(1, 2) ¦ print 12 ¦ same
        print 1; while true do skip ¦ print 2; while true do skip ¦ differ
        skip or (while true do skip) ¦ skip ¦ differ
        if x = 7 then (if b then y := 1 else y := 2) ¦ if x = 7 then (if b then y := 2 else y := 1) ¦ differ
        if x > 0 then y := not b else y := b + 1 ¦ if x > 0 then y := not b else y := 1 + b ¦ same
        if x > 0 then y := not b else y := b / 5 ¦ if x > 0 then y := not b else y := 0 ¦ differ
        y := a[0] ¦ y := a[1] ¦ differ
        y := a[0] ¦ y := 0 ¦ differ
        y := a[0][1] ¦ y := a[1][0] ¦ differ
        y := a[0] + a[7] - a[7] ¦ y := a[0] ¦ same
        y := x / x ¦ y := 1 ¦ differ
        1 / 0 ¦ 2 / 0 ¦ undecided
    ");
    compare(
        "",
        &["--rules", "textbook"],
        "
        if a and b then y := 1 else y := 2 ¦ if b and a then y := 1 else y := 2 ¦ same
        if a and b then y := 1 else y := 2 ¦ if a or b then y := 1 else y := 2 ¦ differ
    ",
    );
    compare("", &["--input", "2"], "read x; print x + x ¦ read x; print x * x ¦ same");
}

#[test]
fn compare_gives_free_variables_values_where_there_is_no_store() {
    let cases: &str = "
        x + 1 ¦ x + 2 ¦ differ
        if b then x else 0 ¦ if b then 0 else x ¦ differ
        let y = x in y + y ¦ let z = 2 in z * x ¦ same";
    compare("", &["--lang", "simpl"], cases);
    compare("extends simpl\n", &["--rules", "own.rules"], cases);
}

#[test]
fn functions_differ_by_what_they_do_and_not_by_their_text_or_their_names() {
    compare(
        "",
        &[],
        "
        fun f(n) { return n + 1 }; y := f(x) ¦ fun g(m) { return 1 + m }; y := g(x) ¦ same
        fun f(n) { return n + 1 }; y := f(x) ¦ fun f(n) { return n + 2 }; y := f(x) ¦ differ
        fun f(n) { return 6 / n }; y := f(x) ¦ fun f(m) { return 6 / m }; y := f(x) ¦ same
        y := 0; { var t := x; y := t } ¦ y := 0; { var u := x; y := u } ¦ same
    ",
    );
    compare(
        "",
        &["--rules", "lambda-value"],
        "
        λx. x ¦ λy. y ¦ same
        λx. (λy. y) x ¦ λx. x ¦ same
        λx. λy. x ¦ λx. λy. y ¦ differ
    ",
    );
}

#[test]
fn only_applications_that_have_a_type_count() {
    compare(
        "",
        &["--rules", "stlc"],
        "
        λx: int. x ¦ λx: int. x + 0 ¦ same
        λb: bool. b ¦ λb: bool. if b then true else false ¦ same
        λp: int × int. p ¦ λp: int × int. (fst p, snd p) ¦ same
        (λx: int. x, 0) ¦ (λx: int. 0 + x, 0) ¦ same
        λp: int × int. fst p ¦ λp: int × int. snd p ¦ differ
        λf: int → int. f 0 ¦ λf: int → int. f 1 ¦ differ
        (λx: int. 1, 0) ¦ (λx: int. 2, 0) ¦ differ
        λx: int. (0, λy: int. x) ¦ λx: int. (0, λy: int. y) ¦ differ
        λx: int. x ¦ λx: bool. x ¦ undecided
        (λx: int. x, λx: int. x) ¦ (λx: int. x + 0, λx: bool. x) ¦ undecided
    ",
    );
}

#[test]
fn functions_are_alike_only_by_applications_that_were_decided() {
    compare(
        "",
        &["--rules", "lambda-value"],
        "
        λf. λx. f x ¦ λf. λx. f (f x) ¦ differ
    ",
    );
    compare("", &["--rules", "lambda"], "λx. λy. x ¦ λx. λy. y ¦ differ");
    let rules: &str =
        "e ::= x | λx. e\nx ::= name\nλx. e binds x in e\nsmall steps e → e′\nfinal λx. e\n";
    compare(rules, &["--rules", "own.rules"], "λx. x ¦ λx. λy. x ¦ undecided");
    let arguments = ["compare", "--rules", "stlc", "-e", "λb: bool. 0", "-e", "λb: bool. 0 + 0"];
    assert_eq!(search("", &arguments, "9")["applied_to"], json!(["true", "false"]));
}

#[test]
fn compare_says_which_values_it_gave() {
    let said = |left: &str, right: &str, cases: &str| {
        let arguments =
            ["compare", "-e", left, "-e", right, "--seconds", "600", "--max-cases", cases];
        let output = cargo_bin_cmd!("whilst").args(arguments).output().unwrap();
        String::from_utf8(output.stdout).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let text: String = said("y := p and q", "y := q and p", "300");
    assert!(text.contains("gave p and q both booleans; y all integers from -"), "{text}");
    let text: String = said("x := x + x", "x := 2 * x", "5");
    assert!(text.contains("gave x all integers from -2 to 2."), "{text}");
}

#[test]
fn expect_tells_of_a_run_that_never_ends() {
    for program in ["(y := 1) or (while true do skip)", "y := 0; while y == 0 do (y := 1 or skip)"]
    {
        let (lines, exit) = run("", &["run", "-e", program, "--expect", "y == 1"]);
        assert_eq!((&lines[0]["may_be_endless"], exit), (&json!(true), 3), "{program}");
    }
    assert_eq!(run("", &["run", "-e", "(y := 1) or (y := 2)", "--expect", "y > 0"]).1, 0);
}

#[test]
fn compare_sees_labels() {
    compare(
        PROCESSES,
        &["--rules", "own.rules"],
        "
        a!.0 ¦ b!.0 ¦ differ
        a!.b!.0 ¦ b!.a!.0 ¦ differ
        (a!.0) + (b!.0) ¦ a!.0 ¦ differ
        always a! ¦ always b! ¦ differ
        always a! ¦ a!.(always a!) ¦ same
        (a!.0) + (b!.0) ¦ (b!.0) + (a!.0) ¦ same
        hide (a!.b!.0) ¦ b!.0 ¦ same
    ",
    );
}

#[test]
fn rule_sets_differ_in_labels_but_not_in_the_value_of_a_last_assignment() {
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("other.rules");
    std::fs::write(&other, PROCESSES.replace("hide P -τ-> P′", "hide P -α-> P′")).unwrap();
    let answer: Value =
        search(PROCESSES, &["compare", "own.rules", other.to_str().unwrap()], "500");
    assert_ne!(answer["left"]["labels"], answer["right"]["labels"], "{answer}");
    // The value of an assignment shows only where a program uses it.
    let rules: &str = "extends while\n\n--- SS-ASSIGNREDUCTION\nx := v, σ → false, σ[x := v]\n";
    let answer: Value = search(rules, &["compare", "while", "own.rules"], "3000");
    assert_eq!(answer["program"], "not x := 0");
    assert_eq!(replay(rules, &answer["left"]["command"])["status"], "stuck");
    assert_eq!(replay(rules, &answer["right"]["command"])["value"], true);
}

#[test]
fn rule_sets_are_compared_on_several_inputs() {
    let rules = |premise: &str| {
        format!(
            "e ::= read | n\nn ::= integer\nsmall steps e → e′\nfinal n\n\ninput n{premise}\n--- read\nread → n\n"
        )
    };
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("other.rules");
    std::fs::write(&other, rules("    n < 50")).unwrap();
    let answer: Value =
        search(&rules(""), &["compare", "own.rules", other.to_str().unwrap()], "50");
    assert_eq!(replay(&rules(""), &answer["left"]["command"])["value"], 50, "{answer}");
    assert_eq!(replay("", &answer["right"]["command"])["status"], "stuck");
}

#[test]
fn a_claim_is_refuted_only_by_a_conclusion_that_fails_whatever_the_fresh_names() {
    let status = |claim: &str| {
        search(FRESH, &["test", "own.rules", "--claim", claim], "60")["status"].clone()
    };
    assert_eq!(
        ["kept", "equal", "wrong", "vacuous"].map(status),
        ["unrefuted", "unrefuted", "refuted", "undecided"]
    );
}

#[test]
fn claims_are_decided_over_a_relation_with_endless_results() {
    let answer = |claim: &str| search(GROWING, &["test", "own.rules", "--claim", claim], "3");
    assert_eq!((&answer("two")["met"], &answer("two")["undecided"]), (&json!(3), &json!(0)));
    assert_eq!(answer("next")["counterexample"], json!({"n₁": "Z"}));
    assert_eq!(answer("needed")["status"], "unrefuted");
}

#[test]
fn expect_holds_of_every_ending_or_is_undecided() {
    let expect = |program: &str, condition: &str, flags: &[&str]| {
        let (mut rows, exit) =
            run("", &[&["run", "-e", program, "--expect", condition], flags].concat());
        (rows.remove(0), exit)
    };
    let race: &str = "x := 0; (x := x + 1 par x := x + 1)";
    let (row, exit) = expect(race, "x = 2", &[]);
    assert_eq!((&row["holds"], &row["store"], exit), (&json!(false), &json!({"x": 1}), 1));
    assert_eq!(replay("", &row["command"])["store"], json!({"x": 1}));
    assert_eq!(expect(race, "x >= 1", &[]).1, 0);
    assert_eq!(expect(race, "x = 2", &["--choices", "1"]).1, 0);
    let unbounded: &str = "x := 0; go := true; (go := false par while go do x := x + 1)";
    let (row, exit) = expect(unbounded, "x < 1000", &["--max-steps", "100"]);
    assert_eq!((&row["holds"], exit), (&Value::Null, 3));
    assert_eq!(expect(unbounded, "x < 3", &["--max-steps", "100"]).1, 1);
}

#[test]
fn a_condition_that_is_given_up_is_undecided() {
    let program: &str = "fun f(n) { while true do n := n + 1; return true }; x := 1";
    let (rows, exit) = run("", &["run", "-e", program, "--expect", "f(x)"]);
    assert_eq!((&rows[0]["holds"], exit), (&Value::Null, 3));
    let (lines, exit) = run("", &["explore", "-e", program, "--find", "f(x)"]);
    assert_eq!(
        (&lines[0]["found"], &lines[0]["complete"], exit),
        (&json!(false), &json!(false), 3)
    );
    let commands = ["debug", "--batch", "-e", program, "-x", "break if f(x)", "-x", "continue"];
    assert_eq!(run("", &commands).0[1]["stop"], "breakpoint");
}

#[test]
fn annotations_that_fail_or_are_never_evaluated_are_reported() {
    let messages = |arguments: &[&str]| -> Vec<String> {
        let lines: Vec<Value> = run("", arguments).0;
        let warnings = lines.iter().filter_map(|line| line["warnings"].as_array()).flatten();
        warnings.map(|warning| warning["message"].as_str().unwrap().to_owned()).collect()
    };
    assert_eq!(
        messages(&["run", "-e", "x := n; ensures x > 0", "--set", "n=0..2"]),
        ["the postcondition is false at step 2: there x is 0"]
    );
    for subcommand in ["run", "explore"] {
        assert_eq!(
            messages(&[subcommand, "-e", "sum := 1; ensures summ > 100"]),
            [
                "the postcondition was never evaluated, since `summ` had no value: did you mean `sum`?"
            ]
        );
        assert_eq!(
            messages(&[
                subcommand,
                "-e",
                "x := 0; if x > 0 then while x > 0 invariant x > 5 do x := 0"
            ]),
            ["the invariant was never evaluated, since no run came to it"]
        );
    }
    // Each holds on the first run, and fails on another.
    for program in [
        "x := 0; (x := 1 par x := 2); ensures x = 2",
        "x := 0; i := 0; ((while i < 1 invariant x = 0 do i := i + 1) par (x := 2; x := 0))",
        "i := 2; ((while i > 0 variant i do i := i - 1) par i := 2)",
    ] {
        assert_eq!(messages(&["run", "-e", program]), [""; 0]);
        let warning: Value =
            run("", &["explore", "-e", program]).0.pop().unwrap()["warnings"][0].clone();
        let choices: String = warning["choices"].to_string();
        let again =
            messages(&["run", "-e", program, "--choices", choices.trim_matches(['[', ']'])]);
        assert_eq!(again, [warning["message"].as_str().unwrap()], "{program}");
    }
    let threads: &str =
        "(while i < 2 variant 2 - i do i := i + 1) par (while j < 2 variant 2 - j do j := j + 1)";
    assert_eq!(messages(&["explore", "-e", threads, "--set", "i=0", "--set", "j=0"]), [""; 0]);
}
