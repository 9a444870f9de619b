//! Debugging from the command line: files of commands, hidden rules, calls under a rule file, and `why` on arrays.

use assert_cmd::cargo::cargo_bin_cmd;
use std::fs;
use tempfile::TempDir;

const COUNTING: &str =
    "fun twice(n) { return n + n }\nx := 0;\nwhile x < 3 do\n  x := x + 1;\ny := twice(x)";

/// Every function is the factorial.
const FACTORIAL: &str = "\
e ::= n | e * e | f(e) | running f(n) { e }
n ::= integer
f ::= name
E ::= [] | E * e | n * E | f(E) | running f(n) { E }

small steps e → e′
final n
call running f(n) { e }

n = n₁ * n₂
----------- TIMES
E[n₁ * n₂] → E[n]

----------- BASE
E[f(0)] → E[running f(0) { 1 }]

n > 0    n₁ = n - 1
------------------- CALL
E[f(n)] → E[running f(n) { n * f(n₁) }]

----------- RETURN
E[running f(n) { n₁ }] → E[n₁]
";

struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = TempDir::new().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Folder(folder)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The exit code, the output and the errors.
    fn whilst(&self, words: &[&str]) -> (i32, String, String) {
        let output = cargo_bin_cmd!("whilst").current_dir(&self.0).args(words).output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        (output.status.code().unwrap(), out, errors)
    }

    fn debug(&self, words: &[&str], commands: &[&str]) -> (i32, String, String) {
        let commands: Vec<&str> = commands.iter().flat_map(|each| ["-x", each]).collect();
        self.whilst(&[&["debug", "--batch"], words, &commands].concat())
    }
}

/// The rows of the answer at the end of a run, without their steps, lines and code.
fn why(program: &str, place: &str) -> Vec<String> {
    let asked = ["goto end", &format!("why {place}")];
    let (_, out, errors) = Folder::with(&[]).debug(&["-e", program], &asked);
    assert_eq!(errors, "");
    out.lines().skip(1).map(|row| row.split("  (step").next().unwrap().to_owned()).collect()
}

#[test]
fn saved_breakpoints_stop_a_new_debugger_at_the_same_steps() {
    let folder = Folder::with(&[("a.while", COUNTING)]);
    let set = ["break 4 if x = 1", "break 2", "disable 2", "break twice", "watch y", "hide SS-VAR"];
    let probes = ["breakpoints", "continue", "step", "continue", "continue"];
    let answers = |first: &[&str]| {
        let (code, out, errors) = folder.debug(&["a.while"], &[first, &probes].concat());
        assert_eq!((code, errors.as_str()), (0, ""));
        out[out.find(" 1  break").unwrap()..].to_owned()
    };
    let before: String = answers(&[&set[..], &["breakpoints save stops.txt"]].concat());
    assert_eq!(
        folder.read("stops.txt"),
        "break 4 if x = 1\ndisable break 2\nbreak twice\nwatch y\nhide SS-VAR\n"
    );
    assert_eq!(answers(&["source stops.txt"]), before);
    for stop in ["breakpoint 1: ", "breakpoint 3: ", "watch 4: y went from unset to 6"] {
        assert!(before.contains(stop), "{before}");
    }
}

#[test]
fn saving_overwrites_only_by_force_and_never_the_program() {
    let folder = Folder::with(&[("a.while", COUNTING), ("stops.txt", "mine")]);
    let save = |command: &str| folder.debug(&["a.while"], &["break 4", command]).0;
    assert_eq!((save("breakpoints save stops.txt"), folder.read("stops.txt")), (2, "mine".into()));
    assert_eq!(save("breakpoints save --force a.while"), 2);
    assert_eq!(folder.read("a.while"), COUNTING);
    assert_eq!(save("breakpoints save --force stops.txt"), 0);
    assert_eq!(folder.read("stops.txt"), "break 4\n");
}

#[test]
fn a_file_of_commands_may_be_saved_in_any_way() {
    let source = |text: &str| {
        let folder = Folder::with(&[("a.while", COUNTING), ("stops.txt", text)]);
        folder.debug(&["a.while"], &["source stops.txt"])
    };
    for text in [
        "break 4\nwatch y\n",
        "\u{feff}break 4\r\nwatch y",
        "break 4\rwatch y\r",
        "# Sheet 2\n\n\tbreak 4  \n\u{a0}watch y\n\n",
    ] {
        let expected = "breakpoint 1: break 4\nwatch 2: watch y\n";
        assert_eq!(source(text), (0, expected.into(), String::new()), "{text:?}");
    }
    // A line that is no command keeps all from running. One that is refused does not.
    for (text, out) in [
        ("break 4\nbraek 2\n", ""),
        ("break 4\nsource stops.txt\n", ""),
        ("\nbreak 99\nbreak 4\n", "breakpoint 1: break 4\n"),
    ] {
        let (code, printed, errors) = source(text);
        assert_eq!((code, printed.as_str()), (2, out), "{text:?}");
        assert!(errors.contains("stops.txt, line 2: "), "{errors}");
    }
}

#[test]
fn a_trace_leaves_out_hidden_steps_but_not_the_last() {
    let folder = Folder::with(&[]);
    let trace = |hidden| folder.whilst(&["trace", "-e", "x := 1; y := x + x; y", "--hide", hidden]);
    let (code, out, _) = trace("SS-VAR,SS-SEQREDUCTION");
    let rows: Vec<&str> = out.lines().map(|row| row.split('[').next().unwrap().trim()).collect();
    let expected = [
        "⟨x := 1; y := x + x; y, {}⟩",
        "→ ⟨1; y := x + x; y, {x ↦ 1}⟩",
        "→* ⟨y := 2; y, {x ↦ 1}⟩",
        "→ ⟨2; y, {x ↦ 1, y ↦ 2}⟩",
        "→* ⟨2, {x ↦ 1, y ↦ 2}⟩",
    ];
    assert_eq!((code, rows), (0, expected.to_vec()));
    for (hidden, cause) in [("SS-VARR", "`SS-VAR`"), ("SS-SEQCONTEXT", "context rule")] {
        let (code, out, errors) = trace(hidden);
        assert!(code == 2 && out.is_empty() && errors.contains(cause), "{errors}");
    }
}

#[test]
fn a_rule_file_that_declares_a_call_has_frames_and_a_tree() {
    let folder = Folder::with(&[("f.rules", FACTORIAL)]);
    let commands = ["break fact", "continue", "continue", "backtrace", "calls"];
    let (code, out, errors) = folder.debug(&["--rules", "f.rules", "-e", "fact(2)"], &commands);
    assert_eq!((code, errors.as_str()), (0, ""));
    let expected = [
        "fact(1), line 1  (step 2)",
        "fact(2), line 1  (step 1)",
        "fact(2) returned 2  (steps 1–8, line 1)",
        "  fact(1) returned 1  (steps 2–6, line 1)",
        "    fact(0) returned 1  (steps 3–4, line 1)",
    ];
    assert_eq!(out.lines().skip(3).collect::<Vec<_>>(), expected);
}

#[test]
fn why_follows_the_element_of_a_matrix_and_not_its_row() {
    let written = "m := [[1, 2], [3, 4]]; m[0][0] := 7; m[0][1] := 8;";
    assert_eq!(
        why(&format!("{written} x := m[0][0] + m[0][1]"), "x"),
        ["x = 15", "  m[0][0] = 7", "  m[0][1] = 8"]
    );
    assert_eq!(
        why(&format!("{written} if m[0][0] > 0 then x := 1"), "x"),
        ["x = 1", "  because m[0][0] > 0 was true, with m[0][0] = 7", "    m[0][0] = 7"]
    );
    assert_eq!(why("c := [[[1, 2]]]; x := c[0][0][1]", "x"), ["x = 2", "  c[0][0][1] = 2"]);
    assert_eq!(why(&format!("{written} x := m[0]"), "x"), ["x = [7, 8]", "  m[0] = [7, 8]"]);
}

#[test]
fn why_names_the_test_that_passed_over_an_element() {
    let tests = |program: &str, place: &str| {
        let rows = why(program, place).into_iter();
        rows.filter(|row| row.starts_with("  line") || row.starts_with("  the loop"))
            .collect::<Vec<_>>()
    };
    let odd = "a := [0, 0, 0, 0]; i := 0;\nwhile i < 3 do {\nif i % 2 = 1 then\na[i] := 9;\ni++ }";
    assert_eq!(tests(odd, "a[0]"), ["  line 4 did not run: i % 2 = 1 was false, with i = 0"]);
    assert_eq!(tests(odd, "a[i - 1]"), ["  line 4 did not run: i % 2 = 1 was false, with i = 2"]);
    assert_eq!(tests(odd, "a[3]"), ["  the loop ended: i < 3 was false, with i = 3"]);
    assert!(tests(odd, "a[1]").is_empty());
    let matrix = "m := [[0, 0]]; k := 1;\nif k = 0 then\nm[0][k] := 1";
    assert_eq!(tests(matrix, "m[0][1]"), ["  line 3 did not run: k = 0 was false, with k = 1"]);
    assert!(tests(matrix, "m[0][0]").is_empty());
    // The branch would have moved its index first.
    assert!(tests("a := [0, 0]; k := 0; if k = 1 then { k++; a[k] := 1 }", "a[0]").is_empty());
}
