//! Where a line went when its file was edited.

use crate::syntax::Source;
use std::collections::HashMap;

/// The line of `new` that `line` of `old` has become, or that stands where it was.
pub fn follow(old: &Source, new: &Source, line: usize) -> usize {
    let lines = |source| -> Vec<&str> {
        Source::text(source).lines().map(|line| line.trim().trim_end_matches(';')).collect()
    };
    let (old, new): (Vec<&str>, Vec<&str>) = (lines(old), lines(new));
    let index: usize = line - 1;
    let head: usize = old.iter().zip(&new).take_while(|(a, b)| a == b).count();
    let tail: usize =
        old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(a, b)| a == b).count();
    if index < head || index >= old.len() {
        return line;
    }
    if index >= old.len() - tail {
        return line + new.len() - old.len();
    }
    head + 1
        + follow_within(&old[head..old.len() - tail], &new[head..new.len() - tail], index - head)
}

/// Between the first change and the last, the nth line with some text is taken to be the nth with it still.
fn follow_within(old: &[&str], new: &[&str], index: usize) -> usize {
    let mut places: HashMap<&str, Vec<usize>> = HashMap::new();
    for (place, text) in new.iter().enumerate().rev().filter(|(_, text)| !text.is_empty()) {
        places.entry(text).or_default().push(place);
    }
    let moved: Vec<Option<usize>> =
        old.iter().map(|text| places.get_mut(text).and_then(Vec::pop)).collect();
    moved[index].unwrap_or_else(|| {
        // The line was changed or removed: of the lines between its neighbours, the most like it.
        let from: usize =
            moved[..index].iter().rev().find_map(|&place| place).map_or(0, |place| place + 1);
        let to: usize = moved[index..].iter().find_map(|&place| place).unwrap_or(new.len());
        let likeness =
            |place: usize| (strsim::sorensen_dice(old[index], new[place]) * 1000.0) as u32;
        (from..to).take(1000).rev().max_by_key(|&place| likeness(place)).unwrap_or(from)
    })
}
