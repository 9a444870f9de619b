//! Puts a page together. A user's text is in its title, escaped, and in its JSON, which the script only ever sets as text.

use crate::load::Loaded;
use crate::syntax::printable;
use serde_json::Value;
use std::io::{self, Write};

macro_rules! embedded {
    ($file:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/web/", $file))
    };
}

/// What one kind of page adds to the frame that all have.
pub struct Template {
    body: &'static str,
    style: &'static str,
    script: &'static str,
}

pub const RUN: Template = Template {
    body: embedded!("run.html"),
    style: embedded!("run.css"),
    script: embedded!("run.js"),
};

pub const TREE: Template = Template {
    body: embedded!("tree.html"),
    style: embedded!("tree.css"),
    script: embedded!("tree.js"),
};

pub struct Heading {
    pub title: String,
    /// The language and its rules.
    pub subtitle: String,
}

impl Heading {
    /// It names no folder, since a page is made to be given away.
    pub fn of(loaded: &Loaded) -> Heading {
        let file_name = |path: &'static str| path.rsplit(std::path::is_separator).next();
        let rules = loaded.options.rules.iter().copied().filter_map(file_name);
        // The title of a language that one rule file defines says it all.
        let rules = rules.filter(|_| !loaded.has_own_rules() || loaded.options.rules.len() > 1);
        let unset = loaded.options.unset_zero.then_some("unset zero");
        let parts: Vec<&str> =
            [loaded.language.title()].into_iter().chain(rules).chain(unset).collect();
        let title: &str = match loaded.source.short_name(0) {
            "-e" | "standard input" => "A program",
            name => name,
        };
        Heading { title: title.to_owned(), subtitle: parts.join(" · ") }
    }
}

impl Template {
    pub fn write(&self, out: &mut dyn Write, heading: &Heading, data: &Value) -> io::Result<()> {
        let escaped = |text: &str| html_escape::encode_text(&printable(text)).into_owned();
        // The frame is cut at its own slots alone, so nothing that fills one is searched for more.
        for (index, part) in embedded!("page.html").split('@').enumerate() {
            match part {
                _ if index % 2 == 0 => write!(out, "{part}"),
                "title" => write!(out, "{}", escaped(&heading.title)),
                "subtitle" => write!(out, "{}", escaped(&heading.subtitle)),
                "style" => write!(out, "{}{}", embedded!("page.css"), self.style),
                "body" => write!(out, "{}", self.body),
                // Without a `<`, the data can neither end its element nor open a comment.
                "data" => write!(out, "{}", data.to_string().replace('<', "\\u003c")),
                "script" => write!(out, "{}{}", embedded!("page.js"), self.script),
                other => unreachable!("page.html has no slot `{other}`"),
            }?;
        }
        out.flush()
    }
}
