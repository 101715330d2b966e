//! What generated code names. None of it is part of the interface.

pub use std::boxed::Box;
pub use std::option::Option::{None, Some};
pub use std::result::Result::{Err, Ok};
pub use std::sync::Arc;

pub use cdi_macros::{describe_interface, forward, nothing};
pub use cdi_rules::model::{CallbackKind, Phase, ScopeKind};
pub use linkme;

pub use crate::annotations::{
    Annotation, ContextualScope, DeclaredScope, InterceptorBinding, Members, Qualifier, Qualifiers,
    Scope, Selector, Stereotype, binding, qualifier,
};
pub use crate::boot::registry::{Declaration, Entry, REGISTRY};
pub use crate::container::Container;
pub use crate::creation::{Arguments, Body, Constructor, Proxying, Upcast};
pub use crate::declared::*;
pub use crate::erased::{
    Call, Cast, Step, Subject, This, TypeKey, erase, made, own, peek, receiver,
};
pub use crate::error::Error;
pub use crate::extension::declaration::{Claims, DeclaredExtension};
pub use crate::interception::{
    AroundBody, Content, Downcasts, Failure, Place, Returns, Takes, Twin,
};
pub use crate::lookup::{BuiltIn, Injected, call_assisted, call_assisted_async, inject_assisted};
pub use crate::plan::catalog::{Passivation, Site, View};
pub use crate::probes::*;
pub use crate::proxy::{
    AsyncSignature, Delegating, Proxy, Proxyable, Signature, call, call_async, target_of_local,
    without_instance,
};
