//! Reading and writing locals, fields and what `&mut` leads to.

use super::interpreter::Interpreter;
use super::store::Location;
use super::types;
use super::value::{Kind, REST, Selection, Value};
use crate::body::{Expr, ExprId, Unary};
use crate::cfg::Truth;
use crate::files::Place;
use crate::functions::fields;
use crate::generators::cfg_options;
use crate::limits;
use crate::names::{Def, DefKind, item_of, module_tree};
use crate::summary::{ItemKind, Name};
use crate::types::{Env, Head, Ty};

impl Interpreter<'_> {
    /// Where the value of an expression is kept, if that is in a local.
    pub(super) fn location(&mut self, id: ExprId) -> Option<Location> {
        let body = self.frame.body;
        match &body[id] {
            Expr::Path(path, _) if path.owner.is_none() => {
                Some(Location::of(self.frame.local(&path.name)?.cell))
            }
            Expr::Field(owner, name) => Some(self.target_of(*owner)?.field(name)),
            Expr::Unary(Unary::Deref, pointer) => self.target_of(*pointer),
            _ => None,
        }
    }

    /// As [`Self::location`], and on through any `&mut` that is kept there.
    pub(super) fn target_of(&mut self, id: ExprId) -> Option<Location> {
        let location = self.location(id)?;
        Some(self.through(location))
    }

    pub(super) fn through(&mut self, mut location: Location) -> Location {
        for _ in 0..limits::NESTING {
            match self.load(&location).kind() {
                Kind::Borrowed(target) => location = target.clone(),
                _ => break,
            }
        }
        location
    }

    /// Whether a method can change what an expression stands for.
    pub(super) fn is_mutable(&self, id: ExprId) -> bool {
        match &self.frame.body[id] {
            Expr::Path(path, _) => self.frame.local(&path.name).is_some_and(|it| {
                it.is_mutable || matches!(self.store.get(it.cell).kind(), Kind::Borrowed(_))
            }),
            Expr::Field(inner, _) | Expr::Unary(Unary::Deref, inner) => self.is_mutable(*inner),
            _ => false,
        }
    }

    pub(super) fn load(&mut self, location: &Location) -> Value {
        // Code that does not compile can make a borrow lead to itself.
        if self.is_spent() {
            return Value::unknown();
        }

        self.depth += 1;
        let whole = self.store.get(location.cell).clone();
        let part = (location.fields.iter()).fold(whole, |owner, name| self.field(&owner, name));
        self.depth -= 1;
        part
    }

    /// `value`, or what it borrows.
    pub(super) fn read(&mut self, value: &Value) -> Value {
        match value.kind() {
            Kind::Borrowed(location) => {
                let target = self.through(location.clone());
                let read = self.load(&target);
                read.with_type(types::reference(read.ty.clone()))
            }
            _ => value.clone(),
        }
    }

    pub(super) fn assign(&mut self, target: ExprId, value: Value) {
        let body = self.frame.body;
        if let Expr::Tuple(parts) = &body[target] {
            for (position, &part) in parts.iter().enumerate() {
                let field = self.field(&value, &position.to_string().into());
                self.assign(part, field);
            }
        } else if let Some(location) = self.location(target) {
            self.write(&location, &value);
        }
    }

    pub(super) fn write(&mut self, location: &Location, value: &Value) {
        // A choice of types is on its way to a trait object, and says nothing of the next value.
        let old = self.load(location);
        let value = self.identified(value);
        let value = match types::fits(&old.ty, &value.ty)
            || types::any_part(&old.ty, &mut |it| *it.head() == Head::Dyn)
        {
            true => self.coerce(&value, &old.ty),
            false => value,
        };

        let whole = self.store.get(location.cell).clone();
        let updated = self.updated(&whole, &location.fields, &value);
        self.store.set(location.cell, updated);
    }

    /// Takes note that code which is not followed may write to `location`.
    pub(super) fn forget(&mut self, location: &Location) {
        let forgotten = self.load(location).forgotten();
        self.write(location, &forgotten);
    }

    fn updated(&mut self, whole: &Value, path: &[Name], value: &Value) -> Value {
        let Some((name, deeper)) = path.split_first() else {
            return value.clone();
        };

        self.map(whole, &mut |this, whole| {
            let (variant, mut fields) = match whole.kind() {
                Kind::Record(variant, fields) => (variant.clone(), fields.clone()),
                _ => (None, vec![(REST.into(), whole.clone())]),
            };
            let old = this.field(&whole, name);
            fields.retain(|(it, _)| it != name);
            fields.push((name.clone(), this.updated(&old, deeper, value)));
            Value::new(whole.ty.clone(), Kind::Record(variant, fields))
        })
    }

    /// `value` with an identity, since a local keeps it.
    pub(super) fn identified(&mut self, value: &Value) -> Value {
        let kind = match value.kind() {
            Kind::Unknown(None) | Kind::Succeeded(..) if !value.holds().outcome => {
                Kind::Unknown(Some(self.branches.subject()))
            }
            _ if !has_open_setting(value) => return value.clone(),
            Kind::Record(variant, fields) => {
                let fields = fields
                    .iter()
                    .map(|(name, it)| (name.clone(), self.identified(it)));
                Kind::Record(variant.clone(), fields.collect())
            }
            Kind::Choice(all) => {
                let all = all
                    .iter()
                    .map(|(guard, it)| (guard.clone(), self.identified(it)));
                Kind::Choice(all.collect())
            }
            _ => return value.clone(),
        };
        Value::new(value.ty.clone(), kind)
    }

    /// `owner.name`.
    pub(super) fn field(&mut self, owner: &Value, name: &Name) -> Value {
        self.field_in(owner, None, name)
    }

    /// The field `name` that `owner` has if it is a `variant`.
    pub(super) fn field_in(&mut self, owner: &Value, variant: Option<&Name>, name: &Name) -> Value {
        let owner = self.read(owner);
        self.map(&owner, &mut |this, owner| {
            if let Some(field) = owner.field(name) {
                return field.clone();
            }
            match (owner.kind(), owner.field(REST)) {
                (Kind::Maybe(inner), _) if types::is_unknown(&owner.ty) => {
                    this.field_in(inner, variant, name)
                }
                (Kind::Object(inner), _) => this.field_in(inner, variant, name),
                (_, Some(rest)) => this.field_in(&rest.with_type(owner.ty.clone()), variant, name),
                _ => this.declared_field(&owner, variant, name),
            }
        })
    }

    /// What the type of `owner`, or of something that it leads to, says of a field.
    fn declared_field(&mut self, owner: &Value, variant: Option<&Name>, name: &Name) -> Value {
        let ty = types::innermost(&owner.ty);
        let Some(field_type) = self.field_type(&ty, variant, name) else {
            let target = self.dereferenced(&owner.with_type(ty.clone()));
            return match target.filter(|it| it.ty != ty && !self.is_spent()) {
                Some(target) => self.deeper(|this| this.field(&target, name)),
                None => self.part(owner, name, types::made_of(types::is_foreign(&ty))),
            };
        };

        let point = ty.def().and_then(|def| self.field_place(def, name));
        match (owner.kind(), point) {
            (Kind::Default, _) => self.default_of(field_type),
            (_, Some(point))
                if matches!(self.our_name(&field_type), Some("Instance" | "Event")) =>
            {
                Value::new(field_type, Kind::Instance(Selection::injected(point)))
            }
            _ => self.part(owner, name, field_type),
        }
    }

    /// The field `name` of an `owner` that is not known, which has an identity if that has.
    fn part(&mut self, owner: &Value, name: &Name, ty: Ty) -> Value {
        let subject = match owner.kind() {
            Kind::Unknown(Some(subject)) => Some(self.branches.field_of(*subject, name)),
            _ => None,
        };
        Value::new(ty, Kind::Unknown(subject))
    }

    pub(super) fn deeper<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let result = run(self);
        self.depth -= 1;
        result
    }

    pub(super) fn field_type(&mut self, ty: &Ty, variant: Option<&Name>, name: &str) -> Option<Ty> {
        let def = match (ty.head(), variant.map(Name::as_str)) {
            (Head::Tuple, _) => return ty.args().get(name.parse::<usize>().ok()?).cloned(),
            (Head::Standard(_), Some("Some" | "Ok")) => return Some(types::argument(ty, 0)),
            (Head::Standard(_), Some("Err")) => return Some(types::argument(ty, 1)),
            (Head::Item(def), _) => def,
            _ => return None,
        };

        let all = fields(self.db, def)
            .iter()
            .find(|it| it.variant.as_ref() == variant)?;
        let options = cfg_options(self.db, def.module.krate);
        let mut named = all.fields.iter().filter(|it| it.name == name);
        let field = named.find(|it| {
            it.conditions
                .iter()
                .all(|it| options.check(it) != Truth::No)
        })?;

        let item = item_of(self.db, def)?;
        let names = item.generics.parameters.iter().map(|it| it.name.clone());
        let arguments = (0..).map(|position| types::argument(ty, position));
        let mut parameters: Vec<_> = names.zip(arguments).collect();
        parameters.push(("Self".into(), ty.clone()));

        let env = Env {
            parameters: &parameters,
            ..Env::within(&item, def.module)
        };
        Some(self.semantics.ty(&field.ty, env))
    }

    /// Where the type of a field is, if the container may fill that.
    fn field_place(&self, def: &Def, name: &str) -> Option<Place> {
        let at = module_tree(self.db, def.module.krate).item_of(def)?;
        let ItemKind::Struct(fields) = &at.item(self.db).kind else {
            return None;
        };
        Some(at.place(fields.iter().find(|it| it.name == name)?.type_anchor))
    }
}

/// Whether some part of `value` has no identity, and is of a kind that a program branches on.
fn has_open_setting(value: &Value) -> bool {
    match value.kind() {
        Kind::Unknown(None) => {
            let is_enum = |it: &Def| matches!(it.kind, DefKind::Enum(_));
            value.ty == Ty::primitive("bool")
                || types::is_text(&value.ty)
                || value.ty.def().is_some_and(is_enum)
        }
        kind @ (Kind::Record(..) | Kind::Choice(_)) if !value.is_builder() => {
            kind.parts().into_iter().any(has_open_setting)
        }
        _ => false,
    }
}
