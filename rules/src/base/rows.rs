//! The rows of a model as one kind of thing, with the types by which each is tied to others.

use smallvec::SmallVec;

use crate::model::{
    BeanId, BeanKind, BoundMethodId, CallbackId, DisposerId, ImplId, Location, LookupId, Model,
    ObserverId, PointId, Qualifier, TargetId, TypeId,
};
use crate::wiring::{Focus, Holder};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Row {
    Bean(BeanId),
    Impl(ImplId),
    Callback(CallbackId),
    Method(BoundMethodId),
    Disposer(DisposerId),
    Observer(ObserverId),
    Target(TargetId),
    Lookup(LookupId),
}

/// What a row has to do with a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Tie {
    /// It declares that struct or product, is a member of it, or specializes it.
    Kin,
    Implements,
    Disposes,
    Asks,
}

pub(super) type Ties = SmallVec<[(Tie, TypeId); 8]>;

/// The rows of each table of a model that `ids` of that table gives.
macro_rules! rows {
    ($model:expr, $ids:ident) => {
        ($model.beans.$ids().map(Row::Bean))
            .chain($model.impls.$ids().map(Row::Impl))
            .chain($model.callbacks.$ids().map(Row::Callback))
            .chain($model.bound_methods.$ids().map(Row::Method))
            .chain($model.disposers.$ids().map(Row::Disposer))
            .chain($model.observers.$ids().map(Row::Observer))
            .chain($model.targets.$ids().map(Row::Target))
            .chain($model.lookups.$ids().map(Row::Lookup))
    };
}

impl Row {
    pub(super) fn all(model: &Model) -> impl Iterator<Item = Self> {
        rows!(model, ids)
    }

    /// Those that were added, removed or written to since `model` was shared.
    pub(super) fn edited(model: &Model) -> impl Iterator<Item = Self> {
        rows!(model, edited)
    }

    /// Nothing if `model` does not have it.
    pub(super) fn location(self, model: &Model) -> Option<Location> {
        Some(match self {
            Self::Bean(id) => model.beans.get(id)?.location,
            Self::Impl(id) => model.impls.get(id)?.location,
            Self::Callback(id) => model.callbacks.get(id)?.location,
            Self::Method(id) => model.bound_methods.get(id)?.location,
            Self::Disposer(id) => model.disposers.get(id)?.location,
            Self::Observer(id) => model.observers.get(id)?.location,
            Self::Target(id) => model.targets.get(id)?.location,
            Self::Lookup(id) => model.lookups.get(id)?.location,
        })
    }

    pub(super) fn points(self, model: &Model) -> &[PointId] {
        match self {
            Self::Bean(id) => &model.beans[id].points,
            Self::Callback(id) => &model.callbacks[id].points,
            Self::Disposer(id) => &model.disposers[id].points,
            Self::Observer(id) => &model.observers[id].points,
            Self::Target(id) => &model.targets[id].points,
            Self::Lookup(id) => std::slice::from_ref(&model.lookups[id].point),
            Self::Impl(_) | Self::Method(_) => &[],
        }
    }

    /// The ties by which other rows find it.
    pub(super) fn ties(self, model: &Model) -> Ties {
        let own = match self {
            Self::Impl(id) => model.impls[id].trait_type.map(|it| (Tie::Implements, it)),
            Self::Disposer(id) => Some((Tie::Disposes, model.disposers[id].disposed)),
            _ => None,
        };
        let asked = (self.points(model).iter()).map(|&it| (Tie::Asks, model.points[it].ty));
        self.kin(model).chain(own).chain(asked).collect()
    }

    /// The ties of the rows without which the passes cannot redo it.
    pub(super) fn companions(self, model: &Model) -> Ties {
        let own = match self {
            Self::Impl(id) => model.impls[id].trait_type.map(|it| (Tie::Disposes, it)),
            Self::Disposer(id) => Some((Tie::Implements, model.disposers[id].disposed)),
            Self::Bean(id) if model.beans[id].kind == BeanKind::Override => {
                Some((Tie::Implements, model.beans[id].ty))
            }
            _ => None,
        };
        let fresh = self.made_afresh(model).map(|it| (Tie::Kin, it));
        self.kin(model).chain(own).chain(fresh).collect()
    }

    /// The structs that it injects with `new`, which makes them active.
    pub(super) fn made_afresh(self, model: &Model) -> impl Iterator<Item = TypeId> {
        let points = self.points(model).iter().map(|&it| &model.points[it]);
        points.filter_map(|it| it.qualifiers.contains(&Qualifier::New).then_some(it.ty))
    }

    fn kin(self, model: &Model) -> impl Iterator<Item = (Tie, TypeId)> {
        let only = |ty: Option<TypeId>| [ty, None, None, None];
        let types = match self {
            Self::Bean(id) => {
                let (bean, producer) = (&model.beans[id], model.beans[id].producer());
                let (owner, function) =
                    producer.map_or((None, None), |it| (it.home.owner(), it.function));
                [Some(bean.ty), bean.attributes.specializes, owner, function]
            }
            Self::Disposer(id) => {
                let disposer = &model.disposers[id];
                [Some(disposer.disposed), disposer.home.owner(), None, None]
            }
            Self::Impl(id) => only(Some(model.impls[id].owner)),
            Self::Callback(id) => only(Some(model.callbacks[id].owner)),
            Self::Method(id) => only(Some(model.bound_methods[id].owner)),
            Self::Observer(id) => only(model.observers[id].home.owner()),
            Self::Target(_) | Self::Lookup(_) => only(None),
        };
        types.into_iter().flatten().map(|it| (Tie::Kin, it))
    }

    pub(super) fn add_to(self, focus: &mut Focus) {
        match self {
            Self::Bean(id) => focus.beans.push(id),
            Self::Impl(id) => focus.impls.push(id),
            Self::Callback(id) => focus.callbacks.push(id),
            Self::Method(id) => focus.bound_methods.push(id),
            Self::Disposer(id) => focus.disposers.push(id),
            Self::Observer(id) => focus.observers.push(id),
            Self::Target(id) => focus.targets.push(id),
            Self::Lookup(id) => focus.lookups.push(id),
        }
    }
}

impl From<Holder> for Row {
    fn from(holder: Holder) -> Self {
        match holder {
            Holder::Bean(id) => Self::Bean(id),
            Holder::Callback(id) => Self::Callback(id),
            Holder::Disposer(id) => Self::Disposer(id),
            Holder::Observer(id) => Self::Observer(id),
            Holder::Target(id) => Self::Target(id),
            Holder::Lookup(id) => Self::Lookup(id),
        }
    }
}
