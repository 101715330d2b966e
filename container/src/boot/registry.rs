//! The declarations of all linked crates, and where each kind of them goes at boot.

#![expect(missing_docs, reason = "only generated code names these")]

use cdi_rules::model::{SmolStr, crate_of};

use crate::annotations::DeclaredScope;
use crate::declared::{
    Around, Bean, BoundMethod, Callback, DeclaredStereotype, Descriptor, Disposer, EventImpl, Impl,
    Observer, Target,
};
use crate::draft::{Draft, module_name};
use crate::extension::declaration::DeclaredExtension;
use crate::plan::catalog::Site;

cdi_macros::registry!();

/// What one attribute declares, for one instantiation.
pub struct Entry {
    pub module: &'static str,
    pub instantiation: Option<&'static str>,
    pub declarations: &'static [Declaration],
}

pub enum Declaration {
    Bean(Bean),
    Impl(Impl),
    Callback(Callback),
    Around(Around),
    BoundMethod(BoundMethod),
    Disposer(Disposer),
    Observer(Observer),
    EventImpl(EventImpl),
    Target(Target),
    Stereotype(fn() -> &'static DeclaredStereotype),
    Scope(fn() -> DeclaredScope),
    Extension(DeclaredExtension),
    Descriptor(Descriptor),
}

impl Declaration {
    fn site(&self) -> Option<Site> {
        match self {
            Self::Bean(Bean { function, .. })
            | Self::Callback(Callback { function, .. })
            | Self::Disposer(Disposer { function, .. })
            | Self::Observer(Observer { function, .. })
            | Self::Target(Target { function, .. }) => Some(function.site),
            Self::Impl(Impl { site, .. })
            | Self::Around(Around { site, .. })
            | Self::BoundMethod(BoundMethod { site, .. })
            | Self::Extension(DeclaredExtension { site, .. })
            | Self::Descriptor(Descriptor { site, .. }) => Some(*site),
            Self::EventImpl(_) | Self::Stereotype(_) | Self::Scope(_) => None,
        }
    }
}

/// The entries in `modules`, or all of them, in an order that does not depend on the linker.
pub(crate) fn discover(modules: &[String]) -> Vec<&'static Entry> {
    let is_within = |entry: &Entry, module: &str| {
        let rest = entry.module.strip_prefix(module);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
    };
    let is_discovered = |entry: &&Entry| {
        modules.is_empty()
            || modules.iter().any(|module| is_within(entry, module))
            || matches!(crate_of(entry.module), "cdi" | "cdi_axum")
            || matches!(entry.declarations, [Declaration::Scope(_)])
    };

    let mut entries: Vec<_> = REGISTRY.iter().filter(is_discovered).collect();
    entries.sort_by_cached_key(|entry| {
        let site = entry.declarations.first().and_then(Declaration::site);
        (entry.module, site, entry.instantiation)
    });
    entries
}

/// Records all of `entries` but their extensions.
pub(crate) fn draft(entries: &[&'static Entry]) -> Draft {
    let mut draft = Draft::default();
    let mut descriptors = Vec::new();

    for entry in entries {
        let module = module_name(entry.module);
        for declaration in entry.declarations {
            declare(&mut draft, &module, entry.instantiation, declaration);
        }
        if let [Declaration::Descriptor(descriptor)] = entry.declarations {
            descriptors.push((crate_of(entry.module), descriptor));
        }
    }

    draft.embedded_descriptors(descriptors);
    draft
}

fn declare(
    draft: &mut Draft,
    module: &SmolStr,
    instantiation: Option<&'static str>,
    declaration: &'static Declaration,
) {
    match declaration {
        Declaration::Bean(bean) => draft.bean(module, instantiation, bean),
        Declaration::Impl(marked) => draft.marked_impl(marked),
        Declaration::Callback(callback) => draft.callback(callback),
        Declaration::Around(around) => draft.around(around),
        Declaration::BoundMethod(method) => draft.bound_method(method),
        Declaration::Disposer(disposer) => draft.disposer(module, disposer),
        Declaration::Observer(observer) => draft.observer(module, observer),
        Declaration::EventImpl(marked) => draft.event_impl(marked),
        Declaration::Target(target) => draft.target(module, target),
        Declaration::Stereotype(stereotype) => _ = draft.stereotype(stereotype()),
        Declaration::Scope(scope) => _ = draft.scope(scope()),
        Declaration::Extension(_) | Declaration::Descriptor(_) => {}
    }
}

/// The extensions among `entries`, each with the name of its module.
pub(crate) fn extensions(entries: &[&'static Entry]) -> Vec<(SmolStr, &'static DeclaredExtension)> {
    let extensions = entries.iter().filter_map(|entry| match entry.declarations {
        [Declaration::Extension(extension)] => Some((module_name(entry.module), extension)),
        _ => None,
    });
    extensions.collect()
}
