//! What an extension can do to the declarations as a whole.

use std::any::{Any, type_name};
use std::fmt;
use std::sync::Arc;

use cdi_rules::model::{self, BeanKind, Effects, Home, Phase, ScopeId, TypeId, Veto};

use super::declaration::{Claims, DeclaredExtension};
use super::reporter::Reporter;
use super::synthetic::SyntheticBean;
use crate::annotations::{ContextualScope, Qualifiers};
use crate::container::Container;
use crate::contexts::{Context, StorageSources};
use crate::creation::Code;
use crate::draft::{Draft, GivenBean, ObserverCode};
use crate::erased::{Step, TypeKey};
use crate::error::{BoxError, Error};
use crate::lookup::BuiltIn;

/// The declarations of an application, open to change by an extension. See
/// [`Extension`](super::Extension) and [`BeanEditor`](super::BeanEditor) for examples.
pub struct Discovery<'a> {
    module: &'a str,
    declared: &'static DeclaredExtension,
    pub(super) draft: &'a mut Draft,
    contexts: &'a mut StorageSources,
    reporter: Reporter<'a>,
    /// The types that its keys promise, and that it has yet to add.
    promised: Vec<TypeId>,
}

impl<'a> Discovery<'a> {
    pub(super) fn new(
        module: &'a str,
        declared: &'static DeclaredExtension,
        draft: &'a mut Draft,
        contexts: &'a mut StorageSources,
        reporter: Reporter<'a>,
    ) -> Self {
        let mut promised = Vec::new();
        if let Some(Claims { provides, vetoes }) = declared.claims {
            promised.extend(provides.iter().map(|&(key, it)| draft.described(key, it)));
            for ty in draft.types(vetoes) {
                let by = reporter.path.into();
                draft.model.vetoes.push(Veto { ty, by });
            }
        }

        Self {
            module,
            declared,
            draft,
            contexts,
            reporter,
            promised,
        }
    }

    pub(super) fn finish(mut self) {
        for ty in std::mem::take(&mut self.promised) {
            let name = &self.draft.model.types[ty].name;
            self.reporter
                .untrue(&format!("`provides({name})`, but adds no such bean"));
        }
    }

    /// Notes something that the extension's keys, if it has any, cannot tell `cdi-lint`.
    pub(super) fn departs(&mut self, predicate: &str) {
        if self.declared.claims.is_some() {
            self.reporter.untrue(predicate);
        }
    }

    pub(super) fn claims_veto(&self, ty: TypeId) -> bool {
        let vetoes = self.declared.claims.iter().flat_map(|claims| claims.vetoes);
        (vetoes.into_iter()).any(|key| self.draft.catalog.types.find(key.id) == Some(ty))
    }

    /// Adds a bean, whose id is the path of the extension. Its label has its type too.
    pub fn add_bean(&mut self, bean: SyntheticBean) {
        let name = bean.ty.key.spelling();
        for fault in &bean.faults {
            self.error(format!("the synthetic `{name}` {fault}"));
        }

        let given = GivenBean {
            ty: bean.ty,
            site: self.declared.site,
            kind: BeanKind::Synthetic(bean.effects),
            qualifiers: bean.qualifiers.clone(),
            make: bean.constructor(),
        };
        let id = (self.draft).given_bean(self.module, self.declared.ident, given);
        bean.types()
            .skip(1)
            .for_each(|ty| self.draft.add_type(id, ty));
        for (ty, qualifiers) in &bean.dependencies {
            self.draft.add_dependency(id, *ty, qualifiers.clone());
        }
        self.draft.code.beans[id].dispose = bean.dispose.clone();

        let scope = bean.scope.map(|scope| self.draft.scope(scope));
        let row = &mut self.draft.model.beans[id];
        row.instantiation = Some(name);
        row.attributes.scope = scope;
        row.attributes.alternative = bean.is_alternative;
        row.attributes.priority = bean.priority;

        bean.types()
            .for_each(|ty| self.keep_promise(ty.key, &bean, scope));
    }

    /// `cdi-lint` sees a provided type as that of a dependent bean with the default qualifier.
    fn keep_promise(&mut self, key: TypeKey, bean: &SyntheticBean, scope: Option<ScopeId>) {
        let (ty, name) = (self.draft.ty(key), key.spelling());
        let Some(position) = self.promised.iter().position(|&promised| promised == ty) else {
            return self.departs(&format!(
                "adds a `{name}` that `provides(..)` does not list"
            ));
        };
        self.promised.remove(position);

        let is_like_dependent =
            scope.is_none_or(|it| it == ScopeId::DEPENDENT || it.is_container_wide());
        if !bean.qualifiers.0.is_empty() || !is_like_dependent {
            self.departs(&format!(
                "provides `{name}` with qualifiers, or in a context"
            ));
        }
        if bean.is_alternative {
            self.departs(&format!("provides `{name}` as an alternative"));
        }
    }

    /// Adds a sync observer of the events of type `E` that have these qualifiers.
    pub fn add_observer<E: Any>(
        &mut self,
        qualifiers: impl Into<Qualifiers>,
        priority: Option<i32>,
        observe: impl Fn(&E, &Container) -> Result<(), BoxError> + Send + Sync + 'static,
    ) {
        let observer = model::Observer {
            module: self.module.into(),
            ident: self.declared.ident.into(),
            location: self.reporter.location,
            home: Home::Free,
            event: self.draft.ty(TypeKey::of::<E>()),
            qualifiers: self.draft.qualifiers(&qualifiers.into()),
            priority,
            phase: Phase::InProgress,
            if_exists: false,
            effects: Effects {
                awaits: false,
                can_fail: true,
            },
            bindings: Default::default(),
            interceptors: Vec::new(),
            exempt: None,
            points: Vec::new(),
        };
        self.draft.offer(const { &BuiltIn::event::<E>() });
        self.draft.model.observers.push(observer);

        let code = Code::given(move |call, arguments| {
            let container = Container::borrowed(arguments.core());
            observe(call.subject.get(), &container).map_err(Error::of_program)?;
            Ok(Step::Ready(None))
        });
        self.draft.code.observers.push(ObserverCode {
            name: type_name::<E>(),
            code,
            bindings: Vec::new(),
        });
    }

    /// Gives the scope `S` a context, unless the builder gives it one.
    pub fn add_context<S: ContextualScope>(&mut self, context: impl Context) {
        self.contexts
            .insert(self.draft.scope(S::declaration()), Arc::new(context));
    }

    /// Makes the boot fail, with the code `invalid-declaration`.
    pub fn error(&mut self, message: impl AsRef<str>) {
        self.reporter.report(message.as_ref());
    }
}

impl fmt::Debug for Discovery<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Discovery")
            .field(&self.reporter.path)
            .finish()
    }
}
