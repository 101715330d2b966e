//! The qualifiers that would resolve an injection point.

use cdi_rules::model::{BeanId, Form, PointId, Qualifier};
use cdi_rules::{Lookup, Wiring};

use super::item::Completion;
use super::spot::Spot;
use crate::Cancellable;
use crate::ide::attributes::Phrase;

pub(super) fn complete(spot: Spot<'_>, attribute: Phrase<'_>) -> Cancellable<Vec<Completion>> {
    let wiring = spot.view.wiring();
    let entries = attribute.entries();
    let others = entries
        .iter()
        .filter(|it| !it.extent.contains_inclusive(spot.at.offset));
    let others: Vec<_> = others.map(|it| it.name()).collect();

    let mut found = Vec::new();
    for point in spot.analysis.cursor(spot.at)?.points(spot.view) {
        let declared = &wiring.model().points[point];
        let kept = kept(wiring, &declared.qualifiers, &others);

        for (qualifiers, label) in choices(wiring, point, &kept) {
            found.extend(spot.qualifiers(&qualifiers, &format!("→ {label}"))?);
        }
        if others.is_empty() && (declared.form.takes_many() || declared.is_delegate) {
            found.push(spot.value("any", "Every bean of the type."));
        }

        let fresh = Lookup {
            qualifiers: &[Qualifier::New],
            ..wiring.lookup_of(point)
        };
        if others.is_empty() && !wiring.resolve(fresh).is_empty() {
            found.push(spot.value("new", "A new dependent instance."));
        }
    }
    Ok(found)
}

/// The point's qualifiers, but for the one that is being typed.
fn kept(wiring: &Wiring, qualifiers: &[Qualifier], other_names: &[&str]) -> Vec<Qualifier> {
    let is_other = |qualifier: &&Qualifier| {
        let text = wiring.qualifier_text(qualifier);
        let path = text.split(['(', '{', '=']).next().unwrap_or_default();
        other_names.contains(&path.rsplit("::").next().unwrap_or_default().trim())
    };
    qualifiers.iter().filter(is_other).cloned().collect()
}

/// What could be added to `kept`, and whom that would reach.
fn choices<'w>(
    wiring: &'w Wiring,
    point: PointId,
    kept: &[Qualifier],
) -> Vec<(Vec<Qualifier>, &'w str)> {
    let declared = &wiring.model().points[point];
    if declared.form == Form::Event {
        let observers = wiring.observers_of(declared.ty).iter();
        let choice = |&id| {
            (
                missing(&wiring.model().observers[id].qualifiers, kept),
                wiring.observer(id).label.as_str(),
            )
        };
        return observers
            .map(choice)
            .filter(|(added, _)| !added.is_empty())
            .collect();
    }

    let gives = |added: &[Qualifier], bean: BeanId| {
        let qualifiers = &[kept, added].concat();
        let beans = wiring.resolve(Lookup {
            qualifiers,
            ..wiring.lookup_of(point)
        });
        beans.contains(&bean)
            && (beans.len() == 1 || declared.form.takes_many() || declared.is_delegate)
    };

    let mut choices = Vec::new();
    for &bean in wiring.beans_of_type(declared.ty) {
        let all = missing(&wiring.bean(bean).qualifiers, kept);
        let mut enough: Vec<_> = all
            .chunks(1)
            .filter(|one| gives(one, bean))
            .map(<[_]>::to_vec)
            .collect();
        if enough.is_empty() && all.len() > 1 && gives(&all, bean) {
            enough.push(all);
        }
        choices.extend(
            enough
                .into_iter()
                .map(|added| (added, wiring.bean(bean).label.as_str())),
        );
    }
    choices
}

fn missing(wanted: &[Qualifier], kept: &[Qualifier]) -> Vec<Qualifier> {
    wanted
        .iter()
        .filter(|it| !kept.contains(it))
        .cloned()
        .collect()
}
