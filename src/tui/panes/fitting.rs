//! Leaves rows out of a Store pane that is too short for all. The rows above those stay where they are.

use crate::semantics::{Row, RowKind};

/// What goes first when there is no room, and what goes last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    /// A variable of a call that waits for another.
    Waiting,
    /// The heading of such a call.
    WaitingCall,
    Unset,
    /// A variable of the first section, which is the program's own.
    Outermost,
    Innermost,
    /// A row of a matrix that is in use, which is neither indexed nor just written.
    Surrounding,
    Always,
}

/// The rows that are kept together, such as an array and its indices.
struct Item {
    rows: Vec<usize>,
    need: Need,
    /// What to call it when it is left out.
    name: Option<String>,
}

/// At most `height` rows, unless more than that are `in_use`; and the names of what is left out.
pub fn fitted(rows: Vec<Row>, in_use: &[String], height: usize) -> (Vec<Row>, Vec<String>) {
    let mut items: Vec<Item> = if rows.len() > height { items(&rows, in_use) } else { Vec::new() };
    // The outermost of the waiting calls goes first, and of all else the lowest.
    items.sort_by_key(|item| {
        let row: isize = item.rows[0] as isize;
        (item.need, if item.need <= Need::WaitingCall { row } else { -row })
    });
    let (mut is_kept, mut count): (Vec<bool>, usize) = (vec![true; rows.len()], rows.len());
    let mut left_out: Vec<(usize, String)> = Vec::new();
    for item in items.into_iter().filter(|item| item.need < Need::Always) {
        if count <= height {
            break;
        }
        item.rows.iter().for_each(|&row| is_kept[row] = false);
        count -= item.rows.len();
        left_out.extend(item.name.map(|name| (item.rows[0], name)));
    }
    left_out.sort();
    let kept = rows.into_iter().zip(is_kept).filter_map(|(row, is_kept)| is_kept.then_some(row));
    (kept.collect(), left_out.into_iter().map(|(_, name)| name).collect())
}

fn items(rows: &[Row], in_use: &[String]) -> Vec<Item> {
    let last_heading: Option<usize> = rows.iter().rposition(|row| row.kind == RowKind::Heading);
    let (mut items, mut section): (Vec<Item>, Need) = (Vec::new(), Need::Outermost);
    for (index, row) in rows.iter().enumerate() {
        let label: String = row.label.iter().map(|(_, word)| word.as_str()).collect();
        let variable: &str = variable_of(&label);
        let is_needed: bool = row.changed
            || in_use.iter().any(|used| {
                used == &label || (section != Need::Waiting && is_same_name(used, variable))
            });
        let is_row_of_matrix: bool = row.cells.is_some() && variable != label;
        let is_chosen: bool = row.cells.as_ref().is_some_and(|it| !it.chosen_by.is_empty());
        let (need, name): (Need, &str) = match row.kind {
            RowKind::Heading => {
                let is_last: bool = last_heading == Some(index);
                section = if is_last { Need::Innermost } else { Need::Waiting };
                (if is_last { Need::Always } else { Need::WaitingCall }, &label)
            }
            RowKind::Unset => (Need::Unset, ""),
            _ if label.is_empty() && (row.kind == RowKind::Indices || row.indent > 0) => {
                match items.last_mut() {
                    Some(above) if above.need != Need::Surrounding => {
                        above.rows.push(index);
                        continue;
                    }
                    _ => (Need::Always, ""),
                }
            }
            _ if label.is_empty() => (Need::Always, ""),
            _ if is_needed && is_row_of_matrix && !row.changed && !is_chosen => {
                (Need::Surrounding, &label)
            }
            _ if is_needed => (Need::Always, variable),
            _ => (section, variable),
        };
        let name: Option<String> = (!name.is_empty()).then(|| name.to_owned());
        match items.last_mut() {
            Some(above) if is_row_of_matrix && above.name == name => {
                above.rows.push(index);
                above.need = above.need.max(need);
            }
            _ => items.push(Item { rows: vec![index], need, name }),
        }
    }
    items
}

/// The `a` of `a[2]`.
pub fn variable_of(place: &str) -> &str {
    place.split('[').next().unwrap_or_default()
}

/// The source writes `n` for the local variable `n@2`.
fn is_same_name(used: &str, variable: &str) -> bool {
    [Some(variable), variable.split('@').next()].contains(&Some(variable_of(used)))
}
