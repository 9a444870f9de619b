//! The three answers that a question can have.

/// What a search comes to. An empty list cannot tell "there is none" from "I stopped looking", so the second has a case of
/// its own, which each caller has to face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Verdict<Evidence, Reason, Extent> {
    /// With evidence that has been checked.
    Yes(Evidence),
    /// All was tried.
    No(Reason),
    /// The search was cut short, and this is how far it went.
    Undecided(Extent),
}

impl<Evidence, Reason, Extent> Verdict<Evidence, Reason, Extent> {
    pub fn evidence(&self) -> Option<&Evidence> {
        if let Verdict::Yes(evidence) = self { Some(evidence) } else { None }
    }

    pub fn map<T>(self, change: impl FnOnce(Evidence) -> T) -> Verdict<T, Reason, Extent> {
        match self {
            Verdict::Yes(evidence) => Verdict::Yes(change(evidence)),
            Verdict::No(reason) => Verdict::No(reason),
            Verdict::Undecided(extent) => Verdict::Undecided(extent),
        }
    }
}
