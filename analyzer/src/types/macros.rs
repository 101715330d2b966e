//! The macros of `std` that give a value.

use super::env::Env;
use super::lower::Semantics;
use super::ty::Ty;
use super::value::Value;
use crate::names::{Namespace, Res, Search, module_tree};
use crate::summary::{Expr, Literal, Path, Snippet};

impl Semantics<'_> {
    pub(super) fn macro_value(
        &mut self,
        path: &Path,
        input: &str,
        expected: Option<&Ty>,
        env: Env<'_>,
    ) -> Option<Value> {
        let res = self
            .resolver
            .resolve(env.module, path, Namespace::Macros, Search::Everywhere);
        let Ok(Res::Standard(name)) = res else {
            return None;
        };
        let entries = Snippet::new(input).split();

        let text = match name.as_str() {
            "std::vec" => {
                let parts: Option<Vec<_>> = entries.iter().map(|it| Expr::parse(it.text)).collect();
                return Some(self.sequence(&parts?, expected, env));
            }
            "std::stringify" if !input.trim().contains(char::is_whitespace) => {
                input.trim().to_owned()
            }
            "std::concat" => {
                (entries.iter().map(|it| self.concatenated(it.text, env))).collect::<Option<_>>()?
            }
            "std::module_path" => module_tree(self.db, env.module.krate)[env.module.id]
                .path
                .to_string(),
            _ => return None,
        };
        Some(Value::Literal(Literal::String(text.into())))
    }

    /// What `concat!` makes of one entry. A float keeps its spelling.
    fn concatenated(&mut self, entry: &str, env: Env<'_>) -> Option<String> {
        match self.literal(&Expr::parse(entry)?, None, env)? {
            Literal::Float(_) => {
                let digits = entry.replace(['_', ' ', '(', ')'], "");
                digits.split('f').next().map(str::to_owned)
            }
            literal => Some(literal.to_string()),
        }
    }
}
