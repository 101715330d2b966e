//! Writes all cases into one Cargo workspace, so that one build and one analysis serve them all.

use std::fs;
use std::path::{Path, PathBuf};

use crate::case::{Case, File};

pub(crate) struct Workspace {
    pub(crate) root: PathBuf,
    pub(crate) cases: Vec<Case>,
}

/// Shared with the other tests that compile programs, so that `cdi` is built once.
pub(crate) fn shared_target() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("cases")
}

pub(crate) fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

impl Workspace {
    pub(crate) fn write(cases: Vec<Case>) -> Self {
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cases");

        let mut members = Vec::new();
        for case in &cases {
            for file in &case.files {
                let path = root.join(&case.id).join(&file.path);
                if is_crate_root(file) {
                    let package = format!("{}/{}", case.id, folder_of(file));
                    update(
                        &root.join(&package).join("Cargo.toml"),
                        &manifest(case, file),
                    );
                    update(&path, &crate_root(case, file));
                    members.push(package);
                } else if !file.path.ends_with("Cargo.toml") {
                    update(&path, &with_id(case, &file.text));
                }
            }
        }

        let manifest = format!(
            "[workspace]\nresolver = \"3\"\nmembers = {members:?}\n[profile.dev]\ndebug = false\nincremental = false\n"
        );
        update(&root.join("Cargo.toml"), &manifest);
        fs::copy(project().join("Cargo.lock"), root.join("Cargo.lock")).unwrap();

        Self {
            root: root.canonicalize().unwrap(),
            cases,
        }
    }
}

/// Leaves a file alone if it has that text, so that Cargo does not build it again.
fn update(path: &Path, text: &str) {
    if fs::read_to_string(path).ok().as_deref() != Some(text) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
}

fn is_crate_root(file: &File) -> bool {
    file.path.ends_with("/src/main.rs") || file.path.ends_with("/src/lib.rs")
}

fn folder_of(file: &File) -> &str {
    file.path.split('/').next().unwrap()
}

/// Binaries in one workspace need names of their own.
fn with_id(case: &Case, text: &str) -> String {
    text.replace("app::", &format!("{}::", case.id))
        .replace("app.", &format!("{}.", case.id))
}

/// What every case needs goes at the end, where it moves no line.
fn crate_root(case: &Case, file: &File) -> String {
    let cdi = file.option("cdi").unwrap_or("cdi");
    let mut text = format!("{}use {cdi}::prelude::*;\n", with_id(case, &file.text));

    if file.path.ends_with("main.rs") {
        let configure = if text.contains("fn configure") {
            "configure"
        } else {
            ""
        };
        text += &format!(
            "fn main() {{
                match {configure}({cdi}::Container::builder()).boot_blocking() {{
                    Ok(container) => print!(\"{{}}\", container.wiring().to_json()),
                    Err(error) => {{ eprint!(\"{{error:#}}\"); std::process::exit(1) }}
                }}
            }}"
        );
    }
    text
}

fn manifest(case: &Case, root: &File) -> String {
    let (id, folder) = (&case.id, folder_of(root));
    let edition = root.option("edition").unwrap_or("2024");
    let cdi = root.option("cdi").unwrap_or("cdi");

    let is_macro = root.option("kind") == Some("proc-macro");
    let target = match root.path.ends_with("main.rs") {
        true => format!("[[bin]]\nname = \"{id}\"\npath = \"src/main.rs\""),
        false => format!("[lib]\nname = \"{folder}\"\nproc-macro = {is_macro}"),
    };
    let dependencies = root
        .option("deps")
        .into_iter()
        .flat_map(|list| list.split(','));
    let dependencies: String = dependencies
        .map(|written| dependency(id, written))
        .collect();

    let extra = case
        .files
        .iter()
        .find(|file| file.path == format!("{folder}/Cargo.toml"));
    format!(
        "[package]\nname = \"{id}-{folder}\"\nedition = \"{edition}\"\n{target}\n\
         [dependencies]\n{cdi} = {{ package = \"cdi\", path = {:?} }}\n{dependencies}{}",
        project().join("container"),
        extra.map_or("", |file| &file.text),
    )
}

/// `[name:]folder[+feature]..`.
fn dependency(id: &str, written: &str) -> String {
    let mut words = written.split('+');
    let package = words.next().unwrap();
    let (name, folder) = package.split_once(':').unwrap_or((package, package));
    let features: Vec<_> = words.collect();
    format!(
        "{name} = {{ package = \"{id}-{folder}\", path = \"../{folder}\", features = {features:?} }}\n"
    )
}
