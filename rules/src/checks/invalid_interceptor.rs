//! `invalid-interceptor`: a malformed interceptor, or a binding that cannot take effect.

use cdi_grammar::Code;

use super::subjects::{at_bean, members_of};
use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{
    AnnotationId, BeanId, BeanKind, Bindings, BoundMethod, CallbackKind, Location, Shape, TypeId,
    Unproxyable,
};
use crate::settings::Settings;
use crate::wiring::{Chain, Wiring};

/// Each lifecycle kind of interceptor method, with the callback that it wraps.
const LIFECYCLE: [(CallbackKind, CallbackKind); 3] = [
    (CallbackKind::AroundConstruct, CallbackKind::Constructor),
    (
        CallbackKind::AroundPostConstruct,
        CallbackKind::PostConstruct,
    ),
    (CallbackKind::AroundPreDestroy, CallbackKind::PreDestroy),
];

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for (id, bean, wired) in wiring.beans_in_focus() {
        let mut checker = Checker {
            wiring,
            bean: id,
            found,
        };
        checker.around_methods();
        checker.distinct_types(bean.location, None);

        if bean.kind == BeanKind::Interceptor {
            checker.interceptor();
        } else if wired.wrapping.is_some() {
            checker.listed(bean.location, &bean.attributes.interceptors);
            checker.bound_methods();
            checker.observers();
            if wired.is_active {
                checker.interface_methods();
                checker.lifecycle();
            }
        }
    }
}

struct Checker<'a> {
    wiring: &'a Wiring,
    bean: BeanId,
    found: &'a mut Vec<Diagnostic>,
}

impl Checker<'_> {
    fn fault(&self, location: Location, message: String) -> Diagnostic {
        Diagnostic::new(Code::InvalidInterceptor, location, message).about(self.bean)
    }

    fn interceptor(&mut self) {
        let wiring = self.wiring;
        let wired = &wiring.beans[self.bean];

        if wired.bindings.is_empty() && wired.status.is_enabled() {
            let predicate = "is enabled, but has no binding to say what it intercepts";
            let diagnostic = at_bean(wiring, Code::InvalidInterceptor, self.bean, predicate);
            self.found.push(diagnostic.help(
                "add `bindings(..)`; one that `interceptors(..)` names needs no priority or entry",
            ));
        }
        for (what, location) in members_of(wiring, self.bean) {
            let message = format!(
                "`{}` is an interceptor, and cannot have {what}",
                wired.label
            );
            self.found
                .push(self.fault(location, message).help("move it to a bean"));
        }
    }

    fn around_methods(&mut self) {
        let model = &self.wiring.model;
        let wired = &self.wiring.beans[self.bean];
        let all = wired.callbacks.iter().map(|&id| &model.callbacks[id]);
        let all = all.filter(|it| it.kind.is_around());

        for method in all.clone() {
            let twin = all.clone().find(|it| {
                (it.kind, it.effects.awaits) == (method.kind, method.effects.awaits)
                    && it.ident < method.ident
            });
            if model.beans[self.bean].kind != BeanKind::Interceptor {
                let message = format!(
                    "`{}` intercepts, but `{}` is no interceptor",
                    method.ident, wired.label
                );
                self.found.push(
                    self.fault(method.location, message)
                        .help("mark the struct `#[interceptor]`"),
                );
            } else if let Some(twin) = twin {
                let message = format!("`{}` has two methods for the same calls", wired.label);
                let diagnostic = self
                    .fault(method.location, message)
                    .related(twin.location, format!("`{}` is the other", twin.ident));
                self.found
                    .push(diagnostic.help("keep one `fn` and one `async fn` of each kind at most"));
            }
        }
    }

    /// Checks the bindings that a method states, or else those of the bean.
    fn distinct_types(&mut self, location: Location, own: Option<&Bindings>) {
        let (wiring, model) = (self.wiring, &self.wiring.model);
        let bindings = own.map_or(&wiring.beans[self.bean].bindings, |it| &it.ids);
        let text = |id: AnnotationId| wiring.binding_text(self.bean, own, id);
        let known = bindings
            .iter()
            .copied()
            .filter(|&it| model.annotations[it].doubt.is_none());

        let mut pairs = known
            .clone()
            .flat_map(|a| known.clone().map(move |b| (a, b)));
        if let Some((a, b)) = pairs.find(|&(a, b)| a != b && model.are_alike(a, b)) {
            let message = format!(
                "the bindings `{}` and `{}` contradict each other",
                text(a),
                text(b)
            );
            let help = "state the one value that you want here; it overrides those brought along";
            self.found.push(self.fault(location, message).help(help));
        }
    }

    fn listed(&mut self, location: Location, listed: &[TypeId]) {
        let wiring = self.wiring;
        for &ty in listed
            .iter()
            .filter(|&&ty| wiring.model.may_hide(Some(ty)).is_none())
        {
            let is_interceptor =
                |&id: &BeanId| wiring.model.beans[id].kind == BeanKind::Interceptor;
            let why = match wiring.bean_of_struct(ty).filter(is_interceptor) {
                None => "is not an `#[interceptor]`".to_owned(),
                Some(id) if wiring.beans[id].status.is_removed() => wiring.explain_status(id),
                Some(_) => continue,
            };
            let message = format!(
                "`interceptors(..)` names `{}`, which {why}",
                wiring.type_name(ty)
            );
            self.found.push(self.fault(location, message));
        }
    }

    fn bound_methods(&mut self) {
        let wiring = self.wiring;
        let wrapping = wiring.beans[self.bean].wrapping.iter();
        for (id, chain) in wrapping.flat_map(|it| &it.method_chains) {
            let method = &wiring.model.bound_methods[*id];
            self.listed(method.location, &method.interceptors);
            self.distinct_types(method.location, Some(&method.bindings));

            if let Some(diagnostic) = self.out_of_reach(method) {
                self.found.push(diagnostic);
                continue;
            }

            self.exemption(method.location, method.exempt.as_deref(), chain);
            if !method.is_constructor && wiring.beans[self.bean].is_active {
                let call = Call {
                    name: &method.ident,
                    is_async: method.is_async,
                    location: method.location,
                };
                self.twins(chain, CallbackKind::AroundInvoke, &call);
            }
        }
    }

    /// The producers that share an impl may each have other bindings, so only a struct is checked.
    fn exemption(&mut self, location: Location, named: Option<&[TypeId]>, chain: &Chain) {
        let (wiring, bean) = (self.wiring, &self.wiring.model.beans[self.bean]);
        let is_in_sight = || bean.is_struct() && wiring.model.may_hide(Some(bean.ty)).is_none();
        let Some(named) = named.filter(|_| is_in_sight()) else {
            return;
        };

        let label = &wiring.beans[self.bean].label;
        if named.is_empty() && chain.waived.is_empty() {
            let message = format!("`#[exempt]` frees this method of `{label}` from nothing");
            let help = "remove it; to be free of a `required` binding, name it: `#[exempt(Admin)]`";
            self.found.push(self.fault(location, message).help(help));
        }
        for &ty in named.iter().filter(|it| !chain.waived.contains(it)) {
            let name = wiring.type_name(ty);
            let message = format!("`#[exempt]` names `{name}`, which `{label}` does not have");
            let help = "name one of the bindings or `interceptors(..)` of the bean";
            self.found.push(self.fault(location, message).help(help));
        }
    }

    fn out_of_reach(&self, method: &BoundMethod) -> Option<Diagnostic> {
        let message = format!("calls to `{}` cannot be intercepted", method.ident);
        let diagnostic = self.fault(method.location, message);

        let Some(ty) = method.trait_type else {
            let diagnostic = diagnostic.label("an inherent method is called directly");
            return (!method.is_constructor)
                .then(|| diagnostic.help("move it to an `#[interface]` trait"));
        };
        let why = match &self.wiring.model.types[ty].shape {
            Shape::Final(why) => why,
            Shape::Interface { methods, .. }
                if methods.iter().all(|it| it.name != method.ident) =>
            {
                let help = "a proxy forwards no method of a `blanket` interface, nor one with \
                            `where Self: Sized`";
                return Some(diagnostic.label("it is called directly").help(help));
            }
            _ => return None,
        };

        let name = self.wiring.type_name(ty).trim_start_matches("dyn ");
        let mut diagnostic = diagnostic
            .label(why.describe())
            .help(format!("make `{name}` a proxyable `#[interface]`"));
        if *why == Unproxyable::PlainTrait {
            diagnostic.remedies.push(Remedy::MakeInterface(ty));
        }
        Some(diagnostic)
    }

    fn observers(&mut self) {
        let wiring = self.wiring;
        for &id in &wiring.beans[self.bean].observers {
            let observer = &wiring.model.observers[id];
            let (name, location) = (&observer.ident, observer.location);
            self.listed(location, &observer.interceptors);

            if observer.chooses_interceptors() && !observer.home.needs_instance() {
                let message = format!("`{name}` has no `self`, so it cannot be intercepted");
                self.found
                    .push(self.fault(location, message).help("let it take `&self`"));
                continue;
            }

            let chain = &wiring.observers[id].chain;
            self.exemption(location, observer.exempt.as_deref(), chain);
            if wiring.observers[id].is_active {
                let call = Call {
                    name,
                    is_async: observer.effects.awaits,
                    location,
                };
                self.twins(chain, CallbackKind::AroundInvoke, &call);
            }
        }
    }

    /// The methods that only the bindings of the bean cover.
    fn interface_methods(&mut self) {
        let wiring = self.wiring;
        let (model, wired) = (&wiring.model, &wiring.beans[self.bean]);
        let Some(wrapping) = &wired.wrapping else {
            return;
        };
        let location = model.beans[self.bean].location;

        for &ty in &wired.types {
            for method in model.types[ty].shape.methods() {
                let chain = wiring.method_chain(self.bean, ty, &method.name);
                if chain.is_some_and(|it| std::ptr::eq(it, &wrapping.bean_chain)) {
                    let call = Call {
                        name: &method.name,
                        is_async: method.is_async,
                        location,
                    };
                    self.twins(&wrapping.bean_chain, CallbackKind::AroundInvoke, &call);
                }
            }
        }
    }

    fn lifecycle(&mut self) {
        let wiring = self.wiring;
        let location = wiring.model.beans[self.bean].location;

        for (around, wrapped) in LIFECYCLE {
            let Some(chain) = wiring.lifecycle_chain(self.bean, around) else {
                continue;
            };
            let mut callbacks = wiring
                .callbacks(self.bean, wrapped)
                .map(|it| &wiring.model.callbacks[it]);
            let call = match callbacks.find(|it| it.effects.awaits) {
                Some(callback) => Call {
                    name: &callback.ident,
                    is_async: true,
                    location,
                },
                None => Call {
                    name: wrapped.attribute().name(),
                    is_async: false,
                    location,
                },
            };
            self.twins(chain, around, &call);
        }
    }

    /// A sync interceptor cannot wait for an async call, nor a sync call for an async one.
    fn twins(&mut self, chain: &Chain, kind: CallbackKind, call: &Call<'_>) {
        let wiring = self.wiring;
        if wiring.beans[self.bean]
            .wrapping
            .as_ref()
            .is_some_and(|it| it.doubt.is_some())
        {
            return;
        }

        for interceptor in wiring.interceptors(chain, kind) {
            let mut methods = wiring
                .callbacks(interceptor, kind)
                .map(|it| &wiring.model.callbacks[it]);
            if methods.any(|it| it.effects.awaits == call.is_async) {
                continue;
            }

            let (is, twin) = if call.is_async {
                ("async", "async fn")
            } else {
                ("not async", "fn")
            };
            let (label, attribute) = (&wiring.beans[interceptor].label, kind.attribute().name());
            let message = format!("`{label}` cannot intercept `{}`, which is {is}", call.name);
            let diagnostic = self
                .fault(call.location, message)
                .related(
                    wiring.model.beans[interceptor].location,
                    format!("`{label}` has no `#[{attribute}] {twin}`"),
                )
                .help(format!(
                    "add an `#[{attribute}] {twin}` to `{label}`, or bind it to other methods only"
                ));
            self.found.push(diagnostic);
        }
    }
}

/// Something that a chain wraps.
struct Call<'a> {
    name: &'a str,
    is_async: bool,
    /// Where the bindings that apply to it are written.
    location: Location,
}
