// Keeps a card on the page for each display. What a till wrote only ever becomes text, never markup.

import { draw, phaseAt } from "./glass.js";

/**
 * @typedef {object} Substitution
 * @property {number} row
 * @property {number} column
 * @property {string} wanted
 * @property {string} shown
 * @property {"drawn" | "transliterated" | "missing"} how
 */

/**
 * @typedef {object} Display
 * @property {string} name
 * @property {string} model
 * @property {boolean} online
 * @property {string | null} problem
 * @property {number} columns
 * @property {string[]} rows
 * @property {Substitution[]} substitutions
 * @property {import("./glass.js").Glass} glass
 */

const POLL_MS = 100;
const RETRY_MS = 1000;
const EXAMPLES = [["Milk 1L", "1.29"], ["TOTAL", "€ 1.29"]];

/**
 * @template {Element} T
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
function find(parent, selector, type) {
  const element = parent.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`the page has no ${selector}`);
}

/** @param {string} selector */
function fromTemplate(selector) {
  return document.importNode(find(document, selector, HTMLTemplateElement).content, true);
}

/**
 * Leaves an equal text alone, so that it can be selected and is not read out again.
 * @param {Element} element
 * @param {string} text
 */
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<unknown>}
 */
async function ask(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new Error("vfd-web does not answer; see `systemctl status vfd-web`");
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(`${answer.cause}; ${answer.fix}`);
  return answer;
}

/** @param {unknown} error */
function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}

/** @param {Substitution} substitution */
function describe({ row, column, wanted, shown, how }) {
  const outcome = {
    drawn: "is drawn as a glyph",
    transliterated: `is spelled “${shown}”`,
    missing: `is missing, and shown as “${shown}”`,
  };
  return `Row ${row + 1}, column ${column + 1}: “${wanted}” ${outcome[how]}`;
}

class Card {
  /** @param {Display} display */
  constructor(display) {
    this.name = display.name;
    this.root = find(fromTemplate("#display"), "section", HTMLElement);
    this.root.id = display.name;
    this.part("h2").textContent = display.name;
    this.fields = display.rows.map((_, row) => this.addFields(row));
    /** The display and the phase of blinking that were last shown, as JSON. */
    this.shown = { display: "", phase: "" };

    const form = this.part("form");
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.write(this.fields.map(({ left, right }) => ({ left: left.value, right: right.value })));
    });
    form.addEventListener("reset", () => void this.write([]));
  }

  /** @param {string} selector */
  part(selector) {
    return find(this.root, selector, HTMLElement);
  }

  /** @param {number} row */
  addFields(row) {
    const fields = fromTemplate("#row");
    const field = (/** @type {string} */ end, placeholder = "") => {
      const input = find(fields, `[name=${end}]`, HTMLInputElement);
      input.placeholder = placeholder;
      input.setAttribute("aria-label", `Row ${row + 1}, ${end}`);
      return input;
    };
    const ends = { left: field("left", EXAMPLES[row]?.[0]), right: field("right", EXAMPLES[row]?.[1]) };
    this.part(".rows").append(fields);
    return ends;
  }

  /** @param {{left: string, right: string}[]} rows */
  async write(rows) {
    const written = ask(`displays/${this.name}`, { method: "PUT", body: JSON.stringify({ rows }) });
    setText(this.part("output"), await written.then(() => "", messageOf));
  }

  /** @param {Display} display */
  update(display) {
    const canvas = find(this.root, "canvas", HTMLCanvasElement);
    const phase = phaseAt(display.glass, performance.now());
    const before = this.shown;
    this.shown = { display: JSON.stringify(display), phase: JSON.stringify(phase) };
    const changed = this.shown.display !== before.display;
    if (changed || this.shown.phase !== before.phase) draw(canvas, display.glass, phase);
    if (!changed) return;

    canvas.setAttribute("aria-label", display.rows.join("\n"));
    this.root.classList.toggle("offline", !display.online);
    const { brightness } = display.glass;
    const dimmed = brightness < 100 ? `, brightness ${brightness}%` : "";
    setText(this.part(".model"), `${display.model}, ${display.columns}×${display.rows.length}${dimmed}`);
    setText(this.part(".state"), display.online ? "online" : "offline");
    setText(this.part(".problem"), display.problem ?? "");
    this.part(".substitutions").replaceChildren(...display.substitutions.map((substitution) => {
      const item = document.createElement("li");
      item.textContent = describe(substitution);
      return item;
    }));
  }
}

const list = find(document, "#displays", HTMLElement);
const notice = find(document, "#notice", HTMLElement);
/** @type {Map<string, Card>} */
const cards = new Map();

/** @param {Display[]} displays */
function show(displays) {
  const roots = displays.map((display) => {
    const key = `${display.name} ${display.rows.length}`;
    const card = cards.get(key) ?? new Card(display);
    cards.set(key, card);
    card.update(display);
    return card.root;
  });
  // Putting a card back in its own place would take the focus from its fields.
  const moved = roots.length !== list.children.length || roots.some((root, at) => root !== list.children[at]);
  if (moved) list.replaceChildren(...roots);
}

async function poll() {
  let pause = POLL_MS;
  try {
    const displays = /** @type {Display[]} */ (await ask("displays"));
    show(displays);
    setText(notice, displays.length ? "" : "There is no display. Plug one in, or name one with `vfdctl add`.");
  } catch (error) {
    // The last picture may no longer be what the customer sees.
    show([]);
    setText(notice, messageOf(error));
    pause = RETRY_MS;
  }
  // Browsers draw no frames for a hidden page, so that one asks nothing.
  setTimeout(() => requestAnimationFrame(() => void poll()), pause);
}

void poll();
