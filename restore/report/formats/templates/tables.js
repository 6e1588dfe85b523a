// Measures each table, so that the style sheet can pin its row headings and fit it onto paper.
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

addEventListener("beforeprint", () => {
  for (const table of document.querySelectorAll(".grid")) {
    table.classList.add("measured");
    table.style.setProperty("--width", table.offsetWidth);
    table.classList.remove("measured");
  }
});
