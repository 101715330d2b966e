//! How things are called in messages and in the graph.

use smol_str::format_smolstr;

use super::Wiring;
use super::points::Holder;
use crate::descriptor::{Entry, absolute};
use crate::model::{BeanId, Home, PointId, Qualifier, SmolStr, TypeId};

impl Wiring {
    /// The path of an injection point: `shop::Card::gateway`, or `shop::Card::new::gateway` for
    /// a parameter. A lookup has that of its function.
    pub fn point_label(&self, point: PointId) -> String {
        let model = &self.model;
        let holder = match self.points[point].holder {
            Some(Holder::Bean(id)) => self.beans[id].label.clone(),
            Some(Holder::Callback(id)) => {
                let callback = &model.callbacks[id];
                self.member_label("", Home::Instance(callback.owner), &callback.ident)
            }
            Some(Holder::Disposer(id)) => {
                let disposer = &model.disposers[id];
                self.member_label(&disposer.module, disposer.home, &disposer.ident)
            }
            Some(Holder::Observer(id)) => self.observers[id].label.clone(),
            Some(Holder::Target(id)) => model.targets[id].path.clone(),
            Some(Holder::Lookup(id)) => return model.lookups[id].function.to_string(),
            None => SmolStr::default(),
        };
        format!("{holder}::{}", model.points[point].ident)
    }

    /// "required by `shop::Card::gateway`", or "looked up in `shop::main`".
    pub fn demand_text(&self, point: PointId) -> String {
        let verb = if self.is_lookup(point) {
            "looked up in"
        } else {
            "required by"
        };
        format!("{verb} `{}`", self.point_label(point))
    }

    /// The path of a function: below its struct if it has one, and otherwise in `module`.
    pub fn member_label(&self, module: &str, home: Home, ident: &str) -> SmolStr {
        let parent = match home.owner() {
            Some(owner) => match self.bean_of_struct(owner) {
                Some(bean) => &self.beans[bean].label,
                None => self.type_name(owner),
            },
            None => module,
        };
        format_smolstr!("{parent}::{ident}")
    }

    /// The first profile that has `bean` among its alternatives.
    pub(crate) fn profile_for(&self, bean: BeanId) -> Option<&str> {
        self.model.descriptors.rows().find_map(|descriptor| {
            let whole = |it: &Entry| absolute(&it.path, descriptor.crate_name.as_deref());
            let found = descriptor.content.profiles.iter().find(|profile| {
                let mut paths = profile.section.alternatives.iter().filter_map(whole);
                paths.any(|it| it == self.beans[bean].path)
            });
            Some(found?.name.as_str())
        })
    }

    /// The spelling of a type.
    pub fn type_name(&self, ty: TypeId) -> &str {
        self.model
            .types
            .get(ty)
            .map_or("an undeclared type", |ty| &ty.name)
    }

    /// The name of a bean's scope.
    pub fn scope_name(&self, bean: BeanId) -> &str {
        &self.model.scopes[self.beans[bean].scope].name
    }

    /// A qualifier as it is written in an attribute.
    pub fn qualifier_text(&self, qualifier: &Qualifier) -> String {
        match qualifier {
            Qualifier::Default => "default".to_owned(),
            Qualifier::Any => "any".to_owned(),
            Qualifier::New => "new".to_owned(),
            Qualifier::Name(name) => format!("name = {name:?}"),
            Qualifier::Value(id) => self.model.annotations[*id].text.to_string(),
        }
    }

    /// Qualifiers as they are written in an attribute, in an order that ids do not affect.
    pub fn qualifiers_text(&self, qualifiers: &[Qualifier]) -> String {
        let mut texts: Vec<_> = qualifiers
            .iter()
            .map(|it| self.qualifier_text(it))
            .collect();
        texts.sort();
        texts.join(", ")
    }

    /// "`dyn Pay`", or "`dyn Pay` qualified `Fast`".
    pub fn requirement_text(&self, ty: TypeId, qualifiers: &[Qualifier]) -> String {
        let ty = self.type_name(ty);
        match qualifiers {
            [] | [Qualifier::Default] => format!("`{ty}`"),
            _ => format!("`{ty}` qualified `{}`", self.qualifiers_text(qualifiers)),
        }
    }
}
