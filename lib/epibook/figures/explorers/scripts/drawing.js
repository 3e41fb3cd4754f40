// Charts in SVG, and numbers in words.
//
// A series is {name, colour, values}, and in a line chart may have a band, {lower, upper}.
const Drawing = (() => {
  const COLOURS = ["var(--blue)", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
  const GREY = "var(--grey)";
  const [HEIGHT, LEFT, RIGHT, TOP, BOTTOM, GAP] = [220, 46, 14, 28, 38, 16];

  const figures = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
  const compact = new Intl.NumberFormat("en", { maximumSignificantDigits: 3, notation: "compact" });
  const count = (value) => figures.format(Math.abs(value) < 10 ? Math.round(10 * value) / 10 + 0 : Math.round(value));
  const percent = (share) => `${figures.format(100 * share)}%`;
  const brief = (value) => compact.format(value).replace("K", "k");

  function add(parent, tag, attributes, text = "") {
    const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return parent.appendChild(node);
  }

  const label = (svg, x, y, text, anchor = "middle") => add(svg, "text", { x, y, "text-anchor": anchor }, text);

  // Round numbers from 0 that reach `most`.
  function ticks(most) {
    const power = 10 ** Math.floor(Math.log10(most / 5));
    const step = power * [1, 2, 5, 10].find((factor) => 5 * factor * power >= most * (1 - 1e-9));
    return Array.from({ length: Math.ceil(most / step - 1e-9) + 1 }, (_, at) => at * step);
  }

  // A titled frame with its vertical axis. It is as wide as its room, so text keeps its size.
  function frame(parent, { title, description, across, series, format = brief, least = 0, wide }) {
    const room = Number(parent.dataset.width);
    const width = wide || room < 560 ? room : Math.floor((room - GAP) / 2);
    const svg = add(parent, "svg", { width, height: HEIGHT, role: "img", "aria-label": `${title}. ${description}` });
    add(svg, "text", { x: 0, y: 14, class: "title" }, title);
    label(svg, (LEFT + width - RIGHT) / 2, HEIGHT - 4, across);
    const levels = ticks(Math.max(least, ...series.map((one) => Math.max(...(one.upper ?? []), ...one.values))) || 1);
    const y = (value) => HEIGHT - BOTTOM - ((HEIGHT - BOTTOM - TOP) * value) / levels.at(-1);
    for (const level of levels) {
      add(svg, "line", { x1: LEFT, x2: width - RIGHT, y1: y(level), y2: y(level), class: "grid" });
      label(svg, LEFT - 5, y(level) + 4, format(level), "end");
    }
    return { svg, y, span: width - LEFT - RIGHT };
  }

  // Labels [x, text] along the bottom, or every second or third where they would touch.
  function bottomLabels(svg, labels, span) {
    const widest = 6.5 * Math.max(...labels.map(([, text]) => text.length)) + 4;
    const every = Math.ceil((widest * labels.length) / span);
    labels.forEach(([x, text], at) => at % every || label(svg, x, HEIGHT - BOTTOM + 15, text));
  }

  // A value for each day. `days` labels some, as [day, text]. `marks` are {from, to, text}:
  // a shaded period or, with no `to`, a dotted line. `level` is a horizontal line.
  function lines(parent, chart) {
    const { svg, y, span } = frame(parent, chart);
    const { series, days, marks = [], level } = chart;
    const x = (day) => LEFT + (span * day) / Math.max(1, series[0].values.length - 1);
    const points = (values) => Array.from(values, (value, day) => `${x(day).toFixed(1)},${y(value).toFixed(1)}`);
    bottomLabels(svg, days.map(([day, text]) => [x(day), text]), span);
    for (const { from, to } of marks) {
      if (to === undefined) add(svg, "line", { x1: x(from), x2: x(from), y1: TOP, y2: y(0), class: "guide" });
      else add(svg, "rect", { x: x(from), y: TOP, width: x(to) - x(from), height: y(0) - TOP, class: "period" });
    }
    if (level) add(svg, "line", { x1: LEFT, x2: LEFT + span, y1: y(level), y2: y(level), class: "guide" });
    for (const { colour, lower, upper } of series.filter((one) => one.lower)) {
      add(svg, "polygon", { points: [...points(upper), ...points(lower).reverse()].join(" "), style: `fill: ${colour}`, class: "band" });
    }
    for (const { colour, values } of series) {
      add(svg, "polyline", { points: points(values).join(" "), style: `stroke: ${colour}` });
    }
    marks.forEach(({ from, text }, row) => {
      const side = x(from) > LEFT + 0.6 * span ? -1 : 1;
      label(svg, x(from) + 4 * side, TOP + 13 + 14 * row, text, side > 0 ? "start" : "end").classList.add("mark");
    });
  }

  // A bar of each series in each of `groups`. Pointing at one gives its value.
  function bars(parent, chart) {
    const { svg, y, span } = frame(parent, chart);
    const { series, groups, format = count } = chart;
    const slot = span / groups.length;
    const width = (0.8 * slot) / series.length;
    bottomLabels(svg, groups.map((text, at) => [LEFT + (at + 0.5) * slot, text]), span);
    series.forEach(({ name, colour, values }, place) =>
      values.forEach((value, at) => {
        const box = { x: LEFT + (at + 0.1) * slot + place * width, y: y(value), width: 0.92 * width, height: y(0) - y(value) };
        add(add(svg, "rect", { ...box, style: `fill: ${colour}` }), "title", {}, `${name}, ${groups[at]}: ${format(value)}`);
      }),
    );
  }

  function legend(parent, series) {
    const list = Controls.add(parent, "div", { className: "explorer-legend" });
    for (const { name, colour } of series) {
      Controls.add(list, "span", { textContent: name }).style.setProperty("--colour", colour);
    }
  }

  return { COLOURS, GREY, count, percent, add, label, ticks, lines, bars, legend };
})();
