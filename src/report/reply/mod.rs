//! What a debugger command gave, as text and as JSON.

pub mod calls;
pub mod causes;
pub mod choices;
pub mod inference;
pub mod json;
pub mod text;
pub mod types;
pub mod words;
