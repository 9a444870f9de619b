//! A [`Language`] made of a surface syntax and rules over the kernel's terms.

use super::compile::compile;
use super::program::KernelProgram;
use super::rules::{Names, Rules};
use super::{Form, NodeId, Notation, Parsed, Reading, Surface, Term, Value};
use crate::semantics::{Example, Figure, Language, Options, Program, RuleSet};
use crate::syntax::{Class, Diagnostic, Source, Span};
use std::cell::OnceCell;
use std::rc::Rc;

/// The rules that some options ask for, or why they make no sense.
pub type ChooseRules = fn(&Options) -> Result<Rc<dyn Rules>, String>;

#[derive(Clone, Copy)]
pub struct KernelLanguage {
    pub name: &'static str,
    pub title: &'static str,
    pub examples: &'static [Example],
    pub rule_sets: &'static [RuleSet],
    pub surface: &'static dyn Surface,
    pub rules: ChooseRules,
}

impl KernelLanguage {
    pub fn of(language: &dyn Language) -> Option<&KernelLanguage> {
        use crate::lang::{boolint::BOOLINT, simpl::SIMPL, while_::WHILE};
        let name: &str = crate::lang::builtin::BuiltIn::of(language)?.name();
        [&WHILE, &SIMPL, &BOOLINT]
            .into_iter()
            .find(|it| it.name == name)
    }

    /// Any term as a program, such as a later line of a trace.
    pub fn program(
        &self,
        term: &Term,
        notation: Rc<dyn Notation>,
        options: &Options,
    ) -> Result<KernelProgram, Diagnostic> {
        let rules: Rc<dyn Rules> =
            (self.rules)(options).map_err(|message| Diagnostic::new(Span::default(), message))?;
        if rules.character().statements {
            keep_statements_apart(term)?;
        }
        let code = Rc::new(compile(term, notation, &*rules, options));
        let stalled: Vec<OnceCell<bool>> = vec![OnceCell::new(); code.loops.len()];
        Ok(KernelProgram {
            language: *self,
            options: options.clone(),
            code,
            rules,
            warnings: Vec::new(),
            stalled,
        })
    }
}

impl Language for KernelLanguage {
    fn name(&self) -> &'static str {
        self.name
    }

    fn title(&self) -> &'static str {
        self.title
    }

    fn examples(&self) -> &'static [Example] {
        self.examples
    }

    fn rule_sets(&self) -> &'static [RuleSet] {
        self.rule_sets
    }

    fn check(&self, options: &Options) -> Result<(), String> {
        match (self.rules)(options)?.character().names {
            Names::None if !options.set.is_empty() => Err(format!(
                "{} has no variables for `--set` to set",
                self.title
            )),
            names if names != Names::Store && options.unset_zero => Err(format!(
                "{} has no store, so `--unset zero` does not apply",
                self.title
            )),
            _ => Ok(()),
        }
    }

    fn figure(&self, options: &Options) -> Figure {
        let rules = (self.rules)(options).or_else(|_| (self.rules)(&Options::default()));
        rules.expect("the default options choose rules").figure()
    }

    fn highlight(&self, source: &Source) -> Vec<(Span, Class)> {
        self.surface.highlight(source)
    }

    fn load(&self, source: &Source, options: &Options) -> Result<Rc<dyn Program>, Diagnostic> {
        let Parsed {
            term,
            notation,
            warnings,
            further,
            ..
        } = self.surface.read(source, Reading::Program)?;
        if let Some(&(_, span)) = further.files.first() {
            return Err(Diagnostic::new(
                span,
                "these rules do not have this construct",
            ));
        }
        Ok(Rc::new(KernelProgram {
            warnings,
            ..self.program(&term, notation, options)?
        }))
    }
}

/// Refuses what only makes sense where statements have values.
pub(super) fn keep_statements_apart(term: &Term) -> Result<(), Diagnostic> {
    let mut pending: Vec<(NodeId, bool, Span)> = vec![(term.root, true, term[term.root].span)];
    while let Some((id, is_statement_due, around)) = pending.pop() {
        let node = &term[id];
        let span: Span = if node.span.range().is_empty() {
            around
        } else {
            node.span
        };
        let statement: Option<&str> = match (node.form, node.value()) {
            (Form::Assign, _) => Some("an assignment"),
            (Form::Seq, _) => Some("a sequence"),
            (Form::While, _) => Some("a loop"),
            (_, Some(Value::Skip | Value::Gone)) => Some("`skip`, or an `if` with no `else`,"),
            _ => None,
        };
        match statement {
            Some(what) if !is_statement_due => {
                let message: String = format!(
                    "{what} has no value under these rules, so it cannot stand in an expression"
                );
                return Err(Diagnostic::new(span, message)
                    .with_hint("make it a statement of its own, or leave out `--rules`"));
            }
            None if is_statement_due && node.form != Form::If => {
                let error = Diagnostic::new(
                    span,
                    "these rules need a statement here, and this is an expression",
                );
                return Err(
                    error.with_hint("assign it, as in `result := …`, or leave out `--rules`")
                );
            }
            _ => {}
        }
        for (index, &kid) in node.kids().iter().enumerate().rev() {
            let holds_statement: bool = node.form == Form::Seq
                || (index > 0 && matches!(node.form, Form::If | Form::While));
            pending.push((kid, is_statement_due && holds_statement, span));
        }
    }
    Ok(())
}
