def main():
    kinds = ["deposit", "withdrawal", "interest", "fee"]
    account = {"balance": 0, "fees": 0}
    for n in range(10_000_000):
        entry = {"kind": kinds[n % 7 % 4], "amount": n % 100}
        match entry["kind"]:
            case "deposit":
                account = {"balance": account["balance"] + entry["amount"], "fees": account["fees"]}
            case "withdrawal":
                account = {"balance": account["balance"] - entry["amount"], "fees": account["fees"]}
            case "fee":
                account = {"balance": account["balance"] - 1, "fees": account["fees"] + 1}
            case _:
                account = {"balance": account["balance"] + entry["amount"] // 10, "fees": account["fees"]}
    print(account["balance"], account["fees"])


main()
