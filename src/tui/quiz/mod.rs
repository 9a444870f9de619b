//! The quiz: the student picks the redex, and then names the rule.

mod draw;

use super::app::{App, Mode, Tone};
use super::views::View;
use crate::exercise::quiz::covers;
use crate::exercise::quiz::{Part, Question, Score};
use crate::history::Pulse;
use crate::semantics::Rule;
use crossterm::event::KeyCode;
use ratatui::layout::{Position, Rect};

pub struct Quiz {
    question: Question,
    part: Part,
    candidate: usize,
    /// What has been typed of the rule's name, and the chosen one of the rules that hold it.
    typed: String,
    rule: usize,
    /// Whether the last answer was right, and what there is to say of it.
    feedback: Option<(bool, String)>,
    score: Score,
    /// What can be clicked: tokens of the term, or rules.
    targets: Vec<(Rect, usize)>,
}

impl Quiz {
    fn new(question: Question, score: Score, feedback: Option<(bool, String)>) -> Quiz {
        Quiz {
            question,
            part: Part::Redex,
            candidate: 0,
            typed: String::new(),
            rule: 0,
            feedback,
            score,
            targets: Vec::new(),
        }
    }

    pub fn hints(&self) -> &'static [(&'static str, &'static str)] {
        match self.part {
            Part::Redex => &[
                ("←→", "part"),
                ("↑↓", "out, in"),
                ("Enter", "answer"),
                ("Esc", "end"),
            ],
            Part::Rule => &[
                ("↑↓", "rule"),
                ("a–z", "narrow"),
                ("Enter", "answer"),
                ("Esc", "end"),
            ],
        }
    }

    /// A name typed in full comes first.
    fn rules(&self) -> Vec<&'static Rule> {
        let typed: String = self.typed.to_lowercase();
        let mut rules: Vec<&'static Rule> = self
            .question
            .rules
            .iter()
            .copied()
            .filter(|rule| rule.name.to_lowercase().contains(&typed))
            .collect();
        rules.sort_by_key(|rule| rule.name.to_lowercase() != typed);
        rules
    }

    fn choose(&mut self, key: KeyCode) {
        let (candidates, last_rule) = (
            &self.question.candidates,
            self.rules().len().saturating_sub(1),
        );
        let next: usize = (self.candidate + 1) % candidates.len();
        match (self.part, key) {
            (Part::Redex, KeyCode::Right | KeyCode::Tab | KeyCode::Char('l')) => {
                self.candidate = next
            }
            (Part::Redex, KeyCode::Left | KeyCode::BackTab | KeyCode::Char('h')) => {
                self.candidate = self
                    .candidate
                    .checked_sub(1)
                    .unwrap_or(candidates.len() - 1)
            }
            (Part::Redex, KeyCode::Up | KeyCode::Char('k')) => {
                self.candidate = candidates[self.candidate].parent.unwrap_or(self.candidate)
            }
            (Part::Redex, KeyCode::Down | KeyCode::Char('j'))
                if candidates[next].parent == Some(self.candidate) =>
            {
                self.candidate = next
            }
            (Part::Rule, KeyCode::Up | KeyCode::Left | KeyCode::BackTab) => {
                self.rule = self.rule.checked_sub(1).unwrap_or(last_rule)
            }
            (Part::Rule, KeyCode::Down | KeyCode::Right | KeyCode::Tab) => {
                self.rule = if self.rule < last_rule {
                    self.rule + 1
                } else {
                    0
                }
            }
            (Part::Rule, KeyCode::Backspace) => (_, self.rule) = (self.typed.pop(), 0),
            (Part::Rule, KeyCode::Char(letter)) if self.typed.len() < 40 => {
                ((), self.rule) = (self.typed.push(letter), 0)
            }
            _ => {}
        }
    }

    /// Returns whether both parts are now right.
    fn answer(&mut self) -> bool {
        let verdict: Result<(), String> = match (self.part, self.rules().get(self.rule)) {
            (Part::Redex, _) => self.question.judge_redex(self.candidate),
            (Part::Rule, Some(rule)) => self.question.judge_rule(rule),
            (Part::Rule, None) => {
                self.feedback = Some((
                    false,
                    format!(
                        "No axiom's name holds `{}`.",
                        std::mem::take(&mut self.typed)
                    ),
                ));
                return false;
            }
        };
        self.score
            .record(&self.question, self.candidate, self.part, verdict.is_ok());
        self.typed.clear();
        let is_done: bool = verdict.is_ok() && self.part == Part::Rule;
        self.feedback = Some(match verdict {
            Ok(()) if is_done => (true, format!("{}.", self.question.solution())),
            Ok(()) => (true, "That is the redex.".to_owned()),
            Err(why) => (false, why),
        });
        if self
            .feedback
            .as_ref()
            .is_some_and(|(is_right, _)| *is_right)
        {
            self.part = Part::Rule;
        }
        self.rule = 0;
        is_done
    }

    fn result(&self) -> Vec<String> {
        let mut lines: Vec<String> = vec![format!(
            "Score: {} of {} right at the first try.",
            self.score.right(),
            self.score.asked()
        )];
        let missed: Vec<(&Rule, usize)> = self.score.to_revise();
        lines.push(
            if missed.is_empty() {
                "There are no rules to revise."
            } else {
                "Rules to revise:"
            }
            .to_owned(),
        );
        lines.extend(missed.iter().map(|(rule, times)| {
            format!("  {} (missed {times}×)  {}", rule.name, rule.conclusion)
        }));
        lines
    }
}

impl App {
    pub fn start_quiz(&mut self) {
        match (
            covers(self.debugger.loaded().language),
            Question::at(self.debugger.at()),
        ) {
            (Err(message), _) => self.say(Tone::Error, message),
            (_, None) => self.say(Tone::Error, "there is no step from here to ask about"),
            (_, Some(question)) => {
                self.mode = Mode::Quiz(Box::new(Quiz::new(question, Score::default(), None)))
            }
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
        match (key, quiz.part) {
            (KeyCode::Esc, _) | (KeyCode::Char('q' | 'Q'), Part::Redex) => self.end_quiz(),
            (KeyCode::Enter | KeyCode::Char(' '), _) => {
                if quiz.answer() {
                    self.ask_next(pulse);
                }
            }
            _ => quiz.choose(key),
        }
    }

    fn ask_next(&mut self, pulse: Pulse<'_>) {
        self.step_by(1, pulse);
        match (
            Question::at(self.debugger.at()).filter(|_| self.debugger.ending().is_none()),
            &mut self.mode,
        ) {
            (Some(question), Mode::Quiz(quiz)) => {
                **quiz = Quiz::new(
                    question,
                    std::mem::take(&mut quiz.score),
                    quiz.feedback.take(),
                )
            }
            _ => self.end_quiz(),
        }
    }

    /// A click chooses, and a second on the same thing answers.
    pub fn click_in_quiz(&mut self, position: Position, pulse: Pulse<'_>) {
        let Mode::Quiz(quiz) = &mut self.mode else {
            return;
        };
        let Some(&(_, target)) = quiz
            .targets
            .iter()
            .find(|(area, _)| area.contains(position))
        else {
            return;
        };
        let (chosen, clicked): (&mut usize, Option<usize>) = match quiz.part {
            Part::Redex => (&mut quiz.candidate, quiz.question.candidate_at(target)),
            Part::Rule => (&mut quiz.rule, Some(target)),
        };
        if clicked.is_some_and(|clicked| std::mem::replace(chosen, clicked) == clicked) {
            self.press_in_quiz(KeyCode::Enter, pulse);
        }
    }
}
