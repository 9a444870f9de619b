//! A tree as Igarashi's CoPL writes it: `J by RULE { premise; premise }`. Its lines and columns do not matter.

use super::drawing::{Drawing, Node, Subtree};
use super::page::join_lines;
use super::reader::Reader;
use crate::exercise::written::scan::Text;
use crate::syntax::{Diagnostic, Span, is_blank};

/// A `by RULE {`.
struct Opening {
    start: usize,
    rule: Span,
    brace: usize,
}

/// The `by 2 {` or `by k {` of a loop in a program is none.
fn openings(text: &str, reader: &Reader) -> Vec<Opening> {
    let opening = |(brace, _): (usize, &str)| {
        let named: &str = text[..brace].trim_end_matches(|it| is_blank(it) && it != '\n');
        let name: &str = named.rsplit(|it| is_blank(it) || it == '{').next()?;
        let spaced: &str = &named[..named.len() - name.len()];
        let before: &str = spaced.trim_end_matches(is_blank).strip_suffix("by")?;
        let is_name: bool = name.starts_with(char::is_uppercase) || reader.rules.is_exact(name);
        (is_name && before.ends_with(is_blank)).then(|| Opening {
            start: before.len(),
            rule: Span::new(spaced.len(), named.len()),
            brace,
        })
    };
    text.match_indices('{').filter_map(opening).collect()
}

/// Whether it has a `by RULE {}`, as each leaf is written.
pub fn has_braces(text: &str, reader: &Reader) -> bool {
    let is_leaf = |it: &Opening| text[it.brace + 1..].trim_start_matches(is_blank).starts_with('}');
    openings(text, reader).iter().any(is_leaf)
}

pub fn cut(reader: &Reader, drawing: &mut Drawing) -> Result<Vec<Subtree>, Diagnostic> {
    const FORM: &str = "write each judgement as `J by RULE { premise; premise }`";
    let text: String = drawing.text.text.clone();
    let mut openings = openings(&text, reader).into_iter();
    let mut parts: Vec<Subtree> = Vec::new();
    // The nodes whose braces are open, each with the place of its brace.
    let (mut open, mut at): (Vec<(usize, usize)>, usize) = (Vec::new(), 0);
    loop {
        let rest: Text = Text { text: &text, start: 0 }.after(at);
        let first = Span::new(rest.start, rest.start + 1);
        match rest.text.chars().next() {
            None => break,
            Some(';') => at = rest.start + 1,
            Some('}') => {
                open.pop().ok_or_else(|| Diagnostic::new(first, "this `}` closes nothing"))?;
                at = rest.start + 1;
            }
            Some(_) => {
                let next: Option<Opening> = openings.next().filter(|it| it.start > rest.start);
                let Some(next) = next else {
                    let line: Text = rest.before(rest.text.find('\n').unwrap_or(rest.text.len()));
                    return Err(Diagnostic::new(line.span(), "this has no rule and no braces")
                        .with_hint(FORM));
                };
                let claim: Span = rest.before(next.start - rest.start).span();
                join_lines(&mut drawing.text.text, claim);
                let node: usize =
                    drawing.add(Node { claim, rule: Some(next.rule), ..Node::default() });
                match open.last() {
                    Some(&(parent, _)) => drawing.nodes[parent].premises.push(node),
                    None => parts.push((None, node)),
                }
                open.push((node, next.brace));
                at = next.brace + 1;
            }
        }
    }
    match open.pop() {
        Some((_, brace)) => {
            Err(Diagnostic::new(Span::new(brace, brace + 1), "this `{` is never closed")
                .with_hint(FORM))
        }
        None => Ok(parts),
    }
}
