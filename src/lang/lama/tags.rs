//! The tags of S-expressions.

use crate::semantics::Name;
use std::cell::RefCell;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag(pub u32);

impl Tag {
    pub const CONS: Tag = Tag(0);
    /// Of what `regexp` gives, whose one element is the pattern.
    pub const REGEXP: Tag = Tag(1);
}

/// Shared by a program and the expressions typed about it, which may bring new tags.
pub struct Tags {
    /// Each with its number.
    names: RefCell<Vec<(Name, i64)>>,
    known: RefCell<HashMap<Name, Tag>>,
}

impl Default for Tags {
    /// A program cannot write these, since they have no capital.
    fn default() -> Tags {
        let tags = Tags { names: RefCell::default(), known: RefCell::default() };
        for name in ["cons", "regexp"] {
            tags.intern(name);
        }
        tags
    }
}

impl Tags {
    pub fn intern(&self, name: &str) -> Tag {
        let mut known = self.known.borrow_mut();
        *known.entry(name.into()).or_insert_with(|| {
            let mut names = self.names.borrow_mut();
            names.push((name.into(), tag_number(name.as_bytes())));
            Tag(names.len() as u32 - 1)
        })
    }

    pub fn name(&self, tag: Tag) -> Name {
        self.names.borrow()[tag.0 as usize].0.clone()
    }

    pub fn number(&self, tag: Tag) -> i64 {
        self.names.borrow()[tag.0 as usize].1
    }
}

/// Lama reads the first ten characters of a tag as digits in base 64.
pub fn tag_number(name: &[u8]) -> i64 {
    let digit = |byte: u8| match byte {
        b'_' => 0,
        b'a'..=b'z' => 1 + (byte - b'a'),
        b'A'..=b'Z' => 27 + (byte - b'A'),
        b'0'..=b'9' => 53 + (byte - b'0'),
        _ => 63,
    };
    name.iter().take(10).fold(0, |number, &byte| number << 6 | i64::from(digit(byte)))
}
