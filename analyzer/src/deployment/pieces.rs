//! Which rows of a whole model each fragment gave it.

use std::ops::Range;
use std::sync::Arc;

use cdi_rules::model::{AnnotationId, Id, Model, ObstacleId, Table};

use crate::declarations::Fragment;
use crate::files::FileId;

/// The fragments of one crate, in order.
#[derive(Debug)]
pub(super) struct Pieces {
    /// As the query gave them, so that one comparison mostly tells that none has changed.
    pub(super) fragments: Arc<[Arc<Fragment>]>,
    pub(super) all: Vec<Piece>,
}

/// A fragment in a whole model.
#[derive(Debug)]
pub(super) struct Piece {
    pub(super) file: FileId,
    pub(super) fragment: Arc<Fragment>,
    pub(super) rows: Range<Mark>,
    /// The id that each of its annotations has there.
    pub(super) annotations: Table<AnnotationId, AnnotationId>,
    pub(super) first_obstacle: ObstacleId,
}

macro_rules! mark {
    ($($table:ident),*) => {
        /// How many rows the tables of a model had at some time.
        #[derive(Clone, Copy, Debug, Default)]
        pub(super) struct Mark {
            pub(super) types: usize,
            $(pub(super) $table: usize,)*
        }

        impl Mark {
            pub(super) fn of(model: &Model) -> Self {
                Self { types: model.types.len(), $($table: model.$table.len(),)* }
            }
        }

        /// Takes out the declarations that were added between two marks.
        pub(super) fn remove(rows: &Range<Mark>, model: &mut Model) {
            $((rows.start.$table..rows.end.$table).for_each(|it| model.$table.remove(Id::from_index(it)));)*
        }
    };
}

mark!(
    beans,
    impls,
    callbacks,
    bound_methods,
    disposers,
    observers,
    targets,
    points
);

/// Whether a fragment has rows that cannot be taken out of a model, or put in out of their order.
pub(super) fn is_fixed(fragment: &Fragment) -> bool {
    let model = &fragment.model;
    !(model.stereotypes.is_empty()
        && model.binding_types.is_empty()
        && model.event_impls.is_empty()
        && model.vetoes.is_empty()
        && model.obstacles.is_empty()
        && fragment.extensions.is_empty()
        && (fragment.interfaces.iter()).all(|it| it.bound_defaults.is_empty()))
}
