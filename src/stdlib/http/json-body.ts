import { parseJson, reasonOf, type Value } from "../../vm/index.ts";
import { Refusal } from "./exchange.ts";

/** `subject` opens the sentence of a refusal. */
export function parseBoundedJson(source: string, maxDepth: number, subject: string): Value {
  if (isDeeper(source, maxDepth)) throw new Refusal(400, `${subject} is nested more than ${maxDepth} deep.`);
  try {
    return parseJson(source);
  } catch (error) {
    throw new Refusal(400, `${subject} is ${reasonOf(error)}.`);
  }
}

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_RECORD, CLOSE_RECORD] = Buffer.from('"\\[]{}');

/** Asked before parsing, so that a megabyte of brackets costs nothing. */
function isDeeper(source: string, limit: number): boolean {
  if (source.length <= 2 * limit) return false;
  let depth = 0;
  let inText = false;
  for (let at = 0; at < source.length; at++) {
    const code = source.charCodeAt(at);
    if (code === QUOTE) inText = !inText;
    else if (inText) at += code === BACKSLASH ? 1 : 0;
    else if (code === CLOSE_LIST || code === CLOSE_RECORD) depth--;
    else if ((code === OPEN_LIST || code === OPEN_RECORD) && ++depth > limit) return true;
  }
  return false;
}
