//! The instantiations that `each(..)` gives a generic item.

use cdi_grammar::{Attribute, Fault, Key, check_generics, instantiation};
use smol_str::SmolStr;

use super::keys::Keys;
use super::reader::{Reader, Written};
use crate::limits::{self, Limit};
use crate::summary::{Argument, Item, ItemKind, Name};
use crate::types::{Cause, Ty};

/// An argument for each type parameter of an item.
#[derive(Clone, Default)]
pub(super) struct Instantiation<'t> {
    pub(super) parameters: Vec<(Name, Ty)>,
    spellings: Vec<&'t str>,
}

impl Instantiation<'_> {
    pub(super) fn label(&self) -> Option<SmolStr> {
        (!self.spellings.is_empty()).then(|| instantiation(self.spellings.iter().copied()).into())
    }
}

impl<'r, 'a: 'r> Reader<'r, 'a> {
    /// Every instantiation of the item. One that is not generic has one.
    pub(super) fn instantiations<'t>(
        &mut self,
        attribute: Attribute,
        keys: &Keys<'t>,
    ) -> Vec<Instantiation<'t>> {
        let choices = keys
            .value(Key::Each)
            .map(|list| self.choices(list))
            .unwrap_or_default();
        self.check_generics(attribute, &choices);

        let mut all = vec![Instantiation::default()];
        for parameter in &self.item.generics.parameters {
            let listed = choices.iter().find(|(name, _)| *name == parameter.name);
            let listed = listed.into_iter().flat_map(|(_, arguments)| arguments);
            let mut arguments: Vec<_> = listed
                .filter_map(|&it| Some((it.text(), self.part(|this| this.written_type(it))?)))
                .collect();

            if all.len() * arguments.len() > limits::INSTANTIATIONS {
                self.refuse(self.place(Item::NAME), Limit::Instantiations);
                arguments.clear();
            }
            if arguments.is_empty() {
                arguments.push(("_", Ty::unknown(&parameter.name, Cause::Unresolved)));
            }

            let extend = |earlier: &Instantiation<'t>, (spelling, ty): &(&'t str, Ty)| {
                let mut longer = earlier.clone();
                longer.parameters.push((parameter.name.clone(), ty.clone()));
                longer.spellings.push(spelling);
                longer
            };
            all = all
                .iter()
                .flat_map(|earlier| arguments.iter().map(|it| extend(earlier, it)))
                .collect();
        }
        all
    }

    /// Reads `T = [A, B], U = [C]`.
    fn choices<'t>(&mut self, list: Written<'t>) -> Vec<(&'t str, Vec<Written<'t>>)> {
        let choice = |entry: Written<'t>| {
            let parts = match entry.snippet.argument() {
                Argument::Value(name, value) => value.inside(b'[').map(|types| (name.text, types)),
                _ => None,
            };
            let parts = parts.ok_or_else(|| {
                Fault::new("expected a parameter and its types: `T = [User, Order]`")
            });
            let (name, types) = self.check(self.place_of(entry), parts)?;
            Some((name, entry.with(types).split().collect()))
        };
        list.split().filter_map(choice).collect()
    }

    fn check_generics(&mut self, attribute: Attribute, choices: &[(&str, Vec<Written<'_>>)]) {
        let generics = &self.item.generics;
        if generics.parameters.is_empty() && !generics.has_lifetimes && choices.is_empty() {
            return;
        }

        let types = generics.parameters.iter().filter(|it| !it.is_const);
        let described = cdi_grammar::Generics {
            types: &types.map(|it| it.name.as_str()).collect::<Vec<_>>(),
            has_others: generics.parameters.iter().any(|it| it.is_const)
                || (generics.has_lifetimes && matches!(self.item.kind, ItemKind::Struct(_))),
            each: &choices
                .iter()
                .map(|(name, types)| (*name, types.len()))
                .collect::<Vec<_>>(),
        };
        self.check(
            self.place(Item::NAME),
            check_generics(attribute, &described),
        );
    }
}
