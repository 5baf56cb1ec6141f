/** Rendering the files under templates/. The compiler turns them into routines; this folder declares the words. */
import type { Domain } from "../../vm/index.ts";
import { gatherTemplates } from "./catalogue.ts";
import { FILTERS } from "./filters.ts";
import { markdownQualifier } from "./markdown.ts";
import { asset, find, include, logged, print, remember, transform, variables } from "./render.ts";

export const templates: Domain = {
  name: "templates",
  actions: [transform, include, print],
  qualifiers: [markdownQualifier],
  filters: FILTERS,
  operations: [find, asset, variables, remember, logged],
  gather: gatherTemplates,
};
