/* global readData, byId, element, lineOf, listing, sentence */

// The page of a derivation. src/report/derivation/html.rs writes its data.

/**
 * Each node comes after its premises, so the root is last.
 * @typedef {[kind: "inference" | "condition" | "failed", rule: string, line: number, premises: number[],
 *   goesOn: boolean]} TreeNode
 * @typedef {{lexicon: Lexicon, nodes: TreeNode[], equations: number[], source: number[], failure: string}} Tree
 */

/**
 * @param {Tree} tree
 * @returns {void}
 */
function showTree({ lexicon, nodes, equations, source, failure }) {
  // A browser cannot nest boxes without end, so a taller tree is shown as an outline, whose rows are not nested.
  const TALLEST = 60;
  const FIRST_ROWS = 40;
  const root = nodes.length - 1;
  const pane = byId("tree");
  /** @type {(node: number) => number[]} */
  const premisesOf = (node) => nodes[node][3];
  /** @type {(node: number) => boolean} */
  const isInference = (node) => nodes[node][0] === "inference";
  /** @type {(node: number) => boolean} Side conditions alone are not worth folding. */
  const folds = (node) => premisesOf(node).some(isInference);
  /** @type {(line: number) => Word[]} */
  const wordsOf = (line) => lexicon.lines[line].map((word) => lexicon.words[word]);
  /** @type {Set<number>} */
  const open = new Set();
  /** @type {(node: number) => number[]} */
  const shownAbove = (node) => (open.has(node) || !folds(node) ? premisesOf(node) : []);
  let wantsBars = pane.clientWidth >= 640;

  /** @type {number[]} How many inferences each subtree has. */
  const sizes = [];
  nodes.forEach(([kind, , , premises], node) => {
    sizes[node] = premises.reduce((sum, premise) => sum + sizes[premise], Number(isInference(node)));
    // The way to a premise that fails is open from the start.
    if (kind === "failed" || premises.some((premise) => open.has(premise))) open.add(node);
  });

  /**
   * The nodes in view, each before its premises, with its height in the tree and its depth in the outline.
   * @returns {{node: number, height: number, depth: number}[]}
   */
  function inView() {
    const found = [];
    const pending = [{ node: root, height: 0, depth: 0 }];
    for (let next = pending.pop(); next; next = pending.pop()) {
      found.push(next);
      const above = shownAbove(next.node);
      // The rest of a loop or a sequence is indented no further, so it comes after all the others.
      const onward = nodes[next.node][4] ? above.findLast(isInference) : undefined;
      if (onward !== undefined) pending.push({ node: onward, height: next.height + 1, depth: next.depth });
      for (const node of above.filter((node) => node !== onward).reverse()) {
        pending.push({ node, height: next.height + 1, depth: next.depth + 1 });
      }
    }
    return found;
  }

  /**
   * @param {number} node
   * @param {string} classes
   * @param {string} text
   * @returns {HTMLElement}
   */
  function toggle(node, classes, text) {
    if (!folds(node)) return element("span", classes, [text]);
    const button = element("button", classes, [text]);
    button.dataset.node = String(node);
    button.setAttribute("aria-expanded", String(open.has(node)));
    return button;
  }

  /** @type {(node: number) => HTMLElement[]} What stands for the premises of a folded node. */
  const more = (node) => (folds(node) && !open.has(node) ? [toggle(node, "more", `${sizes[node] - 1} more`)] : []);

  /**
   * @param {number} node
   * @returns {HTMLElement}
   */
  function judgement(node) {
    const line = lineOf(lexicon, nodes[node][2]);
    line.classList.add(nodes[node][0]);
    return line;
  }

  /**
   * @param {number} node
   * @returns {HTMLElement}
   */
  function withBars(node) {
    if (!isInference(node)) return judgement(node);
    const above = element("div", "premises", [...shownAbove(node).map(withBars), ...more(node)]);
    return element("div", "node", [above, toggle(node, "rule-name", nodes[node][1]), judgement(node)]);
  }

  /**
   * @param {{node: number, depth: number}} place
   * @param {number} deepest How far rows are indented. Past that, a row says how much deeper it is.
   * @returns {HTMLElement}
   */
  function asRow({ node, depth }, deepest) {
    const row = element("div", "row", [
      ...(depth > deepest ? [element("span", "depth", [`+${depth - deepest}`])] : []),
      ...(isInference(node) ? [toggle(node, "rule-name", nodes[node][1])] : []),
      judgement(node),
      ...more(node),
    ]);
    row.style.setProperty("--depth", String(Math.min(depth, deepest)));
    return row;
  }

  /**
   * Lists what the names in view stand for, and the names in those.
   * @param {number[]} lines
   * @returns {void}
   */
  function drawNames(lines) {
    const byName = new Map(equations.map((equation) => [wordsOf(equation)[0][1], equation]));
    // A set is also gone through as far as it grows on the way.
    const used = new Set(lines);
    for (const line of used) {
      for (const [classes, text] of wordsOf(line)) {
        if (classes === "defined") used.add(byName.get(text) ?? line);
      }
    }
    const shown = equations.filter((equation) => used.has(equation));
    byId("names").replaceChildren(element("div", "", shown.map((line) => lineOf(lexicon, line))));
    byId("names-pane").hidden = !shown.length;
  }

  /** @returns {void} */
  function draw() {
    const shown = inView();
    const isLow = shown.every(({ height }) => height <= TALLEST);
    const hasBars = wantsBars && isLow;
    const deepest = Math.floor(pane.clientWidth / 36);
    pane.replaceChildren(
      hasBars
        ? element("div", "bars", [withBars(root)])
        : element("div", "outline", shown.map((place) => asRow(place, deepest))),
    );
    byId("as-tree").toggleAttribute("disabled", !isLow);
    byId("as-tree").title = isLow ? "" : "Fold some of it to see it as a tree";
    byId("as-tree").setAttribute("aria-pressed", String(hasBars));
    byId("as-outline").setAttribute("aria-pressed", String(!hasBars));
    drawNames(shown.map(({ node }) => nodes[node][2]));
  }

  /**
   * Draws it afresh with the root in the middle.
   * @param {() => void} change
   * @returns {void}
   */
  function redraw(change) {
    change();
    draw();
    pane.scrollLeft = (pane.scrollWidth - pane.clientWidth) / 2;
  }

  /**
   * Unfolds from the root up for as long as it all stays in view.
   * @returns {void}
   */
  function unfoldToFit() {
    const queue = [root];
    for (const node of queue) {
      if (!open.has(node) && folds(node)) {
        open.add(node);
        const fits = inView().length <= FIRST_ROWS;
        if (fits && wantsBars) draw();
        if (node !== root && (!fits || pane.scrollWidth > pane.clientWidth)) open.delete(node);
      }
      if (queue.length <= FIRST_ROWS) queue.push(...shownAbove(node).slice(0, FIRST_ROWS));
    }
  }

  pane.addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLElement) || !target.dataset.node) return;
    const node = Number(target.dataset.node);
    /** @type {() => HTMLElement} */
    const name = () => /** @type {HTMLElement} */ (pane.querySelector(`.rule-name[data-node="${node}"]`));
    const before = name().getBoundingClientRect();
    if (!open.delete(node)) open.add(node);
    draw();
    // What was clicked stays where it was, as far as scrolling can see to that.
    const after = name().getBoundingClientRect();
    pane.scrollLeft += after.left - before.left;
    scrollBy(0, after.top - before.top);
    name().focus({ preventScroll: true });
  });
  byId("as-tree").addEventListener("click", () => redraw(() => (wantsBars = true)));
  byId("as-outline").addEventListener("click", () => redraw(() => (wantsBars = false)));
  byId("fold").addEventListener("click", () => redraw(() => open.clear()));
  byId("unfold").addEventListener("click", () => redraw(() => nodes.forEach((_, node) => open.add(node))));
  byId("count").textContent = `${sizes[root].toLocaleString("en")} ${sizes[root] === 1 ? "inference" : "inferences"}`;
  byId("failure").replaceChildren(...sentence(failure));
  byId("failure").hidden = !failure;
  byId("source-pane").hidden = !source.length;
  listing(byId("source"), lexicon, source);
  redraw(unfoldToFit);
}

showTree(/** @type {Tree} */ (readData()));
