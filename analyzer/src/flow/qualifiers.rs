//! The qualifiers that a call is given.

use cdi_grammar::Attribute;

use super::interpreter::Interpreter;
use super::methods::Method;
use super::trace::Qualifier;
use super::types;
use super::value::{Kind, REST, Value};
use crate::declarations::binding_members;
use crate::generators::cfg_options;
use crate::names::item_of;
use crate::summary::{AttrKind, Literal, Name};
use crate::types::{self as constants, Head, Ty};

impl Interpreter<'_> {
    /// What `value` converts into, if all of that is known.
    pub(super) fn qualifiers(&mut self, value: &Value) -> Option<Vec<Qualifier>> {
        let value = self.narrowed(value);
        match value.kind() {
            Kind::Qualifiers(all) => Some(all.clone()),
            Kind::Maybe(inner) => self.qualifiers(inner),
            Kind::Record(None, _) => Some(vec![self.qualifier(&value)?]),
            _ => None,
        }
    }

    fn qualifier(&mut self, value: &Value) -> Option<Qualifier> {
        let ty = types::referent(&value.ty).clone();
        let def = ty.def()?;
        let item = item_of(self.db, def)?;

        // Any other type has a conversion of its own.
        let is_marked = |attr: &AttrKind| matches!(attr, AttrKind::Macro { path, .. } if path.last() == Attribute::Qualifier.name());
        item.attrs
            .active(cfg_options(self.db, def.module.krate))
            .find(|it| is_marked(it))?;

        let constant = self.as_constant(value);
        Some(Qualifier::Value {
            members: binding_members(self.db, &self.semantics, &item, &ty, &constant)?,
            text: spelled(&constant).into(),
            ty,
        })
    }

    /// `value` in the form that the qualifiers of declarations have.
    fn as_constant(&mut self, value: &Value) -> constants::Value {
        let value = self.narrowed(value);
        let ty = types::referent(&value.ty);
        match value.kind() {
            Kind::Literal(Literal::Float(_)) => constants::Value::Unknown(None),
            Kind::Literal(literal) => constants::Value::Literal(literal.clone()),
            Kind::List(items) => {
                constants::Value::Sequence(items.iter().map(|it| self.as_constant(it)).collect())
            }
            Kind::Record(_, fields) if *ty.head() == Head::Tuple => constants::Value::Sequence(
                fields.iter().map(|(_, it)| self.as_constant(it)).collect(),
            ),
            Kind::Record(variant, fields)
                if value.field(REST).is_none() && types::pointee(ty).is_none() =>
            {
                let mut fields: Vec<_> = fields
                    .iter()
                    .map(|(name, it)| (name.clone(), self.as_constant(it)))
                    .collect();
                fields.sort_by(|(a, _), (b, _)| a.cmp(b));
                constants::Value::Record {
                    of: ty.head().clone(),
                    variant: variant.clone(),
                    fields,
                }
            }
            _ => constants::Value::Unknown(None),
        }
    }

    pub(super) fn qualifiers_function(
        &mut self,
        ty: &Ty,
        name: &Name,
        arguments: &[Value],
    ) -> Option<Value> {
        let first = arguments
            .first()
            .map_or_else(Value::unknown, |it| self.read(it));
        let make: fn(&mut Self, &Value) -> Option<Vec<Qualifier>> = match name.as_str() {
            "new" | "default" => |_, _| Some(Vec::new()),
            "any" => |_, _| Some(vec![Qualifier::Any]),
            "named" => |_, it| Some(vec![Qualifier::Name(it.text()?.clone())]),
            "from" => Self::qualifiers,
            _ => return None,
        };
        Some(self.map(&first, &mut |this, it| set(ty, make(this, &it))))
    }

    pub(super) fn qualifiers_method(
        &mut self,
        receiver: &Value,
        method: &Method<'_>,
    ) -> Option<Value> {
        let argument = self.narrowed(&method.argument(0));
        let more = match method.name.as_str() {
            "with" => self.qualifiers(&argument),
            "with_name" => argument.text().map(|it| vec![Qualifier::Name(it.clone())]),
            "with_default" => Some(vec![Qualifier::Default]),
            _ => return None,
        };
        let both = self.qualifiers(receiver).zip(more);
        Some(set(
            &receiver.ty,
            both.map(|(old, new)| [old, new].concat()),
        ))
    }
}

fn set(ty: &Ty, qualifiers: Option<Vec<Qualifier>>) -> Value {
    Value::new(
        ty.clone(),
        qualifiers.map_or(Kind::Unknown(None), Kind::Qualifiers),
    )
}

/// A value as one would write it.
fn spelled(value: &constants::Value) -> String {
    let list = |parts: Vec<String>| parts.join(", ");
    match value {
        constants::Value::Literal(Literal::String(text)) => format!("{text:?}"),
        constants::Value::Literal(Literal::Char(it)) => format!("{it:?}"),
        constants::Value::Literal(literal) => literal.to_string(),
        constants::Value::Sequence(parts) => {
            format!("[{}]", list(parts.iter().map(spelled).collect()))
        }
        constants::Value::Unknown(_) => "_".to_owned(),
        constants::Value::Record {
            of,
            variant,
            fields,
        } => {
            let ty = Ty::leaf(of.clone());
            let name = match (of, variant) {
                (Head::Item(_), Some(variant)) => format!("{}::{variant}", ty.short_name()),
                (_, Some(variant)) => variant.to_string(),
                (_, None) => ty.short_name().to_owned(),
            };
            match fields.first() {
                None => name,
                Some((first, _)) if first == "0" => {
                    format!(
                        "{name}({})",
                        list(fields.iter().map(|(_, it)| spelled(it)).collect())
                    )
                }
                Some(_) => {
                    let named = fields
                        .iter()
                        .map(|(name, it)| format!("{name}: {}", spelled(it)));
                    format!("{name} {{ {} }}", list(named.collect()))
                }
            }
        }
    }
}
