//! Types beside steps, and inferences.

use crate::{cell, open};

#[test]
fn the_type_is_shown_at_every_step() {
    let mut terminal = open(&["--rules", "tests/types/careless.rules", "-e", "fst (1 + 2, true)"]);
    terminal.shows("╭ Type ─").shows("│ int ");
    terminal.press("s").is_at(1).shows("Type · preserved");
    terminal.press("s").is_at(2).shows("Type · changed by FST").shows("at step 0: int");
    assert!(!open(&["examples/factorial.while"]).text().contains("Type"));
}

#[test]
fn an_ill_typed_program_opens_at_its_error_and_steps() {
    let mut terminal = open(&["--rules", "stlc", "-e", "if true then 1 else 2 + false"]);
    terminal.shows("▲ type error: ").shows("Type · none");
    assert!(cell(&mut terminal, "false").underline());
    terminal.press("s").is_at(1).shows("│ int ");
}
