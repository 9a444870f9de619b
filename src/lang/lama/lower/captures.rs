//! Finds the outer locals that each function's closures copy.

use super::lowerer::Lowered;
use crate::lang::lama::tree::{FunctionId, NodeKind, Tree, VariableId};
use crate::semantics::grouped;
use crate::syntax::Diagnostic;
use std::collections::HashSet;

/// Nested functions can copy a number of variables that is the square of the program's size.
const MOST_COPIES: usize = 10_000_000;

/// A function needs the variables that it uses, and those of the functions whose closures it makes.
pub fn find(tree: &mut Tree) -> Lowered<()> {
    let mut makers: Vec<Vec<Option<FunctionId>>> = vec![Vec::new(); tree.functions.len()];
    let mut pending: Vec<(Option<FunctionId>, VariableId)> = Vec::new();
    let bodies =
        (0..).zip(&tree.functions).map(|(id, function)| (Some(FunctionId(id)), function.body));
    for (user, body) in bodies.chain([(None, tree.root)]) {
        for node in tree.descendants(body) {
            match tree[node].kind {
                NodeKind::Var(variable) | NodeKind::Ref(variable) => pending.push((user, variable)),
                NodeKind::Function(made) => makers[made.0 as usize].push(user),
                _ => {}
            }
        }
    }
    let mut found: HashSet<(FunctionId, VariableId)> = HashSet::new();
    let mut copies: usize = 0;
    while let Some((user, variable)) = pending.pop() {
        let Some(function) = user else { continue };
        if tree.is_global(variable)
            || tree[variable].owner == user
            || !found.insert((function, variable))
        {
            continue;
        }
        let makers: &[Option<FunctionId>] = &makers[function.0 as usize];
        copies += makers.len() + 1;
        if copies > MOST_COPIES {
            let most: String = grouped(MOST_COPIES as u64);
            let message = format!(
                "the program's closures copy more than {most} variables, which is the limit"
            );
            return Err(Diagnostic::new(tree[function].span, message));
        }
        tree.functions[function.0 as usize].captures.push(variable);
        pending.extend(makers.iter().map(|&maker| (maker, variable)));
    }
    for function in &mut tree.functions {
        function.captures.sort_unstable();
    }
    Ok(())
}
