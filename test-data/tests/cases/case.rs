//! Reads the case files, and the examples in the explanations of the diagnostic codes.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use cdi_rules::{Code, Level};

pub(crate) const EXPLANATIONS: &str = "explanations";

pub(crate) struct Case {
    pub(crate) topic: String,
    pub(crate) name: String,
    /// The name of its folder, and of its binary in place of `app`.
    pub(crate) id: String,
    pub(crate) profile: Option<String>,
    pub(crate) files: Vec<File>,
}

pub(crate) struct File {
    pub(crate) path: String,
    /// The `key=value` words of its header.
    pub(crate) options: Vec<(String, String)>,
    pub(crate) text: String,
}

/// An expectation, which stands in a comment on the line that it is about.
pub(crate) enum Mark<'a> {
    Diagnostic { severity: &'a str, code: &'a str },
    Somewhere { code: &'a str },
    Resolves(Vec<&'a str>),
}

/// The text that the name of a case must contain for it to run.
pub(crate) fn filter() -> Option<String> {
    std::env::var("CASE").ok()
}

pub(crate) fn read_all() -> Vec<Case> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("cases");
    let mut paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();

    let mut cases = Vec::new();
    for path in paths {
        let topic = path.file_stem().unwrap().to_str().unwrap();
        for chunk in fs::read_to_string(&path).unwrap().split("\n=== ").skip(1) {
            let (name, body) = chunk.split_once('\n').unwrap();
            cases.push(Case::parse(topic, name, body));
        }
    }
    cases.extend(Code::ALL.iter().filter_map(|&code| example_of(code)));

    cases
        .retain(|case| filter().is_none_or(|text| case.name.contains(&text) || case.topic == text));
    assert!(!cases.is_empty(), "no case matches");
    cases
}

/// The example in an explanation must have the fault that it illustrates.
fn example_of(code: Code) -> Option<Case> {
    let block = |language: &str| {
        let (_, rest) = code.explanation().split_once(&format!("```{language}\n"))?;
        rest.split("```").next()
    };

    let mut body = format!("//~ somewhere {code}\n{}", block("rust")?);
    if code.default_level() == Level::Allow {
        let name = code.name().replace('-', "_");
        body = body.replace("#[bean]", &format!("#[bean(lints(note({name})))]"));
    }
    body.extend(block("toml").map(|toml| format!("//- app/beans.toml\n{toml}")));
    Some(Case::parse(EXPLANATIONS, code.name(), &body))
}

impl Case {
    fn parse(topic: &str, name: &str, body: &str) -> Self {
        let mut hasher = DefaultHasher::new();
        (topic, name).hash(&mut hasher);
        let id = format!("app{:06x}", hasher.finish() >> 40);
        let mut case = Self {
            topic: topic.into(),
            name: name.into(),
            id,
            profile: None,
            files: Vec::new(),
        };

        for line in body.lines() {
            if let Some(profile) = line.strip_prefix("//- profile ") {
                case.profile = Some(profile.into());
            } else if let Some(header) = line.strip_prefix("//- ") {
                case.files.push(File::new(header));
            } else {
                if case.files.is_empty() {
                    case.files.push(File::new("app/src/main.rs"));
                }
                case.files.last_mut().unwrap().text += &format!("{line}\n");
            }
        }
        case
    }

    /// Spells files and paths in `text` as the case does.
    pub(crate) fn in_own_names(&self, text: &str) -> String {
        text.replace(&format!("{}/", self.id), "")
            .replace(&self.id, "app")
    }

    /// Every mark, with its file and line.
    pub(crate) fn marks(&self) -> impl Iterator<Item = (&str, u32, Mark<'_>)> {
        self.files.iter().flat_map(|file| {
            let lines = file.text.lines().zip(1..);
            lines.filter_map(|(text, line)| Some((file.path.as_str(), line, Mark::on(text)?)))
        })
    }
}

impl File {
    fn new(header: &str) -> Self {
        let (options, path): (Vec<_>, Vec<_>) =
            header.split(' ').partition(|word| word.contains('='));
        let options = options.iter().filter_map(|option| option.split_once('='));
        Self {
            path: path.join(" "),
            options: options
                .map(|(key, value)| (key.into(), value.into()))
                .collect(),
            text: String::new(),
        }
    }

    pub(crate) fn option(&self, key: &str) -> Option<&str> {
        self.options
            .iter()
            .find(|(name, _)| name == key)
            .map(|(_, value)| value.as_str())
    }
}

impl<'a> Mark<'a> {
    fn on(line: &'a str) -> Option<Self> {
        let (_, mark) = ["//~ ", "#~ ", "<!--~ "]
            .iter()
            .find_map(|start| line.split_once(start))?;
        let words: Vec<_> = mark
            .split([' ', ','])
            .filter(|it| !matches!(*it, "" | "-->"))
            .collect();

        Some(match words[..] {
            ["->", ref beans @ ..] => Self::Resolves(beans.to_vec()),
            ["somewhere", code] => Self::Somewhere { code },
            [severity @ ("error" | "warning" | "note"), code] => {
                Self::Diagnostic { severity, code }
            }
            _ => panic!("`{mark}` is no mark"),
        })
    }
}
