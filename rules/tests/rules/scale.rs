//! Shapes that would overflow the stack of a recursive pass, or not finish in a quadratic one.

use cdi_rules::Diagnostic;
use cdi_rules::model::{Effects, ScopeId};

use crate::builder::{Builder, codes};

const MANY: usize = 50_000;

fn chain() -> Builder {
    let mut builder = Builder::default();
    for link in 0..MANY {
        let bean = builder.bean(&format!("B{link}"), &[]);
        builder.inject(bean, &format!("B{}", link + 1));
    }
    builder
}

#[test]
fn a_long_chain_is_made_at_boot_from_its_far_end() {
    let mut builder = chain();
    let last = builder.bean(&format!("B{MANY}"), &[]);
    for id in builder.model.beans.ids() {
        let attributes = &mut builder.model.beans[id].attributes;
        (attributes.scope, attributes.eager) = (Some(ScopeId::SINGLETON), true);
    }

    let wiring = builder.wire();
    assert_eq!(codes(&wiring), [""; 0]);
    assert_eq!(wiring.boot_order().len(), MANY + 1);
    assert_eq!(wiring.boot_order()[0], last);
    assert_eq!(wiring.bean(last).effects, Effects::default());
}

#[test]
fn a_long_cycle_is_one_short_report() {
    let mut builder = chain();
    let last = builder.bean(&format!("B{MANY}"), &[]);
    builder.inject(last, "B0");

    let wiring = builder.wire();
    assert_eq!(codes(&wiring), ["circular-dependency"]);
    assert!(
        wiring.diagnostics()[0]
            .message
            .ends_with("`app::B9` -> 49991 more -> `app::B0`")
    );
}

#[test]
fn a_long_line_of_specializations_leaves_its_last_bean() {
    let mut builder = Builder::default();
    let mut last = builder.bean("B0", &["dyn Pay"]);
    for link in 1..MANY {
        let parent = builder.model.beans[last].ty;
        last = builder.bean(&format!("B{link}"), &["dyn Pay"]);
        builder.model.beans[last].attributes.specializes = Some(parent);
    }
    let user = builder.bean("User", &[]);
    let point = builder.inject(user, "dyn Pay");

    assert_eq!(builder.wire().point(point).resolved(), [last]);
}

#[test]
fn many_beans_of_one_type_are_told_apart_by_qualifier() {
    let mut builder = Builder::default();
    let user = builder.bean("User", &[]);
    let pairs: Vec<_> = (0..MANY)
        .map(|number| {
            let qualifier = builder.qualifier("Shard", None);
            let bean = builder.bean(&format!("B{number}"), &["dyn Store"]);
            let point = builder.inject(user, "dyn Store");
            builder.model.beans[bean]
                .attributes
                .qualifiers
                .push(qualifier.clone());
            builder.model.points[point].qualifiers.push(qualifier);
            (point, bean)
        })
        .collect();

    let wiring = builder.wire();
    assert!(
        pairs
            .iter()
            .all(|&(point, bean)| wiring.point(point).resolved() == [bean])
    );
}

#[test]
fn many_ambiguous_points_each_show_a_few_candidates() {
    let mut builder = Builder::default();
    let user = builder.bean("User", &[]);
    for number in 0..5_000 {
        builder.bean(&format!("B{number}"), &["dyn Store"]);
        builder.inject(user, "dyn Store");
    }

    let wiring = builder.wire();
    assert_eq!(wiring.diagnostics().len(), 5_000);
    assert_eq!(
        wiring.diagnostics()[0].related.len(),
        Diagnostic::MOST_RELATED
    );
    assert_eq!(wiring.diagnostics()[0].notes, ["and 4990 more"]);
}
