//! Breakpoints and watches.

use super::rules;
use crate::debugger::breakpoint::{Breakpoint, Trigger};
use crate::debugger::command::Request;
use crate::debugger::lines;
use crate::debugger::reply::{Refused, Reply};
use crate::debugger::state::Debugger;
use crate::semantics::{Expression, Name, Rule, closest};
use crate::syntax::{Position, Source, Span};
use std::ops::Range;
use std::rc::Rc;

fn no_breakpoint(id: usize) -> Refused {
    format!("there is no breakpoint {id}; `breakpoints` lists them").into()
}

impl Debugger {
    pub fn breakpoints(&self) -> &[Breakpoint] {
        &self.breakpoints
    }

    /// Which of the source's files the redex came from; the first if there is no redex.
    pub fn file(&self) -> usize {
        self.at().span().map_or(0, |span| self.loaded.source.file_of(span.start))
    }

    /// The line that the redex came from.
    pub fn line(&self) -> Option<usize> {
        self.at().span().map(|span| self.loaded.source.line_of(span.start))
    }

    /// The commands that would set the breakpoints and watches again, and hide the same rules.
    pub fn stop_commands(&self) -> Vec<String> {
        let set = self.breakpoints.iter().map(|each| {
            format!("{}{}", if each.is_enabled { "" } else { "disable " }, each.command())
        });
        let hidden = self.hidden.0.iter().map(|rule| format!("hide {}", rule.plain_name()));
        set.chain(hidden).collect()
    }

    /// Switches one breakpoint on or off, or with no `id` all of them.
    pub(super) fn enable(&mut self, id: Option<usize>, is_enabled: bool) -> Result<Reply, Refused> {
        let chosen = self.breakpoints.iter_mut().filter(|each| id.is_none_or(|id| id == each.id));
        let count: usize = chosen.map(|each| each.is_enabled = is_enabled).count();
        match id {
            Some(id) if count == 0 => Err(no_breakpoint(id)),
            _ => Ok(Reply::Enabled(count, is_enabled)),
        }
    }

    pub(super) fn add_breakpoint(
        &mut self,
        request: &Request,
        is_enabled: bool,
    ) -> Result<Reply, Refused> {
        let (mut breakpoint, unknown) = self.resolve(self.last_id + 1, request.clone())?;
        breakpoint.is_enabled = is_enabled;
        self.last_id = breakpoint.id;
        self.breakpoints.push(breakpoint);
        Ok(Reply::Added { id: self.last_id, warning: self.unknown(&unknown) })
    }

    /// Deletes one breakpoint, or with no `id` all of them. Returns how many went.
    pub(super) fn delete(&mut self, id: Option<usize>) -> Result<usize, Refused> {
        let before: usize = self.breakpoints.len();
        self.breakpoints.retain(|breakpoint| id.is_some_and(|id| id != breakpoint.id));
        match id {
            Some(id) if self.breakpoints.len() == before => Err(no_breakpoint(id)),
            _ => Ok(before - self.breakpoints.len()),
        }
    }

    /// Sets an earlier version's breakpoints again, and returns those that no longer fit.
    pub(super) fn carry_over(
        &mut self,
        breakpoints: Vec<Breakpoint>,
        old: &Source,
    ) -> Vec<Breakpoint> {
        let mut lost: Vec<Breakpoint> = Vec::new();
        for breakpoint in breakpoints {
            let mut request: Request = breakpoint.request.clone();
            if let Request::Line { file: name, line: Some(line), column, .. } = &mut request {
                let (was, new): (&Source, &Source) =
                    (old.file(breakpoint.file.unwrap_or(0)), &self.loaded.source);
                let Some(file) = new.files().position(|file| file.name() == was.name()) else {
                    lost.push(breakpoint);
                    continue;
                };
                *name = Some(was.name().to_owned());
                let moved: usize = lines::follow(was, new.file(file), *line);
                *line = self.statement_lines(file).find(|&start| start >= moved).unwrap_or(moved);
                *column = column.filter(|_| self.statement_at(file, *line, *column).is_ok());
            }
            match self.resolve(breakpoint.id, request) {
                Ok((kept, _)) => {
                    self.breakpoints.push(Breakpoint { is_enabled: breakpoint.is_enabled, ..kept })
                }
                Err(_) => lost.push(breakpoint),
            }
        }
        lost
    }

    /// The breakpoint, and the names in it that the program does not have.
    fn resolve(&self, id: usize, mut request: Request) -> Result<(Breakpoint, Vec<Name>), String> {
        let program = &self.loaded.program;
        let mut in_file: Option<usize> = None;
        let trigger: Trigger = match &mut request {
            Request::Line { file: name, line, column, condition } => {
                let source: &Source = &self.loaded.source;
                let file: usize = *in_file.insert(self.file_named(name.as_deref())?);
                *name = source.has_imports().then(|| source.short_name(file).to_owned());
                let line: usize = *line.insert(
                    line.or(self.line())
                        .ok_or("the program has ended: name a line, as in `break 3`")?,
                );
                Trigger::Statement(
                    self.statement_at(file, line, *column)?,
                    condition.as_deref().map(|text| self.condition(text)).transpose()?,
                )
            }
            Request::Label(label, condition) => {
                let inside: Span = (program.labelled(label))
                    .ok_or_else(|| format!("nothing has the label `^{label}`"))?;
                let holds_it = |span: &&Span| span.start <= inside.start && inside.start < span.end;
                let statement: &Span =
                    program.statements().iter().rfind(holds_it).unwrap_or(&inside);
                let Position { line, column } = self.loaded.source.position(statement.start);
                let request = Request::Line {
                    file: None,
                    line: Some(line),
                    column: Some(column),
                    condition: condition.take(),
                };
                return self.resolve(id, request);
            }
            Request::Function(name, condition) => Trigger::Call(
                self.function_named(name)?,
                condition.as_deref().map(|text| self.condition(text)).transpose()?,
            ),
            Request::Rule(name) => {
                let rule: &'static Rule =
                    rules::named(name, &self.step_rules(), "small-step rule")?;
                *name = rule.plain_name();
                Trigger::Rule(rule, self.is_context_rule(rule))
            }
            Request::Condition(text) => Trigger::TurnsTrue(self.condition(text)?),
            Request::Watch(text) => match program.place(text) {
                Ok(place) => Trigger::Changes(place),
                Err(_) => Trigger::Differs(program.expression(text)?),
            },
        };
        let unknown: Vec<Name> = match &trigger {
            Trigger::Statement(_, Some(expression))
            | Trigger::Call(_, Some(expression))
            | Trigger::TurnsTrue(expression)
            | Trigger::Differs(expression) => expression.unknown_names(),
            Trigger::Changes(place) => place.unknown_names(),
            _ => Vec::new(),
        };
        Ok((Breakpoint { id, is_enabled: true, request, trigger, file: in_file }, unknown))
    }

    fn function_named(&self, name: &str) -> Result<Name, String> {
        let all: Vec<Name> = self.functions();
        all.iter().find(|known| ***known == *name).cloned().ok_or_else(|| {
            let is_rule: bool = rules::named(name, &self.step_rules(), "rule").is_ok();
            let is_defined: bool = (self.loaded.glossary())
                .is_some_and(|it| it.definitions().any(|(known, _)| known.text() == name));
            match (closest(name, all.iter().map(|known| &**known)), self.need_calls()) {
                _ if is_rule => format!("`{name}` is a rule: write `break rule {name}`"),
                _ if is_defined => {
                    format!(
                        "`{name}` is a definition, which takes no step: break at a line instead"
                    )
                }
                (Some(meant), _) => {
                    format!("there is no function `{name}`: did you mean `{meant}`?")
                }
                (None, Ok(())) => format!("there is no function `{name}`; Tab lists them"),
                (None, Err(cause)) => format!("`{name}` is no line number, and {cause}"),
            }
        })
    }

    fn condition(&self, text: &str) -> Result<Rc<dyn Expression>, String> {
        let fit = |condition: Rc<dyn Expression>| {
            condition.misfit_as_condition().map_or(Ok(condition), |cause| Err(cause.to_owned()))
        };
        self.loaded
            .program
            .expression(text)
            .and_then(fit)
            .map_err(|cause| format!("in the condition `{text}`: {cause}"))
    }

    fn file_named(&self, name: Option<&str>) -> Result<usize, String> {
        let source: &Source = &self.loaded.source;
        let Some(name) = name else {
            return Ok(self.file());
        };
        source.file_named(name).ok_or_else(|| {
            let files = 0..source.files().count();
            let known: Vec<&str> = files.map(|file| source.short_name(file)).collect();
            format!("`{name}` is no file of the program, which is read from {}", known.join(", "))
        })
    }

    /// The indices of the statements in one file.
    fn statements_in(&self, file: usize) -> Range<usize> {
        let before = |file: usize| {
            let statements: &[Span] = self.loaded.program.statements();
            statements.partition_point(|span| self.loaded.source.file_of(span.start) < file)
        };
        before(file)..before(file + 1)
    }

    fn statement_lines(&self, file: usize) -> impl DoubleEndedIterator<Item = usize> + '_ {
        self.loaded.program.statements()[self.statements_in(file)]
            .iter()
            .map(|span| self.loaded.source.line_of(span.start))
    }

    pub(super) fn statement_at(
        &self,
        file: usize,
        line: usize,
        column: Option<usize>,
    ) -> Result<usize, String> {
        let source: &Source = &self.loaded.source;
        let place: String = match source.has_imports() {
            true => format!("line {line} of {}", source.short_name(file)),
            false => format!("line {line}"),
        };
        let last: usize = source.file(file).line_count();
        if !(1..=last).contains(&line) {
            return Err(format!("there is no {place}: the last is {last}"));
        }
        let wanted = Position { line, column: column.unwrap_or(1) };
        let range: Range<usize> = self.statements_in(file);
        let statements: &[Span] = &self.loaded.program.statements()[range.clone()];
        let index: usize = statements.partition_point(|span| source.position(span.start) < wanted);
        match statements.get(index).map(|span| source.line_of(span.start)) {
            Some(found) if found == line => Ok(range.start + index),
            _ if column.is_some() => {
                Err(format!("no statement starts on {place} at or after column {}", wanted.column))
            }
            next => Err(match next.or(self.statement_lines(file).next_back()) {
                Some(near) => format!("no statement starts on {place}; one does on line {near}"),
                None if source.has_imports() => {
                    format!("{} has no statement to stop at", source.short_name(file))
                }
                None => {
                    "this program has no statement to stop at; try `break rule NAME`".to_owned()
                }
            }),
        }
    }
}
