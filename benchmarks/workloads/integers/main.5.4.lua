local steps = 0
for start = 1, 99999 do
  local n = start
  while n ~= 1 do
    if n % 2 == 0 then n = n // 2 else n = 3 * n + 1 end
    steps = steps + 1
  end
end
local sum = 0
for i = 0, 29999999 do sum = (sum * 31 + i) % 1000003 end
print(string.format("%d %d", steps, sum))
