//! The types that a macro which is handed our attributes could provide.
//!
//! Its input follows a grammar that only the macro knows, so there are just tokens to go by.

use cdi_rules::model::{Table, TypeId};
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::db::Db;
use crate::names::{ModuleId, ModuleRef};
use crate::project::CrateId;
use crate::summary::Path;
use crate::syntax::{Lexeme, Scanner};
use crate::types::{Env, Head, Semantics, Ty};

/// Those of `types` that `input`, which stands in `module`, names or may define.
pub(super) fn offered_types(
    db: &dyn Db,
    krate: CrateId,
    module: ModuleId,
    input: &str,
    types: &Table<TypeId, Ty>,
) -> Vec<TypeId> {
    let mut semantics = Semantics::new(db, krate);
    let env = Env::of(ModuleRef { krate, id: module });

    // The input may import a name itself, so its spelling counts as well as its meaning here.
    let mut names = FxHashSet::default();
    for path in offered_paths(input) {
        add_names(&semantics.path(&path, env), &mut names);
        names.insert(path.last().into());
    }

    let is_offered = |ty: &Ty| {
        let is_nameless = ty.short_name().is_empty();
        let may_be_defined_there = matches!(ty.principal().head(), Head::Unknown(_));
        is_nameless || may_be_defined_there || names.contains(ty.short_name())
    };
    let offered = types.iter().filter(|(_, ty)| is_offered(ty));
    offered.map(|(id, _)| id).collect()
}

/// An alias may stand for an `Arc` or `Result` of what is provided.
fn add_names(ty: &Ty, names: &mut FxHashSet<SmolStr>) {
    names.insert(ty.short_name().into());
    ty.args().iter().for_each(|it| add_names(it, names));
}

/// The paths in `input`, but for the type of each `#[inject] field: Type`, which it asks for.
fn offered_paths(input: &str) -> Vec<Path> {
    let mut paths: Vec<Vec<SmolStr>> = Vec::new();
    let (mut previous, mut place) = ("", Position::Elsewhere);

    for token in Scanner::new(input).code() {
        let piece = &input[token.range()];
        place = match (place, previous, piece) {
            (_, "[", "inject") => Position::Injected,
            (Position::Injected, _, ":") => Position::InjectedType,
            (Position::InjectedType, _, ",") | (_, _, "fn" | ";" | "}") => Position::Elsewhere,
            (Position::InjectedType, _, "#" | ")") => Position::Elsewhere,
            _ => place,
        };

        if token.lexeme == Lexeme::Word && place != Position::InjectedType {
            match paths.last_mut().filter(|_| previous == "::") {
                Some(path) => path.push(piece.into()),
                None => paths.push(vec![piece.into()]),
            }
        }
        previous = piece;
    }
    paths.into_iter().map(Path::plain).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// After `#[inject`.
    Injected,
    InjectedType,
    Elsewhere,
}
