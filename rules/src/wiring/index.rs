//! The beans of each type, so that resolution never looks at a bean of another type.

use std::cmp::Reverse;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::beans::WiredBean;
use crate::model::{BeanId, Id, Model, Qualifier, SmolStr, Table, TypeId};

/// With more beans than this, a type is indexed by qualifier too.
const FEW: usize = 8;

#[derive(Clone, Debug, Default)]
pub(crate) struct Index {
    listings: Table<TypeId, Listing>,
    namesakes: Arc<Namesakes>,
}

/// Every list is in the order of `Vec<Arc<T>>`: highest priority first, then by path.
#[derive(Clone, Debug, Default)]
struct Listing {
    /// Disabled beans are listed too, as near misses.
    beans: SmallVec<[BeanId; 4]>,
    by_qualifier: FxHashMap<Qualifier, Vec<BeanId>>,
    /// The beans that would have the type, were it not for `typed(..)` or a stand-in.
    withheld: SmallVec<[BeanId; 4]>,
}

/// The first `count` types by their bare name. Only a message needs it.
#[derive(Debug, Default)]
struct Namesakes {
    count: usize,
    by_name: OnceLock<FxHashMap<SmolStr, Vec<TypeId>>>,
}

impl Index {
    /// Lists `added`.
    pub(crate) fn add(
        &mut self,
        model: &Model,
        beans: &Table<BeanId, WiredBean>,
        added: &[BeanId],
    ) {
        if self.listings.is_empty() {
            self.namesakes = Arc::new(Namesakes {
                count: model.types.len(),
                ..Namesakes::default()
            });
        }
        self.listings
            .renew(&model.types, &[], |_| Listing::default());

        let mut unsorted = Vec::new();
        for &id in added.iter().filter(|&&it| !model.beans[it].is_wrapper()) {
            for ty in declared_types(model, id, &beans[id]) {
                let listing = &mut self.listings[ty];
                match beans[id].types.contains(&ty) {
                    true if listing.beans.last() == Some(&id) => {}
                    true => listing.beans.push(id),
                    false => listing.withheld.push(id),
                }
                unsorted.extend((listing.beans.len() + listing.withheld.len() > 1).then_some(ty));
            }
        }

        unsorted.sort_unstable();
        unsorted.dedup();
        unsorted
            .into_iter()
            .for_each(|ty| self.listings[ty].sort(beans));
    }

    /// Takes the beans of which `is_stale` holds off the lists of `ty`.
    pub(crate) fn forget(&mut self, ty: TypeId, is_stale: impl Fn(BeanId) -> bool) {
        let listing = &mut self.listings[ty];
        listing.beans.retain(|it| !is_stale(*it));
        listing.withheld.retain(|it| !is_stale(*it));
        for list in listing.by_qualifier.values_mut() {
            list.retain(|&it| !is_stale(it));
        }
    }

    pub(crate) fn share(&mut self) {
        self.listings.share();
    }

    pub(crate) fn of_type(&self, ty: TypeId) -> &[BeanId] {
        self.listings.get(ty).map_or(&[], |it| &it.beans)
    }

    pub(crate) fn is_crowded(&self, ty: TypeId) -> bool {
        self.of_type(ty).len() > FEW
    }

    /// A short list that holds every bean with the type and the qualifiers.
    pub(crate) fn narrowed(&self, ty: TypeId, required: &[Qualifier]) -> &[BeanId] {
        if !self.is_crowded(ty) {
            return self.of_type(ty);
        }
        Qualifier::or_default(required)
            .iter()
            .filter(|&qualifier| *qualifier != Qualifier::Any)
            .map(|it| (self.listings[ty].by_qualifier.get(it)).map_or(&[][..], Vec::as_slice))
            .min_by_key(|list| list.len())
            .unwrap_or_else(|| self.of_type(ty))
    }

    pub(crate) fn withheld(&self, ty: TypeId) -> &[BeanId] {
        self.listings.get(ty).map_or(&[], |it| &it.withheld)
    }

    /// The beans that have `ty`, or would but for `typed(..)` or a stand-in.
    pub(crate) fn having_or_withheld(&self, ty: TypeId) -> impl Iterator<Item = BeanId> {
        self.of_type(ty).iter().chain(self.withheld(ty)).copied()
    }

    /// The other types with beans that a reader could take for `ty`: those of the same name in
    /// another module, with other arguments, or with other auto traits.
    pub(crate) fn namesakes(&self, model: &Model, ty: TypeId) -> impl Iterator<Item = TypeId> {
        let Namesakes { count, by_name } = &*self.namesakes;
        let name_of = |ty: TypeId| bare_name(&model.types[ty].name);
        let by_name = by_name.get_or_init(|| {
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for id in (0..*count).map(TypeId::from_index) {
                by_name.entry(name_of(id).into()).or_default().push(id);
            }
            by_name
        });

        let name = model.types.get(ty).map(|_| name_of(ty));
        let later = (*count..model.types.len()).map(TypeId::from_index);
        let mut same: Vec<_> = (name
            .and_then(|it| by_name.get(it))
            .into_iter()
            .flatten()
            .copied())
        .chain(later.filter(|&it| Some(name_of(it)) == name))
        .filter(|&other| other != ty && !self.of_type(other).is_empty())
        .collect();
        same.sort_by_key(|&id| &model.types[id].name);
        same.into_iter()
    }
}

impl Listing {
    fn sort(&mut self, beans: &Table<BeanId, WiredBean>) {
        let order = |&id: &BeanId| {
            (
                Reverse(beans[id].priority.unwrap_or(0)),
                &beans[id].label,
                id,
            )
        };
        self.withheld.sort_by_key(order);
        self.beans.sort_by_key(order);

        self.by_qualifier.clear();
        for &id in self.beans.iter().filter(|_| self.beans.len() > FEW) {
            for qualifier in &beans[id].qualifiers {
                (self.by_qualifier.entry(qualifier.clone()).or_default()).push(id);
            }
        }
    }
}

/// The types that a bean has, or would have were it not for `typed(..)` or a stand-in.
pub(crate) fn declared_types<'a>(
    model: &'a Model,
    id: BeanId,
    wired: &'a WiredBean,
) -> impl Iterator<Item = TypeId> {
    let traits = (wired.impls.iter()).filter_map(|&it| model.impls[it].trait_type);
    let more = model.beans[id].attributes.more_types.iter().copied();
    traits.chain(more).chain([model.beans[id].ty])
}

/// `Repo`, of `dyn shop::Repo<shop::User> + Send`.
fn bare_name(name: &str) -> &str {
    let head = name.split(['<', '+']).next().unwrap_or(name).trim_end();
    head.rsplit([':', ' ']).next().unwrap_or(head)
}
