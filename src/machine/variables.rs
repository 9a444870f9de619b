//! Local variables, functions and arrays, in rules that have the forms of `rules/while-block`, `-proc` and `-array`.

use super::RuleMachine;
use super::store::HasStore;
use crate::engine::Engine;
use crate::semantics::{Datum, Machine, Name, Row, RowKind, grouped, stamp};
use crate::syntax::{Class, Span};
use crate::term::{Entry, FormId, Map, Origin, Term};

const NUMBERED: &str = "_ @ _";
const LOCAL: &str = "local _ { _ }";
const FUNCTION: &str = "fun ( _ ) { _ }";
const ARRAY: &str = "array _";

impl Engine {
    fn has_key(&self, form: Option<FormId>, key: &str) -> bool {
        form.is_some_and(|form| self.definition.grammar.forms[usize::from(form.0)].key == key)
    }

    fn form_with_key(&self, key: &str) -> Option<FormId> {
        let forms = &self.definition.grammar.forms;
        Some(FormId(forms.iter().position(|form| form.key == key)? as u16))
    }

    /// An array's elements, by index.
    pub fn array<'t>(&self, term: &'t Term) -> Option<&'t Map> {
        let map: &Map = term.kids().first()?.as_map()?;
        self.has_key(term.form(), ARRAY).then_some(map)
    }

    /// A defined function is kept in the store, and is not shown there.
    pub fn is_function(&self, term: &Term) -> bool {
        self.has_key(term.form(), FUNCTION)
    }

    pub fn has_locals(&self) -> bool {
        self.form_with_key(LOCAL).is_some()
    }

    pub fn has_arrays(&self) -> bool {
        self.form_with_key(ARRAY).is_some()
    }

    /// The variable that is written so. A local one has a number, as in `x@3`.
    pub fn variable(&self, text: &str, span: Span) -> Term {
        let numbered = || {
            let (name, number) = text.split_once('@')?;
            let kids = [Term::name(name, span), Term::small(number.parse().ok()?)];
            let form: FormId = self.form_with_key(NUMBERED)?;
            Some((self.signature).node(form, kids.into_iter().collect(), span, Origin::Written))
        };
        numbered().unwrap_or_else(|| Term::name(text, span))
    }

    /// How a variable is written, if this is one.
    pub fn variable_name(&self, term: &Term) -> Option<Name> {
        match term.kids() {
            [name, number] if self.has_key(term.form(), NUMBERED) => {
                Some(format!("{}@{}", name.as_name()?.text(), number.as_integer()?).into())
            }
            _ => Some(term.as_name()?.text().into()),
        }
    }

    /// The array with one element, however deep, replaced. It fails where there is no such element.
    pub fn with_element(&self, array: &Term, indices: &[Term], entry: Entry) -> Option<Term> {
        let Some((index, inner)) = indices.split_first() else {
            return Some(entry.value);
        };
        let (map, written) = (self.array(array)?, entry.written);
        let value: Term = self.with_element(&map.get(index)?.value, inner, entry)?;
        let kids = [map.with(index.clone(), Entry { value, written })];
        Some((self.signature).node(
            array.form()?,
            kids.into_iter().collect(),
            array.span(),
            array.origin(),
        ))
    }
}

/// The local variables of one running call, or of the blocks outside all calls.
pub struct Scope {
    pub function: Option<Name>,
    /// Innermost first.
    pub locals: Vec<Term>,
}

impl RuleMachine {
    /// The innermost `most` scopes, innermost first.
    pub fn scopes(&self, most: usize) -> Vec<Scope> {
        let (engine, state) = (self.program.engine, self.state());
        let below = state.below_frames(&self.program);
        let frames =
            state.focus.frames().map(|frame| (Some(frame.parent.form), frame.parent.kids()));
        // A call that is itself the redex is over.
        let form: Option<FormId> = below.last().and_then(|redex| redex.form());
        let is_over: bool = form.is_some_and(|form| engine.definition.calls.contains(&form));
        let around = below.iter().rev().skip(usize::from(is_over));
        let around = around.map(|term| (term.form(), term.kids()));
        let (mut scopes, mut locals): (Vec<Scope>, Vec<Term>) = Default::default();
        for (form, kids) in around.chain(frames) {
            if engine.has_key(form, LOCAL) {
                locals.push(kids[0].clone());
            } else if form.is_some_and(|form| engine.definition.calls.contains(&form)) {
                scopes.push(Scope {
                    function: kids.first().and_then(|name| engine.variable_name(name)),
                    locals: std::mem::take(&mut locals),
                });
                if scopes.len() == most {
                    return scopes;
                }
            }
        }
        scopes.push(Scope { function: None, locals });
        scopes
    }

    /// The local variables that the program's names stand for at the redex, innermost first.
    pub fn locals(&self) -> Vec<Term> {
        match self.program.has_locals {
            true => self.scopes(1).swap_remove(0).locals,
            false => Vec::new(),
        }
    }

    /// If the next step ends a local variable or the call, with nothing else left to do in the innermost call:
    /// its function, and what it comes to.
    pub fn returning(&self) -> Option<(Name, Term)> {
        let (engine, state) = (self.program.engine, self.state());
        let is_call =
            |form: Option<FormId>| form.is_some_and(|it| engine.definition.calls.contains(&it));
        let mut forms = state.enclosing(&self.program).map(|term| term.form);
        if !is_call(forms.find(|&form| !engine.has_key(form, LOCAL))?) {
            return None;
        }
        let redex: &Term = state.redex(&self.program)?;
        let function: Name = match is_call(redex.form()) {
            true => engine.variable_name(redex.kids().first()?)?,
            false => self.scopes(1).swap_remove(0).function?,
        };
        let body: &Term = redex.kids().last()?;
        let value: &Term = match body.form().is_some_and(|form| engine.returns(form)) {
            true => &body.kids()[0],
            false => body,
        };
        // A constant that is left as the body has nothing more to do.
        (engine.is_value(value) || (value.form().is_some() && value.kids().is_empty()))
            .then(|| (function, value.clone()))
    }

    /// The Store pane's rows: each running call's variables, innermost first, and then the program's.
    pub fn rows_by_call(&self, most: usize) -> Vec<Row> {
        const MOST_CALLS: usize = 8;
        let (program, engine) = (&self.program, self.program.engine);
        let (mut rows, scopes): (Vec<Row>, Vec<Scope>) = (Vec::new(), self.scopes(MOST_CALLS));
        let depth: usize = self.call().map_or(0, |call| call.depth);
        for scope in &scopes {
            match &scope.function {
                Some(function) => rows.push(heading(Class::Function, format!("{function}()"))),
                None if !scope.locals.is_empty() => {
                    rows.push(heading(Class::Comment, "block".to_owned()))
                }
                None => {}
            }
            for key in scope.locals.iter().rev() {
                rows.extend(variable_rows(self, key, most));
            }
        }
        if depth > scopes.len() {
            let more: String = grouped((depth - scopes.len()) as u64);
            rows.push(super::store::remark(format!("… and {more} more calls")));
        }
        let mut names: Vec<Name> = crate::semantics::Program::variables(program);
        names.sort();
        let keys = names.iter().map(|name| engine.variable(name, Span::default()));
        let globals: Vec<Row> =
            keys.flat_map(|key| variable_rows(self, &key, most)).take(most).collect();
        if !rows.is_empty() && !globals.is_empty() {
            rows.push(heading(Class::Comment, "global".to_owned()));
        }
        rows.extend(globals);
        rows
    }
}

fn heading(class: Class, text: String) -> Row {
    Row {
        kind: RowKind::Heading,
        label: vec![(class, text)],
        value: Vec::new(),
        ..super::store::remark(String::new())
    }
}

fn variable_rows(at: &RuleMachine, key: &Term, most: usize) -> Vec<Row> {
    let Some(entry) = at.entry(key).filter(|entry| !at.program.engine.is_function(&entry.value))
    else {
        return Vec::new();
    };
    let name: Name = at.program.name_of(key);
    let mut rows: Vec<Row> = vec![row(at, name.to_string(), &entry, 0)];
    rows.extend(element_rows(at, &name, &entry.value, most));
    rows
}

fn row(at: &dyn HasStore, place: String, entry: &Entry, indent: usize) -> Row {
    let value: Datum = at.program().printer.glimpse(&entry.value);
    Row {
        kind: RowKind::Value,
        indent,
        label: vec![(Class::Variable, place.clone())],
        value: vec![(value.class(), value.brief())],
        place: Some(place),
        changed: at.step() > 0 && stamp::step(entry.written) == at.step(),
    }
}

/// A row for each element of an array; of a long one, for those around the latest write.
fn element_rows(at: &dyn HasStore, name: &str, value: &Term, most: usize) -> Vec<Row> {
    const MOST_ELEMENTS: usize = 12;
    let Some(map) = at.program().engine.array(value) else {
        return Vec::new();
    };
    let count: usize = map.len().min(MOST_ELEMENTS).min(most / 2);
    let stamps = map.iter().map(|(_, entry)| stamp::step(entry.written));
    let latest: usize =
        stamps.enumerate().min_by_key(|&(_, step)| std::cmp::Reverse(step)).map_or(0, |it| it.0);
    let first: usize = latest.saturating_sub(count / 2).min(map.len() - count);
    let element = |index: usize| {
        let entry: &Entry = map.get(&Term::small(index as i64))?;
        Some(row(at, format!("{name}[{index}]"), entry, 1))
    };
    let mut rows: Vec<Row> = (first..first + count).filter_map(element).collect();
    if count < map.len() {
        let remark: Row =
            super::store::remark(format!("… of {} elements", grouped(map.len() as u64)));
        rows.push(Row { indent: 1, ..remark });
    }
    rows
}
