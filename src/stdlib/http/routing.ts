/** OpenAPI's path templates on h3's router. */
import { H3, type H3Event, type HTTPMethod } from "h3";
import type { Exchange } from "./exchange.ts";

const TEMPLATE = /\{([^}]*)\}/g;

/** The names in a template. The router knows them by position, as `slotAt` spells it. */
export function namesIn(template: string): string[] {
  return Array.from(template.matchAll(TEMPLATE), (match) => match[1]);
}

export function slotAt(position: number): string {
  return `p${position}`;
}

export function patternOf(template: string): string {
  return template
    .split(TEMPLATE)
    .map((part, at) => (at % 2 === 1 ? `:${slotAt(at >> 1)}` : part.replace(/[:*()+?\\]/g, "\\$&")))
    .join("");
}

export class Router {
  readonly app = new H3();

  /** With the method "", for every method. */
  add(method: string, template: string, serve: (exchange: Exchange) => void): void {
    this.app.on(method as HTTPMethod, patternOf(template), (event: H3Event) => {
      serve(event.context.exchange as Exchange);
      return true;
    });
  }

  /** Whether a route took it. Routes write to Node's response themselves, which spares building a web Response. */
  route({ event }: Exchange): boolean {
    return this.app.handler(event) === true;
  }
}
