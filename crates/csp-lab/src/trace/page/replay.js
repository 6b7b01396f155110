// The state of a run after any number of its events. It knows nothing of the document.
//
// There are two kinds of undoing. The history takes back an event, when the reader steps back. The trail takes back
// what followed from an assignment, when the search backtracks. A backtrack is itself an event, so the trail is an
// immutable list whose head the history restores.

/** Costs are BigInts. This one stands for a forbidden cost, and is above any sum of others. */
const FORBIDDEN = 1n << 100n;

const readCost = (cost) => (cost === null ? FORBIDDEN : BigInt(cost));
const pairKey = (x, y) => `${Math.min(x, y)} ${Math.max(x, y)}`;

/** The variables that an event is about: none, one or two. */
function variablesOf(event) {
  return [event.value?.[0] ?? event.variable, event.with?.[0] ?? event.other].filter((x) => x !== undefined);
}

class Replay {
  constructor(network, run) {
    this.run = run;
    this.position = 0;
    this.unit = 10n ** BigInt(network.units.decimals);
    this.variables = network.variables.map(({ name, values, costs }, index) => {
      const variable = { index, name, assigned: null, conflicts: null };
      const fate = run.kind === "lazy" ? "unchecked" : "active";
      variable.values = values.map((label, at) => ({ variable, at, label, fate, cost: readCost(costs[at]) }));
      return variable;
    });
    this.constraints = new Map(
      network.constraints.map((given) => [pairKey(...given.scope), { ...given, moved: {}, checks: {}, supports: {} }]),
    );
    this.state = {
      checks: 0,
      revisions: 0,
      removed: 0,
      active: 0,
      nodes: 0,
      bound: readCost(network.constant),
      top: readCost(network.top),
      best: null,
      constraint: null,
      trail: null,
      path: null,
    };
    /** For each item that waits, the positions of the events that queued it. */
    this.queue = {};
    this.history = [];
    this.marks = [];
    /** The objects that changed since the panels last looked. */
    this.changed = new Set();
  }

  /** The event that led to the present state, if any. */
  get event() {
    return this.run.events[this.position - 1];
  }

  get isAtEnd() {
    return this.position === this.run.events.length;
  }

  seek(position) {
    const target = Math.min(position, this.run.events.length);
    while (this.position < target) {
      this.marks.push(this.history.length);
      this.apply(this.run.events[this.position++]);
    }
    for (; this.position > target; this.position--) {
      for (const [object, key, old] of this.history.splice(this.marks.pop()).reverse()) this.write(object, key, old);
    }
  }

  value([variable, index]) {
    return this.variables[variable].values[index];
  }

  /** "active", "unchecked" or "removed"; or, once its variable has a value, "assigned" or "passed". */
  fate(value) {
    const assigned = value.variable.assigned;
    if (assigned === null || value.fate === "removed") return value.fate;
    return assigned === value ? "assigned" : "passed";
  }

  /** What a pair costs now, after the projections and extensions. */
  pairCost(constraint, a, b) {
    const [x, y] = constraint.scope;
    const given = readCost(constraint.costs[a][b]);
    return given === FORBIDDEN ? given : given - (constraint.moved[[x, a]] ?? 0n) - (constraint.moved[[y, b]] ?? 0n);
  }

  /** The positions of the events that queued what still waits, oldest first. */
  waiting() {
    return Object.values(this.queue).flat().sort((a, b) => a - b);
  }

  write(object, key, value) {
    if (value === undefined) delete object[key];
    else object[key] = value;
    this.changed.add(object);
  }

  /** A change that a backtrack leaves. */
  set(object, key, value) {
    this.history.push([object, key, object[key]]);
    this.write(object, key, value);
  }

  /** A change that a backtrack takes back. */
  setTrailed(object, key, value) {
    this.set(this.state, "trail", { object, key, old: object[key], below: this.state.trail });
    this.set(object, key, value);
  }

  /** The top absorbs any subtraction. */
  addCost(value, amount) {
    if (value.cost < this.state.top) this.setTrailed(value, "cost", value.cost + amount);
  }

  apply(event) {
    const { state } = this;
    const value = event.value && this.value(event.value);
    const cost = event.cost === undefined ? undefined : readCost(event.cost);
    const ends = variablesOf(event);
    const constraint = ends.length === 2 ? this.constraints.get(pairKey(...ends)) : undefined;
    if (constraint && event.event !== "queued") this.set(state, "constraint", constraint);

    switch (event.event) {
      case "queued":
      case "dequeued": {
        const key = [event.item, event.value ?? event.variable, event.other].join();
        const before = this.queue[key] ?? [];
        const after = event.event === "queued" ? [...before, this.position] : before.slice(0, -1);
        return this.setTrailed(this.queue, key, after.length ? after : undefined);
      }
      case "revision":
        return this.set(state, "revisions", state.revisions + 1);
      case "check": {
        const pair = ends[0] < ends[1] ? [event.value[1], event.with[1]] : [event.with[1], event.value[1]];
        this.set(constraint.checks, pair, (constraint.checks[pair] ?? 0) + 1);
        return this.set(state, "checks", state.checks + 1);
      }
      case "support":
      case "full-support":
        return this.setTrailed(constraint.supports, event.value, event.with[1]);
      case "activation":
        this.setTrailed(state, "active", state.active + 1);
        return this.setTrailed(value, "fate", "active");
      case "removal":
        if (value.fate === "removed") return;
        if (value.fate === "active") this.setTrailed(state, "active", state.active - 1);
        this.setTrailed(state, "removed", state.removed + 1);
        return this.setTrailed(value, "fate", "removed");
      case "projection":
      case "extension": {
        const amount = event.event === "projection" ? cost : -cost;
        if (cost !== FORBIDDEN) {
          this.setTrailed(constraint.moved, event.value, (constraint.moved[event.value] ?? 0n) + amount);
        }
        return this.addCost(value, amount);
      }
      case "unary-projection":
        for (const each of this.variables[event.variable].values) {
          if (["active", "assigned"].includes(this.fate(each))) this.addCost(each, -cost);
        }
        return this.setTrailed(state, "bound", state.bound + cost);
      case "conflict": {
        // A lazy search may find this far below the assignment that causes it, so it is filed with that variable.
        const other = this.variables[event.other];
        this.set(other, "conflicts", { value, below: other.conflicts });
        return this.shiftCount(value, this.unit);
      }
      case "directed-count":
      case "directed-discount":
        return this.setTrailed(value, "directed", (value.directed ?? 0n) + (event.event === "directed-count" ? this.unit : -this.unit));
      case "bound":
        return this.setTrailed(state, "bound", cost);
      case "assignment":
        this.set(state, "nodes", state.nodes + 1);
        this.set(state, "path", { value, trail: state.trail, below: state.path });
        return this.setTrailed(value.variable, "assigned", value);
      case "backtrack":
        return this.backtrack();
      case "solution":
        this.set(state, "best", cost);
        return this.set(state, "top", this.run.kind === "soft" ? cost : state.top);
    }
  }

  shiftCount(value, amount) {
    this.set(value, "cost", value.cost + amount);
  }

  backtrack() {
    const { value, trail, below } = this.state.path;
    for (let entry = this.state.trail; entry !== trail; entry = entry.below) this.set(entry.object, entry.key, entry.old);
    for (let entry = value.variable.conflicts; entry; entry = entry.below) this.shiftCount(entry.value, -this.unit);
    this.set(value.variable, "conflicts", null);
    this.set(this.state, "trail", trail);
    this.set(this.state, "path", below);
  }
}
