//! What the paths in expressions and patterns stand for.

use super::calls::{Callable, Callee};
use super::interpreter::{Flow, Interpreter};
use super::trace::Use;
use super::types;
use super::value::{Kind, REST, Value};
use crate::body::{Site, ValuePath};
use crate::functions::{fields, of_def};
use crate::names::standard::{OPTION, RESULT};
use crate::names::{Def, DefKind, Miss, Namespace, Res, item_of};
use crate::summary::{Name, Path, TypeRef};
use crate::types::{Head, Ty};

impl<'a> Interpreter<'a> {
    pub(super) fn path(&mut self, path: &'a ValuePath, site: Site) -> Flow {
        if let Some(local) = self
            .frame
            .local(&path.name)
            .filter(|_| path.owner.is_none())
        {
            return Ok(self.store.get(local.cell).clone());
        }

        let callable = match self.resolve(path) {
            Callable::Associated {
                owner,
                name,
                generics,
            } => match self.member(&owner, &name) {
                Some(callee) if self.is_constant(&callee) => Callable::Function(callee),
                _ => Callable::Associated {
                    owner,
                    name,
                    generics,
                },
            },
            callable => callable,
        };
        match callable {
            Callable::Function(callee) if self.is_constant(&callee) => self.constant(&callee, site),
            Callable::Constructor(ty, variant) if !self.takes_fields(&ty, variant.as_ref()) => {
                Ok(Value::new(ty, Kind::Record(variant, Vec::new())))
            }
            Callable::Associated { owner, name, .. }
                if types::standard_name(&owner) == Some("ExitCode") =>
            {
                Ok(Value::new(owner, Kind::Record(Some(name), Vec::new())))
            }
            Callable::Unknown(ty) => Ok(Value::of_type(ty)),
            callable => Ok(self.function_value(callable, site)),
        }
    }

    fn is_constant(&self, callee: &Callee<'a>) -> bool {
        callee.function.signature(self.db).receiver.is_none()
    }

    /// A static is set up once, so a boot in it is one boot.
    fn constant(&mut self, callee: &Callee<'a>, site: Site) -> Flow {
        let id = callee.function.id;
        if let Some(known) = self.constants.get(&id).cloned() {
            self.note(Use::Function(id));
            return Ok(known);
        }

        let value = self.invoke(callee, None, Vec::new(), site)?;
        if !callee.function.is_member() {
            self.constants.insert(id, value.clone());
        }
        Ok(value)
    }

    /// The constant or variant that a name in a pattern stands for, unless it binds.
    pub(super) fn constant_named(&mut self, name: &Name) -> Option<Value> {
        let path = Path::plain([name.clone()]);
        match self.resolve_value(&path).ok()? {
            Res::Item(def) if def.kind == DefKind::Constant => {
                let constant = of_def(self.db, &def).map(Callee::of);
                let value = constant.and_then(|it| self.constant(&it, Site(0)).ok());
                Some(value.unwrap_or_else(Value::unknown))
            }
            Res::Variant(_, name) => Some(Value::variant(types::unknown(), &name, None)),
            Res::Standard(_) if name == "None" => {
                Some(Value::variant(types::unknown(), name, None))
            }
            _ => None,
        }
    }

    fn resolve_value(&mut self, path: &Path) -> Result<Res, Miss> {
        let (module, search) = (self.frame.module, self.semantics.search);
        (self.semantics.resolver).resolve(module, path, Namespace::Values, search)
    }

    /// What a path that is no local stands for.
    pub(super) fn resolve(&mut self, path: &ValuePath) -> Callable<'a> {
        let generics: Vec<_> = path.generics.iter().map(|it| self.exact_ty(it)).collect();
        let is_parameter = |it: &Path| {
            self.frame
                .call
                .generics
                .iter()
                .any(|(name, _)| *name == it.segments[0])
        };
        let found = match path.path.as_ref().filter(|it| !is_parameter(it)) {
            Some(plain) => self.resolve_value(plain),
            None => Err(Miss::NotFound),
        };

        match found {
            Ok(Res::Item(def)) if def.kind == DefKind::Struct => self.named_type(path),
            Ok(Res::Item(def)) => match of_def(self.db, &def) {
                Some(function) => Callable::Function(Callee::of(function).with(generics)),
                None => Callable::Unknown(types::unknown()),
            },
            Ok(Res::Variant(def, name)) if path.owner.is_none() => {
                Callable::Constructor(self.padded(&Ty::leaf(Head::Item(def))), Some(name))
            }
            Ok(Res::Standard(full)) => self.standard_path(path, &full, generics),
            // What is given a type may give that back.
            Err(Miss::Unread) if generics.iter().all(types::is_foreign) => {
                Callable::Unknown(types::foreign())
            }
            Err(Miss::Unread) => Callable::Unknown(types::unknown()),
            _ => match &path.owner {
                Some(owner) => self.associated(owner, &path.name, generics),
                None => self.named_type(path),
            },
        }
    }

    fn standard_path(&mut self, path: &ValuePath, full: &Name, generics: Vec<Ty>) -> Callable<'a> {
        let (parent, name) = full.rsplit_once("::").unwrap_or_default();
        let is_of_type =
            (parent.rsplit("::").next()).is_some_and(|it| it.starts_with(char::is_uppercase));

        match (parent, name) {
            (OPTION, "Some" | "None") => {
                Callable::Constructor(types::option(types::unknown()), Some(name.into()))
            }
            (RESULT, "Ok" | "Err") => {
                Callable::Constructor(types::result(types::unknown()), Some(name.into()))
            }
            _ => match path.owner.as_ref().filter(|_| is_of_type) {
                Some(owner) => self.associated(owner, &path.name, generics),
                None => Callable::Standard(full.clone(), generics),
            },
        }
    }

    fn associated(&mut self, owner: &TypeRef, name: &Name, generics: Vec<Ty>) -> Callable<'a> {
        let owner = self.ty(owner);
        let owner = self.padded(&owner);
        match owner.def().map(|def| &def.kind) {
            Some(DefKind::Enum(variants)) if variants.contains(name) => {
                Callable::Constructor(owner, Some(name.clone()))
            }
            _ => Callable::Associated {
                owner,
                name: name.clone(),
                generics,
            },
        }
    }

    /// A struct, by its own name, an alias or `Self`.
    fn named_type(&mut self, path: &ValuePath) -> Callable<'a> {
        let ty = path
            .path
            .as_ref()
            .map(|it| self.ty(&TypeRef::Path(it.clone())));
        match ty.filter(|it| it.def().is_some_and(|def| def.kind == DefKind::Struct)) {
            Some(ty) => Callable::Constructor(self.padded(&ty), None),
            None => Callable::Unknown(types::unknown()),
        }
    }

    /// `ty` with an unknown argument for each that an expression may leave out.
    fn padded(&self, ty: &Ty) -> Ty {
        let count = match ty.head() {
            Head::Item(def) => item_of(self.db, def).map_or(0, |it| it.generics.parameters.len()),
            _ => 0,
        };
        match ty.args().len() < count {
            true => Ty::new(
                ty.head().clone(),
                (0..count).map(|it| types::argument(ty, it)),
            ),
            false => ty.clone(),
        }
    }

    /// The struct or variant that a record expression or a pattern names.
    pub(super) fn constructor(&mut self, path: &ValuePath) -> Option<(Ty, Option<Name>)> {
        let callable = match self.resolve(path) {
            Callable::Associated { .. } => self.named_type(path),
            callable => callable,
        };
        match callable {
            Callable::Constructor(ty, variant) => Some((ty, variant)),
            _ => None,
        }
    }

    /// Whether the name of a struct or variant is a function rather than a value.
    fn takes_fields(&self, ty: &Ty, variant: Option<&Name>) -> bool {
        let is_tuple = |def: &Def| {
            let mut own = fields(self.db, def)
                .iter()
                .filter(|it| it.variant.as_ref() == variant);
            own.any(|it| it.fields.first().is_some_and(|first| first.name == "0"))
        };
        ty.def()
            .map_or(variant.is_some_and(|it| it != "None"), is_tuple)
    }

    /// A struct or variant with `fields`, which tell the arguments that `ty` lacks.
    pub(super) fn construct(
        &mut self,
        ty: &Ty,
        variant: Option<Name>,
        fields: Vec<(Name, Value)>,
    ) -> Value {
        let mut ty = ty.clone();
        if ty.first_doubtful().is_some() {
            let open = (0..ty.args().len()).map(|it| Ty::leaf(Head::Parameter(it)));
            let (open, mut bound) = (Ty::new(ty.head().clone(), open), ty.args().to_vec());
            for (name, value) in &fields {
                if let Some(declared) = self.field_type(&open, variant.as_ref(), name) {
                    types::unify(&declared, &value.ty, &mut bound);
                }
            }
            ty = Ty::new(ty.head().clone(), bound);
        }

        let typed = |(name, value): (Name, Value)| {
            let declared = match name == REST {
                true => Some(ty.clone()),
                false => self.field_type(&ty, variant.as_ref(), &name),
            };
            let value = declared.map_or_else(|| value.clone(), |it| self.coerce(&value, &it));
            (name, self.identified(&value))
        };
        let fields = fields.into_iter().map(typed).collect();
        Value::new(ty, Kind::Record(variant, fields))
    }
}
