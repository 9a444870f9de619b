//! Reads all that is written in a grammar's own syntax: rules, claims, equations, `means`, `start` and `final`.

mod aliases;
mod claims;
mod functions;
mod inference;
mod membership;
mod mistakes;
mod order;
mod phrases;
mod premises;
mod run;
mod schemas;
mod substitution;
mod variables;

pub use aliases::read_aliases;
pub use functions::later_files_first;
pub use schemas::entries;

use super::grammar::Syntax;
use super::outline::Text;
use super::parser::{Lexicon, Parser};
use super::spelling::{keep, synonyms};
use super::{FunctionId, Grammar, Problem};
use std::cell::RefCell;
use substitution::Substitution;

/// The words and signs of premises, which are split off before any parsing.
const FURTHER: &[&str] = &[
    "∈",
    "∉",
    "∪",
    "dom",
    "Dom",
    "fv",
    "FV",
    "ftv",
    "FTV",
    "fresh",
    "input",
    "output",
    "if",
    "when",
    "where",
    "otherwise",
    "∃",
    ".",
    ":",
    "{",
    "}",
    "↛",
    "integer",
    "natural",
    "name",
    "string",
    "location",
];

/// The parser of rules, with its tokens.
pub struct RuleParser {
    pub parser: Parser,
    pub lexicon: Lexicon,
}

impl RuleParser {
    pub fn new(syntax: &Syntax) -> RuleParser {
        let parser = Parser::new(syntax.rule_table());
        let mut lexicon =
            Lexicon::new(&parser.table, &(0..parser.table.tokens.len()).collect(), FURTHER, true);
        for (id, token) in parser.table.tokens.iter().enumerate() {
            let Some(arrow) =
                token.strip_suffix('*').filter(|arrow| super::spelling::is_arrow(arrow))
            else {
                continue;
            };
            for spelling in synonyms(arrow).iter().chain([&arrow]) {
                for star in ["*", "^*", "∗", "⋆", "﹡"] {
                    lexicon.add_synonym(keep(&format!("{spelling}{star}")), id as u32);
                }
            }
        }
        RuleParser { parser, lexicon }
    }
}

pub struct Reader<'a> {
    syntax: &'a Syntax,
    parser: &'a Parser,
    lexicon: &'a Lexicon,
    /// The syntax's own, with the sorts that rules call for, such as that of `v…`.
    pub grammar: RefCell<Grammar>,
    pub errors: RefCell<Vec<Problem>>,
    pub warnings: RefCell<Vec<Problem>>,
    /// The functions that may read, write or derive, once their equations have been read.
    effectful: RefCell<Vec<FunctionId>>,
    substitutions: RefCell<Vec<(Text, Substitution)>>,
}

impl<'a> Reader<'a> {
    pub fn new(syntax: &'a Syntax, RuleParser { parser, lexicon }: &'a RuleParser) -> Reader<'a> {
        Reader {
            syntax,
            parser,
            lexicon,
            grammar: RefCell::new(syntax.grammar.clone()),
            errors: RefCell::default(),
            warnings: RefCell::default(),
            effectful: RefCell::default(),
            substitutions: RefCell::default(),
        }
    }

    /// Keeps the error, so that reading can go on.
    pub fn noting<T>(&self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.errors.borrow_mut().push(problem)).ok()
    }
}
