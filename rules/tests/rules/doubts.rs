//! An obstacle costs a verdict only where it could change one.

use cdi_rules::Verdict;
use cdi_rules::model::{PointId, Reach};

use crate::builder::{Builder, codes};

/// A point that resolves, one that is unsatisfied, and one that is ambiguous.
fn three_points() -> (Builder, [PointId; 3]) {
    let mut builder = Builder::default();
    builder.bean("Wall", &["dyn Clock", "dyn Pay"]);
    builder.bean("Cash", &["dyn Pay"]);
    let user = builder.bean("User", &[]);
    let points = ["dyn Clock", "dyn Mail", "dyn Pay"].map(|ty| builder.inject(user, ty));
    (builder, points)
}

fn unverified(builder: Builder, points: [PointId; 3]) -> [bool; 3] {
    let wiring = builder.wire();
    points.map(|point| matches!(wiring.point(point).verdict, Verdict::Unverified(_)))
}

#[test]
fn unseen_code_excuses_only_a_missing_bean() {
    let (mut builder, points) = three_points();
    builder.obstacle(Reach::Gaps);
    assert_eq!(unverified(builder, points), [false, true, false]);
}

#[test]
fn unseen_code_excuses_only_types_that_it_can_name() {
    for (nameable, is_excused) in [("dyn Mail", true), ("dyn Clock", false)] {
        let (mut builder, points) = three_points();
        let nameable = builder.ty(nameable);
        builder.obstacle(Reach::GapsIn(vec![nameable]));
        assert_eq!(unverified(builder, points), [false, is_excused, false]);
    }
}

#[test]
fn an_obstacle_on_a_type_affects_only_that_type() {
    let (mut builder, points) = three_points();
    let clock = builder.ty("dyn Clock");
    builder.obstacle(Reach::Types(vec![clock]));
    assert_eq!(unverified(builder, points), [true, false, false]);
}

#[test]
fn an_undeclared_extension_affects_everything() {
    let (mut builder, points) = three_points();
    builder.obstacle(Reach::Everything);
    assert_eq!(unverified(builder, points), [true; 3]);
}

#[test]
fn a_bean_that_may_not_exist_affects_its_types() {
    let (mut builder, points) = three_points();
    let obstacle = builder.obstacle(Reach::Types(Vec::new()));
    let maybe = builder.bean("Card", &["dyn Pay"]);
    builder.model.beans[maybe].doubt = Some(obstacle);
    assert_eq!(unverified(builder, points), [false, false, true]);
}

#[test]
fn an_unknown_value_affects_points_that_ask_for_its_qualifier_type() {
    let (mut builder, points) = three_points();
    let obstacle = builder.obstacle(Reach::Types(Vec::new()));
    let (unknown, known) = (
        builder.qualifier("Region", Some(obstacle)),
        builder.qualifier("Region", None),
    );

    let regional = builder.bean("Regional", &["dyn Clock", "dyn Mail"]);
    builder.model.beans[regional]
        .attributes
        .qualifiers
        .push(unknown);
    builder.model.points[points[1]].qualifiers.push(known);
    assert_eq!(unverified(builder, points), [false, true, false]);
}

#[test]
fn an_unknown_priority_matters_only_against_a_rival() {
    let (mut builder, points) = three_points();
    let obstacle = builder.obstacle(Reach::Types(Vec::new()));
    for (name, traits) in [("A", &["dyn Clock", "dyn Pay"][..]), ("B", &["dyn Pay"])] {
        let bean = builder.bean(name, traits);
        let attributes = &mut builder.model.beans[bean].attributes;
        attributes.alternative = true;
        (attributes.priority, attributes.priority_doubt) = (Some(0), Some(obstacle));
    }
    assert_eq!(unverified(builder, points), [false, false, true]);
}

#[test]
fn a_cycle_through_an_unverified_point_is_no_error() {
    let mut builder = Builder::default();
    let (hen, egg) = (builder.bean("Hen", &[]), builder.bean("Egg", &[]));
    builder.inject(hen, "Egg");
    let point = builder.inject(egg, "Hen");
    builder.model.points[point].doubt = Some(builder.obstacle(Reach::Types(Vec::new())));

    assert_eq!(codes(&builder.wire()), ["unverified-dependency"]);
}
