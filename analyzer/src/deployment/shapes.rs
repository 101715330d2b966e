//! Settles which types a proxy can stand in for, and where each type is defined.

use std::cell::LazyCell;
use std::sync::Arc;

use cdi_rules::model::{
    Id, InterfaceMethod, Location, ObstacleId, Shape, Supertrait, TypeId, Unproxyable,
};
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
            Head::Dyn => Hierarchy::new(&interfaces).shape_of(&ty, tables),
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

/// A walk from one trait object through all that it extends.
struct Hierarchy<'i, 'a> {
    interfaces: &'i Interfaces<'a>,
    settled: FxHashMap<TypeId, Shape>,
    /// The interfaces that are being extended. One that extends itself does not compile.
    path: Vec<&'a Def>,
}

impl<'i, 'a> Hierarchy<'i, 'a> {
    fn new(interfaces: &'i Interfaces<'a>) -> Self {
        Self {
            interfaces,
            settled: FxHashMap::default(),
            path: Vec::new(),
        }
    }

    fn shape_of(&mut self, object: &Ty, tables: &mut Tables) -> Shape {
        let (interface, methods) = match interface_of(object, self.interfaces) {
            Ok(found) => found,
            Err(shape) => return shape,
        };

        self.path.push(&interface.def);
        let written = interface.supertraits.iter();
        let direct: Vec<_> = written
            .filter_map(|it| self.supertrait(&it.substitute(object.principal().args()), tables))
            .collect();
        self.path.pop();

        Shape::of_interface(methods, &direct)
    }

    fn supertrait(&mut self, object: &Ty, tables: &mut Tables) -> Option<Supertrait> {
        let is_within_limits = self.settled.len() + self.path.len() < limits::NESTING
            && object.size() <= limits::TYPE_SIZE;
        if !is_within_limits || object.def().is_some_and(|it| self.path.contains(&it)) {
            return None;
        }

        let ty = tables.ty(object);
        if !self.settled.contains_key(&ty) {
            let shape = self.shape_of(object, tables);
            self.settled.insert(ty, shape);
        }
        Some(Supertrait {
            ty,
            name: object.to_smolstr(),
            shape: self.settled[&ty].clone(),
        })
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
