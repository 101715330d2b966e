//! Which package a dependency is, which features it gets, and how often it is linked.

use crate::cargo::{load, messages, wiring, write};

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

#[test]
fn two_versions_of_a_crate_with_beans_are_reported() {
    let codes = |beans: &str| {
        let version = |number| {
            format!(
                "//- mail-{number}/Cargo.toml
package = {{ name = 'mail', version = '{number}.0.0', edition = '2024' }}
dependencies.cdi.path = '../vendor/cdi'
//- mail-{number}/src/lib.rs
{beans}\n"
            )
        };
        let folder = write(&format!(
            "{}{}//- app/Cargo.toml
package = {{ name = 'app', edition = '2024' }}
dependencies.cdi.path = '../vendor/cdi'
dependencies.mail.path = '../mail-1'
dependencies.newer = {{ path = '../mail-2', package = 'mail' }}
//- app/src/main.rs
use {{mail as _, newer as _}};
fn main() {{ cdi::Container::builder().boot(); }}",
            version(1),
            version(2)
        ));
        messages(&load(&folder.path().join("app"), |_| {}).unwrap())
    };

    assert_eq!(
        codes("#[cdi::bean] struct Outbox;"),
        ["warning duplicate-crate"]
    );
    assert_eq!(codes("pub struct Address;"), [""; 0]);
}

#[test]
fn a_static_library_is_warned_about_until_it_is_linked_whole() {
    let codes = |kind, setting| {
        let folder = write(&format!(
            "//- plugin/Cargo.toml
package = {{ name = 'plugin', edition = '2024', metadata.cdi = {{ {setting} }} }}
lib.crate-type = ['{kind}']
dependencies.cdi.path = '../vendor/cdi'
//- plugin/src/lib.rs
#[cdi::bean] struct Guard;
#[unsafe(no_mangle)] pub extern \"C\" fn start() {{ cdi::Container::builder().boot(); }}"
        ));
        messages(&load(&folder.path().join("plugin"), |_| {}).unwrap())
    };

    assert_eq!(codes("staticlib", ""), ["warning unlinked-archive"]);
    assert_eq!(codes("staticlib", "linked-whole = true"), [""; 0]);
    assert_eq!(codes("cdylib", ""), [""; 0]);
}
