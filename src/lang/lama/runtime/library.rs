//! What the built-in functions do.

use super::fault::{BuiltinError, BuiltinResult};
use super::format::formatted;
use super::regexp::Regexps;
use super::text::IntegerTail;
use super::{Cell, Contents, Fault, MOST_SLOTS, Memory, Slot, World, order, text};
use crate::lang::lama::tree::{Tag, Tree, tag_number};
use crate::lang::lama::value::{Builtin, Sort, Std, Value};
use crate::semantics::{Input, StuckKind, counted};
use crate::syntax::quoted;
use std::rc::Rc;

/// What the built-in functions use that no step changes.
pub struct Library {
    pub input: Rc<Input>,
    seed: u64,
    regexps: Regexps,
}

impl Library {
    pub fn new(input: Rc<Input>, seed: u64) -> Library {
        Library { input, seed, regexps: Regexps::default() }
    }
}

/// One call of a built-in function.
pub struct Application<'a> {
    pub tree: &'a Tree,
    pub library: &'a Library,
    pub memory: &'a mut Memory,
    pub world: &'a mut World,
    pub arguments: &'a [Value],
    /// The stamp for what it writes.
    pub written: u64,
    /// How many steps came before it.
    pub time: u64,
    /// How many slots it has looked at.
    pub work: usize,
}

impl Application<'_> {
    /// Changes nothing if it fails.
    pub fn apply(&mut self, builtin: Builtin) -> BuiltinResult {
        let ((needed, takes_more), given) = (builtin.arity(), self.arguments.len());
        if given < needed || given > needed && !takes_more {
            return Err(Fault::ArgumentCount.into());
        }
        for (index, &(_, sort)) in builtin.parameters()[..needed].iter().enumerate() {
            if !self.fits(self.arguments[index], sort) {
                return Err(BuiltinError::WrongSort(index, sort, None));
            }
        }
        match builtin {
            Builtin::Operator(binop) => Ok(binop.apply(self.arguments[0], self.arguments[1])?),
            Builtin::Named(function) => self.named(function),
        }
    }

    fn fits(&self, value: Value, sort: Sort) -> bool {
        let cell = || self.memory.cell_of(value);
        match sort {
            Sort::Any | Sort::More => true,
            Sort::Integer => value.as_integer().is_some(),
            Sort::String => cell().is_some_and(|cell| cell.contents == Contents::String),
            Sort::Sexp => cell().is_some_and(|cell| matches!(cell.contents, Contents::Sexp(_))),
            Sort::Regexp => cell().is_some_and(|cell| {
                cell.contents == Contents::Sexp(Tag::REGEXP)
                    && self.fits(self.memory.get(cell.address, 0).value, Sort::String)
            }),
        }
    }

    fn named(&mut self, function: Std) -> BuiltinResult {
        let [first, second] =
            [0, 1].map(|index| self.arguments.get(index).copied().unwrap_or_default());
        let (tree, input): (&Tree, &Input) = (self.tree, &self.library.input);
        let truth = |holds: bool| Value::integer(holds.into());
        Ok(match function {
            Std::Read => self.world.read(input)?,
            Std::ReadLine => {
                let Some((line, end)) = self.world.next_line(input)? else {
                    return Ok(Value::NIL);
                };
                let line: Value = self.new_string(line.as_bytes())?;
                self.world.consumed = end;
                line
            }
            Std::Write => self.world.write(first.as_integer().ok_or(Fault::NotInteger)?)?,
            Std::Printf => {
                let text: Vec<u8> = self.format(0)?;
                self.world.print(&text)?
            }
            Std::Sprintf => self.format(0).and_then(|text| self.new_string(&text))?,
            Std::Failure => return self.fail(0, "`failure` has a value"),
            Std::Assert if first == Value::NIL => return self.fail(1, "0 ≠ 0"),
            Std::Assert | Std::EnableGc | Std::DisableGc => Value::BOTTOM,
            Std::Length => {
                Value::integer(self.memory.length(first).ok_or(Fault::NotContainer)?.into())
            }
            Std::Fst | Std::Snd | Std::Hd | Std::Tl => {
                let index = Value::integer(function.element().unwrap_or(0));
                self.memory.element(first, index)?.value
            }
            Std::MakeArray => self.zeros(Contents::Array)?,
            Std::MakeString => self.zeros(Contents::String)?,
            Std::Clone => match self.memory.cell_of(first) {
                Some(cell) => {
                    let values: Vec<Value> =
                        self.memory.elements(cell).map(|slot| slot.value).collect();
                    self.new_cell(cell.contents, &values)?
                }
                None => first,
            },
            Std::Cons => self.new_cell(Contents::Sexp(Tag::CONS), &[first, second])?,
            Std::String => {
                let text = text(tree, self.memory, first, MOST_SLOTS, IntegerTail::Dropped);
                self.new_string(&text.map_err(|_| Fault::MemoryLimit)?)?
            }
            Std::Stringcat => self.concatenated().and_then(|text| self.new_string(&text))?,
            Std::Join => {
                let text: Vec<u8> = [self.bytes(0), self.bytes(1)].concat();
                self.new_string(&text)?
            }
            Std::StringInt => self.string_int()?,
            Std::Substring => self.substring()?,
            Std::MatchSubString => {
                let (at, part): (i64, Vec<u8>) = (self.natural(2)?, self.bytes(1));
                truth(self.memory.bytes_from(self.cell(0), at).take(part.len()).eq(part))
            }
            Std::Uppercase => self.recased(u8::to_ascii_uppercase),
            Std::Lowercase => self.recased(u8::to_ascii_lowercase),
            Std::KindOf => Value::integer(order::kind(self.memory, first)),
            Std::Compare => Value::integer(self.compare()?),
            Std::Equal if self.arguments.contains(&Value::BOTTOM) => {
                return Err(BuiltinError::WrongSort(
                    (first != Value::BOTTOM).into(),
                    Sort::Any,
                    None,
                ));
            }
            Std::Equal => truth(self.compare()? == 0),
            Std::FlatCompare => Value::integer(order::flat_compare(self.memory, first, second)),
            Std::CompareTags => {
                let [ours, theirs] = [0, 1].map(|index| self.cell(index).contents);
                Value::integer(order::compare_tags(tree, ours, theirs))
            }
            Std::TagHash => Value::integer(tag_number(&self.bytes(0))),
            Std::Hash => Value::integer(order::hash(tree, self.memory, first, &mut self.work)),
            Std::Regexp => {
                let pattern: Vec<u8> = self.bytes(0);
                self.library.regexps.compiled(&pattern)?;
                // A copy, since the string can be changed.
                let copy: Value = self.new_string(&pattern)?;
                self.new_cell(Contents::Sexp(Tag::REGEXP), &[copy])?
            }
            Std::RegexpMatch => self.regexp_match()?,
            Std::Random => match self.integer(0) {
                bound @ 1.. => self.world.draw(self.library.seed, bound),
                bound => {
                    let message: String = format!(
                        "`random` gives a number from 0 to below its argument, which is {bound}"
                    );
                    return Err(BuiltinError::stuck(
                        StuckKind::Index,
                        format!("0 < {bound}"),
                        message,
                        "give it 1 or more",
                    ));
                }
            },
            Std::Time => {
                self.world.clock_readings += 1;
                Value::integer(self.time as i64)
            }
            Std::System
            | Std::GetEnv
            | Std::Fopen
            | Std::Fclose
            | Std::Fread
            | Std::Fwrite
            | Std::Fexists
            | Std::Fprintf => {
                let name: String = Builtin::Named(function).name();
                return Err(BuiltinError::stuck(
                    StuckKind::Call,
                    format!("{name} can be replayed"),
                    format!(
                        "`{name}` reaches outside the program, and a run that is rewound cannot undo or repeat such an effect"
                    ),
                    "take input with `read` or `readLine`, and give output with `printf`",
                ));
            }
        })
    }

    /// An argument that is known to be an integer.
    fn integer(&self, index: usize) -> i64 {
        self.arguments[index].as_integer().unwrap_or(0)
    }

    /// An argument that is known to be a cell.
    fn cell(&self, index: usize) -> Cell {
        self.memory.cell(self.arguments[index].as_cell().unwrap_or_default())
    }

    fn bytes(&mut self, index: usize) -> Vec<u8> {
        self.work += self.cell(index).len as usize;
        self.memory.bytes(self.cell(index)).collect()
    }

    /// An integer argument that is a length or a position.
    fn natural(&self, index: usize) -> BuiltinResult<i64> {
        match self.integer(index) {
            number @ 0.. => Ok(number),
            number => Err(BuiltinError::stuck(
                StuckKind::Index,
                format!("0 ≤ {number}"),
                format!(
                    "argument {} is {number}, but a length or a position is never negative",
                    index + 1
                ),
                "",
            )),
        }
    }

    fn new_string(&mut self, bytes: &[u8]) -> BuiltinResult {
        Ok(self.memory.allocate_string(bytes, self.written)?)
    }

    fn new_cell(&mut self, contents: Contents, values: &[Value]) -> BuiltinResult {
        let written: u64 = self.written;
        let elements = values.iter().map(|&value| Slot { value, written });
        Ok(self.memory.allocate(contents, values.len(), elements)?)
    }

    fn zeros(&mut self, contents: Contents) -> BuiltinResult {
        let len: Option<usize> = usize::try_from(self.natural(0)?).ok();
        let len: usize = len.filter(|&len| len < MOST_SLOTS).ok_or(Fault::MemoryLimit)?;
        let zero = Slot { value: Value::NIL, written: self.written };
        Ok(self.memory.allocate(contents, len, std::iter::repeat_n(zero, len))?)
    }

    fn format(&mut self, index: usize) -> BuiltinResult<Vec<u8>> {
        let text: Vec<u8> = formatted(&self.bytes(index), self.memory, self.arguments, index + 1)?;
        self.work += text.len();
        Ok(text)
    }

    fn fail(&mut self, format: usize, premise: &str) -> BuiltinResult {
        const LONGEST: usize = 4 << 10;
        let text: Vec<u8> = self.format(format)?;
        let message: String = match String::from_utf8_lossy(&text).trim_end() {
            "" => "the program fails, with no message".to_owned(),
            long if long.len() > LONGEST => {
                format!("{}…", &long[..long.floor_char_boundary(LONGEST)])
            }
            message => message.to_owned(),
        };
        Err(BuiltinError::stuck(StuckKind::Failure, premise, message, ""))
    }

    fn recased(&self, change: fn(&u8) -> u8) -> Value {
        u8::try_from(self.integer(0))
            .map_or(self.arguments[0], |byte| Value::integer(change(&byte).into()))
    }

    fn compare(&mut self) -> BuiltinResult<i64> {
        order::compare(
            self.tree,
            self.memory,
            [self.arguments[0], self.arguments[1]],
            &mut self.work,
        )
    }

    /// As C reads one: blanks before it and anything after it are passed over.
    fn string_int(&mut self) -> BuiltinResult {
        let text: String = String::from_utf8_lossy(&self.bytes(0)).into_owned();
        let number: &str = text.trim_start();
        let digits: &str = number.strip_prefix(['-', '+']).unwrap_or(number);
        let rest: &str = digits.trim_start_matches(|digit: char| digit.is_ascii_digit());
        Value::parse(&number[..number.len() - rest.len()]).ok_or_else(|| {
            let message: String = format!(
                "`stringInt` is given {}, which does not start with an integer of 63 bits",
                quoted(&text)
            );
            BuiltinError::stuck(StuckKind::Type, "the string spells an integer", message, "")
        })
    }

    fn substring(&mut self) -> BuiltinResult {
        let (string, from, length): (Cell, i64, i64) =
            (self.cell(0), self.natural(1)?, self.natural(2)?);
        if from + length > string.len.into() {
            return Err(BuiltinError::stuck(
                StuckKind::Index,
                format!("{from} + {length} ≤ {}", string.len),
                format!(
                    "`substring` is asked for {} from position {from}, but the string has {}",
                    counted(length as u64, "character"),
                    string.len
                ),
                "its third argument is a length, not an end",
            ));
        }
        let text: Vec<u8> = self.memory.bytes_from(string, from).take(length as usize).collect();
        self.new_string(&text)
    }

    fn regexp_match(&mut self) -> BuiltinResult {
        let (memory, string, at): (&Memory, Cell, i64) =
            (self.memory, self.cell(1), self.natural(2)?);
        if at > string.len.into() {
            return Ok(Value::integer(-1));
        }
        let pattern: Option<Cell> = memory.cell_of(memory.get(self.cell(0).address, 0).value);
        let pattern: Vec<u8> = pattern.into_iter().flat_map(|cell| memory.bytes(cell)).collect();
        // Lama's runtime hands the matcher a C string that starts at `at`.
        let rest = memory.bytes_from(string, at).take_while(|&byte| byte != 0);
        let rest = rest.inspect(|_| self.work += 1);
        let length: Option<usize> =
            self.library.regexps.compiled(&pattern)?.borrow_mut().longest(rest);
        self.work += pattern.len();
        Ok(Value::integer(length.map_or(-1, |length| length as i64)))
    }

    /// The strings in lists that nest to any depth.
    fn concatenated(&mut self) -> BuiltinResult<Vec<u8>> {
        let memory: &Memory = self.memory;
        let mut bytes: Vec<u8> = Vec::new();
        // Each with the number of links that lead to it.
        let mut pending: Vec<(Value, usize)> = vec![(self.arguments[0], 0)];
        while let Some((value, links)) = pending.pop() {
            self.work += 1;
            match memory.cell_of(value) {
                _ if self.work > MOST_SLOTS => {
                    return Err(BuiltinError::Limit(
                        "the lists share so much that they unfold to more than 32,000,000 parts, which is the limit",
                    ));
                }
                None if value == Value::NIL => {}
                Some(string) if string.contents == Contents::String => {
                    if bytes.len() + string.len as usize >= MOST_SLOTS {
                        return Err(Fault::MemoryLimit.into());
                    }
                    bytes.extend(memory.bytes(string));
                }
                // A way with more links than the memory has slots runs in a circle.
                Some(link) if link.is_cons() && links <= memory.size() => {
                    pending.extend(
                        [1, 0].map(|index| (memory.get(link.address, index).value, links + 1)),
                    );
                }
                _ => return Err(Fault::NotStrings.into()),
            }
        }
        Ok(bytes)
    }
}
