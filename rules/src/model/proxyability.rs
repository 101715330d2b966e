//! How an interface's shape follows from those of its supertraits.

use super::{InterfaceMethod, Shape, SmolStr, TypeId, Unproxyable};

/// A trait that an interface extends directly, and that not every proxy has.
#[derive(Clone, Debug)]
pub struct Supertrait {
    /// Its `dyn` type.
    pub ty: TypeId,
    /// The spelling of that type.
    pub name: SmolStr,
    /// The shape of that type.
    pub shape: Shape,
}

impl Shape {
    /// The shape of an interface whose own methods, which a proxy can all have, are `own`.
    pub fn of_interface(own: &[InterfaceMethod], direct: &[Supertrait]) -> Self {
        let (mut methods, mut supertraits) = (own.to_vec(), Vec::new());

        for Supertrait { ty, name, shape } in direct {
            match shape {
                Self::Interface { .. } => {}
                Self::Unknown(_) => return shape.clone(),
                Self::Final(_) => {
                    let name = name.trim_start_matches("dyn ").into();
                    return Self::Final(Unproxyable::Supertrait { name });
                }
            }
            extend_distinct(&mut methods, shape.methods());
            extend_distinct(&mut supertraits, &[*ty]);
            extend_distinct(&mut supertraits, shape.supertraits());
        }

        Self::Interface {
            methods: methods.into(),
            supertraits: supertraits.into(),
        }
    }
}

fn extend_distinct<T: Clone + PartialEq>(all: &mut Vec<T>, more: &[T]) {
    for item in more {
        if !all.contains(item) {
            all.push(item.clone());
        }
    }
}
