//! The type of each configuration of a run, under rules that give programs types.

mod contexts;
mod judgement;
mod typed;

pub(super) use contexts::Question;
pub use judgement::Typing;
pub use typed::{Change, Effort, Type, Typed};
