//! Reads the declarations that rest on others: `X ∈ Loc`, and maps such as `σ : Loc → ℤ` or `ρ ∈ Env = Var → v × Env`.

use super::layout::{Declaration, DeclarationKind, Layout, WrittenRule};
use super::sets::{self, written};
use super::text::Text;
use crate::definition::spelling::letter;
use crate::syntax::{is_blank, quoted};

const LOCATIONS: [&str; 5] = ["Loc", "Locs", "Location", "Locations", "𝕃"];
const ARROWS: [&str; 5] = ["→", "->", "-->", "⇀", "⟶"];

/// A line such as `X, Y ∈ Loc`, or the head of `v ∈ Value ::= …`.
struct Membership {
    letters: Text,
    set: Text,
}

/// Completes the sorts of a file that extends no other.
pub fn with_domains(mut layout: Layout) -> Layout {
    if layout.declarations.iter().all(|it| it.kind != DeclarationKind::Extends) {
        enumerate(&mut layout);
        declare(&mut layout);
    }
    layout
}

/// Dots that have nothing to add to go on with a row of numbers or of letters.
fn enumerate(layout: &mut Layout) {
    let mut heads: Vec<String> = Vec::new();
    for Declaration { head, body, .. } in
        layout.declarations.iter_mut().filter(|it| it.kind == DeclarationKind::Sort)
    {
        if let Some(leaf) = sets::enumerated(body).filter(|_| !heads.contains(&head.tidy())) {
            *body = leaf;
        }
        heads.push(head.tidy());
    }
}

/// Turns such lines, which have so far been taken for axioms, into sorts.
fn declare(layout: &mut Layout) {
    let heads = sorts(layout).map(|it| &it.head);
    let loose = layout.rules.iter().filter(|it| it.without_bar.is_some()).map(|it| &it.whole);
    let lines =
        layout.memberships.iter().chain(heads).chain(loose.filter(|it| it.around("∈").is_some()));
    let sets: Vec<Membership> = lines.filter_map(membership).collect();
    for rule in std::mem::take(&mut layout.rules) {
        if rule.without_bar.is_none() || !declares(layout, &rule, &sets) {
            layout.rules.push(rule);
        }
    }
}

fn sorts(layout: &Layout) -> impl Iterator<Item = &Declaration> {
    layout.declarations.iter().filter(|it| it.kind == DeclarationKind::Sort)
}

fn words(text: &Text) -> Vec<Text> {
    text.split(|it| it == ',' || is_blank(it))
}

fn membership(line: &Text) -> Option<Membership> {
    let (letters, set) = line.around("∈").or_else(|| {
        let colon: usize = line.str().find(':')?;
        Some((line.part(0..colon), line.from(colon + 1)))
    })?;
    let are_letters: bool = words(&letters).iter().all(|it| letter(it.str()) == Some(it.str()));
    (are_letters && !letters.is_empty()).then_some(Membership { letters, set })
}

fn declares(layout: &mut Layout, rule: &WrittenRule, sets: &[Membership]) -> bool {
    let Some(Membership { letters, set }) = membership(&rule.whole) else { return false };
    // A letter that the grammar has as a term makes the line an axiom, as in `S : Name → Nat`.
    let is_own = |word: &Text| words(&letters).iter().any(|it| it.str() == word.str());
    if sorts(layout).any(|it| {
        words(&it.head).iter().any(is_own)
            || rule.whole.around("∈").is_none() && it.body.split(|c| c == '|').iter().any(is_own)
    }) {
        return false;
    }
    let productions: String = if LOCATIONS.contains(&set.str()) {
        // Beside a sort of variables, locations that are names could not be told from those.
        if sorts(layout).any(|it| it.body.str() == "name") {
            let own: String = letters.tidy();
            layout.problems.push(set.error(
                format!("{} may be names, or locations that only rules make", quoted(set.str())),
                format!(
                    "write `{own} ::= name` if programs spell them, and else `{own} ::= location`"
                ),
            ));
        }
        "name".to_owned()
    } else {
        let Some(map) = map(layout, &set, sets) else { return false };
        map
    };
    let body: Text = written(&set, &productions);
    let kind: DeclarationKind = DeclarationKind::Sort;
    layout.declarations.push(Declaration { kind, head: letters, body, block: Vec::new() });
    true
}

/// The production for `Var → ℤ` or `Env = Var → v × Env`.
fn map(layout: &Layout, set: &Text, sets: &[Membership]) -> Option<String> {
    let space: Text = set.around("=").map_or_else(|| set.clone(), |(_, space)| space);
    let (keys, values) = ARROWS.iter().find_map(|arrow| space.around(arrow))?;
    let sort = |name: &Text| {
        let is_it = |it: &&Membership| it.set.str().split(is_blank).next() == Some(name.str());
        let declared = sets.iter().find(is_it).and_then(|it| words(&it.letters).into_iter().next());
        let heads = sorts(layout).map(|it| &it.head).chain(sets.iter().map(|it| &it.letters));
        let own = || heads.flat_map(words).find(|it| it.str() == name.str());
        let leaf = || sets::productions_of(name.str()).map(str::to_owned);
        declared.or_else(own).map(|it| it.tidy()).or_else(leaf)
    };
    let parts: Vec<String> =
        values.split(|it| "×*()".contains(it)).iter().map(sort).collect::<Option<_>>()?;
    let value: String = match parts.as_slice() {
        [] => return None,
        [only] => only.clone(),
        _ if values.str().matches('(').count() > usize::from(is_bracketed(&values)) => return None,
        _ if parts.iter().any(|it| it.contains('|')) => return None,
        _ => format!("({})", parts.join(", ")),
    };
    Some(format!("{{{} ↦ {value}}}", sort(&keys)?))
}

fn is_bracketed(text: &Text) -> bool {
    text.str().starts_with('(') && text.str().ends_with(')')
}
