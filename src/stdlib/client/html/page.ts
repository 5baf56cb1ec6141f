/** The parts that `ParseHtml` takes from a page. */
import { selectAll, selectOne } from "css-select";
import { Fault, reasonOf, recordOf, type Value } from "../../../vm/index.ts";
import { markdownOf } from "./markdown.ts";
import { type Document, type Element, type Node, parse, plainText } from "./tree.ts";

export class Page {
  readonly #document: Document;
  /** What the program's selector picks, if it gave one. */
  readonly #selected: Element[] | undefined;

  constructor(html: string, selector: string | undefined) {
    this.#document = parse(html);
    try {
      this.#selected =
        selector === undefined ? undefined : selectAll<Node, Element>(selector, this.#document);
    } catch (error) {
      throw new Fault(`${JSON.stringify(selector)} is not a CSS selector: ${reasonOf(error)}`);
    }
  }

  links(): Value {
    return selectAll<Node, Element>("a[href]", this.#selected ?? this.#document).map(
      ({ attribs }) => attribs.href,
    );
  }

  text(): Value {
    return (this.#selected ?? [this.#document]).map(({ children }) => plainText(children));
  }

  content(): Value {
    return recordOf({ title: this.#title(), content: plainText(this.#main()) });
  }

  markdown(): Value {
    return recordOf({ title: this.#title(), markdown: markdownOf(this.#main()) });
  }

  page(): Value {
    return recordOf({ title: this.#title(), markdown: markdownOf(this.#main()), links: this.links() });
  }

  #first(selector: string): Element | null {
    return selectOne<Node, Element>(selector, this.#document);
  }

  #title(): string {
    return plainText(this.#first("title:not(svg title)")?.children ?? []);
  }

  #main(): Node[] {
    return this.#selected ?? (this.#first("main") ?? this.#first("article") ?? this.#document).children;
  }
}
