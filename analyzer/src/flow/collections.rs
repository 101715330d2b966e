//! Arrays, vectors, maps and iterators.

use super::interpreter::{Flow, Interpreter};
use super::methods::Method;
use super::types;
use super::value::{Kind, Value};
use crate::body::Site;
use crate::names::standard::VEC;
use crate::summary::Literal;
use crate::types::{Head, Ty};

/// The longest list whose items are each followed through a loop.
const MOST_ITEMS: usize = 64;

/// A `Vec` of `items`, which are of the type `element` if that is given.
pub(super) fn list(element: Option<Ty>, items: Vec<Value>) -> Value {
    let of_items = items
        .iter()
        .fold(types::unknown(), |all, it| types::filled(&all, &it.ty));
    let element = types::filled(&element.unwrap_or_else(types::unknown), &of_items);
    Value::new(types::standard(VEC, [element]), Kind::List(items))
}

fn any_texts() -> Value {
    Value::of_type(types::standard(types::STRING, []))
}

/// In a list of texts, one that is not known stands for any number.
fn may_be_many(item: &Value) -> bool {
    matches!(item.kind(), Kind::Unknown(_)) && types::is_text(&item.ty)
}

/// Whether `items` is a list that has a text which is known.
fn has_text(items: &Value) -> bool {
    fn is_text(item: &Value) -> bool {
        item.text().is_some()
            || matches!(item.kind(), Kind::Choice(all) if all.iter().any(|(_, it)| is_text(it)))
    }
    matches!(items.kind(), Kind::List(all) if all.iter().any(is_text))
}

impl Interpreter<'_> {
    /// `items[index]`.
    pub(super) fn item(&mut self, items: &Value, index: &Value) -> Value {
        let items = self.narrowed(items);
        let ty = types::innermost(&items.ty);
        let known = match (items.kind(), index.kind()) {
            (Kind::List(all), Kind::Literal(Literal::Integer(position))) => {
                let up_to = usize::try_from(*position)
                    .ok()
                    .and_then(|it| all.get(..=it));
                let split = up_to.and_then(|it| it.split_last());
                split
                    .filter(|(_, before)| !before.iter().any(may_be_many))
                    .map(|it| it.0)
            }
            _ => None,
        };

        known
            .cloned()
            .unwrap_or_else(|| match types::standard_name(&ty) {
                Some("HashMap" | "BTreeMap") => Value::of_type(types::argument(&ty, 1)),
                _ => Value::of_type(types::element(&ty)),
            })
    }

    /// Runs `body` for each of `items` or, if they are not known, perhaps once for any.
    pub(super) fn for_each(
        &mut self,
        items: &Value,
        site: Site,
        body: &mut dyn FnMut(&mut Self, Value) -> Flow,
    ) -> Flow {
        let items = self.read(items);
        self.split(&items, &mut |this, items| match items.kind() {
            Kind::List(all) if all.len() <= MOST_ITEMS => {
                all.iter()
                    .try_fold(Value::unit(), |_, it| body(this, it.clone()))?;
                Ok(Value::unit())
            }
            _ => {
                this.forget_locals();
                this.perhaps(site, |this| {
                    body(this, Value::of_type(types::element(&items.ty)))
                })
            }
        })
    }

    pub(super) fn collection_method(
        &mut self,
        receiver: &Value,
        method: &Method<'_>,
    ) -> Option<Flow> {
        let ty = &receiver.ty;
        let is_map = matches!(types::standard_name(ty), Some("HashMap" | "BTreeMap"));
        let is_sequence = matches!(ty.head(), Head::Slice | Head::Array)
            || matches!(
                types::standard_name(ty),
                Some("Vec" | "VecDeque" | "HashSet" | "BTreeSet")
            );
        if !is_map && !is_sequence {
            return None;
        }

        let element = types::element(ty);
        let some_of = |ty: Ty| Value::of_type(types::sequence(ty));
        Some(Ok(match (method.name.as_str(), is_map) {
            ("iter" | "into_iter" | "copied" | "cloned" | "as_slice" | "to_vec", _) => {
                receiver.with_type(types::sequence(element))
            }
            ("collect", _) if matches!(types::standard_name(&method.generic()), Some("Vec")) => {
                receiver.with_type(types::standard(VEC, [element]))
            }
            ("collect", false) if has_text(receiver) && !types::is_text(&method.generic()) => {
                receiver.with_type(types::sequence(element))
            }
            ("collect", _) => Value::of_type(method.generic()),
            ("chain", false) => self.concatenated(receiver, &method.argument(0))?,
            ("extend" | "extend_from_slice", false) => {
                let longer = self.concatenated(receiver, &method.argument(0))?;
                self.write(
                    method.location.as_ref()?,
                    &longer.with_type(types::filled(ty, &longer.ty)),
                );
                Value::unit()
            }
            ("flatten", false) => self.flattened(receiver)?,
            ("values" | "into_values", true) => some_of(types::argument(ty, 1)),
            ("get", true) => Value::of_type(types::option(types::argument(ty, 1))),
            ("get" | "first" | "last", false) => Value::of_type(types::option(element)),
            ("push", false) => return self.push(receiver, method),
            ("insert", true) => {
                let entry = Ty::new(ty.head().clone(), [0, 1].map(|it| method.argument(it).ty));
                self.write(
                    method.location.as_ref()?,
                    &Value::of_type(types::filled(ty, &entry)),
                );
                Value::of_type(types::option(types::argument(ty, 1)))
            }
            ("enumerate", false) => {
                some_of(Ty::new(Head::Tuple, [Ty::primitive("usize"), element]))
            }
            ("fold", false) => return Some(self.fold(receiver, method)),
            (
                "map" | "for_each" | "try_for_each" | "filter_map" | "filter" | "find" | "any"
                | "all",
                false,
            ) => {
                return Some(self.adapt(receiver, method));
            }
            ("rev" | "skip" | "take" | "iter_mut" | "drain", false) => {
                self.changed(method, some_of(element))
            }
            ("next" | "pop" | "pop_front", false) => {
                self.changed(method, Value::of_type(types::option(element)))
            }
            ("get_mut" | "remove", true) => self.changed(
                method,
                Value::of_type(types::option(types::argument(ty, 1))),
            ),
            _ => return None,
        }))
    }

    /// `result`, of a method that leaves its collection with items that are not known.
    fn changed(&mut self, method: &Method<'_>, result: Value) -> Value {
        if let Some(location) = &method.location {
            let unknown = Value::of_type(self.load(location).ty);
            self.write(location, &unknown);
        }
        result
    }

    fn push(&mut self, receiver: &Value, method: &Method<'_>) -> Option<Flow> {
        let element = types::element(&receiver.ty);
        let item = self.coerce(&method.argument(0), &element);
        let longer = match receiver.kind() {
            Kind::List(items) => list(Some(element), [&items[..], &[item]].concat()),
            _ if item.text().is_some() => list(Some(element), vec![any_texts(), item]),
            _ => Value::of_type(types::standard(VEC, [types::filled(&element, &item.ty)])),
        };
        self.write(method.location.as_ref()?, &longer);
        Some(Ok(Value::unit()))
    }

    /// The texts of both, if some are known.
    fn concatenated(&mut self, first: &Value, second: &Value) -> Option<Value> {
        let both = [first.clone(), self.narrowed(second)].map(|it| match it.kind() {
            Kind::List(items) => items.clone(),
            Kind::Record(Some(variant), _) if variant == "None" => Vec::new(),
            _ => vec![it.field("0").cloned().unwrap_or_else(any_texts)],
        });
        Some(list(None, both.concat())).filter(has_text)
    }

    /// The texts of a list of lists or of `Option`s, if some are known.
    fn flattened(&mut self, nested: &Value) -> Option<Value> {
        let Kind::List(all) = nested.kind() else {
            return None;
        };
        let add = |so_far: Value, part: &Value| {
            let longer = self.concatenated(&so_far, part);
            longer.unwrap_or_else(|| list(None, vec![any_texts()]))
        };
        Some(all.iter().fold(list(None, Vec::new()), add)).filter(has_text)
    }

    fn fold(&mut self, items: &Value, method: &Method<'_>) -> Flow {
        let (total, step) = (self.store.add(method.argument(0)), method.argument(1));
        self.for_each(items, method.site, &mut |this, item| {
            let so_far = match items.kind() {
                Kind::List(_) => this.store.get(total).clone(),
                _ => this.store.get(total).forgotten(),
            };
            let next = this.call_value(&step, vec![so_far, item], method.site)?;
            this.store.set(total, next.clone());
            Ok(next)
        })?;

        let result = self.store.get(total);
        Ok(if matches!(items.kind(), Kind::List(_)) {
            result.clone()
        } else {
            result.forgotten()
        })
    }

    /// A method that calls its closure with each item.
    fn adapt(&mut self, items: &Value, method: &Method<'_>) -> Flow {
        let (code, mut results) = (method.argument(0), Vec::new());
        self.for_each(items, method.site, &mut |this, item| {
            results.push(this.call_value(&code, vec![item], method.site)?);
            Ok(Value::unit())
        })?;

        let is_exact = matches!(items.kind(), Kind::List(all) if all.len() == results.len());
        let made = list(None, results);
        let (element, result) = (types::element(&items.ty), types::element(&made.ty));
        Ok(match method.name.as_str() {
            "map" if is_exact => made.with_type(types::sequence(result)),
            "map" => Value::of_type(types::sequence(result)),
            "filter_map" => Value::of_type(types::sequence(types::element(&result))),
            "filter" => Value::of_type(types::sequence(element)),
            "find" => Value::of_type(types::option(element)),
            _ => Value::of_type(types::foreign()),
        })
    }
}
