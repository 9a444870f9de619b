//! Explains why a term whose operands are values has no step.

use super::loaded::Loaded;
use super::runtime::{
    Application, BuiltinError, Cell, Contents, Fault, MOST_CALLS, MOST_LINES, MOST_OUTPUT, Memory,
    StuckReason, World, function_name,
};
use super::show::{Facts, PrintableValue, pattern_doc};
use super::tree::{NodeId, NodeKind, Tree};
use super::value::{Builtin, Form, Sort, Std, Value};
use crate::semantics::{Limit, Rule, Stuck, StuckKind, counted, grouped};
use crate::syntax::{Span, quoted};

pub const FIXED_CODE: &str = "element 0 of a closure is its code, which cannot be assigned";

const NO_VALUE: &str = "`skip`, `write`, a loop and an `if` with no `else` give no value";

pub enum NoStep {
    Stuck(Stuck),
    Limit(Limit),
    NeedsInput,
}

pub struct Situation<'a> {
    pub program: &'a Loaded,
    /// The program's, or that of an expression typed into the debugger.
    pub tree: &'a Tree,
    pub memory: &'a Memory,
    pub world: &'a World,
    pub node: NodeId,
    pub operands: &'a [Value],
}

/// The kind, the premise that failed, the message and the hint.
type Cause = (StuckKind, String, String, String);

impl Situation<'_> {
    pub fn explain(&self, fault: Fault, rule: &'static Rule) -> NoStep {
        let span: Span = self.tree[self.node].span;
        let limit = |message: String| NoStep::Limit(Limit { span, message });
        let (kind, premise, message, hint): Cause = match fault {
            Fault::InputPending => return NoStep::NeedsInput,
            Fault::CallLimit => {
                let (most, name) = (grouped(MOST_CALLS as u64), self.callee());
                return limit(format!(
                    "calls are {most} deep, which is the limit; does `{name}` ever stop calling?"
                ));
            }
            Fault::MemoryLimit => {
                return limit(
                    "the program needs more than 512 MB of live cells, which is the limit".into(),
                );
            }
            Fault::OutputLimit if self.world.lines == MOST_LINES => {
                return limit(format!(
                    "the output has {}, which is the limit",
                    counted(MOST_LINES as u64, "line")
                ));
            }
            Fault::OutputLimit => {
                let (lines, megabytes) = (counted(MOST_LINES as u64, "line"), MOST_OUTPUT >> 20);
                return limit(format!(
                    "the output would pass its limit of {lines} or {megabytes} MB"
                ));
            }
            Fault::BuiltinFailed => match self.builtin_error() {
                BuiltinError::WrongSort(index, sort, directive) => {
                    self.wrong_sort(index, sort, directive)
                }
                BuiltinError::Limit(message) => return limit(message.to_owned()),
                BuiltinError::Fault(fault) => return self.explain(fault, rule),
                BuiltinError::Stuck(reason) => {
                    let StuckReason { kind, premise, message, hint } = *reason;
                    return NoStep::Stuck(Stuck {
                        kind,
                        span,
                        rule,
                        premise,
                        message,
                        hint,
                        closest: Vec::new(),
                    });
                }
            },
            Fault::FixedCode => (
                StuckKind::Index,
                "the element is one of the closure's copies".into(),
                FIXED_CODE.into(),
                "the variables that it copied start at index 1".into(),
            ),
            Fault::Unset | Fault::Finished => self.unset(),
            Fault::NotInteger => self.not_integer(),
            Fault::DivisionByZero => (
                StuckKind::DivisionByZero,
                "0 ≠ 0".into(),
                format!(
                    "{} is divided by zero",
                    self.value(self.operands[self.operands.len() - 2])
                ),
                "test the divisor with `if` first: `&&` and `!!` evaluate both their operands"
                    .into(),
            ),
            Fault::NotContainer => self.not_container(),
            Fault::OutOfRange => self.out_of_range(),
            Fault::NoMatch => self.no_match(),
            Fault::NotFunction => (
                StuckKind::Call,
                format!("{} is a function", self.value(self.operands[0])),
                format!("{} is called, but it is no function", self.described(self.operands[0])),
                "if the bracket was to start a new statement, put a `;` before it".into(),
            ),
            Fault::ArgumentCount => self.argument_count(),
            Fault::NotStrings => (
                StuckKind::Type,
                format!("{} is a list of strings", self.value(self.operands[1])),
                format!(
                    "`stringcat` takes a list of strings, but got {}",
                    self.described(self.operands[1])
                ),
                "write it as `stringcat ({\"a\", string (1)})`".into(),
            ),
            Fault::InputEnded | Fault::InputMalformed => self.bad_input(),
        };
        NoStep::Stuck(Stuck {
            kind,
            span,
            rule,
            premise,
            message,
            hint: Some(hint),
            closest: Vec::new(),
        })
    }

    fn builtin(&self) -> Option<Builtin> {
        match (&self.tree[self.node].kind, self.operands.first()?.form()) {
            (NodeKind::Call(_), Form::Builtin(builtin)) => Some(builtin),
            _ => None,
        }
    }

    /// A step keeps no more than that it failed, so the call is made again on a copy.
    fn builtin_error(&self) -> BuiltinError {
        let mut application = Application {
            tree: &self.program.tree,
            library: &self.program.library,
            memory: &mut self.memory.clone(),
            world: &mut self.world.clone(),
            arguments: &self.operands[1..],
            written: 0,
            time: 0,
            work: self.operands.len() - 1,
        };
        let error = self.builtin().and_then(|builtin| application.apply(builtin).err());
        error.unwrap_or(Fault::NotFunction.into())
    }

    fn wrong_sort(&self, index: usize, sort: Sort, directive: Option<String>) -> Cause {
        let (culprit, name): (Value, String) = (self.operands[index + 1], self.callee());
        let (noun, got): (&str, String) = (sort.noun(), self.described(culprit));
        let message: String = match (&directive, name.strip_prefix("infix ")) {
            (Some(directive), _) => format!("the format's {directive} takes {noun}, but got {got}"),
            (_, Some(symbol)) => format!("`{symbol}` takes {noun} on each side, but got {got}"),
            _ => format!("argument {} of `{name}` must be {noun}, but is {got}", index + 1),
        };
        let hint: String = match sort {
            _ if culprit == Value::BOTTOM => NO_VALUE.into(),
            Sort::Integer if directive.is_some() => {
                "`%s` with `string (v)` prints any value".into()
            }
            Sort::String if directive.is_some() || name.starts_with("infix ") => {
                "`string (v)` turns any value into a string".into()
            }
            _ => format!("it is called as `{}`", self.builtin().map_or(name, Builtin::signature)),
        };
        (
            StuckKind::Type,
            format!("{} is {}", self.value(culprit), noun.replace('`', "")),
            message,
            hint,
        )
    }

    fn value(&self, value: Value) -> String {
        PrintableValue::of(value, self.memory).doc(&self.program.tree).to_string()
    }

    fn contents(&self, value: Value) -> String {
        Facts { tree: &self.program.tree, memory: self.memory }.contents(value).to_string()
    }

    fn described(&self, value: Value) -> String {
        let noun: &str = match (value.form(), self.memory.cell_of(value)) {
            (Form::Integer(_), _) => "integer",
            (Form::Function(_) | Form::Builtin(_), _) => "function",
            (_, Some(cell)) => noun(cell),
            _ => return "⊥ (no value)".into(),
        };
        format!("the {noun} {}", self.contents(value))
    }

    fn callee(&self) -> String {
        let (tree, callee) = (&self.program.tree, self.operands[0]);
        let name =
            self.memory.function_of(callee).map(|function| tree[function].label().to_string());
        name.or_else(|| function_name(tree, callee)).unwrap_or_default()
    }

    fn unset(&self) -> Cause {
        let (name, comes_later): (&str, bool) = match self.tree[self.node].kind {
            NodeKind::Var(variable) => {
                (&self.tree[variable].name, self.tree[variable].has_initialiser)
            }
            _ => ("", false),
        };
        let hint: String = match comes_later {
            true => format!(
                "initialisers run in order, and that of `{name}` had not run when it was read or copied"
            ),
            false => format!("assign it first, or declare it as `var {name} = 0;`"),
        };
        (
            StuckKind::UnboundVariable,
            format!("σ({name}) is defined"),
            format!("`{name}` has no value yet"),
            hint,
        )
    }

    fn not_integer(&self) -> Cause {
        let (needs, candidates): (String, &[Value]) =
            match (&self.tree[self.node].kind, self.operands) {
                (NodeKind::Binop(binop), all) => {
                    (format!("`{}` takes integers", binop.symbol()), all)
                }
                (NodeKind::Call(_), all) => {
                    let what: &str = if all.len() == 2 { "an integer" } else { "integers" };
                    (format!("`{}` takes {what}", self.callee()), &all[1..])
                }
                (NodeKind::Elem | NodeKind::ElemRef, all) => {
                    ("an index is an integer".into(), &all[1..])
                }
                (NodeKind::Assign, all) => ("a string holds integers".into(), &all[1..]),
                (_, all) => ("a condition is an integer".into(), all),
            };
        let others = candidates.iter().copied().filter(|value| value.as_integer().is_none());
        let culprit: Value =
            others.min_by_key(|&value| value != Value::BOTTOM).unwrap_or(Value::BOTTOM);
        let hint: &str =
            match self.memory.cell_of(culprit).map(|cell| (cell.is_cons(), cell.contents)) {
                _ if culprit == Value::BOTTOM => NO_VALUE,
                Some((true, _)) => "take a list apart with `case`, or test it with `!= {}`",
                Some((_, Contents::String)) => {
                    "take one character with `s[i]`, or join strings with `++`"
                }
                Some((_, Contents::Array | Contents::Sexp(_))) => {
                    "take an element with `[i]`, or the parts with `case`"
                }
                _ => "call the function to get its value, as in `f ()`",
            };
        let message = format!("{needs}, but got {}", self.described(culprit));
        (StuckKind::Type, format!("{} is an integer", self.value(culprit)), message, hint.into())
    }

    fn not_container(&self) -> Cause {
        let is_length: bool = self.builtin() == Some(Builtin::Named(Std::Length));
        let culprit: Value = self.operands[usize::from(self.builtin().is_some())];
        let hint: &str = match culprit {
            Value::NIL => {
                "the empty list `{}` is the integer 0; tell it from a longer list with `case`"
            }
            _ => "only an array, a string, an S-expression or a closure has elements",
        };
        let message = format!(
            "{} has no {}",
            self.described(culprit),
            if is_length { "length" } else { "elements" }
        );
        (StuckKind::Type, format!("μ({}) has elements", self.value(culprit)), message, hint.into())
    }

    fn out_of_range(&self) -> Cause {
        let (container, index): (Value, String) = match self.builtin() {
            Some(Builtin::Named(function)) => {
                (self.operands[1], function.element().unwrap_or(0).to_string())
            }
            _ => (self.operands[0], self.value(self.operands[1])),
        };
        let len: u32 = self.memory.length(container).unwrap_or(0);
        let is_cons: bool = self.memory.cell_of(container).is_some_and(Cell::is_cons);
        let hint: String = match len {
            _ if is_cons => "a list is a head at [0] and a tail at [1]; walk it with `case`".into(),
            0 => "it has no index at all".into(),
            _ => format!("indices start at 0, so the last is {}", len - 1),
        };
        let message = format!(
            "index {index} is out of range: {} has {}",
            self.described(container),
            counted(u64::from(len), "element")
        );
        (StuckKind::Index, format!("0 ≤ {index} < {len}"), message, hint)
    }

    fn no_match(&self) -> Cause {
        let subject: Value = self.operands[0];
        let patterns: &[_] = match &self.tree[self.node].kind {
            NodeKind::Case { patterns, .. } => patterns,
            _ => &[],
        };
        let last: String =
            patterns.last().map_or(String::new(), |&last| pattern_doc(self.tree, last).to_string());
        let message: String = match patterns.len() {
            1 => format!("{} does not match `{last}`", self.described(subject)),
            count => format!(
                "{} matches none of the {} patterns",
                self.described(subject),
                grouped(count as u64)
            ),
        };
        let is_case: bool =
            self.program.source.slice(self.tree[self.node].span).starts_with("case");
        let hint: &str = match subject {
            _ if !is_case => {
                "the pattern of a `let` or a parameter must match; to allow for other values, use a `case`"
            }
            Value::NIL => "0 is also the empty list: a `case` needs an arm `{} -> …` for it",
            _ => "a `case` needs an arm for it, or a last arm `_ -> …` for all the rest",
        };
        (
            StuckKind::Match,
            format!("{} matches {last}", self.contents(subject)),
            message,
            hint.into(),
        )
    }

    fn argument_count(&self) -> Cause {
        let (callee, name, given) = (self.operands[0], self.callee(), self.operands.len() - 1);
        let function = self.memory.function_of(callee).map(|function| &self.program.tree[function]);
        let (wanted, hint): (usize, String) = match (function, callee.form()) {
            (Some(function), _) => (
                function.parameters.len(),
                format!("it is defined on {}", self.program.source.line_name(function.span.start)),
            ),
            (_, Form::Builtin(Builtin::Named(Std::Read))) => (0, "write `x := read ()`".into()),
            (_, Form::Builtin(builtin)) => {
                let call = &self.tree[self.node];
                // In `e.f (a)` the function comes after the start of the call.
                let is_dotted: bool = (call.children.first())
                    .zip(call.children.get(1))
                    .is_some_and(|(&callee, &first)| {
                        self.tree[first].span.start < self.tree[callee].span.start
                    });
                let hint: String = match builtin {
                    _ if is_dotted => "in `e.f (a)`, `e` counts as the first argument".into(),
                    Builtin::Named(Std::Write) => "each `write` prints one integer".into(),
                    _ => format!("it is called as `{}`", builtin.signature()),
                };
                (builtin.arity().0, hint)
            }
            _ => (0, String::new()),
        };
        let least: &str =
            if self.builtin().is_some_and(|builtin| builtin.arity().1) { "at least " } else { "" };
        let message = format!(
            "`{name}` takes {least}{}, but is given {given}",
            counted(wanted as u64, "argument")
        );
        (
            StuckKind::Call,
            format!("{name} has {}", counted(given as u64, "parameter")),
            message,
            hint,
        )
    }

    fn bad_input(&self) -> Cause {
        let message: String = match self.program.library.input.words(self.world.consumed).next() {
            Some(word) => format!("`read` found {}, which is no integer of 63 bits", quoted(&word)),
            None if self.world.consumed == 0 => {
                "`read` needs a number, but there is no input".into()
            }
            None if self.world.numbers_read == 0 => {
                "`read` needs a number, but the input has ended".into()
            }
            None => format!(
                "`read` needs a number, but the input ended after {}",
                counted(self.world.numbers_read, "number")
            ),
        };
        let hint: &str = "give integers with spaces between them, as in --input \"3 4\"";
        (StuckKind::Input, "the input starts with an integer".into(), message, hint.into())
    }
}

fn noun(cell: Cell) -> &'static str {
    match cell.contents {
        Contents::Array => "array",
        Contents::String => "string",
        Contents::Sexp(_) if cell.is_cons() => "list",
        Contents::Sexp(_) => "S-expression",
        Contents::Closure(_) => "closure",
    }
}
