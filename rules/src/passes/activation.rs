//! Resolves every injection point that the container can come to fill.
//!
//! It starts from all enabled beans or, in a partial boot, from the roots, and follows what
//! each of them needs. Lookups come last, since they get only what that has made active.

use std::sync::Arc;

use cdi_grammar::Code;
use rustc_hash::FxHashMap;

use super::doubts::Doubts;
use crate::diagnostic::Diagnostic;
use crate::model::{BeanId, Form, ObserverId, PointId, Qualifier, SmolStr, TypeId};
use crate::settings::{Root, Settings};
use crate::wiring::{Lookup, Status, Verdict, Wiring};

enum Step {
    Bean(BeanId),
    Observer(ObserverId),
    Point(PointId),
}

pub(super) fn activate(wiring: &mut Wiring, settings: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    let pending = match settings.roots {
        Some(roots) => from_roots(wiring, roots, found),
        None => everything(wiring),
    };
    let mut activation = Activation {
        pending,
        has_local_beans: (wiring.beans_in_focus())
            .any(|(_, _, it)| matches!(it.status, Status::EnabledIn(_))),
        doubts: Doubts::new(wiring),
        answers: FxHashMap::default(),
    };

    while let Some(step) = activation.pending.pop() {
        match step {
            Step::Bean(id) => activation.bean(wiring, id),
            Step::Observer(id) => activation.observer(wiring, id),
            Step::Point(id) => activation.point(wiring, id),
        }
    }
    for &id in &wiring.focus.clone().lookups {
        let site = &wiring.model.lookups[id];
        if site.target.is_none() {
            activation.lookup(wiring, site.point, site.needs_a_bean);
        }
    }
    for audience in wiring.audiences.values_mut() {
        audience.retain(|&id| wiring.observers[id].is_active);
    }
}

fn everything(wiring: &Wiring) -> Vec<Step> {
    let focus = &wiring.focus;
    let beans = focus.beans.iter().copied();
    let beans = beans.filter(|&id| wiring.beans[id].status.is_enabled());
    let targets = focus
        .targets
        .iter()
        .filter(|&&id| !wiring.excluded_targets[id]);
    let points = targets.flat_map(|&id| wiring.model.targets[id].points.iter().copied());

    let observers = focus.observers.iter().copied().map(Step::Observer);
    beans
        .map(Step::Bean)
        .chain(observers)
        .chain(points.map(Step::Point))
        .collect()
}

fn from_roots(wiring: &Wiring, roots: &[Root], found: &mut Vec<Diagnostic>) -> Vec<Step> {
    let mut steps = Vec::new();
    for root in roots {
        let beans = wiring.resolve(Lookup {
            ty: root.ty,
            qualifiers: &root.qualifiers,
            from: None,
        });
        if beans.is_empty() {
            let wanted = wiring.requirement_text(root.ty, &root.qualifiers);
            let message = format!("no bean for {wanted}, which the container is booted for");
            let fault = Diagnostic::new(Code::UnsatisfiedDependency, root.location, message);
            found.push(fault.unless_hidden(&wiring.model, root.ty));
        }
        steps.extend(beans.into_iter().map(Step::Bean));
    }
    steps
}

type Question = (TypeId, Vec<Qualifier>, Option<SmolStr>);

struct Activation {
    pending: Vec<Step>,
    /// Whether the answer to a lookup can depend on the crate that asks.
    has_local_beans: bool,
    doubts: Doubts,
    /// For types with many beans, so that many points do not each go through them all.
    answers: FxHashMap<Question, Arc<[BeanId]>>,
}

impl Activation {
    fn bean(&mut self, wiring: &mut Wiring, id: BeanId) {
        if wiring.beans[id].is_active {
            return;
        }
        wiring.beans[id].is_active = true;
        let bean = &wiring.beans[id];

        let disposer = bean.disposer.map(|it| &wiring.model.disposers[it]);
        let disposer_points = disposer
            .into_iter()
            .flat_map(|it| it.points.iter().copied());
        self.pending.extend(
            wiring
                .creation_points(id)
                .chain(disposer_points)
                .map(Step::Point),
        );

        let companions = wiring.wrappers(id).into_iter().chain(bean.declaring_bean);
        self.pending.extend(companions.map(Step::Bean));
        self.pending
            .extend(bean.observers.iter().copied().map(Step::Observer));
    }

    fn observer(&mut self, wiring: &mut Wiring, id: ObserverId) {
        let observer = &mut wiring.observers[id];
        if !observer.is_enabled || std::mem::replace(&mut observer.is_active, true) {
            return;
        }
        self.pending.extend(observer.bean.map(Step::Bean));
        self.pending.extend(
            wiring.model.observers[id]
                .points
                .iter()
                .copied()
                .map(Step::Point),
        );
    }

    fn point(&mut self, wiring: &mut Wiring, id: PointId) {
        if wiring.points[id].verdict != Verdict::Inactive {
            return;
        }
        let point = &wiring.model.points[id];

        if point.is_delegate || point.form.is_built_in() {
            if point.form == Form::Event && wiring.is_partial {
                self.pending.extend(
                    wiring
                        .observers_of(point.ty)
                        .iter()
                        .copied()
                        .map(Step::Observer),
                );
            }
            wiring.points[id].verdict = Verdict::Resolved;
            return;
        }

        let beans = self.resolve(wiring, id);
        let verdict = self.verdict(wiring, id, &beans);

        if wiring.is_partial && point.form == Form::Instance {
            // `select` may go on to any of them.
            let any = Lookup {
                qualifiers: &[Qualifier::Any],
                ..wiring.lookup_of(id)
            };
            self.pending.extend(wiring.eligible(any).map(Step::Bean));
        }
        if wiring.is_partial || point.qualifiers.contains(&Qualifier::New) {
            self.pending.extend(beans.iter().copied().map(Step::Bean));
        }
        wiring.points[id].verdict = verdict;
        wiring.points[id].beans = beans;
    }

    fn lookup(&mut self, wiring: &mut Wiring, id: PointId, needs_a_bean: bool) {
        let matching = self.resolve(wiring, id);
        let active = matching.iter().filter(|&&it| wiring.beans[it].is_active);
        let beans: Arc<[_]> = active.copied().collect();

        let point = &wiring.model.points[id];
        let mut of_type = wiring.beans_of_type(point.ty).iter();
        let is_hopeless = needs_a_bean
            && point.form == Form::Instance
            && !of_type.any(|&it| wiring.beans[it].is_active);

        wiring.points[id].verdict = match is_hopeless {
            true => {
                (self.doubts.on_absence(point.ty)).map_or(Verdict::Unsatisfied, Verdict::Unverified)
            }
            false => self.verdict(wiring, id, &beans),
        };
        wiring.points[id].beans = beans;
    }

    fn verdict(&self, wiring: &Wiring, id: PointId, beans: &[BeanId]) -> Verdict {
        let form = wiring.model.points[id].form;
        match (self.doubts.on_point(wiring, id, beans), beans.len()) {
            (Some(obstacle), _) => Verdict::Unverified(obstacle),
            (None, 0) if form.needs_a_bean() => Verdict::Unsatisfied,
            (None, 2..) if !form.takes_many() => Verdict::Ambiguous,
            (None, _) => Verdict::Resolved,
        }
    }

    fn resolve(&mut self, wiring: &Wiring, id: PointId) -> Arc<[BeanId]> {
        let point = &wiring.model.points[id];
        let from = self
            .has_local_beans
            .then(|| wiring.crate_of_point(id))
            .flatten();
        let lookup = Lookup {
            ty: point.ty,
            qualifiers: &point.qualifiers,
            from,
        };
        let resolve = || Arc::from(wiring.resolve(lookup).as_slice());

        if !wiring.index.is_crowded(point.ty) {
            return resolve();
        }
        let question = (point.ty, point.qualifiers.clone(), from.map(SmolStr::from));
        Arc::clone(self.answers.entry(question).or_insert_with(resolve))
    }
}
