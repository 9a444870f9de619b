//! What all the parts of a rule file are read with: the parser of rules, and the problems so far.

use super::families::Ellipsis;
use super::scope::Substitution;
use crate::definition::bits::BitSet;
use crate::definition::grammar::Syntax;
use crate::definition::outline::Text;
use crate::definition::parser::{Lexicon, Parser};
use crate::definition::spelling::{intern, is_arrow, synonyms};
use crate::definition::{FunctionId, Grammar, Problem, RelationId};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// The words and signs of premises, which are split off before any parsing.
const PREMISE_TOKENS: &[&str] = &[
    "∈",
    "∉",
    "⊆",
    "⊇",
    "⊈",
    "⊉",
    "dom",
    "Dom",
    "fv",
    "FV",
    "ftv",
    "FTV",
    "fresh",
    "is",
    "input",
    "output",
    "if",
    "when",
    "where",
    "otherwise",
    "…",
    "∀",
    "for",
    "each",
    "all",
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
    "ℕ",
    "ℤ",
];

/// `value e` says that `e` is a `v`, unless the file has a use of its own for that word.
fn words_for_values(syntax: &Syntax, parser: &Parser) -> Vec<&'static str> {
    let is_free = |words: &&str| {
        let last: &str = words.rsplit(' ').next().unwrap_or_default();
        syntax.roots.sort("v").is_some()
            && syntax.roots.sort(last).is_none()
            && !parser.table.tokens.contains(&last)
    };
    VALUE_WORDS.into_iter().filter(is_free).collect()
}

pub const VALUE_WORDS: [&str; 3] = ["value", "val", "is a value"];

/// The parser of rules, with its tokens.
pub struct RuleParser {
    pub parser: Parser,
    pub lexicon: Lexicon,
}

impl RuleParser {
    pub fn new(syntax: &Syntax) -> RuleParser {
        let parser = Parser::new(syntax.rule_table());
        let mut lexicon = Lexicon::new(
            &parser.table,
            &(0..parser.table.tokens.len()).collect(),
            &[PREMISE_TOKENS, &words_for_values(syntax, &parser)].concat(),
            true,
        );
        // Its other spelling is no token, since `|v|=n` has it.
        lexicon.reserve("⊨");
        for (id, token) in parser.table.tokens.iter().enumerate() {
            let Some(arrow) = token.strip_suffix('*').filter(|arrow| is_arrow(arrow)) else {
                continue;
            };
            for spelling in synonyms(arrow).iter().chain([&arrow]) {
                for star in ["*", "^*", "∗", "⋆", "﹡"] {
                    lexicon.add_synonym(intern(&format!("{spelling}{star}")), id as u32);
                }
            }
        }
        RuleParser { parser, lexicon }
    }
}

/// What a reader has seen in a trial, by which modes and fixed names are settled.
#[derive(Default)]
pub struct Uses {
    pub conclusion: Option<RelationId>,
    pub relations: Vec<RelationId>,
    /// Whether it has met an error that another mode might not have.
    pub is_ill_moded: bool,
    /// It has met these words, which are neither keywords nor metavariables.
    pub unknown: Vec<&'static str>,
}

impl Uses {
    pub fn note(&mut self, relation: RelationId, is_conclusion: bool) {
        self.conclusion = self.conclusion.or(is_conclusion.then_some(relation));
        if !self.relations.contains(&relation) {
            self.relations.push(relation);
        }
    }
}

pub struct Reader<'a> {
    pub(super) syntax: &'a Syntax,
    pub(super) parser: &'a Parser,
    pub(super) lexicon: &'a Lexicon,
    /// The syntax's own, with the sorts that rules call for, such as that of `v…`.
    pub grammar: RefCell<Grammar>,
    pub errors: RefCell<Vec<Problem>>,
    pub warnings: RefCell<Vec<Problem>>,
    /// The functions that may read, write or derive, once their equations have been read.
    pub(super) functions_with_effects: RefCell<Vec<FunctionId>>,
    /// The rows that the reading which is being tried does without.
    pub(super) banned: RefCell<BitSet>,
    /// What was last read as the metavariable of this name, which is a stretch or else a fold.
    pub(super) ellipses: RefCell<FxHashMap<(&'static str, bool), Rc<Ellipsis>>>,
    pub(super) substitutions: RefCell<Vec<(Text, Substitution)>>,
    pub(super) uses: RefCell<Uses>,
    /// `rules --brackets` puts brackets around these.
    pub compounds: RefCell<Vec<Text>>,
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
            functions_with_effects: RefCell::default(),
            banned: RefCell::default(),
            ellipses: RefCell::default(),
            substitutions: RefCell::default(),
            uses: RefCell::default(),
            compounds: RefCell::default(),
        }
    }

    /// Keeps the error, so that reading can go on.
    pub fn or_report<T>(&self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.errors.borrow_mut().push(problem)).ok()
    }
}
