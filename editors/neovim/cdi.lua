-- For Neovim 0.11 and later. Copy this file to ~/.config/nvim/lsp/cdi.lua, and add
-- `vim.lsp.enable("cdi")` to init.lua. It attaches beside rust-analyzer.
-- The server runs `cargo metadata`, which obeys the workspace and may write Cargo.lock, unless
-- `settings = { cdi = { locked = true } }`.

--- Lists the users of a bean, which is what running a code lens does.
local function show_users(command, context)
  local uri, position = unpack(command.arguments)
  local client = assert(vim.lsp.get_client_by_id(context.client_id))
  local params = {
    textDocument = { uri = uri },
    position = position,
    context = { includeDeclaration = false },
  }

  client:request("textDocument/references", params, function(_, locations)
    local items = vim.lsp.util.locations_to_items(locations or {}, client.offset_encoding)
    vim.fn.setqflist({}, " ", { title = command.title, items = items })
    vim.cmd.copen()
  end)
end

--- `:CdiProfile A,B` shows those profiles, and `:CdiProfile` all of them again.
local function add_profile_command(client, buffer)
  vim.api.nvim_buf_create_user_command(buffer, "CdiProfile", function(command)
    local change = { cdi = { profile = command.args } }
    client.settings = vim.tbl_deep_extend("force", client.settings, change)
    client:notify("workspace/didChangeConfiguration", { settings = client.settings })
  end, { nargs = "?", desc = "Select the descriptor profile" })
end

return {
  cmd = { "cdi-lint", "server" },
  filetypes = { "rust", "toml", "xml" },
  root_markers = { "Cargo.lock", "Cargo.toml" },
  workspace_required = true,
  commands = { ["cdi.showUsers"] = show_users },
  on_attach = add_profile_command,
}
