//! Puts a configuration's term together again, or as much of it as will be looked at.

use super::code::{Cell, CellId, Code, DONE, NONE};
use super::rules::{Names, Reduct};
use super::state::{Focus, Slot};
use super::table::Frozen;
use super::{Atom, Form, NodeId, Term, Value, deep};
use crate::semantics::{Doc, Mark, Print};
use crate::syntax::{Class, Span};

/// All that a term is read from.
pub struct View<'a> {
    pub code: &'a Code,
    pub focus: Focus,
    pub values: &'a [Value],
    /// The substitutions made so far. The machine delays them until a variable is due.
    pub substitution: &'a Frozen<Slot>,
}

/// A term, or the part of one around its redex.
#[derive(Default)]
pub struct Window {
    pub term: Term,
    pub marks: Vec<(NodeId, Mark)>,
    /// Contexts were left out for want of budget.
    pub is_cut: bool,
}

impl Window {
    pub fn print(&self, code: &Code, print: Print) -> Doc {
        let print = Print {
            core: print.core || code.core_notation,
            ..print
        };
        let inner: Doc = code.notation.print(&self.term, print, &self.marks);
        if !self.is_cut {
            return inner;
        }
        let mut doc = Doc::of(Class::Elision, "…");
        doc.space().append(inner).space().word(Class::Elision, "…");
        doc
    }

    pub fn of_value(value: &Value) -> Window {
        let mut window = Window::default();
        window.term.add(
            Form::Value,
            Atom::Value(value.clone()),
            &[],
            Span::default(),
        );
        window
    }

    /// A term of the source, before any of it has run.
    pub fn of_source(
        code: &Code,
        id: CellId,
        substitution: &Frozen<Slot>,
        budget: usize,
    ) -> Window {
        let focus = Focus {
            step: 0,
            charged: 0,
            at: id,
            contracted: NONE,
            became: NONE,
        };
        let view = View {
            code,
            focus,
            values: &[],
            substitution,
        };
        let mut reader: Reader<'_> = view.reader(false);
        reader.unevaluated(id, budget);
        reader.window
    }
}

impl View<'_> {
    /// The whole term, with the redex and what the last step produced marked.
    pub fn marked(&self, budget: usize) -> Window {
        self.reader(true).read(None, usize::MAX, budget)
    }

    /// The redex, or else `reduct`, within its innermost `contexts` contexts.
    pub fn within(&self, reduct: Option<&Reduct>, contexts: usize, budget: usize) -> Window {
        self.reader(false).read(reduct, contexts, budget)
    }

    fn reader(&self, marks: bool) -> Reader<'_> {
        Reader {
            view: self,
            window: Window::default(),
            marks,
            substituting: None,
            has_marked_product: false,
        }
    }
}

struct Reader<'a> {
    view: &'a View<'a>,
    window: Window,
    marks: bool,
    /// A substitution that the next step makes.
    substituting: Option<(u32, Value)>,
    has_marked_product: bool,
}

impl Reader<'_> {
    fn read(mut self, reduct: Option<&Reduct>, contexts: usize, budget: usize) -> Window {
        let (code, at) = (self.view.code, self.view.focus.at);
        let share: usize = if contexts == 0 || code[at].context == NONE {
            budget
        } else {
            budget / 2
        };
        let mut node: NodeId = match reduct {
            Some(reduct) => self.reduct(reduct, share),
            None if at == DONE => self.operand(0, NONE),
            None => self.partly_evaluated(at, usize::from(code[at].operands), None, share),
        };
        if self.marks && at != DONE {
            self.window.marks.push((node, Mark::Redex));
        }
        let mut became: Option<NodeId> = (at == self.view.focus.became).then_some(node);
        for (context, kid) in code.contexts(at).take(contexts) {
            let left: usize = budget.saturating_sub(self.window.term.node_count());
            if left == 0 && contexts == usize::MAX {
                self.window.is_cut = true;
                break;
            }
            node = match self.window.term[node].value() {
                Some(Value::Gone) => self.unevaluated(code[context].kids[1], left),
                _ => self.partly_evaluated(context, kid, Some(node), left),
            };
            if context == self.view.focus.became {
                became = Some(node);
            }
        }
        if let Some(node) = became.filter(|_| self.view.focus.step > 0 && !self.has_marked_product)
        {
            self.mark_produced(node);
        }
        // Outer marks open first.
        self.window
            .marks
            .sort_by_key(|&(_, mark)| mark != Mark::Produced);
        self.window
    }

    fn reduct(&mut self, reduct: &Reduct, budget: usize) -> NodeId {
        let code: &Code = self.view.code;
        let redex: &Cell = &code[self.view.focus.at];
        let term: CellId = match reduct {
            Reduct::Value(value) | Reduct::Assigned { result: value, .. } => {
                return self.leaf(value, redex.span);
            }
            Reduct::Term(term, _) => *term,
            Reduct::Unfolded => redex.becomes,
            Reduct::Substituted => {
                self.substituting =
                    Some((redex.slot, self.view.values[redex.depth as usize].clone()));
                redex.kids[1]
            }
        };
        self.partly_evaluated(term, usize::from(code[term].held), None, budget)
    }

    fn unevaluated(&mut self, id: CellId, budget: usize) -> NodeId {
        if budget < 2 && self.view.code[id].size > 1 {
            return self
                .window
                .term
                .add(Form::Elided, Atom::None, &[], self.view.code[id].span);
        }
        deep(|| self.partly_evaluated(id, 0, None, budget))
    }

    /// A cell whose first `done` parts are values, and whose next is `hole` if there is one.
    fn partly_evaluated(
        &mut self,
        id: CellId,
        done: usize,
        hole: Option<NodeId>,
        budget: usize,
    ) -> NodeId {
        let code: &Code = self.view.code;
        let cell: &Cell = &code[id];
        match cell.form {
            Form::Value => return self.leaf(&cell.literal, cell.span),
            Form::Var if code.character.names == Names::Substitution => {
                if let Some(node) = self.substituted(cell) {
                    return node;
                }
            }
            _ => {}
        }
        let mut kids: [NodeId; 3] = [0; 3];
        for (kid, node) in kids.iter_mut().enumerate().take(done) {
            *node = self.operand(cell.depth as usize + kid, cell.kids[kid]);
        }
        if let Some(hole) = hole {
            kids[done] = hole;
        }
        // A sequence is served in order. Elsewhere the smaller parts come first, so that a huge one cannot crowd them out.
        let is_sequence: bool = cell.form == Form::Seq;
        let rest: &mut [usize] =
            &mut [0, 1, 2][done + usize::from(hole.is_some())..cell.form.arity()];
        rest.sort_by_key(|&kid| {
            if is_sequence {
                0
            } else {
                code[cell.kids[kid]].size
            }
        });
        let mut left: usize = budget.saturating_sub(1);
        for (served, &kid) in rest.iter().enumerate() {
            let sharers: usize = if is_sequence { 1 } else { rest.len() - served };
            let share: usize = (left / sharers).min(code[cell.kids[kid]].size as usize);
            kids[kid] = self.unevaluated(cell.kids[kid], share);
            left -= share;
        }
        let atom: Atom = if cell.slot == NONE {
            Atom::None
        } else {
            Atom::Name(code.names[cell.slot as usize].clone())
        };
        self.window
            .term
            .add(cell.form, atom, &kids[..cell.form.arity()], cell.span)
    }

    fn substituted(&mut self, variable: &Cell) -> Option<NodeId> {
        let value: Value = match &self.substituting {
            Some((slot, value)) if *slot == variable.slot => value.clone(),
            _ => self.view.substitution.get(&variable.slot)?.value.clone()?,
        };
        let node: NodeId = self.leaf(&value, variable.span);
        if self.was_just_substituted(variable) {
            self.mark_produced(node);
        }
        Some(node)
    }

    /// The value at `depth`, which the part `written` has become.
    fn operand(&mut self, depth: usize, written: CellId) -> NodeId {
        let (code, focus) = (self.view.code, self.view.focus);
        let written: Option<&Cell> = (written != NONE).then(|| &code[written]);
        let node: NodeId = self.leaf(
            &self.view.values[depth],
            written.map_or(Span::default(), |cell| cell.span),
        );
        let is_product: bool = focus.step > 0
            && code[focus.contracted].depth as usize == depth
            && self.view.values[depth] != Value::Gone
            && (focus.became == NONE || (focus.became != focus.at && code[focus.became].size == 1));
        if is_product || written.is_some_and(|cell| self.was_just_substituted(cell)) {
            self.mark_produced(node);
        }
        node
    }

    fn was_just_substituted(&self, cell: &Cell) -> bool {
        let (code, focus) = (self.view.code, self.view.focus);
        let is_after_let =
            || code[focus.contracted].form == Form::Let && code[focus.contracted].slot == cell.slot;
        focus.step > 0
            && code.character.names == Names::Substitution
            && cell.form == Form::Var
            && is_after_let()
    }

    fn mark_produced(&mut self, node: NodeId) {
        if self.marks {
            self.window.marks.push((node, Mark::Produced));
            self.has_marked_product = true;
        }
    }

    fn leaf(&mut self, value: &Value, span: Span) -> NodeId {
        self.window
            .term
            .add(Form::Value, Atom::Value(value.clone()), &[], span)
    }
}
