//! All that a `Debugger` can do, by subject. `dispatch.rs` leads from a command to the rest.

mod branches;
mod breakpoints;
mod calls;
mod choices;
mod completion;
mod decisions;
mod dispatch;
mod displays;
mod elements;
mod hiding;
mod inference;
mod loop_table;
mod motion;
mod origin;
mod races;
mod recent;
mod rules;
mod sharing;
mod slice;
mod timeline;
mod types;
