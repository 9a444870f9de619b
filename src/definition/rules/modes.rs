//! Finds which slots of each judgement are results, from how the rules use it.
//!
//! A judgement's *mode* says of each slot whether it is a result. Its arrow or colon gives a first guess, which stands if
//! every rule can be run under it. Otherwise the rules are read under other modes, nearest first, until they all can.
//! A judgement that has an open rule under every mode keeps the one that its notation suggests.

use super::reader::{Reader, RuleParser, Uses};
use crate::definition::grammar::{DeclaredJudgement, Syntax, after_last_word};
use crate::definition::outline::{Outline, WrittenRule};
use crate::definition::{Problem, RelationId, RelationKind};
use rustc_hash::FxHashMap;

/// A judgement with more slots is tried under its guesses alone.
const MOST_SLOTS: usize = 8;

/// The search may try this many modes, and each reading of a rule counts as [`READING`] of them.
const MOST_WORK: usize = 400_000;
const READING: usize = 100;

type Mode = Vec<bool>;

/// The slots of a judgement that a goal leaves open, and that must thus be results.
pub struct OpenSlots {
    pub relation: RelationId,
    pub is_open: Mode,
}

/// A rule, or with none the equations of all the functions.
struct Clause<'a> {
    rule: Option<&'a WrittenRule>,
    uses: Uses,
    /// It has this error under the first guess.
    problem: Option<Problem>,
}

struct ModeSearch<'a> {
    syntax: &'a mut Syntax,
    parser: &'a RuleParser,
    /// Each relation has its modes here, from the likeliest, and the place of the one that is being tried.
    modes: Vec<Vec<Mode>>,
    chosen: Vec<usize>,
    /// The relations are settled in this order, each with the clauses that can be read once it is.
    stages: Vec<(RelationId, Vec<Clause<'a>>)>,
    is_sound: FxHashMap<(usize, usize, Vec<usize>), bool>,
    work: usize,
    /// Whether a judgement whose notation suggests a result must keep one.
    keeps_results: bool,
}

/// Settles the modes in the syntax. It gives the parser for them, and a warning for each judgement that has lost all its results.
/// If no modes fit, it takes those under which the fewest rules are open or wrong.
pub fn find_modes(
    syntax: &mut Syntax,
    parser: RuleParser,
    outline: &Outline,
    open: Option<&OpenSlots>,
) -> (RuleParser, Vec<Problem>) {
    let modes: Vec<Vec<Mode>> = (0..syntax.relation_count())
        .map(|id| candidates(syntax, id, open.filter(|it| it.relation == id)))
        .collect();
    if open.is_none() && modes.iter().all(|modes| modes.len() == 1) {
        return (parser, Vec::new());
    }
    let chosen: Vec<usize> = vec![0; modes.len()];
    let (stages, is_sound) = Default::default();
    let mut search = ModeSearch {
        syntax,
        parser: &parser,
        modes,
        chosen,
        stages,
        is_sound,
        work: 0,
        keeps_results: false,
    };
    let rules = outline.rules.iter().filter(|it| !it.is_claim && !it.whole.is_built_in());
    let mut clauses: Vec<Clause> =
        rules.map(Some).chain([None]).map(|it| search.read(it)).collect();
    clauses.retain(|it| it.problem.is_none() || it.uses.is_ill_moded);
    let failures: usize = clauses.iter().filter(|it| it.problem.is_some()).count();
    if failures == 0 && open.is_none() {
        return (parser, Vec::new());
    }
    search.put_in_stages(clauses);
    search.work = 0;
    // Any rules can be run with no results at all, so one judgement's first guess must not drive another to that.
    search.keeps_results = true;
    let is_settled: bool = search.settle(0, 0);
    (search.keeps_results, search.work) = (false, 0);
    if !is_settled && !(0..failures).any(|allowed| search.settle(0, allowed)) {
        search.chosen.fill(0);
    }
    search.apply();
    let warnings: Vec<Problem> = search.lost_results();
    (RuleParser::new(syntax), warnings)
}

/// Gives the modes that a relation may have, from the likeliest.
fn candidates(syntax: &Syntax, relation: RelationId, open: Option<&OpenSlots>) -> Vec<Mode> {
    let declared: &DeclaredJudgement = syntax.relation(relation);
    let with_open = |mode: &[bool]| -> Mode {
        let is_open = |slot: usize| open.is_some_and(|it| it.is_open[slot]);
        (0..mode.len()).map(|slot| mode[slot] || is_open(slot)).collect()
    };
    let guess: Mode = with_open(&declared.is_result);
    let mut declarations = syntax.judgements.iter().filter(|it| it.relation == relation);
    if open.is_none() && declarations.any(|it| it.lists_results || it.text.is_built_in()) {
        return vec![guess];
    }
    let slots: usize = guess.len();
    let sorts: Vec<_> = declared.symbols.iter().filter_map(|it| it.sort).collect();
    // What follows the arrow of a step is the next configuration, so only a label can join the results.
    let may_be_label = |slot: usize| {
        slot > 0
            && !guess[slot]
            && !syntax.is_map(sorts[slot])
            && !declared.sorts(true).contains(&sorts[slot])
    };
    let is_allowed = |mode: &Mode| {
        let keeps_arrow = || (0..slots).all(|it| mode[it] == guess[it] || may_be_label(it));
        mode.contains(&false)
            && *mode == with_open(mode)
            && (declared.kind == RelationKind::Other
                || mode.contains(&true) && (declared.arrow().is_none() || keeps_arrow()))
    };
    // Of two that are as near, the one whose results stand further right comes first.
    let mut others: Vec<Mode> = (0..if slots <= MOST_SLOTS { 1 << slots } else { 0 })
        .rev()
        .map(|bits: usize| (0..slots).map(|slot| bits >> slot & 1 != 0).collect())
        .collect();
    others.sort_by_key(|mode| mode.iter().zip(&guess).filter(|(a, b)| a != b).count());
    let in_words =
        declared.arrow().is_none().then(|| with_open(&after_last_word(&declared.symbols)));
    let mut modes: Vec<Mode> = vec![guess.clone()];
    for mode in in_words.into_iter().chain(others).filter(is_allowed) {
        modes.extend((!modes.contains(&mode)).then_some(mode));
    }
    modes
}

impl<'a> ModeSearch<'a> {
    fn apply(&mut self) {
        for judgement in &mut self.syntax.judgements {
            let relation: RelationId = judgement.relation;
            judgement.is_result.clone_from(&self.modes[relation][self.chosen[relation]]);
        }
    }

    fn read(&mut self, rule: Option<&'a WrittenRule>) -> Clause<'a> {
        self.apply();
        self.work += READING;
        let reader = Reader::new(self.syntax, self.parser);
        let problems: Vec<Problem> = match rule {
            Some(rule) => reader.rule(rule, false).err().unwrap_or_default(),
            None => {
                reader.functions();
                reader.errors.take()
            }
        };
        Clause { rule, uses: reader.uses.take(), problem: problems.into_iter().next() }
    }

    /// A judgement whose rules ask few others is settled early, so that a wrong mode is soon found out.
    fn put_in_stages(&mut self, clauses: Vec<Clause<'a>>) {
        let mut order: Vec<RelationId> = (0..self.modes.len()).collect();
        order.sort_by_cached_key(|&relation| {
            let own = clauses.iter().filter(|it| it.uses.conclusion == Some(relation));
            (self.modes[relation].len() > 1, own.map(|it| it.uses.relations.len()).max())
        });
        self.stages = order.iter().map(|&relation| (relation, Vec::new())).collect();
        for clause in clauses {
            if let Some(last) = order.iter().rposition(|it| clause.uses.relations.contains(it)) {
                self.stages[last].1.push(clause);
            }
        }
    }

    /// Chooses modes from this stage on, under which at most `allowed` clauses fail. It says whether there are any.
    fn settle(&mut self, stage: usize, allowed: usize) -> bool {
        let Some(&(relation, _)) = self.stages.get(stage) else { return true };
        (0..self.modes[relation].len()).any(|mode| {
            self.chosen[relation] = mode;
            self.work += 1;
            if self.keeps_results && self.has_lost_all(relation) {
                return false;
            }
            let count: usize = self.stages[stage].1.len();
            let left = (0..count).try_fold(allowed, |left, index| match self.work > MOST_WORK {
                true => None,
                false => left.checked_sub(self.cost(stage, index)),
            });
            self.work <= MOST_WORK && left.is_some_and(|left| self.settle(stage + 1, left))
        })
    }

    /// A judgement leaves the mode that its notation suggests only if all its rules can then be run.
    fn cost(&mut self, stage: usize, index: usize) -> usize {
        let Clause { rule, uses, .. } = &self.stages[stage].1[index];
        let (rule, conclusion) = (*rule, uses.conclusion);
        let key = (stage, index, uses.relations.iter().map(|&it| self.chosen[it]).collect());
        let is_sound: bool = self.is_sound.get(&key).copied().unwrap_or_else(|| {
            let is_sound: bool = self.read(rule).problem.is_none();
            self.is_sound.insert(key, is_sound);
            is_sound
        });
        let has_lost_one = |relation: RelationId| {
            let (guess, mode) = (&self.modes[relation][0], self.mode(relation));
            guess.iter().zip(mode).any(|(was, is)| *was && !is)
        };
        let is_surprising = |relation: RelationId| {
            let DeclaredJudgement { kind, symbols, .. } = self.syntax.relation(relation);
            let is_in_words: bool = symbols.last().is_some_and(|it| it.sort.is_some())
                && *self.mode(relation) == after_last_word(symbols);
            has_lost_one(relation)
                || *kind == RelationKind::Other && self.chosen[relation] != 0 && !is_in_words
        };
        match is_sound {
            true => 0,
            false if conclusion.is_some_and(is_surprising) => usize::MAX,
            false => 1,
        }
    }

    fn has_lost_all(&self, relation: RelationId) -> bool {
        self.modes[relation][0].contains(&true) && !self.mode(relation).contains(&true)
    }

    fn mode(&self, relation: RelationId) -> &Mode {
        &self.modes[relation][self.chosen[relation]]
    }

    /// A type that nothing determines is as often a slip as it is meant.
    fn lost_results(mut self) -> Vec<Problem> {
        let clauses = std::mem::take(&mut self.stages).into_iter().flat_map(|(_, it)| it);
        let mut warned: Vec<RelationId> = Vec::new();
        let warning = |Clause { uses, problem, .. }: Clause| {
            let (relation, mut problem) =
                uses.conclusion.filter(|it| !warned.contains(it)).zip(problem)?;
            warned.push(relation);
            let hint: &str = problem.diagnostic.hint.as_deref().unwrap_or_default();
            let guess = hint.split_once("? ").filter(|_| hint.starts_with("did you mean"));
            let lead: String =
                guess.map_or("so".to_owned(), |(guess, _)| format!("{guess}? As it is,"));
            problem.diagnostic.hint = Some(format!(
                "{lead} `{}` is only checked, and finds no result; if that is meant, write `gives nothing` after it",
                self.syntax.relation(relation).text.tidy()
            ));
            self.has_lost_all(relation).then_some(problem)
        };
        clauses.filter_map(warning).collect()
    }
}
