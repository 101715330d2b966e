//! The composition root, shared by the binary and the tests.

use kernel::Config;
use {carriers as _, depot as _, notify as _, storage as _};

mod api;
mod staging;

pub use api::*;

pub fn builder() -> cdi::Builder {
    let settings = [
        ("accounts.blocked", "@spam.example"),
        ("billing.vat_percent", "20"),
        ("depot.printer", "thermal"),
        ("shipping.fuel_cents", "50"),
        ("shipping.max_cm", "150"),
        ("shipping.max_grams", "30000"),
        ("storage.url", "memory:parcels"),
    ];
    let settings = settings.map(|(key, value)| (key, value.to_owned()));
    cdi::Container::builder().supply(Config(settings.into()))
}
