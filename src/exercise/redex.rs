//! Why one part of a term is not the one that steps next.

use super::tree::{self, Path};
use crate::lang::kernel::{Form, KernelMachine, NodeId, Term, Value};
use crate::semantics::{Machine, Mark, Print, Rule};

/// A term, or the part of it in view, and where its redex is.
pub struct Standing<'a> {
    pub machine: &'a KernelMachine,
    pub term: Term,
    pub redex: Path,
}

impl<'a> Standing<'a> {
    /// Nothing for a value.
    pub fn of(machine: &'a KernelMachine, budget: usize) -> Option<Standing<'a>> {
        let window = machine.window(budget);
        let &(redex, _) = window.marks.iter().find(|(_, mark)| *mark == Mark::Redex)?;
        Some(Standing {
            machine,
            redex: tree::path_to(&window.term, redex),
            term: window.term,
        })
    }

    pub fn quote(&self, path: &[usize]) -> String {
        let id: NodeId = tree::at(&self.term, path).unwrap_or(self.term.root);
        quote(self.machine, &self.term, id)
    }

    /// The context rule that turns away from `chosen` on the way to the redex, if one does.
    pub fn turning_rule(&self, chosen: &[usize]) -> Option<&'static Rule> {
        // The context rules are those nearest the redex, also when only part of the term is in view.
        let below: usize = self.redex.len() - self.shared(chosen);
        self.machine.context(below).first().copied()
    }

    fn shared(&self, chosen: &[usize]) -> usize {
        let pairs = chosen.iter().zip(&self.redex);
        pairs.take_while(|(a, b)| a == b).count()
    }

    /// Why the subterm at `chosen`, which is not the redex, cannot step now.
    pub fn objection(&self, chosen: &[usize]) -> String {
        let shared: usize = self.shared(chosen);
        let (part, around): (String, String) = (self.quote(chosen), self.quote(&chosen[..shared]));
        let is_value = |id: NodeId| self.term[id].form == Form::Value;
        let is_skip = |id: NodeId| self.term[id].value() == Some(&Value::Skip);
        let node: NodeId = tree::at(&self.term, chosen).unwrap_or(self.term.root);
        if is_value(node) && !is_skip(node) {
            return format!("{part} is a value, and a value takes no step");
        }
        if shared == self.redex.len() {
            return format!(
                "no context rule reaches {part} here: it is inside a term that steps as a whole"
            );
        }
        let first: &str = self
            .turning_rule(chosen)
            .map_or("a context rule", |rule| rule.name);
        let earlier: String = self.quote(&self.redex[..=shared]);
        if shared == chosen.len() {
            return format!(
                "{part} is not ready to be rewritten: {first} steps its part {earlier} first"
            );
        }
        match self.later_rule(&chosen[..=shared]) {
            Some(Rule {
                name, conclusion, ..
            }) => format!(
                "{part} must wait: only {name}, `{conclusion}`, reaches it, and that needs {earlier} to be a value. Until then {first} applies"
            ),
            None => format!(
                "{part} must wait: in {around} the context rule {first} steps {earlier}, and no rule steps another part before that"
            ),
        }
    }

    /// The context rule that would lead to `sibling` once the part that holds the redex is a value.
    fn later_rule(&self, sibling: &[usize]) -> Option<&'static Rule> {
        let depth: usize = sibling.len() - 1;
        let value: Value = match self.term[tree::at(&self.term, &sibling[..depth])?].form {
            Form::Op(_) | Form::Let => Value::Small(1),
            Form::And | Form::Or => Value::True,
            _ => return None,
        };
        let finished: Term = tree::replaced(&self.term, &self.redex[..=depth], value);
        let machine: KernelMachine = self.machine.on(&tree::without_elisions(&finished))?;
        let later: Standing = Standing::of(&machine, usize::MAX)?;
        let context: Vec<&Rule> = machine.context(usize::MAX);
        context
            .get(depth)
            .copied()
            .filter(|_| later.redex.starts_with(sibling))
    }
}

/// A subterm in backquotes, cut short if it is long.
pub fn quote(machine: &KernelMachine, term: &Term, id: NodeId) -> String {
    const LONGEST: usize = 48;
    if term[id].value() == Some(&Value::Gone) {
        return "a store alone".to_owned();
    }
    let text: String = machine
        .print(&tree::subterm(term, id), Print::SCREEN, &[])
        .to_string();
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("`{} …`", text[..end].trim_end()),
        None => format!("`{text}`"),
    }
}
