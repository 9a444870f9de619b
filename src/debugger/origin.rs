//! `why`: where a value came from.

use super::{Debugger, Refused};
use crate::history::{History, Pulse, Recording};
use crate::semantics::{Interrupted, Origin, Read};
use crate::syntax::Span;

pub struct Provenance {
    pub read: Read,
    pub writer: Writer,
    /// What was read to compute the value.
    pub reads: Vec<Read>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Writer {
    /// It was there before the first step.
    Start,
    /// The `set` command.
    User,
    Program(Span),
}

impl Debugger {
    pub(super) fn why(&mut self, text: &str, pulse: Pulse<'_>) -> Result<Provenance, Refused> {
        let place = self.place(text)?;
        let Some(binding) = place.read(self.at()) else {
            return Err(self
                .unknown(&place.unknown_names())
                .unwrap_or_else(|| format!("`{text}` has no value at this step"))
                .into());
        };
        Ok(self.trace_back(
            Read {
                place: place.variable().unwrap_or(text).to_owned(),
                binding,
            },
            pulse,
        )?)
    }

    pub fn trace_back(&mut self, read: Read, pulse: Pulse<'_>) -> Result<Provenance, Interrupted> {
        let (branch, written) = (&mut self.branches[self.current], read.binding.written);
        if read.binding.is_by_user {
            return Ok(Provenance {
                read,
                writer: Writer::User,
                reads: Vec::new(),
            });
        }
        if written == 0 {
            return Ok(Provenance {
                read,
                writer: Writer::Start,
                reads: Vec::new(),
            });
        }
        let history: &mut History = &mut branch.history;
        let mut run = Recording {
            history,
            machine: &mut *self.scratch,
            pulse,
        };
        let Origin { span, reads } =
            self.loaded
                .program
                .origin_of(&read.place, written, &mut run)?;
        Ok(Provenance {
            read,
            writer: Writer::Program(span),
            reads,
        })
    }
}
