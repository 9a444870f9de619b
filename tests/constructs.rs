//! What WHILE's further constructs do, through the binary.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

/// Each line of what whilst prints as JSON.
fn lines(arguments: &[&str]) -> Vec<Value> {
    let mut command = cargo_bin_cmd!("whilst");
    let command = command.current_dir(env!("CARGO_MANIFEST_DIR")).args(arguments);
    let output = command.args(["--format", "json"]).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert!(!out.is_empty(), "{arguments:?}\n{err}");
    out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn run(text: &str, flags: &[&str]) -> Value {
    lines(&[&["run", "-e", text], flags].concat()).remove(0)
}

/// The replies to these commands.
fn debug(program: &[&str], commands: &[&str]) -> Vec<Value> {
    let commands = commands.iter().flat_map(|&command| ["-x", command]);
    let start = ["debug", "--batch"].into_iter().chain(program.iter().copied());
    lines(&start.chain(commands).collect::<Vec<&str>>())
}

#[track_caller]
fn assert_stores(cases: &[(&str, Value)], flags: &[&str]) {
    for (text, store) in cases {
        let found = run(text, flags);
        assert_eq!(
            (&found["status"], &found["store"]),
            (&json!("value"), store),
            "{text} {flags:?}\n{found}"
        );
    }
}

#[test]
fn constructs_that_every_rule_set_has() {
    let cases = [
        ("x := 9; repeat x := x + 1 until x > 2", json!({"x": 10})),
        ("x := 0; do x := x + 2 while x < 5", json!({"x": 6})),
        (
            "n := 3; s := 0; for i := 1 to n do (s := s + i; n := 0; i := 7)",
            json!({"n": 0, "s": 6, "i": 7}),
        ),
        (
            "s := 0; for i := 3 downto 2 do s := 10 * s + i; for j := 1 to 0 do skip",
            json!({"s": 32, "i": 2}),
        ),
        ("s = 0; for (i = 0; i < 3; i++) s += i", json!({"s": 3, "i": 3})),
        ("x := 1; y := 2; x, y := y, x; assert x = 2", json!({"x": 2, "y": 1})),
        ("read x; y := read - read", json!({"x": 5, "y": 2})),
        ("x := 1; begin var x := x + 1; y := x end; z := x", json!({"x": 1, "y": 2, "z": 1})),
        ("x := 1; proc p is y := x; begin var x := 2; call p end", json!({"x": 1, "y": 1})),
        (
            "s := 0; proc add(n) is if n > 0 then (call add(n - 1); s := 10 * s + n); call add(3)",
            json!({"s": 123}),
        ),
        ("x := 1 or x := 2", json!({"x": 1})),
        ("x := 1 par y := 2", json!({"x": 1, "y": 2})),
    ];
    for rules in ["direct-not", "textbook", "nielson", "imp"] {
        assert_stores(&cases, &["--rules", rules, "--input", "5 4 2"]);
    }
}

#[test]
fn a_jump_crosses_every_construct_and_frees_its_variables() {
    assert_stores(
        &[
            (
                "s := 0; for i := 1 to 9 do (if i = 2 then continue; if i = 4 then break; s := s + i)",
                json!({"s": 4, "i": 4}),
            ),
            (
                "n := 0; while n < 2 do (n++; if n > 0 then continue; while true do skip)",
                json!({"n": 2}),
            ),
            ("n := 0; repeat (n++; repeat break until false) until n = 2", json!({"n": 2})),
            ("for (i = 0; i < 2; i++) { continue; } do { break; } while (true)", json!({"i": 2})),
            ("x := 0; while true do try { var x := 1; break } catch x := 2", json!({"x": 0})),
            ("fun f(n) { return 1 / n } try print(1, [f(0)][0] + 1) catch y := 1", json!({"y": 1})),
            (
                "fun f(n) { while true do for i := 1 to 9 do if i = n then return i } y := f(2)",
                json!({"i": 2, "y": 2}),
            ),
            ("try (try throw catch (x := 1; throw)) catch y := 2", json!({"x": 1, "y": 2})),
            ("fun f() { halt } x := 1; x := f(); x := 3", json!({"x": 1})),
            ("spawn halt; while true do skip", json!({})),
        ],
        &[],
    );
    assert_eq!(run("x := 1; return x + 1; x := 5", &[])["value"], 2);
    assert_eq!(run("x := 1; halt", &[])["value"], Value::Null);
}

#[test]
fn functions_and_arrays() {
    assert_stores(
        &[
            (
                "y := even(7); fun even(n) { n = 0 or odd(n - 1) } fun odd(n) { n > 0 and even(n - 1) }",
                json!({"y": false}),
            ),
            ("fun f(a) { a[0] := 9; a } a := [1]; b := f(a)", json!({"a": [1], "b": [9]})),
            (
                "m := [[1, 2], [3]]; m[0][1] += m[1][0]; e := []",
                json!({"m": [[1, 5], [3]], "e": []}),
            ),
            ("fun f(n) { fun g() { n } if n > 0 then f(n - 1); g() } y := f(2)", json!({"y": 2})),
        ],
        &[],
    );
}

#[test]
fn each_way_of_being_stuck_has_its_kind() {
    for (text, kind) in [
        ("a := [1]; a[1]", "index"),
        ("a := [[1]]; a[0][-1] := 2", "index"),
        ("a := 1; a[0]", "type"),
        ("assert 1 > 2", "assertion"),
        ("assume false", "assertion"),
        ("x := 1; abort; x := 2", "abort"),
        ("x := 1; throw; x := 2", "exception"),
        ("try skip catch skip; x := 1 / 0", "division-by-zero"),
        ("read x", "input"),
    ] {
        let found = run(text, &[]);
        assert_eq!(
            (&found["status"], &found["error"]["kind"]),
            (&json!("stuck"), &json!(kind)),
            "{text}\n{found}"
        );
    }
}

/// Each case is a program, and the message and the hints that `command` gives for it.
#[track_caller]
fn assert_told(command: &str, cases: &[(&str, &[&str])]) {
    for (text, expected) in cases {
        let mut whilst = cargo_bin_cmd!("whilst");
        let output = whilst.args(command.split(' ')).args(["-e", text]).output();
        let errors = String::from_utf8(output.unwrap().stderr).unwrap();
        let hints = errors.lines().filter(|line| line.contains(" = hint: "));
        let told: Vec<&str> = errors.lines().take(1).chain(hints).collect();
        let fits = told.iter().zip(*expected).all(|(line, words)| line.contains(words));
        assert!(fits && told.len() == expected.len(), "{text}\n{errors}");
    }
}

#[test]
fn a_stuck_construct_is_explained_by_its_own_rule() {
    for command in ["run", "derive"] {
        assert_told(
            command,
            &[
                ("a := [1, 2]; a[2]", &["outside the array", "indices 0 to n - 1"]),
                ("a := [1]; a[1] := 0", &["outside the array", "indices 0 to n - 1"]),
                ("a := 1; a[0]", &["only an array", "ELEMENTOF came closest"]),
                ("b[0] := 1", &["`b` is unbound", "`b := [0, 0]`"]),
                ("a := [1]; a + 1", &["takes integers", "take an element"]),
                (
                    "{ call p; proc p is skip }; x := 1",
                    &["`p` is not defined here", "before the call"],
                ),
                ("assert 1", &["the condition is 1, not a boolean", "compare it"]),
                ("for i := 1 to true do skip", &["a bound of `for` is true", "integers"]),
                ("for (i := 0; 1; i++) skip", &["the loop's condition is 1", "compare it"]),
                ("repeat x := 1 until 1", &["the loop's condition is 1", "compare it"]),
                ("print 0, not 1", &["the operand of `not` is 1", "compare it"]),
                ("read x", &["the input has ended", "--input", "READINTO came closest"]),
            ],
        );
    }
    assert_told("run", &[("throw", &["no `try`", "SS-THROW is the rule that says so"])]);
    assert_told("derive", &[("assume 1 > 2", &["this assumption is false", "B-ASSUME needs"])]);
    assert_told(
        "run --unset zero",
        &[("{ call p; proc p is skip }; x := 1", &["no rule applies", "SS-CALL needs"])],
    );
    assert_told(
        "run --rules nielson",
        &[
            ("print y", &["`y` is unbound", "assign it first"]),
            ("print 1, 1 + true", &["`+` takes integers, not true", "make a number of a boolean"]),
        ],
    );
}

#[test]
fn a_rule_file_is_told_what_to_extend() {
    let folder = tempfile::tempdir().unwrap();
    let repeat: &str = include_str!("../examples/repeat.rules");
    let unless: &str = "extends while\ne ::= ... | unless e then e";
    // `§` stands before the place.
    for (rules, marked, words) in [
        (repeat, "x := 1; §print x", "`while-print`"),
        (repeat, "a := §[1]", "`while-array`"),
        (repeat, "x := §\"a\"", "`while-string`"),
        (repeat, "x := 1; §halt", "`while-halt`"),
        (repeat, "repeat (x := 1; §break) until true", "`while-break`"),
        (repeat, "repeat §write 1 until true", "`while-print`"),
        (unless, "unless false then §assert true", "`while-assert`"),
        (unless, "unless false then x := §[1]", "`while-array`"),
        ("extends textbook", "§print 1", "`statements-print`"),
        ("extends nielson", "skip; (§x := 1 par y := 2)", "`nielson-par`"),
        ("extends imp", "x := §[1]", "give it a production"),
    ] {
        let file = folder.path().join("mine.rules");
        std::fs::write(&file, rules).unwrap();
        let found = run(&marked.replace('§', ""), &["--rules", file.to_str().unwrap()]);
        let error: &Value = &found["error"];
        assert!(
            error["column"] == marked.find('§').unwrap() + 1
                && error["message"].as_str().unwrap().contains(words),
            "{marked}\n{found}"
        );
    }
    let found = run("halt := 1; repeat halt until true", &["--rules", "examples/repeat.rules"]);
    assert_eq!(found["store"], json!({"halt": 1}));
}

#[test]
fn a_program_that_is_one_block_hides_what_was_set() {
    for rules in ["default", "nielson"] {
        let cases = [("begin var x := 2; y := x end", json!({"x": 1, "y": 2}))];
        assert_stores(&cases, &["--set", "x=1", "--rules", rules]);
    }
    assert_stores(&[("{ var x; y := x }", json!({"x": 1, "y": 1}))], &["--set", "x=1"]);
    assert_stores(&[("begin var x := 2; y := x end", json!({"x": 2, "y": 2}))], &[]);
}

#[test]
fn an_idle_loop_is_a_side_of_a_choice() {
    let cases = [
        ("(while true do skip) or (x := 2; x := x + 2)", json!({"x": 4})),
        ("{ while true do { skip } } or { x := 2 }", json!({"x": 2})),
    ];
    assert_stores(&cases, &["--choices", "2"]);
}

#[test]
fn a_declaration_keeps_what_was_set_or_warns() {
    for (text, value, warnings) in [
        ("int x; x", 0, 1),
        ("int y, x; x", 0, 1),
        ("int x = 1; x", 1, 0),
        ("int y; x", 4, 0),
        ("int x; print x", 4, 0),
        ("var y, x; x", 4, 0),
        ("var x", 4, 0),
    ] {
        let found = run(text, &["--set", "x=4"]);
        let count: usize = found["warnings"].as_array().map_or(0, Vec::len);
        assert_eq!((&found["store"]["x"], count), (&json!(value), warnings), "{text}");
    }
}

#[test]
fn the_integers_that_a_read_might_get_are_not_choices() {
    let told = |trace: &str| lines(&["check", "-e", trace]).remove(0).to_string();
    let alone: String = told("<read x, {}> -> <x := 7, {}>");
    assert!(alone.contains("wrong-result") && !alone.contains("the rules allow"), "{alone}");
    let beside: String = told("<read x par y := 1, {}> -> <7 par 8, {}>");
    assert!(beside.contains("the rules allow 2 steps"), "{beside}");
}

#[test]
fn print_ends_its_line_unless_some_string_does() {
    assert_eq!(run("print 1, true; print [1, [2]]", &[])["output"], "1true\n[1, [2]]\n");
    assert_eq!(run("write 1; write \"\\t\\n\"; write 2", &[])["output"], "1\t\n2");
    assert_eq!(run("while true do print 1", &["--max-steps", "500"])["status"], "limit");
}

#[test]
fn a_construct_that_a_rule_set_lacks_is_refused() {
    let found = run("while true do break", &["--rules", "nielson"]);
    assert_eq!(found["status"], "syntax");
    assert!(found["error"]["message"].as_str().unwrap().contains("leave out `--rules`"));
}

#[test]
fn an_annotation_that_fails_is_a_warning() {
    for (text, words) in [
        ("i := 0; while i < 3 invariant i < 2 do i++", "invariant is false at step"),
        ("i := 0; while i < 3 variant i do i++", "goes from 0 to 1"),
        ("i := 0; while i < 3 variant 1 - i do i++", "is -1"),
        ("s := 0; for i := 1 to 3 invariant s = i do s++", "before the first iteration"),
        ("x := 1; ensures x = 2", "x is 1"),
        ("fun f(n) requires n > 0 { if n > 0 then f(n - 1) } f(2)", "n is 0"),
        ("fun f(n) ensures result > n { var r := 2 * n; return r } f(1); f(0)", "result is 0"),
    ] {
        let found = run(text, &[]);
        let message = found["warnings"][0]["message"].as_str().unwrap_or_default();
        assert!(found["status"] == "value" && message.contains(words), "{text}\n{found}");
    }
    for text in [
        "i := 0; while i <= 3 invariant i <= 4 variant 3 - i do i++",
        "s := 0; for i := 0 to 3 invariant s = i variant 3 - i do s++",
        "fun f(n) ensures result = n { if n > 0 then return 1 + f(n - 1); 0 } f(3)",
    ] {
        assert_eq!(run(text, &[])["warnings"], Value::Null, "{text}");
    }
}

#[test]
fn continue_stops_at_a_label_and_at_the_iteration_that_broke_the_invariant() {
    let commands = ["break ^5 if i = 2", "continue", "continue", "continue"];
    let replies = debug(&["examples/invariant.while"], &commands);
    let stops: Vec<_> =
        replies[1..].iter().map(|it| json!([it["stop"], it["store"]["i"]])).collect();
    assert_eq!(stops, [json!(["breakpoint", 2]), json!(["annotation", 5]), json!(["value", 5])]);
}

#[test]
fn the_debugger_knows_calls_and_elements() {
    let commands = [
        "break 3 if discs = 2",
        "continue",
        "print discs",
        "next",
        "print smaller",
        "finish",
        "print discs",
    ];
    let replies = debug(&["examples/hanoi.while"], &commands);
    assert_eq!([2, 4, 6].map(|index| &replies[index]["value"]), [2, 1, 3]);
    let text = "a := [1, 2]; i := 1;\na[i] := a[0] + 5;\na[0] := 0";
    let replies = debug(&["-e", text], &["goto end", "why a[1]", "set a[1] = 7", "print a"]);
    let why = replies[1].to_string();
    assert!(why.contains("\"line\":2") && why.contains("a[0]"), "{why}");
    assert_eq!(replies[3]["value"], json!([0, 7]));
}

#[test]
fn the_examples_do_what_they_say() {
    for (name, field, expected) in [
        (
            "greeting",
            "output",
            json!("How many, and from where to where?\n4: 13\n3: 15\n2: 17\n1: 25\n"),
        ),
        ("search", "output", json!("23\n")),
        ("rescue", "store", json!({"careful": true, "d": -1, "sum": 218})),
        ("scopes", "output", json!("show sees 1\n")),
        ("hanoi", "output", json!("Four discs take 15 moves\n")),
        ("insertion", "store", json!({"a": [1, 2, 3, 4, 5], "i": 4, "item": 3, "j": 2})),
        ("race", "output", json!("11\n")),
    ] {
        let found =
            lines(&["run", &format!("examples/{name}.while"), "--input", "4 10 25"]).remove(0);
        assert_eq!(
            (&found[field], &found["warnings"]),
            (&expected, &Value::Null),
            "{name}\n{found}"
        );
    }
}

#[test]
fn no_store_of_a_tree_lists_a_procedure() {
    let tree = lines(&["derive", "-e", "proc p is x := 1; call p"]).remove(0);
    let call = &tree["premises"][1];
    assert_eq!(
        [&tree["after"], &call["before"], &call["after"]],
        [&json!({"x": 1}), &json!({}), &json!({"x": 1})]
    );
}
