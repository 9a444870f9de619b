//! Printed traces check as correct, spoilt ones do not, and no text upsets the reader.

use super::{assignment, brief, setting};
use crate::exercise::fuzz::check_bytes;
use crate::report::trace::{Closing, TraceWriter};
use crate::report::{Format, Settings};
use crate::semantics::{Pause, Status};
use crate::syntax::Source;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

/// Grows terms from `leaves` by filling each `@` of a form.
pub fn terms(
    leaves: &'static [&'static str],
    forms: &'static [&'static str],
) -> BoxedStrategy<String> {
    let grow = move |inner: BoxedStrategy<String>| {
        (select(forms), [inner.clone(), inner.clone(), inner]).prop_map(|(form, parts)| {
            parts.iter().fold(form.to_owned(), |text, part| text.replacen('@', part, 1))
        })
    };
    select(leaves).prop_map(str::to_owned).prop_recursive(3, 16, 2, grow).boxed()
}

/// Programs of statements in one course's spelling, with `№` for a number and `?` for a condition.
fn statements(
    leaves: &'static [&'static str],
    forms: &'static [&'static str],
    logic: &'static [&'static str],
    start: &'static str,
) -> BoxedStrategy<String> {
    let number = || {
        terms(&["x", "σ", "1", "-2", "09", "stuck"], &["(@ + @)", "(@ − @)", "(@ × @)", "(@ % 3)"])
    };
    let condition = terms(&["x < 2", "x ≥ σ", "x ≠ 1", "x == 0", "x > -1"], logic);
    (terms(leaves, forms), number(), condition)
        .prop_map(move |(body, number, condition)| {
            format!("{start}{}", body.replace('№', &number).replace('?', &condition))
        })
        .boxed()
}

pub fn programs() -> impl Strategy<Value = (&'static str, String)> {
    const START: &str = "x := 0; σ := 2; ";
    const STEPS: &[&str] = &["x := x + 1", "σ := №", "skip", "x += №"];
    let spelled = prop_oneof![
        statements(
            STEPS,
            &["(@; @)", "(while (?) @)", "(if ? then @ else @)"],
            &["(not @)", "(and (@) @)", "(or (@) @)"],
            START
        ),
        statements(
            STEPS,
            &["(@; @)", "while ? do @ od", "if ? then @ else @ fi", "if ? then @ fi"],
            &["¬(@)", "(@ ∧ @)", "(@ ∨ @)"],
            START
        ),
        statements(
            STEPS,
            &["@; @", "while ? do @ end", "if ? then @ else @ end"],
            &["~(@)", "(@ & @)", "(@ or @)"],
            START
        ),
        statements(
            &["x = x + 1", "σ = №", "{}"],
            &["{@; @}", "while (?) {@}", "if (?) {@} else {@}"],
            &["!(@)", "(@ && @)", "(@ || @)"],
            "int x, σ = 2; "
        ),
        statements(
            &["x ← x + 1", "σ ← №"],
            &["(@; @)", "(while ? do @)", "(if ? then @)"],
            &["not (@)"],
            "x ← 0; σ ← 2; "
        ),
        statements(
            &["x := x + 1", "SKIP"],
            &["(@; @)", "WHILE ? DO @ END", "IF ? THEN @ ELSE @ END"],
            &["NOT (@)", "(@ AND TRUE)"],
            "IF TRUE THEN x := 0 ELSE SKIP END; σ := 2; "
        ),
    ];
    let expressions = terms(
        &["x", "1", "-2", "true", "false", "skip"],
        &[
            "(x := @)",
            "(@; @)",
            "(@ - @)",
            "(@ = @)",
            "(@ > @)",
            "(not @)",
            "(@ or @)",
            "(if @ then @ else @)",
        ],
    );
    let simpl = terms(
        &["x", "y", "1", "-2", "true"],
        &[
            "(let x = @ in @)",
            "(let y = @ in @)",
            "(@ + @)",
            "(@ * @)",
            "(if @ <= 1 then @ else 0)",
        ],
    );
    let boolint =
        terms(&["0", "7", "true", "false"], &["succ (@)", "pred (@)", "(if @ then @ else @)"]);
    prop_oneof![
        6 => (select(&["while", "while direct-not strict-and", "while textbook", "while nielson", "while imp"][..]), spelled),
        1 => (select(&["while", "while strict-and"][..]), expressions.prop_map(|body| format!("x := 1; {body}"))),
        2 => (select(&["simpl", "simpl environment"][..]), simpl.prop_map(|body| format!("let x = 3 in {body}"))),
        1 => (Just("boolint"), boolint),
    ]
}

/// The lines that `whilst trace` prints for the first steps, and the verdict that they deserve.
pub fn printed(words: &'static str, program: &str, ascii: bool) -> (Vec<String>, String) {
    let (language, options) = setting(words);
    let program = language.load(&Source::new("program", program), &options).unwrap();
    let mut machine = program.start();
    let mut out = Vec::new();
    let settings = Settings { format: Format::Text, fragment: false, width: 80, ascii };
    let mut writer = TraceWriter::new(&mut out, settings, program.has_store()).unwrap();
    writer.configuration(&*machine).unwrap();
    while machine.rule().is_some() && machine.step() < 25 {
        machine.advance(machine.step() + 1, Pause::NEVER);
        writer.configuration(&*machine).unwrap();
    }
    let stuck = matches!(machine.status(), Status::Stuck(_));
    writer.finish(Closing { json: serde_json::Value::Null, stuck, remark: None }).unwrap();
    let text = anstream::adapter::strip_str(std::str::from_utf8(&out).unwrap()).to_string();
    let extent = if machine.rule().is_none() { "complete" } else { "so far" };
    (text.lines().map(str::to_owned).collect(), format!("{} {extent}", machine.step()))
}

/// Every way of spoiling line `at`, each with the line that is then the first wrong one.
fn corruptions(lines: &[String], at: usize, pick: Index) -> Vec<(Vec<String>, usize)> {
    let (configuration, rules) = lines[at].split_at(lines[at].rfind('[').unwrap());
    let with = |line: String| ([&lines[..at], &[line], &lines[at + 1..]].concat(), at + 1);
    let mut spoilt = vec![
        ([&lines[..=at], &lines[at..]].concat(), at + 2),
        with(format!("{configuration}{}", rules.replace(']', "S]"))),
    ];
    if lines.get(at + 1).is_some_and(|next| next.ends_with(']')) {
        spoilt.push(([&lines[..at], &lines[at + 1..]].concat(), at + 1));
    }
    let digits: Vec<usize> =
        configuration.match_indices(|it: char| it.is_ascii_digit()).map(|(at, _)| at).collect();
    if !digits.is_empty() {
        let (before, after) = lines[at].split_at(*pick.get(&digits));
        spoilt.push(with(format!("{before}7{after}")));
    }
    if let Some((term, store)) = lines[at].rsplit_once('}').filter(|_| configuration.contains('↦'))
    {
        spoilt.push(with(format!("{term}, extra ↦ 1}}{store}")));
    }
    spoilt
}

pub const FRAGMENTS: &[&str] = &[
    "\n", "\n", " ", "->", "→", "→*", "→²", "->^", "↛", "stuck", "⟨", "⟩", "<", ">", "(", ")", "[",
    "]", "{", "}", ",", ";", "x", "W", "σ", "σ₁", "′", "↦", "|->", ":=", "=", "1", "2.", "-", "+",
    "let ", " in ", "where ", "while ", " do ", "if ", " then ", " else ", "true", "skip", "int ",
    "∅", "#", "//", "/*", "*/", "SS-VAR", "×", "\u{a0}", "\u{1b}", "変", "İ", "step ", "--", "-- ",
    "–", "#1 ", "_", "a) ", "Done", "\u{f0e0}", "🡪", "à ", "•", "**",
];

proptest! {
    #![proptest_config(Config { cases: 100, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_printed_trace_is_correct((words, program) in programs(), ascii: bool) {
        let (lines, deserved) = printed(words, &program, ascii);
        prop_assert_eq!(brief(&assignment(words), &lines.join("\n")), deserved, "{}", lines.join("\n"));
    }

    #[test]
    fn a_corruption_is_caught_on_its_own_line((words, program) in programs(), line: Index, pick: Index) {
        let (lines, _) = printed(words, &program, false);
        let steps = lines.iter().filter(|line| line.ends_with(']')).count();
        prop_assume!(steps > 0);
        for (spoilt, wrong) in corruptions(&lines, 1 + line.index(steps), pick) {
            let found = brief(&assignment(words), &spoilt.join("\n"));
            prop_assert!(found.starts_with(&format!("line {wrong} ")), "{found}, not line {wrong}, in\n{}", spoilt.join("\n"));
        }
    }

    #[test]
    fn any_slip_in_a_word_is_survived((words, program) in programs(), slips in prop::collection::vec((any::<Index>(), any::<Index>()), 6)) {
        let text = printed(words, &program, false).0.join(" \n");
        let pieces: Vec<&str> = text.split(' ').filter(|piece| !piece.is_empty()).take(200).collect();
        let flags = words.replacen(' ', "\t--rules\t", 1).replace(' ', ",");
        for (at, other) in slips {
            let mut slipped = pieces.clone();
            slipped[at.index(pieces.len())] = *other.get(&pieces);
            let whole = slipped.join(" ");
            let lines = whole.rsplit_once('\n').map_or(&*whole, |(lines, _)| lines);
            check_bytes(format!("// whilst: --lang {flags}\n{lines}").as_bytes());
        }
    }

    #[test]
    fn garbage_is_judged_or_refused_at_a_place(edits in prop::collection::vec((any::<Index>(), select(FRAGMENTS), 0..4usize), 40)) {
        for (flags, sound) in [
            ("", "let W = while (x < 1) x := x + 1\nσ₁ = {x ↦ 0}\n1. ⟨W, σ₁⟩\n→* <W, σ₁[x := 1]> [SS-WHILE]\n→⁴ false ↛"),
            ("--rules nielson", "x := 1; skip\n-> skip, {x = 1} [comp2, ass]\n-> {x = 1}"),
            ("--lang simpl", ""),
        ] {
            for edits in edits.chunks(4) {
                let mut text: Vec<char> = sound.chars().collect();
                for (at, fragment, removed) in edits {
                    let at = at.index(text.len() + 1);
                    text.splice(at..text.len().min(at + removed), fragment.chars());
                }
                check_bytes(format!("// whilst: {flags}\n{}", String::from_iter(text)).as_bytes());
            }
        }
    }
}
