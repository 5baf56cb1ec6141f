/** The files of a release directory. Each change is on the disk before the next is made. */
import {
  closeSync,
  existsSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { basename, join, resolve } from "node:path";
import { ask, digestOf, listenAt } from "./control.ts";
import { CURRENT, RELEASES, SERVERS } from "./layout.ts";

export const KEPT_RELEASES = 10;
const RELEASE_FILE = /^(\d+-[0-9a-f]{8})\.aroc$/;

function flush(path: string): void {
  const descriptor = openSync(path, "r");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export class ReleaseDirectory {
  readonly path: string;

  constructor(path: string) {
    this.path = resolve(path);
  }

  get exists(): boolean {
    return existsSync(join(this.path, RELEASES));
  }

  /** Makes the directory, and keeps other shipments out of it until this process ends. */
  async lock(): Promise<void> {
    for (const folder of [RELEASES, SERVERS]) mkdirSync(join(this.path, folder), { recursive: true });
    const lock = join(this.path, SERVERS, "shipping.lock");
    const busy = new Error(`another aro ship is at work in ${this.path}`);
    if ((await ask(lock)) !== undefined) throw busy;
    await listenAt(lock, (socket) => socket.end()).catch((error: NodeJS.ErrnoException) => {
      throw error.code === "EADDRINUSE" ? busy : error;
    });
  }

  /** The oldest first. */
  get releases(): string[] {
    return readdirSync(join(this.path, RELEASES))
      .flatMap((file) => RELEASE_FILE.exec(file)?.[1] ?? [])
      .sort((left, right) => parseInt(left) - parseInt(right));
  }

  get current(): string | undefined {
    const link = join(this.path, CURRENT);
    const found = lstatSync(link, { throwIfNoEntry: false });
    if (!found) return undefined;
    const release = found.isSymbolicLink() ? RELEASE_FILE.exec(basename(readlinkSync(link)))?.[1] : undefined;
    if (release === undefined) throw new Error(`${link} was not put there by aro ship; move it away first`);
    return release;
  }

  fileOf(release: string): string {
    return join(this.path, RELEASES, `${release}.aroc`);
  }

  holds(release: string, bytes: Buffer): boolean {
    return existsSync(this.fileOf(release)) && readFileSync(this.fileOf(release)).equals(bytes);
  }

  add(bytes: Buffer): string {
    const release = `${parseInt(this.releases.at(-1) ?? "0") + 1}-${digestOf(bytes).slice(0, 8)}`;
    const draft = join(this.path, RELEASES, "incoming.tmp");
    try {
      writeFileSync(draft, bytes);
      flush(draft);
      renameSync(draft, this.fileOf(release));
    } finally {
      rmSync(draft, { force: true });
    }
    flush(join(this.path, RELEASES));
    return release;
  }

  /** At no moment is there a missing or partial current.aroc. */
  switchTo(release: string | undefined): void {
    const link = join(this.path, CURRENT);
    if (release === undefined) return rmSync(link);
    const draft = `${link}.tmp`;
    rmSync(draft, { force: true });
    symlinkSync(`${RELEASES}/${release}.aroc`, draft);
    renameSync(draft, link);
    flush(this.path);
  }

  remove(release: string): void {
    rmSync(this.fileOf(release), { force: true });
  }

  prune(): void {
    for (const release of this.releases.slice(0, -KEPT_RELEASES))
      if (release !== this.current) this.remove(release);
  }
}
