//! Attributes, with `cfg_attr` unfolded.

use ra_ap_parser::TopEntryPoint;
use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::{AstNode, T, TextRange, TextSize, ast};
use smol_str::SmolStr;

use super::arguments::Snippet;
use super::expressions::{Literal, inside};
use super::types::{Name, Path};
use crate::cfg::{Cfg, CfgOptions, Truth};
use crate::files::{Anchor, Anchors};
use crate::syntax::{Node, Tree, is_inert_attribute};

/// The attributes of one thing, but for those that can have no bearing on wiring.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attrs(Box<[Attr]>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Attr {
    /// The predicate of the `cfg_attr` that it stands in.
    pub(crate) condition: Option<Box<Cfg>>,
    pub(crate) kind: AttrKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum AttrKind {
    Cfg(Cfg),
    Path(SmolStr),
    MacroUse,
    MacroExport {
        has_local_inner_macros: bool,
    },
    /// Makes a function a procedural macro: a derive with this name, or else one with its own.
    ProcMacro(Option<Name>),
    /// The text of the list.
    Derive(SmolStr),
    /// An attribute macro, or a helper of one.
    Macro {
        path: Path,
        /// The text between its parentheses; with `#[a = b]`, all after the path.
        input: SmolStr,
        path_anchor: Anchor,
        input_anchor: Anchor,
    },
}

impl Attrs {
    /// Reads the attributes among the children of each of `owners`.
    pub(super) fn read<'t>(
        owners: impl IntoIterator<Item = Node<'t>>,
        anchors: &mut Anchors,
    ) -> Self {
        let mut attrs = Vec::new();
        for meta in owners.into_iter().flat_map(metas) {
            read_meta(meta, None, anchors, &mut attrs);
        }
        Self(attrs.into())
    }

    pub(super) fn of_conditions(conditions: &[Cfg]) -> Self {
        let attr = |cfg: &Cfg| Attr {
            condition: None,
            kind: AttrKind::Cfg(cfg.clone()),
        };
        Self(conditions.iter().map(attr).collect())
    }

    pub(crate) fn all(&self) -> &[Attr] {
        &self.0
    }

    /// Those that no `cfg_attr` rules out.
    pub(crate) fn active<'a>(
        &'a self,
        options: &'a CfgOptions,
    ) -> impl Iterator<Item = &'a AttrKind> {
        let applies = |attr: &&Attr| attr.applies(options) != Truth::No;
        self.0.iter().filter(applies).map(|attr| &attr.kind)
    }

    /// Whether one of them may be an attribute macro.
    pub(crate) fn has_macro(&self) -> bool {
        self.0
            .iter()
            .any(|attr| matches!(attr.kind, AttrKind::Macro { .. }))
    }

    /// The `cfg` that is furthest from holding, unless all of them hold.
    pub(crate) fn unmet<'a>(&'a self, options: &'a CfgOptions) -> Option<(Truth, &'a Cfg)> {
        self.conditions(options)
            .map(|cfg| (options.check(cfg), cfg))
            .filter(|&(truth, _)| truth != Truth::Yes)
            .min_by_key(|&(truth, _)| truth)
    }

    /// Whether one of them is a `cfg` that is known not to hold.
    pub(crate) fn rule_out(&self, options: &CfgOptions) -> bool {
        matches!(self.unmet(options), Some((Truth::No, _)))
    }

    pub(crate) fn conditions<'a>(
        &'a self,
        options: &'a CfgOptions,
    ) -> impl Iterator<Item = &'a Cfg> {
        self.active(options).filter_map(|kind| match kind {
            AttrKind::Cfg(cfg) => Some(cfg),
            _ => None,
        })
    }

    /// The paths in its `derive`s.
    pub(crate) fn derives<'a>(&'a self, options: &'a CfgOptions) -> impl Iterator<Item = Path> {
        let lists = self.active(options).filter_map(|kind| match kind {
            AttrKind::Derive(list) => Some(Snippet::new(list).split()),
            _ => None,
        });
        lists.flatten().map(|entry| {
            let segments = entry.text.split("::").map(str::trim);
            Path::plain(segments.filter(|it| !it.is_empty()).map(Name::from))
        })
    }
}

impl AttrKind {
    /// The last segment of the path of an attribute macro.
    pub(crate) fn macro_name(&self) -> Option<&str> {
        match self {
            Self::Macro { path, .. } => Some(path.last()),
            _ => None,
        }
    }
}

impl Attr {
    pub(crate) fn applies(&self, options: &CfgOptions) -> Truth {
        self.condition
            .as_ref()
            .map_or(Truth::Yes, |cfg| options.check(cfg))
    }
}

/// The predicates of the `cfg` attributes on `node`.
pub(crate) fn conditions_on(node: Node<'_>) -> impl Iterator<Item = Cfg> {
    metas(node).filter_map(condition_of)
}

fn condition_of(meta: Node<'_>) -> Option<Cfg> {
    match meta.kind() {
        CFG_META => predicates(meta).next(),
        // `#[test]` and `#[tokio::test]` remove their function from other builds.
        _ if meta.child(PATH)?.child(PATH_SEGMENT)?.text() == "test" => Some(Cfg::flag("test")),
        _ => None,
    }
}

fn metas(owner: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    owner.children_of(ATTR).flat_map(inner_metas)
}

fn inner_metas(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.children()
        .filter(|child| ast::Meta::can_cast(child.kind()))
}

fn read_meta(
    meta: Node<'_>,
    condition: Option<&Cfg>,
    anchors: &mut Anchors,
    attrs: &mut Vec<Attr>,
) {
    if meta.kind() == CFG_ATTR_META {
        let Some(own) = predicates(meta).next() else {
            return;
        };
        let condition = match condition {
            Some(outer) => Cfg::All([outer.clone(), own].into()),
            None => own,
        };
        for inner in inner_metas(meta) {
            read_meta(inner, Some(&condition), anchors, attrs);
        }
        return;
    }

    let kind = condition_of(meta)
        .map(AttrKind::Cfg)
        .or_else(|| read_kind(meta, anchors));
    attrs.extend(kind.map(|kind| Attr {
        condition: condition.cloned().map(Box::new),
        kind,
    }));
}

fn read_kind(meta: Node<'_>, anchors: &mut Anchors) -> Option<AttrKind> {
    let path = meta.child(PATH)?;
    let head = path.text().split(':').next()?;
    if is_inert_attribute(head) {
        return None;
    }

    let after_path = usize::from(path.range().end() - meta.range().start());
    let (input, input_start) = match meta.child(TOKEN_TREE) {
        Some(tokens) => (inside(tokens), tokens.range().start() + TextSize::new(1)),
        None => (meta.text().get(after_path..)?, path.range().end()),
    };

    Some(match path.text() {
        "path" => match Literal::read(meta.child(LITERAL)?.children().next()?)? {
            Literal::String(file) => AttrKind::Path(file),
            _ => return None,
        },
        "derive" => AttrKind::Derive(input.into()),
        "macro_use" => AttrKind::MacroUse,
        "macro_export" => AttrKind::MacroExport {
            has_local_inner_macros: input.contains("local_inner_macros"),
        },
        "proc_macro" | "proc_macro_attribute" => AttrKind::ProcMacro(None),
        "proc_macro_derive" => {
            AttrKind::ProcMacro(input.split(',').next().map(|it| it.trim().into()))
        }
        _ => AttrKind::Macro {
            path: Path::read(path)?,
            input: input.into(),
            path_anchor: anchors.add(path.range()),
            input_anchor: anchors.add(TextRange::at(input_start, TextSize::of(input))),
        },
    })
}

/// Reads what `cfg!` is given.
pub(crate) fn parse_condition(text: &str) -> Option<Cfg> {
    let item = format!("#[cfg({text})] mod m;");
    let tree = Tree::parse(&item, &[], &TopEntryPoint::SourceFile).ok()?;
    conditions_on(tree.root().children().next()?).next()
}

pub(crate) fn predicates(parent: Node<'_>) -> impl Iterator<Item = Cfg> {
    parent.children().filter_map(predicate)
}

fn predicate(node: Node<'_>) -> Option<Cfg> {
    if !matches!(node.kind(), CFG_ATOM | CFG_COMPOSITE) {
        return None;
    }
    let name = node.children().next()?.text().trim_start_matches("r#");

    if !node.has(T!['(']) {
        let value = match node.child(STRING).and_then(Literal::read) {
            Some(Literal::String(value)) => Some(value),
            _ => None,
        };
        return Some(Cfg::Atom((name.into(), value)));
    }

    let mut parts: Vec<_> = node.children().filter_map(predicate).collect();
    Some(match name {
        "all" => Cfg::All(parts.into()),
        "any" => Cfg::Any(parts.into()),
        "not" => Cfg::Not(Box::new(parts.pop()?)),
        _ => Cfg::flag(name),
    })
}
