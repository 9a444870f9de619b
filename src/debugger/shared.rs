//! What `share` gives.

pub struct Shared {
    /// A command line that reopens this step.
    pub command: String,
    /// Says which files that needs.
    pub note: String,
}
