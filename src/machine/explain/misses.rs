//! Why no rule applies, in a student's words.

use super::printer::{BRIEF, Printer};
use crate::definition::{Condition, FunctionId, RelationKind, Rule, Schema};
use crate::engine::{Cause, Failure, Miss, Reason};
use crate::semantics::{self, Doc, Limit, Print, Stuck, StuckKind, closest, counted};
use crate::syntax::Span;
use crate::term::{Operator, Shape, SortId, Term};

pub static NO_RULE: semantics::Rule = semantics::Rule::new("no rule", &[], "");

/// How many of the closest rules a stuck term names.
const MOST_NAMED: usize = 3;

impl Printer {
    /// `fallback` is the place to blame if the term at fault stands nowhere in the source.
    pub fn stuck(&self, failure: &Failure, fallback: Span) -> Stuck {
        let outward = failure.way.iter().rev().map(|(goal, _)| goal);
        let subjects = [&failure.goal]
            .into_iter()
            .chain(outward)
            .filter_map(|goal| self.engine.subject(goal.relation, &goal.inputs));
        let mut spans = failure.term.iter().chain(subjects).map(Term::span);
        let first: Option<&Miss> = failure.closest.first();
        let cause: Option<&Cause> = first.and_then(cause_of);
        let mut stuck = Stuck {
            kind: StuckKind::named(first.map_or("no-rule", |miss| miss.kind(&self.engine))),
            span: spans.find(|span| span.start < span.end).unwrap_or(fallback),
            rule: self.shown_way(failure).2.map_or(&NO_RULE, |miss| self.rule_of(miss).shown),
            premise: first.map_or(String::new(), |miss| self.lacking(miss, BRIEF)),
            message: cause.map_or_else(|| self.no_rule(failure), |cause| self.cause(cause)),
            hint: cause.map_or_else(|| self.left_variable(failure), |cause| self.advice(cause)),
            closest: self.closest(&failure.closest),
        };
        if let Some(advice) = &self.advice {
            advice.reword(self, failure, &mut stuck);
        }
        stuck
    }

    /// Words a failure that is endless.
    pub fn endless(&self, failure: &Failure, fallback: Span) -> Limit {
        let Stuck { span, message, .. } = self.stuck(failure, fallback);
        Limit { span, message }
    }

    /// Rules that substitute have none for a variable, since they count on its being gone.
    fn left_variable(&self, failure: &Failure) -> Option<String> {
        let name: &str = failure.term.as_ref()?.as_name()?.text();
        let has_binders: bool =
            self.engine.definition.grammar.forms.iter().any(|it| !it.binders.is_empty());
        (has_binders && failure.closest.is_empty() && self.advice.is_none())
            .then(|| format!("`{name}` is a variable, and nothing has been substituted for it"))
    }

    fn no_rule(&self, failure: &Failure) -> String {
        let goal = &failure.goal;
        let is_step: bool =
            self.engine.definition.relations[goal.relation].kind == RelationKind::SmallSteps;
        let asked = || self.judgement_text(goal, &[], BRIEF);
        match &failure.term {
            _ if failure.is_endless => format!(
                "this never ends: to derive `{}`, the rules ask the same goal again",
                asked()
            ),
            Some(term) if is_step => format!("no rule applies to `{}`", self.brief(term)),
            _ => format!("no rule derives `{}`", asked()),
        }
    }

    /// A sentence on each rule that has something to add to the message.
    fn closest(&self, misses: &[Miss]) -> Vec<String> {
        // A rule that fits and has a cause has given the message, and the others are for other terms.
        if let Some(miss) = misses.first().filter(|miss| cause_of(miss).is_some()) {
            let rule: &Rule = self.rule_of(miss);
            let name: &str = rule.shown.name;
            return vec![match miss.reason {
                Reason::Premise { index, .. } => match rule.premises[index].condition {
                    Condition::Stuck { .. } => format!("{name} is the rule that says so"),
                    _ if rule.premises[index].is_implied() => {
                        format!("{name} came closest, but its lists and indices do not fit")
                    }
                    _ => format!(
                        "{name} came closest, but its premise `{}` does not hold",
                        self.lacking(miss, BRIEF)
                    ),
                },
                _ => format!("{name} fits, but has no result"),
            }];
        }
        // Such a rule, as `f(v…, e, e₂…)` is, looks in a list for an element that is not there.
        let searches_list = |miss: &Miss| matches!(&miss.reason, Reason::Part { pattern, .. } if matches!(pattern, Schema::Stretch(..)));
        let others = misses.iter().skip(1).filter(|miss| !searches_list(miss));
        let named = misses.first().into_iter().chain(others).take(MOST_NAMED);
        named.map(|miss| self.miss(miss)).collect()
    }

    fn rule_of(&self, miss: &Miss) -> &Rule {
        &self.engine.definition.rules[miss.rule]
    }

    /// What would have to hold for a rule to get further.
    pub(super) fn lacking(&self, miss: &Miss, print: Print) -> String {
        let rule: &Rule = self.rule_of(miss);
        match &miss.reason {
            Reason::Premise { index, .. } => {
                self.premise(rule, &rule.premises[*index], &miss.bindings, print).to_string()
            }
            Reason::Part { pattern, term, .. } => match self.wanted_sort(miss, pattern, term) {
                Some(sort) => format!("{} is {}", self.brief(term), self.sort(sort)),
                None => format!("{} is {}", self.brief(term), self.wanted(miss, pattern)),
            },
            Reason::Results(Some(Cause::NoEntry(key, map))) => {
                let map: &str = map.as_map().map_or("", |map| self.root(map.sort));
                format!("{} ∈ dom({map})", self.brief(key))
            }
            Reason::Results(Some(Cause::DivisionByZero)) => "the divisor is not 0".to_owned(),
            Reason::Results(Some(Cause::NotOfSort(term, sort))) => {
                format!("{} is {}", self.brief(term), self.sort(*sort))
            }
            Reason::Results(Some(Cause::NoEquation(function, arguments))) => {
                format!("{} is defined", self.call(*function, arguments))
            }
            Reason::Results(Some(Cause::Underived(goal, _))) => {
                self.judgement_text(goal, &[], print).to_string()
            }
            Reason::Results(Some(Cause::SharedKey(key))) => {
                format!("only one part has an entry for {}", self.brief(key))
            }
            Reason::Results(Some(Cause::Operands(operator, left, right))) => {
                let [left, right] = [left, right].map(|it| self.operand(it, true, BRIEF));
                format!("{left} {} {right} is defined", operator.symbol())
            }
            Reason::Results(Some(Cause::NotBoolean(term))) => {
                format!("{} is a boolean", self.brief(term))
            }
            Reason::Results(Some(Cause::NoElement(index, _))) => {
                format!("the list has an element {}", self.brief(index))
            }
            Reason::Results(Some(Cause::Lengths(..))) => "the lists are equally long".to_owned(),
            Reason::Results(_) => format!("{} can compute its result", rule.shown.name),
        }
    }

    /// The sort of a metavariable, if that is what the term lacks.
    fn wanted_sort(&self, miss: &Miss, pattern: &Schema, term: &Term) -> Option<SortId> {
        let Schema::Variable(id) = pattern else {
            return None;
        };
        let sort: SortId = self.rule_of(miss).variables[*id].sort;
        (!self.engine.signature.belongs(term, sort)).then_some(sort)
    }

    fn wanted(&self, miss: &Miss, pattern: &Schema) -> String {
        if let Schema::Variable(id) = pattern
            && let Some(Some(bound)) = miss.bindings.get(*id)
        {
            return self.brief(bound);
        }
        match pattern.can_be_matched() {
            true => {
                self.brief(&self.pattern(self.rule_of(miss), &with_values(pattern, &miss.bindings)))
            }
            false => self.brief(&self.pattern(self.rule_of(miss), pattern)),
        }
    }

    /// A sentence that starts with the rule's name, without its full stop.
    pub fn miss(&self, miss: &Miss) -> String {
        let rule: &Rule = self.rule_of(miss);
        let name: &str = rule.shown.name;
        match &miss.reason {
            Reason::Part { pattern, term, .. } => {
                let wanted: String = match self.wanted_sort(miss, pattern, term) {
                    Some(sort) => self.sort(sort),
                    None => format!("`{}`", self.wanted(miss, pattern)),
                };
                match self.brief(term).as_str() {
                    "" => format!("{name} needs {wanted} in the place of an empty list"),
                    found => format!("{name} needs {wanted} in the place of `{found}`"),
                }
            }
            Reason::Premise { cause: Some(Cause::Declared(_, message)), .. } => {
                format!("{name} says that the run is stuck: {message}")
            }
            // The rule has no such premise to quote.
            Reason::Premise { index, cause: Some(cause), .. }
                if rule.premises[*index].is_implied() =>
            {
                format!("{name} does not fit, since {}", self.cause(cause))
            }
            Reason::Premise { index, cause, asked, given } => {
                let but: String = match (cause, asked, given) {
                    (_, Some(_), Some(given)) => {
                        let given: Vec<String> =
                            given.iter().map(|term| self.brief(term)).collect();
                        format!("but that gives `{}`", given.join(", "))
                    }
                    (Some(Cause::DivisionByZero), ..) => "but that divides by zero".to_owned(),
                    (Some(cause), ..) => format!("but {}", self.cause(cause)),
                    (_, Some(goal), None) => {
                        let kind = self.engine.definition.relations[goal.relation].kind;
                        match self.engine.subject(goal.relation, &goal.inputs) {
                            Some(term) if kind == RelationKind::SmallSteps => {
                                format!("but `{}` takes no step", self.brief(term))
                            }
                            _ => "which no rule derives".to_owned(),
                        }
                    }
                    (_, None, Some(given)) => match &rule.premises[*index].condition {
                        Condition::Match { pattern, value: Schema::Computed(..) } => {
                            match self.wanted_sort(miss, pattern, &given[0]) {
                                Some(sort) => format!(
                                    "but `{}` is not {}",
                                    self.brief(&given[0]),
                                    self.sort(sort)
                                ),
                                None => format!("but that gives `{}`", self.brief(&given[0])),
                            }
                        }
                        _ => "which does not hold".to_owned(),
                    },
                    _ => "which does not hold".to_owned(),
                };
                format!("{name} needs `{}`, {but}", self.lacking(miss, BRIEF))
            }
            Reason::Results(Some(cause)) => {
                format!("{name} fits, but has no result: {}", self.cause(cause))
            }
            Reason::Results(None) => format!("{name} fits, but its result is undefined"),
        }
    }

    /// The words include their article.
    pub(super) fn sort(&self, sort: SortId) -> String {
        let productions = &self.engine.definition.grammar.productions;
        let shapes = productions.iter().filter(|it| it.sort == sort);
        let shapes: Vec<&Shape> = shapes.map(|it| &it.shape).collect();
        let is_truth = |shape: &&Shape| matches!(shape, Shape::Form(form, _) if Term::constant(*form).as_truth().is_some());
        match (sort, &shapes[..], self.root(sort)) {
            (SortId::INTEGER, ..) => "an integer".to_owned(),
            (SortId::NATURAL, ..) => "a natural number".to_owned(),
            (SortId::NAME, ..) => "a name".to_owned(),
            (SortId::STRING, ..) => "a string".to_owned(),
            (SortId::LOCATION, ..) => "a location".to_owned(),
            (_, [Shape::Sort(leaf)], _) if leaf.0 <= SortId::LOCATION.0 => self.sort(*leaf),
            (_, [_, _], _) if shapes.iter().all(is_truth) => "a boolean".to_owned(),
            (_, _, "v") => "a value".to_owned(),
            (_, _, "") => "a term of another form".to_owned(),
            (_, _, root) => format!("a term of the sort `{root}`"),
        }
    }

    pub fn cause(&self, cause: &Cause) -> String {
        match cause {
            Cause::NoEntry(key, _) => format!("`{}` is unbound", self.brief(key)),
            Cause::SharedKey(key) => format!("both parts have an entry for `{}`", self.brief(key)),
            Cause::DivisionByZero => "division by zero".to_owned(),
            Cause::Operands(operator, left, right) => self.operands(*operator, left, right),
            Cause::NotBoolean(term) => format!("`{}` is not a boolean", self.brief(term)),
            Cause::NotOfSort(term, sort) => {
                format!("`{}` is not {}", self.brief(term), self.sort(*sort))
            }
            Cause::NoEquation(function, arguments) => {
                format!("no equation gives `{}`", self.call(*function, arguments))
            }
            Cause::Underived(goal, _) => {
                format!("no rule derives `{}`", self.judgement_text(goal, &[], BRIEF))
            }
            Cause::NoElement(index, list) => format!(
                "there is no element {} among {}",
                self.brief(index),
                self.engine.elements(list).count()
            ),
            Cause::NotAmong(term, list) => match self.engine.elements(list).count() {
                0 => format!("`{}` is not there, since the list is empty", self.brief(term)),
                _ => format!("`{}` is not among `{{{}}}`", self.brief(term), self.brief(list)),
            },
            Cause::Lengths(one, other) => {
                format!("{} cannot be paired with {other}", counted(*one as u64, "element"))
            }
            Cause::Refuted(values) if values.is_empty() => "it is false".to_owned(),
            Cause::Refuted(values) => {
                let each =
                    values.iter().map(|(name, it)| format!("{} = {}", name.text(), self.brief(it)));
                format!("it is false for {}", each.collect::<Vec<String>>().join(", "))
            }
            Cause::NoInput(Some(word)) => format!("the input has `{word}`, not an integer"),
            Cause::NoInput(None) => "the input has ended".to_owned(),
            Cause::Declared(_, message) => message.clone(),
        }
    }

    fn call(&self, function: FunctionId, arguments: &[Term]) -> Doc {
        let text = &self.engine.definition.functions[function].text;
        self.fill(text, |id, is_operand| self.operand(&arguments[id], is_operand, BRIEF))
    }

    pub fn operands(&self, operator: Operator, left: &Term, right: &Term) -> String {
        let symbol: &str = operator.symbol();
        let (takes, is_left_fit): (&str, bool) = match operator {
            Operator::Equal | Operator::NotEqual => {
                let (left, right) = (self.brief(left), self.brief(right));
                return format!("`{symbol}` cannot compare {left} with {right}");
            }
            Operator::And | Operator::Or => ("booleans", left.as_truth().is_some()),
            _ => ("integers", left.as_integer().is_some()),
        };
        let unfit: String = self.brief(if is_left_fit { right } else { left });
        format!("`{symbol}` takes {takes}, not {unfit}")
    }

    fn advice(&self, cause: &Cause) -> Option<String> {
        let (key, map) = match cause {
            Cause::NoEntry(key, map) => (key, map),
            Cause::NoInput(_) => {
                return Some(
                    "give integers with spaces between them, as in --input \"3 4\"".into(),
                );
            }
            _ => return None,
        };
        let bound = map.as_map()?.iter().filter_map(|(key, _)| key.as_name());
        let meant: &str = closest(key.as_name()?.text(), bound.map(|name| name.text()))?;
        Some(format!("did you mean `{meant}`?"))
    }
}

/// A pattern such as `Γ, x : τ` with the values that the rest of the conclusion has given.
fn with_values(pattern: &Schema, bindings: &[Option<Term>]) -> Schema {
    let all = |parts: &[Schema]| parts.iter().map(|part| with_values(part, bindings)).collect();
    match pattern {
        Schema::Variable(id) if let Some(Some(value)) = bindings.get(*id) => {
            Schema::Literal(value.clone())
        }
        Schema::Form(form, parts) => Schema::Form(*form, all(parts)),
        Schema::Computed(computation, parts) => Schema::Computed(*computation, all(parts)),
        other => other.clone(),
    }
}

fn cause_of(miss: &Miss) -> Option<&Cause> {
    match &miss.reason {
        Reason::Premise { cause, .. } | Reason::Results(cause) => cause.as_ref(),
        Reason::Part { .. } => None,
    }
}
