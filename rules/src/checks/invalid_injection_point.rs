//! `invalid-injection-point`: a built-in where it has no value.

use cdi_grammar::Code;

use super::subjects::at_point;
use crate::diagnostic::Diagnostic;
use crate::model::{Form, PointId, Qualifier, ScopeId};
use crate::settings::Settings;
use crate::wiring::{Holder, Wiring};

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for (id, _) in wiring.points_in_focus() {
        if let Some((reason, help)) = fault(wiring, id) {
            let message = format!("`{}` {reason}", wiring.point_label(id));
            found.push(at_point(wiring, Code::InvalidInjectionPoint, id, message).help(help));
        }
    }
}

fn fault(wiring: &Wiring, id: PointId) -> Option<(String, &'static str)> {
    let point = &wiring.model.points[id];
    if !point.form.is_built_in() || point.doubt.is_some() {
        return None;
    }
    let holder = wiring.points[id].holder?;

    let is_foreign = |qualifier: &&Qualifier| match qualifier {
        Qualifier::Default | Qualifier::Any => false,
        Qualifier::New => true,
        Qualifier::Name(_) | Qualifier::Value(_) => point.form != Form::Event,
    };
    if let Some(qualifier) = point.qualifiers.iter().find(is_foreign) {
        let reason = format!(
            "is a built-in, which is never `{}`",
            wiring.qualifier_text(qualifier)
        );
        return Some((reason, "remove the qualifier"));
    }

    match (point.form, holder) {
        (Form::EventMetadata, Holder::Observer(_)) => None,
        (Form::EventMetadata, _) => Some((
            "asks for `EventMetadata` where there is no event".to_owned(),
            "only the parameter of an observer can be `EventMetadata`",
        )),
        (Form::InjectionPoint, Holder::Bean(_) | Holder::Callback(_)) => {
            let owner = wiring
                .owner_of(id)
                .filter(|&it| wiring.beans[it].scope != ScopeId::DEPENDENT)?;
            let scope = wiring.scope_name(owner);
            Some((
                format!(
                    "asks for its `InjectionPoint`, but many points share a bean that is `{scope}`"
                ),
                "make the bean `Dependent`, so that each injection point gets its own",
            ))
        }
        (Form::InjectionPoint, _) => Some((
            "asks for an `InjectionPoint` where no bean is being injected".to_owned(),
            "only a `Dependent` bean or producer can inject `InjectionPoint`",
        )),
        _ => None,
    }
}
