//! A value drawn in so many columns, with its shared cells labelled.

use super::{PrintableValue, location};
use crate::lang::lama::runtime::{Cell, Contents, Memory, string_literal};
use crate::lang::lama::tree::Tree;
use crate::lang::lama::value::{Address, Value};
use crate::semantics::{Token, grouped};
use crate::syntax::Class;
use std::collections::HashSet;
use unicode_width::UnicodeWidthStr;

pub type Pieces = Vec<(Class, String)>;

pub fn width_of(pieces: &[(Class, String)]) -> usize {
    pieces.iter().map(|(_, text)| text.width()).sum()
}

/// Breaks after a comma or a colon, and anywhere in a string.
pub fn wrapped(pieces: Pieces, room: usize) -> Vec<Pieces> {
    let mut lines: Vec<Pieces> = vec![Vec::new()];
    let mut used: usize = 0;
    let characters = |(class, text): (Class, String)| match class {
        Class::String => text.chars().map(|character| (class, character.to_string())).collect(),
        _ => vec![(class, text)],
    };
    let pieces: Pieces = pieces.into_iter().flat_map(characters).collect();
    let mut rest: &[(Class, String)] = &pieces;
    while !rest.is_empty() {
        let is_break = |index: &usize| match (&rest[index - 1], &rest[*index]) {
            ((Class::String, _), (Class::String, _)) => true,
            ((_, text), _) => text == ", " || text == " : ",
        };
        let (word, after) = rest.split_at((1..rest.len()).find(is_break).unwrap_or(rest.len()));
        if used + width_of(word) > room && used > 0 {
            lines.push(vec![(Class::Plain, " ".to_owned())]);
            used = 1;
        }
        let last: usize = lines.len() - 1;
        lines[last].extend_from_slice(word);
        (rest, used) = (after, used + width_of(word));
    }
    lines
}

#[derive(Clone, Copy)]
pub struct Style {
    /// How many levels of cells below the first are opened.
    pub depth: usize,
    /// The cells below those are named, to be drawn elsewhere, and not just hinted at.
    pub refers: bool,
    /// How many elements of the first cell are drawn.
    pub count: u32,
}

#[derive(Default)]
pub struct Drawing {
    pub pieces: Pieces,
    width: usize,
    /// Nothing is left out.
    pub is_whole: bool,
    /// The cells whose contents it shows.
    pub opened: Vec<Address>,
    /// The cells that it names for another row to draw, each with the way to it, such as `[1][0]`.
    pub referred: Vec<(Cell, String)>,
}

pub struct Sketch<'a> {
    tree: &'a Tree,
    memory: &'a Memory,
    /// The cells that can be reached in more than one way.
    pub shared: HashSet<Address>,
    /// The cells that have a place of their own in the picture.
    pub drawn: HashSet<Address>,
}

impl<'a> Sketch<'a> {
    pub fn new(tree: &'a Tree, memory: &'a Memory) -> Sketch<'a> {
        Sketch { tree, memory, shared: HashSet::new(), drawn: HashSet::new() }
    }

    /// As deep as fits, and failing that as many elements as fit.
    pub fn fitted(&self, value: Value, room: usize) -> Drawing {
        let style = |depth: usize| Style { depth, refers: false, count: u32::MAX };
        let mut drawings =
            [room, 3, 2].into_iter().map(|depth| self.draw(value, style(depth), room));
        drawings.find(|drawing| drawing.width <= room).unwrap_or_else(|| {
            let (deep, count) = self.shortened(value, style(1), room);
            let (shallow, shallow_count) = self.shortened(value, style(0), room);
            if deep.width <= room && count >= shallow_count.min(2) { deep } else { shallow }
        })
    }

    /// With as many elements as fit, at least one, and how many those are.
    pub fn shortened(&self, value: Value, style: Style, room: usize) -> (Drawing, u32) {
        let whole: Drawing = self.draw(value, style, room);
        if whole.width <= room {
            return (whole, u32::MAX);
        }
        let counts: Vec<u32> = (2..room as u32).collect();
        let fits = |&count: &u32| self.draw(value, Style { count, ..style }, room).width <= room;
        let count: u32 = counts.partition_point(fits) as u32 + 1;
        (self.draw(value, Style { count, ..style }, room), count)
    }

    /// Stops early once it is well past `room`.
    fn draw(&self, value: Value, style: Style, room: usize) -> Drawing {
        let mut pen = Pen {
            sketch: self,
            drawing: Drawing { is_whole: true, ..Drawing::default() },
            room: room + 20,
            refers: style.refers,
            around: Vec::new(),
            path: String::new(),
        };
        match self.memory.cell_of(value) {
            Some(cell) => pen.cell(cell, style),
            None => pen.atom(value),
        }
        pen.drawing
    }
}

struct Pen<'a> {
    sketch: &'a Sketch<'a>,
    drawing: Drawing,
    room: usize,
    refers: bool,
    /// The cells being drawn, outermost first.
    around: Vec<Address>,
    path: String,
}

impl Pen<'_> {
    fn put(&mut self, class: Class, text: impl Into<String>) {
        let text: String = text.into();
        self.drawing.width += text.width();
        self.drawing.pieces.push((class, text));
    }

    fn punctuation(&mut self, text: &str) {
        self.put(Class::Punctuation, text);
    }

    fn leave_out(&mut self, text: impl Into<String>) {
        self.drawing.is_whole = false;
        self.put(Class::Elision, text);
    }

    fn label(&mut self, cell: Cell) {
        let (class, name) = location(cell.location);
        self.put(class, name);
    }

    fn atom(&mut self, value: Value) {
        for token in PrintableValue::of(value, self.sketch.memory).doc(self.sketch.tree).tokens {
            match token {
                Token::Word(class, text) => self.put(class, text),
                _ => self.punctuation(" "),
            }
        }
    }

    /// An element, with `depth` levels left to open.
    fn element(&mut self, value: Value, depth: usize, is_tail: bool) {
        let Some(cell) = self.sketch.memory.cell_of(value) else {
            return self.atom(value);
        };
        let style = |depth: usize, count: u32| Style { depth, refers: self.refers, count };
        let (open, closed) = (style(depth.saturating_sub(1), u32::MAX), style(0, 0));
        let is_shared: bool = self.sketch.shared.contains(&cell.address);
        let is_elsewhere: bool = self.sketch.drawn.contains(&cell.address) && !is_tail;
        if cell.len == 0 && matches!(cell.contents, Contents::Sexp(_)) {
            self.cell(cell, open);
        } else if self.around.contains(&cell.address) {
            self.label(cell);
            self.put(location(cell.location).0, "↺");
        } else if is_shared && (is_elsewhere || self.drawing.opened.contains(&cell.address)) {
            self.label(cell);
        } else if depth == 0 && (self.refers || is_shared) {
            self.label(cell);
            self.drawing.is_whole = false;
            self.drawing.referred.push((cell, self.path.clone()));
        } else {
            if is_shared {
                self.label(cell);
                self.punctuation(" ");
            }
            self.cell(cell, if depth == 0 { closed } else { open });
        }
    }

    fn inside(&mut self, step: &str, draw: impl FnOnce(&mut Self)) {
        let length: usize = self.path.len();
        self.path.push_str(step);
        draw(self);
        self.path.truncate(length);
    }

    fn cell(&mut self, cell: Cell, style: Style) {
        let tree: &Tree = self.sketch.tree;
        let (outside, path_length) = (self.around.len(), self.path.len());
        self.around.push(cell.address);
        if style.count > 0 {
            self.drawing.opened.push(cell.address);
        }
        match cell.contents {
            Contents::String => self.string(cell, style),
            Contents::Array => self.elements(cell, style, ["[", "]"]),
            Contents::Sexp(_) if cell.is_cons() => self.list(cell, style),
            Contents::Sexp(tag) => {
                self.put(Class::Tag, &*tree.tags.name(tag));
                if cell.len > 0 {
                    self.elements(cell, style, [" (", ")"]);
                }
            }
            Contents::Closure(function) => {
                self.put(Class::Function, &*tree[function].label());
                self.elements(cell, style, [" ⟨", "⟩"]);
            }
        }
        self.around.truncate(outside);
        self.path.truncate(path_length);
    }

    fn string(&mut self, cell: Cell, style: Style) {
        let most: usize = (style.count as usize).min(4 * self.room);
        let bytes: Vec<u8> = self.sketch.memory.bytes(cell).take(most).collect();
        let is_cut: bool = bytes.len() < cell.len as usize;
        self.drawing.is_whole &= !is_cut;
        let text = String::from_utf8_lossy(&bytes);
        let text: String = match is_cut {
            true => format!("{}…", text.trim_end_matches('\u{fffd}')),
            false => text.into_owned(),
        };
        self.put(Class::String, string_literal(&text));
    }

    fn elements(&mut self, cell: Cell, style: Style, [open, close]: [&str; 2]) {
        let (tree, memory) = (self.sketch.tree, self.sketch.memory);
        self.punctuation(open);
        // A closure's code is told by its name.
        let first: u32 = cell.is_closure().into();
        for index in first..cell.len {
            if index > first {
                self.punctuation(", ");
            }
            if index - first == style.count || self.drawing.width > self.room {
                let left: u32 = cell.len - index;
                self.leave_out(if left > 2 && style.count > 0 {
                    format!("…+{}", grouped(left.into()))
                } else {
                    "…".to_owned()
                });
                break;
            }
            if let Contents::Closure(function) = cell.contents {
                self.put(Class::Variable, &*tree[tree[function].captures[index as usize - 1]].name);
                self.punctuation(" ");
            }
            let value: Value = memory.get(cell.address, index).value;
            self.inside(&format!("[{index}]"), |this| this.element(value, style.depth, false));
        }
        self.punctuation(close);
    }

    /// `{1, 2}`, or `1 : 2 : #5` where the list runs into a shared tail or into no list.
    fn list(&mut self, first: Cell, style: Style) {
        let memory: &Memory = self.sketch.memory;
        let mut links: Vec<Cell> = vec![first];
        let tail: Option<Value> = loop {
            let tail: Value = memory.get(links[links.len() - 1].address, 1).value;
            let is_plain = |cell: &Cell| {
                cell.is_cons()
                    && !self.sketch.shared.contains(&cell.address)
                    && !self.around.contains(&cell.address)
            };
            match memory.cell_of(tail).filter(is_plain) {
                // An element and its comma take three columns or more.
                Some(_) if links.len() > (self.room / 3 + 2).min(style.count as usize) => {
                    break None;
                }
                Some(next) => {
                    links.push(next);
                    self.around.push(next.address);
                }
                None => break Some(tail).filter(|&tail| tail != Value::NIL),
            }
        };
        let shown: usize = links.len().min(style.count as usize);
        let tail: Option<Value> = tail.filter(|_| shown == links.len());
        let separator: &str = if tail.is_some() { " : " } else { ", " };
        self.around.truncate(self.around.len() + 1 - links.len());
        self.punctuation(if tail.is_some() { "" } else { "{" });
        for (index, link) in links.iter().enumerate() {
            if index > 0 {
                self.punctuation(separator);
            }
            if index == shown || self.drawing.width > self.room {
                self.leave_out("…");
                break;
            }
            self.around.push(link.address);
            self.drawing.opened.push(link.address);
            let head: Value = memory.get(link.address, 0).value;
            self.inside("[0]", |this| this.element(head, style.depth, false));
            self.path.push_str("[1]");
        }
        match tail {
            Some(tail) if self.drawing.width <= self.room => {
                self.punctuation(separator);
                self.element(tail, style.depth, true);
            }
            _ => self.punctuation("}"),
        }
    }
}
