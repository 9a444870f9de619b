//! A rule file and those that it extends, as one list of declarations and one of rules, all still text.

mod comments;
mod domains;
mod extending;
mod layout;
mod pasted;
mod sets;
mod text;

pub use comments::{CommentMarks, comment_marks};
pub use extending::{Open, Outline};
pub use layout::{Declaration, DeclarationKind, WrittenRule, apart, name_in};
pub use text::Text;
