//! The kinds of node in a syntax tree. The three grammars give the same kind the same name.

use crate::lang::surface::{Construct, Form};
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
    Construct(Construct),
    /// `or` or `par`, between two sequences.
    Choice(Construct),
    Parameters,
    Text,
    /// A word with no opener, or a node that this list lacks.
    Unpaired,
    Token,
    Comment,
}

const CONSTRUCTS: &[(&str, Construct)] = &[
    ("print", Construct::Print),
    ("read", Construct::Read),
    ("repeat", Construct::Repeat),
    ("do_while", Construct::DoWhile),
    ("for_up", Construct::ForUp),
    ("for_down", Construct::ForDown),
    ("for", Construct::For),
    ("break", Construct::Break),
    ("continue", Construct::Continue),
    ("iteration", Construct::Iteration),
    ("halt", Construct::Halt),
    ("abort", Construct::Abort),
    ("try", Construct::Try),
    ("throw", Construct::Throw),
    ("local", Construct::Local),
    ("definition", Construct::Define),
    ("call", Construct::Call),
    ("within", Construct::Within),
    ("return", Construct::Return),
    ("array", Construct::Array),
    ("array_value", Construct::ArrayValue),
    ("element", Construct::Element),
    ("spawn", Construct::Spawn),
    ("assert", Construct::Assert),
    ("assume", Construct::Assume),
    ("assign_all", Construct::AssignAll),
];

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
            "string" => Kind::Text,
            "parameters" => Kind::Parameters,
            "either" => Kind::Choice(Construct::Either),
            "par" => Kind::Choice(Construct::Par),
            "beside" => Kind::Choice(Construct::Beside),
            name if name.ends_with("comment") => Kind::Comment,
            name => (CONSTRUCTS.iter().find(|(known, _)| *known == name))
                .map_or(Kind::Unpaired, |&(_, construct)| Kind::Construct(construct)),
        }
    }

    pub fn has_children(self) -> bool {
        self.nests().is_some()
            || matches!(
                self,
                Kind::Program | Kind::Binary | Kind::Declaration | Kind::Parameters
            )
    }

    /// Which depth it adds to: that of brackets or that of constructs.
    pub fn nests(self) -> Option<usize> {
        match self {
            Kind::Group => Some(0),
            Kind::Prefix
            | Kind::Negation
            | Kind::Assignment
            | Kind::Plain(_)
            | Kind::Construct(_) => Some(1),
            _ => None,
        }
    }
}
