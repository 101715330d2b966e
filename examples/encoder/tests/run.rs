//! Runs the program under each profile.

use std::process::{Command, Output};

fn run(profile: &str, arguments: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_encoder"));
    command
        .env("CDI_PROFILE", profile)
        .args(arguments)
        .output()
        .unwrap()
}

fn printed(profile: &str) -> String {
    String::from_utf8(run(profile, &["--shift=3", "Zebra", "café"]).stdout).unwrap()
}

#[test]
fn the_profile_chooses_the_coder_and_its_decorator() {
    assert_eq!(printed(""), "Caesar 3: Cheud fdié\n");
    assert_eq!(printed("dry-run"), "Dry run: Zebra café\n");
    assert_eq!(
        printed("verbose"),
        "Caesar 3: \"Zebra café\" becomes \"Cheud fdié\"\n"
    );
}

#[test]
fn a_bad_option_fails_the_boot() {
    let output = run("", &["--shift=99"]);
    assert!(!output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("from 0 to 25, not `99`"));
}
