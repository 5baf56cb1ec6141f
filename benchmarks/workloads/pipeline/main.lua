local regions = { "isles", "west", "east", "south", "north" }
local states = { "open", "paid", "paid" }
local orders = {}
for n = 0, 199999 do
  orders[n + 1] = { id = n, region = regions[5 - n % 5], state = states[3 - n % 3], amount = n * 7919 % 1000 }
end
for floor = 0, 19 do
  local paid = {}
  for i = 1, #orders do
    local order = orders[i]
    if order.state == "paid" and order.amount >= floor * 10 then paid[#paid + 1] = order end
  end
  local groups = {}
  for i = 1, #paid do
    local order = paid[i]
    local group = groups[order.region]
    if group then group[#group + 1] = order else groups[order.region] = { order } end
  end
  for _, region in ipairs(regions) do
    local group, total = groups[region], 0
    for i = 1, #group do total = total + group[i].amount end
    print(string.format("%d %s %d", floor, region, total))
  end
end
