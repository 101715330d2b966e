//! Beans as symbols.

use cdi_rules::model::{BeanId, BeanKind, Location};

use super::locator::Locator;
use super::view::{View, distinct, short_name};
use crate::{Analysis, Cancellable, FileRange};

/// An editor asks again as the query gets longer, so more would only be slower.
const MOST_SYMBOLS: usize = 256;

/// A bean, or something else that has injection points.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    /// The last segment of its path.
    pub name: String,
    /// The rest of its path.
    pub container: String,
    /// What it is.
    pub kind: SymbolKind,
    /// Its name.
    pub range: FileRange,
}

/// What a [`Symbol`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SymbolKind {
    /// A bean that is a struct, or a value that is handed to the container.
    Bean,
    /// A producer.
    Producer,
    /// An interceptor.
    Interceptor,
    /// A decorator.
    Decorator,
    /// An observer, a disposer or an `#[injectable]`.
    Function,
}

/// A symbol whose range has not been looked up.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Named {
    pub(super) label: smol_str::SmolStr,
    pub(super) kind: SymbolKind,
    pub(super) location: Location,
}

impl View {
    pub(super) fn named_bean(&self, id: BeanId) -> Named {
        let declared = &self.model().beans[id];
        Named {
            label: self.wiring().bean(id).label.clone(),
            location: declared.location,
            kind: match declared.kind {
                BeanKind::Producer(_) => SymbolKind::Producer,
                BeanKind::Interceptor => SymbolKind::Interceptor,
                BeanKind::Decorator => SymbolKind::Decorator,
                _ => SymbolKind::Bean,
            },
        }
    }

    /// The beans of the user's crates and their dependencies, enabled or not.
    pub(super) fn own_beans(&self) -> impl Iterator<Item = BeanId> {
        let beans = self
            .wiring()
            .beans()
            .filter(|(_, bean)| !bean.is_built_in());
        beans.map(|(id, _)| id)
    }
}

impl Analysis {
    /// The beans with the letters of `query`, in order, in their item's name or bean name, or,
    /// if it has a `:`, in their path. The closest come first.
    pub fn symbols(&self, query: &str, profile: Option<&str>) -> Cancellable<Vec<Symbol>> {
        let query = query.to_lowercase();
        let mut found = Vec::new();
        for view in &self.views(profile)? {
            for id in view.own_beans() {
                let bean = view.wiring().bean(id);
                let item = if query.contains(':') {
                    &bean.label
                } else {
                    short_name(&bean.label)
                };
                let spellings = [item].into_iter().chain(bean.name.as_deref());
                if let Some(length) = spellings
                    .filter(|it| has_in_order(it, &query))
                    .map(str::len)
                    .min()
                {
                    found.push((length, view.named_bean(id)));
                }
            }
        }

        found.sort_unstable_by(|a, b| (a.0, &a.1.label).cmp(&(b.0, &b.1.label)));
        let closest = distinct(found).into_iter().take(MOST_SYMBOLS);
        let mut locator = Locator::new(self);
        closest.map(|(_, named)| locator.symbol(&named)).collect()
    }
}

impl Locator<'_> {
    pub(super) fn symbol(&mut self, named: &Named) -> Cancellable<Symbol> {
        Ok(Symbol {
            name: short_name(&named.label).to_owned(),
            container: container(&named.label).to_owned(),
            kind: named.kind,
            range: self.range(named.location)?,
        })
    }
}

/// `shop::pay` of `shop::pay::Card`.
pub(super) fn container(label: &str) -> &str {
    label[..label.len() - short_name(label).len()].trim_end_matches(':')
}

fn has_in_order(name: &str, lowercase: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    lowercase
        .chars()
        .all(|wanted| letters.any(|letter| letter == wanted))
}
