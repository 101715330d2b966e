//! Resolves lookups that are made at run time.

use cdi_rules::model::{BeanId, Form, PointId, Qualifier, TypeId};
use cdi_rules::{Access, Diagnostic, Lookup, Loss, NearMiss, Obstruction};

use super::{Plan, Target};
use crate::annotations::Qualifiers;
use crate::erased::TypeKey;
use crate::error::{Error, ErrorKind};

/// What a lookup asks for.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub(crate) ty: TypeKey,
    pub(crate) qualifiers: &'a Qualifiers,
    /// `Shared` for something that may be kept, or `Current` for the instance of the moment.
    pub(crate) form: Form,
    /// The `Instance` that asks, whose crate may select alternatives of its own.
    pub(crate) point: Option<PointId>,
}

impl Plan {
    /// What the application gets when it asks for `ty` without qualifiers.
    pub(crate) fn default_target(&self, ty: TypeKey) -> Result<Target, Error> {
        let known = self.catalog.types.find(ty.id);
        if let Some(&target) = known.and_then(|id| self.defaults[id].get()) {
            return Ok(target);
        }

        let target = self.one(Question {
            ty,
            qualifiers: &Qualifiers::new(),
            form: Form::Shared,
            point: None,
        })?;
        Ok(known.map_or(target, |id| *self.defaults[id].get_or_init(|| target)))
    }

    /// The bean that a name stands for in the application.
    pub(crate) fn named(&self, name: &str) -> Option<BeanId> {
        let names = self.names.get_or_init(|| {
            let names = self.wiring.names(None).into_iter();
            let names = names.filter_map(|(name, beans)| Some((name.to_owned(), *beans.first()?)));
            names
                .filter(|&(_, bean)| self.wiring.bean(bean).is_active)
                .collect()
        });
        names.get(name).copied()
    }

    /// The beans that match, highest priority first.
    pub(crate) fn matching(&self, question: Question<'_>) -> Vec<BeanId> {
        let beans = self.ask(question, |lookup| self.wiring.resolve(lookup));
        let beans = beans.into_iter().flatten();
        beans.filter(|&it| self.wiring.bean(it).is_active).collect()
    }

    /// The one bean that matches.
    pub(crate) fn one(&self, question: Question<'_>) -> Result<Target, Error> {
        match self.matching(question)[..] {
            [] => Err(self.unsatisfied(question)),
            [bean] => self.answer(question, bean),
            ref beans => {
                let labels: Vec<_> = beans.iter().map(|&it| self.label(it)).collect();
                let (wanted, labels) = (requirement(question), labels.join("`, `"));
                let message = format!("several beans match {wanted}: `{labels}`");
                Err(Error::new(ErrorKind::Ambiguous, message))
            }
        }
    }

    /// How `bean`, which matches, is handed over.
    pub(crate) fn answer(&self, question: Question<'_>, bean: BeanId) -> Result<Target, Error> {
        let answer = self.ask(question, |lookup| {
            let access = match self.wiring.access(bean, lookup.ty, question.form) {
                Ok(_) | Err(Obstruction::NeedsProxy) if lookup.is_new() => Access::Fresh,
                access => access?,
            };
            Ok(self.target(bean, lookup.ty, access, true))
        });

        let answer = answer.ok_or_else(|| self.unsatisfied(question))?;
        answer.map_err(|obstruction| self.obstructed(bean, &question.ty.spelling(), obstruction))
    }

    fn obstructed(&self, bean: BeanId, ty: &str, obstruction: Obstruction) -> Error {
        let (label, scope) = (self.label(bean), self.wiring.scope_name(bean));
        let message = match obstruction {
            Obstruction::NeedsProxy => format!(
                "`{label}` is `{scope}`, and `{ty}` cannot be proxied; look it up by a proxyable \
                 `#[interface]`, or through `Current`"
            ),
            Obstruction::BypassesWrappers => format!(
                "`{label}` has interceptors or decorators, which calls through `{ty}` would \
                 bypass; look it up by a proxyable `#[interface]`"
            ),
        };
        Error::new(ErrorKind::Unproxyable, message)
    }

    /// Puts a question in the terms of the rules, unless no declaration mentions its type.
    fn ask<R>(&self, question: Question<'_>, ask: impl FnOnce(Lookup<'_>) -> R) -> Option<R> {
        let qualifiers: Vec<Qualifier> = self.catalog.annotations.qualifiers(question.qualifiers);
        Some(ask(Lookup {
            ty: self.catalog.types.find(question.ty.id)?,
            qualifiers: &qualifiers,
            from: question.point.and_then(|it| self.wiring.crate_of_point(it)),
        }))
    }

    fn unsatisfied(&self, question: Question<'_>) -> Error {
        let reasons = self.ask(question, |lookup| {
            let left_out = self.wiring.resolve(lookup);
            let misses = self.wiring.near_misses(lookup, &left_out);

            let left_out = (left_out.iter())
                .map(|&it| format!("`{}` is left out of this partial boot", self.label(it)));
            let misses = misses.map(|miss| self.explain_miss(&miss, lookup.ty, question));
            left_out
                .chain(misses)
                .take(Diagnostic::MOST_RELATED)
                .collect::<Vec<_>>()
        });

        let mut clauses = vec![format!("no bean for {}", requirement(question))];
        clauses.extend(reasons.into_iter().flatten());
        clauses.extend(remedy_for_handle(question.ty.name()).map(str::to_owned));
        Error::new(ErrorKind::Unsatisfied, clauses.join("; "))
    }

    fn explain_miss(&self, miss: &NearMiss, ty: TypeId, question: Question<'_>) -> String {
        let annotations = &self.catalog.annotations;
        if let Loss::Lacks(lacking) = &miss.loss
            && let Some(text) = annotations.unknown_text(lacking, question.qualifiers)
        {
            let reason = self.wiring.explain_lack_of(miss.bean, &text);
            return format!("`{}` {reason}", self.label(miss.bean));
        }
        self.wiring.explain_miss(miss, ty)
    }
}

fn requirement(question: Question<'_>) -> String {
    match (question.ty.spelling(), question.qualifiers) {
        (name, qualifiers) if qualifiers.0.is_empty() => format!("`{name}`"),
        (name, qualifiers) => format!("`{name}` qualified `{qualifiers}`"),
    }
}

fn remedy_for_handle(ty: &str) -> Option<&'static str> {
    let (path, _) = ty.strip_prefix("cdi::")?.split_once('<')?;
    match path.rsplit("::").next()? {
        "Event" => Some("`Container::event` gives one even if nothing observes the event"),
        "Instance" => Some("`Container::instance` gives one even if no bean has the type"),
        _ => None,
    }
}
