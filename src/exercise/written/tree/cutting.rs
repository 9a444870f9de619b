//! Finds the layout of a tree, and has it cut in that layout.

use super::drawing::{Drawing, Layout, Subtree, squeezed};
use super::page::{self, Page};
use super::reader::Reader;
use super::{bars, because, braces, ebproof, numbered, outline};
use crate::exercise::written::blanking::without_comments;
use crate::exercise::written::mapped_text::MappedText;
use crate::exercise::written::notes::Notes;
use crate::exercise::written::scan::{self, Text};
use crate::exercise::written::signs::has_turnstile;
use crate::syntax::{Diagnostic, Source};

impl Reader<'_> {
    /// A trace has no layout, unless it `must_be_tree`.
    pub fn layout(&self, source: &Source, must_be_tree: bool) -> Option<Layout> {
        if ebproof::is_ebproof(source.text()) {
            return Some(Layout::Ebproof);
        }
        let text: String = without_comments(source.text());
        if braces::has_braces(&text, self) {
            return Some(Layout::Braces);
        }
        let page = Page::new(source.text(), &text, self.signs);
        let lines = || page.lines.iter().map(|line| line.text);
        let judgements: Vec<Text> = lines().filter(|it| self.signs.are_in(*it)).collect();
        let is_drawn: bool =
            lines().any(outline::is_drawn) || outline::is_wrapped_root(&page, self);
        let has_because: bool = because::has_because(&page);
        let is_trace: bool = lines().map(numbered::unnumbered).any(starts_with_arrow)
            || judgements.windows(2).any(|it| is_chained(it[0], it[1]));
        let is_big: bool = lines().any(|it| it.text.contains('⇓') || it.text.contains("]=>"));
        if is_trace && !is_drawn && !is_big && !must_be_tree {
            return None;
        }
        let is_numbered = |line: &Text| numbered::unnumbered(*line).start > line.start;
        let cites = |line: &Text| is_numbered(line) && !self.annotated(*line).cited.is_empty();
        let lacks_arrow =
            |line: &Text| line.outermost().all(|(at, _)| scan::arrow(&line.text[at..]).is_none());
        // A lone line that names its rule and has no arrow is no step.
        let is_axiom = |line: &Text| lacks_arrow(line) && self.annotated(*line).node.rule.is_some();
        let is_triple = |line: &Text| lacks_arrow(line) && self.signs.last_bracket(*line).is_some();
        let is_sure: bool = must_be_tree
            || is_big
            || judgements.iter().any(|it| has_turnstile(it) || is_triple(it))
            || (page.lines.len() == 1 && judgements.iter().any(is_axiom));
        if is_drawn {
            Some(Layout::Outline)
        } else if bars::has_inference(&page) {
            Some(Layout::Bars)
        } else if judgements.iter().any(cites) {
            Some(Layout::Numbered)
        } else if has_because || outline::is_indented(&page, self) {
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
        let parts: Vec<Subtree> = if layout == Layout::Ebproof {
            ebproof::cut(source.text(), &mut drawing)?
        } else if layout == Layout::Braces {
            drawing.text = MappedText::of(without_comments(source.text()));
            braces::cut(self, &mut drawing)?
        } else {
            let mut text: String = without_comments(source.text());
            if layout == Layout::Outline {
                because::tidy(source.text(), &mut text, self, notes)?;
            }
            drawing.text = MappedText::of(text);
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
        let placed = |error: Diagnostic, text: &MappedText| Diagnostic {
            span: text.origin(error.span),
            ..error
        };
        match drawing.join(&parts, layout == Layout::Numbered, notes) {
            Ok(()) => Ok(drawing),
            Err(error) => Err(placed(error, &drawing.text)),
        }
    }
}

/// The arrow may have words on its shaft, as `--- RULE --->` has.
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
