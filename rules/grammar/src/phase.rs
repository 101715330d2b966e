//! The values of `during`.

use crate::fault::Fault;

macro_rules! phases {
    ($($(#[$attribute:meta])* $name:ident $summary:literal;)*) => {
        /// When, in a transaction, an observer is notified.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub enum Phase {
            $(#[doc = $summary] $(#[$attribute])* $name,)*
        }

        impl Phase {
            /// Every phase.
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            /// Its name.
            pub fn name(self) -> &'static str {
                match self { $(Self::$name => stringify!($name),)* }
            }

            /// When it is, in a sentence.
            pub fn summary(self) -> &'static str {
                match self { $(Self::$name => $summary,)* }
            }
        }
    };
}

phases! {
    #[default] InProgress "At once.";
    BeforeCompletion "Just before the transaction ends.";
    AfterCompletion "After it commits or rolls back.";
    AfterSuccess "After it commits.";
    AfterFailure "After it rolls back.";
}

impl Phase {
    /// Reads the last segment of the value of `during`.
    pub fn parse(name: &str) -> Result<Self, Fault> {
        let found = Self::ALL.iter().find(|it| it.name() == name);
        found.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|it| it.name()).collect();
            Fault::new(format!("`{name}` is no transaction phase")).suggest(name, &names)
        })
    }
}
