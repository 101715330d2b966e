//! Definitions and references.

use ra_ap_syntax::TextRange;
use rustc_hash::FxHashSet;

use super::links::{Source, Target};
use super::locator::Locator;
use super::subjects::{Cursor, Origin};
use super::view::{View, distinct};
use crate::{Analysis, Cancellable, FilePosition, FileRange};

/// Where something leads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Jump {
    /// What was asked about.
    pub from: TextRange,
    /// The names of what it leads to, in the container's order.
    pub to: Vec<FileRange>,
}

impl Analysis {
    /// The beans of an injection point or a delegate, the observers of an `Event`, the
    /// interceptors of a binding, or the items of a descriptor entry.
    pub fn jump(&self, at: FilePosition, profile: Option<&str>) -> Cancellable<Option<Jump>> {
        let (cursor, views) = (self.cursor(at)?, self.views(profile)?);
        let Some((from, reached)) = follow(&cursor, &views) else {
            return Ok(None);
        };

        let locations = distinct(
            reached
                .into_iter()
                .map(|(view, target)| view.location(target)),
        );
        let mut locator = Locator::new(self);
        let to = locations
            .into_iter()
            .map(|it| locator.range(it))
            .collect::<Cancellable<Vec<_>>>()?;
        Ok(Some(Jump {
            from,
            to: distinct(to),
        })
        .filter(|jump| !jump.to.is_empty()))
    }

    /// Every place from which [`Self::jump`] leads to the name at a position.
    pub fn references(
        &self,
        at: FilePosition,
        with_declaration: bool,
        profile: Option<&str>,
    ) -> Cancellable<Vec<FileRange>> {
        let cursor = self.cursor(at)?;
        let mut origins = Vec::new();
        let mut declaration = None;

        for view in &self.views(profile)? {
            let here = cursor.targets(view);
            let Some(&(_, range)) = here.first() else {
                continue;
            };
            declaration = Some(FileRange {
                file: at.file,
                range,
            });

            let wanted: FxHashSet<_> = here.into_iter().map(|(target, _)| target).collect();
            let leading_here = view
                .sources()
                .filter(|it| view.targets(it).iter().any(|it| wanted.contains(it)));
            origins.extend(leading_here.map(|source| Origin::of(view, &source)));
        }

        let mut found = self.locate_origins(distinct(origins))?;
        found.extend(declaration.filter(|_| with_declaration));
        found.sort_by_cached_key(|it| (self.path(it.file), it.range.start()));
        found.dedup();
        Ok(found)
    }
}

/// The range of the source at the cursor, and all that it leads to.
pub(super) fn follow<'v>(
    cursor: &Cursor,
    views: &'v [View],
) -> Option<(TextRange, Vec<(&'v View, Target)>)> {
    let in_view = |view| {
        cursor
            .sources(view)
            .into_iter()
            .map(move |(source, range)| (view, source, range))
    };
    let sources: Vec<_> = views.iter().flat_map(in_view).collect();
    let &(_, _, from) = sources.first()?;

    // Whoever works on a disabled bean still wants to get from it to what it would use.
    let is_dormant = sources
        .iter()
        .all(|(view, source, _)| matches!(*source, Source::Point(it) if view.is_dormant(it)));

    let mut reached = Vec::new();
    for (view, source, _) in sources {
        let mut targets = view.targets(&source);
        if is_dormant && let Source::Point(point) = source {
            targets.extend(view.would_get(point).into_iter().map(Target::Bean));
        }
        reached.extend(targets.into_iter().map(|target| (view, target)));
    }
    Some((from, reached))
}
