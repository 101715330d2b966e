//! Adding an alternative to a `beans.toml`, leaving the rest as it is.

use std::ops::Range;

use toml::de::{DeTable, DeValue};

use crate::fixes::layout::{Splice, line_end, line_start, separator};

pub(super) fn add_alternative(text: &str, profile: Option<&str>, path: &str) -> Option<Splice> {
    let document = DeTable::parse(text).ok()?;
    let list = match profile {
        None => match document.get_ref().get("alternatives") {
            Some(list) => list,
            None => return Some(add_list(text, path)),
        },
        Some(name) => {
            let section = document.get_ref().get("profiles")?.get_ref().get(name)?;
            match section.get_ref().get("alternatives") {
                Some(list) => list,
                None => return add_list_under(text, section.span(), path),
            }
        }
    };
    let DeValue::Array(entries) = list.get_ref() else {
        return None;
    };

    // Going first leaves each comment beside the entry that it is about.
    Some(match entries.first().map(|entry| entry.span().start) {
        Some(first) => Splice::insert(first, format!("\"{path}\",{}", separator(text, first, " "))),
        None => Splice::insert(list.span().start + 1, format!("\"{path}\"")),
    })
}

/// A table that is written inline, or with dotted keys, has no header to put the list under.
fn add_list_under(text: &str, header: Range<usize>, path: &str) -> Option<Splice> {
    let list = format!("\nalternatives = [\"{path}\"]");
    let is_header = text[header.clone()].starts_with("[profiles");
    is_header.then(|| Splice::insert(line_end(text, header.start), list))
}

/// The key must come before any table, so it goes first, below the comments that head the file.
fn add_list(text: &str, path: &str) -> Splice {
    let list = format!("alternatives = [\"{path}\"]\n");
    let lines = text.split_inclusive('\n');
    let heading: usize = lines
        .take_while(|line| line.trim().is_empty() || line.trim_start().starts_with('#'))
        .map(str::len)
        .sum();

    if heading == text.len() {
        let newline = if line_start(text, heading) == heading {
            ""
        } else {
            "\n"
        };
        return Splice::insert(heading, format!("{newline}{list}"));
    }

    // Comments with no blank line below them are about the key that follows.
    let attached = text[..heading].split_inclusive('\n').rev();
    let attached = attached.take_while(|line| !line.trim().is_empty() && !line.starts_with("#:"));
    Splice::insert(
        heading - attached.map(str::len).sum::<usize>(),
        format!("{list}\n"),
    )
}
