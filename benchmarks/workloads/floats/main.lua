local inside = 0
for point = 0, 359999 do
  local re, im = point % 600 / 200 - 2, math.floor(point / 600) / 200 - 1.5
  local x, y, round = 0.0, 0.0, 0
  while round < 400 and x * x + y * y <= 4.0 do
    x, y = x * x - y * y + re, 2.0 * x * y + im
    round = round + 1
  end
  if round == 400 then inside = inside + 1 end
end
print(inside)
