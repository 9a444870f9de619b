//! The small-step rules, an arm to a rule. Running, replaying and showing a step all come here.

use super::state::{Applied, Frame, LoopRun, State};
use crate::lang::lama::code::{Code, Entry, Redex, Site, SiteId};
use crate::lang::lama::loaded::Loaded;
use crate::lang::lama::rules::small::*;
use crate::lang::lama::rules::{Steps, of_builtin};
use crate::lang::lama::runtime::{
    Application, Contents, Fault, MOST_CALLS, MOST_SLOTS, Slot, matches,
};
use crate::lang::lama::tree::{FunctionId, NodeId, NodeKind, PatternId};
use crate::lang::lama::value::{Builtin, Form, Value};
use crate::semantics::Rule;

/// The rule that fired, and where the search for the next redex starts.
type Fired = (&'static Rule, SiteId);

impl State {
    /// Takes one step, or changes nothing.
    #[inline(always)]
    pub fn take_step(&mut self, program: &Loaded) -> Result<&'static Rule, Fault> {
        let (at, last): (SiteId, SiteId) = (self.at, self.last);
        self.last = at;
        let fired: Result<Fired, Fault> = self.contract(program, program.code.site(at));
        let (rule, next) = fired.inspect_err(|_| self.last = last)?;
        self.step += 1;
        self.refocus(&program.code, next);
        Ok(rule)
    }

    /// A value as the step being taken writes it.
    #[inline(always)]
    fn now(&self, value: Value) -> Slot {
        Slot { value, written: self.step + 1 }
    }

    #[inline(always)]
    fn operand(&self, above: usize) -> Value {
        self.stack.peek(above).value
    }

    #[inline(always)]
    fn contract(&mut self, program: &Loaded, site: &Site) -> Result<Fired, Fault> {
        let Loaded { tree, code, .. } = program;
        let rule: &'static Rule = match site.redex {
            // x → σ(x)
            Redex::Var(home) => match self.read(home).value {
                Value::UNSET => return Err(Fault::Unset),
                value => {
                    self.stack.push(self.now(value));
                    &VAR
                }
            },
            // x → ref x
            Redex::Ref(variable) => {
                self.stack.push(self.now(Value::reference(variable)));
                &REF
            }
            // v₁ ⊕ v₂ → n
            Redex::Binop(binop) => {
                let value: Value = binop.apply(self.operand(1), self.operand(0))?;
                self.stack.replace(2, self.now(value));
                &BINOP
            }
            // skip → ⊥
            Redex::Skip => {
                self.stack.push(self.now(Value::BOTTOM));
                &SKIP
            }
            Redex::Assign => {
                let right: Slot = self.stack.peek(0);
                let rule: &Rule = match self.operand(1).form() {
                    // ref x := v → v, with x set
                    Form::Ref(variable) => {
                        let home = code.home(tree, code[site.node].function, variable);
                        self.write(home, self.now(right.value));
                        self.wrote = Some(variable);
                        &ASSIGN
                    }
                    // elemRef l i := v → v, with the element set
                    Form::ElemRef(cell, index) => {
                        self.memory.assign(cell, index, self.now(right.value))?;
                        (self.assigned, self.wrote) = (Some((cell, index)), None);
                        &ASSIGN_ELEM
                    }
                    _ => return Err(Fault::NotContainer),
                };
                self.stack.replace(2, right);
                rule
            }
            // v; e → e
            Redex::Seq => {
                self.stack.discard(1);
                &SEQ
            }
            Redex::If { otherwise, ends_loop } => match self.operand(0).as_integer() {
                // if 0 then e₁ else e₂ fi → e₂
                Some(0) => {
                    self.stack.discard(1);
                    if ends_loop {
                        self.loops.discard(1);
                    }
                    return Ok((&IF_FALSE, otherwise));
                }
                // if n then e₁ else e₂ fi → e₁
                Some(_) => {
                    self.stack.discard(1);
                    &IF_TRUE
                }
                None => return Err(Fault::NotInteger),
            },
            // while e₁ do e₂ od → if e₁ then e₂; while e₁ do e₂ od else skip fi, and `do` likewise
            Redex::Unfold { index, again } => {
                let run: LoopRun = self.unfolding(index, again);
                self.loops.discard(again.into());
                self.loops.push(run);
                match tree[site.node].kind {
                    NodeKind::Loop(parts) | NodeKind::Again(_, parts) if parts.body_first => &DO,
                    _ => &WHILE,
                }
            }
            // for e₁, e₂, e₃ do e₄ od → e₁; while e₂ do e₄; e₃ od
            Redex::For => &FOR,
            // [v₁, …, vₖ] → l and T (v₁, …, vₖ) → l
            Redex::Build(contents, count) => {
                self.build(contents, count as usize)?;
                if contents == Contents::Array { &ARRAY } else { &SEXP }
            }
            // "…" → l
            Redex::String => {
                self.string(program, site.node)?;
                &STRING
            }
            // f → l, with copies of the outer locals that f uses
            Redex::Closure(function) => {
                self.close_over(program, site.node, function)?;
                &CLOSURE
            }
            // l[i] → μ(l)[i]
            Redex::Elem => {
                let element: Slot = self.memory.element(self.operand(1), self.operand(0))?;
                self.stack.replace(2, self.now(element.value));
                &ELEM
            }
            // l[i] → elemRef l i
            Redex::ElemRef => {
                let (cell, index) = self.memory.locate(self.operand(1), self.operand(0))?;
                self.stack.replace(2, self.now(Value::element(cell, index)));
                &ELEM_REF
            }
            Redex::Call(count) => match self.memory.function_of(self.operand(count as usize)) {
                // f (v₁, …, vₖ) → call f { e }
                Some(function) => return Ok((&CALL, self.enter_call(code, function, count)?)),
                // read () → n, and the other built-in functions
                None => {
                    let Form::Builtin(builtin) = self.operand(count as usize).form() else {
                        return Err(Fault::NotFunction);
                    };
                    self.call_builtin(program, builtin, count as usize)?;
                    of_builtin(Steps::Small, builtin)
                }
            },
            // call f { v } → v
            Redex::Return => {
                let frame: Frame = self.frames.pop();
                let own: usize = self.stack.len() + 1 - self.base as usize;
                self.stack.replace(own, self.now(self.operand(0)));
                (self.base, self.last) = (frame.caller_base, frame.call);
                return Ok((&RETURN, code.site(frame.call).next));
            }
            // case v of p -> e | … esac → e, with the variables of p bound
            Redex::Arm { pattern, .. } if self.bind(program, pattern) => &CASE_MATCH,
            Redex::Arm { is_last: true, .. } => return Err(Fault::NoMatch),
            // case v of p -> e | B esac → case v of B esac
            Redex::Arm { otherwise, .. } => return Ok((&CASE_FAIL, otherwise)),
            // (D e) → scope (X) { e }
            Redex::Enter(count) => {
                (0..count).for_each(|_| self.stack.push(Slot::default()));
                self.charge(count as usize);
                &SCOPE
            }
            // var x = v; e → e, with x set
            Redex::Init(home) => {
                let value: Value = self.stack.pop().value;
                self.write(home, self.now(value));
                &INIT
            }
            // scope (X) { v } → v
            Redex::Leave(count) => {
                self.stack.replace(count as usize + 1, self.stack.peek(0));
                &LEAVE
            }
            Redex::Const(_) | Redex::Join | Redex::Value => return Err(Fault::Finished),
        };
        Ok((rule, site.next))
    }

    /// The run of a loop that is about to unfold, with that unfolding counted.
    #[inline]
    pub fn unfolding(&self, index: u32, again: bool) -> LoopRun {
        let run: LoopRun = match again {
            true => self.loops.peek(0),
            false => LoopRun {
                index,
                call_depth: self.frames.len() as u32,
                entered: self.step,
                ..LoopRun::default()
            },
        };
        LoopRun { unfolded: self.step, iteration: run.iteration + 1, ..run }
    }

    #[inline]
    fn build(&mut self, contents: Contents, count: usize) -> Result<(), Fault> {
        let written: u64 = self.step + 1;
        let elements = (0..count).rev().map(|above| Slot { written, ..self.stack.peek(above) });
        let cell: Value = self.memory.allocate(contents, count, elements)?;
        self.stack.discard(count);
        self.stack.push(self.now(cell));
        self.charge(count);
        Ok(())
    }

    #[inline(never)]
    fn string(&mut self, program: &Loaded, node: NodeId) -> Result<(), Fault> {
        if let NodeKind::String(text) = &program.tree[node].kind {
            let cell: Value = self.memory.allocate_string(text.as_bytes(), self.step + 1)?;
            self.stack.push(self.now(cell));
            self.charge(text.len());
        }
        Ok(())
    }

    #[inline(never)]
    fn close_over(
        &mut self,
        program: &Loaded,
        node: NodeId,
        function: FunctionId,
    ) -> Result<(), Fault> {
        let Loaded { tree, code, .. } = program;
        let homes = tree[function]
            .captures
            .iter()
            .map(|&variable| code.home(tree, code[node].function, variable));
        let copies: Vec<Slot> = homes.map(|home| self.read(home)).collect();
        let count: usize = copies.len();
        let cell: Value = self.memory.allocate_closure(function, copies, self.step + 1)?;
        self.stack.push(self.now(cell));
        self.charge(count);
        Ok(())
    }

    /// The arguments stay where they are, and become the parameters.
    #[inline(always)]
    fn enter_call(
        &mut self,
        code: &Code,
        function: FunctionId,
        count: u32,
    ) -> Result<SiteId, Fault> {
        let Entry { site, arity } = code.entries[function.0 as usize];
        if arity != count {
            return Err(Fault::ArgumentCount);
        } else if self.frames.len() >= MOST_CALLS {
            return Err(Fault::CallLimit);
        } else if self.stack.len() > MOST_SLOTS {
            return Err(Fault::MemoryLimit);
        }
        self.frames.push(Frame { call: self.at, caller_base: self.base, entered: self.step + 1 });
        self.base = self.stack.len() as u32 - count;
        for index in self.base as usize..self.stack.len() {
            self.stack.set(index, self.now(self.stack.get(index).value));
        }
        Ok(site)
    }

    #[inline(never)]
    fn call_builtin(
        &mut self,
        program: &Loaded,
        builtin: Builtin,
        count: usize,
    ) -> Result<(), Fault> {
        let (mut few, mut many): ([Value; 4], Vec<Value>) = Default::default();
        let arguments: &mut [Value] = few.get_mut(..count).unwrap_or_else(|| {
            many.resize(count, Value::UNSET);
            &mut many
        });
        for (above, argument) in arguments.iter_mut().rev().enumerate() {
            *argument = self.operand(above);
        }
        let (size, made): (usize, u64) = (self.memory.size(), self.memory.made());
        let mut application = Application {
            tree: &program.tree,
            library: &program.library,
            memory: &mut self.memory,
            world: &mut self.world,
            arguments,
            written: self.step + 1,
            time: self.step,
            work: count,
        };
        let value: Value = application.apply(builtin)?;
        let work: usize = application.work;
        self.stack.replace(count + 1, self.now(value));
        self.applied = Some(Applied {
            builtin,
            step: self.step + 1,
            has_allocated: self.memory.made() > made,
        });
        self.charge(work + 4 * (self.memory.size() - size));
        Ok(())
    }

    /// Replaces the value on top by the pattern's variables, if it matches.
    #[inline]
    fn bind(&mut self, program: &Loaded, pattern: PatternId) -> bool {
        let subject: Slot = self.stack.pop();
        let (height, written): (usize, u64) = (self.stack.len(), self.step + 1);
        let mut push = |value: Value| self.stack.push(Slot { value, written });
        let matched: bool = matches(&program.tree, &self.memory, pattern, subject.value, &mut push);
        if !matched {
            self.stack.truncate(height);
            self.stack.push(subject);
        }
        matched
    }
}
