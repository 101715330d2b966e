//! The injected arguments of one call.

use std::collections::VecDeque;
use std::sync::Arc;

use cdi_rules::model::{PointId, TypeId};

use super::code::Made;
use super::lookup_dependents::LookupDependents;
use crate::annotations::Qualifiers;
use crate::container::{Container, Core};
use crate::erased::{Typed, mistyped};
use crate::error::Error;
use crate::plan::{Edge, Need, Observers};

/// Where a dependent instance is injected or looked up.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    pub(crate) point: Option<PointId>,
    pub(crate) ty: Option<TypeId>,
    /// What a lookup added to the qualifiers of the point.
    pub(crate) selected: Qualifiers,
}

/// An argument that was made ahead of the call.
#[derive(Clone)]
pub(crate) enum Prepared {
    Bean(Typed),
    LookupDependents(Arc<LookupDependents>),
    Origin(Origin),
}

/// Gives generated code the value of each injection point in turn.
pub struct Arguments<'a> {
    core: &'a Arc<Core>,
    edges: std::slice::Iter<'a, Edge>,
    /// Without these the edges are plain, and each bean is fetched as it is asked for.
    prepared: Option<&'a mut VecDeque<Prepared>>,
    delivery: Option<&'a Arc<Observers>>,
}

impl<'a> Arguments<'a> {
    #[inline]
    pub(crate) fn new(
        core: &'a Arc<Core>,
        edges: &'a [Edge],
        prepared: Option<&'a mut VecDeque<Prepared>>,
        delivery: Option<&'a Arc<Observers>>,
    ) -> Self {
        Self {
            core,
            edges: edges.iter(),
            prepared,
            delivery,
        }
    }

    /// For edges that are plain.
    #[inline]
    pub(super) fn on_the_spot(core: &'a Arc<Core>, edges: &'a [Edge]) -> Self {
        Self::new(core, edges, None, None)
    }

    pub(crate) fn core(&self) -> &'a Arc<Core> {
        self.core
    }

    #[inline]
    fn next_edge(&mut self) -> &'a Edge {
        self.edges.next().unwrap_or_else(|| mistyped())
    }

    fn next_prepared(&mut self) -> Option<Prepared> {
        self.prepared.as_mut()?.pop_front()
    }

    fn prepared_bean(&mut self) -> Typed {
        match self.next_prepared() {
            Some(Prepared::Bean(bean)) => bean,
            _ => mistyped(),
        }
    }

    /// A delegate has no target at any `position`, and is always prepared.
    #[inline(never)]
    fn bean(&mut self, edge: &Edge, position: usize) -> Result<Typed, Error> {
        match self.prepared {
            None => self.core.fetch(edge.targets[position]),
            Some(_) => Ok(self.prepared_bean()),
        }
    }

    /// The bean of a point that has exactly one.
    pub(crate) fn one(&mut self) -> Result<Typed, Error> {
        let edge = self.next_edge();
        self.bean(edge, 0)
    }

    /// Like [`Self::one`], by the way that the point remembers if it is plain.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn one_shared<T: ?Sized + Send + Sync + 'static>(&mut self) -> Made<T> {
        let edge = self.next_edge();
        if self.prepared.is_none()
            && let Some(made) = self.core.recall_quickly(&edge.remembered)
        {
            return made;
        }
        self.find_and_remember(edge)
    }

    #[inline(never)]
    fn find_and_remember<T: ?Sized + Send + Sync + 'static>(&mut self, edge: &Edge) -> Made<T> {
        if self.prepared.is_some() {
            return Ok(self.prepared_bean().into_arc());
        }
        let (cell, target) = (&edge.remembered, edge.targets[0]);
        if let Some(made) = self.core.recall(cell) {
            return made;
        }

        let found = self.core.fetch(target)?.into_arc();
        if cell.is_vacant() && self.core.can_remember(target) {
            self.core.remember(cell, target, &found);
        }
        Ok(found)
    }

    pub(crate) fn all(&mut self) -> Result<Vec<Typed>, Error> {
        let edge = self.next_edge();
        let positions = 0..edge.targets.len();
        positions.map(|it| self.bean(edge, it)).collect()
    }

    /// The point of a handle, and the place for the dependents that it looks up if it needs one.
    pub(crate) fn handle(&mut self) -> (&'a Edge, Option<Arc<LookupDependents>>) {
        let edge = self.next_edge();
        let looked_up = matches!(edge.need, Need::LookupDependents).then(|| self.looked_up());
        (edge, looked_up)
    }

    /// For a closure of a synthetic bean: a container whose dependents die with the instance.
    pub(crate) fn own_container(&mut self) -> Container {
        Container::looking_up_for(self.core, self.looked_up())
    }

    fn looked_up(&mut self) -> Arc<LookupDependents> {
        match self.next_prepared() {
            Some(Prepared::LookupDependents(looked_up)) => looked_up,
            _ => mistyped(),
        }
    }

    pub(crate) fn observers(&mut self) -> Arc<Observers> {
        match &self.next_edge().need {
            Need::Observers(observers) => Arc::clone(observers),
            _ => mistyped(),
        }
    }

    pub(crate) fn origin(&mut self) -> Origin {
        self.next_edge();
        match self.next_prepared() {
            Some(Prepared::Origin(origin)) => origin,
            _ => mistyped(),
        }
    }

    /// The event that is being delivered.
    pub(crate) fn delivery(&mut self) -> Arc<Observers> {
        self.next_edge();
        Arc::clone(self.delivery.unwrap_or_else(|| mistyped()))
    }

    /// Passes a point that needs only the container.
    pub(crate) fn skip(&mut self) -> &'a Arc<Core> {
        self.next_edge();
        self.core
    }
}
