//! Values and stores in JSON.

use crate::semantics::{Bindings, Datum};
use serde_json::Value;

pub fn datum(datum: &Datum) -> Value {
    match datum {
        Datum::Integer(number) => {
            let digits: String = number.to_string();
            digits.parse().map_or(Value::String(digits), Value::Number)
        }
        Datum::Boolean(truth) => Value::Bool(*truth),
        Datum::Array(elements) => elements.iter().map(self::datum).collect(),
        Datum::Text(text) => Value::from(&**text),
        Datum::Named(term) => Value::from(&*term.in_full),
        Datum::Nothing => Value::Null,
    }
}

pub fn store(store: &Bindings) -> Value {
    let entries = store.iter().map(|(name, value)| (name.to_string(), datum(value)));
    Value::Object(entries.collect())
}
