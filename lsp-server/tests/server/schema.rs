//! `editors/beans.schema.json` accepts what the reader of `beans.toml` accepts.

use std::collections::BTreeSet;

use cdi_rules::descriptor::{Descriptor, Format};
use serde_json::{Value, json};

use crate::project::repository;

fn schema() -> Value {
    let text = std::fs::read_to_string(repository().join("editors/beans.schema.json"));
    serde_json::from_str(&text.unwrap()).unwrap()
}

#[test]
fn both_know_the_same_keys() {
    let schema = schema();
    let tables = [
        ("/properties", "zzz = 1"),
        ("/definitions/profile/properties", "profiles.a.zzz = 1"),
        (
            "/definitions/exclusion/properties",
            "exclude = [{ zzz = 1 }]",
        ),
    ];

    // The reader answers an unknown key with the list of those that it knows.
    for (pointer, text) in tables {
        let problem = Descriptor::parse(text, Format::Toml).problems.remove(0);
        let help = problem.help.unwrap();
        let known: BTreeSet<_> = help.split('`').skip(1).step_by(2).collect();

        let described = schema.pointer(pointer).unwrap().as_object().unwrap();
        assert_eq!(
            known,
            described.keys().map(String::as_str).collect(),
            "{pointer}"
        );
    }
}

#[test]
fn both_accept_the_same_values() {
    let mut schemas = boon::Schemas::new();
    let mut compiler = boon::Compiler::new();
    compiler.add_resource("urn:beans", schema()).unwrap();
    let compiled = compiler.compile("urn:beans", &mut schemas).unwrap();

    let strings = [
        "a",
        "a::B",
        "::a::B",
        "crate::r#type::B",
        "a.b.C",
        " a::B ",
        "größe::Ü",
        "a::*",
        "a.**",
        "a::***",
        "a::*::b",
        "*",
        "",
        "a::",
        "a:b",
        "a b",
        "my-crate::B",
        "a::B<T>",
        "A=b",
    ];
    let others = ["1", "true", "{}", "[]", "{ path = 'a' }"];
    let values = strings
        .map(|it| format!("'{it}'"))
        .into_iter()
        .chain(others.map(String::from));

    let places = [
        "alternatives = _",
        "alternatives = [_]",
        "interceptors = [_]",
        "decorators = [_]",
        "exclude = _",
        "exclude = [_]",
        "exclude = [{ path = _ }]",
        "exclude = [{ if-env = _ }]",
        "exclude = [{ path = 'a', if-env = _ }]",
        "exclude = [{ path = 'a', if-env = [_] }]",
        "exclude = [{ path = 'a', if-available = _ }]",
        "exclude = [{ path = 'a', if-not-available = [_] }]",
        "profiles = _",
        "profiles.a = _",
        "profiles.a.decorators = [_]",
        "profiles.a.profiles = _",
    ];

    for text in values.flat_map(|value| places.map(|place| place.replace('_', &value))) {
        let document = json!(text.parse::<toml::Table>().unwrap());
        let is_read = Descriptor::parse(&text, Format::Toml).problems.is_empty();
        assert_eq!(
            schemas.validate(&document, compiled).is_ok(),
            is_read,
            "{text}"
        );
    }
}
