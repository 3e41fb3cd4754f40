// Controls, the address that holds their settings, and CSV downloads.
//
// A control is {name, label, value} and one of:
//   {options: [[value, text], ...]}   a list to choose from
//   {min, max, step, show}            a slider, where show(value) is its reading
//   {min, max, box: true}             a box for a number
// It may have a `group` to stand in, and write(value) and read(text) for the address.
// Text only ever enters the page as text, never as HTML.
const Controls = (() => {
  function add(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  // Notebook viewers run scripts with no currentScript, so each explorer is found by its name.
  function start(name, build) {
    for (const root of document.querySelectorAll(`[data-explorer="${name}"]:not([data-started])`)) {
      root.dataset.started = "";
      root.addEventListener("keydown", (event) => event.stopPropagation()); // arrows turn the page
      build(root, JSON.parse(root.querySelector("script[type='application/json']").textContent));
    }
  }

  // The value that some text stands for, or undefined if the control cannot take it.
  function parsed(control, text) {
    if (control.options) return control.options.find(([value]) => value === text)?.[0];
    const value = text.trim() ? (control.read ?? Number)(text) : NaN;
    const whole = !(control.step >= 1) || Number.isInteger(value);
    return whole && value >= control.min && value <= control.max ? value : undefined;
  }

  // Draws one control, and returns the function that shows a value in it.
  function widget(parent, control, set) {
    const label = add(parent, "label");
    add(label, "span", { textContent: control.label });
    const common = { name: control.name, ariaLabel: `${control.group ?? ""} ${control.label}`.trim() };
    if (control.options) {
      const select = add(label, "select", common);
      select.append(...control.options.map(([value, text]) => new Option(text, value)));
      select.oninput = () => set(select.value);
      return (value) => (select.value = value);
    }
    const { min, max, step } = control;
    if (control.box) {
      const box = add(label, "input", { ...common, type: "number", min, max, step: "any", required: true });
      box.oninput = () => box.validity.valid && set(box.valueAsNumber);
      box.onchange = () => box.reportValidity();
      return (value) => box.valueAsNumber !== value && (box.value = value);
    }
    const reading = add(label, "b");
    const slider = add(label, "input", { ...common, type: "range", min, max, step });
    slider.oninput = () => set(slider.valueAsNumber);
    return (value) => {
      slider.value = value;
      slider.ariaValueText = reading.textContent = control.show(value);
    };
  }

  // Draws the controls, and calls changed(settings) at once and after each change.
  // tidy(settings, name) may move other settings to fit the one that changed.
  function panel(parent, controls, changed, tidy = () => {}) {
    const opening = Object.fromEntries(controls.map(({ name, value }) => [name, value]));
    const settings = { ...opening };
    const ownsAddress = Boolean(parent.closest("article")); // a notebook's address is not ours
    const form = add(parent, "div", { className: "explorer-controls" });
    const problem = add(parent, "p", { className: "explorer-problem", role: "status" });

    const groups = new Map([[undefined, form]]);
    function place({ group }) {
      if (!groups.has(group)) {
        groups.set(group, add(form, "fieldset"));
        add(groups.get(group), "legend", { textContent: group });
      }
      return groups.get(group);
    }

    const shows = controls.map((control) => {
      // A slider reaches the lesson's own value, wherever that is.
      if (!control.options) {
        const step = control.step ?? 1;
        if (control.value < control.min) control.min = Math.floor(control.value / step) * step;
        if (control.value > control.max) control.max = Math.ceil(control.value / step) * step;
      }
      return widget(place(control), control, (value) => {
        settings[control.name] = value;
        problem.textContent = "";
        update(control.name);
      });
    });

    function update(name) {
      tidy(settings, name);
      controls.forEach((control, at) => shows[at](settings[control.name]));
      changed(settings);
    }

    function writeAddress() {
      if (!ownsAddress) return;
      const address = new URL(location);
      for (const { name, write = String } of controls) {
        if (settings[name] === opening[name]) address.searchParams.delete(name);
        else address.searchParams.set(name, write(settings[name]));
      }
      history.replaceState(null, "", address);
    }

    const given = new URLSearchParams(ownsAddress ? location.search : "");
    for (const control of controls.filter(({ name }) => given.has(name))) {
      const text = given.get(control.name);
      const value = parsed(control, text);
      if (value !== undefined) settings[control.name] = value;
      else problem.append(`The address sets ${control.name} to “${text.slice(0, 40)}”, which is not on offer here, so it is ignored. `);
    }
    form.addEventListener("change", writeAddress);

    function apply(values) {
      Object.assign(settings, values);
      problem.textContent = "";
      update();
      writeAddress();
    }
    return { settings, opening, update, apply };
  }

  // A spreadsheet would take text that starts with = + - or @ for a formula.
  function cell(value) {
    if (typeof value === "number") return String(Number(value.toPrecision(10)));
    const text = /^(\s*[=+\-@]|[\t\r])/.test(value) ? `'${value}` : value;
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  }

  // Saves rows, each an object with the same keys, as CSV.
  function download(name, rows) {
    const lines = [Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => `${row.map(cell)}\n`);
    const href = URL.createObjectURL(new Blob(lines, { type: "text/csv" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  const button = (parent, textContent, onclick) => add(parent, "button", { type: "button", textContent, onclick });

  return { add, start, panel, button, download };
})();
