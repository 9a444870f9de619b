//! Loops and conditionals, whose bodies each course sets off in its own way.

use super::{Place, Printer};
use crate::lang::surface::{Body, Form, NodeId, Op, Term};
use crate::semantics::Token;

impl Printer<'_> {
    /// What stands between `if` or `while` and the body.
    fn condition(&mut self, id: NodeId, body: Body) -> &mut Self {
        let term: &Term = self.term;
        let is_plain: bool = term.preorder(id).all(|id| {
            let form: Form = term[id].form;
            form.arity() == 0 || form == Form::Not || self.infix(form).is_some()
        });
        let is_core: bool = self.spelling.loops == Body::Bare
            && !matches!(self.spelling.conditionals, Body::Braced(_));
        self.space();
        match body {
            Body::Bare | Body::Braced(true) => self.bracketed(id),
            // Other statements' words in a condition could be paired with its own.
            _ if !is_plain && !is_core => self.bracketed(id),
            _ => {
                let is_one_line: bool = is_plain
                    && self.spelling.symbol(Op::NotEqual) == "#"
                    && !matches!(body, Body::Braced(_));
                self.kid(
                    id,
                    Place {
                        is_one_line,
                        ..Place::EXPRESSION
                    },
                )
            }
        }
    }

    /// A branch or a loop's body. Returns whether it ends in a bracket on a line of its own.
    fn body(&mut self, id: NodeId, body: Body) -> bool {
        let braces: bool = match body {
            Body::Closed(_) => {
                self.indented(
                    id,
                    Place {
                        may_close: true,
                        ..Place::WHOLE
                    },
                );
                return false;
            }
            Body::Braced(_) => true,
            _ if self.term[id].form == Form::Seq => self.spelling.braces && body != Body::Bare,
            _ => {
                self.indented(
                    id,
                    Place {
                        may_close: true,
                        ..Place::STATEMENT
                    },
                );
                return false;
            }
        };
        let (open, gap, close) = match braces {
            true => ("{", Token::Break, "}"),
            false => ("(", Token::SoftBreak, ")"),
        };
        self.space()
            .punctuation(open)
            .tokens([Token::Indent, gap.clone()]);
        self.kid(id, Place::WHOLE)
            .tokens([Token::Dedent, gap])
            .punctuation(close);
        true
    }

    fn close(&mut self, body: Body) -> &mut Self {
        match body {
            Body::Closed(closer) => self.tokens([Token::Break]).keyword(closer),
            _ => self,
        }
    }

    pub(super) fn while_loop(&mut self, condition: NodeId, body: NodeId) -> &mut Self {
        let style: Body = self.spelling.loops;
        self.keyword("while").condition(condition, style);
        if matches!(style, Body::Open | Body::Closed(_)) {
            self.space().keyword("do");
        }
        self.body(body, style);
        self.close(style)
    }

    pub(super) fn conditional(&mut self, condition: NodeId, yes: NodeId, no: NodeId) -> &mut Self {
        let style: Body = self.spelling.conditionals;
        self.keyword("if").condition(condition, style);
        if !matches!(style, Body::Braced(_)) {
            self.space().keyword("then");
        }
        let gap: Token = if self.body(yes, style) {
            Token::Space
        } else {
            Token::Break
        };
        self.tokens([gap]).keyword("else");
        if self.term[no].form == Form::If && !matches!(style, Body::Closed(_)) {
            return self.space().kid(
                no,
                Place {
                    is_chained: true,
                    ..Place::STATEMENT
                },
            );
        }
        self.body(no, style);
        self.close(style)
    }
}
