//! A place in an attribute, and how things have to be spelled there.

use cdi_rules::model::Qualifier;
use ra_ap_syntax::TextRange;

use super::item::{Completion, CompletionKind};
use crate::ide::view::{View, distinct};
use crate::{Analysis, Cancellable, Definition, FilePosition};

/// Where completion was asked for, in one deployment.
#[derive(Clone, Copy)]
pub(super) struct Spot<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) view: &'a View,
    pub(super) at: FilePosition,
    /// The word that is being typed.
    pub(super) word: TextRange,
}

impl Spot<'_> {
    pub(super) fn value(self, label: &str, detail: &str) -> Completion {
        Completion::new(CompletionKind::Value, self.word, label, detail)
    }

    /// An item with its import, unless it cannot be named here.
    pub(super) fn item(self, definition: &Definition) -> Cancellable<Option<Completion>> {
        let spelling = self
            .analysis
            .spell(self.view.deployment, definition, self.at)?;
        Ok(spelling.map(|spelling| Completion {
            imports: spelling.import.into_iter().collect(),
            ..self.value(&spelling.text, &definition.path())
        }))
    }

    /// Qualifiers with their imports, unless one cannot be named here.
    pub(super) fn qualifiers(
        self,
        qualifiers: &[Qualifier],
        detail: &str,
    ) -> Cancellable<Option<Completion>> {
        let Self {
            analysis, view, at, ..
        } = self;
        let (mut texts, mut imports) = (Vec::new(), Vec::new());

        for qualifier in qualifiers {
            let spelled = match *qualifier {
                Qualifier::Value(id) => {
                    (analysis.spell_annotation(view.deployment, &view.wired, id, at)?)
                        .map(|it| (it.text, it.imports))
                }
                _ => Some((view.wiring().qualifier_text(qualifier), Vec::new())),
            };
            let Some((text, needed)) = spelled else {
                return Ok(None);
            };
            texts.push(text);
            imports.extend(needed);
        }

        Ok(Some(Completion {
            imports: distinct(imports),
            ..self.value(&texts.join(", "), detail)
        }))
    }
}
