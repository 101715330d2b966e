//! The head of a request, as beans see it.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use axum::http::header::{AsHeaderName, COOKIE, HOST};
use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, Request, Uri, Version};
use tower_sessions::cookie::Cookie;

/// The method, URI and headers of the request, as they reached the layer. It is a request-scoped
/// bean.
///
/// ```standalone_crate
/// use cdi::prelude::*;
/// use cdi_axum::RequestHead;
///
/// #[qualifier]
/// struct Language;
///
/// #[produces(qualifiers(Language))]
/// fn language(head: Current<RequestHead>) -> String {
///     head.get().parameter("lang").unwrap_or("en".into()).into_owned()
/// }
/// # Container::builder().boot_blocking()?;
/// # Ok::<(), cdi::BootError>(())
/// ```
#[derive(Clone)]
pub struct RequestHead(Arc<Head>);

struct Head<Headers = HeaderMap> {
    method: Method,
    uri: Uri,
    version: Version,
    headers: Headers,
}

/// The head of a request that may never ask for it. A list is cheaper to copy than a map.
pub(crate) struct LazyHead {
    listed: Option<Head<Vec<(HeaderName, HeaderValue)>>>,
    whole: OnceLock<RequestHead>,
}

impl<Headers> Head<Headers> {
    fn of<B>(request: &Request<B>, headers: Headers) -> Self {
        Self {
            method: request.method().clone(),
            uri: request.uri().clone(),
            version: request.version(),
            headers,
        }
    }
}

impl LazyHead {
    pub(crate) fn of<B>(request: &Request<B>) -> Self {
        let mut headers = Vec::with_capacity(request.headers().len());
        for (name, value) in request.headers() {
            headers.push((name.clone(), value.clone()));
        }
        Self {
            listed: Some(Head::of(request, headers)),
            whole: OnceLock::new(),
        }
    }

    pub(crate) fn get(&self) -> RequestHead {
        let whole = self.whole.get_or_init(|| {
            let listed = self.listed.as_ref().expect("it has one form or the other");
            RequestHead(Arc::new(Head {
                method: listed.method.clone(),
                uri: listed.uri.clone(),
                version: listed.version,
                headers: listed.headers.iter().cloned().collect(),
            }))
        });
        whole.clone()
    }
}

impl From<RequestHead> for LazyHead {
    fn from(head: RequestHead) -> Self {
        Self {
            listed: None,
            whole: head.into(),
        }
    }
}

impl RequestHead {
    /// The head of `request`, as a test would pass it to `Builder::mock`.
    pub fn of<B>(request: &Request<B>) -> Self {
        Self(Arc::new(Head::of(request, request.headers().clone())))
    }

    /// The method.
    pub fn method(&self) -> &Method {
        &self.0.method
    }

    /// The URI. In a nested router it lacks the prefix.
    pub fn uri(&self) -> &Uri {
        &self.0.uri
    }

    /// The version of HTTP.
    pub fn version(&self) -> Version {
        self.0.version
    }

    /// All headers.
    pub fn headers(&self) -> &HeaderMap {
        &self.0.headers
    }

    /// The first header of this name, if it is ASCII text.
    pub fn header(&self, name: impl AsHeaderName) -> Option<&str> {
        self.headers().get(name)?.to_str().ok()
    }

    /// The first parameter of this name in the query, decoded.
    pub fn parameter(&self, name: &str) -> Option<Cow<'_, str>> {
        parameter(self.uri().query()?, name)
    }

    /// The value of the first cookie of this name, as it was sent.
    pub fn cookie(&self, name: &str) -> Option<&str> {
        cookie(self.headers(), name)
    }

    /// The host and port that the client asked for.
    pub(crate) fn authority(&self) -> Option<&str> {
        let in_uri = self.uri().authority().map(|it| it.as_str());
        in_uri.or_else(|| self.header(HOST))
    }
}

pub(crate) fn cookie<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    // Split as bytes, so that another cookie's stray ones do not hide this one.
    let lines = headers.get_all(COOKIE).into_iter();
    lines
        .flat_map(|line| line.as_bytes().split(|&byte| byte == b';'))
        .filter_map(|pair| Cookie::parse(str::from_utf8(pair).ok()?).ok())
        .find(|cookie| cookie.name() == name)?
        .value_raw()
}

pub(crate) fn parameter<'a>(query: &'a str, name: &str) -> Option<Cow<'a, str>> {
    form_urlencoded::parse(query.as_bytes()).find_map(|(key, value)| (key == name).then_some(value))
}

/// It leaves out the query and the headers, which may hold secrets.
impl fmt::Debug for RequestHead {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RequestHead({} {})", self.method(), self.uri().path())
    }
}
