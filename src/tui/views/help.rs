//! The keys and commands, from the tables that dispatch them.

use super::Content;
use crate::debugger::{COMMANDS, Debugger};
use crate::tui::keys::{BINDINGS, Binding, name};
use crate::tui::text::{self, Row};
use crate::tui::theme::{self, Theme};

pub struct Help {
    /// Keys, a command, its arguments and what it does.
    rows: Vec<[String; 4]>,
}

fn keys<'a>(bindings: impl Iterator<Item = &'a Binding>) -> String {
    bindings
        .flat_map(|binding| binding.keys)
        .map(|&key| name(key))
        .collect::<Vec<String>>()
        .join(" ")
}

impl Help {
    pub fn new() -> Help {
        let row = |keys: String, name: &str, arguments: &str, does: &str| {
            [keys, name.to_owned(), arguments.to_owned(), does.to_owned()]
        };
        let mut rows: Vec<[String; 4]> = Vec::new();
        for usage in COMMANDS {
            let bound: String = keys(
                BINDINGS
                    .iter()
                    .filter(|binding| binding.command() == Some(usage.name)),
            );
            for (index, arguments) in usage.arguments.split(" | ").enumerate() {
                rows.push(if index == 0 {
                    row(bound.clone(), usage.name, arguments, usage.does)
                } else {
                    row(String::new(), usage.name, arguments, "")
                });
            }
        }
        rows.push(Default::default());
        let plain = BINDINGS.iter().filter(|binding| !binding.does.is_empty());
        rows.extend(plain.map(|binding| row(keys([binding].into_iter()), "", "", binding.does)));
        rows.push(row(
            "5 →".to_owned(),
            "",
            "",
            "a number repeats a key; 40 G goes to step 40",
        ));
        rows.push(row(
            "click".to_owned(),
            "",
            "",
            "the margin for a breakpoint, the timeline to jump",
        ));
        Help { rows }
    }
}

impl Content for Help {
    fn title(&self) -> (&str, String) {
        ("Help", "press a key, or type : and a command".to_owned())
    }

    fn count(&self) -> usize {
        self.rows.len()
    }

    fn row(&self, index: usize, theme: Theme, _: &Debugger, _: usize) -> Row {
        let [keys, name, arguments, does] = &self.rows[index];
        let mut row: Row = text::padded(theme.span(keys, theme::HEADING).into(), 13);
        if !name.is_empty() {
            let usage: Row = vec![
                theme.span(name, theme::STRONG),
                theme.span(format!(" {arguments} "), theme::FAINT),
            ]
            .into();
            let width: usize = usage.width().max(24);
            row.spans.extend(text::padded(usage, width).spans);
        }
        row.push_span(theme.span(does, theme::PLAIN));
        row
    }
}
