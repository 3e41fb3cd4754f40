// A country, R0, an intervention and vaccination give the curve, deaths and orphans.
// Controls are named as the lesson's parameters are, but for `contacts`, its scaling of "all".
explorer("outbreak", (data) => {
  const { sum, dot, scaled, unpack } = Models;
  const { count, percent } = Drawing;
  const { opening, ages, stageDays, seeded } = data;
  const { days } = opening;
  const inWords = (name) => name.replaceAll("-", " ").replace(/^./, (first) => first.toUpperCase());
  const named = (choices) => Object.keys(choices).map((name) => [name, inWords(name)]);
  const day = (number) => `day ${number}`;
  const dayControl = { min: 0, max: Math.min(365, days - 1), step: 1, show: day };

  const controls = [
    { name: "country", label: "Country", options: data.countries },
    { name: "r0", label: "R0", min: 0.8, max: 5, step: 0.05, show: (r0) => r0.toFixed(2) },
    { name: "intervention", label: "Intervention", options: named(data.factors) },
    {
      name: "contacts", label: "All contacts", value: opening.scaling.all ?? 1, min: 0.2, max: 1, step: 0.05,
      show: (kept) => (kept === 1 ? "not cut" : `${kept < 1 ? "cut" : "raised"} ${percent(Math.abs(1 - kept))}`),
    },
    { name: "start_day", label: "Starting on", ...dayControl },
    { name: "end_day", label: "Ending", value: Math.min(opening.end_day ?? days, days), min: 1, max: days, step: 1, show: (end) => (end < days ? `on ${day(end)}` : "never") },
    { name: "daily_doses_per_100", label: "Daily doses per 100", min: 0, max: 2, step: 0.05, show: (doses) => (doses ? doses.toFixed(2) : "none") },
    { name: "vaccine_order", label: "Vaccinate", options: named(data.vaccineOrders) },
    { name: "vaccine_start_day", label: "First doses on", ...dayControl },
  ].map((control) => ({ value: opening[control.name], ...control }));

  function tidy(settings, moved) {
    if (settings.start_day < settings.end_day) return;
    if (moved === "end_day") settings.start_day = settings.end_day - 1;
    else settings.end_day = settings.start_day + 1;
  }

  // epibook.Vaccination: each turn's age groups are dosed together, once those before are done.
  function campaign(settings, people) {
    const { vaccine_coverage: coverage, vaccine_efficacy: efficacy } = opening;
    const [before, needed] = [[], []];
    let given = 0;
    for (const turn of data.vaccineOrders[settings.vaccine_order]) {
      const doses = (100 * coverage * sum(turn.map((a) => people[a]))) / sum(people);
      for (const a of turn) [before[a], needed[a]] = [given, doses || 1];
      given += doses;
    }
    return (time, a) => {
      const doses = settings.daily_doses_per_100 * Math.max(time - settings.vaccine_start_day, 0);
      return 1 - efficacy * coverage * Math.min(Math.max((doses - before[a]) / needed[a], 0), 1);
    };
  }

  function compute(settings) {
    const [, , position] = data.countries.find(([code]) => code === settings.country);
    const size = (settings.country === opening.country && opening.population / sum(data.people[position])) || 1;
    const [infections, deaths] = [data.people, data.deathsIfInfected].map((table) => table[position].map((people) => size * people));
    const orphans = unpack(data.orphansPerDeath, position).map((children, a) => children * deaths[a]);

    const bySetting = unpack(data.contacts, position);
    const total = (factor) => ages.map((_, a) => ages.map((_, b) => sum(bySetting.map((matrix, s) => matrix[a][b] * factor(s, a, b)))));
    const usual = total(() => 1);
    const changed = total((s, a, b) => settings.contacts * data.factors[settings.intervention][s][a][b]);
    const beta = settings.r0 / stageDays / Models.largestEigenvalue(scaled(usual, data.susceptibility));
    const [free, checked] = [usual, changed].map((matrix) => scaled(matrix, data.susceptibility.map((u) => beta * u)));
    const r = stageDays * Models.largestEigenvalue(checked);
    const stepsPerDay = Math.ceil((3 * (1 + Math.sqrt(Math.max(settings.r0, r)))) / stageDays);

    // Each outcome by age, and by the day of the infection that leads to it.
    function follow(plan) {
      const ever = Models.simulate({ stageDays, seeded, days, stepsPerDay, ...plan });
      const outcome = (ifAllInfected) => {
        const running = ever.map((shares) => dot(shares, ifAllInfected));
        const byAge = ifAllInfected.map((people, a) => people * ever[days][a]);
        return { byAge, total: running[days], daily: running.map((soFar, at) => soFar - (running[at - 1] ?? 0)) };
      };
      return { infections: outcome(infections), deaths: outcome(deaths), orphans: outcome(orphans) };
    }
    const inForce = (at) => at >= settings.start_day && at < settings.end_day;
    return {
      r,
      without: follow({ hazardsOn: () => free }),
      planned: follow({ hazardsOn: (at) => (inForce(at) ? checked : free), unprotected: campaign(settings, infections) }),
    };
  }

  const lastBusyDay = ({ infections: { daily } }) => {
    const peak = Math.max(...daily);
    return daily.findLastIndex((cases) => cases > 0.005 * peak);
  };

  function draw(charts, { r, without, planned }, settings) {
    const series = (values) => [
      { name: "Doing nothing", colour: Drawing.GREY, values: values(without) },
      { name: "Your plan", colour: Drawing.COLOURS[0], values: values(planned) },
    ];
    const busy = Math.max(lastBusyDay(without), lastBusyDay(planned));
    const shown = Math.min(days, [250, 400].find((span) => span > busy && span > settings.start_day) ?? days);
    const intervenes = Math.abs(r - settings.r0) > 1e-6;
    const marks = [
      ...(intervenes ? [{ from: settings.start_day, to: Math.min(settings.end_day, shown), text: `Intervention: R0 ${r.toFixed(2)}` }] : []),
      ...(settings.daily_doses_per_100 && settings.vaccine_start_day < shown ? [{ from: settings.vaccine_start_day, text: "First doses" }] : []),
    ];
    const description = "Your plan beside doing nothing.";
    Drawing.lines(charts, {
      title: `New infections a day${busy === days ? `, not over by day ${days}` : ""}`,
      series: series((one) => one.infections.daily.slice(0, shown + 1)),
      days: Drawing.ticks(shown).filter((at) => at <= shown).map((at) => [at, String(at)]),
      across: "Days since the first cases", marks, description, wide: true,
    });
    const bars = { groups: ages, description };
    Drawing.bars(charts, { ...bars, title: "Deaths", across: "Age", series: series((one) => one.deaths.byAge) });
    Drawing.bars(charts, { ...bars, title: "Children who lose a parent", across: "Parent's age", series: series((one) => one.orphans.byAge) });
    Drawing.legend(charts, series(() => []));
  }

  // The parameters that differ from the lesson's. `text` writes a name as the reader's language does.
  function changes(settings, text) {
    const changed = controls.filter(({ name, value }) => settings[name] !== value).map(({ name }) => name);
    const scaling = Object.entries({ ...opening.scaling, all: settings.contacts }).filter(([, factor]) => factor !== 1);
    return Object.assign({}, ...changed.map((name) => {
      const value = settings[name];
      if (name === "country") return { country: text(value), population: null };
      if (name === "contacts") return { scaling: `{${scaling.map(([setting, factor]) => `${text(setting)}: ${factor}`).join(", ")}}` };
      if (name === "end_day" && value === days) return { end_day: null };
      return { [name]: typeof value === "string" ? text(value) : value };
    }));
  }

  const real = data.run.data === "real";
  return {
    controls,
    tidy,
    compute,
    draw,
    headlines: ({ without, planned }) =>
      Object.entries({ infections: "Infections", deaths: "Deaths", orphans: "Children who lose a parent" }).map(([outcome, label]) => {
        const [before, after] = [without[outcome].total, planned[outcome].total];
        const change = Math.round(1000 * (after / before - 1)) / 10;
        return [label, count(after), change ? `${Math.abs(change)}% ${change < 0 ? "fewer" : "more"} than doing nothing (${count(before)})` : "the same as doing nothing"];
      }),

    table: ({ without, planned }) =>
      Object.entries({ "Doing nothing": without, "Your plan": planned }).flatMap(([scenario, { infections, deaths, orphans }]) =>
        infections.daily.map((cases, at) => ({ scenario, day_of_infection: at, infections: cases, deaths: deaths.daily[at], orphans: orphans.daily[at] })),
      ),

    parameters: (settings) => changes(settings, String),
    python: (settings) => [
      "import epibook",
      `from epibook.studies import contact_matrices, orphanhood${real ? ", south_africa" : ""}`,
      "from epibook.studies import outbreak as study",
      "",
      pythonParameters(data.run, changes(settings, JSON.stringify)),
      "place = study.chosen_place(p)",
      `estimates = contact_matrices.inputs_for("${data.run.data}", seed=p.seed, quick=p.quick)`,
      'options = {"year": p.year, "age_limits": study.AGE_LIMITS, "estimates": estimates}',
      "matrix = place.scaled(epibook.contact_matrix(place.code, **options))",
      "virus = study.chosen_disease(p).with_r0(p.r0, matrix)",
      "plan = study.chosen_plan(p, matrix.people.sum())",
      "epidemic = epibook.simulate(matrix, virus, days=p.days, seeded=study.SEEDED, **plan)",
      `ifr = p.ifr_scale * ${real ? 'south_africa.read_severity_by_age()["ifr"]' : "study.stored_ifr()"}`,
      "deaths = ifr.clip(upper=1) * epidemic.attack_rates.shares * matrix.people",
      "children = orphanhood.national_children(place.code, p.year)",
      "per_death = children.by_age_at_death(deaths.index, oldest_age=p.oldest_age)",
      "orphans = deaths @ per_death @ [1 - p.male_share_of_deaths, p.male_share_of_deaths]",
      "print(deaths.sum(), orphans)",
    ],
  };
});
