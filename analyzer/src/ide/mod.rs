//! What an editor asks, answered as plain data in the editor's terms.
//!
//! Each question takes a profile: with one, it is about that profile, and with none about the
//! base and every profile. Answers cover every deployment, and are empty outside wiring.
//!
//! Nothing here is memoized. A question is a scan of wirings that are, which at 10,000 beans is
//! cheaper than keeping an index in step with each edit.

mod annotations;
mod attributes;
mod completion;
mod hierarchy;
mod hover;
mod links;
mod locator;
mod navigation;
mod subjects;
mod symbols;
#[cfg(test)]
mod tests;
mod tree;
mod view;

pub use self::annotations::{InlayHint, Lens};
pub use self::completion::{Completion, CompletionKind};
pub use self::hierarchy::Dependency;
pub use self::hover::Hover;
pub use self::navigation::Jump;
pub use self::symbols::{Symbol, SymbolKind};
pub use self::tree::{TreeNode, TreeNodeKind};
