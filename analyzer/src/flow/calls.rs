//! Calls of functions: entering their bodies, and what they give when they are passed by.

use std::rc::Rc;

use cdi_grammar::Receiver;

use super::expressions::positional;
use super::following::Reason;
use super::interpreter::{Flow, Frame, Interpreter, Invocation, Stop};
use super::trace::Use;
use super::types;
use super::value::{Kind, Selection, Value};
use crate::body::{Expr, ExprId, Signature, Site};
use crate::functions::Function;
use crate::project::Role;
use crate::summary::{ItemKind, Name, Path, TypeRef};
use crate::types::{Head, Ty};

/// What a path can be called as.
#[derive(Clone)]
pub(super) enum Callable<'a> {
    Function(Callee<'a>),
    Constructor(Ty, Option<Name>),
    Associated {
        owner: Ty,
        name: Name,
        generics: Vec<Ty>,
    },
    /// A function of a module of std.
    Standard(Name, Vec<Ty>),
    /// With what is known of the type of its result.
    Unknown(Ty),
}

#[derive(Clone)]
pub(super) struct Callee<'a> {
    pub(super) function: Function<'a>,
    /// The arguments that the call spells for its own generic parameters.
    pub(super) generics: Vec<Ty>,
    /// Those for the parameters of its impl.
    pub(super) outer: Vec<Ty>,
    /// `Self`, for a member of a trait.
    pub(super) owner: Option<Ty>,
    /// Whether the call may be of some other function.
    pub(super) is_guess: bool,
}

/// A call, with its types worked out.
pub(super) struct Instantiated<'a> {
    pub(super) function: Function<'a>,
    pub(super) generics: Vec<(Name, Ty)>,
    pub(super) receiver: Option<Value>,
    pub(super) arguments: Vec<Value>,
    pub(super) returns: Ty,
}

impl<'a> Callee<'a> {
    pub(super) fn of(function: Function<'a>) -> Self {
        Self {
            function,
            generics: Vec::new(),
            outer: Vec::new(),
            owner: None,
            is_guess: false,
        }
    }

    pub(super) fn with(self, generics: Vec<Ty>) -> Self {
        Self { generics, ..self }
    }
}

impl<'a> Interpreter<'a> {
    pub(super) fn call(&mut self, callee: ExprId, arguments: &[ExprId], site: Site) -> Flow {
        let body = self.frame.body;
        if let Expr::Path(path, _) = &body[callee]
            && (path.owner.is_some() || self.frame.local(&path.name).is_none())
        {
            let (callable, arguments) = (self.resolve(path), self.exprs(arguments)?);
            return self.apply(callable, arguments, site);
        }

        let (code, arguments) = (self.expr(callee)?, self.exprs(arguments)?);
        self.call_value(&code, arguments, site)
    }

    pub(super) fn apply(
        &mut self,
        callable: Callable<'a>,
        arguments: Vec<Value>,
        site: Site,
    ) -> Flow {
        match callable {
            Callable::Function(callee) if callee.function.signature(self.db).receiver.is_none() => {
                let code = self.invoke(&callee, None, Vec::new(), site)?;
                self.call_value(&code, arguments, site)
            }
            Callable::Function(callee) => self.invoke_with_all(&callee, arguments, site),
            Callable::Constructor(ty, variant) => {
                Ok(self.construct(&ty, variant, positional(arguments)))
            }
            Callable::Associated {
                owner,
                name,
                generics,
            } => self.call_associated(&owner, &name, generics, arguments, site),
            Callable::Standard(path, generics) => {
                self.standard_function(&path, &generics, arguments, site)
            }
            Callable::Unknown(ty) => self.unfollowed(arguments, ty, site),
        }
    }

    /// Calls `callee`, whose receiver, if it has one, is the first of `arguments`.
    pub(super) fn invoke_with_all(
        &mut self,
        callee: &Callee<'a>,
        mut arguments: Vec<Value>,
        site: Site,
    ) -> Flow {
        let has_receiver =
            callee.function.signature(self.db).has_receiver() && !arguments.is_empty();
        let receiver = has_receiver.then(|| arguments.remove(0));
        self.invoke(callee, receiver, arguments, site)
    }

    pub(super) fn invoke(
        &mut self,
        callee: &Callee<'a>,
        receiver: Option<Value>,
        arguments: Vec<Value>,
        site: Site,
    ) -> Flow {
        if !callee.is_guess {
            self.note(Use::Function(callee.function.id));
        }
        let call = self.instantiate(callee, receiver, arguments);
        let Some(reason) = self.reason_to_follow(&call) else {
            return self.pass_by(call, site);
        };

        let key = (reason == Reason::Container).then(|| (call.function.id, self.digest(&call)));
        if let Some(known) = key.and_then(|it| self.remembered.get(&it)) {
            return Ok(known.clone());
        }

        let outer = &self.frame.call;
        let invocation = Invocation {
            function: call.function,
            generics: call.generics.clone(),
            caller: Some((outer.clone(), self.here(site))),
            guesses: outer.guesses + usize::from(callee.is_guess),
            detours: outer.detours + usize::from(reason == Reason::Detour),
            arms: self.store.path.len(),
        };
        let result = self.enter(invocation, call, site)?;
        self.remembered.extend(key.map(|it| (it, result.clone())));
        Ok(result)
    }

    /// Follows the function that it all starts from.
    pub(super) fn enter_first(&mut self, arguments: Vec<Value>) -> Flow {
        let (function, callee) = (self.start, &Callee::of(self.start));
        let signature = function.signature(self.db);

        let receiver = signature.has_receiver().then(Value::unknown);
        let mut call = self.instantiate(callee, receiver, arguments);
        self.coerce_arguments(&mut call);
        for (position, argument) in call.arguments.iter_mut().enumerate() {
            // A framework makes the arguments of a handler by the impls of their types.
            self.note_type(&argument.ty);
            self.extract(&argument.ty);
            if matches!(self.our_name(&argument.ty), Some("Instance" | "Event"))
                && let Some(point) = function.parameter_place(self.db, position)
            {
                *argument = Value::new(
                    argument.ty.clone(),
                    Kind::Instance(Selection::injected(point)),
                );
            }
        }

        let invocation = Invocation {
            generics: call.generics.clone(),
            caller: None,
            ..*self.frame.call
        };
        self.enter(invocation, call, Site(0))
    }

    fn instantiate(
        &mut self,
        callee: &Callee<'a>,
        receiver: Option<Value>,
        arguments: Vec<Value>,
    ) -> Instantiated<'a> {
        let (function, signature) = (callee.function, callee.function.signature(self.db));
        let generics = self.bind_generics(callee, signature, &arguments);
        let returns = match &signature.returns {
            Some(written) => self.declared(written, function, &generics, function.module),
            None => types::unit(),
        };

        let own = generics.last().filter(|_| function.is_member());
        let receiver = receiver.map(|value| match (own, value.kind()) {
            (None, _) | (_, Kind::Borrowed(_)) => value,
            (Some((_, ty)), _) => value.with_type(types::filled(ty, &types::innermost(&value.ty))),
        });
        Instantiated {
            function,
            generics,
            receiver,
            arguments,
            returns,
        }
    }

    /// The generic parameters of a call, from what it spells and from its arguments, and then `Self`.
    fn bind_generics(
        &mut self,
        callee: &Callee<'a>,
        signature: &Signature,
        arguments: &[Value],
    ) -> Vec<(Name, Ty)> {
        let function = callee.function;
        let outer = function
            .item
            .generics
            .parameters
            .iter()
            .filter(|_| function.is_member());
        let given =
            |all: &[Ty], position: usize| all.get(position).cloned().unwrap_or_else(types::unknown);

        let own = signature.generics.parameters.iter().enumerate();
        let own = own.map(|(position, it)| (it.name.clone(), given(&callee.generics, position)));
        let outer = outer
            .enumerate()
            .map(|(position, it)| (it.name.clone(), given(&callee.outer, position)));
        let (names, mut bound): (Vec<_>, Vec<_>) = own.chain(outer).unzip();

        if bound.iter().any(|it| it.first_doubtful().is_some()) {
            let open = (0..).map(|position| Ty::leaf(Head::Parameter(position)));
            let open: Vec<_> = names.iter().cloned().zip(open).collect();
            for (parameter, argument) in signature.parameters.iter().zip(arguments) {
                let declared = self.declared(&parameter.ty, function, &open, function.module);
                match declared.head() {
                    Head::Reference { .. } => types::unify(
                        types::referent(&declared),
                        types::referent(&argument.ty),
                        &mut bound,
                    ),
                    _ => types::unify(&declared, &argument.ty, &mut bound),
                };
            }
        }

        let mut generics: Vec<_> = names.into_iter().zip(bound).collect();
        let owner = match &function.item.kind {
            ItemKind::Impl(written) => {
                self.declared(&written.self_type, function, &generics, function.module)
            }
            ItemKind::Trait(_) => match &callee.owner {
                Some(owner) => owner.clone(),
                None if signature.has_receiver() => self.object_of(function),
                None => types::unknown(),
            },
            _ => return generics,
        };
        generics.push(("Self".into(), owner));
        generics
    }

    /// The trait object of the trait that has `member`.
    pub(super) fn object_of(&mut self, member: Function<'a>) -> Ty {
        let path = TypeRef::Path(Path::plain([member.item.name.clone()]));
        self.declared(&path, member, &[], member.module)
    }

    fn coerce_arguments(&mut self, call: &mut Instantiated<'a>) {
        let function = call.function;
        let parameters = function.parameters(self.db).map(|(_, it)| it);
        for (parameter, argument) in parameters.zip(&mut call.arguments) {
            let declared = self.declared(&parameter.ty, function, &call.generics, function.module);
            *argument = self.coerce(argument, &declared);
        }
    }

    fn enter(
        &mut self,
        invocation: Invocation<'a>,
        mut call: Instantiated<'a>,
        site: Site,
    ) -> Flow {
        let function = call.function;
        let (body, root) = match function.body(self.db).map(|body| (body, body.root)) {
            Ok((body, Some(root))) => (body, root),
            unread => {
                let is_wanted = function.id == self.start.id;
                self.exceeded = self.exceeded.or(unread.err().filter(|_| is_wanted));
                return self.pass_by(call, site);
            }
        };
        self.coerce_arguments(&mut call);
        self.entered.push(function.id);

        let outer = std::mem::replace(&mut self.frame, Frame::of(Rc::new(invocation), body));
        if let Some(receiver) = &call.receiver {
            let is_mutable = function.signature(self.db).receiver != Some(Receiver::Shared);
            self.declare(&Name::new_static("self"), receiver, is_mutable);
        }
        for ((position, _), argument) in function.parameters(self.db).zip(&call.arguments) {
            if let Some(&pattern) = body.parameters.get(position) {
                self.bind(pattern, argument);
            }
        }

        let flow = self.returning(call.returns, |this| this.expr(root));
        self.frame = outer;
        flow
    }

    /// Goes by the signature of a function.
    fn pass_by(&mut self, mut call: Instantiated<'a>, site: Site) -> Flow {
        if call.arguments.iter().any(|it| it.holds().outcome) {
            self.coerce_arguments(&mut call);
        }
        let never_returns = matches!(call.returns.head(), Head::Primitive(name) if name == "!");

        // A receiver that is not borrowed mutably is no more changed than it is given back.
        let receiver = call
            .receiver
            .filter(|it| matches!(it.kind(), Kind::Borrowed(_)) || it.holds().builder);
        let arguments = call.arguments.into_iter().chain(receiver).collect();
        let result = self.unfollowed(arguments, call.returns, site)?;
        if never_returns {
            Err(Stop::Fails)
        } else {
            Ok(result)
        }
    }

    /// A call whose body is not followed, and whose result is a `ty`. It is taken to run the code
    /// that it is given, and to change what it borrows mutably.
    pub(super) fn unfollowed(&mut self, arguments: Vec<Value>, ty: Ty, site: Site) -> Flow {
        let builder = arguments.iter().find(|it| it.is_builder()).cloned();
        let builder = builder.map(|it| self.untraced(&it, site));

        let mut given_back = None;
        for argument in &arguments {
            match argument.kind() {
                Kind::Borrowed(location) => self.lend(location.clone(), site),
                _ if argument.holds().code => {
                    given_back = self.hand_over(argument, builder.clone(), site)
                }
                _ => {}
            }
        }

        let is_own =
            |it: &&Value| it.holds().any() || (arguments.len() == 1 && !types::is_foreign(&it.ty));
        let given_back = given_back.filter(|it| it.ty != types::unit()).or(builder);
        let given_back = given_back.or_else(|| {
            arguments
                .iter()
                .filter(|it| !it.holds().code)
                .find(is_own)
                .cloned()
        });

        let is_open = ty.def().map_or(types::is_unknown(&ty), |def| {
            self.db.krate(def.module.krate).role == Role::Foreign
        });
        Ok(match given_back {
            Some(value) if value.is_builder() && self.our_name(&ty) == Some("Builder") => value,
            Some(value) if is_open && (types::is_unknown(&ty) || value.holds().any()) => {
                value.maybe()
            }
            _ => Value::of_type(ty),
        })
    }
}
