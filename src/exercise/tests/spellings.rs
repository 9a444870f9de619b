//! The ways in which people write a correct trace, and the ways in which one cannot be read.

use super::{assignment, check_all};

#[test]
fn arrows() {
    for arrow in ["->", "-->", "=>", "==>", "–>", "⇒", "→", "⟶", "→¹", "->^1"] {
        check_all(
            &assignment("while"),
            &[(&format!("1 + 2 + 3\n{arrow} 3 + 3 {arrow} 6"), "2 complete")],
        );
    }
    for arrow in ["->*", "→*", "~>", "⇝", "=>*", "→^*", "→^{*}", "→³", "->^3", "→^{3}"]
    {
        check_all(&assignment("while"), &[(&format!("1 + 2 + 3 + 4 {arrow} 10"), "1 complete")]);
    }
}

#[test]
fn stores() {
    let stores = [
        "{x ↦ 3, y ↦ -1}",
        "{y = -1, x = 3}",
        "{x: 3, y: −1}",
        "{x -> 3; y -> -1}",
        "{x |-> 3,\n y |-> -1,}",
        "[x ↦ 3, y ↦ -1]",
        "σ[y := -1][x := 3]",
        "σ[-1/y][3/x]",
        "∅[x ↦ 3, y ↦ -1]",
        "x = 3, y = -1",
    ];
    for store in stores {
        for [open, close] in [["⟨", "⟩"], ["<", ">"], ["< ", " >"], ["(", ")"], ["", ""]] {
            let trace =
                format!("{open}x + y, {store}{close}\n-> {open}3 + y, {store}{close} [ss-var]");
            check_all(&assignment("while"), &[(&trace, "1 so far")]);
        }
    }
}

#[test]
fn layouts() {
    check_all(
        &assignment("while"),
        &[
            ("<1 > 2, ∅> -> <false, {}>", "1 complete"),
            ("<-1 < 2> -> <true>", "1 complete"),
            ("1. x := 1 + 2\n2. -> x := 3\n3) -> 3, {x = 3}", "2 complete"),
            ("1. x := 1 + 2\n2. x := 3\n\n(3) 3", "2 complete"),
            ("0 ⟨1 + 2, {}⟩\n1 → ⟨3, {}⟩", "1 complete"),
            ("Step 0: 1 + 2\nStep 1: 3", "1 complete"),
            ("⟨1 + 2, {}⟩\n⟨3, {}⟩", "1 complete"),
            ("<1 + 2, {}>\n<3, {}>", "1 complete"),
            ("1 + 2 + 3 ->\n3 + 3 ->\n6", "2 complete"),
            ("1 +\n2 -> 3", "1 complete"),
            ("(1 +\n2) -> 3", "1 complete"),
            ("# mine\n1 + 2 // -> 4\n/* -> 5\n*/ -> (* , *) ((3)) # done", "1 complete"),
            ("if 1 # 2 then 3 else 4 # why\n-> if true then 3 else 4", "1 so far"),
            (
                "if 1 < 2\n  then x := 1\n  else x := 2\n-> if true\n  then x := 1\n  else x := 2",
                "1 so far",
            ),
            ("0; if 1 # 2 then 3 →¹if 1 # 2 then 3", "1 so far"),
            ("x = 1; x\n-> 1; x\n-> x", "2 so far"),
            ("x := 1; x = 1 -> 1; x = 1 -> x = 1 -> 1 = 1 -> true", "4 complete"),
            ("⟨int x, y = 5;, {}⟩ -> ⟨0; y := 5, {x ↦ 0}⟩", "1 so far"),
            ("IF TRUE THEN SKIP ELSE x := 1 -> SKIP", "1 complete"),
            (
                "while (false) 1 -> if false then (1; while (false) 1) else skip -> false",
                "2 complete",
            ),
            ("→ ⟨x, {x ↦ 1}⟩ [SS-SEQREDUCTION]\n→ ⟨1, {x ↦ 1}⟩", "1 complete"),
        ],
    );
}

#[test]
fn every_numbering_goes_with_every_arrow_and_bracket() {
    let terms = ["x := -1;\n  2 < x", "-1;\n  2 < x", "2 < x", "2 < -1"];
    for number in ["N.", "N)", "N:", "(N)", "[N]", "Step N", "N"] {
        for (before, after) in [("->", ""), ("=>", ""), ("", "->"), ("", "=>")] {
            for [open, close] in [["⟨", "⟩"], ["<", ">"], ["< ", " >"], ["(", ")"]] {
                for store in ["", ", σ[x := -1]"] {
                    let mut trace = String::new();
                    for (step, term) in terms.iter().enumerate() {
                        let number = number.replace('N', &step.to_string());
                        let (before, store) = if step == 0 { ("", "") } else { (before, store) };
                        let after = if step == 3 { "" } else { after };
                        trace += &format!("{number} {before} {open}{term}{store}{close} {after}\n");
                    }
                    check_all(&assignment("while"), &[(&trace, "3 so far")]);
                }
            }
        }
    }
}

#[test]
fn a_leading_number_is_a_term_unless_the_lines_are_numbered() {
    check_all(
        &assignment("while"),
        &[
            ("1 + 2 < 4, ∅ ->\n3 < 4, ∅ ->\ntrue, ∅", "2 complete"),
            ("0 + 2 - 1 ->\n2 - 1 ->\n1", "2 complete"),
            ("0 x := -1; x ->\n1 -1; x ->\n2 x", "2 so far"),
            ("0 x := 1; and (true) x ->\n1 1; and (true) x ->\n2 and (true) x", "2 so far"),
        ],
    );
}

#[test]
fn rule_names() {
    check_all(
        &assignment("while"),
        &[
            ("x := 1 + 2 -> x := 3 [SS-ASSIGNCONTEXT, SS-OPREDUCTION]", "1 so far"),
            ("x := 1 + 2 -> x := 3 [ss-opreduction] [SS-AssignContext]", "1 so far"),
            ("x := 1 + 2 ->[SS-OPREDUCTION] x := 3", "1 so far"),
            ("<x := 1 + 2> -> <x := 3> by SS-OPREDUCTION", "1 so far"),
            ("<x := 1 + 2> -> <x := 3> (SS-OPREDUCTION)", "1 so far"),
            ("x := 1 + 2 [SS-OPREDUCTION] ->\nx := 3 [SS-ASSIGNREDUCTION] ->\n3", "2 complete"),
            ("x := 3, σ -> 3, σ[x := 3] [SS-ASSIGNREDUCTION]", "1 complete"),
            ("1 + 2, σ -> 3, σ [SS-OPREDUCTION]", "1 complete"),
        ],
    );
}

#[test]
fn definitions() {
    let steps = "⟨W, σ₁⟩\n→ ⟨if x > 0 then (x := x - 1; W) else false, σ1⟩\n→* ⟨false, σ₁[x := 0]⟩";
    for heading in [
        "let W = while (x > 0) x := x - 1\nσ₁ = {x ↦ 2}",
        "W = while x > 0 do\n    x := x - 1\nod\nlet sigma_1 = σ[x := 2]",
        "let W = while (x > 0) B₁\nlet B₁ = x := x - 1\nσ₀ = {x = 9}\nσ₁ = σ₀[x ↦ 2]",
    ] {
        check_all(
            &assignment("while"),
            &[
                (&format!("{heading}\n{steps}"), "2 complete"),
                (&format!("{steps}\n{heading}"), "2 complete"),
            ],
        );
    }
    check_all(
        &assignment("simpl"),
        &[
            ("let x = 1 in x + 2 -> 1 + 2", "1 so far"),
            ("let x = 1\nin let y = 2 in\nx + y\n-> let y = 2 in 1 + y", "1 so far"),
            ("let x = 1 in\nlet y = 2 in x ->\nlet y = 2 in 1", "1 so far"),
            ("let E = let y = 2 in y\nlet x = 1 in E\n-> E\n-> 2", "2 complete"),
        ],
    );
}

#[test]
fn endings() {
    check_all(
        &assignment("while"),
        &[
            ("1 + 2 + x -> 3 + x", "1 complete"),
            ("1 + 2 + x -> 3 + x ↛", "1 complete"),
            ("1 + 2 + x -> 3 + x\n-/-> stuck", "1 complete"),
            ("1 + 2 + x -> 3 + x\nSTUCK", "1 complete"),
            ("1 + 2 + x -> <3 + x, {}> (stuck)", "1 complete"),
            ("1 + 2 + x -> 3 + x\n-> stuck", "1 complete"),
            ("1; stuck -> stuck", "1 complete"),
            ("1 + 2 -> 3 ↛", "1 complete"),
        ],
    );
    check_all(
        &assignment("while nielson"),
        &[
            ("⟨x := 1, {}⟩ → {x ↦ 1} [ass]", "1 complete"),
            ("⟨x := 1, σ⟩ → σ[x ↦ 1]", "1 complete"),
            ("x := 1 → {x = 1}", "1 complete"),
            ("⟨skip, {}⟩ → {} [skip]", "1 complete"),
            ("s = {x: 1}\n⟨skip, s⟩ → s", "1 complete"),
        ],
    );
}

#[test]
fn what_cannot_be_read_gets_no_verdict() {
    check_all(
        &assignment("while"),
        &[
            ("// nothing\n", "1:1 unreadable: there is no trace here"),
            ("1 + 2 -> 4\n->", "2:1 unreadable: this arrow leads to nothing"),
            (
                "1 + 2 -> -> 3",
                "1:10 unreadable: there is no configuration between this arrow and the one before",
            ),
            ("1 + 2\n→ ⟨3, {}", "2:3 unreadable: this `⟨` is never closed"),
            ("1 + 2\n→ 3, {x ↦ 1\n→ 3", "2:6 unreadable: this `{` is never closed"),
            ("x, {x ↦ 1 + 2}", "1:9 unreadable: expected an integer, `true` or `false`"),
            ("x, {x ↦ 1, x ↦ 2}", "1:12 unreadable: `x` has two values in this store"),
            ("x, {x}", "1:5 unreadable: expected `↦` and a value after `x`"),
            ("<x := 3 {}>", "1:9 unreadable: expected `,` between the term and the store"),
            ("1 + 2\n= 3", "2:1 unreadable: `=` is no arrow"),
            ("x, s", "1:4 unreadable: no store is named `s`"),
            ("⟨, {}⟩", "1:2 unreadable: expected a term"),
            ("x ↛\n-> 1", "2:1 unreadable: the trace goes on after it says that it is stuck"),
            ("σ = {}\nσ = {}\n1", "2:1 unreadable: `σ` is defined twice"),
            (
                "let A = B\nlet B = A\nA",
                "1:5 unreadable: the definition of `A` goes round in a circle",
            ),
            ("1 /* 2", "1:3 unreadable: this comment is never closed"),
        ],
    );
}
