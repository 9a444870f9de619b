//! What WHILE, SimPL and BoolInt* share: a term type, a printer and a driver for their rules.

mod lowering;
mod plain;
mod printer;
mod spelling;
mod surface;
mod term;
mod value;

pub use lowering::{Parse, lower};
pub use plain::read_plain;
pub use spelling::{Body, CLOSERS, Spelling, operator};
pub use surface::{Notation, Parsed, Reading, Surface};
pub use term::{Atom, Form, Node, NodeId, Op, Term};
pub use value::Value;
