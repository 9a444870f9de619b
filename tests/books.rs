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
    assert!(tree.contains("setfst(new A()) : Pair"), "{tree}");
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
