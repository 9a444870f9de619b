//! What a search did with the integers and the maps that it was not shown, kept so that it can be done again with others.

mod catalogue;
mod flat_map;
mod followed_maps;
mod holes;
mod operations;
mod recipes;
mod recorder;

pub use catalogue::Catalogue;
pub use flat_map::{Filling, FlatMap};
pub use holes::Holes;
pub use operations::{Action, Operand, Operation};
pub use recipes::{Ingredients, Recipe};
pub use recorder::{Recorded, Recorder};
