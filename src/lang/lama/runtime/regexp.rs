//! POSIX regular expressions, rewritten for `regex-automata` and matched a byte at a time.

use super::fault::{BuiltinError, BuiltinResult};
use crate::semantics::StuckKind;
use crate::syntax::quoted;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// Those that were compiled lately. A value holds only the pattern, so a run never depends on this.
#[derive(Default)]
pub struct Regexps(RefCell<HashMap<Vec<u8>, Rc<RefCell<Regexp>>>>);

pub struct Regexp {
    automaton: DFA,
    cache: Cache,
}

impl Regexps {
    pub fn compiled(&self, pattern: &[u8]) -> BuiltinResult<Rc<RefCell<Regexp>>> {
        const MOST_KEPT: usize = 128;
        let mut known = self.0.borrow_mut();
        if let Some(regexp) = known.get(pattern) {
            return Ok(regexp.clone());
        } else if known.len() == MOST_KEPT {
            known.clear();
        }
        let regexp = Rc::new(RefCell::new(Regexp::new(pattern)?));
        known.insert(pattern.to_vec(), regexp.clone());
        Ok(regexp)
    }
}

impl Regexp {
    fn new(pattern: &[u8]) -> BuiltinResult<Regexp> {
        const MOST_BYTES: usize = 1 << 20;
        const TOO_LARGE: &str = "the regular expression is too large, or nests too deep";
        if pattern.len() > MOST_BYTES / 16 {
            return Err(BuiltinError::Limit(TOO_LARGE));
        }
        let rewritten: String = rewritten(pattern).map_err(|cause| {
            let shown: String = quoted(&String::from_utf8_lossy(pattern));
            BuiltinError::stuck(
                StuckKind::Type,
                "the string is a regular expression",
                format!("in the regular expression {shown}, {cause}"),
                "to mean a symbol itself, put it in square brackets, as in `[(]` or `[*]`",
            )
        })?;
        let automaton: DFA = DFA::builder()
            .syntax(syntax::Config::new().unicode(false).utf8(false).dot_matches_new_line(true))
            .thompson(thompson::Config::new().utf8(false).nfa_size_limit(Some(MOST_BYTES)))
            // With every match reported, the last is the longest.
            .configure(DFA::config().match_kind(MatchKind::All).skip_cache_capacity_check(true))
            .build(&rewritten)
            .map_err(|_| BuiltinError::Limit(TOO_LARGE))?;
        let cache: Cache = automaton.create_cache();
        Ok(Regexp { automaton, cache })
    }

    /// The length of the longest match at the start of `text`. Only its two ends are `^` and `$`.
    pub fn longest(&mut self, text: impl Iterator<Item = u8>) -> Option<usize> {
        // The automaton is never told to give up, so it has no errors.
        let Regexp { automaton, cache } = self;
        let config = start::Config::new().anchored(Anchored::Yes);
        let mut state = automaton.start_state(cache, &config).ok()?;
        let mut longest: Option<usize> = None;
        for (length, byte) in text.map(Some).chain([None]).enumerate() {
            state = match byte {
                Some(byte) => automaton.next_state(cache, state, byte).ok()?,
                None => automaton.next_eoi_state(cache, state).ok()?,
            };
            // A match shows one byte late.
            if state.is_match() {
                longest = Some(length);
            } else if state.is_dead() {
                break;
            }
        }
        longest
    }
}

enum Token {
    /// `(`, `)` or `|`, and whether a backslash comes before it.
    Structure(u8, bool),
    Repeat(String),
    Atom(String),
}

fn literal(byte: u8) -> String {
    format!("\\x{byte:02x}")
}

fn rewritten(pattern: &[u8]) -> Result<String, String> {
    let tokens: Vec<Token> = tokens(pattern)?;
    let is_gnu: bool = is_gnu(&tokens);
    let mut out = String::new();
    let mut groups: Vec<usize> = Vec::new();
    // Where in `out` the last thing that can be repeated starts.
    let mut last: Option<usize> = None;
    for token in tokens {
        let here: usize = out.len();
        match token {
            Token::Structure(symbol, is_escaped) if is_escaped != is_gnu => {
                last = Some(here);
                out += &literal(symbol);
            }
            Token::Structure(b'(', _) => {
                groups.push(here);
                last = None;
                out += "(?:";
            }
            Token::Structure(b')', _) => {
                last = Some(groups.pop().ok_or("a `)` has no `(`")?);
                out.push(')');
            }
            Token::Structure(..) => {
                last = None;
                out.push('|');
            }
            // The group keeps `a+?` from being read as a lazy `+`.
            Token::Repeat(symbol) => {
                out.insert_str(last.ok_or(format!("`{symbol}` has nothing to repeat"))?, "(?:");
                out += &format!("){symbol}");
            }
            Token::Atom(atom) => {
                last = Some(here);
                out += &atom;
            }
        }
    }
    groups.is_empty().then_some(out).ok_or("a `(` is never closed".to_owned())
}

/// Lama's older runtimes take GNU's spelling, `\(a\|b\)*`. A pattern is read so if it has no
/// bare `(`, `)` or `|`, and has a `\|` between two things or repeats a `\(…\)`.
fn is_gnu(tokens: &[Token]) -> bool {
    use Token::{Atom, Repeat, Structure};
    let has = |test: &dyn Fn(&Token) -> bool| tokens.iter().any(test);
    let has_choice: bool = tokens.windows(3).any(|three| {
        matches!(
            three,
            [
                Atom(_) | Repeat(_) | Structure(b')', _),
                Structure(b'|', _),
                Atom(_) | Structure(b'(', _)
            ]
        )
    });
    let repeats_group: bool = tokens.windows(3).any(|three| {
        matches!(three, [Atom(_) | Repeat(_) | Structure(b')', _), Structure(b')', _), Repeat(_)])
    }) && has(&|token| matches!(token, Structure(b'(', _)));
    !has(&|token| matches!(token, Structure(_, false))) && (has_choice || repeats_group)
}

fn tokens(mut rest: &[u8]) -> Result<Vec<Token>, String> {
    let mut tokens: Vec<Token> = Vec::new();
    while let Some(&byte) = rest.split_off_first() {
        tokens.push(match byte {
            b'(' | b')' | b'|' => Token::Structure(byte, false),
            b'*' | b'+' | b'?' => Token::Repeat(char::from(byte).into()),
            b'{' if matches!(rest.first(), Some(b'0'..=b'9' | b',')) => {
                Token::Repeat(interval(&mut rest)?)
            }
            b'.' | b'^' | b'$' => Token::Atom(char::from(byte).into()),
            b'[' => Token::Atom(bracket(&mut rest)?),
            b'\\' => match *rest.split_off_first().ok_or("a `\\` comes last")? {
                symbol @ (b'(' | b')' | b'|') => Token::Structure(symbol, true),
                class @ (b'w' | b'W' | b's' | b'S' | b'b' | b'B' | b'n' | b't' | b'r') => {
                    Token::Atom(format!("\\{}", char::from(class)))
                }
                b'1'..=b'9' => return Err("a back-reference is unsupported".into()),
                b'd' => return Err("`\\d` has no meaning; write `[0-9]`".into()),
                other => Token::Atom(literal(other)),
            },
            _ => Token::Atom(literal(byte)),
        });
    }
    Ok(tokens)
}

/// The text up to `closer`, which is passed too.
fn until(rest: &mut &[u8], closer: &[u8]) -> Option<String> {
    let end: usize = rest.windows(closer.len()).position(|it| it == closer)?;
    let inside: String = String::from_utf8_lossy(&rest[..end]).into_owned();
    *rest = &rest[end + closer.len()..];
    Some(inside)
}

/// `{2}`, `{2,}`, `{,3}` or `{2,3}`, after its `{`.
fn interval(rest: &mut &[u8]) -> Result<String, String> {
    let inside: String = until(rest, b"}").ok_or("a `{` is never closed")?;
    let (least, most) = inside.split_once(',').unwrap_or((&inside, &inside));
    let bound = |text: &str| (!text.is_empty()).then(|| text.parse::<u32>()).transpose();
    match (bound(least).map(Option::unwrap_or_default), bound(most)) {
        (Ok(least), Ok(None)) => Ok(format!("{{{least},}}")),
        (Ok(least), Ok(Some(most))) if least <= most => Ok(format!("{{{least},{most}}}")),
        _ => Err(format!("{} is no range of counts", quoted(&format!("{{{inside}}}")))),
    }
}

/// After its `[`. Inside, a backslash is itself, and so is a `]` that comes first.
fn bracket(rest: &mut &[u8]) -> Result<String, String> {
    const CLASSES: &str =
        "alnum alpha blank cntrl digit graph lower print punct space upper xdigit";
    let negation: &str = if rest.first() == Some(&b'^') { "^" } else { "" };
    *rest = &rest[negation.len()..];
    let mut members = String::new();
    loop {
        match **rest {
            [] => return Err("a `[` is never closed".into()),
            [b']', ..] if !members.is_empty() => {
                *rest = &rest[1..];
                return Ok(format!("[{negation}{members}]"));
            }
            [b'[', b':', ..] => {
                *rest = &rest[2..];
                let name: String = until(rest, b":]").ok_or("a `[:` is never closed")?;
                if !CLASSES.split(' ').any(|class| class == name) {
                    return Err(format!("{} is no class of characters", quoted(&name)));
                }
                members += &format!("[:{name}:]");
            }
            [b'[', open @ (b'.' | b'='), member, close, b']', ..] if open == close => {
                members += &literal(member);
                *rest = &rest[5..];
            }
            [first, b'-', last, ..] if last != b']' => {
                if first > last {
                    return Err(format!(
                        "the range {} runs backward",
                        quoted(&String::from_utf8_lossy(&rest[..3]))
                    ));
                }
                members += &format!("{}-{}", literal(first), literal(last));
                *rest = &rest[3..];
            }
            [member, ..] => {
                members += &literal(member);
                *rest = &rest[1..];
            }
        }
    }
}
