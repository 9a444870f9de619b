//! Tells the lines that define names from those of the tree, which may have the same signs.

use super::drawing::{Layout, Node};
use super::page::{Line, Page, part_name};
use super::reader::Reader;
use super::{bars, numbered, outline};
use crate::exercise::written::names::{DEFINING, defined_name};
use crate::exercise::written::prose::is_literal;
use crate::exercise::written::scan::{Text, is_one_of, words};
use crate::exercise::written::store;
use crate::syntax::{Diagnostic, Span};

/// What a line is that starts as a definition does.
#[derive(PartialEq, Eq)]
enum Role {
    Definition,
    Judgement,
    Either,
}

/// A line that starts as a definition does, with what stands around it.
struct Candidate<'a> {
    line: Text<'a>,
    name: Text<'a>,
    /// It starts as no side condition does.
    is_sure: bool,
    is_defined: bool,
    /// A bar or its indentation ties it to the line before or after.
    is_attached: bool,
}

impl<'a> Page<'a> {
    /// Takes out the lines that define names. `reads` says whether a text with no abbreviation is a judgement.
    pub fn take_definitions(
        &mut self,
        layout: Layout,
        reader: &Reader,
        reads: &dyn Fn(Text) -> bool,
    ) -> Result<Vec<(Span, Span)>, Diagnostic> {
        let lines: Vec<Line> = std::mem::take(&mut self.lines);
        let mut definitions: Vec<(Span, Span)> = Vec::new();
        let mut defined = std::collections::HashSet::new();
        let mut doubtful: Option<(Text, Text)> = None;
        let mut root: Option<usize> = None;
        let mut index: usize = 0;
        while let Some(&line) = lines.get(index) {
            let below = |index: usize| lines.get(index + 1).filter(|it| !it.follows_blank);
            // A side condition looks the same, but it stands where a premise does.
            let is_premise: bool = match layout {
                Layout::Bars => below(index).is_some_and(|it| bars::has_bar(it.text, self.signs)),
                Layout::Outline => {
                    !line.follows_blank && root.is_some_and(|root| line.indent > root)
                }
                _ => false,
            };
            let head = definition_head(line.text).filter(|&(_, _, is_sure)| is_sure || !is_premise);
            let head = head.filter(|&(name, body, is_sure)| {
                let word: &str = line.text.word().0.text;
                let is_binding: bool = word == "let" && body.text.contains(" in ");
                // `derive` puts two blanks after the name of a rule, which may be `Let`.
                let is_rule: bool = word != name.text
                    && reader.rules.is_exact(word)
                    && line.text.text[word.len()..].starts_with("  ");
                if is_rule {
                    return false;
                }
                if !self.signs.are_in(line.text) {
                    // The judgement's sign may start the next line.
                    let is_wrapped: bool = below(index).is_some_and(|it| {
                        self.signs.are_in(it.text) && self.signs.goes_on(it.text)
                    });
                    return !(is_wrapped
                        && reader.rules.starts_term(name, line.text.after_place(name.end())));
                } else if is_binding && self.signs.are_in(body) {
                    return false;
                }
                let candidate = Candidate {
                    line: line.text,
                    name,
                    is_sure,
                    is_defined: defined.contains(name.text),
                    is_attached: self.is_attached(&lines, index, name, root),
                };
                let role: Role = candidate.role(reader, reads);
                doubtful = doubtful.or((role == Role::Either).then_some((line.text, name)));
                role == Role::Definition
            });
            index += 1;
            let Some((name, mut body, _)) = head else {
                root = root.or(self.signs.are_in(line.text).then_some(line.indent));
                self.lines.push(line);
                continue;
            };
            defined.insert(name.text);
            while let Some(next) = below(index - 1).filter(|next| {
                let is_own: bool = bars::has_bar(next.text, self.signs)
                    || definition_head(next.text).is_some_and(|_| next.indent != line.indent + 4)
                    || numbered::unnumbered(next.text).start > next.text.start
                    || outline::is_drawn(next.text)
                    || (self.signs.are_in(next.text) && next.indent != line.indent + 4)
                    || next.text.text.contains('⇓');
                let is_open: bool = body.is_empty() || self.signs.needs_more(body);
                is_open || (!is_own && next.indent > line.indent)
            }) {
                body = self.between(body.start, next.text.end());
                index += 1;
            }
            definitions.push((name.span(), body.span()));
        }
        // With no other judgement, it is the tree.
        let count: usize = self.lines.iter().filter(|it| self.signs.are_in(it.text)).count();
        match doubtful.filter(|_| count > 1) {
            Some((line, Text { text: name, .. })) => Err(Diagnostic::new(
                line.span(),
                format!("this line may be a judgement or the definition of `{name}`"),
            )
            .with_hint(format!(
                "start a definition with `let {name}`, and name a judgement's rule"
            ))),
            None => Ok(definitions),
        }
    }

    /// Whether a line stands in a tree, whose first judgement is indented by `root`.
    fn is_attached(&self, lines: &[Line], index: usize, name: Text, root: Option<usize>) -> bool {
        let line: Line = lines[index];
        let is_conclusion: bool = index > 0
            && !line.follows_blank
            && (bars::has_bar(lines[index - 1].text, self.signs)
                || root.is_some_and(|root| root > line.indent));
        let is_used = || words(self.whole.text).filter(|it| *it == name.text).nth(1).is_some();
        is_conclusion
            || lines.get(index + 1).is_some_and(|next| {
                let is_related: bool = (next.indent != line.indent && self.signs.are_in(next.text))
                    || outline::is_drawn(next.text)
                    || is_one_of(next.text.word().0.text, "by because since");
                is_related && !(next.follows_blank && is_used())
            })
    }
}

impl Candidate<'_> {
    fn role(&self, reader: &Reader, reads: &dyn Fn(Text) -> bool) -> Role {
        let (line, name, rules) = (self.line, self.name, reader.rules);
        let Node { claim, rule, conditions, .. } = reader.annotated(line).node;
        let at = |span: Span| {
            line.before(span.end as usize - line.start).after_place(span.start as usize)
        };
        let is_in_tree: bool = self.is_attached
            || self.is_defined
            || rule.is_some()
            || !conditions.is_empty()
            || rules.is_keyword(line.word().0.text);
        if reads(at(claim)) {
            return if is_in_tree { Role::Judgement } else { Role::Either };
        }
        // A judgement may have an abbreviation or a slip in it, and must not vanish for that.
        let rest: Text = line.after_place(name.end());
        let has_own_sign = || {
            reader.signs.find(rest).next().is_some_and(|(at, _)| at == 0)
                || rules.starts_term(name, rest)
        };
        let is_meant: bool = rule.is_some_and(|it| rules.is_in_force(at(it).text))
            || (is_in_tree && !self.is_sure && has_own_sign());
        if is_meant && rules.has_judgement_form(at(claim)) {
            Role::Judgement
        } else {
            Role::Definition
        }
    }
}

/// The name, the rest of the line, and whether it could be no side condition.
fn definition_head(line: Text<'_>) -> Option<(Text<'_>, Text<'_>, bool)> {
    let (name, rest, has_keyword) = defined_name(line);
    let body: Text = rest.strip(&DEFINING)?;
    let is_name: bool = name.text.starts_with(char::is_alphabetic) && !is_literal(name.text);
    let is_sure: bool = has_keyword || store::is_sigma(name.text) || body.word().0.text == "while";
    (is_name
        && !rest.text.starts_with("=>")
        && !rest.text.starts_with("==")
        && !rest.text.contains("]=>")
        && part_name(line).is_none())
    .then_some((name, body, is_sure))
}
