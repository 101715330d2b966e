use std::collections::HashMap;

use cdi::prelude::*;

/// Asks for the setting with this key. One producer of each type serves every key.
#[qualifier]
pub struct Setting(#[nonbinding] pub &'static str);

#[bean(supplied)]
pub struct Config(pub HashMap<&'static str, String>);

#[bean]
impl Config {
    #[produces(qualifiers(Setting("")))]
    fn text(&self, point: InjectionPoint) -> crate::Result<String> {
        let key = point.qualifier::<Setting>().map_or("", |setting| setting.0);
        self.0
            .get(key)
            .cloned()
            .ok_or_else(|| anyhow::anyhow!("`{key}` is not set"))
    }

    #[produces(qualifiers(Setting("")))]
    fn number(&self, point: InjectionPoint) -> crate::Result<u64> {
        Ok(self.text(point)?.parse()?)
    }
}
