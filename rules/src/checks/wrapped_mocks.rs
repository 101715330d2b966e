//! A stand-in that is to go inside the wrappers of a bean, and cannot.
//!
//! A test of those wrappers would otherwise pass without them.

use cdi_grammar::Code;

use crate::diagnostic::Diagnostic;
use crate::model::BeanId;
use crate::settings::Settings;
use crate::wiring::Wiring;

pub(super) fn check(wiring: &Wiring, _: &Settings<'_>, found: &mut Vec<Diagnostic>) {
    for (id, bean, wired) in wiring.beans_in_focus() {
        if bean.attributes.is_wrapped && wired.is_active {
            found.extend(match wired.stands_for {
                Some(original) => left_out_decorator(wiring, id, original),
                None => Some(without_original(wiring, id)),
            });
        }
    }
}

fn without_original(wiring: &Wiring, id: BeanId) -> Diagnostic {
    let bean = &wiring.model.beans[id];
    let wanted = wiring.requirement_text(bean.ty, &bean.attributes.qualifiers);
    let message = format!("no bean for {wanted}, whose wrappers `mock_wrapped` is to keep");

    Diagnostic::new(Code::UnsatisfiedDependency, bean.location, message)
        .help("enable the bean in this boot, or call `mock`")
        .about(id)
        .unless_hidden(&wiring.model, bean.ty)
}

/// A decorator of a related interface needs a delegate of that, and the stand-in has only its own.
fn left_out_decorator(wiring: &Wiring, id: BeanId, original: BeanId) -> Option<Diagnostic> {
    let bean = &wiring.model.beans[id];
    let mut decorators = wiring.decorators(original, Some(bean.ty));
    let left_out = decorators.find(|&it| wiring.decorators(id, None).all(|kept| kept != it))?;
    let delegate = &wiring.model.points[wiring.delegate_of(left_out)?];

    let (label, ty) = (&wiring.beans[left_out].label, wiring.type_name(bean.ty));
    let message = format!("`{label}` cannot decorate a mock of `{ty}`");
    let diagnostic = Diagnostic::new(Code::InvalidDecorator, bean.location, message)
        .related(
            delegate.location,
            format!("its delegate is a `{}`", wiring.type_name(delegate.ty)),
        )
        .help("replace the bean with an alternative that has both types");
    Some(diagnostic.about(id))
}
