// The chart on which a theorem's measured average approaches its limit.

import { theorems } from "../generated/playground.js";
import type { Bound, Measured, Theorem } from "./answers";
import type { Background } from "./background";
import { byId, count, html, onClick, svg, tell } from "./dom";

const DEEPEST = 9;
const PLOT = { left: 34, right: 410, top: 24, bottom: 216 };

export function startTheorems(background: Background): void {
  const all: Theorem[] = JSON.parse(theorems());
  const choice = byId("theorem", HTMLSelectElement);
  const status = byId("measured", HTMLElement);
  choice.append(...all.map(({ number, name }) => html("option", { value: number }, `${number}. ${name}`)));
  const draw = (points: Measured[]): void => {
    const theorem = all[choice.selectedIndex];
    const last = points.at(-1);
    if (theorem) byId("chart", SVGSVGElement).replaceChildren(...chart(theorem, points));
    status.textContent = last
      ? `At ${2 ** last.depth}×${2 ** last.depth}, ${count(last.pairs)} configurations take ${count(last.links)} links, or ${last.average.toFixed(4)} each.`
      : "Nothing is measured yet.";
  };
  const run = async (): Promise<void> => {
    const points: Measured[] = [];
    for (let depth = 1; depth <= DEEPEST; depth++) {
      points.push(JSON.parse(await background.run("theorem", choice.selectedIndex, depth)));
      draw(points);
    }
  };
  onClick("run", () => run().catch(tell));
  choice.addEventListener("change", () => {
    background.cancel();
    draw([]);
  });
  choice.selectedIndex = 1;
  draw([]);
}

function chart({ limit, printed }: Theorem, points: Measured[]): SVGElement[] {
  const most = Math.ceil(1.1 * Math.max(limit.value, printed.value));
  const x = (depth: number): number =>
    PLOT.left + ((PLOT.right - PLOT.left) * (depth - 0.7)) / (DEEPEST - 0.4);
  const y = (links: number): number => PLOT.bottom - ((PLOT.bottom - PLOT.top) * links) / most;
  const level = (links: number, kind: string): SVGElement =>
    svg("path", { d: `M${PLOT.left} ${y(links)}H${PLOT.right}`, class: kind });
  // The higher of two bounds has its label above its line, and the lower below.
  const bound = (own: Bound, other: Bound, kind: string, words: string): SVGElement[] => [
    level(own.value, kind),
    svg(
      "text",
      { x: PLOT.left + 4, y: y(own.value) + (own.value >= other.value ? -8 : 10), class: "left" },
      `${words} ${own.text}`,
    ),
  ];
  const whole = (length: number): number[] => Array.from({ length }, (_, index) => index);
  return [
    ...whole(most + 1).flatMap((links) => [
      level(links, "grid"),
      svg("text", { x: PLOT.left - 12, y: y(links) }, String(links)),
    ]),
    ...whole(DEEPEST).map((index) =>
      svg("text", { x: x(index + 1), y: PLOT.bottom + 13 }, String(2 << index)),
    ),
    svg("text", { x: 4, y: 9, class: "left" }, "Links for each query"),
    svg("text", { x: (PLOT.left + PLOT.right) / 2, y: PLOT.bottom + 32 }, "Side of the image"),
    ...bound(limit, printed, "limit", "limit"),
    ...(printed.text === limit.text ? [] : bound(printed, limit, "printed", "printed bound")),
    svg("polyline", {
      points: points.map((own) => `${x(own.depth)},${y(own.average)}`).join(" "),
      class: "curve",
    }),
    ...points.map((own) =>
      svg(
        "circle",
        { cx: x(own.depth), cy: y(own.average), r: 3.5, class: "dot" },
        svg("title", {}, own.average.toFixed(4)),
      ),
    ),
  ];
}
