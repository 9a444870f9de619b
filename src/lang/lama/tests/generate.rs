//! Random programs that mostly run, and that use every form.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub fn program(seed: u8) -> String {
    let mut generator = Generator {
        rng: TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
        names: vec!["x".into(), "y".into()],
    };
    generator.fill(
        "var x = 1, y = read (), a = [1, 2, 3], l = {4, 5}, s = \"abc\", k = f;
         fun f (y) { if y > 0 && y < 4 then f (y - 1) + 1 else x := x + y fi }
         infixr +++ after + (x, y) { x - y * 2 }
         S; S; S; I",
        4,
    )
}

struct Generator {
    rng: TestRng,
    /// The integer variables in scope.
    names: Vec<String>,
}

/// In a template, S is a statement, I an integer, V an integer variable, L a list and A an array.
/// N is a new variable, which is in scope from `«` to `»`.
const STATEMENTS: &[&str] = &[
    "V := I",
    "write (I)",
    "A[V % 2 * (V % 2)] := I",
    "l := L",
    "a := A",
    "skip",
    "s[1] := I",
    "(S; S)",
    "if I then S fi",
    "if I then S elif I then S else S fi",
    "(var N = I; «S; S»)",
    "for var N; N := 0, N < 2, N := N + 1 do S od",
    "(var N = 2; while N > 0 do S; N := N - 1 od)",
    "do var N = I; «S» while N == 77 od",
    "(var N = 2; do S while N := N - 1 od)",
    "if I then V else a[0] fi := I",
    "(S; V) := I",
    "case I of 0 -> V | _ -> a[1] esac := I",
    "(var N = I; k := fun (y) { «N := N + I» })",
    "s := stringcat ({string (L), \"ab\"})",
    "k := eta f",
    "printf (\"%d%s\\n\", I, s)",
    "assert (I != 2, \"two\")",
    "a := clone (A)",
];
const INTEGERS: &[&str] = &[
    "V",
    "2",
    "0",
    "V",
    "-3",
    "'a'",
    "(I + I)",
    "(I - I * I)",
    "(I < I)",
    "(I == I !! I)",
    "(I / 2)",
    "(I +++ I)",
    "(V := I)",
    "(-V)",
    "f (I)",
    "k (I)",
    "A[1]",
    "A.length",
    "s[0]",
    "(S; I)",
    "if I then I else I fi",
    "case L of {} -> I | {N} -> «I» | _ : N : _ -> «I» esac",
    "case P (I, A) of P (0, _) -> 1 | P (N@#val, [_, _]) -> «I» | #sexp -> I esac",
    "(let [N, _] = [I, L] in «I»)",
    "fun (N) { «I» } (I)",
    "infix + (I, I)",
    "(L == l)",
    "(L = L)",
    "(random (9) + time () + A.snd)",
    "(compare (k, f) + hash (k) + k.length)",
    "(var N = I; fun g ([y]) { «I» } g ([I]) + g ([1]))",
    "case s of \"abc\" -> 1 | _ -> 0 esac",
];
const SLIPS: &[&str] = &[
    "read ()",
    "(read () + read () + read () + read ())",
    "(I % (V < 3))",
    "a[V]",
    "L",
    "skip",
    "x (I)",
    "f ()",
    "(var N; N)",
    "case I of 1 -> 2 esac",
];
const LISTS: &[&str] = &["l", "{}", "{I, I}", "(I : L)", "infix : (I, L)"];
const ARRAYS: &[&str] = &["a", "[1, 2]", "[I, I]", "[I, I, I]"];

impl Generator {
    fn below(&mut self, count: usize) -> usize {
        self.rng.next_u32() as usize % count
    }

    fn pick(&mut self, templates: &[&str], leaves: usize, depth: usize) -> String {
        let index = self.below(if depth == 0 { leaves } else { templates.len() });
        self.fill(templates[index], depth.saturating_sub(1))
    }

    fn fill(&mut self, template: &str, depth: usize) -> String {
        let fresh = format!("v{}", self.below(1_000_000));
        let mut text = String::new();
        for character in template.chars() {
            match character {
                'S' => text += &self.pick(STATEMENTS, 7, depth),
                'I' if self.below(60) == 0 => text += &self.pick(SLIPS, 1, depth),
                'I' => text += &self.pick(INTEGERS, 6, depth),
                'L' => text += &self.pick(LISTS, 2, depth),
                'A' => text += &self.pick(ARRAYS, 2, depth),
                'N' => text += &fresh,
                'V' => {
                    let index = self.below(self.names.len());
                    text += &self.names[index];
                }
                '«' => self.names.push(fresh.clone()),
                '»' => drop(self.names.pop()),
                other => text.push(other),
            }
        }
        text
    }
}
