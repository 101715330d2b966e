//! Completion between the parentheses of an attribute.

use cdi_grammar::{Attribute, Key, Place, Syntax};
use cdi_rules::model::{AnnotationId, Qualifier, ScopeKind};
use ra_ap_syntax::TextRange;

use super::{Completion, CompletionKind, qualifiers, word_at};
use crate::ide::attributes::{Item, Phrase, Tokens, Written};
use crate::ide::view::{View, distinct, short_name};
use crate::{Analysis, Cancellable, Definition, FilePosition};

const PHASES: [(&str, &str); 5] = [
    ("InProgress", "At once."),
    ("BeforeCompletion", "Just before the transaction ends."),
    ("AfterCompletion", "After it commits or rolls back."),
    ("AfterSuccess", "After it commits."),
    ("AfterFailure", "After it rolls back."),
];

/// Where completion was asked for, in one deployment.
#[derive(Clone, Copy)]
pub(super) struct Spot<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) view: &'a View,
    pub(super) at: FilePosition,
    /// The word that is being typed.
    pub(super) word: TextRange,
}

pub(super) fn complete(
    analysis: &Analysis,
    views: &[View],
    text: &str,
    at: FilePosition,
) -> Cancellable<Vec<Completion>> {
    let tokens = Tokens::new(text);
    let Some(written) = tokens
        .attribute_at(at.offset)
        .filter(|_| !tokens.is_in_literal(at.offset))
    else {
        return Ok(Vec::new());
    };

    let deployments = analysis.deployments_of(at.file)?;
    let word = word_at(text, at.offset, "_");
    let mut found = Vec::new();
    for view in views
        .iter()
        .filter(|view| deployments.contains(&view.deployment))
    {
        found.extend(
            Spot {
                analysis,
                view,
                at,
                word,
            }
            .in_attribute(written)?,
        );
    }
    Ok(found)
}

impl Spot<'_> {
    fn in_attribute(self, written: Written<'_>) -> Cancellable<Vec<Completion>> {
        let (Some(entry), Some((attribute, place))) = (
            written.phrase.entry_at(self.at.offset),
            self.identify(written)?,
        ) else {
            return Ok(Vec::new());
        };
        let is_nested = entry.entry_at(self.at.offset).is_some();
        let is_value = entry.is_value_at(self.at.offset);

        if attribute.takes_values(place) {
            return match attribute {
                _ if is_nested || is_value => Ok(Vec::new()),
                Attribute::Inject | Attribute::Delegate => {
                    qualifiers::complete(self, written.phrase)
                }
                Attribute::Bindings => self.values_of(Key::Bindings),
                _ => Ok(Vec::new()),
            };
        }

        let keys = attribute.keys(place);
        let is_supplied_type =
            place == Place::SuppliedMacro && written.phrase.entries()[0].extent == entry.extent;
        match keys.iter().find(|key| key.name() == entry.name()) {
            Some(&key) if is_nested || is_value => self.values_of(key),
            _ if is_nested || is_value || is_supplied_type => Ok(Vec::new()),
            _ => Ok(self.keys(keys, written.phrase, entry)),
        }
    }

    /// Which of our attributes it is, if it is not another crate's of the same name.
    fn identify(self, written: Written<'_>) -> Cancellable<Option<(Attribute, Place)>> {
        let deployment = self.view.deployment;
        let definition = self
            .analysis
            .resolve(deployment, self.at, written.phrase.path())?;

        // The attribute around a member consumes its attributes, which thus need no import.
        let defined_at = definition.as_ref().map(Definition::path);
        let name = defined_at
            .as_deref()
            .map_or(written.phrase.name(), short_name);
        if definition.is_some() && self.analysis.container_item(deployment, name)? != definition {
            return Ok(None);
        }

        Ok(match name {
            "supplied" => Some((Attribute::Bean, Place::SuppliedMacro)),
            _ => Attribute::from_name(name).map(|it| (it, place_of(it, written.item()))),
        })
    }

    fn keys(self, accepted: &[Key], list: Phrase<'_>, entry: Phrase<'_>) -> Vec<Completion> {
        let others: Vec<_> = list
            .entries()
            .into_iter()
            .filter(|it| it.extent != entry.extent)
            .map(Phrase::name)
            .collect();
        let is_bare = entry.range().is_none_or(|written| written == self.word);

        let complete = |key: &Key| {
            let completion =
                Completion::new(CompletionKind::Key, self.word, key.name(), key.summary());
            match key.syntax() {
                Syntax::Value if is_bare && *key == Key::Name => {
                    completion.followed_by(" = \"", "\"")
                }
                Syntax::Value if is_bare => completion.followed_by(" = ", ""),
                Syntax::List if is_bare => completion.followed_by("(", ")"),
                _ => completion,
            }
        };
        accepted
            .iter()
            .filter(|key| !others.contains(&key.name()))
            .map(complete)
            .collect()
    }

    fn values_of(self, key: Key) -> Cancellable<Vec<Completion>> {
        let model = self.view.model();
        let beans = self.view.wiring().beans().map(|(_, bean)| bean);

        match key {
            Key::Scope => Ok(model
                .scopes
                .rows()
                .map(|it| self.value(&it.name, describe_scope(it.kind)))
                .collect()),
            Key::During => Ok(PHASES
                .iter()
                .map(|(name, meaning)| self.value(name, meaning))
                .collect()),
            Key::Stereotypes => self.stereotypes(),
            Key::Bindings => self.annotations(beans.flat_map(|it| &it.bindings).copied()),
            Key::Qualifiers => {
                let mut found =
                    self.annotations(beans.flat_map(|it| &it.qualifiers).filter_map(
                        |it| match it {
                            Qualifier::Value(id) => Some(*id),
                            _ => None,
                        },
                    ))?;
                found.push(self.value(
                    "default",
                    "What an injection point with no qualifier asks for.",
                ));
                Ok(found)
            }
            _ => Ok(Vec::new()),
        }
    }

    fn stereotypes(self) -> Cancellable<Vec<Completion>> {
        let mut found = Vec::new();
        for stereotype in &self.view.model().stereotypes {
            if let Some(definition) = self.view.wired.definition(stereotype.ty)
                && let Some(spelling) =
                    self.analysis
                        .spell(self.view.deployment, &definition, self.at)?
            {
                found.push(Completion {
                    imports: spelling.import.into_iter().collect(),
                    ..self.value(&spelling.text, &stereotype.path)
                });
            }
        }
        Ok(found)
    }

    fn annotations(self, ids: impl Iterator<Item = AnnotationId>) -> Cancellable<Vec<Completion>> {
        let mut found = Vec::new();
        for id in distinct(ids) {
            let ty = self
                .view
                .wiring()
                .type_name(self.view.model().annotations[id].ty);
            found.extend(qualifiers::spell(self, &[Qualifier::Value(id)], ty)?);
        }
        Ok(found)
    }

    pub(super) fn value(self, label: &str, detail: &str) -> Completion {
        Completion::new(CompletionKind::Value, self.word, label, detail)
    }
}

/// Until the item is typed, the attribute is taken to stand where it usually does.
fn place_of(attribute: Attribute, item: Option<Item<'_>>) -> Place {
    let possible: &[Place] = match item.map(|item| item.keyword) {
        Some("struct") => &[Place::Struct],
        Some("impl") => &[Place::TraitImpl],
        Some("fn") => &[Place::Function, Place::Method],
        Some("const" | "static") => &[Place::Constant],
        Some(_) => &[Place::BeanField],
        None => &[],
    };
    let allowed = attribute.places();
    possible
        .iter()
        .copied()
        .find(|it| allowed.contains(it))
        .unwrap_or(allowed[0])
}

fn describe_scope(kind: ScopeKind) -> &'static str {
    match kind {
        ScopeKind::Pseudo => "Pseudo-scope: injected directly.",
        ScopeKind::Normal => "Normal scope: injected as a client proxy.",
        ScopeKind::Passivating => "Passivating scope: proxied, and `serializable`.",
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_grammar_knows_each_phase() {
        for (phase, _) in super::PHASES {
            assert_eq!(cdi_grammar::check_phase(phase), Ok(()));
        }
    }
}
