//! Whether the code of a crate names a dependency, which is what makes rustc link that.

use ra_ap_parser::TopEntryPoint;
use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::T;

use super::macros::find_macro;
use super::search::{Words, has_word, spellings};
use crate::cfg::Truth;
use crate::db::Db;
use crate::generators::cfg_options;
use crate::limits;
use crate::names::{
    ModuleRef, Namespace, Res, Resolver, Search, Source, SourceId, expand_to_text, module_tree,
};
use crate::project::{CrateId, Role};
use crate::summary::read::{conditions_on, inside, name, predicates};
use crate::summary::{Name, Path, Summary};
use crate::syntax::{Node, Repaired, Tree};

/// The keys of `#[serde(..)]` whose strings its derives turn into paths.
const SERDE_PATHS: [&str; 10] = [
    "default",
    "deserialize_with",
    "from",
    "getter",
    "into",
    "remote",
    "serialize_with",
    "skip_serializing_if",
    "try_from",
    "with",
];

/// `krate` and those that it depends on which can have beans of the user's, dependencies first.
pub(crate) fn user_crates(db: &dyn Db, krate: CrateId) -> &[CrateId] {
    #[salsa::tracked(returns(ref))]
    fn user_crates(db: &dyn Db, krate: CrateId, _: ()) -> Vec<CrateId> {
        let mut crates = db.project().graph.archives([krate]);
        crates.retain(|&it| db.krate(it).role == Role::User);
        crates
    }
    user_crates(db, krate, ())
}

/// Whether compiled code of `krate` has a path that starts with its dependency `name`.
#[salsa::tracked]
pub(crate) fn names_crate(db: &dyn Db, krate: CrateId, name: Name) -> bool {
    let tree = module_tree(db, krate);
    let is_imported = |it: CrateId| tree.imported_crates.contains(&it);

    // What a macro wrote is found again from its call.
    let mut files = tree.files.keys().map(|&file| SourceId::File(file));
    db.krate(krate).dependency(&name).is_some_and(is_imported)
        || files.any(|source| is_named_in(db, krate, source, name.clone()))
}

#[salsa::tracked]
fn is_named_in(db: &dyn Db, krate: CrateId, id: SourceId, name: Name) -> bool {
    let tree = module_tree(db, krate);
    let (Some(source), Some(&top)) = (tree.sources.get(&id), tree.scopes.get(&(id, Summary::TOP)))
    else {
        return false;
    };
    let (text, words) = (source.text(db), words_for(db, krate, name.clone()));
    if !words.iter().any(|word| has_word(text, word)) {
        return false;
    }

    let mut walk = Walk {
        db,
        resolver: Resolver::of(db, krate),
        name: &name,
        words,
        file: Some((id, source)),
        calls: 0,
    };
    walk.text(
        text,
        &TopEntryPoint::SourceFile,
        ModuleRef { krate, id: top },
    )
}

#[salsa::tracked(returns(ref))]
fn words_for(db: &dyn Db, krate: CrateId, name: Name) -> Words {
    spellings(db, user_crates(db, krate), &name)
}

struct Walk<'a> {
    db: &'a dyn Db,
    resolver: Resolver<'a>,
    name: &'a Name,
    /// The name, and the macros that may write it.
    words: &'a Words,
    /// Nothing within an expansion, whose blocks the summary does not have.
    file: Option<(SourceId, &'a Source)>,
    calls: usize,
}

impl Walk<'_> {
    /// A text that cannot be parsed has the name, and is taken to mean the crate.
    fn text(&mut self, text: &str, entry: &TopEntryPoint, scope: ModuleRef) -> bool {
        match Tree::parse(text, &[], entry) {
            Ok(tree) if !tree.has_errors() => self.node(tree.root(), scope),
            Ok(_) => Tree::parse(&Repaired::new(text).text, &[], entry)
                .map_or(true, |tree| self.node(tree.root(), scope)),
            Err(_) => true,
        }
    }

    fn node(&mut self, node: Node<'_>, scope: ModuleRef) -> bool {
        let options = cfg_options(self.db, scope.krate);
        let of_attribute = predicates(node).filter(|_| node.kind() == CFG_ATTR_META);
        let inner = node.child(ITEM_LIST).into_iter().flat_map(conditions_on);
        let mut conditions = conditions_on(node).chain(of_attribute).chain(inner);
        if conditions.any(|it| options.check(&it) == Truth::No) {
            return false;
        }

        let is_named_here = match node.kind() {
            MACRO_RULES => return false,
            USE => return self.file.is_none() && self.tokens(node, scope),
            MACRO_CALL => self.macro_call(node, scope),
            TOKEN_TREE_META => self.attribute(node, scope),
            PATH => self.starts_path(node, scope),
            _ => false,
        };
        let scope = self.scope_of(node).unwrap_or(scope);
        let mut children = node.children().filter(|it| it.kind() != TOKEN_TREE);
        is_named_here || children.any(|child| self.node(child, scope))
    }

    fn scope_of(&self, node: Node<'_>) -> Option<ModuleRef> {
        let (id, source) = self
            .file
            .filter(|_| matches!(node.kind(), MODULE | STMT_LIST))?;
        let (summary, ranges) = (source.summary(self.db), source.ranges(self.db));
        let scope = summary.block_at(ranges, node.range().start())?;

        let (krate, tree) = (self.resolver.krate(), self.resolver.tree());
        let id = *tree.scopes.get(&(id, scope))?;
        Some(ModuleRef { krate, id })
    }

    fn starts_path(&mut self, path: Node<'_>, scope: ModuleRef) -> bool {
        let head = path.child(PATH).filter(|it| !it.has(PATH));
        let segment = head.and_then(|it| it.child(PATH_SEGMENT));
        segment.is_some_and(|it| {
            it.child(NAME_REF).is_some_and(|it| name(it) == *self.name)
                && (it.has(T![::]) || self.means_crate(scope))
        })
    }

    /// A module or type of its name hides a crate.
    fn means_crate(&mut self, scope: ModuleRef) -> bool {
        let krate = self.db.krate(scope.krate).dependency(self.name);
        let path = Path::plain([self.name.clone()]);
        let found = self
            .resolver
            .resolve(scope, &path, Namespace::Types, Search::NearBeans);
        found.ok() == krate.map(|it| Res::Module(ModuleRef::root(it)))
    }

    fn macro_call(&mut self, call: Node<'_>, scope: ModuleRef) -> bool {
        let (Some(path), Some(tokens)) = (
            call.child(PATH).and_then(Path::read),
            call.child(TOKEN_TREE),
        ) else {
            return false;
        };
        let input = inside(tokens);
        if !self
            .words
            .iter()
            .any(|it| it == path.last() || has_word(input, it))
        {
            return false;
        }

        // Another crate's macro is worth reading only if it may put the input under a condition.
        let search = match has_word(input, "cfg") {
            true => Search::Everywhere,
            false => Search::NearBeans,
        };
        let expanded = match find_macro(self.db, &mut self.resolver, scope, &path, search) {
            Ok(Res::Standard(path)) if path == "std::stringify" => return false,
            Ok(Res::Standard(path)) if path == "std::cfg_select" => {
                expand_to_text(self.db, &crate::names::cfg_select(scope.krate), input)
            }
            Ok(Res::Macro(def)) => expand_to_text(self.db, &def, input),
            _ => None,
        };

        self.calls += 1;
        let Some(text) = expanded.filter(|_| self.calls < limits::MACRO_DEPTH) else {
            return self.tokens(tokens, scope);
        };
        let file = self.file.take();
        let is_named = self.text(&text, &TopEntryPoint::MacroStmts, scope);
        self.file = file;
        is_named
    }

    fn attribute(&mut self, meta: Node<'_>, scope: ModuleRef) -> bool {
        let Some(tokens) = meta.child(TOKEN_TREE) else {
            return false;
        };
        let is_serde = meta.child(PATH).is_some_and(|it| it.text() == "serde");
        let prefix = format!("\"{}::", self.name);

        let parts: Vec<_> = tokens.descendants().map(Node::text).collect();
        let has_string = is_serde
            && (parts.windows(3))
                .any(|it| SERDE_PATHS.contains(&it[0]) && it[2].starts_with(&prefix));
        (has_string && self.means_crate(scope)) || self.tokens(tokens, scope)
    }

    /// Input that no macro in sight takes apart is taken to be compiled as it stands.
    fn tokens(&mut self, input: Node<'_>, scope: ModuleRef) -> bool {
        let tokens = input
            .descendants()
            .filter(|it| it.children().next().is_none());
        let parts: Vec<_> = ["", ""].into_iter().chain(tokens.map(Node::text)).collect();

        let is_head = |it: &[&str]| {
            let is_later = it[1] == "." || matches!((it[0], it[1]), (":", ":") | (_, "::"));
            it[2] == self.name && !is_later && (it[1] == "use" || it[3].starts_with(':'))
        };
        parts.windows(4).any(is_head) && self.means_crate(scope)
    }
}
