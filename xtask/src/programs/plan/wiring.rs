//! The declarations of a program.

use crate::dice::Dice;

/// A trait if it is in `domain`, and else a struct.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Item {
    pub(crate) module: &'static str,
    pub(crate) name: &'static str,
}

pub(super) const fn item(module: &'static str, name: &'static str) -> Item {
    Item { module, name }
}

pub(crate) const MODULES: [&str; 7] = [
    "config", "domain", "fakes", "infra", "legacy", "model", "services",
];
pub(crate) const PROFILES: [&str; 2] = ["staging", "local"];

/// A struct that is no bean.
pub(crate) const METRICS: Item = item("model", "Metrics");
/// A bean that injects [`METRICS`], so that only a partial boot succeeds.
pub(crate) const LEGACY: Item = item("legacy", "Fax");
/// The qualifier that tells the [`CACHES`] apart.
pub(crate) const BACKEND: Item = item("model", "Backend");
pub(super) const CACHE: Item = item("domain", "Cache");
pub(crate) const CACHES: [(Item, Wanted); 2] = [
    (item("infra", "Redis"), Wanted::cache("redis")),
    (item("infra", "Lru"), Wanted::cache("lru")),
];

/// A trait, two ordinary beans, two alternatives and a mock.
const PORTS: [[&str; 6]; 4] = [
    ["Mail", "Smtp", "Relay", "Outbox", "Console", "NoMail"],
    ["Store", "Postgres", "Sqlite", "Memory", "Disk", "NoStore"],
    ["Clock", "Quartz", "Ntp", "Frozen", "Manual", "NoClock"],
    ["Payments", "Card", "Invoice", "Sandbox", "Free", "NoPay"],
];

pub(crate) struct Wiring {
    pub(crate) ports: Vec<Port>,
    pub(crate) supplied: Vec<Item>,
    pub(crate) services: Vec<Service>,
    /// The port for which each of the [`PROFILES`] selects an alternative.
    pub(crate) profiled: Option<Port>,
    pub(crate) has_caches: bool,
    pub(crate) has_legacy: bool,
}

/// A trait and what implements it. Unless one bean is ordinary, a boot has to settle it.
#[derive(Clone, PartialEq)]
pub(crate) struct Port {
    pub(crate) interface: Item,
    pub(crate) ordinary: Vec<Item>,
    pub(crate) alternatives: Option<[Item; 2]>,
    pub(crate) mock: Item,
}

pub(crate) struct Service {
    pub(crate) item: Item,
    pub(crate) scope: Option<&'static str>,
    pub(crate) needs: Vec<Wanted>,
}

#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    pub(crate) item: Item,
    pub(crate) backend: Option<&'static str>,
}

impl Wanted {
    pub(super) const fn cache(backend: &'static str) -> Self {
        Self {
            item: CACHE,
            backend: Some(backend),
        }
    }
}

impl From<Item> for Wanted {
    fn from(item: Item) -> Self {
        let backend = None;
        Self { item, backend }
    }
}

impl Item {
    /// As descriptors and `alternative_path` spell it.
    pub(crate) fn path(self) -> String {
        format!("app::{}::{}", self.module, self.name)
    }
}

impl Service {
    pub(super) fn needs_proxy(&self) -> bool {
        self.scope == Some("RequestScoped")
    }
}

impl Port {
    fn new(dice: &mut Dice, names: [&'static str; 6]) -> Self {
        let [interface, usual, rival, first, second, mock] = names;
        let ordinary = &[usual, rival][..dice.one_of([0, 0, 1, 1, 1, 2])];
        Self {
            interface: item("domain", interface),
            ordinary: ordinary.iter().map(|name| item("infra", name)).collect(),
            alternatives: dice.maybe(75, |_| [item("fakes", first), item("fakes", second)]),
            mock: item("fakes", mock),
        }
    }
}

impl Wiring {
    pub(super) fn new(dice: &mut Dice) -> Self {
        let mut names = PORTS;
        dice.shuffle(&mut names);
        let names = &names[..dice.one_of([1, 1, 2, 2, 3])];
        let ports: Vec<_> = names.iter().map(|&it| Port::new(dice, it)).collect();

        let supplied = ["Config", "Secrets"].map(|name| item("config", name));
        let profiled = ports.iter().find(|it| it.alternatives.is_some());
        let mut wiring = Self {
            supplied: dice.some_of(30, supplied),
            services: Vec::new(),
            profiled: profiled.filter(|_| dice.chance(35)).cloned(),
            has_caches: dice.chance(35),
            has_legacy: dice.chance(10),
            ports,
        };

        let scopes = ["Singleton", "ApplicationScoped", "RequestScoped"];
        for name in &["Orders", "Signup", "Reports"][..dice.one_of([1, 2, 2, 3])] {
            wiring.services.push(Service {
                item: item("services", name),
                scope: dice.maybe(60, |dice| dice.one_of(scopes)),
                needs: dice.some_of(55, wiring.offers()),
            });
        }
        wiring
    }

    /// What can be had as an `Arc` after a sound and full boot.
    pub(super) fn offers(&self) -> Vec<Wanted> {
        let ports = self.ports.iter().map(|it| it.interface);
        let services = self.services.iter().filter(|it| !it.needs_proxy());
        let items = ports
            .chain(services.map(|it| it.item))
            .chain(self.supplied.iter().copied());

        let caches = CACHES.iter().filter(|_| self.has_caches).map(|it| it.1);
        items.map(Wanted::from).chain(caches).collect()
    }
}
