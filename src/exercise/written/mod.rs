//! Reads a trace as people type it.

mod advice;
mod comments;
mod configuration;
mod labels;
mod layout;
mod notes;
mod numbering;
mod pasted;
mod prose;
mod rule_names;
mod scan;
mod store;
mod terms;

pub use notes::Misreading;
pub use rule_names::RuleNames;
pub use scan::Steps;

use crate::lang::kernel::{Atom, Configurations, Form, Notation, Surface, Term, Value};
use crate::load::opening_comments_end;
use crate::semantics::Bindings;
use crate::syntax::{Diagnostic, Source, Span};
use comments::Bare;
use configuration::Parts;
use layout::{DeadEnd, Definition, Layout};
use notes::Notes;
use scan::Text;
use std::rc::Rc;
use store::Stores;
use terms::Terms;

/// One configuration. Its spans, its term's too, are places in the trace.
pub struct Line {
    pub span: Span,
    /// What the arrow that leads here claims.
    pub steps: Steps,
    /// False if a new line stands for the arrow.
    pub has_arrow: bool,
    pub is_bracketed: bool,
    pub term: Term,
    pub store: Option<(Bindings, Span)>,
    /// The name in its store that nothing defines.
    pub undefined_store: Option<String>,
    pub rules: Vec<(String, Span)>,
}

pub struct Written {
    /// Never empty.
    pub lines: Vec<Line>,
    pub stuck: Option<DeadEnd>,
    pub notation: Rc<dyn Notation>,
    pub equals_assigns: bool,
    /// With spaces in place of the comments.
    pub text: String,
    pub notes: Notes,
}

impl Line {
    /// Each variable that its term reads, sets or binds, with the place of that construct.
    pub fn variables(&self) -> impl Iterator<Item = (&str, Span)> {
        let nodes = self.term.preorder(self.term.root).map(|id| &self.term[id]);
        nodes.filter_map(|node| Some((&**node.name()?, node.span)))
    }
}

impl Written {
    /// Leaves one line for each configuration, with the rules of the step that leads to it.
    /// `are_alike` says whether two lines could be the same configuration.
    pub fn chain(&mut self, are_alike: impl Fn(&Line, &Line) -> bool) {
        let mut chained: Vec<Line> = Vec::new();
        let mut rest = std::mem::take(&mut self.lines).into_iter().peekable();
        let mut has_judgements: bool = false;
        // A judgement on a line of its own starts by repeating where the last one ended.
        while let Some(mut line) = rest.next() {
            let leads_on: bool = rest.peek().map_or(self.stuck.is_some(), |it| it.has_arrow);
            match chained.last_mut() {
                Some(last)
                    if !line.has_arrow
                        && (last.has_arrow || leads_on)
                        && are_alike(last, &line) =>
                {
                    if let Some(next) = rest.peek_mut() {
                        next.rules.append(&mut line.rules);
                    }
                    last.store = last.store.take().or(line.store);
                    has_judgements = true;
                }
                _ => chained.push(line),
            }
        }
        // Some write a step's rules beside the configuration that it starts from.
        if !chained[0].has_arrow && !chained[0].rules.is_empty() {
            let mut carried: Vec<(String, Span)> = Vec::new();
            if has_judgements && chained.len() > 1 {
                carried.append(&mut chained[0].rules);
                chained[1].rules.append(&mut carried);
            } else if chained.last().is_some_and(|it| it.rules.is_empty()) {
                for line in &mut chained {
                    std::mem::swap(&mut line.rules, &mut carried);
                }
            }
        }
        self.lines = chained;
    }
}

/// In any letter case.
pub fn is_literal(word: &str) -> bool {
    scan::is_one_of(word, prose::VALUES)
}

pub fn read(
    source: &Source,
    surface: &dyn Surface,
    configurations: Configurations,
    rules: &RuleNames,
) -> Result<Written, Diagnostic> {
    let mut notes = Notes::default();
    let plain: String = pasted::respelled(source.text());
    let bare: Bare = comments::strip(&plain, opening_comments_end(source), rules, &mut notes)?;
    read_text(&bare, surface, configurations.end_in_store, rules, notes)
        .map_err(|error| advice::clarified(error, &bare.text, configurations))
}

/// With `ends_in_store`, a line such as `{}` is a store alone and not an empty block.
fn read_text(
    Bare { text, labels }: &Bare,
    surface: &dyn Surface,
    ends_in_store: bool,
    rules: &RuleNames,
    mut notes: Notes,
) -> Result<Written, Diagnostic> {
    let layout: Layout = layout::cut(text, rules, &mut notes)?;
    let Some(first) = layout.items.first() else {
        return Err(Diagnostic::new(Span::default(), "there is no trace here")
            .with_hint("write a configuration on each line, with `->` before all but the first"));
    };
    let mut stores = Stores::new(ends_in_store);
    let mut named_terms: Vec<&Definition> = Vec::new();
    for definition in &layout.definitions {
        let Definition { name, body } = *definition;
        let read: Result<Bindings, Diagnostic> = stores.read(body);
        let is_store: bool = store::is_sigma(name.text) || is_surely_store(body, &stores);
        if !is_store && (read.is_err() || body.text.contains(":=") || !body.text.starts_with('{')) {
            named_terms.push(definition);
        } else if !stores.define(name.text, read?) {
            return Err(defined_twice(name));
        }
    }
    let opening: Parts = configuration::split(first.body, &stores, rules)?;
    // A program, or steps without their arrows, would pass as a trace of no steps.
    if let Some(end) = opening.term.text.find('\n')
        && layout.items.len() == 1
        && layout.stuck.is_none()
        && opening.whole.start == opening.term.start
    {
        let second: Text = opening.term.after(end);
        let second: Text = second.before(second.text.find('\n').unwrap_or(second.text.len()));
        return Err(Diagnostic::new(
            second.span(),
            "there is no step here: with no arrow, these lines are one term",
        )
        .with_hint("start each step with `->`; `whilst trace` prints the steps of a program"));
    }
    let terms = Terms::new(surface, &named_terms, opening.term)
        .map_err(|error| with_trace_hint(error, &opening, &stores))?;

    let mut lines: Vec<Line> = Vec::new();
    let mut labels = labels.iter().cloned().peekable();
    for item in &layout.items {
        let mut parts: Parts = configuration::split(item.body, &stores, rules)?;
        let is_before = |(_, span): &(String, Span)| (span.start as usize) < item.body.start;
        (parts.rules).splice(..0, std::iter::from_fn(|| labels.next_if(is_before)));
        parts.remark.into_iter().for_each(|it| notes.skip_prose(it));
        let may_be_alone: bool = parts.store.is_none() && !lines.is_empty();
        let is_alone: bool = may_be_alone
            && !terms.has_variable(parts.term.text)
            && (is_surely_store(parts.term, &stores)
                || ends_in_store
                    && parts.term.text.starts_with('{')
                    && !parts.term.text.contains(":="));
        let (term, store): (Term, Option<Text>) = if is_alone {
            let mut gone = Term::default();
            gone.add(
                Form::Value,
                Atom::Value(Value::Gone),
                &[],
                parts.term.span(),
            );
            (gone, Some(parts.term))
        } else {
            let read: Result<Term, Diagnostic> = terms.read(parts.term);
            (
                read.map_err(|error| with_trace_hint(error, &parts, &stores))?,
                parts.store,
            )
        };
        lines.push(Line {
            span: parts.whole.span(),
            steps: item.steps.unwrap_or(Steps::Exactly(0)),
            has_arrow: item.has_arrow,
            is_bracketed: parts.term.start > parts.whole.start,
            term,
            store: store
                .map(|it| Ok((stores.read(it)?, it.span())))
                .transpose()?,
            undefined_store: store.and_then(|it| stores.undefined(it)).map(str::to_owned),
            rules: parts.rules,
        });
    }
    // Nothing checks the first line, so a remark on it would show only as a wrong second.
    if let Some(at) = (opening.term.text.find(" -- ")).filter(|_| !lines[0].is_bracketed) {
        let message: &str = "this may be two minus signs or a comment";
        let span: Span = opening.term.after(at).span();
        notes.doubt(Misreading::Extra, span, message, "start a remark with `//`");
    }
    notes.warnings.sort_by_key(|it| it.span);
    notes.doubts.sort_by_key(|it| (it.about, it.error.span));
    Ok(Written {
        lines,
        stuck: layout.stuck,
        notation: terms.notation(),
        equals_assigns: terms.equals_assigns(),
        text: text.to_owned(),
        notes,
    })
}

/// What is no term may be a store or a rule's name that was not set apart from one.
fn with_trace_hint(error: Diagnostic, parts: &Parts, stores: &Stores) -> Diagnostic {
    let term: Text = parts.term;
    let brace: Option<usize> = term
        .text
        .rfind('{')
        .filter(|&at| at > 0 && parts.store.is_none());
    if let Some(store) = brace.map(|at| term.after(at))
        && (store.start..store.end()).contains(&(error.span.start as usize))
        && stores.read(store).is_ok()
    {
        return Diagnostic::new(store.span(), "expected `,` between the term and the store");
    }
    let last: &str = term
        .text
        .rsplit(char::is_whitespace)
        .next()
        .unwrap_or_default();
    let is_name: bool = last.contains('-') && last.starts_with(char::is_uppercase);
    if is_name && error.span.start as usize == term.end() - last.len() {
        return error.with_hint(format!("a rule's name goes in square brackets: `[{last}]`"));
    }
    error
}

/// Whether no term could be spelled so.
fn is_surely_store(text: Text, stores: &Stores) -> bool {
    let is_name: bool =
        stores.names(text) && (text.word().1.is_empty() || text.text.ends_with(']'));
    let has_arrow: bool = text.text.contains(['↦', '→']) || text.text.contains("->");
    is_name || text.strip(&["∅", "["]).is_some() || (has_arrow && text.text.starts_with('{'))
}

fn defined_twice(name: Text) -> Diagnostic {
    Diagnostic::new(name.span(), format!("`{}` is defined twice", name.text))
        .with_hint("give each term and each store a name of its own")
}

/// Subscripts and primes as the characters of a name, in as many bytes, so that no place moves.
fn spelled_plainly(name: &str) -> String {
    let plainly = |character: char| match character {
        '₀'..='₉' => format!("__{}", character as u32 - '₀' as u32),
        '′' | '’' => "__'".to_owned(),
        '″' => "_''".to_owned(),
        _ => character.to_string(),
    };
    name.chars().map(plainly).collect()
}
