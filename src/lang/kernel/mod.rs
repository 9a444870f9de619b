//! What WHILE, SimPL and BoolInt* share: a term type, a printer and a driver for their rules.

mod surface;
mod term;
mod value;

pub use surface::{Notation, Parsed, Reading, Surface};
pub use term::{Atom, Form, Node, NodeId, Op, Term};
pub use value::Value;
