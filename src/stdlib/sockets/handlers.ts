import type { Trigger } from "../../vm/index.ts";

export type SocketEvent = "connect" | "data" | "disconnect";

const WORDS: readonly (readonly [RegExp, SocketEvent])[] = [
  [/disconnect/i, "disconnect"],
  [/connect/i, "connect"],
  [/data|message|received/i, "data"],
];

export const socketHandler: Trigger<SocketEvent | null> = {
  name: "sockets.handler",
  summary: "Runs when a TCP connection opens, receives or closes; its name says connect, data or disconnect.",
  example: "(Data Received: Socket Event Handler)",
  inputs: ["event", "packet", "connection"],
  guardInput: "event",
  match({ name, activity }) {
    if (activity !== "Socket Event Handler") return undefined;
    return WORDS.find(([word]) => word.test(name))?.[1] ?? null;
  },
};
