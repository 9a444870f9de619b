//! An arrow that stands for one step.

use super::{Checker, Objection};
use crate::definition::RuleId;
use crate::exercise::setting::{Assignment, Setting};
use crate::exercise::steps::{Position, Step};
use crate::exercise::verdict::{Mistake, MistakeKind};
use crate::exercise::written::Line;
use crate::exercise::{diagnosis, naming, other_rules};

/// `line` has the configuration that `step` leads to, after `read` words of the input. Any rule that derives it will do.
pub fn misnamed(setting: &Setting, step: &Step, read: u32, line: &Line) -> Option<Mistake> {
    line.rules.first()?;
    let names: Vec<&str> = line.rules.iter().map(|(name, _)| name.as_str()).collect();
    let spine: Vec<RuleId> = setting.engine.spine(&step.derivation).map(|node| node.rule).collect();
    let further: Vec<RuleId> = naming::used(setting.engine.axiom(&step.derivation)).split_off(1);
    let fault = naming::fault(setting, &names, &spine, &further)?;
    let ways = setting.ways(&step.derivation, read);
    if ways.iter().any(|way| naming::fault(setting, &names, &way.rules, &further).is_none()) {
        return None;
    }
    let redex: String = setting.quote(setting.engine.redex(&step.derivation));
    let (index, message) = naming::explain(setting, &fault, &names, &spine, &redex);
    let mistake = Mistake {
        part: line.rules[index].1,
        expected: Some(setting.expectation(&step.after, Some(&line.stated), Some(step))),
        ..Mistake::new(MistakeKind::WrongRule, line.stated.span, message)
    };
    Some(
        mistake.hinting([format!(
            "the configuration is right: {}",
            setting.describe(&step.derivation)
        )]),
    )
}

fn mislabelled(setting: &Setting, step: &Step, line: &Line) -> Option<Mistake> {
    let ((written, part), (index, _)) = line.label.as_ref().zip(setting.label())?;
    let label = Some(&step.derivation.results[index]).filter(|&label| label != written)?;
    let message: String = format!(
        "this step has the label {}, not {}",
        setting.quote(Some(label)),
        setting.quote(Some(written))
    );
    Some(Mistake {
        part: *part,
        ..Mistake::new(MistakeKind::WrongResult, line.stated.span, message)
    })
}

impl Checker<'_> {
    pub(super) fn single(
        &mut self,
        from: &[Position],
        line: &Line,
    ) -> Result<Vec<Position>, Objection> {
        let setting: &Setting = self.setting;
        let (mut reached, mut misnomer): (Vec<Position>, Option<(&Position, Mistake)>) =
            (Vec::new(), None);
        let mut nearest: (&Position, Vec<Step>) = (&from[0], Vec::new());
        for before in from {
            let steps: Vec<Step> = (setting.steps_toward(before, &line.stated.parts))
                .map_err(|halt| Objection::Limit(halt.message()))?;
            for step in steps.iter().filter(|step| setting.is_at(&step.after, &line.stated)) {
                match mislabelled(setting, step, line)
                    .or_else(|| misnamed(setting, step, before.read, line))
                {
                    Some(mistake) => misnomer = misnomer.or(Some((before, mistake))),
                    None => reached.push(step.after.clone()),
                }
            }
            if nearest.1.is_empty() && !steps.is_empty() {
                nearest = (before, steps);
            }
        }
        let (before, mistake): (&Position, Mistake) = match (misnomer, nearest) {
            _ if !reached.is_empty() => return Ok(reached),
            (Some(found), _) => found,
            (_, (before, steps)) if steps.is_empty() => {
                (before, diagnosis::no_step(setting, before, &line.stated))
            }
            (_, (before, steps)) => {
                (before, diagnosis::diagnose(setting, before, &steps, &line.stated))
            }
        };
        Err(self.with_other_rules(mistake, before, line).into())
    }

    /// Names the flag under which a wrong step would be right.
    ///
    /// Courses differ in how much one step does, so a slip often happens to be another course's rule.
    /// A line that the rules in force do reach keeps its own kind, and is told the flag as well.
    fn with_other_rules(&mut self, mistake: Mistake, before: &Position, line: &Line) -> Mistake {
        if !self.tries_other_rules {
            return mistake;
        }
        let setting: &Setting = self.setting;
        let known: &Vec<Setting> = self.others.get_or_insert_with(|| other_rules::others(setting));
        let others: Vec<Setting> = (known
            .iter()
            .filter(|other| other_rules::allows(setting, other, before, line))
            .cloned())
        .collect();
        let obeyed: Option<&Setting> = others.iter().find(|other| self.obeys(other));
        let Some(other) = obeyed.or(others.first()) else {
            return mistake;
        };
        let flag: String = other_rules::flag(other, self.setting);
        let is_rule_set: bool = other.options.rules != self.setting.options.rules;
        let keeps_kind: bool = match mistake.kind {
            MistakeKind::WrongRule => true,
            MistakeKind::StepFromStuck => obeyed.is_none(),
            _ => false,
        };
        let scope: &str = if obeyed.is_some() && self.lines.len() > 2 {
            ", and so would the whole trace"
        } else {
            ""
        };
        let message: String = format!("this step would be right under {flag}{scope}");
        if mistake.kind == MistakeKind::SkippedSteps {
            // A class's results show one line each, and a whole class under the wrong rules should show there.
            return Mistake { message: format!("{}; {message}", mistake.message), ..mistake };
        }
        if keeps_kind || !is_rule_set {
            return mistake.hinting([message]);
        }
        Mistake {
            kind: MistakeKind::OtherRules,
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
        let assignment =
            Assignment { start: None, required: &[], all: false, ..self.assignment.clone() };
        let Some(lines) =
            self.lines.iter().map(|line| line.under(other)).collect::<Option<Vec<Line>>>()
        else {
            return false;
        };
        let mut checker = Checker {
            tries_other_rules: false,
            ..Checker::new(other, &assignment, &lines, self.stuck)
        };
        checker.run().is_ok_and(|verdict| verdict.mistakes.is_empty() && verdict.limit.is_none())
    }
}
