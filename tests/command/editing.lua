-- Edits the project that editing.rs lays out. Neovim itself converts every position and applies every edit.
local PATIENCE = 120000
local main = vim.api.nvim_get_current_buf()
local client, published, status

local function same(found, wanted)
  assert(vim.deep_equal(found, wanted), vim.inspect({ found = found, wanted = wanted }))
end

local function line(number, buffer)
  return vim.api.nvim_buf_get_lines(buffer or main, number - 1, number, true)[1]
end

local function covered(range, buffer)
  local text = line(range.start.line + 1, buffer)
  return text:sub(vim.str_byteindex(text, range.start.character, true) + 1, vim.str_byteindex(text, range["end"].character, true))
end

local function buffer_of(uri)
  local buffer = vim.uri_to_bufnr(uri)
  vim.fn.bufload(buffer)
  return buffer
end

local function send(method, parameters)
  parameters.textDocument = { uri = vim.uri_from_bufnr(main) }
  return assert(client.request_sync("textDocument/" .. method, parameters, PATIENCE, main))
end

local function ask(method, parameters)
  local answer = send(method, parameters)
  assert(not answer.err, vim.inspect(answer.err))
  return answer.result
end

-- The position of `text` in a line, or of the line's end.
local function at(number, text, parameters)
  local column = text and line(number):find(text, 1, true) - 1 or #line(number)
  local _, units = vim.str_utfindex(line(number), column)
  return vim.tbl_extend("error", { position = { line = number - 1, character = units } }, parameters or {})
end

local function field(list, name)
  return vim.tbl_map(function(item) return item[name] end, list)
end

local function await_codes(codes)
  vim.wait(PATIENCE, function() return published and vim.deep_equal(field(published, "code"), codes) end)
  same(field(published, "code"), codes)
end

local function fixes()
  await_codes({ "E0012" })
  same(covered(published[1].range), "==")
  local actions = ask("codeAction", { range = published[1].range, context = { diagnostics = published } })
  vim.lsp.util.apply_workspace_edit(actions[1].edit, "utf-16")
  same(line(6), "  若方块的宽是2，说(方块)。")
  await_codes({})
end

local function navigation()
  local hover = ask("hover", at(5, "方块"))
  same({ hover.contents.value, covered(hover.range) }, { "```jueju\n方块：矩形\n```\n", "方块" })
  same(ask("hover", at(4, "矩形")).contents.value, "```jueju\n物 矩形(量 宽：数、量 高：数)：形\n```\n")

  local width = ask("definition", at(6, "宽"))
  same({ width.range.start.line, covered(width.range, buffer_of(width.uri)) }, { 6, "宽" })
  local say = ask("definition", at(5, "说"))
  same(covered(say.range, buffer_of(say.uri)), "说")

  same(#ask("references", at(4, "方块", { context = { includeDeclaration = false } })), 3)
  same(#ask("references", at(5, "面积", { context = { includeDeclaration = true } })), 3)
  same(field(ask("documentSymbol", {}), "name"), { "入口" })
  same(field(client.request_sync("workspace/symbol", { query = "jx" }, PATIENCE, main).result, "name"), { "矩形" })
end

local function semantic_tokens()
  local data, row, column, words = ask("semanticTokens/full", {}).data, 0, 0, {}
  for index = 1, #data, 5 do
    column = (data[index] == 0 and column or 0) + data[index + 1]
    row = row + data[index]
    if row == 4 then
      local range = { start = { line = row, character = column }, ["end"] = { character = column + data[index + 2] } }
      table.insert(words, covered(range))
    end
  end
  same(words, { "说", '"', "𠮷", '"', "方块", "去", "面积" })
end

local function completion()
  local cases = {
    { "  说(\"诗\"的cd", "长度", "  说(\"诗\"的长度" },
    { "  若方块去mianji", "面积", "  若方块去面积" },
    { "  说(\"${方块的g", "高", "  说(\"${方块的高" },
    { "  量 另 = fk", "方块", "  量 另 = 方块" },
    { "  若方", "方块", "  若方块" },
    { "  说(方块lingw", "令为", "  说(方块令为" },
    { "  说(7quyu", "取余", "  说(7取余" },
  }
  for _, case in ipairs(cases) do
    vim.api.nvim_buf_set_lines(main, 6, 6, true, { case[1] })
    local first = ask("completion", at(7)).items[1]
    same(first and first.label, case[2])
    vim.lsp.util.apply_text_edits({ first.textEdit }, main, "utf-16")
    same(line(7), case[3])
    vim.api.nvim_buf_set_lines(main, 6, 7, true, {})
  end
end

local function renaming()
  assert(send("rename", at(5, "说", { newName = "讲" })).err, "a library name was renamed")
  assert(send("rename", at(6, "宽", { newName = "高" })).err, "a name was renamed to that of its neighbour")
  local edit = ask("rename", at(5, "面积", { newName = "大小" }))
  vim.lsp.util.apply_workspace_edit(edit, "utf-16")
  local shapes = buffer_of(vim.uri_from_fname(vim.fn.fnamemodify("我的 项目/图形/shapes.jue", ":p")))
  same(line(5), '  说("𠮷"+方块去『大小』())')
  same({ line(5, shapes), line(8, shapes) }, { "  事 『大小』()：数", "  实现的事 『大小』() = 宽*高" })
end

local function formatting()
  vim.api.nvim_buf_set_lines(main, 3, 4, true, { "  量方块=矩形（2,3）" })
  vim.lsp.util.apply_text_edits(ask("formatting", { options = { tabSize = 2, insertSpaces = true } }), main, "utf-16")
  same({ line(4), vim.api.nvim_buf_line_count(main) }, { "  量 方块 = 矩形(2、3)", 6 })
end

local succeeded, failure = xpcall(function()
  local id = vim.lsp.start_client({
    cmd = { vim.env.JUEJU, "lsp" },
    flags = { debounce_text_changes = 0 },
    handlers = { ["textDocument/publishDiagnostics"] = function(_, result) published = result.diagnostics end },
    on_exit = function(code) status = code end,
  })
  vim.lsp.buf_attach_client(main, id)
  client = vim.lsp.get_client_by_id(id)
  for _, step in ipairs({ fixes, navigation, semantic_tokens, completion, formatting, renaming }) do
    step()
  end
  client.stop()
  vim.wait(PATIENCE, function() return status ~= nil end)
  same(status, 0)
end, debug.traceback)

if succeeded then io.stdout:write("done\n") else io.stderr:write(failure, "\n") end
vim.cmd(succeeded and "qall!" or "cquit")
