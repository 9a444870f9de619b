//! Lays a term out as [`Code`]: first the cells, from the leaves up, then their contexts, from the root down.

mod links;

use super::code::{Arrival, Cell, CellId, Code, DONE, NONE};
use super::rules::{Names, Rules, Shape, Template};
use super::{Form, NodeId, Notation, Term, Value};
use crate::semantics::{Loop, Name, Options, Pause};
use crate::syntax::Span;
use std::collections::HashMap;
use std::rc::Rc;

pub fn compile(
    term: &Term,
    notation: Rc<dyn Notation>,
    rules: &dyn Rules,
    options: &Options,
) -> Code {
    let code = Code {
        cells: Vec::with_capacity(term.node_count() + 1),
        root: DONE,
        names: Vec::new(),
        globals: HashMap::new(),
        deepest: 0,
        statements: Vec::new(),
        statement_cells: Vec::new(),
        loops: Vec::new(),
        loop_cells: Vec::new(),
        character: rules.character(),
        notation,
        core_notation: options.core_notation,
    };
    let mut compiler = Compiler {
        term,
        rules,
        code,
        binders: HashMap::new(),
        in_loop: NONE,
    };
    compiler.push(Form::Elided, Form::Elided, Span::default());
    for (name, _) in &options.set {
        compiler.slot_of(name);
    }
    compiler.code.root = compiler.lower();
    compiler.place();
    compiler.shorten_links();
    compiler.list_statements();
    compiler.code
}

struct Compiler<'a> {
    term: &'a Term,
    rules: &'a dyn Rules,
    code: Code,
    /// The slots of the `let`s around the node in hand, innermost last.
    binders: HashMap<Name, Vec<u32>>,
    in_loop: u32,
}

enum Visit {
    Enter {
        node: NodeId,
        is_statement: bool,
    },
    /// Between the parts of a `let`.
    Bind(NodeId),
    Leave {
        node: NodeId,
        is_statement: bool,
        first: CellId,
    },
}

impl Compiler<'_> {
    fn cell(&mut self, id: CellId) -> &mut Cell {
        &mut self.code.cells[id as usize]
    }

    fn new_slot(&mut self, name: &Name) -> u32 {
        self.code.names.push(name.clone());
        self.code.names.len() as u32 - 1
    }

    fn slot_of(&mut self, name: &Name) -> u32 {
        let bound: Option<&u32> = self.binders.get(name).and_then(|slots| slots.last());
        if let Some(&slot) = bound.or(self.code.globals.get(name)) {
            return slot;
        }
        let slot: u32 = self.new_slot(name);
        self.code.globals.insert(name.clone(), slot);
        slot
    }

    fn push(&mut self, form: Form, written_as: Form, span: Span) -> CellId {
        let id: CellId = self.code.cells.len() as CellId;
        // Under `let`, any step can change what a name means.
        let is_scoped: bool = matches!(
            self.code.character.names,
            Names::Substitution | Names::Environment
        );
        let after: Pause = match form {
            _ if is_scoped => Pause::WROTE,
            Form::Assign => Pause::WROTE,
            Form::If | Form::While | Form::Value if written_as == Form::While => Pause::CROSSED,
            _ => Pause::NEVER,
        };
        self.code.cells.push(Cell {
            form,
            arrival: Arrival::Stop,
            before: if form == Form::While {
                Pause::UNFOLD.or(Pause::STATEMENT)
            } else {
                Pause::NEVER
            },
            after: after.or(Pause::ALWAYS),
            operands: 0,
            held: 0,
            depth: 0,
            entry: id,
            next: DONE,
            is_followed: false,
            entries: [NONE; 4],
            slot: NONE,
            kids: [NONE; 3],
            becomes: NONE,
            literal: Value::Gone,
            in_loop: self.in_loop,
            context: NONE,
            context_kid: 0,
            begins_statement: form == Form::While,
            written_as,
            span,
            scope: NONE,
            size: 1,
            size_around: 0,
            extent: id..id + 1,
        });
        id
    }

    fn lower(&mut self) -> CellId {
        let term: &Term = self.term;
        let has_statements: bool = self.code.character.names == Names::Store;
        let mut pending: Vec<Visit> = vec![Visit::Enter {
            node: term.root,
            is_statement: true,
        }];
        let mut lowered: Vec<CellId> = Vec::new();
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Enter { node, is_statement } => {
                    let form: Form = term[node].form;
                    let is_statement: bool = match has_statements {
                        true => (is_statement && form != Form::Seq) || form == Form::While,
                        false => matches!(form, Form::Let | Form::If),
                    };
                    pending.push(Visit::Leave {
                        node,
                        is_statement,
                        first: self.code.cells.len() as CellId,
                    });
                    if form == Form::While {
                        self.open_loop(node);
                    }
                    for (index, &kid) in term[node].kids().iter().enumerate().rev() {
                        let is_statement: bool = form == Form::Seq
                            || (index > 0 && matches!(form, Form::If | Form::While));
                        pending.push(Visit::Enter {
                            node: kid,
                            is_statement,
                        });
                        if form == Form::Let && index == 1 {
                            pending.push(Visit::Bind(node));
                        }
                    }
                }
                Visit::Bind(node) => {
                    if let Some(name) = term[node].name() {
                        let slot: u32 = self.new_slot(name);
                        self.binders.entry(name.clone()).or_default().push(slot);
                    }
                }
                Visit::Leave {
                    node,
                    is_statement,
                    first,
                } => {
                    let kids: Vec<CellId> =
                        lowered.split_off(lowered.len() - term[node].kids().len());
                    let id: CellId = self.lower_node(node, &kids);
                    self.cell(id).extent = first..self.code.cells.len() as CellId;
                    if is_statement && !term[node].span.range().is_empty() {
                        self.code.statement_cells.push(id);
                    }
                    lowered.push(id);
                }
            }
        }
        lowered[0]
    }

    fn open_loop(&mut self, node: NodeId) {
        let (span, condition) = (
            self.term[node].span,
            self.term[self.term[node].kids()[0]].span,
        );
        self.code.loops.push(Loop {
            span,
            condition,
            reentered: self.in_loop != NONE,
        });
        self.code.loop_cells.push((NONE, self.in_loop));
        self.in_loop = self.code.loops.len() as u32 - 1;
    }

    fn lower_node(&mut self, node: NodeId, kids: &[CellId]) -> CellId {
        let node = &self.term[node];
        let id: CellId = self.push(node.form, node.form, node.span);
        if let Some(name) = node.name() {
            self.cell(id).slot = self.slot_of(name);
            if node.form == Form::Let {
                self.binders.get_mut(name).and_then(Vec::pop);
            }
        }
        if let Some(value) = node.value() {
            self.cell(id).literal = value.clone();
        }
        self.complete(id, kids, 0);
        if node.form == Form::While {
            let entry: &mut (CellId, u32) = &mut self.code.loop_cells[self.in_loop as usize];
            entry.0 = id;
            self.in_loop = entry.1;
        }
        id
    }

    /// Gives a new cell its parts, of which the first `held` are values already, and all that its shape calls for.
    fn complete(&mut self, id: CellId, kids: &[CellId], held: u8) {
        let form: Form = self.code[id].form;
        let size: u32 = 1 + kids.iter().map(|&kid| self.code[kid].size).sum::<u32>();
        let is_gone: bool = form == Form::Value && self.code[id].literal == Value::Gone;
        let shape: Shape = if is_gone {
            Shape::Value
        } else {
            self.rules.shape(form)
        };
        let operands: u8 = match shape {
            Shape::Value => 0,
            Shape::Operands(count) | Shape::Rewrites(count, _) => count,
            Shape::FallsThrough => 1,
            Shape::Scope => 2,
        };
        let entry: CellId = if held < operands {
            self.code[kids[usize::from(held)]].entry
        } else {
            id
        };
        let arrival: Arrival = match shape {
            Shape::Value => Arrival::Literal,
            _ if form == Form::Var && self.code.character.names == Names::Substitution => {
                Arrival::Substituted
            }
            _ => Arrival::Stop,
        };
        let cell: &mut Cell = self.cell(id);
        cell.kids[..kids.len()].copy_from_slice(kids);
        (
            cell.size,
            cell.operands,
            cell.held,
            cell.entry,
            cell.arrival,
        ) = (size, operands, held, entry, arrival);
        match shape {
            Shape::Rewrites(_, template) => self.cell(id).becomes = self.fill(template, id),
            Shape::Scope => {
                let bind: CellId = self.push(Form::Elided, Form::Let, self.code[id].span);
                let (slot, next) = (self.code[id].slot, self.code[kids[1]].entry);
                let cell: &mut Cell = self.cell(bind);
                (cell.arrival, cell.slot, cell.next) = (Arrival::Bind, slot, next);
                self.cell(id).becomes = bind;
            }
            _ => {}
        }
    }

    fn fill(&mut self, template: &Template, owner: CellId) -> CellId {
        let (written_as, span) = (self.code[owner].written_as, self.code[owner].span);
        let literal: Value = match template {
            Template::Part(kid) => return self.code[owner].kids[*kid],
            Template::Again => {
                // A copy, so that a later unfolding can be told from the first.
                let again: CellId = self.push(Form::While, written_as, span);
                (self.cell(again).kids, self.cell(again).size) =
                    (self.code[owner].kids, self.code[owner].size);
                return again;
            }
            Template::Node(form, parts) => {
                let kids: Vec<CellId> = parts.iter().map(|part| self.fill(part, owner)).collect();
                let is_held = |part: &&Template| matches!(part, Template::Part(kid) if *kid < usize::from(self.code[owner].operands));
                let held: u8 = parts.iter().take_while(is_held).count() as u8;
                let id: CellId = self.push(*form, written_as, span);
                self.complete(id, &kids, held);
                return id;
            }
            Template::True => Value::True,
            Template::False => Value::False,
            Template::Skip => Value::Skip,
        };
        let id: CellId = self.push(Form::Value, written_as, span);
        self.cell(id).literal = literal;
        self.complete(id, &[], 0);
        id
    }
}
