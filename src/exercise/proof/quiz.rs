//! The quiz that builds a tree from the root up: each goal gets a rule, then its premises, and then its result.

use super::mistakes::{difference, judgement};
use super::prover::outcome;
use super::{reading, solving};
use crate::definition::{RelationKind, RuleId};
use crate::engine::{Derivation, Goal, Halt, Search};
use crate::exercise::parts::Stated;
use crate::exercise::setting::{Assignment, Setting};
use crate::exercise::verdict::MistakeKind;
use crate::exercise::written::{Definition, Lexicon, Sides, Text, lacks_tree, read_goal};
use crate::lang::AnyLanguage;
use crate::machine::RuleProgram;
use crate::semantics::{Doc, Print, Rule, Verdict, grouped};
use crate::solver::{self, Options, Refutation};
use crate::syntax::Span;
use crate::term::{Instantiation, Term, Terms};
use std::rc::Rc;

/// The most nodes that anyone would be asked about.
const MOST_NODES: u64 = 2_000;
/// Of one search, which someone waits for.
const MOST_GOALS: u64 = 50 * MOST_NODES;

fn search(setting: &Setting, read: u32) -> Search<'_> {
    let mut search: Search = setting.search();
    (search.most_goals, search.read) = (MOST_GOALS, read);
    search
}

/// The most general tree of a goal that needs the solver, or why there is none.
fn inferred(
    setting: &Setting,
    goal: &Goal,
    given: &[Option<Term>],
) -> Result<Rc<Derivation>, String> {
    match solver::solve(&setting.engine, goal, given, Options::default()) {
        Verdict::Yes(answers) => Ok(answers.derivations[0].clone()),
        Verdict::No(Refutation::BySolver(record)) => Err(format!(
            "there is no tree to build: {}",
            setting.printer.underivable(&record, &mut record.names(), Span::default()).message
        )),
        Verdict::No(Refutation::BySearch) => Err("there is no tree to build".to_owned()),
        Verdict::Undecided(extent) => {
            Err(format!("whether there is a tree is undecided, since {}", extent.message()))
        }
    }
}

/// A node of the tree so far.
pub struct Row {
    pub depth: usize,
    pub rule: Option<&'static Rule>,
    goal: Goal,
    results: Option<Terms>,
}

/// A node that has no result yet.
struct Open {
    row: usize,
    /// Derivations of it, with the results that the node below can use.
    known: Vec<Rc<Derivation>>,
    /// Whether other results will do too, as at a root whose results were not set.
    is_free: bool,
    /// How many words of the input have been read before it.
    read: u32,
    /// Its derivations by the rule that was picked, that agree with the answers so far.
    ways: Vec<Rc<Derivation>>,
    answered: usize,
}

pub struct Builder {
    setting: Setting,
    /// Conclusion first.
    pub rows: Vec<Row>,
    /// From the root up. The question is about the last.
    open: Vec<Open>,
}

impl Builder {
    /// Of the judgement `goal`, or else of the program's big steps, or else of its first small step.
    pub fn new(
        language: AnyLanguage,
        program: &RuleProgram,
        goal: Option<&str>,
    ) -> Result<Builder, String> {
        let setting = Setting::of_program(language, program).for_goal(goal);
        match goal {
            Some(text) => Builder::of_text(&setting, text, true),
            None => Builder::of(
                setting,
                program.big_start().unwrap_or_else(|| program.first.clone()),
                None,
            ),
        }
    }

    /// Of the assignment's goal, with no program.
    pub fn of_goal(assignment: &Assignment) -> Result<Builder, String> {
        let setting: Setting = Setting::of(assignment).map_err(|error| error.message)?;
        Builder::of_text(&setting, assignment.goal.unwrap_or_default(), false)
    }

    fn of_text(setting: &Setting, text: &str, is_set: bool) -> Result<Builder, String> {
        let (claim, own) = read_goal(text, setting, is_set)
            .map_err(|error| lacks_tree(text, setting).unwrap_or(error).message)?;
        let setting: Setting = if is_set { setting.clone() } else { own };
        let unfit: &str = "this is no judgement of these rules";
        let goal: Goal = claim.goal(&setting, &setting.first_maps()).ok_or(unfit)?;
        let given =
            claim.results.map(|it| setting.results_given(&goal, &it.stated.parts).ok_or(unfit));
        let in_part = claim.result_slots.filter(|it| it.iter().any(Option::is_some));
        let given: Option<Vec<Option<Term>>> = given.transpose()?.or(in_part);
        Builder::of(setting, goal, given)
    }

    fn of(
        setting: Setting,
        goal: Goal,
        given: Option<Vec<Option<Term>>>,
    ) -> Result<Builder, String> {
        let (mut search, wanted) = (search(&setting, 0), given.as_deref().unwrap_or_default());
        let decision = match solver::needs_solver(&setting.engine, &goal, wanted) {
            true => Verdict::Yes(inferred(&setting, &goal, wanted)?),
            false => search.decide(&goal, wanted),
        };
        let tree: Rc<Derivation> = match decision {
            Verdict::Yes(tree) if tree.size <= MOST_NODES => tree,
            Verdict::Yes(_) => {
                let most: String = grouped(MOST_NODES);
                return Err(format!("this tree has more than {most} nodes: try a smaller program"));
            }
            Verdict::No(Some(other)) => {
                let held: String = judgement(&setting, &goal, Some(&other.results));
                return Err(format!("there is no tree to build: the rules give `{held}`"));
            }
            Verdict::No(None) => {
                let why = search.failure(&goal).map_or_else(Halt::message, |it| {
                    setting.printer.stuck(&it, Span::default()).message
                });
                return Err(format!("there is no tree to build: {why}"));
            }
            Verdict::Undecided(Halt::NeedsInput) => {
                return Err("this tree needs input: give it with `--input`".to_owned());
            }
            Verdict::Undecided(Halt::TooManyGoals) => {
                return Err(format!(
                    "this tree has more than {} nodes, or was not found within {} goals: try a smaller program",
                    grouped(MOST_NODES),
                    grouped(MOST_GOALS)
                ));
            }
            Verdict::Undecided(halt) => return Err(halt.message()),
        };
        drop(search);
        let mut builder = Builder { setting, rows: Vec::new(), open: Vec::new() };
        builder.ask(vec![tree], given.is_none(), 0);
        Ok(builder)
    }

    fn ask(&mut self, known: Vec<Rc<Derivation>>, is_free: bool, read: u32) {
        let (row, goal): (usize, Goal) = (self.rows.len(), self.setting.engine.goal_of(&known[0]));
        self.rows.push(Row { depth: self.open.len(), rule: None, goal, results: None });
        self.open.push(Open { row, known, is_free, read, ways: Vec::new(), answered: 0 });
    }

    /// The row that the question is about; nothing once the tree is whole.
    pub fn current(&self) -> Option<usize> {
        self.open.last().map(|open| open.row)
    }

    pub fn judgement(&self, row: &Row) -> Doc {
        self.setting.printer.judgement_text(
            &row.goal,
            row.results.as_deref().unwrap_or_default(),
            Print::SCREEN,
        )
    }

    fn rule_ids(&self) -> Vec<RuleId> {
        self.current()
            .into_iter()
            .flat_map(|row| self.setting.rules_of(self.rows[row].goal.relation))
            .collect()
    }

    /// Those of the judgement at hand.
    pub fn rules(&self) -> Vec<&'static Rule> {
        self.rule_ids().into_iter().map(|id| self.setting.rule(id)).collect()
    }

    /// By one rule, each that is of use. Those that are known come first, since they have the fresh names of the whole tree.
    fn derivations(&self, rule: RuleId, open: &Open) -> Verdict<Vec<Rc<Derivation>>, (), Halt> {
        let (setting, goal): (&Setting, &Goal) = (&self.setting, &self.rows[open.row].goal);
        let mut found: Vec<Rc<Derivation>> =
            open.known.iter().filter(|it| it.rule == rule).cloned().collect();
        let is_of_use = |it: &Derivation| {
            open.is_free
                || open
                    .known
                    .iter()
                    .any(|known| known.results == it.results && known.read == it.read)
        };
        match search(setting, open.read).by_rule(rule, goal) {
            Ok(all) => found.extend(all.into_iter().filter(is_of_use).map(Rc::new)),
            Err(Halt::NeedsSolver) if found.is_empty() => {
                let given =
                    open.known[0].results.iter().filter(|_| !open.is_free).cloned().map(Some);
                let options = Options {
                    root_rule: Some(rule),
                    most_inferences: MOST_GOALS,
                    ..Options::default()
                };
                match solving::solve(setting, goal, &given.collect::<Vec<Option<Term>>>(), options)
                {
                    Verdict::Yes(tree) => found.push(tree),
                    Verdict::No(()) => {}
                    Verdict::Undecided(_) => return Verdict::Undecided(Halt::NeedsSolver),
                }
            }
            Err(halt) if found.is_empty() => return Verdict::Undecided(halt),
            Err(_) => {}
        }
        if found.is_empty() { Verdict::No(()) } else { Verdict::Yes(found) }
    }

    /// The rule that a wrong answer shows to be worth revising.
    pub fn lesson(&self) -> Option<&'static Rule> {
        let open: &Open = self.open.last()?;
        Some(self.rows[open.row].rule.unwrap_or(self.setting.rule(open.known[0].rule)))
    }

    /// What there is to say of a rule that is right, or of one that is wrong. The outer error is for one that is undecided.
    pub fn pick(&mut self, rule: &'static Rule) -> Result<Result<String, String>, String> {
        let id: Option<RuleId> =
            self.rule_ids().into_iter().find(|&id| std::ptr::eq(self.setting.rule(id), rule));
        let Some((id, open)) = id.zip(self.open.last()) else {
            return Ok(Err("that is no rule for this judgement".to_owned()));
        };
        let row: usize = open.row;
        let ways: Vec<Rc<Derivation>> = match self.derivations(id, open) {
            Verdict::Yes(ways) => ways,
            Verdict::No(()) => {
                let miss = search(&self.setting, open.read).why_not(id, &self.rows[row].goal);
                return Ok(Err(match miss {
                    Ok(Some(miss)) => self.setting.printer.miss(&miss),
                    Err(Halt::NeedsSolver) => {
                        format!("{} fits, but leads to no tree that will do here", rule.name)
                    }
                    _ => format!(
                        "{} fits, but gives a result that the rule below cannot use",
                        rule.name
                    ),
                }));
            }
            Verdict::Undecided(_) => {
                return Err(format!(
                    "Whether {} leads to a tree is undecided after {} goals, and another rule does.",
                    rule.name,
                    grouped(MOST_GOALS)
                ));
            }
        };
        let count: usize = self.premises(&ways[0]).len();
        self.rows[row].rule = Some(rule);
        self.open.last_mut().into_iter().zip([ways]).for_each(|(open, ways)| open.ways = ways);
        self.go_on();
        Ok(Ok(match count {
            0 => format!("{} fits, and leaves nothing more to derive.", rule.name),
            _ => format!(
                "{} fits, with {}.",
                rule.name,
                crate::semantics::counted(count as u64, "premise")
            ),
        }))
    }

    /// Those that get a node of their own.
    fn premises<'d>(&self, node: &'d Derivation) -> Vec<&'d Rc<Derivation>> {
        let is_aside =
            |it: &Derivation| reading::is_aside(&self.setting, &self.setting.engine.goal_of(it));
        node.premises().filter(|premise| is_aside(node) || !is_aside(premise)).collect()
    }

    /// Asks about the next premise of the node at hand, if it has one left.
    fn go_on(&mut self) {
        let Some(open) = self.open.last() else { return };
        let next =
            |way: &Rc<Derivation>| self.premises(way).get(open.answered).map(|&it| it.clone());
        if let Some(first) = next(&open.ways[0]) {
            let goal: Goal = self.setting.engine.goal_of(&first);
            let is_alike = |it: &Rc<Derivation>| self.setting.engine.goal_of(it) == goal;
            let before = open.ways[0].premises().take_while(|it| !Rc::ptr_eq(it, &first));
            let read: u32 = before.last().map_or(open.read, |it| it.read);
            let known = open.ways.iter().filter_map(next).filter(is_alike).collect();
            self.ask(known, false, read);
        } else if open.ways[0].results.is_empty() {
            self.finish(Terms::new());
        }
    }

    /// How the result at hand is written.
    pub fn format(&self) -> String {
        let Some(way) = self.open.last().and_then(|open| open.ways.first()) else {
            return String::new();
        };
        let parts = self.setting.shapes.parts(&way.results);
        let root: Option<&str> = parts
            .maps
            .first()
            .and_then(|map| map.as_map())
            .map(|map| self.setting.printer.root(map.sort));
        let is_step: bool = self.setting.engine.definition.relations
            [self.setting.engine.goal_of(way).relation]
            .kind
            == RelationKind::SmallSteps;
        match (parts.terms.is_empty(), root) {
            (true, Some(root)) => {
                format!("a store, such as {{x = 1}}, or {root}[x = 1] for a change to this one")
            }
            (_, Some(_)) => format!(
                "{}, and after a comma the store if it changes, such as {{x = 1}}",
                if is_step { "a term" } else { "a value" }
            ),
            _ => String::new(),
        }
    }

    /// The outer error says why the text cannot be read, which is no wrong answer.
    pub fn give(&mut self, text: &str) -> Result<Result<String, String>, String> {
        let open: &Open = self.open.last().ok_or("the tree is finished")?;
        let (setting, goal): (&Setting, &Goal) = (&self.setting, &self.rows[open.row].goal);
        let mut stated: Stated = self.read(text, goal)?;
        // A store that is left out is said to stay as it is.
        if stated.parts.maps.is_empty() {
            stated.parts.maps = setting.shapes.parts(&goal.inputs).maps;
            stated.map_places = vec![stated.span; stated.parts.maps.len()];
        }
        let mistake =
            |way: &Derivation| difference(setting, &outcome(setting, goal, &way.results), &stated);
        // A fresh name may be any that the tree does not show yet. The tree goes on with the one that was drawn.
        let sides =
            |row: &Row| [&row.goal.inputs[..], row.results.as_deref().unwrap_or_default()].concat();
        let is_renamed = |way: &&Rc<Derivation>| {
            let shown: Vec<Term> = self.rows.iter().flat_map(sides).collect();
            setting.renaming(&outcome(setting, goal, &way.results), &stated.parts, &shown).is_some()
        };
        let right = open.ways.iter().find(|way| mistake(way).is_none());
        if right.is_none()
            && let Some(words) = self.other_instance(&open.ways[0], &stated)
        {
            let results: Terms = open.ways[0].results.clone();
            return Ok(Ok(format!("{words} {}", self.finish(results))));
        }
        let Some(results) =
            right.or_else(|| open.ways.iter().find(is_renamed)).map(|way| way.results.clone())
        else {
            let rule = setting.rule(open.ways[0].rule);
            let part: &str =
                if mistake(&open.ways[0]).is_some_and(|it| it.kind == MistakeKind::WrongStore) {
                    "store"
                } else {
                    "result"
                };
            let when: String = Some(rule.when)
                .filter(|it| !it.is_empty())
                .map_or(String::new(), |when| format!(" when {when}"));
            return Ok(Err(format!(
                "That is not the {part}: {} concludes `{}`{when}.",
                rule.name, rule.conclusion
            )));
        };
        Ok(Ok(self.finish(results)))
    }

    /// What to say of an answer that is right although the tree has another, where the rule leaves the result open.
    fn other_instance(&self, way: &Derivation, stated: &Stated) -> Option<&'static str> {
        let (setting, goal) = (&self.setting, self.setting.engine.goal_of(way));
        let results: Terms = setting.results(goal.relation, &stated.parts, &[])?;
        let mut values = Instantiation::new();
        // An unknown may be written as a name with its letter.
        let is_respelled: bool =
            results.iter().zip(&way.results).all(|(it, ours)| it.is_instance(ours, &mut values))
                && values.iter().all(|(unknown, it)| {
                    it.as_unknown() == Some(*unknown)
                        || it.as_name().is_some_and(|it| it.text() == &unknown.text()[1..])
                });
        if is_respelled {
            return Some("That is");
        }
        let is_right: bool = setting.engine.definition.rules[way.rule].is_open()
            && matches!(search(setting, 0).judge_node(way, &results), Verdict::Yes(_));
        is_right.then_some("That follows too. This tree goes on with")
    }

    /// Gives the result at hand for a student who does not find it.
    pub fn reveal(&mut self) -> Option<String> {
        let results: Terms = self.open.last()?.ways.first()?.results.clone();
        Some(self.finish(results))
    }

    fn finish(&mut self, results: Terms) -> String {
        let Some(done) = self.open.pop() else {
            return String::new();
        };
        let goal: Goal = self.rows[done.row].goal.clone();
        let said: String = format!("{}.", judgement(&self.setting, &goal, Some(&results)));
        if let Some(mut below) = self.open.pop() {
            let agrees = |way: &Rc<Derivation>| {
                self.premises(way)
                    .get(below.answered)
                    .is_some_and(|it| it.inputs == goal.inputs && it.results == results)
            };
            below.ways.retain(agrees);
            below.answered += 1;
            self.open.push(below);
            self.go_on();
        }
        self.rows[done.row].results = Some(results);
        said
    }

    /// The root of each map, such as `σ`, names the one that the goal has.
    fn read(&self, text: &str, goal: &Goal) -> Result<Stated, String> {
        let (setting, lexicon): (&Setting, Lexicon) =
            (&self.setting, Lexicon::new(&self.setting, text));
        let maps = setting.shapes.parts(&goal.inputs).maps;
        let spelled = |map| {
            Some((
                setting.printer.root(crate::term::Term::as_map(map)?.sort),
                setting.printer.doc(map, &[], Print::JSON).to_string(),
            ))
        };
        let mut named: Vec<(&str, String)> = maps.iter().filter_map(spelled).collect();
        named.dedup_by_key(|(root, _)| *root);
        let whole = |text| Text { text, start: 0 }.after(0);
        let definitions: Vec<Definition> = named
            .iter()
            .map(|(name, body)| Definition { name: whole(name), body: whole(body) })
            .collect();
        let read = Sides::new(setting, true, &lexicon, &definitions, Some(whole("0")))
            .and_then(|sides| sides.results(whole(text), goal.relation));
        read.map_err(|error| error.message)
    }
}
