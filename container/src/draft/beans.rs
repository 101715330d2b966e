//! Records beans and their keys.

use cdi_rules::model::{self, Attributes, BeanId, BeanKind, Form, Name, Point, Producer, SmolStr};

use super::Draft;
use super::annotations::evaluate;
use super::codebook::BeanCode;
use super::members::effects;
use crate::annotations::{Annotation, Qualifiers};
use crate::creation::Code;
use crate::declared::{self, BeanType, DeclaredQualifier, Key, Kind};
use crate::erased::TypeKey;
use crate::lookup::BuiltIn;
use crate::plan::catalog::{BeanDetails, Passivation, Site, View};

/// What the keys of an attribute hold that the model has no place for.
#[derive(Default)]
pub(super) struct Values {
    qualifiers: Qualifiers,
    pub(super) bindings: Vec<Annotation>,
    passivation: Option<Passivation>,
    former_paths: Vec<String>,
    view: Option<View>,
}

/// A bean that no attribute declares: an extension's, or a test's stand-in.
pub(crate) struct GivenBean {
    pub(crate) ty: BeanType,
    pub(crate) site: Site,
    pub(crate) kind: BeanKind,
    pub(crate) qualifiers: Qualifiers,
    pub(crate) make: Code,
}

impl Draft {
    pub(crate) fn bean(
        &mut self,
        module: &SmolStr,
        instantiation: Option<&'static str>,
        declared: &'static declared::Bean,
    ) {
        let function = &declared.function;
        let (attributes, mut values) = self.attributes(declared.keys);
        if let Some(arguments) = instantiation {
            let paths = values.former_paths.iter_mut();
            paths.for_each(|path| *path = format!("{path}<{arguments}>"));
        }

        let bean = model::Bean {
            module: module.clone(),
            ident: SmolStr::new_static(function.ident),
            instantiation: instantiation.map(SmolStr::new_static),
            location: self.catalog.files.location(function.site),
            kind: self.kind(declared),
            ty: self.described(declared.ty.key, declared.ty.interface),
            attributes,
            points: self.points(function),
            doubt: None,
        };
        self.model.beans.push(bean);

        self.keep(declared.ty, function.body.map(Code::from), values);
    }

    pub(crate) fn given_bean(&mut self, module: &str, ident: &str, given: GivenBean) -> BeanId {
        let location = self.catalog.files.location(given.site);
        let ty = self.described(given.ty.key, given.ty.interface);
        let mut bean = model::Bean::new(module, ident, location, given.kind, ty);
        bean.attributes.qualifiers = self.qualifiers(&given.qualifiers);

        let values = Values {
            qualifiers: given.qualifiers,
            ..Values::default()
        };
        self.keep(given.ty, Some(given.make), values);
        self.model.beans.push(bean)
    }

    /// Gives a synthetic bean a further type.
    pub(crate) fn add_type(&mut self, bean: BeanId, ty: BeanType) {
        let id = self.described(ty.key, ty.interface);
        self.offer(ty.instance);
        self.model.beans[bean].attributes.more_types.push(id);
        self.code.beans[bean].more_types.push(ty);
    }

    /// Gives a synthetic bean an injection point, for what its closure looks up.
    pub(crate) fn add_dependency(&mut self, bean: BeanId, ty: TypeKey, qualifiers: Qualifiers) {
        let location = self.model.beans[bean].location;
        let point = Point {
            qualifiers: self.qualifiers(&qualifiers),
            ..Point::new("depends_on", location, Form::Shared, self.ty(ty))
        };
        self.catalog.point_qualifiers.push(qualifiers);
        let point = self.model.points.push(point);
        self.model.beans[bean].points.push(point);
    }

    /// Lets a lookup find handles of one type.
    pub(crate) fn offer(&mut self, built_in: &'static BuiltIn) {
        self.catalog.built_ins.insert(built_in.ty, built_in);
    }

    /// Records what the model has no place for about a bean.
    fn keep(&mut self, ty: BeanType, make: Option<Code>, values: Values) {
        self.offer(ty.instance);
        self.code.beans.push(BeanCode {
            ty,
            more_types: Vec::new(),
            dispose: None,
            make,
            bindings: values.bindings,
        });
        self.catalog.beans.push(BeanDetails {
            passivation: values.passivation,
            former_paths: values.former_paths,
            view: values.view,
            qualifiers: values.qualifiers,
            wrappers: Vec::new(),
        });
    }

    fn kind(&mut self, declared: &declared::Bean) -> BeanKind {
        match declared.kind {
            Kind::Struct => BeanKind::Struct,
            Kind::SuppliedStruct => BeanKind::Supplied {
                is_struct: true,
                value: self.ty(declared.ty.key),
            },
            Kind::Supplied(value) => BeanKind::Supplied {
                is_struct: false,
                value: self.ty(value),
            },
            Kind::Interceptor => BeanKind::Interceptor,
            Kind::Decorator => BeanKind::Decorator,
            Kind::Producer(home, function) => BeanKind::Producer(Producer {
                home: self.home(home),
                function: function.map(|key| self.ty(key())),
                effects: effects(&declared.function),
            }),
        }
    }

    pub(super) fn attributes(&mut self, keys: &'static [Key]) -> (Attributes, Values) {
        let (mut attributes, mut values) = (Attributes::default(), Values::default());
        for key in keys {
            match *key {
                Key::Scope(scope) => attributes.scope = Some(self.scope(scope())),
                Key::Qualifiers(all) => values.qualifiers = DeclaredQualifier::evaluate(all),
                Key::Name(name) => attributes.name = Some(Name::Given(name.into())),
                Key::Named => attributes.name = Some(Name::Derived),
                Key::Stereotypes(all) => {
                    attributes.stereotypes = all.iter().map(|it| self.stereotype(it())).collect();
                }
                Key::Bindings(all) => values.bindings = evaluate(all),
                Key::Interceptors(all) => attributes.interceptors = self.types(all),
                Key::Alternative => attributes.alternative = true,
                Key::Reserve => attributes.reserve = true,
                Key::Priority(priority) => attributes.priority = Some(priority),
                Key::Specializes(key) => attributes.specializes = Some(self.ty(key())),
                Key::Typed(all) => attributes.typed = Some(self.types(all)),
                Key::Eager => attributes.eager = true,
                Key::Lazy => attributes.lazy = true,
                Key::Constructor => attributes.constructor = true,
                Key::Vetoed => attributes.vetoed = true,
                Key::Serializable(passivation) => values.passivation = Some(passivation),
                Key::Formerly(all) => {
                    values.former_paths = all.iter().map(|&it| it.into()).collect()
                }
                Key::Unsaved(all) => attributes.unsaved = all.iter().map(|&it| it.into()).collect(),
                Key::View(view) => values.view = view,
            }
        }

        attributes.qualifiers = self.qualifiers(&values.qualifiers);
        attributes.bindings = self.bindings(&values.bindings);
        attributes.serializable = values.passivation.is_some();
        (attributes, values)
    }
}
