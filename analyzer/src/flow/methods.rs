//! Which function a method call, or a path through a type, means.

use cdi_grammar::Receiver;

use super::calls::Callee;
use super::interpreter::{Flow, Interpreter, Stop};
use super::members::Rank;
use super::store::Location;
use super::trace::Use;
use super::types;
use super::value::{Kind, Value};
use crate::body::{MethodCall, Site};
use crate::functions::{Function, members};
use crate::names::{Def, Namespace, Res, Search, module_tree};
use crate::project::Role;
use crate::summary::{ItemKind, Name};
use crate::types::{Head, Ty};

/// How many pointers and `Deref`s a receiver is followed through.
const MOST_DEREFERENCES: usize = 16;

/// A method call, apart from its receiver.
pub(super) struct Method<'n> {
    pub(super) name: &'n Name,
    pub(super) generics: Vec<Ty>,
    pub(super) arguments: Vec<Value>,
    pub(super) site: Site,
    /// Where the receiver is kept, if the method could change it there.
    pub(super) location: Option<Location>,
    /// Whether the receiver may be some other value.
    pub(super) is_guess: bool,
}

impl Method<'_> {
    pub(super) fn argument(&self, position: usize) -> Value {
        self.arguments
            .get(position)
            .cloned()
            .unwrap_or_else(Value::unknown)
    }

    pub(super) fn generic(&self) -> Ty {
        self.generics
            .first()
            .cloned()
            .unwrap_or_else(types::unknown)
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn method_call(&mut self, call: &'a MethodCall) -> Flow {
        let receiver = self.expr(call.receiver)?;
        let location = match receiver.kind() {
            Kind::Borrowed(location) => Some(self.through(location.clone())),
            _ if self.is_mutable(call.receiver) => self.target_of(call.receiver),
            _ => None,
        };

        let method = Method {
            name: &call.name,
            generics: call.generics.iter().map(|it| self.exact_ty(it)).collect(),
            arguments: self.exprs(&call.arguments)?,
            site: call.site,
            location,
            is_guess: false,
        };
        self.method(&receiver, &method)
    }

    fn method(&mut self, receiver: &Value, method: &Method<'_>) -> Flow {
        let receiver = self.read(receiver);
        if method.name == "clone" && method.arguments.is_empty() {
            return Ok(self.cloned(&receiver));
        }

        self.split(&receiver, &mut |this, receiver| {
            (this.known_method(&receiver, method))
                .unwrap_or_else(|| this.unknown_method(&receiver, method))
        })
    }

    /// The call, if the type of `receiver`, or of something that it leads to, has the method.
    fn known_method(&mut self, receiver: &Value, method: &Method<'_>) -> Option<Flow> {
        if let Kind::Maybe(inner) = receiver.kind() {
            return self.through_unread(receiver, inner, method);
        }

        let mut value = receiver.clone();
        for _ in 0..MOST_DEREFERENCES {
            let found = (self.container_method(&value, method))
                .or_else(|| self.standard_method(&value, method))
                .or_else(|| self.declared_method(&value, method));
            if found.is_some() {
                return found;
            }
            value = self.dereferenced(&value).or_else(|| self.wrapped(&value))?;
        }
        None
    }

    /// A method on what a function that was not read made of `inner`.
    fn through_unread(
        &mut self,
        receiver: &Value,
        inner: &Value,
        method: &Method<'_>,
    ) -> Option<Flow> {
        if self.is_fallible(inner) {
            return Some(self.method(inner, method));
        }
        if matches!(&**method.name, "unwrap" | "expect") {
            return Some(Ok(receiver.clone()));
        }

        let guess = Method {
            generics: method.generics.clone(),
            arguments: method.arguments.clone(),
            location: None,
            is_guess: true,
            ..*method
        };
        let inner = self.narrowed(inner);
        // A method of the wrapper itself, such as `lock`, still leads to a container in it.
        let is_accessor = inner.holds().container && method.arguments.is_empty();
        (self.known_method(&inner, &guess)).or_else(|| is_accessor.then(|| Ok(receiver.clone())))
    }

    /// The one type of the user's or of `cdi` that another crate's wraps. A macro of that crate, which
    /// is not expanded, mostly writes its `Deref`.
    fn wrapped(&self, value: &Value) -> Option<Value> {
        let has_beans = |ty: &Ty| Some(self.db.krate(ty.def()?.module.krate).role.has_beans());
        let [inner] = value.ty.args() else {
            return None;
        };
        (!has_beans(&value.ty)? && has_beans(&types::innermost(inner))?)
            .then(|| Value::of_type(inner.clone()))
    }

    /// `value.clone()`, which is of the first thing on the way through its pointers that has one.
    pub(super) fn cloned(&mut self, value: &Value) -> Value {
        let mut current = value.clone();
        for _ in 0..MOST_DEREFERENCES {
            let is_passed = match current.ty.head() {
                Head::Reference { .. } => true,
                Head::Item(_) => !self.is_clone(&current.ty),
                Head::Dyn | Head::Slice => return value.clone(),
                Head::Primitive(name) if name == "str" => return value.clone(),
                _ => types::is_guard(&current.ty),
            };
            match is_passed.then(|| self.dereferenced(&current)).flatten() {
                Some(target) => current = target,
                None => break,
            }
        }
        current
    }

    fn is_clone(&mut self, ty: &Ty) -> bool {
        self.derives(ty, "Clone") || self.member(ty, &Name::new_static("clone")).is_some()
    }

    /// What `*value` is.
    pub(super) fn dereferenced(&mut self, value: &Value) -> Option<Value> {
        if let Some(target) = types::pointee(&value.ty) {
            return Some(value.with_type(target));
        }
        value.ty.def()?;

        let callee = self.member(&value.ty, &Name::new_static("deref"))?;
        let target = self
            .invoke(&callee, Some(value.clone()), Vec::new(), Site(0))
            .ok()?;
        Some(target.with_type(types::referent(&target.ty).clone()))
    }

    fn declared_method(&mut self, receiver: &Value, method: &Method<'_>) -> Option<Flow> {
        let (receiver, least) = match (receiver.kind(), receiver.ty.head()) {
            (_, Head::Reference { .. }) => return None,
            (Kind::Object(inner), Head::Dyn) => (
                inner.with_type(types::innermost(&inner.ty)),
                Rank::TraitImpl,
            ),
            _ => (receiver.clone(), Rank::Inherent),
        };

        let mut found = self.members_of(&receiver.ty, method.name);
        found.retain(|(rank, it)| {
            *rank >= least
                && *rank != Rank::Blanket
                && it.function.signature(self.db).has_receiver()
        });
        let (_, callee) = found.into_iter().next()?;
        Some(self.call_method(callee, &receiver, method))
    }

    fn call_method(
        &mut self,
        mut callee: Callee<'a>,
        receiver: &Value,
        method: &Method<'_>,
    ) -> Flow {
        (callee.generics, callee.is_guess) =
            (method.generics.clone(), callee.is_guess || method.is_guess);
        if callee.is_guess {
            self.note(Use::Member(method.name.clone(), method.arguments.len() + 1));
        }

        let receiver = match callee.function.signature(self.db).receiver {
            Some(Receiver::Mutable) => self.borrowed(receiver.clone(), method.location.clone()),
            _ => receiver.clone(),
        };
        let is_dispatched = matches!(callee.function.item.kind, ItemKind::Trait(_))
            && *types::innermost(&receiver.ty).head() == Head::Dyn;
        if is_dispatched {
            let arguments = [std::slice::from_ref(&receiver), &method.arguments].concat();
            if let Some(result) = self.guess(method.name, &arguments, true, method.site) {
                self.note(Use::Function(callee.function.id));
                return Ok(result);
            }
        }
        self.invoke(
            &callee,
            Some(receiver),
            method.arguments.clone(),
            method.site,
        )
    }

    fn unknown_method(&mut self, receiver: &Value, method: &Method<'_>) -> Flow {
        let target = types::innermost(&receiver.ty);
        let blanket = self
            .members_of(&target, method.name)
            .into_iter()
            .find(|(rank, _)| *rank == Rank::Blanket);
        if let Some((_, callee)) = blanket {
            return self.call_method(callee, &receiver.with_type(target), method);
        }
        if let Some(flow) = self
            .conversion(receiver, method)
            .or_else(|| self.unseen_container_method(receiver, method))
        {
            return flow;
        }

        if method.name.starts_with("extract")
            && let Some(extracted) = self.injected(&method.generic(), method.site)
        {
            return Ok(extracted);
        }

        let is_foreign = types::is_foreign(&receiver.ty);
        if !is_foreign && (types::is_unknown(&target) || *target.head() == Head::Dyn) {
            let arguments = [std::slice::from_ref(receiver), &method.arguments].concat();
            self.note(Use::Member(method.name.clone(), arguments.len()));
            if let Some(result) = self.guess(method.name, &arguments, false, method.site) {
                return Ok(result);
            }
        }

        // This is how clap ends a program on a bad argument, and an arm that does is no way on.
        if method.name == "exit" && method.arguments.is_empty() {
            return Err(Stop::Leaves);
        }
        if let Some(location) = &method.location {
            self.lend(location.clone(), method.site);
        }

        let is_plain = is_foreign && method.generics.iter().all(types::is_foreign);
        let builder = receiver.is_builder().then(|| receiver.clone());
        let arguments = method.arguments.iter().cloned().chain(builder).collect();
        let result = self.unfollowed(arguments, types::made_of(is_plain), method.site)?;

        // A map of types, such as the extensions of a request, gives back the one that it is asked for.
        let has_beans = |def: &Def| self.db.krate(def.module.krate).role.has_beans();
        Ok(match (&method.generics[..], result.kind()) {
            ([asked], Kind::Unknown(_)) if types::innermost(asked).def().is_some_and(has_beans) => {
                Value::of_type(asked.clone()).maybe()
            }
            _ => result,
        })
    }

    /// `owner::name(arguments)`.
    pub(super) fn call_associated(
        &mut self,
        owner: &Ty,
        name: &Name,
        generics: Vec<Ty>,
        arguments: Vec<Value>,
        site: Site,
    ) -> Flow {
        let is_object = *owner.head() == Head::Dyn;
        let known = (self.container_function(owner, name, &arguments))
            .or_else(|| {
                name.starts_with("from_request")
                    .then(|| self.injected(owner, site))?
            })
            .map(Ok)
            .or_else(|| self.standard_associated(owner, name, &arguments, site));
        if let Some(flow) = known {
            return flow;
        }

        let member = self.member(owner, name);
        let member =
            member.filter(|it| self.db.krate(it.function.id.krate).role != Role::Container);
        match (member, arguments.split_first()) {
            // Such as `from_ref`, by which a framework takes it out of its state.
            _ if self.our_name(owner) == Some("Container") && name.starts_with("from") => {
                Ok(Value::of_type(owner.clone()).maybe())
            }
            (None, None) if name == "new" && owner.generated().is_some() => {
                Ok(Value::of_type(owner.clone()))
            }
            (Some(callee), _) if !is_object => {
                self.invoke_with_all(&callee.with(generics), arguments, site)
            }
            (None, Some((value, []))) if name == "clone" && owner.def().is_some() => Ok(self
                .read(value)
                .with_type(types::filled(owner, &types::innermost(&value.ty)))),
            (None, None) if name == "default" => Ok(self.default_of(owner.clone())),
            (_, Some((first, rest)))
                if is_object
                    || owner.def().is_none() && !types::is_unknown(owner)
                    || self.our_name(owner).is_some() =>
            {
                let location = match first.kind() {
                    Kind::Borrowed(location) => Some(location.clone()),
                    _ => None,
                };
                let is_untyped =
                    self.our_name(owner).is_some() && types::is_unknown(types::referent(&first.ty));
                let receiver = if is_untyped {
                    self.coerce(first, owner)
                } else {
                    first.clone()
                };
                let arguments = rest.to_vec();
                self.method(
                    &receiver,
                    &Method {
                        name,
                        generics,
                        arguments,
                        site,
                        location,
                        is_guess: false,
                    },
                )
            }
            _ => self.unknown_associated(owner, name, generics, arguments, site),
        }
    }

    fn unknown_associated(
        &mut self,
        owner: &Ty,
        name: &Name,
        generics: Vec<Ty>,
        arguments: Vec<Value>,
        site: Site,
    ) -> Flow {
        let all = self.members_of(owner, name).into_iter().map(|(_, it)| it);
        let mut blankets = all.filter(|it| it.is_guess);
        if let Some(mut callee) = blankets.next() {
            // The call compiles, so a type of the workspace has no other function of that name.
            callee.is_guess = blankets.next().is_some() || types::is_foreign(owner);
            self.note(Use::Member(name.clone(), arguments.len()));
            return self.invoke_with_all(&callee.with(generics), arguments, site);
        }
        if let Some(callee) = self.derived(owner, name) {
            return self.invoke_with_all(&callee.with(generics), arguments, site);
        }
        if types::is_foreign(owner) {
            return self.unfollowed(arguments, types::foreign(), site);
        }

        if types::is_unknown(owner) || *owner.head() == Head::Dyn {
            self.note(Use::Member(name.clone(), arguments.len()));
            if let Some(result) = self.guess(name, &arguments, true, site) {
                return Ok(result);
            }
        }
        self.unfollowed(arguments, types::unknown(), site)
    }

    /// The function `name` of a trait that is imported here, which a derive may give `owner`.
    fn derived(&mut self, owner: &Ty, name: &Name) -> Option<Callee<'a>> {
        let (scope, search) = (self.frame.module, self.semantics.search);
        let tree = module_tree(self.db, scope.krate);
        if search != Search::Everywhere || owner.def().is_none() {
            return None;
        }

        tree.imports_around(scope.id).find_map(|path| {
            let Ok(Res::Item(def)) =
                self.semantics
                    .resolver
                    .resolve(scope, path, Namespace::Types, search)
            else {
                return None;
            };
            let mut all = members(self.db, def.module.krate, name)
                .iter()
                .filter_map(|it| it.get(self.db));
            let function = all.find(|it| it.item.name == def.name && it.module == def.module)?;
            Some(Callee {
                owner: Some(owner.clone()),
                ..Callee::of(function)
            })
        })
    }

    /// Follows each member `name` that may lead to a boot, where the type that has it is not known.
    /// Gives what they make, if there are any.
    fn guess(
        &mut self,
        name: &Name,
        arguments: &[Value],
        is_of_trait: bool,
        site: Site,
    ) -> Option<Value> {
        let all = self
            .leading?
            .members
            .get(name)?
            .iter()
            .filter_map(|it| it.get(self.db));
        let is_inherent = |it: &Function<'_>| matches!(&it.item.kind, ItemKind::Impl(it) if it.trait_path.is_none());
        let suitable: Vec<_> = all
            .filter(|it| it.arity(self.db) == arguments.len() && !(is_of_trait && is_inherent(it)))
            .collect();

        let mut result = None;
        for function in suitable {
            let callee = Callee {
                is_guess: true,
                ..Callee::of(function)
            };
            let flow = self.perhaps(site, |this| {
                let made = this.invoke_with_all(&callee, arguments.to_vec(), site)?;
                result = Some(if result.is_none() {
                    made.clone().maybe()
                } else {
                    Value::unknown()
                });
                Ok(made)
            });
            flow.ok()?;
        }
        result
    }
}
