def main():
    by_id, by_code = {}, {}

    def store(part):
        old = by_id.get(part["id"])
        if old and old["code"] != part["code"]:
            del by_code[old["code"]]
        by_id[part["id"]] = part
        by_code[part["code"]] = part

    for n in range(10_000):
        store({"id": n, "code": f"part-{n}", "stock": 500})
    seen = 0
    for n in range(1_000_000):
        asked = by_code[f"part-{n * 7919 % 10_000}"]
        part = by_id[n * 31 % 10_000]
        store({"id": part["id"], "code": part["code"], "stock": part["stock"] - 1})
        seen += asked["stock"]
    print(seen)


main()
