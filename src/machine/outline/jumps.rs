//! What a step throws away as it carries a jump outward.

use super::{Outline, extent, is_spelled};
use crate::engine::{self, Derivation};
use crate::semantics::Jump;
use crate::term::Term;

impl Outline {
    /// `reduct` is what the axiom leaves.
    pub fn jump_by(&self, axiom: &Derivation, reduct: &Term) -> Option<Jump> {
        let mut path: Vec<usize> = self.engine.redex_path(axiom);
        let kept: usize = self.engine.result_path(axiom).len();
        let subject: &Term = self.engine.subject_of(axiom)?;
        let redex: &Term = engine::follow(subject, &path).last()?;
        let is_left = |term: &Term| term.span() == reduct.span() && term.is_same(reduct);
        let is_sequence = |term: &Term| self.roles(term).is_some_and(|roles| roles.is_sequence);
        let jump: &Term = match redex.kids() {
            // The rule drops a context, as `J[j] → j` does.
            _ if kept < path.len() && is_left(redex) => redex,
            // It drops the term around the jump, as `break; e → break` does.
            kids if let Some(operand) = kids.iter().rposition(is_left) => {
                path.push(operand);
                &kids[operand]
            }
            // It stops the jump and drops what follows, as `iteration { break }; e → false` does.
            [head, rest]
                if let [jump] = head.kids()
                    && is_sequence(redex)
                    && reduct.kids().is_empty()
                    && !rest.kids().is_empty() =>
            {
                path.push(0);
                jump
            }
            _ => return None,
        };
        let dropped = engine::follow(subject, &path).zip(&path).skip(kept);
        let rests = dropped.filter(|&(term, &operand)| operand == 0 && is_sequence(term));
        let passed_over = rests.map(|(term, _)| extent(&term.kids()[1])).filter(is_spelled);
        Some(Jump { span: jump.span(), passed_over: passed_over.collect() })
            .filter(|jump| is_spelled(&jump.span))
    }
}
