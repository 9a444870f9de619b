//! Defines operators, and groups flat chains of operands by them.

use super::lowerer::{Lowered, Lowerer};
use super::operator_table::plain;
use super::syntax::{Syntax, field, parts};
use crate::lang::lama::tree::{
    Action, FunctionId, Grouping, Level, LevelId, NodeId, NodeKind, Operator, Tag, VariableId,
};
use crate::lang::lama::value::{Builtin, Form, Std, Value};
use crate::semantics::{Name, grouped};
use crate::syntax::{Diagnostic, Span};
use std::collections::HashSet;

const MOST_LEVELS: usize = 10_000;

fn undefined(symbol: &str, at: Span) -> Diagnostic {
    let hint: String = match symbol {
        "||" => "Lama spells “or” `!!`".into(),
        "&" => "Lama spells “and” `&&`".into(),
        "<>" | "/=" => "Lama spells “not equal” `!=`".into(),
        "::" => "a list is built with `:`, as in `1 : {}`".into(),
        "=<" => "write `<=`".into(),
        "=>" => "write `>=`".into(),
        "|" => "an arm of a `case` is written `| pattern -> expression`".into(),
        "->" => "it belongs between the arms of a `case … of … esac`".into(),
        "//" | "#" | "/*" => "a comment starts with `--`, or stands between `(*` and `*)`".into(),
        "+=" | "-=" | "*=" => format!("write `x := x {} …`", &symbol[..1]),
        _ => format!("define it before this point: `infixl {symbol} at + (a, b) {{ … }}`"),
    };
    Diagnostic::new(at, format!("the operator `{symbol}` is not defined")).with_hint(hint)
}

/// An operand with the span that it has in the source, brackets included.
type Operand = (NodeId, Span);

impl Lowerer<'_> {
    fn operator(&self, syntax: Syntax) -> Lowered<Operator> {
        let symbol: String = plain(self.text(syntax));
        self.operators.get(&symbol).ok_or_else(|| {
            let error: Diagnostic = undefined(&symbol, Span::of(syntax));
            Diagnostic { hint: self.elsewhere(&symbol).or(error.hint), ..error }
        })
    }

    pub(super) fn define_operator(&mut self, syntax: Syntax, function: FunctionId) -> Lowered<()> {
        let name: Syntax = field(syntax, "name")?;
        let symbol: Name = plain(self.text(name)).into();
        if &*symbol == ":=" {
            return Err(Diagnostic::new(Span::of(name), "`:=` cannot be defined again"));
        }
        let parameters: Syntax = field(syntax, "parameters")?;
        if parts(parameters).len() != 2 {
            return Err(Diagnostic::new(Span::of(parameters), "an operator has two parameters"));
        }
        let anchor: LevelId = self.operator(field(syntax, "anchor")?)?.level;
        let level: LevelId = match self.text(field(syntax, "position")?) {
            "at" => anchor,
            position => {
                let rank: u32 = self.tree[anchor].rank + u32::from(position == "after");
                let grouping: Grouping = match self.text(field(syntax, "grouping")?) {
                    "infixl" => Grouping::Left,
                    "infixr" => Grouping::Right,
                    _ => Grouping::Neither,
                };
                self.insert_level(Level { rank, grouping }, Span::of(name))?
            }
        };
        let operator = Operator { level, action: Action::Defined(function) };
        self.operators.define(symbol, operator);
        Ok(())
    }

    fn insert_level(&mut self, new: Level, at: Span) -> Lowered<LevelId> {
        if self.tree.levels.len() == MOST_LEVELS {
            let most: String = grouped(MOST_LEVELS as u64);
            return Err(Diagnostic::new(at, format!("the limit is {most} levels of operators")));
        }
        for level in &mut self.tree.levels {
            level.rank += u32::from(level.rank >= new.rank);
        }
        self.tree.levels.push(new);
        Ok(LevelId(self.tree.levels.len() as u32 - 1))
    }

    /// A typed expression has no functions of its own, so it holds the program's as a value.
    fn defined(&self, function: FunctionId) -> NodeKind {
        match self.typed {
            true => NodeKind::Const(Value::function(function), None),
            false => NodeKind::Function(function),
        }
    }

    pub(super) fn operator_value(&mut self, syntax: Syntax) -> Lowered {
        let builtin = |builtin: Builtin| NodeKind::Const(Value::builtin(builtin), None);
        let kind: NodeKind = match self.operator(parts(syntax)[0])?.action {
            Action::Binop(binop) => builtin(Builtin::Operator(binop)),
            Action::Cons => builtin(Builtin::Named(Std::Cons)),
            Action::Builtin(function) => builtin(Builtin::Named(function)),
            Action::Defined(function) => self.defined(function),
            Action::Assign => {
                let message: &str = "`:=` is no function, since its left side is no value";
                return Err(Diagnostic::new(Span::of(syntax), message));
            }
        };
        Ok(self.add(kind, Vec::new(), Span::of(syntax)))
    }

    pub(super) fn chain(&mut self, syntax: Syntax) -> Lowered {
        let parts: Vec<Syntax> = parts(syntax);
        let mut right: Operand = (self.expression(parts[0])?, Span::of(parts[0]));
        let mut waiting: Vec<(Operand, Operator, Span)> = Vec::new();
        for &[symbols, operand] in parts[1..].as_chunks::<2>().0 {
            let (operator, minus) = self.operator_and_minus(symbols, operand)?;
            let level: Level = self.tree[operator.level];
            while let Some(&(left, earlier, at)) = waiting.last() {
                let rank: u32 = self.tree[earlier.level].rank;
                if rank < level.rank || rank == level.rank && level.grouping == Grouping::Right {
                    break;
                }
                if rank == level.rank && level.grouping == Grouping::Neither {
                    let (first, second) = (self.source.slice(at), self.text(symbols));
                    let message = format!("`{first}` and `{second}` do not chain");
                    let hint: &str = match (earlier.action, operator.action) {
                        (
                            Action::Binop(_) | Action::Builtin(_),
                            Action::Binop(_) | Action::Builtin(_),
                        ) => "add brackets, or write `a < b && b < c` for `a < b < c`",
                        _ => {
                            "add brackets, or start a level that groups with `infixl` or `infixr`, and `before` or `after`"
                        }
                    };
                    return Err(Diagnostic::new(Span::of(symbols), message).with_hint(hint));
                }
                waiting.pop();
                right = self.applied(left, earlier, at, right)?;
            }
            waiting.push((right, operator, Span::of(symbols)));
            right = match minus.map(|minus| minus.to(Span::of(operand))) {
                Some(at) => (self.negation(operand, at)?, at),
                None => (self.expression(operand)?, Span::of(operand)),
            };
        }
        while let Some((left, operator, at)) = waiting.pop() {
            right = self.applied(left, operator, at, right)?;
        }
        Ok(right.0)
    }

    /// In `x:=-1` the longest defined operator leaves a minus over, which belongs to the operand.
    fn operator_and_minus(
        &self,
        symbols: Syntax,
        operand: Syntax,
    ) -> Lowered<(Operator, Option<Span>)> {
        let whole: Lowered<Operator> = self.operator(symbols);
        if whole.is_err()
            && operand.kind() != "negation"
            && let Some(start) = self.text(symbols).strip_suffix(['-', '−', '–'])
            && let Some(operator) = self.operators.get(&plain(start))
        {
            let minus = Span::new(symbols.start_byte() + start.len(), symbols.end_byte());
            return Ok((operator, Some(minus)));
        }
        Ok((whole?, None))
    }

    fn applied(
        &mut self,
        left: Operand,
        operator: Operator,
        at: Span,
        right: Operand,
    ) -> Lowered<Operand> {
        let mut children: Vec<NodeId> = vec![left.0, right.0];
        let kind: NodeKind = match operator.action {
            Action::Binop(binop) => NodeKind::Binop(binop),
            Action::Cons => NodeKind::Sexp(Tag::CONS),
            Action::Assign => {
                self.make_reference(left.0)?;
                NodeKind::Assign
            }
            Action::Builtin(function) => {
                let callee = NodeKind::Const(Value::builtin(Builtin::Named(function)), None);
                children.insert(0, self.add(callee, Vec::new(), at));
                NodeKind::Call(Some(operator.level))
            }
            Action::Defined(function) => {
                self.check_imported_once(self.source.slice(at), at);
                children.insert(0, self.add(self.defined(function), Vec::new(), at));
                NodeKind::Call(Some(operator.level))
            }
        };
        let whole: Span = left.1.to(right.1);
        Ok((self.add(kind, children, whole), whole))
    }

    /// Warns of `x = 1;`, which is a comparison whose result nothing uses.
    pub(super) fn check_dropped_comparisons(&mut self) {
        let equal: Option<Value> = Some(Value::builtin(Builtin::Named(Std::Equal)));
        let sequences = self.tree.nodes.iter().filter(|node| matches!(node.kind, NodeKind::Seq));
        let mut dropped: Vec<NodeId> = sequences.map(|node| node.children[0]).rev().collect();
        while let Some(id) = dropped.pop() {
            let node = &self.tree[id];
            match node.kind {
                NodeKind::If | NodeKind::Case { .. } | NodeKind::Seq | NodeKind::Init(_) => {
                    dropped.extend(&node.children[1..])
                }
                NodeKind::Scope(_) => dropped.push(node.children[0]),
                NodeKind::Call(Some(_)) if self.tree.constant(node.children[0]) == equal => {
                    let warning = Diagnostic::new(
                        self.tree[node.children[0]].span,
                        "`=` compares, and here its result is not used",
                    );
                    self.warn(warning.with_hint("write `:=` to assign"));
                }
                _ => {}
            }
        }
    }

    /// Turns what the left of `:=` ends in into references.
    fn make_reference(&mut self, left: NodeId) -> Lowered<()> {
        let mut ended: HashSet<VariableId> = HashSet::new();
        let mut pending: Vec<NodeId> = vec![left];
        while let Some(id) = pending.pop() {
            let node = &self.tree[id];
            let refuse = |message: String| Diagnostic::new(node.span, message);
            match &node.kind {
                NodeKind::Var(variable) if ended.contains(variable) => {
                    let name: &str = &self.tree[*variable].name;
                    return Err(refuse(format!(
                        "the scope of `{name}` ends before it is assigned"
                    )));
                }
                &NodeKind::Var(variable) => self.node_mut(id).kind = NodeKind::Ref(variable),
                NodeKind::Elem => self.node_mut(id).kind = NodeKind::ElemRef,
                NodeKind::If | NodeKind::Case { .. } | NodeKind::Seq | NodeKind::Init(_) => {
                    pending.extend(node.children[1..].iter().rev());
                }
                NodeKind::Scope(scope) => {
                    ended.extend(&scope.variables);
                    pending.push(node.children[0]);
                }
                NodeKind::Function(function) if self.tree[*function].name.is_some() => {
                    let name: Name = self.tree[*function].label();
                    return Err(refuse(format!("`{name}` is a function, and cannot be assigned"))
                        .with_hint(format!(
                            "make it a variable: `var {name} = fun (…) {{ … }};`"
                        )));
                }
                NodeKind::Const(value, _) if let Form::Builtin(builtin) = value.form() => {
                    let name: String = builtin.name();
                    return Err(refuse(format!(
                        "`{name}` is a built-in function, and cannot be assigned"
                    ))
                    .with_hint(format!("declare a variable that hides it: `var {name};`")));
                }
                _ => {
                    return Err(refuse("this cannot be assigned".into()).with_hint(
                        "the left of `:=` is a variable, an element, or an `if`, a `case` or a \
                         sequence that ends in one",
                    ));
                }
            }
        }
        Ok(())
    }
}
