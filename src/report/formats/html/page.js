"use strict";
// The page is whole without this. It adds sorting and searching, and only ever moves or hides rows.

const names = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

// The number that a cell starts with. ">99%" comes after "99%", and "<1%" before "1%".
function numberIn(text) {
  const match = text.replace(/−/g, "-").match(/^[#~\s]*([<>]?)([+-]?\d[\d,]*\.?\d*(?:e[+-]?\d+)?)/);
  if (!match) return NaN;
  const value = Number(match[2].replace(/,/g, ""));
  return value * { "": 1, "<": 1 - 1e-9, ">": 1 + 1e-9 }[match[1]];
}

function sortBy(table, rows, heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  const isText = heading.classList.contains("text");
  const keyed = rows.map((row) => {
    const text = row.cells[heading.cellIndex].textContent;
    const number = numberIn(text);
    return { row, text, number, isBlank: isText ? text === "" : Number.isNaN(number) };
  });
  keyed.sort((one, other) => {
    if (one.isBlank || other.isBlank) return one.isBlank - other.isBlank;
    return sign * (isText ? names.compare(one.text, other.text) : one.number - other.number);
  });
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  table.classList.toggle("reordered", keyed.some(({ row }, index) => row !== rows[index]));
  // Emptied at once, as a browser is slow to take out rows one by one.
  table.tBodies[0].replaceChildren();
  const sorted = document.createDocumentFragment();
  for (const { row } of keyed) sorted.append(row);
  table.tBodies[0].append(sorted);
}

function makeSortable(table) {
  const rows = Array.from(table.tBodies[0].rows);
  if (rows.length < 2) return;
  for (const heading of table.tHead.rows[0].cells) {
    if (heading.textContent === "") continue;
    const button = document.createElement("button");
    button.textContent = heading.textContent;
    button.addEventListener("click", () => sortBy(table, rows, heading));
    heading.replaceChildren(button);
  }
}

// Without case or accents.
function plain(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

// One box searches all the long tables, as an item may stand in any of them.
function addSearch(tables) {
  const rows = tables.flatMap((table) => Array.from(table.tBodies[0].rows));
  const texts = rows.map((row) => plain(Array.from(row.querySelectorAll(".text"), (cell) => cell.textContent).join("\n")));
  const [box, input, count] = ["div", "input", "output"].map((name) => document.createElement(name));
  box.className = "search";
  input.type = "search";
  input.placeholder = "Find a name";
  input.setAttribute("aria-label", input.placeholder);
  input.addEventListener("input", () => {
    const wanted = plain(input.value.trim());
    rows.forEach((row, index) => (row.hidden = !texts[index].includes(wanted)));
    const shown = rows.filter((row) => !row.hidden).length;
    count.textContent = wanted === "" ? "" : `${shown} of ${rows.length} rows match “${input.value.trim()}”`;
  });
  box.append(input, count);
  const scroll = tables[0].parentElement;
  (scroll.previousElementSibling?.matches(".more") ? scroll.previousElementSibling : scroll).before(box);
}

document.querySelectorAll("table.sortable").forEach(makeSortable);
const searchable = Array.from(document.querySelectorAll("table.searchable")).filter((table) => table.querySelector(".text"));
if (searchable.length > 0) addSearch(searchable);
