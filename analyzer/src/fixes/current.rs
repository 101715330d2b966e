//! Turning an injection point into a `Current<T>`.

use cdi_rules::Code;
use cdi_rules::model::{Form, PointId};
use ra_ap_syntax::ast::{self, HasGenericArgs, HasName};
use ra_ap_syntax::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken};

use super::draft::{Draft, Drafted};
use super::layout::{Splice, separator};
use super::source::{Source, last_name, owner_name, path_of};
use super::stop::Stop;
use super::workshop::Workshop;

pub(super) fn draft(workshop: &Workshop<'_>, point: PointId) -> Drafted {
    let wiring = workshop.wiring();
    let declared = &wiring.model().points[point];
    let (source, ty) = workshop.find_own::<ast::Type>(declared.location)?;
    let member = ty.syntax().parent().ok_or(Stop::Inapplicable)?;

    let mut draft = Draft::new(format!(
        "Inject `Current<{}>`",
        wiring.type_name(declared.ty)
    ));
    // Code in other files may use the field, and expects its old type.
    draft.safe_only_if(false);

    let handle = workshop.spell_ours(&mut draft, "Current", source.position(&member))?;
    let retyped = format!(
        "{handle}<{}>",
        required_type(workshop, &mut draft, point, &source, &ty)?
    );
    draft.edit(&source, Splice::replace(ty.syntax().text_range(), &retyped));

    let code = workshop.diagnostic.code;
    let field = match ast::Param::cast(member.clone()) {
        Some(parameter) => storing_field(&parameter),
        None => Some(member.clone()),
    };
    match field {
        Some(field) => {
            if let Some(ty) = field.children().find_map(ast::Type::cast) {
                draft.edit(&source, Splice::replace(ty.syntax().text_range(), &retyped));
            }
            // An async bean needs `get_async`, and so callers that only the user can make async.
            for token in field_uses(&field)
                .iter()
                .filter(|_| code != Code::AsyncDependency)
            {
                draft.edit(&source, Splice::insert(token.text_range().end(), ".get()"));
            }
        }
        // In a cycle, asking for the instance at once would only put the failure off.
        None if code == Code::UnproxyableDependency => {
            if let Some(splice) = rebind(&source, &member) {
                draft.edit(&source, splice);
            }
        }
        None => {}
    }
    Ok(draft)
}

/// The `T` of the point, as it is written there unless an alias hides it.
fn required_type(
    workshop: &Workshop<'_>,
    draft: &mut Draft,
    point: PointId,
    source: &Source,
    written: &ast::Type,
) -> Drafted<String> {
    let declared = &workshop.wiring().model().points[point];
    if declared.form == Form::Cloned {
        return Ok(written.to_string());
    }
    if let Some(path) =
        path_of(written).filter(|it| last_name(Some(it.clone())).as_deref() == Some("Arc"))
        && let Some(arguments) = path.segment().and_then(|it| it.generic_arg_list())
        && let Some(argument) = arguments.generic_args().next()
    {
        return Ok(argument.to_string());
    }

    let name = workshop.wiring().type_name(declared.ty);
    let definition = workshop
        .wired
        .definition(declared.ty)
        .filter(|_| !name.contains(['<', '+']));
    let spelled = workshop.spell(
        draft,
        &definition.ok_or(Stop::Inapplicable)?,
        source.position(written.syntax()),
    )?;
    Ok(if name.starts_with("dyn ") {
        format!("dyn {spelled}")
    } else {
        spelled
    })
}

fn parameter_name(parameter: &ast::Param) -> Option<String> {
    Some(
        ast::IdentPat::cast(parameter.pat()?.syntax().clone())?
            .name()?
            .to_string(),
    )
}

/// The field to which a constructor hands `parameter` as it is.
fn storing_field(parameter: &ast::Param) -> Option<SyntaxNode> {
    let name = parameter_name(parameter)?;
    let function = parameter.syntax().ancestors().find_map(ast::Fn::cast)?;
    let block = function.syntax().ancestors().find_map(ast::Impl::cast)?;
    let owner = owner_name(&block)?;

    let literals = function
        .body()?
        .syntax()
        .descendants()
        .filter_map(ast::RecordExpr::cast);
    let literals =
        literals.filter(|it| last_name(it.path()).is_some_and(|it| it == "Self" || it == owner));
    let mut values = literals
        .filter_map(|it| it.record_expr_field_list())
        .flat_map(|it| it.fields());
    let stored = values.find(|it| it.expr().is_some_and(|value| value.to_string() == name))?;
    let stored = stored.field_name()?.to_string();

    let is_named =
        |name: Option<ast::Name>, wanted: &str| name.is_some_and(|it| it.text() == wanted);
    let mut structs = block
        .syntax()
        .parent()?
        .children()
        .filter_map(ast::Struct::cast);
    let definition = structs.find(|it| is_named(it.name(), &owner))?;
    let mut fields = definition
        .syntax()
        .descendants()
        .filter_map(ast::RecordField::cast);
    Some(
        fields
            .find(|it| is_named(it.name(), &stored))?
            .syntax()
            .clone(),
    )
}

/// The name in each `self.field` of the impls beside its struct. Tokens are searched rather than
/// expressions, which finds the arguments of macros too.
fn field_uses(field: &SyntaxNode) -> Vec<SyntaxToken> {
    let Some(definition) = field.ancestors().find_map(ast::Struct::cast) else {
        return Vec::new();
    };
    let name = match field.children().find_map(ast::Name::cast) {
        Some(name) => name.to_string(),
        None => (field.siblings(ra_ap_syntax::Direction::Prev).count() - 1).to_string(),
    };

    let owner = definition.name().map(|it| it.to_string());
    let beside = definition
        .syntax()
        .parent()
        .into_iter()
        .flat_map(|it| it.children());
    let impls = beside
        .filter_map(ast::Impl::cast)
        .filter(|it| owner_name(it) == owner);
    let tokens: Vec<_> = impls
        .flat_map(|it| significant_tokens(it.syntax()))
        .collect();

    let is_read = |window: &&[SyntaxToken]| {
        let texts = [window[0].text(), window[1].text(), window[2].text()];
        texts == ["self", ".", &name] && !matches!(window[3].text(), "(" | "=")
    };
    tokens
        .windows(4)
        .filter(is_read)
        .map(|window| window[2].clone())
        .collect()
}

fn significant_tokens(node: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    let tokens = node
        .descendants_with_tokens()
        .filter_map(|it| it.into_token());
    tokens.filter(|it| !it.kind().is_trivia())
}

/// Starts the body of a function with `let name = name.get();`, if it uses the parameter.
fn rebind(source: &Source, parameter: &SyntaxNode) -> Option<Splice> {
    let name = parameter_name(&ast::Param::cast(parameter.clone())?)?;
    let body = parameter.ancestors().find_map(ast::Fn::cast)?.body()?;
    let is_used = significant_tokens(body.syntax())
        .any(|it| it.kind() == SyntaxKind::IDENT && it.text() == name);

    let start = significant_tokens(body.syntax())
        .nth(1)?
        .text_range()
        .start()
        .into();
    let gap = separator(&source.text, start, " ");
    is_used.then(|| Splice::insert(start, format!("let {name} = {name}.get();{gap}")))
}
