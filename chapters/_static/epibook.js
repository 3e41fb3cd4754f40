// Gives each searchable table a search box and sortable columns. Without it they are plain tables.
document.addEventListener("DOMContentLoaded", () => {
  const folded = (text) => text.normalize("NFD").replace(/\p{Diacritic}/gu, "").toLowerCase();
  const number = (text) => parseFloat(text.replaceAll(",", ""));

  for (const frame of document.querySelectorAll(".epibook-table.searchable")) {
    const body = frame.querySelector("tbody");
    const rows = [...body.rows];
    const search = Object.assign(document.createElement("input"), {
      type: "search",
      placeholder: "Search this table",
      ariaLabel: "Search this table",
    });
    const tally = document.createElement("output");
    frame.querySelector(".scroller").before(search, tally);

    const filter = () => {
      const wanted = folded(search.value.trim());
      for (const row of rows) {
        row.hidden = ![...row.cells].some((cell) => folded(cell.textContent).includes(wanted));
      }
      tally.textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows`;
    };
    search.addEventListener("input", filter);
    filter();

    const headings = [...frame.querySelectorAll("th")];
    headings.forEach((heading, column) => {
      const button = document.createElement("button");
      button.append(...heading.childNodes);
      heading.append(button);
      button.addEventListener("click", () => {
        const sign = heading.ariaSort === "ascending" ? -1 : 1;
        for (const other of headings) other.removeAttribute("aria-sort");
        heading.ariaSort = sign > 0 ? "ascending" : "descending";
        const text = (row) => row.cells[column].textContent;
        const order = (a, b) => number(a) - number(b) || a.localeCompare(b);
        body.append(...rows.sort((a, b) => sign * order(text(a), text(b))));
      });
    });
  }
});
