//! The generated service, with many of something.

use crate::bench::service::Service;

pub(super) const BEANS: usize = 2_000;

const MAIN: &str = "crates/app/src/main.rs";
const DESCRIPTOR: &str = "crates/app/beans.toml";

macro_rules! template {
    ($file:literal) => {
        include_str!(concat!("../../../bench/variants/", $file, ".in"))
    };
}

/// Fifty binaries that each have a bean of their own, and ten profiles that each select an
/// alternative. The `errors` are spread over the libraries.
pub(super) fn binaries(errors: usize) -> anyhow::Result<Service> {
    Service::varied(&format!("binaries-{errors}"), BEANS, |service| {
        let features: Vec<_> = service.features().collect();
        for (number, &feature) in features.iter().enumerate().take(50).skip(1) {
            let own = template!("tool.rs").replace("$service", &feature.export("Service"));
            let text = service.main(feature) + &own;
            service.add(format!("crates/app/src/bin/tool{number}.rs"), text);
        }
        for (number, feature) in features.iter().skip(5).step_by(20).enumerate() {
            let path = feature.alternative();
            service.add(
                DESCRIPTOR,
                format!("profiles.p{number}.alternatives = [{path:?}]\n"),
            );
        }
        for (number, feature) in features.iter().cycle().take(errors).enumerate() {
            let text = template!("fault.rs").replace("$n", &number.to_string());
            service.add(feature.folder().join("cache.rs"), text);
        }
    })
}

/// Tests that each boot the whole service, with other mocks than the rest.
pub(super) fn test_boots(count: usize) -> anyhow::Result<Service> {
    const FILE: &str = "crates/app/tests/boots.rs";

    Service::varied(&format!("boots-{count}"), BEANS, |service| {
        let features: Vec<_> = service.features().collect();
        service.add(FILE, service.links());
        for number in 0..count {
            let other = (number + 1 + number / features.len()) % features.len();
            let (feature, other) = (features[number % features.len()], features[other]);
            let text = template!("test.rs")
                .replace("$n", &number.to_string())
                .replace("$feature", &feature.export(""))
                .replace("$other", &other.export(""));
            service.add(FILE, text);
        }
    })
}

/// Twelve groups of three. Each profile selects a bean for its group's trait, which is also in one
/// list of health checks, and an alternative in a library.
pub(super) fn groups() -> anyhow::Result<Service> {
    Service::varied("groups", BEANS, |service| {
        let mut features = service.features().skip(2).step_by(5);
        service.add(MAIN, template!("health.rs"));

        for group in (0..12).map(|it| it.to_string()) {
            service.add(MAIN, template!("group.rs").replace("$g", &group));
            for (letter, feature) in ["a", "b", "c"].into_iter().zip(&mut features) {
                let fill = |text: &str| {
                    text.replace("$g", &group)
                        .replace("$letter", letter)
                        .replace("$default", &(letter == "a").to_string())
                        .replace("$alternative", &feature.alternative())
                };
                service.add(MAIN, fill(template!("choice.rs")));
                service.add(DESCRIPTOR, fill(template!("choice.toml")));
            }
        }
    })
}

/// One file with so many impls that lack their `#[bean]`.
pub(super) fn fixable(count: usize) -> anyhow::Result<Service> {
    Service::varied(&format!("fixable-{count}"), 100, |service| {
        for number in (0..count).map(|it| it.to_string()) {
            service.add(MAIN, template!("unmarked.rs").replace("$n", &number));
        }
    })
}
