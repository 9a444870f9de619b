//! Terms that are equal, and alike too in all that equality looks past: names, spans, spellings and stamps.

use super::stack::deep;
use super::tree::Term;
use std::hash::{Hash, Hasher};

/// A term as a key that only an identical one matches. What is followed matches the same hole.
#[derive(Clone)]
pub struct Identical(pub Term);

impl PartialEq for Identical {
    fn eq(&self, other: &Identical) -> bool {
        self.0.is_identical(&other.0)
    }
}

impl Eq for Identical {}

impl Hash for Identical {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.0, self.0.span()).hash(hasher);
    }
}

impl Term {
    pub fn is_identical(&self, other: &Term) -> bool {
        let is_alias = |term: &Term| matches!(term, Term::Constant { is_alias: true, .. });
        let outside =
            |term: &Term| (term.span(), term.origin(), is_alias(term), term.has_followed());
        match (self, other) {
            _ if outside(self) != outside(other) => false,
            (Term::Followed(a), Term::Followed(b)) => a == b,
            _ if self.is_same(other) => true,
            (Term::Node(a), Term::Node(b)) => {
                let mut operands = a.kids().iter().zip(b.kids());
                a.form == b.form && deep(|| operands.all(|(a, b)| a.is_identical(b)))
            }
            (Term::Map(a), Term::Map(b)) if self.has_followed() => {
                a.followed().is_some()
                    && (a.followed(), a.sort, a.has_names())
                        == (b.followed(), b.sort, b.has_names())
            }
            (Term::Map(a), Term::Map(b)) => deep(|| {
                let mut entries = a.in_order().zip(b.in_order());
                (a.sort, a.len()) == (b.sort, b.len())
                    && entries.all(|((k, a), (l, b))| {
                        a.written == b.written
                            && k.is_identical(l)
                            && a.value.is_identical(&b.value)
                    })
            }),
            _ => false,
        }
    }
}
