-- Drives headless Neovim, set up by cdi.lua, through a diagnostic, a jump and a quick fix.
-- Run it with editors/check, which puts `cdi-lint` on the PATH.

local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
local repository = vim.fs.dirname(vim.fs.dirname(here))
local project = vim.fn.tempname()

local function write(path, text)
  path = vim.fs.joinpath(project, path)
  vim.fn.mkdir(vim.fs.dirname(path), "p")
  vim.fn.writefile(vim.split(text, "\n"), path)
end

local passed = 0
local function expect(what, holds)
  assert(vim.wait(120000, holds, 20), "gave up waiting until " .. what)
  passed = passed + 1
  io.write("ok: ", what, "\n")
end

local function go_to(text)
  assert(vim.fn.search(text, "cw") > 0, text)
end

local function is_on(line)
  return function()
    return vim.api.nvim_get_current_line() == line
  end
end

write("Cargo.toml", ([[
[package]
name = "shop"
edition = "2024"

[dependencies]
cdi.path = '%s/container'

[workspace]
]]):format(repository))
write("Cargo.lock", table.concat(vim.fn.readfile(repository .. "/Cargo.lock"), "\n"))
write("src/main.rs", [[
mod wall;

use cdi::prelude::*;

trait Clock: Send + Sync {}

#[bean]
struct Checkout {
    #[inject] /* 🕰 */ clock: Arc<dyn Clock>,
}

fn main() {
    let _container = Container::builder().boot_blocking();
}
]])
write("src/wall.rs", [[
#[cdi::bean]
pub struct Wall;

impl crate::Clock for Wall {}
]])

vim.o.swapfile = false
vim.cmd("filetype on")
vim.lsp.config("cdi", dofile(here .. "/cdi.lua"))
vim.lsp.enable("cdi")
vim.cmd.edit(project .. "/src/main.rs")
local main = vim.api.nvim_get_current_buf()

expect("the injection point is unsatisfied", function()
  local first = vim.diagnostic.get(main)[1]
  return first and first.code == "unsatisfied-dependency" and first.lnum == 8
end)

go_to("clock:")
vim.lsp.buf.code_action({ apply = true })
expect("the quick fix, in another file, has cured it", function()
  return #vim.diagnostic.get(main) == 0
end)

vim.lsp.buf.definition()
expect("the jump has reached the bean", is_on("pub struct Wall;"))

vim.lsp.codelens.refresh({ bufnr = 0 })
expect("the bean has a lens", function()
  return #vim.lsp.codelens.get(0) == 1
end)
vim.lsp.codelens.run()
expect("the lens has listed the injection point", function()
  local first = vim.fn.getqflist()[1]
  return first and first.bufnr == main and first.lnum == 9
end)

local client = vim.lsp.get_clients({ name = "cdi" })[1]
client:stop()
expect("the server has ended", function()
  return client.rpc.is_closing()
end)

io.write(passed, " passed, 0 failed\n")
