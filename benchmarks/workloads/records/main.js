function main() {
  const kinds = ["deposit", "withdrawal", "interest", "fee"];
  let account = { balance: 0, fees: 0 };
  for (let n = 0; n < 10_000_000; n++) {
    const entry = { kind: kinds[(n % 7) % 4], amount: n % 100 };
    switch (entry.kind) {
      case "deposit":
        account = { balance: account.balance + entry.amount, fees: account.fees };
        break;
      case "withdrawal":
        account = { balance: account.balance - entry.amount, fees: account.fees };
        break;
      case "fee":
        account = { balance: account.balance - 1, fees: account.fees + 1 };
        break;
      default:
        account = { balance: account.balance + Math.floor(entry.amount / 10), fees: account.fees };
    }
  }
  console.log(`${account.balance} ${account.fees}`);
}
main();
