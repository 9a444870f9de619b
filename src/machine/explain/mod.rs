//! What the engine found, in the words and shapes that the rest of whilst shows.

mod clash;
mod filling;
mod judgement;
mod misses;
mod printer;
mod query;
mod repeated;
mod store_cache;
mod tree;
mod why_not;

pub use misses::NO_RULE;
pub use printer::{Advice, Printer};
pub use store_cache::StoreCache;
