//! Decorator resolution: from a delegate to the beans that it matches.

use super::enablement::Enablement;
use crate::model::{BeanId, Shape, crate_of};
use crate::wiring::Wiring;

pub(super) fn bind(wiring: &mut Wiring, enabled: &[Enablement]) {
    for enablement in enabled {
        let decorator = enablement.bean;
        let Some(point) = wiring.delegate_of(decorator) else {
            continue;
        };
        let delegate = &wiring.model.points[point];

        // A decorator that cannot work is reported once, not again at each bean that it matches.
        let shape = &wiring.model.types[delegate.ty].shape;
        if matches!(shape, Shape::Final(_)) || !wiring.beans[decorator].types.contains(&delegate.ty)
        {
            continue;
        }

        let is_decorated = |&id: &BeanId| {
            let (bean, declared) = (&wiring.beans[id], wiring.wrapped_as(id));
            wiring.model.beans[declared].can_be_decorated()
                && bean.status.is_enabled()
                && bean.has_qualifiers(&delegate.qualifiers)
                && enablement.reaches(crate_of(&wiring.beans[declared].path))
        };
        let candidates = wiring.index.narrowed(delegate.ty, &delegate.qualifiers);
        let decorated: Vec<_> = candidates.iter().copied().filter(is_decorated).collect();

        let doubt = wiring.beans[decorator].doubt.or(delegate.doubt);
        let mut all = wiring.points[point].beans.to_vec();
        for bean in decorated {
            all.push(bean);
            if !wiring.focus.has(bean) {
                continue;
            }

            let wrapping = wiring.beans[bean].wrapping.get_or_insert_default();
            if !wrapping.decorators.contains(&decorator) {
                wrapping.decorators.push(decorator);
                wrapping.doubt = wrapping.doubt.or(doubt);
            }
        }
        all.sort_by_key(|&id| (&wiring.beans[id].label, id));
        all.dedup();
        wiring.points[point].beans = all.into();
    }
}
