//! `scope-promotion`: a producer that may return a shorter-lived bean as its own product.

use cdi_grammar::Code;

use super::subjects::at_point;
use crate::diagnostic::Diagnostic;
use crate::model::{BeanId, PointId, Qualifier};
use crate::settings::Settings;
use crate::wiring::Wiring;

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for (id, producer, wired) in wiring
        .beans_in_focus()
        .filter(|(_, it, _)| it.producer().is_some())
    {
        let is_promoted = |&&bean: &&BeanId| {
            let injected = &wiring.beans[bean];
            injected.types.contains(&producer.ty) && wired.scope.outlives(injected.scope)
        };
        for &point in &producer.points {
            let is_fresh = wiring.model.points[point]
                .qualifiers
                .contains(&Qualifier::New);
            let promoted = wiring.points[point].resolved().iter().find(is_promoted);
            found.extend(
                promoted
                    .filter(|_| !is_fresh)
                    .map(|&bean| report(wiring, id, point, bean)),
            );
        }
    }
}

fn report(wiring: &Wiring, producer: BeanId, point: PointId, bean: BeanId) -> Diagnostic {
    let (outer, inner) = (wiring.scope_name(producer), wiring.scope_name(bean));
    let label = &wiring.beans[bean].label;
    let message = format!(
        "`{}` is `{outer}`, and may return the `{inner}` bean `{label}` as its product",
        wiring.beans[producer].label
    );

    at_point(wiring, Code::ScopePromotion, point, message)
        .label("this ends with its own context, while the product lives on")
        .related(
            wiring.model.beans[bean].location,
            format!("`{label}` is `{inner}`"),
        )
        .help(format!(
            "take an instance of your own with `#[inject(new)]`, or make the producer `{inner}`"
        ))
}
