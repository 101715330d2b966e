use super::{ask, text_at};

const PROGRAM: &str = "
use cdi::prelude::*;
trait Mail {}
#[bean] struct Smtp;
#[bean] impl Mail for Smtp {}
#[bean(alternative)] struct Outbox;
#[bean] impl Mail for Outbox {}
fn main() {
    let live = Container::builder().boot_blocking().unwrap();
    let dry = Container::builder().alternative::<Outbox>().boot_blocking().unwrap();
    live.get::<dyn Mail>().unwrap();
    if let Ok(mail) = dry.get_async::<dyn Mail>().await {}
}
";

fn at(marked: &str) -> String {
    PROGRAM.replacen(&marked.replace("$0", ""), marked, 1)
}

#[test]
fn a_lookup_leads_to_the_bean_of_its_own_boot() {
    let jump = |marked| {
        ask(&at(marked), |analysis, at| {
            let to = analysis.jump(at, None).unwrap().unwrap().to;
            Vec::from_iter(to.into_iter().map(|it| text_at(analysis, it)))
        })
    };
    assert_eq!(jump("live.g$0et"), ["Smtp"]);
    assert_eq!(jump("dry.get_async::<dyn M$0ail>"), ["Outbox"]);
}

#[test]
fn a_lookup_has_a_hover_and_a_hint() {
    ask(&at("live.g$0et"), |analysis, at| {
        let hover = analysis.hover(at, None).unwrap().unwrap().text;
        assert!(hover.starts_with("Gets `app::Smtp`"), "{hover}");

        let hints = analysis.inlay_hints(at.file, None).unwrap();
        assert_eq!(
            Vec::from_iter(hints.iter().map(|it| &it.label)),
            ["→ Smtp", "→ Outbox"]
        );
    });
}

#[test]
fn the_references_of_a_bean_have_its_lookups() {
    let found = ask(&at("struct Sm$0tp"), |analysis, at| {
        let all = analysis.references(at, false, None).unwrap();
        Vec::from_iter(all.into_iter().map(|it| text_at(analysis, it)))
    });
    assert_eq!(found, ["get::<dyn Mail>()"]);
}
