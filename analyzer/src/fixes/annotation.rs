//! Writing a qualifier value at another place than where it was declared.

use std::ops::Range;

use cdi_rules::model::AnnotationId;
use ra_ap_syntax::{AstNode, Edition, ast};

use crate::{Analysis, Cancellable, DeploymentId, FilePosition, TextEdit, Wired};

/// A qualifier value, as it can be written at some position.
pub(crate) struct SpelledValue {
    pub(crate) text: String,
    pub(crate) imports: Vec<TextEdit>,
    /// Whether every build has all that it names.
    pub(super) is_certain: bool,
}

impl Analysis {
    /// The expression that made `value`, with every item in it named as it can be at `at`, and the
    /// imports that this takes. There is none if some item is out of reach.
    pub(crate) fn spell_annotation(
        &self,
        deployment: DeploymentId,
        wired: &Wired,
        value: AnnotationId,
        at: FilePosition,
    ) -> Cancellable<Option<SpelledValue>> {
        let mut text = wired.wiring().model().annotations[value].text.to_string();
        let Ok(expression) = ast::Expr::parse(&text, Edition::Edition2021).ok() else {
            return Ok(None);
        };
        let origin = self.range(wired.annotation_location(value))?;
        let origin = FilePosition {
            file: origin.file,
            offset: origin.range.start(),
        };

        let (mut imports, mut is_certain) = (Vec::new(), true);
        for item in item_paths(&expression).into_iter().rev() {
            let spelling = match self.resolve(deployment, origin, &item.to_string())? {
                Some(definition) => self.spell(deployment, &definition, at)?,
                None => None,
            };
            let Some(spelling) = spelling else {
                return Ok(None);
            };

            text.replace_range(
                Range::<usize>::from(item.syntax().text_range()),
                &spelling.text,
            );
            is_certain &= spelling.is_certain;
            imports.extend(spelling.import.filter(|it| !imports.contains(it)));
        }
        imports.sort_by(|a, b| a.text.cmp(&b.text));
        Ok(Some(SpelledValue {
            text,
            imports,
            is_certain,
        }))
    }
}

/// The paths in an expression, in order, each cut after its first type: `a::Method` of
/// `a::Method::Card`.
fn item_paths(expression: &ast::Expr) -> Vec<ast::Path> {
    let is_type = |path: &ast::Path| {
        let name = path.segment().map(|it| it.to_string());
        name.is_some_and(|it| it.starts_with(char::is_uppercase))
    };
    let is_outermost = |path: &ast::Path| {
        let mut above = path.syntax().ancestors().skip(1);
        !above.any(|it| ast::Path::can_cast(it.kind()))
    };

    let paths = expression
        .syntax()
        .descendants()
        .filter_map(ast::Path::cast);
    let cut = |path: ast::Path| path.qualifiers().filter(is_type).last().unwrap_or(path);
    paths.filter(is_outermost).map(cut).collect()
}
