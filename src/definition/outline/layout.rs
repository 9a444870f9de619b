//! Parts one file into declarations and rules, by its lines alone.

use super::comments::comment_marks;
use super::{Text, sets};
use crate::definition::Problem;
use crate::definition::spelling::{is_arrow, rule_word};
use crate::semantics::closest;
use crate::syntax::{Diagnostic, Span, is_blank, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeclarationKind {
    Language,
    Note,
    Extends,
    Drop,
    Alias,
    Spellings,
    Comments,
    Numeral,
    Sort,
    Binds,
    Means,
    Also,
    Precedence,
    SmallSteps,
    BigSteps,
    Judgement,
    Start,
    Final,
    Function,
    Statement,
    Loop,
    Call,
    VariableForm,
    Unordered,
    Claims,
}

const KEYWORDS: [(&str, DeclarationKind); 28] = [
    ("language", DeclarationKind::Language),
    ("note", DeclarationKind::Note),
    ("extends", DeclarationKind::Extends),
    ("drop", DeclarationKind::Drop),
    ("alias", DeclarationKind::Alias),
    ("spellings", DeclarationKind::Spellings),
    ("comments", DeclarationKind::Comments),
    ("numeral 0 =", DeclarationKind::Numeral),
    ("numeral 1 =", DeclarationKind::Numeral),
    ("precedence", DeclarationKind::Precedence),
    ("small steps", DeclarationKind::SmallSteps),
    ("small step", DeclarationKind::SmallSteps),
    ("small-step", DeclarationKind::SmallSteps),
    ("big steps", DeclarationKind::BigSteps),
    ("big step", DeclarationKind::BigSteps),
    ("big-step", DeclarationKind::BigSteps),
    ("judgement", DeclarationKind::Judgement),
    ("judgment", DeclarationKind::Judgement),
    ("start", DeclarationKind::Start),
    ("final", DeclarationKind::Final),
    ("function", DeclarationKind::Function),
    ("statement", DeclarationKind::Statement),
    ("loop", DeclarationKind::Loop),
    ("call", DeclarationKind::Call),
    ("variable form", DeclarationKind::VariableForm),
    ("unordered", DeclarationKind::Unordered),
    ("claims", DeclarationKind::Claims),
    ("claim", DeclarationKind::Claims),
];

#[derive(Clone)]
pub struct Declaration {
    pub kind: DeclarationKind,
    /// Its keyword, or what stands before `::=`, `binds` or `means`.
    pub head: Text,
    pub body: Text,
    /// The equations of a function, or the lines of a `precedence`.
    pub block: Vec<Text>,
}

#[derive(Clone)]
pub struct WrittenRule {
    pub whole: Text,
    pub name: String,
    /// Its name as written, or its bar if it has none.
    pub label: Text,
    pub is_ours: bool,
    pub is_claim: bool,
    pub premises: Vec<Text>,
    /// What follows `if` or `where` beside the bar.
    pub conditions: Vec<Text>,
    pub conclusion: Text,
    /// A line with no bar has here the error to give, should it be no axiom.
    pub without_bar: Option<Diagnostic>,
}

impl WrittenRule {
    pub fn is_named(&self) -> bool {
        !self.name.starts_with("line ")
    }
}

#[derive(Default)]
pub struct Layout {
    pub declarations: Vec<Declaration>,
    pub rules: Vec<WrittenRule>,
    pub problems: Vec<Problem>,
    /// The lines such as `n ∈ ℕ`.
    pub memberships: Vec<Text>,
    has_claims: bool,
}

pub fn lay_out(file: &Text) -> Layout {
    let mut layout = Layout::default();
    let mut paragraph: Vec<Text> = Vec::new();
    let mut start: usize = 0;
    for line in file.source().text().split_inclusive('\n').chain([""]) {
        let text: Text = file.part(start..start + line.len());
        start += line.len();
        if line.chars().all(is_blank) {
            layout.paragraph(&std::mem::take(&mut paragraph));
        } else if !text.is_empty() {
            layout.memberships.extend(sets::membership(&text).map(|_| text.clone()));
            paragraph.push(text);
        }
    }
    layout
}

impl Layout {
    fn paragraph(&mut self, lines: &[Text]) {
        let bars: Vec<(usize, Text)> = (lines.iter().enumerate())
            .filter_map(|(index, line)| Some((index, bar(line)?)))
            .collect();
        let mut next: usize = 0;
        for (index, (at, bar)) in bars.iter().enumerate() {
            let first: usize = next;
            while next < *at && self.is_no_premise(&lines[next], next > first) {
                self.line(&lines[next], next > 0);
                next += 1;
            }
            // Between two bars, only the first line is sure to be a conclusion.
            let end: usize = match bars.get(index + 1) {
                Some(&(following, _)) => following.min(at + 2),
                None => (at + 2..lines.len())
                    .find(|&line| self.is_no_premise(&lines[line], false))
                    .unwrap_or(lines.len()),
            };
            match self.rule(&lines[next..end], at - next, bar) {
                Ok(rule) => self.rules.push(rule),
                Err(problem) => self.problems.push(problem),
            }
            next = end;
        }
        for (index, line) in lines.iter().enumerate().skip(next) {
            self.line(line, index > 0);
        }
    }

    /// Whether a line is a declaration, although no blank line parts it from a rule.
    fn is_no_premise(&self, line: &Text, follows_one: bool) -> bool {
        use DeclarationKind::*;
        match declaration(line).map(|found| found.kind) {
            Some(
                Comments | Start | Final | Statement | Loop | Call | Function | Unordered | Drop
                | Alias | Note,
            ) => follows_one && !is_arrow(line.str()),
            Some(_) => true,
            None => follows_one && line.after("|").is_some(),
        }
    }

    fn line(&mut self, line: &Text, is_adjacent: bool) {
        let found: Option<Declaration> = declaration(line);
        if let Some(last) = self.declarations.last_mut()
            && continues(last, line, found.is_some(), is_adjacent)
        {
            return;
        }
        match found {
            Some(found) => {
                self.has_claims |= found.kind == DeclarationKind::Claims;
                if found.kind == DeclarationKind::Comments {
                    self.problems.extend(comment_marks(&found.body).err());
                }
                self.declarations.push(found);
            }
            None => self.other_line(line, is_adjacent),
        }
    }

    /// A line that is no declaration and has no bar may be an axiom, or the side condition of one.
    fn other_line(&mut self, line: &Text, is_adjacent: bool) {
        if let Some((head, body)) = sets::membership(line) {
            return self.declarations.push(Declaration {
                kind: DeclarationKind::Sort,
                head,
                body,
                block: Vec::new(),
            });
        }
        if let Some(last) =
            self.rules.last_mut().filter(|it| is_adjacent && it.without_bar.is_some())
            && line
                .at(Span { start: last.whole.span.end, end: line.span.start })
                .str()
                .chars()
                .all(is_blank)
            && (["where", "when", "provided", "and"].iter().any(|word| line.after(word).is_some())
                || line.after("if").is_some() && column(line) > column(&last.whole))
        {
            last.whole = last.whole.to(line);
            return last.conclusion = last.whole.clone();
        }
        self.rules.push(WrittenRule {
            whole: line.clone(),
            name: format!("line {}", line.line()),
            label: line.part(0..0),
            is_ours: false,
            is_claim: self.has_claims,
            premises: Vec::new(),
            conditions: Vec::new(),
            conclusion: line.clone(),
            without_bar: Some(unknown_line(line).diagnostic),
        });
    }

    fn rule(&self, lines: &[Text], at: usize, bar: &Text) -> Result<WrittenRule, Problem> {
        let line: &Text = &lines[at];
        let left: Text = line.part(0..(bar.span.start - line.span.start) as usize);
        let right: Text = line.from((bar.span.end - line.span.start) as usize);
        if let Some(second) = dashes(&right).filter(|_| !is_arrow(right.str())) {
            return Err(second.error(
                "two rules stand side by side",
                "write one below the other, with a blank line between",
            ));
        }
        let Some(first) = lines.get(at + 1) else {
            return Err(bar.error(
                "this rule has no conclusion",
                "write it on the line straight below the bar",
            ));
        };
        let (right, condition) = beside_bar(&right, !left.is_empty());
        let has_name = |text: &Text| !name_in(text).is_empty();
        // With the name on the left, what relates two things on the right is a side condition.
        let is_condition: bool = has_name(&left)
            && condition.is_none()
            && right.str().contains([' ', '=', '≠', '<', '>', '≤', '≥', '∈', '∉'])
            && has_name(&right);
        let (right, condition) =
            if is_condition { (right.part(0..0), Some(right)) } else { (right, condition) };
        if has_name(&left) && has_name(&right) {
            let hint: String =
                format!("if {} is a premise, write `if` before it", quoted(right.str()));
            return Err(right.error("this rule has a name on each side of its bar", hint));
        }
        let label: &Text = [&left, &right].into_iter().find(|text| has_name(text)).unwrap_or(bar);
        Ok(WrittenRule {
            whole: lines[0].to(&lines[lines.len() - 1]),
            name: match label.span == bar.span {
                true => format!("line {}", bar.line()),
                false => name_in(label),
            },
            label: label.clone(),
            is_ours: left.str().contains('†') || right.str().contains('†'),
            is_claim: self.has_claims,
            premises: lines[..at].iter().flat_map(apart).collect(),
            conditions: condition.iter().flat_map(apart).collect(),
            conclusion: first.to(&lines[lines.len() - 1]),
            without_bar: None,
        })
    }
}

fn column(text: &Text) -> usize {
    text.source().position(text.span.start).column
}

/// Adds a line to the declaration before it, if it belongs there.
fn continues(last: &mut Declaration, line: &Text, is_declaration: bool, is_adjacent: bool) -> bool {
    let starts = |words: &[&str]| words.iter().any(|word| line.after(word).is_some());
    let previous: &Text = last.block.last().unwrap_or(&last.body);
    if !previous.is_beside(line) {
        return false;
    }
    let gap: Text = line.at(Span { start: previous.span.end, end: line.span.start });
    if !gap.str().chars().all(is_blank) {
        return false;
    }
    let is_open: bool = is_adjacent && (previous.str().ends_with(" |") || previous.is_empty());
    let has_bar: bool = line.str().starts_with('|');
    let is_new_line: bool = match last.kind {
        DeclarationKind::Precedence if starts(&["left", "right", "none"]) => true,
        DeclarationKind::Function if starts(&["when", "where", "otherwise", "="]) => false,
        DeclarationKind::Function if starts(&["if"]) && !last.block.is_empty() => false,
        DeclarationKind::Function if column(line) > column(&last.head) => true,
        DeclarationKind::Function if !is_declaration && line.str().contains('=') => true,
        DeclarationKind::Note if is_adjacent && !is_declaration => false,
        _ if has_bar || is_open && !is_declaration && last.kind == DeclarationKind::Sort => false,
        _ => return false,
    };
    if is_new_line {
        last.block.push(line.clone());
    } else {
        let previous: &mut Text = last.block.last_mut().unwrap_or(&mut last.body);
        *previous = previous.to(line).from(0);
    }
    true
}

fn declaration(line: &Text) -> Option<Declaration> {
    let made = |kind: DeclarationKind, (head, body): (Text, Text)| Declaration {
        kind,
        head,
        body,
        block: Vec::new(),
    };
    let keyword: Option<Declaration> = KEYWORDS.iter().find_map(|&(word, kind)| {
        let start: &str = line.str().get(..word.len())?;
        let rest: &str = &line.str()[word.len()..];
        let colon: usize = usize::from(rest == ":" || rest.starts_with(": "));
        (start.eq_ignore_ascii_case(word)
            && (rest.is_empty() || colon > 0 || rest.starts_with(is_blank)))
        .then(|| made(kind, (line.part(0..word.len()), line.from(word.len() + colon))))
    });
    let is_prose: bool = keyword.as_ref().is_some_and(|found| {
        matches!(found.kind, DeclarationKind::Language | DeclarationKind::Note)
            && !found.body.str().starts_with("::=")
    });
    if is_prose {
        return keyword;
    }
    if let Some((at, sign)) =
        ["::=", "⩴", "∷="].iter().find_map(|sign| Some((line.str().find(sign)?, sign)))
    {
        return Some(made(DeclarationKind::Sort, (line.part(0..at), line.from(at + sign.len()))));
    }
    if line.str().contains('"') && line.str().starts_with("stuck") {
        return None;
    }
    if let Some(sides) = line.after("also").and_then(|rest| rest.around("means")) {
        return Some(made(DeclarationKind::Also, sides));
    }
    (line.around("means").map(|sides| made(DeclarationKind::Means, sides)))
        .or_else(|| line.around("binds").map(|sides| made(DeclarationKind::Binds, sides)))
        .or(keyword)
}

fn unknown_line(line: &Text) -> Problem {
    let words: Vec<&str> = line.str().split_whitespace().take(2).collect();
    let nearest = |typed: &str| closest(typed, KEYWORDS.map(|(word, _)| word));
    let first: &str = words.first().copied().unwrap_or_default();
    let hint: String = if let Some(word) = nearest(first).or_else(|| nearest(&words.join(" "))) {
        format!("did you mean `{word}`?")
    } else if matches!(words.get(1), Some(&(":=" | "=" | ":" | ":==" | "::")))
        && rule_word(first) == first
    {
        format!("a sort is declared with `::=`, as in `{first} ::= …`")
    } else if words.get(1) == Some(&"∈") || first.ends_with(',') && line.around("∈").is_some() {
        "a sort is declared with `::=`, as in `x ::= name` or `σ ::= {x ↦ n}`".to_owned()
    } else if line.str().starts_with(['#', '%']) || line.str().starts_with("--") {
        "a comment starts with `//`, and a bar has three dashes or more".to_owned()
    } else if matches!(first, "left" | "right" | "none") {
        "write `precedence` on the line above".to_owned()
    } else {
        "a rule has a bar (`---`) between its premises and its conclusion, and no blank line inside it"
            .to_owned()
    };
    line.error("this line is neither a declaration nor part of a rule", hint)
}

fn is_dash(character: char) -> bool {
    matches!(character, '-' | '─' | '—' | '━' | '―' | '–' | '−')
}

/// The first run of three dashes or more.
fn dashes(line: &Text) -> Option<Text> {
    let (text, mut start): (&str, usize) = (line.str(), 0);
    loop {
        start += text[start..].find(is_dash)?;
        let run: &str = text[start..].split(|c| !is_dash(c)).next()?;
        if run.chars().count() >= 3 {
            return Some(line.part(start..start + run.len()));
        }
        start += run.len();
    }
}

/// The dashes of an arrow such as `--->` or `---a--->` are no bar.
fn bar(line: &Text) -> Option<Text> {
    let run: Text = dashes(line)?;
    let after: &str = &line.str()[(run.span.end - line.span.start) as usize..];
    let glued: &str = after.split(is_blank).next().unwrap_or_default();
    let is_prose: bool = line.after("note").is_some() || line.str().contains("::=");
    (!is_prose && !glued.starts_with(['>', '→']) && !glued.ends_with("->")).then_some(run)
}

/// Parts what stands right of a bar into a name and a side condition.
fn beside_bar(right: &Text, is_named: bool) -> (Text, Option<Text>) {
    const WORDS: [&str; 4] = ["if", "where", "when", "provided"];
    let bracketed: Option<Text> = (right.str().starts_with('(') && right.str().ends_with(')'))
        .then(|| right.part(1..right.str().len() - 1));
    let leading = |text: &Text| {
        WORDS.iter().find_map(|word| text.after(word)).filter(|rest| !name_in(rest).is_empty())
    };
    let is_a_word = |rest: &Text| !is_named && rest.str().chars().all(char::is_alphabetic);
    if let Some(rest) = bracketed.as_ref().and_then(leading).filter(|rest| !is_a_word(rest)) {
        return (right.part(0..0), Some(rest));
    }
    let in_brackets = right.str().strip_suffix(')').and_then(|_| {
        let at: usize =
            WORDS.iter().filter_map(|word| right.str().find(&format!(" ({word} "))).min()?;
        let rest: Text = leading(&right.part(at + 2..right.str().len() - 1))?;
        (!is_a_word(&rest)).then(|| (right.part(0..at), Some(rest)))
    });
    if let Some(parts) = in_brackets {
        return parts;
    }
    let later =
        WORDS.iter().filter_map(|word| right.around(word)).min_by_key(|(name, _)| name.span.end);
    match (leading(right), later) {
        (_, Some((name, rest))) if WORDS.contains(&name.str()) => (name, Some(rest)),
        (Some(rest), _) => (right.part(0..0), Some(rest)),
        (None, Some((name, rest))) => (name, Some(rest)),
        (None, None) => (right.clone(), None),
    }
}

pub fn name_in(label: &Text) -> String {
    let bare: String = label.tidy().replace('†', "");
    let bare: &str = bare.trim().trim_end_matches(',');
    let inside = [('(', ')'), ('[', ']')]
        .into_iter()
        .find_map(|(open, close)| bare.strip_prefix(open)?.strip_suffix(close));
    inside.unwrap_or(bare).trim().to_owned()
}

/// The parts of a text between line breaks, tabs, and three spaces or more, outside quotes.
pub fn apart(text: &Text) -> Vec<Text> {
    let mut parts: Vec<Text> = Vec::new();
    let (mut start, mut blanks, mut is_quoted): (usize, usize, bool) = (0, 0, false);
    for (at, character) in text.str().char_indices() {
        if is_blank(character) {
            blanks += if matches!(character, '\t' | '\n') { 3 } else { 1 };
            continue;
        }
        if blanks >= 3 && !is_quoted {
            parts.push(text.part(start..at));
            start = at;
        }
        blanks = 0;
        is_quoted ^= character == '"';
    }
    parts.push(text.from(start));
    parts.retain(|part| !part.is_empty());
    parts
}
