// Where images come from: the samples, a typed figure, and the user's own file.

import aegean from "../../assets/aegean.png";
import europe from "../../assets/europe.png";
import horse from "../../assets/horse.png";
import { Board } from "../generated/playground.js";
import type { Background } from "./background";
import { byId, bytesOf, html, onClick, tell } from "./dom";
import type { Pixel } from "./image";

interface Sample {
  name: string;
  /** A figure, the side of an empty image, or a file. */
  content: string | number | Uint8Array;
  start: Pixel;
}

export const FIRST: Sample & { content: string } = {
  name: "A small figure",
  content: "......../...#..../..####../..####../....####/....####/....####/....####",
  start: [3, 1],
};

const SAMPLES: Sample[] = [
  FIRST,
  {
    name: "The longest walk",
    content: "......../......../......../...##.../......../......../......../........",
    start: [3, 3],
  },
  { name: "A checkerboard", content: "#.#./.#.#/#.#./.#.#", start: [1, 1] },
  { name: "Empty, 16×16", content: 16, start: [7, 7] },
  { name: "A horse, 400×328", content: bytesOf(horse), start: [200, 150] },
  { name: "The Aegean Sea, 1201×833", content: bytesOf(aegean), start: [575, 420] },
  { name: "Europe, 4096×4096", content: bytesOf(europe), start: [2047, 1500] },
  { name: "Empty, 4096×4096", content: 4096, start: [2047, 2047] },
];
const MOST_FILE_BYTES = 100e6;

/** `show` is given each new board, and the pixel to start from if it has one. It is not called if one is refused. */
export function startSources(background: Background, show: (board: Board, start?: Pixel) => void): void {
  const choice = byId("sample", HTMLSelectElement);
  const [picker, threshold, invert] = [input("file"), input("threshold"), input("invert")];
  let lastFile: Uint8Array | null = null;

  const open = async (content: Sample["content"], start?: Pixel): Promise<void> => {
    background.cancel();
    if (typeof content === "string") show(Board.of_figure(content), start);
    else if (typeof content === "number") show(Board.blank(content), start);
    else {
      // A new file starts at the usual threshold, but the controls change only once it is accepted.
      const [level, isInverted] =
        content === lastFile ? [threshold.valueAsNumber, invert.checked] : [128, false];
      show(Board.of_bytes(await background.run("image", content, level, isInverted)), start);
      threshold.valueAsNumber = level;
      invert.checked = isInverted;
    }
    if (typeof content !== "string") byId("figure", HTMLTextAreaElement).value = "";
    lastFile = typeof content === "object" ? content : null;
    byId("cut", HTMLFieldSetElement).disabled = !lastFile;
    byId("level", HTMLOutputElement).value = threshold.value;
  };

  choice.append(...SAMPLES.map(({ name }) => html("option", {}, name)));
  choice.value = FIRST.name;
  choice.addEventListener("change", () => {
    const sample = SAMPLES.find(({ name }) => name === choice.value);
    if (sample) open(sample.content, sample.start).catch(tell);
  });
  const openOwn = async (content: string | File): Promise<void> => {
    if (content instanceof File && content.size > MOST_FILE_BYTES)
      throw new Error("the file is over 100 MB; scale the image down");
    await open(content instanceof File ? new Uint8Array(await content.arrayBuffer()) : content);
    choice.value = "";
  };
  onClick("use-figure", () => openOwn(byId("figure", HTMLTextAreaElement).value).catch(tell));
  picker.addEventListener("change", () => {
    const file = picker.files?.[0];
    picker.value = "";
    if (file)
      openOwn(file).catch((error: Error) => tell(`the file ${file.name} was not loaded: ${error.message}`));
  });
  for (const control of [threshold, invert])
    control.addEventListener("input", () => lastFile && open(lastFile).catch(tell));
}

/** The image is no longer what its sample or file gave, so the threshold must not cut that anew and lose the work. */
export function leaveSource(): void {
  byId("sample", HTMLSelectElement).value = "";
  byId("cut", HTMLFieldSetElement).disabled = true;
}

function input(id: string): HTMLInputElement {
  return byId(id, HTMLInputElement);
}
