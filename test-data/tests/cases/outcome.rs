//! What the analyzer says of a case, in the case's own names.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::case::{Case, Mark};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Finding {
    pub(crate) file: String,
    pub(crate) line: u32,
    pub(crate) severity: String,
    pub(crate) code: String,
}

#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) findings: BTreeSet<Finding>,
    /// The findings in full, for the snapshots.
    pub(crate) messages: String,
    /// The deployment, as the graph document has it.
    pub(crate) graph: Value,
}

impl Finding {
    pub(crate) fn place(&self) -> String {
        format!("{}:{}", self.file, self.line)
    }
}

impl Outcome {
    pub(crate) fn differences_from_marks(&self, case: &Case) -> Vec<String> {
        let mut differences = Vec::new();
        let mut unexplained: Vec<_> = self.findings.iter().collect();

        for (file, line, mark) in case.marks() {
            let before = unexplained.len();
            let code = match mark {
                Mark::Diagnostic { severity, code } => {
                    let marked = Finding {
                        file: file.into(),
                        line,
                        severity: severity.into(),
                        code: code.into(),
                    };
                    unexplained.retain(|&it| *it != marked);
                    code
                }
                Mark::Somewhere { code } => {
                    unexplained.retain(|it| it.code != code);
                    code
                }
                Mark::Resolves(beans) => {
                    let resolved = self.resolved_at(file, line);
                    if resolved.is_empty()
                        || resolved.iter().any(|&it| *it != Value::from(beans.clone()))
                    {
                        differences.push(format!(
                            "{file}:{line} gets {}, not {beans:?}",
                            Value::from_iter(resolved.into_iter().cloned())
                        ));
                    }
                    continue;
                }
            };
            if unexplained.len() == before {
                differences.push(format!("{file}:{line} lacks {code}"));
            }
        }

        differences.extend(
            unexplained
                .iter()
                .map(|finding| format!("unexpected {finding:?}")),
        );
        if !differences.is_empty() {
            differences.push(self.messages.replace('\n', "\n    "));
        }
        differences
    }

    /// What each injection point on a line gets. `each(..)` puts several on one.
    fn resolved_at(&self, file: &str, line: u32) -> Vec<&Value> {
        let injections = self.graph["injections"].as_array().into_iter().flatten();
        injections
            .filter(|it| it["file"] == file && it["line"] == line)
            .map(|it| &it["resolved"])
            .collect()
    }
}
