//! Scopes and what they define.

use super::lowerer::{Lowered, Lowerer};
use super::syntax::{Syntax, field, parts};
use super::units::MAKE_LAZY;
use crate::lang::lama::tree::{
    Function, FunctionId, Meaning, NodeId, NodeKind, Opener, PatternId, Scope, VariableId,
};
use crate::syntax::{Diagnostic, Span};

/// A scope whose definitions are lowered and whose names are still in force.
pub struct OpenScope {
    pub scope: Scope,
    initialisers: Vec<(VariableId, NodeId, Span)>,
    operators_before: usize,
}

impl Lowerer<'_> {
    /// The scope in a field of `parent`, which is `skip` if it is empty.
    pub(super) fn scope_in(&mut self, parent: Syntax, field: &str) -> Lowered {
        match parent.child_by_field_name(field) {
            Some(scope) => self.scope_of(scope, Opener::Definitions),
            None => Ok(self.implied_skip(parent)),
        }
    }

    pub(super) fn scope_of(&mut self, syntax: Syntax, opener: Opener) -> Lowered {
        let mut open: OpenScope = self.open_scope(Some(syntax), opener)?;
        let body: NodeId = self.scope_body(&mut open, syntax)?;
        Ok(self.close_scope(open, body, Span::of(syntax)))
    }

    /// A `skip` that the source leaves out, placed at the last word of what holds it.
    pub(super) fn implied_skip(&mut self, parent: Syntax) -> NodeId {
        let last: Option<Syntax> = parent.children(&mut parent.walk()).last();
        self.add(NodeKind::Skip, Vec::new(), Span::of(last.unwrap_or(parent)))
    }

    pub(super) fn open_scope(
        &mut self,
        syntax: Option<Syntax>,
        opener: Opener,
    ) -> Lowered<OpenScope> {
        self.names.open();
        let mut open = OpenScope {
            scope: Scope { opener, variables: Vec::new(), functions: Vec::new() },
            initialisers: Vec::new(),
            operators_before: self.operators.count(),
        };
        // Every definition is visible in all of the scope, so the names come first.
        let mut definitions: Vec<(Syntax, Meaning)> = Vec::new();
        for part in syntax.map(parts).unwrap_or_default() {
            match part.kind() {
                "variables" => {
                    for definition in parts(part) {
                        let name: Syntax = field(definition, "name")?;
                        let variable: VariableId = match opener {
                            Opener::Program => VariableId(
                                self.tree.units[self.file].own.start
                                    + open.scope.variables.len() as u32,
                            ),
                            _ => self.variable(self.text(name), Span::of(name)),
                        };
                        self.declare(name, Meaning::Variable(variable))?;
                        open.scope.variables.push(variable);
                        definitions.push((definition, Meaning::Variable(variable)));
                    }
                }
                "function" | "operator_definition" => {
                    let name: Syntax = field(part, "name")?;
                    let function: FunctionId = self.new_function(part, Some(self.text(name)))?;
                    self.declare(name, Meaning::Function(function))?;
                    open.scope.functions.push(function);
                    definitions.push((part, Meaning::Function(function)));
                }
                _ => {}
            }
        }
        for (definition, meaning) in definitions {
            match (meaning, definition.child_by_field_name("value")) {
                (Meaning::Variable(_), None) => {}
                (Meaning::Variable(variable), Some(value)) => {
                    self.tree.variables[variable.0 as usize].has_initialiser = true;
                    let value: NodeId = self.expression(value)?;
                    open.initialisers.push((variable, value, Span::of(definition)));
                }
                (Meaning::Function(function), _) => {
                    if definition.kind() == "operator_definition" {
                        self.define_operator(definition, function)?;
                    }
                    self.nested(definition, |this| this.function_rest(definition, function))?;
                }
            }
        }
        Ok(open)
    }

    /// The initialisers, then the `body` field of `syntax`.
    pub(super) fn scope_body(&mut self, open: &mut OpenScope, syntax: Syntax) -> Lowered {
        let mut body: NodeId = match syntax.child_by_field_name("body") {
            Some(body) => self.statement(body)?,
            None => self.implied_skip(syntax),
        };
        while let Some((variable, value, span)) = open.initialisers.pop() {
            body = self.add(NodeKind::Init(variable), vec![value, body], span);
            self.tree.statements.push((span, body));
        }
        Ok(body)
    }

    pub(super) fn close_scope(&mut self, open: OpenScope, body: NodeId, span: Span) -> NodeId {
        self.operators.forget_since(open.operators_before);
        self.names.close();
        self.scoped(open.scope, body, span)
    }

    /// A scope that defines nothing is its body.
    pub(super) fn scoped(&mut self, scope: Scope, body: NodeId, span: Span) -> NodeId {
        if scope.variables.is_empty() && scope.functions.is_empty() {
            return body;
        }
        self.add(NodeKind::Scope(Box::new(scope)), vec![body], span)
    }

    fn new_function(&mut self, syntax: Syntax, name: Option<&str>) -> Lowered<FunctionId> {
        if self.typed {
            let message: &str = "an expression in the debugger cannot define a function";
            return Err(Diagnostic::new(Span::of(syntax), message));
        }
        self.tree.functions.push(Function {
            name: name.map(Into::into),
            span: Span::of(syntax),
            line: self.source.line_of(Span::of(syntax).start),
            unit: (self.file > 0).then(|| self.tree.units[self.file].name.clone()),
            ..Function::default()
        });
        Ok(FunctionId(self.tree.functions.len() as u32 - 1))
    }

    pub(super) fn lambda(&mut self, syntax: Syntax) -> Lowered {
        let function: FunctionId = self.new_function(syntax, None)?;
        self.function_rest(syntax, function)?;
        Ok(self.add(NodeKind::Function(function), Vec::new(), Span::of(syntax)))
    }

    /// `eta e` is `fun (x) { e (x) }`, for an `x` that hides nothing.
    pub(super) fn eta(&mut self, syntax: Syntax) -> Lowered {
        let at: Span = Span::of(syntax);
        let function: FunctionId = self.new_function(syntax, None)?;
        let outer: Option<FunctionId> = self.function.replace(function);
        let parameter: VariableId = self.variable(&self.fresh_name("x"), at);
        let callee: NodeId = self.expression(parts(syntax)[0])?;
        let argument: NodeId = self.add(NodeKind::Var(parameter), Vec::new(), at);
        let body: NodeId = self.add(NodeKind::Call(None), vec![callee, argument], at);
        self.finish_function(function, vec![parameter], body);
        self.function = outer;
        Ok(self.add(NodeKind::Function(function), Vec::new(), at))
    }

    /// `lazy e` is `makeLazy (fun () { e })`.
    pub(super) fn lazy(&mut self, syntax: Syntax) -> Lowered {
        let at: Span = Span::of(syntax);
        let function: FunctionId = self.new_function(syntax, None)?;
        let callee: NodeId = self.named(MAKE_LAZY, Span::of(syntax.child(0).unwrap_or(syntax)))?;
        let outer: Option<FunctionId> = self.function.replace(function);
        let body: NodeId = self.expression(parts(syntax)[0])?;
        self.finish_function(function, Vec::new(), body);
        self.function = outer;
        let delayed: NodeId = self.add(NodeKind::Function(function), Vec::new(), at);
        Ok(self.add(NodeKind::Call(None), vec![callee, delayed], at))
    }

    /// No name in a program has a prime.
    fn fresh_name(&self, wanted: &str) -> String {
        let prime: &str = if self.names.meaning(wanted).is_some() { "′" } else { "" };
        format!("{wanted}{prime}")
    }

    /// A parameter that is a pattern becomes a `case` around the body.
    fn function_rest(&mut self, syntax: Syntax, function: FunctionId) -> Lowered<()> {
        let outer: Option<FunctionId> = self.function.replace(function);
        self.names.open();
        let mut parameters: Vec<VariableId> = Vec::new();
        let mut cases: Vec<(VariableId, PatternId, Scope)> = Vec::new();
        for (index, parameter) in parts(field(syntax, "parameters")?).into_iter().enumerate() {
            let variable: VariableId = match parameter.kind() {
                "name" => self.declare_variable(parameter)?,
                "wildcard" => self.variable("_", Span::of(parameter)),
                _ => {
                    let name: String = self.fresh_name(&format!("arg{}", index + 1));
                    let variable: VariableId = self.variable(&name, Span::of(parameter));
                    let (pattern, scope) = self.binding_pattern(parameter)?;
                    cases.push((variable, pattern, scope));
                    variable
                }
            };
            parameters.push(variable);
        }
        let mut body: NodeId = self.scope_in(syntax, "body")?;
        for (variable, pattern, scope) in cases.into_iter().rev() {
            let at: Span = self.tree[variable].span;
            let value: NodeId = self.add(NodeKind::Var(variable), Vec::new(), at);
            let arm: NodeId = self.scoped(scope, body, at);
            let kind = NodeKind::Case { patterns: vec![pattern], is_let: false };
            body = self.add(kind, vec![value, arm], at);
        }
        self.names.close();
        self.finish_function(function, parameters, body);
        self.function = outer;
        Ok(())
    }

    fn finish_function(&mut self, id: FunctionId, parameters: Vec<VariableId>, body: NodeId) {
        let function: &mut Function = &mut self.tree.functions[id.0 as usize];
        (function.parameters, function.body) = (parameters, body);
    }
}
