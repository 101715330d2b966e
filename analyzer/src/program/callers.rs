//! Which functions may call a function.

use smol_str::format_smolstr;

use crate::body::Caller;
use crate::db::Db;
use crate::flow::{Use, survey};
use crate::functions::{Function, FunctionId, has_word, mentioning, spellings, user_crates};
use crate::names::{Def, Namespace, Res, Resolver, Search};
use crate::project::{CrateId, Role};
use crate::summary::{ItemKind, Name};
use crate::types::{Env, Semantics};

/// The functions of `crates` that call `callee` or pass it on, or may do so.
pub(super) fn callers<'db>(
    db: &'db dyn Db,
    crates: &'db [CrateId],
    callee: FunctionId,
) -> impl Iterator<Item = FunctionId> {
    crates
        .iter()
        .flat_map(move |&krate| callers_in(db, krate, callee))
        .copied()
}

#[salsa::tracked(returns(ref))]
fn callers_in(db: &dyn Db, krate: CrateId, id: FunctionId) -> Vec<FunctionId> {
    let Some(callee) = id.get(db) else {
        return Vec::new();
    };
    let crates = user_crates(db, krate);

    // A call through a trait may lie in a crate that knows nothing of the impl.
    let is_of_trait = callee.trait_name().is_some();
    if !is_of_trait && crates.binary_search(&id.krate).is_err() {
        return Vec::new();
    }

    if callee.signature(db).caller == Caller::Fixture {
        return takers(db, krate, callee.name());
    }

    // Many functions call some `new`. Those that mean this one name its type.
    let owners = (callee.owner_name())
        .filter(|_| matches!(&callee.item.kind, ItemKind::Impl(it) if it.trait_path.is_none()))
        .filter(|_| !callee.signature(db).has_receiver())
        .map(|name| spellings(db, crates, name));
    let may_mean_it = |caller: Function<'_>| {
        let is_named =
            |word: &Name| caller.owner_name() == Some(word) || has_word(caller.text(db), word);
        owners
            .as_ref()
            .is_none_or(|words| words.iter().any(is_named))
    };
    let is_callee = |used: &Use| match used {
        Use::Function(other) => {
            *other == id
                || other
                    .get(db)
                    .is_some_and(|it| is_declaration_of(it, callee))
        }
        Use::Member(name, arity) => {
            callee.is_member() && name == callee.name() && *arity == callee.arity(db)
        }
        Use::Type(_) => false,
    };
    users(db, krate, callee.name(), &may_mean_it, &is_callee)
}

/// The functions of `krate` that spell `name` and refer to something that passes `test`.
pub(crate) fn users_of(
    db: &dyn Db,
    krate: CrateId,
    name: &str,
    test: &dyn Fn(&Use) -> bool,
) -> Vec<FunctionId> {
    users(db, krate, name, &|_| true, test)
}

fn users(
    db: &dyn Db,
    krate: CrateId,
    name: &str,
    is_worth_reading: &dyn Fn(Function<'_>) -> bool,
    test: &dyn Fn(&Use) -> bool,
) -> Vec<FunctionId> {
    let mut found = Vec::new();
    for word in spellings(db, user_crates(db, krate), name) {
        for &id in mentioning(db, krate, &word) {
            let uses_it = || {
                let survey = survey(db, id, ());
                survey.exceeded.is_some() || survey.uses.iter().any(test)
            };
            if !found.contains(&id) && id.get(db).is_some_and(is_worth_reading) && uses_it() {
                found.push(id);
            }
        }
    }
    found
}

/// The tests and fixtures that get the fixture `name`, or call it.
fn takers(db: &dyn Db, krate: CrateId, name: &Name) -> Vec<FunctionId> {
    let unused = mentioning(db, krate, &format_smolstr!("_{name}"));
    let others = (mentioning(db, krate, name).iter().chain(unused)).filter_map(|it| it.get(db));
    others
        .filter(|it| it.name() != name)
        .map(|it| it.id)
        .collect()
}

fn is_declaration_of(declared: Function<'_>, member: Function<'_>) -> bool {
    matches!(declared.item.kind, ItemKind::Trait(_))
        && declared.name() == member.name()
        && member.trait_name().is_some()
}

/// The type whose impl has `member`.
pub(super) fn owner_of(db: &dyn Db, member: Function<'_>) -> Option<Def> {
    let ItemKind::Impl(written) = &member.item.kind else {
        return None;
    };
    let mut semantics = Semantics::searching(db, member.id.krate, Search::NearBeans);
    let owner = semantics.ty(&written.self_type, Env::within(member.item, member.module));
    // An impl for `Arc<Config>` is about `Config`.
    std::iter::successors(Some(&owner), |it| it.args().first()).find_map(|it| it.def().cloned())
}

/// The functions of `crates` that use the type of `member`, if that implements the trait of a crate
/// whose code is not followed. Such a crate may call it on any value that it is given.
pub(super) fn givers(db: &dyn Db, crates: &[CrateId], member: Function<'_>) -> Vec<FunctionId> {
    let ItemKind::Impl(written) = &member.item.kind else {
        return Vec::new();
    };
    let is_foreign = |path| {
        let mut resolver = Resolver::of(db, member.id.krate);
        let found = resolver.resolve(member.module, path, Namespace::Types, Search::NearBeans);
        !matches!(found, Ok(Res::Item(def)) if db.krate(def.module.krate).role == Role::User)
    };

    let owner = written
        .trait_path
        .as_ref()
        .is_some_and(is_foreign)
        .then(|| owner_of(db, member));
    let of_owner = |owner: Def| {
        crates
            .iter()
            .flat_map(move |&krate| givers_in(db, krate, owner.clone()))
    };
    owner
        .flatten()
        .into_iter()
        .flat_map(of_owner)
        .copied()
        .collect()
}

#[salsa::tracked(returns(ref))]
fn givers_in(db: &dyn Db, krate: CrateId, owner: Def) -> Vec<FunctionId> {
    users_of(
        db,
        krate,
        &owner.name,
        &|used| matches!(used, Use::Type(def) if *def == owner),
    )
}
