//! WHILE's rules as CS 252 states them, with its two variants. `rules.rs` runs them.

use crate::semantics::Rule;

pub const GRAMMAR: &[&str] = &[
    "e ::= x | v | x := e | e; e | e op e | if e then e else e | while (e) e",
    "    | not e | and (e) e | or (e) e",
    "v ::= integer | true | false",
    "op ::= + | - | * | / | % | > | >= | < | <= | == | !=",
];

const STEPS: &[&str] = &["e, σ → e′, σ′"];
const FIRST_STEPS: &[&str] = &["e₁, σ → e₁′, σ′"];

pub static VAR: Rule = Rule::new("SS-VAR", &[], "x, σ → v, σ").when("σ(x) = v");
pub static ASSIGN_CONTEXT: Rule = Rule::new("SS-ASSIGNCONTEXT", STEPS, "x := e, σ → x := e′, σ′");
pub static ASSIGN: Rule = Rule::new("SS-ASSIGNREDUCTION", &[], "x := v, σ → v, σ[x := v]");
pub static OP_CONTEXT1: Rule =
    Rule::new("SS-OPCONTEXT1", FIRST_STEPS, "e₁ op e₂, σ → e₁′ op e₂, σ′");
pub static OP_CONTEXT2: Rule = Rule::new("SS-OPCONTEXT2", STEPS, "v op e, σ → v op e′, σ′");
pub static OP: Rule = Rule::new("SS-OPREDUCTION", &[], "v₁ op v₂, σ → v, σ").when("v = v₁ op v₂");
pub static SEQ_CONTEXT: Rule = Rule::new("SS-SEQCONTEXT", FIRST_STEPS, "e₁; e₂, σ → e₁′; e₂, σ′");
pub static SEQ: Rule = Rule::new("SS-SEQREDUCTION", &[], "v; e, σ → e, σ");
pub static IF_CONTEXT: Rule = Rule::new(
    "SS-IFCONTEXT",
    STEPS,
    "if e then e₂ else e₃, σ → if e′ then e₂ else e₃, σ′",
);
pub static IF_TRUE: Rule = Rule::new(
    "SS-IFTRUEREDUCTION",
    &[],
    "if true then e₂ else e₃, σ → e₂, σ",
);
pub static IF_FALSE: Rule = Rule::new(
    "SS-IFFALSEREDUCTION",
    &[],
    "if false then e₂ else e₃, σ → e₃, σ",
);
pub static WHILE: Rule = Rule::new(
    "SS-WHILE",
    &[],
    "while (e₁) e₂, σ → if e₁ then (e₂; while (e₁) e₂) else false, σ",
);
pub static NOT_CONTEXT: Rule = Rule::new("SS-NOTCONTEXT", STEPS, "not e, σ → not e′, σ′");
pub static NOT: Rule = Rule::new(
    "SS-NOTREDUCTION",
    &[],
    "not v, σ → if v then false else true, σ",
);
pub static AND_CONTEXT: Rule = Rule::new(
    "SS-ANDCONTEXT",
    FIRST_STEPS,
    "and (e₁) e₂, σ → and (e₁′) e₂, σ′",
);
pub static AND: Rule = Rule::new(
    "SS-ANDREDUCTION",
    &[],
    "and (v) e, σ → if v then e else false, σ",
);
pub static OR: Rule = Rule::new(
    "SS-ORREDUCTION",
    &[],
    "or (e₁) e₂, σ → not (and (not e₁) (not e₂)), σ",
);

pub static NOT_TRUE: Rule = Rule::new("SS-NOTTRUE", &[], "not true, σ → false, σ");
pub static NOT_FALSE: Rule = Rule::new("SS-NOTFALSE", &[], "not false, σ → true, σ");
pub static AND_CONTEXT2: Rule = Rule::new("SS-ANDCONTEXT2", STEPS, "and (v) e, σ → and (v) e′, σ′");
pub static AND_ALL_TRUE: Rule = Rule::new("SS-ANDALLTRUE", &[], "and (true) true, σ → true, σ");
pub static AND_FALSE1: Rule = Rule::new("SS-ANDFALSE1", &[], "and (false) v, σ → false, σ");
pub static AND_FALSE2: Rule = Rule::new("SS-ANDFALSE2", &[], "and (v) false, σ → false, σ");

const fn big(
    name: &'static str,
    premises: &'static [&'static str],
    conclusion: &'static str,
) -> Rule {
    Rule::new(name, premises, conclusion).ours()
}

const BOTH: &[&str] = &["e₁, σ ⇓ v₁, σ₁", "e₂, σ₁ ⇓ v₂, σ′"];

pub static B_VALUE: Rule = big("B-VALUE", &[], "v, σ ⇓ v, σ");
pub static B_VAR: Rule = big("B-VAR", &[], "x, σ ⇓ v, σ").when("σ(x) = v");
pub static B_ASSIGN: Rule = big("B-ASSIGN", &["e, σ ⇓ v, σ′"], "x := e, σ ⇓ v, σ′[x := v]");
pub static B_OP: Rule = big("B-OP", BOTH, "e₁ op e₂, σ ⇓ v, σ′").when("v = v₁ op v₂");
pub static B_SEQ: Rule = big("B-SEQ", BOTH, "e₁; e₂, σ ⇓ v₂, σ′");
pub static B_IF_TRUE: Rule = big(
    "B-IFTRUE",
    &["e₁, σ ⇓ true, σ₁", "e₂, σ₁ ⇓ v, σ′"],
    "if e₁ then e₂ else e₃, σ ⇓ v, σ′",
);
pub static B_IF_FALSE: Rule = big(
    "B-IFFALSE",
    &["e₁, σ ⇓ false, σ₁", "e₃, σ₁ ⇓ v, σ′"],
    "if e₁ then e₂ else e₃, σ ⇓ v, σ′",
);
pub static B_WHILE_TRUE: Rule = big(
    "B-WHILETRUE",
    &[
        "e₁, σ ⇓ true, σ₁",
        "e₂, σ₁ ⇓ v, σ₂",
        "while (e₁) e₂, σ₂ ⇓ false, σ′",
    ],
    "while (e₁) e₂, σ ⇓ false, σ′",
);
pub static B_WHILE_FALSE: Rule = big(
    "B-WHILEFALSE",
    &["e₁, σ ⇓ false, σ′"],
    "while (e₁) e₂, σ ⇓ false, σ′",
);
pub static B_NOT: Rule =
    big("B-NOT", &["e, σ ⇓ b, σ′"], "not e, σ ⇓ b′, σ′").when("b′ is the opposite of b");
pub static B_AND_FALSE: Rule = big(
    "B-ANDFALSE",
    &["e₁, σ ⇓ false, σ′"],
    "and (e₁) e₂, σ ⇓ false, σ′",
);
pub static B_AND_TRUE: Rule = big(
    "B-ANDTRUE",
    &["e₁, σ ⇓ true, σ₁", "e₂, σ₁ ⇓ v, σ′"],
    "and (e₁) e₂, σ ⇓ v, σ′",
);
pub static B_OR_TRUE: Rule = big(
    "B-ORTRUE",
    &["e₁, σ ⇓ true, σ′"],
    "or (e₁) e₂, σ ⇓ true, σ′",
);
pub static B_OR_FALSE: Rule = big(
    "B-ORFALSE",
    &["e₁, σ ⇓ false, σ₁", "e₂, σ₁ ⇓ b, σ′"],
    "or (e₁) e₂, σ ⇓ b, σ′",
);
pub static B_AND: Rule = big("B-AND", BOTH, "and (e₁) e₂, σ ⇓ b, σ′")
    .when("b is false if v₁ or v₂ is, and true if both are");
pub static B_OR: Rule = big(
    "B-OR",
    &["e₁, σ ⇓ b₁, σ₁", "e₂, σ₁ ⇓ b₂, σ′"],
    "or (e₁) e₂, σ ⇓ b, σ′",
)
.when("b is true if b₁ or b₂ is");
