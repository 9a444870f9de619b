//! The operators in force at the point that lowering has reached.

use crate::lang::lama::tree::{Action, Grouping, Level, LevelId, Operator, Tree};
use crate::lang::lama::value::{Binop, Std};
use crate::semantics::Name;
use std::collections::HashMap;

pub struct OperatorTable {
    table: HashMap<Name, Operator>,
    /// What each definition replaced, to be put back when its scope ends.
    replaced: Vec<(Name, Option<Operator>)>,
}

impl OperatorTable {
    /// Those that `tree` has, or else the built-in ones.
    pub fn of(tree: &mut Tree) -> OperatorTable {
        if tree.levels.is_empty() {
            use Grouping::{Left, Neither, Right};
            let groupings = [Right, Right, Left, Left, Neither, Left, Left];
            tree.levels =
                (0..).zip(groupings).map(|(rank, grouping)| Level { rank, grouping }).collect();
            let binops =
                Binop::ALL.map(|(binop, symbol, level)| (symbol, level, Action::Binop(binop)));
            let others = [
                (":=", LevelId::ASSIGN, Action::Assign),
                (":", LevelId::CONS, Action::Cons),
                ("=", LevelId::COMPARE, Action::Builtin(Std::Equal)),
                ("++", LevelId::SUM, Action::Builtin(Std::Join)),
            ];
            for (symbol, level, action) in binops.into_iter().chain(others) {
                tree.operators.insert(symbol.into(), Operator { level, action });
            }
        }
        OperatorTable { table: tree.operators.clone(), replaced: Vec::new() }
    }

    pub fn current(&self) -> HashMap<Name, Operator> {
        self.table.clone()
    }

    pub fn get(&self, symbol: &str) -> Option<Operator> {
        self.table.get(symbol).copied()
    }

    pub fn named(&self, symbols: &str) -> Option<(Name, Operator)> {
        let (symbol, operator) = self.table.get_key_value(&*plain(symbols))?;
        Some((symbol.clone(), *operator))
    }

    pub fn define(&mut self, symbol: Name, operator: Operator) {
        let before: Option<Operator> = self.table.insert(symbol.clone(), operator);
        self.replaced.push((symbol, before));
    }

    pub fn count(&self) -> usize {
        self.replaced.len()
    }

    pub fn forget_since(&mut self, count: usize) {
        for (symbol, before) in self.replaced.drain(count..).rev() {
            match before {
                Some(operator) => self.table.insert(symbol, operator),
                None => self.table.remove(&symbol),
            };
        }
    }
}

/// Undoes what typesetting does to an operator.
pub fn plain(symbols: &str) -> String {
    let mut text = String::new();
    for symbol in symbols.chars() {
        match symbol {
            '−' | '–' => text.push('-'),
            '×' | '·' | '∗' | '⋅' => text.push('*'),
            '÷' => text.push('/'),
            '≔' | '←' => text.push_str(":="),
            '∧' => text.push_str("&&"),
            '∨' => text.push_str("!!"),
            '≠' => text.push_str("!="),
            '≤' | '⩽' => text.push_str("<="),
            '≥' | '⩾' => text.push_str(">="),
            other => text.push(other),
        }
    }
    text
}
