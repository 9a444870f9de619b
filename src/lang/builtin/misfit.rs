//! The errors of a program that reads well, and is no term of the rules' grammar.

use crate::engine::Engine;
use crate::lang::surface::{Form, Node, NodeId, Term as Tree, Value};
use crate::syntax::{Diagnostic, Span};
use crate::term::{Shape, SortId, Term};

/// For a node whose form the grammar does not have at all.
pub fn lacking(tree: &Tree, id: NodeId) -> Diagnostic {
    let spans = tree.preorder(id).chain([tree.root]).map(|id| tree[id].span);
    let span: Span = spans.into_iter().find(is_spelled).unwrap_or_default();
    match tree[id].form {
        Form::Construct(construct) => {
            let form: String = construct.key().replace('_', "…");
            Diagnostic::new(span, format!("these rules have no `{form}`")).with_hint(format!(
                "a rule file that extends `while` gets it by `extends while-{}`",
                construct.file()
            ))
        }
        _ => Diagnostic::new(span, "the grammar of these rules has no such form")
            .with_hint("`whilst rules` prints the grammar"),
    }
}

/// For the first part of a program that cannot stand where it does, if there is one. `term` was made of `tree`.
pub fn misfit(engine: &Engine, tree: &Tree, term: &Term) -> Option<Diagnostic> {
    let (signature, statements) = (&engine.signature, &engine.definition.statements);
    let is_statement = |term: &Term| statements.iter().any(|&sort| signature.belongs(term, sort));
    let program: SortId = engine.program_sort()?;
    // Where a program may be a statement or an expression, it is still not a mixture.
    let is_mixed: bool = !is_statement(term) && term.preorder().any(is_statement);
    let mut due: SortId = statements
        .first()
        .copied()
        .filter(|_| is_mixed)
        .unwrap_or(program);
    if signature.belongs(term, due) {
        return None;
    }
    let (mut id, mut term, mut span): (NodeId, &Term, Span) = (tree.root, term, Span::default());
    loop {
        let node: &Node = &tree[id];
        span = Some(node.span).filter(is_spelled).unwrap_or(span);
        let operands = term.kids().iter().zip(operand_sorts(engine, due, term));
        let mut parts = operands
            .skip(usize::from(node.name().is_some()))
            .zip(node.kids());
        match parts.find(|&((kid, &sort), _)| !signature.belongs(kid, sort)) {
            Some(((kid, &sort), &part)) => (id, term, due) = (part, kid, sort),
            None => break,
        }
    }
    let (message, hint): (String, &str) = match statement_name(&tree[id]) {
        _ if statements.contains(&due) || (due == program && !statements.is_empty()) => (
            "these rules need a statement here, and this is an expression".to_owned(),
            "assign it, as in `result := …`, or leave out `--rules`",
        ),
        Some(what) if !statements.is_empty() => (
            format!("{what} has no value under these rules, so it cannot stand in an expression"),
            "make it a statement of its own, or leave out `--rules`",
        ),
        _ => (
            "the grammar of these rules does not let this stand here".to_owned(),
            "`whilst rules` prints the grammar",
        ),
    };
    Some(Diagnostic::new(span, message).with_hint(hint))
}

/// What a sort asks of the operands of a term's form; nothing if it has no such form.
fn operand_sorts<'e>(engine: &'e Engine, sort: SortId, term: &Term) -> &'e [SortId] {
    let (mut sorts, mut next): (Vec<SortId>, usize) = (vec![sort], 0);
    while let Some(&sort) = sorts.get(next) {
        next += 1;
        let productions = engine.definition.grammar.productions.iter();
        for production in productions.filter(|production| production.sort == sort) {
            match &production.shape {
                Shape::Form(form, operands) if Some(*form) == term.form() => return operands,
                Shape::Sort(included) if !sorts.contains(included) => sorts.push(*included),
                _ => {}
            }
        }
    }
    &[]
}

fn statement_name(node: &Node) -> Option<&'static str> {
    match (node.form, node.value()) {
        (Form::Assign, _) => Some("an assignment"),
        (Form::Seq, _) => Some("a sequence"),
        (Form::While, _) => Some("a loop"),
        (_, Some(Value::Skip)) => Some("`skip`, or an `if` with no `else`,"),
        (Form::Construct(_), _) => Some("this statement"),
        _ => None,
    }
}

fn is_spelled(span: &Span) -> bool {
    span.start < span.end
}
