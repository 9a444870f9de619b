//! Numbers, characters and strings.

use super::lowerer::{Lowered, Lowerer};
use super::syntax::Syntax;
use crate::lang::lama::value::Value;
use crate::semantics::Name;
use crate::syntax::{Diagnostic, Span};

fn unquoted(text: &str) -> &str {
    let mut characters = text.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}

impl Lowerer<'_> {
    /// The value, and the spelling if it is no numeral.
    pub(super) fn constant(&self, syntax: Syntax, negated: bool) -> Lowered<(Value, Option<Name>)> {
        let text: &str = self.text(syntax);
        let (number, spelling): (i64, Option<Name>) = match (syntax.kind(), unquoted(text)) {
            ("integer", _) => (self.integer(syntax, negated)?, None),
            ("boolean", _) => ((text == "true").into(), Some(text.into())),
            (_, inside) => {
                let character: char = match inside {
                    "\\n" => '\n',
                    "\\t" => '\t',
                    _ => inside.chars().next().unwrap_or_default(),
                };
                (u32::from(character).into(), Some(format!("'{inside}'").into()))
            }
        };
        Ok((Value::integer(number), spelling))
    }

    fn integer(&self, syntax: Syntax, negated: bool) -> Lowered<i64> {
        match self.text(syntax).parse::<i64>() {
            Ok(size) if size <= Value::LARGEST + i64::from(negated) => {
                Ok(if negated { -size } else { size })
            }
            _ => Err(Diagnostic::new(Span::of(syntax), "this integer does not fit in 63 bits")
                .with_hint(format!("the largest is {}", Value::LARGEST))),
        }
    }

    pub(super) fn string(&self, syntax: Syntax) -> Name {
        unquoted(self.text(syntax))
            .replace("\"\"", "\"")
            .replace("\\n", "\n")
            .replace("\\t", "\t")
            .into()
    }
}
