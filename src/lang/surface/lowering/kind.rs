//! The kinds of node in a syntax tree. The three grammars give the same kind the same name.

use crate::lang::surface::Form;
use tree_sitter::Language;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Program,
    Group,
    Name,
    Number,
    True,
    False,
    Skip,
    Binary,
    Prefix,
    Negation,
    Assignment,
    Declaration,
    /// A form whose node has just its operands, after its name if it has one.
    Plain(Form),
    Unpaired,
    Token,
    Comment,
}

impl Kind {
    pub fn of(language: &Language, id: u16) -> Kind {
        if !language.node_kind_is_named(id) {
            return Kind::Token;
        }
        match language.node_kind_for_id(id).unwrap_or_default() {
            "program" => Kind::Program,
            "group" => Kind::Group,
            "name" => Kind::Name,
            "number" => Kind::Number,
            "true" => Kind::True,
            "false" => Kind::False,
            "skip" => Kind::Skip,
            "binary" => Kind::Binary,
            "prefix" => Kind::Prefix,
            "negation" => Kind::Negation,
            "assignment" => Kind::Assignment,
            "declaration" => Kind::Declaration,
            "if" => Kind::Plain(Form::If),
            "while" => Kind::Plain(Form::While),
            "not" => Kind::Plain(Form::Not),
            "let" => Kind::Plain(Form::Let),
            "succ" => Kind::Plain(Form::Succ),
            "pred" => Kind::Plain(Form::Pred),
            "unpaired" => Kind::Unpaired,
            _ => Kind::Comment,
        }
    }

    pub fn has_children(self) -> bool {
        self.nests().is_some() || matches!(self, Kind::Program | Kind::Binary | Kind::Declaration)
    }

    /// Which depth it adds to: that of brackets or that of constructs.
    pub fn nests(self) -> Option<usize> {
        match self {
            Kind::Group => Some(0),
            Kind::Prefix | Kind::Negation | Kind::Assignment | Kind::Plain(_) => Some(1),
            _ => None,
        }
    }
}
