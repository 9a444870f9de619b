//! The screen's state, and what keys, clicks, replies and saved files do to it. It touches no terminal.

mod commands;
mod exports;
mod input;
mod quiz;
mod reload;
mod screen;
mod state;
mod status;
mod typing;

pub use exports::export_screen;
pub use state::{App, Mode, Request, SPEEDS, Settings, Tone};
