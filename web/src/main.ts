// The page's state, and what each control does to it. All that is known of quadtrees comes from the library.

import init, { Board, procedures } from "../generated/playground.js";
import packed from "../generated/playground.wasm.gz";
import { readAddress, writeAddress } from "./address";
import type { Facts, Procedure, Query, Walk } from "./answers";
import { Background } from "./background";
import { byId, bytesOf, clamp, count, html, onClick, tell } from "./dom";
import { ImagePane, type Pixel } from "./image";
import { Methods } from "./methods";
import { FIRST, leaveSource, startSources } from "./sources";
import { drawSteps, drawTables } from "./steps";
import { startTheorems } from "./theorems";
import { TreePane } from "./tree";

type Part = "image" | "walk" | "step" | "marks";

class Playground {
  private board = Board.of_figure(FIRST.content);
  private facts: Facts = JSON.parse(this.board.facts());
  private query: Query = {
    x: FIRST.start[0],
    y: FIRST.start[1],
    procedure: "GTEQUAL_ADJ_NEIGHBOR",
    directions: "E",
  };
  private walk = walkOn(this.board, this.query);
  private step = 0;
  private pointed: Pixel | number | null = null;
  /** What the next frame must draw again. The marks are drawn in every frame. */
  private readonly stale = new Set<Part>();

  private readonly procedures: Procedure[] = JSON.parse(procedures());
  private readonly procedure = byId("procedure", HTMLSelectElement);
  private readonly directions = byId("directions", HTMLSelectElement);
  private readonly image = new ImagePane({
    use: (from, to) => this.useTool(from, to),
    point: (pixel) => this.point(pixel),
  });
  private readonly tree = new TreePane({
    pick: (node) => this.pickNode(node),
    point: (node) => this.point(node),
  });
  private readonly methods: Methods;

  constructor(module: WebAssembly.Module) {
    this.methods = new Methods(new Background(module));
    startSources(new Background(module), (board, start) => this.show(board, start));
    startTheorems(new Background(module));
    drawTables();
    this.procedure.append(...this.procedures.map(({ name }) => html("option", {}, name)));
    this.listen();
    this.show(this.board);
    this.followAddress();
  }

  private listen(): void {
    this.procedure.addEventListener("change", () => {
      // The direction stays as nearly as the new procedure allows.
      const taken = this.procedures[this.procedure.selectedIndex]?.directions ?? [];
      const first = this.query.directions.split(",")[0] ?? "";
      const near =
        taken.find((own) => own.split(",")[0] === first) ??
        taken.find((own) => own.includes(first) || first.includes(own));
      this.ask({ procedure: this.procedure.value, directions: near ?? taken[0] ?? "" });
    });
    this.directions.addEventListener("change", () => this.ask({ directions: this.directions.value }));
    const slider = byId("step", HTMLInputElement);
    slider.addEventListener("input", () => this.goTo(slider.valueAsNumber));
    onClick("back", () => this.goTo(this.step - 1));
    onClick("forward", () => this.goTo(this.step + 1));
    onClick("zoom-in", () => this.zoom(1 / 2));
    onClick("zoom-out", () => this.zoom(2));
    onClick("save", () => this.save());
    addEventListener("resize", () => this.redraw("step"));
    addEventListener("hashchange", () => this.followAddress());
  }

  /** Puts a new image in place of the present one. */
  private show(board: Board, [x, y]: Pixel = [this.query.x, this.query.y]): void {
    if (board !== this.board) this.board.free();
    this.board = board;
    this.facts = JSON.parse(board.facts());
    const start: Pixel = [clamp(x, 0, this.facts.width - 1), clamp(y, 0, this.facts.height - 1)];
    this.image.reset(this.facts, start);
    this.ask({ x: start[0], y: start[1] });
    this.redraw("image");
  }

  private followAddress(): void {
    try {
      const link = readAddress(this.query);
      if (!link) return;
      const board = Board.of_figure(link.figure);
      const { procedure, directions } = walkOn(board, link.query);
      this.query = { ...link.query, procedure, directions };
      this.show(board);
      leaveSource();
    } catch (error) {
      tell(`this link cannot be shown: ${error instanceof Error ? error.message : error}`);
    }
  }

  private ask(change: Partial<Query>): void {
    this.query = { ...this.query, ...change };
    this.step = 0;
    tell();
    this.redraw("walk");
  }

  private useTool(from: Pixel, [x, y]: Pixel): void {
    const tool = document.querySelector<HTMLInputElement>("[name=tool]:checked")?.value;
    if (tool === "pick") {
      if (x >= 0 && y >= 0 && x < this.facts.width && y < this.facts.height) this.ask({ x, y });
      return;
    }
    this.ask({});
    try {
      // The brush is one pixel on a small image, and else keeps its size on the screen.
      this.board.stroke(...from, x, y, Math.max(0.5, this.image.view.size / 80), tool === "paint");
      leaveSource();
    } catch (error) {
      tell(error);
    }
    this.redraw("image");
  }

  private pickNode(index: number): void {
    const node = this.walk.nodes[index];
    if (!node || node.type === "gray") return;
    if (node.x < this.facts.width && node.y < this.facts.height) this.ask({ x: node.x, y: node.y });
    else tell(`leaf ${node.name} is padding, which lies outside the image; pick another`);
  }

  private point(pointed: Pixel | number | null): void {
    this.pointed = pointed;
    this.redraw("marks");
  }

  private goTo(step: number): void {
    this.step = clamp(step, 0, this.walk.steps.length - 1);
    this.redraw("step");
  }

  private zoom(factor: number): void {
    this.image.look(this.image.view.size * factor, [this.query.x, this.query.y]);
    this.redraw("marks");
  }

  private save(): void {
    const { x, y, procedure, directions } = this.query;
    const href = URL.createObjectURL(
      new Blob([this.board.svg(x, y, procedure, directions)], { type: "image/svg+xml" }),
    );
    html("a", { href, download: "walk.svg" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  /** However many events come, the page is drawn once in a frame. */
  private redraw(part: Part): void {
    if (this.stale.size === 0) requestAnimationFrame(() => this.draw());
    this.stale.add(part);
  }

  private draw(): void {
    const stale = new Set(this.stale);
    this.stale.clear();
    if (stale.has("image")) this.drawFacts();
    if (stale.has("walk")) this.drawQuery();
    if (stale.has("walk") || stale.has("step")) {
      this.step = Math.min(this.step, this.walk.steps.length - 1);
      this.tree.draw(this.walk, this.step);
      drawSteps(this.walk, this.step);
    }
    const pointed = this.pointedNode();
    this.image.drawBlocks(this.board, stale.has("image"));
    this.image.drawMarks(this.walk, this.step, pointed);
    this.tree.mark(pointed);
  }

  private drawFacts(): void {
    this.facts = JSON.parse(this.board.facts());
    const { width, height, side, leaves, gray, figure } = this.facts;
    byId("size", HTMLElement).textContent = `${width}×${height}`;
    byId("counts", HTMLElement).textContent =
      `${count(leaves)} ${leaves === 1 ? "leaf" : "leaves"}, ${count(gray)} GRAY`;
    byId("padding", HTMLElement).hidden = width === side && height === side;
    // A typed figure that is too large to print back stays as it was typed.
    if (figure !== null) byId("figure", HTMLTextAreaElement).value = figure;
  }

  private drawQuery(): void {
    this.walk = walkOn(this.board, this.query);
    this.procedure.value = this.query.procedure;
    const taken = this.procedures[this.procedure.selectedIndex]?.directions ?? [];
    this.directions.replaceChildren(
      ...taken.map((value) => html("option", { value }, value.replace(",", ", at "))),
    );
    this.directions.value = this.query.directions;
    writeAddress(this.facts.figure, this.query);
    this.methods.update(() => this.board, this.query, this.walk);
  }

  /** The node of the diagram that is pointed at. For a pixel, that is the last whose block is under it. */
  private pointedNode(): number | null {
    if (!Array.isArray(this.pointed)) return this.pointed;
    const [x, y] = this.pointed;
    const index = this.walk.nodes.findLastIndex(
      (own) => x >= own.x && y >= own.y && x < own.x + own.size && y < own.y + own.size,
    );
    return index < 0 ? null : index;
  }
}

function walkOn(board: Board, { x, y, procedure, directions }: Query): Walk {
  return JSON.parse(board.walk(x, y, procedure, directions));
}

async function start(): Promise<void> {
  const stream = new Blob([bytesOf(packed)]).stream().pipeThrough(new DecompressionStream("gzip"));
  const module = await WebAssembly.compile(await new Response(stream).arrayBuffer());
  await init({ module_or_path: module });
  new Playground(module);
}

start().catch((error: Error) => tell(`this browser cannot run the playground: ${error.message}`));
