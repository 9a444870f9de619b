//! Values, memory and the primitive operations, which small steps and big steps both stand on.

mod builtins;
mod collect;
mod digest;
mod format;
mod library;
mod matching;
mod memory;
mod order;
mod paged;
mod primitives;
mod regexp;
mod text;
mod value;
mod world;

pub use builtins::{Builtin, Sort, Std};
pub use collect::Collection;
pub use digest::Digests;
pub use library::{Application, Complaint, Library, Objection};
pub use matching::{matches, mismatch};
pub use memory::{Address, Cell, Contents, MOST_SLOTS, Memory, Slot};
pub use paged::{Footprint, Paged};
pub use primitives::{Binop, Fault, MOST_CALLS};
pub use text::{BRIEF, datum, function_name, string_literal, text};
pub use value::{Form, Value};
pub use world::{MOST_LINES, MOST_OUTPUT, World};
