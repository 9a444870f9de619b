//! Where the panes go.

use ratatui::layout::{Constraint, Layout, Position, Rect};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Source,
    Term,
    Store,
    Rule,
    Timeline,
}

impl Pane {
    pub const ALL: [Pane; 5] = [
        Pane::Source,
        Pane::Term,
        Pane::Store,
        Pane::Rule,
        Pane::Timeline,
    ];

    pub fn shifted(self, by: isize) -> Pane {
        Pane::ALL[(self as isize + by).rem_euclid(Pane::ALL.len() as isize) as usize]
    }
}

/// The rows that two of the panes could fill. They hold for a whole run, so that no border moves from step to step.
#[derive(Clone, Copy)]
pub struct Wants {
    pub source: usize,
    pub store: usize,
}

/// A pane that is not shown has an empty area.
#[derive(Clone, Copy, Default)]
pub struct Areas([Rect; 5]);

impl Areas {
    pub fn alone(pane: Pane, area: Rect) -> Areas {
        let mut areas = Areas::default();
        areas.0[pane as usize] = area;
        areas
    }

    /// A window too small for all the panes shows the term and the focused one.
    pub fn of(area: Rect, wants: Wants, focus: Pane) -> Areas {
        if area.width < 56 || area.height < 15 {
            if area.height < 9 {
                return Areas::alone(focus, area);
            }
            let other: Pane = if focus == Pane::Term {
                Pane::Store
            } else {
                focus
            };
            let [upper, lower] = split_rows(area, area.height / 2);
            let mut areas = Areas::alone(other, upper);
            areas.0[Pane::Term as usize] = lower;
            return areas;
        }

        let [upper, timeline] = split_rows(area, area.height - timeline_height(area.height));
        let [left, right] =
            Layout::horizontal([Constraint::Percentage(54), Constraint::Fill(1)]).areas(upper);
        let share = |wanted: usize, percent: usize| {
            wanted
                .saturating_add(2)
                .min(usize::from(upper.height) * percent / 100)
                .max(3) as u16
        };
        let [source, term] = split_rows(left, share(wants.source, 53));
        let [store, rule] = split_rows(
            right,
            share(wants.store, if wants.store == usize::MAX { 60 } else { 45 }),
        );
        Areas([source, term, store, rule, timeline])
    }

    /// A pane that is left no room inside its border goes.
    pub fn within(self, area: Rect) -> Areas {
        Areas(self.0.map(|pane| {
            Some(pane.intersection(area))
                .filter(|left| left.height > 2)
                .unwrap_or_default()
        }))
    }

    pub fn of_pane(&self, pane: Pane) -> Rect {
        self.0[pane as usize]
    }

    pub fn pane_at(&self, position: Position) -> Option<Pane> {
        Pane::ALL
            .into_iter()
            .find(|&pane| self.of_pane(pane).contains(position))
    }
}

/// It takes a good part of what a large window adds, since it can always use more rows.
pub fn timeline_height(height: u16) -> u16 {
    if height < 20 {
        4
    } else {
        6 + height.saturating_sub(23).min(60) * 2 / 5
    }
}

pub fn split_rows(area: Rect, upper: u16) -> [Rect; 2] {
    let upper: u16 = upper.min(area.height);
    [
        Rect {
            height: upper,
            ..area
        },
        Rect {
            y: area.y + upper,
            height: area.height - upper,
            ..area
        },
    ]
}
