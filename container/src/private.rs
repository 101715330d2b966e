//! What generated code names. None of it is part of the interface.

pub use std::boxed::Box;
pub use std::option::Option::{None, Some};
pub use std::result::Result::{Err, Ok};
pub use std::sync::Arc;

pub use cdi_macros::{forward, nothing};
pub use cdi_rules::model::{CallbackKind, Phase, ScopeKind};
pub use linkme;

pub use crate::annotation::{
    Annotation, InterceptorBinding, Members, Qualifier, binding, qualifier,
};
pub use crate::call::{Call, Step, Subject, This, made};
pub use crate::catalog::{Passivation, Site, View};
pub use crate::declared::*;
pub use crate::erased::{Cast, TypeKey, own, peek};
pub use crate::extension::declaration::{Claims, DeclaredExtension};
pub use crate::interception::Content;
pub use crate::probes::*;
pub use crate::proxy::{
    AsyncSignature, Delegating, Proxy, Proxyable, Returns, Signature, adopt, call, call_async,
    target_of_local,
};
pub use crate::qualifiers::{Qualifiers, Selector};
pub use crate::registry::{Declaration, Entry, REGISTRY};
pub use crate::runtime::{
    Arguments, AroundBody, Body, Direct, Literal, Made, Proxying, Twin, erased,
};
pub use crate::scopes::{ContextualScope, DeclaredScope, Scope};
pub use crate::stereotypes::Stereotype;
