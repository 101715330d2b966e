//! What `--fix` applies, and what it keeps of the files that it saves.

use std::fs;

use insta::assert_snapshot;

use crate::project::Project;

const UNMARKED: &str = "
use cdi::prelude::*;
trait Clock: Send + Sync {}
#[bean] struct Report(#[inject] Arc<dyn Clock>);
#[bean] struct Wall;
impl Clock for Wall {}
";

const UNSELECTED: &str = "
cdi::descriptor!();
#[cdi::bean(alternative)] struct Café;
#[cdi::bean] struct Street(#[inject] std::sync::Arc<Café>);
";

const MAIN: &str = "app/src/main.rs";

#[test]
fn one_fix_brings_up_the_next() {
    let project = Project::new(
        "
//- app/src/main.rs deps=mail,store
use cdi::prelude::*;

#[bean]
struct Signup(#[inject] Arc<dyn mail::Mail>, #[inject] Arc<dyn mail::Mail>, #[inject] u8);
//- mail/src/lib.rs
pub trait Mail: Send + Sync {}
#[cdi::bean(alternative)] pub struct Outbox;
impl Mail for Outbox {}
//- store/src/lib.rs
#[cdi::produces] fn retries() -> u8 { 3 }
",
    );

    assert_snapshot!(project.run("--fix").transcript());
    project.assert_compiles();
    assert!(!project.run("--fix").stderr.contains("Wrote"));
}

#[test]
fn a_choice_is_left_to_the_user() {
    let project = Project::new(&format!(
        "{UNMARKED}#[bean] struct Sun;\nimpl Clock for Sun {{}}"
    ));
    let before = project.read(MAIN);

    assert_eq!(project.run("--fix").code, 1);
    assert_eq!(project.read(MAIN), before);
}

#[test]
fn a_half_typed_file_is_left_alone() {
    let project = Project::new(&format!("{UNMARKED}fn unfinished() {{ let x = ; }}"));
    let before = project.read(MAIN);

    assert_eq!(project.run("--fix").code, 1);
    assert_eq!(project.read(MAIN), before);
}

#[test]
fn a_fix_that_would_break_a_working_program_is_withdrawn() {
    let project = Project::new(
        "
//- app/src/main.rs deps=harmless,rival
#[cdi::produces] fn retries() -> u8 { 1 }
#[cdi::bean] struct Client(#[inject] u8);
//- harmless/src/lib.rs
#[cdi::bean] struct Metrics;
//- rival/src/lib.rs
#[cdi::produces] fn retries() -> u8 { 2 }
",
    );

    assert_snapshot!(project.run("--fix --format concise").transcript());
    assert!(!project.read(MAIN).contains("rival"));
}

#[test]
fn source_keeps_its_mark_and_line_endings() {
    let project = Project::new(UNMARKED);
    let as_on_windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let before = project.read(MAIN);
    project.write(MAIN, as_on_windows(&before));

    assert_eq!(project.run("--fix").code, 0);
    assert_eq!(
        project.read(MAIN),
        as_on_windows(&before.replace("impl", "#[bean]\nimpl"))
    );
}

#[test]
fn a_descriptor_keeps_its_encoding() {
    type Encode = fn(&str) -> Vec<u8>;
    let utf16: Encode = |text| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect()
    };
    let latin1: Encode = |text| text.chars().map(|it| u8::try_from(it).unwrap()).collect();

    let toml = "# naïve\r\n";
    let xml = "<?xml version='1.0' encoding='ISO-8859-1'?>\n<!-- naïve -->\n<beans>\n";
    let list = "    <alternatives>\n        <class>app::Café</class>\n    </alternatives>\n";
    let cases = [
        (
            "app/beans.toml",
            utf16,
            toml,
            "alternatives = [\"app::Café\"]\r\n",
            "",
        ),
        ("app/beans.xml", latin1, xml, list, "</beans>\n"),
    ];

    for (name, encode, head, added, tail) in cases {
        let project = Project::new(UNSELECTED);
        project.write(name, encode(&format!("{head}{tail}")));

        assert_eq!(project.run("--fix").code, 0, "{name}");
        assert_eq!(
            fs::read(project.path(name)).unwrap(),
            encode(&format!("{head}{added}{tail}"))
        );
    }
}

#[test]
fn bytes_that_would_be_lost_stop_the_fix() {
    let project = Project::new(UNSELECTED);
    project.write("app/beans.toml", b"# na\xefve\n");

    let refused = project.run("--fix");
    assert_eq!(refused.code, 2);
    assert!(
        refused.stderr.contains("not valid UTF-8"),
        "{}",
        refused.stderr
    );
    assert_eq!(
        fs::read(project.path("app/beans.toml")).unwrap(),
        b"# na\xefve\n"
    );
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let project = Project::new(UNMARKED);
    let before = project.read(MAIN);
    let mut permissions = fs::metadata(project.path(MAIN)).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(project.path(MAIN), permissions).unwrap();

    let refused = project.run("--fix");
    assert_eq!(refused.code, 2);
    assert!(refused.stderr.contains("read-only"), "{}", refused.stderr);
    assert_eq!(project.read(MAIN), before);
}

#[cfg(unix)]
#[test]
fn a_link_stays_a_link_and_its_target_keeps_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let project = Project::new(UNMARKED);
    let target = project.path("app/real.rs");
    fs::rename(project.path(MAIN), &target).unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o751)).unwrap();
    symlink("../real.rs", project.path(MAIN)).unwrap();

    assert_eq!(project.run("--fix").code, 0);
    assert!(project.path(MAIN).is_symlink());
    assert!(project.read("app/real.rs").contains("#[bean]\nimpl"));
    assert_eq!(
        fs::metadata(target).unwrap().permissions().mode() & 0o777,
        0o751
    );
}
