import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pack } from "msgpackr";
import { describe, expect, test } from "vitest";
import { library } from "../../src/stdlib/index.ts";
import { readImage } from "../../src/vm/bytecode/image-file.ts";
import { writeImage } from "../../src/vm/bytecode/image-writer.ts";
import { OPCODES } from "../../src/vm/bytecode/opcodes.ts";
import { type Image, ImageError, link } from "../../src/vm/index.ts";
import { BOTH_TIERS, folderWith, imageOf, launch, start } from "../support/application.ts";
import { aro } from "../support/command.ts";
import { imageFileOf } from "../support/image-file.ts";

const PROGRAM = start(
  `for each <n> in [1, 2.0, -0.0, 9007199254740993, /a/i] { Log "n \${n}" to the <console>. }`,
);

function refusal(bytes: Buffer) {
  try {
    readImage(bytes);
  } catch (error) {
    expect(error).toBeInstanceOf(ImageError);
    expect((error as Error).message).toMatch(/^(the|this) .+$/);
    return (error as Error).message;
  }
  throw new Error("the image was accepted");
}

describe("an image file", () => {
  test("has the same bytes wherever its sources are", () => {
    const [first, second] = [0, 1].map(() => {
      const folder = folderWith({ "app/main.aro": PROGRAM, "app/more/other.aro": "(Other: Action) { }" });
      expect(aro(["compile", join(folder, "app")], { cwd: folder }).status).toBe(0);
      expect(JSON.stringify(readImage(readFileSync(join(folder, "app.aroc"))).files)).toBe(
        '["main.aro","more/other.aro"]',
      );
      return readFileSync(join(folder, "app.aroc"));
    });
    expect(first).toEqual(second);
  });

  test("keeps every kind of constant", async () => {
    const { stdout } = await (await launch(await imageOf(PROGRAM))).ended;
    expect(stdout).toBe("n 1\nn 2.0\nn 0.0\nn 9007199254740993\nn /a/i\n");
  });

  test("is refused after any truncation", async () => {
    const bytes = writeImage(await imageOf(PROGRAM));
    for (let length = 0; length < bytes.length; length++)
      expect(refusal(bytes.subarray(0, length))).toMatch(/empty|cut off/);
    expect(refusal(Buffer.concat([bytes, Buffer.from([0])]))).toContain("follow its end");
  });

  test("is refused after any change to one byte", async () => {
    const bytes = writeImage(await imageOf(PROGRAM));
    const messages = new Set<string>();
    for (let at = 0; at < bytes.length; at++) {
      for (let change = 1; change < 256; change++) {
        bytes[at] ^= change;
        let message = "accepted";
        try {
          readImage(bytes);
        } catch (error) {
          message = error instanceof ImageError ? error.message.replace(/\d+/g, "N") : String(error);
        }
        messages.add(message);
        bytes[at] ^= change;
      }
    }
    expect([...messages].sort()).toMatchSnapshot();
  });

  test.each([[{ a: 1 }], [[1, 2]], [["x", [], [], [], [], [], { core: /x/ }, []]], [null]])(
    "with the body %j is refused",
    (body) => {
      expect(refusal(imageFileOf(pack(body)))).toContain("malformed");
    },
  );

  test("that is damaged gets one line from aro vm", async () => {
    const cwd = folderWith({ "app.aroc": writeImage(await imageOf(PROGRAM)).subarray(0, 40) });
    const { status, stdout, stderr } = aro(["vm", "app.aroc"], { cwd });
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
    expect(stderr).toMatch(/^error: app.aroc: the image is cut off: it has 40 of its \d+ bytes\n$/);
  });
});

describe("the verifier", () => {
  const { Move, Jump, Loop, Act, Call, Field, Record, Return, Load, JumpIf } = OPCODES;
  const leave = [Return.code, 0];

  // One register, then the constants "key" and 5.
  async function withCode(code: number[]): Promise<Image> {
    const image = await imageOf(PROGRAM);
    return {
      ...image,
      routines: [{ ...image.routines[0], registers: 1, constants: ["key", 5], locals: [], code }],
    };
  }

  test.each([
    [[200], "opcode 200 at 0 does not exist"],
    [[Move.code, 0], "Move at 0 is cut off"],
    [[Act.code, 0, 0, 1_000_000], "Act at 0 is cut off"],
    [[Move.code, 0, 0], "runs off its end"],
    [[], "runs off its end"],
    [[Move.code, 1, 0, ...leave], "writes register 1"],
    [[Move.code, 0, 3, ...leave], "reads register 3"],
    [[Field.code, 0, 0, 2, ...leave], "needs a constant text"],
    [[Record.code, 0, 1, 0, ...leave], "needs a constant list of keys"],
    [[Jump.code, 3, ...leave], "jumps to 3, where no instruction starts"],
    [[Jump.code, 0, ...leave], "jumps in the wrong direction"],
    [[Loop.code, 2, ...leave], "jumps in the wrong direction"],
    [[Act.code, 0, 9, 0, ...leave], "uses import 9"],
    [[Load.code, 0, 0, ...leave], "uses global 0"],
    [[Call.code, 0, 1, 0, ...leave], "uses routine 1"],
    [[Call.code, 0, 0, 1, 0, ...leave], "passes the wrong number of values"],
    [
      [JumpIf.code, 0, 6, Move.code, 0, 0, Move.code, 0, 0, Loop.code, 3],
      "enters the loop at 3 in its middle",
    ],
    [[Move.code, 0, 0, Move.code, 0, 0, Loop.code, 0, Loop.code, 3], "overlaps another"],
  ])("refuses %j: %s", async (code, problem) => {
    expect(refusal(writeImage(await withCode(code)))).toContain(problem);
  });

  test("accepts sound code", async () => {
    expect(readImage(writeImage(await withCode([Move.code, 0, 2, ...leave]))).routines[0].code).toHaveLength(
      5,
    );
  });

  test.each(["core.nonsense", "nonsense.log", "__proto__.log"])(
    "leaves the import %s to the linker, which refuses it",
    async (name) => {
      const image = await imageOf(PROGRAM);
      await expect(link({ ...image, imports: [{ ...image.imports[0], name }] }, library)).rejects.toThrow(
        /^the image needs the \w+ ".+", which this aro does not have/,
      );
    },
  );
});

test("settings that an action cannot use are damage, not a JavaScript error", async () => {
  const image = await imageOf(start("Log <env: HOME> to the <console>."));
  const imports = image.imports.map((entry) => ({ ...entry, settings: null }));
  await expect(link({ ...image, imports }, library)).rejects.toThrow("the image is damaged");
});

describe("the format", () => {
  test("keeps its opcodes", () => {
    expect(
      Object.entries(OPCODES).map(([name, { code, operands }]) => `${code} ${name} ${operands}`),
    ).toMatchSnapshot();
  });

  test.each(BOTH_TIERS)("version 1 still runs, %s", async (tier) => {
    const fixture = join(import.meta.dirname, "../fixtures/images/version-1");
    const { stdout, stderr } = await (
      await launch(readImage(readFileSync(`${fixture}.aroc`)), { tier })
    ).ended;
    expect(stderr).toBe("");
    expect(stdout).toBe(readFileSync(`${fixture}.txt`, "utf8"));
  });
});
