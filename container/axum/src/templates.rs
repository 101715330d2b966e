//! Named beans in minijinja templates.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use axum::response::Html;
use cdi::{Container, Conversation};
use minijinja::value::{Object, Serde};
use minijinja::{AutoEscape, Environment, Value, context};
use parking_lot::Mutex;

use crate::error::{Error, ErrorKind};

/// Renders HTML templates in which each named bean is a variable. It needs the `minijinja`
/// feature.
///
/// A bean is looked up in the active context when the template first reads it, and shows what
/// [`Container::view`] gives. `conversation.id` is the id of the conversation, or empty while that
/// is transient, so that a link with it works either way. Everything is escaped as HTML, whatever
/// the name of the template.
///
/// ```standalone_crate
/// use cdi::prelude::*;
/// use cdi_axum::{Error, Templates};
///
/// #[bean(named)]
/// #[derive(serde::Serialize)]
/// struct Visitor {
///     #[init("<Ada>")]
///     name: &'static str,
/// }
///
/// #[produces(scope = Singleton)]
/// fn templates(container: Container) -> Result<Templates, Error> {
///     Templates::new(&container, |it| it.add_template("hello", "Hello, {{ visitor.name }}"))
/// }
///
/// # #[tokio::main] async fn main() -> anyhow::Result<()> {
/// let container = Container::builder().boot().await?;
/// let page = container.get::<Templates>()?.render("hello").await?;
/// assert_eq!(page.0, "Hello, &lt;Ada&gt;");
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct Templates {
    container: Container,
    environment: Arc<Environment<'static>>,
}

impl Templates {
    /// Lets `configure` add templates, a loader, filters and globals.
    pub fn new(
        container: &Container,
        configure: impl FnOnce(&mut Environment<'static>) -> Result<(), minijinja::Error>,
    ) -> Result<Self, Error> {
        // First, since a template's escaping is settled as it is added.
        let mut environment = Environment::new();
        environment.set_auto_escape_callback(|_| AutoEscape::Html);

        configure(&mut environment).map_err(|error| {
            Error::caused(ErrorKind::Template, "the templates cannot be loaded", error)
        })?;
        Ok(Self {
            container: container.clone(),
            environment: Arc::new(environment),
        })
    }

    /// Renders the template `name`.
    pub async fn render(&self, name: &str) -> Result<Html<String>, Error> {
        self.render_with(name, context! {}).await
    }

    /// Like [`render`](Self::render), with variables that hide beans of the same names.
    pub async fn render_with(
        &self,
        name: &str,
        variables: impl Into<Value>,
    ) -> Result<Html<String>, Error> {
        let failed = |error| {
            let message = format!("the template `{name}` cannot be rendered");
            Error::caused(ErrorKind::Template, message, error)
        };
        let template = self.environment.get_template(name).map_err(failed)?;
        let scope = Arc::new(Scope {
            container: self.container.clone(),
            variables: variables.into(),
            beans: Mutex::default(),
            failure: Mutex::default(),
        });

        // A template cannot wait, so each bean whose creation is async costs one more pass.
        loop {
            let page = template.render(Value::from_dyn_object(Arc::clone(&scope)));
            let Some((bean, error)) = scope.failure.lock().take() else {
                return page.map(Html).map_err(failed);
            };
            if error.kind() != cdi::ErrorKind::WouldBlock {
                return Err(error.into());
            }

            let view = self.container.view_async(&bean).await?;
            scope.remember(&bean, view.map(|it| Serde(it).into()));
        }
    }
}

impl fmt::Debug for Templates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Templates").finish_non_exhaustive()
    }
}

/// The variables of one rendering.
#[derive(Debug)]
struct Scope {
    container: Container,
    variables: Value,
    /// Each is read once, so that a page shows one state of it.
    beans: Mutex<HashMap<String, Option<Value>>>,
    /// The first bean that could not be read.
    failure: Mutex<Option<(String, cdi::Error)>>,
}

impl Scope {
    fn remember(&self, name: &str, value: Option<Value>) {
        self.beans.lock().insert(name.to_owned(), value);
    }

    fn bean(&self, name: &str) -> Option<Value> {
        if let Some(known) = self.beans.lock().get(name) {
            return known.clone();
        }
        // From here on the pass is void, and may take branches that the real one will not.
        if self.failure.lock().is_some() {
            return None;
        }

        match self.container.view(name) {
            Ok(view) => {
                let value = view.map(|it| Serde(it).into());
                self.remember(name, value.clone());
                value
            }
            Err(error) => {
                *self.failure.lock() = Some((name.to_owned(), error));
                None
            }
        }
    }

    fn conversation(&self) -> Option<Value> {
        let id = self.container.get::<Conversation>().ok()?.id().ok()?;
        Some(context! { id => id.unwrap_or_default() })
    }
}

impl Object for Scope {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        let name = key.as_str()?;
        let given = self.variables.get_attr(name).ok();

        (given.filter(|it| !it.is_undefined()))
            .or_else(|| self.bean(name))
            .or_else(|| (name == "conversation").then(|| self.conversation())?)
    }
}
