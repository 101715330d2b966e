//! Settles which types a proxy can stand in for, and where each type is defined.

use std::cell::LazyCell;
use std::sync::Arc;

use cdi_rules::model::{Id, InterfaceMethod, Location, ObstacleId, Shape, TypeId, Unproxyable};
use rustc_hash::FxHashMap;
use smol_str::ToSmolStr;

use crate::db::Db;
use crate::declarations::{Interface, Tables};
use crate::limits;
use crate::names::{Def, module_tree};
use crate::summary::Item;
use crate::types::{Head, Ty};

/// Each `#[interface]`, with its doubt as the whole model numbers it.
type Interfaces<'a> = FxHashMap<&'a Def, (&'a Interface, Option<ObstacleId>)>;

/// Settles the types that no fragment has.
pub(super) fn complete(
    db: &dyn Db,
    tables: &mut Tables,
    interfaces: &[(&Interface, Option<ObstacleId>)],
) {
    let interfaces = LazyCell::new(|| {
        interfaces
            .iter()
            .map(|&it| (&it.0.def, it))
            .collect::<Interfaces<'_>>()
    });

    // Supertraits are added to the table along the way. Only generics that double at each step
    // could make them many more than the types that are mentioned.
    let most = tables.fragment.types.len() * 16 + limits::NESTING;

    for id in (0..most).map(TypeId::from_index) {
        match tables.fragment.model.types.get(id) {
            Some(row) if row.location.is_some() => continue,
            Some(_) => {}
            None => break,
        }

        let ty = tables.fragment.types[id].clone();
        let shape = match ty.head() {
            Head::Dyn => shape_of(&ty, tables, &interfaces),
            _ => Shape::Final(Unproxyable::Concrete),
        };
        tables.define(id, location_of(db, &ty), shape);
    }
}

fn location_of(db: &dyn Db, ty: &Ty) -> Option<Location> {
    let def = ty
        .def()
        .filter(|def| db.krate(def.module.krate).role.has_beans())?;
    Some(
        module_tree(db, def.module.krate)
            .item_of(def)?
            .place(Item::NAME)
            .into(),
    )
}

fn shape_of(object: &Ty, tables: &mut Tables, interfaces: &Interfaces<'_>) -> Shape {
    let mut closure = Closure::default();
    if let Err(shape) =
        interface_of(object, interfaces).and_then(|_| closure.extend(object, interfaces))
    {
        return shape;
    }
    Shape::Interface {
        methods: closure.methods.into(),
        supertraits: closure.supertraits.iter().map(|ty| tables.ty(ty)).collect(),
    }
}

/// An interface together with all that it extends.
#[derive(Default)]
struct Closure<'a> {
    methods: Vec<InterfaceMethod>,
    supertraits: Vec<Ty>,
    /// The interfaces that are being extended. One that extends itself does not compile.
    path: Vec<&'a Def>,
}

impl<'a> Closure<'a> {
    fn extend(&mut self, object: &Ty, interfaces: &Interfaces<'a>) -> Result<(), Shape> {
        let (interface, methods) =
            interface_of(object, interfaces).map_err(|shape| match shape {
                Shape::Unknown(_) => shape,
                _ => Shape::Final(Unproxyable::Supertrait {
                    name: object.principal().to_smolstr(),
                }),
            })?;
        self.methods.extend_from_slice(methods);

        self.path.push(&interface.def);
        for supertrait in &interface.supertraits {
            let supertrait = supertrait.substitute(object.principal().args());
            let is_within_limits =
                self.supertraits.len() < limits::NESTING && supertrait.size() <= limits::TYPE_SIZE;
            let is_new = !self.supertraits.contains(&supertrait)
                && !supertrait.def().is_some_and(|it| self.path.contains(&it));

            if is_within_limits && is_new {
                self.supertraits.push(supertrait.clone());
                self.extend(&supertrait, interfaces)?;
            }
        }
        self.path.pop();
        Ok(())
    }
}

/// The interface behind a trait object with its own methods, or the shape that settles the matter.
fn interface_of<'a>(
    object: &Ty,
    interfaces: &Interfaces<'a>,
) -> Result<(&'a Interface, &'a Arc<[InterfaceMethod]>), Shape> {
    // `dyn A + Send` is another type than `dyn A`, and has no proxy.
    let found = object
        .def()
        .filter(|_| object.args().len() == 1)
        .and_then(|def| interfaces.get(def));

    match found {
        None => Err(Shape::Final(Unproxyable::PlainTrait)),
        Some((_, Some(doubt))) => Err(Shape::Unknown(*doubt)),
        Some((interface, None)) => match &interface.methods {
            Ok(methods) => Ok((interface, methods)),
            Err(flaw) => Err(Shape::Final(flaw.clone())),
        },
    }
}
