//! How results are written out: as text, JSON, LaTeX, Typst and web pages.

mod ascii;
pub mod derivation;
pub mod diagnostic;
pub mod export;
pub mod findings;
pub mod flow;
mod formula;
pub mod json;
mod names;
pub mod outcome;
pub mod reply;
pub mod rules;
pub mod script;
pub mod share;
pub mod step;
mod text;
pub mod trace;
mod typeset;
pub mod verdict;
mod web;

pub use ascii::ascii;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Latex,
    Typst,
    Html,
}

impl Format {
    pub fn of_extension(extension: &str) -> Option<Format> {
        match extension.to_ascii_lowercase().as_str() {
            "txt" | "text" | "trace" => Some(Format::Text),
            "json" | "jsonl" | "ndjson" => Some(Format::Json),
            "tex" | "latex" => Some(Format::Latex),
            "typ" | "typst" => Some(Format::Typst),
            "html" | "htm" => Some(Format::Html),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub format: Format,
    /// For LaTeX and Typst: the body alone, to paste into another document.
    pub fragment: bool,
    /// For text: the columns that there are.
    pub width: usize,
    /// For text: whilst's own symbols are written in ASCII.
    pub ascii: bool,
}
