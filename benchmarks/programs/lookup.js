// lookup.aro with a Map for each field: what the machine's caches make of the same lookups.
const [size, lookups, spreads] = process.argv.slice(2).filter((word) => !word.startsWith("--"));

function time(find, spread) {
  const [began, count, stride] = [Date.now(), Number(lookups), size / spread];
  let sum = 0;
  for (let n = 0; n < count; n++) sum += find(((n * 7919) % spread) * stride).stock;
  console.log(`${Date.now() - began} ${sum}`);
}

const byId = new Map();
const byCode = new Map();
for (let n = 0; n < size; n++) {
  const part = { id: n, code: `part-${n}`, stock: n % 7 };
  byId.set(part.id, part);
  byCode.set(part.code, part);
}
for (const spread of spreads.split(",").map(Number)) {
  time((id) => byId.get(id), spread);
  time((id) => byCode.get(`part-${id}`), spread);
}
