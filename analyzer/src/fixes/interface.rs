//! Putting `#[interface]` on a trait, where what that writes would compile.

use std::collections::BTreeSet;

use cdi_rules::model::{Shape, TypeId};
use ra_ap_syntax::SyntaxKind::{FN_PTR_TYPE, PARENTHESIZED_ARG_LIST, TYPE_BOUND};
use ra_ap_syntax::ast::{self, HasGenericArgs, HasGenericParams, HasName, HasTypeBounds};
use ra_ap_syntax::{AstNode, SyntaxNode};

use super::draft::Drafted;
use super::mark::mark;
use super::source::{Source, attribute};
use super::stop::Stop;
use super::workshop::Workshop;
use crate::db::Db;
use crate::declarations::interfaces::{dispatched, is_marker_path};
use crate::functions::user_crates;
use crate::names::{
    Def, ModuleRef, Namespace, Placed, Res, Resolver, Search, item_of, module_tree,
};
use crate::project::{CrateId, Origin};
use crate::summary::{Context, ItemKind, MemberKind, Path, Summary, summarize};

/// The types of `std` that methods often return and that have no lifetime, or their modules.
const OWNED: [&str; 19] = [
    "boxed::Box",
    "collections::BTreeMap",
    "collections::BTreeSet",
    "collections::HashMap",
    "collections::HashSet",
    "collections::VecDeque",
    "fmt::Error",
    "fmt::Result",
    "io::Error",
    "io::Result",
    "option::Option",
    "path::PathBuf",
    "pin::Pin",
    "rc::Rc",
    "result::Result",
    "string::String",
    "sync::Arc",
    "time",
    "vec::Vec",
];

pub(super) fn draft(workshop: &Workshop<'_>, id: TypeId) -> Drafted {
    let ty = &workshop.wiring().model().types[id];
    let (source, node) = workshop.find_own::<ast::Trait>(workshop.definition_of(id)?)?;
    let name = node.name().ok_or(Stop::Inapplicable)?;
    let def = workshop.wired.def(id).ok_or(Stop::Inapplicable)?;

    // `dyn Trait + Send` has no proxy whatever the trait is.
    let is_marked = attribute(node.syntax(), &["interface"]).is_some();
    if is_marked || ty.name.contains(" + ") || !has_proxyable_members(&node) {
        return Err(Stop::Inapplicable);
    }

    let title = format!("Put `#[interface]` on `{name}`");
    let mut draft = mark(workshop, title, "interface", &source, node.syntax())?;
    draft.safe_only_if(has_proxyable_supertraits(workshop, &source, &node)?);
    draft.safe_only_if(returns_only_owned(workshop, &source, &node)?);
    draft.safe_only_if((workshop.analysis).run(|db| has_no_rival(db, def.clone(), ()))?);
    Ok(draft)
}

/// Reads the trait as the analyzer will once it is marked.
fn has_proxyable_members(node: &ast::Trait) -> bool {
    let marked = format!("#[interface]\n{node}");
    let summary = summarize(&marked, Context::Items).summary;
    let mut items = summary.scope(Summary::TOP).items.iter();

    items.any(|&id| match &summary.item(id).kind {
        ItemKind::Trait(it) => it.members.iter().all(|member| {
            !matches!(member.kind, MemberKind::Unproxied(_))
                && dispatched(member).is_none_or(|it| it.is_ok())
        }),
        _ => false,
    })
}

fn has_proxyable_supertraits(
    workshop: &Workshop<'_>,
    source: &Source,
    node: &ast::Trait,
) -> Drafted<bool> {
    let types = &workshop.wiring().model().types;
    let is_interface = |path: &str| {
        let mut interfaces = types
            .rows()
            .filter(|it| matches!(it.shape, Shape::Interface { .. }));
        interfaces.any(|it| it.name.strip_prefix("dyn ") == Some(path))
    };

    let at = source.position(node.syntax());
    let bounds = node
        .type_bound_list()
        .into_iter()
        .flat_map(|list| list.bounds());
    for bound in bounds.filter_map(|bound| bound.ty()) {
        let supertrait =
            workshop
                .analysis
                .resolve(workshop.deployment.id, at, &bound.to_string())?;
        if !supertrait
            .map(|it| it.path())
            .is_some_and(|it| is_marker_path(&it) || is_interface(&it))
        {
            return Ok(false);
        }
    }
    Ok(node.where_clause().is_none())
}

/// The macro cannot see a lifetime that a return type leaves out, and its proxy would not compile.
/// Stops at a type that does so, and is false for one that might.
fn returns_only_owned(
    workshop: &Workshop<'_>,
    source: &Source,
    node: &ast::Trait,
) -> Drafted<bool> {
    let members = node.assoc_item_list().into_iter();
    let methods = members.flat_map(|it| it.syntax().children().filter_map(ast::Fn::cast));
    let types = (methods.filter_map(|it| it.ret_type())).flat_map(|it| it.syntax().descendants());
    let paths = types.filter_map(|it| ast::PathType::cast(it)?.path());

    let mut is_sure = true;
    for path in paths.filter(|it| may_elide_self(it, node)) {
        let (analysis, at) = (workshop.analysis, source.position(node.syntax()));
        let found = analysis.resolve(workshop.deployment.id, at, &path.to_string())?;

        is_sure &= match found.as_ref().map(|it| &it.res) {
            Some(Res::Item(def)) => match analysis.run(|db| item_of(db, def))? {
                Some(item) if item.generics.has_lifetimes => return Err(Stop::Inapplicable),
                item => item.is_some(),
            },
            Some(Res::Standard(name)) => is_bound(&path) || is_owned(name),
            found => matches!(found, Some(Res::Primitive(_))),
        };
    }
    Ok(is_sure)
}

/// Whether `path`, in a return type of `owner`, would take the lifetime of `self` if it had one.
fn may_elide_self(path: &ast::Path, owner: &ast::Trait) -> bool {
    let arguments = path.segment().and_then(|it| it.generic_arg_list());
    let has_lifetime = arguments.is_some_and(|it| it.lifetime_args().next().is_some());

    let is_signature = |it: SyntaxNode| {
        it.kind() == FN_PTR_TYPE || it.children().any(|it| it.kind() == PARENTHESIZED_ARG_LIST)
    };
    let parameters = owner.generic_param_list().into_iter();
    let parameters = parameters.flat_map(|it| it.type_or_const_params());
    let head = path.first_qualifier_or_self().to_string();
    let is_parameter = head == "Self"
        || (parameters.filter_map(|it| it.name())).any(|it| it.text() == head.as_str());

    !has_lifetime && !is_parameter && !path.syntax().ancestors().any(is_signature)
}

fn is_bound(path: &ast::Path) -> bool {
    (path.syntax().ancestors().nth(2)).is_some_and(|it| it.kind() == TYPE_BOUND)
}

fn is_owned(path: &str) -> bool {
    let path = path.trim_start_matches("std::");
    OWNED.contains(&path) || (path.rsplit_once("::")).is_some_and(|(it, _)| OWNED.contains(&it))
}

/// `#[interface]` implements the trait for a proxy, and defines a macro of the trait's name.
#[salsa::tracked]
fn has_no_rival(db: &dyn Db, def: Def, _: ()) -> bool {
    let (home, project) = (def.module.krate, db.project());
    let mut impls = module_tree(db, home).trait_impls.values().flatten();
    let sees_it = |&krate: &CrateId| {
        project.package_of(krate).origin == Origin::Member && user_crates(db, krate).contains(&home)
    };
    let users = (project.roots.iter()).flat_map(|root| user_crates(db, root.krate));
    let users: BTreeSet<_> = users.copied().filter(sees_it).collect();

    !impls.any(|it| is_blanket_impl(db, it, &def))
        && !(users.into_iter()).any(|krate| has_macro(db, krate, &def))
}

fn is_blanket_impl(db: &dyn Db, placed: &Placed, def: &Def) -> bool {
    let item = placed.at.item(db);
    let ItemKind::Impl(written) = &item.kind else {
        return false;
    };
    let mut parameters = item.generics.parameters.iter();
    let is_for_any = (written.self_type.as_path())
        .is_some_and(|path| parameters.any(|it| *path.segments == [it.name.clone()]));

    let (krate, id) = (def.module.krate, placed.module);
    let means_it = |path: &Path| {
        let (mut resolver, module) = (Resolver::of(db, krate), ModuleRef { krate, id });
        match resolver.resolve(module, path, Namespace::Types, Search::Everywhere) {
            Ok(found) => found == Res::Item(def.clone()),
            Err(_) => path.last() == def.name,
        }
    };
    is_for_any && written.trait_path.as_ref().is_some_and(means_it)
}

/// Whether some module of `krate` has a macro, such as a derive, by the name of `def`.
fn has_macro(db: &dyn Db, krate: CrateId, def: &Def) -> bool {
    let (mut resolver, name) = (Resolver::of(db, krate), Path::plain([def.name.clone()]));
    let tree = module_tree(db, krate);

    tree.modules().any(|(id, _)| {
        let module = ModuleRef { krate, id };
        (resolver.resolve(module, &name, Namespace::Macros, Search::Everywhere)).is_ok()
    })
}
