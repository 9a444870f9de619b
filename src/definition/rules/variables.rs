//! Which metavariables a term or a premise has, as sets of bits.

use crate::definition::{Condition, Repetition, Schema, VariableId};

pub type Variables = u64;

pub fn each(variables: Variables) -> impl Iterator<Item = VariableId> {
    (0..64).filter(move |id| variables >> id & 1 != 0)
}

impl Schema {
    fn parts(&self) -> &[Schema] {
        match self {
            Schema::Form(_, kids) | Schema::Infix(_, kids) | Schema::Computed(_, kids) => kids,
            Schema::Stretch(_, _, rest) | Schema::Plug(_, rest) => std::slice::from_ref(rest),
            _ => &[],
        }
    }

    pub fn preorder(&self) -> impl Iterator<Item = &Schema> {
        let mut pending: Vec<&Schema> = vec![self];
        std::iter::from_fn(move || {
            let schema: &Schema = pending.pop()?;
            pending.extend(schema.parts().iter().rev());
            Some(schema)
        })
    }

    fn own(&self) -> Variables {
        match self {
            Schema::Variable(id)
            | Schema::Infix(id, _)
            | Schema::Stretch(_, id, _)
            | Schema::Plug(id, _) => 1 << id,
            _ => 0,
        }
    }
}

pub fn all<'a>(schemas: impl IntoIterator<Item = &'a Schema>) -> Variables {
    schemas.into_iter().flat_map(Schema::preorder).fold(0, |all, schema| all | schema.own())
}

/// Gives the metavariables that patterns bind: all but those in computed parts that cannot be matched.
pub fn bound<'a>(patterns: impl IntoIterator<Item = &'a Schema>) -> Variables {
    let (mut bound, mut pending): (Variables, Vec<&Schema>) = (0, patterns.into_iter().collect());
    while let Some(schema) = pending.pop() {
        if !matches!(schema, Schema::Computed(..)) || schema.can_be_matched() {
            bound |= schema.own();
            pending.extend(schema.parts());
        }
    }
    bound
}

/// What a premise builds, and what it matches.
pub fn sides(condition: &Condition) -> (Vec<&Schema>, Vec<&Schema>) {
    match condition {
        Condition::Judgement(it) | Condition::Steps(it) => {
            (it.inputs.iter().collect(), it.results.iter().collect())
        }
        Condition::NoStep(_, inputs) => (inputs.iter().collect(), Vec::new()),
        Condition::Not(inner) => sides(inner),
        Condition::Match { pattern, value } => (vec![value], vec![pattern]),
        Condition::Holds(term)
        | Condition::InSort(term, _)
        | Condition::Output(term)
        | Condition::Valid(term)
        | Condition::Unused { map: term, .. } => (vec![term], Vec::new()),
        Condition::Entry { key, value, map } => {
            (vec![map], [key].into_iter().chain(value).collect())
        }
        Condition::Element { list, first, index, element } => {
            (vec![list, first], vec![index, element])
        }
        Condition::Each(it) => {
            let (built, matched): (Vec<_>, Vec<_>) =
                it.all().map(|it| sides(&it.condition)).unzip();
            (it.starts().chain(built.concat()).collect(), matched.concat())
        }
        Condition::Free { name, term } => (vec![name, term], Vec::new()),
        Condition::Fresh(_)
        | Condition::Input(_)
        | Condition::Stuck { .. }
        | Condition::Open(_) => Default::default(),
    }
}

/// Gives the metavariables that a premise binds, or would if it were not negated.
pub fn given_by(condition: &Condition) -> Variables {
    match condition {
        Condition::Fresh(id)
        | Condition::Input(id)
        | Condition::Open(id)
        | Condition::Unused { key: id, .. } => 1 << id,
        Condition::Each(it) => {
            let own = it.premises.iter().filter(|it| !matches!(it.condition, Condition::Not(_)));
            let own: Variables = own.fold(0, |all, it| all | given_by(&it.condition));
            let made = it
                .columns
                .iter()
                .filter(|column| it.premises.is_empty() || own >> column.element & 1 != 0);
            let ends = made.map(|it| it.list).chain(it.passed.iter().map(|it| it.last));
            ends.fold(own & !it.locals, |all, id| all | 1 << id)
        }
        _ => bound(sides(condition).1),
    }
}

/// The metavariables that a repetition has outside its premises.
pub fn linked(repetition: &Repetition) -> Variables {
    repetition.ends().fold(all(repetition.starts()), |all, id| all | 1 << id)
}

pub fn mentioned(condition: &Condition) -> Variables {
    if let Condition::Each(it) = condition {
        return it.all().fold(linked(it), |all, it| all | mentioned(&it.condition));
    }
    let (built, matched) = sides(condition);
    all(built.into_iter().chain(matched)) | given_by(condition)
}

/// Gives the metavariables that must be known before a premise is taken.
pub fn needed_by(condition: &Condition) -> Variables {
    let (built, matched) = sides(condition);
    all(built) | all(matched.iter().copied()) & !bound(matched)
}
