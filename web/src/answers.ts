// The JSON that the library's front in ../core gives.

export interface Square {
  x: number;
  y: number;
  size: number;
}

export interface Facts {
  width: number;
  height: number;
  /** The side of the square around the image, which is a power of two. */
  side: number;
  gray: number;
  leaves: number;
  /** Only a small image has one. */
  figure: string | null;
}

/** A node of the diagram. Other nodes are named by their indexes in the walk's list. */
export interface TreeNode extends Square {
  name: string;
  type: "white" | "black" | "gray";
  sonType: string | null;
  /** Whether it has sons that the diagram leaves out. */
  isFolded: boolean;
  father: number | null;
  level: number;
  row: number;
  column: number;
}

export interface Step {
  node: number;
  /** Why the walk goes on from that node, or at the last step why it ends. */
  reason: string;
  /** The table, the row and the column that the reason reads, with a blank between them. */
  cell: string | null;
}

export interface Walk {
  /** The procedure and its directions, as the library spells them. */
  procedure: string;
  directions: string;
  caption: string;
  nodes: TreeNode[];
  columns: number;
  steps: Step[];
  answer: number | null;
}

export interface Procedure {
  name: string;
  directions: string[];
}

export interface Table {
  name: string;
  meaning: string;
  columns: string[];
  rows: { name: string; entries: string[] }[];
}

export interface Method {
  name: string;
  found: Square[];
  work: string;
  /** Both times are in nanoseconds. */
  query: number;
  setup: number;
  bytes: number;
}

export interface Bound {
  text: string;
  value: number;
}

export interface Theorem {
  number: string;
  name: string;
  limit: Bound;
  printed: Bound;
}

export interface Measured {
  depth: number;
  links: number;
  pairs: number;
  average: number;
}

/** A walk as the user asks for it: from the leaf at a pixel. */
export interface Query {
  x: number;
  y: number;
  procedure: string;
  directions: string;
}
