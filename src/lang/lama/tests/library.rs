//! The built-in functions, by small steps and by big steps.

use super::meaning::check;
use super::{load, refusals, run_to};
use crate::history::{End, History};
use crate::semantics::Status;
use expect_test::expect;

#[test]
fn formats_are_c_s() {
    for (arguments, expected) in [
        (r#""%d|%i|%%|%c|%s", -1, 2, 'a', "b", 9"#, "-1|2|%|a|b"),
        (r#""%4d|%-4d|%04d|%+d|% d", 7, 7, -7, 7, 7"#, "   7|7   |-007|+7| 7"),
        (r#""%.3d|%06.3d|%.0d|%-04d|", -5, 5, 0, 5"#, "-005|   005||5   |"),
        (
            r#""%x|%X|%#06x|%o|%#o|%x|%u", 255, 255, 255, 8, 8, -1, -1"#,
            "ff|FF|0x00ff|10|010|ffffffff|4294967295",
        ),
        (r#""%5s|%-5s|%.2s|%3c", "ab", "ab", "abc", 'x'"#, "   ab|ab   |ab|  x"),
        (
            r#""%*d|%*d|%.*s|%ld", 3, 1, -3, 1, 1, "ab", 4611686018427387903"#,
            "  1|1  |a|4611686018427387903",
        ),
        (r#""%s|%c", "a" ++ makeString (1) ++ "b", 'я'"#, "a|я"),
    ] {
        check(&format!("sprintf ({arguments})"), &format!("\"{expected}\""));
    }
}

#[test]
fn output_is_whole_characters() {
    let program = load(
        r#"var s = "é"; printf ("%c", s[0]); printf ("%c%c!", s[1], 255); write (1); printf ("%c", s[0])"#,
    );
    assert_eq!(run_to(&*program, 10).output(0).unwrap(), "");
    assert_eq!(run_to(&*program, 1000).output(0).unwrap(), "é�!1\n�");
}

#[test]
fn strings() {
    check(r#"var s = "\n\t\a\"; [s.length, s[0], s[1], s[2], s[4]]"#, "[5, 10, 9, 92, 92]");
    check(r#""a" ++ "b" ++ substring ("hello", 1, 3) ++ substring ("x", 1, 0)"#, "\"abell\"");
    check(
        r#"[stringInt (" -12x"), uppercase ('a'), lowercase ('A'), uppercase ('1')]"#,
        "[-12, 65, 97, 49]",
    );
    check(
        r#"var s = "abc"; [s.matchSubString ("bc", 1), s.matchSubString ("bcd", 1), s.matchSubString ("", 3), s.matchSubString ("a", 9)]"#,
        "[1, 0, 1, 0]",
    );
    check(
        r#"[stringcat ({"a", {{"b"}, {}}, "c"}), stringcat ("d"), stringcat ({})]"#,
        r#"["abc", "d", ""]"#,
    );
    check("sysargs", r#"["test.lama"]"#);
}

#[test]
fn lines_and_numbers_share_the_input() {
    check("[read (), readLine (), readLine ()]", r#"[3, " -1 4 0", 0]"#);
    check("read (); read (); read (); read (); readLine ()", "0");
}

#[test]
fn cells() {
    check(
        "var a = [[1], 2], b = clone (a); b[1] := 3; b[0][0] := 4; [a, b, clone (5)]",
        "[[[4], 2], [[4], 3], 5]",
    );
    check(
        "[makeArray (2), makeString (3).length, [1, 2].fst, P (1, 2).snd, {1, 2}.hd, {1, 2}.tl]",
        "[[0, 0], 3, 1, 2, 1, {2}]",
    );
    check("fun hd (x) { 7 } infix = at + (a, b) { a * b } [hd ({1}), 2 = 3 + 1]", "[7, 7]");
}

#[test]
fn a_closure_s_elements_are_its_code_and_its_copies() {
    let make = "fun make (a, b) { var c; fun () { if a == 0 then c else a - b fi } } var f = make (5, 1), g = clone (f);";
    check(
        &format!(
            "{make} [f.length, f[1], f[2], f[3], make.length, f[0] == make (0, 0)[0], f[0] == make[0]]"
        ),
        "[4, 5, 1, 0, 1, 1, 0]",
    );
    check(
        &format!("{make} g[2] := 3; [f (), g (), compare (f, g), f = make (5, 1), f = make]"),
        "[4, 2, -2, 1, 0]",
    );
}

#[test]
fn the_order_of_values() {
    check(
        r#"[compare (2, 5), compare (9, ""), compare ([], 9), compare (4611686018427387903, -9) > 0]"#,
        "[-3, -1, 1, 1]",
    );
    check(
        r#"[kindOf (""), kindOf ([]), kindOf (A), kindOf (write), kindOf (1)]"#,
        "[0, 1, 2, 3, 4]",
    );
    check(
        r#"[compare ("", []), compare (A, []), compare ("abc", "abe"), compare ("ab", "a")]"#,
        "[-2, 2, -2, 98]",
    );
    check(
        "[compare (A (9), C), compare (Z, Aa) < 0, compare ([9], [1, 1]), compare ({1, 2}, {1, 5})]",
        "[-2, 1, -1, -3]",
    );
    check(r#"[tagHash ("Ab"), compareTags (B (1), A), Abcdefghijk = Abcdefghijl]"#, "[1730, 1, 0]");
    check(
        "var a = [1], b = [1]; [flatCompare (a, b), flatCompare (a, a), flatCompare (1, a), a = b, a == b]",
        "[-1, 0, -1, 1, 0]",
    );
}

#[test]
fn sharing_and_cycles_are_cheap_to_compare_and_hash() {
    check(
        "fun twice (n) { if n then var x = twice (n - 1); [x, x] else 0 fi } twice (80) = twice (80)",
        "1",
    );
    let rings = "var a = [1, 0], b = [1, 0]; a[1] := a; b[1] := b;";
    check(
        &format!(
            "{rings} [a = a, hash (a) == hash (b), hash (a) == hash ([1, 0]), hash (a) / 4194304, compare (a, [1, [2, b]])]"
        ),
        "[1, 1, 0, 0, -1]",
    );
    let status = run_to(&*load(&format!("{rings} a = b")), 1000).status();
    assert!(
        matches!(&status, Status::Limit(limit) if limit.message.contains("cycle")),
        "{status:?}"
    );
}

#[test]
fn regular_expressions_give_the_longest_match() {
    for (pattern, text, at, length) in [
        ("a|ab|abc", "abcd", 0, 3),
        ("(a|ab)(c|bcd)", "abcd", 0, 4),
        ("b+", "abb", 0, -1),
        ("b+", "abb", 1, 2),
        ("b*", "abb", 3, 0),
        ("b*", "abb", 4, -1),
        ("a+?", "b", 0, 0),
        ("a{2,3}{", "aaa{", 0, 4),
        ("^b", "ab", 1, 1),
        (r"\bb", "ab", 1, 1),
        ("a.*", r"a\nb", 0, 3),
        ("a$", r"a\nb", 0, -1),
        (r"a\n^b", r"a\nb", 0, -1),
        ("a$", "a", 0, 1),
        (".*", r"ab\nc", 0, 4),
        ("[^x]*", r"ab\ncx", 0, 4),
        (r"[]\[&&~-]+", r"]\[&~-a", 0, 6),
        ("[[:upper:][:digit:]]+", "A1b", 0, 2),
        (r"\([0-9]+\)\.", "(12).", 0, 5),
        (r"\|\|", "||", 0, 2),
        (r"\([ \n]\|--[^\n]*\n\)*", r" --c\n x", 0, 6),
        (r"if\|iffy", "iffy", 0, 4),
        ("(a*)*b", &"a".repeat(500), 0, -1),
    ] {
        check(
            &format!(r#"regexpMatch (regexp ("{pattern}"), "{text}", {at})"#),
            &length.to_string(),
        );
    }
}

#[test]
fn a_zero_byte_ends_the_text_that_is_matched() {
    check(r#"var s = "abc"; s[2] := 0; regexpMatch (regexp (".*$"), s, 0)"#, "2");
}

#[test]
fn string_ends_a_list_at_any_integer() {
    check("[string (1 : 2), string ([1 : 2 : 3]), 1 : 2]", r#"["{1}", "[{1, 2}]", {1 | 2}]"#);
}

#[test]
fn integers_characters_and_tags_are_not_cut() {
    check(r#"[sprintf ("%d", 4294967297)]"#, r#"["4294967297"]"#);
    check(r#""é"[0]"#, "195");
    check("case Abcdefghijk of Abcdefghijz -> 1 | _ -> 0 esac", "0");
}

#[test]
fn time_counts_steps_and_a_loop_may_wait_for_it() {
    check("[time (), 1 + 1, time ()]", "[0, 2, 2]");
    for text in ["while time () < 50000 do skip od", "while random (5000) do skip od"] {
        let mut history = History::new(load(text), u64::MAX / 4);
        history.explore(u64::MAX, &mut |_| true).unwrap();
        assert!(matches!(history.outcome().unwrap().end, End::Value(_)), "{text}");
    }
}

#[test]
fn a_dropped_comparison_is_warned_of() {
    let count = |text: &str| load(&format!("var x = 0; {text}")).warnings().len();
    assert_eq!(["x = 1; x", "while x do x = 1 od", "if x then x = 1 fi; x"].map(count), [1; 3]);
    assert_eq!(["x = 1", "if x = 1 then skip fi; x", "x := x = 1; x"].map(count), [0; 3]);
}

#[test]
fn wrong_calls() {
    refusals::check(
        &[
            r#"failure ("no %s\n", "way")"#,
            r#"assert (1, "%d"); assert (0, "got %d", 2)"#,
            r#"printf ()"#,
            r#"printf (1)"#,
            r#"printf ("%d %5s", 1)"#,
            r#"printf ("%d", "a")"#,
            r#"printf ("%s", {1})"#,
            r#"printf ("%f", 1)"#,
            r#"printf ("100%")"#,
            r#""a" ++ 1"#,
            "skip = 0",
            "hd ({})",
            "snd ([1])",
            "makeArray (-1)",
            r#"substring ("abc", 2, 2)"#,
            r#"substring ("abc", "a", 2)"#,
            r#"stringInt ("x1")"#,
            "compareTags (A, [])",
            "random (0)",
            r#"regexp ("(a")"#,
            r#"regexp ("*a")"#,
            r#"regexp ("[z-a]")"#,
            r#"regexpMatch ("a", "a", 0)"#,
            r#"fread ("a.txt")"#,
            "(var x = 1; fun () { x })[0] := 1",
            "time := 1",
            "external fun f (x); 1",
            "case 1 of 1 -> 2 | 3 esac",
        ],
        expect![[r#"
            ‹failure ("no %s\n", "way")›
              failure: no way
              Failure needs `failure` has a value
            assert (1, "%d"); ‹assert (0, "got %d", 2)›
              failure: got 2
              Assert needs 0 ≠ 0
            ‹printf ()›
              call: `printf` takes at least 1 argument, but is given 0
              Printf needs printf has 0 parameters
              (it is called as `printf (format, …)`)
            ‹printf (1)›
              type: argument 1 of `printf` must be a string, but is the integer 1
              Printf needs 1 is a string
              (it is called as `printf (format, …)`)
            ‹printf ("%d %5s", 1)›
              call: the format's `%5s` has no argument left for it
              Printf needs each directive of the format has an argument
              (give one argument for each directive, and write `%%` for a percent sign)
            ‹printf ("%d", "a")›
              type: the format's `%d` takes an integer, but got the string "a"
              Printf needs #2 is an integer
              (`%s` with `string (v)` prints any value)
            ‹printf ("%s", {1})›
              type: the format's `%s` takes a string, but got the list {1}
              Printf needs #2 is a string
              (`string (v)` turns any value into a string)
            ‹printf ("%f", 1)›
              type: the format has `%f`, which is no directive
              Printf needs the format is well formed
              (`%d` is an integer, `%s` a string, `%c` a character, `%x` hexadecimal and `%%` a percent sign)
            ‹printf ("100%")›
              type: the format ends in `%`, which lacks its letter
              Printf needs the format is well formed
              (`%d` is an integer, `%s` a string, `%c` a character, `%x` hexadecimal and `%%` a percent sign)
            ‹"a" ++ 1›
              type: `++` takes a string on each side, but got the integer 1
              Builtin needs 1 is a string
              (`string (v)` turns any value into a string)
            ‹skip = 0›
              type: `=` takes a value on each side, but got ⊥ (no value)
              Builtin needs ⊥ is a value
              (`skip`, `write`, a loop and an `if` with no `else` give no value)
            ‹hd ({})›
              type: the integer 0 has no elements
              Builtin needs μ(0) has elements
              (the empty list `{}` is the integer 0; tell it from a longer list with `case`)
            ‹snd ([1])›
              index: index 1 is out of range: the array [1] has 1 element
              Builtin needs 0 ≤ 1 < 1
              (indices start at 0, so the last is 0)
            ‹makeArray (-1)›
              index: argument 1 is -1, but a length or a position is never negative
              Builtin needs 0 ≤ -1
            ‹substring ("abc", 2, 2)›
              index: `substring` is asked for 2 characters from position 2, but the string has 3
              Builtin needs 2 + 2 ≤ 3
              (its third argument is a length, not an end)
            ‹substring ("abc", "a", 2)›
              type: argument 2 of `substring` must be an integer, but is the string "a"
              Builtin needs #2 is an integer
              (it is called as `substring (s, from, length)`)
            ‹stringInt ("x1")›
              type: `stringInt` is given `x1`, which does not start with an integer of 63 bits
              Builtin needs the string spells an integer
            ‹compareTags (A, [])›
              type: argument 2 of `compareTags` must be an S-expression, but is the array []
              Builtin needs #2 is an S-expression
              (it is called as `compareTags (a, b)`)
            ‹random (0)›
              index: `random` gives a number from 0 to below its argument, which is 0
              Builtin needs 0 < 0
              (give it 1 or more)
            ‹regexp ("(a")›
              type: in the regular expression `(a`, a `(` is never closed
              Builtin needs the string is a regular expression
              (to mean a symbol itself, put it in square brackets, as in `[(]` or `[*]`)
            ‹regexp ("*a")›
              type: in the regular expression `*a`, `*` has nothing to repeat
              Builtin needs the string is a regular expression
              (to mean a symbol itself, put it in square brackets, as in `[(]` or `[*]`)
            ‹regexp ("[z-a]")›
              type: in the regular expression `[z-a]`, the range `z-a` runs backward
              Builtin needs the string is a regular expression
              (to mean a symbol itself, put it in square brackets, as in `[(]` or `[*]`)
            ‹regexpMatch ("a", "a", 0)›
              type: argument 1 of `regexpMatch` must be what `regexp` gives, but is the string "a"
              Builtin needs #1 is what regexp gives
              (it is called as `regexpMatch (r, s, at)`)
            ‹fread ("a.txt")›
              call: `fread` reaches outside the program, and a run that is rewound cannot undo or repeat such an effect
              Builtin needs fread can be replayed
              (take input with `read` or `readLine`, and give output with `printf`)
            ‹(var x = 1; fun () { x })[0] := 1›
              index: element 0 of a closure is its code, which cannot be assigned
              AssignElem needs the element is one of the closure's copies
              (the variables that it copied start at index 1)
            ‹time› := 1
              `time` is a built-in function, and cannot be assigned
              (declare a variable that hides it: `var time;`)
            ‹external› fun f (x); 1
              `external` is unsupported
              (whilst runs no compiled code; define it in Lama, in this file or in a unit)
            case 1 of 1 -> 2 ‹|› 3 esac
              the operator `|` is not defined
              (an arm of a `case` is written `| pattern -> expression`)
        "#]],
    );
}
