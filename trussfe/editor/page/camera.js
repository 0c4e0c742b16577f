// From the frame's millimetres, with y upwards, to the drawing's pixels.

const MARGIN = { side: 64, top: 78, bottom: 106 };
const NARROW = 600;

export const camera = {
  scale: 0.1,
  /** That of the drawing when it was last fitted, in pixels. */
  width: 0,
  /** The pixel of the frame's origin. @type {Point} */
  origin: [0, 0],
  /** Whether the user has zoomed or panned, so that it no longer fits itself to the frame. */
  isHeld: false,
};

/** @param {Point} point @returns {Point} */
export const toScreen = ([x, y]) => [camera.origin[0] + x * camera.scale, camera.origin[1] - y * camera.scale];

/** @param {Point} pixel @returns {Point} */
export const toFrame = ([x, y]) => [(x - camera.origin[0]) / camera.scale, (camera.origin[1] - y) / camera.scale];

/** @param {Point[]} points */
export function bounds(points) {
  const xs = points.length ? points.map(([x]) => x) : [0];
  const ys = points.length ? points.map(([, y]) => y) : [0];
  return { left: Math.min(...xs), right: Math.max(...xs), low: Math.min(...ys), high: Math.max(...ys) };
}

/** @param {Point[]} points @param {number} width @param {number} height */
export function fit(points, width, height) {
  const { left, right, low, high } = bounds(points);
  const across = Math.max(width - (width < NARROW ? 1.2 : 2) * MARGIN.side, 50);
  const up = Math.max(height - MARGIN.top - MARGIN.bottom, 50);
  camera.width = width;
  camera.scale = Math.min(across / Math.max(right - left, 1000), up / Math.max(high - low, 500));
  camera.origin = [
    width / 2 - ((left + right) / 2) * camera.scale,
    MARGIN.top + up / 2 + ((low + high) / 2) * camera.scale,
  ];
}

/** @param {Point} pixel It stays in place. @param {number} factor */
export function zoom(pixel, factor) {
  const [x, y] = toFrame(pixel);
  camera.scale = Math.min(Math.max(camera.scale * factor, 1e-4), 20);
  camera.origin = [pixel[0] - x * camera.scale, pixel[1] + y * camera.scale];
  camera.isHeld = true;
}
