local entities = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;", ["'"] = "&#39;" }
local function escape(text)
  return (text:gsub("[&<>\"']", entities))
end

local function render(order, customer, lines)
  local parts = { "<h1>Order " .. order .. " for " .. escape(customer.name) .. "</h1>\n<table>\n" }
  for _, line in ipairs(lines) do
    if line.quantity > 0 then
      parts[#parts + 1] = "  <tr><td>" .. escape(line.name) .. "</td><td>" .. line.quantity .. "</td><td>"
        .. line.quantity * line.price .. "</td></tr>\n"
    else
      parts[#parts + 1] = '  <tr class="sold-out"><td>' .. escape(line.name) .. "</td></tr>\n"
    end
  end
  parts[#parts + 1] = "</table>\n"
  return table.concat(parts)
end

local names = { "Rope, 20 m", "Block & tackle", "Lamp <brass>", "Canvas", "Tar" }
local lines = {}
for n = 0, 19 do
  lines[n + 1] = { name = names[n % 5 + 1], quantity = n % 4, price = 100 + n * 7 }
end
local total = 0
for order = 0, 24999 do
  total = total + #render(order, { name = "O'Neill & Sons " .. order % 100 }, lines)
end
print(string.format("%d", total))
