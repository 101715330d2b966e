//! Takes parts out of a wiring for as long as it keeps showing a difference.
//!
//! It works on the serialized form, so that a new field of the wiring shrinks without more code.

use serde_json::Value;

use super::tidy::tidy;
use super::wiring::Wiring;

pub(super) fn shrink(
    mut wiring: Wiring,
    mut still_differs: impl FnMut(&Wiring) -> anyhow::Result<bool>,
) -> anyhow::Result<Wiring> {
    loop {
        let before = wiring.clone();
        let mut position = 0;
        let mut smaller = reductions(&wiring)?;

        while let Some(candidate) = smaller.get(position) {
            if still_differs(candidate)? {
                wiring = candidate.clone();
                smaller = reductions(&wiring)?;
            } else {
                position += 1;
            }
        }
        if wiring == before {
            return Ok(wiring);
        }
    }
}

/// Each wiring that has one part less, those that lose the most first.
fn reductions(wiring: &Wiring) -> anyhow::Result<Vec<Wiring>> {
    let mut values = without_one_part(&serde_json::to_value(wiring)?);
    values.sort_by_cached_key(|it| it.to_string().len());

    // Most of what `null` replaces is not optional, and does not read back.
    let readable = values
        .into_iter()
        .filter_map(|it| serde_json::from_value(it).ok());
    let tidied = readable.map(|mut it| {
        tidy(&mut it);
        it
    });
    Ok(tidied.filter(|it| it != wiring).collect())
}

fn without_one_part(value: &Value) -> Vec<Value> {
    let mut found = Vec::new();
    match value {
        Value::Bool(true) => found.push(Value::Bool(false)),
        Value::Array(items) => {
            for (index, item) in items.iter().enumerate() {
                let replacements = without_one_part(item).into_iter().map(Some);
                for replacement in [None].into_iter().chain(replacements) {
                    let mut items = items.clone();
                    items.splice(index..=index, replacement);
                    found.push(Value::Array(items));
                }
            }
        }
        Value::Object(fields) => {
            for (key, field) in fields {
                let nothing = (!field.is_null()).then_some(Value::Null);
                for replacement in nothing.into_iter().chain(without_one_part(field)) {
                    let mut fields = fields.clone();
                    fields.insert(key.clone(), replacement);
                    found.push(Value::Object(fields));
                }
            }
        }
        _ => {}
    }
    found
}
