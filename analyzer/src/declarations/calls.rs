//! `descriptor!` and `supplied!`.

use cdi_grammar::{Attribute, Fault, Place as Position, instantiation};
use cdi_rules::model::{Bean, BeanKind, Reach};

use super::marks::Mark;
use super::reader::{Reader, Written};
use super::rows::DescriptorCall;
use crate::names::standard::ARC;
use crate::names::{Namespace, Res, Search};
use crate::summary::{Expr, Item, Literal, MacroCall, Snippet};
use crate::types::{Head, Ty};

impl<'r, 'a: 'r> Reader<'r, 'a> {
    /// Reads a call that the module tree has found to be of one of our macros.
    pub(super) fn macro_call(&mut self, call: &MacroCall) {
        let found = self.semantics.resolver.resolve(
            self.module,
            &call.path,
            Namespace::Macros,
            Search::NearBeans,
        );
        let name = match &found {
            Ok(Res::ProcMacro(_, name)) => name,
            Ok(Res::Macro(def)) => &def.name,
            _ => call.path.last(),
        };

        let input = Written::new(&call.input, Item::INPUT);
        match name {
            "descriptor" => self.descriptor(input),
            _ => self.supplied(input),
        }
    }

    fn descriptor(&mut self, input: Written<'_>) {
        let (path, place) = match (input.split().next(), Expr::parse(input.text())) {
            (None, _) => (None, self.place(Item::NAME)),
            (Some(entry), Some(Expr::Literal(Literal::String(path)))) => {
                (Some(path), self.place_of(entry))
            }
            (Some(entry), _) => {
                return self.fault(self.place_of(entry), Fault::new("expected string literal"));
            }
        };

        if let Some(doubt) = self.doubt {
            self.model().obstacles[doubt].reach = Reach::Everything;
        }
        let module = self.module_path();
        (self.tables.fragment.descriptors).push(DescriptorCall {
            path,
            module,
            place,
        });
    }

    fn supplied(&mut self, input: Written<'_>) {
        let mut entries = input.split();
        let Some(first) = entries.next() else {
            return self.fault(self.place(Item::NAME), Fault::new("expected a type"));
        };
        let Some(value) = self.written_type(first) else {
            return;
        };

        let offset = entries
            .next()
            .map_or(input.text().len(), |entry| entry.snippet.offset);
        let place = self.place_of(first);
        let mark = Mark {
            attribute: Attribute::Bean,
            arguments: input.with(Snippet {
                text: &input.text()[offset..],
                offset,
            }),
            place,
        };
        let keys = self.keys(mark, Position::SuppliedMacro, Item::EXTENT);

        let ty = self.bean_type(value.inside(ARC).unwrap_or(&value), place);
        let value = match value.head() {
            Head::Dyn => Ty::new(Head::Standard(ARC.into()), [value]),
            _ => value,
        };
        let kind = BeanKind::Supplied {
            is_struct: false,
            value: self.tables.ty(&value),
        };
        let bean = Bean {
            attributes: self.attributes(Attribute::Bean, &keys),
            doubt: self.doubt,
            ..Bean::new(
                self.module_path(),
                instantiation([first.text()]),
                place.into(),
                kind,
                ty,
            )
        };
        self.model().beans.push(bean);
    }
}
