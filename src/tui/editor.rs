//! Opens the user's editor.

use crate::files::cause;
use std::path::Path;
use std::process::{Command, ExitStatus};

pub fn open(path: &Path, line: usize) -> Result<(), String> {
    let chosen: Option<String> = ["EDITOR", "VISUAL"]
        .iter()
        .filter_map(|name| std::env::var(name).ok())
        .find(|editor| !editor.trim().is_empty());
    let editor: String =
        chosen.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "nano" }.to_owned());
    let words: Vec<String> = if Path::new(&editor).is_file() {
        vec![editor.clone()]
    } else {
        shell_words::split(&editor).unwrap_or_default()
    };
    let (program, flags) = words
        .split_first()
        .ok_or_else(|| format!("$EDITOR is `{editor}`, which is no command"))?;
    let mut command = Command::new(program);
    command.args(flags);
    // An absolute path cannot be taken for a flag.
    let file = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let at_line: String = format!("{}:{line}", file.display());
    match Path::new(program)
        .file_stem()
        .and_then(|name| name.to_str())
        .unwrap_or_default()
    {
        "code" | "codium" | "code-insiders" => command.args(["--goto", &at_line]),
        "hx" | "helix" | "subl" | "zed" => command.arg(at_line),
        "notepad" | "open" | "xdg-open" | "edit" => command.arg(file),
        _ => command.arg(format!("+{line}")).arg(file),
    };
    let status: ExitStatus = command.status().map_err(|error| {
        format!(
            "cannot start `{program}`: {}; set $EDITOR to your editor",
            cause(&error)
        )
    })?;
    if status.success() {
        Ok(())
    } else {
        Err(format!("`{program}` failed ({status})"))
    }
}
