//! The extractor.

use std::any::type_name;
use std::convert::Infallible;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::Arc;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use cdi::context::LazyContexts;
use cdi::{Selector, SessionScoped};

use crate::error::{Error, ErrorKind};
use crate::exchange::Exchange;

/// Extracts the bean of type `T` that has the qualifiers `Q`.
///
/// `Q` is a [`Selector`]: a qualifier that is a unit struct, a tuple of them, or one of your own.
/// Like [`Current`](cdi::Current), this gives the instance of the active context rather than a client
/// proxy, so `T` may be a struct of any scope. A dependent instance is destroyed with the request.
/// Creation may be async.
///
/// It dereferences to `T`, and the pattern `Inject(bean)` takes out the `Arc<T>`.
///
/// ```
/// use cdi::prelude::*;
/// use cdi_axum::Inject;
///
/// #[qualifier]
/// struct Motto;
///
/// #[bean(scope = RequestScoped)]
/// struct Basket {
///     items: Vec<String>,
/// }
///
/// async fn show(basket: Inject<Basket>, Inject(motto): Inject<String, Motto>) -> String {
///     format!("{motto}: {} items", basket.items.len())
/// }
/// # let _: axum::routing::MethodRouter = axum::routing::get(show);
/// ```
// As a struct it would need a second field for `Q`, in every pattern.
pub enum Inject<T: ?Sized, Q = ()> {
    /// The bean.
    Inject(Arc<T>),
    #[doc(hidden)]
    __Selected(Infallible, PhantomData<fn() -> Q>),
}

impl<T, Q, S> FromRequestParts<S> for Inject<T, Q>
where
    T: ?Sized + Send + Sync + 'static,
    Q: Selector,
    S: Sync,
{
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Error> {
        let exchange = parts.extensions.get::<Arc<Exchange>>();
        let both = exchange.and_then(|it| Some((it, it.request()?)));
        let (exchange, request) = both.ok_or_else(|| missing_layer(type_name::<T>()))?;

        // Here the lack of a session can be an error at once, before any stand-in is made.
        if let Some(error) = exchange.outage()
            && request.is_scoped::<T, Q, SessionScoped>()
        {
            return Err(error);
        }

        let bean = request.get_async::<T, Q>().await;
        match exchange.halt() {
            Some(error) => Err(error),
            None => Ok(Self::Inject(bean?)),
        }
    }
}

#[cold]
pub(crate) fn missing_layer(wanted: &str) -> Error {
    let message = format!("`{wanted}` is wanted outside the routes that a `CdiLayer` wraps");
    Error::new(ErrorKind::MissingLayer, message)
}

impl<T: ?Sized, Q> Inject<T, Q> {
    fn bean(&self) -> &Arc<T> {
        match *self {
            Self::Inject(ref bean) => bean,
            Self::__Selected(never, _) => match never {},
        }
    }
}

impl<T: ?Sized, Q> Deref for Inject<T, Q> {
    type Target = T;

    fn deref(&self) -> &T {
        self.bean()
    }
}

impl<T: ?Sized, Q> Clone for Inject<T, Q> {
    fn clone(&self) -> Self {
        Self::Inject(Arc::clone(self.bean()))
    }
}

impl<T: ?Sized + fmt::Debug, Q> fmt::Debug for Inject<T, Q> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bean().fmt(f)
    }
}
