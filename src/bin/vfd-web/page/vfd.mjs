// Shows a till's rows on a customer display through vfd-web, from a browser or Node 18 or later.
// SPDX-License-Identifier: MIT

/** @typedef {string | {left?: string, right?: string} | {centre: string} | {marquee: string}} Row */

/** vfd-web puts its own address here when it serves this file. */
const SERVER = "http://127.0.0.1:8111";
const RETRY_MS = 500;
/** The longest that `show` keeps a till waiting. */
const PATIENCE_MS = 2000;
const BLANK = JSON.stringify({ rows: [] });
/** The statuses for rows that would be refused again. */
const BAD_ROWS = [400, 413, 422];

export class Display {
  #url;
  #onproblem;
  /** @type {{body: string, settle: (taken: boolean) => void} | null} The rows not yet delivered. */
  #latest = null;
  #isSending = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #retry;
  /** @type {string | null} */
  #problem = null;

  /**
   * @param {string} [name]
   * @param {object} [options]
   * @param {string} [options.server] The address of vfd-web.
   * @param {(problem: string | null) => void} [options.onproblem] Gets each new cause and its fix,
   *   and null once rows are shown again.
   */
  constructor(name = "vfd0", { server = SERVER, onproblem = (it) => it && console.warn(`vfd: ${it}`) } = {}) {
    this.#url = new URL(`/displays/${encodeURIComponent(name)}`, server);
    this.#onproblem = onproblem;
  }

  /**
   * Replaces all rows. After a failure they are sent again, until they are taken or replaced.
   * @param {Row[]} rows
   * @returns {Promise<boolean>} Whether the first try delivered them in time. It never rejects.
   */
  show(rows) {
    return new Promise((resolve) => {
      const timer = setTimeout(() => {
        resolve(false);
        this.#report("vfd-web does not answer; see `systemctl status vfd-web vfdd`");
      }, PATIENCE_MS);
      const settle = (/** @type {boolean} */ taken) => {
        clearTimeout(timer);
        resolve(taken);
      };
      this.close();
      this.#latest = { body: bodyOf(rows), settle };
      void this.#send();
    });
  }

  /** Gives up rows that are still undelivered, which would keep Node running. */
  close() {
    clearTimeout(this.#retry);
    this.#latest?.settle(false);
    this.#latest = null;
  }

  /** A request is never abandoned or overlapped, since it could then land after a newer one. */
  async #send() {
    const sent = this.#latest;
    if (this.#isSending || !sent) return;
    this.#isSending = true;
    const { status, answer } = await put(this.#url, sent.body);
    this.#isSending = false;
    if (this.#latest !== sent) return void this.#send();

    const isBad = BAD_ROWS.includes(status);
    if (status === 200 || (isBad && (answer.replaced || sent.body === BLANK))) {
      this.#latest = null;
    } else if (isBad) {
      // The last price must not stand for one that was refused.
      this.#latest = { body: BLANK, settle: ignore };
      void this.#send();
    } else {
      this.#retry = setTimeout(() => void this.#send(), RETRY_MS);
    }
    sent.settle(status === 200);
    if (sent.settle !== ignore) this.#report(status === 200 ? answer.problem : `${answer.cause}; ${answer.fix}`);
  }

  /** @param {string | null} problem */
  #report(problem) {
    if (problem === this.#problem) return;
    this.#problem = problem;
    this.#onproblem(problem);
  }
}

function ignore() {}

/**
 * Rows that JSON cannot hold, such as a BigInt, are left for vfd-web to refuse.
 * @param {Row[]} rows
 */
function bodyOf(rows) {
  try {
    return JSON.stringify({ rows });
  } catch {
    return "{}";
  }
}

/**
 * @param {URL} url
 * @param {string} body
 * @returns {Promise<{status: number, answer: {problem: string | null, cause?: string, fix?: string, replaced?: boolean}}>}
 */
async function put(url, body) {
  try {
    const response = await fetch(url, { method: "PUT", body });
    return { status: response.status, answer: await response.json() };
  } catch {
    const fix = "start it, and list this page's origin with --allow-origin";
    return { status: 0, answer: { problem: null, cause: `cannot reach vfd-web at ${url.origin}`, fix } };
  }
}
