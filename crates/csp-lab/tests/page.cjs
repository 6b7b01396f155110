// Works the page of `arcwise trace` in a browser, and holds what it shows against `filter` and `solve`.
// `.ci/trace-page` installs what this needs and runs it.

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { after, afterEach, before, test } = require("node:test");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "arcwise-trace-"));
const arcwise = (line) =>
  execFileSync(process.env.ARCWISE, line.split(" "), { cwd: folder, encoding: "utf8", stdio: "pipe", maxBuffer: 1e8 });
const json = (line) => JSON.parse(arcwise(`${line} --json`));
const named = (test) => json("algorithms").algorithms.map(({ name }) => name).filter(test);

const HARD_FILTERS = named((name) => /^(nc|dac|ac\d.*|.*lac7.*)$/.test(name));
const SOFT_FILTERS = ["nc-star", "ac-star", "dac-star", "fdac-star"];
const MAX_CSP = named((name) => /^(bb|pl?fc.*)$/.test(name));

let browser, page;
let pages = 0;
/** Errors of the page's script, and requests for anything but the page. */
const trouble = [];

before(async () => {
  const args = ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-quic"];
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args });
  page = await (await browser.newContext({ offline: true })).newPage();
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => trouble.push(error.stack));
  page.on("console", (message) => message.type() === "error" && trouble.push(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || trouble.push(request.url()));

  arcwise("generate random -n 7 -d 5 --density 0.6 --tightness 0.52 --seed 1 -o hard.xml");
  arcwise("generate random -n 5 -d 3 --density 1 --tightness 0.7 -o hopeless.xml");
  arcwise("generate random -n 6 -d 3 --density 1 --tightness 0.7 --max-csp -o soft.wcsp");
  arcwise("generate queens 6 -o queens.xml");
  fs.copyFileSync(path.join(__dirname, "../../arcwise-cli/samples/meetings.cfn"), path.join(folder, "meetings.cfn"));
});

afterEach(() => assert.deepEqual(trouble.splice(0), []));

after(async () => {
  await browser?.close();
  fs.rmSync(folder, { recursive: true });
});

async function open(line, hash = "") {
  const file = `${++pages}.html`;
  arcwise(`trace ${line} --output ${file}`);
  await page.goto(pathToFileURL(path.join(folder, file)) + hash);
}

/** What a reader sees of each run: its counters, and each variable's values with their fates and costs. */
function read() {
  return page.$$eval(".run", (runs) =>
    runs.map((run) => {
      const all = (element, selector) => [...element.querySelectorAll(selector)];
      const counter = (cell) => [cell.dataset.counter, Number(cell.textContent.replaceAll(",", ""))];
      const value = (chip) => ({ fate: chip.classList[1], text: chip.firstChild.textContent, cost: chip.children[1]?.textContent });
      const row = (row) => [row.firstChild.textContent, all(row, ".value").map(value)];
      return {
        counters: Object.fromEntries(all(run, "[data-counter]").map(counter)),
        domains: all(run, ".domains tr").map(row),
        waiting: all(run, ".queue span").length,
        story: run.querySelector(".now").textContent,
      };
    }),
  );
}

const withFate = (shown, ...fates) =>
  Object.fromEntries(shown.domains.map(([name, values]) => [name, values.filter(({ fate }) => fates.includes(fate)).map(({ text }) => text)]));
const asText = (domains) => Object.fromEntries(Object.entries(domains).map(([name, values]) => [name, values.map(String)]));
const position = async () => Number(/step ([\d,]+)/.exec(await page.textContent("#position"))[1].replaceAll(",", ""));

test("at the end, the domains and the counters are those of `filter`", async () => {
  const cases = [["hard.xml", HARD_FILTERS], ["hopeless.xml", HARD_FILTERS], ["soft.wcsp", SOFT_FILTERS], ["meetings.cfn", SOFT_FILTERS]];
  const seen = new Set();
  for (const [file, algorithms] of cases) {
    await open(`${file} -a ${algorithms.join()}`);
    await page.keyboard.press("End");
    for (const [at, shown] of (await read()).entries()) {
      const [expected, place] = [json(`filter ${file} -a ${algorithms[at]}`), `${algorithms[at]} on ${file}`];
      assert.deepEqual(withFate(shown, "active", "unchecked"), asText(expected.domains), place);
      assert.deepEqual([shown.counters.checks, shown.counters.removed], [expected.stats.checks, expected.removed], place);
      assert.equal(shown.counters["lower bound"] ?? null, expected.bound, place);
      assert.equal(shown.story.includes("no solution"), expected.status === "wipeout", place);
      // After a wipe-out `filter` has no sub-domain to give, and the page shows where the algorithm stopped.
      if (expected.active && expected.status === "consistent") assert.deepEqual(withFate(shown, "active"), asText(expected.active), place);
      if (expected.status === "consistent") assert.equal(shown.waiting, 0, place);
      if (expected.removed > 0) seen.add(`${file} ${expected.status}`);
    }
  }
  assert.ok(seen.has("hard.xml consistent") && seen.has("hopeless.xml wipeout"), [...seen].join());
});

test("a search ends with the nodes, the checks and the answer of `solve`", async () => {
  for (const [file, algorithms] of [["queens.xml", ["bt", "fc", "mfc", "ac3", "ac6", "minlac7"]], ["soft.wcsp", [...SOFT_FILTERS, ...MAX_CSP]]]) {
    await open(`${file} --search -a ${algorithms.join()}`);
    await page.keyboard.press("End");
    for (const [at, shown] of (await read()).entries()) {
      const { stats, objective, solution } = json(`solve ${file} -a ${algorithms[at]}`);
      const { nodes, checks, "upper bound": best = null } = shown.counters;
      assert.deepEqual([nodes, checks, best], [stats.nodes, stats.checks, objective], algorithms[at]);
      if (objective === null) assert.deepEqual(Object.values(withFate(shown, "assigned", "active")).flat(), Object.values(solution).map(String));
    }
    assert.equal(await page.locator(".tree").count(), algorithms.length);
  }
});

test("at every node, the costs that the page has moved give the bound that the algorithm found", async () => {
  await open(`soft.wcsp --search -a ${[...SOFT_FILTERS, ...MAX_CSP.filter((name) => name !== "bb")].join()}`);
  const verdicts = await page.evaluate(() =>
    trace.runs.map((run) => {
      const replay = new Replay(trace.network, run);
      const isLeft = (value) => replay.fate(value) !== "removed";
      const least = (variable) => variable.values.filter(isLeft).map((value) => value.cost + (value.directed ?? 0n)).reduce((a, b) => (a < b ? a : b));
      const distance = () => {
        const costs = [...replay.constraints.values()].map(({ scope, costs }) => {
          const [a, b] = scope.map((x) => replay.variables[x].assigned?.at);
          return BigInt(costs[a]?.[b] ?? 0);
        });
        return costs.reduce((a, b) => a + b);
      };
      const gaps = [];
      for (const [at, { event }] of run.events.entries()) {
        // Just before an assignment the node has settled: under NC* each variable has a free value, and under PFC the
        // bound is the distance and the least counts. Only a node's first child follows that at once.
        const isSettled = run.kind === "soft" ? event === "assignment" : event === "bound" && run.events[at + 1].event !== "wipeout";
        replay.seek(run.kind === "soft" ? at : at + 1);
        if (!isSettled) continue;
        const minima = replay.variables.filter(({ assigned }) => !assigned).map(least).reduce((a, b) => a + b, 0n);
        gaps.push(Number(run.kind === "soft" ? minima : replay.state.bound - distance() - minima));
      }
      return { algorithm: run.algorithm, nodes: gaps.length, wrong: gaps.filter((gap) => gap !== 0).length };
    }),
  );
  for (const { algorithm, nodes, wrong } of verdicts) assert.ok(nodes > 5 && wrong === 0, `${algorithm}: ${wrong} of ${nodes}`);
});

test("stepping back shows what stepping forward showed", async () => {
  for (const line of ["hard.xml -a ac3,lac7", "soft.wcsp --search -a fdac-star,plfc-dac"]) {
    await open(line);
    const differences = await page.evaluate(() => {
      const look = (button) => (byId(button).click(), byId("runs").innerHTML.replaceAll(' class=""', ""));
      const forward = [look("first")];
      while (position < Math.min(lastPosition, 250)) forward.push(look("forward"));
      forward.pop();
      return forward.reverse().filter((seen) => seen !== look("back")).length;
    });
    assert.deepEqual([differences, await position()], [0, 0], line);
  }
});

test("the keyboard steps, skips and plays, and an address names a step", async () => {
  await open("hopeless.xml -a ac3", "#step=3");
  const press = async (key) => (await page.keyboard.press(key), position());
  assert.deepEqual([await press("ArrowRight"), await press("ArrowLeft"), await press("Home"), await press("ArrowLeft")], [4, 3, 0, 0]);
  await press("Shift+ArrowRight");
  assert.match((await read())[0].story, /^Seek supports/);
  for (const key of ["+", "+", "+", "Space"]) await press(key);
  await page.getByText("Done: there is no solution.").waitFor();
  assert.equal(await page.textContent("#play"), "Play");
});

test("names stay text", async () => {
  const names = ["</script>", "<img src=x onerror=harm=1>", "__proto__"];
  const values = ["<!--", "</script><script>harm=1</script>"];
  const variables = names.map((name) => `${JSON.stringify(name)}: ${JSON.stringify(values)}`).join();
  const functions = JSON.stringify({ "<b>": { scope: [0, 1], costs: [9, 9, 0, 9] }, "&amp;": { scope: [1, 2], costs: [9, 0, 9, 0] } });
  fs.writeFileSync(path.join(folder, "names.cfn"), `{"problem": {"name": "</title>", "mustbe": "<9"}, "variables": {${variables}}, "functions": ${functions}}`);
  await open("names.cfn --harden -a ac3,fc");
  for (let step = 0; step < 40; step++) await page.keyboard.press("ArrowRight");
  const [shown] = await read();
  assert.deepEqual(withFate(shown, "active"), json("filter names.cfn --harden -a ac3").domains);
  assert.deepEqual([shown.domains.map(([name]) => name), await page.textContent("h1")], [names, "</title>"]);
  assert.deepEqual(await page.evaluate(() => [typeof harm, document.scripts.length, document.images.length]), ["undefined", 2, 0]);
});

test("a run that is cut says so", async () => {
  await open("queens.xml -a ac3,nc --steps 100");
  await page.keyboard.press("End");
  assert.match(await page.locator(".notice").textContent(), /cut after 100 steps/);
  assert.match((await read())[0].story, /cut here/);
});
