//! The parts of a name such as `e₁′`, `op_left` or `sigma₂`.

use crate::definition::synonyms;
use crate::report::ascii::lowered;
use crate::report::formula::Piece;
use crate::syntax::Class;

pub struct Metavariable<'a> {
    /// One letter, or several ASCII ones.
    pub root: &'a str,
    /// It has only ASCII letters, digits and signs.
    pub subscript: String,
    pub primes: usize,
    pub bar: Option<Bar>,
}

/// What stands over the letter of a list, as in `ē`.
#[derive(Clone, Copy)]
pub enum Bar {
    Line,
    Arrow,
}

impl Metavariable<'_> {
    /// What mathematics would set as a letter. Of a program's words, those are the single letters with their marks.
    pub fn of(piece: &Piece) -> Option<Metavariable<'_>> {
        match piece {
            Piece::Meta(name) | Piece::Defined(_, name) => {
                let parts: Metavariable = Metavariable::split(name)?;
                let letter = synonyms(parts.root).first().copied().filter(|it| is_greek(it));
                Some(Metavariable { root: letter.unwrap_or(parts.root), ..parts })
            }
            Piece::Word(Class::Location(_), name) => {
                let subscript: String = name.strip_prefix('ℓ')?.to_owned();
                Some(Metavariable { root: "ℓ", subscript, primes: 0, bar: None })
            }
            Piece::Word(Class::Variable, name) if !name.contains('_') => Metavariable::split(name)
                .filter(|it| it.root.len() == 1 || is_greek(it.root) || it.bar.is_some()),
            Piece::Word(class, sign)
                if *class != Class::String && is_greek(sign.trim_end_matches('\u{304}')) =>
            {
                Metavariable::split(sign)
            }
            _ => None,
        }
    }

    fn split(name: &str) -> Option<Metavariable<'_>> {
        let (name, bar) =
            match (name.strip_suffix(['\u{304}', '\u{305}']), name.strip_suffix('\u{20d7}')) {
                (Some(name), _) => (name, Some(Bar::Line)),
                (_, Some(name)) => (name, Some(Bar::Arrow)),
                _ => (name, None),
            };
        let count = |mark: char| "′″‴".chars().position(|it| it == mark).map(|index| index + 1);
        let bare: &str = name.trim_end_matches(|it| count(it).is_some());
        let primes: usize = name[bare.len()..].chars().filter_map(count).sum();
        let stem: &str = bare.trim_end_matches(|it| lowered(it).is_some());
        let (root, word): (&str, &str) = stem.split_once('_').unwrap_or((stem, ""));
        let subscript: String =
            word.chars().chain(bare[stem.len()..].chars().filter_map(lowered)).collect();
        // `e′₁` is `e₁′`.
        let letters: &str = root.trim_end_matches(|it| count(it).is_some());
        let primes: usize = primes + root[letters.len()..].chars().filter_map(count).sum::<usize>();
        let root: &str = letters.trim_start_matches('\\');
        let is_letters: bool = match root.chars().count() {
            0 => false,
            1 => root.chars().all(char::is_alphabetic),
            _ => root.chars().all(|it| it.is_ascii_alphabetic()),
        };
        let is_plain: bool = word.chars().all(|it| it.is_ascii_alphanumeric() || "+-".contains(it));
        (is_letters && is_plain).then_some(Metavariable { root, subscript, primes, bar })
    }

    /// Whether the subscript is a word, as in `e_left`, and no formula, as in `σₙ₋₁`.
    pub fn has_word_below(&self) -> bool {
        self.subscript.len() > 2 && self.subscript.chars().all(|it| it.is_ascii_alphabetic())
    }
}

fn is_greek(word: &str) -> bool {
    word.len() == 2 && word.starts_with(|it| matches!(it, 'Α'..='Ω' | 'α'..='ω' | 'ϵ' | 'ϕ'))
}
