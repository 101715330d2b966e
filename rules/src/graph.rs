//! The document that `cdi-lint graph --format json` and `wiring().to_json()` both give.
//!
//! Fields may be added to it, but none is removed or changes its meaning within a version.

use serde::Serialize;

use crate::model::{BeanId, BeanKind, Form, Location, PointId, SmolStr, Table};
use crate::wiring::{Verdict, Wiring};

/// Gives the file and the line, from 1, of a location.
pub type Locate<'a> = &'a dyn Fn(Location) -> (String, u32);

/// The wiring of some deployments.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Graph {
    version: u32,
    /// The deployments.
    pub deployments: Vec<Deployment>,
}

/// The wiring of one deployment.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Deployment {
    /// The name of its binary.
    pub name: String,
    /// The call that boots it. The container does not know that, and a library has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub boot: Option<Boot>,
    /// Its active beans, by label. Those built in are left out unless something uses them.
    pub beans: Vec<Bean>,
    /// Its active injection points, by path.
    pub injections: Vec<Injection>,
    /// Its active observers, by path.
    pub observers: Vec<Observer>,
}

/// Where a [`Deployment`] boots.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Boot {
    /// The file.
    pub file: String,
    /// The line.
    pub line: u32,
}

/// A bean in a [`Deployment`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Bean {
    /// The path where it is defined.
    pub id: SmolStr,
    /// Its id with the arguments of `each(..)`, which tells instantiations apart.
    pub label: SmolStr,
    /// `struct`, `producer`, `supplied`, `synthetic`, `mock`, `interceptor` or `decorator`.
    pub kind: &'static str,
    /// The name of its scope.
    pub scope: String,
    /// Its bean types.
    pub types: Vec<String>,
    /// Its qualifiers, without `any`.
    pub qualifiers: Vec<String>,
    /// Its name.
    pub name: Option<SmolStr>,
    /// The label of the bean in which this producer is declared.
    pub declared_in: Option<SmolStr>,
    /// The labels of its interceptors and then its decorators, outermost first.
    pub wrapped_by: Vec<SmolStr>,
    /// The path of the disposer of this producer.
    pub disposed_by: Option<SmolStr>,
    /// Its file.
    pub file: String,
    /// Its line.
    pub line: u32,
}

/// An injection point in a [`Deployment`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Injection {
    /// Its path.
    pub point: String,
    /// The label of the bean in which it stands.
    pub owner: Option<SmolStr>,
    /// `shared`, `optional`, `all`, `cloned`, `current`, `instance`, `event`, `built-in` or
    /// `delegate`.
    pub form: &'static str,
    /// The required type.
    #[serde(rename = "type")]
    pub ty: String,
    /// The qualifiers that are written on it.
    pub qualifiers: Vec<String>,
    /// `resolved`, `unsatisfied`, `ambiguous` or `unverified`.
    pub verdict: &'static str,
    /// Its file.
    pub file: String,
    /// Its line.
    pub line: u32,
    /// The ids of the beans that it gets, in order. For an unverified point, those that could
    /// be seen; for an unsatisfied or ambiguous one, none.
    pub resolved: Vec<SmolStr>,
    /// The labels of the same beans or, for an ambiguous point, of those that are tied.
    pub targets: Vec<SmolStr>,
}

/// An observer in a [`Deployment`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Observer {
    /// The path of its function.
    pub id: SmolStr,
    /// The label of the bean that declares it.
    pub owner: Option<SmolStr>,
    /// The type that it observes.
    pub event: String,
    /// Its file.
    pub file: String,
    /// Its line.
    pub line: u32,
}

impl Graph {
    /// The document for these deployments.
    pub fn new(deployments: Vec<Deployment>) -> Self {
        Self {
            version: 1,
            deployments,
        }
    }

    /// The document as JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("strings, numbers and lists always serialize")
    }
}

impl Deployment {
    /// Describes a wiring.
    pub fn new(name: impl Into<String>, wiring: &Wiring, locate: Locate<'_>) -> Self {
        let is_shown = shown_beans(wiring);
        let is_shown = |bean: BeanId| is_shown[bean];

        let beans = wiring.beans.ids().filter(|&id| is_shown(id));
        let mut beans: Vec<_> = beans.map(|id| Bean::new(wiring, id, locate)).collect();
        beans.sort_by(|a, b| (&a.label, a.line).cmp(&(&b.label, b.line)));

        let points = wiring
            .active_points()
            .filter(|&(id, _)| !wiring.is_lookup(id) && wiring.owner_of(id).is_none_or(is_shown));
        let mut injections: Vec<_> = points
            .map(|(id, _)| Injection::new(wiring, id, locate))
            .collect();
        injections.sort_by(|a, b| (&a.point, a.line).cmp(&(&b.point, b.line)));

        let observers = wiring
            .observers
            .iter()
            .filter(|(_, it)| it.is_active && it.bean.is_none_or(is_shown));
        let observers = observers.map(|(id, wired)| {
            let declared = &wiring.model.observers[id];
            let (file, line) = locate(declared.location);
            let owner = wired.bean.map(|bean| wiring.beans[bean].label.clone());
            let event = wiring.type_name(declared.event).to_owned();
            Observer {
                id: wired.label.clone(),
                owner,
                event,
                file,
                line,
            }
        });
        let mut observers: Vec<_> = observers.collect();
        observers.sort_by(|a, b| a.id.cmp(&b.id));

        Self {
            name: name.into(),
            boot: None,
            beans,
            injections,
            observers,
        }
    }
}

fn shown_beans(wiring: &Wiring) -> Table<BeanId, bool> {
    let mut is_shown = wiring.beans.map(|_, _| false);
    let own = wiring
        .beans
        .iter()
        .filter(|(_, it)| it.is_active && !it.is_built_in());
    let unowned = wiring.active_points().filter(|&(id, _)| {
        let is_own = |owner: BeanId| !wiring.beans[owner].is_built_in();
        !wiring.is_lookup(id) && wiring.owner_of(id).is_none_or(is_own)
    });

    let mut pending: Vec<_> = own.map(|(id, _)| id).collect();
    pending.extend(unowned.flat_map(|(_, point)| point.beans.iter()));
    while let Some(bean) = pending.pop() {
        if std::mem::replace(&mut is_shown[bean], true) {
            continue;
        }
        pending.extend(
            wiring
                .wrappers(bean)
                .into_iter()
                .chain(wiring.beans[bean].declaring_bean),
        );
        if wiring.beans[bean].is_built_in() {
            pending.extend(
                wiring
                    .creation_points(bean)
                    .flat_map(|it| wiring.points[it].beans.iter()),
            );
        }
    }
    is_shown
}

impl Bean {
    fn new(wiring: &Wiring, id: BeanId, locate: Locate<'_>) -> Self {
        let (declared, wired) = (&wiring.model.beans[id], &wiring.beans[id]);
        let label = |id: BeanId| wiring.beans[id].label.clone();
        let (file, line) = locate(declared.location);

        Self {
            id: wired.path.clone(),
            label: label(id),
            kind: match declared.kind {
                BeanKind::Struct => "struct",
                BeanKind::Producer(_) => "producer",
                BeanKind::Supplied { .. } => "supplied",
                BeanKind::Synthetic(_) => "synthetic",
                BeanKind::Override => "mock",
                BeanKind::Interceptor => "interceptor",
                BeanKind::Decorator => "decorator",
            },
            scope: wiring.scope_name(id).to_owned(),
            types: sorted(
                wired
                    .types
                    .iter()
                    .map(|&ty| wiring.type_name(ty).to_owned()),
            ),
            qualifiers: sorted(wired.qualifiers.iter().map(|it| wiring.qualifier_text(it))),
            name: wired.name.clone(),
            declared_in: wired.declaring_bean.map(label),
            wrapped_by: wiring.wrappers(id).into_iter().map(label).collect(),
            disposed_by: (wired.disposer.map(|it| &wiring.model.disposers[it]))
                .map(|it| wiring.member_label(&it.module, it.home, &it.ident)),
            file,
            line,
        }
    }
}

fn sorted(texts: impl Iterator<Item = String>) -> Vec<String> {
    let mut texts: Vec<_> = texts.collect();
    texts.sort();
    texts
}

impl Injection {
    fn new(wiring: &Wiring, id: PointId, locate: Locate<'_>) -> Self {
        let (declared, wired) = (&wiring.model.points[id], &wiring.points[id]);
        let (file, line) = locate(declared.location);
        let beans = || wired.beans.iter().map(|&bean| &wiring.beans[bean]);

        Self {
            point: wiring.point_label(id),
            owner: wiring
                .owner_of(id)
                .map(|bean| wiring.beans[bean].label.clone()),
            form: match declared.form {
                _ if declared.is_delegate => "delegate",
                Form::Shared => "shared",
                Form::Optional => "optional",
                Form::All => "all",
                Form::Cloned => "cloned",
                Form::Current => "current",
                Form::Instance => "instance",
                Form::Event => "event",
                Form::InjectionPoint
                | Form::EventMetadata
                | Form::Conversation
                | Form::Container => "built-in",
            },
            ty: wiring.type_name(declared.ty).to_owned(),
            qualifiers: sorted(
                declared
                    .qualifiers
                    .iter()
                    .map(|it| wiring.qualifier_text(it)),
            ),
            verdict: match wired.verdict {
                Verdict::Resolved | Verdict::Inactive => "resolved",
                Verdict::Unsatisfied => "unsatisfied",
                Verdict::Ambiguous => "ambiguous",
                Verdict::Unverified(_) => "unverified",
            },
            file,
            line,
            resolved: beans()
                .filter(|_| wired.verdict != Verdict::Ambiguous)
                .map(|it| it.path.clone())
                .collect(),
            targets: beans().map(|it| it.label.clone()).collect(),
        }
    }
}
