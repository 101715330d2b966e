//! What a trait extends.

use super::env::Env;
use super::lower::{Semantics, binding_name};
use super::ty::Ty;
use crate::limits;
use crate::names::item_of;
use crate::summary::{ItemKind, Name};

impl Semantics<'_> {
    /// `dyn Sub<Id = u8>` is `dyn Sub` where `trait Sub: Base<Id = u8>`.
    pub(super) fn without_implied_bindings(&mut self, bound: Ty) -> Ty {
        if bound.args().iter().all(|it| binding_name(it).is_none()) {
            return bound;
        }

        let traits = self.with_supertraits(vec![bound.clone()]);
        let implied: Vec<_> = traits[1..].iter().flat_map(Ty::args).collect();
        retaining(&bound, |part| {
            binding_name(part).is_none() || !implied.contains(&part)
        })
    }

    /// `traits`, followed by all that they extend.
    pub(crate) fn with_supertraits(&mut self, mut traits: Vec<Ty>) -> Vec<Ty> {
        for position in 0..limits::NESTING {
            let Some(next) = traits.get(position).cloned() else {
                break;
            };
            for supertrait in self.supertraits(&next).unwrap_or_default() {
                if !traits.contains(&supertrait) {
                    traits.push(supertrait);
                }
            }
        }
        traits
    }

    fn supertraits(&mut self, bound: &Ty) -> Option<Vec<Ty>> {
        let def = bound.def()?;
        let item = item_of(self.db, def)?;
        let ItemKind::Trait(written) = &item.kind else {
            return None;
        };

        let parameters = self.bind(&item.generics, bound.args().to_vec(), def.module);
        let env = Env::of(def.module).with(&parameters);

        // A supertrait may mention the trait itself, as in `trait A: B<dyn A<Id = u8>>`.
        self.seeking(bound, &Name::default(), |this| {
            Some(
                written
                    .supertraits
                    .iter()
                    .map(|it| this.bound(it, env))
                    .collect(),
            )
        })
    }
}

/// `bound` with only the arguments that pass `test`.
pub(super) fn retaining(bound: &Ty, test: impl Fn(&Ty) -> bool) -> Ty {
    Ty::new(
        bound.head().clone(),
        bound.args().iter().filter(|it| test(it)).cloned(),
    )
}
