// Opens local pages in the Chromium that is on PATH, with the network off.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

/**
 * Fails if a page throws, logs an error, or asks for anything but itself.
 * @param {(open: (file: string) => Promise<Page>) => Promise<void>} visit
 */
export async function browse(visit) {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const executablePath = folders.map((folder) => path.join(folder, "chromium")).find(existsSync);
  assert(executablePath, "chromium is not on PATH");
  const browser = await chromium.launch({
    executablePath,
    // Chromium does not start as root with its sandbox.
    chromiumSandbox: process.getuid?.() !== 0,
    args: ["--disable-background-networking", "--disable-component-update", "--disable-quic"],
  });
  try {
    const page = await browser.newPage({ offline: true, viewport: { width: 1360, height: 820 } });
    /** @type {string[]} */
    const faults = [];
    let address = "";
    page.on("pageerror", (error) => faults.push(`${address}: ${error.stack}`));
    page.on("console", (message) => faults.push(`${address}: ${message.text()}`));
    page.on("request", (request) => request.url() === address || faults.push(request.url()));
    await visit(async (file) => {
      assert.deepEqual(faults, []);
      address = pathToFileURL(file).href;
      await page.goto(address);
      return page;
    }).finally(() => assert.deepEqual(faults, []));
  } finally {
    await browser.close();
  }
}
