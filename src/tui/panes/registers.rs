//! An abstract machine's parts, each under its letter. A stack is a box that is open at the top.

use super::scene::Scene;
use crate::report::flow::{self, Piece};
use crate::semantics::{AbstractMachine, Print, Register};
use crate::tui::layout::Pane;
use crate::tui::text::{self, Frame, Row};
use crate::tui::theme::{self, Theme};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

/// What a stack's sides take of its width.
const SIDES: usize = 4;

/// `pushed` has how many items the last step put on each part.
pub fn draw(
    machine: &dyn AbstractMachine,
    pushed: &[usize],
    scene: &Scene<'_>,
    area: Rect,
    buffer: &mut Buffer,
) {
    let (theme, inside) = (scene.theme, Frame::inside(area));
    let size: [usize; 2] = [inside.width, inside.height].map(usize::from);
    let mut frame: Frame = scene.frame(Pane::Term, "Machine");
    frame.detail = Some(theme.span(machine.lettered().to_string(), theme::FAINT));
    frame.draw(theme, area, buffer);
    let registers: Vec<Register> = machine.registers(size[1], pushed, Print::LINE);
    text::paint(buffer, inside, rows(theme, &registers, scene.redex_style(), size));
}

/// The parts that are no stacks come first, and the stacks stand side by side below them.
/// `taken` is the style of what the next step takes.
fn rows(
    theme: Theme,
    registers: &[Register],
    taken: Style,
    [width, height]: [usize; 2],
) -> Vec<Row> {
    let style = |register: &Register, index: usize| {
        let pushed: Style = if index < register.pushed { theme::PRODUCED } else { theme::PLAIN };
        pushed.patch(if index < register.taken { taken } else { theme::PLAIN })
    };
    let items = |register: &Register| -> Vec<Row> {
        let row = |(index, item)| text::restyled(text::term(theme, item), style(register, index));
        register.items.iter().enumerate().map(row).collect()
    };
    let (stacks, others): (Vec<&Register>, Vec<&Register>) =
        registers.iter().partition(|it| it.is_stack);
    let labelled = |register: &&Register| {
        let margin: usize = register.letter.chars().count() + 2;
        let lines =
            flow::lay_out(theme.is_ascii, &register.items[0], width.saturating_sub(margin), true);
        let most: usize = (height / 2 / others.len()).max(1);
        let row = |(index, line): (usize, &Vec<Piece>)| {
            let label: &str = if index == 0 { register.letter } else { "" };
            let mut row: Row = theme.span(format!("{label:margin$}"), theme::HEADING).into();
            row.extend(text::styled(line, |_| style(register, 0)).spans);
            row.extend(
                (index + 1 == most && lines.len() > most).then(|| theme.span(" …", theme::FAINT)),
            );
            row
        };
        lines.iter().enumerate().take(most).map(row).collect::<Vec<Row>>()
    };
    let mut rows: Vec<Row> = others.iter().flat_map(labelled).collect();
    let depth: usize = height.saturating_sub(rows.len() + 2).max(1);
    let columns: Vec<Vec<Row>> = stacks.iter().map(|it| items(it)).collect();
    let needs = columns.iter().map(|it| it.iter().take(depth).map(Row::width).max().unwrap_or(0));
    let room: usize = (width + 1).saturating_sub(stacks.len() * (SIDES + 1));
    let widths: Vec<usize> = shares(&needs.collect::<Vec<usize>>(), room);
    let top: usize = rows.len();
    rows.resize(top + depth + 2, Row::default());
    for ((stack, items), width) in stacks.iter().zip(columns).zip(widths) {
        let mut column = drawn(theme, stack, items, [width, depth]).into_iter();
        for row in &mut rows[top..] {
            row.spans
                .extend(text::padded(column.next().unwrap_or_default(), width + SIDES + 1).spans);
        }
    }
    // The gap after the last stack would make each row too long.
    rows[top..].iter_mut().for_each(|row| drop(row.spans.pop()));
    rows
}

/// Equal widths, which hold from step to step, except that a column which needs more takes what the others leave.
fn shares(needs: &[usize], room: usize) -> Vec<usize> {
    const LEAST: usize = 5;
    const USUAL: usize = 24;
    let even: usize = (room / needs.len().max(1)).clamp(1, USUAL);
    let mut widths: Vec<usize> = vec![even; needs.len()];
    for index in 0..needs.len() {
        let unused: usize = room.saturating_sub(widths.iter().sum());
        widths[index] += needs[index].saturating_sub(widths[index]).min(unused);
        for other in (0..needs.len()).filter(|&other| other != index) {
            let spare: usize = widths[other].saturating_sub(needs[other].max(LEAST));
            let moved: usize = needs[index].saturating_sub(widths[index]).min(spare);
            (widths[index], widths[other]) = (widths[index] + moved, widths[other] - moved);
        }
    }
    widths
}

fn drawn(
    theme: Theme,
    stack: &Register,
    mut items: Vec<Row>,
    [width, depth]: [usize; 2],
) -> Vec<Row> {
    let goes_on: bool = stack.has_more || items.len() > depth;
    items.truncate(depth);
    let side = |glyphs: &str| theme.span(glyphs, theme::BORDER);
    let between = |item: Row| -> Row {
        [side("│ ")]
            .into_iter()
            .chain(text::padded(item, width).spans)
            .chain([side(" │")])
            .collect()
    };
    let mut heading: Row = theme.span(format!("  {}", stack.letter), theme::HEADING).into();
    heading.extend(items.is_empty().then(|| theme.span(" empty", theme::FAINT)));
    let foot: Row = match goes_on {
        true => between(theme.span("…", theme::FAINT).into()),
        false => side(&format!("╰{}╯", "─".repeat(width + 2))).into(),
    };
    [heading].into_iter().chain(items.into_iter().map(between)).chain([foot]).collect()
}
