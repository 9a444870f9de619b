//! What is wrong with a rule file.

use crate::syntax::{Diagnostic, Source};
use std::rc::Rc;

/// An error or a warning about a rule file.
#[derive(Clone)]
pub struct Problem {
    pub source: Rc<Source>,
    pub diagnostic: Diagnostic,
}
