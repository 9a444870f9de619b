//! Reads the equations of functions.

use super::cases::Case;
use super::implied::Surroundings;
use super::phrases::{Misparse, Phrase};
use super::reader::Reader;
use super::scope::Scope;
use super::successors::undo_sums;
use super::variables::{self, Variables};
use crate::definition::grammar::{DeclaredFunction, PseudoSort, later_files_first};
use crate::definition::outline::Text;
use crate::definition::parser::{Action, Lexeme, Operand, Tree};
use crate::definition::symbols::pieces;
use crate::definition::{Computation, Equation, Function, Piece, Premise, Problem, Schema};

/// An equation whose premises are still as they are written.
struct Unordered<'t> {
    text: &'t Text,
    scope: Scope,
    equation: Equation,
}

impl Reader<'_> {
    pub fn functions(&self) -> Vec<Function> {
        let function = |id: usize| {
            let mut declarations: Vec<&DeclaredFunction> =
                self.syntax.functions.iter().filter(|it| it.function == id).collect();
            let text = pieces(&declarations[0].symbols, |operand| operand);
            declarations = later_files_first(&declarations);
            let equations = declarations.iter().flat_map(|&declared| {
                declared.declaration.block.iter().map(move |text| (declared, text))
            });
            let read = |(declared, text)| {
                let read = |case: Case| self.equation_of(declared, text, case);
                let whole = Case { left: None, text: Text::clone(text), conditions: Vec::new() };
                (read(whole).map(|it| vec![it]))
                    .or_else(|problems| {
                        self.cases(text).ok_or(problems)?.into_iter().map(read).collect()
                    })
                    .map_err(|problems| self.errors.borrow_mut().extend(problems))
                    .ok()
            };
            if declarations.iter().all(|it| it.declaration.block.is_empty()) {
                let problem: Problem = declarations[0].declaration.body.error(
                    "this function has no equations",
                    "write them on the lines below, indented",
                );
                self.errors.borrow_mut().push(problem);
            }
            (text, equations.filter_map(read).flatten().collect())
        };
        let functions: Vec<(Vec<Piece>, Vec<Unordered>)> =
            (0..self.syntax.function_count()).map(function).collect();
        let has_effects = |Unordered { equation, .. }: &Unordered| {
            equation.premises.iter().any(|premise| self.has_effects(&premise.condition))
                || self.calls_with_effects(&equation.result)
        };
        while let Some(id) = (0..functions.len()).find(|id| {
            !self.functions_with_effects.borrow().contains(id)
                && functions[*id].1.iter().any(has_effects)
        }) {
            self.functions_with_effects.borrow_mut().push(id);
        }
        let in_order = |(text, equations): (Vec<Piece>, Vec<Unordered>)| {
            let equations =
                equations.into_iter().filter_map(|it| self.or_report(self.in_order(it)));
            Function { text, equations: equations.collect() }
        };
        functions.into_iter().map(in_order).collect()
    }

    fn in_order(
        &self,
        Unordered { text, scope, equation }: Unordered,
    ) -> Result<Equation, Problem> {
        let mut known: Variables = variables::bound(&equation.arguments);
        let premises: Vec<Premise> = self.ordered(equation.premises, &scope, &mut known, text)?;
        self.check_known(variables::all([&equation.result]), known, &scope, text)?;
        self.note_substitutions(&scope, text);
        Ok(Equation { premises, ..equation })
    }

    fn equation_of<'t>(
        &self,
        declared: &DeclaredFunction,
        whole: &'t Text,
        Case { left, ref text, mut conditions }: Case,
    ) -> Result<Unordered<'t>, Vec<Problem>> {
        let mut scope = Scope::default();
        // What follows `stuck` is not in the grammar's words.
        let stuck =
            text.around("stuck").filter(|_| !self.lexicon.has("stuck")).map(|(before, _)| {
                let rest: &str = ["when", "where", "if", "and", ","]
                    .iter()
                    .find_map(|word| before.str().strip_suffix(word))
                    .unwrap_or(before.str());
                (before.part(0..rest.len()), text.from(before.str().len()))
            });
        let (mut arguments, result) = self
            .sides_of(
                declared,
                left.as_ref(),
                stuck.as_ref().map_or(text, |(before, _)| before),
                &mut scope,
                &mut conditions,
            )
            .map_err(|problem| vec![problem])?;
        conditions.extend(stuck.map(|(_, premise)| premise));
        let mut problems: Vec<Problem> = Vec::new();
        let mut premises: Vec<Premise> = self.all_premises(&mut scope, &conditions, &mut problems);
        if self.check_patterns(&arguments, &scope, text).is_err() {
            undo_sums(&mut arguments, &mut premises, &mut scope);
            problems.splice(0..0, self.check_patterns(&arguments, &scope, text).err());
        }
        if !problems.is_empty() {
            return Err(problems);
        }
        let around =
            Surroundings { matched: &arguments, built: std::slice::from_ref(&result), earlier: 0 };
        self.imply(&mut scope, &mut premises, around, text).map_err(|problem| vec![problem])?;
        let equation = Equation { variables: self.variables(&scope), arguments, premises, result };
        Ok(Unordered { text: whole, scope, equation })
    }

    fn sides_of(
        &self,
        declared: &DeclaredFunction,
        left: Option<&Text>,
        text: &Text,
        scope: &mut Scope,
        conditions: &mut Vec<Text>,
    ) -> Result<(Vec<Schema>, Schema), Problem> {
        let mut lexemes: Vec<Lexeme> = left.map_or(Ok(Vec::new()), |it| self.lex(it))?;
        lexemes.extend(self.lex(text)?);
        let phrase: Phrase = match lexemes.as_slice() {
            [before @ .., comma, last]
                if last.is("otherwise") && comma.is(",") && !before.is_empty() =>
            {
                Phrase(before)
            }
            [before @ .., last] if last.is("otherwise") && !before.is_empty() => Phrase(before),
            all => Phrase(all),
        };
        let call = self.syntax.pseudo_sort(PseudoSort::Call);
        let mut first_miss: Option<Misparse> = None;
        let mut splits = phrase.splits(|lexeme| lexeme.is("=")).take(8);
        let found: Option<(Tree, Phrase)> = splits.find_map(|(left, _, right)| {
            Some((
                self.parse(left, call)
                    .map_err(|miss| first_miss = first_miss.take().or(Some(miss)))
                    .ok()?,
                right,
            ))
        });
        let hint = || format!("write it as in `{}`", declared.declaration.body.tidy());
        let Some((left, right)) = found else {
            return Err(first_miss.map_or_else(
                || text.error("an equation has `=` between its sides", hint()),
                |miss| self.explain(miss, text, "left side"),
            ));
        };
        let action = Action::Compute(Computation::Call(declared.function));
        let Some(typing) = left.root().typings(call).find(|typing| typing.action == action) else {
            return Err(text
                .at(left.root().span())
                .error("this equation is about another function", hint()));
        };
        let operands = left.root().operands(typing).into_iter();
        let arguments: Vec<Schema> = operands
            .map(|operand| Ok(self.operand(scope, operand)?.0))
            .collect::<Result<_, _>>()
            .map_err(|error| text.problem(error))?;
        let (tree, _) = self
            .before_conditions(right, text, conditions, |phrase| {
                self.parse(phrase, declared.result)
            })
            .map_err(|miss| self.explain(miss, text, "equation"))?;
        let result: Schema = self
            .built(scope, Operand::Written(tree.root(), declared.result))
            .map_err(|error| text.problem(error))?;
        Ok((arguments, result))
    }
}
