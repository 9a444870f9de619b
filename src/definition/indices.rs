//! The subscripts by which a rule speaks of the elements of a list: `e₁`, `σₙ₋₁`, `i ∈ 1..n`.

use super::spelling::{Roots, intern, is_greek, lowered, primes, raised, unbarred};
use crate::syntax::continues_name;
use crate::term::SortId;

/// The letters that are indices wherever they stand. Another is one only if it bounds a list, since `τᵣ` is just a name.
pub const LETTERS: [&str; 5] = ["i", "j", "k", "m", "n"];

/// `1`, `n` or `i+1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Index {
    /// It is empty for a number. A sum such as `n+k` counts as one letter.
    pub letter: &'static str,
    pub offset: i64,
}

/// The first index of a list and its last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub first: Index,
    pub last: Index,
}

/// A metavariable with an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indexed {
    pub sort: SortId,
    /// The name without the index: `e′` for `eᵢ′`.
    pub family: &'static str,
    pub index: Index,
}

/// `i`, `i ∈ 1..n` or `1 ≤ i ≤ n`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantifier {
    pub letter: &'static str,
    pub bounds: Option<Bounds>,
}

impl Index {
    pub const fn number(offset: i64) -> Index {
        Index { letter: "", offset }
    }

    pub const fn letter(letter: &'static str) -> Index {
        Index { letter, offset: 0 }
    }

    pub fn plus(self, more: i64) -> Index {
        Index { offset: self.offset + more, ..self }
    }

    /// How far it lies past another, if that is the same for all values of their letters.
    pub fn past(self, other: Index) -> Option<i64> {
        (self.letter == other.letter).then_some(self.offset - other.offset)
    }

    /// The name of a family's element here.
    pub fn of(self, family: &str) -> &'static str {
        let root: &str = family.trim_end_matches('′');
        let text: String = self.to_string();
        let low: Option<String> =
            text.chars().map(|it| lowered(it).or((it == '′').then_some(it))).collect();
        intern(&format!("{root}{}{}", low.unwrap_or(format!("_{text}")), &family[root.len()..]))
    }
}

impl std::fmt::Display for Index {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match (self.letter, self.offset) {
            ("", number) => write!(out, "{number}"),
            (letter, 0) => write!(out, "{letter}"),
            (letter, offset) => write!(out, "{letter}{offset:+}"),
        }
    }
}

impl Bounds {
    pub fn plus(self, more: i64) -> Bounds {
        Bounds { first: self.first.plus(more), last: self.last.plus(more) }
    }
}

impl Indexed {
    /// Besides a metavariable's name, it takes `en` for `eₙ` and `vi-1` for `vᵢ₋₁`.
    pub fn read(word: &str, roots: &Roots) -> Option<Indexed> {
        let bare: String = word.chars().filter(|&it| primes(it) == 0).collect();
        let mut ends = (1..=bare.len().min(100)).rev().filter(|&end| bare.is_char_boundary(end));
        let end: usize = ends.find(|&end| roots.sort(&bare[..end]).is_some())?;
        let ((sort, root), rest) = (roots.metavariable(&bare[..end])?, &bare[end..]);
        let text: String = rest.trim_matches(['_', '{', '}']).chars().map(raised).collect();
        let mut scan = Scan(&text);
        let mut index: Index = scan.index().filter(|_| scan.0.is_empty())?;
        let mut count: usize = word.chars().map(primes).sum();
        // The prime of `Tₖ₊ₖ′` belongs to the second `k`.
        if count > 0 && index.letter.split_once('+').is_some_and(|(a, b)| a == b) {
            (index.letter, count) = (intern(&format!("{}′", index.letter)), count - 1);
        }
        if rest.starts_with(|it: char| it.is_ascii_alphabetic()) && !LETTERS.contains(&&rest[..1]) {
            return None;
        }
        let family: String = root.to_owned() + &"′".repeat(count);
        Some(Indexed { sort, family: intern(&family), index })
    }

    /// The `αn` that a text starts with, and its length. A Greek letter ends a word, as in `λn` and `σn`, so it takes an `α1` `nearby`.
    pub fn read_greek(text: &str, nearby: &str, roots: &Roots) -> Option<(Indexed, usize)> {
        let letter: char = text.chars().next().filter(|&it| is_greek(it))?;
        let rest: &str = &text[letter.len_utf8()..];
        let index: &str = LETTERS.into_iter().find(|it| rest.starts_with(it))?;
        let after: &str = rest[index.len()..].trim_start_matches(|it| primes(it) > 0);
        let has_first = || ["0", "1"].iter().any(|it| nearby.contains(&format!("{letter}{it}")));
        if after.starts_with(|it| continues_name(it) && !is_greek(it)) || !has_first() {
            return None;
        }
        let length: usize = text.len() - after.len();
        Some((Indexed::read(&text[..length], roots)?, length))
    }

    pub fn name(self) -> &'static str {
        self.index.of(self.family)
    }
}

impl Quantifier {
    /// The quantifier that a text starts with, and its length.
    pub fn read(text: &str) -> Option<(Quantifier, usize)> {
        const LONGEST: usize = 60;
        let plain: String = text.chars().take(LONGEST).map(from_superscript).collect();
        let (found, length) = Quantifier::read_plain(&plain)?;
        Some((found, text.chars().take(plain[..length].chars().count()).map(char::len_utf8).sum()))
    }

    fn read_plain(text: &str) -> Option<(Quantifier, usize)> {
        let readers: [fn(&mut Scan) -> Option<Quantifier>; 3] =
            [|it| it.between(), |it| it.member(), |it| it.alone()];
        let brackets = [("(", ")"), ("{", "}"), ("", "")];
        brackets.into_iter().flat_map(|it| readers.map(|read| (it, read))).find_map(
            |((open, close), read)| {
                let mut scan = Scan(text.strip_prefix(open)?);
                let found: Quantifier = read(&mut scan)?;
                (close.is_empty() || scan.eat(&[close])).then(|| (found, text.len() - scan.0.len()))
            },
        )
    }
}

/// What a superscript is on the line. Any other character stays.
pub fn from_superscript(character: char) -> char {
    let mut pairs = "⁰¹²ⁱʲᵏᵐⁿ⁺⁻".chars().zip("012ijkmn+-".chars());
    pairs.find(|it| it.0 == character).map_or(character, |it| it.1)
}

/// What is left of a text.
#[derive(Clone, Copy)]
struct Scan<'a>(&'a str);

impl Scan<'_> {
    fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = spellings.iter().find_map(|it| self.0.trim_start().strip_prefix(it));
        rest.inspect(|rest| self.0 = rest).is_some()
    }

    fn letter(&mut self) -> Option<&'static str> {
        let (letter, rest) = self.0.trim_start().split_at_checked(1)?;
        if !letter.starts_with(|it: char| it.is_ascii_lowercase())
            || rest.starts_with(continues_name)
        {
            return None;
        }
        self.0 = rest;
        Some(intern(letter))
    }

    fn number(&mut self) -> Option<i64> {
        let text: &str = self.0.trim_start();
        let rest: &str = text.trim_start_matches(|it: char| it.is_ascii_digit());
        let number: u16 = text[..text.len() - rest.len()].parse().ok()?;
        self.0 = rest;
        Some(number.into())
    }

    fn index(&mut self) -> Option<Index> {
        if let Some(number) = self.number() {
            return Some(Index::number(number));
        }
        let mut index = Index::letter(self.letter()?);
        loop {
            let mut after: Scan = *self;
            let sign: i64 = match () {
                _ if after.eat(&["+"]) => 1,
                _ if after.eat(&["-", "−"]) => -1,
                _ => return Some(index),
            };
            match (after.number(), sign) {
                (Some(number), _) => index.offset += sign * number,
                (None, 1) if let Some(more) = after.letter() => {
                    index.letter = intern(&format!("{}+{more}", index.letter))
                }
                _ => return Some(index),
            }
            *self = after;
        }
    }

    /// How much a comparison leaves out: 0 for `≤`, and 1 for `<`.
    fn comparison(&mut self) -> Option<i64> {
        if self.eat(&["≤", "<=", "⩽"]) { Some(0) } else { self.eat(&["<"]).then_some(1) }
    }

    fn between(&mut self) -> Option<Quantifier> {
        let first: Index = self.index()?.plus(self.comparison()?);
        let (letter, short) = (self.letter()?, self.comparison()?);
        Some(Quantifier {
            letter,
            bounds: Some(Bounds { first, last: self.index()?.plus(-short) }),
        })
    }

    fn member(&mut self) -> Option<Quantifier> {
        let letter: &'static str = self.letter()?;
        if let Some(short) = self.comparison() {
            let bounds = Bounds { first: Index::number(1), last: self.index()?.plus(-short) };
            return Some(Quantifier { letter, bounds: Some(bounds) });
        }
        self.eat(&["∈", "in", "\\in", "="]).then_some(())?;
        let (is_interval, is_set) = (self.eat(&["["]), self.eat(&["{"]));
        let first: Index = self.index()?;
        let has_comma: bool = self.eat(&[","]);
        (self.eat(&["…", "...", "..", "‥", "··", "˙˙", "⋅⋅", "⋯"]) || has_comma && is_interval)
            .then_some(())?;
        self.eat(&[","]);
        let bounds = Bounds { first, last: self.index()? };
        (!is_interval && !is_set || self.eat(&["]", "}"]))
            .then_some(Quantifier { letter, bounds: Some(bounds) })
    }

    fn alone(&mut self) -> Option<Quantifier> {
        let letter: &'static str = self.letter()?;
        (!{ *self }.eat(&["∈", "in "])).then_some(Quantifier { letter, bounds: None })
    }
}

/// The sort and the family of the list `ē` or `x⃗`.
pub fn barred(word: &str, roots: &Roots) -> Option<(SortId, &'static str)> {
    roots.metavariable(&unbarred(word)?).filter(|&(sort, _)| roots.bar_of(sort).is_none())
}
