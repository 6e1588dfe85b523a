// Measures each table, so that the style sheet can pin its row headings, and splits it for paper.
const byId = (id) => document.getElementById(id);

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const pinner = new ResizeObserver((entries) => {
  for (const { target: table } of entries) {
    let left = 0;
    for (const [n, stub] of table.querySelectorAll("thead tr:last-child .stub").entries()) {
      table.style.setProperty(`--left-${n + 1}`, `${left}px`);
      left += stub.getBoundingClientRect().width;
    }
  }
});
for (const table of document.querySelectorAll(".grid")) pinner.observe(table);

// A copy of a table with its row headings and only some of its other columns.
function part(table, stubs, from, to) {
  const copy = table.cloneNode(true);
  for (const row of copy.rows) {
    let start = 0;
    for (const cell of [...row.cells].slice(stubs)) {
      const kept = Math.min(start + cell.colSpan, to) - Math.max(start, from);
      start += cell.colSpan;
      if (kept > 0) cell.colSpan = kept;
      else cell.remove();
    }
  }
  return copy;
}

const SHEET = 690; // pixels: 186 mm of A4 upright. Nothing is shrunk to fit them.
addEventListener("beforeprint", () => {
  for (const table of document.querySelectorAll(".scroll > .grid:not(.text)")) {
    table.classList.add("measured");
    const widths = [...table.tHead.lastElementChild.cells].map((cell) => cell.getBoundingClientRect().width);
    const stubs = table.tHead.lastElementChild.querySelectorAll(".stub").length;
    const room = SHEET - widths.splice(0, stubs).reduce((a, b) => a + b, 0);
    const starts = [0];
    widths.reduce((used, width, n) => (used && used + width > room ? (starts.push(n), width) : used + width), 0);
    const parts = starts.map((from, n) => part(table, stubs, from, starts[n + 1] ?? widths.length));
    table.classList.remove("measured");
    table.parentElement.after(make("div", { className: "printed" }, ...parts));
  }
});
addEventListener("afterprint", () => document.querySelectorAll(".printed").forEach((each) => each.remove()));
