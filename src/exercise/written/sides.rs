//! Reads one side of a judgement, such as a configuration: by a built-in language's reader, or by a rule file's grammar.

use super::configuration::{self, Configuration};
use super::glossary::WorkGlossary;
use super::lexicon::Lexicon;
use super::macros::Macros;
use super::mapped_text::MappedText;
use super::names::{Definition, defined_twice};
use super::pasted::unmasked;
use super::places::places;
use super::scan::{OPENERS, Text, separators, words};
use super::store::{Stores, WrittenStore};
use super::terms::Terms;
use crate::engine::Engine;
use crate::exercise::parts::{Parts, Shape, Stated};
use crate::exercise::setting::Setting;
use crate::lang::surface::{self, Construct, Reading};
use crate::machine::term_of;
use crate::semantics::{Bindings, Datum};
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::{self, SortId, Term};
use std::rc::Rc;

/// A side as a built-in language's reader gives it, which is the same under every rule set.
pub struct SurfaceSide {
    /// A store alone has no tree. The tree's spans are places in the file.
    pub tree: Option<surface::Term>,
    /// A term that only the grammar reads has its text here, in place of a `tree`.
    text: Option<(String, Diagnostic)>,
    pub store: Option<Bindings>,
    store_place: Span,
}

#[derive(Clone, Default)]
pub struct Side {
    pub stated: Stated,
    pub typed: Option<Rc<SurfaceSide>>,
    /// The name in its store that nothing defines.
    pub undefined_store: Option<String>,
}

enum TermReader<'a> {
    BuiltIn(Box<Terms<'a>>),
    Grammar(Macros<'a>),
}

pub struct Sides<'a> {
    pub setting: Setting,
    pub lexicon: &'a Lexicon,
    pub stores: Stores,
    /// The maps of a built-in language that are no store. Only side conditions show them.
    maps: Stores,
    /// These are the whole configurations of a built-in language that have a name.
    configurations: Vec<Definition<'a>>,
    reader_of_terms: TermReader<'a>,
    glossary: Option<WorkGlossary>,
}

impl Side {
    pub fn misfit(&self, setting: &Setting) -> Option<Diagnostic> {
        self.typed.as_ref()?.misfit(setting)
    }
}

impl SurfaceSide {
    /// Why its term cannot stand in a program's place, if it cannot.
    pub fn misfit(&self, setting: &Setting) -> Option<Diagnostic> {
        setting.reader.as_ref()?.term(self.tree.as_ref()?).err()
    }

    pub fn parts(&self, setting: &Setting) -> Result<Parts, Diagnostic> {
        let unfit = |span: Span| Diagnostic::new(span, "these rules cannot hold this");
        let reader = setting.reader.as_ref().ok_or_else(|| unfit(self.store_place))?;
        let lower = |tree: &surface::Term| reader.forms.term(tree).or_else(|_| reader.term(tree));
        // What only a run makes, such as a stored function, is printed as the grammar has it.
        let by_grammar = |text: &str| {
            let (engine, source) = (&setting.engine, Source::new("", &unmasked(text)));
            let whole = Span::new(0, text.len());
            let grammar = &engine.definition.grammar;
            let stored = grammar.productions.iter().flat_map(|it| match it.shape {
                term::Shape::Map { key, value } => vec![key, value],
                _ => Vec::new(),
            });
            let mut sorts = engine.program_sort().into_iter().chain(stored);
            sorts.find_map(|sort| {
                (engine.definition.parse_term(&engine.signature, &source, whole, sort)).ok()
            })
        };
        let term = |text: &str| {
            let known = surface::Known { is_beyond_core: true, ..Default::default() };
            let parsed = reader.surface.read_knowing(
                &Source::new("", &unmasked(text)),
                Reading::Decided { equals_assigns: false },
                &known,
            );
            let read = parsed.and_then(|it| lower(&super::terms::stored(&it.term)));
            let own: Option<Term> =
                text.starts_with(char::is_alphabetic).then(|| by_grammar(text)).flatten();
            own.map_or(read, Ok).map_err(|error| Diagnostic { span: self.store_place, ..error })
        };
        let entry = |(name, datum): (&crate::semantics::Name, &Datum)| {
            let key: Term =
                if name.contains('@') { term(name)? } else { Term::name(name, Span::default()) };
            match datum {
                Datum::Text(text) => Ok((key, term(text)?)),
                plain => Ok((key, term_of(plain).ok_or_else(|| unfit(self.store_place))?)),
            }
        };
        let unspelled =
            self.text.as_ref().map(|(text, error)| by_grammar(text).ok_or_else(|| error.clone()));
        let entries = self
            .store
            .as_ref()
            .map(|store| store.iter().map(entry).collect::<Result<Vec<_>, Diagnostic>>());
        Ok(Parts {
            terms: Vec::from_iter(self.tree.as_ref().map(lower).or(unspelled).transpose()?),
            maps: Vec::from_iter(
                entries.transpose()?.and_then(|entries| setting.store_of(entries)),
            ),
        })
    }
}

impl<'a> Sides<'a> {
    /// The `opening` configuration and the named terms decide the spelling, and unless the program `is_set`, the rules.
    pub fn new(
        setting: &Setting,
        is_set: bool,
        lexicon: &'a Lexicon,
        definitions: &[Definition<'a>],
        opening: Option<Text<'a>>,
    ) -> Result<Sides<'a>, Diagnostic> {
        let mut stores = Stores::new(setting, lexicon.is_own_grammar);
        let mut maps = Stores::beside(setting);
        let mut configurations: Vec<Definition> = Vec::new();
        let mut named_terms: Vec<&Definition> = Vec::new();
        for definition in definitions {
            let Definition { name, body } = *definition;
            if !lexicon.is_own_grammar && body.strip(&OPENERS).is_some() {
                if configurations.iter().any(|it| it.name.text == name.text) {
                    return Err(defined_twice(name));
                }
                configurations.push(Definition { name, body });
                continue;
            }
            let has_index = |body: Text| {
                body.strip(&["{"]).is_some_and(|it| it.text.starts_with(char::is_numeric))
            };
            if !lexicon.is_own_grammar
                && (has_index(body) || maps.is_named(body))
                && let Ok(map) = maps.read(body)
            {
                maps.define(name.text, map).then_some(()).ok_or_else(|| defined_twice(name))?;
                continue;
            }
            let read: Result<WrittenStore, Diagnostic> = stores.read(body);
            let is_store: bool = stores.is_root(name.text)
                || (stores.is_surely_store(body) && (read.is_ok() || !lexicon.is_own_grammar));
            if !stores.exist()
                || !is_store
                    && (read.is_err() || body.text.contains(":=") || !body.text.starts_with('{'))
                || lexicon.is_own_grammar && read.is_err() && body.strip(&["{", "["]).is_none()
            {
                stores.leave_to_grammar(name.text);
                named_terms.push(definition);
            } else if !stores.define(name.text, read?) {
                return Err(defined_twice(name));
            }
        }
        let glossary: Option<WorkGlossary> = match lexicon.is_own_grammar {
            true => WorkGlossary::new(setting, lexicon, &named_terms, opening)?,
            false => None,
        };
        let (setting, reader_of_terms): (Setting, TermReader) =
            match (setting.reader.as_ref().filter(|_| !lexicon.is_own_grammar), opening) {
                (Some(reader), Some(opening)) => {
                    let mut cut: Configuration = configuration::split(opening, &stores, lexicon)?;
                    if let Some(body) = named_configuration(&configurations, &cut) {
                        cut = configuration::split(body, &stores, lexicon)?;
                    }
                    let given: Bindings = cut
                        .store
                        .and_then(|it| stores.read(it).ok())
                        .unwrap_or_default()
                        .bindings();
                    let variables =
                        given.keys().chain(setting.options.set.iter().map(|(name, _)| name));
                    let mut stored =
                        stored_constructs(&given, cut.store.map_or(Span::default(), Text::span));
                    let is_beyond_core = |core: Rc<Engine>| !Rc::ptr_eq(&core, &setting.engine);
                    let known = surface::Known {
                        variables: variables.cloned().collect(),
                        bodies_run_on: setting.options.bodies_run_on,
                        is_beyond_core: !stored.is_empty()
                            || is_set && setting.under_core().is_some_and(is_beyond_core),
                        ..Default::default()
                    };
                    let read = |opening: Text<'a>, known: surface::Known| {
                        Terms::new(reader.surface, &named_terms, opening, known)
                    };
                    let texts = || named_terms.iter().map(|it| it.body).chain([cut.term]);
                    let declares = |it: Text| has_tokens(it.text, Construct::Declare.key());
                    let lacks_locals = |terms: &Terms| {
                        let files = [Construct::Local.file(), Construct::Define.file()];
                        terms.constructs.iter().all(|it| !files.contains(&it.0))
                    };
                    let terms: Terms = match read(cut.term, known.clone()) {
                        // In the middle of a run, only the number that a local gets shows that it hides a variable.
                        Ok(terms)
                            if !is_set && !lexicon.locals.is_empty() && lacks_locals(&terms) =>
                        {
                            Ok(terms.with_locals(&lexicon.locals, cut.term.span()))
                        }
                        // `derive` prints some configurations as the grammar has them, with `var x := e in s`.
                        Err(_) if texts().any(declares) => {
                            stored.extend(texts().flat_map(|it| {
                                constructs_in(it.text).map(move |file| (file, it.span()))
                            }));
                            read(
                                Text { text: "skip", ..cut.term },
                                surface::Known { is_beyond_core: true, ..known },
                            )
                        }
                        terms => terms,
                    }
                    .map_err(|error| configuration::with_hint(error, &cut, &stores))?;
                    let mut constructs: Vec<(&str, Span)> = terms.constructs.clone();
                    for construct in stored {
                        constructs.extend(
                            constructs.iter().all(|it| it.0 != construct.0).then_some(construct),
                        );
                    }
                    let constructs = Some(&constructs[..]).filter(|_| !is_set);
                    (
                        setting.spelled(terms.notation.clone(), constructs)?,
                        TermReader::BuiltIn(Box::new(terms)),
                    )
                }
                _ => {
                    let mut macros = Macros::new(&named_terms, lexicon)?;
                    if glossary.as_ref().is_some_and(|it| it.has_own) {
                        macros.left = named_terms.iter().map(|it| it.name.text).collect();
                    }
                    let named = glossary.as_ref().map(|it| it.naming(setting));
                    (named.unwrap_or_else(|| setting.clone()), TermReader::Grammar(macros))
                }
            };
        Ok(Sides { setting, lexicon, stores, maps, configurations, reader_of_terms, glossary })
    }

    /// A term that the grammar has read from `text`, with its definitions and numerals written out.
    pub(super) fn expanded(&self, term: Term, text: Text) -> Result<Term, Diagnostic> {
        self.glossary.as_ref().map_or(Ok(term.clone()), |it| it.expand(&term, text))
    }

    /// A text with its strings as they were typed, in as many bytes.
    pub fn as_typed(&self, text: Text) -> String {
        unmasked(text.text)
    }

    pub fn equals_assigns(&self) -> bool {
        matches!(&self.reader_of_terms, TermReader::BuiltIn(terms) if terms.equals_assigns())
    }

    /// Calls `read` on the text with its names spelled out, and puts the places that it gives back in the file.
    pub fn spelled_out<T>(
        &self,
        text: Text,
        read: impl FnOnce(Text) -> Result<T, Diagnostic>,
        sides: impl FnOnce(&mut T) -> Vec<&mut Stated>,
    ) -> Result<T, Diagnostic> {
        let TermReader::Grammar(macros) = &self.reader_of_terms else {
            return read(text);
        };
        let expanded: MappedText = macros.expand(text, &self.stores)?;
        let origin = |span: Span| {
            if expanded.text.is_empty() { text.span() } else { expanded.origin(span) }
        };
        let mut found: T = read(expanded.whole())
            .map_err(|error| Diagnostic { span: origin(error.span), ..error })?;
        sides(&mut found).into_iter().for_each(|side| side.move_places(origin));
        Ok(found)
    }

    /// A side that has one of these shapes, or lacks only maps. A built-in language's is read whatever its shape.
    pub fn side(&self, text: Text, shapes: &[Shape]) -> Result<Side, Diagnostic> {
        if self.lexicon.is_own_grammar {
            let stated: Stated = self.by_grammar(text, shapes)?;
            return Ok(Side { stated, ..Side::default() });
        }
        let cut: Configuration = configuration::split(text, &self.stores, self.lexicon)?;
        match cut.rules.first().map(|(_, span)| *span).or(cut.remark) {
            Some(span) => Err(Diagnostic::new(span, "unexpected text after the configuration")),
            None => self.built_in(&cut, Some(shapes)),
        }
    }

    /// Reads a configuration by a built-in language's reader. With `shapes`, it may be a store alone.
    pub fn built_in(
        &self,
        cut: &Configuration,
        shapes: Option<&[Shape]>,
    ) -> Result<Side, Diagnostic> {
        let TermReader::BuiltIn(terms) = &self.reader_of_terms else {
            return Err(Diagnostic::new(cut.whole.span(), "expected a term"));
        };
        let named = named_configuration(&self.configurations, cut)
            .map(|body| configuration::split(body, &self.stores, self.lexicon));
        let (span, named): (Span, Option<Configuration>) = (cut.whole.span(), named.transpose()?);
        let cut: &Configuration = named.as_ref().unwrap_or(cut);
        let is_store = |shape: &Shape| shape.sorts().all(|sort| self.setting.shapes.is_map(sort));
        // Under rules that finish in a store, `{}` is one and no empty block.
        let is_alone: bool = shapes
            .filter(|_| cut.store.is_none() && !terms.has_variable(cut.term.text))
            .is_some_and(|shapes| {
                self.stores.is_surely_store(cut.term)
                    || (shapes.iter().any(is_store)
                        && cut.term.text.starts_with('{')
                        && !cut.term.text.contains(":="))
            });
        let store: Option<Text> = if is_alone { Some(cut.term) } else { cut.store };
        let read = (!is_alone).then(|| terms.read(cut.term)).transpose();
        let (tree, text) =
            match read.map_err(|error| configuration::with_hint(error, cut, &self.stores)) {
                Err(error) if terms.is_beyond_core() => {
                    (None, Some((terms.spelled_out(cut.term), error)))
                }
                read => (read?, None),
            };
        let typed = SurfaceSide {
            tree,
            text,
            store: store.map(|it| self.stores.read(it).map(WrittenStore::bindings)).transpose()?,
            store_place: store.unwrap_or(cut.whole).span(),
        };
        let parts: Parts = typed.parts(&self.setting)?;
        Ok(Side {
            stated: Stated {
                span,
                term_places: parts.terms.iter().map(|term| places(term, cut.term, 0)).collect(),
                map_places: Vec::from_iter(store.map(Text::span)),
                parts,
            },
            typed: Some(Rc::new(typed)),
            undefined_store: store.and_then(|it| self.stores.undefined(it)).map(str::to_owned),
        })
    }

    fn by_grammar(&self, text: Text, shapes: &[Shape]) -> Result<Stated, Diagnostic> {
        let angled: Option<Text> = text.in_angle_brackets();
        let round =
            text.bracketed('(', ')').filter(|(_, rest)| rest.is_empty()).map(|(inside, _)| inside);
        let mut errors: Vec<Diagnostic> = Vec::new();
        for sorts in shapes.iter().map(|shape| shape.sorts().collect::<Vec<SortId>>()) {
            let terms: Vec<SortId> =
                sorts.iter().copied().filter(|&it| !self.setting.shapes.is_map(it)).collect();
            let without_maps: Option<&[SortId]> = (terms.len() < sorts.len()).then_some(&terms);
            for sorts in [&sorts[..]].into_iter().chain(without_maps) {
                let insides = match sorts.len() {
                    0 | 1 => [Some(text), angled, None],
                    _ => [angled, Some(text), round],
                };
                for pieces in
                    insides.into_iter().flatten().flat_map(|inside| cuts(inside, sorts.len()))
                {
                    match self.pieces(&pieces, sorts) {
                        Ok(stated) => {
                            return Ok(Stated { span: text.span(), ..stated });
                        }
                        Err(error) => errors.push(error),
                    }
                }
            }
        }
        let furthest: Option<Diagnostic> =
            errors.into_iter().rev().max_by_key(|error| error.span.start);
        Err(furthest.unwrap_or_else(|| {
            Diagnostic::new(text.span(), "this lacks a part that these rules have here")
                .with_hint("`whilst rules` prints the form of each judgement")
        }))
    }

    fn pieces(&self, pieces: &[Text], sorts: &[SortId]) -> Result<Stated, Diagnostic> {
        let mut stated = Stated::default();
        for (&piece, &sort) in pieces.iter().zip(sorts) {
            // A pair that was read as one term has the same parts as one that was cut at its comma.
            for part in self.setting.shapes.flat(&[self.parse(piece, sort)?]) {
                stated.add(part, piece, piece.start);
            }
        }
        Ok(stated)
    }

    /// Reads a term by the grammar, or else by the reader of the language that it extends. Spans count from the start of `text`.
    fn parse(&self, text: Text, sort: SortId) -> Result<Term, Diagnostic> {
        let engine = &self.setting.engine;
        let parse = |text: &str, sort: SortId| {
            engine.definition.parse_term(
                &engine.signature,
                &Source::new("", &unmasked(text)),
                Span::new(0, text.len()),
                sort,
            )
        };
        let open = || {
            let source = Source::new("", &unmasked(text.text));
            engine.definition.parse_open_term(&engine.signature, &source, sort)
        };
        if text.is_empty() {
            return Err(Diagnostic::new(text.span(), "expected a term"));
        }
        if let (true, TermReader::Grammar(macros)) =
            (self.setting.shapes.is_map(sort), &self.reader_of_terms)
        {
            // The grammar comes first, so that written work has all the notation for maps that rules have.
            return parse(text.text, sort).or_else(|_| {
                if let Some(map) = open() {
                    return Ok(map);
                }
                let literal: String = macros.literal(&self.stores.read(text)?, &self.stores)?;
                parse(&literal, sort).map_err(|error| Diagnostic { span: text.span(), ..error })
            });
        }
        parse(text.text, sort)
            .or_else(|error| {
                // A term where a value belongs is a mistake to be marked, and no slip of typing.
                let as_program =
                    || parse(text.text, engine.program_sort().filter(|&it| it != sort)?).ok();
                let spelled = || {
                    let reader = self.setting.reader.as_ref()?;
                    let source = Source::new("", &unmasked(text.text));
                    let parsed = reader
                        .surface
                        .read(&source, Reading::Decided { equals_assigns: false })
                        .ok()?;
                    reader
                        .forms
                        .term(&parsed.term)
                        .ok()
                        .filter(|_| !engine.definition.adds_words(&source))
                };
                as_program()
                    .or_else(spelled)
                    .or_else(open)
                    .ok_or_else(|| error.moved(text.start as u32))
            })
            .and_then(|term| self.expanded(term, text))
    }

    /// Reads one term or map by itself.
    pub fn term(&self, text: Text, sort: SortId) -> Result<Term, Diagnostic> {
        if self.lexicon.is_own_grammar {
            return self.spelled_out(text, |text| self.parse(text, sort), |_| Vec::new());
        }
        let engine: &Engine = &self.setting.engine;
        if self.setting.shapes.is_map(sort) && Some(sort) != engine.store_sort() {
            let literal: String = Macros::default().literal(&self.maps.read(text)?, &self.maps)?;
            let (source, whole) =
                (Source::new("", &unmasked(&literal)), Span::new(0, literal.len()));
            return engine.definition.parse_term(&engine.signature, &source, whole, sort);
        }
        let shapes: Vec<Shape> = self.setting.shapes.of(&[sort]);
        let Parts { terms, maps } = self.side(text, &shapes)?.stated.parts;
        let [only] = &[terms, maps].concat()[..] else {
            return Err(Diagnostic::new(text.span(), "expected one term"));
        };
        Ok(only.clone())
    }
}

/// What a side stands for, if it is only the name of a configuration.
fn named_configuration<'a>(named: &[Definition<'a>], cut: &Configuration) -> Option<Text<'a>> {
    named.iter().find(|it| it.name.text == cut.whole.text).map(|it| it.body)
}

fn has_tokens(text: &str, key: &str) -> bool {
    key.split(' ').all(|token| match token.starts_with(char::is_alphabetic) {
        true => words(text).any(|word| word == token),
        false => token == "_" || text.contains(token),
    })
}

/// The rule files that a text in the grammar's spelling needs. It cannot be parsed before the rules are chosen, so a
/// construct counts if the text has all the tokens of its form.
fn constructs_in(text: &str) -> impl Iterator<Item = &'static str> {
    let used = Construct::all().filter(|it| has_tokens(text, it.key()));
    used.map(Construct::file).chain(text.contains('"').then_some("string"))
}

/// The rule files that a store needs for its locals, arrays and functions.
fn stored_constructs(store: &Bindings, place: Span) -> Vec<(&'static str, Span)> {
    let texts = store.iter().filter_map(|(_, value)| match value {
        Datum::Text(text) => Some(&**text),
        _ => None,
    });
    let locals = store.keys().any(|name| name.contains('@')).then_some(Construct::Local.file());
    texts.flat_map(constructs_in).chain(locals).map(|file| (file, place)).collect()
}

/// The ways to cut a text at its commas into `count` pieces. A term may have commas of its own, so the last are tried first.
pub(super) fn cuts(text: Text<'_>, count: usize) -> Vec<Vec<Text<'_>>> {
    const MOST: usize = 24;
    let commas: Vec<usize> = separators(text, &[',']).collect();
    let mut found: Vec<Vec<Text>> = Vec::new();
    // The pieces so far from the last back, and how many commas are left before them.
    let mut pending: Vec<(Vec<Text>, usize)> = vec![(Vec::new(), commas.len())];
    while let Some((mut pieces, left)) = pending.pop().filter(|_| found.len() < MOST) {
        let rest: Text = text.before(commas.get(left).copied().unwrap_or(text.text.len()));
        match count - pieces.len() {
            0 => found.extend(text.is_empty().then(Vec::new)),
            1 => {
                pieces.push(rest);
                pieces.reverse();
                found.push(pieces);
            }
            wanted => {
                pending.extend((left.saturating_sub(MOST).max(wanted - 2)..left).map(|comma| {
                    (
                        [&pieces[..], &[rest.after_place(text.start + commas[comma] + 1)]].concat(),
                        comma,
                    )
                }))
            }
        }
    }
    found
}
