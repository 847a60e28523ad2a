// The list of a walk's steps, and the report's tables with the cell in use.

import { tables } from "../generated/playground.js";
import type { Table, Walk } from "./answers";
import { byId, html, sentence } from "./dom";

export function drawTables(): void {
  const draw = ({ name, meaning, columns, rows }: Table): HTMLElement => {
    const heading = columns.map((column) => html("th", { scope: "col" }, column));
    const lines = rows.map((row) => {
      const cell = (entry: string, index: number): HTMLElement =>
        html("td", { "data-cell": `${name} ${row.name} ${columns[index]}` }, entry);
      return html("tr", {}, html("th", { scope: "row" }, row.name), ...row.entries.map(cell));
    });
    const caption = html("caption", {}, html("b", {}, name), html("small", {}, meaning));
    return html("table", {}, caption, html("tr", {}, html("td"), ...heading), ...lines);
  };
  byId("tables", HTMLElement).replaceChildren(...(JSON.parse(tables()) as Table[]).map(draw));
}

export function drawSteps(walk: Walk, step: number): void {
  const last = walk.steps.length - 1;
  const lines = walk.steps.map(({ node, reason }) => sentence(`at ${walk.nodes[node]?.name}, ${reason}`));
  const items = lines.slice(0, step + 1).map((line) => html("li", {}, line));
  byId("steps", HTMLElement).replaceChildren(...items);
  byId("reason", HTMLElement).textContent = lines[step] ?? "";
  const level = walk.nodes[walk.steps[step]?.node ?? -1]?.level;
  byId("links", HTMLElement).textContent =
    step === last ? walk.caption : `Links followed: ${step}. Level: ${level}.`;
  Object.assign(byId("step", HTMLInputElement), { max: String(last), value: String(step) });
  // A button that is really disabled would lose the keyboard's focus.
  byId("back", HTMLElement).setAttribute("aria-disabled", String(step === 0));
  byId("forward", HTMLElement).setAttribute("aria-disabled", String(step === last));
  for (const cell of document.querySelectorAll("[data-cell]")) {
    cell.classList.toggle("lit", cell.getAttribute("data-cell") === walk.steps[step]?.cell);
  }
}
