import { definePlugin } from "aro-vm";

function wordsIn(text: unknown): string[] {
  if (typeof text !== "string") throw new Error("the value is not a text");
  return text.match(/[\p{L}\p{N}]+/gu) ?? [];
}

export default definePlugin({
  name: "words",
  actions: {
    // Words.Count the <n> from the <text> with { shortest: 3 }.
    count: (text, { shortest = 1 }: { shortest?: number }) =>
      wordsIn(text).filter((word) => word.length >= shortest).length,
  },
  qualifiers: {
    // Compute the <address: Words.slug> from the <title>.
    slug: (text) => wordsIn(text).join("-").toLowerCase(),
  },
});
