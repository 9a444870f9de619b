//! Declares names, and resolves their uses.

use super::lowerer::{Lowered, Lowerer};
use super::mistakes::foreign;
use super::syntax::Syntax;
use crate::lang::lama::tree::{Meaning, NodeKind, Variable, VariableId};
use crate::lang::lama::value::{Builtin, Value};
use crate::semantics::{Name, closest};
use crate::syntax::{Diagnostic, Span};

impl Lowerer<'_> {
    pub(super) fn declare(&mut self, name: Syntax, meaning: Meaning) -> Lowered<()> {
        let text: &str = self.text(name);
        self.names.declare(text, meaning).map_err(|earlier| {
            let line: usize = self.source.line_of(self.start_of(earlier));
            let message = format!("`{text}` is declared twice in one scope");
            Diagnostic::new(Span::of(name), message)
                .with_hint(format!("the first is on line {line}; rename one of them"))
        })
    }

    fn start_of(&self, meaning: Meaning) -> u32 {
        match meaning {
            Meaning::Variable(variable) => self.tree[variable].span.start,
            Meaning::Function(function) => self.tree[function].span.start,
        }
    }

    fn unit_of(&self, meaning: Meaning) -> &Name {
        &self.tree.units[self.source.file_of(self.start_of(meaning))].name
    }

    /// Warns of a use of a name that two imports bring in.
    pub(super) fn check_imported_once(&mut self, name: &str, at: Span) {
        if self.source.has_imports()
            && let Some((hidden, meant)) = self.names.imported_twice(name)
        {
            let (hidden, meant) = (self.unit_of(hidden), self.unit_of(meant));
            let message: String = format!("both {hidden} and {meant} have a public `{name}`");
            let hint: String = format!("this is that of {meant}, which is imported later");
            self.warn(Diagnostic::new(at, message).with_hint(hint));
        }
    }

    /// What to do about a name that only another unit has.
    pub(super) fn elsewhere(&self, name: &str) -> Option<String> {
        let mut units = self.tree.units.iter();
        let unit: &Name = self.unit_of(*units.find_map(|unit| unit.names.get(name))?);
        Some(match self.tree.units[self.file].imports.contains(unit) {
            true => format!("{unit} defines it, but not as `public`"),
            false => format!("{unit} defines it; this file needs its own `import {unit};`"),
        })
    }

    /// A variable that no name leads to, until it is declared.
    pub(super) fn variable(&mut self, name: &str, span: Span) -> VariableId {
        self.tree.variables.push(Variable {
            name: name.into(),
            span,
            owner: self.function,
            has_initialiser: false,
        });
        VariableId(self.tree.variables.len() as u32 - 1)
    }

    pub(super) fn declare_variable(&mut self, name: Syntax) -> Lowered<VariableId> {
        let variable: VariableId = self.variable(self.text(name), Span::of(name));
        self.declare(name, Meaning::Variable(variable))?;
        Ok(variable)
    }

    pub(super) fn name(&mut self, name: Syntax) -> Lowered {
        self.named(self.text(name), Span::of(name))
    }

    pub(super) fn named(&mut self, text: &str, at: Span) -> Lowered {
        self.check_imported_once(text, at);
        let kind: NodeKind = match (self.names.meaning(text), Builtin::named(text)) {
            (Some(Meaning::Variable(variable)), _) => NodeKind::Var(variable),
            (Some(Meaning::Function(function)), _) => NodeKind::Function(function),
            (None, _)
                if text == "sysargs" && !self.is_known.is_some_and(|is_known| is_known(text)) =>
            {
                let name = self.add(NodeKind::String(self.tree.file_name.clone()), Vec::new(), at);
                return Ok(self.add(NodeKind::Array, vec![name], at));
            }
            (None, _) if self.typed => NodeKind::Var(self.free_variable(text, at)),
            (None, Some(builtin)) => NodeKind::Const(Value::builtin(builtin), None),
            (None, None) => return Err(self.undeclared(text, at)),
        };
        Ok(self.add(kind, Vec::new(), at))
    }

    fn free_variable(&mut self, name: &str, at: Span) -> VariableId {
        let variable: VariableId = self.variable(name, at);
        self.tree.free.push(variable);
        self.names.declare_free(name, Meaning::Variable(variable));
        variable
    }

    fn undeclared(&self, text: &str, at: Span) -> Diagnostic {
        let (file, within) = self.source.locate(at);
        let declared = self.names.declared().map(|name| &**name);
        let builtins = Builtin::names().map(|name| -> &str { name });
        let called: bool =
            self.source.file(file).text()[within.end as usize..].trim_start().starts_with('(');
        let hint: String = match (closest(text, declared.chain(builtins)), foreign(text)) {
            _ if let Some(hint) = self.elsewhere(text) => hint,
            (_, Some(hint)) => hint.to_owned(),
            (Some(other), _) => format!("did you mean `{other}`?"),
            _ if called => {
                format!("define it with `fun {text} (…) {{ … }}`, or import the unit that has it")
            }
            _ => format!("declare it at the start of a scope: `var {text};`"),
        };
        Diagnostic::new(at, format!("`{text}` is not declared")).with_hint(hint)
    }
}
