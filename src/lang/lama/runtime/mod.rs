//! Values, memory and the primitive operations, which small steps and big steps both stand on.

mod collect;
mod digest;
mod matching;
mod memory;
mod paged;
mod primitives;
mod text;
mod value;

pub use collect::Collection;
pub use digest::Digests;
pub use matching::{matches, mismatch};
pub use memory::{Address, Cell, Contents, MOST_SLOTS, Memory, Slot};
pub use paged::{Footprint, Paged};
pub use primitives::{Binop, Builtin, Fault, MOST_CALLS, MOST_LINES, World};
pub use text::{BRIEF, datum, function_name, string_literal, text};
pub use value::{Form, Value};
