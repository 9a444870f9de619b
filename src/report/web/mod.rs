//! Web pages that need nothing but themselves. Their HTML, CSS and JavaScript are in `web/`.

mod document;
mod run;
mod step;
mod words;

pub use document::{Heading, TREE};
pub use run::RunPage;
pub use words::Words;
