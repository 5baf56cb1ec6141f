local total = 0
for invoice = 0, 59999 do
  local lines = {}
  for line = 0, 49 do lines[line + 1] = "item " .. line .. " costs " .. (invoice % 997 + line) .. ";" end
  local page = table.concat(lines)
  if page:find("7;item 3 ", 1, true) then total = total + #page end
end
print(total)
