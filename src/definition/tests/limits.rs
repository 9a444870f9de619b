use super::{definition, listed, read_alone, reprinted};
use crate::syntax::Source;

const STATEMENTS: &str = "S ::= x := a | S; S | let x = a in S | f(a, …)\na ::= integer | x | a + a | succ a\nx ::= name\nsmall steps S → S′\nfinal S";

/// The parser's work limit is linear in the text, so these fail if its time is not.
#[test]
fn long_and_deep_programs_are_read_in_linear_work() {
    let definition = definition(STATEMENTS);
    for program in [
        "x := x + 1; ".repeat(10_000) + "x := 0",
        "let x = 1 in ".repeat(5_000) + "x := 0" + &" + 1".repeat(5_000),
        format!("f({}0)", "1, ".repeat(10_000)),
        format!("x := {}0", "succ ".repeat(100_000)),
    ] {
        assert!(reprinted(&definition, &program).trim() == program);
    }
    let nested: String = format!("x := {}0{}", "(".repeat(100_000), ")".repeat(100_000));
    assert_eq!(reprinted(&definition, &nested), "x := 0\n");
}

#[test]
fn a_vast_program_is_refused_before_it_is_parsed() {
    let program: String = "x := 0".to_owned() + &"+1".repeat(750_000);
    assert!(reprinted(&definition(STATEMENTS), &program).contains("limit of 1,500,000 words"));
}

#[test]
fn a_very_ambiguous_grammar_meets_the_work_limit() {
    let definition = definition("e ::= a | e e e | e ? e ? e\nsmall steps e → e′\nfinal e");
    assert!(reprinted(&definition, &"a ".repeat(2001)).contains("too many readings"));
}

#[test]
fn large_rule_files_meet_their_limits() {
    let error = |text: String| listed(&read_alone(Source::new("test.rules", &text)).err().unwrap());
    let rule = |conclusion: String| {
        format!(
            "e ::= a | s e | e + e\ndup e means e + e\nsmall steps e → e′\nfinal a\n\n---\n{conclusion}"
        )
    };
    assert!(error(rule(format!("{}a → a", "s ".repeat(5000)))).contains("1,000 symbols"));
    assert!(error(rule(format!("{}a → a", "dup ".repeat(60)))).contains("too large"));
    assert!(
        error(rule((0..70).map(|n| format!("e{n} + ")).collect::<String>() + "a → a"))
            .contains("64 metavariables")
    );
    assert!(error((0..400).map(|n| format!("s{n}s ::= a\n")).collect()).contains("300 sorts"));
}
