const entities = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };
const escape = (text) => text.replace(/[&<>"']/g, (character) => entities[character]);

function render(order, customer, lines) {
  let page = `<h1>Order ${order} for ${escape(customer.name)}</h1>\n<table>\n`;
  for (const { name, quantity, price } of lines) {
    if (quantity > 0)
      page += `  <tr><td>${escape(name)}</td><td>${quantity}</td><td>${quantity * price}</td></tr>\n`;
    else page += `  <tr class="sold-out"><td>${escape(name)}</td></tr>\n`;
  }
  return `${page}</table>\n`;
}

const names = ["Rope, 20 m", "Block & tackle", "Lamp <brass>", "Canvas", "Tar"];
const lines = Array.from({ length: 20 }, (_, n) => ({
  name: names[n % 5],
  quantity: n % 4,
  price: 100 + n * 7,
}));
let total = 0;
for (let order = 0; order < 25_000; order++) {
  total += Buffer.byteLength(render(order, { name: `O'Neill & Sons ${order % 100}` }, lines));
}
console.log(total);
