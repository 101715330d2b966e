//! Giving an injection point the qualifiers that single out one bean.

use cdi_rules::Holder;
use cdi_rules::model::{AnnotationId, BeanId, PointId, Qualifier, crate_of};
use ra_ap_syntax::ast::{self, HasVisibility, VisibilityKind};
use ra_ap_syntax::{AstNode, SyntaxKind, SyntaxNode, TextRange};

use super::draft::{Draft, Drafted};
use super::layout::Splice;
use super::source::{attribute, code_start};
use super::stop::Stop;
use super::workshop::Workshop;

pub(super) fn draft(
    workshop: &Workshop<'_>,
    point: PointId,
    bean: BeanId,
    qualifiers: &[Qualifier],
) -> Drafted {
    let wiring = workshop.wiring();
    let declared = &wiring.model().points[point];
    let (source, ty) = workshop.find_own::<ast::Type>(declared.location)?;
    let member = ty
        .syntax()
        .ancestors()
        .find(|it| !ast::Type::can_cast(it.kind()));
    let member = member.filter(is_member).ok_or(Stop::Inapplicable)?;

    let (shown, label) = (wiring.qualifiers_text(qualifiers), &wiring.bean(bean).label);
    let action = match (declared.qualifiers.len(), qualifiers.len()) {
        (0, 1) => "Add the qualifier",
        (0, _) => "Add the qualifiers",
        _ => "Change the qualifiers to",
    };
    let mut draft = Draft::new(format!("{action} `{shown}`, to get `{label}`"));
    // Qualifiers that the user wrote say what is wanted, and it is not this bean.
    draft.safe_only_if(declared.qualifiers.is_empty());

    let mut values = Vec::new();
    for qualifier in qualifiers {
        values.push(match qualifier {
            Qualifier::Value(id) => {
                check_members(workshop, &mut draft, *id, point)?;
                let (deployment, at) = (workshop.deployment.id, source.position(&member));
                let spelled =
                    workshop
                        .analysis
                        .spell_annotation(deployment, &workshop.wired, *id, at)?;
                let value = spelled.ok_or(Stop::Inapplicable)?;
                draft.safe_only_if(value.is_certain);
                value.imports.into_iter().for_each(|it| draft.add(it));
                value.text
            }
            keyword => wiring.qualifier_text(keyword),
        });
    }
    let arguments = match qualifiers {
        [Qualifier::Default] => String::new(),
        _ => format!("({})", values.join(", ")),
    };

    let is_target = matches!(wiring.point(point).holder, Some(Holder::Target(_)));
    draft.edit(
        &source,
        set_arguments(&member, is_target, &arguments).ok_or(Stop::Inapplicable)?,
    );
    Ok(draft)
}

fn is_member(node: &SyntaxNode) -> bool {
    matches!(
        node.kind(),
        SyntaxKind::RECORD_FIELD | SyntaxKind::TUPLE_FIELD | SyntaxKind::PARAM
    )
}

fn set_arguments(member: &SyntaxNode, is_target: bool, arguments: &str) -> Option<Splice> {
    if let Some(meta) = attribute(member, &["inject", "delegate"]) {
        let after_path = meta.path()?.syntax().text_range().end();
        let written = TextRange::new(after_path, meta.syntax().text_range().end());
        return Some(Splice::replace(written, arguments));
    }

    // No macro would consume the attribute on a parameter of a plain request handler.
    let function = member.ancestors().find_map(ast::Fn::cast)?;
    let is_handler = is_target && attribute(function.syntax(), &["injectable"]).is_none();
    (!is_handler).then(|| Splice::insert(code_start(member), format!("#[inject{arguments}] ")))
}

/// Stops if `point` cannot write the value because a member is private.
fn check_members(
    workshop: &Workshop<'_>,
    draft: &mut Draft,
    value: AnnotationId,
    point: PointId,
) -> Drafted<()> {
    let model = workshop.wiring().model();
    let ty = &model.types[model.annotations[value].ty];
    let location = workshop.definition_of(model.annotations[value].ty);
    let Ok((_, definition)) = location.and_then(|it| workshop.find::<ast::Struct>(it)) else {
        draft.safe_only_if(false);
        return Ok(());
    };

    let user = workshop.wiring().point_label(point);
    let module = ty
        .name
        .rfind("::")
        .map_or("", |end| &ty.name[..end + "::".len()]);
    if user.starts_with(module) {
        return Ok(());
    }

    let is_same_crate = crate_of(&user) == crate_of(module);
    let fields = definition
        .field_list()
        .into_iter()
        .flat_map(|list| list.syntax().children());
    for field in fields.filter_map(ast::AnyHasVisibility::cast) {
        match field.visibility().map(|it| it.kind()) {
            Some(VisibilityKind::Pub) => {}
            Some(VisibilityKind::PubCrate) if is_same_crate => {}
            Some(_) if is_same_crate => draft.safe_only_if(false),
            _ => return Err(Stop::Inapplicable),
        }
    }
    Ok(())
}
