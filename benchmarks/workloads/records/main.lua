local floor = math.floor
local kinds = { "deposit", "withdrawal", "interest", "fee" }
local account = { balance = 0, fees = 0 }
for n = 0, 9999999 do
  local entry = { kind = kinds[n % 7 % 4 + 1], amount = n % 100 }
  if entry.kind == "deposit" then
    account = { balance = account.balance + entry.amount, fees = account.fees }
  elseif entry.kind == "withdrawal" then
    account = { balance = account.balance - entry.amount, fees = account.fees }
  elseif entry.kind == "fee" then
    account = { balance = account.balance - 1, fees = account.fees + 1 }
  else
    account = { balance = account.balance + floor(entry.amount / 10), fees = account.fees }
  end
end
print(string.format("%d %d", account.balance, account.fees))
