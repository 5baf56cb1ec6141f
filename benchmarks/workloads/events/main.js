import { EventEmitter } from "node:events";

function main() {
  const bus = new EventEmitter();
  bus.on("Reading", (event) => {
    if (event.level >= 900) bus.emit("Alarm", { serial: event.serial, excess: event.level - 900 });
  });
  bus.on("Reading", (event) => {
    if (event.serial % 500_009 === 0) console.log(`reading ${event.serial}: ${event.level}`);
  });
  bus.on("Alarm", (event) => {
    if (event.serial % 50_021 === 0) console.log(`alarm ${event.serial}: ${event.excess}`);
  });
  for (let n = 0; n < 6_000_000; n++) bus.emit("Reading", { serial: n, level: (n * 7919) % 1000 });
}
main();
