//! Beans and injection points, put into words.

use cdi_rules::model::{BeanId, Form, PointId};
use cdi_rules::{Access, Code, Diagnostic, Obstruction, Status, Verdict, Wiring};

/// What decides where a bean is injected, and what stands around it.
pub(super) fn facts(wiring: &Wiring, id: BeanId) -> Vec<String> {
    let bean = wiring.bean(id);
    let mut traits = vec![wiring.scope_name(id).to_owned()];
    if !wiring.model().beans[id].is_wrapper() {
        traits.push(format!(
            "qualified `{}`",
            wiring.qualifiers_text(&bean.qualifiers)
        ));
    }
    traits.extend(bean.priority.map(|priority| format!("priority {priority}")));

    let mut facts = vec![traits.join(", ")];
    if bean.status != Status::Enabled {
        facts.push(wiring.explain_status(id));
    }
    let is_of_value = |it: &Diagnostic| {
        it.code == Code::UnsatisfiedDependency && it.bean == Some(id) && it.point.is_none()
    };
    if wiring.diagnostics().iter().any(is_of_value) {
        facts.push("is `supplied`, and this boot is given no value for it".to_owned());
    }
    if let wrappers @ [_, ..] = wiring.wrappers(id).as_slice() {
        facts.push(format!("is wrapped by {}", labels(wiring, wrappers)));
    }
    facts
}

/// What a point asks for, as the heading of a list of points.
pub(super) fn request(wiring: &Wiring, point: PointId) -> String {
    let declared = &wiring.model().points[point];
    let wanted = wiring.requirement_text(declared.ty, &declared.qualifiers);
    match declared.form {
        _ if declared.is_delegate => format!("Decorated as {wanted} through"),
        Form::Event => format!("Fired as {wanted} through"),
        Form::Instance => format!("Looked up at run time as {wanted} through"),
        _ => format!("Asked for as {wanted} by"),
    }
}

/// What a point gets.
pub(super) fn outcome(wiring: &Wiring, point: PointId) -> Vec<String> {
    let (declared, wired) = (&wiring.model().points[point], wiring.point(point));
    let beans = || labels(wiring, &wired.beans);

    let line = match wired.verdict {
        Verdict::Ambiguous => format!("is ambiguous between {}", beans()),
        Verdict::Unsatisfied => "is unsatisfied".to_owned(),
        Verdict::Unverified(id) => format!(
            "cannot be verified: {}",
            wiring.model().obstacles[id].description
        ),
        _ if declared.form == Form::Event => return Vec::new(),
        _ if declared.form.is_built_in() => "is filled by the container".to_owned(),
        _ if wired.beans.is_empty() => "gets no bean".to_owned(),
        _ if declared.is_delegate => format!("decorates {}", beans()),
        Verdict::Resolved | Verdict::Inactive => {
            return wired
                .beans
                .iter()
                .map(|&bean| delivery(wiring, point, bean))
                .collect();
        }
    };
    vec![line]
}

fn delivery(wiring: &Wiring, point: PointId, bean: BeanId) -> String {
    let how = match wiring.access_at(point, bean) {
        Ok(Access::Direct) => "",
        Ok(Access::Proxy) => ", through a client proxy",
        Ok(Access::Fresh) => ", as a new instance",
        Ok(Access::Lazy) => ", on demand",
        Err(Obstruction::NeedsProxy) => ", but cannot have the proxy that its scope needs",
        Err(Obstruction::BypassesWrappers) => ", but would bypass its interceptors or decorators",
    };
    format!("gets `{}`{how}", wiring.bean(bean).label)
}

fn labels(wiring: &Wiring, beans: &[BeanId]) -> String {
    let labels: Vec<_> = beans
        .iter()
        .map(|&id| format!("`{}`", wiring.bean(id).label))
        .collect();
    labels.join(", ")
}
