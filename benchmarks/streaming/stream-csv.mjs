import { createReadStream } from "node:fs";
import { parse } from "csv-parse";

let total = 0;
createReadStream(process.argv[2])
  .pipe(parse({ columns: true }))
  .on("data", (row) => (total += Number(row.kilos)))
  .on("end", () => console.log(total));
