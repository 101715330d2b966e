//! The container's builder, and the call that boots it.

use std::rc::Rc;

use super::branches::Arm;
use super::interpreter::{Flow, Interpreter, Invocation};
use super::methods::Method;
use super::trace::{Call, CallKind, Request};
use super::types;
use super::value::{AttemptId, Kind, Value};
use crate::body::Site;
use crate::files::Place;
use crate::limits;
use crate::names::standard::ARC;
use crate::names::{ModuleRef, Namespace, Res, Search};
use crate::summary::{Name, Path};
use crate::types::{Head, Ty};

/// A boot that was come to.
pub(super) struct Booted<'a> {
    pub(super) call: Rc<Invocation<'a>>,
    pub(super) place: Place,
    pub(super) builder: Value,
    /// The arms that lead to it.
    pub(super) path: Vec<Arm>,
    /// How many branches had been come to.
    pub(super) branches: usize,
    pub(super) attempt: AttemptId,
    /// How many of the calls that lead to it, and itself, may be of something else.
    pub(super) guesses: usize,
}

impl Interpreter<'_> {
    /// The type `name` of the `cdi` that defines `ours`.
    pub(super) fn sibling(&mut self, ours: &Ty, name: &str, arguments: &[Ty]) -> Ty {
        let path = Path::plain(["crate".into(), name.into()]);
        let found = ours.def().map(|def| {
            let root = ModuleRef::root(def.module.krate);
            (self.semantics.resolver).resolve(root, &path, Namespace::Types, Search::NearBeans)
        });
        match found {
            Some(Ok(Res::Item(def))) => Ty::new(Head::Item(def), arguments.iter().cloned()),
            _ => types::unknown(),
        }
    }

    pub(super) fn place(&self, site: Site) -> Place {
        self.frame.call.function.place_of(self.db, self.here(site))
    }

    /// A function of a type of `cdi`.
    pub(super) fn container_function(
        &mut self,
        owner: &Ty,
        name: &Name,
        arguments: &[Value],
    ) -> Option<Value> {
        match (self.our_name(owner)?, name.as_str()) {
            ("Container", "builder") => {
                let ty = self.sibling(owner, "Builder", &[]);
                Some(self.new_builder(ty))
            }
            ("Qualifiers", _) => self.qualifiers_function(owner, name, arguments),
            _ => None,
        }
    }

    /// A method of a type of `cdi`.
    pub(super) fn container_method(
        &mut self,
        receiver: &Value,
        method: &Method<'_>,
    ) -> Option<Flow> {
        match self.our_name(&receiver.ty)? {
            "Builder" => self.builder_method(receiver, method),
            "Container" if method.name == "event" => Some(Ok(self.new_event(receiver, method))),
            "Container" => self.lookup_method(receiver, method),
            "Instance" => self.instance_method(receiver, method).map(Ok),
            "Event" => self.event_method(receiver, method).map(Ok),
            "Qualifiers" => self.qualifiers_method(receiver, method).map(Ok),
            _ => None,
        }
    }

    /// A call that may be on a builder or container, though the type of its receiver is not known.
    pub(super) fn unseen_container_method(
        &mut self,
        receiver: &Value,
        method: &Method<'_>,
    ) -> Option<Flow> {
        let ty = types::innermost(&receiver.ty);
        if !types::is_unknown(&ty) || types::is_foreign(&ty) {
            return None;
        }

        // A survey does not see the builder that a caller has made.
        let may_be_builder = self.has_made_builder || self.leading.is_none();
        match (method.name.as_str(), &method.arguments[..]) {
            ("boot" | "boot_blocking", []) if may_be_builder => {
                Some(Ok(self.boot(receiver, method.site, true)))
            }
            _ => self.unseen_lookup(method).map(Ok),
        }
    }

    pub(super) fn new_builder(&mut self, ty: Ty) -> Value {
        self.has_made_builder = true;
        Value::new(ty, Kind::Builder(None))
    }

    /// `builder` after it went through code that is not followed.
    pub(super) fn untraced(&self, builder: &Value, site: Site) -> Value {
        self.called(builder, CallKind::Untraced, site)
    }

    fn called(&self, builder: &Value, kind: CallKind, site: Site) -> Value {
        let place = self.place(site);
        Value::new(
            builder.ty.clone(),
            Kind::Builder(Some((builder.clone(), Call { place, kind }))),
        )
    }

    fn builder_method(&mut self, builder: &Value, method: &Method<'_>) -> Option<Flow> {
        let name = method.name.as_str();
        let call: fn(&mut Self, &Method<'_>, &Value) -> CallKind = match name {
            "boot" | "boot_blocking" => return Some(Ok(self.boot(builder, method.site, false))),
            "context" => return Some(Ok(builder.clone())),
            "profile" => |this, _, it| {
                this.note_profile(it);
                profiles(std::slice::from_ref(it))
            },
            "profiles" => return Some(Ok(self.choose_profiles(builder, method))),
            "descriptor_file" => |_, _, it| CallKind::DescriptorFile(it.text().cloned()),
            "scan" => |_, _, it| CallKind::Scan(it.text().cloned()),
            "alternative_path" => |_, _, it| CallKind::AlternativePath(it.text().cloned()),
            "alternative" => |_, method, _| CallKind::Alternative(method.generic()),
            "interceptor" => |_, method, _| CallKind::Interceptor(method.generic()),
            "decorator" => |_, method, _| CallKind::Decorator(method.generic()),
            "only" | "only_qualified" => {
                |this, method, it| CallKind::Only(this.request(method, it, method.generic()))
            }
            "supply" | "supply_qualified" => |this, method, it| {
                let ty = this.given(method, method.generic()).ty;
                CallKind::Supply(this.request(method, it, ty))
            },
            "mock" | "mock_qualified" | "mock_wrapped" | "mock_wrapped_qualified" => {
                |this, method, it| {
                    let ty = this
                        .given(method, types::standard(ARC, [method.generic()]))
                        .ty;
                    let request = this.request(method, it, types::argument(&ty, 0));
                    match method.name.starts_with("mock_wrapped") {
                        true => CallKind::WrappedMock(request),
                        false => CallKind::Mock(request),
                    }
                }
            }
            _ => return None,
        };

        // Each value that a branch may give the first argument makes another builder.
        let is_value = matches!(name, "supply" | "mock" | "mock_wrapped");
        let first = if is_value {
            Value::unknown()
        } else {
            self.read(&method.argument(0))
        };
        Some(Ok(self.map(&first, &mut |this, first| {
            let kind = call(this, method, &first);
            this.called(builder, kind, method.site)
        })))
    }

    fn choose_profiles(&mut self, builder: &Value, method: &Method<'_>) -> Value {
        let names = self.read(&method.argument(0));
        self.note_profile(&names);
        self.map(&names, &mut |this, names| match names.kind() {
            Kind::List(items) => {
                let items: Vec<_> = items.iter().map(|it| this.narrowed(it)).collect();
                let count =
                    |all: usize, it: &Value| all.saturating_mul(it.kind().parts().len().max(1));

                // Too many ways would only be sampled, while an open group is checked in full.
                match items.iter().fold(1, count) <= limits::WAYS / 4 {
                    true => this.with_each_name(builder, Vec::new(), &items, method.site),
                    false => this.called(builder, profiles(&items), method.site),
                }
            }
            _ => this.called(builder, profiles(&[names]), method.site),
        })
    }

    /// A builder for each value that a branch may give each of `rest`.
    fn with_each_name(
        &mut self,
        builder: &Value,
        names: Vec<Value>,
        rest: &[Value],
        site: Site,
    ) -> Value {
        let Some(at) = rest
            .iter()
            .position(|it| matches!(it.kind(), Kind::Choice(_)))
        else {
            return self.called(builder, profiles(&[&names, rest].concat()), site);
        };
        self.map(&rest[at], &mut |this, name| {
            let names = [&names, &rest[..at], &[name]].concat();
            this.with_each_name(builder, names, &rest[at + 1..], site)
        })
    }

    /// The value that a call hands over, which is a `ty` as far as that is known.
    fn given(&mut self, method: &Method<'_>, ty: Ty) -> Value {
        let value = method
            .arguments
            .last()
            .cloned()
            .unwrap_or_else(Value::unknown);
        self.coerce(&value, &ty)
    }

    fn request(&mut self, method: &Method<'_>, first: &Value, ty: Ty) -> Request {
        let qualifiers = match method.name.ends_with("_qualified") {
            true => self.qualifiers(first),
            false => Some(Vec::new()),
        };
        Request { ty, qualifiers }
    }

    fn boot(&mut self, builder: &Value, site: Site, is_guess: bool) -> Value {
        let attempt = self.attempt();
        self.boots.push(Booted {
            call: self.frame.call.clone(),
            place: self.place(site),
            builder: builder.clone(),
            path: self.store.path.clone(),
            branches: self.branches.len(),
            attempt,
            guesses: self.frame.call.guesses + usize::from(is_guess),
        });

        // A survey leaves the boots of other functions to the programs that come to them.
        let is_followed = self.leading.is_some() || self.frame.call.function.id == self.start.id;
        let kind = if is_followed {
            Kind::Container(self.boots.len() - 1)
        } else {
            Kind::Unknown(None)
        };
        let container = Value::new(self.sibling(&builder.ty, "Container", &[]), kind);
        Value::new(
            types::result(container.ty.clone()),
            Kind::Attempt(vec![attempt], container),
        )
    }
}

fn profiles(names: &[Value]) -> CallKind {
    let known: Vec<_> = names.iter().filter_map(|it| it.text().cloned()).collect();
    CallKind::Profile {
        is_whole: known.len() == names.len(),
        known: known.join(",").into(),
    }
}
