//! A definition as a whole: what its rules say, with the syntax and the text that they were read from.

use super::alias::Alias;
use super::grammar::Syntax;
use super::model::{Claim, Function, Grammar, Relation, Rule, Run};
use super::outline::{Outline, Text, WrittenRule};
use super::parser::{Lexicon, Parser, RowId};
use super::rules::RuleParser;
use super::typography::Typography;
use crate::semantics::Figure;
use crate::term::{FormId, SortId};
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

pub struct Definition {
    pub grammar: Grammar,
    pub relations: Vec<Relation>,
    /// The rules are in the order of the file, and one that replaces an inherited rule takes its place.
    pub rules: Vec<Rule>,
    pub functions: Vec<Function>,
    pub claims: Vec<Claim>,
    /// A definition with neither small nor big steps runs nothing.
    pub run: Option<Run>,
    /// `statement SORT` lines name these.
    pub statements: Vec<SortId>,
    /// `loop FORM` and `call FORM` lines name these.
    pub loops: Vec<FormId>,
    pub calls: Vec<FormId>,
    /// A line such as `spellings while` names the built-in language whose reader takes the programs.
    pub spellings: Option<String>,
    /// `whilst rules` prints this.
    pub figure: Figure,
    pub(super) aliases: Vec<Alias>,
    pub(super) syntax: Syntax,
    pub(super) parsers: Parsers,
    /// The declarations and the rules that are in force, as they are written.
    pub(super) written: WrittenFile,
}

impl Definition {
    /// Whether this form adds an entry to a sequence in which that hides the earlier ones of its name.
    pub fn is_link_of_environment(&self, link: FormId) -> bool {
        self.syntax.sorts.all().any(|sort| {
            self.grammar.sequence(sort).is_some_and(|it| it.links.contains(&link))
                && self.syntax.is_environment(sort)
        })
    }

    pub fn is_subsort(&self, narrow: SortId, wide: SortId) -> bool {
        self.syntax.sorts.within(narrow).has(wide)
    }

    /// The further names of a rule, of the arrow `→` or `⇓`, or of a map's letter.
    pub fn aliases_of(&self, name: &str) -> impl Iterator<Item = &'static str> {
        let own = self.aliases.iter().filter(move |alias| alias.name == name);
        own.flat_map(|alias| alias.others.iter().copied())
    }
}

pub struct WrittenFile {
    pub outline: Outline,
    /// These are in the order of the definition's rules, and of its claims.
    pub rules: Vec<WrittenRule>,
    pub claims: Vec<WrittenRule>,
    /// These are the compound operands that stand in no brackets.
    pub compounds: Vec<Text>,
}

/// The parser and the lexicons for programs are made when they are first needed.
pub struct Parsers {
    pub(super) rules: RuleParser,
    pub(super) programs: OnceCell<Parser>,
    pub(super) rows_of_forms: OnceCell<Vec<Option<RowId>>>,
    pub(super) lexicons: RefCell<FxHashMap<SortId, Rc<Lexicon>>>,
    /// Goals and written work are parted by this.
    pub(super) running: OnceCell<Lexicon>,
    pub(super) typography: OnceCell<Typography>,
}

impl Parsers {
    pub fn new(rules: RuleParser) -> Parsers {
        Parsers {
            rules,
            programs: OnceCell::new(),
            rows_of_forms: OnceCell::new(),
            lexicons: RefCell::default(),
            running: OnceCell::new(),
            typography: OnceCell::new(),
        }
    }
}
