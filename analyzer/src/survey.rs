//! Measures name resolution on any workspace, whether or not it uses `cdi`:
//!
//! ```text
//! SURVEY=path/to/workspace cargo test --release -p cdi-analyzer --lib survey -- --ignored --nocapture
//! ```
//!
//! It resolves every path in a type outside function bodies, in the libraries and binaries of the
//! workspace's members, and prints why the unresolved ones are.

use std::collections::{BTreeMap, BTreeSet};

use ra_ap_syntax::ast::{self, HasGenericParams};
use ra_ap_syntax::{AstNode, SourceFile, SyntaxKind, SyntaxNode, TextRange, WalkEvent};

use crate::db::{Db, positioned};
use crate::files::FileId;
use crate::names::{Miss, ModuleRef, ModuleText, Namespace, Resolver, Search, module_tree};
use crate::project::CrateId;
use crate::summary::Path;
use crate::{AnalysisHost, Options};

const RESOLVED: &str = "resolved";

/// For each outcome, the places that have it.
type Outcomes = BTreeMap<String, Vec<String>>;

#[test]
#[ignore = "takes a workspace to survey"]
fn survey() {
    let path = std::env::var_os("SURVEY").expect("SURVEY names a workspace");
    let host = AnalysisHost::load(path.as_ref(), &Options::default()).unwrap();
    let analysis = host.analysis();

    let mut outcomes = Outcomes::new();
    let mut seen = BTreeSet::new();
    for root in &analysis.project().roots {
        let files =
            analysis.run(|db| Vec::from_iter(module_tree(db, root.krate).files.keys().copied()));
        for file in files.unwrap().into_iter().filter(|&file| seen.insert(file)) {
            for (outcome, place) in analysis
                .run(|db| survey_file(db, root.krate, file))
                .unwrap()
            {
                outcomes.entry(outcome).or_default().push(place);
            }
        }
    }

    let total: usize = outcomes.values().map(Vec::len).sum();
    println!("{total} type paths in {} files", seen.len());
    for (outcome, places) in &outcomes {
        let share = 100.0 * places.len() as f64 / total as f64;
        println!("{:7} {share:7.3}% {outcome}", places.len());

        let samples = places
            .iter()
            .step_by(places.len().div_ceil(8))
            .filter(|_| outcome != RESOLVED);
        samples.for_each(|place| println!("{:18}{place}", ""));
    }
    assert!(outcomes.contains_key(RESOLVED));
}

fn survey_file(db: &dyn Db, krate: CrateId, file: FileId) -> Vec<(String, String)> {
    let text = db.content(file).text().map_or("", |text| text);
    let syntax = SourceFile::parse(text, db.krate(krate).edition).syntax_node();
    let mut resolver = Resolver::of(db, krate);

    let tree = resolver.tree();
    let inline: Vec<(TextRange, _)> = (tree.modules())
        .filter_map(|(id, module)| match module.text {
            ModuleText::Inline(place) if place.file == file => {
                Some((place.range(text, &positioned(db, file).ranges), id))
            }
            _ => None,
        })
        .collect();

    let outcomes = surveyed_paths(&syntax).into_iter().filter_map(|ty| {
        let around = inline
            .iter()
            .filter(|(range, _)| range.contains_range(ty.syntax().text_range()));
        let id = around
            .min_by_key(|(range, _)| range.len())
            .map_or(tree.files[&file], |&(_, id)| id);

        let outcome = outcome(&mut resolver, ModuleRef { krate, id }, &ty)?;
        Some((
            outcome,
            format!(
                "{}: {}",
                db.files().path(file).display(),
                ty.syntax().text()
            ),
        ))
    });
    outcomes.collect()
}

/// Code under a `cfg` is left out, since it may not be compiled and its imports with it.
fn surveyed_paths(root: &SyntaxNode) -> Vec<ast::PathType> {
    let is_conditional = |node: &SyntaxNode| {
        let attrs = node
            .children()
            .take_while(|child| child.kind() == SyntaxKind::ATTR);
        attrs
            .flat_map(|attr| attr.children())
            .any(|meta| meta.kind() == SyntaxKind::CFG_META)
    };

    let mut paths = Vec::new();
    let mut walk = root.preorder();
    while let Some(event) = walk.next() {
        match event {
            WalkEvent::Enter(node)
                if node.kind() == SyntaxKind::BLOCK_EXPR || is_conditional(&node) =>
            {
                walk.skip_subtree()
            }
            WalkEvent::Enter(node) => paths.extend(ast::PathType::cast(node)),
            WalkEvent::Leave(_) => {}
        }
    }
    paths
}

/// Nothing for `Self` and generic parameters, which take no resolving.
fn outcome(resolver: &mut Resolver<'_>, module: ModuleRef, ty: &ast::PathType) -> Option<String> {
    const PROJECTION: &str = "an associated type, which takes the trait solver";

    let written = ty.path()?;
    let names = written
        .segments()
        .map(|it| Some(it.name_ref()?.text().trim_start_matches("r#").into()));
    let Some(segments) = names.collect::<Option<Vec<_>>>() else {
        return Some(PROJECTION.to_owned());
    };
    let mut path = Path::plain(segments);
    path.is_global = written.syntax().text().char_at(0.into()) == Some(':');

    if path.segments[0] == "Self" || is_parameter(ty.syntax(), &path.segments[0]) {
        return (path.segments.len() > 1).then(|| PROJECTION.to_owned());
    }

    let mut resolve = |namespace| resolver.resolve(module, &path, namespace, Search::Everywhere);
    Some(
        match resolve(Namespace::Types).or_else(|miss| resolve(Namespace::Values).map_err(|_| miss))
        {
            Ok(_) => RESOLVED.to_owned(),
            Err(Miss::Hidden(gap)) => format!("out of sight: {}", gap.description),
            Err(miss) => format!("{miss:?}"),
        },
    )
}

fn is_parameter(node: &SyntaxNode, name: &str) -> bool {
    let owners = node.ancestors().filter_map(ast::AnyHasGenericParams::cast);
    let lists = owners.filter_map(|owner| owner.generic_param_list());
    let mut parameters = lists.flat_map(|list| list.type_or_const_params());
    parameters.any(|parameter| parameter.name().is_some_and(|it| it.text() == name))
}
