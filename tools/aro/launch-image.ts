import { type Invocation, launch } from "./launch.ts";
import { admit, type Policy } from "./trust/admission.ts";

/** What `aro vm` does: runs the image at a path, and after each SIGHUP the one that is there then. */
export async function launchImage(command: Invocation, policy: Policy): Promise<void> {
  const [path] = command.args;
  const releases = { path, read: () => admit(path, policy) };
  await launch((await releases.read()).image, command, undefined, releases);
}
