//! Whether the use of a name is of one item, and not of another with that name.

use memchr::memmem;
use smol_str::SmolStr;

use crate::cfg::Truth;
use crate::db::Db;
use crate::files::FileId;
use crate::names::{
    Def, DefKind, Miss, ModuleRef, ModuleText, Namespace, Res, Resolver, Search, module_tree,
    type_behind,
};
use crate::project::{CrateId, Role};
use crate::summary::{Name, Path};
use crate::syntax::{Clue, Giver, Home, ItemName, Mention, Usage, givers_of, is_capitalized};

/// An item, and where it is defined.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Target {
    pub(super) item: ItemName,
    pub(super) krate: CrateId,
    pub(super) file: FileId,
}

impl Target {
    /// The type that it is a member of, if that is one of the user's.
    pub(super) fn owner(&self, db: &dyn Db) -> Option<Def> {
        let path = std::slice::from_ref(self.item.owner()?);
        let module = module_of(db, self.krate, self.file, Some(&self.item))?;
        match type_behind(db, &mut Resolver::of(db, self.krate), module, path) {
            Ok(Res::Item(def)) if db.krate(def.module.krate).role == Role::User => Some(def),
            _ => None,
        }
    }

    fn is(&self, db: &dyn Db, def: &Def) -> bool {
        let tree = module_tree(db, def.module.krate);
        let inline = tree.ancestors(def.module.id).map(|id| &tree[id]);
        let inline = inline.take_while(|it| matches!(it.text, ModuleText::Inline(_)));
        let names = inline.filter_map(|it| it.path.rsplit("::").next());
        let is_in_module = names.eq(self.item.modules.iter().rev().map(SmolStr::as_str));

        // What a macro writes does not know the modules around the call.
        def.name == self.item.name
            && (tree.item_of(def))
                .is_some_and(|at| at.file() == self.file && (is_in_module || !at.is_written()))
    }
}

/// A mention that may be of `target`.
pub(super) struct Question<'a> {
    pub(super) db: &'a dyn Db,
    /// The crates that could use the target.
    pub(super) users: &'a [CrateId],
    pub(super) target: &'a Target,
    /// The name that is mentioned, which an import may have given it.
    pub(super) name: &'a Name,
    pub(super) krate: CrateId,
    pub(super) file: FileId,
    pub(super) mention: &'a Mention,
}

/// What a path to a type is, next to the type that the target is a member of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kinship {
    Same,
    Other,
    /// A type of the standard library, which may hold any other.
    Standard,
    /// A trait, a parameter or `<T>`.
    Open,
}

impl Question<'_> {
    pub(super) fn answer(&self) -> Truth {
        let is_member = matches!(
            self.target.item.home,
            Home::Impl(_) | Home::TraitImpl(_) | Home::Trait
        );

        match (&self.target.item.home, &self.mention.usage) {
            (Home::Macro, Usage::Macro | Usage::Path(_) | Usage::Bare)
            | (Home::Type, Usage::Path(_) | Usage::Prefix | Usage::Bare) => Truth::Yes,
            (Home::Module, Usage::Path(path)) => self.value(path).unwrap_or(Truth::Unknown),
            (Home::Module, Usage::Bare) => {
                let verdict = self.value(std::slice::from_ref(self.name));
                verdict
                    .unwrap_or_else(|| Truth::from(is_capitalized(self.name)).min(Truth::Unknown))
            }
            (_, Usage::Method(clues)) if is_member => self.method(clues),
            (_, Usage::Path(path)) if is_member => match &**path {
                [ty @ .., _] if !ty.is_empty() => self.member(ty),
                _ => Truth::No,
            },
            _ => Truth::No,
        }
    }

    /// Nothing if the path leads nowhere, as with an item of the body.
    fn value(&self, segments: &[Name]) -> Option<Truth> {
        if matches!(segments, [.., ty, _] if is_capitalized(ty)) {
            return Some(Truth::No);
        }

        let found = self.resolve(segments, |resolver, module, segments| {
            let path = Path::plain(segments.iter().cloned());
            resolver.resolve(module, &path, Namespace::Values, Search::NearBeans)
        });
        match found {
            Ok(Res::Item(def)) => Some(self.target.is(self.db, &def).into()),
            Ok(_) | Err(Miss::Unread) => Some(Truth::No),
            Err(_) => None,
        }
    }

    /// Whether `ty::name` is the target.
    fn member(&self, ty: &[Name]) -> Truth {
        let home = &self.target.item.home;
        let is_by_name = ty == ["_"] || ty.last() == self.target.item.owner();

        match self.kinship(ty) {
            Kinship::Same => Truth::Yes,
            _ if *home == Home::Trait => Truth::Unknown,
            Kinship::Open if is_by_name || matches!(home, Home::TraitImpl(_)) => Truth::Unknown,
            _ => Truth::No,
        }
    }

    /// Whether a receiver with these clues has the target for its method.
    fn method(&self, clues: &[Clue]) -> Truth {
        let Some(owner) = self.target.item.owner() else {
            return Truth::Unknown;
        };
        let givers: Vec<_> = (self.users.iter())
            .flat_map(|&krate| module_tree(self.db, krate).files.keys())
            .flat_map(|&file| givers(self.db, file, owner.clone()))
            .collect();

        let heads: Vec<_> = clues.iter().filter_map(|it| self.head(it)).collect();
        let is_given = |clue| givers.iter().any(|giver| gives(giver, clue));
        if heads.contains(&Kinship::Same) || clues.iter().any(is_given) {
            return Truth::Yes;
        }

        // A trait object, an alias or a generic function hides the type from every signature.
        let is_passed = |name: &Name| clues.contains(&Clue::Passed(name.clone()));
        let hides = |giver: &&Giver| match giver {
            Giver::Value(ItemName { name, home, .. }) => *home == Home::Module && is_passed(name),
            Giver::Field(name) => is_passed(name),
            Giver::Alias => true,
        };
        let may_be_hidden = matches!(self.target.item.home, Home::TraitImpl(_))
            || is_passed(owner)
            || givers.iter().any(hides);
        match may_be_hidden || heads.is_empty() || heads.iter().any(|&it| it != Kinship::Other) {
            true => Truth::Unknown,
            false => Truth::No,
        }
    }

    /// The type that a chain starts from, if `clue` is about its start.
    fn head(&self, clue: &Clue) -> Option<Kinship> {
        Some(match clue {
            Clue::Type(ty) | Clue::Factory(ty) => self.kinship(ty),
            // A variant is mostly named after the type that it holds.
            Clue::Call(path) if path.len() > 1 && path.last() == self.target.item.owner() => {
                Kinship::Same
            }
            Clue::Call(path) => match &**path {
                [.., name] if is_capitalized(name) => self.kinship(path),
                [ty @ .., _] if ty.last().is_some_and(|it| is_capitalized(it)) => self.kinship(ty),
                _ => Kinship::Open,
            },
            Clue::Field(_) | Clue::Untraced => Kinship::Open,
            Clue::Method(_) | Clue::Passed(_) => return None,
        })
    }

    fn kinship(&self, ty: &[Name]) -> Kinship {
        let around = self.mention.within.as_ref().and_then(ItemName::owner);
        let meant = around.filter(|_| ty == ["Self"]);
        let ty = meant.map_or(ty, std::slice::from_ref);
        let owner = self.target.item.owner();
        let has_its_name = owner.is_some() && ty.last() == owner;

        let found = self.resolve(ty, |resolver, module, ty| {
            type_behind(self.db, resolver, module, ty)
        });
        let is_same = match (found, self.target.owner(self.db)) {
            (Ok(Res::Item(def)), Some(owner)) if def == owner => true,
            (Ok(Res::Item(def)), _) if def.kind == DefKind::Trait => return Kinship::Open,
            (Ok(Res::Item(_)) | Err(Miss::Unread), Some(_)) => false,
            (Ok(Res::Item(def)), None) => Some(&def.name) == owner,
            (Ok(_) | Err(Miss::Unread), None) if has_its_name => true,
            (Err(Miss::Unread), None) => false,
            (Ok(_), _) => return Kinship::Standard,
            // The header of an impl may name its type by a longer path.
            (Err(_), _) if has_its_name && around == owner => true,
            (Err(_), _) => return Kinship::Open,
        };
        if is_same {
            Kinship::Same
        } else {
            Kinship::Other
        }
    }

    /// Looks `path` up through the imports of the body, and then in its module.
    fn resolve(
        &self,
        path: &[Name],
        look_up: impl Fn(&mut Resolver<'_>, ModuleRef, &[Name]) -> Result<Res, Miss>,
    ) -> Result<Res, Miss> {
        let within = self.mention.within.as_ref();
        let module = module_of(self.db, self.krate, self.file, within).ok_or(Miss::NotFound)?;
        let (head, rest) = path.split_first().ok_or(Miss::NotFound)?;
        let mut resolver = Resolver::of(self.db, self.krate);

        let imports = &self.mention.imports;
        if let Some((_, imported)) = imports.iter().find(|(name, _)| name == head) {
            return look_up(&mut resolver, module, &[imported, rest].concat());
        }
        for (_, glob) in imports.iter().filter(|(name, _)| name == "*") {
            if let Ok(found @ Res::Item(_)) = look_up(&mut resolver, module, &[glob, path].concat())
            {
                return Ok(found);
            }
        }
        look_up(&mut resolver, module, path)
    }
}

/// The module that has `item` of `file`, as far as the tree knows the modules around it.
fn module_of(
    db: &dyn Db,
    krate: CrateId,
    file: FileId,
    item: Option<&ItemName>,
) -> Option<ModuleRef> {
    let tree = module_tree(db, krate);
    let top = *tree.files.get(&file)?;
    let inner = item.and_then(|item| tree.follow(top, &item.modules));
    let id = inner.unwrap_or(top);
    Some(ModuleRef { krate, id })
}

fn gives(giver: &Giver, clue: &Clue) -> bool {
    match (giver, clue) {
        (Giver::Field(field), Clue::Field(name)) => field == name,
        (Giver::Value(item), Clue::Method(name)) => item.name == *name && item.home != Home::Module,
        (Giver::Value(item), Clue::Call(path) | Clue::Type(path)) => match &**path {
            [.., ty, name] if is_capitalized(ty) => {
                item.name == *name && item.owner().is_some_and(|it| it == ty || ty == "Self")
            }
            path => path.last() == Some(&item.name) && item.home == Home::Module,
        },
        _ => false,
    }
}

#[salsa::tracked(returns(ref))]
fn givers(db: &dyn Db, file: FileId, ty: SmolStr) -> Vec<Giver> {
    let text = text_with(db, file, &ty);
    text.map(|text| givers_of(text, &ty)).unwrap_or_default()
}

/// The text of `file`, if `name` is anywhere in it.
pub(super) fn text_with<'db>(db: &'db dyn Db, file: FileId, name: &str) -> Option<&'db str> {
    let text = db.content(file).text()?;
    memmem::find(text.as_bytes(), name.as_bytes()).map(|_| &**text)
}
