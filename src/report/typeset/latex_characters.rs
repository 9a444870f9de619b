//! Characters in LaTeX, whichever font encoding the document has chosen.

use crate::report::ascii::lowered;

/// The character in math mode, where that is how LaTeX has it.
pub fn math(character: char) -> Option<&'static str> {
    let found = SYMBOLS.iter().find(|(symbol, _)| *symbol == character);
    found.map(|(_, command)| *command)
}

pub fn is_missing(character: char) -> bool {
    !character.is_ascii() && !is_accented(character) && math(character).is_none()
}

/// The Latin letters that LaTeX builds from the default fonts.
pub fn is_accented(character: char) -> bool {
    matches!(character, 'À'..='ž' | '‘' | '’' | '“' | '”' | '—')
        && !"×÷ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų".contains(character)
}

/// A sign by its place in one fixed font. In another encoding or shape the place holds another, as italics have £ for $.
pub fn typewritten(place: u32) -> String {
    format!("{{\\usefont{{OT1}}{{cmtt}}{{m}}{{n}}\\char{place}}}")
}

/// The character in text mode. One that LaTeX lacks shows as its code point.
pub fn text(character: char) -> String {
    match (character, math(character), lowered(character)) {
        ('#' | '%' | '&' | '_', ..) => format!("\\{character}"),
        ('"' | '$' | '\\' | '^' | '~', ..) => typewritten(character as u32),
        ('`', ..) => typewritten(18),
        (_, Some(command), _) => format!("${command}$"),
        (_, _, Some(plain)) => format!("$_{{{plain}}}$"),
        _ if is_missing(character) => {
            format!(
                "{{\\normalfont\\scriptsize\\ttfamily[U+{:04X}]}}",
                character as u32
            )
        }
        _ => character.to_string(),
    }
}

#[rustfmt::skip]
const SYMBOLS: &[(char, &str)] = &[
    ('<', "<"), ('>', ">"), ('|', "|"), ('{', "\\{"), ('}', "\\}"), ('*', "*"), ('-', "-"), ('\'', "'"),
    ('−', "-"), ('–', "-"), ('∗', "*"), ('×', "\\times"), ('·', "\\cdot"), ('÷', "\\div"),
    ('≤', "\\leq"), ('≥', "\\geq"), ('≠', "\\neq"), ('≈', "\\approx"), ('≡', "\\equiv"), ('≔', ":="),
    ('¬', "\\neg"), ('∧', "\\wedge"), ('∨', "\\vee"), ('⊕', "\\oplus"), ('⊗', "\\otimes"),
    ('⟨', "\\langle"), ('⟩', "\\rangle"), ('⟦', "[\\![{}"), ('⟧', "]\\!]"),
    ('→', "\\rightarrow"), ('⟶', "\\longrightarrow"), ('←', "\\leftarrow"), ('↦', "\\mapsto"),
    ('↛', "\\nrightarrow"), ('⇓', "\\Downarrow"), ('⇒', "\\Rightarrow"), ('⟹', "\\Longrightarrow"),
    ('⇝', "\\rightsquigarrow"), ('⊢', "\\vdash"), ('⊥', "\\bot"), ('∅', "\\emptyset"),
    ('∈', "\\in"), ('∉', "\\notin"), ('∪', "\\cup"), ('∩', "\\cap"), ('⊆', "\\subseteq"), ('∖', "\\setminus"),
    ('∀', "\\forall"), ('∃', "\\exists"), ('∘', "\\circ"), ('•', "\\bullet"), ('□', "\\square"),
    ('…', "\\ldots"), ('⋯', "\\cdots"), ('⋮', "\\vdots"), ('′', "'"), ('″', "''"), ('‴', "'''"),
    ('†', "^\\dagger"), ('✗', "\\textbf{fails:}"), ('ℓ', "\\ell"), ('𝒟', "\\mathcal{D}"),
    ('ℤ', "\\mathbb{Z}"), ('ℕ', "\\mathbb{N}"), ('𝔹', "\\mathbb{B}"), ('²', "^2"), ('³', "^3"),
    ('α', "\\alpha"), ('β', "\\beta"), ('γ', "\\gamma"), ('δ', "\\delta"), ('ε', "\\varepsilon"),
    ('ζ', "\\zeta"), ('η', "\\eta"), ('θ', "\\theta"), ('ι', "\\iota"), ('κ', "\\kappa"),
    ('λ', "\\lambda"), ('μ', "\\mu"), ('ν', "\\nu"), ('ξ', "\\xi"), ('ο', "o"), ('π', "\\pi"),
    ('ρ', "\\rho"), ('ς', "\\varsigma"), ('σ', "\\sigma"), ('τ', "\\tau"), ('υ', "\\upsilon"),
    ('φ', "\\varphi"), ('χ', "\\chi"), ('ψ', "\\psi"), ('ω', "\\omega"),
    ('Γ', "\\Gamma"), ('Δ', "\\Delta"), ('Θ', "\\Theta"), ('Λ', "\\Lambda"), ('Ξ', "\\Xi"), ('Π', "\\Pi"),
    ('Σ', "\\Sigma"), ('Υ', "\\Upsilon"), ('Φ', "\\Phi"), ('Ψ', "\\Psi"), ('Ω', "\\Omega"),
    ('Α', "\\mathrm{A}"), ('Β', "\\mathrm{B}"), ('Ε', "\\mathrm{E}"), ('Ζ', "\\mathrm{Z}"), ('Η', "\\mathrm{H}"),
    ('Ι', "\\mathrm{I}"), ('Κ', "\\mathrm{K}"), ('Μ', "\\mathrm{M}"), ('Ν', "\\mathrm{N}"), ('Ο', "\\mathrm{O}"),
    ('Ρ', "\\mathrm{P}"), ('Τ', "\\mathrm{T}"), ('Χ', "\\mathrm{X}"), ('µ', "\\mu"),
    ('ϵ', "\\epsilon"), ('ϕ', "\\phi"), ('ϑ', "\\vartheta"), ('ϱ', "\\varrho"), ('ϖ', "\\varpi"),
    ('▷', "\\triangleright"), ('◁', "\\triangleleft"), ('⊳', "\\triangleright"), ('⊲', "\\triangleleft"),
    ('▶', "\\blacktriangleright"), ('◀', "\\blacktriangleleft"), ('‖', "\\|"), ('∥', "\\|"), ('∣', "|"),
    ('↑', "\\uparrow"), ('↓', "\\downarrow"), ('⇑', "\\Uparrow"), ('⇐', "\\Leftarrow"), ('⇔', "\\Leftrightarrow"),
    ('↔', "\\leftrightarrow"), ('↠', "\\twoheadrightarrow"), ('↪', "\\hookrightarrow"), ('⟼', "\\longmapsto"),
    ('⇀', "\\rightharpoonup"), ('↝', "\\rightsquigarrow"), ('⇉', "\\rightrightarrows"), ('⇛', "\\Rrightarrow"),
    ('⊸', "\\multimap"), ('⊨', "\\models"), ('⊣', "\\dashv"), ('⊩', "\\Vdash"), ('⊤', "\\top"), ('∞', "\\infty"),
    ('⊂', "\\subset"), ('⊃', "\\supset"), ('⊇', "\\supseteq"), ('⊑', "\\sqsubseteq"), ('⊒', "\\sqsupseteq"),
    ('⊓', "\\sqcap"), ('⊔', "\\sqcup"), ('⊎', "\\uplus"), ('⊙', "\\odot"), ('⊖', "\\ominus"), ('±', "\\pm"),
    ('≺', "\\prec"), ('≻', "\\succ"), ('≼', "\\preceq"), ('≽', "\\succeq"), ('≪', "\\ll"), ('≫', "\\gg"),
    ('∼', "\\sim"), ('≃', "\\simeq"), ('≅', "\\cong"), ('≜', "\\triangleq"), ('∷', "::"), ('∙', "\\bullet"),
    ('⋅', "\\cdot"), ('⋆', "\\star"), ('★', "\\bigstar"), ('◇', "\\Diamond"), ('⋄', "\\diamond"), ('○', "\\bigcirc"),
    ('◻', "\\square"), ('■', "\\blacksquare"), ('✓', "\\checkmark"), ('√', "\\surd"), ('∇', "\\nabla"), ('∂', "\\partial"),
    ('⌊', "\\lfloor"), ('⌋', "\\rfloor"), ('⌈', "\\lceil"), ('⌉', "\\rceil"), ('⌜', "\\ulcorner"), ('⌝', "\\urcorner"),
    ('⟪', "\\langle\\!\\langle"), ('⟫', "\\rangle\\!\\rangle"), ('─', "-"), ('♯', "\\sharp"), ('¹', "^1"), ('⁺', "^+"),
    ('𝒜', "\\mathcal{A}"), ('ℬ', "\\mathcal{B}"), ('𝒞', "\\mathcal{C}"), ('ℰ', "\\mathcal{E}"), ('𝒩', "\\mathcal{N}"),
    ('𝒮', "\\mathcal{S}"), ('𝒱', "\\mathcal{V}"), ('ℝ', "\\mathbb{R}"),
];
