//! `hide` and `unhide`.

use super::rules::named;
use crate::debugger::hidden::Hidden;
use crate::debugger::state::Debugger;
use crate::semantics::Rule;

impl Debugger {
    pub fn hidden(&self) -> &Hidden {
        &self.hidden
    }

    /// The rules of a list, which has commas or spaces between them. A name may have a space in it too.
    fn rules_named(&self, names: &str) -> Result<Vec<&'static Rule>, String> {
        let rules: Vec<&'static Rule> = self.step_rules();
        let find = |name: &str| named(name, &rules, "small-step rule");
        let mut found: Vec<&'static Rule> = Vec::new();
        for part in names.split(',').map(str::trim).filter(|part| !part.is_empty()) {
            match find(part) {
                Ok(rule) => found.push(rule),
                Err(_) => {
                    part.split_whitespace().try_for_each(|it| find(it).map(|it| found.push(it)))?
                }
            }
        }
        match found.is_empty() {
            true => Err("the rule's name is missing".to_owned()),
            false => Ok(found),
        }
    }

    pub fn hide(&mut self, names: &str) -> Result<(), String> {
        let rules: Vec<&'static Rule> = self.rules_named(names)?;
        if let Some(rule) = rules.iter().find(|rule| self.is_context_rule(rule)) {
            return Err(format!(
                "{} is a context rule, and takes no step of its own; hide the axiom at the top of a derivation",
                rule.name
            ));
        }
        for rule in rules {
            if !self.hidden.has(rule) {
                self.hidden.0.push(rule);
            }
        }
        Ok(())
    }

    /// With no names, it shows all again.
    pub(super) fn unhide(&mut self, names: Option<&str>) -> Result<(), String> {
        let shown = Hidden(names.map_or(Ok(self.hidden.0.clone()), |it| self.rules_named(it))?);
        if let Some(rule) = shown.0.iter().find(|rule| !self.hidden.has(rule)) {
            return Err(format!("{} is not hidden; `hide` lists those that are", rule.name));
        }
        self.hidden.0.retain(|rule| !shown.has(rule));
        Ok(())
    }
}
