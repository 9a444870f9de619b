//! A language that a rule file defines.

use super::builtin::{Reader, formula};
use crate::definition::{Definition, Glossary, Notation, Schema};
use crate::engine::{Engine, Goal};
use crate::lang::{Example, Language, RuleSet, Rules};
use crate::machine::{Question, ReadProgram, ReadQuestion, RuleProgram, expression_sorts};
use crate::semantics::{Doc, Figure, Options, Print, Program};
use crate::syntax::{Class, Diagnostic, Source, Span};
use crate::term::{Excerpt, Operator, SortId, Symbol, Term};
use std::rc::Rc;

pub struct RuleLanguage {
    pub engine: Rc<Engine>,
    /// The user's files, which the library's are not.
    pub sources: Vec<Rc<Source>>,
    warnings: Vec<(Rc<Source>, Diagnostic)>,
    /// The other rules that the library has for the same terms.
    pub strategies: &'static [RuleSet],
}

/// The grammar's own spelling.
pub struct GrammarNotation(pub Rc<Engine>);

impl Notation for GrammarNotation {
    fn print(&self, excerpt: &Excerpt, print: Print) -> Doc {
        self.0.definition.print(excerpt, print)
    }
}

/// The grammar's own spelling, with names for some terms.
pub struct NamingNotation(pub Rc<Engine>, pub Rc<Glossary>);

impl Notation for NamingNotation {
    fn print(&self, excerpt: &Excerpt, print: Print) -> Doc {
        self.0.definition.print(excerpt, print)
    }

    fn glossary(&self) -> Option<&Glossary> {
        Some(&self.1)
    }
}

/// With `unset_zero`, its store gives 0 for a key that it lacks.
pub fn engine(mut definition: Definition, unset_zero: bool) -> Rc<Engine> {
    let store: Option<SortId> =
        definition.run.as_ref().and_then(|run| Some(run.variables[run.store?].sort));
    if let Some(store) = store.filter(|_| unset_zero) {
        definition.grammar.sorts[store.index()].default = Some(Schema::Literal(Term::small(0)));
    }
    Engine::new(definition)
}

impl RuleLanguage {
    pub fn new(
        definition: Definition,
        unset_zero: bool,
        sources: Vec<Rc<Source>>,
        warnings: Vec<(Rc<Source>, Diagnostic)>,
    ) -> RuleLanguage {
        RuleLanguage { engine: engine(definition, unset_zero), sources, warnings, strategies: &[] }
    }
}

/// A program in the grammar's own spelling.
pub fn read(
    engine: &Engine,
    source: &Source,
    options: &Options,
) -> Result<ReadProgram, Diagnostic> {
    let Engine { definition, signature, .. } = engine;
    let mut glossary: Option<Glossary> = Glossary::of(definition, signature);
    let program = match &mut glossary {
        // A file that no extension marks as a list of terms may break its one term anywhere.
        Some(glossary) => {
            Some(match glossary.list(definition, signature, source, !options.is_by_extension) {
                Ok(listing) => Ok(glossary.read(signature, source, listing)?),
                Err(error) => Err(error),
            })
        }
        None => (engine.program_sort())
            .map(|sort| Ok((definition.parse(signature, source, sort)?, Vec::new()))),
    };
    let ((term, warnings), configuration): ((Term, Vec<Diagnostic>), Option<Goal>) = match program
        .zip(definition.run.as_ref())
    {
        None => ((Term::small(0), Vec::new()), None),
        Some((Ok(read), _)) => (read, None),
        Some((Err(error), run)) => {
            let mut inputs = definition.parse_configuration(signature, source, error.clone())?;
            if let Some(glossary) = &glossary {
                inputs = inputs
                    .iter()
                    .map(|it| glossary.expand(signature, it))
                    .collect::<Result<_, _>>()?;
            }
            let subject: Term = engine.subject(run.relation, &inputs).ok_or(error)?.clone();
            ((subject, Vec::new()), Some(Goal { relation: run.relation, inputs }))
        }
    };
    let glossary: Option<Rc<Glossary>> = glossary.map(Rc::new);
    Ok(ReadProgram {
        notation: match &glossary {
            Some(glossary) => Rc::new(NamingNotation(engine.share(), glossary.clone())),
            None => Rc::new(GrammarNotation(engine.share())),
        },
        warnings,
        remarks: Default::default(),
        read_question: questions(engine, &term, glossary),
        term,
        configuration,
        advice: None,
        has_lets: false,
    })
}

/// Reads by the grammar, as a term of any sort that the rules evaluate, and as WHILE's reader would.
fn questions(engine: &Engine, program: &Term, glossary: Option<Rc<Glossary>>) -> ReadQuestion {
    let (engine, program) = (engine.share(), program.clone());
    // A grammar that lacks `and` or `true` takes it for a variable.
    let is_misread = move |name: &Symbol| {
        (Operator::spelled(name.text()).is_some()
            || ["not", "true", "false"].contains(&name.text()))
            && !program.names().contains(name)
    };
    Rc::new(move |text: &str| {
        let source = Source::new("expression", text);
        let mut readings = (expression_sorts(&engine).into_iter()).map(|sort| match &glossary {
            Some(glossary) => glossary.parse(&engine.definition, &engine.signature, &source, sort),
            None => engine.definition.parse(&engine.signature, &source, sort),
        });
        let first: Result<Term, Diagnostic> =
            readings.next().ok_or("these rules evaluate nothing")?;
        // The reading that got furthest knows best what is wrong.
        let term: Result<Term, Diagnostic> =
            readings.fold(first, |best, next| match (best, next) {
                (Err(best), Err(next)) if best.span.start >= next.span.start => Err(best),
                (best, next) => best.or(next),
            });
        let term: Result<Term, Diagnostic> = match (term, &glossary) {
            (Ok(term), Some(glossary)) => (glossary
                .check_spacing(&term, source.text(), &|_| false))
            .and_then(|_| glossary.expand(&engine.signature, &term)),
            (term, _) => term,
        };
        // Where digits are terms, WHILE's arithmetic would give them another meaning.
        match (formula(&source).filter(|_| !engine.definition.has_numerals()), term) {
            (None, Err(error)) => Err(error
                .hint
                .map_or(error.message.clone(), |hint| format!("{}: {hint}", error.message))),
            (formula, Ok(term))
                if term.names().iter().any(|name| term.has_free(*name) && is_misread(name)) =>
            {
                let formula = formula.ok_or("it has a word of WHILE that these rules lack")?;
                Ok(Question { formula: Some(formula), term: None })
            }
            (formula, term) => Ok(Question { formula, term: term.ok() }),
        }
    })
}

impl Language for RuleLanguage {
    fn name(&self) -> &'static str {
        "rules"
    }

    fn title(&self) -> &'static str {
        Symbol::new(&self.engine.definition.figure.title).text()
    }

    fn examples(&self) -> &'static [Example] {
        &[]
    }

    fn rule_sets(&self) -> &'static [RuleSet] {
        self.strategies
    }

    fn files(&self) -> &[Rc<Source>] {
        &self.sources
    }

    fn warnings(&self) -> &[(Rc<Source>, Diagnostic)] {
        &self.warnings
    }

    fn check(&self, options: &Options) -> Result<(), String> {
        let fits = |name: &str, value: Option<Term>| {
            value.is_some_and(|value| {
                self.engine.may_store(&Term::name(name, Span::default()), &value)
            })
        };
        match options.set.iter().find(|(name, value)| !fits(name, self.engine.term_of(value))) {
            Some(_) if self.engine.store_sort().is_none() => {
                Err("these rules have no store for `--set` to fill".to_owned())
            }
            Some((name, value)) => {
                Err(format!("these rules' store cannot hold {value} for `{name}`"))
            }
            None if options.unset_zero && self.engine.store_sort().is_none() => {
                Err("these rules have no store, so `--unset zero` does not apply".to_owned())
            }
            None if options.bodies_run_on
                && self.engine.definition.spellings.as_deref() != Some("while") =>
            {
                Err("these rules do not extend WHILE, so `--open-body rest` does not apply"
                    .to_owned())
            }
            None => Ok(()),
        }
    }

    fn figure(&self, _options: &Options) -> Figure {
        self.engine.definition.figure.clone()
    }

    fn highlight(&self, source: &Source) -> Vec<(Span, Class)> {
        let definition: &Definition = &self.engine.definition;
        match Reader::of(&self.engine).filter(|_| !definition.adds_words(source)) {
            Some(reader) => {
                let bare: Option<Source> = definition.without_own_comments(source);
                let mut spans = reader.surface.highlight(bare.as_ref().unwrap_or(source));
                // Our reader makes one span of comments that have only blanks between them.
                let is_new = |own: &Span| {
                    let after: usize = spans.partition_point(|it| it.0.start <= own.start);
                    spans[..after].last().is_none_or(|it| !it.0.holds(*own))
                };
                let own: Vec<Span> =
                    definition.own_comments(source).into_iter().filter(is_new).collect();
                spans.extend(own.into_iter().map(|span| (span, Class::Comment)));
                spans.sort_by_key(|it| it.0);
                spans
            }
            None => definition.highlight(source),
        }
    }

    fn is_built_in(&self) -> bool {
        false
    }

    fn rules(&self) -> Option<&dyn Rules> {
        Some(self)
    }

    fn load(&self, source: &Source, options: &Options) -> Result<Rc<dyn Program>, Diagnostic> {
        Ok(Rc::new(self.read(source, options)?))
    }
}

impl Rules for RuleLanguage {
    fn engine(&self, _: &Options, _: &[(&str, Span)]) -> Result<Rc<Engine>, Diagnostic> {
        Ok(self.engine.clone())
    }

    fn read(&self, source: &Source, options: &Options) -> Result<RuleProgram, Diagnostic> {
        let general = || read(&self.engine, source, options);
        let read: ReadProgram = match Reader::of(&self.engine) {
            Some(reader) => {
                let read: ReadProgram = reader.program_beside(source, options, general)?;
                let general: ReadQuestion = questions(&self.engine, &read.term, None);
                ReadProgram {
                    read_question: reader.questions_beside(read.read_question, general),
                    ..read
                }
            }
            None => general()?,
        };
        RuleProgram::new(&self.engine, read, options)
    }
}
