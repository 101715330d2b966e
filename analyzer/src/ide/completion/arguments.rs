//! Completion between the parentheses of an attribute.

use cdi_grammar::{Attribute, Key, Phase, Place, Syntax};
use cdi_rules::model::{AnnotationId, Qualifier, ScopeId, ScopeKind};

use super::item::{Completion, CompletionKind, word_at};
use super::spot::Spot;
use super::{marked, qualifiers};
use crate::ide::attributes::{Item, Phrase, Tokens, Written};
use crate::ide::view::{View, distinct, short_name};
use crate::{Analysis, Cancellable, Definition, FilePosition};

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
        let beans = self.view.wiring().beans().map(|(_, bean)| bean);
        let value = |qualifier: &Qualifier| match qualifier {
            Qualifier::Value(id) => Some(*id),
            _ => None,
        };

        match key {
            Key::Scope => self.scopes(),
            Key::During => Ok(Phase::ALL
                .iter()
                .map(|it| self.value(it.name(), it.summary()))
                .collect()),
            Key::Stereotypes => marked::complete(self, Attribute::Stereotype),
            Key::Bindings => {
                let in_use = beans.flat_map(|it| &it.bindings).copied();
                self.annotations(in_use, Attribute::InterceptorBinding)
            }
            Key::Qualifiers => {
                let in_use = beans.flat_map(|it| &it.qualifiers).filter_map(value);
                let mut found = self.annotations(in_use, Attribute::Qualifier)?;
                found.push(self.value(
                    "default",
                    "What an injection point with no qualifier asks for.",
                ));
                Ok(found)
            }
            _ => Ok(Vec::new()),
        }
    }

    fn scopes(self) -> Cancellable<Vec<Completion>> {
        let built_in = self
            .view
            .model()
            .scopes
            .iter()
            .filter(|&(id, _)| id <= ScopeId::THREAD);
        let built_in =
            built_in.map(|(_, scope)| self.value(&scope.name, describe_scope(scope.kind)));
        Ok(built_in
            .chain(marked::complete(self, Attribute::Scope)?)
            .collect())
    }

    /// The values that are in use, and then the types that have `mark`.
    fn annotations(
        self,
        in_use: impl Iterator<Item = AnnotationId>,
        mark: Attribute,
    ) -> Cancellable<Vec<Completion>> {
        let mut found = Vec::new();
        for id in distinct(in_use) {
            let ty = self
                .view
                .wiring()
                .type_name(self.view.model().annotations[id].ty);
            found.extend(self.qualifiers(&[Qualifier::Value(id)], ty)?);
        }
        found.extend(marked::complete(self, mark)?);
        Ok(found)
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
