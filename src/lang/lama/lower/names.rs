//! What each name means at the point that lowering has reached.

use super::mistakes::foreign;
use super::{Lowered, Lowerer, Syntax};
use crate::lang::lama::runtime::{Builtin, Value};
use crate::lang::lama::tree::{FunctionId, Kind, Variable, VariableId};
use crate::semantics::{Name, closest};
use crate::syntax::{Diagnostic, Span};
use std::collections::HashMap;

#[derive(Clone, Copy)]
pub enum Meaning {
    Variable(VariableId),
    Function(FunctionId),
}

#[derive(Default)]
pub struct Names {
    /// Innermost last, each with the depth of its scope.
    meanings: HashMap<Name, Vec<(usize, Meaning)>>,
    scopes: Vec<Vec<Name>>,
}

impl Names {
    pub fn open(&mut self) {
        self.scopes.push(Vec::new());
    }

    pub fn close(&mut self) {
        for name in self.scopes.pop().unwrap_or_default() {
            self.meanings.entry(name).or_default().pop();
        }
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        Some(self.meanings.get(name)?.last()?.1)
    }
}

impl Lowerer<'_> {
    pub(super) fn declare(&mut self, name: Syntax, meaning: Meaning) -> Lowered<()> {
        let text: Name = self.text(name).into();
        let depth: usize = self.names.scopes.len();
        let meanings = self.names.meanings.entry(text.clone()).or_default();
        if let Some(&(_, earlier)) = meanings.last().filter(|(at, _)| *at == depth) {
            let earlier: Span = match earlier {
                Meaning::Variable(variable) => self.tree[variable].span,
                Meaning::Function(function) => self.tree[function].span,
            };
            let line: usize = self.source.line_of(earlier.start);
            let message = format!("`{text}` is declared twice in one scope");
            return Err(Diagnostic::new(Span::of(name), message)
                .with_hint(format!("the first is on line {line}; rename one of them")));
        }
        meanings.push((depth, meaning));
        self.names.scopes[depth - 1].push(text);
        Ok(())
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
        let text: &str = self.text(name);
        let kind: Kind = match (self.names.meaning(text), Builtin::named(text)) {
            (Some(Meaning::Variable(variable)), _) => Kind::Var(variable),
            (Some(Meaning::Function(function)), _) => Kind::Function(function),
            (None, _) if self.typed => Kind::Var(self.free_variable(name)),
            (None, Some(builtin)) => Kind::Const(Value::builtin(builtin), None),
            (None, None) => return Err(self.undeclared(name)),
        };
        Ok(self.add(kind, Vec::new(), Span::of(name)))
    }

    fn free_variable(&mut self, name: Syntax) -> VariableId {
        let variable: VariableId = self.variable(self.text(name), Span::of(name));
        self.tree.free.push(variable);
        let outermost = vec![(0, Meaning::Variable(variable))];
        self.names
            .meanings
            .insert(self.text(name).into(), outermost);
        variable
    }

    fn undeclared(&self, name: Syntax) -> Diagnostic {
        let text: &str = self.text(name);
        let declared = self.names.scopes.iter().flatten().map(|name| &**name);
        let builtins = Builtin::NAMED.iter().map(|entry| entry.1);
        let called: bool = self.source.text()[name.end_byte()..]
            .trim_start()
            .starts_with('(');
        let hint: String = match (closest(text, declared.chain(builtins)), foreign(text)) {
            (_, Some(hint)) => hint.to_owned(),
            (Some(other), _) => format!("did you mean `{other}`?"),
            _ if called => format!(
                "define it with `fun {text} (…) {{ … }}`; the built-in functions are \
                 `read`, `write`, `length`, `string` and `stringcat`"
            ),
            _ => format!("declare it at the start of a scope: `var {text};`"),
        };
        Diagnostic::new(Span::of(name), format!("`{text}` is not declared")).with_hint(hint)
    }
}
