//! The analyzer answers for any source, and its ranges lie within the text.
//!
//! Its `main` is called, so its bodies are followed. What follows a NUL is the descriptor. A `$0` is the cursor of an editor.

#![no_main]

use std::ops::Range;

use cdi_analyzer::{Analysis, Cancellable, FilePosition, FileRange, Fixture, TextSize};

const MAIN: &str = "use cdi::prelude::*; cdi::descriptor!(); mod input; use input::*;
                    fn main() { input::main(); Container::builder().boot_blocking(); }";

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (source, descriptor) = text.split_once('\0').unwrap_or((text, ""));
    let is_xml = descriptor.trim_start().starts_with('<');
    let name = if is_xml { "beans.xml" } else { "beans.toml" };

    let Fixture { mut host, .. } = Fixture::new(MAIN);
    let mut cursors = Vec::new();
    for (path, text) in [
        (
            "app/src/input.rs",
            &*format!("use cdi::prelude::*;\n{source}").replace("fn main", "pub fn main"),
        ),
        (&format!("app/{name}"), descriptor),
    ] {
        let path = Fixture::path(path);
        host.set_overlay(&path, &text.replacen("$0", "", 1));
        cursors.extend(text.find("$0").map(|offset| FilePosition {
            file: host.analysis().open(&path),
            offset: TextSize::new(offset as u32),
        }));
    }
    ask(&host.analysis(), &cursors).expect("nothing changes meanwhile");
});

fn ask(analysis: &Analysis, cursors: &[FilePosition]) -> Cancellable<()> {
    let diagnostics = analysis.check(None)?.diagnostics;
    let fixes = analysis.fixes_of_each(&diagnostics)?;

    let related = diagnostics.iter().flat_map(|it| &it.related);
    let edits = fixes.iter().flatten().flat_map(|it| &it.edits);
    let ranges = (diagnostics.iter().map(|it| it.range))
        .chain(related.map(|it| it.range))
        .chain(edits.map(|it| it.range));
    for FileRange { file, range } in ranges {
        let text = analysis.text(file)?;
        assert!(text.get(Range::<usize>::from(range)).is_some(), "{range:?}");
    }

    analysis.graph(None)?.to_json();
    for &at in cursors {
        analysis.completions(at, None)?;
        analysis.hover(at, None)?;
        analysis.jump(at, None)?;
        analysis.references(at, true, None)?;
        analysis.inlay_hints(at.file, None)?;
        analysis.lenses(at.file, None)?;
    }
    Ok(())
}
