//! A terminal debugger for operational semantics.
//!
//! The product is the `whilst` command; `docs/usage.md` describes what scripts can rely on.

mod lang;
mod report;
mod semantics;
mod syntax;
