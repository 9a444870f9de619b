//! A derivation with its judgements printed, flat so that nothing that reads it need recurse.

use super::{Visit, walk};
use crate::report::formula::{self, Formula, Piece};
use crate::report::names::{Names, Shortened};
use crate::report::text::{self, Line};
use crate::semantics::{Arrow, Derivation, Judgement, Phrase, Print, Rule};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Inference(&'static Rule),
    /// A side condition, or the name of a subtree that is shown elsewhere.
    Leaf,
    Failed,
}

pub struct Node {
    pub kind: Kind,
    pub formula: Formula,
    /// Where in an inference's formula its arrow is.
    pub arrow: usize,
    /// Indices of earlier nodes.
    pub premises: Vec<usize>,
    /// Its last premise, side conditions aside, is the rest of the same loop or sequence.
    pub goes_on: bool,
}

impl Node {
    pub fn paint(&self, line: &mut Line) {
        if self.kind == Kind::Failed {
            let words: String = self.formula.iter().map(|piece| piece.text()).collect();
            line.styled(text::WRONG, &words);
        } else {
            line.formula(&self.formula);
        }
    }

    pub fn leaf(kind: Kind, formula: Formula) -> Node {
        Node {
            kind,
            formula,
            arrow: 0,
            premises: Vec::new(),
            goes_on: false,
        }
    }
}

/// A finished node whose parent is not.
struct Finished {
    index: usize,
    term: Shortened,
    result: Shortened,
}

/// Each node comes after its premises, so the root is last. Gives up at a node that `accept` refuses.
pub fn flatten(
    root: &Derivation,
    names: &mut Names,
    mut accept: impl FnMut(&Node) -> bool,
) -> Option<Vec<Node>> {
    let mut nodes: Vec<Node> = Vec::new();
    let mut stores_before: Vec<Option<Formula>> = Vec::new();
    let mut finished: Vec<Finished> = Vec::new();
    for visit in walk(root) {
        let derivation: &Derivation = match visit {
            // Stores are named in the order in which the run meets them.
            Visit::Enter(entered) => {
                let before = entered.judgement.before.as_ref();
                stores_before.push(before.map(|store| names.store(store)));
                continue;
            }
            Visit::Leave(left) => left,
        };
        let judgement: &Judgement = &derivation.judgement;
        let (mut premises, mut terms, mut results) = (Vec::new(), Vec::new(), Vec::new());
        for premise in finished.drain(finished.len() - derivation.premises.len()..) {
            premises.push(premise.index);
            terms.push(premise.term);
            results.push(premise.result);
        }
        let term: Formula = printed(&judgement.term, names);
        let goes_on: bool = terms.len() > 1 && goes_on(derivation, &term, &terms[terms.len() - 1]);
        let term: Shortened = names.shorten('S', term, &terms);
        let result: Option<Formula> = judgement.result.as_ref().map(|it| printed(it, names));
        let letter: char = if judgement.arrow == Arrow::Small {
            'S'
        } else {
            'V'
        };
        let result: Shortened = names.shorten(letter, result.unwrap_or_default(), &results);
        let before: Option<Formula> = stores_before.pop().flatten();
        let left: Formula = formula::configuration(term.shown(), before.clone());
        let right: Formula = if derivation.complete {
            let after = judgement.after.as_ref().map(|store| names.store(store));
            formula::configuration(result.shown(), after)
        } else {
            vec![formula::symbol("?")]
        };
        for (place, mut leaf) in leaves(derivation, names).into_iter().enumerate() {
            name_store(&mut leaf.formula, before.as_deref());
            premises.insert(
                if place < derivation.leading {
                    place
                } else {
                    premises.len()
                },
                nodes.len(),
            );
            nodes.push(leaf);
        }
        let node = Node {
            kind: Kind::Inference(derivation.rule),
            arrow: left.len() + 1,
            formula: formula::relation(left, sign(judgement.arrow), right),
            goes_on: goes_on && derivation.failed_premise.is_none(),
            premises,
        };
        if !accept(&node) {
            return None;
        }
        let index: usize = nodes.len();
        nodes.push(node);
        finished.push(Finished {
            index,
            term,
            result,
        });
    }
    Some(nodes)
}

fn printed(phrase: &Phrase, names: &mut Names) -> Formula {
    formula::unmarked(names.term(phrase.doc(Print::WHOLE)))
}

fn leaves(derivation: &Derivation, names: &mut Names) -> Vec<Node> {
    let conditions = derivation.conditions.iter();
    let conditions = conditions.map(|condition| Node::leaf(Kind::Leaf, printed(condition, names)));
    let failed = derivation.failed_premise.iter().map(|premise| {
        let cross: Formula = vec![formula::symbol("✗"), Piece::Space];
        Node::leaf(Kind::Failed, [cross, formula::prose(premise)].concat())
    });
    conditions.chain(failed).collect()
}

/// Makes `σ(x)` and `⟨e, σ⟩` speak of the store as their judgement does.
fn name_store(condition: &mut Formula, store: Option<&[Piece]>) {
    let is_store = |pair: &[Piece]| pair[0].text() == "σ" && ["⟩", "("].contains(&pair[1].text());
    let Some(at) = condition.windows(2).position(is_store) else {
        return;
    };
    match store.filter(|store| store.len() == 1 || condition[at + 1].text() == "⟩") {
        Some(store) => drop(condition.splice(at..=at, store.iter().cloned())),
        None => condition[at] = Piece::Meta("σ".to_owned()),
    }
}

fn goes_on(derivation: &Derivation, term: &[Piece], last: &Shortened) -> bool {
    let same_rule: bool = (derivation.premises.last()).is_some_and(|it| it.rule == derivation.rule);
    let before_last: Option<&[Piece]> = term.strip_suffix(last.whole());
    match before_last {
        Some([]) => true,
        Some([.., separator, Piece::Space]) => same_rule && separator.text() == ";",
        _ => false,
    }
}

fn sign(arrow: Arrow) -> &'static str {
    match arrow {
        Arrow::Small => "→",
        Arrow::Big => "⇓",
        Arrow::Evaluates => "⟹",
    }
}
