//! What each form's operands are for, as its rules show: which is a condition, a branch, a part of a sequence or the
//! variable that is written. `paths` follows the rules, and the rest reads what it found.

mod choice;
mod paths;
mod schemas;
mod shapes;
#[cfg(test)]
mod tests;
mod value;

pub use choice::Choice;

use crate::definition::{FormKind, RelationId, RelationKind, Schema};
use crate::engine::Engine;
use crate::term::{Binder, FormId, Symbol, Term};
use paths::{Effects, Follower, Path};
use shapes::Shapes;
use value::{Place, Value};

#[derive(Debug, Default, PartialEq)]
pub struct Roles {
    pub choice: Option<Choice>,
    /// The operand that is its condition, if that is one operand and it is no connective.
    pub condition: Option<usize>,
    /// The operands that are run for what they do, in the order in which they stand.
    pub bodies: Vec<usize>,
    pub is_sequence: bool,
    pub is_infix: bool,
    pub is_loop: bool,
    /// A loop whose head counts its turns, and has no test.
    pub is_counting: bool,
    /// It looks a variable up only to change one element.
    pub assigns_element: bool,
    /// It gives a function a name.
    pub defines: bool,
    /// It has several operands after a word, as `let` has, or it is a test or binds a name.
    pub is_compound: bool,
    /// It is there for what it does, and not for its value.
    pub is_command: bool,
    /// It prints, or always comes to `false`, so a `false` that it gives stands for no value.
    pub gives_nothing: bool,
    /// The parts that name the variables that it writes.
    targets: Vec<Place>,
    /// Whether it may do more than run its operands and write its targets.
    is_opaque: bool,
    /// Whether some rule or equation gives it a meaning.
    has_rules: bool,
}

impl Roles {
    pub fn of(engine: &Engine, form: FormId) -> Roles {
        let (shapes, definition) = (Shapes(engine), &engine.definition);
        let (paths, effects): (Vec<(Path, Value)>, Effects) = follow(shapes, form);
        let (arity, key) = (shapes.arity(form), &definition.grammar.forms[usize::from(form.0)].key);
        let (is_loop, is_infix) = (definition.loops.contains(&form), key.starts_with('_'));
        let found: Option<Choice> = Choice::among(shapes, &paths, &effects.used, is_loop);
        let is_counting: bool = is_loop && (effects.counts || !effects.writes.is_empty());
        let binders: &[Binder] = engine.signature.binders(form);
        let is_body = |operand: &usize| match &found {
            Some(choice) => [choice.if_true, choice.if_false].contains(&Some(*operand)),
            None if !binders.is_empty()
                && !binders.iter().any(|it| it.scopes.contains(operand)) =>
            {
                false
            }
            None => {
                effects.deferred == Some(*operand)
                    || (paths.iter().any(|(path, _)| path.runs.contains(operand))
                        && !effects.used.contains(operand))
            }
        };
        let bodies: Vec<usize> = (0..arity).filter(is_body).collect();
        let choice: Option<Choice> = found.filter(|_| !is_counting);
        // Threads take turns, and a handler runs only now and then.
        let in_order = |(path, _): &(Path, Value)| path.runs == [0, 1];
        let is_sequence: bool = arity == 2
            && bodies == [0, 1]
            && paths.iter().any(in_order)
            && (is_infix || paths.iter().all(in_order))
            && !is_loop
            && !steps_within(shapes, form, 1);
        let defines: bool = effects.deferred.is_some();
        let test: Option<&Choice> = choice.as_ref().filter(|choice| !choice.is_connective);
        let is_false = |(_, result): &(Path, Value)| result.as_truth() == Some(false);
        Roles {
            gives_nothing: effects.outputs || (!paths.is_empty() && paths.iter().all(is_false)),
            condition: test.filter(|test| test.condition.len() == 1).map(|test| test.condition[0]),
            is_compound: arity > 1
                && (key.starts_with(char::is_alphabetic) || test.is_some() || !binders.is_empty()),
            is_command: is_sequence
                || is_loop
                || effects.outputs
                || !effects.writes.is_empty()
                || test.is_some(),
            assigns_element: effects.updates_element && !effects.writes.is_empty(),
            is_opaque: effects.is_opaque || defines,
            has_rules: !paths.is_empty(),
            targets: effects.writes,
            choice,
            bodies,
            is_sequence,
            is_infix,
            is_loop,
            is_counting,
            defines,
        }
    }

    /// What stands where a term of this form has the variables that it writes.
    fn targets<'t>(&self, engine: &Engine, term: &'t Term) -> Vec<&'t Term> {
        let at = |place: &Place| {
            place.iter().try_fold(term, |part, &(form, operand)| {
                part.kids().get(operand).filter(|_| part.form() == Some(form))
            })
        };
        let listed = |target: &'t Term| match engine.kind_of(target) {
            FormKind::ListCell | FormKind::ListEnd => engine.elements(target).collect(),
            _ => vec![target],
        };
        self.targets.iter().filter_map(at).flat_map(listed).collect()
    }

    /// The variables that a term of this form assigns by itself.
    pub fn assigned(&self, engine: &Engine, term: &Term) -> Vec<Symbol> {
        let is_key = |target: &&Term| !self.defines && Shapes(engine).may_be_key(target);
        self.targets(engine, term).into_iter().filter(is_key).filter_map(Term::as_name).collect()
    }

    /// Whether it is certain that a term does no more than run its operands and write what `assigned` lists.
    pub fn is_plain(&self, engine: &Engine, term: &Term) -> bool {
        // Without a rule of its own a statement is a jump, or stuck. An expression is taken apart by another's rule.
        let is_idle = || {
            engine.is_value(term)
                || !engine.program_sort().is_some_and(|it| engine.signature.belongs(term, it))
        };
        !self.is_opaque
            && (self.has_rules || is_idle())
            && self.targets(engine, term).len() == self.assigned(engine, term).len()
    }
}

pub fn has_sequences(engine: &Engine) -> bool {
    let forms = (0..engine.definition.grammar.forms.len() as u16).map(FormId);
    forms
        .filter(|&form| Shapes(engine).arity(form) == 2)
        .any(|form| Roles::of(engine, form).is_sequence)
}

/// Whether only the rules for forms can change a variable. A rule for any name might, or one that puts back a saved store.
pub fn only_forms_write(engine: &Engine) -> bool {
    let shapes = Shapes(engine);
    engine.store_sort().is_some()
        && !shapes.stored_sorts().any(|sort| shapes.is_store(sort))
        && !engine.definition.rules.iter().any(|rule| {
            engine.definition.relations[rule.conclusion.relation].kind != RelationKind::Other
                && !matches!(shapes.redex(rule), Some(Schema::Form(..) | Schema::Infix(..)))
                && shapes.rule_updates(rule)
        })
}

/// The paths by the first relation that has any, the run's own before all, and the effects by every relation.
fn follow(shapes: Shapes, form: FormId) -> (Vec<(Path, Value)>, Effects) {
    let definition = &shapes.0.definition;
    let own: Option<RelationId> = definition.run.as_ref().map(|run| run.relation);
    let mut relations: Vec<RelationId> = (0..definition.relations.len()).collect();
    relations.retain(|&relation| Some(relation) == own || shapes.is_asked(relation));
    relations.sort_by_key(|&relation| Some(relation) != own);
    let mut follower = Follower::new(shapes, form);
    let mut paths: Vec<(Path, Value)> = Vec::new();
    let mut used: Vec<usize> = Vec::new();
    for relation in relations.into_iter().map(Some).chain([None]) {
        let found: Vec<(Path, Value)> = match relation {
            Some(relation) => follower.paths(relation),
            None if paths.is_empty() => follower.equation_paths(form),
            None => break,
        };
        if paths.is_empty() {
            (paths, used) = (found, follower.effects.used.clone());
        }
    }
    (paths, Effects { used, ..follower.effects })
}

/// Whether small steps are taken within an operand while the form stands around it.
fn steps_within(shapes: Shapes, form: FormId, operand: usize) -> bool {
    shapes.holes(form).any(|hole| hole == operand)
        || shapes.0.definition.rules.iter().any(|rule| {
            shapes.stepped_operand(rule) == Some(operand)
                && shapes.redex(rule).is_some_and(|it| shapes.fits(rule, it, form))
        })
}
