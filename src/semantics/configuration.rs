//! What a configuration holds, as it is shown.

use super::{AbstractMachine, Bindings, Cells, Datum, Doc, Print};
use crate::syntax::Class;
use std::rc::Rc;

/// What the Term and Store panes, traces and reports show of a configuration.
pub trait Configuration {
    /// The whole term, with the redex and what the last step produced marked.
    fn term(&self, print: Print) -> Doc;

    /// All of the configuration, marked as `term` is, unless it is just `⟨term, store⟩` or one of the two.
    fn configuration(&self, _print: Print) -> Option<Doc> {
        None
    }

    fn abstract_machine(&self) -> Option<&dyn AbstractMachine> {
        None
    }

    /// The store as JSON and traces show it.
    fn store(&self) -> Bindings;

    /// What has been written, in a language that can write.
    fn output(&self, _from_byte: usize) -> Option<String> {
        None
    }

    /// The rows of the Store pane: about `most`, with what the last step changed among them.
    fn picture(&self, most: usize, width: usize) -> Vec<Row>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub value: Datum,
    /// The step that wrote it; 0 for the initial store.
    pub written: u64,
    /// `set` wrote it at that step, and not the program.
    pub is_by_user: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    Heading,
    Value,
    /// A binding that an inner one hides, or a remark.
    Faint,
    /// It keeps the place of a variable that has no value yet.
    Unset,
    /// The indices of the array above it.
    Indices,
}

/// A line of the Store pane.
#[derive(Clone, Debug)]
pub struct Row {
    pub kind: RowKind,
    pub indent: usize,
    /// The left column, aligned among the rows under one heading.
    pub label: Vec<(Class, String)>,
    pub value: Vec<(Class, String)>,
    /// An array, to be drawn in the place of `value`.
    pub cells: Option<Rc<Cells>>,
    /// What `why`, `watch` and `set` take to mean this row, if anything does.
    pub place: Option<String>,
    /// The last step wrote it.
    pub changed: bool,
}

impl Row {
    pub fn blank(kind: RowKind) -> Row {
        let (label, value) = (Vec::new(), Vec::new());
        Row { kind, indent: 0, label, value, cells: None, place: None, changed: false }
    }

    pub fn remark(text: String) -> Row {
        Row { value: vec![(Class::Comment, text)], ..Row::blank(RowKind::Faint) }
    }

    pub fn heading(class: Class, text: String) -> Row {
        Row { label: vec![(class, text)], ..Row::blank(RowKind::Heading) }
    }

    pub fn variable(place: String, value: &Datum) -> Row {
        Row {
            label: vec![(Class::Variable, place.clone())],
            value: vec![(value.class(), value.brief())],
            place: Some(place),
            ..Row::blank(RowKind::Value)
        }
    }

    pub fn unset(name: String) -> Row {
        let (label, value) =
            (vec![(Class::Variable, name)], vec![(Class::Elision, "–".to_owned())]);
        Row { label, value, ..Row::blank(RowKind::Unset) }
    }
}
