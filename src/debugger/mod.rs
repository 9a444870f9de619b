//! Commands in, state out. The screen and `--batch` both drive a [`Debugger`].

mod branch;
mod breakpoint;
mod calls;
mod cause;
mod command;
mod control;
mod hidden;
mod lines;
mod manual;
mod operations;
mod order;
mod reply;
mod shared;
mod state;
mod summary;

pub use calls::{CallRow, Called, Followed};
pub use cause::{Cause, DecidedTest, Returned, Stale, Writer};
pub use command::{COMMANDS, Command, Direction, Effect, Motion, usage_of};
pub use control::FlowIndex;
pub use order::natural_key;
pub use reply::{Comparison, Difference, LoopTable, Outcomes, Refused, Reply, Stop, TypeHere};
pub use shared::Shared;
pub use state::Debugger;
pub use summary::{Entry, Marks, Write};

#[cfg(test)]
mod tests;
