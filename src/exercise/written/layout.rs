//! Cuts a trace into definitions and configurations, without reading either.

use super::numbering::Numbering;
use super::scan::{self, Steps, Text, is_one_of, words};
use crate::syntax::{Diagnostic, Span};

pub const OPENERS: [&str; 5] = ["⟨", "\u{2329}", "\u{3008}", "‹", "<"];
pub const CLOSERS: [char; 5] = ['⟩', '\u{232a}', '\u{3009}', '›', '>'];
/// Words that go on with a term, and so start none.
const CONTINUING: &str = "then else in do od done end fi endif endwhile";
const NEEDING_MORE: &str = "if then else while do let in not and or succ pred";

pub struct Definition<'a> {
    pub name: Text<'a>,
    pub body: Text<'a>,
}

pub struct Item<'a> {
    /// Absent for a first configuration that no arrow leads to.
    pub steps: Option<Steps>,
    pub body: Text<'a>,
}

/// The closing `↛` or `stuck`.
#[derive(Clone, Copy)]
pub struct DeadEnd {
    pub span: Span,
    pub is_word: bool,
}

#[derive(Default)]
pub struct Layout<'a> {
    pub definitions: Vec<Definition<'a>>,
    pub items: Vec<Item<'a>>,
    pub stuck: Option<DeadEnd>,
}

struct Cutter<'a> {
    whole: Text<'a>,
    layout: Layout<'a>,
    /// An arrow that no configuration has followed yet.
    arrow: Option<(Steps, Span)>,
    /// Whether more text would belong to the last item.
    is_open: bool,
    /// Brackets that the last item has left open.
    depth: isize,
    numbering: Numbering<'a>,
}

/// `text` has no comments.
pub fn cut(text: &str) -> Result<Layout<'_>, Diagnostic> {
    let whole = Text { text, start: 0 };
    let mut start: usize = 0;
    let lines = text.split_inclusive('\n').map(|text| {
        let line: Text = Text { text, start }.after(0);
        start += text.len();
        line
    });
    let pieces = lines.flat_map(split_at_where);
    let lines: Vec<Text> = pieces.filter(|line| !line.is_empty()).collect();
    let mut cutter = Cutter {
        whole,
        layout: Layout::default(),
        arrow: None,
        is_open: false,
        depth: 0,
        numbering: Numbering::new(whole),
    };
    let mut rest: &[Text] = &lines;
    while !rest.is_empty() {
        let taken: Option<usize> = cutter.definition(rest);
        if taken.is_none() {
            cutter.line(rest[0])?;
        }
        rest = &rest[taken.unwrap_or(1)..];
    }
    if let Some((_, span)) = cutter.arrow {
        let hint: &str = "write the next configuration after it, or `↛` if there is no step";
        return Err(Diagnostic::new(span, "this arrow leads to nothing").with_hint(hint));
    }
    cutter.closing_word();
    Ok(cutter.layout)
}

/// A definition that follows a configuration, as in `⟨3, σ₁⟩ where σ₁ = {x ↦ 3}`, is a line of its own.
fn split_at_where(line: Text<'_>) -> [Text<'_>; 2] {
    let mut places = line.text.match_indices(" where ").map(|(at, _)| at);
    let at: usize = places
        .find(|&at| definition_head(line.after(at)).is_some_and(|(.., has_keyword)| has_keyword))
        .unwrap_or(line.text.len());
    let has_comma: bool = at < line.text.len() && line.text[..at].ends_with(',');
    [line.before(at - usize::from(has_comma)), line.after(at)]
}

impl<'a> Cutter<'a> {
    fn between(&self, start: usize, end: usize) -> Text<'a> {
        let text: &str = &self.whole.text[start..end];
        Text { text, start }.after(0)
    }

    /// Whether the last item could end here.
    fn is_at_rest(&self) -> bool {
        let last: Option<&Item> = self.layout.items.last().filter(|_| self.is_open);
        self.arrow.is_none() && last.is_none_or(|it| self.depth <= 0 && !needs_more(it.body.text))
    }

    /// Takes the definition that `lines` start with, and says how many of them it has.
    fn definition(&mut self, lines: &[Text<'a>]) -> Option<usize> {
        let (name, first, has_keyword) = definition_head(lines[0]).filter(|_| self.is_at_rest())?;
        let starts_block: bool = words(first.text)
            .next_back()
            .is_some_and(|it| is_one_of(it, "do then"));
        let mut depth: isize = bracket_balance(first.text);
        // SimPL's own `let` has an `in`.
        let mut lets: isize = isize::from(has_keyword) + let_balance(first.text);
        let mut count: usize = 1;
        while let Some(&next) = lines.get(count).filter(|_| lets > 0 || !has_keyword) {
            let is_unfinished: bool = depth > 0 || needs_more(lines[count - 1].text);
            let is_indented: bool = starts_block && self.indent(next) > self.indent(lines[0]);
            let goes_on: bool = is_unfinished || is_indented || continues(next);
            let is_binding: bool = depth > 0 && awaits_value(self.between(first.start, next.start));
            let is_step: bool = scan::arrow(next.text).is_some() && !is_binding;
            if !goes_on || next.strip(&OPENERS[..4]).is_some() || is_step {
                break;
            }
            depth += bracket_balance(next.text);
            lets += let_balance(next.text);
            count += 1;
        }
        let body: Text = self.between(first.start, lines[count - 1].end());
        let has_arrow = |(at, _): (usize, char)| scan::arrow(&body.text[at..]).is_some();
        if (has_keyword && lets <= 0) || body.outermost().any(has_arrow) {
            return None;
        }
        self.layout.definitions.push(Definition { name, body });
        self.is_open = false;
        Some(count)
    }

    fn indent(&self, line: Text) -> usize {
        let before = self.whole.text[..line.start].bytes().rev();
        before.take_while(|&byte| byte != b'\n').count()
    }

    fn line(&mut self, line: Text<'a>) -> Result<(), Diagnostic> {
        if line.text.starts_with("= ") && self.is_at_rest() {
            let error = Diagnostic::new(line.before(1).span(), "`=` is no arrow");
            return Err(error.with_hint("write `->` for a step"));
        }
        let may_start: bool = self.is_at_rest() || self.arrow.is_some();
        let follows_term: bool = self.arrow.is_none() && !self.layout.items.is_empty();
        let unnumbered: Option<Text> = may_start
            .then(|| self.numbering.strip(line, follows_term))
            .flatten();
        let mut rest: Text = unnumbered.unwrap_or(line);
        if unnumbered.is_some() || (self.is_at_rest() && self.starts_afresh(rest)) {
            self.is_open = false;
        }
        // An arrow in a store is no step, but one that starts a line is, whatever was left open,
        // unless a variable of the store is waiting for it.
        let mut depth: isize = if self.is_open { self.depth } else { 0 };
        let is_awaited: bool = (self.layout.items.last()).is_some_and(|it| awaits_value(it.body));
        let mut at: usize = 0;
        while let Some(character) = rest.text[at..].chars().next() {
            let ahead: &str = &rest.text[at..];
            let is_outside: bool = depth <= 0 || (at == 0 && !is_awaited);
            let found = (scan::dead_end(ahead).map(|length| (None, length)))
                .or_else(|| scan::arrow(ahead).map(|(steps, length)| (Some(steps), length)));
            let is_binding: bool = rest.text[..at].ends_with('|');
            let Some((steps, length)) = found.filter(|_| is_outside && !is_binding) else {
                depth += bracket_balance(&ahead[..character.len_utf8()]);
                at += character.len_utf8();
                continue;
            };
            self.content(rest.before(at))?;
            self.sign(steps, Span::new(rest.start + at, rest.start + at + length))?;
            (rest, at, depth) = (rest.after(at + length), 0, 0);
        }
        self.content(rest)
    }

    /// An arrow, or with no `steps` a `↛`.
    fn sign(&mut self, steps: Option<Steps>, span: Span) -> Result<(), Diagnostic> {
        self.is_open = false;
        match (self.arrow, steps) {
            _ if self.layout.stuck.is_some() => return Err(past_the_end(span)),
            (Some(_), _) => {
                let message: &str =
                    "there is no configuration between this arrow and the one before";
                return Err(Diagnostic::new(span, message));
            }
            (None, Some(steps)) => self.arrow = Some((steps, span)),
            (None, None) => {
                self.layout.stuck = Some(DeadEnd {
                    span,
                    is_word: false,
                })
            }
        }
        Ok(())
    }

    fn content(&mut self, text: Text<'a>) -> Result<(), Diagnostic> {
        if text.is_empty() || (self.layout.stuck.is_some() && is_stuck_word(text.text)) {
            return Ok(());
        }
        if self.layout.stuck.is_some() {
            return Err(past_the_end(text.span()));
        }
        if is_stuck_word(text.text) && self.is_at_rest() && !self.layout.items.is_empty() {
            self.layout.stuck = Some(DeadEnd {
                span: text.span(),
                is_word: true,
            });
            return Ok(());
        }
        let open: Option<Item> = self.is_open.then(|| self.layout.items.pop()).flatten();
        let item: Item = match open {
            Some(item) => Item {
                body: self.between(item.body.start, text.end()),
                ..item
            },
            None => {
                let implied: Option<Steps> = self.layout.items.first().map(|_| Steps::Exactly(1));
                let steps: Option<Steps> = self.arrow.take().map(|(steps, _)| steps).or(implied);
                self.depth = 0;
                Item { steps, body: text }
            }
        };
        self.layout.items.push(item);
        self.depth += bracket_balance(text.text);
        self.is_open = true;
        Ok(())
    }

    /// Whether a line with no arrow and no number is a configuration of its own.
    fn starts_afresh(&self, line: Text) -> bool {
        let last: &str = self.layout.items.last().map_or("", |item| item.body.text);
        let is_closed: bool = last.ends_with(CLOSERS) || last.ends_with([']', '}']);
        line.strip(&OPENERS[..4]).is_some() || (is_closed && line.strip(&OPENERS).is_some())
    }

    /// Takes a `stuck` off the end of the last configuration, unless the program has such a variable.
    fn closing_word(&mut self) {
        let count: usize = self.layout.items.len();
        let Some(last) = self.layout.items.last_mut() else {
            return;
        };
        let lower: String = self.whole.text[..last.body.end()].to_ascii_lowercase();
        let mentions: usize = words(&lower).filter(|&word| word == "stuck").count();
        let spellings: [&str; 3] = ["(stuck)", "[stuck]", "stuck"];
        let Some(spelling) = spellings.into_iter().find(|it| lower.ends_with(it)) else {
            return;
        };
        let length: usize = last.body.text.len().saturating_sub(spelling.len());
        let before: Text = last.body.before(length);
        let is_alone: bool = before.is_empty() && count > 1;
        if mentions == 1 && (is_alone || !(before.is_empty() || needs_more(before.text))) {
            self.layout.stuck = Some(DeadEnd {
                span: last.body.after(length).span(),
                is_word: true,
            });
            last.body = before;
            self.layout.items.truncate(count - usize::from(is_alone));
        }
    }
}

fn past_the_end(span: Span) -> Diagnostic {
    Diagnostic::new(span, "the trace goes on after it says that it is stuck")
}

fn is_stuck_word(text: &str) -> bool {
    is_one_of(text.trim_matches(|it| "()[].!".contains(it)), "stuck")
}

/// The name, the rest of the line, and whether `let` or `where` comes first.
fn definition_head(line: Text<'_>) -> Option<(Text<'_>, Text<'_>, bool)> {
    let (first, rest) = line.word();
    let has_keyword: bool = is_one_of(first.text, "let where") && !rest.word().0.is_empty();
    let (name, rest) = if has_keyword {
        rest.word()
    } else {
        (first, rest)
    };
    let body: Text = rest.strip(&["=", "≝", "≜", "≡"])?;
    let (word, after_word) = body.word();
    let is_store: bool = body.strip(&["{", "[", "∅"]).is_some()
        || super::store::is_sigma(name.text) && super::store::is_sigma(word.text)
        || after_word
            .bracketed('[', ']')
            .is_some_and(|(inside, _)| super::store::binds(inside));
    let is_definition: bool = has_keyword || is_store || is_one_of(word.text, "while");
    (is_definition && name.text.starts_with(char::is_alphabetic)).then_some((
        name,
        body,
        has_keyword,
    ))
}

fn needs_more(text: &str) -> bool {
    let last_word: &str = &text[text.trim_end_matches(scan::is_in_word).len()..];
    let is_operator = |character: char| "+-−*×/%=<≤≥≠&|∧∨¬,;:≔←".contains(character);
    (text.ends_with(is_operator) && !text.ends_with(";;")) || is_one_of(last_word, NEEDING_MORE)
}

/// Whether it ends as a store does just before the `->` of an entry.
fn awaits_value(text: Text) -> bool {
    let before: &str = text.text.trim_end_matches(scan::is_in_word);
    before.len() < text.text.len() && before.trim_end().ends_with(['{', '[', ',', ';'])
}

pub fn continues(line: Text) -> bool {
    is_one_of(line.word().0.text, CONTINUING) || line.text.starts_with(['+', '*', ';', ')', '}'])
}

fn bracket_balance(text: &str) -> isize {
    text.matches(['(', '[', '{']).count() as isize - text.matches([')', ']', '}']).count() as isize
}

fn let_balance(text: &str) -> isize {
    let weight = |word: &str| isize::from(word == "let") - isize::from(word == "in");
    words(text).map(weight).sum()
}
