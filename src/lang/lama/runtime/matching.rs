//! Patterns against values.

use super::{Cell, Contents, Memory};
use crate::lang::lama::tree::{Pattern, PatternId, Shape, Test, Tree, deeper};
use crate::lang::lama::value::Value;

/// Gives `bind` the values of the pattern's variables, from left to right, until a part fails.
#[inline]
pub fn matches(
    tree: &Tree,
    memory: &Memory,
    pattern: PatternId,
    value: Value,
    bind: &mut impl FnMut(Value),
) -> bool {
    walk(tree, memory, (pattern, value), 0, bind).is_ok()
}

/// The first part of the pattern that fails, and the part of the value that it met.
pub fn mismatch(
    tree: &Tree,
    memory: &Memory,
    pattern: PatternId,
    value: Value,
) -> Option<(PatternId, Value)> {
    walk(tree, memory, (pattern, value), 0, &mut |_| ()).err()
}

fn walk(
    tree: &Tree,
    memory: &Memory,
    (id, value): (PatternId, Value),
    depth: usize,
    bind: &mut impl FnMut(Value),
) -> Result<(), (PatternId, Value)> {
    let Pattern { test, children, .. } = &tree[id];
    let cell = || memory.cell_of(value);
    let holds = |contents: Contents, len: usize| -> Option<Cell> {
        cell().filter(|cell| cell.contents == contents && cell.len as usize == len)
    };
    let mut container: Option<Cell> = None;
    let fits: bool = match test {
        Test::Any => true,
        Test::Bind(_) => {
            bind(value);
            true
        }
        Test::Const(constant, _) => value == *constant,
        Test::String(text) => holds(Contents::String, text.len())
            .is_some_and(|string| memory.bytes(string).eq(text.bytes())),
        Test::Sexp(tag) => {
            container = holds(Contents::Sexp(*tag), children.len());
            container.is_some()
        }
        Test::Array => {
            container = holds(Contents::Array, children.len());
            container.is_some()
        }
        Test::Shape(shape) => has_shape(*shape, value, cell()),
    };
    if !fits {
        return Err((id, value));
    }
    for (index, &child) in children.iter().enumerate() {
        let part: Value =
            container.map_or(value, |cell| memory.get(cell.address, index as u32).value);
        match &tree[child] {
            Pattern { test: Test::Bind(_), children, .. } if children.is_empty() => bind(part),
            // Asking for stack at every level would double the cost of a small pattern.
            _ if depth < 16 => walk(tree, memory, (child, part), depth + 1, bind)?,
            _ => deeper(|| walk(tree, memory, (child, part), depth, bind))?,
        }
    }
    Ok(())
}

fn has_shape(shape: Shape, value: Value, cell: Option<Cell>) -> bool {
    let contents: Option<Contents> = cell.map(|cell| cell.contents);
    match shape {
        // Where whilst has ⊥, Lama's own runtime has an integer.
        Shape::Val => value.as_integer().is_some() || value == Value::BOTTOM,
        Shape::Box => !has_shape(Shape::Val, value, cell),
        Shape::Str => contents == Some(Contents::String),
        Shape::Array => contents == Some(Contents::Array),
        Shape::Sexp => matches!(contents, Some(Contents::Sexp(_))),
        Shape::Fun => cell.is_some_and(Cell::is_closure) || value.code().is_some(),
    }
}
