// The table in which every method answers the same query.

import type { Board } from "../generated/playground.js";
import type { Method, Query, Square, Walk } from "./answers";
import type { Background } from "./background";
import { byId, count, html, tell } from "./dom";

/** In milliseconds, how long the image and the query must rest before the methods are timed. */
const REST = 250;
const MOST_NAMED = 6;

export class Methods {
  private timer = 0;
  private readonly body = byId("methods", HTMLTableSectionElement);

  constructor(private readonly background: Background) {}

  /** `board` gives the image as it is once things have come to rest. */
  update(board: () => Board, query: Query, walk: Walk): void {
    clearTimeout(this.timer);
    this.background.cancel();
    this.body.setAttribute("aria-busy", "true");
    const run = async (): Promise<void> => {
      const methods: Method[] = JSON.parse(await this.background.run("methods", board().to_bytes(), query));
      const [direction] = query.directions.split(",");
      byId("question", HTMLElement).textContent =
        `Which leaves of the image touch the one at (${query.x}, ${query.y}) to the ${direction}?`;
      this.body.replaceChildren(...methods.map((method) => row(method, walk)));
      this.body.setAttribute("aria-busy", "false");
    };
    this.timer = setTimeout(() => run().catch(tell), REST);
  }
}

function row(method: Method, walk: Walk): HTMLElement {
  const name = ({ x, y, size }: Square): string =>
    walk.nodes.find((node) => node.x === x && node.y === y && node.size === size)?.name ??
    `${size}×${size} at (${x}, ${y})`;
  const found =
    method.found.length > MOST_NAMED
      ? `${count(method.found.length)} leaves`
      : method.found.map(name).join(", ");
  const cells = [
    html("td", { "data-found": JSON.stringify(method.found) }, found || "none"),
    html("td", {}, method.work),
    html("td", {}, duration(method.query)),
    html("td", {}, method.bytes ? duration(method.setup) : "none"),
    html("td", {}, method.bytes ? `${count(method.bytes)} bytes` : "none"),
  ];
  return html("tr", {}, html("th", { scope: "row" }, method.name), ...cells);
}

function duration(nanoseconds: number): string {
  const [unit, size] = nanoseconds >= 1e6 ? ["ms", 1e6] : nanoseconds >= 1e3 ? ["µs", 1e3] : ["ns", 1];
  return `${Number((nanoseconds / size).toPrecision(2))} ${unit}`;
}
