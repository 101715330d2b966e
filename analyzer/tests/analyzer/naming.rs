//! Naming a definition from somewhere else.

use cdi_analyzer::{FilePosition, Fixture, TextSize};

/// The file of `$0` once what `written` means in the last file is named there.
fn spelled(text: &str, written: &str) -> Option<String> {
    let fixture = Fixture::new(text);
    let (analysis, cursor) = (fixture.host.analysis(), fixture.cursor.unwrap());
    let deployment = analysis.deployments().unwrap()[0].id;

    let last = FilePosition {
        file: analysis
            .file(&Fixture::path(&fixture.files.last().unwrap().0))
            .unwrap(),
        offset: TextSize::new(0),
    };
    let definition = match written.strip_prefix("cdi ") {
        Some(name) => analysis.container_item(deployment, name),
        None => analysis.resolve(deployment, last, written),
    };
    let spelling = analysis
        .spell(deployment, &definition.unwrap().unwrap(), cursor)
        .unwrap()?;

    let mut text = analysis.text(cursor.file).unwrap().to_string();
    text.insert_str(cursor.offset.into(), &spelling.text);
    if let Some(import) = spelling.import {
        text.insert_str(import.range.range.start().into(), &import.text);
    }
    Some(text.split("\nfn main").next()?.trim().to_owned())
}

#[test]
fn a_name_in_scope_needs_no_import() {
    let text = "use cdi::prelude::*;\ntype A = $0;";
    assert_eq!(
        spelled(text, "cdi Current").unwrap(),
        "use cdi::prelude::*;\ntype A = Current;"
    );
}

#[test]
fn an_import_goes_after_the_others() {
    let text = "mod m {\r\n    use a::B; // why\r\n\r\n    #[$0] struct S;\r\n}";
    let expected =
        "mod m {\r\n    use a::B; // why\r\n    use cdi::bean;\r\n\r\n    #[bean] struct S;\r\n}";
    assert_eq!(spelled(text, "cdi bean").unwrap(), expected);
}

#[test]
fn a_first_import_keeps_comments_with_their_items() {
    let text = "//! Crate.\n#![allow(unused)]\n\n/// Item.\ntype A = $0;";
    let expected =
        "//! Crate.\n#![allow(unused)]\n\nuse cdi::Current;\n\n/// Item.\ntype A = Current;";
    assert_eq!(spelled(text, "cdi Current").unwrap(), expected);
}

#[test]
fn a_name_that_is_taken_is_spelled_in_full() {
    let text = "//- app/src/main.rs deps=tags\nstruct Fast; type A = $0;
        //- tags/src/lib.rs\npub mod r#type { mod private { pub struct Fast; } pub use private::*; }";
    assert_eq!(
        spelled(text, "r#type::Fast").unwrap(),
        "struct Fast; type A = tags::r#type::Fast;"
    );
}

#[test]
fn what_is_private_has_no_spelling() {
    let text = "mod a { struct Secret; } mod b { type A = $0; }";
    assert_eq!(spelled(text, "a::Secret"), None);
}

#[test]
fn a_point_leads_to_its_name() {
    let fixture = Fixture::new(
        "#[cdi::bean] struct S { #[inject] port : u16 } #[cdi::bean] struct T(#[inject] u8);",
    );
    let analysis = fixture.host.analysis();
    let deployment = &analysis.deployments().unwrap()[0];

    let (ranges, text) = (
        analysis.ranges(deployment.root_file).unwrap(),
        analysis.text(deployment.root_file).unwrap(),
    );
    let wired = analysis.wired(deployment.id, None).unwrap();
    let names = wired
        .wiring()
        .model()
        .points
        .rows()
        .map(|point| ranges.point_name(point.location).map(|it| &text[it]));
    assert_eq!(names.collect::<Vec<_>>(), [Some("port"), None]);
}
