//! A deployment as boxes and arrows, which every drawing of it shares.

use std::collections::HashMap;

use cdi_rules::graph::{Bean, Deployment, Injection, Observer};
use serde::Serialize;

/// The boxes and arrows of one deployment.
#[derive(Debug, Serialize)]
pub(super) struct Diagram<'a> {
    pub(super) name: &'a str,
    pub(super) nodes: Vec<Node<'a>>,
    pub(super) edges: Vec<Edge<'a>>,
    #[serde(skip)]
    ids: HashMap<(Role, &'a str), NodeId>,
}

/// The position of a node in its diagram.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct NodeId(pub(super) usize);

#[derive(Debug, Serialize)]
pub(super) struct Node<'a> {
    pub(super) role: Role,
    /// A path, or for an event or a missing bean a type.
    pub(super) label: &'a str,
    pub(super) bean: Option<&'a Bean>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Role {
    Bean,
    /// A function or struct that is injected into without being a bean.
    Client,
    Event,
    /// Stands where an injection point needs a bean and none is known.
    Missing,
}

#[derive(Debug, Serialize)]
pub(super) struct Edge<'a> {
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    pub(super) link: Link,
    pub(super) label: &'a str,
    pub(super) injection: Option<&'a Injection>,
}

/// What an arrow means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Link {
    /// An injection point that is filled when its owner is made.
    Direct,
    /// A handle, an event, or a point that could not be verified.
    Lazy,
    /// From a bean to its declaring bean, interceptor or decorator.
    Structural,
    /// An unsatisfied or ambiguous injection point.
    Faulty,
}

impl<'a> Diagram<'a> {
    pub(super) fn new(deployment: &'a Deployment) -> Self {
        let mut diagram = Self {
            name: &deployment.name,
            nodes: Vec::new(),
            edges: Vec::new(),
            ids: HashMap::new(),
        };

        for bean in &deployment.beans {
            let NodeId(index) = diagram.node(Role::Bean, &bean.label);
            diagram.nodes[index].bean = Some(bean);
        }
        for injection in &deployment.injections {
            diagram.add_injection(injection);
        }
        for bean in &deployment.beans {
            diagram.add_structure(bean);
        }
        for observer in &deployment.observers {
            diagram.add_observer(observer);
        }
        diagram
    }

    fn node(&mut self, role: Role, label: &'a str) -> NodeId {
        *self.ids.entry((role, label)).or_insert_with(|| {
            self.nodes.push(Node {
                role,
                label,
                bean: None,
            });
            NodeId(self.nodes.len() - 1)
        })
    }

    fn add_injection(&mut self, injection: &'a Injection) {
        // A delegate is the reverse of the arrow from the decorated bean.
        if matches!(injection.form, "built-in" | "delegate") {
            return;
        }

        let (holder, label) = injection.point.rsplit_once("::").unwrap_or_default();
        let from = match &injection.owner {
            Some(owner) => self.node(Role::Bean, owner),
            None => self.node(Role::Client, holder),
        };
        let link = match (injection.verdict, injection.form) {
            ("unsatisfied" | "ambiguous", _) => Link::Faulty,
            ("unverified", _) | (_, "current" | "instance" | "event") => Link::Lazy,
            _ => Link::Direct,
        };

        let targets = if injection.form == "event" {
            vec![self.node(Role::Event, &injection.ty)]
        } else if injection.targets.is_empty() && injection.verdict != "resolved" {
            vec![self.node(Role::Missing, &injection.ty)]
        } else {
            let beans = injection.targets.iter();
            beans.map(|bean| self.node(Role::Bean, bean)).collect()
        };
        self.edges.extend(targets.into_iter().map(|to| Edge {
            from,
            to,
            link,
            label,
            injection: Some(injection),
        }));
    }

    fn add_structure(&mut self, bean: &'a Bean) {
        let from = self.node(Role::Bean, &bean.label);
        let declaring = bean.declared_in.iter().map(|it| (it, "declared in"));
        let wrappers = bean.wrapped_by.iter().map(|it| (it, "wrapped by"));

        for (other, label) in declaring.chain(wrappers) {
            let to = self.node(Role::Bean, other);
            self.edges.push(Edge {
                from,
                to,
                link: Link::Structural,
                label,
                injection: None,
            });
        }
    }

    fn add_observer(&mut self, observer: &'a Observer) {
        let from = self.node(Role::Event, &observer.event);
        let to = match &observer.owner {
            Some(owner) => self.node(Role::Bean, owner),
            None => self.node(Role::Client, &observer.id),
        };
        self.edges.push(Edge {
            from,
            to,
            link: Link::Lazy,
            label: "observed by",
            injection: None,
        });
    }
}

impl Node<'_> {
    /// The line under its label.
    pub(super) fn caption(&self) -> String {
        match (self.bean, self.role) {
            (Some(bean), _) => {
                let kind = (bean.kind != "struct").then_some(bean.kind);
                let qualifiers = bean.qualifiers.iter().map(String::as_str);
                let words = kind
                    .into_iter()
                    .chain([bean.scope.as_str()])
                    .chain(qualifiers.filter(|&it| it != "default"));
                words.collect::<Vec<_>>().join(", ")
            }
            (None, Role::Event) => "event".to_owned(),
            (None, Role::Missing) => "no bean found".to_owned(),
            (None, Role::Bean | Role::Client) => "not a bean".to_owned(),
        }
    }
}
