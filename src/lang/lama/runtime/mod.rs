//! Memory and the primitive operations, which small steps and big steps both stand on.

mod arithmetic;
mod collect;
mod digest;
mod fault;
mod format;
mod library;
mod matching;
mod memory;
mod order;
mod paged;
mod regexp;
mod text;
mod world;

pub use collect::Collection;
pub use digest::Digests;
pub use fault::{BuiltinError, Fault, MOST_CALLS, StuckReason};
pub use library::{Application, Library};
pub use matching::{matches, mismatch};
pub use memory::{Cell, Contents, MOST_SLOTS, Memory, Slot};
pub use paged::{Footprint, Paged};
pub use text::{BRIEF, datum, function_name, string_literal, text};
pub use world::{MOST_LINES, MOST_OUTPUT, World};
