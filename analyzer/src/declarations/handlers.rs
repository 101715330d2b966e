//! Web handlers: functions with parameters of the type `cdi_axum::Inject`.

use std::sync::Arc;

use cdi_rules::model::{Form, Home, Point, PointId, Qualifier, Target};
use smol_str::{SmolStr, ToSmolStr, format_smolstr};

use super::each::Instantiation;
use super::functions::Callable;
use super::reader::Reader;
use crate::files::{Anchor, Place};
use crate::names::{DefKind, Namespace, Res, Search, is_extractor};
use crate::project::Role;
use crate::summary::{Field, Function, Impl, Item, MemberKind, Name, configured};
use crate::types::{Head, Ty};

const INJECT: &str = "Inject";

impl<'r, 'a: 'r> Reader<'r, 'a> {
    pub(super) fn free_handler(&mut self, function: &Function) {
        let callable = Callable {
            name: &self.item.name,
            anchor: Item::NAME,
            function,
            home: Home::Free,
        };
        self.handler(&callable, |this| this.module_path());
    }

    pub(super) fn associated_handlers(&mut self, written: &Impl) {
        for member in written
            .members
            .iter()
            .filter(|_| self.item.generics.parameters.is_empty())
        {
            if let MemberKind::Function(function) = &member.kind {
                let callable = Callable {
                    name: &member.name,
                    anchor: member.name_anchor,
                    function,
                    home: Home::Free,
                };
                let owner = |this: &mut Self| {
                    this.enter_impl(written, &Instantiation::default())
                        .to_smolstr()
                };
                self.member(&member.attrs, member.name_anchor, |this| {
                    this.handler(&callable, owner)
                });
            }
        }
    }

    /// Reads `callable` as a handler, if it is one. `parent` gives the path that it goes under.
    pub(super) fn handler(
        &mut self,
        callable: &Callable<'_>,
        parent: impl FnOnce(&mut Self) -> SmolStr,
    ) {
        if !callable.function.has_type_parameters {
            self.extracted(
                &callable.function.parameters,
                (callable.name, callable.anchor),
                parent,
            );
        }
    }

    /// Reads a struct that gathers extractors.
    pub(super) fn derived_extractor(&mut self, fields: &[Field]) {
        let item = self.item;
        if item.generics.parameters.is_empty() && is_extractor(item, self.options()) {
            self.extracted(fields, (&item.name, Item::NAME), |this| this.module_path());
        }
    }

    fn extracted(
        &mut self,
        all: &[Field],
        (name, anchor): (&Name, Anchor),
        parent: impl FnOnce(&mut Self) -> SmolStr,
    ) {
        let may_be_one = self.db.krate(self.module.krate).may_have_handlers;
        let parameters = configured(all, self.options());
        let candidates: Vec<_> = parameters
            .iter()
            .filter(|it| may_be_one && self.may_be_inject(it))
            .collect();
        if candidates.is_empty() {
            return;
        }

        let path = format_smolstr!("{}::{name}", parent(self));
        let read = |it: &Field| {
            self.member(&it.attrs, it.type_anchor, |this| this.extractor(it))
                .flatten()
        };
        let target = Target {
            points: candidates.into_iter().filter_map(read).collect(),
            path,
            location: self.location(anchor),
            is_async: true,
        };
        if !target.points.is_empty() {
            self.model().targets.push(target);
        }
    }

    /// Looks at the outermost type alone, so that other extractors cause no crate to be read.
    fn may_be_inject(&mut self, parameter: &Field) -> bool {
        let Some(path) = parameter.ty.as_path() else {
            return false;
        };
        match self.semantics.resolver.resolve(
            self.module,
            path,
            Namespace::Types,
            Search::NearBeans,
        ) {
            Ok(Res::Item(def)) => def.kind == DefKind::Alias || def.name == INJECT,
            _ => false,
        }
    }

    fn extractor(&mut self, parameter: &Field) -> Option<PointId> {
        let place = self.place(parameter.type_anchor);
        let written = self.in_scope(|semantics, env| semantics.ty(&parameter.ty, env));
        written
            .def()
            .filter(|def| def.name == INJECT && self.is_from(Role::Web, def))?;
        self.doubt_unknown(&written, place);

        let (ty, selectors) = written.args().split_first()?;
        let mut qualifiers = Vec::new();
        for selector in selectors {
            self.select(selector, place, &mut qualifiers);
        }

        // The handler gets an `Arc<T>`, but from the context that is active, as `Current` does.
        let point = Point {
            qualifiers,
            doubt: self.doubt,
            ..Point::new(
                parameter.name.clone(),
                place.into(),
                Form::Current,
                self.tables.ty(ty),
            )
        };
        self.tables.fragment.extractors.push(point.location);
        Some(self.model().points.push(point))
    }

    /// Adds the qualifiers that a unit qualifier, or a tuple of them, stands for.
    fn select(&mut self, selector: &Ty, place: Place, qualifiers: &mut Vec<Qualifier>) {
        match selector.head() {
            Head::Tuple => selector
                .args()
                .iter()
                .for_each(|part| self.select(part, place, qualifiers)),
            Head::Item(def) => {
                let id =
                    self.add_annotation(selector, Some(Arc::default()), def.name.clone(), place);
                qualifiers.push(Qualifier::Value(id));
            }
            Head::Unknown(_) => self.doubt_unseen(selector, place),
            _ => self.cast_doubt(&format!("`{selector}` is no qualifier"), place),
        }
    }
}
