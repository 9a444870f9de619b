//! The parts of a step that substitutes, as its axiom shows them: the bound name, the body and the argument.

use super::Setup;
use crate::definition::{Computation, Opening, Schema};
use crate::engine::{Derivation, follow};
use crate::semantics::{Mark, Name, Phrase, Print, Substitution};
use crate::term::{Symbol, Term};

/// A screen shows no more of a body than this.
const MOST_LOOKED_AT: usize = 500;

pub type Marks = Vec<(Vec<usize>, Mark)>;

/// Of `(λx. e₁) e₂ → e₁[e₂/x]`.
pub struct SubstitutingStep {
    redex: Term,
    name: Symbol,
    /// The ways from the redex to `x`, `e₁` and `e₂`.
    to_name: Vec<usize>,
    to_body: Vec<usize>,
    to_argument: Vec<usize>,
    /// What has become of `e₁`, and the way to it in what the step produces.
    result: Term,
    to_result: Vec<usize>,
}

/// Each of these has a way from the body, which is also its way in the result.
#[derive(Default)]
struct Changes {
    occurrences: Vec<Vec<usize>>,
    /// A binder, with its name before and after.
    renamed: Vec<(Vec<usize>, [Symbol; 2])>,
}

fn bare(schema: &Schema) -> &Schema {
    match schema {
        Schema::Plug(_, inner) => bare(inner),
        Schema::Computed(Computation::Narrow(_), inner) => bare(&inner[0]),
        _ => schema,
    }
}

/// The first part of a schema that passes a test, and the way to it through forms.
fn find<'s>(
    schema: &'s Schema,
    is_it: &dyn Fn(&Schema) -> bool,
) -> Option<(&'s Schema, Vec<usize>)> {
    match bare(schema) {
        part if is_it(part) => Some((part, Vec::new())),
        Schema::Form(_, operands) => operands.iter().enumerate().find_map(|(operand, inner)| {
            let (part, way) = find(inner, is_it)?;
            Some((part, [vec![operand], way].concat()))
        }),
        _ => None,
    }
}

fn at<'t>(term: &'t Term, way: &[usize]) -> &'t Term {
    follow(term, way).last().unwrap_or(term)
}

impl Setup {
    /// WHILE's rules substitute only to number their locals, which is nothing to point out.
    pub fn substituting(&self, step: &Derivation) -> Option<SubstitutingStep> {
        if !self.has_lets && self.printer.notation.glossary().is_none() {
            return None;
        }
        let axiom: &Derivation = self.engine.axiom(step);
        let conclusion = &self.engine.definition.rules[axiom.rule].conclusion;
        let substitutes = |it: &Schema| matches!(it, Schema::Computed(Computation::Substitute, _));
        let (Schema::Computed(_, operands), to_result) =
            find(self.engine.subject_after(conclusion)?, &substitutes)?
        else {
            return None;
        };
        let pattern: &Schema = self.engine.subject_pattern(conclusion)?;
        let way = |operand: &Schema| Some(find(pattern, &|it| it == bare(operand))?.1);
        let [body, name, argument] = &operands[..] else { return None };
        let (redex, to_name): (&Term, Vec<usize>) = (self.engine.redex(axiom)?, way(name)?);
        Some(SubstitutingStep {
            name: at(redex, &to_name).as_name()?,
            redex: redex.clone(),
            to_name,
            to_body: way(body)?,
            to_argument: way(argument)?,
            result: at(&self.reduct(axiom)?, &to_result).clone(),
            to_result,
        })
    }
}

impl SubstitutingStep {
    /// Substitution keeps a term's shape, so the body and the result are walked together.
    fn changes(&self) -> Changes {
        let mut changes = Changes::default();
        let mut pending: Vec<(&Term, &Term, Vec<usize>)> =
            vec![(at(&self.redex, &self.to_body), &self.result, Vec::new())];
        for _ in 0..MOST_LOOKED_AT {
            let Some((before, after, way)) = pending.pop() else { break };
            if before.as_name() == Some(self.name) {
                changes.occurrences.push(way);
                continue;
            }
            for (operand, (old, new)) in before.kids().iter().zip(after.kids()).enumerate().rev() {
                let way = || [&way[..], &[operand]].concat();
                match (before.bound_in(operand), old.as_name().zip(new.as_name())) {
                    (None, Some((old, new))) if old != new => {
                        changes.renamed.push((way(), [old, new]))
                    }
                    (Some(bound), _) if !bound.contains(&self.name) && old.has_free(self.name) => {
                        pending.push((old, new, way()))
                    }
                    _ => {}
                }
            }
        }
        changes
    }

    /// The binder, its occurrences and the argument, in the redex.
    pub fn marks_before(&self) -> Marks {
        let occurrences = self.changes().occurrences.into_iter();
        let bound = occurrences.map(|way| ([&self.to_body[..], &way].concat(), Mark::Bound));
        let ends =
            [(self.to_name.clone(), Mark::Bound), (self.to_argument.clone(), Mark::Argument)];
        ends.into_iter().chain(bound).collect()
    }

    /// The copies of the argument and the binders that were renamed, in what the step has produced.
    pub fn marks_after(&self) -> Marks {
        let Changes { occurrences, renamed } = self.changes();
        let copies = occurrences.into_iter().map(|way| (way, Mark::Produced));
        let marks = copies.chain(renamed.into_iter().map(|(way, _)| (way, Mark::Renamed)));
        marks.map(|(way, mark)| ([&self.to_result[..], &way].concat(), mark)).collect()
    }

    pub fn shown(self, program: &Setup) -> Substitution {
        let (printer, body) = (program.printer.clone(), at(&self.redex, &self.to_body));
        let mut renamed: Vec<[Symbol; 2]> =
            self.changes().renamed.into_iter().map(|it| it.1).collect();
        renamed.sort_unstable();
        renamed.dedup();
        Substitution {
            name: self.name.text().into(),
            body: printer.phrase(body),
            argument: printer.phrase(at(&self.redex, &self.to_argument)),
            is_used: body.has_free(self.name),
            renamed: renamed
                .into_iter()
                .map(|names| names.map(|it| Name::from(it.text())))
                .collect(),
            redex: Phrase::new(move |print: Print| {
                let owned: Marks = self.marks_before();
                let parts = owned.iter().map(|(way, mark)| (&way[..], *mark));
                let marks: Vec<(&[usize], Mark)> = parts.chain([(&[][..], Mark::Redex)]).collect();
                printer.doc_opened(&self.redex, &marks, Some(Opening::Toward(&self.to_name)), print)
            }),
        }
    }
}
