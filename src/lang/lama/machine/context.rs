//! Reads the term back from the site and the stack, from the redex outward.

use super::stepper::{Stepper, Trial};
use crate::lang::lama::code::Redex;
use crate::lang::lama::loaded::Loaded;
use crate::lang::lama::rules::{self, small};
use crate::lang::lama::show::{Layer, PrintableValue, Stage, Term};
use crate::lang::lama::tree::{FunctionId, NodeId, Opener};
use crate::semantics::{Mark, Print, Rule};

/// A term around the redex that waits for a value.
#[derive(Clone, Copy)]
pub struct Waiting {
    node: NodeId,
    /// The base of its call.
    base: u32,
    /// How many calls deep it is.
    depth: usize,
    awaits: Awaits,
}

#[derive(Clone, Copy)]
enum Awaits {
    Child(u32),
    Body(FunctionId),
}

impl Stepper {
    /// Innermost first.
    pub(super) fn waiting(&self) -> impl Iterator<Item = Waiting> {
        let code = &self.program.code;
        let call = move |depth: usize| {
            let frame = self.state.frames.get(depth - 1);
            (code.site(frame.call).node, frame.caller_base, depth - 1)
        };
        let around = move |(node, base, depth): (NodeId, u32, usize)| {
            let ((node, base, depth), awaits) = match code[node].outer {
                Some((outer, index)) => ((outer, base, depth), Awaits::Child(index)),
                None => {
                    let function: FunctionId = code[node].function?;
                    (call(depth), Awaits::Body(function))
                }
            };
            Some(Waiting { node, base, depth, awaits })
        };
        let redex = match self.site().redex {
            Redex::Return => call(self.state.frames.len()),
            _ => (self.site().node, self.state.base, self.state.frames.len()),
        };
        std::iter::successors(around(redex), move |inner| {
            around((inner.node, inner.base, inner.depth))
        })
    }

    pub(super) fn context_rule(&self, waiting: Waiting) -> &'static Rule {
        match waiting.awaits {
            Awaits::Child(_) => rules::context(&self.program.tree[waiting.node].kind),
            Awaits::Body(_) => &small::BODY_CONTEXT,
        }
    }

    fn shown(&self, indices: std::ops::Range<usize>) -> Vec<PrintableValue> {
        indices
            .map(|index| PrintableValue::of(self.state.stack.get(index).value, &self.state.memory))
            .collect()
    }

    pub(super) fn layer(&self, waiting: Waiting) -> Layer {
        let Waiting { node, base, .. } = waiting;
        let first = (base + self.program.code[node].height) as usize;
        match waiting.awaits {
            Awaits::Body(function) => Layer::new(node, Stage::Body(function), Vec::new()),
            Awaits::Child(_) if self.program.tree.scope(node).is_some() => {
                Layer::new(node, Stage::Open, Vec::new())
            }
            Awaits::Child(index) => {
                Layer::new(node, Stage::Operands, self.shown(first..first + index as usize))
            }
        }
    }

    pub(super) fn redex(&self) -> Layer {
        let site = self.site();
        let stage: Stage = match (site.redex, self.program.code[site.node].function) {
            (Redex::Value, _) => Stage::Value,
            (Redex::Return, Some(function)) => Stage::Body(function),
            (Redex::Leave(_), _) => Stage::Open,
            (Redex::Arm { index, .. }, _) => Stage::Arms(index as usize),
            _ => Stage::Operands,
        };
        let top: usize = self.state.stack.len();
        Layer::new(site.node, stage, self.shown(top - self.operands().len()..top))
    }

    /// What the step makes of the redex, innermost first.
    pub(super) fn result(&self, trial: &Trial) -> Vec<Layer> {
        let Loaded { tree, code, .. } = &*self.program;
        let node: NodeId = self.site().node;
        let child = |index: usize| Layer::fresh(tree[node].children[index]);
        let after: &Stepper = &trial.after;
        match self.site().redex {
            Redex::Seq | Redex::Init(_) => vec![child(1)],
            Redex::If { .. } => vec![child(if trial.rule == &small::IF_TRUE { 1 } else { 2 })],
            Redex::For => vec![child(0)],
            Redex::Unfold { index, .. } => {
                vec![Layer::fresh(tree[tree.loops[index as usize]].children[0])]
            }
            Redex::Enter(_)
                if tree.scope(node).is_some_and(|scope| scope.opener == Opener::Program) =>
            {
                vec![child(0)]
            }
            Redex::Enter(_) => vec![child(0), Layer::new(node, Stage::Open, Vec::new())],
            Redex::Arm { index, .. } if trial.rule == &small::CASE_MATCH => {
                vec![child(index as usize + 1)]
            }
            Redex::Arm { .. } => vec![after.redex()],
            _ => {
                if let Some(function) = after.just_called() {
                    let call = Layer::new(node, Stage::Body(function), Vec::new());
                    return vec![Layer::fresh(tree[function].body), call];
                }
                let finished: NodeId = code.site(after.state.last).node;
                let value = PrintableValue::of(after.value_of(finished).value, &after.state.memory);
                vec![Layer::new(node, Stage::Value, vec![value])]
            }
        }
    }

    /// The function that the last step entered.
    pub fn just_called(&self) -> Option<FunctionId> {
        self.state.frames.last().filter(|frame| frame.entered == self.state.step)?;
        self.program.code[self.site().node].function
    }

    pub(super) fn term_of(&self, layers: Vec<Layer>) -> Term {
        Term::new(self.program.tree.clone(), layers)
    }

    pub(super) fn whole_term(&self, print: Print) -> Term {
        // More calls would push the redex off the right of a screen, or make one line of many megabytes.
        let most_calls: usize = if print.is_whole() { 10_000 } else { 3 };
        let depth: usize = self.state.frames.len();
        let is_near = |waiting: &Waiting| {
            let calls: usize =
                depth - waiting.depth + usize::from(matches!(waiting.awaits, Awaits::Child(_)));
            calls <= most_calls
        };
        let mut waiting = self.waiting().peekable();
        let mut around: Vec<Waiting> = Vec::new();
        while let Some(next) =
            waiting.next_if(|next| around.len() < print.budget / 4 && is_near(next))
        {
            around.push(next);
        }
        let mut layers: Vec<Layer> = vec![self.redex()];
        layers.extend(around.iter().map(|&waiting| self.layer(waiting)));
        if !matches!(self.site().redex, Redex::Value) {
            layers[0].marks.push(Mark::Redex);
        }
        if self.state.step > 0 {
            self.mark_produced(&mut layers, &around);
        }
        if let Some(next) = waiting.peek() {
            let calls: usize = next.depth + usize::from(matches!(next.awaits, Awaits::Body(_)));
            layers.push(Layer::new(next.node, Stage::Folded { calls }, Vec::new()));
        }
        self.term_of(layers)
    }

    /// What the last step produced is either a term around the redex or a value on the stack.
    fn mark_produced(&self, layers: &mut [Layer], around: &[Waiting]) {
        let Loaded { tree, code, .. } = &*self.program;
        let last = code.site(self.state.last);
        let node: NodeId = match last.redex {
            Redex::Unfold { index, .. } => tree.loops[index as usize],
            _ => last.node,
        };
        let sites = &code[node].sites;
        let in_call = around.iter().take_while(|waiting| waiting.depth == self.state.frames.len());
        let is_return: bool = matches!(self.site().redex, Redex::Return);
        let inside: usize = if self.just_called().is_some() {
            in_call.count() + usize::from(!is_return)
        } else if sites.contains(&self.state.at) {
            let is_inside =
                |own: &std::ops::Range<u32>| sites.start <= own.start && own.end <= sites.end;
            in_call.take_while(|waiting| is_inside(&code[waiting.node].sites)).count()
        } else {
            // The layer that holds it is the first that reaches down to its height.
            let height: u32 = code[node].height;
            let own = layers.iter_mut().take(1 + in_call.count());
            for layer in own.filter(|layer| !layer.values.is_empty()) {
                let index: Option<u32> = match layer.stage {
                    Stage::Operands | Stage::Arms(_) => height.checked_sub(code[layer.node].height),
                    _ => Some(0),
                };
                if let Some(index) = index {
                    layer.produced_value = Some(index as usize);
                    break;
                }
            }
            return;
        };
        if let Some(layer) = layers.get_mut(inside) {
            layer.marks.insert(0, Mark::Produced);
        }
    }
}
