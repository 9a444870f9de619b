//! Types beside steps, and inferences.

use crate::{Terminal, cell, open};
use expect_test::expect;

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

/// Waits for the first frame at that size.
fn resized(terminal: &mut Terminal, columns: u16, rows: u16) -> &mut Terminal {
    terminal.resize(columns, rows).until("the status on the last row", |screen| {
        screen.rows(0, columns).last().is_some_and(|it| it.starts_with(" step "))
    })
}

const TWICE: [&str; 5] = ["debug", "--rules", "curry", "--goal", "⊢ λf. λx. f (f x) : ?"];

#[test]
fn an_inference_grows_and_lights_what_was_just_solved() {
    let mut terminal = open(&TWICE);
    resized(&mut terminal, 80, 24).press("4s").is_at(4).shows("makes ?g");
    expect![[r#"
        ╭ Derivation · after VAR ──────────────────────────────────────────────────────╮
        │   ABS  ∅ ⊢ λf. λx. f (f x) : (?f → ?e) → ?d → ?e                             │
        │   ╰ ABS  f : ?f → ?e ⊢ λx. f (f x) : ?d → ?e                                 │
        │     ╰ APP  f : ?f → ?e, x : ?d ⊢ f (f x) : ?e                                │
        │ ✓     ├ VAR  f : ?f → ?e, x : ?d ⊢ f : ?f → ?e                               │
        │ ▶     ╰ APP  f : ?f → ?e, x : ?d ⊢ f x : ?f                                  │
        │                                                                              │
        │                                                                              │
        │                                                                              │
        │                                                                              │
        │                                                                              │
        ╰──────────────────────────────────────────────────────────────────────────────╯
        ╭ Unknowns · 3 of 6 solved ──╮╭ Next rule · APP ───────────────────────────────╮
        │ ?b = ?f → ?e               ││ Γ ⊢ e₁ : τ₁ → τ₂   Γ ⊢ e₂ : τ₁                 │
        │ ?c = ?d → ?e               ││ ────────────────────────────── APP             │
        │ ?d   τ₁ of ABS             ││         Γ ⊢ e₁ e₂ : τ₂                         │
        │ ?e   τ₂ of ABS             ││ makes ?g for τ₁                                │
        ╰─────────────────── … ↑1 ↓1 ╯╰────────────────────────────────────────────────╯
        ╭ Timeline ────────────────────────────────────────────────────────────────────╮
        │ ━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━●────────────────────────────────┤ │
        │ ▶     4  VAR  f                          ?b = ?f → ?e                        │
        ╰──────────────────────────────────────────────────────────────────────────────╯
         y why  w watch  c continue  v layout
         step 4 of 7 · curry                ←→ step  n next  Space play  ? help  q quit "#]]
    .assert_eq(&terminal.text());
    assert_eq!(cell(&mut terminal, "?f → ?e) →").bgcolor(), vt100::Color::Idx(157));
    assert_eq!(cell(&mut terminal, "?d → ?e").bgcolor(), vt100::Color::Default);
    terminal.press("Gy").shows(":why ?e").press("\r").shows("by the premise `Γ(x) = τ` of VAR");
    terminal
        .press("qS")
        .is_at(6)
        .shows("solves ?e = ?d")
        .press("g")
        .is_at(0)
        .shows("0 of 1 solved");
}

#[test]
fn a_tree_that_fits_is_drawn_with_bars() {
    let mut terminal = open(&TWICE);
    resized(&mut terminal, 120, 36).press("6s").is_at(6).shows("╌ ▶").shows("solves ?e = ?d");
    expect![[r#"
        ╭ Derivation · after VAR ──────────────────────────────────────────────────────────────────────────────────────────────╮
        │                                                                                                                      │
        │                                                                                                                      │
        │                                                                                                                      │
        │                                                                                                                      │
        │                                                                                                                      │
        │                                                                                                                      │
        │                                                    Γ(f) = ?e → ?e                                                    │
        │                                           ───────────────────────────────── VAR  ╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌╌ ▶      │
        │             Γ(f) = ?e → ?e                f : ?e → ?e, x : ?d ⊢ f : ?e → ?e      f : ?e → ?e, x : ?d ⊢ x : ?e        │
        │    ───────────────────────────────── VAR  ─────────────────────────────────────────────────────────────────── APP    │
        │    f : ?e → ?e, x : ?d ⊢ f : ?e → ?e                        f : ?e → ?e, x : ?d ⊢ f x : ?e                           │
        │    ─────────────────────────────────────────────────────────────────────────────────────── APP                       │
        │                              f : ?e → ?e, x : ?d ⊢ f (f x) : ?e                                                      │
        │                              ─────────────────────────────────── ABS                                                 │
        │                              f : ?e → ?e ⊢ λx. f (f x) : ?d → ?e                                                     │
        │                           ───────────────────────────────────────── ABS                                              │
        │                           ∅ ⊢ λf. λx. f (f x) : (?e → ?e) → ?d → ?e                                                  │
        ╰──────────────────────────────────────────────────────────────────────────────────────────────────────────────────────╯
        ╭ Unknowns · 5 of 7 solved ─────────────────╮╭ Next rule · VAR ────────────────────────────────────────────────────────╮
        │ ?a = (?e → ?e) → ?d → ?e                  ││ Γ(x) = τ                                                                │
        │ ?b = ?e → ?e                              ││ ───────── VAR                                                           │
        │ ?c = ?d → ?e                              ││ Γ ⊢ x : τ                                                               │
        │ ?d   τ₁ of ABS                            ││                                                                         │
        │ ?e   τ₂ of ABS                            ││ solves ?e = ?d                                                          │
        │ ?f = ?e                                   ││                                                                         │
        │ ?g = ?e                                   ││                                                                         │
        ╰───────────────────────────────────────────╯╰─────────────────────────────────────────────────────────────────────────╯
        ╭ Timeline ────────────────────────────────────────────────────────────────────────────────────────────────────────────╮
        │ ━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━●────────────────┤ │
        │       4  VAR  f                                 ?b = ?f → ?e                                                         │
        │       5  APP  f x                                                                                                    │
        │ ▶     6  VAR  f                                 ?f = ?e, ?g = ?e                                                     │
        ╰──────────────────────────────────────────────────────────────────────────────────────────────────────────────────────╯
         y why  w watch  c continue  v layout
         step 6 of 7 · curry                                                        ←→ step  n next  Space play  ? help  q quit "#]].assert_eq(&terminal.text());
}

#[test]
fn an_inference_fits_any_window_at_its_clash() {
    let mut terminal = open(&["debug", "--rules", "curry", "--goal", "⊢ λx. x x : ?"]);
    terminal.press("G").shows("Answer · no derivation").shows("a type would contain itself");
    for (columns, rows) in [(200, 60), (57, 16), (40, 10), (200, 9), (38, 5)] {
        resized(&mut terminal, columns, rows).shows("no derivation");
    }
}

#[test]
fn a_machine_has_stacks_and_true_steps() {
    let mut terminal = open(&["examples/countdown.machine"]);
    terminal.press("20G").is_at(20).shows("FETCH  ⟨n · c, k, σ⟩ → ⟨c, 3 · k, σ⟩");
    terminal.shows("Machine · ⟨c, k, σ⟩").shows("│ │ APPLY + ").shows("│ │ 3 ").shows("│ │ 0 ");
    terminal
        .press("22G")
        .shows("⟨STORE total · c, 3 · k, σ⟩ → ⟨c, k, σ[total ↦ 3]⟩")
        .shows("k empty");
}

#[test]
fn a_race_names_its_threads() {
    let mut terminal = open(&["--choices", "2", "-e", "t := 1 + 1 par u := 2 + 2"]);
    terminal.shows("1 thread 1").shows("2 thread 2").press("ss").is_at(2);
    terminal.shows("1  thread 2  SS-OPREDUCTION").shows("2  thread 1  SS-OPREDUCTION");
}
