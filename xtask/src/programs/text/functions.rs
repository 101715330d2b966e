//! Functions and calls, as they look in plain, fallible and async code.

use std::fmt;

/// An expression, and the statements that must come before it.
#[derive(Default)]
pub(super) struct Value {
    pub(super) statements: String,
    pub(super) expression: String,
}

impl Value {
    pub(super) fn of(expression: impl Into<String>) -> Self {
        Self::after(String::new(), expression)
    }

    pub(super) fn after(statements: String, expression: impl Into<String>) -> Self {
        Self {
            statements,
            expression: expression.into(),
        }
    }

    pub(super) fn map(self, change: impl FnOnce(&str) -> String) -> Self {
        Self::after(self.statements, change(&self.expression))
    }

    /// The statements that leave it in a new local.
    pub(super) fn bind(&self, pattern: &str) -> String {
        format!("{}let {pattern} = {};\n", self.statements, self.expression)
    }
}

/// As the inside of a block.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{}\n{}\n", self.statements, self.expression)
    }
}

/// What the function that is being written may do.
#[derive(Clone, Copy, Default)]
pub(super) struct Effects {
    pub(super) is_async: bool,
    pub(super) is_fallible: bool,
}

impl Effects {
    /// The return type of a function that gives a `ty`, with its arrow.
    pub(super) fn returns(self, ty: &str) -> String {
        match (self.is_fallible, ty) {
            (true, _) => format!(" -> Result<{ty}, BoxError>"),
            (false, "()") => String::new(),
            (false, _) => format!(" -> {ty}"),
        }
    }

    /// The expression that ends such a function well.
    pub(super) fn success(self, expression: &str) -> String {
        match (self.is_fallible, expression) {
            (true, _) => format!("Ok({expression})"),
            (false, "()") => String::new(),
            (false, _) => expression.to_owned(),
        }
    }

    /// `head` is the name and the parameters.
    pub(super) fn function(self, head: &str, ty: &str, body: Value) -> String {
        let keyword = if self.is_async { "async fn" } else { "fn" };
        let body = body.map(|it| self.success(it));
        format!("{keyword} {head}{} {{{body}}}", self.returns(ty))
    }

    pub(super) fn procedure(self, head: &str, statements: &str) -> String {
        self.function(head, "()", Value::after(statements.to_owned(), "()"))
    }

    pub(super) fn closure(self, parameters: &str, statements: &str) -> String {
        let body = Value::after(statements.to_owned(), self.success("()"));
        format!("|{parameters}|{} {{{body}}}", self.returns("()"))
    }

    /// Calls a function that has the same effects as its caller.
    pub(super) fn call(self, call: &str) -> String {
        let wait = if self.is_async { ".await" } else { "" };
        let pass_on = if self.is_fallible { "?" } else { "" };
        format!("{call}{wait}{pass_on}")
    }

    pub(super) fn blocking(self) -> Self {
        let is_async = false;
        Self { is_async, ..self }
    }

    /// The ways to take the value out of a `Result` without handling its failure.
    pub(super) fn insistences(self) -> [&'static str; 4] {
        match self.is_fallible {
            true => ["?", "?", ".map_err(BoxError::from)?", ".unwrap()"],
            false => [".unwrap()", ".unwrap()", ".unwrap()", ".expect(\"wired\")"],
        }
    }
}
