/** The application's OpenAPI contract: read at compile time, and enforced on values at run time. */
import type { Domain } from "../../vm/index.ts";
import { schemaValidate, typedExtract } from "./actions.ts";
import { CONTRACT_FILES } from "./model.ts";

export const contract: Domain = {
  name: "contract",
  actions: [typedExtract, schemaValidate],
  async gather(project) {
    const [file, ...others] = CONTRACT_FILES.filter((name) => project.files.includes(name));
    if (file === undefined) return undefined;
    for (const other of others)
      project.warn(`this file is ignored, because ${file} is the contract`, { file: other });
    return (await import("./read.ts")).readContract(project, file);
  },
};
