//! Matching what a user types against the full names of types and beans.

/// A type or a bean, as it was typed: with as little of each path as the user cared to give.
pub(super) struct Subject<'a>(Vec<&'a str>);

/// The forms of injection point, which users may copy along with the type that they ask for.
const WRAPPERS: &[&str] = &["Arc", "Option", "Vec", "Current", "Instance", "Event"];

impl<'a> Subject<'a> {
    pub(super) fn new(written: &'a str) -> Self {
        Self(pieces(written))
    }

    /// What is inside it, if it has the form of an injection point.
    pub(super) fn unwrapped(&self) -> Option<Self> {
        match self.0.as_slice() {
            [outer, "<", inner @ .., ">"] if WRAPPERS.contains(&last_segment(outer)) => {
                Some(Self(inner.to_vec()))
            }
            _ => None,
        }
    }

    /// The name of its outermost type.
    pub(super) fn name(&self) -> &'a str {
        self.0.first().map_or("", |path| last_segment(path))
    }

    /// Whether it could mean `full`. A bare path stands for every instantiation.
    pub(super) fn matches(&self, full: &str) -> bool {
        if !full.contains(self.name()) {
            return false;
        }

        let full = pieces(full);
        let compared = if self.0.len() == 1 {
            &full[..full.len().min(1)]
        } else {
            &full
        };
        compared.len() == self.0.len()
            && self.0.iter().zip(compared).all(|(a, b)| abbreviates(a, b))
    }
}

/// The paths and the punctuation in a type, without `dyn`.
fn pieces(text: &str) -> Vec<&str> {
    let is_in_path = |c: char| c.is_alphanumeric() || matches!(c, '_' | ':' | '#');

    let mut pieces = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let path = rest.find(|c| !is_in_path(c)).unwrap_or(rest.len());
        let (piece, after) = rest.split_at(path.max(first.len_utf8()));
        pieces.extend((piece != "dyn").then_some(piece));
        rest = after.trim_start();
    }
    pieces
}

fn last_segment(path: &str) -> &str {
    segments(path).next_back().unwrap_or(path)
}

fn segments(path: &str) -> impl DoubleEndedIterator<Item = &str> {
    let names = path.split(':').filter(|it| !matches!(*it, "" | "crate"));
    names.map(|it| it.trim_start_matches("r#"))
}

/// A re-export shortens a path in the middle, so any segment but the last may be left out.
fn abbreviates(short: &str, full: &str) -> bool {
    let mut remaining = segments(full);
    last_segment(short) == last_segment(full)
        && segments(short).all(|name| remaining.any(|it| it == name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_may_be_shortened() {
        let matches = |written| Subject::new(written).matches("dyn shop::db::Repo<shop::User>");

        for written in [
            "Repo",
            "dyn Repo<User>",
            "crate::db::Repo",
            "shop::Repo < shop::User >",
        ] {
            assert!(matches(written), "{written}");
        }
        for written in [
            "",
            "epo",
            "db",
            "User",
            "old::Repo",
            "db::shop::Repo",
            "Repo<Order>",
        ] {
            assert!(!matches(written), "{written}");
        }
    }
}
