//! Runs loops and calls as operations on registers, and takes the same steps as the rules would.
//!
//! From one turn of a loop to the next, only the integers and the maps of a configuration change. So the rules are run once,
//! with each of those followed ([`Recorder`](crate::engine::Recorder)). What is left of the 13 steps of
//! `while (i < n) (s := s + i; i := i + 1)` is a [block](block): three loads, a comparison, two additions, two writes, and the
//! [shape](shape) that comes next. A term is built again only where someone looks at one.

mod block;
mod cache;
mod callers;
mod cursor;
mod recording;
mod shape;

pub use block::Landing;
pub use cache::Specialiser;
pub use cursor::{Cursor, Rest};
