//! Gives types their ids and shapes.

use std::any::{self, Any};
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};

use cdi_rules::model::{InterfaceMethod, Shape, SmolStr, Supertrait, Type, TypeId, Unproxyable};

use super::Draft;
use crate::declared::{DeclaredInterface, Flaw};
use crate::erased::TypeKey;

/// The supertraits that every proxy has.
const OF_EVERY_PROXY: [any::TypeId; 8] = [
    any::TypeId::of::<dyn Send>(),
    any::TypeId::of::<dyn Sync>(),
    any::TypeId::of::<dyn Unpin>(),
    any::TypeId::of::<dyn Debug>(),
    any::TypeId::of::<dyn Display>(),
    any::TypeId::of::<dyn Any>(),
    any::TypeId::of::<dyn UnwindSafe>(),
    any::TypeId::of::<dyn RefUnwindSafe>(),
];

impl Draft {
    pub(crate) fn ty(&mut self, key: TypeKey) -> TypeId {
        self.catalog.types.find(key.id).unwrap_or_else(|| {
            let mut ty = Type::concrete(key.spelling());
            if ty.name.starts_with("dyn ") {
                ty.shape = Shape::Final(Unproxyable::PlainTrait);
            }
            self.catalog.types.add(key);
            self.code.interfaces.push(None);
            self.model.types.push(ty)
        })
    }

    pub(crate) fn types(&mut self, keys: &[TypeKey]) -> Vec<TypeId> {
        keys.iter().map(|&key| self.ty(key)).collect()
    }

    /// The id of a type that may be an interface.
    pub(crate) fn described(
        &mut self,
        key: TypeKey,
        interface: Option<&'static DeclaredInterface>,
    ) -> TypeId {
        let id = self.ty(key);
        if let Some(interface) = interface
            && self.code.interfaces[id].replace(interface).is_none()
        {
            self.model.types[id].location = Some(self.catalog.files.location(interface.site));
            self.model.types[id].shape = self.shape(interface);
            for method in interface.bound_defaults {
                self.bound_method(method);
            }
        }
        id
    }

    fn shape(&mut self, interface: &DeclaredInterface) -> Shape {
        if let Some(flaw) = &interface.flaw {
            return Shape::Final(match *flaw {
                Flaw::Receiver(name) => Unproxyable::Receiver {
                    method: name.into(),
                },
                Flaw::Borrows(name) => Unproxyable::Borrows {
                    method: name.into(),
                },
            });
        }

        let methods = interface.methods.iter().map(|method| InterfaceMethod {
            name: SmolStr::new_static(method.name),
            is_async: method.is_async,
        });
        match Shape::of_interface(&Vec::from_iter(methods), &self.supertraits(interface)) {
            Shape::Interface { .. } if interface.proxying.is_none() => {
                Shape::Final(Unproxyable::PlainTrait)
            }
            shape => shape,
        }
    }

    fn supertraits(&mut self, interface: &DeclaredInterface) -> Vec<Supertrait> {
        let declared = interface.supertraits.iter();
        let declared = declared.filter(|(key, _)| !OF_EVERY_PROXY.contains(&key.id));

        let supertrait = |&(key, described)| {
            let ty = self.described(key, described);
            let Type { name, shape, .. } = self.model.types[ty].clone();
            Supertrait { ty, name, shape }
        };
        declared.map(supertrait).collect()
    }
}
