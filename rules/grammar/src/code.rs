//! Diagnostic codes and levels, which `lints(..)` names.

use std::fmt;

use crate::fault::Fault;

/// How serious a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Worth knowing.
    Note,
    /// Probably a mistake, or something that could not be checked.
    Warning,
    /// The container refuses to boot.
    Error,
}

impl Severity {
    /// `note`, `warning` or `error`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// What a user asks `cdi-lint` to do about a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Level {
    /// Say nothing.
    Allow,
    /// Report it with this severity.
    Report(Severity),
}

impl Level {
    /// Reads `allow`, `note`, `warn` or `deny`.
    pub fn parse(name: &str) -> Result<Self, Fault> {
        match name {
            "allow" => Ok(Self::Allow),
            "note" => Ok(Self::Report(Severity::Note)),
            "warn" => Ok(Self::Report(Severity::Warning)),
            "deny" => Ok(Self::Report(Severity::Error)),
            _ => Err(Fault::new(format!("`{name}` is no level"))
                .suggest(name, &["allow", "note", "warn", "deny"])),
        }
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident $summary:literal;)*) => {
        /// The kind of a wiring problem.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Code {
            $(#[doc = $summary] $variant,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name: `unsatisfied-dependency`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Its severity where nothing overrides it.
            pub fn severity(self) -> Severity {
                match self { $(Self::$variant => Severity::$severity,)* }
            }

            /// What it means, in a sentence.
            pub fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }

            /// Its cause, an example and the remedies, in Markdown.
            pub fn explanation(self) -> &'static str {
                match self { $(Self::$variant => include_str!(concat!("../codes/", $name, ".md")),)* }
            }
        }
    };
}

codes! {
    UnsatisfiedDependency "unsatisfied-dependency" Error
        "No enabled bean has the type and qualifiers that an injection point requires.";
    AmbiguousDependency "ambiguous-dependency" Error
        "Several beans match an injection point, and none takes precedence.";
    UnproxyableDependency "unproxyable-dependency" Error
        "A bean needs a proxy, but is injected by a type that no proxy can implement.";
    CircularDependency "circular-dependency" Error
        "Beans need each other's instances in order to be created.";
    AsyncDependency "async-dependency" Error
        "A synchronous call would have to wait for a bean whose creation is async.";
    AmbiguousName "ambiguous-name" Error "A name does not identify one bean.";
    ConflictingScopes "conflicting-scopes" Error "The stereotypes of a bean give it different scopes.";
    InconsistentSpecialization "inconsistent-specialization" Error
        "Several enabled beans specialize the same bean.";
    InvalidSpecialization "invalid-specialization" Error
        "A bean cannot take the place of the bean it specializes.";
    InvalidDisposer "invalid-disposer" Error "A disposer has no producer, or a producer has several.";
    InvalidObserver "invalid-observer" Error "An observer could never be notified as it asks.";
    InvalidInterceptor "invalid-interceptor" Error
        "An interceptor is malformed, or a binding cannot take effect.";
    InvalidDecorator "invalid-decorator" Error "A decorator or its delegate is malformed.";
    InvalidInjectionPoint "invalid-injection-point" Error
        "A built-in is injected where it has no value.";
    NotPassivationCapable "not-passivation-capable" Error
        "A bean in a passivating scope, or a wrapper of one that has state, is not `serializable`.";
    InvalidDescriptor "invalid-descriptor" Error
        "A descriptor cannot be read, or an entry names the wrong thing.";
    InvalidDeclaration "invalid-declaration" Error
        "An attribute is malformed, or does not fit the item it stands on.";
    StartupFailed "startup-failed" Error "The wiring is valid, but code that runs during boot failed.";
    UnverifiedDependency "unverified-dependency" Warning
        "The analyzer cannot see enough to check an injection point, a lookup or a boot.";
    DescriptorNotLoaded "descriptor-not-loaded" Warning
        "A package has a descriptor that no `cdi::descriptor!()` loads.";
    UnlinkedArchive "unlinked-archive" Warning
        "A crate has beans, but they are not linked into the program.";
    DuplicateCrate "duplicate-crate" Warning
        "A deployment links two copies of `cdi`, or of a crate with beans.";
    ScopePromotion "scope-promotion" Warning
        "A producer passes a short-lived bean off as a long-lived one.";
    CaptiveDependency "captive-dependency" Warning
        "A long-lived bean keeps what a shorter-lived bean produced.";
    UnboundBinding "unbound-binding" Warning "No enabled interceptor serves an interceptor binding.";
    InactiveWrapper "inactive-wrapper" Warning "An interceptor or decorator wraps nothing.";
    UnmarkedImplementation "unmarked-implementation" Warning
        "A bean is left out of a `Vec`, `Option` or `Instance`, because its impl lacks `#[bean]`.";
    UndeliveredEvent "undelivered-event" Warning
        "An event is fired in a way that reaches none of its observers.";
    MissingTransactionManager "missing-transaction-manager" Warning
        "A bean is `Transactional`, and no bean manages transactions.";
    OpenDependency "open-dependency" Note "A library leaves an injection point for its users to satisfy.";
    UnusedBean "unused-bean" Note "Nothing injects or looks up a bean.";
    UnobservedEvent "unobserved-event" Note "An event is fired that nothing observes.";
}

impl Code {
    /// Reads a name, spelled with hyphens or, as in `lints(..)`, with underscores.
    pub fn parse(written: &str) -> Result<Self, Fault> {
        let name = written.replace('_', "-");
        Self::ALL
            .iter()
            .copied()
            .find(|code| code.name() == name)
            .ok_or_else(|| {
                let separator = if written.contains('_') { "_" } else { "-" };
                let known: Vec<_> = Self::ALL
                    .iter()
                    .map(|code| code.name().replace('-', separator))
                    .collect();
                let known: Vec<_> = known.iter().map(String::as_str).collect();
                Fault::new(format!("`{written}` is no diagnostic code")).suggest(written, &known)
            })
    }

    /// Its level where nothing overrides it.
    pub fn default_level(self) -> Level {
        match self {
            Self::UnusedBean | Self::UnobservedEvent => Level::Allow,
            _ => Level::Report(self.severity()),
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_is_read_in_either_spelling() {
        assert_eq!(Code::parse("unused-bean"), Ok(Code::UnusedBean));
        assert_eq!(Code::parse("unused_bean"), Ok(Code::UnusedBean));

        let help = Code::parse("unused_beans").unwrap_err().help;
        assert_eq!(help.as_deref(), Some("did you mean `unused_bean`?"));
    }
}
