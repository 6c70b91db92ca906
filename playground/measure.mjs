// Times an edit of Parva.atg, from the key to its diagnostics in the editor, beside `cocor check --brief` on the same
// texts. Usage: node measure.mjs COCOR [PAGE], with a release build of the command.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { chromium } from "@playwright/test";

const EDITS = 60;
/** The milliseconds between two keys, of a quick typist. */
const PACE = 150;
const USE = "GlobalDeclarations";

const [cocor, file = join(import.meta.dirname, "dist/index.html")] = process.argv.slice(2);
const grammar = readFileSync(join(import.meta.dirname, "../grammars/Parva.atg"), "utf8");
const folder = mkdtempSync(join(tmpdir(), "cocor-measure-"));
const texts = [grammar.replace(USE, `x${USE}`), grammar].map((text, index) => {
  writeFileSync(join(folder, `${index}.atg`), text);
  return join(folder, `${index}.atg`);
});

function time(command, words) {
  const start = performance.now();
  const { error } = spawnSync(command, words, { stdio: "ignore" });
  if (error) throw error;
  return performance.now() - start;
}

const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath });
const page = await browser.newPage({ viewport: { width: 1366, height: 800 } });
const opening = performance.now();
await page.goto(`${pathToFileURL(file)}#grammar=${encodeURIComponent(grammar)}`);
await page.getByText("Parva is LL(1)").waitFor();
const opened = performance.now() - opening;
await page.getByLabel("Grammar", { exact: true }).press("Control+f");
await page.keyboard.type(USE);
for (const key of ["Enter", "Escape", "ArrowLeft"]) await page.keyboard.press(key);
await page.evaluate(() => {
  let start;
  addEventListener("keydown", (event) => (start = event.timeStamp), { capture: true });
  // The verdict is set just after the diagnostics.
  const verdict = document.getElementById("verdict");
  const done = () => window.done([performance.now() - start, document.querySelectorAll(".cm-lintRange-error").length]);
  new MutationObserver(done).observe(verdict, { childList: true });
});
await page.waitForTimeout(1000);

const [inPage, native] = [[], []];
for (let edit = 0; edit < EDITS; edit++) {
  await page.evaluate(() => void (window.result = new Promise((done) => (window.done = done))));
  await page.keyboard.press(edit % 2 ? "Backspace" : "x");
  await new Promise((wake) => setTimeout(wake, PACE * 0.6));
  const [taken, errors] = await page.evaluate(() => window.result);
  if (errors !== 1 - (edit % 2)) throw new Error(`edit ${edit} shows ${errors} errors`);
  inPage.push(taken);
  // What Node takes to start any process does not count against the command.
  native.push(time(cocor, ["check", "--brief", texts[edit % 2]]) - time("true", []));
}
await browser.close();
rmSync(folder, { recursive: true });

const at = (times, share) => times.toSorted((a, b) => a - b)[Math.floor(share * times.length)];
const line = (name, own, peer) =>
  `${name}: ${own.toFixed(1)} ms in the page, ${peer.toFixed(1)} ms native, ${(own / peer).toFixed(2)} times`;
console.log(line("median", at(inPage, 0.5), at(native, 0.5)));
console.log(line("ninth decile", at(inPage, 0.9), at(native, 0.9)));
console.log(line("first edit", inPage[0], at(native, 0.5)));
console.log(`${gzipSync(readFileSync(file)).length} bytes gzipped; the first verdict after ${opened.toFixed(0)} ms`);
