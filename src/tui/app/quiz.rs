//! Starts and ends a quiz, and takes the run on as it is answered.

use super::state::{App, Mode, Tone};
use crate::debugger::Command;
use crate::exercise::Builder;
use crate::exercise::quiz::{Question, Score, covers};
use crate::history::Pulse;
use crate::tui::quiz::{Next, Quiz, Subject};
use crate::tui::views::View;
use crossterm::event::KeyCode;
use ratatui::layout::Position;

impl App {
    fn question(&self) -> Option<Question> {
        let loaded = self.debugger.loaded();
        Question::at(loaded.language.clone(), loaded.rule_program()?, self.debugger.at())
    }

    /// With `tree`, it builds the tree of that judgement, or of the program if that is empty.
    pub fn start_quiz(&mut self, tree: Option<&str>) {
        let loaded = self.debugger.loaded();
        let subject = covers(&*loaded.language).and_then(|()| match loaded.rule_program() {
            Some(program) if tree.is_some() || program.engine.runs_by_big_steps() => {
                Builder::new(loaded.language.clone(), program, tree.filter(|it| !it.is_empty()))
                    .map(Subject::Tree)
            }
            _ => (self.question().map(Subject::Step))
                .ok_or_else(|| "there is no step from here to ask about".to_owned()),
        });
        match subject {
            Ok(subject) => {
                self.mode = Mode::Quiz(Box::new(Quiz::new(subject, Score::default(), None)))
            }
            Err(message) => self.say(Tone::Error, message),
        }
    }

    pub fn end_quiz(&mut self) {
        if let Mode::Quiz(quiz) = std::mem::replace(&mut self.mode, Mode::Panes)
            && quiz.score.asked() > 0
        {
            self.quiz_result = quiz.result();
            self.mode = Mode::View(View::page("Quiz", self.quiz_result.clone()).last());
        }
    }

    pub fn press_in_quiz(&mut self, key: KeyCode, pulse: Pulse<'_>) {
        let Mode::Quiz(quiz) = &mut self.mode else {
            return;
        };
        match quiz.press(key) {
            Next::Stay => {}
            Next::Step(choice) => self.ask_next(choice, pulse),
            Next::End => self.end_quiz(),
        }
    }

    fn ask_next(&mut self, choice: usize, pulse: Pulse<'_>) {
        match self.debugger.at().nondeterminism().filter(|machine| machine.choice() != choice) {
            Some(_) => self.run(Command::Choose(Some(choice + 1)), pulse),
            None => self.step_by(1, pulse),
        }
        match (self.question().filter(|_| self.debugger.ending().is_none()), &mut self.mode) {
            (Some(question), Mode::Quiz(quiz)) => {
                **quiz = Quiz::new(
                    Subject::Step(question),
                    std::mem::take(&mut quiz.score),
                    quiz.feedback.take(),
                )
            }
            _ => self.end_quiz(),
        }
    }

    pub fn click_in_quiz(&mut self, position: Position, pulse: Pulse<'_>) {
        if let Mode::Quiz(quiz) = &mut self.mode
            && quiz.click(position)
        {
            self.press_in_quiz(KeyCode::Enter, pulse);
        }
    }
}
