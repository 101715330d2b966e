//! Where a `use` goes.

use ra_ap_parser::TopEntryPoint;
use ra_ap_syntax::SyntaxKind::*;
use ra_ap_syntax::{T, TextRange, TextSize};

use super::ranges::range_of;
use crate::db::Db;
use crate::files::{FileId, FilePosition, FileRange, Place, TextEdit};
use crate::names::{ModuleRef, ModuleText, module_tree};
use crate::syntax::{Lexeme, Node, Scanner, Tree, skim};

/// Adds the import `item` to the module around `scope`: after the imports at its top, or else before
/// its first item and the comments on that.
pub(super) fn insert_use(
    db: &dyn Db,
    scope: ModuleRef,
    at: FilePosition,
    item: &str,
) -> Option<TextEdit> {
    let modules = module_tree(db, scope.krate);
    let (file, module) = match modules[modules.enclosing_module(scope.id)].text {
        ModuleText::Inline(place) => (place.file, Some(place)),
        ModuleText::File(_) => (at.file, None),
        ModuleText::Unwritten => return None,
    };

    let slot = slot(db, file, module).as_ref()?;
    let lines = item.replace('\n', &slot.line_break);
    Some(TextEdit {
        range: FileRange {
            file,
            range: TextRange::empty(slot.offset),
        },
        text: format!("{}{lines}{}", slot.before, slot.after),
    })
}

/// Where a module takes a new import, with the space around that.
#[derive(Debug, PartialEq, Eq)]
struct Slot {
    offset: TextSize,
    before: String,
    /// With the indentation of the next line.
    line_break: String,
    after: String,
}

/// A query, since it takes a parse and a file may have thousands of fixes.
#[salsa::tracked(returns(ref))]
fn slot(db: &dyn Db, file: FileId, module: Option<Place>) -> Option<Slot> {
    let extent = module.map(|it| range_of(db, it).range);
    let text = db.content(file).text()?;
    let syntax = Tree::parse(text, &skim(text).skipped, &TopEntryPoint::SourceFile).ok()?;
    let list = match extent {
        Some(extent) => syntax
            .root()
            .descendants()
            .find(|it| it.kind() == MODULE && it.range() == extent)?
            .child(ITEM_LIST)?,
        None => syntax.root(),
    };

    let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let mut items = list
        .children()
        .skip_while(|child| matches!(child.kind(), T!['{'] | ATTR | SHEBANG))
        .peekable();
    let first = items.peek().copied();
    let header =
        items.take_while(|it| matches!(it.kind(), USE | EXTERN_CRATE) || is_file_module(*it));

    Some(match header.filter(|it| it.kind() == USE).last() {
        Some(import) => {
            let line_break = format!("{newline}{}", indentation(text, import.range().start()));
            Slot {
                offset: end_of_line(text, import.range().end()),
                before: line_break.clone(),
                after: String::new(),
                line_break,
            }
        }
        None => {
            let offset = start_of_items(text, list, first);
            let line_break = format!("{newline}{}", indentation(text, offset));
            Slot {
                offset,
                before: String::new(),
                after: format!("{newline}{line_break}"),
                line_break,
            }
        }
    })
}

fn is_file_module(item: Node<'_>) -> bool {
    item.kind() == MODULE && !item.has(ITEM_LIST)
}

fn indentation(text: &str, offset: TextSize) -> &str {
    let line = text[..offset.into()]
        .rsplit('\n')
        .next()
        .unwrap_or_default();
    &line[..line.len() - line.trim_start().len()]
}

/// The end of the line, if nothing but a comment follows `offset` there.
fn end_of_line(text: &str, offset: TextSize) -> TextSize {
    let rest = text[offset.into()..].lines().next().unwrap_or_default();
    match rest.trim_start().starts_with("//") {
        true => offset + TextSize::of(rest),
        false => offset,
    }
}

/// Where `first` starts, with the comments that belong to it rather than to the file or module.
fn start_of_items(text: &str, list: Node<'_>, first: Option<Node<'_>>) -> TextSize {
    let mut start = first.map_or(text.len(), |item| item.range().start().into());
    let before = list
        .children()
        .take_while(|child| usize::from(child.range().start()) < start)
        .last();
    let from = before.map_or(0, |child| child.range().end().into());

    let comments: Vec<_> = Scanner::new(&text[from..start])
        .filter(|it| it.lexeme == Lexeme::Comment)
        .collect();
    for comment in comments.iter().rev() {
        let written = &text[from + comment.start..from + comment.end];
        let is_adjacent = text[from + comment.end..start].matches('\n').count() < 2;

        let is_outer_doc = written.starts_with("///") || written.starts_with("/**");
        let is_inner_doc = written.starts_with("//!") || written.starts_with("/*!");
        if is_inner_doc || !(is_adjacent || is_outer_doc) {
            break;
        }
        start = from + comment.start;
    }
    TextSize::new(start as u32)
}
