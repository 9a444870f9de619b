//! The strategies of a calculus, to go on under or to start again under.

use super::content::{Answer, Content};
use crate::debugger::{Command, Debugger, Effect};
use crate::lang::RuleSet;
use crate::report::reply::words;
use crate::tui::text::Row;
use crate::tui::theme::{self, Theme};
use crossterm::event::KeyCode;

pub struct Strategies {
    sets: &'static [RuleSet],
    lines: Vec<String>,
}

impl Strategies {
    pub fn new(debugger: &Debugger) -> Strategies {
        Strategies {
            sets: debugger.loaded().language.rule_sets(),
            lines: words::rule_sets(debugger),
        }
    }

    pub fn current(&self, debugger: &Debugger) -> usize {
        self.sets.iter().position(|it| debugger.loaded().is_under(it)).unwrap_or(0)
    }

    fn switch(&self, index: usize, goes_on: bool) -> Answer {
        let names: String = self.sets[index].name.to_owned();
        Answer::Run(Command::Effect(Effect::Rules { names, goes_on }))
    }
}

impl Content for Strategies {
    fn title(&self) -> (&str, String) {
        ("Strategies", String::new())
    }

    fn count(&self) -> usize {
        self.sets.len()
    }

    fn row(&self, index: usize, theme: Theme, _: &Debugger, _: usize) -> Row {
        theme.span(&self.lines[index], theme::PLAIN).into()
    }

    fn step(&self, _: usize) -> Option<u64> {
        Some(0)
    }

    fn enter(&self, index: usize) -> Answer {
        self.switch(index, true)
    }

    fn press(&self, key: KeyCode, index: usize) -> Option<Answer> {
        (key == KeyCode::Char('r')).then(|| self.switch(index, false))
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("↑↓", "select"), ("r", "restart"), ("Enter", "go on"), ("Esc", "close")]
    }
}
