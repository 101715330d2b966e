//! Pairs each disposer with the producers whose products it disposes of.

use cdi_grammar::Code;
use rustc_hash::FxHashMap;

use crate::diagnostic::Diagnostic;
use crate::model::{BeanId, Disposer, DisposerId, Home, Qualifier};
use crate::wiring::Wiring;

pub(super) fn assign(wiring: &mut Wiring, found: &mut Vec<Diagnostic>) {
    let mut assigned = FxHashMap::<BeanId, Vec<DisposerId>>::default();

    for &id in &wiring.focus.disposers {
        let disposer = &wiring.model.disposers[id];
        let owner = disposer.home.owner().map(|ty| wiring.bean_of_struct(ty));
        let is_removed = |owner: Option<BeanId>| {
            owner.is_none_or(|owner| wiring.beans[owner].status.is_removed())
        };
        if wiring.excluded_disposers[id] || owner.is_some_and(is_removed) {
            continue;
        }

        let mut producers = producers_of_type(wiring, disposer)
            .filter(|&it| wiring.is_beside(it, disposer))
            .filter(|&it| wiring.beans[it].has_qualifiers(&disposer.qualifiers))
            .peekable();
        if producers.peek().is_none() && !is_in_doubt(wiring, disposer) {
            found.push(without_producer(wiring, disposer).about(owner.flatten()));
        }
        producers.for_each(|producer| assigned.entry(producer).or_default().push(id));
    }

    for (producer, mut disposers) in assigned {
        disposers.sort_by_key(|&id| &wiring.model.disposers[id].ident);
        wiring.beans[producer].disposer = disposers.first().copied();

        disposers.retain(|&id| !is_in_doubt(wiring, &wiring.model.disposers[id]));
        if disposers.len() > 1 && !wiring.beans[producer].status.is_removed() {
            found.push(several_disposers(wiring, producer, &disposers));
        }
    }
}

fn producers_of_type(wiring: &Wiring, disposer: &Disposer) -> impl Iterator<Item = BeanId> {
    let beans = wiring.beans_of_type(disposer.disposed).iter().copied();
    // A stand-in takes the type from a producer, but the disposer is still the producer's.
    let overridden = wiring.index.withheld(disposer.disposed).iter().copied();
    let overridden = overridden.filter(|&id| wiring.model.beans[id].attributes.typed.is_none());
    beans
        .chain(overridden)
        .filter(|&id| wiring.model.beans[id].producer().is_some())
}

fn is_in_doubt(wiring: &Wiring, disposer: &Disposer) -> bool {
    let has_unknown_value =
        |qualifiers: &[Qualifier]| wiring.model.value_doubt(qualifiers).is_some();
    let is_unclear = |id: BeanId| {
        wiring.beans[id].doubt.is_some() || has_unknown_value(&wiring.beans[id].qualifiers)
    };

    disposer.doubt.is_some()
        || has_unknown_value(&disposer.qualifiers)
        || wiring.model.may_hide(Some(disposer.disposed)).is_some()
        || producers_of_type(wiring, disposer).any(is_unclear)
}

fn without_producer(wiring: &Wiring, disposer: &Disposer) -> Diagnostic {
    let label = wiring.member_label(&disposer.module, disposer.home, &disposer.ident);
    let wanted = wiring.requirement_text(disposer.disposed, &disposer.qualifiers);
    let place = if disposer.home == Home::Free {
        "module"
    } else {
        "bean"
    };

    let message = format!("`{label}` disposes of {wanted}, which nothing in its {place} produces");
    let diagnostic = Diagnostic::new(Code::InvalidDisposer, disposer.location, message)
        .help("put a disposer beside its producer, and give it the producer's qualifiers");

    let near_misses = producers_of_type(wiring, disposer).take(Diagnostic::MOST_RELATED);
    near_misses.fold(diagnostic, |diagnostic, id| {
        let producer = &wiring.beans[id];
        let reason = if wiring.is_beside(id, disposer) {
            format!(
                "is qualified `{}`",
                wiring.qualifiers_text(&producer.qualifiers)
            )
        } else {
            format!("is in another {place}")
        };
        diagnostic.related(
            wiring.model.beans[id].location,
            format!("`{}` {reason}", producer.label),
        )
    })
}

fn several_disposers(wiring: &Wiring, producer: BeanId, disposers: &[DisposerId]) -> Diagnostic {
    let message = format!(
        "`{}` has {} disposers",
        wiring.beans[producer].label,
        disposers.len()
    );
    let diagnostic = Diagnostic::new(
        Code::InvalidDisposer,
        wiring.model.beans[producer].location,
        message,
    )
    .help("keep one, or tell them apart by qualifiers")
    .about(producer);

    disposers
        .iter()
        .map(|&id| &wiring.model.disposers[id])
        .fold(diagnostic, |diagnostic, it| {
            diagnostic.related(
                it.location,
                format!("`{}` disposes of its product", it.ident),
            )
        })
}
