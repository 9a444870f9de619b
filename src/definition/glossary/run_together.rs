//! Books write `λxy.x` for `λx y. x`, and `f(fx)` for `f (f x)`. Here a name may have several letters, so those are refused.

use super::entries::{Glossary, is_digits};
use super::occurrences::{Occurrence, Occurrences};
use crate::syntax::{Diagnostic, Span, continues_name, is_blank, printable, quoted};
use crate::term::{Symbol, Term};
use std::collections::BTreeMap;

/// A free name that looks like a slip.
struct Suspect {
    free: Occurrence,
    /// The binder whose letters it has, if one is at fault.
    binder: Option<usize>,
    /// Whether the text is hard to mean as it stands.
    is_sure: bool,
    /// Whether a definition gives it a meaning.
    is_defined: bool,
}

impl Glossary {
    /// `text` is what the term was read from, and `is_known` picks out the names that are defined or beyond doubt.
    /// The result has the warnings.
    pub fn check_spacing(
        &self,
        term: &Term,
        text: &str,
        is_known: &dyn Fn(&str) -> bool,
    ) -> Result<Vec<Diagnostic>, Diagnostic> {
        if !self.is_calculus {
            return Ok(Vec::new());
        }
        let found = Occurrences::of(term, &self.places);
        let is_known = |name: &str| {
            let is_in_program = |term: &Term| term.has_free(Symbol::new(name));
            self.meanings.contains_key(name)
                || self.is_numeral(name)
                || is_known(name)
                || self.written.iter().any(is_in_program)
        };
        let free = found.free.iter().filter(|it| !is_known(it.name.text()));
        let (sure, mut doubtful): (Vec<Suspect>, Vec<Suspect>) =
            free.filter_map(|&it| suspect(&found, it, text, &is_known)).partition(|it| it.is_sure);
        if !sure.is_empty() {
            return Err(diagnostic(&found, &sure, text));
        }
        // A file that defines `f` leaves no name of `λfx.f(fx)` free. A longer binder is more likely a word.
        let is_short = |binder: usize| letters(found.binders[binder].name.text()).len() <= 3;
        let defined = found.free.iter().filter(|it| self.meanings.contains_key(it.name.text()));
        doubtful.extend(
            (defined.filter(|it| letters(it.name.text()).len() == 1))
                .filter_map(|&it| suspect(&found, it, text, &is_known))
                .filter(|it| it.is_sure && it.binder.is_some_and(is_short))
                .map(|it| Suspect { is_sure: false, is_defined: true, ..it }),
        );
        Ok(doubtful.chunks(1).take(1).map(|it| diagnostic(&found, it, text)).collect())
    }
}

/// The `x` and `y₁` of `xy₁`. A name with `_` in it is one word.
fn letters(name: &str) -> Vec<&str> {
    let is_start = |&(at, it): &(usize, char)| at == 0 || it.is_alphabetic() && !name.contains('_');
    let starts: Vec<usize> = name.char_indices().filter(is_start).map(|(at, _)| at).collect();
    let ends = starts.iter().skip(1).copied().chain([name.len()]);
    starts.iter().zip(ends).map(|(&start, end)| &name[start..end]).collect()
}

fn suspect(
    found: &Occurrences,
    free: Occurrence,
    text: &str,
    is_known: &dyn Fn(&str) -> bool,
) -> Option<Suspect> {
    /// A longer name may well have all the letters of another by chance.
    const MOST_LETTERS: usize = 4;
    let own: Vec<&str> = letters(free.name.text());
    let name = |binder: usize| found.binders[binder].name.text();
    let is_unused = |binder: usize| found.uses[binder].is_empty();
    let is_name =
        |letter: &str| is_known(letter) || found.around(free).any(|it| name(it) == letter);
    let suspect =
        |binder: Option<usize>, is_sure: bool| Suspect { free, binder, is_sure, is_defined: false };
    if own.len() > 1 && own.iter().all(|it| is_name(it)) {
        return Some(suspect(None, true));
    }
    let has_its_letters = |&binder: &usize| {
        let theirs: Vec<&str> = letters(name(binder));
        theirs.len() > 1
            && (own.len() == 1 || theirs.len() <= MOST_LETTERS)
            && own.iter().all(|it| theirs.contains(it) || own.len() > 1 && is_name(it))
            && !is_defined_there(found.binders[binder].span, text)
    };
    if let Some(binder) =
        found.around(free).filter(has_its_letters).min_by_key(|&it| !is_unused(it))
    {
        // In `λfx.f(fx)` the binder is used, but only a book leaves out the space after `f`.
        let is_tight: bool =
            text.get(free.span.range().end..).is_some_and(|it| it.starts_with('('));
        return Some(suspect(Some(binder), is_unused(binder) || is_tight));
    }
    let is_letter = |binder: usize| is_unused(binder) && own.contains(&name(binder));
    (own.len() == 2 && (is_digits(own[0]) || found.around(free).any(is_letter)))
        .then(|| suspect(None, false))
}

/// Whether a binder stands before `=`, as that of a `let` does.
pub fn is_defined_there(binder: Span, text: &str) -> bool {
    let after: &str = text.get(binder.range().end..).unwrap_or_default();
    let sign: &str = after.trim_start_matches(|it| continues_name(it) || is_blank(it));
    sign.starts_with(":=") || sign.starts_with('=') && !sign.starts_with("=>")
}

/// It stands at the first suspect, and has that line with all of them spaced out.
fn diagnostic(found: &Occurrences, suspects: &[Suspect], text: &str) -> Diagnostic {
    const LONGEST: usize = 120;
    let Suspect { free, binder, is_sure, is_defined } = suspects[0];
    let at_fault: Occurrence = binder.map_or(free, |it| found.binders[it]);
    let mut words: BTreeMap<Span, Symbol> = BTreeMap::new();
    for Suspect { free, binder, .. } in suspects {
        words.insert(free.span, free.name);
        if let Some(binder) = *binder {
            let Occurrence { name, span, .. } = found.binders[binder];
            words.extend(found.uses[binder].iter().chain([&span]).map(|&it| (it, name)));
        }
    }
    let place: usize = at_fault.span.range().start;
    let start: usize = text[..place].rfind('\n').map_or(0, |at| at + 1);
    let end: usize = text[place..].find('\n').map_or(text.len(), |at| place + at);
    let mut line: String = text[start..end].to_owned();
    if line.chars().count() > LONGEST {
        line = letters(at_fault.name.text()).join(" ");
    } else {
        for (span, name) in words.iter().rev().filter(|(it, _)| Span::new(start, end).holds(**it)) {
            let range = span.range().start - start..span.range().end - start;
            line.replace_range(range, &letters(name.text()).join(" "));
        }
    }
    let (word, verb) = (quoted(at_fault.name.text()), if is_sure { "have" } else { "may have" });
    let message: String = match binder {
        Some(_) => format!(
            "names {verb} run together: {word} is one name, so {} is {}",
            quoted(free.name.text()),
            if is_defined { "the definition" } else { "free" }
        ),
        None => format!("names {verb} run together: {word} is one name, which nothing binds"),
    };
    Diagnostic::new(at_fault.span, message)
        .with_hint(format!("put spaces between them: `{}`", printable(line.trim())))
}
