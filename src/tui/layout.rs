//! Where the panes go.

use ratatui::layout::{Position, Rect};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pane {
    Source,
    Term,
    Store,
    Rule,
    Timeline,
    Output,
}

use Pane::{Output, Rule, Source, Store, Term, Timeline};

impl Pane {
    pub const ALL: [Pane; 6] = [Source, Term, Store, Rule, Timeline, Output];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Layout {
    /// Source, term, store, rule and timeline
    #[default]
    Full,
    /// Source, store and output; the arrows move by statements
    Debug,
    /// Term, store and rule
    Lecture,
}

impl Layout {
    pub fn next(self) -> Layout {
        match self {
            Layout::Full => Layout::Debug,
            Layout::Debug => Layout::Lecture,
            Layout::Lecture => Layout::Full,
        }
    }

    pub fn panes(self, space_wanted: SpaceWanted) -> &'static [Pane] {
        match self {
            Layout::Full if space_wanted.inference.is_some() => {
                &[Term, Store, Rule, Timeline, Source]
            }
            Layout::Debug if space_wanted.inference.is_some() => &[Term, Store],
            Layout::Lecture if space_wanted.inference.is_some() => &[Term, Store, Rule],
            Layout::Full if !space_wanted.has_store => &[Source, Term, Rule, Timeline],
            Layout::Debug if !space_wanted.has_store && space_wanted.has_output => {
                &[Source, Term, Output]
            }
            Layout::Debug if !space_wanted.has_store => &[Source, Term],
            Layout::Full => &[Source, Term, Store, Rule, Timeline],
            Layout::Debug if space_wanted.has_output => &[Source, Store, Output],
            Layout::Debug => &[Source, Store],
            Layout::Lecture if space_wanted.has_store => &[Term, Store, Rule],
            Layout::Lecture => &[Term, Rule],
        }
    }
}

/// What the panes could fill. It holds until the run's last step, so that no border moves from step to step.
#[derive(Clone, Copy)]
pub struct SpaceWanted {
    pub source: usize,
    pub source_columns: usize,
    pub store: usize,
    pub has_store: bool,
    pub has_output: bool,
    /// The term is a short value, and no rule applies.
    pub has_finished: bool,
    pub inference: Option<InferenceWants>,
}

#[derive(Clone, Copy)]
pub struct InferenceWants {
    pub unknowns: usize,
    /// The Source pane has an error to show, so it is there even in a small window.
    pub needs_source: bool,
    /// The characters of the reason that there is no derivation.
    pub reason: usize,
}

/// A pane that is not shown has an empty area.
#[derive(Clone, Copy, Default)]
pub struct Areas([Rect; 6]);

/// Panes stand side by side from this width on.
const TWO_COLUMNS: u16 = 56;
const THREE_COLUMNS: u16 = 116;
const FOUR_PANES_HEIGHT: u16 = 15;

impl Areas {
    pub fn alone(pane: Pane, area: Rect) -> Areas {
        Areas::default().with([pane], [area])
    }

    pub fn with<const N: usize>(mut self, panes: [Pane; N], areas: [Rect; N]) -> Areas {
        for (pane, area) in panes.into_iter().zip(areas) {
            self.0[pane as usize] = area;
        }
        self
    }

    /// A window too small for the full layout shows the term and the focused pane.
    pub fn of(area: Rect, layout: Layout, space_wanted: SpaceWanted, focus: Pane) -> Areas {
        match layout {
            _ if area.height < 9 => Areas::alone(focus, area),
            _ if let Some(wants) = space_wanted.inference => {
                Areas::for_inference(area, layout, space_wanted.source, wants, focus)
            }
            Layout::Debug => Areas::for_debugging(area, space_wanted),
            Layout::Lecture => Areas::for_lectures(area, space_wanted),
            Layout::Full if area.width < TWO_COLUMNS || area.height < FOUR_PANES_HEIGHT => {
                let other: Pane = match focus {
                    Term if space_wanted.has_store => Store,
                    Term => Rule,
                    _ => focus,
                };
                Areas::default().with([other, Term], split_rows(area, area.height / 2))
            }
            Layout::Full => {
                let [upper, timeline] =
                    split_rows(area, area.height - timeline_height(area, space_wanted));
                Areas::four_panes(upper, space_wanted).with([Timeline], [timeline])
            }
        }
    }

    /// The panes in what a view leaves over. A view speaks of the source and the store, so they come first.
    pub fn above_view(area: Rect, layout: Layout, space_wanted: SpaceWanted) -> Areas {
        match layout {
            _ if space_wanted.inference.is_some() => Areas::alone(Term, area),
            _ if area.width < TWO_COLUMNS => Areas::alone(Source, area),
            Layout::Full if area.width >= THREE_COLUMNS && area.height >= FOUR_PANES_HEIGHT => {
                Areas::three_columns(area, space_wanted)
            }
            _ => Areas::for_debugging(area, SpaceWanted { has_output: false, ..space_wanted }),
        }
    }

    /// The tree has the whole width. Its root repeats the source, which a low window therefore leaves out.
    fn for_inference(
        area: Rect,
        layout: Layout,
        source: usize,
        wants: InferenceWants,
        focus: Pane,
    ) -> Areas {
        let is_full: bool = layout == Layout::Full;
        let has_source: bool =
            wants.needs_source || is_full && (area.height >= 40 || focus == Source);
        let rows: usize = if wants.needs_source {
            source
        } else {
            source.div_ceil(usize::from(area.width / 40).max(1))
        };
        let [source, rest] =
            split_rows(area, if has_source { fitted(rows, area.height / 3) } else { 0 });
        let timeline: u16 = match rest.height {
            height @ 15.. if is_full => (height / 5).min(12),
            _ => 0,
        };
        let [rest, timeline] = split_rows(rest, rest.height - timeline);
        let unknowns: u16 = match area.width < TWO_COLUMNS {
            _ if layout == Layout::Debug => area.width,
            true if focus == Store => area.width,
            true => 0,
            false => part(area.width, 38).min(60),
        };
        let reason: usize =
            wants.reason.div_ceil(usize::from(area.width - unknowns).saturating_sub(10).max(10));
        let usual: u16 = fitted(wants.unknowns.max(6), (rest.height / 3).max(6));
        let [tree, foot] = split_rows(
            rest,
            rest.height.saturating_sub(usual.max(fitted(reason + 1, rest.height / 2))),
        );
        let areas = Areas::default().with([Source, Term, Timeline], [source, tree, timeline]);
        areas.with([Store, Rule], split_columns(foot, unknowns))
    }

    fn for_debugging(area: Rect, space_wanted: SpaceWanted) -> Areas {
        let columns: u16 = (space_wanted.source_columns.min(999) as u16 + 20)
            .clamp(part(area.width, 45), part(area.width, 60));
        let [source, rest] = match area.width < TWO_COLUMNS {
            true => split_rows(area, fitted(space_wanted.source, part(area.height, 55))),
            false => split_columns(area, columns),
        };
        let store: u16 = if space_wanted.has_output {
            fitted(space_wanted.store, part(rest.height, 66))
        } else {
            rest.height
        };
        let state: Pane = if space_wanted.has_store { Store } else { Term };
        Areas::alone(Source, source).with([state, Output], split_rows(rest, store))
    }

    /// The rule has the whole width of a narrow window, and the whole height of a wide one.
    fn for_lectures(area: Rect, space_wanted: SpaceWanted) -> Areas {
        let is_wide: bool = area.width >= THREE_COLUMNS;
        let [configuration, rule] = match is_wide {
            true => split_columns(area, part(area.width, 45)),
            false => split_rows(area, area.height / 2),
        };
        let store: u16 = fitted(space_wanted.store, configuration.height / 2);
        let halves: [Rect; 2] = match is_wide || area.width < TWO_COLUMNS {
            _ if !space_wanted.has_store => [configuration, Rect::default()],
            true => split_rows(configuration, configuration.height.saturating_sub(store)),
            false => split_columns(configuration, part(area.width, 60)),
        };
        Areas::alone(Rule, rule).with([Term, Store], halves)
    }

    fn four_panes(area: Rect, space_wanted: SpaceWanted) -> Areas {
        let most: u16 = part(area.height, 60);
        if area.width >= THREE_COLUMNS && fitted(space_wanted.source, u16::MAX) > most {
            return Areas::three_columns(area, space_wanted);
        }
        let [left, right] = split_columns(area, part(area.width, 54));
        let source: u16 = fitted(
            space_wanted.source,
            if space_wanted.has_finished { area.height - 3 } else { most },
        );
        Areas::store_and_rule(right, space_wanted).with([Source, Term], split_rows(left, source))
    }

    fn three_columns(area: Rect, space_wanted: SpaceWanted) -> Areas {
        let columns: u16 = (space_wanted.source_columns.min(999) as u16 + 4)
            .clamp(part(area.width, 28), part(area.width, 38));
        let [source, rest] = split_columns(area, columns);
        let [term, right] = split_columns(rest, part(rest.width, 45));
        Areas::store_and_rule(right, space_wanted).with([Source, Term], [source, term])
    }

    fn store_and_rule(area: Rect, space_wanted: SpaceWanted) -> Areas {
        if !space_wanted.has_store {
            return Areas::alone(Rule, area);
        }
        let most: u16 =
            if space_wanted.has_finished { area.height - 7 } else { part(area.height, 60) };
        Areas::default().with([Store, Rule], split_rows(area, fitted(space_wanted.store, most)))
    }

    /// A pane that is left no room inside its border goes.
    pub fn within(self, area: Rect) -> Areas {
        Areas(self.0.map(|pane| {
            Some(pane.intersection(area)).filter(|left| left.height > 2).unwrap_or_default()
        }))
    }

    pub fn of_pane(&self, pane: Pane) -> Rect {
        self.0[pane as usize]
    }

    pub fn pane_at(&self, position: Position) -> Option<Pane> {
        Pane::ALL.into_iter().find(|&pane| self.of_pane(pane).contains(position))
    }
}

fn part(whole: u16, percent: u32) -> u16 {
    (u32::from(whole) * percent / 100) as u16
}

/// The height of a pane that holds so many rows.
fn fitted(rows: usize, most: u16) -> u16 {
    rows.saturating_add(2).min(usize::from(most)).max(3) as u16
}

/// The timeline takes a good part of what a large window adds, unless that would cut short a source that could be whole.
fn timeline_height(area: Rect, space_wanted: SpaceWanted) -> u16 {
    const LEAST: u16 = 5;
    let usual: u16 = match area.height {
        ..20 => 4,
        height => LEAST + height.saturating_sub(22).min(60) * 2 / 5,
    };
    match area.height.saturating_sub(fitted(space_wanted.source, u16::MAX)) {
        spare @ LEAST.. if area.width >= THREE_COLUMNS => usual.min(spare),
        _ => usual,
    }
}

pub fn split_rows(area: Rect, upper: u16) -> [Rect; 2] {
    let height: u16 = upper.min(area.height);
    let lower = Rect { y: area.y + height, height: area.height - height, ..area };
    [Rect { height, ..area }, lower]
}

fn split_columns(area: Rect, width: u16) -> [Rect; 2] {
    let right = Rect { x: area.x + width, width: area.width - width, ..area };
    [Rect { width, ..area }, right]
}
