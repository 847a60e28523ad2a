// The pane that shows the tree's diagram.

import type { TreeNode, Walk } from "./answers";
import { byId, clamp, svg } from "./dom";
import { roles } from "./roles";

export interface TreeEvents {
  pick(node: number): void;
  point(node: number | null): void;
}

const COLUMN = 26;
const MARGIN = 26;
/** The rows share the pane's height, within these distances. */
const [LEAST_ROW, MOST_ROW] = [46, 110];
/** The diagram shrinks to its pane only while its names stay legible, and then the pane scrolls. */
const [LEAST_SCALE, MOST_SCALE] = [0.8, 1.25];
/** The room under the lowest row, for its labels. */
const FOOT = 12;

export class TreePane {
  private readonly diagram = byId("tree", SVGSVGElement);
  private readonly pane = byId("tree-pane", HTMLDivElement);
  private shown: TreeNode | undefined;

  constructor(events: TreeEvents) {
    const nodeOf = ({ target }: Event): number | null => {
      const index =
        target instanceof Element ? target.closest("[data-node]")?.getAttribute("data-node") : null;
      return index ? Number(index) : null;
    };
    this.diagram.addEventListener("pointermove", (event) => events.point(nodeOf(event)));
    this.diagram.addEventListener("pointerleave", () => events.point(null));
    this.diagram.addEventListener("click", (event) => {
      const node = nodeOf(event);
      if (node !== null) events.pick(node);
    });
  }

  draw(walk: Walk, step: number): void {
    const rows = Math.max(1, ...walk.nodes.map((node) => node.row));
    const [width, border] = [2 * MARGIN + COLUMN * (walk.columns - 1), 2 * MARGIN + FOOT];
    const room = this.pane.clientHeight - 2;
    const fit = Math.min(this.pane.clientWidth / width, room / (border + LEAST_ROW * rows));
    const scale = clamp(fit, LEAST_SCALE, MOST_SCALE);
    const gap = clamp((room / scale - border) / rows, LEAST_ROW, MOST_ROW);
    const center = (node: TreeNode): [number, number] => [
      MARGIN + COLUMN * node.column,
      MARGIN + gap * node.row,
    ];
    const link = (from: number | null | undefined, to: number, kind: string): SVGElement[] => {
      const [a, b] = [walk.nodes[from ?? -1], walk.nodes[to]];
      return a && b ? [svg("path", { d: `M${center(a)}L${center(b)}`, class: kind })] : [];
    };
    const steps = walk.steps.slice(0, step + 1);
    const roleOf = new Map(roles(walk, step));
    const draw = (node: TreeNode, index: number): SVGElement => {
      const number = steps.findLastIndex((own) => own.node === index);
      const attributes = { transform: `translate(${center(node)})`, "data-node": index };
      return svg("g", { ...attributes, class: `node ${roleOf.get(index) ?? ""}` }, ...parts(node, number));
    };
    const height = border + gap * rows;
    this.diagram.setAttribute("viewBox", `0 0 ${width} ${height}`);
    Object.assign(this.diagram.style, { width: `${scale * width}px`, height: `${scale * height}px` });
    this.diagram.replaceChildren(
      ...walk.nodes.flatMap((node, index) => link(node.father, index, "link")),
      ...steps.flatMap((own, index) => link(steps[index - 1]?.node, own.node, "link taken")),
      ...walk.nodes.map(draw),
    );
    this.reveal(walk, steps.at(-1)?.node ?? 0);
  }

  mark(pointed: number | null): void {
    for (const node of this.diagram.querySelectorAll("[data-node]")) {
      node.classList.toggle("pointed", node.getAttribute("data-node") === String(pointed));
    }
  }

  /** Scrolls the pane to a node that has just become the present one, if that is out of sight. */
  private reveal(walk: Walk, index: number): void {
    const node = this.diagram.querySelector(`[data-node="${index}"]`)?.getBoundingClientRect();
    const pane = this.pane;
    if (!node || this.shown === walk.nodes[index]) return;
    this.shown = walk.nodes[index];
    const box = pane.getBoundingClientRect();
    if (node.left < box.left || node.right > box.right)
      pane.scrollLeft += node.left - box.left - box.width / 2;
    if (node.top < box.top || node.bottom > box.bottom) pane.scrollTop += node.top - box.top - box.height / 2;
  }
}

/** A leaf is a square and a GRAY node a circle. One that the walk has reached has the number of that step. */
function parts(node: TreeNode, step: number): SVGElement[] {
  const shape = (half: number, kind: string): SVGElement => {
    const round = node.type === "gray" ? half : 2;
    return svg("rect", { x: -half, y: -half, width: 2 * half, height: 2 * half, rx: round, class: kind });
  };
  const title = `${node.name}: ${node.type.toUpperCase()}, ${node.size}×${node.size} at (${node.x}, ${node.y})`;
  return [
    svg("title", {}, title),
    shape(14, "ring"),
    shape(10, `body ${node.type}`),
    svg("text", { class: `name on-${node.type}` }, node.name),
    svg("text", { y: 23, class: "son-type" }, node.sonType ?? ""),
    ...(node.isFolded ? [svg("text", { y: 33, class: "son-type" }, "•••")] : []),
    ...(step < 0 ? [] : [svg("circle", { cx: 15, cy: -16, r: 8, class: "badge" })]),
    ...(step < 0 ? [] : [svg("text", { x: 15, y: -16, class: "number" }, String(step))]),
  ];
}
