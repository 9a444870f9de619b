//! All that a `Debugger` can do, by subject. `dispatch.rs` leads from a command to the rest.

mod branches;
mod breakpoints;
mod choices;
mod completion;
mod decisions;
mod dispatch;
mod displays;
mod loop_table;
mod motion;
mod origin;
mod recent;
mod rules;
mod sharing;
mod slice;
mod timeline;
mod types;
