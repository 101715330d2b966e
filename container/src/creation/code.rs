//! The program's functions, as the container holds them.

use std::sync::Arc;

use super::arguments::Arguments;
use crate::erased::{Call, Step};
use crate::error::Error;

/// Takes its arguments at once, even if the function is async.
pub type Body = for<'a> fn(Call<'a>, &mut Arguments<'_>) -> Result<Step<'a>, Error>;

/// A function that the container can call.
#[derive(Clone)]
pub(crate) enum Code {
    Generated(Body),
    /// Handed over by the program or an extension.
    Given(Arc<GivenBody>),
}

type GivenBody =
    dyn for<'a> Fn(Call<'a>, &mut Arguments<'_>) -> Result<Step<'a>, Error> + Send + Sync;

impl Code {
    pub(crate) fn given<F>(body: F) -> Self
    where
        F: for<'a> Fn(Call<'a>, &mut Arguments<'_>) -> Result<Step<'a>, Error>,
        F: Send + Sync + 'static,
    {
        Self::Given(Arc::new(body))
    }

    #[inline]
    pub(crate) fn call<'a>(
        &self,
        call: Call<'a>,
        arguments: &mut Arguments<'_>,
    ) -> Result<Step<'a>, Error> {
        match self {
            Self::Generated(body) => body(call, arguments),
            Self::Given(body) => body(call, arguments),
        }
    }
}
