//! What the container will do with the thing under the cursor, in words.

use cdi_rules::model::{BeanId, BeanKind, CallbackKind, Form, ObserverId, PointId, TypeId};
use cdi_rules::{Access, Chain, Diagnostic, Obstruction, Status, Verdict};
use ra_ap_syntax::TextRange;

use super::links::{Source, Target};
use super::subjects::Cursor;
use super::view::{View, distinct};
use crate::db::Db;
use crate::deployment::in_words;
use crate::finding::Spot;
use crate::{Analysis, Cancellable, FilePosition};

/// The description of what is at a position.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    /// What is described.
    pub range: TextRange,
    /// Markdown that also reads well as it is.
    pub text: String,
}

impl Analysis {
    /// Describes an injection point, bean, observer, binding or descriptor entry. Where
    /// deployments or profiles differ, it describes each.
    pub fn hover(&self, at: FilePosition, profile: Option<&str>) -> Cancellable<Option<Hover>> {
        let (cursor, views) = (self.cursor(at)?, self.views(profile)?);
        let (mut range, mut spots) = (None, Vec::new());
        let mut versions = Vec::<(String, Vec<&View>)>::new();

        for view in &views {
            let sources = cursor
                .sources(view)
                .into_iter()
                .map(|(it, range)| (view.describe_source(&it), range));
            let targets = cursor
                .targets(view)
                .into_iter()
                .map(|(it, range)| (view.describe_target(it), range));
            let (texts, ranges): (Vec<_>, Vec<_>) = sources
                .chain(targets)
                .filter(|(text, _)| !text.is_empty())
                .unzip();
            let Some(&covered) = ranges.first() else {
                continue;
            };
            range = Some(covered);
            spots.extend(spots_at(view, &cursor));

            let text = distinct(texts).join("\n\n");
            match versions.iter_mut().find(|(same, _)| *same == text) {
                Some((_, sharing)) => sharing.push(view),
                None => versions.push((text, vec![view])),
            }
        }
        let Some(range) = range else {
            return Ok(None);
        };
        let text = match &versions[..] {
            [(text, _)] => text.clone(),
            _ => self.run(|db| combine(db, &versions, &spots, &views))?,
        };
        Ok(Some(Hover { range, text }))
    }
}

/// The points and beans under the cursor.
fn spots_at(view: &View, cursor: &Cursor) -> impl Iterator<Item = Spot> {
    let points = cursor
        .sources(view)
        .into_iter()
        .filter_map(|(it, _)| match it {
            Source::Point(point) => Some(view.model().points[point].location),
            _ => None,
        });
    let targets = cursor
        .targets(view)
        .into_iter()
        .map(|(it, _)| view.location(it));
    points.chain(targets).map(|it| Spot::Place(it.into()))
}

/// Each version under the deployments that have it, with the fewest profiles that make for it.
fn combine(db: &dyn Db, versions: &[(String, Vec<&View>)], spots: &[Spot], all: &[View]) -> String {
    let all: Vec<_> = all.iter().map(|it| it.context.clone()).collect();
    let section = |(text, views): &(String, Vec<&View>)| {
        let having: Vec<_> = views.iter().map(|it| it.context.clone()).collect();
        let contexts = in_words(db, spots, &having, &all);
        format!("In {}:\n\n{text}", contexts.join(", "))
    };
    let sections: Vec<_> = versions.iter().map(section).collect();
    sections.join("\n\n---\n\n")
}

/// A headline with a list under it.
fn list(headline: impl Into<String>, items: impl IntoIterator<Item = String>) -> String {
    let mut text = headline.into();
    let mut items = items.into_iter().peekable();
    if items.peek().is_some() {
        text.push('\n');
    }

    for item in items.by_ref().take(Diagnostic::MOST_RELATED) {
        text += &format!("\n- {item}");
    }
    match items.count() {
        0 => text,
        more => format!("{text}\n- and {more} more"),
    }
}

/// As [`list`], or nothing when it would be empty.
fn list_if_any(headline: &str, items: impl IntoIterator<Item = String>) -> Option<String> {
    let mut items = items.into_iter().peekable();
    items.peek().is_some().then(|| list(headline, items))
}

fn paragraphs(all: impl IntoIterator<Item = Option<String>>) -> String {
    all.into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}

impl View {
    fn describe_source(&self, source: &Source<'_>) -> String {
        let targets = || self.targets(source).into_iter();
        let labels = || targets().map(|target| self.quote(target));

        match *source {
            Source::Point(point) => self.describe_point(point),
            Source::Binding(..) => list_if_any("Intercepted by:", labels())
                .unwrap_or_else(|| "No enabled interceptor serves this binding.".to_owned()),
            Source::Entry(..) => paragraphs(targets().map(|it| Some(self.describe_target(it)))),
            Source::Exclusion(..) => list_if_any("Excludes:", labels()).unwrap_or_default(),
        }
    }

    fn describe_target(&self, target: Target) -> String {
        match target {
            Target::Bean(bean) => self.describe_bean(bean),
            Target::Observer(observer) => self.describe_observer(observer),
            Target::Stereotype(index) => {
                let ty = self.model().stereotypes[index].ty;
                let beans = self
                    .wiring()
                    .beans()
                    .filter(|(_, bean)| bean.stereotypes.contains(&ty));
                list(
                    format!("Stereotype {}", self.quote(target)),
                    beans.map(|(id, _)| self.quote_bean(id)),
                )
            }
        }
    }

    fn describe_point(&self, id: PointId) -> String {
        let (wiring, point) = (self.wiring(), &self.model().points[id]);
        let beans = &*wiring.point(id).beans;
        let labels = || beans.iter().map(|&bean| self.summarize(bean));
        let required = wiring.requirement_text(point.ty, &point.qualifiers);

        let outcome = match wiring.point(id).verdict {
            Verdict::Inactive => return self.describe_dormant(id),
            _ if point.form == Form::Event => return self.describe_event(id),
            _ if point.form.is_built_in() => return "Provided by the container.".to_owned(),
            _ if point.is_delegate => {
                return list_if_any("Decorates:", labels())
                    .unwrap_or_else(|| "Decorates no bean.".to_owned());
            }
            Verdict::Unsatisfied => format!("Unsatisfied: no bean is {required}."),
            Verdict::Ambiguous => list(
                format!("Ambiguous: these beans are all {required}:"),
                labels(),
            ),
            Verdict::Unverified(obstacle) => {
                let doubt = format!(
                    "Not verified: {}.",
                    self.model().obstacles[obstacle].description
                );
                paragraphs([
                    Some(doubt),
                    list_if_any("As far as can be seen it gets:", labels()),
                ])
            }
            Verdict::Resolved => match *beans {
                [] => format!("Gets nothing: no bean is {required}."),
                [bean] => list(
                    format!("Gets {}, {}", self.quote_bean(bean), self.access(id, bean)),
                    self.facts(bean, Some(point.ty)),
                ),
                _ => list(
                    "Gets, in order:",
                    beans
                        .iter()
                        .map(|&it| format!("{}, {}", self.summarize(it), self.access(id, it))),
                ),
            },
        };

        let misses = wiring.near_misses(wiring.lookup_of(id), beans);
        let misses = misses.map(|miss| wiring.explain_miss(&miss, point.ty));
        paragraphs([Some(outcome), list_if_any("Not chosen:", misses)])
    }

    fn describe_dormant(&self, point: PointId) -> String {
        let never = match self.wiring().owner_of(point) {
            Some(owner) => format!(
                "Never injected: {} {}.",
                self.quote_bean(owner),
                self.wiring().explain_status(owner)
            ),
            None => "Never injected: it is excluded.".to_owned(),
        };
        let labels = self
            .would_get(point)
            .into_iter()
            .map(|bean| self.summarize(bean));
        paragraphs([Some(never), list_if_any("It would get:", labels)])
    }

    fn describe_event(&self, point: PointId) -> String {
        let reached: Vec<_> = self.observers_reached(point).collect();
        let of_type = self.wiring().observers_of(self.model().points[point].ty);
        let others = of_type.iter().filter(|it| !reached.contains(it));

        let line = |&id: &ObserverId| {
            let observer = &self.model().observers[id];
            let by = if observer.effects.awaits {
                "fire_async"
            } else {
                "fire"
            };
            let observed = self
                .wiring()
                .requirement_text(observer.event, &observer.qualifiers);
            format!(
                "{} observes {observed}, by `{by}`",
                self.quote(Target::Observer(id))
            )
        };
        let notified = list_if_any("Notifies, in order:", reached.iter().map(line));
        paragraphs([
            notified.or_else(|| Some("Notifies no observer.".to_owned())),
            list_if_any("Only with other qualifiers:", others.map(line)),
        ])
    }

    fn describe_bean(&self, id: BeanId) -> String {
        let (wiring, declared) = (self.wiring(), &self.model().beans[id]);
        let bean = wiring.bean(id);
        let kind = match declared.kind {
            BeanKind::Producer(_) => "Producer",
            BeanKind::Supplied { .. } => "Supplied bean",
            BeanKind::Interceptor => "Interceptor",
            BeanKind::Decorator => "Decorator",
            BeanKind::Struct | BeanKind::Synthetic(_) | BeanKind::Override => "Bean",
        };
        let status = match bean.status {
            Status::Enabled => String::new(),
            _ => format!(", which {}", wiring.explain_status(id)),
        };

        let mut facts = Vec::new();
        if !declared.is_wrapper() {
            let types: Vec<_> = bean.types.iter().map(|&ty| wiring.type_name(ty)).collect();
            facts.push(format!("Types: `{}`", types.join("`, `")));
            facts.extend(self.facts(id, None));
        }
        facts.extend(
            bean.priority
                .map(|priority| format!("Priority: {priority}")),
        );
        facts.extend(
            bean.is_made_at_boot
                .then(|| "Created during boot".to_owned()),
        );
        list(format!("{kind} {}{status}", self.quote_bean(id)), facts)
    }

    fn describe_observer(&self, id: ObserverId) -> String {
        let (wiring, observer) = (self.wiring(), &self.model().observers[id]);
        let observed = wiring.requirement_text(observer.event, &observer.qualifiers);
        let headline = match wiring.observer(id).is_enabled {
            true => format!("Observes {observed}"),
            false => format!("Would observe {observed}, but is not enabled"),
        };

        let chain = self.chain(&wiring.observer(id).chain, &[]);
        list(
            headline,
            chain.map(|chain| format!("Notifications pass through: {chain}")),
        )
    }

    /// The scope and qualifiers of a bean, and what wraps it when it is reached as `ty`, or at all.
    fn facts(&self, id: BeanId, ty: Option<TypeId>) -> Vec<String> {
        let (wiring, bean) = (self.wiring(), self.wiring().bean(id));
        let mut facts = vec![format!("Scope: `{}`", wiring.scope_name(id))];
        if !bean.qualifiers.is_empty() {
            facts.push(format!(
                "Qualifiers: `{}`",
                wiring.qualifiers_text(&bean.qualifiers)
            ));
        }
        let Some(wrapping) = &bean.wrapping else {
            return facts;
        };

        let decorators: Vec<_> = wiring.decorators(id, ty).collect();
        let usual = self.chain(&wrapping.bean_chain, &decorators);
        facts.extend(
            usual
                .iter()
                .map(|chain| format!("Calls pass through: {chain}")),
        );
        for (method, chain) in &wrapping.method_chains {
            let method = &self.model().bound_methods[*method];
            let own = self.chain(chain, &decorators);
            if method
                .trait_type
                .is_some_and(|it| wiring.has_methods_of(ty, it))
                && own != usual
            {
                facts.push(format!(
                    "Calls to `{}` pass through: {}",
                    method.ident,
                    own.as_deref().unwrap_or("nothing")
                ));
            }
        }
        facts
    }

    /// The interceptors and then the decorators around a call, outermost first.
    fn chain(&self, chain: &Chain, decorators: &[BeanId]) -> Option<String> {
        let interceptors = self
            .wiring()
            .interceptors(chain, CallbackKind::AroundInvoke);
        let decorators = decorators
            .iter()
            .map(|&it| format!("{} (decorator)", self.quote_bean(it)));
        let links: Vec<_> = interceptors
            .map(|it| self.quote_bean(it))
            .chain(decorators)
            .collect();
        (!links.is_empty()).then(|| links.join(" → "))
    }

    fn access(&self, point: PointId, bean: BeanId) -> &'static str {
        match self.wiring().access_at(point, bean) {
            Ok(Access::Direct) if self.model().points[point].form == Form::Cloned => "as a clone",
            Ok(Access::Direct) => "directly",
            Ok(Access::Proxy) => "through a client proxy",
            Ok(Access::Fresh) => "as a new dependent instance",
            Ok(Access::Lazy) => "through a lazy handle",
            Err(Obstruction::NeedsProxy) => "which needs a client proxy that this type cannot have",
            Err(Obstruction::BypassesWrappers) => {
                "whose interceptors and decorators this type would bypass"
            }
        }
    }

    fn summarize(&self, bean: BeanId) -> String {
        format!(
            "{} (`{}`)",
            self.quote_bean(bean),
            self.wiring().scope_name(bean)
        )
    }

    fn quote_bean(&self, bean: BeanId) -> String {
        self.quote(Target::Bean(bean))
    }

    fn quote(&self, target: Target) -> String {
        let label = match target {
            Target::Bean(id) => &self.wiring().bean(id).label,
            Target::Observer(id) => &self.wiring().observer(id).label,
            Target::Stereotype(index) => &self.model().stereotypes[index].path,
        };
        format!("`{label}`")
    }
}
