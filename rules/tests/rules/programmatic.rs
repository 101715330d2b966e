//! What a test asks of the builder: alternatives, stand-ins and partial boots.

use cdi_rules::model::{Bean, BeanId, BeanKind, Location};
use cdi_rules::{Root, Selection, Settings, wire};

use crate::builder::{Builder, codes};

fn stand_in(builder: &mut Builder, ty: &str) -> BeanId {
    let ty = builder.ty(ty);
    builder.model.beans.push(Bean::new(
        "test",
        "mock",
        Location(0),
        BeanKind::Override,
        ty,
    ))
}

#[test]
fn the_program_selects_an_alternative() {
    let mut builder = Builder::default();
    builder.bean("Smtp", &["dyn Mail"]);
    let outbox = builder.bean("Outbox", &["dyn Mail"]);
    builder.model.beans[outbox].attributes.alternative = true;
    let user = builder.bean("User", &[]);
    let point = builder.inject(user, "dyn Mail");

    let alternatives = [
        (Selection::Type(builder.ty("Outbox")), None),
        (Selection::Type(builder.ty("Smtp")), None),
    ];
    let wiring = wire(
        builder.model,
        &Settings {
            alternatives: &alternatives,
            ..Settings::default()
        },
    );
    assert_eq!(wiring.point(point).resolved(), [outbox]);
    assert_eq!(
        wiring.diagnostics()[0].message,
        "`app::Smtp` is not an alternative"
    );
}

#[test]
fn a_stand_in_spares_the_dependencies_of_the_real_bean() {
    let mut builder = Builder::default();
    let smtp = builder.bean("Smtp", &["dyn Mail"]);
    builder.inject(smtp, "Socket");
    let user = builder.bean("User", &[]);
    let point = builder.inject(user, "dyn Mail");
    let mock = stand_in(&mut builder, "dyn Mail");

    let wiring = builder.wire();
    assert_eq!(codes(&wiring), [""; 0]);
    assert_eq!(wiring.point(point).resolved(), [mock]);
}

#[test]
fn a_stand_in_for_one_trait_leaves_the_others() {
    let mut builder = Builder::default();
    let real = builder.bean("Hub", &["dyn Mail", "dyn Sms"]);
    let user = builder.bean("User", &[]);
    let (mail, sms) = (
        builder.inject(user, "dyn Mail"),
        builder.inject(user, "dyn Sms"),
    );
    stand_in(&mut builder, "dyn Mail");
    let later = stand_in(&mut builder, "dyn Mail");

    let wiring = builder.wire();
    assert_eq!(wiring.point(mail).resolved(), [later]);
    assert_eq!(wiring.point(sms).resolved(), [real]);
}

#[test]
fn a_partial_boot_checks_only_what_its_root_needs() {
    let mut builder = Builder::default();
    let (root, used) = (builder.bean("Root", &[]), builder.bean("Used", &[]));
    builder.inject(root, "Used");
    let broken = builder.bean("Broken", &[]);
    builder.inject(broken, "Missing");

    let roots = [Root {
        location: None,
        ty: builder.ty("Root"),
        qualifiers: Vec::new(),
    }];
    let wiring = wire(
        builder.model,
        &Settings {
            roots: Some(&roots),
            ..Settings::default()
        },
    );
    assert_eq!(codes(&wiring), [""; 0]);
    assert!(wiring.bean(used).is_active);
    assert!(!wiring.bean(broken).is_active);
}

#[test]
fn an_unknown_profile_is_refused() {
    let settings = Settings {
        profile: Some("staging"),
        ..Settings::default()
    };
    assert_eq!(
        codes(&wire(Builder::default().model, &settings)),
        ["invalid-descriptor"]
    );
}

#[test]
fn a_dependency_may_have_wrappers_that_the_application_leaves_idle() {
    let codes_if = |is_in_dependency: bool| {
        let mut builder = Builder::default();
        let guard = builder.bean("Guard", &[]);
        builder.model.beans[guard].kind = BeanKind::Interceptor;

        let settings = Settings {
            is_in_dependency: Some(&|_| is_in_dependency),
            ..Settings::default()
        };
        codes(&wire(builder.model, &settings))
    };
    assert_eq!(codes_if(false), ["inactive-wrapper"]);
    assert_eq!(codes_if(true), [""; 0]);
}
