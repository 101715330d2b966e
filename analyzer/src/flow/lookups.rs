//! The calls that ask a container, or an `Instance`, for a bean.

use std::rc::Rc;

use cdi_rules::model::Form;

use super::branches::Arm;
use super::interpreter::{Flow, Interpreter, Invocation};
use super::methods::Method;
use super::outcomes::{attempts_of, success};
use super::trace::{Handling, Lookup, Qualifier, Question, Request};
use super::types;
use super::value::{AttemptId, Kind, Selection, Value};
use crate::body::Site;
use crate::files::Place;
use crate::functions::Function;
use crate::names::standard::ARC;
use crate::project::Role;
use crate::summary::Name;
use crate::types::{Cause, Head, Ty};

/// A lookup that was come to.
pub(super) struct Asked<'a> {
    pub(super) call: Rc<Invocation<'a>>,
    site: Site,
    /// It may be filled in by where the result goes.
    ty: Ty,
    selection: Selection,
    form: Form,
    is_async: bool,
    attempt: AttemptId,
    is_sure: bool,
    target: Option<Name>,
    /// The boot whose container is asked, if that is known.
    pub(super) boot: Option<usize>,
    /// The arms that lead to it.
    pub(super) path: Vec<Arm>,
}

impl Asked<'_> {
    /// Whether its type is one that the callers of `function` choose.
    pub(super) fn waits_for_caller(&self, function: Function<'_>) -> bool {
        let mut outermost = self.call.stack().filter(|it| it.function.id == function.id);
        self.ty.first_doubtful().is_some()
            && outermost.any(|it| it.generics.iter().any(|(_, ty)| types::is_unknown(ty)))
    }

    pub(super) fn has_unread_type(&self) -> bool {
        self.ty
            .first_doubtful()
            .is_some_and(|it| it.cause == Cause::Unread)
    }

    /// The call that gives it its type: itself, or the nearest of a helper that is generic in that.
    fn origin(&self) -> (Function<'_>, Site) {
        let (mut call, mut site) = (&self.call, self.site);
        while let Some((outer, outer_site)) = &call.caller {
            let mut own = call.generics.iter().filter(|(name, _)| name != "Self");
            if !own.any(|(_, it)| {
                types::is_unknown(it) || types::any_part(&self.ty, &mut |part| part == it)
            }) {
                break;
            }
            (call, site) = (outer, *outer_site);
        }
        (call.function, site)
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn lookup_method(&mut self, container: &Value, method: &Method<'_>) -> Option<Flow> {
        let all = Selection::all(match container.kind() {
            Kind::Container(boot) => Some(*boot),
            _ => None,
        });

        Some(Ok(match (method.name.as_str(), &method.arguments[..]) {
            ("get" | "get_async" | "current", []) => {
                self.ask(container, method.generic(), all, method)
            }
            ("get_qualified", [qualifiers]) => {
                let qualifiers = self.read(qualifiers);
                return Some(self.split(&qualifiers, &mut |this, it| {
                    let selection = this.selected(all.clone(), &it);
                    Ok(this.ask(container, method.generic(), selection, method))
                }));
            }
            ("instance", []) => {
                let ty = self.sibling(&container.ty, "Instance", &[method.generic()]);
                Value::new(ty, Kind::Instance(all))
            }
            ("inject", []) => {
                let path = method.generic().def()?.path();
                self.fill(container, path.into(), all, method)
            }
            ("call" | "call_async", [code]) => {
                let path = self.named_function(code)?.path(self.db);
                self.hand_over(code, None, method.site);
                self.fill(container, path, all, method)
            }
            ("with_request", [code]) => {
                return Some(self.call_value(code, Vec::new(), method.site));
            }
            _ => return None,
        }))
    }

    pub(super) fn instance_method(
        &mut self,
        instance: &Value,
        method: &Method<'_>,
    ) -> Option<Value> {
        let ty = types::argument(&instance.ty, 0);
        let selection = match instance.kind() {
            Kind::Instance(selection) => selection.clone(),
            _ => Selection {
                boot: None,
                point: None,
                qualifiers: None,
            },
        };

        Some(match (method.name.as_str(), &method.arguments[..]) {
            ("get" | "get_async" | "current", []) => self.ask(instance, ty, selection, method),
            ("select", [qualifiers]) => {
                let qualifiers = self.read(qualifiers);
                self.map(&qualifiers, &mut |this, it| {
                    Value::new(
                        instance.ty.clone(),
                        Kind::Instance(this.selected(selection.clone(), &it)),
                    )
                })
            }
            ("select_type", []) => {
                let ty = Ty::new(instance.ty.head().clone(), [method.generic()]);
                Value::new(ty, Kind::Instance(selection))
            }
            // These cannot fail, but they use the beans. What is injected has a point for that.
            ("iter" | "handles", []) if selection.point.is_some() => return None,
            ("iter" | "handles", []) => {
                self.ask(instance, ty, selection, method);
                return None;
            }
            ("is_unsatisfied" | "is_ambiguous", []) => {
                success(&self.ask(instance, ty, selection, method), false)
            }
            _ => return None,
        })
    }

    /// A call on something of unknown type. No map of types can hold a trait object, so that is
    /// evidence of a container.
    pub(super) fn unseen_lookup(&mut self, method: &Method<'_>) -> Option<Value> {
        let is_lookup = match (method.name.as_str(), &method.arguments[..]) {
            ("get", []) => *method.generic().head() == Head::Dyn,
            ("get_async", []) => !method.generics.is_empty(),
            _ => false,
        };
        let all = Selection::all(None);
        is_lookup.then(|| self.ask(&Value::unknown(), method.generic(), all, method))
    }

    /// A call that injects into the struct or function at `path`.
    fn fill(
        &mut self,
        container: &Value,
        path: Name,
        selection: Selection,
        method: &Method<'_>,
    ) -> Value {
        let attempts = attempts_of(&self.ask(container, types::unit(), selection, method));
        if let Some(asked) = self.lookups.last_mut() {
            asked.target = Some(path);
        }
        let filled = Value::of_type(method.generic()).maybe();
        Value::new(
            types::result(types::unknown()),
            Kind::Attempt(attempts, filled),
        )
    }

    fn selected(&mut self, mut selection: Selection, more: &Value) -> Selection {
        let both = selection.qualifiers.zip(self.qualifiers(more));
        selection.qualifiers = both.map(|(old, new)| [old, new].concat());
        selection
    }

    fn ask(
        &mut self,
        receiver: &Value,
        ty: Ty,
        selection: Selection,
        method: &Method<'_>,
    ) -> Value {
        let (form, found) = match method.name.as_str() {
            "current" => (
                Form::Current,
                self.sibling(&receiver.ty, "Current", std::slice::from_ref(&ty)),
            ),
            "get" | "get_async" | "get_qualified" => {
                (Form::Shared, types::standard(ARC, [ty.clone()]))
            }
            _ => (Form::Instance, types::unknown()),
        };

        let attempt = self.attempt();
        self.lookups.push(Asked {
            call: self.frame.call.clone(),
            site: self.here(method.site),
            ty,
            boot: selection.boot,
            selection,
            form,
            is_async: method.name == "get_async",
            attempt,
            is_sure: !types::is_unknown(&receiver.ty),
            target: None,
            path: self.store.path.clone(),
        });

        let found = Value::new(found, Kind::Found(self.lookups.len() - 1));
        Value::new(
            types::result(found.ty.clone()),
            Kind::Attempt(vec![attempt], found),
        )
    }

    /// Takes note that what a lookup gave has become a `declared`.
    pub(super) fn infer_lookup(&mut self, lookup: usize, declared: &Ty) {
        let declared = types::referent(declared);
        if declared.inside(ARC).is_some() || self.our_name(declared) == Some("Current") {
            let asked = &mut self.lookups[lookup];
            asked.ty = types::filled(&asked.ty, &types::argument(declared, 0));
        }
    }

    fn asked_by(&self, attempt: AttemptId) -> Option<&Asked<'a>> {
        let position = self.lookups.binary_search_by_key(&attempt, |it| it.attempt);
        Some(&self.lookups[position.ok()?])
    }

    /// Nothing for one that the program counts on. The faults behind that are worth knowing too.
    pub(super) fn place_of_question(&self, attempt: AttemptId) -> Option<Place> {
        if self.attempts[attempt.0].handling() == Handling::Insisted {
            return None;
        }
        let (function, site) = self
            .asked_by(attempt)
            .filter(|it| it.target.is_none())?
            .origin();
        Some(function.place_of(self.db, site))
    }

    /// A call that extracts a `ty` from a request, if that is an `Inject` of one plain bean.
    pub(super) fn injected(&mut self, ty: &Ty, site: Site) -> Option<Value> {
        let def = ty.def().filter(|it| it.name == "Inject")?;
        let (bean, selectors) = ty.args().split_first()?;
        if selectors.iter().any(|it| *it != types::unit()) {
            return None;
        }
        let is_form = types::standard_name(bean).is_some() || self.our_name(bean).is_some();
        if is_form || self.db.krate(def.module.krate).role != Role::Web {
            return None;
        }

        let method = Method {
            name: &Name::new_static("current"),
            generics: Vec::new(),
            arguments: Vec::new(),
            site,
            location: None,
            is_guess: false,
        };
        let extractor = Value::of_type(ty.clone());
        let attempts =
            attempts_of(&self.ask(&extractor, bean.clone(), Selection::all(None), &method));
        Some(Value::new(
            types::result(ty.clone()),
            Kind::Attempt(attempts, extractor),
        ))
    }

    /// Whether `asked` is made on an arm of a branch that asks whether it can be.
    fn is_guarded(&self, asked: &Asked<'a>) -> bool {
        let mut guards = asked
            .path
            .iter()
            .filter_map(|arm| self.questions.get(&arm.branch))
            .flat_map(|it| &it.attempts);
        guards.any(|&guard| {
            self.asked_by(guard).is_some_and(|it| {
                (&it.ty, &it.selection.qualifiers) == (&asked.ty, &asked.selection.qualifiers)
                    && it.target == asked.target
            })
        })
    }

    /// `asked` as plain data, if its type has become known.
    pub(super) fn lookup(&self, asked: &Asked<'a>) -> Option<Lookup> {
        if asked.ty.first_doubtful().is_some() {
            return None;
        }

        // With qualifiers that are not known it may get any bean of its type.
        let (form, qualifiers, point) = match &asked.selection.qualifiers {
            Some(known) => (asked.form, known.clone(), asked.selection.point),
            None => (Form::Instance, vec![Qualifier::Any], None),
        };
        let (function, site) = asked.origin();

        Some(Lookup {
            question: Question {
                place: function.place_of(self.db, site),
                request: Request {
                    ty: asked.ty.clone(),
                    qualifiers: Some(qualifiers),
                },
                form,
                is_async: asked.is_async,
                point,
                target: asked.target.clone(),
            },
            function: (function.path(self.db), function.place()),
            handling: match asked.form {
                Form::Instance if asked.target.is_none() => Handling::Handled,
                _ if self.is_guarded(asked) => Handling::Handled,
                _ => self.attempts[asked.attempt.0].handling(),
            },
            is_sure: asked.is_sure,
        })
    }
}
