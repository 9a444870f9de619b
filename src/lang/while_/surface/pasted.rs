//! Words and symbols as a PDF or an East Asian keyboard gives them.

/// Each with what it stands for. One that starts with another comes before it.
const LOOKALIKES: [(&str, &str); 29] = [
    ("ﬁ", "fi"),
    ("∶=", ":="),
    ("：=", ":="),
    ("：＝", ":="),
    (":＝", ":="),
    ("\u{338}=", "≠"),
    ("=\u{338}", "≠"),
    ("！=", "!="),
    ("！＝", "!="),
    ("＜＝", "<="),
    ("＞＝", ">="),
    ("＝＝", "=="),
    ("＜", "<"),
    ("＞", ">"),
    ("＝", "="),
    ("！", "!"),
    ("‐", "-"),
    ("‑", "-"),
    ("－", "-"),
    ("＋", "+"),
    ("＊", "*"),
    ("／", "/"),
    ("％", "%"),
    ("；", ";"),
    ("，", ","),
    ("（", "("),
    ("）", ")"),
    ("｛", "{"),
    ("｝", "}"),
];

/// The lookalike that `text` starts with.
pub fn at_start(text: &str) -> Option<&'static str> {
    if text.bytes().take(2).all(|byte| byte.is_ascii()) {
        return None;
    }
    let mut pasted = LOOKALIKES.iter().map(|&(pasted, _)| pasted);
    pasted.find(|pasted| text.starts_with(pasted))
}

/// What `word` stands for, if all of it is a lookalike.
pub fn meaning(word: &str) -> Option<&'static str> {
    if word.is_ascii() {
        return None;
    }
    let found = LOOKALIKES.iter().find(|&&(pasted, _)| pasted == word);
    found.map(|&(_, plain)| plain)
}
