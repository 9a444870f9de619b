//! What was set as the exercise, and how configurations compare under its rules.

pub mod renaming;

use super::parts::{Parts, Shape, Shapes, Stated};
use super::paths::{self, Path};
use super::verdict::Expected;
use crate::definition::{Condition, Notation, RelationId, RelationKind, RuleId, Schema};
use crate::engine::{self, Attempt, Engine, Goal, Search};
use crate::lang::builtin::{Reader, with_values};
use crate::lang::rule_file::{self, GrammarNotation};
use crate::lang::{AnyLanguage, Language, Rules, surface};
use crate::machine::RuleProgram;
use crate::machine::explain::Printer;
use crate::semantics::{Doc, Mark, Options, Print, Rule};
use crate::syntax::{Diagnostic, Source, Span};
use crate::term::{SortId, Symbol, Term, Terms};
use std::rc::Rc;

/// Work that may not be left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Requirement {
    Complete,
    Stores,
    Rules,
    SingleSteps,
}

#[derive(Clone)]
pub struct Assignment<'a> {
    pub language: AnyLanguage,
    pub options: Options,
    /// What the work must start from.
    pub start: Option<&'a RuleProgram>,
    /// The judgement that a tree must derive, as it was typed.
    pub goal: Option<&'a str>,
    pub required: &'a [Requirement],
    /// Whether to carry on after a mistake, from the line as it was written.
    pub all: bool,
    /// How many steps the arrows of one trace may search through.
    pub max_steps: u64,
}

/// Refuses a language whose configurations cannot be written down and read back.
pub fn covers(language: &dyn Language) -> Result<(), String> {
    rules_of(language).map(drop)
}

fn rules_of(language: &dyn Language) -> Result<&dyn Rules, String> {
    language.rules().ok_or_else(|| format!("traces of {} cannot be checked", language.title()))
}

/// One set of rules, and a spelling to speak of its terms in.
#[derive(Clone)]
pub struct Setting {
    pub language: AnyLanguage,
    pub options: Options,
    pub engine: Rc<Engine>,
    pub printer: Printer,
    pub shapes: Shapes,
    /// The ways to write a configuration of a trace.
    pub configurations: Vec<Shape>,
    /// The built-in reader that knows its spellings, if one does.
    pub reader: Option<Reader>,
    /// Whether a rule may bring in a name or a location of its own choice: a fresh one, or that of a binder.
    pub makes_up_names: bool,
    /// What that reader made of the first term: its spelling, and the constructs that it needs rules for.
    spelling: Option<Rc<dyn surface::Notation>>,
    constructs: Vec<(&'static str, Span)>,
}

impl Setting {
    /// The assignment's setting, as far as it is known before a term has been read.
    pub fn of(assignment: &Assignment) -> Result<Setting, Diagnostic> {
        let Assignment { language, options, .. } = assignment;
        let engine: Rc<Engine> = match assignment.start {
            Some(program) => program.engine.clone(),
            None => rules_of(&**language)
                .map_err(|message| Diagnostic::new(Span::default(), message))?
                .engine(options, &[])?,
        };
        let naming =
            assignment.start.map(|it| &it.printer.notation).filter(|it| it.glossary().is_some());
        let notation = naming.cloned().unwrap_or_else(|| Rc::new(GrammarNotation(engine.share())));
        let setting = Setting::new(language.clone(), options.clone(), &engine, notation);
        Ok(setting.for_goal(assignment.goal.filter(|_| assignment.start.is_none())))
    }

    /// Where a goal has `?` for an input, this gives the same rules with that as a result, if they are then an algorithm.
    pub fn for_goal(self, goal: Option<&str>) -> Setting {
        let goal = goal.filter(|_| !self.language.is_built_in()).map(|text| Source::new("", text));
        let Some(rules) = goal.and_then(|it| self.engine.definition.for_goal(&it)) else {
            return self;
        };
        let engine: Rc<Engine> = rule_file::engine(rules, self.options.unset_zero);
        let notation = Rc::new(GrammarNotation(engine.clone()));
        Setting::new(self.language, self.options, &engine, notation)
    }

    pub fn of_program(language: AnyLanguage, program: &RuleProgram) -> Setting {
        Setting::new(
            language,
            program.options.clone(),
            &program.engine,
            program.printer.notation.clone(),
        )
    }

    fn new(
        language: AnyLanguage,
        options: Options,
        engine: &Engine,
        notation: Rc<dyn Notation>,
    ) -> Setting {
        let reader: Option<Reader> = Reader::of(engine);
        let mut setting = Setting {
            language: language.clone(),
            options,
            engine: engine.share(),
            configurations: Vec::new(),
            printer: Printer::new(
                engine,
                notation,
                language.rules().and_then(|rules| rules.advice(engine)),
            ),
            shapes: Shapes::new(engine),
            reader,
            makes_up_names: false,
            spelling: None,
            constructs: Vec::new(),
        };
        setting.configurations = setting.configurations();
        let has_binders: bool =
            engine.definition.grammar.forms.iter().any(|it| !it.binders.is_empty());
        // WHILE's locals keep their names by rule.
        setting.makes_up_names = (has_binders && !setting.hides_functions())
            || setting
                .has_condition(|it| matches!(it, Condition::Fresh(_) | Condition::Unused { .. }));
        setting
    }

    /// The setting in a built-in reader's spelling. A built-in language gains the rules of the `constructs`, if they are given.
    pub fn spelled(
        &self,
        spelling: Rc<dyn surface::Notation>,
        constructs: Option<&[(&'static str, Span)]>,
    ) -> Result<Setting, Diagnostic> {
        let reader: Option<Reader> = match self.built_in_rules().zip(constructs) {
            Some((rules, constructs)) => Reader::of(&*rules.engine(&self.options, constructs)?),
            None => self.reader.clone(),
        };
        let Some(reader) = reader else {
            return Ok(self.clone());
        };
        Ok(Setting {
            constructs: constructs.unwrap_or_default().to_vec(),
            spelling: Some(spelling.clone()),
            ..Setting::new(
                self.language.clone(),
                self.options.clone(),
                &reader.engine,
                reader.notation(spelling),
            )
        })
    }

    fn built_in_rules(&self) -> Option<&dyn Rules> {
        self.language.rules().filter(|_| self.language.is_built_in())
    }

    /// The rules of a built-in language's programs that have no further construct.
    pub fn under_core(&self) -> Option<Rc<Engine>> {
        self.built_in_rules()?.engine(&self.options, &[]).ok()
    }

    /// The same built-in language under other options.
    pub fn under(&self, options: Options) -> Option<Setting> {
        self.built_in_rules()?;
        self.language.check(&options).ok()?;
        let other = Setting { options, ..self.clone() };
        other.spelled(self.spelling.clone()?, Some(&self.constructs)).ok()
    }

    /// One of its terms as a term of `other`, which is the same language under other options.
    pub fn carry(&self, term: &Term, other: &Setting) -> Option<Term> {
        if let Some(map) = term.as_map() {
            let entries = map
                .iter()
                .map(|(key, entry)| Some((key.clone(), self.carry(&entry.value, other)?)));
            return other.store_of(entries.collect::<Option<Vec<(Term, Term)>>>()?);
        }
        let (tree, _) = self.reader.as_ref()?.forms.tree(&crate::term::Excerpt::whole(term))?;
        other.reader.as_ref()?.forms.term(&tree).ok()
    }

    /// A store with these entries. Under rules that have no store, it is a map that fits nowhere.
    pub fn store_of(&self, entries: Vec<(Term, Term)>) -> Option<Term> {
        let empty: Term =
            (self.engine.signature).empty_map(self.engine.store_sort().unwrap_or(SortId::ANY));
        let entries = entries
            .into_iter()
            .map(|(key, value)| (key, Some(crate::term::Entry { value, written: 0 })));
        Some(empty.as_map()?.edited(entries))
    }

    /// The relation that traces are of.
    pub fn small_steps(&self) -> Option<RelationId> {
        let run = self.engine.definition.run.as_ref()?;
        (self.engine.definition.relations[run.relation].kind == RelationKind::SmallSteps)
            .then_some(run.relation)
    }

    fn configurations(&self) -> Vec<Shape> {
        let mut shapes: Vec<Shape> = Vec::new();
        for slots in self
            .small_steps()
            .iter()
            .flat_map(|&it| &self.engine.definition.relations[it].signatures)
        {
            let results =
                Some(&slots.results).filter(|results| results.len() == slots.inputs.len());
            for shape in
                [&slots.inputs].into_iter().chain(results).flat_map(|side| self.shapes.of(side))
            {
                shapes.extend((!shapes.contains(&shape)).then_some(shape));
            }
        }
        shapes
    }

    /// Which result of a step its arrow carries, and its sort, in a labelled transition system.
    pub fn label(&self) -> Option<(usize, SortId)> {
        let relation: RelationId = self.small_steps()?;
        let results =
            self.engine.definition.relations[relation].signatures[0].results.iter().copied();
        results.enumerate().find(|&(index, _)| self.engine.is_label(relation, index))
    }

    pub fn label_sort(&self) -> Option<SortId> {
        self.label().map(|(_, sort)| sort)
    }

    /// Whether a step gives a store. One that is only carried along, as an environment is, does not count.
    pub fn has_store(&self) -> bool {
        let declared =
            self.small_steps().map(|it| &self.engine.definition.relations[it].signatures[0]);
        let shapes: Vec<Shape> =
            declared.map_or(Vec::new(), |slots| self.shapes.of(&slots.results));
        shapes.iter().flat_map(Shape::sorts).any(|sort| Some(sort) == self.engine.store_sort())
    }

    /// What `--set` gives.
    fn given(&self) -> Vec<(Term, Term)> {
        let entries = self.options.set.iter();
        entries
            .filter_map(|(name, value)| {
                Some((Term::name(name, Span::default()), self.engine.term_of(value)?))
            })
            .collect()
    }

    /// The maps that stand for those that the first line leaves out.
    pub fn first_maps(&self) -> Vec<Term> {
        Vec::from_iter(self.engine.store_of(self.given()))
    }

    /// A term with the values of `--set` in it, under rules that have no store for them.
    pub fn with_given(&self, term: &Term) -> Term {
        match self.engine.store_sort() {
            Some(_) => term.clone(),
            None => with_values(&self.engine, term, &self.options),
        }
    }

    pub fn search(&self) -> Search<'_> {
        let mut search = Search::new(&self.engine);
        search.input = Some(&self.options.input);
        search
    }

    pub fn rule(&self, id: RuleId) -> &'static Rule {
        self.engine.definition.rules[id].shown
    }

    pub fn rules_of(&self, relation: RelationId) -> impl Iterator<Item = RuleId> + use<'_> {
        let rules = &self.engine.definition.rules;
        (0..rules.len()).filter(move |&id| rules[id].conclusion.relation == relation)
    }

    /// Whether any rule or equation has such a premise.
    pub fn has_condition(&self, is_such: impl Fn(&Condition) -> bool) -> bool {
        let definition = &self.engine.definition;
        let equations = definition.functions.iter().flat_map(|it| &it.equations);
        let of_rules = definition.rules.iter().flat_map(|it| &it.premises);
        of_rules
            .chain(equations.flat_map(|it| &it.premises))
            .flat_map(|it| it.conditions())
            .any(is_such)
    }

    /// Whether a rule does nothing but read a number and put it in its results, so that those show which it was.
    pub fn shows_input(&self, rule: RuleId) -> bool {
        let rule = &self.engine.definition.rules[rule];
        let computes = |it: &Schema| matches!(it, Schema::Computed(how, _) if !how.is_update());
        matches!(&rule.premises[..], [only] if matches!(only.condition, Condition::Input(_)))
            && !rule.conclusion.results.iter().flat_map(engine::parts).any(computes)
    }

    /// The results that the parts stand for, unless they are of other sorts than the relation gives. `otherwise` has the maps
    /// that they leave out.
    pub fn results(
        &self,
        relation: RelationId,
        parts: &Parts,
        otherwise: &[Term],
    ) -> Option<Terms> {
        let declared = &self.engine.definition.relations[relation].signatures;
        let mut shapes = declared.iter().flat_map(|slots| self.shapes.of(&slots.results));
        shapes.find_map(|shape| self.shapes.fill(&shape, parts, otherwise))
    }

    /// The results that `stated` gives in full, as `Search::decide` takes them.
    pub fn results_given(&self, goal: &Goal, stated: &Parts) -> Option<Vec<Option<Term>>> {
        let results: Terms = self.results(goal.relation, stated, &[])?;
        let lacks_maps: bool = self.shapes.parts(&results).maps.len() > stated.maps.len();
        let has_map = |slot: &Term| !self.shapes.parts(std::slice::from_ref(slot)).maps.is_empty();
        Some(results.into_iter().map(|it| (!lacks_maps || !has_map(&it)).then_some(it)).collect())
    }

    /// What a map gives for a key. Under `--unset zero` a store may show a 0 or leave it out.
    pub fn value(&self, map: &Term, key: &Term) -> Option<Term> {
        let map = map.as_map()?;
        map.get(key).map(|entry| entry.value.clone()).or_else(|| {
            let default =
                self.engine.definition.grammar.sorts[map.sort.index()].default.as_ref()?;
            self.search().build(default, &mut Attempt::new(&[])).ok()?
        })
    }

    /// The keys in which two maps differ: first those of `ours`, each lot in the alphabet's order.
    pub fn differences(&self, ours: &Term, theirs: &Term) -> Vec<Term> {
        let (Some(one), Some(other), false) = (ours.as_map(), theirs.as_map(), ours == theirs)
        else {
            return Vec::new();
        };
        let added = other.iter().filter(|(key, _)| one.get(key).is_none());
        let keys = one.iter().chain(added).map(|(key, _)| key);
        let mut keys: Vec<Term> = keys
            .filter(|key| match (self.value(ours, key), self.value(theirs, key)) {
                (Some(only), None) | (None, Some(only)) => !self.is_hidden(&only),
                (ours, theirs) => ours != theirs,
            })
            .cloned()
            .collect();
        keys.sort_by_cached_key(|key| (one.get(key).is_none(), key.as_name().map(Symbol::text)));
        keys
    }

    /// Whether WHILE's stores are printed without their functions.
    pub fn hides_functions(&self) -> bool {
        self.reader.is_some() && self.engine.has_locals()
    }

    fn is_hidden(&self, value: &Term) -> bool {
        self.hides_functions() && self.engine.is_function(value)
    }

    /// The parts, with the functions that their store does not show and that of `fuller` has.
    pub fn with_functions(&self, parts: &Parts, fuller: &[Term]) -> Parts {
        let mut parts: Parts = parts.clone();
        if let (Some(map), Some(fuller), true) = (
            parts.maps.first().and_then(Term::as_map),
            fuller.first().and_then(Term::as_map),
            self.hides_functions(),
        ) {
            let hidden = fuller
                .iter()
                .filter(|(key, entry)| self.is_hidden(&entry.value) && map.get(key).is_none());
            parts.maps[0] =
                map.edited(hidden.map(|(key, entry)| (key.clone(), Some(entry.clone()))));
        }
        parts
    }

    /// Our map of the same sort as the one that is stated at `index`, or an empty one.
    pub fn counterpart(&self, ours: &[Term], stated: &[Term], index: usize) -> Term {
        let sort = |map: &Term| map.as_map().map_or(SortId::ANY, |map| map.sort);
        let is_alike = |map: &&Term| sort(map) == sort(&stated[index]);
        let found =
            ours.iter().filter(is_alike).nth(stated[..index].iter().filter(is_alike).count());
        found.cloned().unwrap_or_else(|| self.engine.signature.empty_map(sort(&stated[index])))
    }

    /// The first of the stated maps that differs from ours. One that is left out is not checked.
    pub fn wrong_map(&self, ours: &[Term], stated: &[Term]) -> Option<usize> {
        (0..stated.len()).find(|&index| {
            !self.differences(&self.counterpart(ours, stated, index), &stated[index]).is_empty()
        })
    }

    /// The first term that differs, and the place in it.
    pub fn wrong_term(&self, ours: &Parts, theirs: &Parts) -> Option<(usize, Path)> {
        if ours.terms.len() != theirs.terms.len() {
            return Some((0, Path::new()));
        }
        let mut pairs = ours.terms.iter().zip(&theirs.terms).enumerate();
        pairs.find_map(|(index, (ours, theirs))| {
            Some((index, paths::difference(&self.engine, ours, theirs)?))
        })
    }

    /// Whether two sides could be the same. Either may leave its maps out.
    pub fn are_alike(&self, ours: &Parts, stated: &Parts) -> bool {
        ours.terms == stated.terms
            && (ours.maps.is_empty() || self.wrong_map(&ours.maps, &stated.maps).is_none())
    }

    /// A term in backquotes, cut short if it is long.
    pub fn quote(&self, term: Option<&Term>) -> String {
        const LONGEST: usize = 48;
        let Some(term) = term else {
            return "a store alone".to_owned();
        };
        let text: String = self.printer.doc(term, &[], Print::SCREEN).to_string();
        match text.char_indices().nth(LONGEST) {
            Some((end, _)) => format!("`{} …`", text[..end].trim_end()),
            None => format!("`{text}`"),
        }
    }

    /// A configuration, with what differs from `stated` singled out. `shown` are its maps as a trace shows them.
    pub fn expected(&self, goal: &Goal, shown: &[Term], stated: Option<&Stated>) -> Expected {
        let ours: Parts = self.shapes.parts(&goal.inputs);
        let difference = stated.and_then(|stated| self.wrong_term(&ours, &stated.parts));
        let subject: Option<&Term> = self.engine.subject(goal.relation, &goal.inputs);
        let is_in_subject = |(index, _): &&(usize, Path)| {
            ours.terms.get(*index).zip(subject).is_some_and(|(a, b)| a.is_same(b))
        };
        let marks = Vec::from_iter(
            difference.as_ref().filter(is_in_subject).map(|(_, path)| (&path[..], Mark::Redex)),
        );
        let written: &[Term] = stated.map_or(&[], |stated| &stated.parts.maps);
        let key: Option<Term> = self.wrong_map(shown, written).and_then(|index| {
            self.differences(&self.counterpart(shown, written, index), &written[index])
                .into_iter()
                .next()
        });
        let whole = |marks: &[(&[usize], Mark)], print: Print| {
            self.printer.configuration(goal, marks, print)
        };
        let doc = |marks: &[(&[usize], Mark)], print: Print| -> Doc {
            whole(marks, print).unwrap_or_else(|| self.printer.term(goal, marks, print))
        };
        let shows_store: bool =
            whole(&[], Print::LINE).is_none() && (self.has_store() || !written.is_empty());
        Expected {
            term: doc(&marks, Print::WHOLE),
            core: doc(&[], Print::JSON),
            variable: key.filter(|_| difference.is_none()).map(|key| self.printer.key(&key)),
            store: shown.first().filter(|_| shows_store).map(|map| self.printer.bindings(map)),
            rules: Vec::new(),
            maps: ours.maps.clone(),
        }
    }
}
