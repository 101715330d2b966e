//! Seeded properties of the descriptor readers.

use cdi_rules::descriptor::{Condition, Descriptor, Entry, Format, Section};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// A section without its spans: three lists of paths, and the exclusions.
type Content = ([Vec<String>; 3], Vec<(String, Vec<Condition>)>);

fn path() -> impl Strategy<Value = String> {
    vec("[a-zA-Zäß日_][a-z0-9_é]{0,5}", 1..4).prop_map(|segments| segments.join("::"))
}

/// In the order in which TOML's keys sort.
fn conditions() -> impl Strategy<Value = Vec<Condition>> {
    let variable = ("[A-Z]{1,5}", proptest::option::of("[ -~]{0,8}")).prop_map(|(name, value)| {
        Condition::Variable {
            name: name.into(),
            value: value.map(Into::into),
        }
    });
    let available = path().prop_map(|path| Condition::Available(path.into()));
    let absent = path().prop_map(|path| Condition::NotAvailable(path.into()));
    (vec(available, 0..2), vec(variable, 0..2), vec(absent, 0..2))
        .prop_map(|(a, b, c)| [a, b, c].concat())
}

fn content() -> impl Strategy<Value = Content> {
    let pattern = (path(), r"(::\*\*?)?").prop_map(|(path, stars)| path + &stars);
    (
        [vec(path(), 0..4), vec(path(), 0..4), vec(path(), 0..4)],
        vec((pattern, conditions()), 0..3),
    )
}

fn content_of(section: &Section) -> Content {
    let paths = |list: &Vec<Entry>| list.iter().map(|entry| entry.path.to_string()).collect();
    let exclude = section
        .exclude
        .iter()
        .map(|it| (it.pattern.to_string(), it.conditions.clone()));
    (
        [
            &section.alternatives,
            &section.interceptors,
            &section.decorators,
        ]
        .map(paths),
        exclude.collect(),
    )
}

const LISTS: [&str; 3] = ["alternatives", "interceptors", "decorators"];

fn to_toml((lists, exclusions): &Content) -> String {
    let lists = LISTS
        .iter()
        .zip(lists)
        .map(|(key, paths)| format!("{key} = {paths:?}\n"));
    let exclusions = exclusions.iter().map(|(pattern, conditions)| {
        let conditions = conditions.iter().map(|condition| match condition {
            Condition::Available(path) => format!(", if-available = {path:?}"),
            Condition::NotAvailable(path) => format!(", if-not-available = [{path:?}]"),
            Condition::Variable { name, value: None } => format!(", if-env = {name:?}"),
            Condition::Variable {
                name,
                value: Some(value),
            } => {
                format!(", if-env = {:?}", format!("{name}={value}"))
            }
        });
        format!(
            "{{ path = {pattern:?}{} }},\n",
            conditions.collect::<String>()
        )
    });
    format!(
        "{}exclude = [{}]\n",
        lists.collect::<String>(),
        exclusions.collect::<String>()
    )
}

fn to_xml((lists, exclusions): &Content) -> String {
    let lists = LISTS.iter().zip(lists).map(|(key, paths)| {
        let classes = paths
            .iter()
            .map(|path| format!("<class>{}</class>", path.replace("::", ".")));
        format!("<{key}>{}</{key}>\n", classes.collect::<String>())
    });
    let exclusions = exclusions.iter().map(|(pattern, conditions)| {
        let conditions = conditions.iter().map(|condition| match condition {
            Condition::Available(path) => format!("<if-class-available name='{path}'/>"),
            Condition::NotAvailable(path) => format!("<if-class-not-available name='{path}'/>"),
            Condition::Variable { name, value: None } => {
                format!("<if-system-property name='{name}'/>")
            }
            Condition::Variable {
                name,
                value: Some(value),
            } => {
                let value: String = value
                    .chars()
                    .map(|c| format!("&#{};", u32::from(c)))
                    .collect();
                format!("<if-system-property name='{name}' value='{value}'/>")
            }
        });
        format!(
            "<exclude name='{pattern}'>{}</exclude>\n",
            conditions.collect::<String>()
        )
    });
    format!(
        "<beans>{}<scan>{}</scan></beans>",
        lists.collect::<String>(),
        exclusions.collect::<String>()
    )
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn toml_round_trips(base in content(), profile in content()) {
        let text = format!("{}[profiles.test]\n{}", to_toml(&base), to_toml(&profile));
        let descriptor = Descriptor::parse(&text, Format::Toml);
        prop_assert_eq!(&descriptor.problems, &[]);
        prop_assert_eq!(content_of(&descriptor.base), base);
        prop_assert_eq!(content_of(&descriptor.profiles[0].section), profile);
    }

    #[test]
    fn xml_round_trips(base in content()) {
        let descriptor = Descriptor::parse(&to_xml(&base), Format::Xml);
        prop_assert_eq!(&descriptor.problems, &[]);
        prop_assert_eq!(content_of(&descriptor.base), base);
    }

    #[test]
    fn a_damaged_file_gives_spans_inside_its_text(
        base in content(),
        damage in vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
        kept in any::<prop::sample::Index>(),
    ) {
        for (text, format) in [(to_toml(&base), Format::Toml), (to_xml(&base), Format::Xml)] {
            let mut bytes = text.into_bytes();
            for (at, byte) in &damage {
                *at.get_mut(&mut bytes) = *byte;
            }
            for bytes in [&bytes[..], &bytes[..kept.index(bytes.len())]] {
                let descriptor = Descriptor::read(bytes, format);
                let entries = descriptor.base.alternatives.iter().map(|it| &it.span);
                for span in descriptor.problems.iter().map(|it| &it.span).chain(entries) {
                    prop_assert!(descriptor.text.get(span.clone()).is_some(), "{:?}", span);
                }
            }
        }
    }
}
