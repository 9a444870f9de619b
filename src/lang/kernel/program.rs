//! The [`Program`] of every kernel language.

use super::big_step::{big_step, source_phrase};
use super::code::Code;
use super::compile::compile;
use super::expression::{KernelExpression, Variable};
use super::language::KernelLanguage;
use super::machine::KernelMachine;
use super::rules::{Names, Rules};
use super::state::Slot;
use super::table::Frozen;
use super::{Form, Parsed, Reading, Value, goals};
use crate::semantics::{
    Assignment, BigStep, Conditional, Datum, Expansion, Expression, Flow, Goal, Interrupted, Loop,
    Machine, Name, Options, Origin, Place, Program, Replay,
};
use crate::syntax::{Diagnostic, Source, Span};
use std::cell::OnceCell;
use std::collections::HashSet;
use std::rc::Rc;

pub struct KernelProgram {
    pub(super) language: KernelLanguage,
    pub(super) options: Options,
    pub(super) code: Rc<Code>,
    pub(super) rules: Rc<dyn Rules>,
    pub(super) warnings: Vec<Diagnostic>,
    /// By loop, worked out when first asked.
    pub(super) stalled: Vec<OnceCell<bool>>,
}

impl KernelProgram {
    pub fn machine(&self) -> KernelMachine {
        KernelMachine::start(self.code.clone(), self.rules.clone(), &self.initial_store())
    }

    fn initial_store(&self) -> Vec<(u32, Value)> {
        self.options
            .set
            .iter()
            .filter_map(|(name, datum)| Some((self.code.globals[name], Value::of(datum)?)))
            .collect()
    }

    fn read(&self, text: &str) -> Result<Parsed, String> {
        let reading = Reading::Decided {
            equals_assigns: false,
        };
        self.language
            .surface
            .read(&Source::new("expression", text), reading)
            .map_err(|error| match error.hint {
                Some(hint) => format!("{}: {hint}", error.message),
                None => error.message,
            })
    }
}

impl Program for KernelProgram {
    fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    fn start(&self) -> Box<dyn Machine> {
        Box::new(self.machine())
    }

    fn statements(&self) -> &[Span] {
        &self.code.statements
    }

    fn loops(&self) -> &[Loop] {
        &self.code.loops
    }

    fn loop_changes(&self, index: usize) -> Vec<Name> {
        self.code
            .names_within(self.code.loop_cells[index].0, Form::Assign)
    }

    fn loop_reads(&self, index: usize) -> Vec<Name> {
        self.code
            .names_within(self.code[self.code.loop_cells[index].0].kids[0], Form::Var)
    }

    fn loop_is_stalled(&self, index: usize) -> bool {
        *self.stalled[index].get_or_init(|| {
            let changes: HashSet<Name> = self.loop_changes(index).into_iter().collect();
            let reads: Vec<Name> = self.loop_reads(index);
            !reads.is_empty() && reads.iter().all(|name| !changes.contains(name))
        })
    }

    fn flow(&self) -> Option<Flow> {
        let (code, mut flow) = (&self.code, Flow::default());
        let is_spelled = |span: &Span| !span.range().is_empty();
        let mut seen: HashSet<Span> = HashSet::new();
        for cell in code
            .cells
            .iter()
            .filter(|cell| cell.form == cell.written_as)
        {
            let (span, part) = (cell.span, |kid: usize| {
                Some(code[*cell.kids().get(kid)?].span).filter(is_spelled)
            });
            match cell.form {
                Form::Assign => {
                    let variable: Name = code.names[cell.slot as usize].clone();
                    flow.assignments.push(Assignment { variable, span });
                }
                Form::If | Form::While if seen.insert(span) => {
                    flow.conditionals.push(Conditional {
                        span,
                        condition: code[cell.kids[0]].span,
                        if_true: part(1),
                        if_false: part(2),
                    })
                }
                _ => {}
            }
        }
        self.has_store().then_some(flow)
    }

    fn variables(&self) -> Vec<Name> {
        let mut seen: HashSet<&Name> = HashSet::new();
        self.code
            .names
            .iter()
            .filter(|&name| seen.insert(name))
            .cloned()
            .collect()
    }

    fn has_store(&self) -> bool {
        self.code.character.names == Names::Store
    }

    fn expression(&self, text: &str) -> Result<Rc<dyn Expression>, String> {
        let parsed: Parsed = self.read(text)?;
        let mut options = Options {
            set: Vec::new(),
            ..self.options.clone()
        };
        if self.code.character.statements {
            // Those rules give an expression no steps of its own.
            options.rules.clear();
        }
        let rules: Rc<dyn Rules> = (self.language.rules)(&options)?;
        let mut code: Code = compile(&parsed.term, parsed.notation, &*rules, &options);
        code.character.logic = self.code.character.logic;
        Ok(Rc::new(KernelExpression::new(code, rules, &self.code)))
    }

    fn place(&self, text: &str) -> Result<Rc<dyn Place>, String> {
        if self.code.character.names == Names::None {
            return Err(format!("{} has no variables", self.language.title));
        }
        let known: Option<&Name> = self.code.globals.get_key_value(text).map(|(name, _)| name);
        let name: Option<Name> = known.cloned().or_else(|| {
            let term = self.read(text).ok()?.term;
            term[term.root]
                .name()
                .filter(|_| term[term.root].form == Form::Var)
                .cloned()
        });
        let name: Name = name.ok_or_else(|| format!("`{text}` is not a variable"))?;
        let fixed_slot: Option<u32> = self
            .code
            .globals
            .get(&name)
            .copied()
            .filter(|_| self.has_store());
        Ok(Rc::new(Variable {
            is_known: fixed_slot.is_some() || self.code.names.contains(&name),
            name,
            fixed_slot,
        }))
    }

    fn origin_of(
        &self,
        place: &str,
        written: u64,
        run: &mut dyn Replay,
    ) -> Result<Origin, Interrupted> {
        goals::origin(&self.code, place, written, run)
    }

    fn big_step(&self, most_nodes: u64) -> BigStep {
        big_step(&self.code, &*self.rules, &self.initial_store(), most_nodes)
    }

    fn root_goal(&self, last: u64, value: Option<Datum>) -> Goal {
        let root = self.code.root;
        let slots: Frozen<Slot> = self.machine().substitution();
        Goal {
            key: u64::from(root),
            term: source_phrase(&self.code, root, &slots),
            span: self.code[root].span,
            first: 0,
            last,
            value,
        }
    }

    fn expand(&self, goal: &Goal, run: &mut dyn Replay) -> Result<Expansion, Interrupted> {
        goals::expand(&self.code, &*self.rules, goal, run)
    }
}
