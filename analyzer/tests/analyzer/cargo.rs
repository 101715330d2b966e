//! Workspaces on disk, as Cargo describes them.

use std::fs;
use std::path::Path;

use cdi_analyzer::{AnalysisHost, LoadError, Options};
use tempfile::TempDir;

/// Just enough of the container to depend on.
const CONTAINER: &str = r#"
//- vendor/cdi/Cargo.toml
package = { name = "cdi", edition = "2024" }
dependencies.cdi-macros.path = "../macros"
//- vendor/cdi/src/lib.rs
pub use cdi_macros::*;
pub struct Container;
pub struct Builder;
//- vendor/macros/Cargo.toml
package = { name = "cdi-macros", edition = "2024" }
lib.proc-macro = true
//- vendor/macros/src/lib.rs
#[proc_macro_attribute] pub fn bean() {}
#[proc_macro_attribute] pub fn produces() {}
#[proc_macro] pub fn descriptor() {}
"#;

/// `shop` asks `store` for `sql` and `admin` for `memory`, and one of both is one too many.
const SHOP: &str = r#"
//- my shop/Cargo.toml
workspace = { members = ["apps/*", "store"], resolver = "3" }
//- my shop/store/Cargo.toml
package = { name = "the-store", edition = "2024" }
dependencies.di = { package = "cdi", path = "../../vendor/cdi" }
dependencies.extra = { path = "../../vendor/extra", optional = true }
features = { sql = ["extra?/loud"], memory = [], more = ["dep:extra"] }
//- my shop/store/src/lib.rs
#[cfg(feature = "sql")] #[di::produces] fn sql() -> u8 { 1 }
#[cfg(feature = "memory")] #[di::produces] fn memory() -> u8 { 2 }
#[cfg(feature = "more")] use extra as _;
#[di::bean] struct Orders { #[inject] db: u8, #[inject] noise: Option<std::sync::Arc<u16>> }
#[cfg(test)] mod tests { #[test] fn test() { di::Container::builder().boot(); } }
//- vendor/extra/Cargo.toml
package = { name = "extra", edition = "2024" }
dependencies.cdi.path = "../cdi"
features.loud = []
//- vendor/extra/src/lib.rs
#[cfg(feature = "loud")] #[cdi::produces] fn noise() -> u16 { 1 }
//- my shop/apps/shop/Cargo.toml
package = { name = "shop", edition = "2024" }
dependencies.cdi.path = "../../../vendor/cdi"
dependencies.store = { package = "the-store", path = "../../store" }
dev-dependencies.store = { package = "the-store", path = "../../store", features = ["more"] }
features = { default = ["sql"], sql = ["store/sql"], both = ["store/memory"] }
bin = [{ name = "shop", path = "src/main.rs" }, { name = "gated", path = "src/gated.rs", required-features = ["both"] }]
//- my shop/apps/shop/src/main.rs
use store as _;
fn main() { cdi::Container::builder().boot(); }
//- my shop/apps/shop/src/gated.rs
fn main() { cdi::Container::builder().boot(); }
//- my shop/apps/shop/tests/it.rs
use store as _;
#[test] fn it() { cdi::Container::builder().boot(); }
//- my shop/apps/admin/Cargo.toml
package = { name = "admin", edition = "2024" }
dependencies.cdi.path = "../../../vendor/cdi"
target.'cfg(not(target_os = "none"))'.dependencies.the-store = { path = "../../store", features = ["memory"] }
//- my shop/apps/admin/src/main.rs
#[cfg(not(target_os = "none"))] use the_store as _;
fn main() { cdi::Container::builder().boot(); }
"#;

pub(crate) fn write(files: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for file in [CONTAINER, files].concat().split("//- ").skip(1) {
        let (path, text) = file.split_once('\n').unwrap();
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

pub(crate) fn load(
    path: &Path,
    change: impl FnOnce(&mut Options),
) -> Result<AnalysisHost, LoadError> {
    let mut options = Options {
        offline: true,
        ..Options::default()
    };
    change(&mut options);
    AnalysisHost::load(path, &options)
}

/// Each deployment, with the last segments of the beans that its points get or are torn between.
pub(crate) fn wiring(path: &Path, change: impl FnOnce(&mut Options)) -> Vec<String> {
    let graph = load(path, change).unwrap().analysis().graph(None).unwrap();
    let describe = |deployment: &cdi_rules::graph::Deployment| {
        let beans = deployment
            .injections
            .iter()
            .flat_map(|point| &point.targets);
        let names: Vec<_> = beans.filter_map(|bean| bean.rsplit(':').next()).collect();
        format!("{}: {}", deployment.name, names.join(" "))
    };
    graph.deployments.iter().map(describe).collect()
}

pub(crate) fn messages(host: &AnalysisHost) -> Vec<String> {
    let report = host.analysis().check(None).unwrap();
    let diagnostics = report
        .diagnostics
        .iter()
        .map(|it| format!("{} {}", it.severity.name(), it.code));
    diagnostics
        .chain(report.refusals.into_iter().map(|it| it.message))
        .collect()
}

#[test]
fn each_deployment_has_the_features_of_its_own_build() {
    let folder = write(SHOP);
    let root = folder.path().join("my shop");
    let shop = |change: fn(&mut Options)| wiring(&root.join("apps/shop/src"), change);

    assert_eq!(wiring(&root, |_| {}), ["admin: memory", "shop: sql"]);
    assert_eq!(shop(|it| it.no_default_features = true), ["shop: "]);
    assert_eq!(
        shop(|it| it.features.push("store/more".into())),
        ["shop: sql noise"]
    );
    assert_eq!(
        shop(|it| it.all_features = true),
        ["gated: ", "shop: memory sql"]
    );
    assert_eq!(shop(|it| it.tests = true), ["shop: sql", "it: sql noise"]);
}

#[test]
fn the_path_and_the_flags_select_what_is_checked() {
    let folder = write(SHOP);
    let root = folder.path().join("my shop");

    assert_eq!(wiring(&root.join("store"), |_| {}), ["the_store: "]);
    assert_eq!(
        wiring(&root.join("store"), |it| it.tests = true),
        ["the_store (unit tests): ", "the_store: "]
    );
    assert_eq!(
        wiring(&root.join("store"), |it| it.workspace = true).len(),
        2
    );
    assert_eq!(
        wiring(&root, |it| it.packages.push("admin".into())),
        ["admin: memory"]
    );
    assert_eq!(
        wiring(&root, |it| it.bins.push("shop".into())),
        ["shop: sql"]
    );
    assert_eq!(
        wiring(&root.join("apps/admin"), |it| it.target =
            Some("thumbv7em-none-eabi".into())),
        ["admin: "]
    );

    let manifest = root.join("apps/admin/Cargo.toml");
    assert_eq!(
        wiring(folder.path(), |it| it.manifest_path = Some(manifest)),
        ["admin: memory"]
    );
}

#[test]
fn a_bad_selection_names_its_cause() {
    let folder = write(SHOP);
    let root = folder.path().join("my shop");
    let error =
        |path: &Path, change: fn(&mut Options)| load(path, change).err().unwrap().to_string();

    assert!(error(&root, |it| it.locked = true).contains("--locked"));
    assert!(error(&root, |it| it.packages.push("shopp".into())).contains("did you mean `shop`"));
    assert!(error(&root, |it| it.bins.push("gated".into())).contains("--features both"));
    assert!(error(&root, |it| it.features.push("nothing".into())).contains("nothing"));
    assert!(error(&root, |it| it.descriptors.push("absent.toml".into())).contains("absent.toml"));
    assert!(error(&root.join("absent"), |_| {}).contains("absent"));
    assert!(error(folder.path(), |_| {}).contains("no `Cargo.toml`"));
}

const APP: &str = r#"
//- app/Cargo.toml
package = { name = "app", edition = "2024" }
dependencies.cdi.path = "../vendor/cdi"
//- app/src/main.rs
mod beans;
#[cdi::produces(alternative)] fn größe() -> u8 { 1 }
#[cdi::bean] struct User { #[inject] size: u8 }
fn main() { cdi::Container::builder().boot(); }
//- app/src/beans.rs
"#;

#[test]
fn the_manifest_sets_levels() {
    let with = |setting: &str| {
        let folder = write(&APP.replace(
            "dependencies.",
            &format!("workspace.metadata.cdi.{setting}\ndependencies."),
        ));
        load(&folder.path().join("app"), |_| {}).map(|host| messages(&host))
    };

    assert_eq!(
        with("unsatisfied-dependency = 'warn'").unwrap(),
        ["warning unsatisfied-dependency"]
    );
    assert_eq!(
        with("lints.unused_bean = 'note'").unwrap(),
        ["note unused-bean", "error unsatisfied-dependency"]
    );
    assert!(
        with("unused-beans = 'deny'")
            .unwrap_err()
            .to_string()
            .contains("did you mean `unused-bean`")
    );
}

/// The check of `APP`, with `beans` in its module and `setting` in `[package.metadata.cdi]`.
fn with_package_setting(setting: &str, beans: &str) -> Result<Vec<String>, LoadError> {
    let package = format!("'2024', metadata.cdi.{setting} }}\ndependencies.cdi.");
    let app = APP.replace("\"2024\" }\ndependencies.cdi.", &package);
    let folder = write(&[&app, beans].concat());
    load(&folder.path().join("app"), |_| {}).map(|host| messages(&host))
}

#[test]
fn the_manifest_says_whether_beans_are_generated() {
    let with = |setting| with_package_setting(setting, "include!(env!(\"BEANS\"));").unwrap();

    assert_eq!(
        with("generated-beans = true"),
        ["warning unverified-dependency"]
    );
    assert_eq!(
        with("generated-beans = false"),
        ["error unsatisfied-dependency"]
    );
    assert_eq!(with("boots = ['app']"), ["error unsatisfied-dependency"]);
    assert_eq!(
        with("unsatisfied-dependency = 'note'"),
        ["note unsatisfied-dependency"]
    );
}

#[test]
fn a_bad_setting_of_a_package_names_its_manifest() {
    for (setting, complaint) in [
        ("generated-beans = 'yes'", "must be `true` or `false`"),
        ("generated_beans = true", "did you mean `generated-beans`"),
        ("unused-beans = 'deny'", "did you mean `unused-bean`"),
        ("boots = 'app'", "must be a list"),
        ("boots = [1]", "must be a list"),
        ("boots = ['appp']", "did you mean `app`"),
    ] {
        let error = with_package_setting(setting, "").unwrap_err().to_string();
        let manifest = Path::new("app").join("Cargo.toml").display().to_string();

        assert!(
            error.starts_with("invalid `[package.metadata.cdi]`"),
            "{error}"
        );
        assert!(
            error.contains(&manifest) && error.contains(complaint),
            "{error}"
        );
    }
}

#[test]
fn files_that_no_mod_reaches_are_followed_as_they_come_and_go() {
    const PRODUCER: &str = "#[cdi::produces] fn size() -> u8 { 1 }";
    let (missing, doubted) = (
        ["error unsatisfied-dependency"],
        ["warning unverified-dependency"],
    );

    let folder = write(&format!("{APP}modules!();"));
    let beans = folder.path().join("app/src/beans");
    let mut host = load(&folder.path().join("app"), |_| {}).unwrap();
    assert_eq!(messages(&host), missing);

    host.set_overlay(&beans.join("unsaved.rs"), PRODUCER);
    assert_eq!(messages(&host), doubted);
    host.remove_overlay(&beans.join("unsaved.rs"));
    assert_eq!(messages(&host), missing);

    fs::create_dir_all(beans.join("size")).unwrap();
    fs::write(beans.join("size/mod.rs"), PRODUCER).unwrap();
    host.refresh(&beans.join("size/mod.rs"));
    assert_eq!(messages(&host), doubted);

    fs::remove_dir_all(&beans).unwrap();
    host.refresh(&beans);
    assert_eq!(messages(&host), missing);
}

#[test]
fn an_added_descriptor_is_read_in_any_encoding() {
    let folder = write(APP);
    let descriptor = folder.path().join("added.toml");
    let text = "alternatives = ['app::größe']\r\n";

    let utf16: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        [&[0xFF, 0xFE], &utf16[..]].concat(),
        utf16,
    ] {
        fs::write(&descriptor, bytes).unwrap();
        let host = load(&folder.path().join("app"), |it| {
            it.descriptors.push(descriptor.clone())
        })
        .unwrap();

        assert_eq!(messages(&host), [""; 0]);
        assert_eq!(
            &*host
                .analysis()
                .text(host.analysis().open(&descriptor))
                .unwrap(),
            text
        );
    }
}

#[test]
fn changes_on_disk_and_in_overlays_are_followed() {
    const PRODUCER: &str = "\u{feff}#[cdi::produces] fn size() -> u8 { 1 }";

    let folder = write(APP);
    let (app, beans) = (
        folder.path().join("app"),
        folder.path().join("app/src/beans.rs"),
    );
    let mut host = load(&app, |_| {}).unwrap();
    assert_eq!(messages(&host), ["error unsatisfied-dependency"]);

    host.set_overlay(&beans, PRODUCER);
    fs::write(&beans, b"// \xFF").unwrap();
    host.refresh(&beans);
    host.reload(&Options::default()).unwrap();
    assert_eq!(messages(&host), [""; 0]);

    host.remove_overlay(&beans);
    assert_eq!(
        messages(&host)[1],
        "cannot read `src/beans.rs`: it is not valid UTF-8"
    );

    fs::remove_file(&beans).unwrap();
    host.refresh(&beans);
    assert_eq!(messages(&host), ["warning unverified-dependency"]);

    fs::create_dir(app.join("src/beans")).unwrap();
    fs::write(app.join("src/beans/mod.rs"), PRODUCER).unwrap();
    host.refresh(&app.join("src/beans"));
    assert_eq!(messages(&host), [""; 0]);

    fs::write(app.join("Cargo.toml"), "[package").unwrap();
    assert!(host.reload(&Options::default()).is_err());
    assert_eq!(host.analysis().deployments().unwrap().len(), 1);
}

#[cfg(unix)]
#[test]
fn a_path_through_a_link_is_the_same_file() {
    let folder = write(APP);
    let link = folder.path().join("link");
    std::os::unix::fs::symlink(folder.path().join("app"), &link).unwrap();

    let mut host = load(&link, |_| {}).unwrap();
    host.set_overlay(
        &link.join("src/beans.rs"),
        "#[cdi::produces] fn size() -> u8 { 1 }",
    );
    assert_eq!(messages(&host), [""; 0]);
}

#[test]
fn a_registry_dependency_has_beans_too() {
    let folder = write(
        r#"
//- app/.cargo/config.toml
source.crates-io.replace-with = "local"
source.local.directory = "../registry"
//- app/Cargo.toml
package = { name = "app", edition = "2024" }
dependencies = { cdi = "*", plug = "1" }
patch.crates-io.cdi.path = "../vendor/cdi"
//- app/src/main.rs
use plug as _;
#[cdi::bean] struct Server { #[inject] port: u16 }
fn main() { cdi::Container::builder().boot(); }
//- registry/plug/.cargo-checksum.json
{"files": {}}
//- registry/plug/Cargo.toml
package = { name = "plug", version = "1.0.0", edition = "2024" }
dependencies.cdi = "*"
//- registry/plug/src/lib.rs
#[cdi::produces] fn port() -> u16 { 80 }
"#,
    );
    assert_eq!(wiring(&folder.path().join("app"), |_| {}), ["app: port"]);
}
