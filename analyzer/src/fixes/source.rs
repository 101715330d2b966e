//! The files that fixes read, with their syntax.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use ra_ap_syntax::{
    AstNode, Edition, Parse, SourceFile, SyntaxKind, SyntaxNode, TextRange, TextSize, ast,
};
use rustc_hash::FxHashMap;

use super::stop::Stop;
use crate::{Analysis, FileId, FilePosition};

/// Keeps each file that is asked for, so that many fixes share one parse.
pub(super) struct Sources<'a> {
    analysis: &'a Analysis,
    files: RefCell<FxHashMap<FileId, Rc<Source>>>,
}

pub(super) struct Source {
    pub(super) file: FileId,
    pub(super) text: Arc<str>,
    /// Never filled for a descriptor.
    parse: OnceCell<Parse<SourceFile>>,
    /// To tell takes a walk through the whole tree.
    is_well_formed: OnceCell<bool>,
}

impl<'a> Sources<'a> {
    pub(super) fn new(analysis: &'a Analysis) -> Self {
        Self {
            analysis,
            files: RefCell::default(),
        }
    }

    pub(super) fn text(&self, file: FileId) -> Result<Rc<Source>, Stop> {
        if let Some(source) = self.files.borrow().get(&file) {
            return Ok(source.clone());
        }
        let source = Rc::new(Source {
            file,
            text: self.analysis.text(file)?,
            parse: OnceCell::new(),
            is_well_formed: OnceCell::new(),
        });
        self.files.borrow_mut().insert(file, source.clone());
        Ok(source)
    }

    pub(super) fn rust(&self, file: FileId) -> Result<Rc<Source>, Stop> {
        let source = self.text(file)?;
        if source.parse.get().is_none() && !self.analysis.is_parsable(file)? {
            return Err(Stop::Inapplicable);
        }
        source.syntax();
        Ok(source)
    }
}

impl Source {
    pub(super) fn syntax(&self) -> SourceFile {
        // The last edition before `gen` became a keyword reads the code of every edition best.
        self.parse
            .get_or_init(|| SourceFile::parse(&self.text, Edition::Edition2021))
            .tree()
    }

    pub(super) fn is_well_formed(&self) -> bool {
        self.parse.get().is_none_or(|parse| {
            *self
                .is_well_formed
                .get_or_init(|| parse.errors().is_empty())
        })
    }

    pub(super) fn position(&self, node: &SyntaxNode) -> FilePosition {
        FilePosition {
            file: self.file,
            offset: node.text_range().start(),
        }
    }

    /// The innermost `N` at `offset`, unless that is in the input of a macro or in another item.
    pub(super) fn enclosing<N: AstNode>(&self, offset: TextSize) -> Result<N, Stop> {
        // Unlike `token_at_offset`, this does not go through all the items before.
        let (file, range) = (self.syntax(), TextRange::at(offset, 1.into()));
        let root = Some(file.syntax()).filter(|it| it.text_range().contains_range(range));
        let token = root.and_then(|it| it.covering_element(range).into_token());
        let mut ancestors = token.into_iter().flat_map(|it| it.parent_ancestors());
        let is_boundary = |kind| kind == SyntaxKind::TOKEN_TREE || ast::Item::can_cast(kind);

        let found = ancestors.find(|it| N::can_cast(it.kind()) || is_boundary(it.kind()));
        found.and_then(N::cast).ok_or(Stop::Inapplicable)
    }
}

/// Where a node starts, below its comments and documentation but above its attributes.
pub(super) fn code_start(node: &SyntaxNode) -> usize {
    let code = node
        .children_with_tokens()
        .find(|it| !it.kind().is_trivia());
    code.map_or(node.text_range(), |it| it.text_range())
        .start()
        .into()
}

/// The last name in a path.
pub(super) fn last_name(path: Option<ast::Path>) -> Option<String> {
    Some(path?.segment()?.name_ref()?.text().to_string())
}

pub(super) fn path_of(ty: &ast::Type) -> Option<ast::Path> {
    ast::PathType::cast(ty.syntax().clone())?.path()
}

/// The name of the type that an impl is for.
pub(super) fn owner_name(block: &ast::Impl) -> Option<String> {
    last_name(path_of(&block.self_ty()?))
}

/// The attribute on `owner`, in a `cfg_attr` or not, whose path ends in one of `names`.
pub(super) fn attribute(owner: &SyntaxNode, names: &[&str]) -> Option<ast::Meta> {
    let mut all = owner
        .children()
        .filter_map(ast::Attr::cast)
        .flat_map(|it| it.skip_cfg_attrs());
    all.find(|meta| last_name(meta.path()).is_some_and(|name| names.contains(&name.as_str())))
}
