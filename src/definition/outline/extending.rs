//! Joins a file to those that it extends, and carries out its `drop` lines.

use super::domains::with_domains;
use super::layout::{Declaration, DeclarationKind, WrittenRule, lay_out};
use super::pasted;
use super::text::Text;
use crate::definition::{Problem, library};
use crate::semantics::closest;
use crate::syntax::{Source, is_blank, quoted};
use std::rc::Rc;

pub const MOST_FILES: usize = 100;

pub const MOST_BYTES: usize = 1 << 20;

/// Inherited parts come first.
#[derive(Default)]
pub struct Outline {
    pub declarations: Vec<Declaration>,
    /// The rules that were dropped are not among these.
    pub rules: Vec<WrittenRule>,
    pub problems: Vec<Problem>,
    /// Whether every file that is extended was found.
    pub is_whole: bool,
    /// The files met so far, each with whether it has been applied.
    files: Vec<(Rc<Source>, bool)>,
    dropped: Vec<String>,
}

impl Outline {
    pub fn of(source: &Rc<Source>, open: &mut Open) -> Outline {
        let mut outline = Outline { is_whole: true, ..Outline::default() };
        outline.apply(&pasted::respelled(source), open);
        outline
    }

    pub fn all(&self, kind: DeclarationKind) -> impl DoubleEndedIterator<Item = &Declaration> {
        self.declarations.iter().filter(move |declaration| declaration.kind == kind)
    }

    /// Whether it stands in the file that was opened, rather than in one that is extended.
    pub fn is_last(&self, text: &Text) -> bool {
        Rc::ptr_eq(text.source(), &self.files[0].0)
    }

    pub fn has_dropped(&self, rule: &str) -> bool {
        self.dropped.iter().any(|name| name == rule)
    }

    fn apply(&mut self, source: &Rc<Source>, open: &mut Open) {
        let index: usize = self.files.len();
        self.files.push((source.clone(), false));
        let embedded = source.name().strip_suffix(".rules").and_then(library::text);
        let file = Text::of(source, source.path().is_none() && embedded == Some(source.text()));
        if source.text().len() > MOST_BYTES {
            self.is_whole = false;
            let hint: &str = "is it a rule file at all?";
            return self
                .problems
                .push(file.part(0..0).error("this file is past the limit of 1 MB", hint));
        }
        let layout = with_domains(lay_out(&file));
        self.problems.extend(layout.problems);
        let of_kind =
            |kind: DeclarationKind| layout.declarations.iter().filter(move |it| it.kind == kind);
        for declaration in of_kind(DeclarationKind::Extends) {
            let names: Vec<Text> = declaration.body.split(|c| c == ',');
            if names.is_empty() {
                self.problems.push(declaration.head.error(
                    "`extends` names nothing",
                    "write `extends while`, or `extends base.rules`",
                ));
            }
            for name in names {
                if let Err(problem) = self.extend(&name, open) {
                    self.is_whole = false;
                    self.problems.push(problem);
                }
            }
        }
        for declaration in of_kind(DeclarationKind::Drop) {
            for name in declaration.body.split(|c| c == ',' || c == '|') {
                if !self.drop(&name) {
                    name.split(is_blank).iter().for_each(|word| self.drop_or_complain(word));
                }
            }
        }
        self.declarations.extend(layout.declarations);
        self.rules.extend(layout.rules);
        self.files[index].1 = true;
    }

    fn extend(&mut self, name: &Text, open: &mut Open) -> Result<(), Problem> {
        let wanted: &str = name.str().trim_matches('"');
        let base: Rc<Source> = if wanted.ends_with(".rules") {
            let hint: &str = "its path starts from the folder of this file";
            let file = open(name.source(), wanted).map_err(|message| name.error(message, hint))?;
            pasted::respelled(&file)
        } else {
            library::source(&wanted.to_lowercase()).ok_or_else(|| {
                let hint: String = match closest(wanted, library::names()) {
                    Some(nearest) => format!("did you mean `{nearest}`?"),
                    None => format!(
                        "a file's name ends in `.rules`; built in are {}",
                        library::names().collect::<Vec<&str>>().join(", ")
                    ),
                };
                name.error(format!("no language or rule set is called {}", quoted(wanted)), hint)
            })?
        };
        // One file may be reached by two paths.
        let is_it = |known: &Source| {
            known.text() == base.text()
                && (known.name() == base.name() || known.path().is_some() && base.path().is_some())
        };
        match self.files.iter().find(|(known, _)| is_it(known)) {
            Some((_, true)) => {}
            Some((_, false)) => {
                let message: String =
                    format!("{} extends itself by way of this line", quoted(wanted));
                return Err(name.error(message, "take one `extends` out of the cycle"));
            }
            None if self.files.len() >= MOST_FILES => {
                return Err(name.error("this is past the limit of 100 files", "join some of them"));
            }
            None => self.apply(&base, open),
        }
        Ok(())
    }

    /// Two rule sets may drop the same rule.
    fn drop(&mut self, name: &Text) -> bool {
        let name: &str = name.str().trim_matches(['[', ']', '(', ')']);
        let is_exact: bool = self.rules.iter().any(|rule| rule.name == name);
        let is_it = |known: &str| known == name || !is_exact && known.eq_ignore_ascii_case(name);
        let gone = self.rules.extract_if(.., |rule| is_it(&rule.name));
        self.dropped.extend(gone.map(|rule| rule.name));
        self.dropped.iter().any(|known| is_it(known))
    }

    fn drop_or_complain(&mut self, name: &Text) {
        if self.drop(name) || !self.is_whole {
            return;
        }
        let hint: String =
            match closest(name.str(), self.rules.iter().map(|rule| rule.name.as_str())) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => {
                    "`drop` takes the name of a rule from a file that this one extends".to_owned()
                }
            };
        self.problems
            .push(name.error(format!("there is no rule {} to drop", quoted(name.str())), hint));
    }
}

/// Finds the file that `extends base.rules` names, given the file that says so.
pub type Open<'a> = dyn FnMut(&Source, &str) -> Result<Rc<Source>, String> + 'a;
