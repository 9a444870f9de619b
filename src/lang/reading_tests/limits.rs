//! Large programs are read on a small stack, and those past a limit are refused by name.

use super::*;

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn nesting_is_read_up_to_the_limit_and_refused_past_it() {
    for (surface, open, close) in [
        (WHILE, "(", ")"),
        (WHILE, "not ", ""),
        (WHILE, "while (c) (a; ", ")"),
        (WHILE, "if c then a else ", " fi"),
        (SIMPL, "1 + (", ")"),
        (SIMPL, "let x = 1 in ", ""),
        (BOOLINT, "succ ", ""),
    ] {
        let parsed = read(surface, &nested(open, "1", close, 10_000));
        assert!(read(surface, &printed(&parsed, Print::WHOLE)).term == parsed.term);
        let deeper = nested(open, "1", close, 10_001);
        let error = try_read(surface, &deeper).err().unwrap();
        assert!(error.message.contains("nesting limit of 10,000"), "{open}: {error:?}");
        assert_eq!(error.span.start as usize / open.len(), 10_000, "{open}");
    }
}

#[test]
fn brackets_far_past_the_limit_are_refused_and_coloured() {
    for surface in [WHILE, SIMPL, BOOLINT] {
        let source = Source::new("test", &"(".repeat(300_000));
        let error = surface.read(&source, Reading::Program).err().unwrap();
        assert_eq!(error, Diagnostic::too_deep(crate::syntax::Span::new(10_000, 10_001)));
        assert!(surface.highlight(&source).len() >= 10_000);
    }
}

#[test]
fn chains_are_not_nesting() {
    for (surface, link, last, count) in [
        (WHILE, "1 + ", "1", 70_000),
        (SIMPL, "x * ", "x", 70_000),
        (WHILE, "not a and ", "a", 11_000),
        (WHILE, "if a then x := -1 else skip; ", "x", 11_000),
    ] {
        let text = link.repeat(count) + last;
        assert!(printed(&read(surface, &text), Print::WHOLE) == text, "{link}");
        let colours = surface.highlight(&Source::new("test", &text));
        let coloured: usize = colours.iter().map(|(span, _)| span.range().len()).sum();
        assert_eq!(coloured, text.replace(' ', "").len(), "{link}");
    }
    let else_less = read(WHILE, &"if a then b\n".repeat(11_000));
    assert_eq!(else_less.term.preorder(else_less.term.root).count(), 5 * 11_000 - 1);
}

#[test]
fn a_program_is_cut_into_pieces_only_between_its_own_statements() {
    let many = "é := 1; ".repeat(6_000);
    for (text, core) in [
        (format!("if a then b; {many}c"), format!("if a then b else skip; {many}c")),
        (
            format!("if a then {many}b else c; {many}d"),
            format!("if a then ({many}b) else c; {many}d"),
        ),
        (format!("while a do {many}b od; {many}c"), format!("while (a) ({many}b); {many}c")),
    ] {
        assert!(printed(&read(WHILE, &text), Print::JSON) == core, "{text:.20}");
    }
}

#[test]
fn of_many_comments_that_never_end_the_first_is_named() {
    for (surface, comment) in [(WHILE, "(* ) "), (SIMPL, "(* ) "), (BOOLINT, "/* ")] {
        let error = try_read(surface, &comment.repeat(20_000)).err().unwrap();
        assert_eq!((error.span.start, error.message.as_str()), (0, "this comment is never closed"));
    }
}

#[test]
fn an_error_far_into_a_file_is_placed() {
    let start = "(1 + 2) *\n".repeat(20_000);
    for (rest, offset) in [("3 4 + 5", 2), ("if 1 then 2", 11), ("3 + ) + 4", 4)] {
        let error = try_read(SIMPL, &format!("{start}{rest}")).err().unwrap();
        assert_eq!(error.span.start as usize, start.len() + offset, "{rest}");
    }
}

#[test]
fn an_error_at_the_start_of_a_long_file_is_told_from_a_long_comment() {
    let ones = "1 ".repeat(70_000);
    assert_eq!(try_read(SIMPL, &ones).err().unwrap().span.start, 2);
    assert_eq!(printed(&read(SIMPL, &format!("2 + (* {ones} *) 3")), Print::JSON), "2 + 3");
}

#[test]
fn too_many_tokens_are_refused_before_parsing() {
    for (surface, link) in [(WHILE, "1+"), (SIMPL, "1+"), (SIMPL, "let x=1 in ")] {
        let error = try_read(surface, &(link.repeat(300_000) + "1")).err().unwrap();
        assert!(error.message.contains("limit of 500,000 words"), "{error:?}");
    }
}

#[test]
fn an_integer_may_be_long_but_not_over_a_million_digits() {
    let long = "1234567890".repeat(10_000);
    assert!(printed(&read(WHILE, &long), Print::WHOLE) == long);
    for surface in [WHILE, SIMPL, BOOLINT] {
        let error = try_read(surface, &"9".repeat(1_000_001)).err().unwrap();
        assert!(error.message.contains("limit of 1,000,000 digits"));
    }
}
