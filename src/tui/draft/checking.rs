//! Reads the text as it stands, for its colours and its errors.

use crate::load::{Loaded, Loader, Refusal};
use crate::syntax::{Class, Diagnostic, Source, Span};
use std::rc::Rc;

pub enum Finding {
    Empty,
    Sound,
    Warning(Remark),
    Error(Remark),
}

pub struct Remark {
    /// Where in the text it is, unless it is about a rule file, an imported file or the flags.
    pub span: Option<Span>,
    pub message: String,
    pub hint: Option<String>,
}

pub struct Checked {
    pub source: Rc<Source>,
    /// The name of its language.
    pub title: &'static str,
    pub colours: Vec<(Span, Class)>,
    pub finding: Finding,
}

fn remark(source: &Source, diagnostic: &Diagnostic) -> Remark {
    let Diagnostic { span, message, hint, .. } = diagnostic;
    Remark {
        span: (source.file_of(span.start) == 0).then_some(*span),
        message: format!("{}: {message}", source.line_name(span.start)),
        hint: hint.clone(),
    }
}

/// Also gives the program, if it loads.
pub fn check(source: Source, loader: &Loader) -> (Checked, Option<Loaded>) {
    let source: Rc<Source> = Rc::new(source);
    let result: Result<Loaded, Refusal> = loader.load(&source);
    let finding: Finding = match &result {
        Ok(loaded) => (loaded.program.warnings().first())
            .map_or(Finding::Sound, |warning| Finding::Warning(remark(&loaded.source, warning))),
        Err(Refusal::Syntax(_, error)) if error.message == Diagnostic::empty_program().message => {
            Finding::Empty
        }
        Err(Refusal::Syntax(whole, error)) => Finding::Error(remark(whole, error)),
        Err(other) => Finding::Error(Remark { span: None, message: other.summary(), hint: None }),
    };
    let (title, colours) = match loader.flags.resolve(&source) {
        Ok((language, _)) => (language.title(), language.highlight(&source)),
        Err(_) => ("", Vec::new()),
    };
    (Checked { source, title, colours, finding }, result.ok())
}
