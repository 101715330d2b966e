//! The server on its own, for this crate's tests. Users run `cdi-lint server`.

fn main() -> std::process::ExitCode {
    cdi_lsp::serve_stdio()
}
