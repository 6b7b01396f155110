// Builds the page and works its controls. All runs stand at the same step, and one that has ended waits for the others.

/** The events at which a skip stops. */
const LANDMARKS = new Set(["revision", "removal", "wipeout", "unary-projection", "assignment", "solution"]);

const byId = (id) => document.getElementById(id);
const trace = JSON.parse(byId("trace").textContent);
const lastPosition = Math.max(0, ...trace.runs.map((run) => run.events.length));
const views = trace.runs.map(addRun);
let position = 0;
let timer = null;

function addRun(run) {
  const [replay, words] = [new Replay(trace.network, run), new Words(trace.network, run)];
  const above = [countersPanel, storyPanel].map((make) => make(replay, words));
  const below = [graphPanel, domainsPanel, constraintPanel, queuePanel, treePanel]
    .map((make) => make(replay, words, goTo))
    .filter(Boolean);
  const notice = `This run is too long to show, and is cut after ${count(run.events.length)} steps. Its counters stop there too. Trace a smaller network, or raise the limit with --steps.`;
  byId("runs").append(
    html(
      "article",
      { class: "run" },
      html("h2", {}, run.algorithm, html("small", {}, run.summary)),
      run.status === "cut" ? html("p", { class: "notice", role: "note" }, notice) : [],
      above.map(({ element }) => element),
      html("div", { class: "panels" }, below.map(({ element }) => element)),
    ),
  );
  return { replay, panels: [...above, ...below] };
}

function show(wanted) {
  position = Math.max(0, Math.min(lastPosition, wanted));
  for (const { replay, panels } of views) {
    replay.seek(position);
    for (const { draw } of panels) draw();
    replay.changed.clear();
  }
  byId("slider").value = position;
  byId("position").textContent = `step ${count(position)} of ${count(lastPosition)}`;
}

function goTo(wanted) {
  pause();
  show(wanted);
}

function skip(direction) {
  const isLandmark = (at) => trace.runs.some((run) => LANDMARKS.has(run.events[at - 1]?.event));
  let at = position + direction;
  while (at > 0 && at < lastPosition && !isLandmark(at)) at += direction;
  goTo(at);
}

function pause() {
  clearInterval(timer);
  timer = null;
  byId("play").textContent = "Play";
}

function play() {
  pause();
  if (position === lastPosition) show(0);
  const speed = Number(byId("speed").value);
  const stride = Math.ceil(speed / 25);
  timer = setInterval(() => (position + stride < lastPosition ? show : goTo)(position + stride), (1000 * stride) / speed);
  byId("play").textContent = "Pause";
}

function changeSpeed(by) {
  const speed = byId("speed");
  speed.selectedIndex = Math.max(0, Math.min(speed.length - 1, speed.selectedIndex + by));
  if (timer !== null) play();
}

const actions = {
  first: () => goTo(0),
  "skip-back": () => skip(-1),
  back: () => goTo(position - 1),
  play: () => (timer === null ? play() : pause()),
  forward: () => goTo(position + 1),
  skip: () => skip(1),
  last: () => goTo(lastPosition),
};
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
byId("speed").addEventListener("change", () => changeSpeed(0));
byId("slider").addEventListener("input", (event) => goTo(Number(event.target.value)));
window.addEventListener("resize", () => show(position));

document.addEventListener("keydown", (event) => {
  const action = {
    ArrowLeft: event.shiftKey ? actions["skip-back"] : actions.back,
    ArrowRight: event.shiftKey ? actions.skip : actions.forward,
    Home: actions.first,
    End: actions.last,
    // On a button or the menu of speeds, the space bar keeps its usual meaning.
    " ": event.target.matches("button, select") ? undefined : actions.play,
    "+": () => changeSpeed(1),
    "-": () => changeSpeed(-1),
  }[event.key];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});

byId("title").textContent = trace.network.name || "arcwise trace";
document.title = `${trace.runs.map((run) => run.algorithm).join(" and ")}: ${byId("title").textContent}`;
byId("slider").max = lastPosition;
// An address that ends in #step=12 opens at that step.
show(Number(/^#step=(\d+)$/.exec(location.hash)?.[1] ?? 0));
