// The state graph of a small machine, with the current state and its transitions.

import { fill, html, part, svg } from "./dom.js";

/** @typedef {{x: number, y: number}} Point */

const STATE_RADIUS = 17;
const EDGE_LENGTH = 105;

/**
 * Places states so that their distances on the page follow those in the graph, by stress
 * majorization from a circle.
 * @param {number[][]} successors
 */
function layOut(successors) {
  const count = successors.length;
  /** @type {number[][]} */
  const hops = successors.map((_, a) => successors.map((_, b) => (a === b ? 0 : count)));
  successors.forEach((targets, a) => {
    for (const b of targets) hops[a][b] = hops[b][a] = Math.min(hops[a][b], 1);
  });
  for (let via = 0; via < count; via++) {
    for (const row of hops) row.forEach((old, b) => (row[b] = Math.min(old, row[via] + hops[via][b])));
  }
  const points = hops.map((_, k) => {
    const angle = (2 * Math.PI * k) / count;
    return { x: -Math.cos(angle), y: -Math.sin(angle) };
  });
  for (let round = 0; round < 200 && count > 1; round++) {
    points.forEach((point, a) => {
      let [x, y, total] = [0, 0, 0];
      points.forEach((other, b) => {
        if (a === b) return;
        const weight = hops[a][b] ** -2;
        const stretch = hops[a][b] / (Math.hypot(point.x - other.x, point.y - other.y) || 1);
        x += weight * (other.x + stretch * (point.x - other.x));
        y += weight * (other.y + stretch * (point.y - other.y));
        total += weight;
      });
      Object.assign(point, { x: x / total, y: y / total });
    });
  }
  const extent = (/** @type {"x" | "y"} */ axis) =>
    Math.max(...points.map((p) => p[axis])) - Math.min(...points.map((p) => p[axis]));
  // A dense graph needs longer edges, or its states would touch.
  const room = Math.sqrt(count / ((extent("x") + 0.5) * (extent("y") + 0.5)));
  const scale = EDGE_LENGTH * Math.max(1, 0.8 * room);
  const isTall = extent("y") > extent("x");
  return points.map(({ x, y }) => ({ x: scale * (isTall ? y : x), y: scale * (isTall ? x : y) }));
}

/** @param {Point} from @param {number} angle @param {number} distance */
function toward({ x, y }, angle, distance) {
  return `${x + distance * Math.cos(angle)} ${y + distance * Math.sin(angle)}`;
}

/** An arrow bends, so that the one back does not hide it. @param {Point} a @param {Point} b */
function arrow(a, b) {
  const [rim, tip] = [STATE_RADIUS, STATE_RADIUS + 2];
  if (a === b) {
    const out = Math.atan2(a.y, a.x);
    const bulge = `${toward(a, out - 0.6, 62)} ${toward(a, out + 0.6, 62)}`;
    return `M${toward(a, out - 0.45, rim)}C${bulge} ${toward(a, out + 0.45, tip)}`;
  }
  const angle = Math.atan2(b.y - a.y, b.x - a.x);
  const middle = toward(a, angle - 0.22, Math.hypot(b.x - a.x, b.y - a.y) / 2);
  return `M${toward(a, angle - 0.22, rim)}Q${middle} ${toward(b, angle + Math.PI + 0.22, tip)}`;
}

/** @param {PageData} data @returns {(now: Memory, next: Memory) => void} */
export function makeGraph({ machine, side }) {
  const labels = machine?.labels;
  if (!machine || !labels || machine.states.length === 0) return () => {};
  part("graph-card").hidden = false;
  const successors = machine.states.map(([, list]) => [...new Set(list.map(([, , to]) => to))]);
  const points = layOut(successors);
  /** @param {Transition} transition */
  const label = ([guard, emit]) =>
    labels.guards[guard] + (emit === null ? "" : ` / ${labels.emits[emit]}`);
  const edges = successors.flatMap((targets, from) =>
    targets.map((to) => {
      const texts = machine.states[from][1].filter((each) => each[2] === to).map(label);
      const title = svg("title", {}, texts.join("\n"));
      return { from, to, element: svg("path", { d: arrow(points[from], points[to]) }, title) };
    }),
  );
  const starts = new Set(machine.initial === null ? machine.starts.map((t) => t[2]) : [machine.initial]);
  const states = points.map(({ x, y }, id) => {
    const radii = starts.has(id) ? [STATE_RADIUS, STATE_RADIUS - 3.5] : [STATE_RADIUS];
    const rings = radii.map((r) => svg("circle", { r }));
    return svg("g", { transform: `translate(${x} ${y})` }, ...rings, svg("text", {}, `${id}`));
  });
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [left, top] = [Math.min(...xs) - 58, Math.min(...ys) - 58];
  const [width, height] = [Math.max(...xs) + 58 - left, Math.max(...ys) + 58 - top];
  const head = { id: "head", viewBox: "0 0 8 8", refX: 7, refY: 4, orient: "auto" };
  const size = { markerUnits: "userSpaceOnUse", markerWidth: 9, markerHeight: 9 };
  const marker = svg("marker", { ...head, ...size }, svg("polygon", { points: "0,0.5 8,4 0,7.5" }));
  const box = { viewBox: `${left} ${top} ${width} ${height}`, role: "img", "aria-label": "States" };
  const picture = fill(svg("svg", box), [marker, ...edges.map((edge) => edge.element), ...states]);
  part("graph").append(picture);
  picture.style.maxHeight = `${1.6 * height}px`;

  return (memory, next) => {
    const now = typeof memory === "number" ? memory : machine.initial;
    states.forEach((state, id) => state.classList.toggle("now", id === now));
    for (const { from, to, element } of edges) {
      element.setAttribute("class", from !== now ? "" : to === next ? "taken" : "open");
    }
    const [emit, transitions] = now === null ? [null, machine.starts] : machine.states[now];
    const sets = emit === null ? "" : `, sets ${labels.emits[emit]}`;
    const legend = side === "sys" ? "inputs / outputs" : "outputs / inputs";
    part("graph-note").textContent = now === null ? "before the start" : `in state ${now}${sets}`;
    const rows = transitions.slice(0, 100).map((each) => {
      const text = html("span", { class: "name", title: `${legend}: ${label(each)}` }, label(each));
      return html("div", { class: each[2] === next ? "row taken" : "row" }, text, `→ ${each[2]}`);
    });
    fill(part("transitions"), rows);
  };
}
