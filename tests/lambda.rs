//! λ-terms with definitions and numerals, as people write them, through the binary.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

const BOOLEANS: &str = "tru = \\t f. t\nfls = \\t f. f\nnot = \\b. b fls tru\n";
const NUMBERS: &str = "plus := λm n f x. m f (n f x);\ntimes := λm n f. m (n f);\n";

/// The exit code, the output and the messages of a command in a folder that has these files.
fn whilst(files: &[(&str, &str)], arguments: &[&str]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let output = cargo_bin_cmd!("whilst").current_dir(&folder).args(arguments).output().unwrap();
    let [out, said] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code().unwrap(), out, said)
}

#[track_caller]
fn runs(program: &str, value: &str, warning: &str) {
    let (code, out, said) = whilst(&[("a.lam", program)], &["run", "a.lam"]);
    assert_eq!((code, out.trim()), (0, value), "{program}\n{said}");
    assert!(said.contains(warning) && said.is_empty() == warning.is_empty(), "{program}\n{said}");
}

#[track_caller]
fn refused(program: &str, messages: &[&str]) {
    let (code, _, said) = whilst(&[("a.lam", program)], &["run", "a.lam"]);
    assert!(code == 2 && messages.iter().all(|it| said.contains(it)), "{program}\n{said}");
}

/// The terms of a trace, without their arrows and rules.
fn terms(program: &str, flags: &[&str]) -> Vec<String> {
    let (_, out, _) = whilst(&[("a.lam", program)], &[&["trace", "a.lam"], flags].concat());
    let lines = out.lines().filter_map(|it| it.strip_prefix("→ ").or(it.strip_prefix("  ")));
    lines.map(|it| it.split("  ").next().unwrap().to_owned()).collect()
}

fn batch(program: &str, commands: &[&str]) -> Value {
    let mut arguments = vec!["debug", "a.lam", "--batch", "--format", "json"];
    arguments.extend(commands.iter().flat_map(|it| ["-x", it]));
    let (_, out, _) = whilst(&[("a.lam", program)], &arguments);
    serde_json::from_str(out.lines().last().unwrap()).unwrap()
}

#[test]
fn definitions_are_read_in_each_spelling() {
    for program in [
        "k = \\x y. x\nk a b",
        "k := λx. λy. x; k a b;",
        "let k = λx y. x;\nk a b",
        "let k = λx y. x\nk a b",
        "def k x y = x\nk a b",
        "k ≡ \\x y -> x\nk a b",
        "k =\n  λx.\n    λy. x\nk a\n  b",
        "k = (λx y.\nx\n)\nk a b",
        "    k = λx y. x\n    k a b",
        "k = λx y. x\n j = k\nj a b",
        "k a b\nk = j\nj = λx y. x",
        "k = λx y. x\nk = λa b. a\nk a b",
        "k = λx y. x\nmain = k a b",
        "; it's \"k\n-- k = b\n{- k\n= c -}\n  ;; more\nk = λx y. x -- first\r\nk a b\r\n",
        "i = λx. x\nlet k = λx y. x in\nlet j = i k\nin j a b",
        "1st = λx y. x\n1st a b",
    ] {
        runs(program, "a", "");
    }
    for name in ["a.lambda", "a.lc", "A.LAM"] {
        assert_eq!(whilst(&[(name, "(λx. x) y")], &["run", name]).1, "y\n");
    }
    runs("; whilst: --rules lambda-value\nλx. (λy. y) x", "λx. (λy. y) x", "");
}

#[test]
fn other_tools_spellings_are_read() {
    for program in [
        "first? = λx y. x\nfirst? a b",
        "$K = λx y. x\nis-k = $K\n+ = is-k\n(+ a) b",
        "(λ&&. && a b) (λx y. x)",
        "let i = \\x.x;\n    k = \\x\\y.i x\nin  k a b",
        "let\n  i = \\x.x;\n  k = let j = i in \\x y.j x;\nin k a b",
        "let i = λx. x\n    k = λx, y. x\nin k a b",
        "val k = fn x => fn y => x;\nk a b;;",
        "let k = fun x y -> x in\nk a b",
        "(\\fun x -> fun) a b",
        "(𝜆𝑥.𝛌𝑦.𝑥) a b",
        "const x y = x\n(λy. a) x",
        "var n = λv. v\nvar n a",
        "k = lambda x. lambda y. x;\nprint = k a;\nprint b",
    ] {
        runs(program, "a", "");
    }
    assert_eq!(batch("id? = λx. x\na", &["print id? b"])["value"], "b");
}

#[test]
fn what_only_another_tool_could_run_is_refused() {
    for (program, cause) in [
        ("import prelude\nnot true", "`import` belongs to another tool"),
        ("print (λx. x) a", "`print` belongs to another tool"),
        ("i = λx. x\neval it :\n  i a\n  =b> a", "`eval` belongs to another tool"),
        ("main = f a\n  where f = λx. x", "`where` belongs to another tool"),
        ("if = λb. b\nif a then b else c", "`then` is no keyword"),
        ("(λx. x + 1) 2", "`+`"),
        ("* = λm n f. m (n f)\n(* 2 3) (a *) b", "`(*` starts a comment"),
        ("let f = λx. f x in f a", "`let` is not recursive"),
        ("let i = λx. x\n  ; k = λx y. x\nin k a b", "`k` is in a comment"),
        ("i = λx. x ; the identity", "may be a comment"),
        ("i = λx. x ; first, of course\ni a", "only at the start of a line"),
        ("i = λx. x ; the identity\ni a", "only at the start of a line"),
        ("i = \\x x\ni a", "write a function as"),
        ("i = Lx.x\ni a", "write a function as"),
        ("(λx: int. x) a", "write a function as"),
        ("i <- λx. x\ni a", "write a definition as"),
        ("% a remark\na", "starts a comment"),
        ("main = a\nb", "`main` is the term to run"),
        ("(λx y λz. z) a", "expected `.`"),
        ("fun k x y = x\nk a b", "this defines `fun` and not `k`"),
        ("var I = λx. x\nvar J = I\nJ a", "this defines `var` and not `I`"),
        ("let rec f = λx. f x in f", "`let` is not recursive"),
        ("λz. let rec f = z in f", "`let` is not recursive"),
        ("let k x y = x in k a b", "`let … in` has no parameters"),
        ("let i = λx. x in let k x y = x in k i", "`let … in` has no parameters"),
        ("(%x.x) a", "expected a name or a term of `e`, found"),
        ("(^x y.x) a", "write a function as"),
        ("[λx. x] a", "only round brackets"),
        ("f(a, b)", "only spaces between arguments"),
        ("(λn. n) (2+3)", "no operators"),
        ("#i = λx. x\n#i a", "`#` starts a comment"),
    ] {
        refused(program, &[cause]);
    }
}

#[test]
fn a_name_lasts_until_its_body_is_needed() {
    assert_eq!(
        terms(&format!("{BOOLEANS}not tru"), &[]),
        ["not tru", "tru fls tru", "(λf. fls) tru", "fls"]
    );
    // The redex is `i i`, within `both`.
    assert_eq!(
        terms("i = λx. x\nboth = i i a\ni (g both)", &[]),
        ["i (g both)", "g (i i a)", "g (i a)", "g a"]
    );
    assert_eq!(terms("w = λx. x x\nΩ = w w\n(λx. x) Ω", &["--to", "1"]), ["(λx. x) Ω", "Ω"]);
    assert_eq!(terms(&format!("{BOOLEANS}not tru"), &["--notation", "core"])[3], "λt. λf. f");
}

#[test]
fn step_0_is_as_written_and_later_a_definition_wins() {
    assert_eq!(
        terms(&format!("{BOOLEANS}(λx. g x) (h 0 (λa b. a) (λa. λb. a b) 2)"), &[]),
        ["(λx. g x) (h 0 (λa b. a) (λa. λb. a b) 2)", "g (h fls tru 1 2)"]
    );
    runs("fls = λt f. f\nzero = λf x. x\n(λx. x) (g zero fls (λf x. x))", "g zero fls zero", "");
}

#[test]
fn numerals_are_read_and_recognised() {
    runs(&format!("{NUMBERS}times 2 (plus 1 2)"), "6", "");
    runs(&format!("{NUMBERS}times 30 40"), "1200", "");
    runs("(λx. x) 100000", "100000", "");
    refused("100001", &["past the limit of 100,000"]);
    refused(&"9".repeat(40), &["past the limit of 100,000"]);
    runs("(λ2. 2) a", "a", "");
    runs("(λa. a) (g (λx y. y) (λf x. x) (λs z. s (s z)))", "g (λx y. y) 0 2", "");
    runs("0 = λx. x x\n(λx. x) (λf x. x)", "λf x. x", "");
    runs("0 = λx. x\n0 3", "3", "unlike `0`, `3` has no definition");
}

#[test]
fn json_is_always_in_full() {
    let program = format!("{BOOLEANS}not tru");
    let (_, out, _) = whilst(&[("a.lam", &program)], &["run", "a.lam", "--format", "json"]);
    let report: Value = serde_json::from_str(&out).unwrap();
    assert_eq!((&report["value"], &report["steps"]), (&"λt. λf. f".into(), &3.into()));
    assert_eq!(batch(&program, &["print not fls"])["value"], "λt. λf. t");
    assert_eq!(batch(&program, &["step"])["term"], "(λt. λf. t) (λt. λf. f) (λt. λf. t)");
}

#[test]
fn no_name_is_captured() {
    runs("k = λx. y\n(λy. k) a b", "y", "`y` is free in `k`, so this binder is renamed to `y'`");
    runs("i = λx. x\n(λi. i) a", "a", "");
    runs("w = λx. x x\n(λy w. y) w", "λw. λx. x x", "");
    runs("(λy 2. y) 2", "λ2. λf. λx. f (f x)", "");
    runs("a = b\nλc. (λa. a) c", "λc. c", "");
    let (_, out, _) = whilst(&[("a.lam", "(λx y. x y) y")], &["trace", "a.lam"]);
    assert!(out.contains("λy'. y y'") && out.contains("// y is renamed to y'"), "{out}");
}

#[test]
fn faulty_definitions_get_their_cause() {
    refused("f = λx. f x\nf a", &["`f` uses itself", "f = Y (λf. …)"]);
    refused("let rec f x = f x\nf a", &["`f` uses itself"]);
    refused("even = λn. odd n\nodd = λn. even n\nodd a", &["`even` uses itself, by way of `odd`"]);
    runs("f = λx. f x\na", "a", "the term does not need it");
    refused("i = λx. x\ni = λx. y\ni", &["`i` is defined twice", "2:1"]);
    refused(BOOLEANS, &["only definitions"]);
    refused("<= = λn. n\n<= 0", &["`<=` cannot be the name"]);
    refused("i = ;\ni", &["`i` has no term"]);
    refused("i = (λx. x\nk = i\nk", &["never closed"]);
    runs(&format!("{BOOLEANS}not true"), "true fls tru", "did you mean `tru`?");
    let doubling: String = (1..80).map(|it| format!("a{it} = λx. a{0} a{0}\n", it - 1)).collect();
    refused(&format!("a0 = λx. x\n{doubling}a79"), &["more than 1,000,000 parts"]);
    runs(&format!("a0 = λx. x\n{doubling}a0 b"), "b", "the term does not need it");
}

#[test]
fn a_program_has_one_term() {
    refused(&format!("{BOOLEANS}not tru\nnot fls"), &["a second term", "5:1"]);
    refused("λx. x\nλy. y", &["a second term"]);
    refused("(λx. x) a ; gives a", &["a second term", "only at the start of a line"]);
    let (code, out, said) = whilst(&[], &["run", "--rules", "lambda", "-e", "(λx. x)\na"]);
    assert!(code == 0 && out == "a\n" && said.contains("more of the term above"), "{said}");
}

#[test]
fn names_that_have_run_together_are_refused() {
    for (program, spaced) in [
        ("(λxy.x) b c", "`(λx y.x) b c`"),
        ("(λf.λx.f(fx)) g a", "`(λf.λx.f(f x)) g a`"),
        ("λxyz.xz(yz)", "`λx y z.x z(y z)`"),
        ("two = \\fx.f(fx)\na", "`two = \\f x.f(f x)`"),
        ("λx₁x₂. x₂", "`λx₁ x₂. x₂`"),
        ("S = λx y z. x z (y z)\nK = λx y. x\nSKK", "`S K K`"),
    ] {
        refused(program, &["have run together", spaced]);
    }
    runs("(λxs. xs) x", "x", "");
    runs("(λx. max x) a", "max a", "`max` has no definition");
    runs("let id = λx. x in d", "d", "");
    runs("(λx. xy) a", "xy", "may have run together");
    runs("x = a\n(λxy.x) b", "a", "`xy` is one name, so `x` is the definition");
    runs("n = a\n(λunused. n) b", "a", "");
}

#[test]
fn a_term_at_the_prompt_is_read_as_in_a_file() {
    for rules in ["lambda", "lambda-value", "lambda-name", "lambda-applicative", "lambda-full"] {
        let program = format!("-- whilst: --rules {rules}\nλa. a");
        for term in ["λx. x x", "λx. f x", "λx. λy. y x x"] {
            assert_eq!(batch(&program, &[&format!("print {term}")])["value"], term, "{rules}");
        }
        let with_let = batch(&program, &["print let i = λx. x in i i"]);
        assert_eq!(with_let["value"], "λx. x", "{rules}");
    }
}

#[test]
fn a_slip_at_the_prompt_gets_its_cause() {
    for (command, cause) in [
        ("print (λxy.x) a", "have run together"),
        ("display λf x. f(fx)", "`λf x. f(f x)`"),
        ("break not", "`not` is a definition"),
    ] {
        let files = [("a.lam", &*format!("{BOOLEANS}not tru"))];
        let (code, _, said) = whilst(&files, &["debug", "a.lam", "--batch", "-x", command]);
        assert!(code == 2 && said.contains(cause), "{command}\n{said}");
    }
}

#[test]
fn a_run_that_is_stuck_at_a_variable_says_so() {
    for rules in ["lambda-value", "lambda-name"] {
        let (code, _, said) = whilst(&[], &["run", "--rules", rules, "-e", "(λx. x) y"]);
        assert!(code == 1 && said.contains("`y` is a variable, and nothing"), "{said}");
    }
}

#[test]
fn a_run_goes_on_under_another_strategy() {
    let program = "i = λx. x\ni (λa. i a) (i i)";
    assert_eq!(batch(program, &["step", "step"])["term"], "(λx. x) ((λx. x) (λx. x))");
    let gone_on = batch(program, &["step", "rules lambda-value here", "step"]);
    assert_eq!(
        (&gone_on["step"], &gone_on["term"]),
        (&1.into(), &"(λa. (λx. x) a) (λx. x)".into())
    );
    let again = batch(program, &["step", "rules lambda-value", "step"]);
    assert_eq!(again["term"], "(λa. (λx. x) a) ((λx. x) (λx. x))");
    assert!(
        batch(program, &["rules"])["rule_sets"].as_array().unwrap().contains(&"lambda-full".into())
    );
    let (code, _, said) =
        whilst(&[], &["debug", "-e", "x := 1", "--batch", "-x", "rules imp here"]);
    assert!(code == 2 && said.contains("no store"), "{said}");
}

#[test]
fn eta_goes_with_any_strategy() {
    for rules in ["eta", "lambda,eta", "eta,lambda-full", "lambda-applicative,eta"] {
        assert_eq!(whilst(&[], &["run", "--rules", rules, "-e", "λf n. f n"]).1, "λf. f\n");
    }
    assert_eq!(whilst(&[], &["run", "--rules", "eta", "-e", "λx. x x"]).1, "λx. x x\n");
}

#[test]
fn check_reads_the_names() {
    for program in [
        &format!("{BOOLEANS}not (not tru)"),
        &format!("{NUMBERS}times 2 (plus 1 1)"),
        "i = λx. x\n(λy i. y i) i (λi. i)",
        "0 = λf x. x\ns = λn f x. f (n f x)\n1 = s 0\n(λx. x) 1",
        "k = λx. y\n(λz y. z) k a",
        "(λx else. x) e a",
    ] {
        let trace = whilst(&[("a.lam", program)], &["trace", "a.lam"]).1;
        let (code, out, said) =
            whilst(&[("a.txt", &trace)], &["check", "a.txt", "--require", "complete"]);
        assert_eq!(code, 0, "{trace}{out}{said}");
    }
    let program = format!("{BOOLEANS}not tru");
    let marked = |work: &str| {
        let (code, out, said) = whilst(
            &[("a.lam", &program), ("a.txt", work)],
            &["check", "a.txt", "--program", "a.lam"],
        );
        (code, out + &said)
    };
    assert_eq!(marked("not tru\n-> (λa b. a) 0 tru\n-> (λf. fls) tru\n--> λt. λf. f").0, 0);
    let (code, said) = marked("not tru\n-> tru tru fls");
    assert!(code == 1 && said.contains("tru fls tru"), "{said}");
    let (code, said) = marked("not tru\n-> (λtf.t) fls tru");
    assert!(code == 2 && said.contains("run together"), "{said}");
}

#[test]
fn any_language_with_binders_has_definitions() {
    let peano = "e ::= x | fun x → e | e e | Z | S e\nx ::= name\nv ::= fun x → e | Z | S v\nfun x → e binds x in e\n\
        numeral 0 = Z\nnumeral 1 = S Z\nsmall steps e → e′\n\n--- BETA\n(fun x → e) v → e[v/x]\n\n\
        e₁ → e₁′\n--- LEFT\ne₁ e₂ → e₁′ e₂\n";
    let run = |rules: &str, program: &str| {
        let (_, out, said) =
            whilst(&[("a.rules", rules)], &["run", "--rules", "a.rules", "-e", program]);
        out + &said
    };
    assert_eq!(run(peano, "second = fun a b -> S b\nsecond 0 4"), "5\n");
    assert!(run(&peano.replace("1 = S Z", "1 = fun x → x"), "Z").contains("1 must be 0 with"));
    assert_eq!(run("extends stlc", "inc = λn: int. n + 1\ninc (inc 1)"), "3\n");
    // What a file adds keeps its digits and its signs.
    let sums = "extends lambda-value\ne ::= ... | n | e - e\nv ::= ... | n\nn ::= integer\n\n\
        n = n₁ - n₂\n--- SUB\nn₁ - n₂ → n\n";
    assert_eq!(run(sums, "(λx. x--2) 1"), "3\n");
}
