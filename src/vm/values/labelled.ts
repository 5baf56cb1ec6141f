/** What follows a label in a plain text, as line-based protocols and commands' outputs have them. */

/** The value of a `key=value` pair, of a `Key: value` line, or all after a first word that is the key. */
export function labelled(subject: string, key: string): string | undefined {
  const whole = subject.trim();
  const label = key.toLowerCase();
  const hasLabel = (name: string): boolean => name.toLowerCase() === label;
  if (whole.includes(":")) {
    const found = valueIn(whole.split(/[\r\n]/), ":", hasLabel);
    if (found !== undefined) return found;
  } else {
    const found = valueIn(whole.split("&"), "=", (name) => name === key);
    if (found !== undefined) return new URLSearchParams(`=${found}`).get("")!;
  }
  return valueIn([whole], " ", hasLabel);
}

function valueIn(
  parts: string[],
  separator: string,
  isWanted: (name: string) => boolean,
): string | undefined {
  for (const part of parts) {
    const at = part.indexOf(separator);
    if (at > 0 && isWanted(part.slice(0, at).trim())) return part.slice(at + 1).trim();
  }
  return undefined;
}
