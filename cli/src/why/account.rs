//! What one wiring has to say about one type or bean.

use std::collections::BTreeMap;
use std::mem::take;

use cdi_analyzer::{Analysis, Cancellable, Wired};
use cdi_rules::Wiring;
use cdi_rules::model::{BeanId, Form, Location, PointId, TypeId};

use super::answer::{Answer, heading};
use super::wording::{facts, outcome, request};
use crate::output::{FAINT, one_line};
use crate::source::Sources;

#[derive(Clone, Copy)]
pub(super) enum Topic {
    Type(TypeId),
    Bean(BeanId),
}

pub(super) struct Account<'a> {
    analysis: &'a Analysis,
    sources: Sources<'a>,
    wiring: &'a Wiring,
    topic: Topic,
    /// What is being written.
    text: String,
    answer: Answer,
}

impl<'a> Account<'a> {
    pub(super) fn write(
        analysis: &'a Analysis,
        wired: &'a Wired,
        topic: Topic,
    ) -> Cancellable<Answer> {
        let (sources, wiring) = (Sources::new(analysis), wired.wiring());
        let mut account = Self {
            analysis,
            sources,
            wiring,
            topic,
            text: String::new(),
            answer: Answer::default(),
        };

        account.providers(wired)?;
        account.answer.providers = take(&mut account.text);
        account.users()?;
        match topic {
            Topic::Type(ty) => account.observers(ty)?,
            Topic::Bean(bean) => account.wrapped(bean)?,
        }
        account.answer.rest = account.text;
        Ok(account.answer)
    }

    fn providers(&mut self, wired: &Wired) -> Cancellable<()> {
        let wiring = self.wiring;
        let ty = match self.topic {
            Topic::Bean(bean) => wiring.model().beans[bean].ty,
            Topic::Type(ty) => ty,
        };
        let mut beans = wiring.beans_of_type(ty).to_vec();
        match self.topic {
            Topic::Bean(bean) if wiring.bean_of_struct(ty) != Some(bean) => beans = vec![bean],
            Topic::Bean(bean) if !beans.contains(&bean) => beans.insert(0, bean),
            Topic::Type(_) if beans.is_empty() && self.is_event(ty) => return Ok(()),
            _ => {}
        }

        self.heading(if beans.is_empty() {
            "Provided by no bean"
        } else {
            "Provided by"
        });
        for bean in beans {
            self.bean_entry(bean)?;
            for fact in facts(wiring, bean) {
                self.detail(&fact);
            }
        }

        if let Topic::Type(ty) = self.topic {
            let name = wiring.type_name(ty);
            for absentee in self.analysis.absentees(wired, ty)? {
                self.entry(&absentee.describe(name), absentee.location)?;
            }
        }
        Ok(())
    }

    fn is_event(&self, ty: TypeId) -> bool {
        let model = self.wiring.model();
        model.observers.rows().any(|it| it.event == ty)
            || model
                .points
                .rows()
                .any(|it| it.ty == ty && it.form == Form::Event)
    }

    /// Points that ask alike and fare alike are explained once.
    fn users(&mut self) -> Cancellable<()> {
        let wiring = self.wiring;
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (point, _) in wiring.active_points().filter(|&(id, _)| self.concerns(id)) {
            groups
                .entry((request(wiring, point), outcome(wiring, point)))
                .or_default()
                .push(point);
        }

        self.answer.expects_users =
            !matches!(self.topic, Topic::Bean(it) if wiring.model().beans[it].is_wrapper());
        for ((request, outcome), points) in groups {
            for line in outcome.iter().chain(&self.losses(points[0])) {
                self.detail(line);
            }
            let key = (request, take(&mut self.text));

            for point in points {
                let label = format!("`{}`", wiring.point_label(point));
                self.entry(&label, wiring.model().points[point].location)?;
                let entries = self.answer.users.entry(key.clone()).or_default();
                entries.insert(take(&mut self.text));
            }
        }
        Ok(())
    }

    fn concerns(&self, point: PointId) -> bool {
        let wanted = self.wiring.model().points[point].ty;
        match self.topic {
            Topic::Type(ty) => wanted == ty,
            Topic::Bean(bean) if self.wiring.model().beans[bean].is_wrapper() => {
                self.wiring.delegate_of(bean) == Some(point)
            }
            Topic::Bean(bean) => {
                self.wiring.bean(bean).types.contains(&wanted)
                    || self.wiring.bean_of_struct(wanted) == Some(bean)
            }
        }
    }

    fn losses(&self, point: PointId) -> Vec<String> {
        let (wiring, declared) = (self.wiring, &self.wiring.model().points[point]);
        if declared.form.is_built_in() || declared.is_delegate {
            return Vec::new();
        }

        let misses = wiring.near_misses(wiring.lookup_of(point), &wiring.point(point).beans);
        misses
            .map(|miss| format!("lost: {}", wiring.explain_miss(&miss, declared.ty)))
            .collect()
    }

    fn observers(&mut self, ty: TypeId) -> Cancellable<()> {
        let wiring = self.wiring;
        if !self.is_event(ty) {
            return Ok(());
        }

        let observers = wiring.observers_of(ty);
        self.heading(if observers.is_empty() {
            "Observed by nothing"
        } else {
            "Observed, in this order, by"
        });
        for &id in observers {
            let declared = &wiring.model().observers[id];
            let label = &wiring.observer(id).label;
            let observes = wiring.requirement_text(declared.event, &declared.qualifiers);
            self.entry(&format!("`{label}`, as {observes}"), declared.location)?;
        }
        Ok(())
    }

    fn wrapped(&mut self, wrapper: BeanId) -> Cancellable<()> {
        let wiring = self.wiring;
        if !wiring.model().beans[wrapper].is_wrapper() {
            return Ok(());
        }

        let beans = wiring
            .beans()
            .filter(|&(id, it)| it.is_active && wiring.wrappers(id).contains(&wrapper));
        let mut beans: Vec<_> = beans.map(|(id, it)| (&it.label, id)).collect();
        beans.sort();

        self.heading(if beans.is_empty() {
            "Wraps nothing"
        } else {
            "Wraps"
        });
        beans
            .into_iter()
            .try_for_each(|(_, bean)| self.bean_entry(bean))
    }

    fn heading(&mut self, text: &str) {
        self.text += &heading(text);
    }

    fn bean_entry(&mut self, bean: BeanId) -> Cancellable<()> {
        let label = format!("`{}`", self.wiring.bean(bean).label);
        self.entry(&label, self.wiring.model().beans[bean].location)
    }

    fn entry(&mut self, text: &str, location: Location) -> Cancellable<()> {
        self.answer.locations.push(location);
        let place = self.sources.span(self.analysis.range(location)?)?;
        self.text += &format!("    {}  {FAINT}{place}{FAINT:#}\n", one_line(text));
        Ok(())
    }

    fn detail(&mut self, text: &str) {
        self.text += &format!("      {}\n", one_line(text));
    }
}
