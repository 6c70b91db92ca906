// Puts the module, the scripts and the style into one page. Usage: node bundle.mjs MODULE.wasm
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { gzipAsync } from "@gfx/zopfli";
import { buildSync } from "esbuild";

const TEXTS = [".atg", ".bnf", ".pav", ".pvm", ".txt", ".y"];
const loader = Object.fromEntries(TEXTS.map((extension) => [extension, "text"]));

function bundle(entry, constants = {}) {
  const define = Object.fromEntries(Object.entries(constants).map(([name, text]) => [name, JSON.stringify(text)]));
  const options = { bundle: true, minify: true, write: false, charset: "utf8", target: "es2023", loader, define };
  return buildSync({ entryPoints: [`src/${entry}`], ...options }).outputFiles[0].text;
}

// A page from a disk can fetch nothing, so the module is in the script. Packed first, it also gzips smaller.
const packed = await gzipAsync(readFileSync(process.argv[2]), { numiterations: 12, blocksplittingmax: 0 });
const MODULE = Buffer.from(packed).toString("base64");
const script = bundle("main.ts", { MODULE, WORKER: bundle("worker.ts") }).replaceAll("<!--", "\\x3C!--");
const policy = [
  "default-src 'none'",
  `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
  "worker-src blob:",
  "style-src 'unsafe-inline'",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
];
const licence = readFileSync("node_modules/@codemirror/view/LICENSE", "utf8");
const parts = {
  "%POLICY%": policy.join("; "),
  "<!-- style -->": `<style>${bundle("page.css")}</style>`,
  "<!-- script -->": `<script>${script}</script>\n<!-- cocor is under the MIT or the Apache 2.0 licence. The editor is CodeMirror.\n\n${licence}-->`,
};
const page = readFileSync("src/page.html", "utf8").replace(
  new RegExp(Object.keys(parts).join("|"), "g"),
  (mark) => parts[mark],
);
mkdirSync("dist", { recursive: true });
writeFileSync("dist/index.html", page);
console.log(`wrote playground/dist/index.html: ${Buffer.byteLength(page)} bytes, ${gzipSync(page).length} gzipped`);
