// A plain static host for target/web/, and a browser to visit it with.

import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { chromium } from "playwright-core";

export const BUILT = new URL("../../target/web/", import.meta.url);
/** The page must not count on being at the root. */
const FOLDER = "/course/week-3/";
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".webp": "image/webp",
  ".wasm": "application/wasm",
};

/** `more` holds further pages by their names. */
export async function serve(more = {}) {
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://localhost").pathname;
    const name = path.slice(FOLDER.length) || "index.html";
    const body = path.startsWith(FOLDER) && (more[name] ?? (await readFile(new URL(name, BUILT)).catch(() => null)));
    const headers = { "Content-Type": TYPES[extname(name)] ?? "text/plain", "Cache-Control": "max-age=600" };
    response.writeHead(body ? 200 : 404, headers).end(body || "");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { address: `http://127.0.0.1:${server.address().port}${FOLDER}`, close: () => server.close() };
}

export const CHROMIUM = {
  executablePath: execFileSync("which", [process.env.CHROMIUM ?? "chromium"], { encoding: "utf8" }).trim(),
  args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic"],
};

export const launch = () => chromium.launch(CHROMIUM);
