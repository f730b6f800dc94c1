"use strict";
// Every finding is in the file, but only the rows on show stay in the document: hidden ones would slow printing down.
const FIRST = 5;
const STEP = 200;
const [severity, rule, text, filters, statusLine] = ["severity", "rule", "text", "filters", "status"].map((id) =>
  document.getElementById(id),
);
const unfiltered = statusLine.textContent;
const groups = Array.from(document.querySelectorAll("details"), (element) => {
  const rows = Array.from(element.querySelector("tbody").rows);
  return { element, rows, matches: rows, limit: FIRST, texts: null };
});

function fold(value) {
  return value.normalize("NFKC").toLowerCase();
}

function matching(group, words) {
  const { dataset } = group.element;
  if ((severity.value && severity.value !== dataset.severity) || (rule.value && rule.value !== dataset.rule)) return [];
  if (!words.length) return group.rows;
  group.texts ??= group.rows.map((row) => fold(Array.from(row.cells, (cell) => cell.textContent).join(" ")));
  const heading = fold(dataset.words);
  const open = words.filter((word) => !heading.includes(word));
  return group.rows.filter((_, index) => open.every((word) => group.texts[index].includes(word)));
}

function show(group, limit = group.limit) {
  const { element, rows, matches } = group;
  const body = element.querySelector("tbody");
  body.replaceChildren();
  for (const row of matches.slice(0, limit)) body.appendChild(row).hidden = false;
  element.hidden = !matches.length;
  element.querySelector(".count").textContent =
    matches.length === rows.length ? rows.length : `${matches.length} of ${rows.length}`;
  element.querySelector(".rest").hidden = matches.length <= limit;
  element.querySelector(".rest span").textContent = `The first ${limit} of ${matches.length} are shown.`;
}

function filter() {
  const words = fold(text.value).split(/\s+/).filter(Boolean);
  for (const group of groups) {
    group.matches = matching(group, words);
    group.limit = FIRST;
    if (words.length || rule.value) group.element.open = true;
    show(group);
  }
  const chosen = [severity, rule].filter((list) => list.value).map((list) => list.selectedOptions[0].text);
  if (words.length) chosen.push(`“${text.value.trim()}”`);
  const count = groups.reduce((sum, group) => sum + group.matches.length, 0);
  statusLine.textContent = chosen.length ? `${unfiltered} Matching ${chosen.join(", ")}: ${count}.` : unfiltered;
}

for (const group of groups) {
  group.element.querySelector("button").addEventListener("click", () => {
    group.limit += Math.max(STEP, group.limit);
    show(group);
  });
}
filters.hidden = !groups.length;
filters.addEventListener("input", filter);
// Paper has no button to show more.
addEventListener("beforeprint", () => groups.forEach((group) => show(group, Math.max(group.limit, STEP))));
addEventListener("afterprint", () => groups.forEach((group) => show(group)));
// A browser may restore the filters when the page is opened again.
addEventListener("pageshow", filter);
filter();
