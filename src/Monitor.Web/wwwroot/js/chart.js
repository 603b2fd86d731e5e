import { addGestures } from "./chart-gestures.js";

/**
 * @typedef {object} Spec The JSON of ChartSpec.cs.
 * @property {"time" | "number"} xKind
 * @property {number} xMin
 * @property {number} xMax
 * @property {string | null} xTitle
 * @property {"percent" | "kr" | "number"} yKind
 * @property {number} yMin
 * @property {number} yMax
 * @property {boolean} steps
 * @property {Line[]} series
 * @property {Mark[]} marks
 * @property {{url: string, upToX: number} | null} link
 *
 * @typedef {object} Line
 * @property {string} name
 * @property {[number, number | null][]} points
 * @property {boolean} dashed
 * @property {boolean} isExpected
 * @property {string | null} tone
 * @property {"broad" | "fine" | "dash-dot" | null} stroke
 *
 * @typedef {{x: number | null, y: number | null, tone: string, label: string}} Mark
 */

/** A slow machine draws less often, or its charts would leave the page no time for alarms and clicks. */
const REST_PER_DRAW = 3;
const LONGEST_REST_MS = 5000;

/** @type {Promise<unknown> | undefined} */
let library;

/** ApexCharts is half a megabyte, so only pages with a chart load it. */
function loadLibrary() {
  library ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = new URL("../lib/apexcharts.min.js", import.meta.url).href;
    script.onload = resolve;
    script.onerror = reject;
    document.head.append(script);
  });
  return library;
}

/** @param {HTMLElement | null} element Null if the page was left before this call arrived. */
export function createChart(element) {
  /** @type {ApexCharts | undefined} */
  let chart;
  /** @type {Spec | undefined} */
  let waiting;
  /** @type {Spec | undefined} */
  let drawn;
  let drawnSize = "";
  let inspectedUntil = 0;
  let restsUntil = 0;

  /** @param {Spec} spec */
  async function draw(spec) {
    await loadLibrary();
    if (!element?.isConnected) return;
    // A redraw takes the tooltip away, so it waits while the pointer moves over the chart, but not for a parked one.
    const isZoomed = drawn !== undefined && spec.xMax - spec.xMin !== drawn.xMax - drawn.xMin;
    const mustWait = performance.now() < Math.max(inspectedUntil, restsUntil);
    waiting = chart && !isZoomed && mustWait ? spec : undefined;
    if (waiting) return;
    drawn = spec;
    drawnSize = sizeOf(element);
    element.classList.toggle("chart-linked", spec.link !== null);
    const startedAt = performance.now();
    if (chart) {
      await chart.updateOptions(options(spec, element), false, false);
    } else {
      chart = new window.ApexCharts(element, options(spec, element));
      await chart.render();
    }
    const took = performance.now() - startedAt;
    restsUntil = performance.now() + Math.min(REST_PER_DRAW * took, LONGEST_REST_MS);
  }

  element?.addEventListener("pointermove", () => {
    inspectedUntil = performance.now() + 3000;
  });
  if (element) addGestures(element, () => drawn);
  const catchUp = setInterval(() => {
    if (!element?.isConnected) destroy();
    else if (waiting) draw(waiting);
    else if (drawn && sizeOf(element) !== drawnSize) draw(drawn);
  }, 1000);

  function destroy() {
    clearInterval(catchUp);
    chart?.destroy();
    chart = undefined;
  }

  return { draw, destroy };
}

/**
 * ApexCharts follows a change of width by itself, but keeps its height and its type size.
 * @param {HTMLElement} element
 */
function sizeOf({ parentElement: frame }) {
  return `${frame?.clientWidth} ${frame?.clientHeight}`;
}

/**
 * @param {Spec} spec
 * @param {HTMLElement} element
 */
function options(spec, element) {
  const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
  const style = { fontSize: `${0.8 * rem}px` };
  const isTime = spec.xKind === "time";
  const times = spec.xMax - spec.xMin > 2 * DAY_MS ? DAYS : HOURS;
  return {
    chart: {
      type: "line",
      height: element.parentElement?.clientHeight,
      parentHeightOffset: 0,
      fontFamily: "inherit",
      foreColor: "var(--text-soft)",
      animations: { enabled: false },
      toolbar: { show: false },
      zoom: { enabled: false },
    },
    series: spec.series.map(({ name, points }) => ({ name, data: points })),
    colors: spec.series.map(({ tone }, index) => `var(--${tone ?? `series-${index % 5}`})`),
    fill: { opacity: 1 },
    stroke: {
      width: spec.series.map(({ stroke }) => rem * widthOf(stroke)),
      curve: spec.series.map(({ isExpected }) => (spec.steps && !isExpected ? "stepline" : "straight")),
      dashArray: spec.series.map(dashesOf),
    },
    markers: { showNullDataPoints: false, hover: { size: 4 } },
    legend: { show: false },
    grid: { borderColor: "var(--grid)", padding: { top: -rem / 2, bottom: -rem / 3, right: rem * 1.2 } },
    xaxis: {
      type: "numeric",
      min: spec.xMin,
      max: spec.xMax,
      tickAmount: isTime ? (element.clientWidth < 30 * rem ? 3 : 6) : 5,
      title: { text: spec.xTitle ?? undefined, style: { ...style, fontWeight: 400 } },
      labels: { style, rotate: 0, formatter: isTime ? clock(times.axis) : plain },
      axisBorder: { show: false },
      axisTicks: { show: false },
      tooltip: { enabled: false },
    },
    yaxis: {
      min: spec.yMin,
      max: spec.yMax,
      tickAmount: 4,
      labels: { style, minWidth: 2.8 * rem, maxWidth: 3.6 * rem, formatter: AXIS[spec.yKind] },
    },
    tooltip: {
      x: { formatter: isTime ? clock(times.tooltip) : plain },
      y: { formatter: (/** @type {number | null} */ y) => (y === null ? "no data" : VALUE[spec.yKind](y)) },
    },
    annotations: annotations(spec.marks, rem),
  };
}

/** @param {Line} line */
function dashesOf({ dashed, stroke }) {
  if (stroke === "dash-dot") return "10 3 2 3";
  return dashed ? 5 : 0;
}

/**
 * @param {Mark[]} marks
 * @param {number} rem
 */
function annotations(marks, rem) {
  const colour = (/** @type {Mark} */ mark) => `var(--${mark.tone})`;
  const dash = (/** @type {Mark} */ mark) => (mark.tone === "critical" ? 2 : 6);
  return {
    yaxis: marks
      .filter((mark) => mark.x === null)
      .map((mark) => ({ y: mark.y, borderColor: colour(mark), borderWidth: 1.5, strokeDashArray: dash(mark) })),
    xaxis: marks
      .filter((mark) => mark.y === null)
      .map((mark) => ({
        x: mark.x,
        borderColor: colour(mark),
        strokeDashArray: dash(mark),
        label: {
          text: mark.label,
          orientation: "horizontal",
          borderWidth: 0,
          style: { background: "transparent", color: colour(mark), fontSize: `${0.8 * rem}px` },
        },
      })),
    points: marks
      .filter((mark) => mark.x !== null && mark.y !== null)
      .map((mark) => ({
        x: mark.x,
        y: mark.y,
        marker: { size: rem / 2.8, fillColor: colour(mark), strokeColor: "var(--panel)" },
      })),
  };
}

/** @param {number | string} value */
const plain = (value) => String(Number(Number(value).toPrecision(3)));

/** @type {Record<Spec["yKind"], (y: number) => string>} */
const AXIS = { percent: (y) => `${plain(y * 100)} %`, kr: (y) => y.toFixed(2), number: plain };

/**
 * Values round towards the worse side, as everywhere in the console.
 * @type {Record<Spec["yKind"], (y: number) => string>}
 */
const VALUE = {
  percent: (y) => `${(Math.min(999, Math.floor(y * 1000)) / 10).toFixed(1)} %`,
  kr: (y) => (Math.ceil(y * 1000 - 1e-9) / 1000).toFixed(3),
  number: plain,
};

const DAY_MS = 86_400_000;

/** @typedef {{axis: Intl.DateTimeFormatOptions, tooltip: Intl.DateTimeFormatOptions}} TimeFormats */

/** @type {TimeFormats} */
const HOURS = { axis: { timeStyle: "short" }, tooltip: { timeStyle: "medium" } };

/** @type {TimeFormats} */
const DAYS = { axis: { day: "numeric", month: "short" }, tooltip: { dateStyle: "medium", timeStyle: "short" } };

/** @param {Intl.DateTimeFormatOptions} parts */
function clock(parts) {
  const format = new Intl.DateTimeFormat("en-GB", {
    timeZone: document.querySelector("[data-zone]")?.getAttribute("data-zone") ?? "UTC",
    ...parts,
  });
  return (/** @type {number | string} */ time) => (Number.isFinite(Number(time)) ? format.format(Number(time)) : "");
}

/**
 * In rem.
 * @param {string | null} stroke
 */
function widthOf(stroke) {
  if (stroke === "broad") return 0.45;
  return stroke === "fine" ? 0.07 : 0.125;
}
