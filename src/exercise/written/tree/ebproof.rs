//! LaTeX's `ebproof`, as whilst exports it: `\hypo` and `\infer` work on a stack of trees.

use super::drawing::{Drawing, Node, Subtree};
use crate::exercise::written::mapped_text::MappedText;
use crate::syntax::{Diagnostic, LATEX_LABELLED_ARROW, Span, latex_character};

const BEGIN: &str = "\\begin{prooftree}";
const END: &str = "\\end{prooftree}";
/// Commands that change only the look of what follows.
const STYLES: &str = "mbox text textit textbf texttt textrm textsc textsf mathit mathbf mathtt mathrm mathsf \
    mathsc underline scriptsize small footnotesize tiny normalfont ttfamily allowbreak left right displaystyle \
    textsuperscript par smallskip raggedright noindent llap";

pub fn is_ebproof(text: &str) -> bool {
    text.contains(BEGIN) || text.contains("\\infer")
}

struct Cutter<'a> {
    latex: &'a str,
    at: usize,
    drawing: &'a mut Drawing,
}

pub fn cut(latex: &str, drawing: &mut Drawing) -> Result<Vec<Subtree>, Diagnostic> {
    let mut cutter = Cutter { latex, at: 0, drawing };
    let (mut parts, mut stack): (Vec<Subtree>, Vec<usize>) = (Vec::new(), Vec::new());
    let mut name: Option<Span> = None;
    while let Some(offset) = latex[cutter.at..].find(['\\', '%']) {
        cutter.at += offset;
        let (start, rest): (usize, &str) = (cutter.at, &latex[cutter.at..]);
        let line: Span = Span::new(start, start + rest.find('\n').unwrap_or(rest.len()));
        match command(rest) {
            _ if rest.starts_with('%') => cutter.at = line.end as usize,
            _ if rest.starts_with(END) => {
                parts.extend(stack.drain(..).map(|root| (name.take(), root)));
                cutter.at += END.len();
            }
            "\\hypo" | "\\Hypo" => {
                cutter.at += "\\hypo".len();
                let claim: Span = cutter.argument()?;
                stack.push(cutter.drawing.add(Node { claim, ..Node::default() }));
            }
            "\\infer" | "\\Infer" => {
                cutter.at += "\\infer".len();
                let node: Node = cutter.inference(&mut stack, line)?;
                stack.push(cutter.drawing.add(node));
            }
            "\\begin" if rest.starts_with("\\begin{center}") => {
                cutter.at += "\\begin{center}".len();
                let heading: &str = &latex[cutter.at..line.end as usize];
                if let Some(length) = heading.find(":\\quad") {
                    name = Some(cutter.decode(Span::new(cutter.at, cutter.at + length))?);
                }
            }
            "\\llap" => {
                cutter.at += "\\llap".len();
                let lead: Span = cutter.argument()?;
                let length: usize = latex[cutter.at..].find("\\par}").unwrap_or(0);
                let body = Span::new(cutter.at, cutter.at + length);
                cutter.at += length;
                parts.extend(cutter.paragraph(lead, body)?);
            }
            other => cutter.at += other.len(),
        }
    }
    parts.extend(stack.into_iter().map(|root| (name.take(), root)));
    Ok(parts)
}

/// The command that `text` starts with, with its backslash; else its first character.
fn command(text: &str) -> &str {
    let letters =
        |name: &str| name.find(|it: char| !it.is_ascii_alphabetic()).unwrap_or(name.len());
    let length: usize = text.strip_prefix('\\').map_or(1, |name| 1 + letters(name).max(1));
    &text[..text.ceil_char_boundary(length)]
}

impl Cutter<'_> {
    fn inference(&mut self, stack: &mut Vec<usize>, line: Span) -> Result<Node, Diagnostic> {
        self.group('[', ']')?;
        let digit = || Span::new(self.at, self.latex.ceil_char_boundary(self.at + 1));
        let bare: Span = digit();
        let count: Span = self.group('{', '}')?.unwrap_or(bare);
        self.at = self.at.max(count.end as usize);
        let first: Option<usize> = (self.latex[count.range()].trim().parse().ok())
            .and_then(|count: usize| stack.len().checked_sub(count));
        let first: usize = first.ok_or_else(|| {
            Diagnostic::new(
                line,
                format!("this needs a count of premises, and {} are left for it", stack.len()),
            )
            .with_hint("write it as `\\infer{2}[RULE]{conclusion}`, after its premises")
        })?;
        let rule: Option<Span> =
            self.group('[', ']')?.map(|label| self.decode(label)).transpose()?;
        Ok(Node {
            rule: rule.filter(|&name| {
                !self.drawing.text.at(name).text.trim_matches(['?', '_']).is_empty()
            }),
            claim: self.argument()?,
            premises: stack.split_off(first),
            has_bar: true,
            ..Node::default()
        })
    }

    /// Definitions, or a side condition that was too wide for its tree.
    fn paragraph(&mut self, lead: Span, body: Span) -> Result<Option<Subtree>, Diagnostic> {
        if let Some(name) = self.drawing.text.at(lead).text.strip_suffix(':') {
            let name = Span::new(lead.start as usize, lead.start as usize + name.len());
            let claim: Span = self.decode(body)?;
            return Ok(Some((Some(name), self.drawing.add(Node { claim, ..Node::default() }))));
        }
        let mut start: usize = body.start as usize;
        for piece in self.latex[body.range()].split_inclusive("\\qquad") {
            let whole: Span = self.decode(Span::new(start, start + piece.len()))?;
            start += piece.len();
            let (name, rest) = self.drawing.text.at(whole).word();
            let body = rest.strip(&["="]).filter(|_| !name.is_empty());
            let definition: Option<(Span, Span)> = body.map(|body| (name.span(), body.span()));
            self.drawing.definitions.extend(definition);
        }
        Ok(None)
    }

    /// What the braces that come next hold, as plain text.
    fn argument(&mut self) -> Result<Span, Diagnostic> {
        let here = Span::new(self.at, self.at);
        let inside: Span =
            self.group('{', '}')?.ok_or_else(|| Diagnostic::new(here, "expected `{` here"))?;
        self.decode(inside)
    }

    /// What the brackets that come next hold, if they do come.
    fn group(&mut self, open: char, close: char) -> Result<Option<Span>, Diagnostic> {
        let Some(inside) = self.latex[self.at..].trim_start().strip_prefix(open) else {
            return Ok(None);
        };
        let start: usize = self.latex.len() - inside.len();
        let (mut at, mut depth): (usize, isize) = (start, 0);
        while at < self.latex.len() {
            let token: &str = command(&self.latex[at..]);
            if depth == 0 && token.starts_with(close) {
                self.at = at + 1;
                return Ok(Some(Span::new(start, at)));
            }
            depth += isize::from(token == "{") - isize::from(token == "}");
            at += token.len();
        }
        Err(Diagnostic::new(Span::new(start - 1, start), format!("this `{open}` is never closed")))
    }

    /// Adds the plain text of some LaTeX to the drawing's, and gives its place there.
    fn decode(&mut self, span: Span) -> Result<Span, Diagnostic> {
        let text: &mut MappedText = &mut self.drawing.text;
        let first: usize = text.text.len();
        let mut at: usize = span.start as usize;
        while at < span.end as usize {
            let rest: &str = &self.latex[at..span.end as usize];
            let Some((plain, length)) = plain(rest) else {
                let name: &str = command(rest);
                return Err(Diagnostic::new(
                    Span::new(at, at + name.len()),
                    format!("the command `{name}` is not read here"),
                )
                .with_hint("LaTeX is read as far as `whilst derive --format latex` writes it"));
            };
            text.push(&plain, Span::new(at, at + length));
            at += length;
        }
        let found: Span = text.at(Span::new(first, text.text.len())).span();
        text.push("\n", span.after());
        Ok(found)
    }
}

/// The word under the bar that `latex` starts with, with that bar as a combining mark, and its length there.
fn barred(latex: &str) -> Option<(String, usize)> {
    let (opener, mark) = [("\\overline{", '\u{304}'), ("\\vec{", '\u{20d7}')]
        .into_iter()
        .find(|(opener, _)| latex.starts_with(opener))?;
    let (mut word, mut at, mut depth): (String, usize, usize) = (String::new(), opener.len(), 1);
    while depth > 0 {
        let rest: &str = Some(&latex[at..]).filter(|it| !it.is_empty())?;
        // A bar has no bar under it.
        (!matches!(command(rest), "\\overline" | "\\vec")).then_some(())?;
        let (part, length) = plain(rest)?;
        depth = depth + usize::from(&rest[..length] == "{") - usize::from(&rest[..length] == "}");
        word += &part;
        at += length;
    }
    word.push(mark);
    Some((word, at))
}

/// What `latex` starts with, and its length there.
fn plain(latex: &str) -> Option<(String, usize)> {
    let token: &str = command(latex);
    let between = |opener: &str, closer: &str| {
        let rest: &str = latex.strip_prefix(opener)?;
        let (inside, _) = rest[..rest.floor_char_boundary(24)].split_once(closer)?;
        Some((inside, opener.len() + inside.len() + closer.len()))
    };
    if let Some((place, length)) = between("{\\usefont{OT1}{cmtt}{m}{n}\\char", "}") {
        let character: char = match place.parse::<u8>().ok()? {
            13 => '\'',
            18 => '`',
            place => place.into(),
        };
        return Some((character.to_string(), length));
    }
    if let Some(found) = barred(latex) {
        return Some(found);
    }
    let mut halves = LATEX_LABELLED_ARROW.into_iter().zip(["-", "→"]);
    if let Some((half, sign)) = halves.find(|(half, _)| latex.starts_with(half)) {
        return Some((sign.to_owned(), half.len()));
    }
    if let Some((code, length)) = between("[U+", "]") {
        return Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?.to_string(), length));
    }
    let lowered = between("_{", "}").or_else(|| Some((latex.strip_prefix('_')?.get(..1)?, 2)));
    if let Some((index, length)) = lowered {
        let lower = |it: char| it.to_digit(10).and_then(|digit| char::from_u32('₀' as u32 + digit));
        let digits: Option<String> = index.chars().map(lower).collect();
        return Some((digits.unwrap_or_else(|| format!("_{index}")), length));
    }
    if let Some((character, length)) =
        latex.starts_with(['\\', '[', ']', '^']).then(|| latex_character(latex)).flatten()
    {
        return Some((character.to_string(), length));
    }
    let plain: &str = match token {
        "%" => {
            return Some((String::new(), latex.find('\n').map_or(latex.len(), |end| end + 1)));
        }
        "$" | "{" | "}" => "",
        "~" | "\n" | "\r" | "\\ " | "\\," | "\\;" | "\\:" | "\\\\" | "\\quad" | "\\qquad"
        | "\\enspace" => " ",
        "\\#" | "\\%" | "\\&" | "\\_" => &token[1..],
        "\\to" => "→",
        "\\le" => "≤",
        "\\ge" => "≥",
        "\\dots" => "…",
        _ if !token.starts_with('\\') => token,
        _ if STYLES.split(' ').any(|style| style == &token[1..]) => "",
        _ => return None,
    };
    Some((plain.to_owned(), token.len()))
}
