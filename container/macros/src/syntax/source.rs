//! Reads the text of a file, for what a macro is not handed.
//!
//! Lexing the file for each macro call in it would cost too much.

/// Whether `source` seems to declare the struct `name` as a decorator.
pub(crate) fn declares_decorator(source: &str, name: &str) -> bool {
    source.match_indices("decorator").any(|(start, word)| {
        let after = &source[start + word.len()..];
        let line = source[..start].rsplit('\n').next().unwrap_or_default();

        // The code of a doctest is itself in comments.
        let is_in_doctest = ["///", "//!"]
            .iter()
            .any(|it| line.trim_start().starts_with(it));
        let declared = if is_in_doctest {
            after_struct(
                after
                    .split(|it| !is_in_word(it))
                    .filter(|it| !it.is_empty()),
            )
        } else {
            after_struct(words(after))
        };
        after.starts_with(" as ") || declared.is_some_and(|it| it == name || it.starts_with('$'))
    })
}

fn after_struct<'a>(words: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    words.skip_while(|&word| word != "struct").nth(1)
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

/// The words of `code`, outside its comments and strings.
fn words(mut code: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        while !code.starts_with(is_in_word) {
            code = after_next(code)?;
        }
        let end = code.find(|it| !is_in_word(it)).unwrap_or(code.len());
        let word;
        (word, code) = code.split_at(end);
        Some(word)
    })
}

/// What follows the comment, string or character that `code` starts with.
fn after_next(code: &str) -> Option<&str> {
    let mut rest = code.chars();
    match (rest.next()?, rest.clone().next()) {
        ('/', Some('/')) => return Some(code.split_once('\n')?.1),
        ('/', Some('*')) => return Some(code.split_once("*/")?.1),
        ('"', _) => loop {
            match rest.next()? {
                '"' => break,
                '\\' => _ = rest.next(),
                _ => {}
            }
        },
        _ => {}
    }
    Some(rest.as_str())
}
