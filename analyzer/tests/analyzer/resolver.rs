//! Which package a dependency is, and which features it gets.

use crate::cargo::{wiring, write};

/// `app` gets `keyring` if `vault` has the feature `native`.
const VAULT: &str = r#"
//- work/vault/Cargo.toml
package = { name = "vault", edition = "2024" }
dependencies.cdi.path = "../../vendor/cdi"
features.native = []
//- work/vault/src/lib.rs
#[cfg(feature = "native")] #[cdi::produces] fn keyring() -> u8 { 1 }
//- work/login/Cargo.toml
package = { name = "login", edition = "2024" }
dependencies.vault.path = "../vault"
//- work/login/src/lib.rs
use vault as _;
//- glue/Cargo.toml
package = { name = "glue", edition = "2024" }
dependencies.vault = { path = "../work/vault", features = ["native"] }
//- glue/src/lib.rs
#[cdi::produces] fn never_compiled() -> u8 { 2 }
//- work/app/src/main.rs
use login as _;
#[cdi::bean] struct Door { #[inject] key: u8 }
fn main() { cdi::Container::builder().boot(); }
//- work/app/Cargo.toml
package = { name = "app", edition = "2024" }
dependencies = { cdi.path = "../../vendor/cdi", login.path = "../login" }
[target.'cfg(target_os = "redox")'.dependencies]
"#;

#[test]
fn only_the_first_resolver_takes_features_from_other_platforms() {
    let direct = r#"vault = { path = "../vault", features = ["native"] }"#;
    let indirect = r#"glue.path = "../../glue""#;

    for dependency in [direct, indirect] {
        for (resolver, expected) in [("1", "app: keyring"), ("2", "app: ")] {
            let folder = write(&format!(
                "{VAULT}{dependency}
//- work/Cargo.toml
workspace = {{ members = ['app'], resolver = '{resolver}' }}"
            ));
            let wiring = wiring(&folder.path().join("work/app"), |_| {});
            assert_eq!(wiring, [expected], "{dependency}");
        }
    }
}

#[test]
fn two_versions_of_a_package_keep_their_names_and_features() {
    let version = |number| {
        format!(
            r#"
//- units-{number}/Cargo.toml
package = {{ name = "units", version = "{number}.0.0", edition = "2024" }}
features.exact = []
//- units-{number}/src/lib.rs
#[cfg(feature = "exact")] pub type Length = [u8; {number}];
#[cfg(not(feature = "exact"))] pub type Length = u8;
"#
        )
    };

    for (plain, renamed) in [(1, 2), (2, 1)] {
        let folder = write(&format!(
            r#"{}{}
//- app/Cargo.toml
package = {{ name = "app", edition = "2024" }}
dependencies.cdi.path = "../vendor/cdi"
dependencies.units = {{ path = "../units-{plain}", features = ["exact"] }}
dependencies.other = {{ path = "../units-{renamed}", package = "units" }}
//- app/src/main.rs
#[cdi::produces] fn rough() -> u8 {{ 0 }}
#[cdi::produces] fn exact() -> [u8; {plain}] {{ todo!() }}
#[cdi::bean] struct Ruler {{ #[inject] a: units::Length, #[inject] b: other::Length }}
fn main() {{ cdi::Container::builder().boot(); }}
"#,
            version(1),
            version(2)
        ));
        let wiring = wiring(&folder.path().join("app"), |_| {});
        assert_eq!(wiring, ["app: exact rough"]);
    }
}
