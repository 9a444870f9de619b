//! What a call's operands say: the function's name, and the arguments.

use crate::definition::FormKind;
use crate::machine::Setup;
use crate::semantics::Name;
use crate::term::Term;

pub const NAMELESS: &str = "a call";

/// The name that a term is. A local one goes without its number.
fn name_of(program: &Setup, term: &Term) -> Option<Name> {
    let name: &Term = if program.engine.is_numbered(term) { &term.kids()[0] } else { term };
    Some(name.as_name()?.text().into())
}

/// The first name among the operands of a call.
pub fn name_in(program: &Setup, operands: &[Term]) -> Option<Name> {
    operands.iter().find_map(|operand| name_of(program, operand))
}

/// The operands of a call as it is written, with lists spread out, and without the one that says what is called.
pub fn arguments_of<'t>(program: &Setup, call: &'t Term) -> Vec<&'t Term> {
    let (engine, operands) = (&program.engine, call.kids());
    let named: Option<usize> = operands.iter().position(|it| name_of(program, it).is_some());
    let callee: Option<usize> = named.or((operands.len() > 1).then_some(0));
    let spread = |(_, operand): (usize, &'t Term)| match engine.kind_of(operand) {
        FormKind::ListCell | FormKind::ListEnd => engine.elements(operand).collect(),
        _ => vec![operand],
    };
    operands.iter().enumerate().filter(|&(at, _)| Some(at) != callee).flat_map(spread).collect()
}
