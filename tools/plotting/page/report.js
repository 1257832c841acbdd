"use strict";
// The page is whole without this. It adds the choice of trace and size, the filter, sorting and CSV.
// The view is in the address, as in #trace=zipf&size=5%25&cells=-Misses, so that it can be sent.

const alphabet = new Intl.Collator("en", { numeric: true });
const all = (root, selector) => Array.from(root.querySelectorAll(selector));
const count = (number) => number.toLocaleString("en");
let view = new URLSearchParams();

function numberIn(cell) {
  return parseFloat(cell.dataset.key ?? cell.textContent.replaceAll(",", ""));
}

// `order` is a heading, with a minus before it to sort downward.
function sort(table, order) {
  const direction = order.startsWith("-") ? -1 : 1;
  const headings = all(table, "th");
  const heading = headings.find((each) => each.textContent === order.replace(/^-/, ""));
  table.unsorted ??= Array.from(table.tBodies[0].rows);
  for (const each of headings) each.removeAttribute("aria-sort");
  if (!heading) return table.tBodies[0].append(...table.unsorted);
  heading.setAttribute("aria-sort", direction === 1 ? "ascending" : "descending");

  const isText = heading.classList.contains("text");
  const rows = table.unsorted.map((row) => {
    const cell = row.cells[heading.cellIndex];
    const key = isText ? cell.textContent : numberIn(cell);
    return { row, key, isEmpty: key === "" || Number.isNaN(key) };
  });
  rows.sort((left, right) => {
    if (left.isEmpty || right.isEmpty) return left.isEmpty - right.isEmpty;
    return direction * (isText ? alphabet.compare(left.key, right.key) : left.key - right.key);
  });
  for (const { row } of rows) table.tBodies[0].append(row);
}

function fits(element, trace, size) {
  const has = (own, chosen) => !own || !chosen || own === chosen;
  return has(element.dataset.trace, trace) && has(element.dataset.size, size);
}

// Words must all be in a row's names; commas set alternatives apart.
function matches(row, filter) {
  const names = `${row.cells[0].textContent} ${row.cells[1].textContent}`.toLowerCase();
  const wishes = filter.toLowerCase().split(",").filter((each) => each.trim());
  const isMet = (wish) => wish.split(/\s+/).every((word) => names.includes(word));
  return !wishes.length || wishes.some(isMet);
}

// Each menu offers only what the other's choice has. Returns the choice.
function showMenus(section) {
  const cases = all(section, ".winners tbody tr");
  const exists = (trace, size) => cases.some((row) => fits(row, trace, size));
  const [traces, sizes] = ["trace", "size"].map((name) => section.querySelector(`[name=${name}]`));
  let [trace, size] = [traces, sizes].map((menu) => (menu && view.get(menu.id)) ?? "");
  if (!exists(trace, "")) trace = "";
  if (!exists(trace, size)) size = "";
  const offer = (menu, chosen, isThere) => {
    if (!menu) return;
    menu.everything ??= Array.from(menu.options);
    menu.replaceChildren(...menu.everything.filter((option) => isThere(option.value)));
    menu.value = chosen;
  };
  offer(traces, trace, (each) => exists(each, size));
  offer(sizes, size, (each) => exists(trace, each));
  return [trace, size];
}

// Of all traces, the first that has pictures for the size is shown.
function showPictures(section, trace, size) {
  let isShown = false;
  for (const gallery of all(section, ".gallery")) {
    for (const figure of all(gallery, "figure")) {
      figure.hidden = (figure.dataset.size ?? "") !== size && !(!size && figure.matches(".main"));
    }
    gallery.hidden = isShown || !fits(gallery, trace, "") || !gallery.querySelector("figure:not([hidden])");
    gallery.open = true;
    isShown ||= !gallery.hidden;
  }
  for (const note of all(section, ".undrawn")) note.hidden = isShown;
}

function showRows(table, trace, size, filter) {
  const rows = all(table, "tbody tr");
  const chosen = rows.filter((row) => fits(row, trace, size));
  const shown = new Set(chosen.filter((row) => matches(row, filter)));
  for (const row of rows) row.hidden = !shown.has(row);
  const place = (trace ? ` on ${trace}` : "") + (size ? ` at ${size}` : "");
  const total = place ? `the ${count(chosen.length)}${place}` : `all ${count(rows.length)}`;
  for (const tally of all(table.closest("section"), "output")) {
    tally.value = filter.trim() ? `${count(shown.size)} of ${total}` : total;
  }
}

function show(section) {
  const [trace, size] = showMenus(section);
  for (const part of all(section, ".part")) {
    part.hidden = (part.dataset.trace ?? "") !== trace || (part.dataset.size ?? "") !== size;
  }
  section.querySelector(".unranked").hidden = !!section.querySelector(".part:not([hidden])");
  showPictures(section, trace, size);
  const filter = view.get(`filter${section.dataset.suffix}`) ?? "";
  for (const box of all(section, "input")) if (box.value !== filter) box.value = filter;
  for (const table of all(section, ".winners, .cells, .failed, .targets")) {
    showRows(table, trace, size, table.matches(".cells") ? filter : "");
  }
  for (const table of all(section, ".sortable table")) {
    const order = view.get(table.className + section.dataset.suffix) ?? "";
    if (order !== (table.order ?? "")) sort(table, (table.order = order));
  }
}

function change(name, value, section) {
  if (value) view.set(name, value);
  else view.delete(name);
  history.replaceState(null, "", `#${view}`);
  if (section) show(section);
}

function followAddress() {
  const address = location.hash.slice(1);
  view = new URLSearchParams(address.includes("=") || !address ? address : { at: address });
  all(document, "[data-suffix]").forEach(show);
  document.getElementById(view.get("at"))?.scrollIntoView();
}

// Times are in nanoseconds. An apostrophe goes before text that a spreadsheet would run.
function csvOf(table) {
  const quoted = (text) => `"${text.replace(/^(?=\s*[=+@-])/, "'").replaceAll('"', '""')}"`;
  const headings = all(table, "th");
  const isTime = (cell) => headings[cell.cellIndex].textContent.endsWith("latency");
  const value = (cell) => {
    if (isTime(cell)) return cell.dataset.key ? Number(cell.dataset.key) : "";
    const plain = cell.textContent.replaceAll(",", "").replace(/^\+/, "");
    return !cell.matches(".text") && /^[-\d.%]*$/.test(plain) ? plain : quoted(cell.textContent);
  };
  const lines = [headings.map((each) => quoted(each.textContent + (isTime(each) ? " (ns)" : "")))];
  for (const row of all(table, "tbody tr:not([hidden])")) lines.push(Array.from(row.cells, value));
  return lines.map((line) => `${line.join(",")}\r\n`).join("");
}

function saveCsv(table) {
  const link = document.createElement("a");
  const byteOrderMark = "\ufeff"; // or Excel would not read it as UTF-8
  link.href = URL.createObjectURL(new Blob([byteOrderMark, csvOf(table)], { type: "text/csv" }));
  link.download = `${table.id}.csv`;
  link.click();
}

for (const section of all(document, "[data-suffix]")) {
  for (const heading of all(section, ".sortable th")) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    const name = heading.closest("table").className + section.dataset.suffix;
    const order = heading.textContent;
    heading.addEventListener("click", () =>
      change(name, view.get(name) === order ? `-${order}` : order, section));
  }
  for (const control of all(section, "select, input")) {
    control.addEventListener(control.matches("select") ? "change" : "input", () =>
      change(control.id, control.value, section));
  }
  for (const button of all(section, ".csv")) {
    button.addEventListener("click", () => saveCsv(section.querySelector(".cells")));
  }
}
for (const link of all(document, "a")) {
  link.addEventListener("click", (event) => {
    event.preventDefault(); // which would replace the view
    change("at", link.hash.slice(1));
    document.getElementById(view.get("at")).scrollIntoView();
  });
}
for (const each of all(document, ".scripted")) each.hidden = false;
window.addEventListener("hashchange", followAddress);
followAddress();
