//! Where in a `beans.toml` the cursor is, judged by the text before it alone.

use ra_ap_syntax::{TextRange, TextSize};
use toml_parser::Source;
use toml_parser::lexer::TokenKind;

use super::descriptor::{Place, Wanted};
use super::item::{Completion, CompletionKind, word_at};

const LISTS: [(&str, &str); 4] = [
    (
        "alternatives",
        "The alternative beans and stereotypes to select.",
    ),
    (
        "interceptors",
        "The interceptors to enable, outermost first.",
    ),
    ("decorators", "The decorators to enable, outermost first."),
    (
        "exclude",
        "The items and modules that the container ignores.",
    ),
];

const EXCLUSION: [(&str, &str); 4] = [
    ("path", "What is excluded."),
    (
        "if-env",
        "Only if this variable is set: `NAME` or `NAME=value`.",
    ),
    (
        "if-available",
        "Only if a bean is declared at or below this path.",
    ),
    (
        "if-not-available",
        "Only if no bean is declared at or below this path.",
    ),
];

const GROUP: [(&str, &str); 1] = [("group", "The group of which exactly one profile is active.")];

const DEFAULT: [(&str, &str); 1] = [(
    "default",
    "Whether it is active when no profile of its group is named.",
)];

/// What the text before the cursor has left open.
#[derive(Default)]
struct Reading<'t> {
    /// The last segment of the header that the cursor is under.
    table: &'t str,
    /// The last word, which is a key if `=` comes next.
    word: &'t str,
    /// The key whose value is being written.
    key: Option<&'t str>,
    /// Each open bracket, with the key that it is the value of.
    brackets: Vec<(TokenKind, Option<&'t str>)>,
    /// The last token that is no space, if it reaches the cursor.
    last: Option<(TokenKind, &'t str)>,
}

impl<'t> Reading<'t> {
    fn of(text: &'t str) -> Self {
        let mut reading = Self::default();
        for token in Source::new(text)
            .lex()
            .filter(|token| token.kind() != TokenKind::Eof)
        {
            reading.take(
                token.kind(),
                &text[token.span().start()..token.span().end()],
            );
        }
        reading
    }

    fn take(&mut self, kind: TokenKind, text: &'t str) {
        use TokenKind::*;

        self.last = Some((kind, text));
        match kind {
            Atom | BasicString | LiteralString => self.word = text.trim_matches(['"', '\'']),
            Equals => self.key = Some(self.word),
            LeftSquareBracket => self.brackets.push((kind, self.key)),
            LeftCurlyBracket => self.brackets.push((kind, self.key.take())),
            RightSquareBracket | RightCurlyBracket => {
                self.key = self.brackets.pop().and_then(|(_, key)| key);
                if self.key.is_none() {
                    self.table = self.word;
                }
            }
            Comma if self.is_in(LeftCurlyBracket) => self.key = None,
            Newline if self.brackets.is_empty() => self.key = None,
            _ => {}
        }
    }

    fn is_in(&self, bracket: TokenKind) -> bool {
        self.brackets
            .last()
            .is_some_and(|(open, _)| *open == bracket)
    }

    /// Whether the cursor is inside a string, or else just behind one. Nothing if neither.
    fn string(&self) -> Option<bool> {
        let (TokenKind::BasicString | TokenKind::LiteralString, text) = self.last? else {
            return None;
        };
        Some(text.len() == 1 || !text.ends_with(&text[..1]))
    }
}

pub(super) fn place(text: &str, offset: TextSize) -> Option<Place> {
    let reading = Reading::of(&text[..offset.into()]);
    if matches!(reading.last, Some((TokenKind::Comment, _))) || reading.string() == Some(false) {
        return None;
    }

    let Some(key) = reading.key else {
        return Some(Place::Keys(keys(
            &reading,
            text,
            word_at(text, offset, "_-"),
        )));
    };
    let is_in_list = reading.is_in(TokenKind::LeftSquareBracket);
    let wanted = match key {
        "path" => Wanted::Pattern,
        "if-available" | "if-not-available" => Wanted::Anything,
        "exclude" if is_in_list => Wanted::Pattern,
        _ => Wanted::in_list(key).filter(|_| is_in_list)?,
    };
    Some(Place::Path {
        wanted,
        range: word_at(text, offset, "_:.*#"),
        quote: if reading.string().is_some() { "" } else { "\"" },
    })
}

fn keys(reading: &Reading<'_>, text: &str, word: TextRange) -> Vec<Completion> {
    let has_value = text[word.end().into()..]
        .trim_start_matches(' ')
        .starts_with('=');
    let offer = |keys: &[(&str, &str)], opening, closing| -> Vec<_> {
        let key = |&(name, meaning): &(&str, &str)| {
            let bare = Completion::new(CompletionKind::Key, word, name, meaning);
            if has_value {
                bare
            } else {
                bare.followed_by(opening, closing)
            }
        };
        keys.iter().map(key).collect()
    };

    match reading.brackets.last() {
        Some((TokenKind::LeftSquareBracket, _)) if text[..word.start().into()].ends_with('[') => {
            offer(&[("profiles", "What a profile adds.")], ".", "")
        }
        Some((TokenKind::LeftCurlyBracket, Some("exclude"))) => offer(&EXCLUSION, " = \"", "\""),
        None if reading.table == "exclude" => offer(&EXCLUSION, " = \"", "\""),
        None if reading.table.is_empty() => offer(&LISTS, " = [", "]"),
        Some((TokenKind::LeftCurlyBracket, _)) | None => {
            let of_profile = [offer(&GROUP, " = \"", "\""), offer(&DEFAULT, " = true", "")];
            [offer(&LISTS, " = [", "]"), of_profile.concat()].concat()
        }
        Some(_) => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use cdi_rules::descriptor::{Descriptor, Format};

    use super::*;

    #[test]
    fn the_reader_knows_each_key() {
        let lists = LISTS[..3].iter().map(|(key, _)| format!("{key} = []\n"));
        let exclusion = EXCLUSION.map(|(key, _)| format!("{key} = 'a'")).join(", ");
        let text = format!(
            "[profiles.a]\n{} = 'b'\n{} = true\n{}{} = [{{ {exclusion} }}]",
            GROUP[0].0,
            DEFAULT[0].0,
            lists.collect::<String>(),
            LISTS[3].0
        );

        assert_eq!(Descriptor::parse(&text, Format::Toml).problems, []);
    }
}
