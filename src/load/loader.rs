//! Loads a source with the files that it imports.

use super::flags::Flags;
use super::imports::{Importer, folder_variable};
use super::refusal::Refusal;
use crate::definition::Glossary;
use crate::lang::{AnyLanguage, Import, Language, RuleSet};
use crate::machine::RuleProgram;
use crate::machine::inference::Inference;
use crate::semantics::{Input, Machine, Options, Program};
use crate::syntax::{Diagnostic, Source};
use std::path::PathBuf;
use std::rc::Rc;

/// The name of a source that is a judgement to infer, and no program.
pub const GOAL: &str = "--goal";

/// Reads such a judgement as `check` would, which is a layer above this one.
pub type Infer = fn(&AnyLanguage, &Source, &Options) -> Result<Inference, Diagnostic>;

/// All that it takes to load a source, and to load it again when it changes.
#[derive(Clone, Default)]
pub struct Loader {
    pub flags: Flags,
    pub core_notation: bool,
    pub input: Rc<Input>,
    /// Where to look for an imported unit that is not beside its importer.
    pub folders: Vec<PathBuf>,
    pub infer: Option<Infer>,
}

#[derive(Clone)]
pub struct Loaded {
    pub language: AnyLanguage,
    /// The source holds the files that it imports.
    pub source: Rc<Source>,
    pub options: Options,
    pub program: Rc<dyn Program>,
    pub rule_program: Option<RuleProgram>,
    /// What `program` steps through, if the source is a goal.
    pub inference: Option<Rc<Inference>>,
    /// Whether step 0 is a term that a run under other rules came to, and not the program as written.
    pub has_gone_on: bool,
}

impl Loader {
    pub fn load(&self, source: &Rc<Source>) -> Result<Loaded, Refusal> {
        let (language, options) = self.flags.resolve(source)?;
        let options = Options {
            core_notation: self.core_notation,
            input: self.input.clone(),
            by_rules_alone: std::env::var_os("WHILST_BY_RULES_ALONE").is_some(),
            ..options
        };
        if let Some(infer) = self.infer.filter(|_| source.name() == GOAL && source.path().is_none())
        {
            let inference = infer(&language, source, &options)
                .map_err(|it| Refusal::Syntax(source.clone(), it));
            let (inference, source) = (Rc::new(inference?), source.clone());
            let (program, inference) = (Rc::new(inference.clone()), Some(inference));
            return Ok(Loaded {
                language,
                source,
                options,
                program,
                rule_program: None,
                inference,
                has_gone_on: false,
            });
        }
        let source: Rc<Source> = self.with_imports(&*language, source)?;
        let refused = |error: Diagnostic| Refusal::Syntax(source.clone(), error);
        let read = language.rules().map(|rules| rules.read(&source, &options));
        let rule_program: Option<RuleProgram> = read.transpose().map_err(refused)?;
        let program: Rc<dyn Program> = match &rule_program {
            Some(program) => Rc::new(program.clone()),
            None => language.load(&source, &options).map_err(refused)?,
        };
        Ok(Loaded {
            language,
            source,
            options,
            program,
            rule_program,
            inference: None,
            has_gone_on: false,
        })
    }

    fn with_imports(
        &self,
        language: &dyn Language,
        source: &Rc<Source>,
    ) -> Result<Rc<Source>, Refusal> {
        let imports: Vec<Import> =
            language.imports(source).map_err(|error| Refusal::Syntax(source.clone(), error))?;
        if imports.is_empty() {
            return Ok(source.clone());
        }
        let listed = std::env::var_os(folder_variable(language)).unwrap_or_default();
        let listed = std::env::split_paths(&listed).filter(|folder| folder != "");
        let folders: &[PathBuf] = &[self.folders.clone(), listed.collect()].concat();
        let mut whole: Source = Source::clone(source);
        match (Importer { language, folders }).gather(&mut whole, imports) {
            Ok(()) => Ok(Rc::new(whole)),
            Err(error) => Err(Refusal::Syntax(Rc::new(whole), error)),
        }
    }
}

impl Loaded {
    /// Every file that it was read from. A change to one of them makes it another program.
    pub fn files(&self) -> impl Iterator<Item = &Source> {
        self.source.files().chain(self.language.files().iter().map(|file| &**file))
    }

    /// The program with its term and its engine, in every language that rules define.
    pub fn rule_program(&self) -> Option<&RuleProgram> {
        self.rule_program.as_ref()
    }

    /// Its definitions and numerals, if it has any.
    pub fn glossary(&self) -> Option<&Glossary> {
        self.rule_program()?.printer.notation.glossary().filter(|it| it.has_names())
    }

    /// The same, but starting from the present term of a run under other rules.
    pub fn going_on_from(self, at: &dyn Machine) -> Result<Loaded, String> {
        let program: &RuleProgram = self.rule_program().ok_or("this language has no rule files")?;
        let program: RuleProgram = program.going_on_from(at)?;
        let rule_program: Option<RuleProgram> = Some(program.clone());
        Ok(Loaded { program: Rc::new(program), rule_program, has_gone_on: true, ..self })
    }

    /// Whether it is in a calculus of the library that has further strategies.
    pub fn has_strategies(&self) -> bool {
        self.has_own_rules() && !self.language.rule_sets().is_empty()
    }

    /// Whether that rule set is in force. A strategy is all of the rules, and any other set may be one of several.
    pub fn is_under(&self, set: &RuleSet) -> bool {
        match self.has_own_rules() {
            true => self.options.rules.join(",").eq_ignore_ascii_case(set.name),
            false => self.options.rules.contains(&set.name),
        }
    }

    /// Whether a rule file, the user's or the library's, defines its language.
    pub fn has_own_rules(&self) -> bool {
        !self.language.is_built_in()
    }

    /// Whether there is nothing for the Store pane to show, or for `why`, `watch` and `set` to name.
    pub fn lacks_variables(&self) -> bool {
        self.has_own_rules() && !self.program.has_store() && self.inference.is_none()
    }

    /// The flags that choose its rules, where those are not the default.
    pub fn rule_flags(&self) -> Vec<String> {
        let rules: Option<String> = (!self.options.rules.is_empty())
            .then(|| format!("--rules {}", self.options.rules.join(",")));
        rules
            .into_iter()
            .chain(self.options.unset_zero.then(|| "--unset zero".to_owned()))
            .collect()
    }
}

#[cfg(test)]
pub fn load_text(file: &str, rules: &str, text: &str) -> Loaded {
    let flags = Flags {
        rules: rules.split_terminator(',').map(str::to_owned).collect(),
        ..Flags::default()
    };
    match (Loader { flags, ..Loader::default() }).load(&Rc::new(Source::new(file, text))) {
        Ok(loaded) => loaded,
        Err(Refusal::Usage(message) | Refusal::Syntax(_, Diagnostic { message, .. })) => {
            panic!("{text}: {message}")
        }
        Err(Refusal::Rules(errors)) => panic!("{rules}: {}", errors[0].1.message),
    }
}
