//! A workspace on disk: `app` injects the trait of `domain` that `infra` implements.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

pub(crate) const MAIN: &str = "app/src/main.rs";
pub(crate) const DOMAIN: &str = "domain/src/lib.rs";
pub(crate) const INFRA: &str = "infra/src/lib.rs";
pub(crate) const DESCRIPTOR: &str = "app/beans.toml";

const FILES: [(&str, &str); 5] = [
    (
        "Cargo.toml",
        "[workspace]\nresolver = \"3\"\nmembers = [\"app\", \"domain\", \"infra\"]\n",
    ),
    (
        DESCRIPTOR,
        "[profiles.staging]\nalternatives = [\"infra::Sandbox\"]\n",
    ),
    (
        MAIN,
        "\
use infra as _;

cdi::descriptor!();

fn main() {
    let _container = cdi::Container::builder().boot_blocking();
}
",
    ),
    (
        DOMAIN,
        "\
use cdi::prelude::*;

#[interface]
pub trait Payments: Send + Sync {}

#[bean]
pub struct Checkout {
    #[inject]
    payments: Arc<dyn Payments>,
}
",
    ),
    (
        INFRA,
        "\
use cdi::prelude::*;
use domain::Payments;

#[bean(scope = RequestScoped)]
pub struct Card;

#[bean]
impl Payments for Card {}

#[bean(alternative)]
pub struct Sandbox;

#[bean]
impl Payments for Sandbox {}

#[cfg(feature = \"cash\")]
#[produces]
fn cash() -> Arc<dyn Payments> {
    Arc::new(Card)
}
",
    ),
];

pub(crate) struct Project {
    pub(crate) root: PathBuf,
    _folder: TempDir,
}

impl Project {
    pub(crate) fn empty(name: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let root = folder.path().canonicalize().unwrap().join(name);
        fs::create_dir(&root).unwrap();
        Self {
            root,
            _folder: folder,
        }
    }

    pub(crate) fn shop() -> Self {
        Self::shop_in("shop")
    }

    pub(crate) fn shop_in(name: &str) -> Self {
        let project = Self::empty(name);
        for (path, text) in FILES {
            project.write(path, text);
        }
        project.add_package("domain", "");
        project.add_package(
            "infra",
            "domain.path = \"../domain\"\n\n[features]\ncash = []\n",
        );
        project.add_package(
            "app",
            "infra.path = \"../infra\"\n\n[features]\ncash = [\"infra/cash\"]\n",
        );

        // With our own lock file, Cargo needs nothing that it has not fetched already.
        fs::copy(
            repository().join("Cargo.lock"),
            project.root.join("Cargo.lock"),
        )
        .unwrap();
        project
    }

    fn add_package(&self, name: &str, rest: &str) {
        let cdi = repository().join("container");
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n");
        let manifest = format!(
            "{package}\n[dependencies]\ncdi.path = '{}'\n{rest}",
            cdi.display()
        );
        self.write(&format!("{name}/Cargo.toml"), &manifest);
    }

    pub(crate) fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path)).unwrap()
    }

    pub(crate) fn write(&self, path: &str, text: &str) {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub(crate) fn replace(&self, path: &str, old: &str, new: &str) {
        let text = self.read(path);
        assert!(text.contains(old), "{path} lacks {old:?}");
        self.write(path, &text.replacen(old, new, 1));
    }
}

pub(crate) fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}
