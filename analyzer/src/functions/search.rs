//! Finds the functions whose text has a word. That only chooses what to parse.

use std::collections::BTreeSet;

use memchr::memmem;

use super::function::FunctionId;
use crate::db::Db;
use crate::names::{SourceId, module_tree};
use crate::project::CrateId;
use crate::summary::Name;

pub(crate) type Words = BTreeSet<Name>;

/// The functions of a crate that have `word` in them, in the order of its text.
pub(crate) fn mentioning<'db>(db: &'db dyn Db, krate: CrateId, word: &Name) -> &'db [FunctionId] {
    #[salsa::tracked(returns(ref))]
    fn mentioning(db: &dyn Db, krate: CrateId, word: Name) -> Vec<FunctionId> {
        let sources = module_tree(db, krate).sources.keys();
        let found = sources.flat_map(|&source| in_source(db, krate, source, word.clone()));
        found.copied().collect()
    }
    mentioning(db, krate, word.clone())
}

/// A query of its own, so that typing in one file searches no other again.
#[salsa::tracked(returns(ref))]
fn in_source(db: &dyn Db, krate: CrateId, source: SourceId, word: Name) -> Vec<FunctionId> {
    let Some(text) = module_tree(db, krate).sources.get(&source) else {
        return Vec::new();
    };
    if !has_word(text.text(db), &word) {
        return Vec::new();
    }

    let rows = (0..).zip(&text.summary(db).bodies);
    let ids = rows.map(|(row, _)| FunctionId { krate, source, row });
    ids.filter(|id| id.get(db).is_some_and(|it| has_word(it.text(db), &word)))
        .collect()
}

/// Whether `word` is in `text`, and not only as a part of a longer one.
pub(crate) fn has_word(text: &str, word: &str) -> bool {
    let is_in_word = |at: usize| {
        let byte = text.as_bytes().get(at);
        byte.is_some_and(|&it| it.is_ascii_alphanumeric() || it == b'_')
    };
    let mut starts = memmem::find_iter(text.as_bytes(), word.as_bytes());
    starts.any(|start| !is_in_word(start.wrapping_sub(1)) && !is_in_word(start + word.len()))
}

/// The words by which code in `crates` can come to what is called `name`: that name, those that
/// imports and aliases give it, and the macros that spell any of them.
pub(crate) fn spellings(db: &dyn Db, crates: &[CrateId], name: &str) -> Words {
    with_macros(db, crates, Words::from([name.into()]))
}

pub(super) fn with_macros(db: &dyn Db, crates: &[CrateId], mut words: Words) -> Words {
    let mut unvisited = Vec::from_iter(words.iter().cloned());
    while let Some(word) = unvisited.pop() {
        let others = crates
            .iter()
            .flat_map(|&it| other_names(db, it, word.clone()));
        unvisited.extend(others.filter(|&it| words.insert(it.clone())).cloned());
    }
    words
}

#[salsa::tracked(returns(ref))]
fn other_names(db: &dyn Db, krate: CrateId, word: Name) -> Vec<Name> {
    let tree = module_tree(db, krate);
    let renamed = tree.renames.iter().filter(|(old, _)| *old == word);
    let macros = tree
        .macros
        .iter()
        .filter(|(def, _)| has_word(&def.rules, &word));

    (renamed.map(|(_, new)| new.clone()))
        .chain(macros.map(|(def, _)| def.name.clone()))
        .collect()
}
