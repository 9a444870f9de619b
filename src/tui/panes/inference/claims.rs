//! A line of an inference's tree, lit where the last step has solved something.

use crate::machine::inference::{DETAILS, Inference, Standing};
use crate::report::flow;
use crate::semantics::Doc;
use crate::tui::text::{self, Row};
use crate::tui::theme::{self, Theme};
use ratatui::style::Style;

/// An inference at one step.
#[derive(Clone, Copy)]
pub struct Moment<'a> {
    pub theme: Theme,
    pub inference: &'a Inference,
    pub step: u64,
}

impl Moment<'_> {
    pub fn lit(self, doc: &Doc) -> Row {
        let lines = flow::lay_out(self.theme.is_ascii, doc, usize::from(u16::MAX), true);
        text::styled(
            &lines[0],
            |it| if it.is_produced { self.theme.written() } else { theme::PLAIN },
        )
    }

    /// `detail` is an index into `DETAILS`.
    pub fn claim(self, line: usize, detail: usize) -> Row {
        self.lit(&self.inference.claim(line, self.step, DETAILS[detail]))
    }

    /// In as much detail as fits.
    pub fn claim_within(self, line: usize, width: usize) -> Row {
        let last: usize = DETAILS.len() - 1;
        let fitting =
            (0..last).map(|detail| self.claim(line, detail)).find(|it| it.width() <= width);
        fitting.unwrap_or_else(|| text::clipped(self.claim(line, last), width))
    }

    pub fn standing(self, line: usize) -> Standing {
        self.inference.standing(line, self.step)
    }

    pub fn sign_style(self, line: usize) -> Style {
        match self.standing(line) {
            Standing::Next => self.theme.redex(),
            Standing::Failed => self.theme.stuck(),
            Standing::Proved => theme::GOOD,
            Standing::Waiting | Standing::Begun => theme::FAINT,
        }
    }

    /// The premises of a line that have been asked for. A `brief` tree leaves out the side conditions that held at once.
    pub fn premises(self, line: usize, is_brief: bool) -> impl DoubleEndedIterator<Item = usize> {
        let lines = &self.inference.lines;
        lines[line].premises.iter().copied().filter(move |&it| {
            let is_dull: bool = lines[it].is_condition && lines[it].begun == Some(lines[it].asked);
            lines[it].asked <= self.step && !(is_brief && is_dull)
        })
    }
}
