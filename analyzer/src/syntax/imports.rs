//! The imports inside function bodies, most of which are never parsed.

use std::ops::Range;

use smol_str::SmolStr;

use super::outline::Outline;
use super::tokens::{Segments, Tokens};
use crate::limits;

/// One name or glob that a body imports.
struct Import {
    /// `*` for a glob.
    name: SmolStr,
    path: Segments,
    /// Where the last segment of the path stands.
    at: usize,
    scope: Range<usize>,
}

pub(super) struct Imports(Vec<Import>);

impl Imports {
    pub(super) fn new(tokens: &Tokens<'_>, outline: &Outline) -> Self {
        let mut imports = Self(Vec::new());
        let is_in_body = |at| outline.around(at).is_some_and(|it| it.name.is_some());
        let mut ends = Vec::new();

        for at in 0..tokens.len() {
            match tokens.text(at) {
                "{" => ends.push(tokens.partner(at)),
                "}" => drop(ends.pop()),
                "use" if is_in_body(at) => {
                    let scope = at..ends.last().copied().unwrap_or(at);
                    imports.read(tokens, at + 1, Vec::new(), &scope);
                }
                _ => {}
            }
        }
        imports
    }

    /// Reads the tree that starts at `at`, below `path`.
    fn read(
        &mut self,
        tokens: &Tokens<'_>,
        mut at: usize,
        mut path: Vec<SmolStr>,
        scope: &Range<usize>,
    ) {
        let outer = path.len();
        at += usize::from(tokens.text(at) == "::");
        while let (Some(segment), "::") = (tokens.word(at), tokens.text(at + 1)) {
            path.push(segment.into());
            at += 2;
        }

        match tokens.text(at) {
            "{" if (outer + 1..limits::NESTING).contains(&path.len()) => {
                let mut next = at + 1;
                while next < tokens.partner(at) {
                    self.read(tokens, next, path.clone(), scope);
                    next = tokens.find(next, &[","]) + 1;
                }
                return;
            }
            "self" | "*" => {}
            last => path.push(last.into()),
        }

        let name = match (tokens.text(at), tokens.text(at + 1)) {
            ("*", _) => "*".into(),
            (_, "as") => tokens.text(at + 2).into(),
            _ => path.last().cloned().unwrap_or_default(),
        };
        self.0.push(Import {
            name,
            path: path.into(),
            at,
            scope: scope.clone(),
        });
    }

    /// The whole path of the import that ends at `at`.
    pub(super) fn ending_at(&self, at: usize) -> Option<&Segments> {
        let index = self.0.binary_search_by_key(&at, |it| it.at).ok()?;
        Some(&self.0[index].path)
    }

    /// The names that are imported where `at` is, each with its path, the innermost first.
    pub(super) fn in_scope(&self, at: usize) -> Vec<(SmolStr, Segments)> {
        let earlier = &self.0[..self.0.partition_point(|it| it.at < at)];
        let nearest = earlier.iter().rev().take(limits::NESTING);
        nearest
            .filter(|it| it.scope.contains(&at))
            .map(|it| (it.name.clone(), it.path.clone()))
            .collect()
    }
}
