// Drives the built page in Chromium, and compares its answers with the command's.
// QUADMASK names the command, and CHROMIUM the browser unless that is `chromium` on the PATH.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const ADDRESS = new URL("../dist/index.html", import.meta.url).href;
const asset = (name) => fileURLToPath(new URL(`../../assets/${name}`, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "playground-"));
const executablePath =
  process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
after(() => browser.close().then(() => rmSync(folder, { recursive: true })));

function command(...words) {
  return JSON.parse(
    execFileSync(process.env.QUADMASK ?? "quadmask", [...words, "--json"], { cwd: folder, stdio: "pipe" }),
  );
}

function fileOf(figure) {
  const rows = figure.split(/[/\n]/);
  writeFileSync(
    join(folder, "figure.pbm"),
    `P1 ${rows[0].length} ${rows.length} ${rows.join("").replace(/./g, (own) => (own === "." ? "0 " : "1 "))}`,
  );
  return "figure.pbm";
}

const drawn = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
const text = (page, id) => drawn(page).then(() => page.textContent(id));

/** A test on a new page, which must raise no error and ask for nothing but itself. */
function onPage(name, work, options = {}) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
    const faults = [];
    page.on("pageerror", (error) => faults.push(error));
    page.on("console", (line) => line.type() === "error" && faults.push(line.text()));
    page.on(
      "request",
      (request) =>
        request.url().startsWith(ADDRESS) ||
        /^(blob|data):/.test(request.url()) ||
        faults.push(request.url()),
    );
    await page.goto(ADDRESS);
    await page.waitForSelector("#steps li");
    await work(page);
    assert.deepEqual(faults, []);
    await page.close();
  });
}

async function centerOf(page, x, y, side) {
  const box = await page.locator("#canvas").boundingBox();
  return [box.x + ((x + 0.5) / side) * box.width, box.y + ((y + 0.5) / side) * box.height];
}

async function follow(page, hash) {
  await page.evaluate(
    (own) =>
      new Promise((done) => {
        addEventListener("hashchange", done, { once: true });
        location.hash = own;
      }).then(() => null),
    hash,
  );
  await drawn(page);
}

onPage("a first visit is ready to step, and lights the cell in use", async (page) => {
  const lit = [];
  for (let step = 0; step < 4; step++) {
    await drawn(page);
    lit.push(await page.getAttribute(".lit", "data-cell"));
    await page.click("#forward");
  }
  assert.deepEqual(lit, ["ADJ E SE", "ADJ E NE", "ADJ E NW", "REFLECT E NW"]);
  await page.click("#back");
  assert.match(await text(page, "#reason"), /^At A, go down to REFLECT\(E, NW\) = NE/);
  assert.match(await text(page, "#links"), /followed: 3/);
});

onPage("every procedure and every method answers as the command does", async (page) => {
  const figure = "..x....xx../.xxx.x.xx../xxxx...xxx./xxxx.x..x../....xxxx.../..x.xxxx..x/....xxxx...";
  const file = fileOf(figure);
  const procedures = await page.locator("#procedure option").allTextContents();
  assert.equal(procedures.length, 9);
  for (const [index, procedure] of [...procedures, ...procedures].entries()) {
    const [x, y] = [(3 + 4 * index) % 11, (3 + 3 * index) % 7];
    await page.selectOption("#procedure", procedure);
    await drawn(page);
    const choices = await page
      .locator("#directions option")
      .evaluateAll((all) => all.map((own) => own.value));
    const walk = choices[index % choices.length];
    await follow(page, `at=${x},${y}&figure=${figure}&procedure=${procedure}&walk=${walk}`);
    await page.press("#step", "End");
    const expected = command(
      "render",
      file,
      "walk.svg",
      "--at",
      `${x},${y}`,
      "--walk",
      walk,
      "--procedure",
      procedure,
    );
    assert.equal(await text(page, "#links"), expected.caption);
    const lines = await page.locator("#steps li").allTextContents();
    assert.deepEqual(
      lines.map((line) => line.replace(/^At \w+, |\.$/g, "")),
      expected.reasons,
    );

    await page.waitForSelector("#methods[aria-busy=false]");
    const found = await page
      .locator("[data-found]")
      .evaluateAll((all) => all.map((own) => JSON.parse(own.dataset.found)));
    const leaves = command("neighbors", file, String(x), String(y)).neighbors[walk.split(",")[0]];
    assert.deepEqual(found, Array(5).fill(leaves.map(({ x, y, size }) => ({ x, y, size }))));
  }
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  assert.equal(readFileSync(await download.path(), "utf8"), readFileSync(join(folder, "walk.svg"), "utf8"));
});

onPage("painting splits and merges blocks, and the address shares the result", async (page) => {
  await page.fill("#figure", "..../..../..../....");
  await page.click("#use-figure");
  await page.click("text=Paint");
  await page.mouse.click(...(await centerOf(page, 1, 2, 4)));
  assert.equal(await text(page, "#counts"), "7 leaves, 2 GRAY");
  assert.match(await page.textContent("#tree .pointed title"), /BLACK, 1×1 at \(1, 2\)/);
  await page.waitForURL(/figure=\.{4}\/\.{4}\/\.x/);
  await page.reload();
  await page.waitForSelector("#steps li");
  assert.equal(await page.inputValue("#figure"), "....\n....\n.#..\n....");
  await page.hover("#tree [data-node='1']");
  await page.waitForSelector("#marks .frame.pointed");
  await page.click("text=Erase");
  await page.mouse.click(...(await centerOf(page, 1, 2, 4)));
  assert.equal(await text(page, "#counts"), "1 leaf, 0 GRAY");
});

onPage("the keyboard alone paints, picks and steps", async (page) => {
  await page.press("[name=tool]:checked", "ArrowRight");
  for (const key of ["ArrowUp", "ArrowLeft", "Enter"]) await page.press("#stage", key);
  await drawn(page);
  assert.match(await page.inputValue("#figure"), /^\.\.#\.{5}\n/);
  await page.press("[name=tool]:checked", "ArrowLeft");
  await page.press("#stage", " ");
  await drawn(page);
  await page.press("#forward", "Enter");
  assert.match(await text(page, "#steps"), /ADJ\(E, NW\) does not hold.*REFLECT/);
});

onPage("a file is cut at its threshold as the command cuts it", async (page) => {
  await page.setInputFiles("#file", asset("camera.png"));
  for (const threshold of ["128", "70"]) {
    await page.fill("#threshold", threshold);
    await page.waitForFunction(
      (own) =>
        document.querySelector("#level").value === own &&
        document.querySelector("#size").textContent === "512×512",
      threshold,
    );
    const gray = command("info", asset("camera.png"), "--threshold", threshold).gray_nodes;
    assert.match(await text(page, "#counts"), new RegExp(`, ${gray.toLocaleString("en")} GRAY`));
  }
  assert.ok((await page.locator("#tree .node").count()) < 120);
});

onPage("a bad figure, file or link is refused, and the work stays", async (page) => {
  const before = await text(page, "#tree");
  const attempts = [
    [
      () => page.fill("#figure", "#.\n<b>").then(() => page.click("#use-figure")),
      /line 2, column 1: '<' is no pixel/i,
    ],
    [
      () =>
        page.setInputFiles("#file", {
          name: "<i>.png",
          mimeType: "image/png",
          buffer: readFileSync(asset("horse.png")).subarray(0, 900),
        }),
      /<i>\.png was not loaded/,
    ],
    [() => follow(page, "at=9,9&figure=x."), /outside the 2×1 image/],
    [() => follow(page, "figure=x.&procedure=equal_adj&walk=NE"), /give a side/],
  ];
  for (const [attempt, words] of attempts) {
    await attempt();
    await page.locator("#message", { hasText: words }).waitFor();
    assert.equal(await text(page, "#tree"), before);
  }
});

onPage("a theorem's model gives the totals of the manual", async (page) => {
  const manual = readFileSync(new URL("../../docs/theorems.md", import.meta.url), "utf8");
  const [links, pairs] = /^\| 1 \| EQUAL_ADJ \| (\d+) \| (\d+)/m
    .exec(manual)
    .slice(1)
    .map((own) => Number(own).toLocaleString("en"));
  await page.selectOption("#theorem", "1");
  await page.click("#run");
  await page
    .locator("#measured", { hasText: `512×512, ${pairs} configurations take ${links} links` })
    .waitFor({ timeout: 120_000 });
  assert.equal(await page.locator("#chart .dot").count(), 9);
});

onPage(
  "a phone shows a large map with no sideways scrolling, and a tap picks a leaf",
  async (page) => {
    await page.selectOption("#sample", "Europe, 4096×4096");
    await page.locator("#size", { hasText: "4096×4096" }).waitFor();
    const before = await text(page, "#tree .start title");
    await page.touchscreen.tap(...(await centerOf(page, 100, 3000, 4096)));
    assert.notEqual(await text(page, "#tree .start title"), before);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
  },
  { viewport: { width: 390, height: 800 }, hasTouch: true },
);

onPage("typed text and painting outlast the other controls, and padding is explained", async (page) => {
  const figure = Array(40).fill("#.".repeat(20)).join("\n");
  assert.ok(await page.isHidden("#padding"));
  await page.fill("#figure", figure);
  await page.click("#use-figure");
  assert.equal(await text(page, "#size"), "40×40");
  assert.equal(await page.inputValue("#figure"), figure);
  assert.ok(await page.isVisible("#padding"));
  await page.setInputFiles("#file", asset("camera.png"));
  await page.waitForSelector("#threshold:enabled");
  await page.click("#image-card >> text=Paint");
  await page.click("#stage");
  assert.ok(await page.isDisabled("#threshold"));
});

onPage(
  "two fingers paint no line between them",
  async (page) => {
    await page.tap("#image-card >> text=Paint");
    const touchPoints = [await centerOf(page, 0, 0, 8), await centerOf(page, 7, 0, 8)].map(([x, y], id) => ({
      x,
      y,
      id,
    }));
    const session = await page.context().newCDPSession(page);
    await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints });
    await session.send("Input.dispatchTouchEvent", {
      type: "touchMove",
      touchPoints: touchPoints.map((own) => ({ ...own, y: own.y + 2 })),
    });
    await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await drawn(page);
    assert.match(await page.inputValue("#figure"), /^#\.{7}\n/);
  },
  { viewport: { width: 390, height: 800 }, hasTouch: true },
);
