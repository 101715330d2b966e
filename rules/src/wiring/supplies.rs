//! Which beans wait for a value that the program hands over.

use super::Wiring;
use crate::model::{BeanId, BeanKind};
use crate::settings::Supply;

impl Wiring {
    /// The beans that a value is for. The only one of its type needs no qualifiers to be told apart.
    pub fn takers(&self, supply: &Supply) -> Vec<BeanId> {
        let takes_type = |&id: &BeanId| matches!(self.model.beans[id].kind, BeanKind::Supplied { value, .. } if value == supply.ty);
        let mut beans: Vec<_> = self
            .focus
            .beans
            .iter()
            .copied()
            .filter(takes_type)
            .collect();

        if beans.len() > 1 || !supply.qualifiers.is_empty() {
            beans.retain(|&id| self.beans[id].has_qualifiers(&supply.qualifiers));
        }
        beans
    }
}
