//! Diagnostics as a terminal shows them: each cause once, with short names, under a headline that
//! fits a line.

use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

/// How many of the places that share a cause are shown.
pub const MOST_PLACES: usize = 3;

/// The columns that a headline may take, with the `error[code]: ` before it.
const WIDTH: usize = 100;

/// `items` in the order of the first of each cause. One without a cause stands alone.
pub fn by_cause<'a, T, K: Hash + Eq>(
    items: &'a [T],
    cause: impl Fn(&'a T) -> Option<K>,
) -> Vec<Vec<&'a T>> {
    let (mut groups, mut positions) = (Vec::<Vec<_>>::new(), FxHashMap::<K, usize>::default());
    for item in items {
        match cause(item).map(|it| positions.entry(it)) {
            Some(Entry::Occupied(known)) => groups[*known.get()].push(item),
            entry => {
                entry.map(|it| it.or_insert(groups.len()));
                groups.push(vec![item]);
            }
        }
    }
    groups
}

/// As many clauses of `message` as fit after `taken` columns, and the rest. The first always stays.
pub fn headline(message: &str, taken: usize) -> (&str, Option<&str>) {
    let fits = |text: &str| taken + text.chars().count() <= WIDTH;
    if fits(message) {
        return (message, None);
    }

    let is_break = |&at: &usize| {
        message[at + 1..].starts_with(' ') && message[..at].matches('`').count().is_multiple_of(2)
    };
    let breaks = message.match_indices([',', ':', ';']).map(|(at, _)| at);
    let best =
        (breaks.filter(is_break)).reduce(|best, at| if fits(&message[..at]) { at } else { best });
    best.map_or((message, None), |at| {
        let rest = &message[at + 2..];
        let bare = ["but ", "so ", "and ", "since "]
            .iter()
            .find_map(|it| rest.strip_prefix(it));
        (&message[..at], bare.or(Some(rest)))
    })
}

/// Takes the modules off the paths in messages, as far as no two come to read the same.
#[derive(Clone, Debug, Default)]
pub struct ShortNames {
    /// The modules in which each name that is mentioned occurs.
    modules: FxHashMap<String, Vec<String>>,
}

impl ShortNames {
    /// For the paths in `messages`, which are told from each other and from those of all `types`.
    pub fn new<'a>(
        messages: impl IntoIterator<Item = &'a str>,
        types: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let mut this = Self::default();
        for message in messages {
            for path in quoted_paths(message) {
                let (module, name) = split(&message[path]);
                add(this.modules.entry(name.to_owned()).or_default(), module);
            }
        }
        for ty in types {
            for (module, name) in paths(ty).map(|it| split(&ty[it])) {
                if let Some(modules) = this.modules.get_mut(name) {
                    add(modules, module);
                }
            }
        }
        this
    }

    /// `message`, which must be one of those that it was made for.
    pub fn shorten(&self, message: &str) -> String {
        let (mut short, mut done) = (String::new(), 0);
        for path in quoted_paths(message) {
            let (module, name) = split(&message[path.clone()]);
            let all = self.modules.get(name).into_iter().flatten();
            let others = all.filter(|it| *it != module);
            let shared = others.map(|other| {
                let pairs = module.rsplit("::").zip(other.rsplit("::"));
                pairs.take_while(|(a, b)| a == b).count()
            });

            // A module ends in `::`, so its last segment is empty, and always shared.
            let kept = module.rmatch_indices("::").nth(shared.max().unwrap_or(0));
            short += &message[done..path.start];
            done = path.start + kept.map_or(0, |(at, _)| at + 2);
        }
        short + &message[done..]
    }
}

fn add(modules: &mut Vec<String>, module: &str) {
    if !modules.iter().any(|it| it == module) {
        modules.push(module.to_owned());
    }
}

/// The modules of a path, with their last `::`, and the name in them. That is the first type, or else
/// the last but one segment, which may be the function of a parameter.
fn split(path: &str) -> (&str, &str) {
    let starts = [0]
        .into_iter()
        .chain(path.match_indices("::").map(|(at, _)| at + 2));
    let of_type = starts
        .clone()
        .find(|&at| path[at..].starts_with(char::is_uppercase));
    let but_one = || starts.clone().nth(starts.clone().count().saturating_sub(2));

    let (module, rest) = path.split_at(of_type.or_else(but_one).unwrap_or(0));
    match of_type {
        Some(_) => (module, rest.split("::").next().unwrap_or(rest)),
        None => (module, rest),
    }
}

/// The paths between backticks. Code with a string in it is for pasting, or is the user's own text.
fn quoted_paths(message: &str) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    let parts = message.split('`').map(move |part| {
        let at = start;
        start += part.len() + 1;
        (at, part)
    });
    let quoted = parts.skip(1).step_by(2).filter(|(_, it)| !it.contains('"'));
    quoted.flat_map(|(at, code)| paths(code).map(move |it| at + it.start..at + it.end))
}

fn paths(code: &str) -> impl Iterator<Item = Range<usize>> {
    let is_apart = |it: char| !it.is_alphanumeric() && !"_:#".contains(it);
    let words = code.split(is_apart).filter(|it| {
        it.contains("::")
            && !it.starts_with(':')
            && !it.ends_with(':')
            && !it.starts_with("crate::")
    });
    words.map(|word| {
        let start = word.as_ptr().addr() - code.as_ptr().addr();
        start..start + word.len()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_keeps_the_modules_that_tell_it_apart() {
        let message = "`dyn a::b::Repo<a::x::User>` for `a::b::Till::größe`, `a::web::list::users` \
                       and `a::db::Config`, not `b::db::Config`, a::b::C or `x = [\"a::b::Till\"]`";
        let names = ShortNames::new([message], ["Vec<a::y::User>", "a::b::Till"]);

        assert_eq!(
            names.shorten(message),
            "`dyn Repo<x::User>` for `Till::größe`, `list::users` \
             and `a::db::Config`, not `b::db::Config`, a::b::C or `x = [\"a::b::Till\"]`"
        );
    }

    #[test]
    fn a_headline_ends_at_the_last_clause_that_fits() {
        let message = "no bean for `Map<A, B>`, required by `C`: it is hidden";

        assert_eq!(headline(message, 10), (message, None));
        assert_eq!(headline(message, 55).1, Some("it is hidden"));
        assert_eq!(headline(message, 99).0, "no bean for `Map<A, B>`");
    }
}
