// Opens reports in headless Chromium. Run by .ci/run as: node report.js COCOR
const assert = require("node:assert/strict");
const { execFileSync, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const cocor = path.resolve(process.argv[2]);
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "cocor-report-"));
const HOSTILE = `<script>alert(1)</script><img src=x onerror=alert(2)>&amp;`;
const FILES = {
  "class/<b>.atg": `COMPILER G /* ${HOSTILE} */ CHARACTERS c = "<&". TOKENS sign = c c c.
    PRODUCTIONS G = "${HOSTILE}" G [ "<script>" G ] | sign | Other. Other = "x" "y" | "x". END G.`,
  "class/broken.atg": `COMPILER G PRODUCTIONS G = ( "a" Missing. END G.`,
  "class/empty.atg": "",
};

function report(grammar, name, status) {
  const page = path.join(folder, name);
  assert.equal(spawnSync(cocor, ["report", grammar, "-o", page], { cwd: folder }).status, status);
  return pathToFileURL(page).href;
}

/** Runs `work` on a page, which must load nothing else, log nothing, and have a target for every link. */
async function visit(browser, url, work) {
  const page = await browser.newPage({ colorScheme: "light" });
  const mishaps = [];
  page.on("console", (message) => mishaps.push(message.text()));
  page.on("pageerror", (error) => mishaps.push(error.message));
  page.on("dialog", (dialog) => mishaps.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url() === url || mishaps.push(request.url()));
  await page.goto(url);
  const { dead, repeated } = await page.evaluate(() => {
    const targets = [...document.querySelectorAll("a")].map((link) => link.getAttribute("href") ?? link.href.baseVal);
    const ids = [...document.querySelectorAll("[id]")].map((element) => element.id);
    const dead = targets.filter((target) => !target.startsWith("#") || !document.getElementById(target.slice(1)));
    return { dead, repeated: ids.length - new Set(ids).size };
  });
  assert.deepEqual({ dead, repeated }, { dead: [], repeated: 0 });
  await work(page);
  assert.deepEqual(mishaps, []);
  await page.close();
}

async function parva(page) {
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const call = page.locator("svg a:has(.nonterminal)").first();
  const name = (await call.textContent()).trim();
  await call.click();
  assert.ok((await page.locator(":target h3").textContent()).startsWith(`${name} `));

  const cards = page.locator(".card:visible");
  const all = await cards.count();
  await page.keyboard.press("/");
  await page.keyboard.type("whilestatement");
  assert.ok((await cards.count()) > 0 && (await cards.count()) < all / 4);
  await page.locator("nav").getByText("Tokens", { exact: true }).click();
  assert.equal(await cards.count(), all, "a link to what is hidden ends the search");
  await page.fill("#search", "no such thing");
  assert.equal(await page.textContent("#found"), "0 found");

  const light = await background();
  await page.click("#theme");
  assert.notEqual(await background(), light);
  await page.emulateMedia({ media: "print" });
  assert.equal(await background(), "rgb(255, 255, 255)");
  assert.equal(await page.isVisible("nav"), false);
}

async function wholeClass(page) {
  assert.equal(await page.locator("#overview tbody tr").count(), 3);
  await page.locator("#overview").getByText("<b>.atg").click();
  assert.equal(await page.locator("script").count(), 1);
  assert.equal(await page.locator("img").count(), 0);
  assert.ok(await page.locator(".railroad text", { hasText: /^\s*"<script>"\s*$/ }).isVisible());
  assert.ok(await page.locator(".tree text", { hasText: /^<script>$/ }).first().isVisible());
  assert.ok((await page.locator(".source").first().textContent()).includes(HOSTILE));
  await page.locator(".labeledbox a:has(> text.comment)").first().click();
  assert.equal(await page.locator(":target svg.tree").count(), 2);
  await page.locator("nav").getByText("broken.atg").click();
  assert.ok(await page.getByText("is never closed").last().isVisible());
}

(async () => {
  fs.mkdirSync(path.join(folder, "class"));
  Object.entries(FILES).forEach(([name, text]) => fs.writeFileSync(path.join(folder, name), text));
  const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  const browser = await chromium.launch({ executablePath });
  try {
    await visit(browser, report(path.join(__dirname, "../../grammars/Parva.atg"), "parva.html", 0), parva);
    await visit(browser, report("class", "class.html", 1), wholeClass);

    const input = `${HOSTILE} x`;
    fs.writeFileSync(path.join(folder, "tree.svg"), spawnSync(cocor, ["run", "--engine", "general", "--format", "svg", "class/<b>.atg"], { cwd: folder, input }).stdout);
    await visit(browser, pathToFileURL(path.join(folder, "tree.svg")).href, async (page) => {
      const labels = await page.locator("text").allTextContents();
      assert.deepEqual(labels.map((label) => label.slice(0, 9)), ["G", '"<script>', "G", "Other", '"x"']);
    });
    console.log("the report works in Chromium");
  } finally {
    await browser.close();
    fs.rmSync(folder, { recursive: true });
  }
})().catch((error) => {
  console.error(error);
  process.exit(1);
});
