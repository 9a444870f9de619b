//! Checks the side conditions that were written beside an inference: against the rule's own, or else as arithmetic.

use super::assertions;
use super::fit::Fit;
use crate::definition::{Condition, FormKind, Piece, Premise, Rule, Schema, VariableId, synonyms};
use crate::engine::parts;
use crate::engine::{Cause, Goal, schemas_of, variables_of};
use crate::exercise::setting::Setting;
use crate::exercise::written;
use crate::exercise::written::{Sides, Text};
use crate::lang::builtin::formula;
use crate::semantics::{Print, Verdict};
use crate::syntax::{Source, Span};
use crate::term::{Excerpt, Shape, SortId, Term};
use dashu_int::UBig;
use dashu_int::ops::UnsignedAbs;
use std::cell::Cell;

pub enum Finding {
    Holds,
    Wrong(String),
    Unknown,
}

/// How a text compares with a side condition. A nearer match is greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    None,
    /// It has the same form, with other terms.
    Form,
    Whole,
}

/// A word or a sign in its usual spelling, and its place.
type Token<'t> = (&'t str, usize, usize);

/// Round brackets are left out, since people put them where they like.
fn tokens(text: &str) -> Vec<Token<'_>> {
    all_tokens(text).into_iter().filter(|it| !matches!(it.0, "(" | ")")).collect()
}

fn are_spelled_alike(a: &[Token], b: &[Token]) -> bool {
    a.iter().map(|it| it.0).eq(b.iter().map(|it| it.0))
}

/// The integers in a term and its maps, without their signs.
fn magnitudes(term: &Term) -> impl Iterator<Item = UBig> {
    let parts = Excerpt::whole(term).parts.into_iter();
    parts.filter_map(|part| Some(part.term.as_integer()?.unsigned_abs()))
}

fn all_tokens(text: &str) -> Vec<Token<'_>> {
    const LONG_SIGNS: [&str; 14] =
        ["-/->", "|->", "<=", ">=", "!=", "==", "->", "=>", ":=", "&&", "||", "|-", "/\\", "\\/"];
    let mut found: Vec<Token> = Vec::new();
    let mut at: usize = 0;
    while let Some(first) = text[at..].chars().next() {
        let rest = Text { text: &text[at..], start: at };
        let word: &str =
            Some(rest.word().0.text).filter(|_| first.is_alphanumeric()).unwrap_or_default();
        let sign: Option<&str> = LONG_SIGNS.into_iter().find(|it| rest.text.starts_with(it));
        let token: &str = sign.unwrap_or(&rest.text[..word.len().max(first.len_utf8())]);
        let usual: &[&str] = match token {
            "==" => &["="],
            "¬" | "!" | "~" => &["not"],
            "∉" | "notin" => &["not", "∈"],
            "∅" => &["{", "}"],
            "⟦" => &["[", "["],
            "⟧" => &["]", "]"],
            _ if first.is_whitespace() => &[],
            _ => &[synonyms(token).first().copied().unwrap_or(token)],
        };
        found.extend(usual.iter().map(|&it| (it, at, at + token.len())));
        at += token.len();
    }
    found
}

struct Checker<'a> {
    sides: &'a Sides<'a>,
    goal: &'a Goal,
    rule: &'a Rule,
    /// The rule's premises, or just one of a turn of a repetition.
    premises: &'a [Premise],
    bindings: &'a [Option<Term>],
    drawn: &'a [Term],
    /// How many more cuts of a text may be tried. Reading a piece as a term counts for many.
    fuel: Cell<usize>,
}

/// Checks each of the conditions that commas part. A condition may have commas of its own.
pub fn check(sides: &Sides, goal: &Goal, fit: &Fit, mut text: Text) -> Vec<(Span, Finding)> {
    const MOST_PIECES: usize = 16;
    let rule: &Rule = &sides.setting.engine.definition.rules[fit.rule];
    let checker = Checker {
        sides,
        goal,
        rule,
        premises: &rule.premises,
        bindings: &fit.bindings,
        drawn: &fit.drawn,
        fuel: Cell::new(40_000),
    };
    let mut found: Vec<(Span, Finding)> = Vec::new();
    while !text.is_empty() {
        let commas = written::separators(text, &[',']).take(if found.len() < MOST_PIECES {
            MOST_PIECES
        } else {
            0
        });
        let pieces: Vec<Text> =
            commas.chain([text.text.len()]).map(|end| text.before(end)).collect();
        let is_own = |piece: &Text| checker.nearest(*piece) == Match::Whole;
        let printed: Option<Text> =
            (found.len() < MOST_PIECES).then(|| checker.printed(text)).flatten();
        let known: Option<Text> = printed.or_else(|| pieces.iter().copied().find(is_own));
        let piece: Text = known.unwrap_or(pieces[0]);
        found.push((
            piece.span(),
            if known.is_some() { Finding::Holds } else { checker.unlike(piece) },
        ));
        let rest: Text = text.after_place(piece.end());
        text = rest.strip(&[","]).unwrap_or(rest);
    }
    found
}

impl Checker<'_> {
    /// The rule's side conditions.
    fn own(&self) -> impl Iterator<Item = &Premise> {
        let printer = &self.sides.setting.printer;
        self.premises.iter().filter(|it| !printer.side_conditions(it, self.bindings).is_empty())
    }

    /// The rule's side conditions as they are shown, with this node's terms filled in.
    fn filled(&self) -> impl Iterator<Item = String> {
        let printer = &self.sides.setting.printer;
        self.own().map(|it| printer.premise(self.rule, it, self.bindings, Print::WHOLE).to_string())
    }

    /// Whether a text has a number that none of the rule's side conditions has at this node.
    fn has_foreign_number(&self, text: Text) -> bool {
        let schemas = || self.own().flat_map(|it| schemas_of(&it.condition));
        let literals = schemas().flat_map(parts).filter_map(|part| match part {
            Schema::Literal(literal) => Some(literal),
            _ => None,
        });
        let variables = self.own().flat_map(|it| variables_of(&it.condition));
        let terms = variables.filter_map(|id| self.bindings.get(id)?.as_ref());
        let known: Vec<UBig> = terms.chain(literals).flat_map(magnitudes).collect();
        tokens(text.text).iter().any(|it| it.0.parse().is_ok_and(|number| !known.contains(&number)))
    }

    /// The start of a text that is a copy of what `derive` shows, to the last bracket. Not all that it shows can be read back.
    fn printed<'t>(&self, text: Text<'t>) -> Option<Text<'t>> {
        let typed: String = self.sides.as_typed(text);
        let written: Vec<Token> = all_tokens(&typed);
        self.filled().find_map(|own| {
            let own: Vec<Token> = all_tokens(&own);
            let (first, rest) = written.split_at_checked(own.len())?;
            let end = rest.first().map_or(Some(typed.len()), |it| (it.0 == ",").then_some(it.1));
            end.filter(|_| are_spelled_alike(first, &own)).map(|it| text.before(it))
        })
    }

    /// How near a text comes to any of the rule's conditions. An equation may be written either way round.
    fn nearest(&self, text: Text) -> Match {
        let written: Vec<Token> = tokens(text.text);
        let compare = |premise: &Premise| {
            let pieces: &[Piece] = &premise.text;
            let sign: Option<usize> =
                pieces.iter().position(|it| matches!(it, Piece::Word(_, "=" | "≠" | "!=")));
            let turned: Option<Vec<Piece>> =
                sign.map(|at| [&pieces[at + 1..], &pieces[at..=at], &pieces[..at]].concat());
            match self.compare(pieces, &written, text) {
                Match::Whole => Match::Whole,
                straight => {
                    straight.max(turned.map_or(Match::None, |it| self.compare(&it, &written, text)))
                }
            }
        };
        let in_turn = |(premise, bindings): (&Premise, Vec<Option<Term>>)| {
            let premises: &[Premise] = std::slice::from_ref(premise);
            let turn = Checker { premises, bindings: &bindings, fuel: self.fuel.clone(), ..*self };
            let found: Match = turn.nearest(text);
            self.fuel.set(turn.fuel.get());
            found
        };
        let is_repeated = |it: &Premise| matches!(it.condition, Condition::Each(_));
        let turns = self
            .own()
            .filter(|it| is_repeated(it))
            .flat_map(|it| self.sides.setting.printer.side_conditions(it, self.bindings));
        self.own()
            .map(compare)
            .chain(turns.filter(|(it, _)| !is_repeated(it)).map(in_turn))
            .max()
            .unwrap_or(Match::None)
    }

    fn compare(&self, pieces: &[Piece], written: &[Token], text: Text) -> Match {
        match pieces.split_first() {
            None if written.is_empty() => Match::Whole,
            None => Match::None,
            Some((Piece::Space, rest)) => self.compare(rest, written, text),
            Some((Piece::Word(_, word), rest)) => {
                let own: Vec<Token> = tokens(word);
                match written.split_at_checked(own.len()) {
                    Some((first, after)) if are_spelled_alike(first, &own) => {
                        self.compare(rest, after, text)
                    }
                    _ => Match::None,
                }
            }
            Some((Piece::Variable { id, .. }, rest)) => {
                let mut best: Match = Match::None;
                for length in 1..=written.len() {
                    if best == Match::Whole
                        || self.fuel.replace(self.fuel.get().saturating_sub(1)) == 0
                    {
                        break;
                    }
                    let after: Match = self.compare(rest, &written[length..], text);
                    if after > best {
                        self.fuel.set(self.fuel.get().saturating_sub(100));
                        best =
                            best.max(after.min(self.stands_for(
                                *id,
                                balanced(text, written[0].1, written[length - 1].2),
                            )));
                    }
                }
                best
            }
        }
    }

    fn stands_for(&self, id: VariableId, text: Text) -> Match {
        let (setting, variable): (&Setting, _) = (&self.sides.setting, &self.rule.variables[id]);
        let Some(term) = self.bindings.get(id).and_then(Option::as_ref) else {
            return Match::Whole;
        };
        let is_spelled = |name: &str| are_spelled_alike(&tokens(name), &tokens(text.text));
        if let (FormKind::Operator { .. }, Some(form)) = (setting.engine.kind_of(term), term.form())
        {
            return match is_spelled(
                &setting.engine.definition.grammar.forms[usize::from(form.0)].key,
            ) {
                true => Match::Whole,
                false if !text.text.contains(char::is_alphanumeric) => Match::Form,
                false => Match::None,
            };
        }
        // A fresh name that shows nowhere else may be any.
        let is_fresh = |it: &Premise| matches!(it.condition, Condition::Fresh(own) if own == id);
        if self.rule.premises.iter().any(is_fresh) && !self.drawn.contains(term) {
            return Match::Whole;
        }
        let is_letter: bool = term.as_map().is_some()
            && (is_spelled(&variable.name) || is_spelled(setting.printer.root(variable.sort)));
        let shown = || setting.printer.doc(term, &[], Print::WHOLE).to_string();
        let typed: String = self.sides.as_typed(text);
        if is_letter || are_spelled_alike(&all_tokens(&shown()), &all_tokens(&typed)) {
            return Match::Whole;
        }
        match self.sides.term(text, variable.sort) {
            Ok(read)
                if read == *term
                    || (read.as_map().is_some()
                        && term.as_map().is_some()
                        && setting.differences(term, &read).is_empty()) =>
            {
                Match::Whole
            }
            Ok(read) if setting.engine.signature.belongs(&read, variable.sort) => Match::Form,
            // A list is no term by itself, so it cannot be read. It may have the brackets that the rule puts around it.
            _ if are_spelled_alike(&all_tokens(&format!("({})", shown())), &all_tokens(&typed)) => {
                Match::Whole
            }
            _ => Match::None,
        }
    }

    /// A text that is none of the rule's conditions may still say the same.
    fn unlike(&self, text: Text) -> Finding {
        let setting: &Setting = &self.sides.setting;
        match assertions::read(self.sides, text).map(|it| setting.engine.validity(&it)) {
            Some(Verdict::Yes(())) => return Finding::Holds,
            Some(Verdict::No(values))
                if self.own().any(|it| matches!(it.condition, Condition::Valid(_))) =>
            {
                let why: String = setting.printer.cause(&Cause::Refuted(values));
                return Finding::Wrong(format!("this does not hold: {why}"));
            }
            _ => {}
        }
        let own: Vec<String> = self.filled().map(|filled| format!("`{filled}`")).collect();
        let needed: String = if own.is_empty() {
            String::new()
        } else {
            format!(": {} needs {}", self.rule.shown.name, own.join(" and "))
        };
        let is_foreign: bool = !own.is_empty() && self.has_foreign_number(text);
        let looked_up: Option<bool> = self.lookup(text);
        match looked_up.or_else(|| arithmetic(&self.sides.setting, text.text)) {
            Some(false) => Finding::Wrong(format!("this does not hold{needed}")),
            Some(true)
                if !is_foreign || looked_up.is_some() && self.nearest(text) == Match::None =>
            {
                Finding::Holds
            }
            // The reading of it that is the rule's own may not have been tried.
            _ if self.fuel.get() == 0 => Finding::Unknown,
            None if self.nearest(text) == Match::None => Finding::Unknown,
            _ => Finding::Wrong(format!("this is not the rule's side condition{needed}")),
        }
    }

    /// Whether `σ(x) = 3` holds of a map that the judgement has, if it is of that form.
    fn lookup(&self, text: Text) -> Option<bool> {
        let setting: &Setting = &self.sides.setting;
        let (name, rest) = text.word();
        let (key, rest) = rest.bracketed('(', ')')?;
        let value: Text = rest.strip(&["==", "="])?;
        setting.shapes.parts(&self.goal.inputs).maps.iter().find_map(|map| {
            let sort: SortId = map.as_map()?.sort;
            let root: &str = setting.printer.root(sort);
            let is_it: bool = name.text == root
                || synonyms(root).contains(&name.text)
                || self.sides.term(name, sort).is_ok_and(|it| it == *map);
            let (keys, values) =
                setting.engine.definition.grammar.productions.iter().find_map(|it| {
                    match it.shape {
                        Shape::Map { key, value } if it.sort == sort && is_it => Some((key, value)),
                        _ => None,
                    }
                })?;
            Some(
                setting.value(map, &self.sides.term(key, keys).ok()?)
                    == Some(self.sides.term(value, values).ok()?),
            )
        })
    }
}

/// The text between two places, with the round brackets beside it that it needs.
fn balanced(text: Text<'_>, mut start: usize, mut end: usize) -> Text<'_> {
    let depths = text.text[start..end].chars().scan(0isize, |depth, it| {
        *depth += isize::from(it == '(') - isize::from(it == ')');
        Some(*depth)
    });
    let (least, last): (isize, isize) =
        depths.fold((0, 0), |(least, _), depth| (least.min(depth), depth));
    for _ in least..0 {
        start = text.text[..start].trim_end().strip_suffix('(').map_or(start, str::len);
    }
    for _ in least..last {
        end = text.text[end..]
            .trim_start()
            .strip_prefix(')')
            .map_or(end, |rest| text.text.len() - rest.len());
    }
    text.before(end).after_place(text.start + start)
}

/// Whether a claim about numbers and truth values alone is true.
fn arithmetic(setting: &Setting, text: &str) -> Option<bool> {
    let evaluate = |text: &str| formula(&Source::new("", text))?.constant(&mut setting.search());
    let equation = |(left, right): (&str, &str)| Some(evaluate(left)? == evaluate(right)?);
    let ways = [text.split_once(" = "), text.rsplit_once(" = ")]
        .into_iter()
        .flatten()
        .filter_map(equation);
    ways.max().or_else(|| evaluate(text)?.as_truth())
}
