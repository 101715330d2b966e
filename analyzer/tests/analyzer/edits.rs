//! What an edit makes the analyzer do again, and that it then answers as a fresh one would.

use cdi_analyzer::{Analysis, Cancelled, Fixture};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::cases::{FILES, split};

const WORKSPACE: &str = "
//- app/src/main.rs deps=domain
use domain as _;
mod other;
#[cdi::bean] struct Shop { #[inject] clock: std::sync::Arc<dyn domain::Clock>, #[inject] port: u16 }
//- app/src/other.rs
#[cdi::bean] struct Other;
//- domain/src/lib.rs
use cdi::prelude::*;
macro_rules! log { ($text:expr) => { println!($text) } }
pub trait Clock { fn now(&self) -> u64; }
#[bean] struct Wall;
#[bean] impl Clock for Wall { fn now(&self) -> u64 { BODY } }
";

/// The queries that run after `old` becomes `new` in `path`, and the fixture then.
fn executed_after(path: &str, old: &str, new: &str) -> (Vec<String>, Fixture) {
    let mut fixture = Fixture::new(WORKSPACE);
    fixture.host.analysis().check(None).unwrap();
    assert!(
        fixture
            .take_executed()
            .iter()
            .any(|query| query == "context_findings")
    );

    let (_, text) = fixture
        .files
        .iter()
        .find(|(known, _)| known == path)
        .unwrap();
    assert!(text.contains(old));
    fixture
        .host
        .set_overlay(&Fixture::path(path), &text.replacen(old, new, 1));

    fixture.host.analysis().check(None).unwrap();
    (fixture.take_executed(), fixture)
}

#[test]
fn typing_in_a_body_only_reads_that_file_again() {
    let body = "let x = other(\"}\");\n\n // note\n println!(\"{x}\"); x";
    let (executed, _) = executed_after("domain/src/lib.rs", "BODY", body);

    // The body might have come to name a dependency.
    assert_eq!(executed, ["parse_content", "is_named_in"]);
}

#[test]
fn macros_in_a_body_recompute_no_wiring() {
    let body = "log!(\"x\"); 1";
    let (executed, _) = executed_after("domain/src/lib.rs", "BODY", body);

    assert!(executed.iter().any(|query| query == "module_tree"));
    assert!(
        !executed.iter().any(|query| query == "context_findings"),
        "{executed:?}"
    );
}

#[test]
fn calls_that_only_look_like_the_builders_recompute_no_wiring() {
    let body = "let client = Client::builder().scan(log!(\"x\")); client.profile(1)";
    let (executed, _) = executed_after("domain/src/lib.rs", "BODY", body);

    assert!(
        !executed.iter().any(|query| query == "context_findings"),
        "{executed:?}"
    );
}

#[test]
fn an_edit_around_a_boot_that_leaves_its_calls_alone_recomputes_no_wiring() {
    let (executed, _) = executed_after(
        "app/src/main.rs",
        "boot_blocking();",
        "boot_blocking(); serve(1);",
    );

    assert!(executed.iter().any(|query| query == "survey"));
    assert!(
        !executed.iter().any(|query| query == "context_findings"),
        "{executed:?}"
    );
}

#[test]
fn a_diagnostic_moves_with_its_code_without_new_wiring() {
    let (executed, fixture) =
        executed_after("app/src/main.rs", "mod other;", "\n\n// Moved.\nmod other;");
    assert!(
        !executed.iter().any(|query| query == "context_findings"),
        "{executed:?}"
    );

    let analysis = fixture.host.analysis();
    let range = analysis.check(None).unwrap().diagnostics[0].range;
    assert_eq!(&analysis.text(range.file).unwrap()[range.range], "u16");
}

#[test]
fn a_new_type_in_a_library_lowers_none_of_its_users_again() {
    let (executed, _) = executed_after(
        "domain/src/lib.rs",
        "pub trait",
        "pub struct New; pub trait",
    );
    let count = |name| executed.iter().filter(|query| *query == name).count();
    assert_eq!(
        (
            count("module_tree"),
            count("fragment"),
            count("context_findings")
        ),
        (1, 1, 1)
    );
}

#[test]
fn a_file_that_no_mod_reaches_is_not_read_without_hidden_code() {
    let (_, mut fixture) = executed_after("domain/src/lib.rs", "BODY", "1");
    let stray = Fixture::path("app/src/stray.rs");
    fixture
        .host
        .set_overlay(&stray, "#[cdi::bean] struct Stray;");

    fixture.host.analysis().check(None).unwrap();
    assert_eq!(fixture.take_executed(), [""; 0]);
}

#[test]
fn a_change_cancels_a_check() {
    let Fixture { mut host, .. } = Fixture::new(WORKSPACE);
    let analysis = host.analysis();

    let checker = std::thread::spawn(move || {
        std::iter::repeat_with(|| analysis.check(None)).find_map(Result::err)
    });
    host.set_overlay(
        &Fixture::path("app/src/other.rs"),
        "#[cdi::produces] fn port() -> u16 { 1 }",
    );

    assert_eq!(checker.join().unwrap(), Some(Cancelled));
    assert_eq!(host.analysis().check(None).unwrap().diagnostics, []);
}

/// Everything that the analyzer says, without the ids that differ from host to host.
fn answers(analysis: &Analysis) -> Vec<String> {
    let report = analysis.check(None).unwrap();
    let place = |at: cdi_analyzer::FileRange| {
        let text = analysis.text(at.file).unwrap();
        format!(
            "{} {:?} {:?}",
            analysis.relative_path(at.file),
            at.range,
            &text[at.range]
        )
    };

    let diagnostics = report.diagnostics.iter().map(|it| {
        let related: Vec<_> = it
            .related
            .iter()
            .map(|it| (place(it.range), &it.message))
            .collect();
        format!(
            "{} {} {} {related:?} {:?} {:?}",
            place(it.range),
            it.code,
            it.message,
            it.notes,
            it.help
        )
    });
    let refusals = report.refusals.iter().map(|it| it.message.clone());
    let hints = analysis
        .deployments()
        .unwrap()
        .into_iter()
        .map(|it| format!("{:?}", analysis.inlay_hints(it.root_file, None).unwrap()));
    diagnostics
        .chain(hints)
        .chain(refusals)
        .chain([analysis.graph(None).unwrap().to_json()])
        .collect()
}

#[derive(Clone, Debug)]
enum Edit {
    Truncate(Index),
    Delete(Index, usize),
    Insert(Index, &'static str),
    DropLine(Index),
    /// Copies a line of the workspace before a line of the file.
    CopyLine(Index, Index),
    DeleteFile,
}

const PIECES: &[&str] = &[
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    "<",
    ">",
    "\"",
    "'",
    "/*",
    "//",
    "#",
    "#[",
    "::",
    ",",
    ";",
    "=",
    "!",
    "$",
    "&",
    "r#",
    "r#\"",
    "é",
    "\\",
    "\r\n",
    "fn f",
    "if a {",
    "} else {",
    "match a { _ => ",
    "let builder = ",
    "|it| ",
    "return;",
    "?",
    ".",
    ".get::<u8>()",
    ".unwrap()",
    ".only::<u8>()",
    ".boot_blocking()",
    "main();",
    "dyn ",
    "pub ",
    "use ",
    "mod m;",
    "0.1",
    "#[bean]",
    "#[cfg(test)]",
    "Self",
    "_",
    "*",
    "\u{feff}",
    "\0",
];

fn edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        1 => any::<Index>().prop_map(Edit::Truncate),
        3 => (any::<Index>(), 1..12_usize).prop_map(|(at, length)| Edit::Delete(at, length)),
        4 => (any::<Index>(), proptest::sample::select(PIECES)).prop_map(|(at, text)| Edit::Insert(at, text)),
        4 => any::<Index>().prop_map(Edit::DropLine),
        4 => any::<(Index, Index)>().prop_map(|(from, to)| Edit::CopyLine(from, to)),
        1 => Just(Edit::DeleteFile),
    ]
}

fn apply(edit: &Edit, text: &str, workspace: &str) -> Option<String> {
    let offset = |at: &Index| text.floor_char_boundary(at.index(text.len() + 1));
    let line_start = |at| {
        text[..offset(at)]
            .rfind('\n')
            .map_or(0, |newline| newline + 1)
    };
    let splice = |start: usize, end: usize, new: &str| [&text[..start], new, &text[end..]].concat();

    Some(match edit {
        Edit::Truncate(at) => splice(offset(at), text.len(), ""),
        Edit::Delete(at, length) => splice(
            offset(at),
            text.floor_char_boundary(offset(at) + length),
            "",
        ),
        Edit::Insert(at, piece) => splice(offset(at), offset(at), piece),
        Edit::DropLine(at) => {
            let line = text[line_start(at)..].lines().next().unwrap_or_default();
            splice(line_start(at), line_start(at) + line.len(), "")
        }
        Edit::CopyLine(from, to) => {
            let lines: Vec<_> = workspace.split_inclusive('\n').collect();
            splice(
                line_start(to),
                line_start(to),
                lines[from.index(lines.len())],
            )
        }
        Edit::DeleteFile => return None,
    })
}

fn set(fixture: &mut Fixture, path: &str, text: Option<&str>) {
    match text {
        Some(text) => fixture.host.set_overlay(&Fixture::path(path), text),
        None => fixture.host.remove_overlay(&Fixture::path(path)),
    }
}

/// The cases that are quick to analyse, which those that run into a limit are not.
fn workspaces() -> Vec<&'static str> {
    let all = FILES
        .iter()
        .flat_map(|file| split(file))
        .map(|(_, text)| text);
    all.filter(|text| !text.contains("macro recursion"))
        .collect()
}

fn config() -> Config {
    let default = Config::default();
    Config {
        rng_seed: if default.rng_seed == RngSeed::Random {
            RngSeed::Fixed(2026)
        } else {
            default.rng_seed
        },
        failure_persistence: None,
        ..default
    }
}

proptest! {
    #![proptest_config(config())]

    /// This is also what shows that truncated and mutated source causes no panic.
    #[test]
    fn any_edits_give_the_answers_of_a_fresh_analysis(
        workspace in proptest::sample::select(workspaces()),
        edits in proptest::collection::vec((any::<Index>(), edit()), 1..8),
    ) {
        let mut edited = Fixture::new(workspace);
        let mut files: Vec<_> = edited.files.iter().map(|(path, text)| (path.clone(), Some(text.clone()))).collect();

        for (file, edit) in &edits {
            answers(&edited.host.analysis());
            let (path, text) = file.get_mut(&mut files);
            *text = apply(edit, text.as_deref().unwrap_or_default(), workspace);
            set(&mut edited, path, text.as_deref());
        }

        let mut fresh = Fixture::new(workspace);
        for (path, text) in &files {
            set(&mut fresh, path, text.as_deref());
        }
        prop_assert_eq!(answers(&edited.host.analysis()), answers(&fresh.host.analysis()));
    }
}
