//! From a file's bytes to its text, however an editor saved it.

use super::Source;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// The largest source file. A caller need read only one byte more.
pub const MOST_BYTES: usize = 16 << 20;

/// The error says what is wrong with the file, without naming it.
pub fn decode(name: &str, bytes: &[u8]) -> Result<Source, String> {
    if bytes.len() > MOST_BYTES {
        let megabytes: usize = MOST_BYTES >> 20;
        return Err(format!("the file is over the size limit of {megabytes} MB"));
    }
    if let Some(format) = document_format(bytes) {
        return Err(format!("this is {format}, not a text file; save the program as plain text"));
    }
    let text: Cow<'_, str> = text_of(bytes);
    // DOS editors end a file with Ctrl-Z.
    let text: &str = text.strip_suffix('\x1a').unwrap_or(&text);
    if is_binary(text) {
        return Err("this is a binary file, not text".to_owned());
    }
    Ok(Source::new(name, text))
}

fn document_format(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 3] = [
        (b"%PDF-", "a PDF document"),
        (b"{\\rtf", "an RTF document"),
        (b"PK\x03\x04", "a Word document or another zip archive"),
    ];
    SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)).map(|(_, format)| *format)
}

fn text_of(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, bytes) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (unmarked_utf16(bytes), bytes),
    };
    match encoding {
        Some(wide) if wide == UTF_16LE || wide == UTF_16BE => {
            wide.decode_without_bom_handling(bytes).0
        }
        _ => str::from_utf8(bytes).map_or_else(|_| narrow(bytes).into(), Cow::Borrowed),
    }
}

/// A program is mostly ASCII, which leaves every other byte zero in UTF-16.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first: usize| {
        let half = bytes.iter().skip(first).step_by(2);
        half.filter(|&&byte| byte == 0).count()
    };
    let (even, odd) = (zeros(0), zeros(1));
    let plenty: bool = bytes.len().is_multiple_of(2) && even.max(odd) * 8 > bytes.len();
    match plenty {
        true if odd > even * 4 => Some(UTF_16LE),
        true if even > odd * 4 => Some(UTF_16BE),
        _ => None,
    }
}

/// Latin-1 as Windows has it, or UTF-8 into which some of that was pasted.
fn narrow(bytes: &[u8]) -> String {
    let latin = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    // A Latin-1 `×` before a no-break space happens to be UTF-8 too, so it takes a majority.
    let (mut fitting, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        fitting += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    let has_symbols = || {
        let mut valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
        valid.any(|c| ('\u{2000}'..'\u{2300}').contains(&c))
    };
    if fitting <= stray && !has_symbols() {
        return latin(bytes).into_owned();
    }
    let pieces = bytes.utf8_chunks();
    pieces.flat_map(|chunk| [Cow::Borrowed(chunk.valid()), latin(chunk.invalid())]).collect()
}

/// A few control characters may stray into a comment; a file that is full of them is no text.
fn is_binary(text: &str) -> bool {
    const FEW: usize = 8;
    let is_odd = |c: &char| (c.is_control() && !c.is_whitespace() && *c != '\x1b') || *c == '�';
    let odd: usize = text.chars().filter(is_odd).count();
    text.contains('\0') || (odd > FEW && odd * 12 > text.chars().count())
}
