// Costs, events and endings as a reader sees them. All of it is plain text, and reaches the document only as text.

const count = (number) => number.toLocaleString("en");

class Words {
  constructor(network, run) {
    this.network = network;
    this.run = run;
    this.isWeighted = run.kind === "soft" || run.kind === "max-csp";
  }

  name(variable) {
    return this.network.variables[variable].name;
  }

  value([variable, index]) {
    return `${this.name(variable)} = ${this.network.variables[variable].values[index]}`;
  }

  /** A cost with the network's decimals. One that reaches `top` is ⊤. */
  cost(cost, top = FORBIDDEN) {
    if (cost >= top) return "⊤";
    const { decimals } = this.network.units;
    const digits = (cost < 0n ? -cost : cost).toString().padStart(decimals + 1, "0");
    const fraction = digits.slice(digits.length - decimals).replace(/0+$/, "");
    return `${cost < 0n ? "-" : ""}${digits.slice(0, digits.length - decimals)}${fraction && "."}${fraction}`;
  }

  /** A total cost, and the objective that it stands for if that differs. */
  total(cost, top) {
    const { offset, maximising } = this.network.units;
    const objective = (cost + BigInt(offset)) * (maximising ? -1n : 1n);
    const shown = this.cost(cost, top);
    return shown === "⊤" || objective === cost ? shown : `${shown} (objective ${this.cost(objective)})`;
  }

  /** Something that waits in a queue. */
  item(event) {
    switch (event.item) {
      case "arc":
        return `${this.name(event.variable)} → ${this.name(event.other)}`;
      case "demand":
        return `${this.value(event.value)} → ${this.name(event.other)}`;
      case "removed":
        return this.value(event.value);
      default:
        return this.name(event.variable);
    }
  }

  queueName(event) {
    if (this.run.kind !== "soft") return "the queue";
    return event.item === "raised" ? "R" : "Q";
  }

  event(event) {
    const value = event.value && this.value(event.value);
    const partner = event.with && this.value(event.with);
    const name = event.variable === undefined ? undefined : this.name(event.variable);
    const other = event.other === undefined ? undefined : this.name(event.other);
    const cost = event.cost === undefined ? undefined : this.cost(readCost(event.cost));
    switch (event.event) {
      case "queued":
        return {
          arc: `The arc ${name} → ${other} joins the queue.`,
          variable: `${name} joins ${this.queueName(event)}: its neighbours must be revised against it.`,
          raised: `${name} joins R: its earlier neighbours need full supports in it.`,
          removed: `The removal of ${value} joins the queue.`,
          demand: `${value} needs a support in ${other}, and joins the queue.`,
        }[event.item];
      case "dequeued":
        return `Take ${this.item(event)} from ${this.queueName(event)}.`;
      case "revision":
        return `Seek supports for ${name} in ${other}.`;
      case "check":
        if (this.isWeighted) return `Check ${value} with ${partner}: the pair costs ${cost}.`;
        return `Check ${value} with ${partner}: ${event.cost === null ? "forbidden" : "allowed"}.`;
      case "support":
        return `${value} is supported by ${partner}.`;
      case "full-support":
        return `${value} takes ${partner} as its full support: no value is cheaper, pair and unary cost together.`;
      case "activation":
        return `Activate ${value}.`;
      case "removal":
        return `Remove ${value}: ${
          {
            unary: `${event.term} forbids it`,
            "no-support": `it has no support in ${other}`,
            decision: "the search has tried it",
            bound: "with it, the lower bound would reach the upper bound",
            inference: "the propagator rules it out",
          }[event.cause]
        }.`;
      case "wipeout":
        if (name !== undefined) return `Wipe-out: ${name} has no value left.`;
        return this.isWeighted ? "Dead end: the lower bound has reached the upper bound." : "A constraint always fails.";
      case "projection":
        return `Project ${cost} onto ${value}, out of its pairs with ${other}.`;
      case "extension":
        return `Extend ${cost} from ${value}, into its pairs with ${other}.`;
      case "unary-projection":
        return `Every value left to ${name} costs at least ${cost}, so that moves to the lower bound.`;
      case "conflict":
        return `${value} conflicts with the value of ${other}, so its count rises.`;
      case "directed-count":
        return `${value} has no support in ${other}, so its count rises.`;
      case "directed-discount":
        return `The constraint now counts at ${other}, so the count of ${value} falls.`;
      case "bound":
        return `The lower bound of this node is ${cost}.`;
      case "assignment":
        return `Try ${value}.`;
      case "backtrack":
        return "Backtrack: undo the last assignment, and what followed from it.";
      case "solution":
        return this.isWeighted ? `A solution of cost ${cost}, which is the new upper bound.` : "A solution.";
      default:
        return "Another step.";
    }
  }

  ending() {
    const { kind, status } = this.run;
    return {
      consistent: kind === "lazy" ? "Done: the active values are arc consistent." : "Done, with no wipe-out.",
      wipeout: "Done: there is no solution.",
      infeasible: "Done: there is no solution.",
      feasible: "Done.",
      optimal: "Done: the best solution is optimal.",
      cut: "The trace is cut here.",
    }[status];
  }
}
