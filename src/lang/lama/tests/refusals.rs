//! Programs that cannot be read, and programs that get stuck.

use super::{run_to, try_load};
use crate::semantics::Status;
use expect_test::{Expect, expect};

/// Shows each program with `‹ ›` around the place that is blamed.
pub fn check(programs: &[&str], expected: Expect) {
    let describe = |text: &&str| {
        let (span, message, hint) =
            match try_load(text).map(|program| run_to(&*program, 1000).status()) {
                Err(error) => (error.span, error.message, error.hint),
                Ok(Status::Stuck(stuck)) => {
                    let message = format!(
                        "{}: {}\n  {} needs {}",
                        stuck.kind.name(),
                        stuck.message,
                        stuck.rule.name,
                        stuck.premise
                    );
                    (stuck.span, message, stuck.hint)
                }
                Ok(status) => panic!("{text} gives {status:?}"),
            };
        let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
        let hint = hint.map_or(String::new(), |hint| format!("  ({hint})\n"));
        format!("{before}‹{}›{after}\n  {message}\n{hint}", &text[span.range()])
    };
    expected.assert_eq(&programs.iter().map(describe).collect::<String>());
}

#[test]
fn stuck_programs() {
    check(
        &[
            "var x; x + 1",
            "var x = y, y = 1; x",
            "1 + write (1)",
            "if {1} then 1 fi",
            "write (\"a\")",
            "var s = \"a\"; s[0] := s",
            "1 % (1 - 1)",
            "[1, 2][2]",
            "[1][-1] := 0",
            "{}[0]",
            "length (5)",
            "case A (1) of A -> 0 | B (_) -> 1 esac",
            "fun f (h : _) { h } f ({})",
            "var x = 1; x (2)",
            "fun f (a, b) { a } f (1)",
            "read (1)",
            "stringcat ({1})",
            "while 1 do read () od",
        ],
        expect![[r#"
            var x; ‹x› + 1
              unbound-variable: `x` has no value yet
              Var needs σ(x) is defined
              (assign it first, or declare it as `var x = 0;`)
            var x = ‹y›, y = 1; x
              unbound-variable: `y` has no value yet
              Var needs σ(y) is defined
              (initialisers run in order, and that of `y` had not run when it was read or copied)
            ‹1 + write (1)›
              type: `+` takes integers, but got ⊥ (no value)
              Binop needs ⊥ is an integer
              (`skip`, `write`, a loop and an `if` with no `else` give no value)
            ‹if {1} then 1 fi›
              type: a condition is an integer, but got the list {1}
              If-True needs #1 is an integer
              (take a list apart with `case`, or test it with `!= {}`)
            ‹write ("a")›
              type: `write` takes an integer, but got the string "a"
              Write needs #1 is an integer
              (take one character with `s[i]`, or join strings with `++`)
            var s = "a"; ‹s[0] := s›
              type: a string holds integers, but got the string "a"
              AssignElem needs #1 is an integer
              (take one character with `s[i]`, or join strings with `++`)
            ‹1 % (1 - 1)›
              division-by-zero: 1 is divided by zero
              Binop needs 0 ≠ 0
              (test the divisor with `if` first: `&&` and `!!` evaluate both their operands)
            ‹[1, 2][2]›
              index: index 2 is out of range: the array [1, 2] has 2 elements
              Elem needs 0 ≤ 2 < 2
              (indices start at 0, so the last is 1)
            ‹[1][-1]› := 0
              index: index -1 is out of range: the array [1] has 1 element
              ElemRef needs 0 ≤ -1 < 1
              (indices start at 0, so the last is 0)
            ‹{}[0]›
              type: the integer 0 has no elements
              Elem needs μ(0) has elements
              (the empty list `{}` is the integer 0; tell it from a longer list with `case`)
            ‹length (5)›
              type: the integer 5 has no length
              Length needs μ(5) has elements
              (only an array, a string, an S-expression or a closure has elements)
            ‹case A (1) of A -> 0 | B (_) -> 1 esac›
              match: the S-expression A (1) matches none of the 2 patterns
              Case-Match needs A (1) matches B (_)
              (a `case` needs an arm for it, or a last arm `_ -> …` for all the rest)
            fun f (‹h : _›) { h } f ({})
              match: the integer 0 does not match `h : _`
              Case-Match needs 0 matches h : _
              (the pattern of a `let` or a parameter must match; to allow for other values, use a `case`)
            var x = 1; ‹x (2)›
              call: the integer 1 is called, but it is no function
              Call needs 1 is a function
              (if the bracket was to start a new statement, put a `;` before it)
            fun f (a, b) { a } ‹f (1)›
              call: `f` takes 2 arguments, but is given 1
              Call needs f has 1 parameter
              (it is defined on line 1)
            ‹read (1)›
              call: `read` takes 0 arguments, but is given 1
              Read needs read has 1 parameter
              (write `x := read ()`)
            ‹stringcat ({1})›
              type: `stringcat` takes a list of strings, but got the list {1}
              Stringcat needs #1 is a list of strings
              (write it as `stringcat ({"a", string (1)})`)
            while 1 do ‹read ()› od
              input: `read` needs a number, but the input ended after 4 numbers
              Read needs the input starts with an integer
              (give integers with spaces between them, as in --input "3 4")
        "#]],
    );
}

#[test]
fn unreadable_programs() {
    check(
        &[
            "",
            "-- nothing",
            "1 (* open (* *)",
            "if \"(*\" then (* a *) 1 (* b fi",
            "var total = 1; totl",
            "x := 1",
            "var x, x; 1",
            "fun f (a, a) { a }",
            "1 < 2 < 3",
            "1 := 2",
            "fun f () { 1 } f := 2",
            "(var x; x) := 1",
            "(infix ** at + (a, b) { a } 1); 1 ** 2",
            "syntax (a (b) {c})",
            "4611686018427387904",
            "if 1 then 2",
            "while 1 do skip",
            "case 1 of _ -> 2",
            "if 1 write (2) fi",
            "if 1 then 2 else if 3 then 4 fi",
            "write (1);",
            "write (1) write (2)",
            "write (1); var x = 1; x",
            "var x := 1; x",
            "var x = 1 write (x)",
            "var X = 1; X",
            "var val = 1; val",
            "fun f () { 1 }; f ()",
            "fun f (x) { return x }",
            "while 1 { skip }",
            "if 1 then 2 end",
            "write (\"a)",
            "write ('ab')",
            "!1",
            "1.5",
            "// comment\n1",
            "case 1 of | 1 -> 2 esac",
            "case 1 of 1 => 2 esac",
            "for var i = 0, i < 3, i := i + 1 do skip od",
        ],
        expect![[r#"
            ‹›
              the program is empty
              (run `whilst` with no file to see some examples)
            ‹›-- nothing
              the program is empty
              (run `whilst` with no file to see some examples)
            1 ‹(*› open (* *)
              this comment is never closed
              (comments nest, so each `(*` needs its own `*)`)
            if "(*" then (* a *) 1 ‹(*› b fi
              this comment is never closed
              (comments nest, so each `(*` needs its own `*)`)
            var total = 1; ‹totl›
              `totl` is not declared
              (did you mean `total`?)
            ‹x› := 1
              `x` is not declared
              (declare it at the start of a scope: `var x;`)
            var x, ‹x›; 1
              `x` is declared twice in one scope
              (the first is on line 1; rename one of them)
            fun f (a, ‹a›) { a }
              `a` is declared twice in one scope
              (the first is on line 1; rename one of them)
            1 < 2 ‹<› 3
              `<` and `<` do not chain
              (add brackets, or write `a < b && b < c` for `a < b < c`)
            ‹1› := 2
              this cannot be assigned
              (the left of `:=` is a variable, an element, or an `if`, a `case` or a sequence that ends in one)
            fun f () { 1 } ‹f› := 2
              `f` is a function, and cannot be assigned
              (make it a variable: `var f = fun (…) { … };`)
            (var x; ‹x›) := 1
              the scope of `x` ends before it is assigned
            (infix ** at + (a, b) { a } 1); 1 ‹**› 2
              the operator `**` is not defined
              (define it before this point: `infixl ** at + (a, b) { … }`)
            ‹syntax› (a (b) {c})
              `syntax` is unsupported
              (build the parser from Ostap's own functions and operators, such as `|`, `|>` and `@`)
            ‹4611686018427387904›
              this integer does not fit in 63 bits
              (the largest is 4611686018427387903)
            if 1 then 2‹›
              expected `;`, `elif`, `else`, `fi` or an operator, found the end of the program
              (an `if` ends with `fi`)
            while 1 do skip‹›
              expected `;`, `od` or an operator, found the end of the program
              (a loop ends with `od`)
            case 1 of _ -> 2‹›
              expected `;`, `|`, `esac` or an operator, found the end of the program
              (a `case` ends with `esac`)
            if 1 ‹write› (2) fi
              expected `;`, `then` or an operator, found `write`
            if 1 then 2 else if 3 then 4 fi‹›
              expected `;`, `fi` or an operator, found the end of the program
              (each `if` needs its own `fi`; `elif` needs none)
            write (1)‹;›
              expected an expression, found the end of the program
              (`;` stands between two expressions, so none follows the last)
            write (1) ‹write› (2)
              expected `;` or an operator, found `write`
              (is a `;` missing before it?)
            write (1); ‹var› x = 1; x
              expected an expression, found `var`
              (definitions come first in their scope; to open a new one, write `(var x = 1; …)`)
            var x ‹:=› 1; x
              expected `=`, found `:=`
              (a declaration takes `=`, as in `var x = 1;`)
            var x = 1 ‹write› (x)
              expected `,`, `;` or an operator, found `write`
              (is a `;` missing before it?)
            var ‹X› = 1; X
              expected a name, found `X`
              (a name starts in lower case; a capital makes a tag)
            var ‹val› = 1; val
              expected a name, found `val`
              (`val` is a keyword, so it cannot be a name)
            fun f () { 1 }‹;› f ()
              expected an expression, found `;`
              (no `;` follows the definition of a function)
            fun f (x) { return ‹x› }
              expected `;`, `}` or an operator, found `x`
              (there is no `return`: a function's value is that of its body)
            while 1 ‹{› skip }
              expected `;`, `do` or an operator, found `{`
              (a loop is written `while … do … od`)
            if 1 then 2 ‹end›
              expected `;`, `elif`, `else`, `fi` or an operator, found `end`
              (an `if` ends with `fi`)
            write (‹"›a)
              this string is not closed on its line
              (a quote inside a string is written twice)
            write (‹'›ab')
              expected an expression, found `'`
              (single quotes hold one character; a string takes double quotes)
            ‹!›1
              expected an expression, found `!`
              (there is no “not”: compare with 0, as in `x == 0`)
            1.‹5›
              expected a name, found `5`
              (numbers are integers)
            ‹/›/ comment
            1
              expected an expression, found `/`
              (a comment starts with `--`, or stands between `(*` and `*)`)
            case 1 of ‹|› 1 -> 2 esac
              expected a pattern, found `|`
              (`|` stands between arms, not before the first)
            case 1 of 1 ‹=›> 2 esac
              expected `:` or `->`, found `=`
            for var i = 0, i ‹<› 3, i := i + 1 do skip od
              expected `=`, `,` or `;`, found `<`
              (in a `for`, declare first: `for var i; i := 0, i < n, i := i + 1 do … od`)
        "#]],
    );
}

#[test]
fn nesting_has_a_limit() {
    for (open, close) in
        [("(", ")"), ("[", "]"), ("if 1 then ", " fi"), ("fun () { ", " }"), ("let x = 1 in ", "")]
    {
        let error =
            try_load(&format!("{}1{}", open.repeat(10_001), close.repeat(10_001))).err().unwrap();
        assert!(error.message.contains("nesting limit"), "{open}: {}", error.message);
    }
}

#[test]
fn a_hint_speaks_of_what_was_written() {
    check(
        &[
            "var z = let x = 1 in x + 1; z",
            "local x; x := 1",
            "var x = 0; repeat x := x + 1 until x > 2",
            "var x = 1; write (x--1)",
            "write (1) /* c */",
            "case 1 of 1 -> 2 _ -> 3 esac",
            "case 1 of 1 -> 2 A -> 3 esac",
            "var x := 1; x",
            "infix ?? after * (a, b) { a } 1 ?? 2 ?? 3",
            "write (1, 2)",
            "1.write (2)",
            "fun f (A (x)) { x } f (B)",
            "let A = B in 1",
        ],
        expect![[r#"
            var z = ‹let› x = 1 in x + 1; z
              expected an expression, found `let`
              (here a `let` needs brackets around it)
            local ‹x›; x := 1
              expected `;` or an operator, found `x`
              (a variable is declared with `var`)
            var x = 0; repeat ‹x› := x + 1 until x > 2
              expected `;` or an operator, found `x`
              (write `do … while c od`, which goes on while `c` holds)
            var x = 1; write (x‹--›1)
              expected `;`, `,`, `)` or an operator, found the end of the program
              (`--` starts a comment, which hides the rest of the line; to subtract a negative, write `x - -1`)
            write (1) ‹/*› c */
              `/*` starts no comment
              (a comment starts with `--`, or stands between `(*` and `*)`)
            case 1 of 1 -> 2 ‹_› -> 3 esac
              expected `;`, `|`, `esac` or an operator, found `_`
              (is a `|` missing before this arm?)
            case 1 of 1 -> 2 ‹A› -> 3 esac
              expected `;`, `|`, `esac` or an operator, found `A`
              (is a `|` missing before this arm?)
            var x ‹:=› 1; x
              expected `=`, found `:=`
              (a declaration takes `=`, as in `var x = 1;`)
            infix ?? after * (a, b) { a } 1 ?? 2 ‹??› 3
              `??` and `??` do not chain
              (add brackets, or start a level that groups with `infixl` or `infixr`, and `before` or `after`)
            ‹write (1, 2)›
              call: `write` takes 1 argument, but is given 2
              Write needs write has 2 parameters
              (each `write` prints one integer)
            ‹1.write (2)›
              call: `write` takes 1 argument, but is given 2
              Write needs write has 2 parameters
              (in `e.f (a)`, `e` counts as the first argument)
            fun f (‹A (x)›) { x } f (B)
              match: the S-expression B does not match `A (x)`
              Case-Match needs B matches A (x)
              (the pattern of a `let` or a parameter must match; to allow for other values, use a `case`)
            ‹let A = B in 1›
              match: the S-expression B does not match `A`
              Case-Match needs B matches A
              (the pattern of a `let` or a parameter must match; to allow for other values, use a `case`)
        "#]],
    );
}

#[test]
fn a_vast_file_is_refused_before_it_is_parsed() {
    // The comment, the character and the string are three tokens, and a `:` follows the last two.
    let start = "(* a b *) '\"' : \"a -- b\" :";
    let error = try_load(&(start.to_owned() + &"1:".repeat(2_000_000) + "1")).err().unwrap();
    assert_eq!(
        (error.message.as_str(), error.span.start as usize),
        ("this file is past the limit of 4,000,000 words and symbols", start.len() + 4_000_000 - 5)
    );
}
