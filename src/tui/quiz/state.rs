//! What a quiz asks, what has been chosen so far, and what an answer leads to.

use super::tree;
use crate::exercise::Builder;
use crate::exercise::quiz::{Part, Question, Score};
use crate::semantics::Rule;
use crossterm::event::KeyCode;
use ratatui::layout::{Position, Rect};

pub enum Subject {
    Step(Question),
    Tree(Builder),
}

pub struct Quiz {
    pub subject: Subject,
    pub part: Part,
    pub candidate: usize,
    /// What has been typed of a result or of the rule's name, and the chosen one of the rules that hold it.
    pub typed: String,
    pub rule: usize,
    /// Whether the last answer was right, and what there is to say of it.
    pub feedback: Option<(bool, String)>,
    pub score: Score,
    /// What can be clicked: tokens of the term, or rules.
    pub targets: Vec<(Rect, usize)>,
}

/// What an answer leads to.
pub enum Next {
    Stay,
    /// The run takes that one of the configuration's choices, from 0.
    Step(usize),
    End,
}

impl Quiz {
    pub fn new(subject: Subject, score: Score, feedback: Option<(bool, String)>) -> Quiz {
        Quiz {
            part: if matches!(subject, Subject::Step(_)) { Part::Redex } else { Part::Rule },
            subject,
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
            Part::Redex => {
                &[("←→", "part"), ("↑↓", "out, in"), ("Enter", "answer"), ("Esc", "end")]
            }
            Part::Rule => &[("↑↓", "rule"), ("a–z", "narrow"), ("Enter", "answer"), ("Esc", "end")],
            Part::Result => &[("Enter", "answer"), ("Tab", "show it"), ("Esc", "end")],
        }
    }

    /// The rules whose names hold what has been typed. A name typed in full comes first.
    pub(super) fn rules(&self) -> Vec<&'static Rule> {
        let typed: String = self.typed.to_lowercase();
        let mut rules: Vec<&'static Rule> = match &self.subject {
            Subject::Step(question) => question.rules.clone(),
            Subject::Tree(builder) => builder.rules(),
        };
        rules.retain(|rule| rule.name.to_lowercase().contains(&typed));
        rules.sort_by_key(|rule| rule.name.to_lowercase() != typed);
        rules
    }

    pub fn press(&mut self, key: KeyCode) -> Next {
        match (key, self.part) {
            (KeyCode::Esc, _) | (KeyCode::Char('q' | 'Q'), Part::Redex) => Next::End,
            (KeyCode::Enter, _)
            | (KeyCode::Char(' '), Part::Redex | Part::Rule)
            | (KeyCode::Tab, Part::Result) => self.answer(key == KeyCode::Tab),
            _ => {
                self.choose(key);
                Next::Stay
            }
        }
    }

    /// A click chooses. It gives whether this is a second on the same thing, which answers.
    pub fn click(&mut self, position: Position) -> bool {
        let Some(&(_, target)) = self.targets.iter().find(|(area, _)| area.contains(position))
        else {
            return false;
        };
        let (chosen, clicked): (&mut usize, Option<usize>) = match (self.part, &self.subject) {
            (Part::Redex, Subject::Step(question)) => {
                (&mut self.candidate, question.candidate_at(target))
            }
            _ => (&mut self.rule, Some(target)),
        };
        clicked.is_some_and(|clicked| std::mem::replace(chosen, clicked) == clicked)
    }

    pub fn choose(&mut self, key: KeyCode) {
        const LONGEST_RESULT: usize = 2_000;
        let candidates = match &self.subject {
            Subject::Step(question) => &question.candidates[..],
            Subject::Tree(_) => &[],
        };
        let last_rule: usize = self.rules().len().saturating_sub(1);
        let next: usize = (self.candidate + 1) % candidates.len().max(1);
        match (self.part, key) {
            (Part::Redex, KeyCode::Right | KeyCode::Tab | KeyCode::Char('l')) => {
                self.candidate = next
            }
            (Part::Redex, KeyCode::Left | KeyCode::BackTab | KeyCode::Char('h')) => {
                self.candidate = self.candidate.checked_sub(1).unwrap_or(candidates.len() - 1)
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
                self.rule = if self.rule < last_rule { self.rule + 1 } else { 0 }
            }
            (Part::Result, KeyCode::Char(letter)) if self.typed.len() < LONGEST_RESULT => {
                self.typed.push(letter)
            }
            (Part::Rule | Part::Result, KeyCode::Backspace) => {
                (_, self.rule) = (self.typed.pop(), 0)
            }
            (Part::Rule, KeyCode::Char(letter)) if self.typed.len() < 40 => {
                ((), self.rule) = (self.typed.push(letter), 0)
            }
            _ => {}
        }
    }

    /// With `gives_up`, the result is shown and counts as missed.
    pub fn answer(&mut self, gives_up: bool) -> Next {
        let rule: Option<&'static Rule> = self.rules().get(self.rule).copied();
        let (part, mut next): (Part, Next) = (self.part, Next::Stay);
        // The number of the question, the rule that it is about, and the verdict; or why it is no answer.
        let judged = match (&mut self.subject, part, rule) {
            (Subject::Step(question), Part::Redex, _) => {
                let verdict =
                    question.judge_redex(self.candidate).map(|()| "That is the redex.".to_owned());
                self.part = if verdict.is_ok() { Part::Rule } else { part };
                Ok((question.number(), Some(question.lesson(self.candidate, part)), verdict))
            }
            (Subject::Step(question), _, Some(rule)) => {
                let verdict = question.judge_rule(self.candidate, rule).map(|(choice, said)| {
                    next = Next::Step(choice);
                    format!("{said}.")
                });
                Ok((question.number(), Some(question.lesson(self.candidate, part)), verdict))
            }
            (Subject::Step(_), ..) => Err(format!("No axiom's name holds `{}`.", self.typed)),
            (Subject::Tree(builder), ..) => {
                let (number, lesson) = (builder.current().unwrap_or(0) as u64, builder.lesson());
                let verdict = match (part, rule) {
                    (Part::Result, _) if gives_up => {
                        Ok(Err(format!("It is {}", builder.reveal().unwrap_or_default())))
                    }
                    (Part::Result, _) => builder.give(&self.typed),
                    (_, Some(rule)) => builder.pick(rule),
                    (_, None) => Err(format!("No rule's name holds `{}`.", self.typed)),
                };
                match builder.current() {
                    Some(row) => {
                        self.part =
                            if builder.rows[row].rule.is_some() { Part::Result } else { Part::Rule }
                    }
                    None => next = Next::End,
                }
                verdict.map(|verdict| (number, lesson, verdict))
            }
        };
        let (is_right, words): (bool, String) = match judged {
            Ok((number, lesson, verdict)) => {
                self.score.record(number, part, lesson.filter(|_| verdict.is_err()));
                (verdict.is_ok(), verdict.unwrap_or_else(|why| why))
            }
            Err(why) => (false, why),
        };
        // A wrong result is kept, to be mended.
        if is_right || gives_up || part != Part::Result {
            self.typed.clear();
        }
        (self.feedback, self.rule) = (Some((is_right, words)), 0);
        next
    }

    pub fn result(&self) -> Vec<String> {
        let mut lines: Vec<String> = match &self.subject {
            Subject::Tree(builder) if builder.current().is_none() => tree::lines(builder),
            _ => Vec::new(),
        };
        lines.push(format!(
            "Score: {} of {} right at the first try.",
            self.score.right(),
            self.score.asked()
        ));
        let missed: Vec<(&Rule, usize)> = self.score.to_revise();
        lines.push(
            if missed.is_empty() { "There are no rules to revise." } else { "Rules to revise:" }
                .to_owned(),
        );
        lines.extend(missed.iter().map(|(rule, times)| {
            format!("  {} (missed {times}×)  {}", rule.name, rule.conclusion)
        }));
        lines
    }
}
