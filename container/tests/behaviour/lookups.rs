//! `Instance`, and what a container tells about its beans.

use cdi::prelude::*;
use cdi::{ErrorKind, Qualifiers};
use serde_json::json;

use crate::support::Log;

#[qualifier]
struct Format(&'static str);

trait Codec: Send + Sync {
    fn name(&self) -> &'static str;
}

macro_rules! codecs {
    ($($name:ident($($keys:tt)*))*) => {$(
        #[bean($($keys)*)]
        struct $name(#[inject] Log);

        #[bean]
        impl $name {
            #[post_construct]
            fn made(&self) {
                self.0.add(concat!("made ", stringify!($name)));
            }

            #[pre_destroy]
            fn gone(&self) {
                self.0.add(concat!("gone ", stringify!($name)));
            }
        }

        #[bean]
        impl Codec for $name {
            fn name(&self) -> &'static str {
                stringify!($name)
            }
        }
    )*};
}

codecs! {
    Plain()
    Json(qualifiers(Format("json")), priority = 1)
    Xml(qualifiers(Format("xml")), priority = 2, typed(dyn Codec))
}

#[test]
fn select_narrows_a_lookup() {
    let (container, _) = boot!();
    let codecs = container.instance::<dyn Codec>();

    assert_eq!(codecs.get().unwrap().name(), "Plain");
    assert_eq!(codecs.select(Format("xml")).get().unwrap().name(), "Xml");
    assert!(
        codecs
            .select(Format("json"))
            .select_type::<Json>()
            .get()
            .is_ok()
    );
    assert!(
        codecs
            .select(Format("xml"))
            .select_type::<Xml>()
            .is_unsatisfied()
    );
}

#[test]
fn a_failed_lookup_says_why() {
    let (container, _) = boot!();
    let codecs = container.instance::<dyn Codec>();

    let none = codecs.select(Format("csv")).get().err().unwrap();
    assert_eq!(none.kind(), ErrorKind::Unsatisfied);
    assert!(
        none.to_string().contains(r#"qualified `Format("csv")`"#),
        "{none}"
    );
    assert!(none.to_string().contains("lookups::Json"), "{none}");

    let all = codecs.select(Qualifiers::any());
    assert!(all.is_ambiguous());
    assert_eq!(all.get().err().unwrap().kind(), ErrorKind::Ambiguous);
}

#[test]
fn iteration_goes_by_priority() {
    let (container, _) = boot!();
    let all = container.instance::<dyn Codec>().select(Qualifiers::any());

    let names: Vec<_> = all.iter().map(|codec| codec.unwrap().name()).collect();
    assert_eq!(names, ["Xml", "Json", "Plain"]);
}

#[test]
fn a_handle_creates_its_instance_only_when_asked() {
    let (container, log) = boot!();
    let mut handles = container
        .instance::<dyn Codec>()
        .select(Qualifiers::any())
        .handles();

    let is_json =
        |qualifiers: Qualifiers| qualifiers.get::<Format>().is_some_and(|it| it.0 == "json");
    let json = handles
        .find(|handle| is_json(handle.bean().qualifiers()))
        .unwrap();
    assert!(log.take().is_empty());

    assert!(Arc::ptr_eq(&json.get().unwrap(), &json.get().unwrap()));
    json.destroy();
    assert_eq!(log.take(), ["made Json", "gone Json"]);
}

#[derive(serde::Serialize)]
#[bean(stereotypes(Model))]
struct Page {
    #[init("Home")]
    title: &'static str,
}

#[bean(named, serializable)]
struct Visits(#[inject] Log, #[init(2)] u8);

#[produces(name = "site")]
fn site_name() -> Arc<str> {
    "example".into()
}

#[bean(named)]
struct Secret;

#[test]
fn a_named_bean_is_shown_as_data() {
    let (container, _) = boot!();

    let page = container.with_request(|| container.view("page")).unwrap();
    assert_eq!(page, Some(json!({ "title": "Home" })));
    assert_eq!(container.view("visits").unwrap(), Some(json!({ "1": 2 })));
    assert_eq!(container.view("site").unwrap(), Some(json!("example")));

    assert_eq!(container.view("nobody").unwrap(), None);
    assert_eq!(
        container.view("secret").unwrap_err().kind(),
        ErrorKind::Serialization
    );
    assert_eq!(
        container.view("page").unwrap_err().kind(),
        ErrorKind::InactiveContext
    );
}

#[test]
fn metadata_has_stereotypes_applied() {
    let (container, _) = boot!();
    let page = container.wiring().named("page").unwrap();
    assert!(page.has_scope::<RequestScoped>() && page.has_stereotype::<Model>());
}

#[test]
fn messages_spell_the_standard_library_as_users_do() {
    let (container, _) = boot!();
    let error = container.get::<Option<String>>().unwrap_err();
    assert_eq!(
        error.to_string(),
        "no bean for `std::option::Option<std::string::String>`"
    );
}
