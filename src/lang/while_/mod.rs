mod surface;

pub use surface::Syntax;
