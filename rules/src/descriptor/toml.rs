//! The reader of `beans.toml`.

use std::borrow::Cow;

use smol_str::SmolStr;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::content::{
    Condition, Descriptor, Entry, EntryKind, Exclusion, Problem, Profile, Section, read_path,
};

const SECTION_KEYS: &[&str] = &["alternatives", "interceptors", "decorators", "exclude"];
const EXCLUSION_KEYS: &[&str] = &["path", "if-env", "if-available", "if-not-available"];

type Value<'a> = Spanned<DeValue<'a>>;

pub(super) fn read(text: &str, descriptor: &mut Descriptor) {
    let (root, errors) = DeTable::parse_recoverable(text);
    let mut reader = Reader::default();

    descriptor.base = reader.section(root.get_ref(), &["profiles"]);
    if let Some(profiles) = root.get_ref().get("profiles") {
        descriptor.profiles = reader.profiles(profiles);
    }

    // What follows a syntax error is mostly its echo.
    let first_error = errors
        .iter()
        .min_by_key(|error| error.span().map(|span| span.start));
    let base = &mut descriptor.base;
    descriptor.problems = match first_error {
        Some(error) => {
            let span = error.span().unwrap_or_default();
            for list in [
                &mut base.alternatives,
                &mut base.interceptors,
                &mut base.decorators,
            ] {
                list.retain(|entry| !entry.span.contains(&span.start));
            }
            let message = format!("invalid TOML: {}", error.message());
            vec![Problem::new(span, message)]
        }
        None => reader.problems,
    };
}

#[derive(Default)]
struct Reader {
    problems: Vec<Problem>,
}

impl Reader {
    fn profiles(&mut self, profiles: &Value<'_>) -> Vec<Profile> {
        let Some(profiles) = self.keep(profile_table(profiles)) else {
            return Vec::new();
        };

        let mut all: Vec<_> = (profiles.iter())
            .filter_map(|(name, value)| self.profile(name, value))
            .collect();
        all.sort_by_key(|it| it.span.start);
        all
    }

    fn profile(&mut self, name: &Spanned<Cow<'_, str>>, value: &Value<'_>) -> Option<Profile> {
        let table = self.keep(profile_table(value))?;
        let is_default = (table.get("default"))
            .and_then(|it| self.keep(default(it, table.contains_key("group"))));

        Some(Profile {
            name: name.get_ref().as_ref().into(),
            span: name.span(),
            group: (table.get("group")).and_then(|it| self.keep(string(it)).map(SmolStr::from)),
            is_default: is_default.unwrap_or_default(),
            section: self.section(table, &["group", "default"]),
        })
    }

    fn section(&mut self, table: &DeTable<'_>, other_keys: &[&str]) -> Section {
        let mut section = Section::default();
        for (key, value) in table {
            match key.get_ref().as_ref() {
                name @ "alternatives" => section.alternatives = self.list(name, value, entry),
                name @ "interceptors" => section.interceptors = self.list(name, value, entry),
                name @ "decorators" => section.decorators = self.list(name, value, entry),
                name @ "exclude" => section.exclude = self.list(name, value, exclusion),
                name if other_keys.contains(&name) => {}
                name => {
                    let known = [SECTION_KEYS, other_keys].concat();
                    self.problems
                        .push(Problem::unknown(key.span(), "key", name, &known));
                }
            }
        }
        section
    }

    fn list<T>(
        &mut self,
        key: &str,
        list: &Value<'_>,
        read: fn(&Value<'_>) -> Result<T, Problem>,
    ) -> Vec<T> {
        let DeValue::Array(items) = list.get_ref() else {
            let problem = mismatch(list, "a list of paths");
            self.problems
                .push(problem.help(format!("write `{key} = [\"shop::Item\"]`")));
            return Vec::new();
        };
        items
            .iter()
            .filter_map(|item| self.keep(read(item)))
            .collect()
    }

    fn keep<T>(&mut self, result: Result<T, Problem>) -> Option<T> {
        result.map_err(|problem| self.problems.push(problem)).ok()
    }
}

fn profile_table<'a, 'text>(value: &'a Value<'text>) -> Result<&'a DeTable<'text>, Problem> {
    match value.get_ref() {
        DeValue::Table(table) => Ok(table),
        _ => Err(mismatch(value, "a table").help("a profile is written `[profiles.staging]`")),
    }
}

fn default(value: &Value<'_>, has_group: bool) -> Result<bool, Problem> {
    match value.get_ref().as_bool() {
        Some(true) if !has_group => Err(Problem::new(
            value.span(),
            "only a profile in a group can be the default",
        )
        .help("add `group = \"NAME\"` to it, and to the profiles that may take its place")),
        Some(is_default) => Ok(is_default),
        None => Err(mismatch(value, "`true` or `false`")),
    }
}

fn entry(value: &Value<'_>) -> Result<Entry, Problem> {
    Entry::parse(string(value)?, value.span(), EntryKind::Any)
}

fn exclusion(value: &Value<'_>) -> Result<Exclusion, Problem> {
    let DeValue::Table(table) = value.get_ref() else {
        return Exclusion::parse(string(value)?, value.span());
    };

    let mut conditions = Vec::new();
    for (key, value) in table {
        let name = key.get_ref().as_ref();
        let condition: fn(&Value<'_>) -> Result<Condition, Problem> = match name {
            "path" => continue,
            "if-env" => |it| string(it).map(variable),
            "if-available" => |it| path(it).map(Condition::Available),
            "if-not-available" => |it| path(it).map(Condition::NotAvailable),
            _ => return Err(Problem::unknown(key.span(), "key", name, EXCLUSION_KEYS)),
        };
        for value in one_or_many(value) {
            conditions.push(condition(value)?);
        }
    }

    let pattern = table.get("path").ok_or_else(|| {
        Problem::new(value.span(), "the exclusion has no `path`")
            .help("write `{ path = \"shop::legacy::**\", if-env = \"MODERN\" }`")
    })?;
    Ok(Exclusion {
        conditions,
        ..Exclusion::parse(string(pattern)?, pattern.span())?
    })
}

/// `NAME` or `NAME=value`.
fn variable(written: &str) -> Condition {
    match written.split_once('=') {
        Some((name, value)) => Condition::Variable {
            name: name.into(),
            value: Some(value.into()),
        },
        None => Condition::Variable {
            name: written.into(),
            value: None,
        },
    }
}

fn one_or_many<'a, 'text>(value: &'a Value<'text>) -> &'a [Value<'text>] {
    match value.get_ref() {
        DeValue::Array(items) => items,
        _ => std::slice::from_ref(value),
    }
}

fn path(value: &Value<'_>) -> Result<SmolStr, Problem> {
    read_path(string(value)?, value.span())
}

fn string<'a>(value: &'a Value<'_>) -> Result<&'a str, Problem> {
    value
        .get_ref()
        .as_str()
        .ok_or_else(|| mismatch(value, "a string"))
}

fn mismatch(value: &Value<'_>, expected: &str) -> Problem {
    let found = value.get_ref().type_str();
    Problem::new(
        value.span(),
        format!("expected {expected}, found a value of type {found}"),
    )
}
