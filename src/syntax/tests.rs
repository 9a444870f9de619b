use super::{MOST_BYTES, decode};

#[track_caller]
fn check(bytes: &[u8], expected: Result<&str, &str>) {
    match (decode("test", bytes), expected) {
        (Ok(source), Ok(text)) => assert_eq!(source.text(), text),
        (Err(message), Err(words)) => assert!(message.contains(words), "{message}"),
        (decoded, _) => panic!("{decoded:.200?}"),
    }
}

#[test]
fn line_ends_and_marks_are_dropped() {
    check(b"a\r\nb\rc\n", Ok("a\nb\nc\n"));
    check(b"\xef\xbb\xbfa\r\n\x1a", Ok("a\n"));
    check(b"", Ok(""));
}

#[test]
fn utf16_needs_its_mark() {
    for (mark, expected) in [("\u{feff}", Ok("数 ≔ 𝑥 + 1\n")), ("", Err("save it as UTF-8"))]
    {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let text = format!("{mark}数 ≔ 𝑥 + 1\r\n");
            let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
            check(&bytes, expected);
        }
    }
}

#[test]
fn what_is_not_utf8_is_latin1() {
    check(b"gr\xf6\xdfe := \xac a \x96 2", Ok("größe := ¬ a – 2"));
    check(b"\xe9 := 2\xa0\xd7\xa03", Ok("é := 2\u{a0}×\u{a0}3"));
    check(b"\xacb", Ok("¬b"));
}

#[test]
fn what_is_not_text_is_refused() {
    check(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0", Err("binary file"));
    check(&(1..=255).collect::<Vec<u8>>(), Err("binary file"));
    check(b"%PDF-1.7\n", Err("PDF"));
    check(b"{\\rtf1\\ansi x := 1}", Err("plain text"));
    check(b"x // \x1b[2J\x07", Ok("x // \x1b[2J\x07"));
    check(&vec![b' '; MOST_BYTES + 1], Err("size limit of 16 MB"));
}
