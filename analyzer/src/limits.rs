//! How much the analyzer is willing to read. Each limit is far above real use.

use std::fmt;

/// The size of one file, in bytes.
pub(crate) const FILE_SIZE: u64 = 16 << 20;
/// Brackets within brackets, types within types, modules within modules.
pub(crate) const NESTING: usize = 256;
/// Operators in one unbroken expression or type.
pub(crate) const OPERATOR_CHAIN: usize = 8192;
/// How often files are taken into one crate, by `mod` or `include!`.
pub(crate) const MODULES: usize = 100_000;
/// Macro calls within macro calls.
pub(crate) const MACRO_DEPTH: usize = 1024;
/// The text that one macro call expands to, in bytes.
pub(crate) const EXPANSION_SIZE: usize = 1 << 20;
/// The text that all macro calls of one crate expand to, in bytes.
pub(crate) const CRATE_EXPANSION_SIZE: usize = 32 << 20;
/// The macro calls that one written call leads to.
pub(crate) const MACRO_CALLS: usize = 16_384;
/// Aliases, imports or constants that are defined by one another.
pub(crate) const INDIRECTIONS: usize = 256;
/// The parts of one type or constant once all aliases are replaced.
pub(crate) const TYPE_SIZE: usize = 8192;
/// The instantiations of one `each(..)`.
pub(crate) const INSTANTIATIONS: usize = 4096;

/// Expressions within expressions, where each call of a chain is one level.
pub(crate) const EXPRESSION_DEPTH: usize = 2048;
/// The expressions that are evaluated to follow one function, with those that it calls.
pub(crate) const STEPS: usize = 200_000;
/// The parts of one value that are kept apart. A larger one is unknown.
pub(crate) const VALUE_SIZE: usize = 512;
/// The ways to one boot that are checked.
pub(crate) const WAYS: usize = 64;

/// The files, and the folders, that are looked at below a folder for templates or modules.
pub(crate) const SEARCHED_ENTRIES: usize = 4096;

/// The stack of a thread that runs queries: enough to recurse as deep as the limits allow.
pub(crate) const STACK_SIZE: usize = 128 << 20;

/// A limit that some input went past.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Limit {
    FileSize,
    Nesting,
    OperatorChain,
    Modules,
    MacroDepth,
    ExpansionSize,
    CrateExpansionSize,
    MacroCalls,
    AliasDepth,
    TypeSize,
    Instantiations,
    BodySize,
    ExpressionDepth,
    Steps,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::FileSize => write!(f, "it is larger than the limit of {} MiB", FILE_SIZE >> 20),
            Self::Nesting => write!(
                f,
                "code is nested deeper than the limit of {NESTING} levels"
            ),
            Self::OperatorChain => write!(
                f,
                "an expression or type chains more than the limit of {OPERATOR_CHAIN} operators"
            ),
            Self::Modules => write!(
                f,
                "a crate has more than the limit of {MODULES} module files"
            ),
            Self::MacroDepth => write!(
                f,
                "macro recursion goes deeper than the limit of {MACRO_DEPTH} calls"
            ),
            Self::ExpansionSize => write!(
                f,
                "a macro expands to more than the limit of {} MiB",
                EXPANSION_SIZE >> 20
            ),
            Self::CrateExpansionSize => write!(
                f,
                "the macros of one crate expand to more than the limit of {} MiB",
                CRATE_EXPANSION_SIZE >> 20
            ),
            Self::MacroCalls => write!(
                f,
                "macro recursion makes more than the limit of {MACRO_CALLS} calls"
            ),
            Self::AliasDepth => write!(
                f,
                "type aliases form a loop, or a chain longer than the limit of {INDIRECTIONS}"
            ),
            Self::TypeSize => write!(
                f,
                "a type has more than the limit of {TYPE_SIZE} parts once its aliases are replaced"
            ),
            Self::Instantiations => write!(
                f,
                "`each` makes more than the limit of {INSTANTIATIONS} instantiations"
            ),
            Self::BodySize => write!(
                f,
                "a function has more than the limit of {} calls, paths and arms",
                u16::MAX
            ),
            Self::ExpressionDepth => write!(
                f,
                "an expression is nested deeper than the limit of {EXPRESSION_DEPTH} levels"
            ),
            Self::Steps => write!(
                f,
                "following a function takes more than the limit of {STEPS} steps"
            ),
        }
    }
}
