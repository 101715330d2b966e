//! `unproxyable-dependency`.

use cdi_grammar::Code;

use super::subjects::at_point;
use crate::diagnostic::{Diagnostic, Remedy};
use crate::model::{BeanId, BeanKind, Form, PointId, Shape, TypeId, Unproxyable};
use crate::settings::Settings;
use crate::wiring::{Obstruction, Wiring};

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for (id, point) in wiring.points_in_focus() {
        let declared = &wiring.model.points[id];
        let Shape::Final(why) = &wiring.model.types[declared.ty].shape else {
            continue;
        };
        if declared.is_delegate || declared.form == Form::Instance {
            continue;
        }

        let obstructed = |&bean: &BeanId| Some((bean, wiring.access_at(id, bean).err()?));
        if let Some((bean, obstruction)) = point.resolved().iter().find_map(obstructed) {
            found.push(report(wiring, id, bean, obstruction, why));
        }
    }
}

fn report(
    wiring: &Wiring,
    point: PointId,
    bean: BeanId,
    obstruction: Obstruction,
    why: &Unproxyable,
) -> Diagnostic {
    let declared = &wiring.model.points[point];
    let (holder, label) = (wiring.point_label(point), &wiring.beans[bean].label);
    let (ty, location) = (
        wiring.type_name(declared.ty),
        wiring.model.beans[bean].location,
    );

    let start = |message| at_point(wiring, Code::UnproxyableDependency, point, message);
    let diagnostic = match obstruction {
        Obstruction::NeedsProxy => {
            let scope = wiring.scope_name(bean);
            let is_own_struct = wiring.bean_of_struct(declared.ty) == Some(bean);
            let subject = if is_own_struct {
                "a struct".to_owned()
            } else {
                format!("`{ty}`")
            };
            start(format!(
                "`{holder}` needs a proxy for `{label}`, but {subject} cannot have one"
            ))
            .cause(format!(
                "`{label}` needs a proxy, but {subject} cannot have one"
            ))
            .related(
                location,
                format!("`{label}` is `{scope}`, so each call must find the current instance"),
            )
        }
        Obstruction::BypassesWrappers => {
            let wrapper = wiring.call_wrappers(bean).next().unwrap_or(bean);
            let is_decorator = wiring.model.beans[wrapper].kind == BeanKind::Decorator;
            let verb = if is_decorator {
                "decorated"
            } else {
                "intercepted"
            };
            let wrapper = &wiring.beans[wrapper].label;
            let asks = if wiring.is_lookup(point) {
                "looks up"
            } else {
                "injects"
            };
            start(format!(
                "`{holder}` {asks} `{label}` as `{ty}`, which would bypass `{wrapper}`"
            ))
            .cause(format!(
                "to take `{label}` as `{ty}` would bypass `{wrapper}`"
            ))
            .related(location, format!("`{label}` is {verb} by `{wrapper}`"))
        }
    };
    advise(
        wiring,
        diagnostic.label(why.describe()),
        (point, bean),
        obstruction,
        why,
    )
}

fn advise(
    wiring: &Wiring,
    mut diagnostic: Diagnostic,
    (point, bean): (PointId, BeanId),
    obstruction: Obstruction,
    why: &Unproxyable,
) -> Diagnostic {
    let declared = &wiring.model.points[point];
    let ty = wiring.type_name(declared.ty);

    let mut advice = Vec::new();
    match why {
        Unproxyable::Concrete => advice.push(interface_advice(wiring, point, bean)),
        Unproxyable::PlainTrait => {
            advice.push(format!(
                "put `#[interface]` on `{}`",
                ty.trim_start_matches("dyn ")
            ));
            diagnostic.remedies.push(Remedy::MakeInterface(declared.ty));
        }
        Unproxyable::Receiver { method } => advice.push(format!("let `{method}` take `&self`")),
        Unproxyable::Borrows { method } => {
            advice.push(format!("let `{method}` return an owned value"))
        }
        Unproxyable::Supertrait { name } => {
            advice.push(format!("make `{name}` a proxyable `#[interface]`"))
        }
    }
    if obstruction == Obstruction::NeedsProxy && wiring.is_lookup(point) {
        advice.push("call `current()`, and `get()` on that at each use".to_owned());
    } else if obstruction == Obstruction::NeedsProxy {
        if declared.form == Form::All {
            advice.push(format!("inject `Instance<{ty}>`"));
        } else {
            advice.push(format!(
                "inject `Current<{ty}>` and call `get()` at each use"
            ));
        }
        if matches!(declared.form, Form::Shared | Form::Cloned) {
            diagnostic.remedies.push(Remedy::UseCurrent(point));
        }
    }
    diagnostic.help(advice.join(", or "))
}

fn interface_advice(wiring: &Wiring, point: PointId, bean: BeanId) -> String {
    let is_interface =
        |&&ty: &&TypeId| matches!(wiring.model.types[ty].shape, Shape::Interface { .. });
    let interfaces = wiring.beans[bean].types.iter().filter(is_interface);
    match interfaces.map(|&ty| wiring.type_name(ty)).min() {
        Some(interface) if wiring.is_lookup(point) => format!("look up `{interface}`"),
        Some(interface) => format!("inject `Arc<{interface}>`"),
        None if wiring.is_lookup(point) => "look it up by an `#[interface]` trait".to_owned(),
        None => "inject the bean by an `#[interface]` trait".to_owned(),
    }
}
