//! Trees, with binders, substitution and equality. They know nothing of rules or of spellings.

mod arithmetic;
mod binding;
mod collection;
mod collection_operations;
mod equality;
mod excerpt;
mod followed;
mod identity;
mod ids;
mod interning;
mod keywords;
mod map;
mod memory;
mod node;
mod signature;
mod stack;
mod substitution;
mod summary;
mod symbol;
mod tree;
mod unknowns;

pub use arithmetic::{MOST_DIGITS, Operator, Undefined};
pub use collection::{Collection, Item, Maker, Sequence};
pub use collection_operations::{CollectionOperation, Joint, SharedKey};
pub use equality::parts_compared;
pub use excerpt::{Excerpt, Part, PartId};
pub use followed::Followed;
pub use identity::Identical;
pub use ids::{Binder, FormId, Order, SortId, SortSet};
pub(crate) use interning::interned;
pub use map::Arrived;
#[cfg(test)]
pub use memory::claim;
pub use memory::{Counter, live_bytes};
pub use signature::{Production, Shape, Signature};
pub use stack::deep;
pub use symbol::Symbol;
pub use tree::{Entry, Map, Node, Origin, Term, Terms, copied};
pub use unknowns::Instantiation;
