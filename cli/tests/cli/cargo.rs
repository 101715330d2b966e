//! Cargo's configuration, and the programs that a check starts.

use crate::project::{Project, Run};

/// Its wiring is right only with `--cfg live`.
const NEEDS_LIVE: &str = "
#[cdi::bean] struct Meter { #[inject] rate: u32 }
#[cfg(live)] #[cdi::produces] fn rate() -> u32 { 50 }
";
const LIVE: &str = "['--cfg', 'live']";

fn check(project: &Project, variables: &[(&str, &str)]) -> Run {
    let mut command = project.command("check");
    for name in ["RUSTFLAGS", "CARGO_ENCODED_RUSTFLAGS"] {
        command.env_remove(name);
    }
    Run::of(command.envs(variables.iter().copied()))
}

/// Whether `live` is set, when these files are in `.cargo`.
#[track_caller]
fn is_live(files: &[(&str, &str)], variables: &[(&str, &str)]) -> bool {
    let project = Project::new(NEEDS_LIVE);
    for (name, text) in files {
        project.write(&format!(".cargo/{name}"), text.replace("LIVE", LIVE));
    }

    let run = check(&project, variables);
    assert!(run.code < 2, "{}", run.stderr);
    run.code == 0
}

#[test]
fn included_files_count() {
    let files = [
        (
            "config.toml",
            "include = [{ path = 'absent.toml', optional = true }, { path = 'team/all.toml' }]
             build.rustflags = ['-Wunused']",
        ),
        ("team/all.toml", "include = ['../flags.toml']"),
        ("flags.toml", "build.rustflags = LIVE"),
    ];
    assert!(is_live(&files, &[]));

    // Unlike an array, a string replaces the one that it includes.
    let files = [
        (
            "config.toml",
            "include = ['a.toml']\nbuild.rustflags = '-g'",
        ),
        ("a.toml", "build.rustflags = '--cfg live'"),
    ];
    assert!(!is_live(&files, &[]));
}

#[test]
fn flags_are_chosen_as_cargo_chooses_them() {
    let with = |text, variables: &[_]| is_live(&[("config.toml", text)], variables);

    assert!(!with("build.rustflags = LIVE", &[("RUSTFLAGS", "")]));
    assert!(with("", &[("CARGO_ENCODED_RUSTFLAGS", "--cfg\x1flive")]));
    assert!(with(
        "build.rustflags = ['-g']",
        &[("CARGO_BUILD_RUSTFLAGS", "--cfg live")]
    ));
    assert!(!with(
        "build.rustflags = LIVE\ntarget.'cfg(all())'.rustflags = ['-g']",
        &[]
    ));
    assert!(with(
        "build.rustflags = ['--cfg=staged']\ntarget.'cfg(staged)'.rustflags = LIVE",
        &[]
    ));
    assert!(with(
        "build.target = ['wasm32-wasip1']\ntarget.wasm32-wasip1.rustflags = LIVE",
        &[]
    ));
    assert!(is_live(
        &[("config", "build.rustflags = LIVE"), ("config.toml", "")],
        &[]
    ));
}

#[test]
fn what_cargo_accepts_stops_no_check() {
    let text = "
        build = { jobs = 'default', target = 'host-tuple', rustflags = LIVE, of-tomorrow = [1] }
        next-year.mode = 'fast'";
    assert!(is_live(&[("config.toml", text)], &[]));
}

#[test]
fn a_faulty_configuration_is_named() {
    let project = Project::new(NEEDS_LIVE);
    project.write(".cargo/config.toml", "include = ['more.toml']");

    for (text, cause) in [
        ("[build", "more.toml"),
        ("include = ['config.toml']", "cycle"),
    ] {
        project.write(".cargo/more.toml", text);
        let run = check(&project, &[]);
        assert_eq!(run.code, 2);
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[cfg(unix)]
fn write_script(project: &Project, name: &str, body: &str) {
    use std::os::unix::fs::PermissionsExt;

    project.write(name, format!("#!/bin/sh\n{body}\n"));
    std::fs::set_permissions(project.path(name), PermissionsExt::from_mode(0o755)).unwrap();
}

#[cfg(unix)]
#[test]
fn no_wrapper_or_compiler_of_the_workspace_is_run() {
    let project = Project::new("");
    write_script(&project, "tools/mark", "touch \"$0.ran\"; exit 1");

    for key in ["rustc-wrapper", "rustc-workspace-wrapper", "rustc"] {
        project.write(".cargo/config.toml", format!("build.{key} = 'tools/mark'"));
        let run = check(&project, &[]);
        assert_eq!(run.code, 0, "{}", run.stderr);
        assert!(!project.path("tools/mark.ran").exists(), "{key}");
    }
}

#[cfg(unix)]
#[test]
fn cargo_and_rustc_are_found_in_cargos_folder() {
    let project = Project::new("");
    project.write("Cargo.toml", "package.name = 'alone'\nworkspace = {}");
    project.write("src/lib.rs", "");

    let toolchain = std::path::Path::new(env!("CARGO")).parent().unwrap();
    for name in ["cargo", "rustc"] {
        let body = format!("exec '{}' \"$@\"", toolchain.join(name).display());
        write_script(&project, &format!("home/bin/{name}"), &body);
    }

    let mut command = project.command("check");
    command.env_remove("CARGO").env_remove("RUSTC");
    command.env("PATH", project.path("nowhere"));
    let lost = Run::of(command.env("CARGO_HOME", project.path("nowhere")));
    assert!(lost.stderr.contains("cannot run"), "{}", lost.stderr);

    let found = Run::of(command.env("CARGO_HOME", project.path("home")));
    assert_eq!(found.code, 0, "{}", found.stderr);
}
