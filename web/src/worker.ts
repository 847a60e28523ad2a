// The jobs that could hold up the page. Each runs in a worker.

import { Board, initSync, measure_theorem } from "../generated/playground.js";
import type { Query } from "./answers";

function using<T>(board: Board, work: (board: Board) => T): T {
  try {
    return work(board);
  } finally {
    board.free();
  }
}

const jobs = {
  image: (file: Uint8Array, threshold: number, isInverted: boolean): Uint8Array =>
    using(Board.of_image(file, threshold, isInverted), (board) => board.to_bytes()),
  methods: (tree: Uint8Array, query: Query): string =>
    using(Board.of_bytes(tree), (board) => board.methods(query.x, query.y, query.directions)),
  theorem: (index: number, depth: number): string => measure_theorem(index, depth),
};

export type Jobs = typeof jobs;

export interface Request {
  module: WebAssembly.Module;
  job: keyof Jobs;
  input: unknown[];
}

export type Reply = { result: unknown } | { error: string };

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  try {
    initSync({ module: data.module });
    postMessage({ result: Reflect.apply(jobs[data.job], null, data.input) } satisfies Reply);
  } catch (error) {
    postMessage({ error: error instanceof Error ? error.message : String(error) } satisfies Reply);
  }
});
