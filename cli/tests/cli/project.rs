//! A Cargo workspace on disk, and the binary run in it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{Mutex, PoisonError};

use serde_json::Value;

const MAIN: &str = "\nfn main() {\n    cdi::Container::builder().boot_blocking().unwrap();\n}\n";

pub(crate) struct Project {
    pub(crate) root: PathBuf,
}

pub(crate) struct Run {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

pub(crate) fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The binary, with nothing in its environment that changes its output.
pub(crate) fn cdi_lint(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cdi-lint"));
    command.args(arguments.split_whitespace());
    for variable in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "GITHUB_WORKSPACE"] {
        command.env_remove(variable);
    }
    command
}

impl Project {
    /// `text` is `app/src/main.rs` up to a line like `//- lib/src/lib.rs deps=a,b features=x`,
    /// which starts another file. Manifests are generated, and so is each `main`.
    pub(crate) fn new(text: &str) -> Self {
        // The folder is the test's own and stays the same, so Cargo can reuse what it built.
        let test = std::thread::current().name().unwrap().replace("::", " ");
        let project = Self {
            root: Path::new(env!("CARGO_TARGET_TMPDIR"))
                .join("cli")
                .join(test),
        };
        if project.root.exists() {
            fs::remove_dir_all(&project.root).unwrap();
        }

        let mut packages = BTreeMap::<_, Vec<_>>::new();
        let text = match text.trim_start() {
            text if text.starts_with("//- ") => format!("\n{text}"),
            text => format!("\n//- app/src/main.rs\n{text}"),
        };
        for file in text.split("\n//- ").skip(1) {
            let (header, body) = file.split_once('\n').unwrap_or((file, ""));
            let mut words = header.split(' ');
            let path = words.next().unwrap();
            let main = if path.ends_with("main.rs") { MAIN } else { "" };

            project.write(path, format!("{}\n{main}", body.trim_end()));
            packages
                .entry(path.split('/').next().unwrap())
                .or_default()
                .extend(words);
        }

        for (name, options) in &packages {
            project.write(&format!("{name}/Cargo.toml"), manifest(name, options));
        }
        let members: Vec<_> = packages.keys().collect();
        project.write(
            "Cargo.toml",
            format!("[workspace]\nresolver = \"3\"\nmembers = {members:?}\n"),
        );
        fs::copy(repository().join("Cargo.lock"), project.path("Cargo.lock")).unwrap();
        project
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = cdi_lint(arguments);
        command.current_dir(&self.root);
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// The codes that a check with these options reports.
    pub(crate) fn codes(&self, options: &str) -> Vec<String> {
        let report = self.run(&format!("check --format json {options}")).json();
        let diagnostics = report["diagnostics"].as_array().unwrap().iter();
        diagnostics
            .map(|it| it["code"].as_str().unwrap().to_owned())
            .collect()
    }

    pub(crate) fn cargo(&self, arguments: &str) -> Run {
        // Each test has an `app`, and Cargo gives up its own lock before it runs that.
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);

        let mut cargo = Command::new(env!("CARGO"));
        cargo.arg("--quiet").args(arguments.split_whitespace());
        cargo.env("CARGO_TARGET_DIR", repository().join("target/cases"));
        Run::of(cargo.current_dir(&self.root))
    }

    #[track_caller]
    pub(crate) fn assert_compiles(&self) {
        let built = self.cargo("build");
        assert_eq!(built.code, 0, "{}", built.stderr);
    }

    /// Builds and runs `app`.
    pub(crate) fn boot(&self) -> Run {
        self.cargo("run --package app")
    }
}

fn manifest(name: &str, options: &[&str]) -> String {
    let listed = |key| {
        options
            .iter()
            .filter_map(move |it| it.strip_prefix(key))
            .flat_map(|it| it.split(','))
    };
    let container = repository().join("container");

    let mut lines = vec![
        format!("[package]\nname = \"{name}\"\nedition = \"2024\""),
        format!("[dependencies]\ncdi = {{ path = {container:?} }}"),
    ];
    lines.extend(listed("deps=").map(|it| format!("{it} = {{ path = \"../{it}\" }}")));
    lines.push("[features]".to_owned());
    lines.extend(listed("features=").map(|it| format!("{it} = []")));
    lines.join("\n") + "\n"
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Self {
        let Output {
            status,
            stdout,
            stderr,
        } = command.output().unwrap();
        Self {
            code: status.code().unwrap(),
            stdout: String::from_utf8(stdout).unwrap(),
            stderr: String::from_utf8(stderr).unwrap(),
        }
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}: {}", self.stderr))
    }

    /// All that a user sees.
    pub(crate) fn transcript(&self) -> String {
        format!(
            "{}--- stderr\n{}--- exit {}",
            self.stdout, self.stderr, self.code
        )
    }
}
