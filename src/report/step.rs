//! What is shown of one step, on the screen and in a web page alike.

use crate::semantics::{
    Arrow, Derivation, Doc, Judgement, Machine, Mark, Phrase, Print, Rule, Substitution, Token,
};
use crate::syntax::Class;
use im::ordmap::DiffItem;

/// The term, and which of its tokens are the numbers of choices.
pub fn term(at: &dyn Machine, print: Print) -> (Doc, Vec<usize>) {
    let marked: Option<Doc> = at.nondeterminism().and_then(|at| at.term_with_choices(print));
    marked.map_or_else(|| (at.term(print), Vec::new()), numbered)
}

/// Writes each choice's number before its redex, and says which tokens those are.
fn numbered(marked: Doc) -> (Doc, Vec<usize>) {
    let (mut doc, mut places): (Doc, Vec<usize>) = (Doc::default(), Vec::new());
    let mut waiting: Vec<usize> = Vec::new();
    for token in marked.tokens {
        match token {
            Token::Mark(Mark::Choice(number)) => waiting.push(number),
            Token::Word(..) if !waiting.is_empty() => {
                waiting.sort_unstable();
                let numbers: Vec<String> = waiting.drain(..).map(|it| it.to_string()).collect();
                places.push(doc.tokens.len());
                doc.word(Class::Plain, format!("{}▶", numbers.join(",")));
            }
            _ => {}
        }
        doc.push(token);
    }
    (doc, places)
}

/// Where the argument of the `last` step went, and what was renamed for it.
pub fn after_substituting(last: &Substitution, print: Print) -> Vec<Doc> {
    let marked = |mark: Mark, doc: Doc| Doc {
        tokens: [vec![Token::Mark(mark)], doc.tokens, vec![Token::EndMark]].concat(),
    };
    let name = |name: &str| Doc::of(Class::Variable, name.to_owned());
    let argument: Doc = last.argument.doc(print);
    let fate: Doc = Doc::spaced(match last.is_used {
        true => [marked(Mark::Produced, argument), prose("took the place of"), name(&last.name)],
        false => [argument, prose("was dropped: nothing used"), name(&last.name)],
    });
    let renamings = last.renamed.iter().map(|[old, new]| {
        let new: Doc = marked(Mark::Renamed, name(new));
        Doc::spaced([name(old), prose("became"), new, prose("to avoid capture")])
    });
    [fate].into_iter().chain(renamings).collect()
}

/// The `next` step's redex with its parts, if the `term` has its binder within a name.
pub fn opened_redex(next: &Substitution, term: &Doc, print: Print) -> Option<Doc> {
    let is_in_view: bool = term.tokens.contains(&Token::Mark(Mark::Bound));
    (!is_in_view).then(|| Doc::spaced([prose("next:"), next.redex.doc(print)]))
}

fn prose(words: &'static str) -> Doc {
    Doc::spaced(words.split(' ').map(|word| Doc::of(Class::Punctuation, word)))
}

/// The nodes of a step's derivation, from the axiom to the root.
pub fn levels(tree: &Derivation) -> Vec<&Derivation> {
    let is_step = |node: &&Derivation| node.judgement.arrow == Arrow::Small;
    let mut levels: Vec<&Derivation> = std::iter::successors(Some(tree), |level| {
        let mut steps = level.premises.iter().filter(is_step);
        steps.next().filter(|_| is_step(level) && steps.next().is_none())
    })
    .collect();
    levels.reverse();
    levels
}

/// The node at which a partial derivation fails.
pub fn failed(tree: &Derivation) -> &Derivation {
    let nodes = std::iter::successors(Some(tree), |node| {
        node.premises.last().filter(|last| !last.complete)
    });
    nodes.last().unwrap_or(tree)
}

/// Each premise that holds, without its own derivation.
pub fn premises(node: &Derivation) -> Vec<Phrase> {
    let held = node.premises.iter().filter(|premise| premise.complete);
    let held = held.map(|premise| judgement(&premise.judgement));
    node.interleave(held.collect(), node.conditions.iter().cloned())
}

pub fn judgement(judgement: &Judgement) -> Phrase {
    let sides: [Phrase; 3] = sides(judgement);
    Phrase::new(move |print| Doc::spaced(sides.iter().map(|side| side.doc(print))))
}

/// The rule as the notes state it.
pub fn stated(rule: &Rule) -> String {
    let conditions = rule.premises.iter().copied().chain([rule.when]);
    let conditions: Vec<&str> = conditions.filter(|part| !part.is_empty()).collect();
    match conditions.is_empty() {
        true => rule.conclusion.to_owned(),
        false => format!("{}  if {}", rule.conclusion, conditions.join(" and ")),
    }
}

/// What stands left of the arrow, the arrow, and what stands right of it. The Store pane has the store.
pub fn sides(judgement: &Judgement) -> [Phrase; 3] {
    if let Some(declared) = &judgement.declared {
        return [&declared.left, &declared.arrow, &declared.right].map(Phrase::clone);
    }
    let whole: Judgement = judgement.clone();
    let arrow = Doc::of(Class::Punctuation, judgement.arrow.sign());
    [judgement.term.clone(), arrow.into(), Phrase::new(move |print| result(&whole, print))]
}

/// The right of the arrow, with the store if the step changes it or leaves nothing else.
fn result(judgement: &Judgement, print: Print) -> Doc {
    let mut doc: Doc =
        judgement.result.as_ref().map(|result| result.doc(print)).unwrap_or_default();
    let written =
        judgement.before.as_ref().zip(judgement.after.as_ref()).and_then(|(before, after)| {
            match before.diff(after).next()? {
                DiffItem::Add(name, value) | DiffItem::Update { new: (name, value), .. } => {
                    Some((name, value))
                }
                DiffItem::Remove(..) => None,
            }
        });
    if written.is_some() && judgement.result.is_some() {
        doc.word(Class::Punctuation, ",").space();
    }
    match written {
        Some((name, value)) => doc.word(Class::Plain, format!("σ[{name} ↦ {}]", value.brief())),
        None if judgement.result.is_none() => doc.word(Class::Plain, "σ"),
        None => &mut doc,
    };
    doc
}
