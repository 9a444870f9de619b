//! Cuts a trace into definitions and configurations, without reading either.

use super::numbering::Numbering;
use crate::exercise::written::lexicon::{Annotation, Lexicon};
use crate::exercise::written::names::{DEFINING, Definition, defined_name};
use crate::exercise::written::notes::{Misreading, Notes};
use crate::exercise::written::prose::{Vocabulary, continues, needs_more};
use crate::exercise::written::scan::{
    self, CLOSERS, OPENERS, Steps, Text, bracket_balance, is_one_of, starts_configuration, words,
};
use crate::exercise::written::{configuration, store};
use crate::syntax::{Diagnostic, Span};

pub struct Item<'a> {
    /// A first configuration that no arrow leads to has no steps.
    pub steps: Option<Steps>,
    /// A line has no arrow if a line break stands for one.
    pub has_arrow: bool,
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

struct Cutter<'a, 'n> {
    whole: Text<'a>,
    layout: Layout<'a>,
    /// An arrow that no configuration has followed yet.
    arrow: Option<(Steps, Span)>,
    /// Whether more text would belong to the last item.
    is_open: bool,
    /// Brackets that the last item has left open.
    depth: isize,
    numbering: Numbering<'a>,
    vocabulary: Vocabulary<'a>,
    rules: &'a Lexicon,
    /// Whether a text is a configuration, in a rule file's own grammar.
    reads: &'n dyn Fn(Text) -> bool,
    notes: &'n mut Notes,
    /// The last line of the last item.
    last_piece: Text<'a>,
    /// Each line so far has been a whole judgement, `a → b`.
    has_only_judgements: bool,
    /// Prose that has come since the last item.
    prose: Option<Span>,
}

/// `text` has no comments.
pub fn cut<'a>(
    text: &'a str,
    rules: &'a Lexicon,
    reads: &dyn Fn(Text) -> bool,
    notes: &mut Notes,
) -> Result<Layout<'a>, Diagnostic> {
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
        vocabulary: Vocabulary::new(text),
        rules,
        reads,
        notes,
        last_piece: whole.before(0),
        has_only_judgements: true,
        prose: None,
    };
    let mut rest: &[Text] = &lines;
    while !rest.is_empty() {
        let taken: Option<usize> = cutter.definition(rest);
        if taken.is_none() && !cutter.skips_prose(rest[0], rest.get(1).copied()) {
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
        .find(|&at| {
            definition_head(line.after(at), false).is_some_and(|(.., has_keyword)| has_keyword)
        })
        .unwrap_or(line.text.len());
    let has_comma: bool = at < line.text.len() && line.text[..at].ends_with(',');
    [line.before(at - usize::from(has_comma)), line.after(at)]
}

impl<'a> Cutter<'a, '_> {
    fn between(&self, start: usize, end: usize) -> Text<'a> {
        let text: &str = &self.whole.text[start..end];
        Text { text, start }.after(0)
    }

    /// Whether the last item could end here.
    fn may_end_here(&self) -> bool {
        let last: Option<&Item> = self.layout.items.last().filter(|_| self.is_open);
        let is_whole = |it: &Item| !needs_more(it.body.text) || self.is_closed();
        self.arrow.is_none() && last.is_none_or(|it| self.depth <= 0 && is_whole(it))
    }

    /// Whether the last item has had its closing angle bracket.
    fn is_closed(&self) -> bool {
        let is_bracketed = |it: &Item| it.body.strip(&OPENERS).is_some();
        let piece: &str = self.last_piece.text;
        let closes = |at: usize| {
            let (inside, after) = piece.split_at(at);
            let ends_in_store: bool = inside.trim_end().ends_with(['}', ']', '∅', 'σ']);
            !after.starts_with('>') || after == ">" || ends_in_store
        };
        self.layout.items.last().is_some_and(is_bracketed)
            && piece.rfind(CLOSERS).is_some_and(closes)
    }

    /// Leaves out a heading or a remark that no `//` marks.
    fn skips_prose(&mut self, line: Text<'a>, next: Option<Text>) -> bool {
        let is_heading: bool = self.layout.items.is_empty();
        let next: Text = next.unwrap_or(line.before(0));
        let is_apart: bool = match is_heading {
            true => starts_configuration(next.text),
            false => self.is_closed() || self.layout.stuck.is_some(),
        };
        // Words side by side may be a term of a rule file.
        let may_be_term: bool = self.rules.is_own_grammar
            && !is_apart
            && (!line.text.starts_with(char::is_uppercase)
                || words(line.text).any(|it| self.rules.is_keyword(it))
                || (!is_heading && (self.reads)(line)));
        let is_prose: bool = self.may_end_here()
            && !may_be_term
            && !(is_heading && scan::arrow(next.text).is_some())
            && self.vocabulary.is_prose(line, is_apart, !is_heading)
            && Numbering::new(self.whole)
                .strip(line, false)
                .is_none_or(|rest| self.vocabulary.is_prose(rest, false, true) && !rest.is_empty())
            && match self.rules.read(line) {
                Annotation::Rules(names) => is_heading || names.is_empty(),
                Annotation::Prose => true,
                Annotation::Mixed => is_heading,
            };
        if is_prose {
            self.notes.skip_prose(line.span());
            self.prose = Some(line.span()).filter(|_| !is_heading);
            self.is_open = false;
        }
        is_prose
    }

    /// Takes the definition that `lines` start with, and says how many of them it has.
    fn definition(&mut self, lines: &[Text<'a>]) -> Option<usize> {
        let (name, rest, _) = defined_name(lines[0]);
        let is_free: bool = self.rules.lacks_equations() && !self.rules.starts_term(name, rest);
        let (name, first, has_keyword) =
            definition_head(lines[0], is_free).filter(|_| self.may_end_here())?;
        let starts_block: bool =
            words(first.text).next_back().is_some_and(|it| is_one_of(it, "do then"));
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
        if (has_keyword && lets <= 0)
            || (body.outermost().any(has_arrow) && !self.rules.has_arrows())
        {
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
        if line.text.starts_with("= ") && self.may_end_here() {
            let error = Diagnostic::new(line.before(1).span(), "`=` is no arrow");
            return Err(error.with_hint("write `->` for a step"));
        }
        let may_start: bool = self.may_end_here() || self.arrow.is_some();
        let follows_term: bool = self.arrow.is_none() && !self.layout.items.is_empty();
        // In a rule file, a number may be applied to what follows it, and the `a.` of `a.P` may be a prefix.
        let first: Text =
            line.before(line.text.find(" ->").or(line.text.find('→')).unwrap_or(line.text.len()));
        let is_joined: bool = (first.word().1.text.strip_prefix(['.', ':']))
            .is_some_and(|rest| rest.starts_with(|it: char| !it.is_whitespace()));
        let is_term: bool =
            (is_joined || first.text.starts_with(char::is_numeric)) && (self.reads)(first);
        let unnumbered: Option<Text> =
            (may_start && !is_term).then(|| self.numbering.strip(line, follows_term)).flatten();
        let mut rest: Text = unnumbered.unwrap_or(line);
        let is_judgement: bool = is_judgement(rest);
        let is_next_judgement: bool = is_judgement && self.has_only_judgements && !continues(rest);
        if unnumbered.is_some()
            || (self.may_end_here() && (is_next_judgement || self.starts_afresh(rest)))
        {
            self.is_open = false;
        }
        self.has_only_judgements &= is_judgement;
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
            // Where a term may hold an arrow, one is a step only after a whole configuration.
            let is_step = |&(steps, _): &(Option<Steps>, usize)| {
                let start: Option<usize> =
                    self.layout.items.last().filter(|_| self.is_open).map(|it| it.body.start);
                let before = || {
                    configuration::without_rules(
                        self.between(start.unwrap_or(rest.start), rest.start + at),
                        self.rules,
                    )
                    .0
                };
                at == 0 || steps.is_none() || !self.rules.has_arrows() || (self.reads)(before())
            };
            let Some((steps, length)) = found.filter(|_| is_outside && !is_binding).filter(is_step)
            else {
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
            (None, None) => self.layout.stuck = Some(DeadEnd { span, is_word: false }),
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
        if is_stuck_word(text.text) && self.may_end_here() && !self.layout.items.is_empty() {
            self.layout.stuck = Some(DeadEnd { span: text.span(), is_word: true });
            return Ok(());
        }
        if self.is_open && self.may_end_here() {
            self.doubt_joined_line(text);
        }
        let open: Option<Item> = self.is_open.then(|| self.layout.items.pop()).flatten();
        let item: Item = match open {
            Some(item) => Item { body: self.between(item.body.start, text.end()), ..item },
            None => {
                let implied: Option<Steps> = self.layout.items.first().map(|_| Steps::Exactly(1));
                let has_arrow: bool = self.arrow.is_some();
                if let Some(prose) = self.prose.take().filter(|_| !has_arrow) {
                    let hint: &str = "keep one trace in a file, and start each step with `->`";
                    let message: &str = "this line may start another trace";
                    self.notes.doubt(Misreading::Extra, prose, message, hint);
                }
                if !has_arrow {
                    self.doubt_heading(text);
                }
                let steps: Option<Steps> = self.arrow.take().map(|(steps, _)| steps).or(implied);
                self.depth = 0;
                Item { steps, has_arrow, body: text }
            }
        };
        self.layout.items.push(item);
        self.depth += bracket_balance(text.text);
        (self.is_open, self.last_piece) = (true, text);
        Ok(())
    }

    /// A heading may be a term too, and then the program on the `next` line passes for a step from it.
    fn doubt_heading(&mut self, next: Text) {
        let [Item { body, .. }] = self.layout.items[..] else {
            return;
        };
        let is_word: bool = body.text.len() > 1 && body.text.chars().all(char::is_alphabetic);
        let is_numbered: bool = (self.whole.text[..body.start].rsplit('\n').next())
            .is_some_and(|it| !it.trim().is_empty());
        let is_unlike: bool =
            next.strip(&OPENERS).is_some() || !self.vocabulary.has_no_effect(next);
        if body.strip(&OPENERS).is_none()
            && !body.text.contains(',')
            && self.vocabulary.has_no_effect(body)
            && (is_word || (!is_numbered && (is_unlike || !body.text.contains(' '))))
        {
            let message: &str = "this line may be the program or a heading";
            let hint: &str = "start a heading with `//`, and each step with `->`";
            self.notes.doubt(Misreading::Extra, body.span(), message, hint);
        }
    }

    /// WHILE needs no `;` between two lines, so a stray one becomes a statement of the last item.
    fn doubt_joined_line(&mut self, piece: Text<'a>) {
        let Some(item) = self.layout.items.last() else {
            return;
        };
        if item.body.strip(&OPENERS).is_some() || continues(piece) || piece.text.starts_with('[') {
            return;
        }
        let is_first: bool = self.layout.items.len() == 1;
        let stray: Text = if self.vocabulary.has_no_effect(piece)
            || piece.text == item.body.text
            || ((self.reads)(piece) && (self.reads)(self.last_piece))
        {
            piece
        } else if is_first && self.vocabulary.has_no_effect(self.last_piece) {
            self.last_piece
        } else {
            return;
        };
        self.notes.doubt(
            Misreading::Extra,
            stray.span(),
            "this line may be a part of the term next to it, a step or a remark",
            "put `;` between two statements, start each step with `->`, and start a remark with `//`",
        );
    }

    /// Whether a line with no arrow and no number is a configuration of its own.
    fn starts_afresh(&self, line: Text) -> bool {
        let last: &str = self.layout.items.last().map_or("", |item| item.body.text);
        let is_closed: bool = last.ends_with(CLOSERS) || last.ends_with([']', '}']);
        let is_closed: bool = is_closed || self.is_closed();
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
        // `⟨3, σ⟩ is not stuck` makes no such claim.
        let after_bracket: &str = before.text.rsplit_once(CLOSERS).map_or("", |it| it.1);
        let is_denied: bool = words(after_bracket).any(|it| is_one_of(it, "not never isn't isn’t"));
        if mentions == 1
            && !is_denied
            && (is_alone || !(before.is_empty() || needs_more(before.text)))
        {
            self.layout.stuck =
                Some(DeadEnd { span: last.body.after(length).span(), is_word: true });
            last.body = before;
            self.layout.items.truncate(count - usize::from(is_alone));
        }
    }
}

/// Whether a line has a configuration, and after it an arrow and another, or a `↛`.
fn is_judgement(line: Text) -> bool {
    line.outermost().any(|(at, _)| {
        let ahead: &str = &line.text[at..];
        let leads_on: bool = scan::arrow(ahead).is_some_and(|(_, length)| length < ahead.len());
        at > 0 && (leads_on || scan::dead_end(ahead).is_some())
    }) && scan::arrow(line.text).is_none()
}

fn past_the_end(span: Span) -> Diagnostic {
    Diagnostic::new(span, "the trace goes on after it says that it is stuck")
}

fn is_stuck_word(text: &str) -> bool {
    is_one_of(text.trim_matches(|it| "()[].!".contains(it)), "stuck")
}

/// The name, the rest of the line, and whether `let` or `where` comes first. With `is_free`, no term has an `=`.
fn definition_head(line: Text<'_>, is_free: bool) -> Option<(Text<'_>, Text<'_>, bool)> {
    let (name, rest, has_keyword) = defined_name(line);
    let body: Text = rest.strip(&DEFINING)?;
    let (word, after_word) = body.word();
    let is_store: bool = body.strip(&["{", "[", "∅"]).is_some()
        || store::is_in_round_brackets(body)
        || store::is_sigma(name.text) && store::is_sigma(word.text)
        || after_word.bracketed('[', ']').is_some_and(|(inside, _)| store::binds(inside));
    let is_definition: bool = has_keyword
        || is_store
        || (is_free && !rest.text.starts_with("=>"))
        || is_one_of(word.text, "while");
    (is_definition
        && name.text.starts_with(|it: char| it.is_alphabetic() || is_free && scan::is_in_word(it)))
    .then_some((name, body, has_keyword))
}

/// Whether it ends as a store does just before the `->` of an entry.
fn awaits_value(text: Text) -> bool {
    let before: &str = text.text.trim_end_matches(scan::is_in_word);
    before.len() < text.text.len() && before.trim_end().ends_with(['{', '[', ',', ';'])
}

fn let_balance(text: &str) -> isize {
    let weight = |word: &str| isize::from(word == "let") - isize::from(word == "in");
    words(text).map(weight).sum()
}
