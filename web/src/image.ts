// The pane that shows the image, and takes the pointer and the keys on it.

import type { Board } from "../generated/playground.js";
import type { Facts, Square, Walk } from "./answers";
import { byId, clamp, svg } from "./dom";
import { roles } from "./roles";

export type Pixel = [x: number, y: number];

export interface ImageEvents {
  /** The tool is used from one pixel to another. */
  use(from: Pixel, to: Pixel): void;
  point(pixel: Pixel | null): void;
}

/** The side of the marks' coordinate system. */
const SIDE = 512;
const ARROWS: Record<string, Pixel> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export class ImagePane {
  /** The part of the square that is shown. */
  view: Square = { x: 0, y: 0, size: 1 };
  private drawn = "";
  private side = 1;
  private cursor: Pixel = [0, 0];
  private dragged: Pixel | null = null;
  private readonly stage = byId("stage", HTMLElement);
  private readonly canvas = byId("canvas", HTMLCanvasElement);

  constructor(private readonly events: ImageEvents) {
    this.stage.addEventListener("pointerdown", (event) => {
      if (event.button !== 0 || !event.isPrimary) return;
      // Where a finger may scroll the page, only a tap uses the tool.
      if (event.pointerType === "touch" && getComputedStyle(this.stage).touchAction !== "none") return;
      this.stage.setPointerCapture(event.pointerId);
      this.dragged = this.pixelOf(event);
      this.move(event);
    });
    this.stage.addEventListener("pointermove", (event) => this.move(event));
    this.stage.addEventListener("pointerup", (event) => {
      const isTap = event.pointerType === "touch" && event.isPrimary && !this.dragged;
      if (isTap) events.use(this.pixelOf(event), this.pixelOf(event));
    });
    this.stage.addEventListener("lostpointercapture", (event) => {
      if (event.isPrimary) this.dragged = null;
    });
    this.stage.addEventListener("pointerleave", () => events.point(null));
    this.stage.addEventListener("keydown", (event) => this.press(event));
  }

  /** Shows all of a new image, with the keyboard's cursor at a pixel. */
  reset(facts: Facts, cursor: Pixel): void {
    this.side = facts.side;
    this.cursor = cursor;
    this.look(facts.side, cursor);
  }

  /** Shows a square of this size around a pixel. */
  look(wanted: number, [x, y]: Pixel): void {
    const size = clamp(wanted, Math.min(8, this.side), this.side);
    const start = (at: number): number => clamp(at - Math.floor(size / 2), 0, this.side - size);
    this.view = { x: start(x), y: start(y), size };
    this.cursor = [x, y];
  }

  private pixelOf(event: PointerEvent): Pixel {
    const box = this.canvas.getBoundingClientRect();
    const { x, y, size } = this.view;
    return [
      Math.floor(x + ((event.clientX - box.left) / box.width) * size),
      Math.floor(y + ((event.clientY - box.top) / box.height) * size),
    ];
  }

  private move(event: PointerEvent): void {
    if (!event.isPrimary) return;
    const pixel = this.pixelOf(event);
    if (this.dragged) {
      this.events.use(this.dragged, pixel);
      this.dragged = pixel;
      this.cursor = pixel;
    }
    this.events.point(pixel);
  }

  private press(event: KeyboardEvent): void {
    const arrow = ARROWS[event.key];
    if (arrow) {
      const stride = Math.ceil(this.view.size / 32);
      const moved = (axis: 0 | 1): number =>
        clamp(this.cursor[axis] + stride * arrow[axis], 0, this.side - 1);
      this.look(this.view.size, [moved(0), moved(1)]);
    } else if (event.key === "Enter" || event.key === " ") {
      this.events.use(this.cursor, this.cursor);
    } else {
      return;
    }
    event.preventDefault();
    this.events.point(this.cursor);
  }

  /** Draws the blocks, if the image has changed or the view has moved. */
  drawBlocks(board: Board, hasChanged: boolean): void {
    if (!hasChanged && this.drawn === JSON.stringify(this.view)) return;
    this.drawn = JSON.stringify(this.view);
    const side = this.canvas.clientWidth * devicePixelRatio > 600 ? 1024 : 512;
    const bytes = board.draw(this.view.x, this.view.y, this.view.size, side);
    this.canvas.width = side;
    this.canvas.height = side;
    this.canvas.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(bytes), side), 0, 0);
  }

  drawMarks(walk: Walk, step: number, pointed: number | null): void {
    const marks: SVGElement[] = [];
    for (const node of walk.nodes.filter((own) => own.type !== "gray")) {
      const { x, y, size } = this.scaled(node);
      const label = { x: x + size / 2, y: y + size / 2, class: `name on-${node.type}` };
      if (size >= 24) marks.push(svg("text", label, node.name));
    }
    const framed: [number | null, string][] = [...roles(walk, step), [pointed, "pointed"]];
    for (const [index, role] of framed) {
      const node = walk.nodes[index ?? -1];
      if (node) marks.push(...this.frame(node, role));
    }
    marks.push(...this.frame({ x: this.cursor[0], y: this.cursor[1], size: 1 }, "cursor"));
    byId("marks", SVGSVGElement).replaceChildren(...marks);
  }

  private scaled({ x, y, size }: Square): Square {
    const scale = SIDE / this.view.size;
    return { x: (x - this.view.x) * scale, y: (y - this.view.y) * scale, size: size * scale };
  }

  /** A frame just inside a block, on a light band that sets it off from BLACK. A tiny block gets a larger one. */
  private frame(square: Square, role: string): SVGElement[] {
    const { x, y, size } = this.scaled(square);
    const side = Math.max(size - 6, 12);
    const box = { x: x + (size - side) / 2, y: y + (size - side) / 2, width: side, height: side };
    return [svg("rect", { ...box, class: `halo ${role}` }), svg("rect", { ...box, class: `frame ${role}` })];
  }
}
