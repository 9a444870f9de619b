//! What a debugger command gave, as text and as JSON.

use super::text::Line;
use super::{Settings, formula};
use crate::semantics::Bindings;

pub fn store(store: &Bindings, settings: Settings) -> String {
    Line::new(settings)
        .formula(&formula::store(store))
        .text
        .clone()
}
