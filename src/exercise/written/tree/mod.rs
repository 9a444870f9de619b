//! Cuts a derivation tree into its nodes, in any layout, without reading a term.

mod annotations;
mod bars;
mod because;
mod definitions;
mod ebproof;
mod numbered;
mod outline;
mod page;
mod signs;

pub use page::{blank, without_comments};
pub use signs::{BIG_ARROWS, Sign, Signs};

use super::lexicon::Lexicon;
use super::notes::Notes;
use super::scan::{self, Text};
use super::transcript::Transcript;
use crate::syntax::{Diagnostic, Source, Span};
use page::Page;
use std::collections::HashMap;

/// A judgement, or a leaf that may be anything.
#[derive(Default)]
pub struct Node {
    pub claim: Span,
    pub rule: Option<Span>,
    /// Side conditions that stand beside it, perhaps several to a span.
    pub conditions: Vec<Span>,
    pub premises: Vec<usize>,
    pub has_bar: bool,
}

/// Its spans are places in `text`.
#[derive(Default)]
pub struct Drawing {
    pub text: Transcript,
    pub nodes: Vec<Node>,
    /// The root, and after it any node that is given and never used.
    pub roots: Vec<usize>,
    /// Each name with what it stands for.
    pub definitions: Vec<(Span, Span)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Bars,
    Outline,
    Numbered,
    Ebproof,
}

/// A tree that stands by itself, and the name that a leaf of another may call it by.
type Part = (Option<Span>, usize);

pub struct Reader<'a> {
    signs: &'a Signs,
    rules: &'a Lexicon,
}

impl Reader<'_> {
    pub fn new(rules: &Lexicon) -> Reader<'_> {
        Reader { signs: &rules.signs, rules }
    }

    /// Nothing for a trace, unless it `must_be_tree`.
    pub fn layout(&self, source: &Source, must_be_tree: bool) -> Option<Layout> {
        if ebproof::is_ebproof(source.text()) {
            return Some(Layout::Ebproof);
        }
        let text: String = page::without_comments(source.text());
        let page = Page::new(source.text(), &text, self.signs);
        let lines = || page.lines.iter().map(|line| line.text);
        let judgements: Vec<Text> = lines().filter(|it| self.signs.are_in(*it)).collect();
        let is_drawn: bool =
            lines().any(outline::is_drawn) || outline::is_wrapped_root(&page, self);
        let is_argued: bool = because::is_argued(&page);
        let is_trace: bool = lines().map(numbered::unnumbered).any(starts_with_arrow)
            || judgements.windows(2).any(|it| is_chained(it[0], it[1]));
        let is_big: bool = lines().any(|it| it.text.contains('⇓') || it.text.contains("]=>"));
        if is_trace && !is_drawn && !is_big && !must_be_tree {
            return None;
        }
        let is_numbered = |line: &Text| numbered::unnumbered(*line).start > line.start;
        let cites = |line: &Text| is_numbered(line) && !self.annotated(*line).cited.is_empty();
        // A lone line that names its rule and has no arrow is no step.
        let is_axiom = |line: &Text| {
            line.outermost().all(|(at, _)| scan::arrow(&line.text[at..]).is_none())
                && self.annotated(*line).node.rule.is_some()
        };
        let is_sure: bool = must_be_tree
            || is_big
            || judgements.iter().any(signs::has_turnstile)
            || (page.lines.len() == 1 && judgements.iter().any(is_axiom));
        if is_drawn {
            Some(Layout::Outline)
        } else if bars::has_inference(&page) {
            Some(Layout::Bars)
        } else if judgements.iter().any(cites) {
            Some(Layout::Numbered)
        } else if is_argued || outline::is_indented(&page, self) {
            Some(Layout::Outline)
        } else if is_sure && judgements.iter().any(is_numbered) {
            Some(Layout::Numbered)
        } else {
            is_sure.then_some(Layout::Outline)
        }
    }

    /// The places of an error and of the notes are in the file. `reads` says whether a text is a judgement.
    pub fn cut(
        &self,
        source: &Source,
        layout: Layout,
        reads: &dyn Fn(Text) -> bool,
        notes: &mut Notes,
    ) -> Result<Drawing, Diagnostic> {
        let mut drawing = Drawing::default();
        let parts: Vec<Part> = if layout == Layout::Ebproof {
            ebproof::cut(source.text(), &mut drawing)?
        } else {
            let mut text: String = page::without_comments(source.text());
            if layout == Layout::Outline {
                because::tidy(source.text(), &mut text, self, notes)?;
            }
            drawing.text = Transcript::of(text);
            let text: String = drawing.text.text.clone();
            let mut page = Page::new(source.text(), &text, self.signs);
            drawing.definitions = page.take_definitions(layout, self, reads)?;
            match layout {
                Layout::Bars => bars::cut(&page, self, &mut drawing, notes)?,
                Layout::Numbered => numbered::cut(&page, self, &mut drawing, notes)?,
                _ => outline::cut(&page, self, &mut drawing, notes)?,
            }
        };
        for &(name, body) in &drawing.definitions {
            page::join_lines(&mut drawing.text.text, name.to(body));
        }
        because::equate(&mut drawing, self);
        let placed = |error: Diagnostic, text: &Transcript| Diagnostic {
            span: text.origin(error.span),
            ..error
        };
        match drawing.join(&parts, layout == Layout::Numbered, notes) {
            Ok(()) => Ok(drawing),
            Err(error) => Err(placed(error, &drawing.text)),
        }
    }
}

impl Drawing {
    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Puts each part in the place of the leaf that names it or repeats its conclusion, and finds the root.
    fn join(
        &mut self,
        parts: &[Part],
        may_be_unused: bool,
        notes: &mut Notes,
    ) -> Result<(), Diagnostic> {
        let key = |span: Span| {
            squeezed(&super::spelled_plainly(self.text.at(span).text)).replace('_', "")
        };
        let mut known: HashMap<String, usize> = HashMap::new();
        for &(name, root) in parts {
            known.entry(key(self.nodes[root].claim)).or_insert(root);
            if let Some(name) = name.filter(|&name| known.insert(key(name), root).is_some()) {
                return Err(Diagnostic::new(name, "two trees have this name"));
            }
        }
        let is_bare =
            |node: &Node| !node.has_bar && node.rule.is_none() && node.premises.is_empty();
        let target = |(index, node): (usize, &Node)| match is_bare(node) && parts.len() > 1 {
            true => known.get(&key(node.claim)).copied().unwrap_or(index),
            false => index,
        };
        let targets: Vec<usize> = self.nodes.iter().enumerate().map(target).collect();
        let mut uses: Vec<usize> = vec![0; self.nodes.len()];
        for premise in self.nodes.iter_mut().flat_map(|node| &mut node.premises) {
            *premise = targets[*premise];
            uses[*premise] += 1;
        }
        let roots = parts.iter().map(|&(_, root)| root);
        self.roots = roots.filter(|&root| uses[root] == 0).collect();
        // Whatever is never freed of its uses stands on a circle, or above one.
        let mut free: Vec<usize> = (0..uses.len()).filter(|&it| uses[it] == 0).collect();
        while let Some(node) = free.pop() {
            for &premise in &self.nodes[node].premises {
                uses[premise] -= 1;
                free.extend((uses[premise] == 0).then_some(premise));
            }
        }
        if let Some(node) = uses.iter().rposition(|&count| count > 0) {
            let message: &str = "the premises here go round in a circle";
            return Err(Diagnostic::new(self.nodes[node].claim, message)
                .with_hint("no judgement may be among its own premises, or theirs"));
        }
        let mut others = self.roots.iter().skip(1).map(|&it| self.nodes[it].claim);
        match others.clone().next() {
            _ if self.roots.is_empty() => Err(Diagnostic::new(Span::default(), "there is no tree here")
                .with_hint("write a judgement on each line, with its premises indented below it")),
            Some(second) if !may_be_unused => {
                Err(Diagnostic::new(second, "a second tree starts here").with_hint(
                    "keep one tree in a file; to show a part by itself, put `D1:` above it and `D1` in its place",
                ))
            }
            _ => {
                let hint: &str = "name a line's premises after it, as in `by SEQ from 1, 2`";
                others.by_ref().for_each(|it| notes.warn(it, "no other line uses this one", hint));
                Ok(())
            }
        }
    }
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

/// It may have words on its shaft, as `--- RULE --->` has.
fn starts_with_arrow(line: Text) -> bool {
    let has_head: bool =
        ["-->", "-→", "─→", "─>", "—>", "—→"].iter().any(|it| line.text.contains(it));
    scan::arrow(line.text).is_some()
        || (line.text.starts_with(['-', '─', '—']) && !line.text.starts_with("- ") && has_head)
}

/// Whether the second step starts where the first has ended, as no premise does.
fn is_chained(first: Text, second: Text) -> bool {
    let sides = |line: Text| {
        let line: Text = numbered::unnumbered(line);
        let mut places = line.outermost().map(|(at, _)| at);
        let (at, length) = places.find_map(|at| Some((at, scan::arrow(&line.text[at..])?.1)))?;
        let bare = |side: Text| squeezed(side.text).replace(['⟨', '⟩', '<', '>'], "");
        Some((bare(line.before(at)), bare(line.after(at + length))))
    };
    sides(first).zip(sides(second)).is_some_and(|((_, end), (start, _))| {
        let rest: Option<&str> = end.strip_prefix(&start).filter(|_| !start.is_empty());
        rest.is_some_and(|rest| {
            rest.is_empty()
                || rest.starts_with('[')
                || rest.starts_with("by")
                || rest.starts_with("from")
        })
    })
}
