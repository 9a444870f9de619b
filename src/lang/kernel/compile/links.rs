//! Gives each cell its context and what comes after it, from the root down.

use super::Compiler;
use crate::lang::kernel::code::{Arrival, Cell, CellId, DONE, NONE};
use crate::lang::kernel::{Form, Shape};
use crate::semantics::Pause;

/// Where a cell stands when it is evaluated.
#[derive(Clone, Copy)]
struct Standing {
    context: CellId,
    context_kid: u8,
    next: CellId,
    depth: u32,
    scope: CellId,
    size_around: u32,
}

impl Compiler<'_> {
    pub(super) fn place(&mut self) {
        let root = Standing {
            context: NONE,
            context_kid: 0,
            next: DONE,
            depth: 0,
            scope: NONE,
            size_around: 0,
        };
        let mut pending: Vec<(CellId, Standing)> = vec![(self.code.root, root)];
        while let Some((id, standing)) = pending.pop() {
            self.code.deepest = self.code.deepest.max(standing.depth as usize);
            let cell: &mut Cell = self.cell(id);
            (cell.context, cell.context_kid, cell.next) =
                (standing.context, standing.context_kid, standing.next);
            (cell.depth, cell.scope, cell.size_around) =
                (standing.depth, standing.scope, standing.size_around);
            self.place_parts(id, standing, &mut pending);
        }
    }

    fn place_parts(
        &mut self,
        id: CellId,
        standing: Standing,
        pending: &mut Vec<(CellId, Standing)>,
    ) {
        let cell: Cell = self.code[id].clone();
        if cell.form == Form::While {
            let first: CellId = self.code.loop_cells[cell.in_loop as usize].0;
            if first != id {
                self.cell(id).becomes = self.code[first].becomes;
                return;
            }
        }
        let shape: Shape = self.rules.shape(cell.form);
        let operands = usize::from(cell.operands);
        let scope_of = |kid: usize| {
            if cell.form == Form::Let && kid == 1 {
                id
            } else {
                standing.scope
            }
        };
        for kid in usize::from(cell.held)..operands {
            let next: CellId = match shape {
                Shape::Scope if kid == 0 => cell.becomes,
                Shape::FallsThrough => self.code[cell.kids[1]].entry,
                _ if kid + 1 < operands => self.code[cell.kids[kid + 1]].entry,
                _ => id,
            };
            let to_the_right: u32 = cell.kids()[kid + 1..]
                .iter()
                .map(|&later| self.code[later].size)
                .sum();
            let inner = Standing {
                context: id,
                context_kid: kid as u8,
                next,
                depth: standing.depth + kid as u32,
                scope: scope_of(kid),
                size_around: standing.size_around + 1 + kid as u32 + to_the_right,
            };
            pending.push((cell.kids[kid], inner));
        }
        match shape {
            Shape::Rewrites(..) => pending.push((cell.becomes, standing)),
            Shape::Scope => self.cell(cell.becomes).depth = standing.depth,
            _ => {
                let rest = cell.kids().iter().enumerate().skip(operands);
                pending.extend(rest.map(|(kid, &part)| {
                    (
                        part,
                        Standing {
                            scope: scope_of(kid),
                            ..standing
                        },
                    )
                }));
            }
        }
    }

    pub(super) fn shorten_links(&mut self) {
        for id in 0..self.code.cells.len() as CellId {
            let Cell {
                kids: [first, second, third],
                becomes,
                next,
                ..
            } = self.code[id];
            let entries: [CellId; 4] = [first, second, third, becomes].map(|part| {
                if part == NONE {
                    NONE
                } else {
                    self.code[part].entry
                }
            });
            (self.cell(id).entries, self.cell(id).is_followed) = (entries, next == id + 1);
        }
    }

    pub(super) fn list_statements(&mut self) {
        let mut cells: Vec<CellId> = std::mem::take(&mut self.code.statement_cells);
        // An outer statement was lowered after those in it.
        cells.sort_by_key(|&id| (self.code[id].span.start, std::cmp::Reverse(id)));
        for &statement in &cells {
            let mut id: CellId = self.code[statement].entry;
            self.cell(id).begins_statement = true;
            while !self.code[id].before.meets(Pause::STATEMENT) {
                self.cell(id).before = self.code[id].before.or(Pause::STATEMENT);
                if self.code[id].arrival != Arrival::Stop {
                    id = self.code[id].next;
                }
            }
        }
        self.code.statements = cells.iter().map(|&id| self.code[id].span).collect();
        self.code.statement_cells = cells;
    }
}
