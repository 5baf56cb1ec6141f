function main() {
  let steps = 0;
  for (let start = 1; start < 100_000; start++) {
    for (let n = start; n !== 1; steps++) n = n % 2 === 0 ? n / 2 : 3 * n + 1;
  }
  let sum = 0;
  for (let i = 0; i < 30_000_000; i++) sum = (sum * 31 + i) % 1_000_003;
  console.log(`${steps} ${sum}`);
}
main();
