// The page's address, which holds a small figure and its query.

import type { Query } from "./answers";

export interface Link {
  figure: string;
  query: Query;
}

/** Browsers limit how often an address may change, so it waits for so many milliseconds of rest. */
const REST = 200;
let timer = 0;

/** An image with no figure is too large for an address, and then that holds nothing. */
export function writeAddress(figure: string | null, { x, y, procedure, directions }: Query): void {
  // An x stands for #, which an address cannot hold as it is.
  const rows = figure?.replaceAll("#", "x").replaceAll("\n", "/");
  const hash = rows ? `#at=${x},${y}&figure=${rows}&procedure=${procedure}&walk=${directions}` : "#";
  clearTimeout(timer);
  timer = setTimeout(() => history.replaceState(null, "", hash), REST);
}

export function readAddress(usual: Query): Link | null {
  clearTimeout(timer);
  const parts = new URLSearchParams(location.hash.slice(1));
  const figure = parts.get("figure")?.replaceAll("x", "#");
  if (figure === undefined) return null;
  const at = /^(\d{1,9}),(\d{1,9})$/.exec(parts.get("at") ?? "0,0");
  if (!at) throw new Error("its pixel is not two whole numbers, such as at=3,1");
  const procedure = parts.get("procedure") ?? usual.procedure;
  return {
    figure,
    query: {
      x: Number(at[1]),
      y: Number(at[2]),
      procedure,
      directions: parts.get("walk") ?? usual.directions,
    },
  };
}
