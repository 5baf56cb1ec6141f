function main() {
  const regions = ["isles", "west", "east", "south", "north"];
  const states = ["open", "paid", "paid"];
  const orders = [];
  for (let n = 0; n < 200_000; n++)
    orders.push({
      id: n,
      region: regions[4 - (n % 5)],
      state: states[2 - (n % 3)],
      amount: (n * 7919) % 1000,
    });
  const lines = [];
  for (let floor = 0; floor < 20; floor++) {
    const paid = orders.filter((order) => order.state === "paid" && order.amount >= floor * 10);
    const groups = new Map();
    for (const order of paid) {
      const group = groups.get(order.region);
      if (group) group.push(order);
      else groups.set(order.region, [order]);
    }
    for (const region of regions)
      lines.push(`${floor} ${region} ${groups.get(region).reduce((sum, order) => sum + order.amount, 0)}`);
  }
  console.log(lines.join("\n"));
}
main();
