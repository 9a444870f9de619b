//! The operators and the built-in functions.

use super::{Cell, Contents, Footprint, MOST_SLOTS, Memory, Paged, Slot, Value, text};
use crate::lang::lama::tree::{LevelId, Tag, Tree};
use crate::semantics::Input;
use std::fmt::Write;

pub const MOST_CALLS: usize = 1_000_000;
pub const MOST_LINES: usize = 10_000_000;

/// Why a term has no step. The details are worked out again when it is explained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Finished,
    Unset,
    NotInteger,
    DivisionByZero,
    NotContainer,
    OutOfRange,
    NoMatch,
    NotFunction,
    ArgumentCount,
    NotStrings,
    InputPending,
    InputEnded,
    InputMalformed,
    CallLimit,
    MemoryLimit,
    OutputLimit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binop {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Binop {
    /// In the order of the variants.
    pub const ALL: [(Binop, &str, LevelId); 13] = [
        (Binop::Or, "!!", LevelId::OR),
        (Binop::And, "&&", LevelId::AND),
        (Binop::Equal, "==", LevelId::COMPARE),
        (Binop::Unequal, "!=", LevelId::COMPARE),
        (Binop::Less, "<", LevelId::COMPARE),
        (Binop::AtMost, "<=", LevelId::COMPARE),
        (Binop::Greater, ">", LevelId::COMPARE),
        (Binop::AtLeast, ">=", LevelId::COMPARE),
        (Binop::Add, "+", LevelId::SUM),
        (Binop::Subtract, "-", LevelId::SUM),
        (Binop::Multiply, "*", LevelId::PRODUCT),
        (Binop::Divide, "/", LevelId::PRODUCT),
        (Binop::Remainder, "%", LevelId::PRODUCT),
    ];

    pub fn symbol(self) -> &'static str {
        Binop::ALL[self as usize].1
    }

    pub fn level(self) -> LevelId {
        Binop::ALL[self as usize].2
    }

    #[inline(always)]
    pub fn apply(self, left: Value, right: Value) -> Result<Value, Fault> {
        let (Some(a), Some(b)) = (left.as_integer(), right.as_integer()) else {
            return self.compare_locations(left, right);
        };
        Ok(Value::integer(match self {
            Binop::Or => (a != 0 || b != 0).into(),
            Binop::And => (a != 0 && b != 0).into(),
            Binop::Equal => (a == b).into(),
            Binop::Unequal => (a != b).into(),
            Binop::Less => (a < b).into(),
            Binop::AtMost => (a <= b).into(),
            Binop::Greater => (a > b).into(),
            Binop::AtLeast => (a >= b).into(),
            Binop::Add => a + b,
            Binop::Subtract => a - b,
            Binop::Multiply => a.wrapping_mul(b),
            Binop::Divide => a.checked_div(b).ok_or(Fault::DivisionByZero)?,
            Binop::Remainder => a.checked_rem(b).ok_or(Fault::DivisionByZero)?,
        }))
    }

    fn compare_locations(self, left: Value, right: Value) -> Result<Value, Fault> {
        match self {
            _ if left == Value::BOTTOM || right == Value::BOTTOM => Err(Fault::NotInteger),
            Binop::Equal => Ok(Value::integer((left == right).into())),
            Binop::Unequal => Ok(Value::integer((left != right).into())),
            _ => Err(Fault::NotInteger),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Read,
    Write,
    Length,
    String,
    Stringcat,
    /// `infix :`
    Cons,
    /// `infix +`
    Operator(Binop),
}

impl Builtin {
    pub const NAMED: [(Builtin, &str); 6] = [
        (Builtin::Read, "read"),
        (Builtin::Write, "write"),
        (Builtin::Length, "length"),
        (Builtin::String, "string"),
        (Builtin::Stringcat, "stringcat"),
        (Builtin::Cons, "infix :"),
    ];

    pub fn named(name: &str) -> Option<Builtin> {
        Some(Builtin::NAMED.iter().find(|entry| entry.1 == name)?.0)
    }

    pub(super) fn number(self) -> u32 {
        match self {
            Builtin::Operator(binop) => Builtin::NAMED.len() as u32 + binop as u32,
            _ => Builtin::NAMED
                .iter()
                .take_while(|entry| entry.0 != self)
                .count() as u32,
        }
    }

    pub(super) fn numbered(number: u32) -> Builtin {
        match (number as usize).checked_sub(Builtin::NAMED.len()) {
            Some(binop) => Builtin::Operator(Binop::ALL[binop].0),
            None => Builtin::NAMED[number as usize].0,
        }
    }

    pub fn name(self) -> String {
        match self {
            Builtin::Operator(binop) => format!("infix {}", binop.symbol()),
            _ => Builtin::NAMED[self.number() as usize].1.to_owned(),
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Builtin::Read => 0,
            Builtin::Write | Builtin::Length | Builtin::String | Builtin::Stringcat => 1,
            Builtin::Cons | Builtin::Operator(_) => 2,
        }
    }

    /// Changes nothing if it fails. Of `arguments`, it looks at the first `arity`.
    pub fn apply(
        self,
        arguments: [Value; 2],
        (tree, input): (&Tree, &Input),
        (memory, world): (&mut Memory, &mut World),
        written: u64,
    ) -> Result<Value, Fault> {
        let [first, second] = arguments;
        match self {
            Builtin::Read => world.read(input),
            Builtin::Write => world.write(first.as_integer().ok_or(Fault::NotInteger)?),
            Builtin::Length => match memory.cell_of(first) {
                Some(cell) if !cell.is_closure() => Ok(Value::integer(cell.len.into())),
                _ => Err(Fault::NotContainer),
            },
            Builtin::String => match text(tree, memory, first, MOST_SLOTS) {
                Ok(bytes) => memory.allocate_string(&bytes, written),
                Err(_) => Err(Fault::MemoryLimit),
            },
            Builtin::Stringcat => memory.allocate_string(&concatenated(memory, first)?, written),
            Builtin::Cons => {
                let elements = arguments.into_iter().map(|value| Slot { value, written });
                memory.allocate(Contents::Sexp(Tag::CONS), 2, elements)
            }
            Builtin::Operator(binop) => binop.apply(first, second),
        }
    }
}

fn concatenated(memory: &Memory, mut list: Value) -> Result<Vec<u8>, Fault> {
    let mut bytes: Vec<u8> = Vec::new();
    // A list with more links than the memory has slots runs in a circle.
    for _ in 0..=memory.size() {
        if list == Value::NIL {
            return Ok(bytes);
        }
        let link: Option<Cell> = memory.cell_of(list).filter(|cell| cell.is_cons());
        let link: Cell = link.ok_or(Fault::NotStrings)?;
        match memory.cell_of(memory.get(link.address, 0).value) {
            Some(head) if head.contents != Contents::String => return Err(Fault::NotStrings),
            Some(head) if bytes.len() + head.len as usize >= MOST_SLOTS => {
                return Err(Fault::MemoryLimit);
            }
            Some(head) => bytes.extend(memory.bytes(head)),
            None => return Err(Fault::NotStrings),
        }
        list = memory.get(link.address, 1).value;
    }
    Err(Fault::NotStrings)
}

#[derive(Clone, Copy, Default)]
pub struct Line {
    pub number: i64,
    /// The length of the output up to and with this line, in bytes.
    end: usize,
}

/// The input left and the output so far.
#[derive(Clone, Default)]
pub struct World {
    /// How many words of the input have been read.
    pub consumed: usize,
    pub output: Paged<Line>,
}

impl World {
    fn read(&mut self, input: &Input) -> Result<Value, Fault> {
        let word: String = input.word(self.consumed).ok_or(match input.is_closed() {
            true => Fault::InputEnded,
            false => Fault::InputPending,
        })?;
        let number: i64 = word
            .replace('−', "-")
            .parse()
            .map_err(|_| Fault::InputMalformed)?;
        let value = Value::integer(number);
        if value.as_integer() != Some(number) {
            return Err(Fault::InputMalformed);
        }
        self.consumed += 1;
        Ok(value)
    }

    fn write(&mut self, number: i64) -> Result<Value, Fault> {
        if self.output.len() >= MOST_LINES {
            return Err(Fault::OutputLimit);
        }
        let digits: usize = number.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 1;
        let start: usize = self.output.last().map_or(0, |line| line.end);
        let end: usize = start + usize::from(number < 0) + digits + 1;
        self.output.push(Line { number, end });
        Ok(Value::BOTTOM)
    }

    pub fn output_from(&self, byte: usize) -> String {
        let mut first: usize = self.output.len();
        while first > 0 && self.output.get(first - 1).end > byte {
            first -= 1;
        }
        let mut text = String::new();
        for index in first..self.output.len() {
            let _ = writeln!(text, "{}", self.output.get(index).number);
        }
        let start: usize = first
            .checked_sub(1)
            .map_or(0, |line| self.output.get(line).end);
        text.drain(..(byte - start).min(text.len()));
        text
    }

    /// In one run, equal lengths mean equal contents.
    pub fn equals(&self, other: &World) -> bool {
        self.consumed == other.consumed && self.output.len() == other.output.len()
    }

    pub fn add_footprint(&self, footprint: &mut Footprint) {
        self.output.add_footprint(footprint);
    }
}
