//! Pairs `then`, `do`, `else`, closers and brackets with their openers, on a stack.

mod bodies;

use super::dialect::Dialect;
use super::mistakes::{Mistake, Stop};
use super::rewrite::Edit;
use super::tokens::{Kind, Tokens};
use crate::lang::surface::operator;
use crate::syntax::{Diagnostic, MOST_NESTING, Span};

/// What was decided. Numbers are indices of tokens.
#[derive(Default)]
pub struct Pairs {
    /// What the parser must be told.
    pub edits: Vec<Edit>,
    /// Offsets between two statements of the whole program, a good way apart. A syntax tree takes a
    /// hundred times the memory of its text, so a long program is parsed a piece at a time.
    pub cuts: Vec<u32>,
    /// Each `if` and `while`, with the token after its condition.
    pub heads: Vec<(usize, usize)>,
    /// Each `else` and closer, after the `if` or `while` that it was given to.
    pub partners: Vec<(usize, usize)>,
    /// Each `and` and `or` that stands before its operands.
    pub prefixes: Vec<usize>,
    /// Each `=` that assigns.
    pub assigning_equals: Vec<usize>,
}

/// Also makes a name of a closer's word that only its place shows to be one, and a keyword of `int`.
pub fn pair(tokens: &mut Tokens<'_>, dialect: &Dialect) -> Result<Pairs, Diagnostic> {
    let mut pass = Pass {
        tokens,
        dialect,
        pairs: Pairs::default(),
        frames: Vec::new(),
        due: Due::Statement,
        at: 0,
        statement: 0,
        within: Within::default(),
        signs: 0,
    };
    loop {
        let index: usize = pass.at;
        pass.at += 1;
        let outcome: Outcome = match pass.due {
            Due::Operator => pass.after_operand(index),
            _ => pass.operand(index),
        };
        if let Err(mistake) = outcome {
            let stop = Stop {
                tokens: pass.tokens,
                pairs: &pass.pairs,
                at: index,
                statement: pass.statement,
            };
            return Err(stop.explain(mistake));
        }
        if pass.at >= pass.tokens.list.len() {
            return Ok(pass.pairs);
        }
    }
}

type Outcome = Result<(), Mistake>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Due {
    Statement,
    /// Anything, an assignment included, but not as a statement.
    Expression,
    Operand,
    /// A name, after `int` or its `,`.
    Declared,
    /// An operand has ended.
    Operator,
}

/// What lies around the token in hand.
#[derive(Clone, Copy, Default)]
struct Within {
    brackets: usize,
    /// No more than there really are; lowering has the exact count.
    constructs: usize,
    nots: usize,
    declaration: bool,
}

struct Frame {
    opener: usize,
    role: Role,
    /// As it was before the opener.
    within: Within,
    /// Whether a second statement has begun in it.
    is_sequence: bool,
    /// Whether it lies in no bracket, condition or closed body.
    is_outermost: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// A bracket, and what is due after it.
    Bracket(Due),
    /// An `if` or `while` whose condition is being read.
    Head,
    /// An `if … then` that may yet get an `else`, with the index of its `then`.
    OpenIf(usize),
    /// An `if … {` that may yet get an `else`, with the index of its `}`.
    BracedIf(usize),
    /// A body that runs to a closer.
    Closed { has_else: bool },
}

struct Pass<'a, 'b> {
    tokens: &'a mut Tokens<'b>,
    dialect: &'a Dialect,
    pairs: Pairs,
    frames: Vec<Frame>,
    due: Due,
    /// The next token.
    at: usize,
    /// The first token of the statement in hand.
    statement: usize,
    within: Within,
    /// How many `-` have come in a row.
    signs: usize,
}

impl Pass<'_, '_> {
    fn operand(&mut self, index: usize) -> Outcome {
        let kind: Kind = self.tokens.kind(index);
        let previous: usize = self.tokens.before(index);
        if self.due == Due::Statement {
            self.statement = index;
        }
        let is_spare: bool = self.tokens.kind(previous) == Kind::Semicolon;
        match kind {
            Kind::Name => return self.name(index),
            _ if self.due == Due::Declared => return Err(Mistake::Declaration),
            Kind::Closer if self.tokens.kind(previous) == Kind::Close => {
                self.tokens.list[index].kind = Kind::Name;
                return self.name(index);
            }
            Kind::Number | Kind::Constant => self.due = Due::Operator,
            Kind::Not | Kind::Minus => return self.prefix(index),
            Kind::Open => return self.open(index, Due::Operator),
            Kind::Connective if self.tokens.text(index + 1) == "(" => {
                self.pairs.prefixes.push(index);
                self.deepen()?;
                return self.open_next(Due::Expression);
            }
            Kind::While if self.condition_is_first_bracket(index) => return self.bare_loop(index),
            Kind::If | Kind::While => {
                self.push(index, Role::Head);
                self.due = Due::Expression;
                return self.deepen();
            }
            Kind::Close if self.tokens.text(previous) == "{" => return self.close(index),
            Kind::Else | Kind::Closer | Kind::Close | Kind::End if is_spare => {
                return self.after_operand(index);
            }
            _ => return Err(Mistake::MissingOperand),
        }
        Ok(())
    }

    /// A `not` runs to the next `and` or `or`, and a sign only over its operand.
    fn prefix(&mut self, index: usize) -> Outcome {
        let is_run: bool = self.tokens.kind(self.tokens.before(index)) == Kind::Minus;
        self.signs = if is_run { self.signs + 1 } else { 0 };
        self.within.nots += usize::from(self.tokens.kind(index) == Kind::Not);
        self.due = Due::Operand;
        match self.within.nots.max(self.signs) > MOST_NESTING {
            true => Err(Mistake::TooDeep),
            false => Ok(()),
        }
    }

    fn name(&mut self, index: usize) -> Outcome {
        let next: Kind = self.tokens.kind(index + 1);
        let is_declared: bool = self.due == Due::Declared;
        let equals_assigns: bool =
            is_declared || (self.due == Due::Statement && self.dialect.equals_assigns);
        if next == Kind::Equals && equals_assigns {
            self.pairs.assigning_equals.push(index + 1);
            self.edit(self.tokens[index + 1].span, ":=");
        } else if is_declared && (next.is_infix() || next == Kind::Update) {
            return Err(Mistake::Declaration);
        } else if !next.assigns() || self.due == Due::Operand {
            let declares: bool = self.due == Due::Statement
                && self.tokens.text(index) == "int"
                && next == Kind::Name
                && !self.tokens[index + 1].starts_line;
            if declares {
                self.tokens.list[index].kind = Kind::Int;
                self.within.declaration = true;
            }
            self.due = if declares {
                Due::Declared
            } else {
                Due::Operator
            };
            return Ok(());
        }
        self.at += 1;
        self.due = Due::Expression;
        if is_declared { Ok(()) } else { self.deepen() }
    }

    fn after_operand(&mut self, index: usize) -> Outcome {
        let kind: Kind = self.tokens.kind(index);
        let in_head: bool = self.condition_in_hand().is_some();
        match kind {
            _ if kind.is_infix() => {
                if operator(self.tokens.text(index)).is_none() {
                    self.within.nots = 0;
                }
                self.due = Due::Operand;
            }
            Kind::Comma if self.within.declaration => {
                (self.due, self.within.nots) = (Due::Declared, 0)
            }
            Kind::Assign | Kind::Update => return Err(Mistake::Target),
            Kind::Unknown | Kind::Comma => return Err(Mistake::Stray),
            Kind::Then | Kind::Do => return self.start_body(index),
            Kind::Open if in_head && self.tokens.text(index) == "{" => {
                return self.start_body(index);
            }
            Kind::Else => return self.start_else(index),
            Kind::Closer => return self.closer(index),
            Kind::Close => return self.close(index),
            Kind::End => {
                return self
                    .finished_frame()
                    .map_or(Ok(()), |frame| Err(frame.unfinished()));
            }
            Kind::Semicolon => return self.next_statement(),
            _ if self.tokens[index].starts_line || self.tokens.text(index - 1) == "}" => {
                self.at = index;
                return self.next_statement();
            }
            _ => {
                return Err(self
                    .condition_in_hand()
                    .map_or(Mistake::MissingSeparator, Mistake::MissingBodyWord));
            }
        }
        Ok(())
    }

    fn is_outermost(&self) -> bool {
        (self.frames.last()).is_none_or(|frame| frame.is_optional() && frame.is_outermost)
    }

    fn next_statement(&mut self) -> Outcome {
        const PIECE: u32 = 32 << 10;
        let next = self.tokens[self.at];
        let is_far: bool = next.span.start > self.pairs.cuts.last().unwrap_or(&0) + PIECE;
        if is_far && self.is_outermost() && !matches!(next.kind, Kind::Else | Kind::End) {
            self.pairs.cuts.push(next.span.start);
        }
        self.within = match self.frames.last_mut() {
            Some(frame) if frame.role == Role::Head => return Err(frame.unfinished()),
            Some(frame) => {
                frame.is_sequence = true;
                Within {
                    brackets: self.within.brackets,
                    constructs: frame.within.constructs,
                    ..Within::default()
                }
            }
            None => Within::default(),
        };
        self.due = Due::Statement;
        Ok(())
    }

    fn push(&mut self, opener: usize, role: Role) {
        let within: Within = self.within;
        self.frames.push(Frame {
            opener,
            role,
            within,
            is_sequence: false,
            is_outermost: self.is_outermost(),
        });
        self.within.declaration = false;
    }

    fn deepen(&mut self) -> Outcome {
        self.within.constructs += 1;
        match self.within.constructs.max(self.within.brackets) > MOST_NESTING {
            true => Err(Mistake::TooDeep),
            false => Ok(()),
        }
    }

    fn edit(&mut self, span: Span, text: &'static str) {
        self.pairs.edits.push(Edit { span, text });
    }

    fn insert_after(&mut self, index: usize, text: &'static str) {
        self.edit(self.tokens[index].span.after(), text);
    }

    /// The `if` or `while` whose condition this is. One that holds an `if` with no `else` is not seen.
    fn condition_in_hand(&self) -> Option<usize> {
        let frame: &Frame = self.frames.last()?;
        (frame.role == Role::Head).then_some(frame.opener)
    }

    /// Takes off the innermost frame that must be finished, and the `if`s above it that need not be.
    fn finished_frame(&mut self) -> Option<Frame> {
        std::iter::from_fn(|| self.frames.pop()).find(|frame| !frame.is_optional())
    }

    fn open(&mut self, index: usize, then: Due) -> Outcome {
        let after: Kind = self.tokens.kind(self.tokens[index].partner as usize + 1);
        let is_statement: bool =
            self.due == Due::Statement && then == Due::Operator && !after.is_infix();
        self.push(index, Role::Bracket(then));
        self.due = if is_statement {
            Due::Statement
        } else {
            Due::Expression
        };
        self.within.brackets += 1;
        if self.within.brackets > MOST_NESTING {
            Err(Mistake::TooDeep)
        } else {
            Ok(())
        }
    }

    fn open_next(&mut self, then: Due) -> Outcome {
        self.at += 1;
        self.open(self.at - 1, then)
    }

    fn close(&mut self, index: usize) -> Outcome {
        let frame: Frame = self.finished_frame().ok_or(Mistake::Unopened)?;
        let Role::Bracket(then) = frame.role else {
            let has_bracket: bool = self.within.brackets > 0;
            return Err(if has_bracket {
                frame.unfinished()
            } else {
                Mistake::Unopened
            });
        };
        if (self.tokens.text(frame.opener) == "(") != (self.tokens.text(index) == ")") {
            return Err(Mistake::WrongBracket(frame.opener));
        }
        (self.due, self.within) = (then, frame.within);
        Ok(())
    }
}

impl Frame {
    fn is_optional(&self) -> bool {
        matches!(self.role, Role::OpenIf(_) | Role::BracedIf(_))
    }

    fn unfinished(&self) -> Mistake {
        match self.role {
            Role::Head => Mistake::MissingBodyWord(self.opener),
            _ => Mistake::Unclosed(self.opener),
        }
    }
}
