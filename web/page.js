"use strict";
/* exported readData, byId, element, lineOf, listing, sentence */

// What both pages use. Text from the data is only ever set as text, and never as HTML.

/** @typedef {[classes: string, text: string]} Word */
/** @typedef {{words: Word[], lines: number[][]}} Lexicon Each line lists the numbers of its words. */

// A site that has one look asks for it with ?light or ?dark.
for (const scheme of ["light", "dark"]) {
  if (new URLSearchParams(location.search).has(scheme)) {
    document.documentElement.style.colorScheme = scheme;
  }
}

/** @returns {unknown} */
function readData() {
  return JSON.parse(byId("data").textContent ?? "");
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @param {string} tag
 * @param {string} classes
 * @param {Iterable<Node | string>} children
 * @returns {HTMLElement}
 */
function element(tag, classes, children) {
  const made = document.createElement(tag);
  made.className = classes;
  for (const child of children) made.append(child);
  return made;
}

/**
 * A line, in which the characters from `from` up to `to` are the redex.
 * @param {Lexicon} lexicon
 * @param {number} line
 * @param {number} [from]
 * @param {number} [to]
 * @returns {HTMLElement}
 */
function lineOf(lexicon, line, from = 0, to = 0) {
  let column = 0;
  const spans = lexicon.lines[line].flatMap((word) => {
    const [classes, text] = lexicon.words[word];
    if (column >= to) return [element("span", classes, [text])];
    const characters = Array.from(text);
    const [start, end] = [from, to].map((at) => Math.max(at - column, 0));
    column += characters.length;
    return [characters.slice(0, start), characters.slice(start, end), characters.slice(end)].flatMap((part, index) =>
      part.length ? [element("span", index === 1 ? `${classes} redex` : classes, [part.join("")])] : [],
    );
  });
  return element("div", "line", spans);
}

/**
 * Fills a pane with a file's numbered lines.
 * @param {HTMLElement} pane
 * @param {Lexicon} lexicon
 * @param {number[]} lines
 * @returns {void}
 */
function listing(pane, lexicon, lines) {
  pane.style.setProperty("--digits", String(String(lines.length).length));
  pane.replaceChildren(element("div", "", lines.map((line) => lineOf(lexicon, line))));
}

/**
 * A message, with what it has in backquotes set as code.
 * @param {string} text
 * @returns {(Node | string)[]}
 */
function sentence(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? element("code", "code", [part]) : part));
}
