//! A coder, an alternative to it, and a decorator of both.

use cdi::prelude::*;

use crate::options::Shift;

#[interface]
pub(crate) trait Coder {
    fn name(&self) -> String;
    fn encode(&self, text: &str) -> String;
}

#[bean]
struct Caesar {
    #[inject(Shift)]
    shift: u8,
}

#[bean]
impl Coder for Caesar {
    fn name(&self) -> String {
        format!("Caesar {}", self.shift)
    }

    fn encode(&self, text: &str) -> String {
        let rotate =
            |letter: char, first: u8| char::from(first + (letter as u8 - first + self.shift) % 26);
        let encode = |character| match character {
            'a'..='z' => rotate(character, b'a'),
            'A'..='Z' => rotate(character, b'A'),
            other => other,
        };
        text.chars().map(encode).collect()
    }
}

/// Takes the place of `Caesar` where a descriptor selects it.
#[bean(alternative)]
struct DryRun;

#[bean]
impl Coder for DryRun {
    fn name(&self) -> String {
        "Dry run".to_owned()
    }

    fn encode(&self, text: &str) -> String {
        text.to_owned()
    }
}

/// Wraps whichever coder is in use, where a descriptor enables it.
#[decorator]
struct Explained {
    #[delegate(any)]
    coder: Arc<dyn Coder>,
}

// `name` is left out, and so goes straight to the delegate.
#[bean]
impl Coder for Explained {
    fn encode(&self, text: &str) -> String {
        format!("{text:?} becomes {:?}", self.coder.encode(text))
    }
}
