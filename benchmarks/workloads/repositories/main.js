function main() {
  const byId = new Map();
  const byCode = new Map();
  const store = (part) => {
    const old = byId.get(part.id);
    if (old && old.code !== part.code) byCode.delete(old.code);
    byId.set(part.id, part);
    byCode.set(part.code, part);
  };
  for (let n = 0; n < 10_000; n++) store({ id: n, code: `part-${n}`, stock: 500 });
  let seen = 0;
  for (let n = 0; n < 1_000_000; n++) {
    const asked = byCode.get(`part-${(n * 7919) % 10_000}`);
    const part = byId.get((n * 31) % 10_000);
    store({ id: part.id, code: part.code, stock: part.stock - 1 });
    seen += asked.stock;
  }
  console.log(String(seen));
}
main();
