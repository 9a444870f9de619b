//! An arrow that stands for one step.

use super::{Checker, Objection};
use crate::exercise::redex::Standing;
use crate::exercise::setting::{self, Assignment, Setting};
use crate::exercise::verdict::{Kind, Mistake};
use crate::exercise::written::Line;
use crate::exercise::{diagnosis, naming, other_rules};
use crate::lang::kernel::KernelMachine;
use crate::semantics::{Machine, Rule, Status};

impl Checker<'_> {
    pub(super) fn single(
        &mut self,
        before: &KernelMachine,
        line: &Line,
    ) -> Result<KernelMachine, Objection> {
        if let Status::Limit(limit) = before.status() {
            return Err(Objection::Limit(limit.message));
        }
        let mut after: KernelMachine = before.fork();
        let mistake: Mistake = if !setting::step(&mut after) {
            diagnosis::no_step(before, line)
        } else if !self.setting.is_at(&after, line) {
            diagnosis::diagnose(self.setting, before, line)
        } else if let Some(mistake) = self.misnamed(before, &after, line) {
            mistake
        } else {
            return Ok(after);
        };
        Err(self.with_other_rules(mistake, before, line).into())
    }

    fn misnamed(
        &self,
        before: &KernelMachine,
        after: &KernelMachine,
        line: &Line,
    ) -> Option<Mistake> {
        line.rules.first()?;
        let names: Vec<&str> = line.rules.iter().map(|(name, _)| name.as_str()).collect();
        let rules: Vec<&Rule> = setting::next_rules(before);
        let redex = || {
            Standing::of(before, usize::MAX)
                .map(|it| it.quote(&it.redex))
                .unwrap_or_default()
        };
        let (index, message) = naming::fault(&names, &rules, &redex, &|| before.rules_in_force())?;
        let mistake = Mistake {
            part: line.rules[index].1,
            expected: Some(self.setting.expected(after, Some(line), &rules)),
            ..Mistake::new(Kind::WrongRule, line.span, message)
        };
        Some(mistake.hinting(
            diagnosis::next_step(before).map(|step| format!("the configuration is right: {step}")),
        ))
    }

    /// Names the flag under which a wrong step would be right.
    ///
    /// Courses differ in how much one step does, so a slip often happens to be another course's rule.
    /// A line that the rules in force do reach keeps its own kind, and is told the flag as well.
    fn with_other_rules(
        &mut self,
        mistake: Mistake,
        before: &KernelMachine,
        line: &Line,
    ) -> Mistake {
        if !self.tries_other_rules {
            return mistake;
        }
        let others: Vec<Setting> = other_rules::allowing(self.setting, before, line);
        let obeyed: Option<&Setting> = others.iter().find(|other| self.obeys(other));
        let Some(other) = obeyed.or(others.first()) else {
            return mistake;
        };
        let flag: String = other_rules::flag(other, self.setting);
        let is_rule_set: bool = other.options.rules != self.setting.options.rules;
        let keeps_kind: bool = match mistake.kind {
            Kind::WrongRule => true,
            Kind::StepFromStuck => obeyed.is_none(),
            _ => false,
        };
        let scope: &str = if obeyed.is_some() && self.written.lines.len() > 2 {
            ", and so would the whole trace"
        } else {
            ""
        };
        let message: String = format!("this step would be right under {flag}{scope}");
        if mistake.kind == Kind::SkippedSteps {
            // A class's results show one line each, and a whole class under the wrong rules should show there.
            return Mistake {
                message: format!("{}; {message}", mistake.message),
                ..mistake
            };
        }
        if keeps_kind || !is_rule_set {
            return mistake.hinting([message]);
        }
        Mistake {
            kind: Kind::OtherRules,
            message,
            hints: vec![format!("under the rules in force, {}", mistake.message)],
            ..mistake
        }
    }

    fn obeys(&mut self, other: &Setting) -> bool {
        let key: String = other_rules::flag(other, self.setting);
        let known: Option<bool> = self.obeyed.get(&key).copied();
        let obeys: bool = known.unwrap_or_else(|| self.is_correct_under(other));
        self.obeyed.insert(key, obeys);
        obeys
    }

    fn is_correct_under(&self, other: &Setting) -> bool {
        let assignment = Assignment {
            start: None,
            required: &[],
            all: false,
            ..self.assignment.clone()
        };
        let mut checker = Checker {
            tries_other_rules: false,
            ..Checker::new(other, &assignment, self.written)
        };
        checker
            .run()
            .is_ok_and(|verdict| verdict.mistakes.is_empty() && verdict.limit.is_none())
    }
}
