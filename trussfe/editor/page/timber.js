// The timber, plates, supports and dimensions, with their utilisation.

import { bounds, camera, toScreen } from "./camera.js";
import { svg } from "./dom.js";
import { axes, dot, line, pixels, shifted } from "./shapes.js";

/** They darken as they rise, and a failure is hatched, so that no hue need be told from another. */
export const BANDS = [0.25, 0.5, 0.7, 0.85, 1];

/** In pixels: room for a support and its label. */
const BELOW_SUPPORT = 54;

/** @param {number | undefined} utilisation */
export function band(utilisation) {
  if (utilisation === undefined) return "plain";
  return utilisation > 1 ? "fails" : `band-${BANDS.findIndex((top) => utilisation <= top)}`;
}

/** @param {Item[]} items The worst first. @param {string} kind @param {string} name */
export const worstOf = (items, kind, name) => items.find((item) => item.kind === kind && item.name === name);

/** @param {Member} member @param {Item[]} items @param {Part | undefined} selected */
function piece(member, items, selected) {
  const worst = worstOf(items, "member", member.name);
  const isSelected = selected?.kind === "member" && selected.name === member.name;
  const shape = member.outline
    ? svg("polygon", { points: pixels(member.outline), class: `wood ${band(worst?.utilisation)}` })
    : line(member.ends, "bar");
  const attributes = {
    class: isSelected ? "member selected" : "member",
    "data-member": member.name,
    "data-key": `member ${member.name}`,
    tabindex: 0,
    role: "button",
    "aria-label": `Member ${member.name}${worst ? `, utilisation ${worst.ratio}` : ""}`,
  };
  return svg("g", attributes, line(member.ends, "reach"), shape);
}

/** @param {Member} member */
function hinges(member) {
  const { along } = axes(member.ends);
  return member.ends.map((end, i) => member.hinges[i] && dot(shifted(end, along, i ? -15 : 15), 3, { class: "hinge" }));
}

/** How far the timber reaches below a node, in pixels. @param {Drawing} drawing @param {string} node */
export function drop(drawing, node) {
  const depths = drawing.members.filter((member) => member.nodes.includes(node)).map((member) => member.depth);
  return (Math.max(0, ...depths) / 2) * camera.scale;
}

/** @param {Drawing} drawing @param {Support} support */
function support(drawing, { node, kind, angle }) {
  const [x, y] = toScreen(drawing.nodes[node]);
  const body = kind === "fixed" ? "M-12 0h24v8h-24z" : "M0 0l10 16h-20z";
  const ground = kind === "roller" ? "M-15 21h30" : `M-15 ${kind === "fixed" ? 8 : 16}h30`;
  const transform = `translate(${x} ${y}) rotate(${-angle}) translate(0 ${drop(drawing, node)})`;
  return svg("path", { d: body + ground, transform, class: "support" });
}

/** @param {Plate} plate @param {boolean} isColoured */
function nailPlate(plate, isColoured) {
  const style = `plate ${isColoured ? band(plate.utilisation) : "steel"}`;
  return svg("polygon", { points: pixels(plate.outline), class: style, "data-node": plate.node });
}

/** @param {Drawing} drawing @param {Item[]} items @param {Plate[]} plates
 * @param {Part | undefined} selected @param {boolean} isFrame */
export function timber(drawing, items, plates, selected, isFrame) {
  return svg(
    "g",
    { class: "timber" },
    ...drawing.supports.map((each) => support(drawing, each)),
    ...drawing.members.map((member) => piece(member, items, selected)),
    ...plates.map((plate) => nailPlate(plate, items.length > 0)),
    ...(isFrame ? drawing.members.flatMap(hinges) : []),
  );
}

/** @param {Drawing} drawing @param {Item[]} items @param {import("./shapes.js").Labels} labels */
export function labelUtilisation(drawing, items, labels) {
  const members = new Map(drawing.members.map((member) => [member.name, member]));
  const { left, right, low, high } = bounds(Object.values(drawing.nodes));
  for (const item of items.filter((each) => each.working)) {
    const fails = item.utilisation > 1;
    const text = fails ? `${item.ratio} fails` : item.ratio;
    const member = item.kind === "member" && members.get(item.name);
    const node = item.kind === "node" && drawing.nodes[item.name];
    if (member) {
      const { middle, across } = axes(member.ends);
      const side = Math.sign(across[1]) * (member.role === "top" ? 1 : member.role === "bottom" ? -1 : 0);
      labels.add(
        shifted(middle, across, side * ((member.depth * camera.scale) / 2 + 16)),
        text,
        fails ? "pill failing" : "pill",
      );
    } else if (node) {
      const isHeld = drawing.supports.some((each) => each.node === item.name);
      const isBelow = item.part === "bearing" || (!isHeld && node[1] < low + 0.3 * (high - low));
      const away = drop(drawing, item.name) + (item.part === "bearing" ? 36 : isHeld ? 30 : 22);
      const outwards = isBelow || isHeld ? 0 : Math.sign(Math.round(node[0] - (left + right) / 2));
      labels.add(
        shifted(node, [outwards, isBelow ? -1 : 1], away),
        `${item.part} ${text}`,
        fails ? "pill failing" : "minor",
      );
    }
  }
}

/** @param {Point} from @param {Point} to @param {import("./shapes.js").Labels} labels */
function dimension(from, to, labels) {
  const { across, middle, length } = axes([from, to]);
  const ticks = [from, to].map((end) => line([shifted(end, across, 5), shifted(end, across, -5)], ""));
  labels.add(middle, length.toFixed(0), "pill measure");
  return svg("g", { class: "dimension" }, line([from, to], ""), ...ticks);
}

/** Under the frame, its bottom chord's nodes and its supports; beside it, its height over the supports.
 * @param {Drawing} drawing @param {import("./shapes.js").Labels} labels */
export function dimensions(drawing, labels) {
  const { right, low, high } = bounds(Object.values(drawing.nodes));
  const supported = drawing.supports.map((each) => drawing.nodes[each.node]);
  const webs = new Set(drawing.members.filter((each) => each.role === "web").flatMap((each) => each.nodes));
  const feet = drawing.members.filter((each) => each.role === "bottom").flatMap((each) => each.nodes);
  const points = feet.filter((node) => webs.has(node)).map((node) => drawing.nodes[node]);
  const chains = [[...supported, ...points], supported].map((chain) => [...new Set(chain.map(([x]) => Math.round(x)))]);
  if (chains[0].length === chains[1].length) chains.pop();
  const underSupports = drawing.supports.map(({ node }) => drop(drawing, node) + BELOW_SUPPORT);
  const clear = Math.max(BELOW_SUPPORT, ...underSupports);
  const drawn = chains.flatMap((chain, row) => {
    const y = low - (clear + 22 * row) / camera.scale;
    const xs = chain.toSorted((a, b) => a - b);
    return xs.slice(1).map((x, i) => dimension([xs[i], y], [x, y], labels));
  });
  const base = supported.length ? bounds(supported).low : low;
  const room = camera.isHeld ? Infinity : camera.width - toScreen([right, 0])[0];
  const x = right + Math.min(42, room - 18) / camera.scale;
  return svg("g", {}, ...drawn, high > base && dimension([x, base], [x, high], labels));
}
