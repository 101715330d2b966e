//! What only the analyzer has to say: what it could not see, and what it saw outside the model.

use super::{Location, SmolStr, TypeId};

/// Something that hides part of the wiring.
///
/// Where an obstacle could change the verdict on a point, the rules give
/// `unverified-dependency` in place of that verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    /// A clause that names it: "the macro `generated!` is procedural".
    pub description: SmolStr,
    /// Where it is.
    pub location: Option<Location>,
    /// What it could affect besides the declarations that name it as their `doubt`.
    pub reach: Reach,
}

/// Which injection points an [`Obstacle`] could affect.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reach {
    /// It could add or remove beans of these types.
    Types(Vec<TypeId>),
    /// It is unseen code that may declare beans. It excuses a missing bean of any type, but casts
    /// no doubt on a point that resolves.
    Gaps,
    /// As [`Reach::Gaps`], but the code can provide only these types.
    GapsIn(Vec<TypeId>),
    /// It could change any bean, as an extension that declares nothing can.
    Everything,
}

/// Something that would have had the type an injection point needs, but is not in the model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Absentee {
    /// The defining path of the struct or producer.
    pub path: SmolStr,
    /// The impl or declaration that has to change.
    pub location: Location,
    /// Why it is not in the model.
    pub reason: Absence,
}

/// Why an [`Absentee`] is not in the model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Absence {
    /// A bean implements the trait, but the impl lacks `#[bean]`.
    ImplNotMarked,
    /// The struct lacks `#[bean]`.
    NotABean,
    /// It is under a `cfg` that does not hold.
    Configured {
        /// The condition: `feature = "sql"`.
        condition: SmolStr,
    },
    /// It is in a dependency that no source names, which rustc then does not link.
    NotLinked {
        /// The crate.
        crate_name: SmolStr,
    },
    /// It is in a workspace crate that the deployment does not depend on.
    NotADependency {
        /// The crate.
        crate_name: SmolStr,
    },
}

impl Absentee {
    /// Why it is no bean of the type spelled `type_name`, as a sentence that starts with it.
    pub fn describe(&self, type_name: &str) -> String {
        let why = match &self.reason {
            Absence::ImplNotMarked => {
                format!(
                    "implements `{}`, but the impl is not marked",
                    type_name.trim_start_matches("dyn ")
                )
            }
            Absence::NotABean => "is not a bean".to_owned(),
            Absence::Configured { condition } => {
                format!("exists only under `cfg({condition})`, which is off")
            }
            Absence::NotLinked { crate_name } => {
                format!("is in `{crate_name}`, which is not linked because no source names it")
            }
            Absence::NotADependency { crate_name } => {
                format!("is in `{crate_name}`, which this program does not depend on")
            }
        };
        format!("`{}` {why}", self.path)
    }
}
