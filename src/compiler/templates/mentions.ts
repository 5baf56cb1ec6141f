/** The names that a template may want from whoever renders it, known before it is checked. */
import type { Expression } from "../syntax/tree.ts";
import type { Part } from "./tree.ts";

export interface Mentions {
  /** Every word that could be a variable. */
  readonly names: Set<string>;
  /** Those whose existence it tests, and which it can therefore do without. */
  readonly tested: Set<string>;
  /** The paths in its `<template: …>` nouns, as written. */
  readonly paths: Set<string>;
}

export function mentionsIn(parts: readonly Part[]): Mentions {
  const mentions: Mentions = { names: new Set(), tested: new Set(), paths: new Set() };
  const visit = (value: unknown): void => {
    if (typeof value !== "object" || value === null) return;
    const node = value as Expression;
    if (node.kind === "literal") return;
    if (node.kind === "exists" && node.operand.kind === "noun") mentions.tested.add(node.operand.name);
    if (node.kind === "noun") {
      if (node.name !== "template") mentions.names.add(node.name);
      else if (node.qualifier !== undefined) mentions.paths.add(node.qualifier);
      // The qualifier of `<file: path>` names a variable.
      if (node.qualifier !== undefined && !node.quoted) mentions.names.add(node.qualifier.split(/[\s.:]/)[0]);
    }
    for (const inner of Object.values(value)) visit(inner);
  };
  visit(parts);
  return mentions;
}
