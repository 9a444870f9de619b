//! Terms keep their file's notation, and their spans and colours point into the file.

use super::*;
use crate::lang::surface::{Atom, Form, Term};
use crate::semantics::{Mark, Token};
use crate::syntax::{Class, Span};

#[test]
fn a_term_is_printed_as_its_file_would_write_it() {
    let unfolded = read(
        WHILE,
        "if x != 0 then (x := x * 2; while (x != 0) x := x * 2) else not (and (a) b < 1)",
    );
    for (file, expected) in [
        (
            "while (a) b",
            "if x != 0 then (x := x * 2; while (x != 0) x := x * 2) else not and (a) b < 1",
        ),
        (
            "while a ≠ b ∧ c do d ≔ e × f",
            "if x ≠ 0 then (x ≔ x × 2; while x ≠ 0 do x ≔ x × 2) else ¬(a ∧ b < 1)",
        ),
        (
            "while a <> b or c do d od",
            "if x <> 0 then x := x * 2; while x <> 0 do x := x * 2 od else not (a and b < 1) fi",
        ),
        (
            "while (a && b) { c = 1 }",
            "if (x != 0) { x = x * 2; while (x != 0) { x = x * 2 } } else { !(a && b < 1) }",
        ),
        (
            "WHILE a # b DO c END",
            "IF x # 0 THEN x := x * 2; WHILE x # 0 DO x := x * 2 END ELSE NOT AND (a) b < 1 END",
        ),
    ] {
        let doc = read(WHILE, file).notation.print(&unfolded.term, Print::WHOLE, &[]);
        assert_eq!(doc.to_string(), expected);
    }
}

#[test]
fn a_mark_lies_within_the_brackets_and_every_loop_has_one() {
    let parsed = read(WHILE, "while (c) (1 + 2) * 3");
    let term = &parsed.term;
    let sum = term[term[term.root].kids()[1]].kids()[0];
    let doc = parsed.notation.print(
        term,
        Print::WHOLE,
        &[(sum, Mark::Redex), (term.root, Mark::Produced)],
    );
    let shown = doc.tokens.iter().map(|token| match token {
        Token::Word(_, text) => text.to_string(),
        Token::Mark(mark) => format!("[{mark:?}:"),
        Token::EndMark => "]".to_owned(),
        _ => String::new(),
    });
    assert_eq!(shown.collect::<String>(), "[Produced:[Loop:while(c)([Redex:1+2])*3]]");
}

#[test]
fn what_is_folded_is_an_ellipsis() {
    let mut term = Term::default();
    term.add(Form::Elided, Atom::None, &[], Span::default());
    let printed = read(WHILE, "1").notation.print(&term, Print::SCREEN, &[]);
    assert_eq!(printed.to_string(), "…");
}

#[test]
fn spans_are_in_the_file_as_written() {
    let text = "IF é # 0 THEN (done = -1); y += (2) FI";
    let term = read(WHILE, text).term;
    let spans: Vec<&str> =
        term.preorder(term.root).map(|id| &text[term[id].span.range()]).collect();
    let expected = [
        text,
        "é # 0",
        "é",
        "0",
        "(done = -1); y += (2)",
        "done = -1",
        "-1",
        "y += (2)",
        "y += (2)",
        "y",
        "2",
        "",
    ];
    assert_eq!(spans, expected);
}

#[test]
fn colours_follow_the_reading_and_survive_errors() {
    use Class::*;
    type Words = &'static [(&'static str, Class)];
    let cases: [(&dyn Surface, &str, Words); 4] = [
        (
            WHILE,
            "while 数 # 0 do done := FALSE od # c",
            &[
                ("while", Keyword),
                ("数", Variable),
                ("#", Operator),
                ("0", Number),
                ("do", Keyword),
                ("done", Variable),
                (":=", Operator),
                ("FALSE", Variable),
                ("od", Keyword),
                ("# c", Comment),
            ],
        ),
        (
            WHILE,
            "x := ; true (* c",
            &[
                ("x", Variable),
                (":=", Operator),
                (";", Punctuation),
                ("true", Constant),
                ("(* c", Comment),
            ],
        ),
        (
            SIMPL,
            "let x = (* c *) -1",
            &[
                ("let", Keyword),
                ("x", Variable),
                ("=", Operator),
                ("(* c *)", Comment),
                ("-1", Number),
            ],
        ),
        (BOOLINT, "succ true;", &[("succ", Keyword), ("true", Constant), (";", Punctuation)]),
    ];
    for (surface, text, expected) in cases {
        let spans = surface.highlight(&Source::new("test", text));
        let words: Vec<(&str, Class)> =
            spans.iter().map(|&(span, class)| (&text[span.range()], class)).collect();
        assert_eq!(words, expected);
    }
}

#[test]
fn the_query_gives_editors_the_colours_that_whilst_shows() {
    let text = "int a; /* b */ WHILE NOT é != 0 and !true DO { y ≔ -1 × (2) } END // c\n\
        fun f(x) { return [x][0] } for i := 1 to 2 do try print(\"a\", f(i)) catch break # d\n";
    let own = WHILE.highlight(&Source::new("test", text));
    assert_eq!((own.len(), &own), (59, &crate::lang::while_::queried_colours(text)));
}

#[test]
fn a_colour_never_ends_inside_a_pasted_symbol() {
    let text = "x ×＝＝ 1";
    let spans = WHILE.highlight(&Source::new("test", text));
    let words: Vec<&str> = spans.iter().map(|(span, _)| &text[span.range()]).collect();
    assert_eq!(words, ["x", "×", "＝＝", "1"]);
}
