//! The parts that get a line each: folded variables, the waiting calls, the input and the output.

use super::{Picture, Root, Section, more, piece, row};
use crate::lang::lama::machine::Stepper;
use crate::lang::lama::machine::scopes::Level;
use crate::lang::lama::program::Loaded;
use crate::lang::lama::runtime::{Builtin, Value};
use crate::lang::lama::show::{Pieces, width_of};
use crate::semantics::{Name, Row, RowKind};
use crate::syntax::Class;
use unicode_width::UnicodeWidthStr;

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
            let is_shown = |root: &Root| {
                sections[0]
                    .roots
                    .iter()
                    .any(|local| local.value == root.value)
            };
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
        let Some(heading) = section
            .heading
            .as_mut()
            .filter(|heading| heading.value.len() == 1)
        else {
            return;
        };
        if width_of(&heading.value) > 0 {
            heading.value.push((Class::Plain, "  ".to_owned()));
        }
        let room: usize = self
            .width
            .saturating_sub(width_of(&heading.label) + 2 + width_of(&heading.value));
        let is_foldable = |root: &Root| !root.changed && is_foldable(root);
        let foldable = section.roots.iter().filter(|root| is_foldable(root));
        let entries: Vec<(&str, Value)> = foldable
            .map(|root| (&*root.label[0].1, root.value))
            .collect();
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
        let cells: usize = variables
            .iter()
            .filter(|(_, value)| value.as_cell().is_some())
            .count();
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
        let variables = level
            .groups()
            .flat_map(|group| group.iter().rev())
            .take(self.width / 2);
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
            self.sketch
                .shared
                .extend(entries.iter().filter_map(|(_, value)| value.as_cell()));
        }
    }

    /// With the line that it waits on.
    pub(super) fn caller_label(&self, level: Level) -> Pieces {
        let Loaded { tree, source, .. } = &*self.stepper.program;
        let name: Name = level
            .function()
            .map_or("locals".into(), |function| tree[function].label());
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
        let line = |name: &str, words: &mut dyn Iterator<Item = String>, builtin: Builtin| {
            let mut pieces = Pieces::new();
            for word in words {
                if width_of(&pieces) + word.len() + 2 > room {
                    pieces.push((Class::Elision, "… ".to_owned()));
                    break;
                }
                pieces.push((Class::Number, format!("{word} ")));
            }
            let changed: bool = self.stepper.just_applied(builtin);
            Row {
                changed,
                ..row(RowKind::Heading, 0, piece(Class::Plain, name), pieces)
            }
        };
        let mut rows: Vec<Row> = Vec::new();
        if program.reads {
            let mut words = (state.world.consumed..).map_while(|index| program.input.word(index));
            let mut input: Row = line("input ", &mut words, Builtin::Read);
            if input.value.is_empty() {
                input.value = piece(
                    Class::Comment,
                    if program.input.is_closed() {
                        "none left"
                    } else {
                        "asked for when needed"
                    },
                );
            }
            rows.push(input);
        }
        if program.writes {
            let output = &state.world.output;
            let mut words = (0..output.len()).map(|above| output.peek(above).number.to_string());
            let mut output: Row = line("output", &mut words, Builtin::Write);
            output.value.reverse();
            if output.value.is_empty() {
                output.value = piece(Class::Comment, "none yet");
            }
            rows.push(output);
        }
        rows
    }
}
