//! Finding and comparing the parts of terms, none of it by recursion.

use crate::engine::{Engine, follow};
use crate::term::Term;

/// For each node on the way down from the root, which of its operands comes next.
pub type Path = Vec<usize>;

pub fn at<'t>(term: &'t Term, path: &[usize]) -> Option<&'t Term> {
    follow(term, path).nth(path.len())
}

/// How many nodes come before the one that `path` leads to, in pre-order.
pub fn index_of(term: &Term, path: &[usize]) -> usize {
    let before = |(node, &operand): (&Term, &usize)| {
        let earlier = node.kids().iter().take(operand);
        1 + earlier.flat_map(Term::preorder).count()
    };
    follow(term, path).zip(path).map(before).sum()
}

/// How far two paths go together.
pub fn shared(one: &[usize], other: &[usize]) -> usize {
    one.iter().zip(other).take_while(|(a, b)| a == b).count()
}

/// The leftmost of the outermost places at which the two have different forms. Bound names make no difference.
pub fn difference(engine: &Engine, ours: &Term, theirs: &Term) -> Option<Path> {
    if ours == theirs {
        return None;
    }
    let roots: [&Term; 2] = [ours, theirs];
    let (mut ours, mut theirs, mut path): (&Term, Term, Path) = (ours, theirs.clone(), Path::new());
    while let Some(form) = ours.form().filter(|&form| theirs.form() == Some(form)) {
        let mut kids: Vec<Term> = theirs.kids().to_vec();
        for binder in engine.signature.binders(form) {
            let wanted: &Term = &ours.kids()[binder.names];
            if let (Some(old), Some(new)) = (kids[binder.names].as_name(), wanted.as_name())
                && !theirs.has_free(new)
            {
                for &scope in &binder.scopes {
                    kids[scope] =
                        (engine.signature).substitute(&kids[scope], &[(old, wanted)], &mut 0);
                }
                kids[binder.names] = wanted.clone();
            }
        }
        let Some(operand) = ours.kids().iter().zip(&kids).position(|(a, b)| a != b) else {
            break;
        };
        path.push(operand);
        (ours, theirs) = (&ours.kids()[operand], kids.swap_remove(operand));
    }
    // Parts that are written alike differ in what binds their names, so the place is that binder.
    let [ours, theirs] = roots.map(|root| follow(root, &path).skip(1));
    let depth: usize = ours.zip(theirs).take_while(|(a, b)| a != b).count();
    path.truncate(depth);
    Some(path)
}

/// Whether the two would be the same if `;` were associative.
pub fn are_regrouped(engine: &Engine, one: &Term, other: &Term) -> bool {
    let forms = &engine.definition.grammar.forms;
    let is_sequence =
        |term: &&Term| term.form().is_some_and(|it| forms[usize::from(it.0)].key == "_ ; _");
    let mut pending: Vec<[&Term; 2]> = vec![[one, other]];
    while let Some(pair) = pending.pop() {
        let [left, right] = pair.map(|root| {
            let (mut statements, mut open): (Vec<&Term>, Vec<&Term>) = (Vec::new(), vec![root]);
            while let Some(term) = open.pop() {
                match is_sequence(&term) {
                    true => open.extend(term.kids()),
                    false => statements.push(term),
                }
            }
            statements
        });
        let are_alike =
            |(a, b): (&&Term, &&Term)| a == b || (!a.kids().is_empty() && a.form() == b.form());
        if left.len() != right.len() || !left.iter().zip(&right).all(are_alike) {
            return false;
        }
        let operands = left.into_iter().zip(right).flat_map(|(a, b)| a.kids().iter().zip(b.kids()));
        pending.extend(operands.map(|(a, b)| [a, b]));
    }
    true
}
