//! Hands each command to the operation that carries it out.

use crate::debugger::breakpoint::Breakpoint;
use crate::debugger::command::Command;
use crate::debugger::reply::{Refused, Reply, Stop};
use crate::debugger::state::Debugger;
use crate::history::{End, Outcome, Pulse};
use crate::load::{Loaded, Loader, Refusal};
use crate::machine::typing::Effort;
use crate::semantics::{Datum, Goal};
use crate::syntax::{Diagnostic, Span};
use std::rc::Rc;

impl Debugger {
    pub fn execute(&mut self, command: Command, pulse: Pulse<'_>) -> Result<Reply, Refused> {
        let from: u64 = self.step();
        self.waiting = None;
        let reply: Reply = match &command {
            _ if let Some(reply) = self.in_inference(&command) => reply?,
            Command::Move(motion, direction, count) => {
                Reply::Moved(self.make_move(*motion, *direction, *count, pulse))
            }
            Command::Goto(step) => Reply::Moved(self.goto(*step, pulse)),
            Command::Break(request) => self.add_breakpoint(request, true)?,
            Command::BreakDisabled(request) => self.add_breakpoint(request, false)?,
            Command::Enable(id, is_enabled) => self.enable(*id, *is_enabled)?,
            Command::Hide(names) => {
                names.iter().try_for_each(|names| self.hide(names))?;
                Reply::Hidden
            }
            Command::Unhide(names) => self.unhide(names.as_deref()).map(|()| Reply::Hidden)?,
            Command::Backtrace(most) => {
                const USUAL: usize = 100;
                self.need_calls()?;
                Reply::Backtrace(self.backtrace(most.unwrap_or(USUAL), pulse)?)
            }
            Command::Calls => Reply::Calls(self.calls(pulse)?),
            Command::Delete(id) => Reply::Deleted(self.delete(*id)?),
            Command::Breakpoints => Reply::Breakpoints,
            Command::Print(text) => {
                Reply::Value(self.loaded.program.expression(text)?.evaluate(self.at())?)
            }
            Command::Why(place) => Reply::Origin(self.why(place, pulse)?),
            Command::WhyNot(line) => {
                let statement: usize = self.statement_at(self.file(), *line, None)?;
                let span: Span = self.loaded.program.statements()[statement];
                Reply::WhyNot(span, self.why_not(statement, pulse)?)
            }
            Command::WhyNotRule(name) => {
                let (rule, reason) = self.why_not_rule(name)?;
                Reply::WhyNotRule(rule, reason)
            }
            Command::Display(text) => {
                text.iter().try_for_each(|text| self.display(text))?;
                Reply::Displays
            }
            Command::Undisplay(number) => self.undisplay(*number).map(|()| Reply::Displays)?,
            Command::RuleSets => Reply::RuleSets,
            Command::Names(wanted) => Reply::Names(self.show_names(*wanted)?),
            Command::Loop(line) => Reply::Table(self.loop_table(*line, pulse)?),
            Command::Set { place, value } => self.set(place, value)?,
            Command::Branch(None) => Reply::Branches,
            Command::Branch(Some(index)) => Reply::Moved(self.switch(*index, pulse)?),
            Command::Choose(choice) => self.choose(*choice, pulse)?,
            Command::ChooseInTurn(choices) => self.choose_in_turn(choices, pulse)?,
            Command::Outcomes(number) => self.outcomes(*number, pulse)?,
            Command::Diff(first, second) => Reply::Diff(self.compare(*first, *second, pulse)?),
            Command::Derivation if self.derives_types() => Reply::Derivation(self.root_of_type()?),
            Command::Derivation => Reply::Derivation(self.root_goal(pulse)?),
            Command::Type => {
                self.typed_program().map_err(str::to_owned)?;
                let here = self.type_here(Effort::Command);
                Reply::Type(here.ok_or_else(|| "no term is left to have a type".to_owned())?)
            }
            Command::Effect(effect) => Reply::Effect(effect.clone()),
        };
        if matches!(reply, Reply::Moved(Stop::NeedsInput)) {
            self.waiting = Some((command, from));
        }
        Ok(reply)
    }

    /// Carries out the command that stopped for want of input.
    pub fn resume(&mut self, pulse: Pulse<'_>) -> Result<Reply, Refused> {
        let (command, from) =
            self.waiting.take().ok_or_else(|| "nothing is waiting for input".to_owned())?;
        self.seek(from);
        self.execute(command, pulse)
    }

    /// Changes to a new version of the program, at step 0 of its first branch.
    /// Returns the commands of the breakpoints and displays that it has no place for.
    pub fn reload(&mut self, loaded: Loaded) -> Vec<String> {
        let old: Debugger = std::mem::replace(self, Debugger::new(loaded, self.most_steps));
        self.last_id = old.last_id;
        if let Some((now, before)) = self.loaded.glossary().zip(old.loaded.glossary()) {
            now.is_in_full.set(before.is_in_full.get());
        }
        let lost: Vec<Breakpoint> = self.carry_over(old.breakpoints, &old.loaded.source);
        let hidden = old.hidden.0.iter().filter(|rule| self.hide(rule.name).is_err());
        let hidden: Vec<String> =
            hidden.map(|rule| format!("hide {}", rule.plain_name())).collect();
        let displays = old.displays.iter().filter(|each| self.display(&each.text).is_err());
        let displays = displays.map(|each| format!("display {}", each.text));
        lost.iter().map(Breakpoint::command).chain(hidden).chain(displays).collect()
    }

    /// Loads the program again as `--rules` would with these names. If that works, the loader keeps them.
    /// With `goes_on`, the new run starts from the present term.
    pub fn switch_rules(
        &mut self,
        loader: &mut Loader,
        names: &str,
        goes_on: bool,
    ) -> Result<Reply, Refused> {
        let mut other: Loader = loader.clone();
        other.flags.rules = names.split(',').map(|name| name.trim().to_owned()).collect();
        let mut loaded: Loaded =
            other.load(&Rc::new(self.loaded.source.alone())).map_err(|refusal| match refusal {
                Refusal::Usage(_) | Refusal::Rules(_) => refusal.summary(),
                Refusal::Syntax(source, Diagnostic { span, message, .. }) => {
                    format!("`{names}` will not do for {}: {message}", source.line_name(span.start))
                }
            })?;
        if goes_on {
            let going_on: Loaded = loaded.clone().going_on_from(self.at())?;
            // At the start, the present term is the program as written.
            if self.step() > 0 || self.loaded.has_gone_on {
                loaded = going_on;
            }
        }
        *loader = other;
        let prelude = loaded.has_gone_on.then(|| self.prelude_to(names));
        let lost: Vec<String> = self.reload(loaded);
        self.prelude = prelude;
        Ok(Reply::Switched(lost))
    }

    fn show_names(&mut self, wanted: Option<bool>) -> Result<bool, String> {
        let glossary = self
            .loaded
            .glossary()
            .ok_or("this program has no definitions or numerals to show by name")?;
        let are_shown: bool = wanted.unwrap_or(glossary.is_in_full.get());
        glossary.is_in_full.set(!are_shown);
        self.memo.entries.clear();
        Ok(are_shown)
    }

    /// The root of the big-step tree, of as much of the run as there is time to explore.
    fn root_goal(&mut self, pulse: Pulse<'_>) -> Result<Goal, String> {
        let program = self.loaded.program.clone();
        let big_steps = program
            .big_steps()
            .ok_or("these rules have no big steps; the Rule pane has this step's derivation")?;
        let _ = self.history_mut().explore(u64::MAX, pulse);
        let value: Option<Datum> = match self.history().outcome() {
            Some(Outcome { end: End::Value(value), .. }) => Some(value.clone()),
            _ => None,
        };
        Ok(big_steps.root_goal(self.history().length(), value))
    }
}
