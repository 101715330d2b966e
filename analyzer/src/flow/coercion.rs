//! What a value becomes where a type is declared for it.

use super::interpreter::Interpreter;
use super::types;
use super::value::{Kind, Value};
use crate::body::Site;
use crate::generators::cfg_options;
use crate::names::{DefKind, item_of};
use crate::summary::{Literal, Name};
use crate::types::{Head, Ty};

impl Interpreter<'_> {
    /// `value` as a `declared`. This is also how a lookup learns the type that it asks for.
    pub(super) fn coerce(&mut self, value: &Value, declared: &Ty) -> Value {
        if types::is_unknown(declared) {
            return value.with_type(types::filled(&value.ty, declared));
        }
        if matches!(value.kind(), Kind::Choice(_)) && !value.is_builder() {
            return self.map(value, &mut |this, it| this.coerce(&it, declared));
        }
        if let Kind::Found(lookup) = value.kind() {
            self.infer_lookup(*lookup, declared);
        }

        let (ty, target) = (
            types::filled(declared, &value.ty),
            types::innermost(declared),
        );
        let own = types::innermost(&value.ty);
        let kind = match value.kind() {
            Kind::Default if types::is_unknown(&value.ty) => return self.default_of(ty),
            Kind::Maybe(inner) if types::fits(&types::innermost(&inner.ty), &target) => {
                return self.coerce(inner, declared);
            }
            Kind::Maybe(_) => Kind::Unknown(None),
            Kind::Unknown(_) if types::is_unknown(&own) => return value.with_type(ty),
            Kind::Code(_) | Kind::Object(_) | Kind::Borrowed(_) => return value.with_type(ty),
            _ if *target.head() == Head::Dyn && *own.head() != Head::Dyn => {
                Kind::Object(value.clone())
            }
            Kind::Attempt(attempts, inner) => Kind::Attempt(
                attempts.clone(),
                self.coerce(inner, &types::argument(&target, 0)),
            ),
            Kind::List(items) => {
                let element = types::element(&target);
                Kind::List(items.iter().map(|it| self.coerce(it, &element)).collect())
            }
            // The fields of the user's own types got theirs when the value was made.
            Kind::Record(variant, fields) if target.def().is_none() => {
                let typed = |(name, field): &(Name, Value)| {
                    let declared = self.field_type(&target, variant.as_ref(), name);
                    (
                        name.clone(),
                        self.coerce(field, &declared.unwrap_or_else(types::unknown)),
                    )
                };
                Kind::Record(variant.clone(), fields.iter().map(typed).collect())
            }
            _ => return value.with_type(ty),
        };
        Value::new(ty, kind)
    }

    /// `Default::default()`.
    pub(super) fn default_of(&mut self, ty: Ty) -> Value {
        if self.our_name(&ty) == Some("Builder") {
            return self.new_builder(ty);
        }
        if let Some(own) = ty
            .def()
            .and_then(|_| self.member(&ty, &Name::new_static("default")))
        {
            let made = self.invoke(&own, None, Vec::new(), Site(0));
            return made.unwrap_or_else(|_| Value::of_type(ty));
        }

        let kind = match (ty.head(), ty.short_name()) {
            (Head::Primitive(_), "bool") => Kind::Literal(Literal::Bool(false)),
            (Head::Standard(_), "Option") => return Value::variant(ty, "None", None),
            (Head::Standard(_), "Vec") => Kind::List(Vec::new()),
            _ if types::is_unknown(&ty) || self.derives(&ty, "Default") => Kind::Default,
            _ => Kind::Unknown(None),
        };
        Value::new(ty, kind)
    }

    /// Whether `ty` is a struct with that derive.
    pub(super) fn derives(&self, ty: &Ty, name: &str) -> bool {
        let def = ty.def().filter(|def| def.kind == DefKind::Struct);
        def.and_then(|def| Some((item_of(self.db, def)?, def.module.krate)))
            .is_some_and(|(item, krate)| {
                let mut derives = item.attrs.derives(cfg_options(self.db, krate));
                derives.any(|it| it.last() == name)
            })
    }
}
