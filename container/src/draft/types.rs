//! Gives types their ids and shapes.

use std::any::{self, Any};
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};

use cdi_rules::model::{InterfaceMethod, Shape, SmolStr, Type, TypeId, Unproxyable};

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
            self.model.types[id].shape = self.shape(interface).unwrap_or_else(Shape::Final);
        }
        id
    }

    fn shape(&mut self, interface: &DeclaredInterface) -> Result<Shape, Unproxyable> {
        match interface.flaw {
            Some(Flaw::Receiver(name)) => Err(Unproxyable::Receiver {
                method: name.into(),
            }),
            Some(Flaw::Borrows(name)) => Err(Unproxyable::Borrows {
                method: name.into(),
            }),
            None => Ok(()),
        }?;

        let supertraits = self.supertraits(interface)?;
        if interface.proxying.is_none() {
            return Err(Unproxyable::PlainTrait);
        }

        let inherited = (supertraits.iter()).filter_map(|&it| self.code.interfaces[it]);
        let methods = [interface]
            .into_iter()
            .chain(inherited)
            .flat_map(|it| it.methods);
        let methods = methods.map(|method| InterfaceMethod {
            name: SmolStr::new_static(method.name),
            is_async: method.is_async,
        });
        Ok(Shape::Interface {
            methods: methods.collect(),
            supertraits: supertraits.into(),
        })
    }

    /// The interfaces that `interface` extends, directly or not.
    fn supertraits(&mut self, interface: &DeclaredInterface) -> Result<Vec<TypeId>, Unproxyable> {
        let mut all = Vec::new();
        for &(key, described) in interface.supertraits {
            if OF_EVERY_PROXY.contains(&key.id) {
                continue;
            }

            let id = self.described(key, described);
            let Shape::Interface { supertraits, .. } = &self.model.types[id].shape else {
                let name = key.spelling().trim_start_matches("dyn ").into();
                return Err(Unproxyable::Supertrait { name });
            };
            for &supertrait in [id].iter().chain(supertraits.iter()) {
                if !all.contains(&supertrait) {
                    all.push(supertrait);
                }
            }
        }
        Ok(all)
    }
}
