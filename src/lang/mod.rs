//! The languages. Nothing outside this folder knows which there are.

pub mod boolint;
pub mod kernel;
pub mod simpl;
pub mod while_;

use crate::semantics::Language;

/// The first is the default.
pub static LANGUAGES: &[&dyn Language] = &[];
