//! The mistakes of a rule that reads well, and what to write instead.

use super::phrases::Phrase;
use super::reader::Reader;
use super::scope::{Metavariable, Scope};
use super::variables::{self, Variables, each};
use crate::definition::indices::Indexed;
use crate::definition::outline::{Text, WrittenRule};
use crate::definition::{
    Computation, Condition, Judgement, Premise, Problem, RelationKind, Schema,
};
use crate::syntax::{Span, quoted};
use crate::term::{CollectionOperation, Operator};

impl Reader<'_> {
    pub(super) fn check_name(
        &self,
        WrittenRule { label, .. }: &WrittenRule,
    ) -> Result<(), Problem> {
        // Trying each name as a premise would take a fifth of every start.
        if label.is_built_in() {
            return Ok(());
        }
        let text: &str = label.str();
        let bracketed = text
            .find(['(', '['])
            .filter(|_| text.ends_with([')', ']']))
            .map(|at| label.part(at + 1..text.len() - 1));
        for part in [Some(label.clone()), bracketed].into_iter().flatten() {
            let is_premise = |lexemes: Vec<_>| {
                lexemes.len() > 1 && self.condition(&mut Scope::default(), Phrase(&lexemes)).is_ok()
            };
            if part.str().contains([' ', '<', '>', '=', '≠', '≤', '≥', '∈', '∉'])
                && self.lex(&part).is_ok_and(is_premise)
            {
                let hint: String =
                    format!("write `if {}` after the bar, or put it above the bar", part.tidy());
                return Err(part.error(
                    "this stands where the rule's name does, but reads as a premise",
                    hint,
                ));
            }
        }
        Ok(())
    }

    /// A pattern may compute only from what the rest of it binds.
    pub(super) fn check_patterns(
        &self,
        patterns: &[Schema],
        scope: &Scope,
        file: &Text,
    ) -> Result<(), Problem> {
        let bound: Variables = variables::bound(patterns);
        let is_bad = |part: &&Schema| {
            matches!(part, Schema::Computed(..))
                && !part.can_be_matched()
                && variables::all([*part]) & !bound != 0
        };
        let Some(part) = patterns.iter().flat_map(Schema::preorder).find(is_bad) else {
            return Ok(());
        };
        self.uses.borrow_mut().is_ill_moded = true;
        let text: Text = file.at(scope
            .computed
            .iter()
            .find(|(_, known)| known == part)
            .map_or(file.span, |(span, _)| *span));
        let undone = |operator: Operator| match operator {
            Operator::Add => Some("-"),
            Operator::Subtract => Some("+"),
            _ => None,
        };
        let hint: String = match part {
            Schema::Computed(Computation::Operator(operator), operands) => match (undone(*operator), operands.as_slice()) {
                (Some(sign), [Schema::Variable(id), Schema::Literal(number)]) if let Some(number) = number.as_integer() => {
                    let name: &str = scope.variables[*id].name;
                    format!("write `{name}′` here, and add the premise `{name} = {name}′ {sign} {number}`, with a guard if it needs one")
                }
                _ => "if this is meant as syntax, add its form to the grammar; or else write a metavariable here, and compute in a premise".to_owned(),
            },
            Schema::Computed(Computation::Collection(CollectionOperation::Union, _), _) => "to take it apart, write `⊎` for `∪`, which says that the parts share nothing".to_owned(),
            _ => "write a metavariable here, and take it apart in a premise, as in `σ(x) = v`".to_owned(),
        };
        Err(text
            .error(format!("{} is computed, so it cannot be matched", quoted(&text.tidy())), hint))
    }

    pub(super) fn ordered(
        &self,
        premises: Vec<Premise>,
        scope: &Scope,
        known: &mut Variables,
        whole: &Text,
    ) -> Result<Vec<Premise>, Problem> {
        self.order(premises, scope, known, &mut |_| false)
            .map_err(|unknown| self.undetermined(unknown, *known, scope, whole))
    }

    pub(super) fn check_known(
        &self,
        needed: Variables,
        known: Variables,
        scope: &Scope,
        text: &Text,
    ) -> Result<(), Problem> {
        match needed & !known {
            0 => Ok(()),
            unknown => Err(self.undetermined(unknown, known, scope, text)),
        }
    }

    fn undetermined(
        &self,
        unknown: Variables,
        known: Variables,
        scope: &Scope,
        text: &Text,
    ) -> Problem {
        self.uses.borrow_mut().is_ill_moded = true;
        let lacking: &Metavariable = &scope.variables[unknown.trailing_zeros() as usize];
        let is_inside = |span: &&Span| text.span.start <= span.start && span.end <= text.span.end;
        let span: Span = lacking.spans.iter().filter(is_inside).min().copied().unwrap_or(text.span);
        let alike = each(known).map(|id| &scope.variables[id]).filter(|other| {
            self.syntax.sorts.meets(other.sort).has(lacking.sort) && other.name != "_"
        });
        let family = |name: &str| Indexed::read(name, &self.syntax.roots).map(|it| it.family);
        let own: Option<&str> =
            lacking.name.split([',', ' ']).next().and_then(family).filter(|_| lacking.is_stretch);
        let is_element = |it: &&Metavariable| {
            own.is_some() && family(it.name) == own && it.name.contains(['ᵢ', 'ⱼ'])
        };
        let element: Option<&Metavariable> =
            scope.variables.iter().filter(is_element).find(|it| scope.find(it.name).is_some());
        let hint: String = match alike.min_by_key(|other| {
            (
                other.spans.len(),
                other.sort != lacking.sort,
                strsim::osa_distance(other.name, lacking.name),
            )
        }) {
            _ if let Some(element) = element => format!(
                "`{}` is some one element; for all of them, write `for each` and its index before the premise",
                element.name
            ),
            Some(other) if other.is_stretch == lacking.is_stretch => format!(
                "did you mean `{}`? A metavariable gets its value from what the conclusion matches, or from a premise",
                other.name
            ),
            _ => format!(
                "match it on the left of the conclusion, or add a premise that gives it, such as `{} = …`",
                lacking.name
            ),
        };
        text.at(span).error(format!("nothing determines {}", quoted(lacking.name)), hint)
    }

    pub(super) fn check_moves(
        &self,
        conclusion: &Judgement,
        premises: &[Premise],
        text: &Text,
    ) -> Result<(), Problem> {
        let has_effect: bool = premises.iter().any(|it| {
            it.conditions().any(|it| {
                matches!(it, Condition::Output(_) | Condition::Input(_) | Condition::Judgement(_))
            })
        });
        let mut inputs = conclusion.inputs.iter();
        let is_same: bool =
            conclusion.results.iter().all(|result| inputs.any(|input| input == result));
        let parts = || conclusion.results.iter().flat_map(Schema::preorder);
        // A constant such as `loop` may well step to itself.
        let is_compound = |part: &Schema| {
            matches!(part, Schema::Infix(..))
                || matches!(part, Schema::Form(form, kids) if !kids.is_empty() && self.syntax.symbols(*form)[0].nesting() == 0)
        };
        let declared = self.syntax.relation(conclusion.relation);
        let is_constant: bool = !parts().any(is_compound)
            && parts().any(|part| matches!(part, Schema::Form(_, kids) if kids.is_empty()));
        if declared.kind != RelationKind::SmallSteps || !is_same || has_effect || is_constant {
            return Ok(());
        }
        let is_operator = |part: &Schema| match part {
            Schema::Form(form, _) => self
                .syntax
                .symbols(*form)
                .iter()
                .filter_map(|it| it.as_token())
                .any(|token| crate::definition::spelling::operator(token).is_some()),
            _ => matches!(part, Schema::Infix(..)),
        };
        let hint: &str = match parts().any(is_operator) {
            true => {
                "an operator is syntax wherever it can be; to compute it, write `n` on the right and add a premise such as `n = n₁ + n₂`"
            }
            false => {
                "write on the right what the term becomes; a term that has finished needs no rule, only a `final` line"
            }
        };
        Err(text
            .error("both sides of this step are the same, so a run would never get past it", hint))
    }

    /// Warns of a result that nothing uses, as when a context rule gives `σ` for `σ′`. A big step may well drop a value.
    pub(super) fn warn_of_unused(
        &self,
        conclusion: &Judgement,
        premises: &[Premise],
        scope: &Scope,
        whole: &Text,
    ) {
        let is_small = |judgement: &Judgement| {
            self.syntax.relation(judgement.relation).kind == RelationKind::SmallSteps
        };
        for premise in premises.iter().filter(|_| !whole.is_built_in()) {
            let results: Vec<&Schema> = match &premise.condition {
                Condition::Judgement(judgement) if is_small(judgement) && is_small(conclusion) => {
                    judgement.results.iter().flat_map(Schema::preorder).collect()
                }
                Condition::Judgement(judgement) => {
                    let is_map = |result: &&Schema| matches!(result, Schema::Variable(id) if self.syntax.is_map(scope.variables[*id].sort));
                    judgement.results.iter().filter(is_map).collect()
                }
                Condition::Match { value: Schema::Computed(Computation::Lookup, _), .. } => {
                    Vec::new()
                }
                Condition::Match { pattern, value: Schema::Computed(..) } => vec![pattern],
                _ => Vec::new(),
            };
            for result in results {
                if let Schema::Variable(id) = result
                    && let Metavariable { name, spans, .. } = &scope.variables[*id]
                    && let [span] = spans.as_slice()
                    && *name != "_"
                {
                    let stale: &str = name.trim_end_matches('′');
                    let hint: String = match scope.find(stale).filter(|&other| {
                        other != *id && variables::all(&conclusion.results) >> other & 1 != 0
                    }) {
                        Some(_) => {
                            format!("should the conclusion give `{name}` where it gives `{stale}`?")
                        }
                        None => {
                            "use it in the conclusion, or write `_` if it is not needed".to_owned()
                        }
                    };
                    self.warnings.borrow_mut().push(whole.at(*span).error(
                        format!("this premise gives {}, and nothing uses it", quoted(name)),
                        hint,
                    ));
                }
            }
        }
    }
}
