//! A value with all that it holds, as the built-in `string` writes it.

use super::{Cell, Contents, Memory};
use crate::lang::lama::tree::Tree;
use crate::lang::lama::value::{Address, Form, Value};
use crate::semantics::Datum;
use std::collections::HashSet;
use std::io::Write;

/// The most bytes of a value's text beside other things.
pub const BRIEF: usize = 60;

/// What becomes of the 2 in `1 : 2`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IntegerTail {
    /// Lama's `string` ends a list at any integer, and so gives `{1}`.
    Dropped,
    /// The debugger shows all that a value holds: `{1 | 2}`.
    Shown,
}

enum Task {
    Value(Value),
    /// The elements of a cell from an index on.
    Elements(Cell, u32),
    /// What follows the head of a link.
    Tail(Value),
    Close(&'static str),
    Leave(Address),
}

/// A cell met inside itself is written `...`. Past `most` bytes, the error holds the start.
pub fn text(
    tree: &Tree,
    memory: &Memory,
    value: Value,
    most: usize,
    integer_tail: IntegerTail,
) -> Result<Vec<u8>, Vec<u8>> {
    let mut out: Vec<u8> = Vec::new();
    let mut open: HashSet<Address> = HashSet::new();
    let mut tasks: Vec<Task> = vec![Task::Value(value)];
    let link = |cell: Cell, tasks: &mut Vec<Task>| {
        let [head, tail] = [0, 1].map(|index| memory.get(cell.address, index).value);
        tasks.extend([Task::Leave(cell.address), Task::Tail(tail), Task::Value(head)]);
    };
    while let Some(task) = tasks.pop() {
        match task {
            Task::Value(value) => match memory.cell_of(value) {
                None => atom(tree, value, &mut out),
                Some(cell) if open.contains(&cell.address) => out.extend(b"..."),
                Some(cell) => {
                    let close: &str = match cell.contents {
                        Contents::Closure(function) => {
                            let _ = write!(out, "<closure {}>", tree[function].label());
                            continue;
                        }
                        Contents::String => {
                            out.push(b'"');
                            out.extend(memory.bytes(cell).take(most));
                            tasks.push(Task::Close("\""));
                            continue;
                        }
                        Contents::Array => "[]",
                        Contents::Sexp(_) if cell.is_cons() => "{}",
                        Contents::Sexp(tag) => {
                            out.extend(tree.tags.name(tag).bytes());
                            if cell.len == 0 {
                                continue;
                            }
                            out.push(b' ');
                            "()"
                        }
                    };
                    out.push(close.as_bytes()[0]);
                    tasks.push(Task::Close(&close[1..]));
                    open.insert(cell.address);
                    if cell.is_cons() {
                        link(cell, &mut tasks);
                    } else {
                        tasks.extend([Task::Leave(cell.address), Task::Elements(cell, 0)]);
                    }
                }
            },
            Task::Elements(cell, index) if index < cell.len => {
                out.extend(if index > 0 { &b", "[..] } else { b"" });
                let element: Value = memory.get(cell.address, index).value;
                tasks.extend([Task::Elements(cell, index + 1), Task::Value(element)]);
            }
            Task::Elements(..) | Task::Tail(Value::NIL) => {}
            Task::Tail(tail)
                if integer_tail == IntegerTail::Dropped && tail.as_integer().is_some() => {}
            Task::Tail(tail) => match memory.cell_of(tail) {
                Some(cell) if cell.is_cons() && open.insert(cell.address) => {
                    out.extend(b", ");
                    link(cell, &mut tasks);
                }
                _ => {
                    out.extend(b" | ");
                    tasks.push(Task::Value(tail));
                }
            },
            Task::Close(bracket) => out.extend(bracket.bytes()),
            Task::Leave(address) => drop(open.remove(&address)),
        }
        if out.len() > most {
            out.truncate(most);
            return Err(out);
        }
    }
    Ok(out)
}

fn atom(tree: &Tree, value: Value, out: &mut Vec<u8>) {
    let _ = match (value.form(), function_name(tree, value)) {
        (Form::Integer(number), _) => write!(out, "{number}"),
        (_, Some(name)) => write!(out, "<closure {name}>"),
        _ => write!(out, "⊥"),
    };
}

/// The name of a function that is a constant.
pub fn function_name(tree: &Tree, value: Value) -> Option<String> {
    match value.form() {
        Form::Function(function) => Some(tree[function].label().to_string()),
        Form::Builtin(builtin) => Some(builtin.name()),
        _ => None,
    }
}

/// A text of more than `most` bytes is cut, and ends in `…`.
pub fn datum(tree: &Tree, memory: &Memory, value: Value, most: usize) -> Datum {
    if let Some(number) = value.as_integer() {
        return Datum::Integer(number.into());
    }
    Datum::Text(match text(tree, memory, value, most, IntegerTail::Shown) {
        Ok(whole) => String::from_utf8_lossy(&whole).into(),
        Err(start) => format!("{}…", String::from_utf8_lossy(&start)).into(),
    })
}

/// As a program would spell it.
pub fn string_literal(contents: &str) -> String {
    let escaped: String = contents.replace('"', "\"\"").replace('\n', "\\n").replace('\t', "\\t");
    format!("\"{escaped}\"")
}
