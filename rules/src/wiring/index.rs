//! The beans of each type, so that resolution never looks at a bean of another type.

use std::cmp::Reverse;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::beans::WiredBean;
use crate::model::{BeanId, Model, Qualifier, SmolStr, Table, TypeId};

/// With more beans than this, a type is indexed by qualifier too.
const FEW: usize = 8;

/// Every list is in the order of `Vec<Arc<T>>`: highest priority first, then by path.
#[derive(Debug, Default)]
pub(crate) struct Index {
    /// Disabled beans are listed too, as near misses.
    by_type: Table<TypeId, SmallVec<[BeanId; 4]>>,
    by_qualifier: FxHashMap<(TypeId, Qualifier), Vec<BeanId>>,
    /// The beans that would have a type, were it not for `typed(..)` or a stand-in.
    withheld: FxHashMap<TypeId, Vec<BeanId>>,
    /// Types by their bare name. Only a message needs it.
    namesakes: OnceLock<FxHashMap<SmolStr, Vec<TypeId>>>,
}

impl Index {
    pub(crate) fn new(model: &Model, beans: &Table<BeanId, WiredBean>) -> Self {
        let mut index = Self {
            by_type: model.types.map(|_, _| SmallVec::new()),
            ..Self::default()
        };

        for (id, bean) in model.beans.iter().filter(|(_, bean)| !bean.is_wrapper()) {
            let wired = &beans[id];
            for &ty in &wired.types {
                index.by_type[ty].push(id);
            }
            let traits = wired
                .impls
                .iter()
                .filter_map(|&it| model.impls[it].trait_type);
            for ty in traits
                .chain([bean.ty])
                .filter(|ty| !wired.types.contains(ty))
            {
                index.withheld.entry(ty).or_default().push(id);
            }
        }

        let order = |&id: &BeanId| (Reverse(beans[id].priority.unwrap_or(0)), &beans[id].label);
        index
            .withheld
            .values_mut()
            .for_each(|list| list.sort_by_key(order));
        for ty in model.types.ids() {
            let list = &mut index.by_type[ty];
            list.sort_by_key(order);

            for &id in list.iter().filter(|_| list.len() > FEW) {
                for qualifier in &beans[id].qualifiers {
                    index
                        .by_qualifier
                        .entry((ty, qualifier.clone()))
                        .or_default()
                        .push(id);
                }
            }
        }
        index
    }

    pub(crate) fn of_type(&self, ty: TypeId) -> &[BeanId] {
        self.by_type.get(ty).map_or(&[], SmallVec::as_slice)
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
            .map(|it| {
                self.by_qualifier
                    .get(&(ty, it.clone()))
                    .map_or(&[][..], Vec::as_slice)
            })
            .min_by_key(|list| list.len())
            .unwrap_or_else(|| self.of_type(ty))
    }

    pub(crate) fn withheld(&self, ty: TypeId) -> &[BeanId] {
        self.withheld.get(&ty).map_or(&[], Vec::as_slice)
    }

    /// The other types with beans that a reader could take for `ty`: those of the same name in
    /// another module, with other arguments, or with other auto traits.
    pub(crate) fn namesakes(&self, model: &Model, ty: TypeId) -> impl Iterator<Item = TypeId> {
        let by_name = self.namesakes.get_or_init(|| {
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for (id, ty) in model
                .types
                .iter()
                .filter(|&(id, _)| !self.of_type(id).is_empty())
            {
                by_name
                    .entry(bare_name(&ty.name).into())
                    .or_default()
                    .push(id);
            }
            for list in by_name.values_mut() {
                list.sort_by_key(|&id| &model.types[id].name);
            }
            by_name
        });

        let same = model
            .types
            .get(ty)
            .and_then(|it| by_name.get(bare_name(&it.name)));
        same.into_iter()
            .flatten()
            .copied()
            .filter(move |&other| other != ty)
    }
}

/// `Repo`, of `dyn shop::Repo<shop::User> + Send`.
fn bare_name(name: &str) -> &str {
    let head = name.split(['<', '+']).next().unwrap_or(name).trim_end();
    head.rsplit([':', ' ']).next().unwrap_or(head)
}
