import fc from "fast-check";
import { Packr } from "msgpackr";
import { beforeEach, expect, test } from "vitest";
import { body } from "../../src/vm/bytecode/codec.ts";
import { MAX_UNPACKED_BYTES, PLAIN_MSGPACK, readImage } from "../../src/vm/bytecode/image-file.ts";
import { writeImage } from "../../src/vm/bytecode/image-writer.ts";
import { countParts, MAX_PARTS } from "../../src/vm/bytecode/parts.ts";
import { verify } from "../../src/vm/bytecode/verifier.ts";
import type { Image } from "../../src/vm/index.ts";
import { imageOf, start } from "../support/application.ts";
import { imageFileOf } from "../support/image-file.ts";

let empty: Image;
beforeEach(async () => {
  empty = await imageOf(start(""));
});
const pack = (data: unknown) => new Packr(PLAIN_MSGPACK).pack(data);
const holding = (filler: Image["resources"][string]): Image => ({ ...empty, resources: { filler } });

test("an image has at most 10,000,000 registers", () => {
  const withRegisters = (registers: number) => ({
    ...empty,
    routines: [{ ...empty.routines[0], registers }],
  });
  expect(() => verify(withRegisters(10_000_000))).not.toThrow();
  expect(() => verify(withRegisters(10_000_001))).toThrow("more than 10000000 registers");
});

test("an image has at most 10,000,000 values", () => {
  const room = MAX_PARTS - countParts(pack(body.write(holding([]))))!;
  const zeros = Array.from(new Uint8Array(room));
  expect(readImage(writeImage(holding(zeros))).resources.filler).toHaveLength(room);
  zeros.push(0);
  expect(() => writeImage(holding(zeros))).toThrow("more than 10,000,000 values");
  expect(() => readImage(imageFileOf(pack(body.write(holding(zeros)))))).toThrow("more than 10,000,000");
});

test("lists that only claim to be long are refused before they are made", () => {
  const nested = Buffer.from("dd01ffffff".repeat(1000), "hex");
  expect(() => readImage(imageFileOf(nested))).toThrow("more than 10,000,000 values");
  expect(() => readImage(imageFileOf(Buffer.from("dd000fffff00", "hex")))).toThrow("its body is malformed");
});

test("the values of any body are counted", () => {
  const count = (value: unknown): number => {
    if (typeof value !== "object" || value === null || value instanceof Uint8Array) return 1;
    const inner = Array.isArray(value) ? value : Object.entries(value).flat();
    return inner.reduce((sum: number, part) => sum + count(part), 1);
  };
  const sized = fc.constantFrom(0, 15, 16, 255, 256, 70_000).chain((length) =>
    fc.constantFrom<unknown>(
      "x".repeat(length),
      Buffer.alloc(length),
      Array.from({ length }, () => -length),
      Object.fromEntries(Array.from({ length }, (_, at) => [`k${at}`, undefined])),
    ),
  );
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.jsonValue(), fc.integer(), sized), { maxLength: 3 }), (data) => {
      expect(countParts(pack(data))).toBe(count(data));
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("an image unpacks to at most 512 MiB", () => {
  const overhead = pack(body.write(holding(Buffer.alloc(100_000)))).length - 100_000;
  const over = Buffer.alloc(MAX_UNPACKED_BYTES - overhead + 1);
  const full = imageFileOf(pack(body.write(holding(over.subarray(1)))));
  expect((readImage(full).resources.filler as Buffer).length).toBe(over.length - 1);
  expect(() => writeImage(holding(over))).toThrow("larger than 512 MiB");
  expect(() => readImage(imageFileOf(pack(body.write(holding(over)))))).toThrow("within 512 MiB");
}, 120_000);
