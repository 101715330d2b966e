//! Qualifiers, interceptor bindings and names.

use std::sync::Arc;

use cdi_grammar::{Attribute, Keyword, check_keyword};
use cdi_rules::model::{Annotation, AnnotationId, Bindings, Qualifier, Reach};
use smol_str::SmolStr;

use super::marks::Declared;
use super::reader::{Reader, Written};
use super::rows::AnnotationSource;
use crate::cfg::CfgOptions;
use crate::db::Db;
use crate::files::Place;
use crate::generators::cfg_options;
use crate::summary::{Argument, AttrKind, Field, Item, ItemKind, Literal, configured};
use crate::types::{Head, Semantics, Ty, Value};

impl<'r, 'a: 'r> Reader<'r, 'a> {
    /// Reads a list of qualifiers in `attribute`, which may stand on the injection point `point`.
    pub(super) fn qualifiers(
        &mut self,
        attribute: Attribute,
        list: Written<'_>,
        point: Option<&str>,
    ) -> Vec<Qualifier> {
        let entries = list.split();
        let count = entries.len();
        entries
            .filter_map(|entry| self.qualifier(attribute, entry, count, point))
            .collect()
    }

    fn qualifier(
        &mut self,
        attribute: Attribute,
        entry: Written<'_>,
        count: usize,
        point: Option<&str>,
    ) -> Option<Qualifier> {
        let (keyword, value) = match entry.snippet.argument() {
            Argument::Flag(word) => (
                check_keyword(attribute, word.text, false, count, point),
                entry,
            ),
            Argument::Value(word, value) => (
                check_keyword(attribute, word.text, true, count, point),
                entry.with(value),
            ),
            Argument::List(..) | Argument::Other => (Ok(None), entry),
        };

        match self.check(self.place_of(entry), keyword)? {
            Some(Keyword::Default) => Some(Qualifier::Default),
            Some(Keyword::Any) => Some(Qualifier::Any),
            Some(Keyword::New) => Some(Qualifier::New),
            Some(Keyword::Name) => self.name(value).map(Qualifier::Name),
            Some(Keyword::Named) => point.map(|name| Qualifier::Name(name.into())),
            None => self
                .annotation(Attribute::Qualifier, entry)
                .map(Qualifier::Value),
        }
    }

    pub(super) fn bindings(&mut self, list: Written<'_>) -> Bindings {
        let read = |entry| {
            let id = self.annotation(Attribute::InterceptorBinding, entry)?;
            Some((id, on_one_line(entry)))
        };
        list.split().filter_map(read).collect()
    }

    pub(super) fn name(&mut self, written: Written<'_>) -> Option<SmolStr> {
        if let Value::Literal(Literal::String(name)) = self.written_value(written)? {
            return Some(name);
        }
        self.cast_doubt(&unevaluated(written.text()), self.place_of(written));
        None
    }

    /// Reads a value of a struct that has `attribute`.
    fn annotation(&mut self, attribute: Attribute, written: Written<'_>) -> Option<AnnotationId> {
        let (value, place) = (self.written_value(written)?, self.place_of(written));
        let ty = match &value {
            Value::Record { of, .. } => Some(Ty::leaf(of.clone())),
            Value::Unknown(Some(ty)) if is_probably_made(self, ty, attribute) => Some(ty.clone()),
            Value::Unknown(_) => {
                self.cast_doubt(&unevaluated(written.text()), place);
                return None;
            }
            Value::Literal(_) | Value::Sequence(_) => None,
        };

        let members = match self.require(ty.as_ref().and_then(Ty::def), attribute, written) {
            Declared::Yes(item, _) => {
                binding_members(self.db, self.semantics, &item, ty.as_ref()?, &value)
            }
            Declared::Unsure => self.all_members(&value),
            Declared::No => return None,
        };
        Some(self.add_annotation(&ty?, members, on_one_line(written), place))
    }

    pub(super) fn add_annotation(
        &mut self,
        ty: &Ty,
        members: Option<Arc<[Value]>>,
        text: SmolStr,
        place: Place,
    ) -> AnnotationId {
        let doubt = members
            .is_none()
            .then(|| self.obstacle(&unevaluated(&text), place, Reach::Types(Vec::new())));
        let row = Annotation {
            ty: self.tables.ty(ty),
            text,
            doubt,
        };
        self.tables.annotation(
            row,
            AnnotationSource {
                members,
                location: place.into(),
            },
        )
    }

    /// The members of a value whose type does not say which are binding. Only none is safe.
    fn all_members(&self, value: &Value) -> Option<Arc<[Value]>> {
        matches!(value, Value::Record { fields, variant: None, .. } if fields.is_empty())
            .then(Arc::default)
    }
}

/// The members that tell `value` from others of its type, if all of them are known.
pub(crate) fn binding_members(
    db: &dyn Db,
    semantics: &Semantics<'_>,
    declaration: &Item,
    ty: &Ty,
    value: &Value,
) -> Option<Arc<[Value]>> {
    let ItemKind::Struct(fields) = &declaration.kind else {
        return None;
    };
    let options = cfg_options(db, ty.def()?.module.krate);

    let fields = configured(fields, options);
    let binding = fields.iter().filter(|field| is_binding(field, options));
    binding
        .map(|field| {
            value
                .field(&field.name)
                .filter(|it| semantics.is_comparable(it))
                .cloned()
        })
        .collect()
}

/// Whether a value of unknown make is likely to be of `ty`, which is only a guess for a call.
fn is_probably_made(reader: &mut Reader<'_, '_>, ty: &Ty, attribute: Attribute) -> bool {
    matches!(ty.head(), Head::Item(def) if matches!(reader.declared(def, attribute), Declared::Yes(..)))
}

fn is_binding(field: &Field, options: &CfgOptions) -> bool {
    let is_nonbinding = |attr: &AttrKind| matches!(attr, AttrKind::Macro { path, .. } if path.last() == Attribute::Nonbinding.name());
    !field.attrs.active(options).any(is_nonbinding)
}

fn on_one_line(written: Written<'_>) -> SmolStr {
    let words: Vec<_> = written.text().split_whitespace().collect();
    words.join(" ").into()
}

fn unevaluated(text: &str) -> String {
    format!("`{text}` could not be evaluated without running it")
}
