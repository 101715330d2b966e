//! The keys in an attribute's parentheses.

use cdi_grammar::{
    Attribute, Code, Fault, Key, Level, Place as Position, Syntax, check_keys, names_a_function,
};
use cdi_rules::model::{Attributes, Name as BeanName, Reach, Scope, ScopeId, ScopeKind, TypeId};

use super::marks::{Declared, Mark};
use super::reader::{Reader, Written};
use super::rows::Lint;
use crate::files::Anchor;
use crate::names::{Namespace, Res, Search};
use crate::project::Role;
use crate::summary::{Argument, Path, Snippet, TypeRef};
use crate::types::{Cause, Head, Ty};

/// The keys of one attribute that the grammar accepts, with their values.
#[derive(Default)]
pub(super) struct Keys<'t>(Vec<(Key, Written<'t>)>);

impl<'t> Keys<'t> {
    pub(super) fn given(&self) -> Vec<Key> {
        self.0.iter().map(|&(key, _)| key).collect()
    }

    pub(super) fn value(&self, key: Key) -> Option<Written<'t>> {
        self.0
            .iter()
            .find(|&&(given, _)| given == key)
            .map(|&(_, value)| value)
    }

    pub(super) fn has(&self, key: Key) -> bool {
        self.value(key).is_some()
    }
}

impl<'r, 'a: 'r> Reader<'r, 'a> {
    /// Reads the keys of `mark`, which stands on what `extent` covers.
    pub(super) fn keys<'t>(
        &mut self,
        mark: Mark<'t>,
        position: Position,
        extent: Anchor,
    ) -> Keys<'t> {
        let entries: Vec<_> = mark
            .arguments
            .split()
            .filter_map(|entry| self.entry(entry))
            .collect();
        let written: Vec<_> = entries
            .iter()
            .map(|&(name, syntax, _)| (name.text(), syntax))
            .collect();
        let verdicts = check_keys(mark.attribute, position, &written);

        let mut keys = Keys::default();
        for ((name, _, value), verdict) in entries.into_iter().zip(verdicts) {
            keys.0.extend(
                self.check(self.place_of(name), verdict)
                    .map(|key| (key, value)),
            );
        }
        if let Some(list) = keys.value(Key::Lints) {
            self.lints(list, extent);
        }
        keys
    }

    /// The name, syntax and value of a key.
    fn entry<'t>(&mut self, entry: Written<'t>) -> Option<(Written<'t>, Syntax, Written<'t>)> {
        let (name, syntax, value) = match entry.snippet.argument() {
            Argument::Flag(name) => (name, Syntax::Flag, Snippet { text: "", ..name }),
            Argument::Value(name, value) => (name, Syntax::Value, value),
            Argument::List(name, list) => (name, Syntax::List, list),
            Argument::Other => {
                let fault = Fault::new("expected `key`, `key = value` or `key(..)`");
                self.fault(self.place_of(entry), fault);
                return None;
            }
        };
        Some((entry.with(name), syntax, entry.with(value)))
    }

    fn lints(&mut self, list: Written<'_>, extent: Anchor) {
        let extent = self.placed.at.cover(extent);

        for entry in list.split() {
            let Some((name, _, codes)) = self.entry(entry) else {
                continue;
            };
            let level = self.check(self.place_of(name), Level::parse(name.text()));

            for written in codes.split() {
                let code = self.check(self.place_of(written), Code::parse(written.text()));
                let lint = code.zip(level).map(|(code, level)| Lint {
                    extent,
                    code,
                    level,
                });
                self.tables.fragment.lints.extend(lint);
            }
        }
    }

    /// Evaluates the keys of a bean, stereotype or producer.
    pub(super) fn attributes(&mut self, attribute: Attribute, keys: &Keys<'_>) -> Attributes {
        let mut attributes = Attributes::default();

        for &(key, value) in &keys.0 {
            match key {
                Key::Scope => attributes.scope = self.scope(value),
                Key::Qualifiers => attributes.qualifiers = self.qualifiers(attribute, value, None),
                Key::Name => attributes.name = self.name(value).map(BeanName::Given),
                Key::Named => attributes.name = Some(BeanName::Derived),
                Key::Stereotypes => attributes.stereotypes = self.stereotypes(value),
                Key::Bindings => attributes.bindings = self.bindings(value),
                Key::Interceptors => attributes.interceptors = self.types(value),
                Key::Specializes => attributes.specializes = self.specialized(value),
                Key::Typed => attributes.typed = Some(self.types(value)),
                Key::Priority => self.priority(value, &mut attributes),
                Key::Alternative => attributes.alternative = true,
                Key::Reserve => attributes.reserve = true,
                Key::Eager => attributes.eager = true,
                Key::Lazy => attributes.lazy = true,
                Key::Constructor => attributes.constructor = true,
                Key::Serializable => attributes.serializable = true,
                Key::Vetoed => attributes.vetoed = true,
                // It has no bearing on the wiring.
                Key::Formerly => {}
                // The attributes that take these read them.
                Key::Supplied
                | Key::Each
                | Key::Normal
                | Key::Passivating
                | Key::Provides
                | Key::Vetoes
                | Key::During
                | Key::Required
                | Key::Blanket
                | Key::IfExists
                | Key::Lints => {}
            }
        }
        attributes
    }

    pub(super) fn types(&mut self, list: Written<'_>) -> Vec<TypeId> {
        let read = |entry| {
            let ty = self.written_type(entry)?;
            self.doubt_unseen(&ty, self.place_of(entry));
            Some(self.tables.ty(&ty))
        };
        list.split().filter_map(read).collect()
    }

    /// The type at `written`, unless it is malformed or unknown.
    fn known_type(&mut self, written: Written<'_>) -> Option<Ty> {
        let ty = self.written_type(written)?;
        self.doubt_unseen(&ty, self.place_of(written));
        ty.first_unknown().is_none().then_some(ty)
    }

    fn stereotypes(&mut self, list: Written<'_>) -> Vec<TypeId> {
        let stereotype = |entry| {
            let ty = self.known_type(entry)?;
            match self.require(ty.def(), Attribute::Stereotype, entry) {
                Declared::Yes(..) => return Some(self.tables.ty(&ty)),
                Declared::Unsure => self.is_out_of_sight("stereotype", entry),
                Declared::No => {}
            }
            None
        };
        list.split().filter_map(stereotype).collect()
    }

    fn is_out_of_sight(&mut self, what: &str, written: Written<'_>) {
        let description = format!("the {what} `{}` is declared out of sight", written.text());
        self.cast_doubt(&description, self.place_of(written));
    }

    fn scope(&mut self, written: Written<'_>) -> Option<ScopeId> {
        let ty = self.known_type(written)?;
        let ours = ty.def().filter(|def| self.is_from(Role::Container, def));
        if let Some(scope) = ours.and_then(|def| self.tables.built_in_scope(&def.name)) {
            return Some(scope);
        }

        let Declared::Yes(_, keys) = self.require(ty.def(), Attribute::Scope, written) else {
            self.is_out_of_sight("scope", written);
            return None;
        };
        let has = |key: Key| {
            Snippet::new(&keys)
                .split()
                .iter()
                .any(|it| it.text == key.name())
        };
        let kind = ScopeKind::of(has);

        let def = ty.def()?;
        Some(self.tables.scope(
            def,
            Scope {
                name: def.name.clone(),
                kind,
            },
        ))
    }

    fn priority(&mut self, written: Written<'_>, attributes: &mut Attributes) {
        let value = self
            .written_value(written)
            .and_then(|value| value.integer());
        let priority = value.and_then(|value| i32::try_from(value).ok());

        attributes.priority = priority.or(Some(0));
        if priority.is_none() {
            let description = format!("the priority `{}` could not be evaluated", written.text());
            let doubt = self.obstacle(
                &description,
                self.place_of(written),
                Reach::Types(Vec::new()),
            );
            attributes.priority_doubt = Some(doubt);
        }
    }

    /// A struct, or the item type of a producer function.
    fn specialized(&mut self, written: Written<'_>) -> Option<TypeId> {
        let ty = match TypeRef::parse(written.text()) {
            Some(TypeRef::Path(path)) if names_a_function(path.last()) => self.function_type(&path),
            _ => self.written_type(written)?,
        };
        self.doubt_unseen(&ty, self.place_of(written));
        ty.first_unknown().is_none().then(|| self.tables.ty(&ty))
    }

    fn function_type(&mut self, path: &Path) -> Ty {
        self.in_scope(|semantics, env| {
            let found =
                semantics
                    .resolver
                    .resolve(env.module, path, Namespace::Values, Search::Everywhere);
            match (found, path.parent()) {
                (Ok(Res::Item(def)), _) => Ty::new(Head::Item(def), semantics.arguments(path, env)),
                (_, Some(owner)) => Ty::new(
                    Head::Method(path.last().into()),
                    [semantics.path(&owner, env)],
                ),
                (_, None) => Ty::unknown(path, Cause::Unresolved),
            }
        })
    }
}
