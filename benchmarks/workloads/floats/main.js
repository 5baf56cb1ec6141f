function main() {
  let inside = 0;
  for (let point = 0; point < 360_000; point++) {
    const re = (point % 600) / 200 - 2;
    const im = Math.floor(point / 600) / 200 - 1.5;
    let x = 0;
    let y = 0;
    let round = 0;
    for (; round < 400 && x * x + y * y <= 4; round++) {
      const next = x * x - y * y + re;
      y = 2 * x * y + im;
      x = next;
    }
    if (round === 400) inside++;
  }
  console.log(`${inside}`);
}
main();
