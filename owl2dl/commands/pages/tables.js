"use strict";
// Searchable tables. The styles of a column are: text, code, number, share (from 0 to 1), badge (which also gets a
// filter), lines (a list of code) and name (a name, and a fainter line below it). Text enters only as text nodes.
const FIRST_ROWS = 15;
const MORE_ROWS = 200;

function make(name, className, ...children) {
  const element = document.createElement(name);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function content(value, style) {
  if (value === null || value === "") return [];
  if (style === "number") return [value.toLocaleString("en")];
  if (style === "badge") return [make("span", "badge " + value.replace(/\W/g, "-"), value)];
  if (style === "lines") return value.map((line) => make("div", "", line));
  if (style === "name") return [make("div", "", value[0]), make("div", "faint", value[1])];
  if (style !== "share") return [value];
  const fill = make("i", "");
  fill.style.width = 100 * value + "%";
  return [make("span", "meter", fill), Math.floor(100 * value) + "%"];
}

function compare(first, second) {
  if (typeof first === "number" || typeof second === "number") return (first ?? -1) - (second ?? -1);
  return String(first ?? "").localeCompare(String(second ?? ""), "en", { numeric: true });
}

function build(box) {
  const { noun, columns, rows, lines } = JSON.parse(box.querySelector("script").textContent);
  const unpack = (value, column) => (columns[column][1] === "lines" ? value.map((number) => lines[number]) : value);
  const entries = rows.map((cells) => ({ cells: cells.map(unpack) }));
  const textOf = (entry) => (entry.text ??= entry.cells.flat().join("\n").toLowerCase());
  const search = Object.assign(make("input", ""), { type: "search", placeholder: "Search " + noun });
  search.setAttribute("aria-label", search.placeholder);
  const [body, count, more] = [make("tbody", ""), make("span", "faint count"), make("button", "more", "Show more")];
  let shown = FIRST_ROWS;
  let order = { column: -1, sign: 1 };

  const filters = columns.flatMap(([heading, style], column) => {
    const values = style === "badge" ? [...new Set(rows.map((cells) => cells[column]))].filter(Boolean).sort() : [];
    if (values.length < 2) return [];
    const select = make("select", "", new Option("Any " + heading.toLowerCase(), ""), ...values.map((v) => new Option(v)));
    select.setAttribute("aria-label", heading);
    return [{ select, column }];
  });

  function render() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const found = entries.filter(
      (entry) =>
        words.every((word) => textOf(entry).includes(word)) &&
        filters.every(({ select, column }) => !select.value || entry.cells[column] === select.value),
    );
    const cell = (value, column) => make("td", columns[column][1] + "-cell", ...content(value, columns[column][1]));
    const row = ({ cells }) => make("tr", "", ...cells.map(cell));
    body.replaceChildren(...found.slice(0, shown).map(row));
    count.textContent = `${Math.min(shown, found.length).toLocaleString("en")} of ${found.length.toLocaleString("en")} shown`;
    more.hidden = found.length <= shown;
  }

  const headings = columns.map(([heading, style], column) => {
    const cell = make("th", style + "-cell", make("button", "", heading));
    cell.addEventListener("click", () => {
      order = { column, sign: order.column === column ? -order.sign : 1 };
      entries.sort((a, b) => order.sign * compare(a.cells[column], b.cells[column]));
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      cell.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
      render();
    });
    return cell;
  });
  const controls = make("div", "controls", search, ...filters.map(({ select }) => select), count);
  if (rows.length <= 5) controls.style.display = "none";
  controls.addEventListener("input", render);
  more.addEventListener("click", () => {
    shown += MORE_ROWS;
    render();
  });
  box.append(controls, make("div", "scroll", make("table", "", make("thead", "", make("tr", "", ...headings)), body)), more);
  render();
}

document.querySelectorAll(".searchable").forEach(build);
