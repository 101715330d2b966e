//! The forms of injection point.

use std::marker::PhantomData;
use std::sync::Arc;

use cdi_rules::model::Form;

use crate::container::Container;
use crate::contexts::Conversation;
use crate::creation::Arguments;
use crate::erased::{TypeKey, Typed};
use crate::error::Error;
use crate::events::{Event, EventMetadata};
use crate::lookup::{Current, InjectionPoint, Instance, Provider};
use crate::plan::Edge;

/// What an injection point of type `T` asks for, and how it takes it.
pub struct Wants<T>(PhantomData<T>);

impl<T: ?Sized + 'static> Wants<Arc<T>> {
    pub const WANTED: (Form, TypeKey) = (Form::Shared, TypeKey::of::<T>());

    pub fn take(arguments: &mut Arguments<'_>) -> Result<Arc<T>, Error> {
        Ok(arguments.one()?.into_arc())
    }
}

impl<T: ?Sized + 'static> Wants<Option<Arc<T>>> {
    pub const WANTED: (Form, TypeKey) = (Form::Optional, TypeKey::of::<T>());

    pub fn take(arguments: &mut Arguments<'_>) -> Result<Option<Arc<T>>, Error> {
        Ok(arguments.all()?.pop().map(Typed::into_arc))
    }
}

impl<T: ?Sized + 'static> Wants<Vec<Arc<T>>> {
    pub const WANTED: (Form, TypeKey) = (Form::All, TypeKey::of::<T>());

    pub fn take(arguments: &mut Arguments<'_>) -> Result<Vec<Arc<T>>, Error> {
        Ok(arguments.all()?.into_iter().map(Typed::into_arc).collect())
    }
}

impl<T: ?Sized + 'static> Wants<Current<T>> {
    pub const WANTED: (Form, TypeKey) = (Form::Current, TypeKey::of::<T>());

    pub fn take(arguments: &mut Arguments<'_>) -> Result<Current<T>, Error> {
        let (provider, edge) = provider(arguments);
        Ok(Current::new(provider, edge.targets[0]))
    }
}

impl<T: ?Sized + 'static> Wants<Instance<T>> {
    pub const WANTED: (Form, TypeKey) = (Form::Instance, TypeKey::of::<T>());

    pub fn take(arguments: &mut Arguments<'_>) -> Result<Instance<T>, Error> {
        Ok(Instance::new(provider(arguments).0))
    }
}

impl<T: ?Sized + 'static> Wants<Event<T>> {
    pub const WANTED: (Form, TypeKey) = (Form::Event, TypeKey::of::<T>());

    pub fn take(arguments: &mut Arguments<'_>) -> Result<Event<T>, Error> {
        let observers = arguments.observers();
        Ok(Event::new(Arc::clone(arguments.core()), observers))
    }
}

fn provider<'a>(arguments: &mut Arguments<'a>) -> (Provider, &'a Edge) {
    let (edge, looked_up) = arguments.handle();
    (
        Provider::new(arguments.core(), Some(edge.point), looked_up),
        edge,
    )
}

macro_rules! built_ins {
    ($($name:ident: |$arguments:ident| $value:expr;)*) => {$(
        impl Wants<$name> {
            pub const WANTED: (Form, TypeKey) = (Form::$name, TypeKey::of::<$name>());

            pub fn take($arguments: &mut Arguments<'_>) -> Result<$name, Error> {
                Ok($value)
            }
        }
    )*};
}

built_ins! {
    InjectionPoint: |arguments| InjectionPoint::new(arguments.origin(), arguments.core());
    EventMetadata: |arguments| EventMetadata::new(arguments.delivery(), arguments.core());
    Conversation: |arguments| Conversation::new(arguments.skip());
    Container: |arguments| Container::borrowed(arguments.skip());
}

pub trait WantsClone<T: 'static> {
    const WANTED: (Form, TypeKey) = (Form::Cloned, TypeKey::of::<T>());

    fn take(arguments: &mut Arguments<'_>) -> Result<T, Error>
    where
        T: InjectedByValue,
    {
        Ok(Arc::unwrap_or_clone(arguments.one()?.into_arc()))
    }
}

impl<T: 'static> WantsClone<T> for Wants<T> {}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be injected by value, since it is not `Clone`",
    note = "a bean is shared, so inject it as `Arc<Name>` or `Arc<dyn Trait>`"
)]
pub trait InjectedByValue: Clone {}

#[diagnostic::do_not_recommend]
impl<T: Clone> InjectedByValue for T {}

/// Whether `T` is an `Arc` that a point can remember. Any other is taken `otherwise`.
pub struct Shares<T>(PhantomData<T>);

impl<T: ?Sized + Send + Sync + 'static> Shares<Arc<T>> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_or(arguments: &mut Arguments<'_>, _otherwise: impl Sized) -> Result<Arc<T>, Error> {
        arguments.one_shared()
    }
}

pub trait NotShared<T> {
    #[inline]
    fn take_or(
        arguments: &mut Arguments<'_>,
        otherwise: impl FnOnce(&mut Arguments<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        otherwise(arguments)
    }
}

impl<T> NotShared<T> for Shares<T> {}
