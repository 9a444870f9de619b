//! The order of values, and a hash that agrees with it.
//!
//! ⊥, and a closure's copy of a variable that had no value, count as 0, which they are in Lama's own runtime.

use super::fault::{BuiltinError, BuiltinResult};
use super::world::mixed;
use super::{Cell, Contents, Memory};
use crate::lang::lama::tree::Tree;
use crate::lang::lama::value::{Address, Value};
use std::collections::{HashMap, VecDeque};

const CLOSURE: i64 = 3;
const INTEGER: i64 = 4;

#[derive(Clone, Copy)]
enum View {
    Integer(i64),
    /// A function that copies nothing, by its code.
    Function(i64),
    Cell(Cell),
}

impl View {
    fn of(memory: &Memory, value: Value) -> View {
        match (value.as_integer(), memory.cell_of(value)) {
            (Some(number), _) => View::Integer(number),
            (_, Some(cell)) => View::Cell(cell),
            _ => value.code().map_or(View::Integer(0), View::Function),
        }
    }

    fn kind(self) -> i64 {
        match self {
            View::Cell(cell) => match cell.contents {
                Contents::String => 0,
                Contents::Array => 1,
                Contents::Sexp(_) => 2,
                Contents::Closure(_) => CLOSURE,
            },
            View::Function(_) => CLOSURE,
            View::Integer(_) => INTEGER,
        }
    }

    fn code(self) -> Option<i64> {
        match self {
            View::Function(code) => Some(code),
            View::Cell(Cell { contents: Contents::Closure(function), .. }) => {
                Value::function(function).code()
            }
            _ => None,
        }
    }
}

pub fn kind(memory: &Memory, value: Value) -> i64 {
    View::of(memory, value).kind()
}

/// The order of two values if either is an integer. A difference that would wrap keeps its sign.
fn compare_integers(ours: View, theirs: View) -> Option<i64> {
    match (ours, theirs) {
        (View::Integer(a), View::Integer(b)) => {
            Some((a - b).clamp(-Value::LARGEST, Value::LARGEST))
        }
        (View::Integer(_), _) => Some(-1),
        (_, View::Integer(_)) => Some(1),
        _ => None,
    }
}

pub fn flat_compare(memory: &Memory, ours: Value, theirs: Value) -> i64 {
    let [ours, theirs] = [ours, theirs].map(|value| View::of(memory, value));
    let place = |view: View| match view {
        View::Cell(cell) => cell.location as i64,
        _ => view.code().unwrap_or(0) - (1 << 33),
    };
    compare_integers(ours, theirs).unwrap_or_else(|| place(ours) - place(theirs))
}

/// By their numbers, and two long tags that share a number by their names.
pub fn compare_tags(tree: &Tree, ours: Contents, theirs: Contents) -> i64 {
    match (ours, theirs) {
        (Contents::Sexp(ours), Contents::Sexp(theirs)) if ours != theirs => {
            match tree.tags.number(ours) - tree.tags.number(theirs) {
                0 => tree.tags.name(ours).cmp(&tree.tags.name(theirs)) as i64,
                difference => difference,
            }
        }
        _ => 0,
    }
}

/// The order of two values, or the two cells whose elements decide it.
fn compare_heads(
    tree: &Tree,
    memory: &Memory,
    [ours, theirs]: [Value; 2],
    work: &mut usize,
) -> Result<i64, [Cell; 2]> {
    if ours == theirs {
        return Ok(0);
    }
    let [ours, theirs] = [ours, theirs].map(|value| View::of(memory, value));
    if let Some(order) = compare_integers(ours, theirs) {
        return Ok(order);
    } else if ours.kind() != theirs.kind() {
        // Lama's runtime numbers the kinds 1, 3, 5 and 7.
        return Ok(2 * (ours.kind() - theirs.kind()));
    }
    let by_code: i64 = ours.code().unwrap_or(0) - theirs.code().unwrap_or(0);
    let (0, View::Cell(ours), View::Cell(theirs)) = (by_code, ours, theirs) else {
        return Ok(by_code);
    };
    if ours.contents == Contents::String {
        let ended = |string: Cell| memory.bytes(string).chain([0]);
        let mut pairs = ended(ours).zip(ended(theirs)).inspect(|_| *work += 1);
        let (a, b) = pairs.find(|&(a, b)| a != b || a == 0).unwrap_or_default();
        return Ok(i64::from(a) - i64::from(b));
    }
    match (
        compare_tags(tree, ours.contents, theirs.contents),
        i64::from(ours.len) - i64::from(theirs.len),
    ) {
        (0, 0) => Err([ours, theirs]),
        (0, order) | (order, _) => Ok(order),
    }
}

pub fn compare(
    tree: &Tree,
    memory: &Memory,
    values: [Value; 2],
    work: &mut usize,
) -> BuiltinResult<i64> {
    const MOST_PAIRS: usize = 4_000_000;
    // Pairs of cells, each with its length and the index of its next element.
    let mut open: Vec<([Address; 2], u32, u32)> = Vec::new();
    // Whether each pair is still open. Only sharing or a cycle takes more work than the memory has
    // slots, so only then are pairs remembered.
    let mut seen: HashMap<[Address; 2], bool> = HashMap::new();
    let mut next: [Value; 2] = values;
    loop {
        *work += 1;
        match compare_heads(tree, memory, next, work) {
            Ok(0) => {}
            Ok(order) => return Ok(order),
            Err([ours, theirs]) => {
                let pair: [Address; 2] = [ours.address, theirs.address];
                match seen.get(&pair) {
                    Some(true) => {
                        return Err(BuiltinError::Limit(
                            "the values have a cycle, so comparing them would never end; `==` and `flatCompare` compare by location",
                        ));
                    }
                    Some(false) => {}
                    None if seen.len() == MOST_PAIRS => {
                        return Err(BuiltinError::Limit(
                            "comparing the values meets more than 4,000,000 pairs of shared cells, which is the limit",
                        ));
                    }
                    None => {
                        seen.extend((*work > memory.size()).then_some((pair, true)));
                        open.push((pair, ours.len, 0));
                    }
                }
            }
        }
        next = loop {
            let Some((pair, len, index)) = open.last_mut() else {
                return Ok(0);
            };
            if index < len {
                *index += 1;
                break pair.map(|cell| memory.get(cell, *index - 1).value);
            }
            if let Some(is_open) = seen.get_mut(pair) {
                *is_open = false;
            }
            open.pop();
        };
    }
}

/// From the first levels alone, nearest first, so that a cycle or a huge value is no dearer than a small one.
pub fn hash(tree: &Tree, memory: &Memory, value: Value, work: &mut usize) -> i64 {
    const DEEPEST: usize = 3;
    const MOST_PARTS: usize = 256;
    const MOST_CHARACTERS: usize = 256;
    let mut hash: u64 = 0;
    let mut add = |number: i64| {
        *work += 1;
        hash = mixed(hash.wrapping_add(number as u64).wrapping_add(1));
    };
    let mut pending: VecDeque<(Value, usize)> = [(value, 0)].into();
    let mut room: usize = MOST_PARTS;
    while let Some((value, depth)) = pending.pop_front() {
        let view = View::of(memory, value);
        add(view.kind());
        match view {
            View::Integer(number) | View::Function(number) => add(number),
            View::Cell(cell) if cell.contents == Contents::String => {
                let text = memory.bytes(cell).take_while(|&byte| byte != 0);
                text.take(MOST_CHARACTERS).for_each(|byte| add(byte.into()));
            }
            View::Cell(cell) => {
                add(cell.len.into());
                if let Contents::Sexp(tag) = cell.contents {
                    add(tree.tags.number(tag));
                }
                let count: usize = if depth < DEEPEST { room.min(cell.len as usize) } else { 0 };
                room -= count;
                pending
                    .extend(memory.elements(cell).take(count).map(|slot| (slot.value, depth + 1)));
            }
        }
    }
    (hash >> 42) as i64
}
