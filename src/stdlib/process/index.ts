/** Other programs: shell commands and git. */
import type { Domain } from "../../vm/index.ts";
import { exec } from "./exec.ts";
import { GIT_ACTIONS } from "./git/actions.ts";

const domain: Domain = { name: "process", actions: [exec, ...GIT_ACTIONS] };

export { domain as process };
