//! Reads the nodes of a tree that has been cut up: which are judgements, which side conditions, and which gaps.

use super::assertions;
use crate::definition::{RelationId, RelationKind, RuleId};
use crate::engine::Goal;
use crate::exercise::naming;
use crate::exercise::setting::Setting;
use crate::exercise::written::tree::{self, Drawing};
use crate::exercise::written::{self, Claim, Definition, Lexicon, Sides, Text};
use crate::syntax::{Diagnostic, Span};
use crate::term::Term;

pub struct Node {
    pub span: Span,
    pub claim: Claim,
    pub rule: Option<Span>,
    pub conditions: Vec<Span>,
    pub premises: Vec<usize>,
    /// A `…` that stands for whatever premises it lacks.
    pub gap: Option<Span>,
    /// It is a side condition in the form of a judgement, which need only be true.
    pub is_aside: bool,
    /// It is such a side condition, and has a bare `σ` for the store that its rule gives it.
    pub has_own_store: bool,
}

#[derive(Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// The root, and then any that are given and never used.
    pub roots: Vec<usize>,
}

impl Tree {
    /// Each node once, from left to right.
    pub fn premises_first(&self) -> Vec<usize> {
        let (mut order, mut is_met): (Vec<usize>, Vec<bool>) =
            (Vec::new(), vec![false; self.nodes.len()]);
        let mut pending: Vec<(usize, bool)> =
            self.roots.iter().map(|&root| (root, false)).collect();
        while let Some((index, is_done)) = pending.pop() {
            if is_done {
                order.push(index);
            } else if !std::mem::replace(&mut is_met[index], true) {
                pending.push((index, true));
                pending.extend(self.nodes[index].premises.iter().rev().map(|&it| (it, false)));
            }
        }
        order
    }
}

pub fn sides<'a>(
    drawing: &'a Drawing,
    setting: &Setting,
    is_set: bool,
    lexicon: &'a Lexicon,
) -> Result<Sides<'a>, Diagnostic> {
    let definition = |&(name, body): &(Span, Span)| Definition {
        name: drawing.text.at(name),
        body: drawing.text.at(body),
    };
    let definitions: Vec<Definition> = drawing.definitions.iter().map(definition).collect();
    let root: Text = drawing.text.at(drawing.nodes[drawing.roots[0]].claim);
    Sides::new(setting, is_set, lexicon, &definitions, Some(written::opening(root)))
}

/// Under rules for statements, as in the books, an expression is evaluated with no tree of its own.
pub fn is_aside(setting: &Setting, goal: &Goal) -> bool {
    let definition = &setting.engine.definition;
    let is_statement = |term: &Term| {
        definition.statements.iter().any(|&sort| setting.engine.signature.belongs(term, sort))
    };
    setting.reader.is_some()
        && !definition.statements.is_empty()
        && definition.relations[goal.relation].kind == RelationKind::BigSteps
        && !setting.shapes.flat(&goal.inputs).any(is_statement)
}

/// Reads a judgement by itself, where no name is defined.
pub fn lone_claim(
    text: Text,
    setting: &Setting,
    is_set: bool,
    lexicon: &Lexicon,
) -> Result<Claim, Diagnostic> {
    Sides::new(setting, is_set, lexicon, &[], Some(written::opening(text)))?.claim(text, &[])
}

/// What one piece of a drawing is.
enum Content {
    Judgement(usize),
    Condition,
    Gap,
}

pub fn read(drawing: &Drawing, sides: &Sides) -> Result<Tree, Diagnostic> {
    let mut tree = Tree::default();
    let contents: Vec<Content> =
        (drawing.nodes.iter().map(|node| content(drawing, sides, node, &mut tree)))
            .collect::<Result<_, Diagnostic>>()?;
    for (drawn, content) in drawing.nodes.iter().zip(&contents) {
        let Content::Judgement(index) = *content else {
            continue;
        };
        for &premise in &drawn.premises {
            let (node, span): (&mut Node, Span) =
                (&mut tree.nodes[index], drawing.nodes[premise].claim);
            match contents[premise] {
                Content::Judgement(premise) => node.premises.push(premise),
                Content::Condition => node.conditions.push(span),
                Content::Gap => node.gap = Some(span),
            }
        }
        for &span in &drawn.conditions {
            beside(sides, drawing.text.at(span), index, &mut tree);
        }
    }
    for &root in &drawing.roots {
        match contents[root] {
            Content::Judgement(index) => tree.roots.push(index),
            _ if tree.roots.is_empty() => return Err(sides.no_judgement(drawing.nodes[root].claim)),
            _ => {}
        }
    }
    tree.nodes[tree.roots[0]].is_aside = false;
    for node in tree.nodes.iter_mut().filter(|node| node.is_aside) {
        let (inputs, is_letter) =
            (&mut node.claim.inputs, |it: &Span| sides.stores.is_letter(drawing.text.at(*it)));
        node.has_own_store = inputs.stated.map_places.first().is_some_and(is_letter);
        if node.has_own_store {
            (inputs.stated.parts.maps, inputs.undefined_store) = (Vec::new(), None);
        }
    }
    Ok(tree)
}

fn content(
    drawing: &Drawing,
    sides: &Sides,
    drawn: &tree::Node,
    tree: &mut Tree,
) -> Result<Content, Diagnostic> {
    let (setting, text): (&Setting, Text) = (&sides.setting, drawing.text.at(drawn.claim));
    let is_leaf: bool = drawn.premises.is_empty() && drawn.rule.is_none();
    // `derive` marks where a tree fails.
    let is_failure: bool = text.strip(&["✗"]).is_some()
        || (text.strip(&["X "]).is_some() && drawing.text.text.contains(" ?"));
    if drawn.premises.is_empty() && (is_gap(text) || (is_failure && is_leaf && !drawn.has_bar)) {
        return Ok(Content::Gap);
    }
    if is_leaf && !sides.lexicon.signs.are_in(text) {
        return Ok(Content::Condition);
    }
    let all: Vec<RuleId> = (0..setting.engine.definition.rules.len()).collect();
    let named: Vec<RuleId> = drawn
        .rule
        .map_or(Vec::new(), |name| naming::meant(setting, drawing.text.at(name).text, &all));
    let mut preferred: Vec<RelationId> = named
        .iter()
        .map(|&rule| setting.engine.definition.rules[rule].conclusion.relation)
        .collect();
    preferred.dedup();
    let may_be_condition: bool = [
        " = ",
        "≠",
        "!=",
        "∈",
        "∉",
        " in ",
        "notin",
        "→*",
        "->*",
        "↛",
        "-/->",
        "not (",
        "⊆",
        "⊇",
        "⊈",
        " ⇒ ",
        " implies ",
    ]
    .iter()
    .any(|it| text.text.contains(it));
    match sides.claim(text, &preferred) {
        Ok(claim) => {
            Ok(Content::Judgement(add(setting, claim, text.span(), drawn.rule, is_leaf, tree)))
        }
        // An implication may have a bar of its own, or a reason such as `by arithmetic`.
        Err(_) if drawn.premises.is_empty() && assertions::read(sides, text).is_some() => {
            Ok(Content::Condition)
        }
        Err(_)
            if is_leaf
                && !drawn.has_bar
                && may_be_condition
                && (sides.lexicon.is_own_grammar && !text.text.contains(['⇓', '⊢'])) =>
        {
            Ok(Content::Condition)
        }
        Err(error) => Err(error),
    }
}

fn is_gap(text: Text) -> bool {
    !text.is_empty() && text.text.chars().all(|it| "….⋮⋯· ".contains(it))
}

fn add(
    setting: &Setting,
    claim: Claim,
    span: Span,
    rule: Option<Span>,
    is_leaf: bool,
    tree: &mut Tree,
) -> usize {
    tree.nodes.push(Node {
        is_aside: is_leaf && claim.goal(setting, &[]).is_some_and(|goal| is_aside(setting, &goal)),
        has_own_store: false,
        span,
        claim,
        rule,
        conditions: Vec::new(),
        premises: Vec::new(),
        gap: None,
    });
    tree.nodes.len() - 1
}

/// Gives a node what follows its `since`, where a judgement is a premise.
fn beside(sides: &Sides, mut text: Text, index: usize, tree: &mut Tree) {
    /// A judgement in ASCII has commas that no bracket is known to hold.
    const MOST_COMMAS: usize = 4;
    while !text.is_empty() {
        let ends = written::separators(text, &[',']).take(MOST_COMMAS).chain([text.text.len()]);
        let mut pieces =
            ends.map(|end| text.before(end)).filter(|it| sides.lexicon.signs.are_in(*it));
        let found = pieces.find_map(|piece| Some((piece, sides.claim(piece, &[]).ok()?)));
        let Some((piece, claim)) = found else {
            match is_gap(text) {
                true => tree.nodes[index].gap = Some(text.span()),
                false => tree.nodes[index].conditions.push(text.span()),
            }
            return;
        };
        let premise: usize = add(&sides.setting, claim, piece.span(), None, true, tree);
        tree.nodes[index].premises.push(premise);
        let rest: Text = text.after_place(piece.end());
        text = rest.strip(&[","]).unwrap_or(rest);
    }
}
