//! The command that replays a finding, spelled for this system's shell.

use crate::syntax::printable;
use std::fmt;

/// A command line, to be pasted into a shell.
#[derive(Clone)]
pub struct Command {
    /// The debugger has no subcommand, so there it is empty.
    subcommand: &'static str,
    words: Vec<String>,
}

impl Command {
    pub fn new(subcommand: &'static str, words: Vec<String>) -> Command {
        Command { subcommand, words }
    }

    pub fn with_choices(mut self, choices: &[usize]) -> Command {
        // A run takes choice 1 unless it is told otherwise.
        if let Some(last) = choices.iter().rposition(|&choice| choice > 1) {
            let numbers: Vec<String> = choices[..=last].iter().map(usize::to_string).collect();
            self.words.extend(["--choices".to_owned(), numbers.join(",")]);
        }
        self
    }

    pub fn at_step(mut self, step: u64) -> Command {
        if step > 0 {
            self.subcommand = "debug";
            self.words.extend(["-x".to_owned(), format!("goto {step}")]);
        }
        self
    }

    /// The same command on one line that a terminal shows as it is.
    pub fn on_one_line(&self) -> String {
        self.spelled(if cfg!(windows) { for_windows } else { for_posix })
    }

    fn spelled(&self, spell: fn(&str) -> String) -> String {
        let start: String = format!("whilst {}", self.subcommand).trim_end().to_owned();
        self.words.iter().fold(start, |line, word| line + " " + &spell(word))
    }
}

/// Words are escaped with quotes alone, so that a script can split it without a shell.
impl fmt::Display for Command {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.spelled(quoted))
    }
}

fn quoted(word: &str) -> String {
    let is_plain = |it: char| it.is_ascii_alphanumeric() || "=,./-_".contains(it);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

/// `printf` makes line breaks and other controls.
fn for_posix(word: &str) -> String {
    // Within quotes, fish takes a backslash before another or before a quote for an escape.
    let escapes: bool = word.contains(r"\\") || word.contains(r"\'") || word.ends_with('\\');
    match printable(word) == word && !escapes {
        true => quoted(word),
        false => format!("\"$(printf %b {})\"", quoted(&escaped(word))),
    }
}

/// PowerShell reads these double quotes, and so does `cmd` if they hold no escape.
fn for_windows(word: &str) -> String {
    // PowerShell makes a list of `2,1`, and splits a flag at a dot.
    let marks: &str = if word.starts_with('-') { "-" } else { r"=./\-_" };
    if !word.is_empty() && word.chars().all(|it| it.is_ascii_alphanumeric() || marks.contains(it)) {
        return word.to_owned();
    }
    let escape = |character: char| match character.to_string() {
        _ if character == '\n' => "`n".to_owned(),
        text if "$`\"“”„".contains(character) => format!("`{text}"),
        text if printable(&text) == text => text,
        _ => format!("$([char]::ConvertFromUtf32({}))", u32::from(character)),
    };
    format!("\"{}\"", word.chars().map(escape).collect::<String>())
}

/// What `printf %b` turns back into `word`.
fn escaped(word: &str) -> String {
    let escape = |character: char| match character.to_string() {
        _ if "\n\r\t".contains(character) => character.escape_default().to_string(),
        // Even in these quotes, fish reads a doubled backslash, and an old bash reads `!n`.
        text if printable(&text) == text && !"\\!".contains(character) => text,
        text => text.bytes().map(|byte| format!("\\0{byte:03o}")).collect(),
    };
    word.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn words_are_quoted_for_powershell() {
        let words =
            [r"week1\a.while", "--choices", "2,1", "", "goto 3", "x := 1;\n\tprint \"$x's\""];
        let expected = [
            r"week1\a.while",
            "--choices",
            r#""2,1""#,
            r#""""#,
            r#""goto 3""#,
            r#""x := 1;`n$([char]::ConvertFromUtf32(9))print `"`$x's`"""#,
        ];
        assert_eq!(words.map(super::for_windows), expected);
    }
}
