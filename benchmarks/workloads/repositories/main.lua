local by_id, by_code = {}, {}
local function store(part)
  local old = by_id[part.id]
  if old and old.code ~= part.code then by_code[old.code] = nil end
  by_id[part.id] = part
  by_code[part.code] = part
end

for n = 0, 9999 do store({ id = n, code = "part-" .. n, stock = 500 }) end
local seen = 0
for n = 0, 999999 do
  local asked = by_code["part-" .. n * 7919 % 10000]
  local part = by_id[n * 31 % 10000]
  store({ id = part.id, code = part.code, stock = part.stock - 1 })
  seen = seen + asked.stock
end
print(string.format("%d", seen))
