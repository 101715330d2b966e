//! Paths and patterns, as descriptors spell them.

use std::fmt;

use cdi_grammar::Fault;
use smol_str::{SmolStr, format_smolstr};

/// What an exclusion removes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// `a::B`: that item.
    Item(SmolStr),
    /// `a::*`: the items directly in a module.
    Children(SmolStr),
    /// `a::**`: the items in a module and in the modules below it.
    Descendants(SmolStr),
}

impl Pattern {
    pub(super) fn parse(written: &str) -> Result<Self, Fault> {
        let written = written.trim();
        let before = |stars: &str| {
            let rest = written.strip_suffix(stars)?;
            rest.strip_suffix("::").or_else(|| rest.strip_suffix('.'))
        };

        match (before("**"), before("*")) {
            (Some(module), _) => normalize(module).map(Self::Descendants),
            (None, Some(module)) => normalize(module).map(Self::Children),
            (None, None) => normalize(written).map(Self::Item),
        }
    }

    /// The item or module that it names.
    pub fn path(&self) -> &SmolStr {
        let (Self::Item(path) | Self::Children(path) | Self::Descendants(path)) = self;
        path
    }

    /// The same pattern for another item or module.
    pub(crate) fn with_path(&self, path: SmolStr) -> Self {
        match self {
            Self::Item(_) => Self::Item(path),
            Self::Children(_) => Self::Children(path),
            Self::Descendants(_) => Self::Descendants(path),
        }
    }

    /// Whether it covers the item defined at `item`.
    pub fn matches(&self, item: &str) -> bool {
        let Some(rest) = item.strip_prefix(self.path().as_str()) else {
            return false;
        };
        match self {
            Self::Item(_) => rest.is_empty(),
            Self::Children(_) => rest
                .strip_prefix("::")
                .is_some_and(|name| !name.contains(':')),
            Self::Descendants(_) => rest.starts_with("::"),
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Item(path) => write!(f, "{path}"),
            Self::Children(path) => write!(f, "{path}::*"),
            Self::Descendants(path) => write!(f, "{path}::**"),
        }
    }
}

/// Spells a path the way the model does: `::` between segments, and no `r#`.
pub(super) fn normalize(written: &str) -> Result<SmolStr, Fault> {
    let written = written.trim();
    if written.contains(char::REPLACEMENT_CHARACTER) {
        let fault = Fault::new(format!(
            "`{written}` has bytes that are not valid in the file's encoding"
        ));
        return Err(fault.help("save the file as UTF-8"));
    }

    let colons = written.trim_start_matches("::").replace('.', "::");
    let segments: Vec<_> = colons
        .split("::")
        .map(|it| it.trim_start_matches("r#"))
        .collect();
    let is_foreign = |c: char| c.is_whitespace() || (c.is_ascii_punctuation() && c != '_');
    if segments
        .iter()
        .all(|segment| !segment.is_empty() && !segment.contains(is_foreign))
    {
        return Ok(segments.join("::").into());
    }

    let help = if written.contains('-') {
        "a crate's name is spelled with `_` in a path"
    } else if written.contains('*') {
        "`*` and `**` can only end a pattern in `exclude`, as in `shop::legacy::**`"
    } else if written.contains('<') {
        "leave out the type arguments: an entry covers every instantiation"
    } else {
        "write the path where the item is defined, such as `shop::mock::MockGateway`"
    };
    Err(Fault::new(format!("`{written}` is not a path")).help(help))
}

/// Replaces a leading `crate` by `crate_name`. Fails if there is one and no name to put there.
pub fn absolute(path: &SmolStr, crate_name: Option<&str>) -> Option<SmolStr> {
    match path.strip_prefix("crate") {
        Some(rest) if rest.is_empty() || rest.starts_with("::") => {
            crate_name.map(|name| format_smolstr!("{name}{rest}"))
        }
        _ => Some(path.clone()),
    }
}
