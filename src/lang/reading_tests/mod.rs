//! From text to terms and back, in WHILE, SimPL and BoolInt*.

mod comments;
mod constructs;
mod limits;
mod mistakes;
mod printing;
mod properties;
mod spellings;

use super::surface::{Parsed, Reading, Surface};
use crate::semantics::Print;
use crate::syntax::{Diagnostic, Source};

const WHILE: &dyn Surface = &super::while_::Syntax;
const SIMPL: &dyn Surface = &super::simpl::Syntax;
const BOOLINT: &dyn Surface = &super::boolint::Syntax;

fn try_read(surface: &dyn Surface, text: &str) -> Result<Parsed, Diagnostic> {
    surface.read(&Source::new("test", text), Reading::Program)
}

#[track_caller]
fn read(surface: &dyn Surface, text: &str) -> Parsed {
    match try_read(surface, text) {
        Ok(parsed) => parsed,
        Err(error) => panic!("{text:.200}\n{error:?}"),
    }
}

fn printed(parsed: &Parsed, print: Print) -> String {
    parsed.notation.print(&parsed.term, print, &[]).to_string()
}
