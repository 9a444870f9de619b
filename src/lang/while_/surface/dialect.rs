//! What is decided once for a whole file.

use super::tokens::{Kind, Tokens};
use crate::lang::surface::Reading;
use std::collections::HashSet;

pub struct Dialect {
    pub upper_case: bool,
    pub equals_assigns: bool,
    /// Every `while … do` has a closer.
    pub loops_closed: bool,
    /// Every `if … then` has a closer.
    pub ifs_closed: bool,
    /// The text is a whole program, so a name that it never assigns is likely a slip.
    pub is_program: bool,
}

impl Dialect {
    /// Also settles which of the words in `tokens` are keywords.
    pub fn decide(tokens: &mut Tokens<'_>, reading: Reading) -> Dialect {
        let equals_assigns: bool = match reading {
            Reading::Program => !tokens.list.iter().any(|token| token.kind == Kind::Assign),
            Reading::Decided { equals_assigns } => equals_assigns,
        };
        let upper_case: bool = has_upper_case_statement(tokens);
        for index in 0..tokens.list.len() {
            if upper_case && tokens.kind(index) == Kind::Name {
                tokens.list[index].kind = Kind::of_upper_case(tokens.text(index));
            }
        }
        let closers: Closers = settle_closers(tokens, equals_assigns);
        let end_is_for_ifs: bool = closers.ends > 0
            && (closers.has_end_of_if || closers.ends + closers.of_loops != closers.loops);
        Dialect {
            upper_case,
            equals_assigns,
            loops_closed: closers.of_loops + closers.ends > 0,
            ifs_closed: closers.of_ifs > 0 || end_is_for_ifs,
            is_program: reading == Reading::Program,
        }
    }
}

/// Whether there is a `WHILE … DO` or an `IF … THEN` that cannot be two names.
fn has_upper_case_statement(tokens: &Tokens<'_>) -> bool {
    let (mut has_while, mut has_if) = (false, false);
    (0..tokens.list.len())
        .filter(|&index| tokens.kind(index) == Kind::Name)
        .any(|index| {
            let next: Kind = tokens.kind(index + 1);
            let is_operand: bool = next.assigns()
                || matches!(
                    next,
                    Kind::Semicolon | Kind::Close | Kind::Equals | Kind::Operator
                );
            let follows_operand: bool = tokens.kind(tokens.before(index)).ends_operand();
            match tokens.text(index) {
                _ if is_operand => {}
                "WHILE" => has_while = true,
                "IF" => has_if = true,
                "DO" => return has_while && follows_operand,
                "THEN" => return has_if && follows_operand,
                _ => {}
            }
            false
        })
}

#[derive(Default)]
struct Closers {
    /// How many times `do` stands in the file.
    loops: usize,
    ends: usize,
    of_loops: usize,
    of_ifs: usize,
    /// Some `end` comes when every loop so far has been closed.
    has_end_of_if: bool,
}

/// Makes a name of each closer's word that is one, and counts the others.
fn settle_closers(tokens: &mut Tokens<'_>, equals_assigns: bool) -> Closers {
    let (mut names, mut keywords): (HashSet<&str>, HashSet<&str>) = Default::default();
    for index in 0..tokens.list.len() {
        if tokens.kind(index) != Kind::Closer {
            continue;
        }
        let previous: usize = tokens.before(index);
        let before: Kind = tokens.kind(previous);
        let may_start: bool =
            tokens[index].starts_line || matches!(before, Kind::Semicolon | Kind::Close);
        let is_assigned: bool = tokens.kind(index + 1).assigns()
            || (equals_assigns && may_start && tokens.kind(index + 1) == Kind::Equals);
        let is_declared: bool = tokens.text(previous) == "int"
            && !tokens[index].starts_line
            && (tokens[previous].starts_line
                || matches!(tokens.text(tokens.before(previous)), ";" | "{" | "}"));
        // A closer where a body is due is more likely an empty body than a name.
        let next: Kind = tokens.kind(index + 1);
        let ends_nothing: bool = match (before, tokens.closes(index)) {
            _ if next.is_infix() || next == Kind::Else => false,
            (Kind::Do, Some(Kind::While) | None) | (Kind::Then, Some(Kind::If) | None) => true,
            (Kind::Else, _) => tokens[index].starts_line,
            _ => false,
        };
        if is_assigned
            || is_declared
            || !(before.ends_operand() || before == Kind::Semicolon || ends_nothing)
        {
            tokens.list[index].kind = Kind::Name;
            names.insert(tokens.text(index));
        } else if before.ends_operand() {
            keywords.insert(tokens.text(index));
        }
    }
    let mut closers = Closers::default();
    // For each bracket that is open, whether a `do` and whether a `then` stands in it.
    let mut outer: Vec<[bool; 2]> = Vec::new();
    let mut openers: [bool; 2] = [false; 2];
    for index in 0..tokens.list.len() {
        match tokens.kind(index) {
            Kind::Open => outer.push(std::mem::take(&mut openers)),
            Kind::Close => openers = outer.pop().unwrap_or_default(),
            Kind::Do => (openers[0], closers.loops) = (true, closers.loops + 1),
            Kind::Then => openers[1] = true,
            Kind::Closer => {
                let (has_opener, count) = match tokens.closes(index) {
                    Some(Kind::While) => (openers[0], &mut closers.of_loops),
                    Some(_) => (openers[1], &mut closers.of_ifs),
                    None => (openers[0] || openers[1], &mut closers.ends),
                };
                let word: &str = tokens.text(index);
                // After a `;`, either a statement or a closer may stand.
                let is_free: bool = !tokens.kind(tokens.before(index)).ends_operand();
                let is_name: bool = names.contains(word) && !keywords.contains(word);
                if is_free && (is_name || !has_opener) {
                    tokens.list[index].kind = Kind::Name;
                } else if has_opener {
                    *count += 1;
                    closers.has_end_of_if |= closers.ends + closers.of_loops > closers.loops;
                }
            }
            _ => {}
        }
    }
    closers
}
