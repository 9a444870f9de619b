//! What the environment says of the terminal.

use clap::ColorChoice;
use std::ffi::OsString;

fn variable(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

/// With no locale named at all, as in a container or on Windows, it is taken to.
pub fn has_utf8() -> bool {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(variable);
    locale.is_none_or(|locale| {
        let name: String = locale.to_string_lossy().to_ascii_lowercase();
        name.contains("utf-8") || name.contains("utf8")
    })
}

pub fn screen_has_colour(choice: ColorChoice) -> bool {
    match choice {
        ColorChoice::Auto if variable("NO_COLOR").is_some() => false,
        ColorChoice::Auto if variable("CLICOLOR_FORCE").is_some() => true,
        ColorChoice::Auto => variable("CLICOLOR").is_none_or(|value| value != "0"),
        choice => choice == ColorChoice::Always,
    }
}
