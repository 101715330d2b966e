//! From types as they are written to [`Ty`].

use super::env::{Env, Lifetimes};
use super::standard::standard_type;
use super::ty::{Cause, Head, Ty};
use super::value::Value;
use crate::db::Db;
use crate::limits::{self, Limit};
use crate::names::{
    Def, DefKind, Generated, Miss, ModuleRef, Namespace, Res, Resolver, Search, item_of, standard,
};
use crate::project::CrateId;
use crate::summary::{Expr, GenericArg, Generics, ItemKind, Name, Path, TypeRef};

/// Works out types and values for one crate.
pub(crate) struct Semantics<'a> {
    pub(super) db: &'a dyn Db,
    pub(crate) resolver: Resolver<'a>,
    /// Which crates are read to find a type.
    pub(crate) search: Search,
    /// How many types, aliases and constants are being worked out.
    depth: usize,
    /// The steps that the outermost of them has taken.
    steps: usize,
    /// The associated types whose impls are being looked for.
    pub(super) sought: Vec<(Ty, Name)>,
}

impl<'a> Semantics<'a> {
    pub(crate) fn new(db: &'a dyn Db, krate: CrateId) -> Self {
        Self::searching(db, krate, Search::Everywhere)
    }

    pub(crate) fn searching(db: &'a dyn Db, krate: CrateId, search: Search) -> Self {
        Self {
            db,
            search,
            resolver: Resolver::of(db, krate),
            depth: 0,
            steps: 0,
            sought: Vec::new(),
        }
    }

    /// Runs one step of a recursion that the user's code could make endless.
    pub(super) fn step<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> Result<T, Limit> {
        self.steps = if self.depth == 0 { 0 } else { self.steps + 1 };
        if self.depth > limits::NESTING + limits::INDIRECTIONS {
            return Err(Limit::AliasDepth);
        }
        if self.steps > limits::TYPE_SIZE {
            return Err(Limit::TypeSize);
        }

        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        Ok(result)
    }

    pub(crate) fn ty(&mut self, written: &TypeRef, env: Env<'_>) -> Ty {
        let ty = self.step(|this| this.lower(written, env));
        match ty {
            Ok(ty) if ty.size() <= limits::TYPE_SIZE => ty,
            Ok(ty) => exceeded_in(&ty).unwrap_or_else(|| exceeded(Limit::TypeSize)),
            Err(limit) => exceeded(limit),
        }
    }

    fn lower(&mut self, written: &TypeRef, env: Env<'_>) -> Ty {
        let mut compound =
            |head, parts: &[TypeRef], env| Ty::new(head, parts.iter().map(|it| self.ty(it, env)));

        match written {
            TypeRef::Reference {
                is_static: false, ..
            } if env.lifetimes == Lifetimes::Unknown => Ty::unknown("&_", Cause::Opaque),
            TypeRef::Reference {
                is_mutable,
                is_static,
                target,
            } => {
                let head = Head::Reference {
                    is_mutable: *is_mutable,
                    is_bound: !is_static && env.lifetimes == Lifetimes::Bound,
                };
                compound(head, std::slice::from_ref(target), env)
            }
            TypeRef::Slice(element) => compound(Head::Slice, std::slice::from_ref(element), env),
            TypeRef::Tuple(parts) => compound(Head::Tuple, parts, env),
            TypeRef::Array(parts) => self.array(parts, env),
            TypeRef::Function { qualifiers, parts } => compound(
                Head::Function(qualifiers.clone()),
                parts,
                env.in_signature(),
            ),
            TypeRef::Signature(part) => self.lower(part, env.in_signature()),
            TypeRef::Associated(path) => (self.qualified_type(path, env))
                .unwrap_or_else(|| Ty::unknown(&path.text, Cause::Opaque)),
            TypeRef::Path(path) => self.path(path, env),
            TypeRef::Dyn(bounds) => self.object(bounds, env),
            TypeRef::Const(text) => self.const_argument(Expr::parse(text), None, text, env),
            TypeRef::Opaque(text) => Ty::unknown(text, Cause::Opaque),
            TypeRef::TooDeep => exceeded(Limit::Nesting),
        }
    }

    fn array(&mut self, [element, length]: &[TypeRef; 2], env: Env<'_>) -> Ty {
        let length = match length {
            TypeRef::Const(text) => {
                self.const_argument(Expr::parse(text), Some(&Ty::primitive("usize")), text, env)
            }
            _ => self.ty(length, env),
        };
        Ty::new(Head::Array, [self.ty(element, env), length])
    }

    /// The trait object that an impl of `path` with these associated types makes a type one of.
    pub(crate) fn implemented<'t>(
        &mut self,
        path: &Path,
        associated: impl Iterator<Item = (&'t Name, &'t TypeRef)>,
        env: Env<'_>,
    ) -> Ty {
        let bindings = associated.map(|(name, ty)| GenericArg::Binding(name.clone(), ty.clone()));
        let bound = Path {
            args: path.args.iter().cloned().chain(bindings).collect(),
            is_global: path.is_global,
            segments: path.segments.clone(),
        };
        self.object(&[bound], env)
    }

    /// `dyn A + B`.
    pub(crate) fn object(&mut self, bounds: &[Path], env: Env<'_>) -> Ty {
        let mut traits: Vec<_> = (bounds.iter())
            .map(|path| {
                let bound = self.bound(path, env);
                self.without_implied_bindings(bound)
            })
            .collect();

        let auto_trait = |bound: &Ty| match bound.head() {
            Head::Standard(path) if standard::is_auto_trait(path) => Some(path.clone()),
            _ => None,
        };
        traits.sort_by_key(auto_trait);
        traits.dedup();
        Ty::new(Head::Dyn, traits)
    }

    /// The trait at `path`, with its arguments.
    pub(super) fn bound(&mut self, path: &Path, env: Env<'_>) -> Ty {
        self.path(path, env).principal().clone()
    }

    pub(crate) fn path(&mut self, path: &Path, env: Env<'_>) -> Ty {
        if let Some(parameter) = path.segments.first().and_then(|first| env.parameter(first)) {
            return match path.as_name() {
                Some(_) => parameter.clone(),
                None => (self.type_of_parameter(path, env))
                    .unwrap_or_else(|| Ty::unknown(path, Cause::Opaque)),
            };
        }

        let miss = match self
            .resolver
            .resolve(env.module, path, Namespace::Types, self.search)
        {
            Err(Miss::Unread) if self.search == Search::NearBeans => return self.unread(path, env),
            // It may come from a glob of such a crate.
            Err(Miss::NotFound) if self.search == Search::NearBeans && !path.args.is_empty() => {
                return self.unread(path, env);
            }
            Ok(Res::Item(def)) => return self.item(&def, path, env),
            Ok(Res::Standard(name)) => {
                let options = &self.db.krate(env.module.krate).cfg;
                return standard_type(&name, self.arguments(path, env), options);
            }
            Ok(Res::Primitive(name)) => return Ty::leaf(Head::Primitive(name)),
            Ok(_) => Miss::NotFound,
            Err(miss) => miss,
        };

        self.missed(path, miss, env)
    }

    /// A type of a crate that knows nothing of `cdi`, which is read only if it wraps one that does.
    fn unread(&mut self, path: &Path, env: Env<'_>) -> Ty {
        fn is_near(db: &dyn Db, ty: &Ty) -> bool {
            matches!(ty.head(), Head::Item(def) if db.krate(def.module.krate).role.has_beans())
                || ty.args().iter().any(|it| is_near(db, it))
        }
        if !self
            .arguments(path, env)
            .iter()
            .any(|it| is_near(self.db, it))
        {
            return Ty::unknown(path, Cause::Unread);
        }

        self.search = Search::Everywhere;
        let ty = self.path(path, env);
        self.search = Search::NearBeans;
        ty
    }

    /// The type at a path that leads to nothing in sight.
    fn missed(&mut self, path: &Path, miss: Miss, env: Env<'_>) -> Ty {
        // The parser cannot tell the `N` of `Buffer<N>` from a type.
        let value =
            (self.resolver).resolve(env.module, path, Namespace::Values, Search::Everywhere);
        let may_be_constant = !path.last().contains(char::is_lowercase)
            || matches!(value, Ok(Res::Item(def)) if def.kind == DefKind::Constant);
        // A hidden `Result<T>` is an alias, which gives a producer the type `T`.
        let is_alias = path.last().ends_with("Result") && !path.args.is_empty();

        if may_be_constant {
            let constant = self.const_argument(Some(Expr::Path(path.clone())), None, "", env);
            if constant.first_unknown().is_none() {
                return constant;
            }
        } else if !is_alias && let Some(name) = self.generated(path, env) {
            return Ty::of_generated(name, self.arguments(path, env));
        }

        match miss {
            Miss::Hidden(gap) if path.args.is_empty() => Ty::unknown(path, Cause::Hidden(gap)),
            Miss::Hidden(_) => Ty::unknown(path, Cause::Opaque),
            _ => Ty::unknown(path, Cause::Unresolved),
        }
    }

    fn generated(&mut self, path: &Path, env: Env<'_>) -> Option<Generated> {
        let mut searches = [Search::Generated, Search::Derived].into_iter();
        searches.find_map(|search| {
            match self
                .resolver
                .resolve(env.module, path, Namespace::Types, search)
            {
                Ok(Res::Generated(name)) => Some(name),
                _ => None,
            }
        })
    }

    /// The arguments of `path`: those by position, then the bindings by name.
    pub(crate) fn arguments(&mut self, path: &Path, env: Env<'_>) -> Vec<Ty> {
        let lower = |argument: &GenericArg| match argument {
            GenericArg::Type(written) => self.ty(written, env),
            GenericArg::Binding(name, written) => {
                Ty::new(Head::Binding(name.clone()), [self.ty(written, env)])
            }
        };

        let mut arguments: Vec<_> = path.args.iter().map(lower).collect();
        arguments.sort_by_key(binding_name);
        arguments
    }

    fn item(&mut self, def: &Def, path: &Path, env: Env<'_>) -> Ty {
        let mut arguments = self.arguments(path, env);
        let needs_item = def.has_defaults || def.kind == DefKind::Alias;

        if let Some(item) = needs_item.then(|| item_of(self.db, def)).flatten() {
            let bindings =
                arguments.split_off(arguments.partition_point(|it| binding_name(it).is_none()));
            let parameters = self.bind(&item.generics, arguments, def.module);

            if let ItemKind::Alias(target) = &item.kind {
                let lifetimes = match env.lifetimes {
                    Lifetimes::Bound | Lifetimes::Unknown if item.generics.has_lifetimes => {
                        Lifetimes::Unknown
                    }
                    _ => Lifetimes::Static,
                };
                let env = Env::within(&item, def.module).with(&parameters);
                return self.ty(target, Env { lifetimes, ..env });
            }
            arguments = parameters
                .into_iter()
                .map(|(_, ty)| ty)
                .chain(bindings)
                .collect();
        }

        // Before 2021 the name of a trait is a trait object by itself.
        let ty = Ty::new(Head::Item(def.clone()), arguments);
        match def.kind {
            DefKind::Trait => Ty::new(Head::Dyn, [ty]),
            _ => ty,
        }
    }

    /// Pairs the parameters of an item in `module` with `arguments`, or else with their defaults.
    pub(super) fn bind(
        &mut self,
        generics: &Generics,
        arguments: Vec<Ty>,
        module: ModuleRef,
    ) -> Vec<(Name, Ty)> {
        let mut arguments = arguments.into_iter();
        let mut bound = Vec::with_capacity(generics.parameters.len());

        for parameter in &generics.parameters {
            let ty = match (arguments.next(), &parameter.default) {
                (Some(given), _) => given,
                (None, Some(default)) => self.ty(default, Env::of(module).with(&bound)),
                (None, None) => Ty::unknown(&parameter.name, Cause::Unresolved),
            };
            bound.push((parameter.name.clone(), ty));
        }
        bound
    }

    fn const_argument(
        &mut self,
        expr: Option<Expr>,
        expected: Option<&Ty>,
        written: &str,
        env: Env<'_>,
    ) -> Ty {
        if let Some(Expr::Path(path)) = &expr
            && let Some(parameter) = path.as_name().and_then(|name| env.parameter(name))
        {
            return parameter.clone();
        }

        match expr.map(|expr| self.value_as(&expr, expected, env)) {
            Some(Value::Literal(literal)) => Ty::leaf(Head::Const(literal.to_string().into())),
            _ => Ty::unknown(written, Cause::Opaque),
        }
    }
}

fn exceeded(limit: Limit) -> Ty {
    Ty::unknown("_", Cause::Exceeded(limit))
}

fn exceeded_in(ty: &Ty) -> Option<Ty> {
    match ty.first_unknown()?.cause {
        Cause::Exceeded(limit) => Some(exceeded(limit)),
        _ => None,
    }
}

pub(super) fn binding_name(argument: &Ty) -> Option<Name> {
    match argument.head() {
        Head::Binding(name) => Some(name.clone()),
        _ => None,
    }
}
