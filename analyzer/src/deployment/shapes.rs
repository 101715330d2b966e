//! Settles which types a proxy can stand in for.

use std::cell::LazyCell;
use std::sync::Arc;

use cdi_rules::model::{Id, InterfaceMethod, ObstacleId, Shape, Supertrait, TypeId, Unproxyable};
use rustc_hash::FxHashMap;
use smol_str::ToSmolStr;

use crate::declarations::{Fragment, Interface, Tables};
use crate::limits;
use crate::names::Def;
use crate::types::{Head, Ty};

/// The fragments that have interfaces, each with the id of its first obstacle in the whole model.
#[derive(Default)]
pub(super) struct Interfaces<'a>(Vec<(&'a Fragment, ObstacleId)>);

/// Each `#[interface]`, with its doubt as the whole model numbers it.
type ByDef<'a> = FxHashMap<&'a Def, (&'a Interface, Option<ObstacleId>)>;

impl<'a> Interfaces<'a> {
    pub(super) fn add(&mut self, fragment: &'a Fragment, first_obstacle: ObstacleId) {
        if !fragment.interfaces.is_empty() {
            self.0.push((fragment, first_obstacle));
        }
    }

    fn by_def(&self) -> ByDef<'a> {
        let all = self.0.iter().flat_map(|&(fragment, first)| {
            let renumber = move |it: ObstacleId| ObstacleId::from_index(first.index() + it.index());
            (fragment.interfaces.iter()).map(move |it| (&it.def, (it, it.doubt.map(renumber))))
        });
        all.collect()
    }
}

/// Settles those of the types `old`, and of all from `first` on, that no fragment has.
pub(super) fn complete(
    tables: &mut Tables,
    interfaces: &Interfaces<'_>,
    (old, first): (Vec<TypeId>, TypeId),
) {
    let interfaces = LazyCell::new(|| interfaces.by_def());

    // Supertraits are added to the table along the way. Only generics that double at each step
    // could make them many more than the types that are mentioned.
    let most = tables.fragment.types.len() * 16 + limits::NESTING;

    for id in old
        .into_iter()
        .chain((first.index()..most).map(TypeId::from_index))
    {
        let Some(ty) = tables.fragment.types.get(id) else {
            break;
        };
        if *ty.head() != Head::Dyn || tables.fragment.model.types[id].location.is_some() {
            continue;
        }

        let shape = Hierarchy::new(&interfaces).shape_of(&ty.clone(), tables);
        if tables.fragment.model.types[id].shape != shape {
            tables.define(id, None, shape);
        }
    }
}

/// A walk from one trait object through all that it extends.
struct Hierarchy<'i, 'a> {
    interfaces: &'i ByDef<'a>,
    settled: FxHashMap<TypeId, Shape>,
    /// The interfaces that are being extended. One that extends itself does not compile.
    path: Vec<&'a Def>,
}

impl<'i, 'a> Hierarchy<'i, 'a> {
    fn new(interfaces: &'i ByDef<'a>) -> Self {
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
    interfaces: &ByDef<'a>,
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
