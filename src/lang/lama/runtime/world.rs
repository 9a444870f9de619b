//! The input left, the output so far, and the dice and the clock.

use super::{Fault, Footprint, Paged};
use crate::lang::lama::value::Value;
use crate::semantics::{Input, Portion};
use std::io::Write;

pub const MOST_LINES: usize = 10_000_000;
pub const MOST_OUTPUT: usize = 256 << 20;

#[derive(Clone, Default)]
pub struct World {
    /// How many bytes of the input have been read.
    pub consumed: usize,
    pub numbers_read: u64,
    /// Always whole characters of UTF-8.
    pub output: Paged<u8>,
    /// The first bytes of a character that is being printed byte by byte.
    unfinished: Vec<u8>,
    pub lines: usize,
    draws: u64,
    /// Counted so that a loop which waits for the clock is not taken for endless.
    pub clock_readings: u64,
}

impl World {
    pub(super) fn read(&mut self, input: &Input) -> Result<Value, Fault> {
        let (word, end) = self.next(input, Portion::Word)?.ok_or(Fault::InputEnded)?;
        let number: Value = Value::parse(&word.replace('−', "-")).ok_or(Fault::InputMalformed)?;
        (self.consumed, self.numbers_read) = (end, self.numbers_read + 1);
        Ok(number)
    }

    /// The line and where it ends, or nothing at the end of the input.
    pub(super) fn next_line(&self, input: &Input) -> Result<Option<(String, usize)>, Fault> {
        self.next(input, Portion::Line)
    }

    fn next(&self, input: &Input, portion: Portion) -> Result<Option<(String, usize)>, Fault> {
        match input.take(portion, self.consumed) {
            None if !input.is_closed() => Err(Fault::InputPending),
            found => Ok(found),
        }
    }

    pub(super) fn write(&mut self, number: i64) -> Result<Value, Fault> {
        const LONGEST: usize = "-4611686018427387904\n".len();
        let mut line: [u8; LONGEST] = [0; LONGEST];
        let mut room: &mut [u8] = &mut line;
        let _ = writeln!(room, "{number}");
        let length: usize = LONGEST - room.len();
        self.print(&line[..length])
    }

    pub(super) fn print(&mut self, bytes: &[u8]) -> Result<Value, Fault> {
        let lines: usize = self.lines + bytes.iter().filter(|&&byte| byte == b'\n').count();
        if lines > MOST_LINES || self.output.len() + bytes.len() > MOST_OUTPUT {
            return Err(Fault::OutputLimit);
        }
        self.lines = lines;
        if self.unfinished.is_empty() && bytes.is_ascii() {
            self.output.extend(bytes);
            return Ok(Value::BOTTOM);
        }
        let bytes: Vec<u8> = [&std::mem::take(&mut self.unfinished), bytes].concat();
        let mut chunks = bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            self.output.extend(chunk.valid().as_bytes());
            match str::from_utf8(chunk.invalid()) {
                Ok(_) => {}
                Err(error) if error.error_len().is_none() && chunks.peek().is_none() => {
                    self.unfinished = chunk.invalid().to_vec();
                }
                Err(_) => self.output.extend("�".as_bytes()),
            }
        }
        Ok(Value::BOTTOM)
    }

    /// A character that was never finished shows once the run `has_ended`.
    pub fn output_from(&self, byte: usize, has_ended: bool) -> String {
        let mut text: String = String::from_utf8(self.output.copy_from(byte))
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        if has_ended && !self.unfinished.is_empty() && byte <= self.output.len() {
            text.push('�');
        }
        text
    }

    /// SplitMix64, whose nth number needs only the seed and n.
    pub(super) fn draw(&mut self, seed: u64, bound: i64) -> Value {
        self.draws += 1;
        let bits: u64 = mixed(seed.wrapping_add(self.draws.wrapping_mul(0x9e37_79b9_7f4a_7c15)));
        Value::integer(((u128::from(bits) * bound as u128) >> 64) as i64)
    }

    /// In one run, equal lengths mean equal contents.
    pub fn equals(&self, other: &World) -> bool {
        let counts = |world: &World| {
            let output: (usize, usize) = (world.output.len(), world.unfinished.len());
            (world.consumed, output, world.draws, world.clock_readings)
        };
        counts(self) == counts(other)
    }

    pub fn add_footprint(&self, footprint: &mut Footprint) {
        self.output.add_footprint(footprint);
    }
}

/// Each bit of the result depends on every bit of the argument.
pub(super) fn mixed(bits: u64) -> u64 {
    let bits: u64 = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits: u64 = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}
