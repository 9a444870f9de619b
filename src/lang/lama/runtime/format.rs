//! C's formats, for `printf` and its kin.

use super::fault::{BuiltinError, BuiltinResult};
use super::{Contents, Fault, MOST_SLOTS, Memory};
use crate::lang::lama::value::{Sort, Value};
use crate::semantics::StuckKind;
use crate::syntax::quoted;

/// What stands between a `%` and its letter.
#[derive(Default)]
struct Style<'a> {
    flags: &'a [u8],
    is_left: bool,
    width: usize,
    precision: Option<usize>,
    is_long: bool,
}

struct Formatter<'a> {
    memory: &'a Memory,
    arguments: &'a [Value],
    /// The index of the next argument.
    next: usize,
    /// The format from the `%` in hand on, and how much of that has been read.
    directive: &'a [u8],
    read: usize,
    out: Vec<u8>,
}

/// Fills in the arguments from `first` on. As in C, any that are left over are ignored, and a 0 ends a string.
pub fn formatted(
    format: &[u8],
    memory: &Memory,
    arguments: &[Value],
    first: usize,
) -> BuiltinResult<Vec<u8>> {
    let mut rest: &[u8] = format.split(|&byte| byte == 0).next().unwrap_or_default();
    let mut formatter =
        Formatter { memory, arguments, next: first, directive: &[], read: 0, out: Vec::new() };
    while let Some(percent) = rest.iter().position(|&byte| byte == b'%') {
        formatter.out.extend(&rest[..percent]);
        (formatter.directive, formatter.read) = (&rest[percent..], 1);
        formatter.convert()?;
        rest = &rest[percent + formatter.read..];
    }
    formatter.out.extend(rest);
    Ok(formatter.out)
}

impl<'a> Formatter<'a> {
    fn convert(&mut self) -> BuiltinResult<()> {
        let style: Style = self.style()?;
        let letter: Option<u8> = self.directive.get(self.read).copied();
        self.read += usize::from(letter.is_some());
        let text: Vec<u8> = match letter {
            Some(b'%') => {
                self.out.push(b'%');
                return Ok(());
            }
            Some(b'c') => match self.integer()? {
                // A character literal gives a code point, and an element of a string gives a byte.
                code @ 0x100..0x11_0000 if let Some(wide) = char::from_u32(code as u32) => {
                    wide.to_string().into_bytes()
                }
                code => vec![code as u8],
            },
            Some(b's') => self.string(style.precision.unwrap_or(usize::MAX))?,
            Some(letter @ (b'd' | b'i' | b'u' | b'o' | b'x' | b'X')) => {
                numeral(self.integer()?, letter, &style)
            }
            _ => return Err(self.unknown(letter.is_none())),
        };
        if self.out.len() + text.len().max(style.width) >= MOST_SLOTS {
            return Err(Fault::MemoryLimit.into());
        }
        let padding = std::iter::repeat_n(b' ', style.width.saturating_sub(text.len()));
        match style.is_left {
            true => self.out.extend(text.into_iter().chain(padding)),
            false => self.out.extend(padding.chain(text)),
        }
        Ok(())
    }

    fn style(&mut self) -> BuiltinResult<Style<'a>> {
        let flags: &[u8] = self.run_of(b"-+ #0");
        let width: i64 = self.count()?;
        let precision: Option<i64> = self.passes(b'.').then(|| self.count()).transpose()?;
        let bounded = |count: i64| count.unsigned_abs().min(MOST_SLOTS as u64) as usize;
        Ok(Style {
            flags,
            is_left: flags.contains(&b'-') || width < 0,
            width: bounded(width),
            precision: precision.filter(|&precision| precision >= 0).map(bounded),
            is_long: !self.run_of(b"l").is_empty(),
        })
    }

    fn passes(&mut self, byte: u8) -> bool {
        let is_next: bool = self.directive.get(self.read) == Some(&byte);
        self.read += usize::from(is_next);
        is_next
    }

    fn run_of(&mut self, bytes: &[u8]) -> &'a [u8] {
        let rest: &[u8] = &self.directive[self.read..];
        let length: usize = rest.iter().take_while(|byte| bytes.contains(byte)).count();
        self.read += length;
        &rest[..length]
    }

    /// Digits, or a `*` that takes them from the arguments.
    fn count(&mut self) -> BuiltinResult<i64> {
        if self.passes(b'*') {
            return self.integer();
        }
        let digits = self.run_of(b"0123456789").iter();
        Ok(digits.fold(0, |count: i64, digit| {
            count.saturating_mul(10).saturating_add((digit - b'0').into())
        }))
    }

    fn spelling(&self) -> String {
        let rest: &[u8] = &self.directive[self.read..];
        let end: usize = self.read + rest.iter().take_while(|&&byte| byte >> 6 == 0b10).count();
        quoted(&String::from_utf8_lossy(&self.directive[..end]))
    }

    fn argument(&mut self) -> BuiltinResult {
        self.next += 1;
        self.arguments.get(self.next - 1).copied().ok_or_else(|| {
            BuiltinError::stuck(
                StuckKind::Call,
                "each directive of the format has an argument",
                format!("the format's {} has no argument left for it", self.spelling()),
                "give one argument for each directive, and write `%%` for a percent sign",
            )
        })
    }

    fn wrong_sort(&self, sort: Sort) -> BuiltinError {
        BuiltinError::WrongSort(self.next - 1, sort, Some(self.spelling()))
    }

    fn integer(&mut self) -> BuiltinResult<i64> {
        self.argument()?.as_integer().ok_or_else(|| self.wrong_sort(Sort::Integer))
    }

    fn string(&mut self, most: usize) -> BuiltinResult<Vec<u8>> {
        match self.memory.cell_of(self.argument()?) {
            Some(cell) if cell.contents == Contents::String => {
                Ok(self.memory.bytes(cell).take_while(|&byte| byte != 0).take(most).collect())
            }
            _ => Err(self.wrong_sort(Sort::String)),
        }
    }

    fn unknown(&self, is_cut_short: bool) -> BuiltinError {
        let message: String = match is_cut_short {
            true => format!("the format ends in {}, which lacks its letter", self.spelling()),
            false => format!("the format has {}, which is no directive", self.spelling()),
        };
        let hint: &str = "`%d` is an integer, `%s` a string, `%c` a character, `%x` hexadecimal and `%%` a percent sign";
        BuiltinError::stuck(StuckKind::Type, "the format is well formed", message, hint)
    }
}

fn numeral(number: i64, letter: u8, style: &Style) -> Vec<u8> {
    let has = |flag: u8| style.flags.contains(&flag);
    // Without a sign, a negative number is as wide as C's `int` if it fits in one.
    let bits: u64 = match i32::try_from(number) {
        Ok(narrow) if !style.is_long => (narrow as u32).into(),
        _ => number as u64,
    };
    let mut digits: String = match letter {
        _ if number == 0 && style.precision == Some(0) => String::new(),
        b'u' => bits.to_string(),
        b'o' => format!("{bits:o}"),
        b'x' => format!("{bits:x}"),
        b'X' => format!("{bits:X}"),
        _ => number.unsigned_abs().to_string(),
    };
    if letter == b'o' && has(b'#') && !digits.starts_with('0') {
        digits.insert(0, '0');
    }
    let prefix: &str = match letter {
        b'd' | b'i' if number < 0 => "-",
        b'd' | b'i' if has(b'+') => "+",
        b'd' | b'i' if has(b' ') => " ",
        b'x' if has(b'#') && number != 0 => "0x",
        b'X' if has(b'#') && number != 0 => "0X",
        _ => "",
    };
    let least: usize = match style.precision {
        None if has(b'0') && !style.is_left => style.width.saturating_sub(prefix.len()),
        precision => precision.unwrap_or(0),
    };
    [prefix, &"0".repeat(least.saturating_sub(digits.len())), &digits].concat().into_bytes()
}
