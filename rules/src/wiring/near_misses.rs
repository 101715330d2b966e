//! The beans that a lookup nearly got, and why each lost.

use super::Wiring;
use super::beans::{Cause, Disabled, Standing, Status};
use super::resolution::Lookup;
use crate::model::{BeanId, BeanKind, Qualifier, TypeId};

/// A bean that a lookup nearly got.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NearMiss {
    /// The bean.
    pub bean: BeanId,
    /// Why it lost.
    pub loss: Loss,
}

/// Why a bean lost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Loss {
    /// It lacks this qualifier.
    Lacks(Qualifier),
    /// It is not enabled where the lookup is made. Its [`Status`] says why.
    Unavailable,
    /// It matches, and this bean takes precedence.
    Outranked(BeanId),
    /// `typed(..)`, or a test's stand-in, took the type from it.
    TypeWithheld,
    /// It has this other type of the same name.
    Namesake(TypeId),
    /// The lookup asks for `new`, which takes a struct bean by its own type.
    NotFresh,
}

impl Wiring {
    /// The near misses of a lookup that got `winners`: first the beans of the right type, then
    /// those that only seem to have it.
    pub fn near_misses<'a>(
        &'a self,
        lookup: Lookup<'a>,
        winners: &'a [BeanId],
    ) -> impl Iterator<Item = NearMiss> + 'a {
        let of_type = self
            .index
            .of_type(lookup.ty)
            .iter()
            .filter(|id| !winners.contains(id));
        let of_type = of_type.map(move |&bean| (bean, self.loss(lookup, bean, winners.first())));

        let withheld = self
            .index
            .withheld(lookup.ty)
            .iter()
            .filter(|id| !winners.contains(id));
        let withheld = withheld.map(|&bean| (bean, Loss::TypeWithheld));

        // A namesake explains only why there is nothing.
        let namesakes = winners
            .is_empty()
            .then(|| self.index.namesakes(&self.model, lookup.ty));
        let namesakes = namesakes.into_iter().flatten().flat_map(move |other| {
            let beans = self.index.of_type(other).iter();
            beans
                .filter(move |&&bean| !self.beans[bean].types.contains(&lookup.ty))
                .map(move |&bean| (bean, Loss::Namesake(other)))
        });

        of_type
            .chain(withheld)
            .chain(namesakes)
            .map(|(bean, loss)| NearMiss { bean, loss })
    }

    fn loss(&self, lookup: Lookup<'_>, bean: BeanId, winner: Option<&BeanId>) -> Loss {
        let wired = &self.beans[bean];
        if lookup.is_new() {
            return if wired.status.is_removed() {
                Loss::Unavailable
            } else {
                Loss::NotFresh
            };
        }

        let required = Qualifier::or_default(lookup.qualifiers);
        match (required.iter().find(|it| !wired.has_qualifier(it)), winner) {
            (Some(lacking), _) => Loss::Lacks(lacking.clone()),
            (None, Some(&winner)) if wired.status.is_enabled_in(lookup.from) => {
                Loss::Outranked(winner)
            }
            (None, _) => Loss::Unavailable,
        }
    }

    /// Why a bean lost a lookup of `ty`, as a sentence that starts with the bean.
    pub fn explain_miss(&self, miss: &NearMiss, ty: TypeId) -> String {
        let bean = &self.beans[miss.bean];
        let reason = match &miss.loss {
            Loss::Lacks(qualifier) => self.explain_lack(miss.bean, qualifier),
            Loss::Unavailable => self.explain_status(miss.bean),
            Loss::Outranked(winner) => self.explain_rank(miss.bean, *winner),
            Loss::TypeWithheld if self.model.beans[miss.bean].attributes.typed.is_none() => {
                "is overridden".to_owned()
            }
            Loss::TypeWithheld => format!("leaves `{}` out of its `typed(..)`", self.type_name(ty)),
            Loss::Namesake(other) => {
                let (has, wanted) = (self.type_name(*other), self.type_name(ty));
                format!("is a `{has}`, which is a different type from `{wanted}`")
            }
            Loss::NotFresh => {
                "cannot serve `new`, which asks for a struct bean by its own type".into()
            }
        };
        format!("`{}` {reason}", bean.label)
    }

    /// Where or why not a bean is enabled, as the predicate of a sentence.
    pub fn explain_status(&self, bean: BeanId) -> String {
        let label = |id: &BeanId| &self.beans[*id].label;
        let disabled = match &self.beans[bean].status {
            Status::Enabled => return "is enabled".to_owned(),
            Status::EnabledIn(crates) => {
                return format!(
                    "is selected only by the descriptor of `{}`",
                    crates.join("`, `")
                );
            }
            Status::Disabled(disabled) => disabled,
        };

        match disabled {
            Disabled::NotSelected => match self.model.beans[bean].kind {
                BeanKind::Interceptor => "is an interceptor that is not enabled".to_owned(),
                BeanKind::Decorator => "is a decorator that is not enabled".to_owned(),
                _ => "is an alternative that is not selected".to_owned(),
            },
            Disabled::Specialized(by) => format!("is specialized away by `{}`", label(by)),
            Disabled::Overridden(_) => "is overridden".to_owned(),
            Disabled::DeclaringBean(owner) => {
                format!(
                    "is declared in `{}`, which {}",
                    label(owner),
                    self.explain_status(*owner)
                )
            }
            Disabled::Removed(Cause::Vetoed) => "is `vetoed`".to_owned(),
            Disabled::Removed(Cause::Extension(by)) => format!("is vetoed by the extension `{by}`"),
            Disabled::Removed(Cause::Excluded(_)) => "is excluded by a descriptor".to_owned(),
        }
    }

    pub(crate) fn explain_lack(&self, bean: BeanId, lacking: &Qualifier) -> String {
        let wired = &self.beans[bean];
        let has = self.qualifiers_text(&wired.qualifiers);
        match lacking {
            Qualifier::Name(name) if wired.name.as_ref() == Some(name) => {
                "has that name from a stereotype, which makes no qualifier of it".to_owned()
            }
            Qualifier::Default => format!("is qualified `{has}`, so it is no `default` bean"),
            _ => self.explain_lack_of(bean, &self.qualifier_text(lacking)),
        }
    }

    /// That a bean lacks the qualifier that is written `lacking`, as the predicate of a sentence.
    pub fn explain_lack_of(&self, bean: BeanId, lacking: &str) -> String {
        match &self.beans[bean].qualifiers[..] {
            [Qualifier::Default] => format!("lacks the qualifier `{lacking}`"),
            has => format!(
                "lacks the qualifier `{lacking}`; it has `{}`",
                self.qualifiers_text(has)
            ),
        }
    }

    fn explain_rank(&self, loser: BeanId, winner: BeanId) -> String {
        let (loser, winner) = (&self.beans[loser], &self.beans[winner]);
        let label = &winner.label;
        match (loser.priority, winner.priority) {
            (Some(low), Some(high)) if loser.standing == winner.standing => {
                format!("has priority {low}, below the {high} of `{label}`")
            }
            _ if loser.standing == Standing::Reserve => {
                format!("is a reserve, and `{label}` matches")
            }
            _ if winner.standing == Standing::Override => "is overridden".to_owned(),
            _ => format!("yields to the alternative `{label}`"),
        }
    }
}
