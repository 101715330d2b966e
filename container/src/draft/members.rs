//! Records impls, the functions in and around them, and injection points.

use cdi_rules::model::{self, Effects, Home, PointId, SmolStr};

use super::annotations::evaluate;
use super::{CallbackCode, Draft, ObserverCode};
use crate::declared::{self, DeclaredQualifier, Function, Role};
use crate::interception::AroundBody;

pub(super) fn effects(function: &Function) -> Effects {
    Effects {
        awaits: function.awaits,
        can_fail: function.can_fail,
    }
}

impl Draft {
    pub(super) fn home(&mut self, home: declared::Home) -> Home {
        match home {
            declared::Home::Free => Home::Free,
            declared::Home::Associated(owner) => Home::Associated(self.ty(owner)),
            declared::Home::Instance(owner) => Home::Instance(self.ty(owner)),
        }
    }

    pub(super) fn points(&mut self, function: &Function) -> Vec<PointId> {
        function
            .points
            .iter()
            .map(|point| self.point(point))
            .collect()
    }

    fn point(&mut self, declared: &declared::Point) -> PointId {
        let (form, key) = declared.wanted;
        let written = DeclaredQualifier::evaluate(declared.qualifiers);

        let point = model::Point {
            ident: SmolStr::new_static(declared.ident),
            location: self.catalog.files.location(declared.site),
            form,
            ty: match declared.role {
                Role::Inject => self.ty(key),
                Role::Delegate(interface) => self.described(key, interface),
            },
            qualifiers: self.qualifiers(&written),
            is_delegate: matches!(declared.role, Role::Delegate(_)),
            doubt: None,
        };
        self.catalog.point_qualifiers.push(written);
        self.model.points.push(point)
    }

    pub(crate) fn marked_impl(&mut self, declared: &'static declared::Impl) {
        let interface = declared.implemented.and_then(|it| it.interface);
        let written = match interface.map_or(&[][..], |it| it.bound_defaults) {
            [] => Default::default(),
            _ => declared.written.iter().map(|&it| it.into()).collect(),
        };

        let marked = model::Impl {
            owner: self.ty(declared.owner),
            trait_type: (declared.implemented).map(|ty| self.described(ty.key, ty.interface)),
            location: self.catalog.files.location(declared.site),
            written,
            doubt: None,
        };
        if let Some(implemented) = declared.implemented {
            self.offer(implemented.instance);
        }
        for failure in declared.failures.iter().flatten() {
            self.catalog.failures.push(failure);
        }
        self.model.impls.push(marked);
        self.code.impls.push(declared);
    }

    pub(crate) fn callback(&mut self, declared: &'static declared::Callback) {
        let function = &declared.function;
        let callback = model::Callback {
            owner: self.ty(declared.owner),
            ident: SmolStr::new_static(function.ident),
            location: self.catalog.files.location(function.site),
            kind: declared.kind,
            effects: effects(function),
            points: self.points(function),
        };
        self.model.callbacks.push(callback);
        self.code.callbacks.push(CallbackCode::Plain(function));
    }

    pub(crate) fn around(&mut self, declared: &declared::Around) {
        let callback = model::Callback {
            owner: self.ty(declared.owner),
            ident: SmolStr::new_static(declared.ident),
            location: self.catalog.files.location(declared.site),
            kind: declared.kind,
            effects: Effects {
                awaits: matches!(declared.body, AroundBody::Async(_)),
                can_fail: false,
            },
            points: Vec::new(),
        };
        self.model.callbacks.push(callback);
        self.code
            .callbacks
            .push(CallbackCode::Around(declared.body));
    }

    pub(crate) fn bound_method(&mut self, declared: &declared::BoundMethod) {
        let bindings = evaluate(declared.binders.bindings);
        let method = model::BoundMethod {
            owner: self.ty(declared.owner),
            trait_type: declared.trait_type.map(|key| self.ty(key)),
            ident: SmolStr::new_static(declared.ident),
            location: self.catalog.files.location(declared.site),
            is_async: declared.is_async,
            is_constructor: declared.is_constructor,
            bindings: self.bindings(&bindings),
            interceptors: self.types(declared.binders.interceptors),
            exempt: declared.binders.exempt.map(|named| self.types(named)),
        };
        self.model.bound_methods.push(method);
        self.code.method_bindings.push(bindings);
    }

    pub(crate) fn disposer(&mut self, module: &SmolStr, declared: &'static declared::Disposer) {
        let function = &declared.function;
        let disposer = model::Disposer {
            module: module.clone(),
            ident: SmolStr::new_static(function.ident),
            location: self.catalog.files.location(function.site),
            home: self.home(declared.home),
            disposed: self.ty(declared.disposed),
            qualifiers: self.qualifiers(&DeclaredQualifier::evaluate(declared.qualifiers)),
            effects: effects(function),
            points: self.points(function),
            doubt: None,
        };
        self.model.disposers.push(disposer);
        self.code.disposers.push(function);
    }

    pub(crate) fn observer(&mut self, module: &SmolStr, declared: &declared::Observer) {
        let (function, bindings) = (&declared.function, evaluate(declared.binders.bindings));
        let observer = model::Observer {
            module: module.clone(),
            ident: SmolStr::new_static(function.ident),
            location: self.catalog.files.location(function.site),
            home: self.home(declared.home),
            event: self.ty(declared.event),
            qualifiers: self.qualifiers(&DeclaredQualifier::evaluate(declared.qualifiers)),
            priority: declared.priority,
            phase: declared.phase,
            if_exists: declared.if_exists,
            effects: effects(function),
            bindings: self.bindings(&bindings),
            interceptors: self.types(declared.binders.interceptors),
            exempt: declared.binders.exempt.map(|named| self.types(named)),
            points: self.points(function),
        };
        self.offer(declared.handle);
        self.model.observers.push(observer);
        self.code.observers.push(ObserverCode {
            name: function.ident,
            code: function.code(),
            bindings,
        });
    }

    pub(crate) fn event_impl(&mut self, declared: &declared::EventImpl) {
        self.offer(declared.handle);
        let (event, trait_type) = (self.ty(declared.event), self.ty(declared.trait_type));
        self.model
            .event_impls
            .push(model::EventImpl { event, trait_type });
        self.catalog
            .event_casts
            .insert((event, trait_type), declared.cast);
    }

    pub(crate) fn target(&mut self, module: &SmolStr, declared: &'static declared::Target) {
        let function = &declared.function;
        let target = model::Target {
            path: SmolStr::from_iter([module, "::", function.ident]),
            location: self.catalog.files.location(function.site),
            is_async: function.awaits,
            points: self.points(function),
        };
        self.model.targets.push(target);
        self.code.targets.push(declared);
    }
}
