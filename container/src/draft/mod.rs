//! Turns declarations into the model that the rules judge, with its catalog and its code.

mod annotations;
mod beans;
mod codebook;
mod descriptors;
mod members;
mod types;

use cdi_rules::model::{Model, SmolStr};

pub(crate) use self::beans::GivenBean;
pub(crate) use self::codebook::{CallbackCode, Codebook, ObserverCode};
use crate::annotations::built_in_scopes;
use crate::plan::catalog::Catalog;

/// A model, its catalog and its code, while they grow.
pub(crate) struct Draft {
    pub(crate) model: Model,
    pub(crate) catalog: Catalog,
    pub(crate) code: Codebook,
}

impl Default for Draft {
    fn default() -> Self {
        let catalog = Catalog {
            scopes: built_in_scopes().into_iter().collect(),
            ..Catalog::default()
        };
        Self {
            model: Model::default(),
            catalog,
            code: Codebook::default(),
        }
    }
}

/// A module's path without `r#`.
pub(crate) fn module_name(path: &'static str) -> SmolStr {
    if path.contains('#') {
        path.replace("r#", "").into()
    } else {
        SmolStr::new_static(path)
    }
}
