//! The innermost call of a configuration, with holes for the integers and the maps that change.

use crate::definition::RelationId;
use crate::term::Identical;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Shape {
    pub relation: RelationId,
    pub inputs: Vec<Identical>,
    /// Which of its maps is the store that the debugger shows, if one is.
    pub store: Option<u32>,
    /// How many holes it has for integers.
    pub integers: usize,
    /// Whether it has no caller.
    pub is_outermost: bool,
}
