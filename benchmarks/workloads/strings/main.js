function main() {
  let total = 0;
  for (let invoice = 0; invoice < 60_000; invoice++) {
    let page = "";
    for (let line = 0; line < 50; line++) page += `item ${line} costs ${(invoice % 997) + line};`;
    if (page.includes("7;item 3 ")) total += page.length;
  }
  console.log(`${total}`);
}
main();
