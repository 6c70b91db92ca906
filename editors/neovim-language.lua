-- Serves your own languages from their grammars. It needs Neovim 0.11. Put your patterns and paths here.
local grammars = vim.g.cocor_languages or {
  ["*.pav"] = "~/cocor/grammars/Parva.atg",
}

for pattern, grammar in pairs(grammars) do
  vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, {
    pattern = pattern,
    callback = function(event)
      vim.lsp.start({
        name = "cocor " .. grammar,
        cmd = { "cocor", "lsp", "--grammar", vim.fs.normalize(grammar) },
        on_attach = function(client, buffer)
          vim.lsp.completion.enable(true, client.id, buffer)
        end,
      }, { bufnr = event.buf })
      vim.opt_local.foldmethod = "expr"
      vim.opt_local.foldexpr = "v:lua.vim.lsp.foldexpr()"
      vim.opt_local.foldlevel = 99
    end,
  })
end
