//! Random models, made of parts that can be taken out and put in.

use std::sync::Arc;

use cdi_rules::descriptor::{Descriptor, Format};
use cdi_rules::model::*;
use fastrand::Rng;

pub(crate) const STRUCTS: usize = 14;
const TRAITS: usize = 6;
const PRODUCTS: usize = 3;

/// The types come in this order: structs, traits, products, and then these.
const QUALIFIER: usize = STRUCTS + TRAITS + PRODUCTS;
const BINDING: usize = QUALIFIER + 1;
const STEREOTYPE: usize = BINDING + 1;

fn ty(index: usize) -> TypeId {
    TypeId::from_index(index)
}

fn path(index: usize) -> String {
    format!("app::m{}::S{index}", index % 4)
}

/// A model with the types and annotations that parts use.
pub(crate) fn empty() -> Model {
    let mut model = Model::default();
    for index in 0..=STEREOTYPE {
        let is_interface = (STRUCTS..STRUCTS + TRAITS - 2).contains(&index);
        let mut row = Type::concrete(path(index));
        if is_interface {
            let (name, is_async) = ("call".into(), index == STRUCTS);
            row.shape = Shape::Interface {
                methods: [InterfaceMethod { name, is_async }].into(),
                supertraits: Arc::default(),
            };
        }
        model.types.push(row);
    }
    for (of, text) in [
        (QUALIFIER, "Fast"),
        (BINDING, "Log(1)"),
        (BINDING, "Log(2)"),
    ] {
        let (ty, text) = (ty(of), text.into());
        model.annotations.push(Annotation {
            ty,
            text,
            doubt: None,
        });
    }

    let keys = Attributes {
        alternative: true,
        ..Attributes::default()
    };
    let stereotype = Stereotype::new(
        ty(STEREOTYPE),
        path(STEREOTYPE).into(),
        Location(u64::MAX),
        keys,
    );
    model.stereotypes.push(stereotype);
    model
}

/// Adds the struct `index` with what `seed` gives it, and some free functions.
pub(crate) fn add_part(model: &mut Model, index: usize, seed: u64) {
    let mut part = Part {
        model,
        rng: Rng::with_seed(seed),
        locations: index as u64 * 1000,
        index,
    };
    part.bean();
    part.members();
}

/// Takes out the rows of the part `index`.
pub(crate) fn remove_part(model: &mut Model, index: usize) {
    macro_rules! remove {
        ($($table:ident),*) => {$(
            for id in model.$table.ids() {
                if model.$table[id].location.0 / 1000 == index as u64 {
                    model.$table.remove(id);
                }
            }
        )*};
    }
    remove!(
        beans,
        impls,
        callbacks,
        bound_methods,
        disposers,
        observers,
        targets,
        lookups,
        points
    );
    (model.firings).retain(|it| it.location.0 / 1000 != index as u64);
}

/// Puts a stand-in for some trait in the model, as the part after the last struct.
pub(crate) fn add_mock(model: &mut Model, rng: &mut Rng) {
    let (location, mocked) = (
        Location(STRUCTS as u64 * 1000),
        rng.usize(STRUCTS..QUALIFIER),
    );
    let mut mock = Bean::new("mock", "mock", location, BeanKind::Override, ty(mocked));
    mock.attributes.is_wrapped = rng.bool();
    model.beans.push(mock);
}

/// A descriptor with a base and the profiles `headers`, which mostly name what can be enabled.
pub(crate) fn descriptor(model: &Model, headers: &[String], rng: &mut Rng) -> LoadedDescriptor {
    let mut text = section(model, rng);
    for header in headers {
        text += &format!("{header}\n{}", section(model, rng));
    }
    LoadedDescriptor {
        content: Descriptor::parse(&text, Format::Toml).into(),
        crate_name: Some("app".into()),
        is_application_wide: rng.u8(..8) > 0,
    }
}

fn section(model: &Model, rng: &mut Rng) -> String {
    let mut list = |key: &str, one_in: u8, suits: &dyn Fn(&Bean) -> bool| {
        let beans = model
            .beans
            .rows()
            .filter(|it| suits(it) && it.kind != BeanKind::Override);
        let mut paths: Vec<_> = beans
            .map(|it| format!("{}::{}", it.module, it.ident))
            .collect();
        paths.sort();
        paths.extend((key == "alternatives").then(|| path(STEREOTYPE)));
        paths.retain(|_| rng.u8(..one_in) == 0);
        format!("{key} = {paths:?}\n")
    };
    let is_free = |it: &Bean| it.producer().is_none_or(|it| it.home == Home::Free);
    [
        list("alternatives", 5, &|it| {
            it.attributes.alternative && is_free(it)
        }),
        list("interceptors", 4, &|it| it.kind == BeanKind::Interceptor),
        list("decorators", 4, &|it| it.kind == BeanKind::Decorator),
        list("exclude", 30, &is_free),
    ]
    .concat()
}

struct Part<'a> {
    model: &'a mut Model,
    rng: Rng,
    locations: u64,
    index: usize,
}

impl Part<'_> {
    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn location(&mut self) -> Location {
        self.locations += 1;
        Location(self.locations)
    }

    fn module(&self) -> SmolStr {
        format!("app::m{}", self.index % 4).into()
    }

    fn some_trait(&mut self) -> TypeId {
        ty(self.rng.usize(STRUCTS..STRUCTS + TRAITS))
    }

    fn some_product(&mut self) -> TypeId {
        ty(self.rng.usize(STRUCTS + TRAITS - 1..QUALIFIER))
    }

    fn effects(&mut self) -> Effects {
        Effects {
            awaits: self.one_in(3),
            can_fail: self.one_in(5),
        }
    }

    fn qualifiers(&mut self) -> Vec<Qualifier> {
        Vec::from_iter(self.one_in(5).then(|| Qualifier::Value(Id::from_index(0))))
    }

    fn bindings(&mut self, one_in: u8) -> Bindings {
        let id = (self.one_in(one_in)).then(|| Id::from_index(self.rng.usize(1..3)));
        Bindings::from_iter(id.map(|it| (it, "Log".into())))
    }

    /// Most forms need no bean, so that most beans have no fault.
    fn point(&mut self) -> PointId {
        use Form::*;
        let form =
            [Shared, Optional, Optional, All, All, All, Current, Instance][self.rng.usize(..8)];
        let asked = ty(self.rng.usize(..QUALIFIER));
        let location = self.location();

        let mut point = Point::new(format!("p{}", location.0), location, form, asked);
        point.qualifiers = match self.one_in(20) {
            true => vec![Qualifier::New],
            false => self.qualifiers(),
        };
        self.model.points.push(point)
    }

    fn points(&mut self, most: usize) -> Vec<PointId> {
        (0..self.rng.usize(..=most)).map(|_| self.point()).collect()
    }

    fn attributes(&mut self) -> Attributes {
        let scopes = [ScopeId::SINGLETON, ScopeId::APPLICATION, ScopeId::REQUEST];
        let scope = scopes.get(self.rng.usize(..8)).copied();
        Attributes {
            scope,
            lazy: scope.is_some_and(|it| it != ScopeId::REQUEST) && self.one_in(3),
            qualifiers: self.qualifiers(),
            name: (self.one_in(10)).then(|| Name::Given(["a", "a.b"][self.rng.usize(..2)].into())),
            stereotypes: Vec::from_iter(self.one_in(12).then(|| ty(STEREOTYPE))),
            alternative: self.one_in(3),
            priority: self.one_in(6).then(|| self.rng.i32(1..3)),
            ..Attributes::default()
        }
    }

    fn bean(&mut self) {
        let kind = match self.rng.u8(..12) {
            0 => BeanKind::Interceptor,
            1 => BeanKind::Decorator,
            _ => BeanKind::Struct,
        };
        let (own, ident, location) = (ty(self.index), format!("S{}", self.index), self.location());
        let mut bean = Bean::new(self.module(), ident, location, kind.clone(), own);
        bean.points = self.points(2);

        match kind {
            BeanKind::Interceptor => {
                bean.attributes.bindings = self.bindings(1);
                self.callback(own, CallbackKind::AroundInvoke);
            }
            BeanKind::Decorator => {
                let decorated = self.some_trait();
                let mut delegate = Point::new("inner", self.location(), Form::Shared, decorated);
                delegate.is_delegate = true;
                bean.points.push(self.model.points.push(delegate));
                self.implement(own, decorated);
            }
            _ => {
                bean.attributes = self.attributes();
                bean.attributes.bindings = self.bindings(5);
                bean.attributes.specializes = self.one_in(15).then(|| self.some_struct());
                bean.attributes.interceptors =
                    Vec::from_iter(self.one_in(20).then(|| self.some_struct()));
            }
        }
        if bean.is_wrapper() {
            bean.attributes.priority = self.one_in(3).then_some(1);
        }
        self.model.beans.push(bean);
    }

    fn some_struct(&mut self) -> TypeId {
        ty(self.rng.usize(..STRUCTS))
    }

    fn implement(&mut self, owner: TypeId, implemented: TypeId) {
        let (trait_type, location) = (Some(implemented), self.location());
        self.model.impls.push(Impl {
            owner,
            trait_type,
            location,
            written: Arc::default(),
            doubt: None,
        });
    }

    fn callback(&mut self, owner: TypeId, kind: CallbackKind) {
        let (location, effects) = (self.location(), self.effects());
        let points = self.points(usize::from(kind == CallbackKind::Initializer));
        let ident = format!("c{}", location.0).into();
        (self.model.callbacks).push(Callback {
            owner,
            ident,
            location,
            kind,
            effects,
            points,
        });
    }

    /// Some are for the struct of another part.
    fn members(&mut self) {
        let owner = if self.one_in(6) {
            self.some_struct()
        } else {
            ty(self.index)
        };
        let home = if self.one_in(2) {
            Home::Instance(owner)
        } else {
            Home::Free
        };

        if self.one_in(2) {
            let implemented = self.some_trait();
            self.implement(owner, implemented);
        }
        if self.one_in(4) {
            self.callback(owner, CallbackKind::Initializer);
        }
        if self.one_in(3) {
            self.producer(home);
        }
        if self.one_in(6) {
            self.observer(home);
        }
        if self.one_in(6) {
            let (path, location, points) = (
                format!("app::h{}", self.index).into(),
                self.location(),
                self.points(2),
            );
            self.model.targets.push(Target {
                path,
                location,
                is_async: false,
                points,
            });
        }
        if self.one_in(6) {
            let (location, point) = (self.location(), self.point());
            self.model.points[point].qualifiers.clear();
            self.model.lookups.push(LookupSite {
                function: format!("app::f{}", self.index).into(),
                from: None,
                target: None,
                is_async: false,
                needs_a_bean: true,
                location,
                point,
            });
        }
    }

    fn producer(&mut self, home: Home) {
        let (product, effects) = (self.some_product(), self.effects());
        let kind = BeanKind::Producer(Producer {
            home,
            function: None,
            effects,
        });
        let mut bean = Bean::new(
            self.module(),
            format!("make{}", self.index),
            self.location(),
            kind,
            product,
        );
        (bean.attributes, bean.points) = (self.attributes(), self.points(1));

        if self.one_in(3) {
            let disposer = Disposer {
                module: self.module(),
                ident: format!("close{}", self.index).into(),
                location: self.location(),
                disposed: product,
                qualifiers: bean.attributes.qualifiers.clone(),
                effects: Effects::default(),
                points: self.points(1),
                doubt: None,
                home,
            };
            self.model.disposers.push(disposer);
        }
        self.model.beans.push(bean);
    }

    fn observer(&mut self, home: Home) {
        let observer = Observer {
            module: self.module(),
            ident: format!("on{}", self.index).into(),
            location: self.location(),
            event: self.some_product(),
            qualifiers: Vec::new(),
            priority: None,
            phase: Phase::InProgress,
            if_exists: false,
            effects: self.effects(),
            bindings: self.bindings(6),
            interceptors: Vec::new(),
            exempt: None,
            points: self.points(1),
            home,
        };
        self.model.observers.push(observer);

        let firing = Firing {
            location: self.location(),
            event: self.some_product(),
            point: None,
            qualifiers: None,
            is_async: self.one_in(2),
        };
        self.model.firings.push(firing);
    }
}
