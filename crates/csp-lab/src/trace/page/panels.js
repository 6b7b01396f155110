// The panels that show one run. Each has an `element`, and a `draw` that brings it up to date with the replay.

const MOST_QUEUE_ITEMS = 40;
const MOST_NAMED_NODES = 26;

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) element.append(child);
  return element;
}

/** An element. A child that is a string becomes text, never markup. */
const html = (tag, attributes = {}, ...children) => build(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const panel = (title, ...children) => html("section", { class: "panel" }, html("h3", {}, title), children.flat());
const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");
const shorten = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);
const valuesOf = (event) => [event?.value, event?.with].filter(Boolean);

/** A box around a short text, centred on a point. */
function svgLabel(x, y, text, tooltip) {
  const width = text ? 12 + 7 * [...text].length : 6;
  const height = text ? 20 : 6;
  const box = svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: height / 2 });
  return svg("g", {}, svg("title", {}, tooltip), box, svg("text", { x, y }, text));
}

/** A value with its fate, and under it its cost or its count. */
function valueChip(replay, words, value) {
  const chip = html("span", { class: `value ${replay.fate(value)}` }, html("span", {}, `${value.label}`));
  if (words.isWeighted) {
    const cost = value.cost + (value.directed ?? 0n);
    chip.append(html("b", { class: cost === 0n ? "zero" : "" }, words.cost(cost, replay.state.top)));
  }
  return chip;
}

/** Moves the class `focus` from the elements that had it to others. */
class Highlight {
  elements = [];

  move(elements) {
    for (const element of this.elements) element.classList.remove("focus");
    this.elements = elements.filter(Boolean);
    for (const element of this.elements) element.classList.add("focus");
  }
}

function countersPanel(replay, words) {
  const { state, run } = replay;
  const counters = [
    ["checks", true, () => count(state.checks)],
    ["revisions", run.events.some(({ event }) => event === "revision"), () => count(state.revisions)],
    ["removed", true, () => count(state.removed)],
    ["active", run.kind === "lazy" && !run.search, () => count(state.active)],
    ["nodes", run.search, () => count(state.nodes)],
    ["lower bound", words.isWeighted, () => words.total(state.bound, run.search ? FORBIDDEN : state.top)],
    ["upper bound", words.isWeighted, () => words.total(state.best ?? state.top).replace("⊤", "∞")],
  ]
    .filter(([, isShown]) => isShown)
    .map(([name, , read]) => ({ name, read, cell: html("dd", { "data-counter": name }) }));
  const element = html("dl", { class: "counters" }, counters.map(({ name, cell }) => html("div", {}, html("dt", {}, name), cell)));
  return { element, draw: () => counters.forEach(({ read, cell }) => (cell.textContent = read())) };
}

function storyPanel(replay, words) {
  const [earlier, before] = [html("p", { class: "before" }), html("p", { class: "before" })];
  const now = html("p", { class: "now", "aria-live": "polite" });
  const draw = () => {
    const tell = (back) => replay.position >= back && words.event(replay.run.events[replay.position - back]);
    earlier.textContent = tell(3) || " ";
    before.textContent = tell(2) || " ";
    const start = replay.isAtEnd ? "" : "Nothing has happened yet. Press Step or Play.";
    now.replaceChildren(tell(1) || start, " ", html("strong", {}, replay.isAtEnd ? words.ending() : ""));
  };
  return { element: html("div", { class: "story" }, earlier, before, now), draw };
}

function graphPanel(replay) {
  const size = replay.variables.length;
  const place = (index) => {
    const angle = (2 * Math.PI * index) / size;
    return [150 + 112 * Math.sin(angle), 112 - 98 * Math.cos(angle)];
  };
  const edges = new Map();
  for (const constraint of replay.constraints.values()) {
    const [[x1, y1], [x2, y2]] = constraint.scope.map(place);
    edges.set(constraint, svg("line", { x1, y1, x2, y2 }));
  }
  const text = (name) => (size <= MOST_NAMED_NODES ? shorten(name, size <= 10 ? 9 : 3) : "");
  const nodes = replay.variables.map(({ index, name }) => svgLabel(...place(index), text(name), name));
  // The edge in focus is drawn again on top, where the others cannot hide it.
  const focusEdge = svg("g");
  const picture = svg("svg", { class: "graph", viewBox: "0 0 300 224" }, [...edges.values()], focusEdge, nodes);
  const draw = () => {
    const ends = replay.event ? variablesOf(replay.event) : [];
    const edge = ends.length === 2 && edges.get(replay.constraints.get(pairKey(...ends)));
    focusEdge.replaceChildren(edge ? build(edge.cloneNode(), { class: "focus" }, []) : "");
    for (const { index, assigned } of replay.variables) {
      const focus = ends.includes(index);
      nodes[index].setAttribute("class", classes({ assigned, focus, failed: focus && replay.event.event === "wipeout" }));
    }
  };
  return { element: panel("Constraint graph", picture), draw };
}

function domainsPanel(replay, words) {
  const cells = replay.variables.map(() => html("td"));
  const rows = replay.variables.map(({ index, name }) => html("tr", {}, html("th", { scope: "row" }, name), cells[index]));
  const scroll = html("div", { class: "scroll" }, html("table", { class: "domains" }, rows));
  const sample = (fate, text) => [html("span", { class: `value ${fate}` }, html("span", {}, text)), " "];
  const key = [
    sample("active", replay.run.kind === "lazy" ? "active" : "left"),
    replay.run.kind === "lazy" ? sample("unchecked", "unchecked") : [],
    sample("removed", "removed"),
    replay.run.search ? sample("assigned", "assigned") : [],
    { soft: "Under each value is its unary cost.", "max-csp": "Under each value is its count of known violations." }[replay.run.kind] ?? [],
  ];
  const highlight = new Highlight();
  let drawnTop;
  const draw = () => {
    // A new top changes how every cost reads.
    const changed = [...replay.changed].map((object) => object.variable ?? object).filter((object) => object.values);
    for (const variable of drawnTop === replay.state.top ? new Set(changed) : replay.variables) {
      cells[variable.index].replaceChildren();
      build(cells[variable.index], {}, variable.values.map((value) => valueChip(replay, words, value)));
    }
    drawnTop = replay.state.top;
    const focusRows = (replay.event ? variablesOf(replay.event) : []).map((variable) => rows[variable]);
    highlight.move([...focusRows, ...valuesOf(replay.event).map(([variable, index]) => cells[variable].children[index])]);
    const offset = focusRows.length ? focusRows[0].offsetTop - scroll.scrollTop : 0;
    if (offset < 0 || offset > scroll.clientHeight - 30) scroll.scrollTop += offset - 30;
  };
  return { element: panel("Domains", scroll, html("p", { class: "key" }, key.flat())), draw };
}

/** The table of the constraint that was last worked on. */
function constraintPanel(replay, words) {
  const [title, scroll] = [html("span"), html("div", { class: "scroll" })];
  const isSoft = replay.run.kind === "soft";

  const cell = (constraint, row, column) => {
    const [x, y] = constraint.scope;
    const cost = replay.pairCost(constraint, row.at, column.at);
    const checks = constraint.checks[[row.at, column.at]] ?? 0;
    const isOwn = ([variable, index]) => (variable === x && index === row.at) || (variable === y && index === column.at);
    const named = valuesOf(replay.event);
    const gone = [row, column].some((value) => ["removed", "passed"].includes(replay.fate(value)));
    const isColoured = isSoft || checks > 0;
    const flags = {
      free: isColoured && cost === 0n,
      costly: isColoured && cost > 0n,
      gone,
      support: !gone && (constraint.supports[[x, row.at]] === column.at || constraint.supports[[y, column.at]] === row.at),
      focus: named.length > 0 && replay.event.event !== "queued" && variablesOf(replay.event).length === 2 && named.every(isOwn),
    };
    // Moves skip the values that are gone, so what such a pair would cost now means nothing.
    const weight = isSoft && gone ? "" : words.cost(cost, replay.state.top);
    const text = words.isWeighted ? weight : cost === 0n ? "✓" : "✗";
    return html("td", { class: classes(flags) }, text, !isSoft && checks > 1 ? html("sub", {}, `×${checks}`) : []);
  };

  const draw = () => {
    const { constraint } = replay.state;
    if (!constraint) {
      title.textContent = "Constraint";
      return scroll.replaceChildren("None has been looked at yet.");
    }
    const [first, second] = constraint.scope.map((index) => replay.variables[index]);
    const names = constraint.names.length ? `: ${constraint.names.join(", ")}` : "";
    title.textContent = `Constraint on ${first.name} and ${second.name}${names}`;
    if (!constraint.costs) return scroll.replaceChildren("Its table is too large to show.");
    const heading = (value) => html("th", {}, valueChip(replay, words, value));
    const name = (variable, span) => html("th", { class: "name", ...span }, shorten(variable.name, 12));
    const row = (value) => [
      value.at === 0 ? [name(first, { rowspan: first.values.length })] : [],
      heading(value),
      second.values.map((column) => cell(constraint, value, column)),
    ];
    const lines = [
      [html("th", { colspan: 2 }), name(second, { colspan: second.values.length })],
      [html("th", { colspan: 2 }), second.values.map(heading)],
      ...first.values.map(row),
    ];
    scroll.replaceChildren(html("table", { class: "table" }, lines.map((line) => html("tr", {}, line.flat()))));
  };
  const key = isSoft ? "What each pair costs now; ⊤ is forbidden." : "A coloured pair has been checked; ×2 means twice.";
  const hasSupports = replay.run.events.some(({ event }) => event.endsWith("support"));
  return { element: panel(title, scroll, html("p", { class: "key" }, key, hasSupports ? " A green frame marks a support." : "")), draw };
}

function queuePanel(replay, words) {
  const kinds = new Set(replay.run.events.filter(({ event }) => event === "queued").map(({ item }) => item));
  if (kinds.size === 0) return null;
  const titles = {
    arc: "Arcs to revise",
    variable: replay.run.kind === "soft" ? "Q: variables that lost values" : "Variables that lost values",
    raised: "R: variables whose costs rose",
    removed: "Removals to propagate",
    demand: "Values that need a support",
  };
  const lists = [...kinds].map((kind) => ({ kind, title: html("h3"), list: html("div", { class: "queue" }) }));
  const draw = () => {
    const waiting = replay.waiting();
    for (const { kind, title, list } of lists) {
      const own = waiting.filter((position) => replay.run.events[position - 1].item === kind);
      const chip = (position) =>
        html("span", { class: position === replay.position ? "focus" : "" }, words.item(replay.run.events[position - 1]));
      // Queues are served at the old end and stacks at the new one, so a long list loses its middle.
      const half = MOST_QUEUE_ITEMS / 2;
      const isLong = own.length > MOST_QUEUE_ITEMS;
      title.textContent = `${titles[kind]} (${count(own.length)}, oldest first)`;
      list.replaceChildren(...(isLong ? [...own.slice(0, half).map(chip), " … ", ...own.slice(-half).map(chip)] : own.map(chip)));
    }
  };
  return { element: html("section", { class: "panel" }, lists.flatMap(({ title, list }) => [title, list])), draw };
}
