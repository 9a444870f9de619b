//! The parts that get a line each: the waiting calls, the input and the output.

use super::{Picture, more, piece, row};
use crate::lang::lama::machine::Stepper;
use crate::lang::lama::runtime::Builtin;
use crate::lang::lama::show::{Pieces, width_of};
use crate::lang::lama::tree::VariableId;
use crate::semantics::{Row, RowKind};
use crate::syntax::Class;

impl Picture<'_> {
    /// A row for each waiting call, nearest first, with its variables.
    pub(super) fn callers(&mut self, count: usize) {
        let tree = &self.stepper.program.tree;
        let levels = std::iter::successors(self.stepper.level().caller(), |level| level.caller());
        let levels =
            levels.filter(|level| level.function().is_some() || level.site.scope.is_some());
        for (index, level) in levels.take(count).enumerate() {
            if index + 1 == count && level.depth > 1 {
                self.rows.push(Row {
                    indent: 1,
                    ..more(level.depth, " calls")
                });
                break;
            }
            let name: String = level.function().map_or("locals".to_owned(), |function| {
                tree[function].label().to_string()
            });
            let label: Pieces = vec![(Class::Comment, "↑ ".to_owned()), (Class::Function, name)];
            let mut variables: Vec<VariableId> = level
                .groups()
                .flat_map(|group| group.iter().rev())
                .copied()
                .take(self.width / 2)
                .collect();
            variables.reverse();
            let room: usize = self.width.saturating_sub(width_of(&label) + 2);
            let mut value = Pieces::new();
            for &variable in &variables {
                if !value.is_empty() {
                    value.push((Class::Punctuation, ", ".to_owned()));
                }
                let name: &str = &tree[variable].name;
                let shown: Pieces = self.brief(
                    level.slot(variable).value,
                    (room / variables.len()).saturating_sub(name.len() + 3),
                );
                if width_of(&value) + name.len() + 1 + width_of(&shown) > room {
                    value.push((Class::Elision, "…".to_owned()));
                    break;
                }
                value.push((Class::Variable, format!("{name} ")));
                value.extend(shown);
            }
            self.rows.push(row(RowKind::Heading, 0, label, value));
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
