//! One call on a builder, and its arguments.

use super::Writer;
use crate::programs::plan::{Call, Item};

impl Writer<'_> {
    pub(super) fn call(&mut self, builder: &str, call: &Call) -> String {
        match call {
            Call::Alternative(item) => self.with_type(builder, "alternative", *item),
            Call::Only(item) => self.with_type(builder, "only", *item),
            Call::AlternativePath(item) => {
                self.with_text(builder, "alternative_path", &item.path())
            }
            Call::Profile(name) => self.with_text(builder, "profile", name),
            Call::Scan(module) => {
                let module = self.text(module);
                format!("{builder}.scan(/*driver::scanned(*/{module}/*)*/)")
            }
            Call::DescriptorFile(item) => {
                let path = format!("conf/{}-{}.toml", item.module, item.name.to_lowercase());
                self.file(&path, format!("alternatives = [{:?}]\n", item.path()));
                if self.dice.chance(75) {
                    return self.with_text(builder, "descriptor_file", &path);
                }
                let path = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/{path}\")");
                format!("{builder}.descriptor_file({path})")
            }
            Call::Supply(item) => format!("{builder}.supply({})", self.value(*item)),
            Call::Mock(port) => {
                let (ty, mock) = (self.ty(port.interface), self.value(port.mock));
                if self.dice.chance(75) {
                    return format!("{builder}.mock::<{ty}>(Arc::new({mock}))");
                }
                let id = self.dice.id();
                self.declare(format!(
                    "pub fn mock{id}() -> Arc<{ty}> {{ Arc::new({mock}) }}"
                ));
                format!("{builder}.mock(mock{id}())")
            }
        }
    }

    fn with_type(&mut self, builder: &str, method: &str, item: Item) -> String {
        let (id, ty) = (self.dice.id(), self.ty(item));
        match self.dice.number(1..=12) {
            1 => {
                self.declare(format!(
                    "pub fn with_{method}<T: 'static>(builder: Builder) -> Builder {{
                        builder.{method}::<T>()
                    }}"
                ));
                format!("with_{method}::<{ty}>({builder})")
            }
            2 => {
                self.declare(format!("pub type Chosen{id} = {ty};"));
                format!("{builder}.{method}::<Chosen{id}>()")
            }
            _ => format!("{builder}.{method}::<{ty}>()"),
        }
    }

    fn with_text(&mut self, builder: &str, method: &str, text: &str) -> String {
        let text = self.text(text);
        if self.dice.chance(88) {
            return format!("{builder}.{method}({text})");
        }
        self.declare(format!(
            "pub fn with_{method}(builder: Builder, name: &str) -> Builder {{
                builder.{method}(name)
            }}"
        ));
        format!("with_{method}({builder}, {text})")
    }

    /// A literal or a constant.
    pub(super) fn text(&mut self, text: &str) -> String {
        if self.dice.chance(75) {
            return format!("{text:?}");
        }
        let id = self.dice.id();
        self.declare(format!("pub const NAME{id}: &str = {text:?};"));
        format!("NAME{id}")
    }

    /// An instance of a unit struct, whose type may have to be told from a signature.
    fn value(&mut self, item: Item) -> String {
        let (id, ty) = (self.dice.id(), self.ty(item));
        let (output, body, ending) = match self.dice.number(1..=4) {
            1 => (ty.clone(), ty, ""),
            2 => (
                format!("std::io::Result<{ty}>"),
                format!("Ok({ty})"),
                ".unwrap()",
            ),
            _ => return ty,
        };
        self.declare(format!("pub fn load{id}() -> {output} {{ {body} }}"));
        format!("load{id}(){ending}")
    }
}
