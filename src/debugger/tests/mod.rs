mod calls;
mod control;
mod scans;
mod scopes;

use super::{Cause, Command, Debugger, Refused, Reply, Stop};
use crate::load::load_text;
use crate::report::reply::text;
use crate::report::{Format, Settings};
use expect_test::{Expect, expect};

const SUM: &str = "i := 0;
s := 0;
while (i < 3) (
  s := s + i;
  i := i + 1
)";

fn open(file: &str, rules: &str, program: &str) -> Debugger {
    Debugger::new(load_text(file, rules, program), 1 << 20)
}

fn run(debugger: &mut Debugger, command: &str) -> Result<Reply, Refused> {
    debugger.execute(Command::parse(command)?, &mut |_| true)
}

/// Commands are set apart by `|`. A move shows where it stopped, without the term.
#[track_caller]
fn check(mut debugger: Debugger, commands: &str, expected: Expect) {
    let settings = Settings { format: Format::Text, fragment: false, width: 80, ascii: false };
    let mut said = String::new();
    for command in commands.split(" | ") {
        let lines = match run(&mut debugger, command) {
            Ok(Reply::Moved(stop)) => {
                vec![format!("{command}: step {}, {stop:?}", debugger.step())]
            }
            Ok(reply) => text::lines(&mut debugger, command, reply, settings),
            Err(Refused(message)) => vec![format!("error: {message}")],
        };
        said.extend(lines.iter().map(|line| format!("{line}\n")));
    }
    expected.assert_eq(&said);
}

// The loop of SUM unfolds at steps 4, 17, 30 and 43; s is written 8 steps after each, and i 12.

#[test]
fn why_follows_reads_back_to_their_writes() {
    check(
        open("a.while", "", SUM),
        "why s | goto end | why s | why t",
        expect![[r#"
            error: `s` has no value at this step
            goto end: step 47, End
            s = 3  (step 38, line 4)  s := s + i
              the loop ended: i < 3 was false, with i = 3  (step 47, line 3)
                i = 3  (step 42, line 5)  i := i + 1
                  i = 2  (step 29, line 5)  i := i + 1  …
                  because i < 3 was true, with i = 2  (step 34, line 3)
              s = 1  (step 25, line 4)  s := s + i
                s = 0  (step 12, line 4)  s := s + i  …
                i = 1  (step 16, line 5)  i := i + 1  …
                because i < 3 was true, with i = 1  (step 21, line 3)
              i = 2  (step 29, line 5)  i := i + 1
                i = 1  (step 16, line 5)  i := i + 1  …
                because i < 3 was true, with i = 1  (step 21, line 3)
              because i < 3 was true, with i = 2  (step 34, line 3)
            error: the program has no variable `t`
        "#]],
    );
}

#[test]
fn why_tells_apart_names_that_one_step_binds() {
    check(
        open("a.simpl", "environment", "let a = 1 + 2 in\nlet b = 4 in\nlet c = a * b in\nc + c"),
        "goto 4 | why c",
        expect![[r#"
        goto 4: step 4, Step
        c = 12  (step 4, line 3)  let c = a * b in c + c
          a = 3  (step 1, line 1)  let a = 1 + 2 in let b = 4 in let c = a * b in c + c
          b = 4  (step 1, line 2)  let b = 4 in let c = a * b in c + c
    "#]],
    );
}

#[test]
fn the_loop_table_has_the_last_unfolding_too() {
    check(
        open("a.while", "", SUM),
        "loop | loop 1",
        expect![[r#"
            iteration   step   i < 3   i   s
            1           4      true    0   0
            2           17     true    1   0
            3           30     true    2   1
            4           43     false   3   3
            (values on entry to each iteration)
            error: there is no loop on line 1; the first is on line 3
        "#]],
    );
}

#[test]
fn the_loop_table_keeps_the_thousand_nearest() {
    let mut debugger = open("a.while", "", &SUM.replace('3', "5000"));
    for (step, first, last) in
        [(0, 1, 1000), (4 + 13 * 2000 + 1, 1502, 2501), (13 * 5000 + 8, 4002, 5001)]
    {
        run(&mut debugger, &format!("goto {step}")).unwrap();
        let Ok(Reply::Table(table)) = run(&mut debugger, "loop") else { panic!("no table") };
        assert_eq!(
            table.rows.iter().map(|row| row.iteration).collect::<Vec<_>>(),
            (first..=last).collect::<Vec<_>>()
        );
    }
}

#[test]
fn set_starts_a_branch_and_keeps_the_first_run() {
    check(
        open("a.while", "", SUM),
        "goto 17 | set s = i + 9 | why s | watch s | goto 13 | continue | delete | goto end | diff | branch 0 | print s | branch 2",
        expect![[r#"
            goto 17: step 17, Step
            branch 1: s = 10 at step 17 of branch 0
            s = 10  (step 17, by `set`)
            watch 1: watch s
            goto 13: step 13, Step
            continue: step 17, Watch(1)
            deleted 1 breakpoint
            goto end: step 47, End
            Branch 0 is the first run.
            Branch 1 is s = 10 at step 17 of branch 0.
            They part at step 17.

                         branch 0                 branch 1
            Now          step 47                  step 47
              s          3                        13
            At the end   value false at step 47   value false at step 47
              s          3                        13
            branch 0: step 47, End
            s = 3
            error: there is no branch 2: they run from 0 to 1
        "#]],
    );
}

#[test]
fn stepping_works_inside_an_endless_loop_and_set_can_leave_it() {
    check(
        open("a.while", "", "go := true;\nwhile (go) skip"),
        "goto end | step 100 | continue | break 2 | continue | goto end | set go = false | delete | continue",
        expect![[r#"
            goto end: step 6, End
            step 100: step 106, Step
            continue: step 106, End
            breakpoint 1: break 2
            continue: step 110, Breakpoint(1)
            goto end: step 6, End
            branch 1: go = false at step 6 of branch 0
            deleted 1 breakpoint
            continue: step 9, End
        "#]],
    );
}

#[test]
fn a_slip_is_named_and_changes_nothing() {
    check(
        open("a.while", "", SUM),
        "goto 12 | stpe | step x | goto | break 9 | break 6 | break 4 when i | break rule ss-whle | break if i := 2 | delete 3 | set sum = 1 | set i = true + 1 | watch 1 + | print s := 5; s + 1 | print while (true) skip | diff | print s | breakpoints | step 0",
        expect![[r#"
            goto 12: step 12, Step
            error: there is no command `stpe`: did you mean `step`?
            error: `x` is not a whole number: write `step [N]`
            error: the step is missing: write `goto N|start|end`
            error: there is no line 9: the last is 6
            error: no statement starts on line 6; one does on line 5
            error: `if` is missing before `when i`: write `break [FILE:]LINE[:COLUMN] [if COND] | FUNCTION [if COND] | ^LABEL | rule NAME | if COND`
            error: there is no rule `ss-whle` in force: did you mean `SS-WHILE`?
            error: in the condition `i := 2`: it assigns; to compare, write `==`
            error: there is no breakpoint 3; `breakpoints` lists them
            error: the program has no variable `sum`
            error: `+` takes integers, not true
            error: expected an expression after `+`: write a number or a variable after `+`
            s := 5; s + 1 = 6
            error: it has no value after 200,000 steps
            error: there is only one branch; `set X = EXPR` starts another
            s = 0
            There are no breakpoints or watches.
            step 0: step 12, Step
        "#]],
    );
}

#[test]
fn a_statement_that_is_only_a_number_is_a_stop() {
    let stops = |program: &str, commands: &str| {
        let mut debugger = open("a.while", "", program);
        let steps = commands.split(" | ").map(|command| {
            assert!(run(&mut debugger, command).is_ok(), "{command}");
            debugger.step()
        });
        steps.collect::<Vec<u64>>()
    };
    let branches = "x := 1;\n5;\nif x < 2 then\n7\nelse\n7;\ny := 2;\n9";
    assert_eq!(stops(branches, "next | next | next | next | next"), [2, 3, 6, 7, 9]);
    // The two branches are equal terms, and only the first runs.
    assert_eq!(stops(branches, "break 6 | continue"), [0, 9]);
    assert_eq!(stops(branches, "break 4 | continue"), [0, 6]);
    // A turn is an unfolding, a test that is true already, and the dropping of the body.
    assert_eq!(stops("while (true)\n5", "break 2 | continue"), [0, 2]);
    // No step would show that the body had begun.
    let mut debugger = open("a.while", "", "fun f() {\n5\n}\nf()");
    assert!(run(&mut debugger, "break 2").is_err());
}

#[test]
fn set_gives_a_free_variable_of_an_environment_its_value() {
    check(
        open("a.simpl", "environment", "let y = 1 + 1 in x + y + x"),
        "step 2 | set x = 2 | why x | goto end",
        expect![[r#"
            step 2: step 1, End
            branch 1: x = 2 at step 1 of branch 0
            x = 2  (step 1, by `set`)
            goto end: step 7, End
        "#]],
    );
}

#[test]
fn breakpoints_follow_their_lines() {
    for (edited, lines) in [
        (format!("// new\n\n{SUM}"), [4, 7]),
        (
            format!("// new\n{};\nt := 1", SUM.replace("  i := i + 1", "  t := 0;\n  i := i + 2")),
            [3, 7],
        ),
        (SUM.replace("s := 0;\n", ""), [2, 4]),
    ] {
        let mut debugger = open("a.while", "", SUM);
        for command in ["break 2", "break 5 if i > 0"] {
            run(&mut debugger, command).unwrap();
        }
        assert!(debugger.reload(load_text("a.while", "", &edited)).is_empty());
        assert_eq!(
            debugger.breakpoints().iter().filter_map(|each| each.line()).collect::<Vec<_>>(),
            lines,
            "{edited}"
        );
    }
}

#[test]
fn an_interrupted_search_stays_where_it_had_got_to() {
    let mut debugger = open("a.while", "", &SUM.replace('3', "50000"));
    for command in ["break if i == 10", "goto 300000"] {
        run(&mut debugger, command).unwrap();
    }
    let mut pulses = 0;
    let mut pulse = |_: &dyn crate::semantics::Machine| {
        pulses += 1;
        pulses < 50
    };
    assert!(matches!(
        debugger.execute(Command::parse("rc").unwrap(), &mut pulse),
        Ok(Reply::Moved(Stop::Interrupted))
    ));
    assert!((1000..300_000).contains(&debugger.step()));
    assert!(matches!(run(&mut debugger, "rc"), Ok(Reply::Moved(Stop::Breakpoint(1)))));
    assert_eq!(debugger.step(), 3 + 13 * 10);
}

#[test]
fn completion_knows_commands_rules_and_variables() {
    let debugger = open("a.while", "", "total := 0; top := 1");
    let complete = |typed| debugger.complete(typed);
    assert_eq!(complete("br"), (0, vec!["break".into(), "breakpoints".into(), "branch".into()]));
    assert_eq!(complete("break rule ss-wh"), (11, vec!["SS-WHILE".into()]));
    assert_eq!(complete("print 1+to"), (8, vec!["total".into(), "top".into()]));
}

#[test]
fn a_variable_s_past_is_sampled_from_the_start_to_the_cursor() {
    let mut debugger = open("a.while", "", SUM);
    run(&mut debugger, "goto 42").unwrap();
    // At steps 0, 16, 32 and 42.
    assert_eq!(debugger.samples(&["i"], 4), [[None, Some(1.0), Some(2.0), Some(3.0)]]);
}

#[test]
fn a_past_too_large_for_floating_point_keeps_its_proportions() {
    let program = format!("x := 1{}; while (true) x := x * 2", "0".repeat(400));
    let mut debugger = open("a.while", "", &program);
    run(&mut debugger, "goto 24").unwrap();
    // `x` doubles at steps 7, 13 and 19, and is sampled at 0, 8, 16 and 24.
    let past: Vec<f64> = debugger.samples(&["x"], 4)[0].iter().flatten().copied().collect();
    assert_eq!(past, [past[0], 2.0 * past[0], 4.0 * past[0]]);
    assert!(past[0] > 0.0 && past[2].is_finite());
}

#[test]
fn why_knows_a_set_however_its_place_was_spelled() {
    let lama = "var x = 1, a = [1, 2]; write (x + a[1])";
    for (file, rules, program, step, spellings) in [
        ("a.while", "", SUM, 6, ["i", "(i)", "i # note"]),
        ("a.simpl", "environment", "let x = 1 in x + x + 2", 1, ["x", "(x)", "x (* note *)"]),
        ("a.lama", "", lama, 6, ["x", "(x)", "x -- note"]),
        ("a.lama", "", lama, 6, ["a[1]", "(a [1])", "a[x] -- note"]),
    ] {
        for (set, asked) in spellings.iter().flat_map(|set| spellings.map(|asked| (set, asked))) {
            let mut debugger = open(file, rules, program);
            run(&mut debugger, &format!("goto {step}")).unwrap();
            run(&mut debugger, &format!("set {set} = 7")).unwrap();
            let Ok(Reply::Origin(Cause::Value(origin))) =
                run(&mut debugger, &format!("why {asked}"))
            else {
                panic!("why {asked} has no answer");
            };
            assert_eq!(origin.writer, super::Writer::User, "set {set}, why {asked}");
        }
    }
}

#[test]
fn why_tells_the_cells_that_set_made_from_those_of_the_same_step() {
    // Step 2 builds `[1, 2]`, and `set` then builds another array.
    let mut debugger = open("a.lama", "", "var a = [1, 2], b; write (a[0])");
    for command in ["goto 2", "set b = [7, [8]]", "goto end"] {
        run(&mut debugger, command).unwrap();
    }
    for (place, is_by_user) in [("a[0]", false), ("b[0]", true), ("b[1][0]", true)] {
        let Ok(Reply::Origin(Cause::Value(origin))) = run(&mut debugger, &format!("why {place}"))
        else {
            panic!("why {place} has no answer");
        };
        assert_eq!(origin.read.binding.written, 2, "{place}");
        assert_eq!(origin.writer == super::Writer::User, is_by_user, "{place}");
    }
}

#[test]
fn derivation_keeps_the_users_judgement_and_gives_an_environment_no_after() {
    const RULES: &str = "e ::= n | x | let x = e in e
n ::= integer
x ::= name
r ::= {x ↦ n}
big steps r |- e => n

----------- Num
r |- n => n

  n = r(x)
----------- Var
r |- x => n

r |- e1 => n1    r[x ↦ n1] |- e2 => n2
-------------------------------------- Let
r |- let x = e1 in e2 => n2
";
    let folder = tempfile::tempdir().unwrap();
    let rules = folder.path().join("environments.rules");
    std::fs::write(&rules, RULES).unwrap();
    let open = || open("a.txt", rules.to_str().unwrap(), "let y = 2 in y");
    check(
        open(),
        "derivation",
        expect![[r#"
        Let  {} |- let y = 2 in y => 2  (steps 1–3)
          Num  {} |- 2 => 2  (step 1)
          Var  {y ↦ 2} |- y => 2  (step 2)
    "#]],
    );
    let mut debugger: Debugger = open();
    let Ok(Reply::Derivation(root)) = run(&mut debugger, "derivation") else { panic!("no tree") };
    let form = debugger.expand(&root, &mut |_| true).unwrap().form;
    assert_eq!((form.store_letter, form.gives_store), ("r", false));
}

#[test]
fn reloading_lets_the_old_language_go() {
    let folder = tempfile::tempdir().unwrap();
    let rules = folder.path().join("mine.rules");
    let load = |note: &str| {
        std::fs::write(&rules, format!("extends while-proc\nnote {note}\n")).unwrap();
        load_text("a.while", rules.to_str().unwrap(), "i := 0; while (i < 900) i := i + 1")
    };
    let mut debugger = Debugger::new(load("First."), 1 << 20);
    let engine = std::rc::Rc::downgrade(&debugger.loaded().rule_program().unwrap().engine);
    // Each of these fills a cache.
    for command in ["break if i == 800", "continue", "print i + 1", "why i", "derivation"] {
        assert!(run(&mut debugger, command).is_ok(), "{command}");
    }
    let second = load("Second.");
    assert!(engine.strong_count() > 0);
    debugger.reload(second);
    assert_eq!(engine.strong_count(), 0);
}
