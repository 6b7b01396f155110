// The search tree. A first child stands under its parent and each later one opens a column, so no node ever moves as
// the tree grows. Only the last columns are drawn, with the nodes above them gathered at the left edge.

const TREE_ROW = 28;

/** The nodes of a run, root first, each with the positions at which it is entered, fails, is solved and is left. */
function searchNodes(events) {
  const nodes = [{ depth: 0, column: 0, entered: 0 }];
  let [current, columns] = [nodes[0], 0];
  events.forEach(({ event, value }, index) => {
    const position = index + 1;
    if (event === "assignment") {
      const column = current.hasChild ? ++columns : current.column;
      current.hasChild = true;
      current = { parent: current, value, depth: current.depth + 1, column, entered: position };
      nodes.push(current);
    } else if (event === "backtrack") {
      current.left = position;
      // Backtracking and minimal forward checking empty no domain: their dead ends show only by being left.
      if (!current.hasChild && !current.solved) current.failed ??= position;
      current = current.parent;
    } else if (event === "wipeout") {
      current.failed ??= position;
    } else if (event === "solution") {
      current.solved ??= position;
    }
  });
  return nodes;
}

function treePanel(replay, words, seek) {
  if (!replay.run.search) return null;
  const nodes = searchNodes(replay.run.events);
  const text = ({ value }) =>
    value ? `${shorten(words.name(value[0]), 7)}=${shorten(`${replay.value(value).label}`, 5)}` : "root";
  const columnWidth = 18 + 7 * nodes.reduce((most, node) => Math.max(most, [...text(node)].length), 0);
  const scroll = html("div", { class: "scroll" });
  const key = html("p", { class: "key" });

  const draw = () => {
    const newest = replay.state.nodes;
    const firstColumn = Math.max(0, nodes[newest].column + 1 - Math.max(3, Math.floor(scroll.clientWidth / columnWidth) - 1));
    const shown = new Set();
    for (let at = newest; at >= 0 && nodes[at].column >= firstColumn; at--) {
      for (let node = nodes[at]; node && !shown.has(node); node = node.parent) shown.add(node);
    }
    const place = (node) => [(Math.max(0, node.column - firstColumn) + 0.5) * columnWidth, (node.depth + 0.5) * TREE_ROW];
    const [branches, labels] = [[], []];
    let [depth, pathDepth] = [0, 0];
    for (const node of shown) {
      const [x, y] = place(node);
      const has = (moment) => moment <= replay.position;
      const path = !has(node.left);
      if (node.parent) {
        const [parentX, parentY] = place(node.parent);
        // The present path comes last, so that no other branch covers it.
        branches[path ? "push" : "unshift"](svg("path", { class: classes({ path }), d: `M${parentX} ${parentY}v${TREE_ROW / 2}H${x}V${y}` }));
      }
      const label = svgLabel(x, y, text(node), node.value ? words.value(node.value) : "The root");
      label.setAttribute("class", classes({ path, failed: has(node.failed), solved: has(node.solved) }));
      label.addEventListener("click", () => seek(node.entered));
      labels.push(label);
      depth = Math.max(depth, node.depth);
      if (path) pathDepth = Math.max(pathDepth, node.depth);
    }
    const size = { width: (nodes[newest].column - firstColumn + 1) * columnWidth, height: (depth + 1) * TREE_ROW };
    scroll.replaceChildren(svg("svg", { class: "tree", ...size }, branches, labels));
    scroll.scrollTop = (pathDepth + 2) * TREE_ROW - scroll.clientHeight;
    const hidden = newest + 1 - shown.size;
    key.textContent = `Blue is the present path, red a dead end and green a solution. Click a node to go back to it.${
      hidden ? ` ${count(hidden)} earlier nodes are out of view.` : ""
    }`;
  };
  const element = panel("Search tree", scroll, key);
  element.classList.add("wide");
  return { element, draw };
}
