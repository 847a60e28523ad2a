// What each node of the diagram is to a walk at one of its steps. The image and the tree mark the same.

import type { Walk } from "./answers";

export type Role = "passed" | "start" | "here" | "answer";

/** The nodes that have a role, with those that matter most last. */
export function roles(walk: Walk, step: number): [number, Role][] {
  const nodes = walk.steps.slice(0, step + 1).map((own) => own.node);
  const isOver = step === walk.steps.length - 1;
  const all = nodes.map((node, index): [number, Role] => {
    if (index === 0) return [node, "start"];
    return [node, index === step && !(isOver && node === walk.answer) ? "here" : "passed"];
  });
  all.sort((a, b) => Number(a[1] !== "passed") - Number(b[1] !== "passed"));
  if (isOver && walk.answer !== null) all.push([walk.answer, "answer"]);
  return all;
}
