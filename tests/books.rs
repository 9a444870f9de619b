//! Calculi run as their books print them, and `check` accepts what `derive` prints of them.

#[path = "support/goals.rs"]
mod goals;

use goals::{check, marked, whilst, with_file};

fn book(name: &str) -> String {
    format!("tests/rules/books/{name}.rules")
}

const PAIR: &str = "class Pair extends Object {Object fst; Object snd; \
    Pair(Object fst, Object snd) {super(); this.fst=fst; this.snd=snd;} \
    Pair setfst(Object n) {return new Pair(n, this.snd);}}";

/// A subclass of `Pair` with these methods.
fn subclass(methods: &str) -> String {
    format!("class Q extends Pair {{Q(Object fst, Object snd) {{super(fst, snd);}} {methods}}}")
}

fn table(methods: &str) -> String {
    let plain: &str = "class A extends Object {A() {super();}}";
    format!("{{A ↦ {plain}, Pair ↦ {PAIR}, Q ↦ {}}}", subclass(methods))
}

#[test]
fn featherweight_java_inherits_and_overrides() {
    let (same, other) = ("Pair setfst(Object n) {return this;}", "Pair setfst(A n) {return this;}");
    let call: &str = "new Q(new A(), new A()).setfst(new Object())";
    check(
        &book("featherweight"),
        &[
            (
                &format!("{} ⊢ {call} → ?", table("")),
                "new Pair(new Object(), new Q(new A(), new A()).snd)",
            ),
            (&format!("{} ⊢ {call} → ?", table(same)), "new Q(new A(), new A())"),
            (&format!("{} ⊢ {} OK", table(same), subclass(same)), "yes"),
            (&format!("{} ⊢ {} OK", table(other), subclass(other)), "no"),
        ],
    );
}

#[test]
fn a_typing_of_featherweight_java_is_read_back() {
    let goal: String = format!("{}; ∅ ⊢ new Q(new A(), new A()).setfst(new A()) : ?", table(""));
    let (_, tree) =
        whilst(&["derive", "--ascii", "--rules", &book("featherweight"), "--goal", &goal]);
    assert!(tree.contains("setfst(new A()) : Pair") && !tree.contains("(A() {"), "{tree}");
    assert_eq!(marked(&book("featherweight"), &tree), 0, "{tree}");
}

#[test]
fn names_meet_their_co_names() {
    check(
        &book("ccs"),
        &[
            (r"(a.0 | ā.b̄.0) \ {a} --?--> ?", "τ / (0 | b\u{304}.0) \\ {a}"),
            ("coin̄.0 | coin.0 --?--> ?", "τ / 0 | 0"),
            ("a.0 | a.0 --?--> ?", "no"),
            ("τ.0 | τ.0 --?--> ?", "no"),
            (r"(ā.0) \ {a} --?--> ?", "no"),
            (r"(a.0) \ {a} --?--> ?", "no"),
            (r"(b̄.0) \ {a} --?--> ?", "b\u{304} / 0 \\ {a}"),
            ("(ā.0)[{a ↦ c}] --?--> ?", "c\u{304} / 0[{a ↦ c}]"),
        ],
    );
    let (_, tree) = whilst(&["derive", "--rules", &book("ccs"), "--goal", "a.0 --?--> ?"]);
    assert!(tree.contains("a.0 --a--> 0"), "{tree}");
    let hidden = ["derive", "--rules", &book("ccs"), "--goal", r"(ā.0) \ {a} --?--> ?"];
    assert!(whilst(&hidden).1.contains("RES needs `a ∉ {a}`"));
    let goal: &str = r"(τ.coin̄.0) \ {a} --?--> ?";
    let (_, page) =
        whilst(&["derive", "--format", "latex", "--rules", &book("ccs"), "--goal", goal]);
    assert!(page.contains(r"\overline{\tau}") && !page.contains("U+"), "{page}");
}

#[test]
fn a_conclusion_may_split_its_context_by_a_judgement() {
    check(
        &book("split"),
        &[
            ("⊢ lin λx:un Bool. lin <x, x> : ?", "lin (un Bool → lin (un Bool * un Bool))"),
            ("⊢ lin λx:lin Bool. lin <x, x> : ?", "no"),
            ("un(lin Bool)", "no"),
        ],
    );
}

#[test]
fn objects_update_one_method() {
    let goal: &str = "⊢ ([a = ς(s)s.b, b = ς(s)[]].b ⇐ ς(x)[c = ς(y)y]).a ⇝ ?";
    check(&book("objects"), &[(goal, "[c = ς(y)y]"), ("⊢ [a = ς(s)s].b ⇝ ?", "no")]);
}

#[test]
fn a_variable_is_found_anywhere_in_a_sequence() {
    check(
        &book("abstract-syntax"),
        &[
            ("x : num, y : str ⊢ x : ?", "num"),
            ("x : num, x : str ⊢ x : num", "no"),
            (r#"⊢ let(num[1]; x.let(str["a"]; x.x)) : ?"#, "str"),
            ("times(num[2]; num[3]) ↦ ?", "num[6]"),
        ],
    );
}

#[test]
fn conditions_and_cases_may_be_in_words() {
    check(
        &book("words"),
        &[
            ("max(2, 5)", "5"),
            ("max(7, 5)", "7"),
            ("sign(4)", "1"),
            ("sign(-4)", "-1"),
            ("sign(0)", "0"),
            ("⊢ 2 ⊗ 3 : ?", "6"),
            ("un allows 1", "yes"),
            ("un allows 0", "no"),
            ("lin allows 0", "yes"),
            ("1 below 2", "yes"),
            ("2 below 2", "no"),
            ("3 below 2", "no"),
        ],
    );
}

#[test]
fn check_accepts_what_derive_prints() {
    for (name, goal) in [
        ("ccs", r"(a.0 | ā.b̄.0) \ {a} --?--> ?"),
        ("split", "⊢ lin λx:lin Bool. lin λy:un Bool. lin <x, y> : ?"),
        ("split", "lin(un Bool)"),
        ("lazy", "{} : let f = λx. x, g = f in g f ⇓ ? : ?"),
        ("objects", "⊢ ([a = ς(s)s.b, b = ς(s)[]].b ⇐ ς(x)[]).a ⇝ ?"),
        ("abstract-syntax", "⊢ let(num[1]; x.let(x; x.plus(x; x))) : ?"),
        ("words", "{ℓ0 ↦ 2} ⊢ ¬(ℓ0 ⊗ 3) : ?"),
        ("words", "lin allows 0"),
        ("words", "1 below 2"),
        ("words", "0 lists ?"),
        ("numbers", "• ⊢ pred (pred 2) ⇓ ?"),
        ("numbers", "• ⊢ ¬true ⇓ ?"),
        ("numbers", "• ⊢ !1 ⇓ ?"),
        ("numbers", "• ⊢ ⊥ ⇓ ?"),
    ] {
        for flags in [&["--width", "400"][..], &["--width", "40"], &["--width", "400", "--ascii"]] {
            let rules: String = book(name);
            let (code, tree) =
                whilst(&[&["derive", "--rules", &rules, "--goal", goal], flags].concat());
            assert_eq!((code, marked(&rules, &tree)), (0, 0), "{tree}");
        }
    }
}

#[test]
fn a_store_with_a_default_is_never_stuck_on_a_variable() {
    let is_refused = |rules: &str| {
        let (code, text) = whilst(&["run", "--rules", rules, "--unset", "stuck", "-e", "x := 1"]);
        code == 2 && text.contains("`--unset stuck` does not apply")
    };
    assert!(is_refused("naturals") && is_refused("foundations") && !is_refused("textbook"));
    with_file("extends while\nσ ::= {x ↦ v} default 1\n", |path| assert!(is_refused(path)));
}

/// The exit code of a run under these rules, and all that it printed.
fn run(rules: &str, program: &str) -> (i32, String) {
    let mut outcome = (0, String::new());
    with_file(rules, |path| outcome = whilst(&["run", "--rules", path, "-e", program]));
    outcome
}

#[test]
fn a_sum_is_a_pattern() {
    let rules: String = book("numbers");
    check(&rules, &[("fact(4)", "24"), ("fact(0)", "1"), ("half(7)", "3"), ("half(1)", "0")]);
    check(&rules, &[("⊢ pred 3 ⇓ ?", "2"), ("⊢ pred 1 ⇓ ?", "0"), ("⊢ pred 0 ⇓ ?", "no")]);
    assert_eq!(marked(&rules, "• ⊢ pred 3 ⇓ 3  by E-Pred\n  • ⊢ 3 ⇓ 3  by V"), 1);
    // The loop is long enough for the fast paths, and must stop at 0.
    let down: &str = "n ∈ ℕ\ne ::= down n | done n\nsmall steps e → e′\nfinal done n\n\n\
        down (n+1) → down n    (MORE)\n\ndown n → done n    (LAST)\n";
    let (code, text) = run(down, "down 5000");
    assert_eq!((code, text.lines().next()), (0, Some("done 0")));
}

#[test]
fn a_map_may_be_declared_as_a_function_space() {
    let rest: &str = "c ::= X := n | c; c\nbig steps ⟨c, σ⟩ → σ′\n\n⟨X := n, σ⟩ → σ[n/X]\n\n\
        ⟨c₀, σ⟩ → σ″    ⟨c₁, σ″⟩ → σ′\n---\n⟨c₀; c₁, σ⟩ → σ′\n";
    for store in ["σ : Loc → ℤ", "σ: X -> n", "σ ∈ State = Loc ⇀ Int"] {
        let rules: String = format!("{store}\nn ∈ ℤ\nX, Y ∈ Loc\n{rest}");
        assert_eq!(run(&rules, "A := 1; B := 2"), (0, "{A ↦ 1, B ↦ 2}\n".to_owned()), "{store}");
    }
    let (code, text) = run(&format!("σ : Loc → ℤ\nn ∈ ℤ\nX ∈ Loc\ny ∈ Var\n{rest}"), "A := 1");
    assert!(code == 2 && text.contains("`X ::= location`"), "{text}");
    let constant: &str = "t ::= S | Z\nT ::= Nat | T → T\njudgement t : T\n\nS : Nat → Nat\n";
    with_file(constant, |path| check(path, &[("S : ?", "Nat → Nat")]));
}

#[test]
fn a_machine_in_lisp_style_has_a_rule_on_each_line() {
    let cek: &str = "e ::= x | (e e) | (λx.e)\nv ::= (λx.e)\nx ∈ Var\nρ ∈ Env = Var → v × Env\n\
        κ ::= mt | ar(e, ρ, κ) | fn(v, ρ, κ)\n(λx.e) binds x in e\n\
        small steps ⟨e, ρ, κ⟩ ⟼ ⟨e′, ρ′, κ′⟩\nstart ⟨e, ∅, mt⟩\nfinal ⟨v, ρ, mt⟩\n\n\
        ⟨x, ρ, κ⟩ ⟼ ⟨v, ρ′, κ⟩ where ρ(x) = (v, ρ′)\n\
        ⟨(e₀ e₁), ρ, κ⟩ ⟼ ⟨e₀, ρ, ar(e₁, ρ, κ)⟩\n\
        ⟨v, ρ, ar(e, ρ′, κ)⟩ ⟼ ⟨e, ρ′, fn(v, ρ, κ)⟩\n\
        ⟨v, ρ, fn((λx.e), ρ′, κ)⟩ ⟼ ⟨e, ρ′[x ↦ (v, ρ)], κ⟩\n";
    assert_eq!(run(cek, "(((λx.(λy.x)) (λa.a)) (λb.b))"), (0, "(λa.a)\n".to_owned()));
}

const RELABELLING: &str = "P ::= 0 | K | a.P | P[b/a] | rec K. P\na, b, c ::= name\nK ::= name\n\
    rec K. P binds K in P\nsmall steps P --a--> P′\nfinal 0\n\na.P --a--> P    (ACT)\n\n\
    P --a--> P′\n--- REL\nP[b/a] --b--> P′[b/a]\n\n\
    P[rec K. P/K] --a--> P′\n--- REC\nrec K. P --a--> P′\n";

#[test]
fn a_form_may_be_spelled_as_a_substitution() {
    let goals =
        [("(a.a.0)[c/a] --?--> ?", "c / (a.0)[c/a]"), ("rec X. a.X --?--> ?", "a / rec X. a.X")];
    with_file(RELABELLING, |path| check(path, &goals));
}

#[test]
fn check_reads_a_labelled_dead_end_in_ascii_and_a_bar_in_latex() {
    with_file(RELABELLING, |path| {
        let (_, trace) = whilst(&["trace", "--ascii", "--rules", path, "-e", "a.X"]);
        let end: usize = trace.find("-/->").expect(&trace) + "-/->".len();
        assert_eq!(marked(path, &trace[..end]), 0, "{trace}");
    });
    let (rules, goal) = (book("ccs"), "coin̄.ā.0 | coin.0 --?--> ?");
    let (_, page) = whilst(&["derive", "--format", "latex", "--rules", &rules, "--goal", goal]);
    assert_eq!(marked(&rules, &page), 0, "{page}");
    assert_eq!(marked(&rules, &page.replacen(r"\overline{a}", "a", 1)), 1, "{page}");
}

#[test]
fn a_prefix_is_no_letter_of_a_line() {
    assert_eq!(marked("ccs", "a.b.0\n--a--> b.0\n--b--> 0"), 0);
    assert_eq!(marked("ccs", "a.b.0 --a--> b.0\nb.0 --b--> 0"), 0);
    assert_eq!(marked("ccs", "a.b.0\n--b--> 0"), 1);
    assert_eq!(marked("ccs", "a. c.0\nb. --c--> 0"), 0);
}

#[test]
fn a_premise_in_square_brackets_is_no_name() {
    for label in ["", " (19.2b)"] {
        let rules: String =
            format!("e ::= z | s(e)\njudgement e val\n\nz val\n\n[e val]\n---{label}\ns(e) val\n");
        let (code, text) = run(&rules, "z");
        assert!(code == 2 && text.contains("write `e val` to require it"), "{text}");
    }
}
