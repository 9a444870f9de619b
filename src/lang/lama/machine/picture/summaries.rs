//! The parts that get a line each: folded variables, the waiting calls, the input and the output.

use super::{Picture, Root, Section, more, piece, row};
use crate::lang::lama::loaded::Loaded;
use crate::lang::lama::machine::Stepper;
use crate::lang::lama::machine::scopes::Level;
use crate::lang::lama::machine::state::Applied;
use crate::lang::lama::show::{Pieces, width_of};
use crate::lang::lama::value::{Builtin, Std, Value};
use crate::semantics::{Input, Name, Row, RowKind};
use crate::syntax::Class;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

impl<'a> Picture<'a> {
    /// Moves variables into their headings, the least needed first, until the sections fit in `most` rows.
    pub(super) fn squeeze(&self, sections: &mut [Section; 3], most: usize) {
        let is_over =
            |sections: &[Section; 3]| sections.iter().map(Section::height).sum::<usize>() > most;
        let assigned: Option<Value> = self.assigned.map(|(address, _)| Value::cell(address));
        let is_number = |root: &Root| root.value.as_cell().is_none();
        if is_over(sections) && sections[1].heading.is_some() && sections[0].heading.is_some() {
            sections[1].heading = None;
        }
        if is_over(sections) && self.stepper.level().function().is_some() {
            let is_shown =
                |root: &Root| sections[0].roots.iter().any(|local| local.value == root.value);
            let needed: Vec<Value> = sections[2]
                .roots
                .iter()
                .filter(|root| Some(root.value) == assigned && !is_shown(root))
                .map(|root| root.value)
                .collect();
            self.fold(&mut sections[2], true, |root| !needed.contains(&root.value));
        }
        for index in [2, 0] {
            if is_over(sections) {
                self.fold(&mut sections[index], false, is_number);
            }
        }
    }

    /// Those that do not fit in the heading keep their rows, unless they `may_vanish`.
    fn fold(&self, section: &mut Section, may_vanish: bool, is_foldable: impl Fn(&Root) -> bool) {
        let Some(heading) = section.heading.as_mut().filter(|heading| heading.value.len() == 1)
        else {
            return;
        };
        if width_of(&heading.value) > 0 {
            heading.value.push((Class::Plain, "  ".to_owned()));
        }
        let room: usize =
            self.width.saturating_sub(width_of(&heading.label) + 2 + width_of(&heading.value));
        let is_foldable = |root: &Root| !root.changed && is_foldable(root);
        let foldable = section.roots.iter().filter(|root| is_foldable(root));
        let entries: Vec<(&str, Value)> =
            foldable.map(|root| (&*root.label[0].1, root.value)).collect();
        let (summary, mut count) = self.summary(&entries, room);
        heading.value.extend(summary);
        section.roots.retain(|root| {
            let is_folded: bool = is_foldable(root) && (may_vanish || count > 0);
            count = count.saturating_sub(is_folded.into());
            !is_folded
        });
    }

    /// `n 3, l #4 {1, 2}`, and how many of the variables fit.
    fn summary(&self, variables: &[(&str, Value)], room: usize) -> (Pieces, usize) {
        let cells: usize = variables.iter().filter(|(_, value)| value.as_cell().is_some()).count();
        let bare = variables
            .iter()
            .map(|&(name, value)| name.width() + 3 + width_of(&self.brief(value, 0)));
        let for_contents: usize = (room + 2).saturating_sub(bare.sum()) / cells.max(1);
        let mut pieces = Pieces::new();
        for (index, &(name, value)) in variables.iter().enumerate() {
            if index > 0 {
                pieces.push((Class::Punctuation, ", ".to_owned()));
            }
            let shown: Pieces = self.brief(value, for_contents);
            let reserved: usize = if index + 1 < variables.len() { 3 } else { 0 };
            if width_of(&pieces) + name.width() + 1 + width_of(&shown) + reserved > room {
                pieces.push((Class::Elision, "…".to_owned()));
                return (pieces, index);
            }
            pieces.push((Class::Variable, format!("{name} ")));
            pieces.extend(shown);
        }
        (pieces, variables.len())
    }

    /// Nearest first. The top level counts if it has locals.
    pub(super) fn waiting_calls(&self) -> impl Iterator<Item = Level<'a>> + use<'a> {
        let levels = std::iter::successors(self.stepper.level().caller(), |level| level.caller());
        levels.filter(|level| level.function().is_some() || level.site.scope.is_some())
    }

    /// As many of a call's variables as a line could hold.
    fn entries(&self, level: Level<'a>) -> Vec<(&'a str, Value)> {
        let tree = &self.stepper.program.tree;
        let variables = level.groups().flat_map(|group| group.iter().rev()).take(self.width / 2);
        let mut entries: Vec<(&str, Value)> = variables
            .map(|&variable| (&*tree[variable].name, level.slot(variable).value))
            .collect();
        entries.reverse();
        entries
    }

    /// A cell that a one-line call names must be labelled wherever else it is drawn.
    pub(super) fn label_held_by_callers(&mut self, calls: std::ops::Range<usize>) {
        for level in self.waiting_calls().take(calls.end).skip(calls.start) {
            let entries: Vec<(&str, Value)> = self.entries(level);
            self.sketch.shared.extend(entries.iter().filter_map(|(_, value)| value.as_cell()));
        }
    }

    /// With the line that it waits on.
    pub(super) fn caller_label(&self, level: Level) -> Pieces {
        let Loaded { tree, source, .. } = &*self.stepper.program;
        let name: Name =
            level.function().map_or("locals".into(), |function| tree[function].label());
        let line: usize = source.line_of(tree[level.site.node].span.start);
        piece(Class::Function, format!("↑ {name}:{line}"))
    }

    /// A row for each waiting call, with its variables.
    pub(super) fn callers(&mut self, skipped: usize, count: usize) {
        for (index, level) in self.waiting_calls().skip(skipped).take(count).enumerate() {
            if index + 1 == count && count > 1 && level.depth > 1 {
                self.rows.push(more(level.depth, " calls"));
                break;
            }
            let label: Pieces = self.caller_label(level);
            let entries: Vec<(&str, Value)> = self.entries(level);
            let (summary, _) =
                self.summary(&entries, self.width.saturating_sub(width_of(&label) + 2));
            self.rows.push(row(RowKind::Heading, 0, label, summary));
        }
    }

    /// The input left and the end of the output, for a program that has them.
    pub(super) fn world(&self) -> Vec<Row> {
        let Stepper { program, state } = self.stepper;
        let room: usize = self.width.saturating_sub(9);
        let line = |name: &str, pieces: Pieces, functions: [Std; 2], if_empty: &str| {
            let is_one =
                |applied: Applied| functions.map(Builtin::Named).contains(&applied.builtin);
            let value: Pieces =
                if pieces.is_empty() { piece(Class::Comment, if_empty) } else { pieces };
            Row {
                changed: self.stepper.just_applied().is_some_and(is_one),
                ..row(RowKind::Heading, 0, piece(Class::Plain, name), value)
            }
        };
        let mut rows: Vec<Row> = Vec::new();
        if program.reads {
            let input: &Input = &program.library.input;
            let words = input.words(state.world.consumed).map(|word| word + " ");
            let if_empty: &str =
                if input.is_closed() { "none left" } else { "asked for when needed" };
            rows.push(line(
                "input ",
                fitting(words, room, false),
                [Std::Read, Std::ReadLine],
                if_empty,
            ));
        }
        if program.writes {
            let from: usize = state.world.output.len().saturating_sub(4 * self.width);
            let end: String = state.world.output_from(from, false);
            let lines = end.split_inclusive('\n').rev().map(|line| match line.strip_suffix('\n') {
                Some(number) if is_numeral(number) => format!("{number} "),
                Some(text) => format!("{text}\\n"),
                None => line.to_owned(),
            });
            let mut pieces: Pieces =
                fitting(lines.map(|line| line.replace('\t', "\\t")), room, true);
            pieces.reverse();
            rows.push(line("output", pieces, [Std::Write, Std::Printf], "none yet"));
        }
        rows
    }
}

fn is_numeral(text: &str) -> bool {
    text.trim_end().parse::<i64>().is_ok()
}

/// As many as fit. A text that does not fit is cut, and keeps its start or its end; a number is left out.
fn fitting(texts: impl Iterator<Item = String>, room: usize, keeps_end: bool) -> Pieces {
    let mut pieces = Pieces::new();
    for text in texts {
        let left: usize = room.saturating_sub(width_of(&pieces) + 1);
        let class: Class = if is_numeral(&text) { Class::Number } else { Class::String };
        let mut used: usize = 0;
        let mut overflows = |character: char| {
            used += character.width().unwrap_or(1).max(1);
            used > left
        };
        let kept: Option<&str> = match keeps_end {
            true => text.rsplit_once(&mut overflows).map(|(_, end)| end),
            false => text.split_once(&mut overflows).map(|(start, _)| start),
        };
        let Some(kept) = kept else {
            pieces.push((class, text));
            continue;
        };
        match class {
            Class::String => {
                pieces.extend([(class, kept.to_owned()), (Class::Elision, "…".to_owned())])
            }
            _ => pieces.push((Class::Elision, "… ".to_owned())),
        }
        break;
    }
    pieces
}
