//! Beans by name, as data for templates.

use std::sync::Arc;

use serde_json::Value as Json;

use crate::container::Container;
use crate::creation::{Creation, Creator, Dependents, Mode};
use crate::error::{Error, ErrorKind};

impl Container {
    /// The bean called `name` as data for a template, or nothing if no bean has that name.
    ///
    /// That is what its `Serialize` gives, or else the saved fields of a `serializable` bean. The
    /// instance is that of the active context, and is created if need be.
    ///
    /// ```standalone_crate
    /// use cdi::prelude::*;
    ///
    /// #[bean(stereotypes(Model))]
    /// #[derive(serde::Serialize)]
    /// struct Page {
    ///     #[init(1)]
    ///     number: u32,
    /// }
    ///
    /// let container = Container::builder().boot_blocking()?;
    /// let page = container.with_request(|| container.view("page"))?.unwrap();
    /// assert_eq!(page["number"], 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn view(&self, name: &str) -> Result<Option<Json>, Error> {
        let creation = Creation::new(self.core(), Mode::Sync);
        creation.finish(self.view_in(&creation, name))
    }

    /// Like [`view`](Self::view), even if the bean's creation is async.
    pub async fn view_async(&self, name: &str) -> Result<Option<Json>, Error> {
        let creation = Creation::new(self.core(), Mode::Async);
        Box::pin(creation.drive(self.view_in(&creation, name))).await
    }

    async fn view_in(&self, creation: &Arc<Creation>, name: &str) -> Result<Option<Json>, Error> {
        let plan = &self.core().plan;
        let mut temporary = Dependents::new(self.core());
        let bean = plan.named(name);
        let instance = Creator::new(creation)
            .receiver(bean, &mut temporary)
            .await?;

        let view = |(bean, instance)| match plan.catalog.beans[bean].view {
            Some(view) => view(&**plan.parts(bean, &instance).0).map_err(|error| {
                error.explain(ErrorKind::Serialization, || {
                    format!("`{name}` cannot be shown")
                })
            }),
            None => plan.save(bean, &instance),
        };
        bean.zip(instance).map(view).transpose()
    }
}
