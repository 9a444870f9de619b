//! Faults to plant in two sound type systems. The first nine are those that Redex's benchmark plants in its `stlc` model.

const LISTS: &str = include_str!("../../benches/programs/lists.rules");
const TYPED: &str = include_str!("../../benches/programs/typed.rules");

pub struct Fault {
    pub name: &'static str,
    /// One that it makes false.
    pub claim: &'static str,
    /// The size of its smallest counterexample.
    pub size: u64,
    sound: &'static str,
    edit: [&'static str; 2],
}

impl Fault {
    pub fn rules(&self) -> String {
        assert_eq!(self.sound.matches(self.edit[0]).count(), 1, "{}", self.name);
        self.sound.replace(self.edit[0], self.edit[1])
    }
}

const fn fault(
    name: &'static str,
    claim: &'static str,
    size: u64,
    sound: &'static str,
    edit: [&'static str; 2],
) -> Fault {
    Fault { name, claim, size, sound, edit }
}

#[rustfmt::skip]
pub const FAULTS: &[Fault] = &[
    // hd 0
    fault("app matches the range to the argument", "progress", 3, LISTS, ["Γ ⊢ e₂ : τ\n", "Γ ⊢ e₂ : τ′\n"]),
    // cons 0 nil
    fault("cons v v is no value", "progress", 5, LISTS, [" | cons v v", ""]),
    // hd 0
    fault("app swaps the function's type", "progress", 3, LISTS, ["e₁ : τ → τ′", "e₁ : τ′ → τ"]),
    // plus 0 (cons 0 nil)
    fault("cons gives an int", "progress", 9, LISTS, ["int → list int → list int", "int → list int → int"]),
    // tl (cons 0 nil)
    fault("tl gives the head", "preservation", 7, LISTS, ["→ E[v₂]", "→ E[v₁]"]),
    // hd (cons 0 nil)
    fault("hd takes half a cons", "progress", 7, LISTS, ["hd (cons v₁ v₂)", "hd (cons v₁)"]),
    // hd (tl nil)
    fault("no argument is evaluated", "progress", 5, LISTS, [" | v E", ""]),
    // (λx: list int. x) nil
    fault("every variable is an int", "preservation", 6, LISTS, ["x: τ ⊢ x : τ", "x: τ ⊢ x : int"]),
    // (λx: int. y) 0
    fault("lookup ignores names", "preservation", 6, LISTS, ["x: τ ⊢ x : τ\n\nx ≠ y ", "y: τ ⊢ x : τ\n\nx ≠ x "]),
    // (λx: list int. λx: int. x) nil
    fault("an inner name hides none", "preservation", 9, LISTS, ["x ≠ y    ", ""]),
    // true + 0
    fault("true is an int", "progress", 3, TYPED, ["true : bool", "true : int"]),
    // (0, 0)
    fault("a pair is no value", "progress", 3, TYPED, [" | (v, v)", ""]),
    // (0, 0 + 0)
    fault("no second part is evaluated", "progress", 5, TYPED, [" | (v, E)", ""]),
    // let x = 0 + 0 in 0
    fault("let evaluates nothing", "progress", 6, TYPED, [" | let x = E in e", ""]),
    // if fst (true, 0) then 0 else 0
    fault("if evaluates nothing", "progress", 7, TYPED, [" | if E then e else e", ""]),
    // snd (0, true)
    fault("snd gives the first part", "preservation", 4, TYPED, ["v₂) → v₂", "v₂) → v₁"]),
    // fst (0, true)
    fault("fst has the second type", "preservation", 4, TYPED, ["fst e : τ₁", "fst e : τ₂"]),
    // if false then 0 else true
    fault("the branches may differ", "preservation", 4, TYPED, ["e₁ : τ    Γ ⊢ e₂ : τ\n─", "e₁ : τ    Γ ⊢ e₂ : τ₂\n─"]),
    // let x = 0 in x
    fault("let does not substitute", "preservation", 4, TYPED, ["→ [v/x]e", "→ e"]),
    // let x = 0 in y
    fault("any variable will do", "preservation", 4, TYPED, ["Γ(x) = τ", "x₂ ∈ dom(Γ)    Γ(x₂) = τ"]),
    // let x = 0 in let x = true in x
    fault("an outer name hides an inner", "preservation", 7, TYPED, ["  Γ, x: τ = Γ[x", "  Γ, x: τ = Γ  when x ∈ dom(Γ)\n  Γ, x: τ = Γ[x"]),
];
