//! The languages. Nothing outside this folder knows which there are.

pub mod kernel;

use crate::semantics::Language;

/// The first is the default.
pub static LANGUAGES: &[&dyn Language] = &[];
