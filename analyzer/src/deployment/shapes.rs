//! Settles which types a proxy can stand in for, and where each type is defined.

use std::sync::Arc;

use cdi_rules::model::{Id, InterfaceMethod, ObstacleId, Shape, TypeId, Unproxyable};
use rustc_hash::FxHashMap;
use smol_str::ToSmolStr;

use crate::db::Db;
use crate::declarations::{Interface, Tables};
use crate::limits;
use crate::names::{Def, module_tree};
use crate::summary::Item;
use crate::types::{Head, Ty};

/// Each `#[interface]`, with its doubt as the whole model numbers it.
pub(super) type Interfaces<'a> = FxHashMap<&'a Def, (&'a Interface, Option<ObstacleId>)>;

pub(super) fn complete(db: &dyn Db, tables: &mut Tables, interfaces: &Interfaces<'_>) {
    let mut trees = FxHashMap::default();
    let mentioned = tables.fragment.types.len();

    // Supertraits are added to the table along the way. Those of a supertrait are among them, but
    // a cycle through ever larger arguments would not end.
    let mut next = 0;
    while next < tables.fragment.types.len().min(mentioned * limits::NESTING) {
        let id = TypeId::from_index(next);
        let ty = tables.fragment.types[id].clone();
        next += 1;

        if *ty.head() == Head::Dyn {
            tables.fragment.model.types[id].shape = shape_of(&ty, tables, interfaces);
        }
        if let Some(def) = ty
            .def()
            .filter(|def| db.krate(def.module.krate).role.has_beans())
        {
            let krate = def.module.krate;
            let tree = trees.entry(krate).or_insert_with(|| module_tree(db, krate));
            tables.fragment.model.types[id].location =
                tree.item_of(def).map(|at| at.place(Item::NAME).into());
        }
    }
}

fn shape_of(object: &Ty, tables: &mut Tables, interfaces: &Interfaces<'_>) -> Shape {
    let (interface, own) = match interface_of(object, interfaces) {
        Ok(found) => found,
        Err(shape) => return shape,
    };
    if interface.supertraits.is_empty() {
        return Shape::Interface {
            methods: own.clone(),
            supertraits: Arc::default(),
        };
    }

    let mut methods = own.to_vec();
    let mut supertraits: Vec<_> = extended(object, interface).collect();
    let mut next = 0;

    while let Some(supertrait) = supertraits
        .get(next)
        .filter(|_| next < limits::NESTING)
        .cloned()
    {
        let (interface, inherited) = match interface_of(&supertrait, interfaces) {
            Ok(found) => found,
            Err(unknown @ Shape::Unknown(_)) => return unknown,
            Err(_) => {
                let name = supertrait.principal().to_smolstr();
                return Shape::Final(Unproxyable::Supertrait { name });
            }
        };

        methods.extend_from_slice(inherited);
        for further in extended(&supertrait, interface) {
            if !supertraits.contains(&further) && further.size() <= limits::TYPE_SIZE {
                supertraits.push(further);
            }
        }
        next += 1;
    }

    Shape::Interface {
        methods: methods.into(),
        supertraits: supertraits.iter().map(|ty| tables.ty(ty)).collect(),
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

fn extended<'a>(object: &'a Ty, interface: &'a Interface) -> impl Iterator<Item = Ty> {
    interface
        .supertraits
        .iter()
        .map(|supertrait| supertrait.substitute(object.principal().args()))
}
