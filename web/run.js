/* global readData, byId, element, lineOf, listing, sentence */

// The page of a run. src/report/web/run.rs writes its data.

/**
 * A run repeats itself, so a step only has the numbers of its parts.
 * @typedef {[title: number, narrowTerm: number, wideTerm: number, asides: number, store: number,
 *   reason: number, place: number, wrote: number, notes: number]} Step
 * @typedef {[name: string, detail: string, hasUnfolded: boolean]} Title
 * @typedef {[kind: string, indent: number, label: number, value: number]} Row
 * @typedef {[file: number, firstLine: number, firstColumn: number, lastLine: number, endColumn: number]} Place
 * @typedef {[classes: string, text: string]} Note
 * @typedef {[rule: string, above: number[], below: number]} Inference
 * @typedef {{name: string, tone?: string, choices?: number[], inferences?: Inference[], outer?: string[],
 *   stated?: string, notes?: Note[]}} Reason
 * @typedef {{lexicon: Lexicon, parts: unknown[], steps: Step[], files: {name: string, lines: number[]}[],
 *   first: number, opensAt: number, widths: [number, number], hasStore: boolean}} Run
 */

/**
 * @param {Run} run
 * @returns {void}
 */
function showRun(run) {
  const { lexicon, steps, first } = run;
  const last = first + steps.length - 1;
  const slider = /** @type {HTMLInputElement} */ (byId("slider"));
  let now = first;
  let isWide = false;
  let file = -1;
  /** @type {number[]} The lines of the source that have the redex. */
  let marked = [];
  let playing = 0;
  let addressing = 0;

  /** @type {(number: number) => any} Each use says which type it is. */
  const part = (number) => run.parts[number];
  /** @type {(line: number) => HTMLElement} */
  const line = (number) => lineOf(lexicon, number);
  /** @type {(step: Step) => number[]} */
  const termOf = (step) => part(step[isWide ? 2 : 1]);
  /** @type {(note: Note) => HTMLElement} */
  const note = ([classes, text]) => element("p", `note ${classes}`, sentence(text));
  /** @type {string[]} */
  const written = steps.map((step) => part(step[7]));

  /**
   * Scrolls a pane, and not the page, until something in it is in view.
   * @param {HTMLElement} pane
   * @param {string} selector
   * @returns {void}
   */
  function reveal(pane, selector) {
    const inner = pane.querySelector(selector)?.getBoundingClientRect();
    const outer = pane.getBoundingClientRect();
    if (inner && (inner.top < outer.top || inner.bottom > outer.bottom - 8)) {
      pane.scrollTop += inner.top - outer.top - outer.height / 3;
    }
  }

  /**
   * @param {Place | null} place
   * @returns {void}
   */
  function drawSource(place) {
    const [wanted, firstLine, firstColumn, lastLine, endColumn] = place ?? [0, 0, 0, -1, 0];
    const { name, lines } = run.files[wanted];
    const pane = byId("source");
    if (wanted !== file) {
      [file, marked] = [wanted, []];
      listing(pane, lexicon, lines);
      byId("file").textContent = run.files.length > 1 ? name : "";
    }
    const shown = pane.children[0].children;
    for (const index of marked.splice(0)) shown[index].replaceWith(line(lines[index]));
    for (let index = firstLine; index <= Math.min(lastLine, lines.length - 1); index++) {
      const indentation = (shown[index].textContent ?? "").search(/\S|$/);
      const from = index === firstLine ? firstColumn : indentation;
      const fresh = lineOf(lexicon, lines[index], from, index === lastLine ? endColumn : Infinity);
      fresh.classList.toggle("current", index === firstLine);
      shown[index].replaceWith(fresh);
      marked.push(index);
    }
    reveal(pane, ".current");
  }

  /**
   * @param {Row[]} rows
   * @returns {void}
   */
  function drawStore(rows) {
    const drawn = rows.map(([kind, indent, label, value]) => {
      const cells = [label, value].filter((cell) => lexicon.lines[cell].length).map(line);
      cells[0]?.classList.add("label");
      cells[0]?.style.setProperty("--indent", String(indent));
      return element("div", kind, cells);
    });
    byId("store").replaceChildren(...(rows.length ? drawn : [element("div", "faint", ["empty"])]));
    reveal(byId("store"), ".changed");
  }

  /**
   * @param {Reason} reason
   * @returns {void}
   */
  function drawRule({ name, tone = "", choices = [], inferences = [], outer = [], stated, notes = [] }) {
    byId("rule-name").textContent = name;
    byId("rule-name").className = `detail ${tone}`;
    document.body.classList.toggle("is-stuck", tone === "bad");
    byId("rule").replaceChildren(
      ...(choices.length ? [element("div", "choices code", choices.map(line))] : []),
      ...inferences.map(([rule, above, below], index) =>
        element("div", `inference code ${index ? "" : "axiom"}`, [
          ...above.map(line),
          element("div", "rule-bar", [rule]),
          line(below),
        ]),
      ),
      ...outer.map((rule) => element("div", "outer", [`⋮ ${rule}`])),
      ...notes.map(note),
      ...(stated ? [element("div", "stated code line", [stated])] : []),
    );
  }

  /** @returns {void} */
  function draw() {
    const step = steps[now - first];
    const [title, , , asides, store, reason, place, , notes] = step;
    const [name, detail, hasUnfolded] = /** @type {Title} */ (part(title));
    byId("term-title").textContent = name;
    byId("term-detail").textContent = detail;
    byId("term-pane").classList.toggle("has-unfolded", hasUnfolded);
    byId("term").replaceChildren(...termOf(step).map(line));
    byId("term").scrollTop = 0;
    reveal(byId("term"), ".redex");
    byId("asides").replaceChildren(...part(asides).map(line));
    drawStore(part(store).map(part));
    const fields = Object.entries(part(reason)).map(([field, value]) => [field, part(value)]);
    drawRule(Object.fromEntries(fields));
    drawSource(part(place));
    const output = written.slice(0, now - first + 1).join("");
    byId("output").replaceChildren(output || element("span", "faint", ["none yet"]));
    byId("output").scrollTop = byId("output").scrollHeight;
    byId("notes").replaceChildren(...part(notes).map(note));
    slider.value = byId("step").textContent = String(now);
    byId("back").setAttribute("aria-disabled", String(now === first));
    byId("forward").setAttribute("aria-disabled", String(now === last));
  }

  /**
   * @param {number} step
   * @returns {void}
   */
  function go(step) {
    now = Math.min(Math.max(step, first), last);
    draw();
    // Browsers refuse an address that changes as often as a key repeats.
    clearTimeout(addressing);
    addressing = setTimeout(() => history.replaceState(null, "", `#${now}`), 150);
  }

  /**
   * @param {boolean} plays
   * @returns {void}
   */
  function play(plays) {
    clearInterval(playing);
    byId("play").setAttribute("aria-pressed", String(plays));
    if (plays && now === last) go(first);
    playing = plays ? setInterval(() => (now < last ? go(now + 1) : play(false)), 500) : 0;
  }

  /**
   * @param {number} step
   * @returns {void}
   */
  function move(step) {
    play(false);
    go(step);
  }

  /** @returns {void} */
  function followAddress() {
    const wanted = /^#\d+$/.test(location.hash) ? Number(location.hash.slice(1)) : run.opensAt;
    clearTimeout(addressing);
    now = Math.min(Math.max(wanted, first), last);
    draw();
    if (wanted !== now) byId("notes").append(note(["warning", `This page has no step ${wanted}.`]));
  }

  /**
   * Takes the wider lines of the term if there is room for them, and keeps room for the most rows of the run.
   * @returns {void}
   */
  function fit() {
    const ruler = element("span", "", ["0".repeat(run.widths[1] + 4)]);
    byId("term").append(ruler);
    isWide = ruler.offsetWidth <= byId("term").clientWidth;
    ruler.remove();
    /** @type {(count: (step: Step) => number) => number} */
    const most = (count) => steps.reduce((most, step) => Math.max(most, count(step)), 1);
    byId("term").style.setProperty("--rows", String(most((step) => termOf(step).length)));
    byId("store").style.setProperty("--rows", String(most((step) => part(step[4]).length)));
  }

  byId("asides").hidden = !steps.some((step) => part(step[3]).length);
  byId("store-pane").hidden = !run.hasStore;
  byId("output-pane").hidden = !written.some(Boolean);
  byId("output").style.setProperty("--rows", String(written.join("").trimEnd().split("\n").length));
  byId("step").style.setProperty("--digits", String(String(last).length));
  byId("last").textContent = `/ ${last}`;
  [slider.min, slider.max] = [String(first), String(last)];
  slider.addEventListener("input", () => move(slider.valueAsNumber));
  byId("back").addEventListener("click", () => move(now - 1));
  byId("forward").addEventListener("click", () => move(now + 1));
  byId("play").addEventListener("click", () => play(!playing));
  addEventListener("hashchange", followAddress);
  addEventListener("resize", () => {
    const wasWide = isWide;
    fit();
    if (isWide !== wasWide) draw();
  });
  addEventListener("keydown", (event) => {
    /** @type {Record<string, number | undefined>} */
    const targets = { ArrowRight: now + 1, ArrowLeft: now - 1, Home: first, End: last };
    const target = targets[event.key];
    if (target === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    move(target);
  });
  fit();
  followAddress();
}

showRun(/** @type {Run} */ (readData()));
