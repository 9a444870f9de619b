//! The words that a language gives a meaning to: the names of its rules, and its grammar's tokens.

use super::form::{JudgementForm, spellings};
use super::names::DEFINING;
use super::scan::{Text, is_one_of, words};
use super::signs::{Sign, Signs};
use super::store;
use crate::definition::{self, FormKind, synonyms};
use crate::engine::Engine;
use crate::exercise::naming::letters;
use crate::exercise::setting::Setting;
use crate::lang::engine_of;
use crate::lang::surface::{Reading, Surface};
use crate::semantics::{Name, Options, closest};
use crate::syntax::{Source, Span};
use crate::term::{FormId, SortId, Term};
use std::collections::BTreeSet;
use std::rc::Rc;

/// Words that lead up to a rule's name, or join two.
const FILLERS: &str = "by rule rules axiom using use via apply applying applied with and then the";

pub type RuleNames = Vec<(String, Span)>;

pub struct Lexicon {
    /// These name the rules of every rule set, since a student may have the wrong one in mind.
    names: Vec<&'static str>,
    letters: Vec<String>,
    /// These are the keys of the grammar's forms, each between spaces.
    keys: Vec<String>,
    /// Whether terms are read by the grammar, and not by a built-in language's reader.
    pub is_own_grammar: bool,
    pub has_square_brackets: bool,
    pub signs: Signs,
    /// The names that the text shows with a local's number, as in `x@2`.
    pub locals: Vec<Name>,
    engine: Rc<Engine>,
    surface: Option<&'static dyn Surface>,
}

/// What some words beside a configuration or on an arrow are.
pub enum Annotation {
    /// The words name rules, or there are no words.
    Rules(RuleNames),
    Prose,
    /// A sentence with a rule in it, which may say anything of that rule.
    Mixed,
}

impl Lexicon {
    /// `text` is what is to be read.
    pub fn new(setting: &Setting, text: &str) -> Lexicon {
        let definition = &setting.engine.definition;
        let sets =
            setting.language.rule_sets().iter().map(|set| vec![set.name]).chain([Vec::new()]);
        let others = sets.filter_map(|rules| {
            engine_of(&*setting.language, &Options { rules, ..Options::default() })
        });
        let engines = others.chain([setting.engine.clone()]);
        let mut names: Vec<&str> =
            engines.flat_map(|engine| rule_names(&engine.definition).collect::<Vec<_>>()).collect();
        names.sort_unstable();
        names.dedup();
        let keys: Vec<String> = definition
            .grammar
            .forms
            .iter()
            .skip(FormId::HOLE.0 as usize + 1)
            .map(|form| format!(" {} ", form.key))
            .collect();
        let is_own_grammar: bool =
            !setting.language.is_built_in() && !is_spelled_as_built_in(setting, text);
        let is_bracket = |token: &&str| !token.contains(|it: char| !"()[]{}⟨⟩⟦⟧,;-─".contains(it));
        let forms: Vec<JudgementForm> =
            definition.relations.iter().map(JudgementForm::of).collect();
        let tokens =
            forms.iter().flat_map(JudgementForm::placed_tokens).filter(|it| !is_bracket(&it.0));
        let declared = tokens.flat_map(|(token, is_first, is_last)| {
            spellings(token).into_iter().map(move |text| Sign { text, is_first, is_last })
        });
        let bracketed =
            forms.iter().filter(|it| !it.tokens.is_empty() && it.tokens.iter().all(is_bracket));
        Lexicon {
            locals: text
                .split_inclusive('@')
                .filter_map(|it| words(it.strip_suffix('@')?).next_back())
                .collect::<BTreeSet<&str>>()
                .into_iter()
                .map(Name::from)
                .collect(),
            letters: names.iter().map(|name| letters(name)).collect(),
            has_square_brackets: if is_own_grammar {
                keys.iter().any(|key| key.contains('['))
            } else {
                has_arrays(text)
            },
            signs: Signs {
                declared: declared.collect(),
                bracketed: bracketed.map(|it| it.tokens.concat()).collect(),
            },
            names,
            keys,
            is_own_grammar,
            engine: setting.engine.clone(),
            surface: setting.reader.as_ref().map(|reader| reader.surface),
        }
    }

    /// Whether a text could be a program, or a part of one.
    pub fn is_term(&self, text: &str) -> bool {
        let Engine { definition, signature, .. } = &*self.engine;
        let (source, whole) = (Source::new("", text), Span::new(0, text.len()));
        match self.surface.filter(|_| !self.is_own_grammar) {
            Some(surface) => surface.read(&source, Reading::Program).is_ok(),
            None => (0..).map(SortId).zip(&definition.grammar.sorts).any(|(id, sort)| {
                !sort.roots.is_empty()
                    && definition.parse_term(signature, &source, whole, id).is_ok()
            }),
        }
    }

    /// Whether a rule in force has just this name, letter case and all.
    pub fn is_in_force(&self, name: &str) -> bool {
        rule_names(&self.engine.definition).any(|it| it == name)
    }

    /// Whether a form of a rule file's own grammar has these tokens in a row.
    pub fn has_tokens(&self, tokens: &str) -> bool {
        self.is_own_grammar && self.keys.iter().any(|key| key.contains(&format!(" {tokens} ")))
    }

    /// Whether no term starts as `x = …` does.
    pub fn lacks_equations(&self) -> bool {
        self.is_own_grammar && !self.keys.iter().any(|key| key.starts_with(" _ = "))
    }

    /// Whether a term may start with this name and the defining sign that `rest` starts with.
    pub fn starts_term(&self, name: Text, rest: Text) -> bool {
        // The `=` of `let x = e in e` follows no term.
        let is_second = |sign: &str| {
            let starts = ["_", name.text].map(|first| format!(" {first} {sign} "));
            self.keys.iter().any(|key| starts.iter().any(|start| key.starts_with(start)))
        };
        DEFINING.iter().any(|sign| rest.text.starts_with(sign) && is_second(sign))
            && self.is_term(name.text)
    }

    /// Whether a text has the tokens of some judgement.
    pub fn has_judgement_form(&self, text: Text) -> bool {
        self.engine.definition.relations.iter().any(|it| JudgementForm::of(it).fits(text))
    }

    pub fn has_arrows(&self) -> bool {
        ["→", "⇓", "⇝"].iter().any(|arrow| self.has_tokens(arrow))
    }

    pub fn is_keyword(&self, word: &str) -> bool {
        word != "_" && self.keys.iter().any(|key| key.split(' ').any(|it| it == word))
    }

    /// Whether some rule has this name, in any letter case.
    pub fn is_exact(&self, name: &str) -> bool {
        let name: &str = name.trim_end_matches(['†', ' ']);
        name.len() < 100 && self.names.iter().any(|it| it.to_lowercase() == name.to_lowercase())
    }

    /// Whether what stands in square brackets names rules, and is no part of a store or a term.
    pub fn are_bracketed_names(&self, inside: Text) -> bool {
        let names: RuleNames = self.listed(inside);
        let are_exact: bool = !names.is_empty()
            && names.iter().all(|(name, _)| self.is_exact(name) && !self.is_keyword(name));
        let is_attempt = |(name, _): &(String, Span)| {
            self.is_attempt(name) && !self.is_keyword(name) && name.chars().count() > 1
        };
        are_exact
            || (!store::binds(inside)
                && (!self.has_square_brackets || names.iter().any(is_attempt)))
    }

    /// The names in a list, without counts and fillers.
    pub fn listed(&self, mut list: Text) -> RuleNames {
        let is_separator = |it: char| it.is_whitespace() || ",;:+/.()[]{}".contains(it);
        let mut names = RuleNames::new();
        while !list.is_empty() {
            // A rule file's name may hold any sign.
            let whole: Text = list.before(list.text.find([',', '×']).unwrap_or(list.text.len()));
            let is_exact: bool = self.is_own_grammar && self.is_exact(whole.text);
            // The dot of `W-SEQ.LEFT` and the braces of `if_{ns}^{tt}` part nothing.
            let run: &str = list
                .text
                .split(|it| is_separator(it) && !".{}".contains(it))
                .next()
                .unwrap_or_default();
            let length: usize = if is_exact {
                whole.text.len()
            } else if run.trim_end_matches(['.', '{', '}']).contains(['.', '{'])
                && run.starts_with(char::is_alphabetic)
                && self.letters.contains(&letters(run))
            {
                run.len()
            } else {
                list.text.find(is_separator).unwrap_or(list.text.len())
            };
            let word: Text = list.before(length);
            // `SS-SEQCONTEXT × 2`
            let name: &str = word.text.split('×').next().unwrap_or_default();
            let is_count: bool =
                (name.trim_start_matches('x').bytes()).all(|it| it.is_ascii_digit());
            if is_exact
                || (!is_count && !is_one_of(name, FILLERS) && name.contains(char::is_alphanumeric))
            {
                names.push((name.to_owned(), word.span()));
            }
            list = list.after(list.text.ceil_char_boundary(length.max(1)));
        }
        names
    }

    pub fn read(&self, text: Text) -> Annotation {
        let names: RuleNames = self.listed(text);
        if names.iter().all(|(name, _)| self.is_attempt(name)) {
            Annotation::Rules(names)
        } else if names.iter().any(|(name, _)| self.is_unmistakable(name)) {
            Annotation::Mixed
        } else {
            Annotation::Prose
        }
    }

    /// Whether `word` is meant for a rule, and could be neither English nor a term.
    pub fn is_unmistakable(&self, word: &str) -> bool {
        let Some((family, rest)) = word.split_once(['-', '_', '–', '‑']) else {
            return false;
        };
        let is_of_family = |name: &&str| name.split_once('-').is_some_and(|it| it.0 == family);
        self.letters.contains(&letters(word))
            || (family.len() > 1
                && is_capitals(family)
                && rest.starts_with(char::is_alphabetic)
                && self.names.iter().any(is_of_family))
    }

    /// Whether `word` is a rule's name, or a misspelt or shortened one, or looks like another course's.
    pub fn is_attempt(&self, word: &str) -> bool {
        let typed: String = letters(word);
        let is_foreign: bool = (word.split_once(['-', '_'])).is_some_and(|(family, rest)| {
            is_capitals(family) && rest.starts_with(char::is_uppercase)
        });
        let is_part = |name: &String| is_capitals(word) && typed.len() > 1 && name.contains(&typed);
        // An English word is often a slip or two from a name that is one.
        let is_coined: bool = !word.chars().all(char::is_alphabetic);
        is_foreign
            || self.is_unmistakable(word)
            || self.letters.iter().any(|it| *it == typed || is_part(it))
            || (is_coined && closest(word, self.names.iter().copied()).is_some())
    }
}

/// Gives the names of a definition's rules, with their aliases.
fn rule_names(definition: &definition::Definition) -> impl Iterator<Item = &'static str> {
    let own = definition.rules.iter().map(|rule| rule.shown.name);
    own.flat_map(|name| [name].into_iter().chain(definition.aliases_of(name)))
}

fn is_capitals(word: &str) -> bool {
    !word.is_empty() && word.chars().all(char::is_uppercase)
}

/// Whether a list of names could hold `character`.
pub fn is_in_list(character: char) -> bool {
    character.is_alphanumeric() || " \t\u{a0},;:-–‑_×.^+()".contains(character)
}

/// Whether the reader of the language that a rule file extends can take all of `text`.
fn is_spelled_as_built_in(setting: &Setting, text: &str) -> bool {
    let Some(reader) = setting.reader.as_ref().filter(|it| !it.forms.adds_forms_of_known_words())
    else {
        return false;
    };
    let definition = &setting.engine.definition;
    let is_built_in = |&(id, form): &(FormId, &definition::Form)| {
        id <= FormId::HOLE
            || form.key == "skip"
            || setting.shapes.is_wrapper(id)
            || reader.forms.form(&Term::constant(id)).is_some()
    };
    let forms = (0..)
        .map(FormId)
        .zip(&definition.grammar.forms)
        .filter(|(_, form)| form.kind == FormKind::Plain);
    let (known, added): (Vec<_>, Vec<_>) = forms.partition(is_built_in);
    let is_new =
        |token: &&str| !known.iter().any(|(_, form)| form.key.split(' ').any(|it| it == *token));
    let is_used = |token: &str| match token.starts_with(char::is_alphabetic) {
        true => words(text).any(|word| word == token),
        false => text.contains(token) || synonyms(token).iter().any(|it| text.contains(it)),
    };
    let is_plain = |shape: &crate::exercise::parts::Shape| {
        let (maps, terms): (Vec<_>, Vec<_>) =
            shape.sorts().partition(|&sort| setting.shapes.is_map(sort));
        terms.len() < 2
            && maps.iter().map(|&it| Some(it)).eq(maps.first().map(|_| setting.engine.store_sort()))
    };
    let is_usual = |relation: &definition::Relation| {
        let mut sides =
            relation.signatures.iter().flat_map(|slots| [&slots.inputs, &slots.results]);
        JudgementForm::of(relation).tokens.len() == 1
            && sides.all(|side| setting.shapes.of(side).iter().all(is_plain))
    };
    definition.relations.iter().all(is_usual)
        && !added.iter().flat_map(|(_, form)| form.key.split(' ')).filter(is_new).any(is_used)
}

/// Whether a WHILE trace has an array: brackets that are assigned, or assigned to, and hold no store.
fn has_arrays(text: &str) -> bool {
    text.match_indices('[').any(|(at, _)| {
        let rest: &str = &text[at + 1..text.floor_char_boundary(at + 200)];
        let (inside, after) = rest.split_once(']').unwrap_or((rest, ""));
        let is_placed: bool = text[..at].trim_end_matches(' ').ends_with(['=', '↦', '(', '+', '*'])
            && !text[..at].trim_end().ends_with("->*")
            && !text[..at].trim_end().ends_with("→*");
        (is_placed || after.trim_start_matches(' ').starts_with([':', '+', '*']))
            && !store::binds(Text { text: inside, start: 0 })
    })
}
