// Opens what whilst writes in a real browser. WHILST names the binary, and CHROMIUM the browser.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const PHONE = { viewport: { width: 360, height: 740 } };
const example = (name) => fileURLToPath(new URL(`../../examples/${name}`, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "whilst-pages-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  chromiumSandbox: process.getuid?.() !== 0,
  args: [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ],
});
const faults = [];

afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(faults.splice(0), []);
});

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function whilst(words, status = 0) {
  const result = spawnSync(process.env.WHILST, words, { cwd: folder, encoding: "utf8", input: "" });
  assert.equal(result.status, status, result.stderr);
  return result.stdout;
}

/** A page may ask for nothing but itself, and may raise no error. */
async function open(file, { ending = "", ...options } = {}) {
  const page = await browser.newPage({ offline: true, ...options });
  const address = pathToFileURL(join(folder, file)).href;
  page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  await page.goto(address + ending);
  return page;
}

async function trace(words, options, status = 0) {
  whilst(["trace", ...words, "-o", "run.html"], status);
  return open("run.html", options);
}

const text = async (page, selector) => (await page.locator(selector).allTextContents()).join("");
const lines = (page, selector) => page.locator(`${selector} .line`).allTextContents();
const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

test("a step shows its source, term, redex, store and rule", async () => {
  const page = await trace(["-e", "x := 1 + 2;\ny := x * 4"]);
  assert.equal(await text(page, "#term .redex"), "1 + 2");
  assert.equal(await text(page, "#source .redex"), "1 + 2");
  assert.equal(await text(page, "#rule-name"), "SS-OPREDUCTION");
  assert.equal(await text(page, "#store"), "empty");
  for (let step = 0; step < 3; step++) await page.keyboard.press("ArrowRight");
  assert.deepEqual(await lines(page, "#term"), ["y := x * 4"]);
  assert.equal(await text(page, "#term .redex"), "x");
  assert.equal(await text(page, "#source .current"), "y := x * 4");
  assert.equal(await text(page, "#rule-name"), "SS-VAR");
  await page.keyboard.press("End");
  assert.deepEqual(await lines(page, "#store"), ["x", "3", "y", "12"]);
  assert.match(await text(page, "#rule"), /after 6 steps/);
});

test("the address, the keys, the buttons and the slider all move", async () => {
  const page = await trace([example("factorial.while")], { ending: "#31" });
  const isAt = (step) => page.locator("#step", { hasText: new RegExp(`^${step}$`) }).waitFor();
  await isAt(31);
  assert.equal(await text(page, "#term-detail"), "the loop has unfolded");
  await page.keyboard.press("ArrowLeft");
  await page.waitForURL(/#30$/);
  await page.click("#forward");
  await isAt(31);
  await page.locator("#slider").fill("7");
  await isAt(7);
  // The slider has the focus, and must not take the key a second time.
  await page.keyboard.press("ArrowRight");
  await page.waitForURL(/#8$/);
  await page.evaluate(() => (location.hash = "#999"));
  await isAt(60);
  assert.equal(await text(page, "#notes"), "This page has no step 999.");
  await page.click("#play");
  await isAt(2);
});

test("every step has the term, the store and the rule that the JSON has", async () => {
  const bare = (words) => words.replace(/\s/g, "");
  for (const name of ["factorial.while", "gcd.while", "parity.arith"]) {
    const steps = whilst(["trace", example(name), "--format", "json"]).trim().split("\n").slice(0, -1).map(JSON.parse);
    const page = await trace([example(name), "--notation", "core"]);
    for (const [index, { term, store }] of steps.entries()) {
      assert.equal(bare(await text(page, "#term")), bare(term), `${name}, step ${index}`);
      assert.deepEqual(await lines(page, "#store"), Object.entries(store).flat().map(String));
      assert.equal(await text(page, "#rule-name"), steps[index + 1]?.rule ?? "none applies");
      await page.keyboard.press("ArrowRight");
    }
  }
});

test("a thousand steps of primes.while are under a megabyte", async () => {
  const page = await trace([example("primes.while"), "--to", "1000"], { ending: "#1000" });
  assert.ok(statSync(join(folder, "run.html")).size < 1_000_000);
  assert.equal(await text(page, "#step"), "1000");
  assert.match(await text(page, "#notes"), /the run goes on/);
});

test("a stuck run says why, and output comes and goes with its step", async () => {
  const page = await trace(["-e", "print 7; x := totl"], { ending: "#9" }, 1);
  assert.equal(await text(page, "#rule-name"), "stuck");
  assert.match(await text(page, "#rule"), /totl/);
  assert.equal(await text(page, "#output"), "7\n");
  await page.keyboard.press("Home");
  assert.equal(await text(page, "#output"), "none yet");
});

test("a write far into an array is in view", async () => {
  const page = await trace(["-e", `a := [${Array(30).fill(0)}]; a[28] := 777; 0`], { ending: "#99" });
  assert.match(await text(page, "#store"), /0, 777, 0]/);
});

test("a λ-term keeps its names, and a redex shows its parts", async () => {
  let page = await trace(["--rules", "lambda", "-e", "tru = λt f. t\nfls = λt f. f\nnot = λb. b fls tru\nnot tru"]);
  assert.deepEqual(await lines(page, "#term"), ["not tru"]);
  await page.keyboard.press("End");
  assert.deepEqual(await lines(page, "#term"), ["fls"]);
  assert.ok(await page.locator("#store-pane").isHidden());
  page = await trace(["--rules", "lambda", "-e", "(λx. λy. x y) y"]);
  assert.deepEqual(await page.locator("#term .bound").allTextContents(), ["x", "x"]);
  assert.equal(await text(page, "#term .argument"), "y");
  await page.keyboard.press("ArrowRight");
  assert.match(await text(page, "#asides"), /y became .* to avoid capture/);
});

test("an export opens at the debugger's step, on its branch", async () => {
  const commands = ["goto 4", "set n = 2", "export --force branch.html"].flatMap((command) => ["-x", command]);
  whilst(["debug", "--batch", example("factorial.while"), ...commands]);
  const page = await open("branch.html");
  assert.equal(await text(page, "#step"), "4");
  assert.match(await text(page, "#notes"), /set n = 2/);
  await page.keyboard.press("End");
  assert.deepEqual(await lines(page, "#store"), ["acc", "2", "n", "1"]);
});

test("a user's text stays text", async () => {
  const hostile = "</script><!--<script>console.log(1)</script><img src=x>&lt;@data@]]>";
  const name = "<b>&amp;@body@.lama";
  const program = `printf ("${hostile}")`;
  writeFileSync(join(folder, name), program);
  whilst(["derive", "-e", `1 // ${hostile}`, "-o", "tree.html"]);
  const [run, tree] = [await trace([name], { ending: "#99" }), await open("tree.html")];
  assert.equal(await run.title(), name);
  assert.equal(await text(run, "h1"), name);
  assert.equal(await text(run, "#source"), program);
  assert.equal(await text(run, "#output"), hostile);
  assert.equal(await text(tree, "#source"), `1 // ${hostile}`);
  for (const page of [run, tree]) assert.equal(await page.locator("img, h1 b").count(), 0);
  whilst(["debug", "--batch", name, "--width", "240", "-x", "export --force screen.svg"]);
  const picture = await open("screen.svg");
  assert.ok((await text(picture, "text")).includes(hostile));
  assert.equal(await picture.locator("parsererror, script, img").count(), 0);
});

test("a tree folds and unfolds", async () => {
  whilst(["derive", "-e", "x := (1 + 2) * 3", "-o", "tree.html"]);
  const page = await open("tree.html");
  const shown = () => page.locator("#tree .inference").count();
  // The assignment, the product, the sum and three numbers.
  assert.equal(await text(page, "#count"), "6 inferences");
  await page.click("#unfold");
  assert.equal(await shown(), 6);
  await page.click("#fold");
  assert.equal(await shown(), 1);
  await page.getByRole("button", { name: "5 more" }).click();
  assert.equal(await shown(), 2);
  await page.click("#as-outline");
  assert.equal(await page.locator("#tree .row").count(), 2);
  await page.getByRole("button", { name: "B-ASSIGN" }).click();
  assert.equal(await shown(), 1);
});

test("a tall tree unfolds whole, and a stuck one opens at its fault", async () => {
  whilst(["derive", "-e", "i := 0; while (i < 300) i := i + 1", "-o", "tree.html"]);
  let page = await open("tree.html");
  await page.click("#unfold");
  const count = Number((await text(page, "#count")).replace(/\D/g, ""));
  assert.ok(count > 2400);
  assert.equal(await page.locator("#tree .inference").count(), count);
  whilst(["derive", "-e", "x := 1; y := (x + totl) * 2", "-o", "tree.html"], 1);
  page = await open("tree.html");
  assert.match(await text(page, "#failure"), /totl/);
  assert.ok(await page.locator("#tree .failed").isVisible());
});

test("both pages fit a phone, in light and in dark", async () => {
  whilst(["trace", example("primes.while"), "-o", "run.html"]);
  whilst(["derive", example("factorial.while"), "-o", "tree.html"]);
  const paper = (page) => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  for (const file of ["run.html", "tree.html"]) {
    const light = await open(file, { ...PHONE, colorScheme: "light", ending: "#97" });
    const dark = await open(file, { ...PHONE, colorScheme: "dark" });
    const forced = await open(file, { colorScheme: "dark", ending: "?light" });
    assert.equal(await overflow(light), 0);
    assert.notEqual(await paper(light), await paper(dark));
    assert.equal(await paper(light), await paper(forced));
  }
  const { y, height } = await (await open("run.html", PHONE)).locator("#forward").boundingBox();
  assert.ok(y + height <= PHONE.viewport.height);
});
