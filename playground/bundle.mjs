// Puts the module, the scripts and the style into one page. Usage: node bundle.mjs MODULE.wasm
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const TEXTS = [".atg", ".bnf", ".pav", ".pvm", ".txt", ".y"];
const loader = Object.fromEntries(TEXTS.map((extension) => [extension, "text"]));

function bundle(entry, constants = {}) {
  const define = Object.fromEntries(Object.entries(constants).map(([name, text]) => [name, JSON.stringify(text)]));
  const options = { bundle: true, minify: true, write: false, charset: "utf8", target: "es2023", loader, define };
  return buildSync({ entryPoints: [`src/${entry}`], ...options }).outputFiles[0].text;
}

// A page from a disk can fetch nothing, so the module is in the script. Packed first, it also gzips smaller.
// The decoder knows only this check, and sets aside the whole dictionary. The code in a module is not aligned.
const packing = ["--stdout", "--threads=1", "--check=crc32", "--lzma2=preset=9e,dict=4MiB,lc=4,pb=0"];
const packed = execFileSync("xz", [...packing, process.argv[2]], { maxBuffer: Infinity });
const MODULE = packed.toString("base64");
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
  "<!-- script -->": `<script>${script}</script>\n<!-- cocor is under the MIT or the Apache 2.0 licence. The module is unpacked by xz-decompress, which is under the MIT licence, and work is stored with idb, which is under the ISC licence. The editor is CodeMirror.\n\n${licence}-->`,
};
const page = readFileSync("src/page.html", "utf8").replace(
  new RegExp(Object.keys(parts).join("|"), "g"),
  (mark) => parts[mark],
);
mkdirSync("dist", { recursive: true });
writeFileSync("dist/index.html", page);
console.log(`wrote playground/dist/index.html: ${Buffer.byteLength(page)} bytes, ${gzipSync(page).length} gzipped`);
