//! Workspace symbols, the call hierarchy and the beans tree.

use cdi_analyzer::{self as ide, Analysis, Cancellable, FilePosition, TreeNodeKind};
use tower_lsp::lsp_types::*;

use super::{at_position, convert_all, if_any};
use crate::convert::Converter;
use crate::extensions::{TreeNode, TreeParams};
use crate::session::Session;

pub(crate) fn search(
    session: &mut Session,
    params: WorkspaceSymbolParams,
) -> Cancellable<Option<Vec<SymbolInformation>>> {
    let mut found = Vec::new();
    for (_, analysis) in session.workspaces.analyses() {
        let to = &Converter::new(&analysis, &session.editor);
        for symbol in analysis.symbols(&params.query, session.settings.profile())? {
            #[expect(deprecated, reason = "the field has to be given")]
            found.push(SymbolInformation {
                name: symbol.name,
                kind: kind(symbol.kind),
                location: to.location(symbol.range)?,
                container_name: Some(symbol.container),
                tags: None,
                deprecated: None,
            });
        }
    }
    Ok(if_any(found))
}

pub(crate) fn hierarchy_roots(
    session: &mut Session,
    params: CallHierarchyPrepareParams,
) -> Cancellable<Option<Vec<CallHierarchyItem>>> {
    let asked = params.text_document_position_params;
    let found = at_position(session, &asked, |to, at| {
        convert_all(
            to.analysis
                .hierarchy_roots(at, session.settings.profile())?,
            |symbol| item(to, symbol),
        )
    });
    found.map(if_any)
}

pub(crate) fn dependents(
    session: &mut Session,
    params: CallHierarchyIncomingCallsParams,
) -> Cancellable<Option<Vec<CallHierarchyIncomingCall>>> {
    let found = neighbors(session, &params.item, Analysis::dependents)?.into_iter();
    Ok(Some(
        found
            .map(|(from, from_ranges)| CallHierarchyIncomingCall { from, from_ranges })
            .collect(),
    ))
}

pub(crate) fn dependencies(
    session: &mut Session,
    params: CallHierarchyOutgoingCallsParams,
) -> Cancellable<Option<Vec<CallHierarchyOutgoingCall>>> {
    let found = neighbors(session, &params.item, Analysis::dependencies)?.into_iter();
    Ok(Some(
        found
            .map(|(to, from_ranges)| CallHierarchyOutgoingCall { to, from_ranges })
            .collect(),
    ))
}

fn neighbors(
    session: &Session,
    of: &CallHierarchyItem,
    ask: impl Fn(&Analysis, FilePosition, Option<&str>) -> Cancellable<Vec<ide::Dependency>>,
) -> Cancellable<Vec<(CallHierarchyItem, Vec<Range>)>> {
    let document = TextDocumentIdentifier::new(of.uri.clone());
    let asked = TextDocumentPositionParams::new(document, of.selection_range.start);
    at_position(session, &asked, |to, at| {
        convert_all(
            ask(to.analysis, at, session.settings.profile())?,
            |dependency| {
                let points =
                    convert_all(dependency.points, |point| to.range(point.file, point.range))?;
                Ok((item(to, dependency.symbol)?, points))
            },
        )
    })
}

fn item(to: &Converter<'_>, symbol: ide::Symbol) -> Cancellable<CallHierarchyItem> {
    let Location { uri, range } = to.location(symbol.range)?;
    Ok(CallHierarchyItem {
        name: symbol.name,
        kind: kind(symbol.kind),
        detail: Some(symbol.container),
        uri,
        range,
        selection_range: range,
        tags: None,
        data: None,
    })
}

fn kind(kind: ide::SymbolKind) -> SymbolKind {
    match kind {
        ide::SymbolKind::Bean | ide::SymbolKind::Interceptor | ide::SymbolKind::Decorator => {
            SymbolKind::STRUCT
        }
        ide::SymbolKind::Producer | ide::SymbolKind::Function => SymbolKind::FUNCTION,
    }
}

pub(crate) fn tree(session: &mut Session, params: TreeParams) -> Cancellable<Vec<TreeNode>> {
    let keys = params.path.get(1..).unwrap_or_default();
    let mut found = Vec::new();

    for (root, analysis) in session.workspaces.analyses() {
        let root = root.display().to_string();
        if params.path.first().is_some_and(|wanted| *wanted != root) {
            continue;
        }

        let to = &Converter::new(&analysis, &session.editor);
        for node in analysis.tree(keys, session.settings.profile())? {
            found.push(TreeNode {
                path: [std::slice::from_ref(&root), keys, &[node.key]].concat(),
                kind: node_kind(node.kind),
                label: node.label,
                description: node.description,
                location: node.range.map(|range| to.location(range)).transpose()?,
                has_children: node.has_children,
            });
        }
    }
    Ok(found)
}

fn node_kind(kind: TreeNodeKind) -> &'static str {
    match kind {
        TreeNodeKind::Deployment => "deployment",
        TreeNodeKind::Module => "module",
        TreeNodeKind::Enabled(ide::SymbolKind::Bean) => "bean",
        TreeNodeKind::Enabled(ide::SymbolKind::Producer | ide::SymbolKind::Function) => "producer",
        TreeNodeKind::Enabled(ide::SymbolKind::Interceptor) => "interceptor",
        TreeNodeKind::Enabled(ide::SymbolKind::Decorator) => "decorator",
        TreeNodeKind::Disabled => "disabled",
        TreeNodeKind::Point => "point",
        TreeNodeKind::FaultyPoint => "faultyPoint",
    }
}
