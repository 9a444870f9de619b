//! What a rule file says, once it has been read, extended and checked.

use crate::semantics;
use crate::syntax::{Class, Source, Span};
use crate::term::{
    Binder, Collection, CollectionOperation, FormId, Joint, Operator, Order, Production, SortId,
    Term,
};
use std::rc::Rc;

/// An index into a rule's `variables`.
pub type VariableId = usize;
pub type RelationId = usize;
pub type RuleId = usize;
pub type FunctionId = usize;

/// The most metavariables that one rule or equation may have.
pub const MOST_VARIABLES: usize = 64;

#[derive(Clone, Default)]
pub struct Grammar {
    /// A `FormId` is an index into this.
    pub forms: Vec<Form>,
    /// A `SortId` is an index into this.
    pub sorts: Vec<Sort>,
    pub productions: Vec<Production>,
    /// The forms, such as `Var x`, that only spell a variable.
    pub variable_forms: Vec<FormId>,
    /// The forms, such as `∀α…. τ`, that are just their body if they bind no names.
    pub schemes: Vec<FormId>,
    /// The links of the sequences that are declared `unordered`.
    pub unordered_forms: Vec<(FormId, Order)>,
}

#[derive(Clone)]
pub struct Form {
    /// Its tokens in their usual spellings, with `_` for each operand and one space between: `while ( _ ) _`, `_ <= _`.
    /// It names the form in every grammar that has it.
    pub key: String,
    pub kind: FormKind,
    pub binders: Vec<Binder>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormKind {
    Plain,
    /// An element and the rest of a list. Lists with one separator share this form.
    ListCell,
    /// The end of every list.
    ListEnd,
    /// A member of a class of operators, such as the `+` of `op ::= + | -`.
    Operator {
        /// The form `_ + _`.
        applied: FormId,
        /// What it computes, if it is one of WHILE's.
        computes: Option<Operator>,
    },
}

#[derive(Clone, Default)]
pub struct Sort {
    /// A list and a part of a deeper pattern have no root. A leaf's root is its word, such as `integer`.
    pub roots: Vec<String>,
    /// Each production is `FormId::HOLE`, or has just one operand that holds the hole.
    pub is_context: bool,
    /// What a map of this sort gives for a key that it lacks. It has no metavariables.
    pub default: Option<Schema>,
    /// How its terms hold their items, if they are maps or sequences.
    pub collection: Option<Collection>,
    /// The sorts of the values of such a collection's entries, or else of its elements.
    pub held: Vec<SortId>,
    pub spelling: MapSpelling,
    /// Whether rules apply its maps to terms, as in `S τ`. Then `S α` is `α` where `S` has no such key.
    pub is_substitution: bool,
    /// Whether rules use `∪`, `∩`, `∖` or `⊆` on it.
    pub is_used_as_set: bool,
}

/// How the maps of one sort are printed.
#[derive(Clone, Default)]
pub struct MapSpelling {
    /// The sort is declared with this sign, if not with `↦`.
    pub in_braces: Option<Sign>,
    /// Whether rules write them as in `Γ, x : τ`, and with which sign.
    pub has_commas: bool,
    pub after_comma: Option<Sign>,
    /// Whether a judgement has a comma of its own beside them.
    pub is_beside_comma: bool,
}

/// What stands between a key and its value.
#[derive(Clone, Copy)]
pub struct Sign {
    pub text: &'static str,
    /// Whether a space stands before it, and after it.
    pub spaces: [bool; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RelationKind {
    SmallSteps,
    BigSteps,
    Other,
}

/// All the judgements that have the same tokens.
pub struct Relation {
    pub kind: RelationKind,
    /// Each declaration of the relation gives one, in order.
    pub signatures: Vec<Slots>,
    /// Among these tokens a `Piece::Variable` is a slot. The inputs are numbered first, and then the results.
    pub text: Vec<Piece>,
}

/// The sorts of a judgement's slots, each list from left to right.
///
/// Where a side of a small step, or a bracketed part of it, is itself a term of the grammar, it is one slot: beside
/// `γ ::= ⟨c, σ⟩ | σ`, the judgement `⟨c, σ⟩ → γ` has one input, whose sort has no name and just the production `⟨c, σ⟩`.
#[derive(Clone, Debug)]
pub struct Slots {
    pub inputs: Vec<SortId>,
    pub results: Vec<SortId>,
}

/// How a program is run.
pub struct Run {
    pub relation: RelationId,
    /// The sorts of the metavariables in `start` and `finals`. Those of `start` stand once each.
    pub variables: Vec<Variable>,
    /// The relation's inputs at step 0. A metavariable is `program`, or else a map, which starts empty.
    pub start: Vec<Schema>,
    pub program: VariableId,
    /// The map that `--set` fills.
    pub store: Option<VariableId>,
    /// Patterns over the relation's inputs, for small steps. The default is filled in.
    pub finals: Vec<Vec<Schema>>,
    /// A run has also finished if one of these, such as `e val`, holds of the term in the program's place.
    pub final_judgements: Vec<RelationId>,
}

pub struct Rule {
    /// Its name, and its text for figures.
    pub shown: &'static semantics::Rule,
    pub place: Place,
    pub variables: Vec<Variable>,
    /// Its inputs are patterns, and its results are built.
    pub conclusion: Judgement,
    /// The premises are in the order in which they can be taken.
    pub premises: Vec<Premise>,
}

impl Rule {
    /// The metavariables that nothing determines, in the order in which they are needed.
    pub fn open(&self) -> impl Iterator<Item = VariableId> {
        self.premises.iter().filter_map(|it| match it.condition {
            Condition::Open(id) => Some(id),
            _ => None,
        })
    }

    pub fn is_open(&self) -> bool {
        self.open().next().is_some()
    }
}

/// Where a rule, an equation or a claim is written.
#[derive(Clone)]
pub struct Place {
    pub source: Rc<Source>,
    pub span: Span,
    /// Whether the source is embedded in whilst, so that no editor can open it.
    pub is_built_in: bool,
}

#[derive(Clone)]
pub struct Variable {
    /// The name is as written: `e₁′`, or `v…` for a stretch, whose sort is that of a list.
    pub name: String,
    pub sort: SortId,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Judgement {
    pub relation: RelationId,
    pub inputs: Vec<Schema>,
    pub results: Vec<Schema>,
}

#[derive(Clone)]
pub struct Premise {
    pub condition: Condition,
    /// Its place among the premises as written, from 0.
    pub position: usize,
    /// The premise is kept as written, to be printed with its metavariables filled in.
    pub text: Vec<Piece>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Word(Class, &'static str),
    Space,
    /// `is_operand` says that a compound term would need brackets here.
    Variable {
        id: VariableId,
        is_operand: bool,
    },
}

/// Whatever is not called a pattern here has only metavariables that are known by then.
#[derive(Clone)]
#[cfg_attr(test, derive(strum::EnumCount))]
pub enum Condition {
    /// Its results are patterns.
    Judgement(Judgement),
    /// `C →* C′`. Here `results` is a pattern for each of the relation's *inputs*, carried ones too.
    Steps(Judgement),
    /// `C ↛`
    NoStep(RelationId, Vec<Schema>),
    /// `not (P)`, and also `A ≠ B` and each `∉`. What `P` would bind stays unknown.
    Not(Box<Condition>),
    /// `A = B`
    Match { pattern: Schema, value: Schema },
    /// A truth value.
    Holds(Schema),
    /// `x ∈ dom(σ)`, or with a value `x: τ ∈ Γ`. Both are patterns, so an unknown key takes each in turn.
    /// Besides a map, `map` may be a chain of forms such as `Γ, x: τ`.
    Entry { key: Schema, value: Option<Schema>, map: Schema },
    /// `x ∈ fv(e)`
    Free { name: Schema, term: Schema },
    /// `e ∈ v`
    InSort(Schema, SortId),
    /// `l ∉ dom(σ)` with `l` unknown. It is a location, or a name or a number if its sort has no locations.
    Unused { key: VariableId, map: Schema },
    /// `P₁ … Pₙ`, and what `l₁ = e₁, …, lₙ = eₙ` says of each element.
    Each(Box<Repetition>),
    /// `eⱼ` is at `j` in a list whose indices start at `first`. Both are patterns, so an unknown index takes each in turn.
    Element { list: Schema, first: Schema, index: Schema, element: Schema },
    /// `x fresh`
    Fresh(VariableId),
    /// `output v`
    Output(Schema),
    /// `input n`
    Input(VariableId),
    /// `stuck KIND "text"`
    Stuck { kind: &'static str, message: String },
    /// `⊨ A`, which says that an assertion is true for all integers.
    Valid(Schema),
    /// Nothing before it determines this metavariable, which may be any term that makes the rest hold.
    /// It is never written, and a rule that has one is no algorithm.
    Open(VariableId),
}

impl Condition {
    /// Whether taking it may read or write, leaving aside the functions that it calls.
    pub fn has_effects(&self) -> bool {
        use Condition::{Input, Judgement, Output, Steps};
        match self {
            Condition::Each(it) => it.all().any(|it| it.condition.has_effects()),
            _ => matches!(self, Judgement(_) | Steps(_) | Output(_) | Input(_)),
        }
    }
}

impl Premise {
    /// The position of a premise that is not written, but follows from the rule's ellipses.
    pub const IMPLIED: usize = usize::MAX;

    pub fn is_implied(&self) -> bool {
        self.position == Premise::IMPLIED
    }

    /// Its condition, and those that it repeats.
    pub fn conditions(&self) -> impl Iterator<Item = &Condition> {
        let mut pending: Vec<&Premise> = vec![self];
        std::iter::from_fn(move || {
            let condition: &Condition = &pending.pop()?.condition;
            if let Condition::Each(it) = condition {
                pending.extend(it.all().rev());
            }
            Some(condition)
        })
    }

    /// The judgement that it is, or those that it repeats.
    pub fn judgements(&self) -> impl Iterator<Item = &Judgement> {
        self.conditions().filter_map(|it| match it {
            Condition::Judgement(judgement) => Some(judgement),
            _ => None,
        })
    }
}

/// Premises that are taken in turns, one for each element of some lists.
#[derive(Clone, Default)]
pub struct Repetition {
    pub span: Span,
    /// For `∀l ∈ L. P` this is `l ∈ L`, and there is a turn for each way in which it holds.
    pub over: Vec<Premise>,
    /// Those that are known give each turn an element, and must be equally long. The turns make the others.
    pub columns: Vec<Column>,
    /// The number of turns, where no column is known.
    pub count: Option<Schema>,
    /// The metavariable for a turn's index, and the first index.
    pub counter: Option<(VariableId, Schema)>,
    pub passed: Vec<Passed>,
    pub premises: Vec<Premise>,
    /// A bit for each metavariable that each turn has for itself. Any other is the same in all.
    pub locals: u64,
    /// A bit for each metavariable that the rule needs and only a turn can determine, so that an empty list leaves it open.
    pub open: u64,
}

#[derive(Clone, Copy)]
pub struct Column {
    pub list: VariableId,
    pub element: VariableId,
}

/// What each turn takes from the one before, as `σᵢ₋₁` and `σᵢ` do from `σ₀` to `σₙ`.
#[derive(Clone)]
pub struct Passed {
    pub first: Schema,
    pub before: VariableId,
    pub after: VariableId,
    pub last: VariableId,
}

impl Repetition {
    pub fn all(&self) -> impl DoubleEndedIterator<Item = &Premise> {
        self.over.iter().chain(&self.premises)
    }

    /// The terms that it builds before its first turn.
    pub fn starts(&self) -> impl Iterator<Item = &Schema> {
        let firsts = self.passed.iter().map(|it| &it.first);
        firsts.chain(&self.count).chain(self.counter.iter().map(|(_, first)| first))
    }

    /// The metavariables that have values once it has ended: its lists, and the last of what it passes along.
    pub fn ends(&self) -> impl Iterator<Item = VariableId> {
        self.columns.iter().map(|it| it.list).chain(self.passed.iter().map(|it| it.last))
    }
}

/// A term with metavariables. As a pattern it may have computed parts only where their metavariables are known,
/// or are bound by the rest of the pattern, and then they are compared. A few [can be matched](Schema::can_be_matched).
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(test, derive(strum::EnumCount))]
pub enum Schema {
    /// In a pattern it binds a term of its sort, or else is compared with what it has bound.
    Variable(VariableId),
    /// An integer, a string or a name.
    Literal(Term),
    Form(FormId, Vec<Schema>),
    /// `e₁ op e₂` as syntax, where the metavariable is one of a class of operators.
    Infix(VariableId, Vec<Schema>),
    /// A stretch, and then the rest of a list whose cells have this form. A stretch at a list's end is a plain `Variable`.
    Stretch(FormId, VariableId, Box<Schema>),
    /// `E[e]`
    Plug(VariableId, Box<Schema>),
    /// `∅`, for a map of this sort. As a pattern it matches an empty map.
    EmptyMap(SortId),
    Computed(Computation, Vec<Schema>),
}

/// The operands of each are listed in order.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(test, derive(strum::EnumCount))]
pub enum Computation {
    /// It takes a left and a right operand. `-n` is `0 - n`.
    Operator(Operator),
    /// It takes the metavariable that holds the operator, and then one operand or two.
    ClassOperator,
    Not,
    /// It takes a map and a key, and the map's sort gives the default. It also searches a chain of forms such as `Γ, x: τ`.
    Lookup,
    /// It takes a map, a key and a value; two lists give several at once.
    Update,
    /// `Γ, x : τ` on a map. It is an update whose key comes last, and it can be matched. `{x ↦ v}` extends `EmptyMap`.
    Extend,
    /// An operation on the maps or the sequences of this sort, or with `ANY` on sets.
    Collection(CollectionOperation, SortId),
    /// It takes a map and a key, as in `σ ∖ x`.
    Remove,
    /// It takes a term, and then any number of names, each with its replacement; two lists give several too.
    Substitute,
    /// It takes the function's arguments.
    Call(FunctionId),
    /// A list, a string or a map.
    Length,
    /// It takes a list and an index from 0.
    Element,
    /// A list, a set or a sequence of this sort. It gives a map that has the elements as its keys, for `a ∈ L`.
    Members(SortId),
    /// One term, which is undefined unless it belongs to this sort. It stands wherever that is not sure.
    Narrow(SortId),
}

impl Computation {
    /// Whether it takes a map, a key and a value.
    pub fn is_update(self) -> bool {
        matches!(self, Computation::Update | Computation::Extend)
    }
}

impl Schema {
    /// Whether it is computed, and as a pattern takes a term apart all the same, as `Γ, x : τ` does.
    pub fn can_be_matched(&self) -> bool {
        let Schema::Computed(computation, operands) = self else { return false };
        match computation {
            Computation::Members(_) => matches!(operands[0], Schema::Variable(_)),
            Computation::Narrow(_) | Computation::Extend => true,
            _ => self.joint().is_some(),
        }
    }

    /// How it joins two collections, if it does.
    pub fn joint(&self) -> Option<Joint> {
        match self {
            Schema::Computed(Computation::Collection(CollectionOperation::Join(joint), _), _) => {
                Some(*joint)
            }
            _ => None,
        }
    }
}

pub struct Function {
    /// The text is as declared, such as `A⟦a⟧s`. A `Piece::Variable` is an argument.
    pub text: Vec<Piece>,
    pub equations: Vec<Equation>,
}

pub struct Equation {
    pub variables: Vec<Variable>,
    pub arguments: Vec<Schema>,
    pub premises: Vec<Premise>,
    pub result: Schema,
}

/// For all values of `given`: if the premises hold, so does one of the alternatives.
pub struct Claim {
    pub shown: &'static semantics::Rule,
    pub variables: Vec<Variable>,
    /// The metavariables that no premise determines, in the order in which they are first needed.
    pub given: Vec<VariableId>,
    pub premises: Vec<Premise>,
    /// An alternative holds if all its premises do. A metavariable that is new in one need only exist.
    pub alternatives: Vec<Vec<Premise>>,
}
