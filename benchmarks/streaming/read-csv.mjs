import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";

let total = 0;
for (const row of parse(readFileSync(process.argv[2]), { columns: true })) total += Number(row.kilos);
console.log(total);
