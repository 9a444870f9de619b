//! From a file's bytes to its text, however an editor saved it.

use super::Source;
use encoding_rs::{UTF_8, WINDOWS_1252};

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
    // A byte-order mark overrides this choice.
    let encoding = if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    let (text, ..) = encoding.decode(bytes);
    // DOS editors end a file with Ctrl-Z.
    let text: &str = text.strip_suffix('\x1a').unwrap_or(&text);
    if is_binary(text) {
        return Err(
            "this is a binary file, or UTF-16 with no byte-order mark; save it as UTF-8".to_owned()
        );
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

/// A few control characters may stray into a comment; a file that is full of them is no text.
fn is_binary(text: &str) -> bool {
    const FEW: usize = 8;
    let is_odd = |c: &char| (c.is_control() && !c.is_whitespace() && *c != '\x1b') || *c == '�';
    let odd: usize = text.chars().filter(is_odd).count();
    text.contains('\0') || (odd > FEW && odd * 12 > text.chars().count())
}
