//! How patterns are written.

use super::PrintableValue;
use super::printer::{Printer, Tightness};
use crate::lang::lama::runtime::string_literal;
use crate::lang::lama::tree::{Pattern, PatternId, Shape, Tag, Test, Tree, deeper};
use crate::semantics::{Doc, Print};
use crate::syntax::Class;

pub fn pattern_doc(tree: &Tree, pattern: PatternId) -> Doc {
    let mut printer = Printer::new(tree, Print::LINE);
    printer.pattern(pattern);
    printer.doc
}

impl Printer<'_> {
    pub fn pattern(&mut self, id: PatternId) -> &mut Self {
        let Pattern { test, children, .. } = &self.tree[id];
        if !self.afford() && !children.is_empty() {
            return self.elision();
        }
        deeper(|| match test {
            Test::Any => self.word(Class::Constant, "_"),
            &Test::Bind(variable) => match children.first() {
                Some(&inner) => {
                    self.variable(variable).word(Class::Operator, "@").simple_pattern(inner)
                }
                None => self.variable(variable),
            },
            Test::Const(_, Some(spelling)) => self.word(Class::Constant, spelling),
            &Test::Const(value, None) => {
                self.value(PrintableValue { value, location: 0 }, Tightness::Scope)
            }
            Test::String(text) => self.word(Class::String, &string_literal(text)),
            Test::Sexp(Tag::CONS) => self
                .simple_pattern(children[0])
                .space()
                .word(Class::Operator, ":")
                .space()
                .pattern(children[1]),
            &Test::Sexp(tag) if children.is_empty() => {
                self.word(Class::Tag, &self.tree.tags.name(tag))
            }
            &Test::Sexp(tag) => self
                .word(Class::Tag, &self.tree.tags.name(tag))
                .space()
                .patterns(children, ["(", ")"]),
            Test::Array => self.patterns(children, ["[", "]"]),
            &Test::Shape(shape) => self.word(Class::Keyword, Shape::ALL[shape as usize].1),
        })
    }

    fn simple_pattern(&mut self, id: PatternId) -> &mut Self {
        let Pattern { test, children, .. } = &self.tree[id];
        match test {
            Test::Sexp(Tag::CONS) | Test::Bind(_) if !children.is_empty() => {
                self.patterns(&[id], ["(", ")"])
            }
            _ => self.pattern(id),
        }
    }

    fn patterns(&mut self, patterns: &[PatternId], [open, close]: [&'static str; 2]) -> &mut Self {
        self.punctuation(open)
            .commas(0..patterns.len(), 0, |this, index| this.pattern(patterns[index]))
            .punctuation(close)
    }
}
