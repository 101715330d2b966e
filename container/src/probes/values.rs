//! Which traits a type has.

use std::any::Any;
use std::fmt::Debug;
use std::hash::Hash;
use std::marker::PhantomData;
use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value as Json};

use crate::annotations::Members;
use crate::container::Container;
use crate::contexts::{Conversation, to_state};
use crate::creation::Proxying;
use crate::declared::{DeclaredInterface, Interface};
use crate::erased::{Value, peek};
use crate::error::Error;
use crate::events::Event;
use crate::extension::Extension;
use crate::lookup::{Current, Instance};
use crate::plan::catalog::{Passivation, View};
use crate::proxy::{Proxy, Proxyable};

/// Whether `T` is the `Arc` of an interface.
pub struct Describes<T>(PhantomData<T>);

impl<T: ?Sized + Interface> Describes<Arc<T>> {
    pub const INTERFACE: Option<&'static DeclaredInterface> = Some(T::DECLARATION);
}

pub trait NotDescribed {
    const INTERFACE: Option<&'static DeclaredInterface> = None;
}

impl<T> NotDescribed for Describes<T> {}

/// Whether the proxy implements the interface `T`.
pub struct Proxies<T: ?Sized>(PhantomData<T>);

impl<T: ?Sized + Proxyable> Proxies<T> {
    pub const PROXYING: Option<Proxying> = Some(Proxying {
        make: Proxy::<T>::erased,
        cast: &T::CAST,
    });
}

pub trait NotProxied {
    const PROXYING: Option<Proxying> = None;
}

impl<T: ?Sized> NotProxied for Proxies<T> {}

/// Whether `T` is `Debug`.
pub struct Debuggable<T>(PhantomData<T>);

impl<T: Debug> Debuggable<T> {
    pub fn debug(value: &T) -> Option<&dyn Debug> {
        Some(value)
    }
}

pub trait NotDebuggable<T> {
    fn debug(_: &T) -> Option<&dyn Debug> {
        None
    }
}

impl<T> NotDebuggable<T> for Debuggable<T> {}

/// Whether `T` is `Hash`.
pub struct Hashable<T>(PhantomData<T>);

impl<T: Hash> Hashable<T> {
    pub fn hash(value: &T, members: &mut Members) {
        members.hash(value);
    }
}

pub trait NotHashable<T> {
    fn hash(_: &T, _: &mut Members) {}
}

impl<T> NotHashable<T> for Hashable<T> {}

/// Whether an `#[extension]` struct has hooks.
pub struct Hooked<T>(PhantomData<T>);

impl<T: Extension> Hooked<T> {
    pub fn hooks(extension: T) -> Option<Box<dyn Extension>> {
        Some(Box::new(extension))
    }
}

pub trait NotHooked<T> {
    fn hooks(_: T) -> Option<Box<dyn Extension>> {
        None
    }
}

impl<T> NotHooked<T> for Hooked<T> {}

/// Whether a template can be shown a `T`.
pub struct Viewable<T>(PhantomData<T>);

impl<T: Serialize + Any> Viewable<T> {
    pub const VIEW: Option<View> = Some(serialize::<T>);
}

pub trait NotViewable {
    const VIEW: Option<View> = None;
}

impl<T> NotViewable for Viewable<T> {}

/// Whether a product `T` can be passivated.
pub struct Storable<T>(PhantomData<T>);

impl<T: Serialize + DeserializeOwned + Any + Send + Sync> Storable<T> {
    pub const PASSIVATION: Passivation = Passivation::Whole {
        save: |value| to_restorable(peek::<T>(value)).map_err(Error::of_program),
        load: |state| Ok(Arc::new(T::deserialize(&state).map_err(Error::of_program)?)),
    };
}

pub trait NotStorable {
    const PASSIVATION: Passivation = Passivation::Impossible;
}

impl<T> NotStorable for Storable<T> {}

fn serialize<T: Serialize + Any>(value: &Value) -> Result<Json, Error> {
    serde_json::to_value(peek::<T>(value)).map_err(Error::of_program)
}

/// Reads it back at once, so that it is the save that fails and not a later restore.
fn to_restorable<T: Serialize + DeserializeOwned>(value: &T) -> Result<Json, serde_json::Error> {
    let state = to_state(value)?;
    match T::deserialize(&state) {
        Ok(_) => Ok(state),
        Err(error) => Err(serde::de::Error::custom(format_args!(
            "what it serializes to cannot be deserialized: {error}"
        ))),
    }
}

/// Saves the field `name`.
pub fn save<T: Serialize + DeserializeOwned>(
    state: &mut Map<String, Json>,
    name: &str,
    field: &T,
) -> Result<(), Error> {
    let saved = to_restorable(field).map_err(|error| in_field(name, &error))?;
    state.insert(name.to_owned(), saved);
    Ok(())
}

/// Loads the field `name`, which keeps its first value if it was added since the state was saved.
pub fn load<T: DeserializeOwned>(
    state: &mut Map<String, Json>,
    name: &str,
    field: &mut T,
) -> Result<(), Error> {
    if let Some(saved) = state.remove(name) {
        *field = T::deserialize(&saved).map_err(|error| in_field(name, &error))?;
    }
    Ok(())
}

fn in_field(name: &str, error: &serde_json::Error) -> Error {
    Error::of_program(format!("field `{name}`: {error}"))
}

/// Whether a field `T` of a bean with a constructor is state, or else something injected.
pub struct Stateful<T>(PhantomData<T>);

impl<T: Serialize + DeserializeOwned> Stateful<T> {
    pub fn save(state: &mut Map<String, Json>, name: &str, field: &T) -> Result<(), Error> {
        save(state, name, field)
    }

    pub fn load(state: &mut Map<String, Json>, name: &str, field: &mut T) -> Result<(), Error> {
        load(state, name, field)
    }
}

pub trait NotStateful<T> {
    fn save(_: &mut Map<String, Json>, _: &str, _: &T) -> Result<(), Error>
    where
        T: Injected,
    {
        Ok(())
    }

    fn load(_: &mut Map<String, Json>, _: &str, _: &mut T) -> Result<(), Error> {
        Ok(())
    }
}

impl<T> NotStateful<T> for Stateful<T> {}

#[diagnostic::on_unimplemented(
    message = "a field of type `{Self}` cannot be saved",
    note = "implement `Serialize` and `Deserialize` for it, or mark the field `#[transient]`"
)]
pub trait Injected {}

impl<T: ?Sized> Injected for Arc<T> {}
impl<T: ?Sized> Injected for Option<Arc<T>> {}
impl<T: ?Sized> Injected for Vec<Arc<T>> {}
impl<T: ?Sized> Injected for Current<T> {}
impl<T: ?Sized> Injected for Instance<T> {}
impl<T: ?Sized> Injected for Event<T> {}
impl Injected for Conversation {}
impl Injected for Container {}
