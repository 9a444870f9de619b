//! One variable's column of the loop table, in which what an iteration changed stands out.

use crate::semantics::Datum;
use unicode_width::UnicodeWidthStr;

/// An array that is wider is shown by its changes.
const WIDEST_ARRAY: usize = 48;
const WIDEST: usize = 28;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    /// It is as in the row above.
    Same,
    New,
    /// It is an element that differs from the one above it.
    Element,
}

pub type Words = Vec<(String, Change)>;

pub struct Column {
    pub heading: String,
    pub cells: Vec<Words>,
    pub width: usize,
}

impl Column {
    /// Each row has its value, and the value in the row above if that is of the same run of the loop.
    pub fn of(name: &str, rows: &[(Option<&Datum>, Option<&Datum>)]) -> Column {
        let arrays = || rows.iter().filter_map(|(value, _)| elements(*value));
        let length: usize = arrays().map(<[Datum]>::len).max().unwrap_or(0);
        let digits: usize = length.saturating_sub(1).to_string().len();
        let widths =
            arrays().flat_map(|it| it.iter().take(WIDEST_ARRAY)).map(|it| it.brief().width());
        let each: usize = widths.max().unwrap_or(0).max(digits);
        let is_aligned: bool = length > 0 && length * (each + 1) < WIDEST_ARRAY;
        let cell = |&(value, above): &(Option<&Datum>, Option<&Datum>)| match elements(value) {
            Some(now) if is_aligned => aligned(now, elements(above), each, length),
            Some(now) if let Some(changes) = elements(above).and_then(|it| changes(now, it)) => {
                changes
            }
            _ => {
                let change: Change = if value == above { Change::Same } else { Change::New };
                vec![(value.map_or("–".to_owned(), Datum::brief), change)]
            }
        };
        let indices: Vec<String> =
            (0..length).take(WIDEST_ARRAY).map(|index| format!("{index:each$}")).collect();
        let heading: String =
            if is_aligned { format!("{name}[{}]", indices.join(" ")) } else { name.to_owned() };
        let cells: Vec<Words> = rows.iter().map(cell).collect();
        let of_changes = cells.iter().filter(|words| words.len() > 1).map(width_of);
        let widest: usize = match of_changes.max() {
            _ if is_aligned => usize::MAX,
            // The rows that give the start of the whole array are not to crowd out other columns.
            Some(widest) => widest.clamp(WIDEST / 2, WIDEST),
            None => WIDEST,
        };
        Column::new(heading, cells, widest)
    }

    pub fn plain(heading: String, cells: impl Iterator<Item = String>) -> Column {
        Column::new(heading, cells.map(|text| vec![(text, Change::New)]).collect(), WIDEST)
    }

    fn new(heading: String, cells: Vec<Words>, widest: usize) -> Column {
        let widths = cells.iter().map(width_of);
        let width: usize = widths.chain([heading.width()]).max().unwrap_or(0).min(widest);
        Column { heading, cells, width }
    }
}

fn width_of(words: &Words) -> usize {
    words.iter().map(|(text, _)| text.width()).sum()
}

fn elements(value: Option<&Datum>) -> Option<&[Datum]> {
    match value? {
        Datum::Array(elements) => Some(elements),
        _ => None,
    }
}

/// Each element stands under its index, in `each` columns.
fn aligned(now: &[Datum], above: Option<&[Datum]>, each: usize, longest: usize) -> Words {
    let mut words: Words = vec![("[".to_owned(), Change::Same)];
    for (index, element) in now.iter().enumerate() {
        let change: Change = match above {
            None => Change::New,
            Some(above) if above.get(index) == Some(element) => Change::Same,
            Some(_) => Change::Element,
        };
        let text: String = element.brief();
        let gap: usize = usize::from(index > 0) + each.saturating_sub(text.width());
        words.extend([(" ".repeat(gap), Change::Same), (text, change)]);
    }
    let missing: usize =
        ((longest - now.len()) * (each + 1)).saturating_sub(usize::from(now.is_empty()));
    words.push((format!("]{}", " ".repeat(missing)), Change::Same));
    words
}

/// As in `[7] ← 3, [8] ← 4`. There is no such list if the length has changed.
fn changes(now: &[Datum], above: &[Datum]) -> Option<Words> {
    let mut words: Words = Vec::new();
    (now.len() == above.len()).then(|| add_changes("", now, above, &mut words))?;
    if words.is_empty() {
        words.push(("as above".to_owned(), Change::Same));
    }
    Some(words)
}

fn add_changes(path: &str, now: &[Datum], above: &[Datum], words: &mut Words) {
    let differing = now.iter().zip(above).enumerate().filter(|(_, (now, above))| now != above);
    for (index, (now, above)) in differing {
        match elements(Some(now)).zip(elements(Some(above))) {
            _ if words.len() > WIDEST => return,
            Some((now, above)) if now.len() == above.len() => {
                add_changes(&format!("{path}[{index}]"), now, above, words)
            }
            _ => {
                let comma: &str = if words.is_empty() { "" } else { ", " };
                words.push((format!("{comma}{path}[{index}] ← "), Change::New));
                words.push((now.brief(), Change::Element));
            }
        }
    }
}
