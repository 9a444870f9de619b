//! Lama programs of several files, through the command line. The units are in `tests/units/`.

use assert_cmd::cargo::cargo_bin_cmd;
use expect_test::{Expect, expect};
use std::path::Path;

/// Runs `whilst` in a new folder that holds `files`, with `tests/units` as `$LAMA`.
fn whilst(files: &[(&str, &str)], arguments: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let units = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/units");
    let mut command = cargo_bin_cmd!("whilst");
    command.env("LC_ALL", "C.UTF-8");
    command.current_dir(&folder).env("LAMA", &units);
    let output = command.args(arguments).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    let text = text.replace(units.to_str().unwrap(), "$LAMA");
    format!("{text}exit {}\n", output.status.code().unwrap())
}

#[track_caller]
fn check(files: &[(&str, &str)], arguments: &[&str], expected: Expect) {
    expected.assert_eq(&whilst(files, arguments));
}

#[track_caller]
fn prints(program: &str, expected: &str) {
    let printed = whilst(&[("a.lama", program)], &["run", "a.lama"]);
    assert_eq!(printed, format!("{expected}\nexit 0\n"));
}

#[test]
fn a_tree_stays_balanced_and_sorted() {
    prints(
        r#"import Tree, Chain;
        var tree = {}, i;
        for i := 1, i < 128, i := i + 1 do tree := tree.insert ([i, i]) od;
        printf ("%d %d ", tree.blackHeight, fold (infix +, 0, fold (fun (l, [k, _]) { k : l }, {}, tree.entries)));
        printf ("%s\n", (string # entries) $ fold (insert, {}, {["b", 1], [7, 2], ["ab", 3], ["b", 4]}))"#,
        r#"7 8128 {[7, 2], ["ab", 3], ["b", 4]}"#,
    );
}

#[test]
fn a_table_keeps_one_copy_of_equal_values() {
    prints(
        r#"import Table;
        fun adder (n) { fun (x) { x + n[0] } }
        var a = shared (adder ([1])), b = shared (adder ([1])), c = shared (adder ([2]));
        printf ("%d %d %d %d %d\n", a == b, a == c, a[1] == shared ([1]), c (5), misses)"#,
        "1 0 1 7 4",
    );
}

#[test]
fn parsers_combine_and_may_be_left_recursive() {
    prints(
        r#"import Parser;
        fun atom (kind) {
          case kind of
            Any -> match ("[0-9]+") @ stringInt | match ("[a-z]+")
          | Digit -> match ("[0-9]")
          esac
        }
        fun difference () {
          rule (difference) |> fun (a) { match ("-") |> fun (_) { atom (Any) @ fun (b) { Minus (a, b) } } }
          | atom (Any)
        }
        printf ("%s %s\n", parse (rule (difference), "10-x-3").string, parse (rule (difference), "10-").string)"#,
        r#"{Minus (Minus (10, "x"), 3)} 0"#,
    );
}

#[test]
fn lazy_imports_its_unit_and_computes_once() {
    prints(
        r#"fun from (n) { lazy (printf ("<%d>", n); n : from (n + 1)) }
        var all = from (1);
        all.force.tl.force;
        write (all.force.tl.force.hd)"#,
        "<1><2>2",
    );
}

#[test]
fn a_unit_is_looked_for_beside_its_importer_and_then_in_each_folder() {
    check(
        &[
            ("src/a.lama", "import A, B, Chain; write (4)"),
            ("src/A.lama", "import C; write (2)"),
            ("one/A.lama", "write (-1)"),
            ("one/B.lama", "import C; write (3)"),
            ("two/B.lama", "write (-2)"),
            ("two/C.lama", "write (1)"),
            ("two/Chain.lama", "-- Empty, and found before that of $LAMA."),
        ],
        &["run", "src/a.lama", "-I", "one", "-I", "two"],
        expect![[r#"
            1
            2
            3
            4
            exit 0
        "#]],
    );
}

const COUNTER: (&str, &str) = (
    "Counter.lama",
    "var n = 10;
public calls = 0;
public fun bump (by) {
  calls := calls + 1;
  n := n + 100 / by
}",
);
const USER: (&str, &str) = (
    "a.lama",
    "import Counter;
var n = 1;
n := bump (50);
write (n);
bump (0)",
);

#[test]
fn an_error_names_its_file_and_the_store_tells_namesakes_apart() {
    check(
        &[USER, COUNTER],
        &["run", "a.lama"],
        expect![[r#"
        12
        stuck: 100 is divided by zero
         --> Counter.lama:5:12
          |
        5 |   n := n + 100 / by
          |            ^^^^^^^^
          = hint: test the divisor with `if` first: `&&` and `!!` evaluate both their operands; the run came here from a.lama:5. Binop came closest, but its premise `0 ≠ 0` does not hold
        exit 1
    "#]],
    );
    check(
        &[USER, COUNTER],
        &["run", "a.lama", "--format", "json"],
        expect![[r#"
            {"status":"stuck","store":{"Counter.n":12,"calls":2,"n":12},"steps":34,"output":"12\n","error":{"kind":"division-by-zero","message":"100 is divided by zero: test the divisor with `if` first: `&&` and `!!` evaluate both their operands; the run came here from a.lama:5","line":5,"column":12,"file":"Counter.lama","rule":"Binop","premise":"0 ≠ 0"}}
            exit 1
        "#]],
    );
}

#[test]
fn the_debugger_follows_into_a_unit_and_steps_over_it() {
    let commands = [
        "break 3",
        "break Counter.lama:5 if by == 0",
        "continue",
        "next",
        "why n",
        "continue",
        "print n",
        "print Counter.n",
        "break 4",
        "breakpoints",
        "reverse-continue",
        "break Counter:9",
        "break Count.lama:1",
    ];
    let mut arguments = vec!["debug", "--batch", "a.lama"];
    arguments.extend(commands.iter().flat_map(|command| ["-x", command]));
    let printed = whilst(&[USER, COUNTER], &arguments);
    let places = printed.lines().map(|line| line.split("  ⟨").next().unwrap().to_owned() + "\n");
    expect![[r#"
        breakpoint 1: break a.lama:3
        breakpoint 2: break Counter.lama:5 if by == 0
        step 6, line 3, breakpoint 1: break a.lama:3
        step 22, line 4
        n = 12  (step 21, line 3)  n := bump (50)
          bump(50) returned 12  (step 20, Counter.lama:5)  n + 100 / by
            Counter.n = 10  (step 2, Counter.lama:1)  n = 10
            by = 50  (step 8, line 3)  bump (50)
        step 31, Counter.lama:5, breakpoint 2: break Counter.lama:5 if by == 0
        n = 12
        Counter.n = 12
        breakpoint 3: break Counter.lama:4
         1  break a.lama:3
         2  break Counter.lama:5 if by == 0
         3  break Counter.lama:4
        step 26, Counter.lama:4, breakpoint 3: break Counter.lama:4
        error: there is no line 9 of Counter.lama: the last is 6
        error: `Count.lama` is no file of the program, which is read from a.lama, Counter.lama
        exit 2
    "#]]
    .assert_eq(&places.collect::<String>());
}

#[test]
fn what_cannot_be_imported_is_named() {
    let programs: [&[(&str, &str)]; 8] = [
        &[("a.lama", "import Chian; 1")],
        &[("a.lama", "import A; 1"), ("A.lama", "import Chain,\n  Absent;")],
        &[("a.lama", "import A; 1"), ("A.lama", "import B;"), ("B.lama", "import A;")],
        &[("a.lama", "import A; 1"), ("A.lama", "\nfun f ( { 1 }")],
        &[("a.lama", "import A; 1"), ("A.lama", "%PDF-1.7")],
        &[("a.lama", "import Tree; balance (1)")],
        &[("a.lama", "import Tree; write $ 1")],
        &[
            ("a.lama", "import A, B; write (x)"),
            ("A.lama", "public x = 1;"),
            ("B.lama", "public x = 2;"),
        ],
    ];
    let printed = programs.map(|files| whilst(files, &["run", "a.lama"]));
    expect![[r#"
        error: the unit `Chian` is missing: there is no `Chian.lama` in `.` or `$LAMA`
         --> a.lama:1:8
          |
        1 | import Chian; 1
          |        ^^^^^
          = hint: did you mean `Chain`?
        exit 2
        error: the unit `Absent` is missing: there is no `Absent.lama` in `.` or `$LAMA`
         --> A.lama:2:3
          |
        2 |   Absent;
          |   ^^^^^^
          = hint: name its folder with `-I DIR` or in `$LAMA`; whilst comes with no units of its own
        exit 2
        error: the imports form a cycle: A.lama → B.lama → A.lama
         --> B.lama:1:8
          |
        1 | import A;
          |        ^
          = hint: move what they share into a unit that imports none of them
        exit 2
        error: expected `,`, `)` or `:`, found the end of the program
         --> A.lama:2:14
          |
        2 | fun f ( { 1 }
          |              ^
        exit 2
        error: A.lama: this is a PDF document, not a text file; save the program as plain text
         --> a.lama:1:8
          |
        1 | import A; 1
          |        ^
        exit 2
        error: `balance` is not declared
         --> a.lama:1:14
          |
        1 | import Tree; balance (1)
          |              ^^^^^^^
          = hint: Tree defines it, but not as `public`
        exit 2
        error: the operator `$` is not defined
         --> a.lama:1:20
          |
        1 | import Tree; write $ 1
          |                    ^
          = hint: Chain defines it; this file needs its own `import Chain;`
        exit 2
        2
        warning: both A and B have a public `x`
         --> a.lama:1:21
          |
        1 | import A, B; write (x)
          |                     ^
          = hint: this is that of B, which is imported later
        exit 0
    "#]]
    .assert_eq(&printed.concat());
}

#[test]
fn output_never_replaces_a_unit() {
    check(
        &[USER, COUNTER],
        &["run", "a.lama", "-o", "Counter.lama"],
        expect![[r#"
            error: cannot write Counter.lama: it is a file that is being read, which would be lost
            exit 2
        "#]],
    );
}

#[test]
fn a_pipe_gets_every_character_that_is_printed() {
    prints(r#"printf ("%c[1mA%c\t%s\n", 27, 7, readLine ().string)"#, "\x1b[1mA\x07\t0");
}

#[test]
fn a_seed_decides_the_random_numbers() {
    let file = [("a.lama", "write (random (1000000)); write (random (1000000))")];
    let run = |seed: &str| whilst(&file, &["run", "a.lama", "--seed", seed]);
    assert_eq!(run("7"), run("7"));
    assert_ne!(run("7"), run("8"));
    // The first two numbers of SplitMix64 from 0, as fractions of 2⁶⁴.
    assert_eq!(whilst(&file, &["run", "a.lama"]), "883310\n431527\nexit 0\n");
}
