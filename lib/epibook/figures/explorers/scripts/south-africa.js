// A region, a change in mobility and its date give Rt and deaths, for each of the fit's draws.
explorer("south-africa", (data) => {
  const { sum, dot, summarise } = Models;
  const { count } = Drawing;
  const DAY_MS = 86400000;
  const last = data.days - 1;
  const dateOf = (day) => new Date(Date.parse(data.firstDate) + day * DAY_MS);
  const iso = (day) => dateOf(day).toISOString().slice(0, 10);
  const dayOf = (text) => (/^\d{4}-\d\d-\d\d$/.test(text) ? (Date.parse(text) - Date.parse(data.firstDate)) / DAY_MS : NaN);
  const writer = (parts) => {
    const format = new Intl.DateTimeFormat("en-GB", { ...parts, timeZone: "UTC" });
    return (day) => format.format(dateOf(day));
  };
  const [spelt, month] = [writer({ day: "numeric", month: "short", year: "numeric" }), writer({ month: "short" })];
  const [generation, toDeath] = [data.generation, data.toDeath].map((weights) => Float64Array.from(weights));

  // Days are counted from the region's first. `scale` multiplies its indexes from `start` on.
  function project(region, start, scale) {
    const days = region.indexes.length;
    const [deaths, rt] = [0, 1].map(() => region.r0.map(() => new Float64Array(days)));
    const reproduction = new Float64Array(days);
    region.r0.forEach((r0, draw) => {
      for (let day = 0; day < days; day++) {
        const damping = dot(region.effects[draw], region.indexes[day]) * (day < start ? 1 : scale);
        reproduction[day] = (2 * r0) / (1 + Math.exp(damping));
      }
      const own = { seeds: region.seeds[draw], ifr: region.ifr[draw], population: region.population };
      Models.renew({ ...own, reproduction, seedDays: data.seedDays, generation, toDeath }, deaths[draw], rt[draw]);
    });
    const column = new Float64Array(deaths.length);
    const daily = (draws) =>
      region.indexes.map((_, day) => {
        for (let draw = 0; draw < draws.length; draw++) column[draw] = draws[draw][day];
        return summarise(column);
      });
    return { deaths: daily(deaths), rt: daily(rt), totals: deaths.map(sum) };
  }

  const unchanged = new Map();
  function compute({ region: name, start, scale }) {
    const region = data.regions.find((one) => one.name === name);
    if (!unchanged.has(name)) unchanged.set(name, project(region, 0, 1));
    const before = unchanged.get(name);
    const from = Math.max(0, start - region.first);
    return { region, from, before, after: scale === 1 ? before : project(region, from, scale) };
  }

  const tile = (label, { mean, lower, upper }, text) => [label, text(mean), `${text(lower)} to ${text(upper)}`];

  return {
    controls: [
      { name: "region", label: "Region", value: data.regions[0].name, options: data.regions.map(({ name, label }) => [name, label]) },
      {
        name: "scale", label: "Staying at home", value: data.scale, min: 0, max: data.largestScale, step: 0.05,
        show: (scale) => ({ 0: "as normal", 1: "no change" })[scale] ?? `${Math.round(100 * Math.abs(scale - 1))}% ${scale < 1 ? "less" : "more"}`,
      },
      { name: "start", label: "From", value: data.start, min: 0, max: last, step: 1, show: spelt, write: iso, read: dayOf },
    ],
    compute,
    headlines({ region, from, before, after }, { scale }) {
      const day = scale === 1 ? data.end - region.first : from;
      const signed = (deaths) => (deaths >= 0.05 ? "+" : "") + count(deaths);
      return [
        tile(`Rt on ${spelt(region.first + day)}`, after.rt[day], (rt) => rt.toFixed(2)),
        tile(`Deaths by ${spelt(last)}`, summarise(after.totals), count),
        tile("Extra deaths, compared with no change", summarise(after.totals.map((total, draw) => total - before.totals[draw])), signed),
      ];
    },

    draw(charts, { region, from, before, after }) {
      const scenarios = [["No change", after === before ? Drawing.COLOURS[0] : Drawing.GREY, before], ["Your scenario", Drawing.COLOURS[0], after]].slice(0, after === before ? 1 : 2);
      const series = (quantity) =>
        scenarios.map(([name, colour, one]) => {
          const [values, lower, upper] = ["mean", "lower", "upper"].map((key) => one[quantity].map((day) => day[key]));
          return { name, colour, values, lower, upper };
        });
      const days = region.indexes.flatMap((_, day) => (iso(region.first + day).endsWith("-01") ? [[day, month(region.first + day)]] : []));
      const marks = [{ from: data.end - region.first, text: "Data end" }, ...(after === before ? [] : [{ from, text: "Change" }])];
      const common = { days, marks, across: `${spelt(region.first)} to ${spelt(last)}`, description: `${region.label}: the mean and its 95% interval.` };
      Drawing.lines(charts, { ...common, title: "Rt: above 1, infections grow", series: series("rt"), level: 1, least: 1.5 });
      Drawing.lines(charts, { ...common, title: "Expected deaths a day", series: series("deaths") });
      Drawing.legend(charts, series("rt"));
    },

    table: ({ region, before, after }) =>
      Object.entries({ "No change": before, Explorer: after }).flatMap(([scenario, one]) =>
        ["rt", "deaths"].flatMap((quantity) =>
          one[quantity].map((summary, day) => ({ scenario, quantity, region: region.name, date: iso(region.first + day), ...summary })),
        ),
      ),

    parameters: ({ start, scale }) => ({ own_scenarios: `[{name: Explorer, start: ${iso(start)}, scale: ${scale}}]` }),

    python: ({ region, start, scale }) => [
      "from datetime import date",
      "from epibook import renewal",
      "",
      'fit = renewal.Fit.load("fit.zip")  # from the downloads at the foot of this page',
      `change = renewal.Scenario("Explorer", date.fromisoformat("${iso(start)}"), scale=${scale})`,
      `epidemics = renewal.project(fit, change, until="${iso(last)}", draws=${data.regions[0].r0.length})`,
      `print(epidemics.total_deaths().set_index("region").loc[${JSON.stringify(region)}])`,
    ],
  };
});
