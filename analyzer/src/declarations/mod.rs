//! Lowers the items that carry our attributes into rows of the rules' model.
//!
//! Each file gives a [`Fragment`] of its own, so an edit lowers one file again.

mod annotations;
mod calls;
mod each;
mod forgotten;
mod functions;
mod handlers;
mod impls;
pub(crate) mod interfaces;
mod items;
mod keys;
mod marks;
mod points;
mod reader;
mod rows;
mod state;
mod structs;

use std::sync::Arc;

pub(crate) use self::annotations::binding_members;
pub(crate) use self::points::handle_form;
use self::reader::Reader;
pub(crate) use self::rows::{
    AnnotationSource, BoundDefault, DescriptorCall, Fragment, Interface, Lint, Tables, TypeIds,
};
use crate::db::Db;
use crate::files::FileId;
use crate::names::{Placed, module_tree};
use crate::project::CrateId;
use crate::types::Semantics;

/// What each file of a crate declares.
pub(crate) fn fragments(db: &dyn Db, krate: CrateId) -> impl Iterator<Item = &Fragment> {
    shared_fragments(db, krate).iter().map(Arc::as_ref)
}

/// The [`fragments`] of a crate, in the order of its [`declaring_files`].
pub(crate) fn shared_fragments(db: &dyn Db, krate: CrateId) -> &Arc<[Arc<Fragment>]> {
    // One query for the crate, so that what reads thousands of files is revalidated in a few steps.
    #[salsa::tracked(returns(ref))]
    fn fragments(db: &dyn Db, krate: CrateId, _: ()) -> Arc<[Arc<Fragment>]> {
        let files = declaring_files(db, krate).iter();
        files
            .map(|&file| fragment(db, krate, file).clone())
            .collect()
    }
    fragments(db, krate, ())
}

/// The files of a crate that may declare something.
pub(crate) fn declaring_files(db: &dyn Db, krate: CrateId) -> &[FileId] {
    #[salsa::tracked(returns(ref))]
    fn declaring_files(db: &dyn Db, krate: CrateId, _: ()) -> Vec<FileId> {
        module_tree(db, krate)
            .declarations
            .keys()
            .copied()
            .collect()
    }
    declaring_files(db, krate, ())
}

#[salsa::tracked(returns(ref))]
pub(crate) fn fragment(db: &dyn Db, krate: CrateId, file: FileId) -> Arc<Fragment> {
    let items = module_tree(db, krate).declarations.get(&file);
    lower(db, krate, items.map_or(&[], Vec::as_slice)).into()
}

/// What `items` of `krate` declare, or would if they were compiled.
pub(crate) fn lower(db: &dyn Db, krate: CrateId, items: &[Placed]) -> Fragment {
    let mut semantics = Semantics::new(db, krate);
    let mut tables = Tables::default();

    for placed in items {
        Reader::new(db, krate, &mut semantics, &mut tables, placed).read();
    }
    tables.finish()
}
