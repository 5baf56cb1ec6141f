local listeners = { Reading = {}, Alarm = {} }
local function on(name, listener) table.insert(listeners[name], listener) end
local function emit(name, event)
  local list = listeners[name]
  for i = 1, #list do list[i](event) end
end

on("Reading", function(event)
  if event.level >= 900 then emit("Alarm", { serial = event.serial, excess = event.level - 900 }) end
end)
on("Reading", function(event)
  if event.serial % 500009 == 0 then print(string.format("reading %d: %d", event.serial, event.level)) end
end)
on("Alarm", function(event)
  if event.serial % 50021 == 0 then print(string.format("alarm %d: %d", event.serial, event.excess)) end
end)
for n = 0, 5999999 do emit("Reading", { serial = n, level = n * 7919 % 1000 }) end
