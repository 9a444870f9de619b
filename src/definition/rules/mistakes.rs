//! The mistakes of a rule that reads well, and what to write instead.

use super::Reader;
use super::phrases::Phrase;
use super::schemas::{Metavariable, Scope};
use super::variables::{self, Variables, each};
use crate::definition::bits::Bits;
use crate::definition::grammar::symbols;
use crate::definition::outline::{Text, WrittenRule};
use crate::definition::{
    Computation, Condition, Definition, FormKind, Judgement, Premise, Problem, RelationKind,
    Schema, Variable,
};
use crate::syntax::{Span, quoted};
use crate::term::{FormId, Operator, SortId};

impl Reader<'_> {
    pub(super) fn check_name(
        &self,
        WrittenRule { label, .. }: &WrittenRule,
    ) -> Result<(), Problem> {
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
            matches!(part, Schema::Computed(..)) && variables::all([*part]) & !bound != 0
        };
        let Some(part) = patterns.iter().flat_map(Schema::preorder).find(is_bad) else {
            return Ok(());
        };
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
        let lacking: &Metavariable = &scope.variables[unknown.trailing_zeros() as usize];
        let is_inside = |span: &&Span| text.span.start <= span.start && span.end <= text.span.end;
        let span: Span = lacking.spans.iter().filter(is_inside).min().copied().unwrap_or(text.span);
        let alike = each(known).map(|id| &scope.variables[id]).filter(|other| {
            self.syntax.sorts.meets(other.sort).has(lacking.sort) && other.name != "_"
        });
        let hint: String = match alike.min_by_key(|other| {
            (
                other.spans.len(),
                other.sort != lacking.sort,
                strsim::osa_distance(other.name, lacking.name),
            )
        }) {
            Some(other) => format!(
                "did you mean `{}`? A metavariable gets its value from what the conclusion matches, or from a premise",
                other.name
            ),
            None => format!(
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
            matches!(
                it.condition,
                Condition::Output(_) | Condition::Input(_) | Condition::Judgement(_)
            )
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

    /// As when a context rule gives `σ` for `σ′`. A big step may well drop the value of a premise.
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

impl Definition {
    /// Warnings for the forms of programs that no rule could apply to, and that are no values either.
    pub(in crate::definition) fn unmentioned_forms(&self) -> Vec<Problem> {
        let Some(run) = &self.run else {
            return Vec::new();
        };
        let (syntax, mut mentioned): (_, Bits) = (&self.syntax, Bits::default());
        let program: SortId = run.variables[run.program].sort;
        let parts: Bits = syntax.sorts.reachable(program);
        let mut mention = |schemas: Vec<&Schema>, premises: &[Premise], variables: &[Variable]| {
            let in_premises = premises.iter().flat_map(|premise| {
                let (built, matched) = variables::sides(&premise.condition);
                built.into_iter().chain(matched)
            });
            for part in schemas.into_iter().chain(in_premises).flat_map(Schema::preorder) {
                match part {
                    Schema::Form(form, _) => drop(mentioned.insert(form.0.into())),
                    Schema::Infix(id, _) => drop(
                        mentioned.add(
                            &syntax
                                .members(variables[*id].sort)
                                .map(|(_, form)| usize::from(form.0))
                                .collect(),
                        ),
                    ),
                    _ => {}
                }
            }
            // A metavariable speaks of its forms unless it is the widest that has them, and of all that types and the like are made of.
            for sort in variables
                .iter()
                .map(|it| it.sort)
                .filter(|sort| sort.index() < syntax.sorts.count())
            {
                let is_narrower: bool = parts.sorts().any(|wide| {
                    syntax.sorts.within(sort).has(wide) && !syntax.sorts.within(wide).has(sort)
                });
                let is_data: bool = !self
                    .relations
                    .iter()
                    .flat_map(|it| &it.signatures)
                    .flat_map(|it| &it.inputs)
                    .any(|&input| syntax.sorts.meets(input).has(sort))
                    && !syntax.sorts.meets(program).has(sort);
                if (is_narrower || is_data) && !self.grammar.sorts[sort.index()].is_context {
                    mentioned.add(
                        &syntax.sorts.forms(sort).map(|(form, _)| usize::from(form.0)).collect(),
                    );
                }
            }
        };
        for rule in &self.rules {
            mention(
                rule.conclusion.inputs.iter().chain(&rule.conclusion.results).collect(),
                &rule.premises,
                &rule.variables,
            );
        }
        for equation in self.functions.iter().flat_map(|function| &function.equations) {
            mention(
                equation.arguments.iter().chain([&equation.result]).collect(),
                &equation.premises,
                &equation.variables,
            );
        }
        mention(run.finals.iter().flatten().collect(), &[], &run.variables);
        mentioned.add(
            &syntax
                .aliases
                .iter()
                .filter_map(|alias| syntax.form_of(&alias.symbols))
                .map(|form| usize::from(form.0))
                .collect(),
        );
        mentioned
            .add(&self.grammar.variable_forms.iter().map(|form| usize::from(form.0)).collect());
        let used: Bits = parts
            .sorts()
            .flat_map(|sort| syntax.sorts.forms(sort))
            .map(|(form, _)| usize::from(form.0))
            .collect();
        let warning =
            |index: usize| {
                let (symbols, text) = &syntax.forms[index];
                let text: &Text = text.as_ref().filter(|text| {
                    !text.is_built_in()
                        && syntax.kind(FormId(index as u16)) == FormKind::Plain
                        && index > 1
                })?;
                let hint: &str = match symbols::key(symbols).to_lowercase().as_str() {
                    "int" | "num" | "number" | "nat" | "numeral" | "n" | "ℤ" | "ℕ" => {
                        "this word is a keyword here; numbers are declared as in `n ::= integer`"
                    }
                    "var" | "variable" | "id" | "ident" | "identifier" | "x" => {
                        "this word is a keyword here; variables are declared as in `x ::= name`"
                    }
                    _ => "a run that reaches it is stuck: write a rule for it, or make it a value",
                };
                Some(text.error(
                    format!("no rule mentions {}", quoted(&symbols::written(symbols))),
                    hint,
                ))
            };
        used.iter().filter(|&form| !mentioned.contains(form)).filter_map(warning).collect()
    }
}
