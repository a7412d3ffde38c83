// Draws a glass on a canvas, dot by dot.

/**
 * @typedef {object} Cell
 * @property {number[]} [dots] Rows from the top, with bit 4 the leftmost dot.
 * @property {string} [text] A character whose dots are not known.
 * @property {Record<"underline" | "blink" | "reverse" | "point" | "comma", boolean>} [style]
 */

/**
 * @typedef {object} Glass
 * @property {Cell[][]} cells
 * @property {{row: number, column: number, style: "block" | "underline"} | null} cursor
 * @property {number} brightness Percent.
 * @property {number[]} column_brightness Percent of `brightness`.
 * @property {("off" | "on" | "blink")[]} annunciators
 * @property {number} blink_ms
 * @property {number | null} flash_ms
 */

// In dots. A cell has room for a point beside its glyph, and an underline below.
const GLYPH_WIDTH = 5;
const GLYPH_HEIGHT = 7;
const CELL_WIDTH = 7;
const CELL_HEIGHT = 10;
const UNDERLINE_ROW = 8;
const MARGIN = 3;

const PHOSPHOR = "#6effe1";
/** The opacity of an unlit dot, and of the dimmest lit one. */
const UNLIT = 0.06;
const DIMMEST = 0.28;

/**
 * Whether blinking cells are lit at this time, and whether the glass as a whole is.
 * @param {Glass} glass
 * @param {number} time In milliseconds.
 */
export function phaseAt(glass, time) {
  const isOn = (/** @type {number | null} */ period) => !period || time % period < period / 2;
  return { blink: isOn(glass.blink_ms), flash: isOn(glass.flash_ms) };
}

/**
 * Gives each dot a whole number of the screen's pixels, since scaling a canvas down drops dots.
 * @param {HTMLCanvasElement} canvas
 * @param {Glass} glass
 * @param {ReturnType<typeof phaseAt>} phase
 * @param {number} room The width to fit, in CSS pixels.
 */
export function draw(canvas, glass, phase, room) {
  const rows = glass.cells.length;
  const width = glass.annunciators.length * CELL_WIDTH + 2 * MARGIN - 2;
  const pitch = Math.max(1, Math.floor(room * devicePixelRatio / width));
  const size = pitch < 3 ? 1 : 1 - Math.ceil(pitch / 8) / pitch;
  canvas.width = width * pitch;
  canvas.height = (rows * CELL_HEIGHT + 2 * MARGIN - 3) * pitch;
  canvas.style.width = `${canvas.width / devicePixelRatio}px`;
  const context = canvas.getContext("2d");
  if (!context) return;
  context.fillStyle = PHOSPHOR;

  glass.cells.forEach((cells, row) => cells.forEach((cell, column) => {
    const share = phase.flash ? glass.brightness * (glass.column_brightness[column] ?? 100) / 1e4 : 0;
    const light = share ? DIMMEST + (1 - DIMMEST) * share : UNLIT;
    const cursor = glass.cursor?.row === row && glass.cursor.column === column ? glass.cursor.style : null;
    context.setTransform(pitch, 0, 0, pitch, 0, 0);
    context.translate(MARGIN + column * CELL_WIDTH, MARGIN + row * CELL_HEIGHT);
    drawCell(context, cell, cursor, cell.style?.blink && !phase.blink ? UNLIT : light, size);

    const annunciator = row === rows - 1 ? glass.annunciators[column] : "off";
    if (annunciator === "on" || (annunciator === "blink" && phase.blink)) drawTriangle(context, light);
  }));
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Cell} cell
 * @param {"block" | "underline" | null} cursor
 * @param {number} light
 * @param {number} size The share of its place that a dot fills.
 */
function drawCell(context, { dots, text, style }, cursor, light, size) {
  /** @type {(x: number, y: number, lit: boolean) => void} */
  const dot = (x, y, lit) => {
    context.globalAlpha = lit ? light : UNLIT;
    context.fillRect(x, y, size, size);
  };
  const reverse = Boolean(style?.reverse) !== (cursor === "block");
  for (let x = 0; x < GLYPH_WIDTH; x++) {
    for (let y = 0; y < GLYPH_HEIGHT; y++) {
      const set = ((dots?.[y] ?? 0) >> (GLYPH_WIDTH - 1 - x)) % 2 === 1;
      dot(x, y, set !== reverse && !text);
    }
    if (style?.underline || cursor === "underline") dot(x, UNDERLINE_ROW, true);
  }
  if (style?.point || style?.comma) dot(GLYPH_WIDTH, GLYPH_HEIGHT, true);
  if (style?.comma) dot(GLYPH_WIDTH, GLYPH_HEIGHT + 1, true);
  if (text) {
    context.globalAlpha = light;
    context.font = `${GLYPH_HEIGHT}px sans-serif`;
    context.fillText(text, 0, GLYPH_HEIGHT - 1, GLYPH_WIDTH);
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number} light
 */
function drawTriangle(context, light) {
  const top = UNDERLINE_ROW + 0.2;
  context.globalAlpha = light;
  context.beginPath();
  context.moveTo(1, top);
  context.lineTo(4, top);
  context.lineTo(2.5, top + 1.4);
  context.fill();
}
