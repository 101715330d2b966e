//! Runs the Java harness in `xtask/weld`.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, ensure};
use tempfile::TempDir;

use crate::shell::{output_of, project_root, write};
use crate::weld::text::{descriptor, java};
use crate::weld::wiring::Wiring;

/// Boots are too short and too unlike each other for the optimizing compiler to pay off.
const FRUGAL: [&str; 3] = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx1g"];

/// The compiled harness, with Weld on its class path.
struct Harness {
    folder: TempDir,
    class_path: std::ffi::OsString,
}

impl Harness {
    fn build() -> anyhow::Result<Self> {
        let folder = TempDir::new()?;
        let sources = project_root().join("xtask/weld");

        let listing = folder.path().join("class-path");
        output_of(
            Command::new(if cfg!(windows) { "mvn.cmd" } else { "mvn" })
                .args(["--batch-mode", "--quiet", "dependency:build-classpath"])
                .arg(format!("-Dmdep.outputFile={}", listing.display()))
                .env("MAVEN_OPTS", FRUGAL.join(" "))
                .current_dir(&sources),
        )?;
        let classes = folder.path().join("harness");
        let jars = fs::read_to_string(listing)?;
        let class_path =
            std::env::join_paths(std::env::split_paths(&jars).chain([classes.clone()]))?;

        let roots = ["Comparison.java", "BootTimer.java"].map(|it| Path::new("harness").join(it));
        output_of(
            Command::new("javac")
                .args(FRUGAL.map(|flag| format!("-J{flag}")))
                .args([
                    "-proc:none",
                    "-sourcepath",
                    ".",
                    "vocabulary/Vocabulary.java",
                ])
                .args(roots)
                .args([
                    "-cp".as_ref(),
                    class_path.as_os_str(),
                    "-d".as_ref(),
                    classes.as_os_str(),
                ])
                .current_dir(sources.join("java")),
        )?;
        Ok(Self { folder, class_path })
    }

    fn java(&self, flags: &[&str], class: &str) -> Command {
        let mut command = Command::new("java");
        command
            .args(flags)
            .arg("-cp")
            .arg(&self.class_path)
            .arg(class);
        command
    }
}

/// A JVM that gives Weld's verdicts.
pub(in crate::weld) struct Weld {
    harness: Harness,
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Weld {
    pub(in crate::weld) fn start() -> anyhow::Result<Self> {
        let harness = Harness::build()?;
        let mut process = harness
            .java(&FRUGAL, "harness.Comparison")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .context("cannot start `java`; is it installed?")?;
        let answers = BufReader::new(process.stdout.take().context("the JVM has no output")?);
        Ok(Self {
            harness,
            process,
            answers,
        })
    }

    /// For each wiring, the line that `Verdict::parse` reads.
    pub(in crate::weld) fn verdicts(&mut self, wirings: &[Wiring]) -> anyhow::Result<Vec<String>> {
        let sources = TempDir::new_in(self.harness.folder.path())?;
        let mut request = sources.path().display().to_string();
        for wiring in wirings {
            let package: PathBuf = sources.path().join(wiring.path("/"));
            write(&package.join("Wiring.java"), &java::source(wiring))?;
            write(&package.join("beans.xml"), &descriptor::xml(wiring))?;
            request = format!("{request}\t{}", wiring.path("."));
        }

        let requests = self
            .process
            .stdin
            .as_mut()
            .context("the JVM has no input")?;
        writeln!(requests, "{request}").context("the JVM has stopped")?;

        let answers = (&mut self.answers).lines().take(wirings.len());
        let answers = answers.collect::<Result<Vec<_>, _>>()?;
        ensure!(
            answers.len() == wirings.len(),
            "the JVM has stopped, for the reason above"
        );
        Ok(answers)
    }
}

impl Drop for Weld {
    /// `wait` closes the harness's input, at which it ends.
    fn drop(&mut self) {
        let _ = self.process.wait();
    }
}

/// Boots an unchanged Weld SE `count` times, in a fresh JVM with its default flags, on all the
/// classes whose sources are below `sources`. The first boot is the cold one.
pub(crate) fn time_boot(sources: &Path, count: usize) -> anyhow::Result<Vec<Duration>> {
    ensure!(sources.is_dir(), "{} is no folder", sources.display());
    let harness = Harness::build()?;
    let classes = harness.folder.path().join("timed");
    fs::create_dir(&classes)?;

    let timer = "harness.BootTimer";
    output_of(
        harness
            .java(&FRUGAL, timer)
            .arg("compile")
            .arg(sources)
            .arg(&classes),
    )?;
    let times = output_of(
        harness
            .java(&[], timer)
            .arg("boot")
            .arg(&classes)
            .arg(count.to_string()),
    )?;

    let read = |line: &str| Ok(Duration::from_nanos(line.parse()?));
    times.lines().map(read).collect()
}
