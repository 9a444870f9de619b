//! Hints for the syntax errors that people bring from other languages.

use crate::syntax::{Diagnostic, Failure, Span, quoted};

const KEYWORDS: &[&str] = &[
    "after", "array", "at", "before", "box", "eta", "in", "infix", "lazy", "of", "public", "sexp",
    "str", "syntax", "val",
];

pub fn explain(failure: &Failure<'_>) -> Diagnostic {
    if failure.word().is_empty()
        && let Some(error) = unclosed_comment(failure.text, 0)
    {
        return error;
    }
    let mut diagnostic: Diagnostic = failure.diagnostic();
    // Far into a long file the expected words are not tried, and are those of every context at once.
    let is_vague: bool = failure.expects("fi") && failure.expects("od");
    if let Some(expected) = expectation(failure, is_vague) {
        let found: String = match failure.word() {
            "" => "the end of the program".to_owned(),
            word => quoted(word),
        };
        diagnostic.message = format!("expected {expected}, found {found}");
    }
    let (word, before): (&str, &str) = (failure.word(), &failure.text[..failure.previous_end]);
    let rest: &str = &failure.text[failure.found.start as usize..];
    let closer: Option<(&str, &str)> = [("fi", "an `if`"), ("od", "a loop"), ("esac", "a `case`")]
        .into_iter()
        .find(|(closer, _)| failure.expects(closer) && !is_vague);
    let wants_name: bool = failure.expected_kinds.iter().any(|kind| kind == "name");
    let line: &str = before.rsplit('\n').next().unwrap_or_default();
    let last_word: &str = &before[before.trim_end_matches(char::is_alphanumeric).len()..];
    let hint: String = match word {
        _ if let Some(at) = line.find("/*")
            && !line[..at].contains('"')
            && !line[..at].contains("--") =>
        {
            let start: usize = before.len() - line.len() + at;
            diagnostic = Diagnostic::new(Span::new(start, start + 2), "`/*` starts no comment");
            COMMENTS.into()
        }
        _ if let Some(hyphens) = tight_comment(&failure.text[..failure.found.end as usize]) => {
            diagnostic.span = hyphens;
            "`--` starts a comment, which hides the rest of the line; to subtract a negative, write `x - -1`".into()
        }
        _ if last_word == "external" => {
            let keyword = Span::new(before.len() - last_word.len(), before.len());
            diagnostic = Diagnostic::new(keyword, "`external` is unsupported");
            "whilst runs no compiled code; define it in Lama, in this file or in a unit".into()
        }
        "import" => "imports come first in a file, before its definitions".into(),
        _ if last_word == "import" => {
            "a unit's name starts with a capital, as in `import List;`".into()
        }
        _ if last_word == "local" => "a variable is declared with `var`".into(),
        _ if last_word == "repeat" || word == "until" => {
            "write `do … while c od`, which goes on while `c` holds".into()
        }
        "let" => "here a `let` needs brackets around it".into(),
        _ if rest.starts_with(['"', '“']) && failure.expects_expression() => {
            diagnostic.message = "this string is not closed on its line".into();
            "a quote inside a string is written twice".into()
        }
        _ if rest.starts_with(['\'', '‘']) => {
            "single quotes hold one character; a string takes double quotes".into()
        }
        _ if rest.starts_with("//") || rest.starts_with("/*") || rest.starts_with("# ") => {
            COMMENTS.into()
        }
        _ if before.ends_with("return") => NO_RETURN.into(),
        _ if before.ends_with("not") || rest.starts_with('!') => NO_NOT.into(),
        _ if before.ends_with('.') && rest.starts_with(|next: char| next.is_ascii_digit()) => {
            "numbers are integers".into()
        }
        "and" | "or" => "Lama spells “and” `&&`, and “or” `!!`".into(),
        "var" | "public" | "infixl" | "infixr" => DEFINITIONS_FIRST.into(),
        _ if before.ends_with("fun") && failure.expects("(") && !wants_name => {
            DEFINITIONS_FIRST.into()
        }
        _ if wants_name && KEYWORDS.contains(&word) => {
            format!("`{word}` is a keyword, so it cannot be a name")
        }
        _ if wants_name && word.starts_with(char::is_uppercase) => {
            "a name starts in lower case; a capital makes a tag".into()
        }
        ";" if before.ends_with('}') => "no `;` follows the definition of a function".into(),
        _ if before.ends_with(';') && failure.expects_expression() => {
            diagnostic.span = Span::new(before.len() - 1, before.len());
            "`;` stands between two expressions, so none follows the last".into()
        }
        _ if rest.starts_with(":=") && failure.expects("=") => {
            diagnostic.span.end = diagnostic.span.start + 2;
            diagnostic.message = "expected `=`, found `:=`".into();
            "a declaration takes `=`, as in `var x = 1;`".into()
        }
        "|" if before.ends_with("of") => "`|` stands between arms, not before the first".into(),
        "{" if failure.expects("do") => "a loop is written `while … do … od`".into(),
        "{" if failure.expects("then") => "a conditional is written `if … then … else … fi`".into(),
        _ if failure.expects("=") && failure.expects(",") && before.contains("for var") => {
            "in a `for`, declare first: `for var i; i := 0, i < n, i := i + 1 do … od`".into()
        }
        _ => match closer {
            Some(("fi", _)) if before.contains("else if") => {
                "each `if` needs its own `fi`; `elif` needs none".into()
            }
            Some(("esac", _)) if rest.lines().next().is_some_and(|arm| arm.contains("->")) => {
                "is a `|` missing before this arm?".into()
            }
            Some((closer, what))
                if matches!(
                    word,
                    "" | "end" | "done" | "endif" | "}" | ")" | "fi" | "od" | "esac"
                ) =>
            {
                format!("{what} ends with `{closer}`")
            }
            _ if ["then", "do", "of", "in"].iter().any(|keyword| failure.expects(keyword)) => {
                return diagnostic;
            }
            _ if failure.expects(";") && word.starts_with(char::is_alphanumeric) => {
                "is a `;` missing before it?".into()
            }
            _ => return diagnostic,
        },
    };
    diagnostic.with_hint(hint)
}

/// A `--` between two operands, as in `x--1`, on the last line of `text` or the one before.
fn tight_comment(text: &str) -> Option<Span> {
    let at: usize = text.rfind("--")?;
    let is_tight: bool = text[..at].ends_with(|last: char| last.is_alphanumeric() || last == ')')
        && text[at + 2..].starts_with(|next: char| next.is_alphanumeric() || next == '(');
    (is_tight && text[at..].matches('\n').count() <= 1).then(|| Span::new(at, at + 2))
}

/// The scanner lets a comment run to the end of the text, so that its start can be blamed.
pub fn unclosed_comment(text: &str, mut at: usize) -> Option<Diagnostic> {
    let mut openers: Vec<usize> = Vec::new();
    while at < text.len() {
        let rest: &[u8] = &text.as_bytes()[at..];
        let through = |end: u8| {
            rest[1..].iter().position(|&byte| byte == end).map_or(rest.len(), |index| index + 2)
        };
        at += match rest {
            [b'(', b'*', ..] => {
                openers.push(at);
                2
            }
            [b'*', b')', ..] if openers.pop().is_some() => 2,
            [b'-', b'-', ..] if openers.is_empty() => through(b'\n'),
            [quote @ (b'"' | b'\''), ..] if openers.is_empty() => through(*quote),
            _ => 1,
        };
    }
    let opener = Span::new(*openers.first()?, openers[0] + 2);
    let error = Diagnostic::new(opener, "this comment is never closed");
    Some(error.with_hint("comments nest, so each `(*` needs its own `*)`"))
}

/// Leaves out what may follow any operand, and the grammar's own names for things.
fn expectation(failure: &Failure<'_>, is_vague: bool) -> Option<String> {
    let mut choices: Vec<String> = if failure.expects_expression() {
        return None;
    } else if is_vague {
        ["`;`", "an operator", "what closes the construct"].map(str::to_owned).to_vec()
    } else if failure.expects("#") {
        vec!["a pattern".to_owned()]
    } else if failure.expects(".") {
        let words =
            failure.expected.iter().filter(|word| !["(", "[", "."].contains(&word.as_str()));
        words.map(|word| quoted(word)).chain(["an operator".to_owned()]).collect()
    } else if failure.expected_kinds.iter().any(|kind| kind == "name") {
        vec!["a name".to_owned()]
    } else {
        failure.expected.iter().map(|word| quoted(word)).collect()
    };
    let last: String = choices.pop()?;
    Some(if choices.is_empty() { last } else { format!("{} or {last}", choices.join(", ")) })
}

const DEFINITIONS_FIRST: &str =
    "definitions come first in their scope; to open a new one, write `(var x = 1; …)`";
const COMMENTS: &str = "a comment starts with `--`, or stands between `(*` and `*)`";
const NO_RETURN: &str = "there is no `return`: a function's value is that of its body";
const NO_NOT: &str = "there is no “not”: compare with 0, as in `x == 0`";

/// For a name that other languages have built in.
pub fn foreign(name: &str) -> Option<&'static str> {
    match name {
        "return" => Some(NO_RETURN),
        "not" => Some(NO_NOT),
        "print" | "println" => {
            Some("`write (n)` prints an integer, and `printf (\"%s\\n\", s)` prints text")
        }
        "len" => Some("did you mean `length`?"),
        _ => None,
    }
}
