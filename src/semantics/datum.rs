//! Values and stores as they are shown, whatever the language.

use super::Print;
use crate::syntax::Class;
use dashu_int::IBig;
use dashu_int::ops::{BitTest, EstimatedLog2, UnsignedAbs};
use std::fmt;
use std::rc::Rc;

pub type Name = Rc<str>;
pub type Bindings = im::OrdMap<Name, Datum>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Datum {
    Integer(IBig),
    Boolean(bool),
    Array(Rc<[Datum]>),
    /// Any other value, as its language writes it.
    Text(Rc<str>),
    /// A term of a language with definitions or numerals.
    Named(Rc<Abbreviated>),
    /// What a statement gives under rules in which statements have no value.
    Nothing,
}

/// People read a term with its names, and JSON has it in full.
#[derive(Debug, Eq)]
pub struct Abbreviated {
    pub with_names: String,
    pub in_full: String,
}

impl PartialEq for Abbreviated {
    fn eq(&self, other: &Abbreviated) -> bool {
        self.in_full == other.in_full
    }
}

impl Datum {
    pub fn class(&self) -> Class {
        match self {
            Datum::Integer(_) => Class::Number,
            Datum::Boolean(_) | Datum::Nothing => Class::Constant,
            Datum::Array(_) | Datum::Text(_) | Datum::Named(_) => Class::Plain,
        }
    }

    /// As `Display` gives it, but short and quick however large the integer is.
    pub fn brief(&self) -> String {
        match self {
            Datum::Integer(number) => abbreviate(number, Print::SCREEN),
            Datum::Array(elements) => {
                const MOST_SHOWN: usize = 20;
                let shown: Vec<String> =
                    elements.iter().take(MOST_SHOWN).map(Datum::brief).collect();
                let more: &str = if elements.len() > MOST_SHOWN { ", …" } else { "" };
                format!("[{}{more}]", shown.join(", "))
            }
            other => other.to_string(),
        }
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Datum::Integer(number) => number.fmt(out),
            Datum::Boolean(truth) => truth.fmt(out),
            Datum::Array(elements) => {
                let shown: Vec<String> = elements.iter().map(Datum::to_string).collect();
                write!(out, "[{}]", shown.join(", "))
            }
            Datum::Text(text) => text.fmt(out),
            Datum::Named(term) => term.with_names.fmt(out),
            Datum::Nothing => "skip".fmt(out),
        }
    }
}

/// All the digits when `print` asks for everything; else a huge integer becomes `≈1.23e4567`.
pub fn abbreviate(number: &IBig, print: Print) -> String {
    const MOST_BITS: usize = 400;
    if print.is_whole() || number.log2_bounds().1 < MOST_BITS as f32 {
        return number.to_string();
    }
    let magnitude = number.unsigned_abs();
    let dropped: usize = magnitude.bit_len().saturating_sub(64);
    let leading: f64 = (magnitude >> dropped).to_f64().value();
    // The nudge keeps a power of ten from reading as 9.999… or 10.000.
    let exponent: f64 = leading.log10() + dropped as f64 * std::f64::consts::LOG10_2 + 1e-8;
    let mantissa: f64 = (10f64.powf(exponent.fract()) * 1e4).floor() / 1e4;
    let sign: &str = if *number < IBig::ZERO { "-" } else { "" };
    format!("≈{sign}{mantissa:.4}e{}", exponent.trunc())
}

/// A count with its thousands set apart, as in `1,000,000`.
pub fn grouped(count: u64) -> String {
    let digits: String = count.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// As in `1 step` and `2,000 steps`.
pub fn counted(count: u64, noun: &str) -> String {
    let plural: &str = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", grouped(count))
}

/// Reads a count as people type one: `1000000`, `1,000,000`, `1_000_000` or `1e6`.
pub fn parse_count(text: &str) -> Result<u64, String> {
    let plain: String = text.replace([',', '_'], "");
    let (digits, exponent) = plain.split_once(['e', 'E']).unwrap_or((&plain, "0"));
    let is_whole = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    if !is_whole(digits) || !is_whole(exponent) {
        return Err(format!("`{text}` is not a whole number"));
    }
    let count =
        || digits.parse::<u64>().ok()?.checked_mul(10u64.checked_pow(exponent.parse().ok()?)?);
    // Room is left to add to it.
    count().filter(|&count| count <= u64::MAX / 4).ok_or_else(|| format!("{text} is too large"))
}
