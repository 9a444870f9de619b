//! WHILE's reader, which takes each course's spellings. Its rules are in `rules/`.

mod surface;

pub use surface::Syntax;
#[cfg(test)]
pub use surface::queried_colours;
