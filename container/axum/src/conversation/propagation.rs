//! How the id of a conversation gets from one request to the next.

use axum::http::HeaderValue;
use axum::http::header::LOCATION;
use axum::response::Response;

use crate::head::{RequestHead, parameter};

const CID: &str = "cid";
const PROPAGATION: &str = "conversationPropagation";

/// The conversation that a request with this query asks for.
pub(crate) fn requested(query: &str) -> Option<String> {
    let id = parameter(query, CID).filter(|id| !id.is_empty() && !opts_out(query));
    Some(id?.into_owned())
}

fn opts_out(query: &str) -> bool {
    parameter(query, PROPAGATION).is_some_and(|it| it == "none")
}

/// Adds `id` to a redirect within this site.
pub(crate) fn follow_redirect(response: &mut Response, head: &RequestHead, id: &str) {
    if response.status().is_redirection()
        && let Some(header) = response.headers_mut().get_mut(LOCATION)
        && let Ok(location) = str::from_utf8(header.as_bytes())
        && let Some(location) = with_id(location, head.authority(), id)
        && let Ok(location) = HeaderValue::try_from(location)
    {
        *header = location;
    }
}

fn with_id(location: &str, own_authority: Option<&str>, id: &str) -> Option<String> {
    let (target, fragment) = location.split_at(location.find('#').unwrap_or(location.len()));
    let (path, query) = target.split_once('?').unwrap_or((target, ""));
    if !is_local(path, own_authority) || parameter(query, CID).is_some() || opts_out(query) {
        return None;
    }

    let separator = if query.is_empty() { "" } else { "&" };
    Some(format!("{path}?{query}{separator}{CID}={id}{fragment}"))
}

fn is_local(path: &str, own_authority: Option<&str>) -> bool {
    // Browsers read a backslash as a slash and skip blanks, so these may lead anywhere.
    if path.contains(['\\', '\t']) || path.starts_with(' ') {
        return false;
    }

    let mut prefixes = ["http://", "https://", "//"].into_iter();
    let first_segment = |path| str::split(path, '/').next().unwrap_or_default();
    match prefixes.find_map(|prefix| path.strip_prefix(prefix)) {
        Some(rest) => own_authority.is_some_and(|it| it.eq_ignore_ascii_case(first_segment(rest))),
        None => !first_segment(path).contains(':'),
    }
}

#[cfg(test)]
mod tests {
    use super::with_id;

    #[test]
    fn only_redirects_within_the_site_get_the_id() {
        let cases = [
            ("/next", Some("/next?cid=7")),
            ("next?", Some("next?cid=7")),
            ("/a:b?x=1#top?", Some("/a:b?x=1&cid=7#top?")),
            ("https://shop.test/", Some("https://shop.test/?cid=7")),
            ("/next?cid=8", None),
            ("/next?conversationPropagation=none", None),
            ("https://other.test/", None),
            ("https://shop.test@other.test/", None),
            ("HTTPS://other.test/", None),
            ("//other.test/", None),
            ("/\\other.test/", None),
            ("mailto:help@shop.test", None),
        ];
        for (location, expected) in cases {
            let changed = with_id(location, Some("shop.test"), "7");
            assert_eq!(changed.as_deref(), expected, "{location}");
        }
    }
}
