//! The container's side: each case is compiled and booted.

use std::collections::{BTreeSet, HashMap};
use std::process::Command;

use cargo_metadata::Message;
use cargo_metadata::diagnostic::DiagnosticLevel;
use serde_json::Value;

use crate::case::Case;
use crate::outcome::{Finding, Outcome};
use crate::workspace::{Workspace, shared_target};

pub(crate) enum Run {
    /// With the `file:line` and the text of each error.
    Rejected(Vec<(String, String)>),
    /// With the text of the `BootError`.
    Refused(String),
    /// With the deployment, as the graph document has it.
    Booted(Value),
}

pub(crate) fn run(workspace: &Workspace) -> Vec<Run> {
    let built = Command::new(env!("CARGO"))
        .args(["build", "--bins", "--keep-going", "--message-format=json"])
        .current_dir(&workspace.root)
        .env("CARGO_TARGET_DIR", shared_target())
        .output()
        .unwrap();

    let mut binaries = HashMap::new();
    let mut errors = Vec::new();
    for message in Message::parse_stream(built.stdout.as_slice()) {
        match message.unwrap() {
            Message::CompilerArtifact(artifact) => {
                binaries.extend(artifact.executable.map(|path| (artifact.target.name, path)));
            }
            Message::CompilerMessage(it) if it.message.level == DiagnosticLevel::Error => {
                errors.push(it)
            }
            _ => {}
        }
    }
    assert!(
        !binaries.is_empty() || !errors.is_empty(),
        "{}",
        String::from_utf8_lossy(&built.stderr)
    );

    let run = |case: &Case| match binaries.get(&case.id) {
        Some(binary) => boot(case, Command::new(binary)),
        None => {
            let own = errors
                .iter()
                .filter(|it| it.package_id.repr.contains(&case.id));
            let placed =
                own.flat_map(|it| it.message.spans.iter().map(move |span| (span, &it.message)));
            let placed = placed
                .filter(|(span, _)| span.is_primary)
                .map(|(span, error)| {
                    (
                        case.in_own_names(&format!("{}:{}", span.file_name, span.line_start)),
                        error.message.clone(),
                    )
                });
            Run::Rejected(placed.collect())
        }
    };
    workspace.cases.iter().map(run).collect()
}

fn boot(case: &Case, mut command: Command) -> Run {
    let profile = case
        .profile
        .as_ref()
        .map(|profile| ("CDI_PROFILE", profile));
    let output = command
        .env_remove("CDI_PROFILE")
        .envs(profile)
        .output()
        .unwrap();
    let text = |bytes: &[u8]| case.in_own_names(&String::from_utf8_lossy(bytes));

    if !output.status.success() {
        return Run::Refused(text(&output.stderr));
    }
    let mut document: Value = serde_json::from_str(&text(&output.stdout)).unwrap();
    Run::Booted(document["deployments"][0].take())
}

impl Run {
    pub(crate) fn differences_from(&self, analyzed: &Outcome) -> Vec<String> {
        let errors = analyzed.findings.iter().filter(|it| it.severity == "error");
        let errors: BTreeSet<_> = errors.map(|it| (it.code.as_str(), it.place())).collect();

        match self {
            Self::Rejected(rejections) => {
                let is_foreseen = |(code, place): &(&str, String)| {
                    matches!(*code, "invalid-declaration" | "invalid-descriptor")
                        && rejections.iter().any(|(rejected, _)| rejected == place)
                };
                let agrees = !errors.is_empty() && errors.iter().all(is_foreseen);
                Vec::from_iter(
                    (!agrees).then(|| {
                        format!("rustc says {rejections:#?}, and the analyzer {errors:?}")
                    }),
                )
            }
            Self::Refused(text) => {
                let is_unverified = |place: &String| {
                    let unverified = analyzed
                        .findings
                        .iter()
                        .filter(|it| it.code == "unverified-dependency");
                    unverified.map(Finding::place).any(|it| it == *place)
                };
                let (excused, problems): (BTreeSet<_>, _) = problems(text)
                    .into_iter()
                    .partition(|(_, place)| is_unverified(place));
                let agrees = problems == errors && !(errors.is_empty() && excused.is_empty());
                Vec::from_iter(
                    (!agrees).then(|| format!("the analyzer says {errors:?}, and boot:\n{text}")),
                )
            }
            Self::Booted(_) if !errors.is_empty() => {
                vec![format!("it boots in spite of {errors:?}")]
            }
            Self::Booted(graph) => wiring_differences(&analyzed.graph, graph),
        }
    }
}

/// The code and the `file:line` of each problem in the text of a `BootError`.
fn problems(text: &str) -> BTreeSet<(&str, String)> {
    let problem = |text| {
        let (code, rest) = str::split_once(text, ']')?;
        let (_, place) = rest.split_once("--> ")?;
        let place = place
            .lines()
            .next()?
            .split(':')
            .take(2)
            .collect::<Vec<_>>()
            .join(":");
        // A descriptor is embedded by its full path.
        Some((
            code,
            place
                .rsplit_once("/cases/")
                .map_or(place.as_str(), |(_, it)| it)
                .to_owned(),
        ))
    };
    text.split("error[")
        .skip(1)
        .map(|text| problem(text).unwrap_or((text, String::new())))
        .collect()
}

/// Types are left out: `type_name` spells those of std by their private modules.
pub(crate) fn wiring_differences(analyzed: &Value, booted: &Value) -> Vec<String> {
    const COMPARED: [(&str, &[&str]); 3] = [
        (
            "beans",
            &[
                "id",
                "label",
                "kind",
                "scope",
                "name",
                "declared_in",
                "wrapped_by",
                "disposed_by",
            ],
        ),
        (
            "injections",
            &["point", "owner", "form", "resolved", "targets"],
        ),
        ("observers", &["id", "owner"]),
    ];
    let rows = |graph: &Value, list: &str| graph[list].as_array().cloned().unwrap_or_default();

    // Where the analyzer says that it cannot see, the container knows more.
    let injections = rows(analyzed, "injections");
    let unverified: Vec<_> = injections
        .iter()
        .filter(|it| it["verdict"] == "unverified")
        .collect();
    let is_excused = |list: &str, row: &Value| match list {
        "injections" => unverified.iter().any(|it| it["point"] == row["point"]),
        _ => !unverified.is_empty(),
    };

    let mut differences = Vec::new();
    for (list, keys) in COMPARED {
        let [analyzed, booted] = [analyzed, booted].map(|graph| {
            let rows = rows(graph, list)
                .into_iter()
                .filter(|row| !is_excused(list, row));
            let brief =
                |row: Value| Value::from_iter(keys.iter().map(|&key| row[key].clone())).to_string();
            rows.map(brief).collect::<BTreeSet<_>>()
        });
        differences.extend(
            analyzed
                .difference(&booted)
                .map(|it| format!("only the analyzer has {it}")),
        );
        differences.extend(
            booted
                .difference(&analyzed)
                .map(|it| format!("only the container has {it}")),
        );
    }
    differences
}
