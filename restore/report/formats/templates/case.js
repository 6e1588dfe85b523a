// Opens the case that the address names. All text goes in as text.
function list(id, entries) {
  const terms = Object.entries(entries ?? {});
  byId(id).replaceChildren(...terms.flatMap(([name, value]) => [make("dt", {}, name), make("dd", {}, String(value))]));
}

function shape(name, attributes, text = "") {
  const element = document.createElementNS(byId("curve").namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return element;
}

// The curves of all the methods that restored this case, with the chosen one in bold.
function plot(chosen) {
  const runs = (SCENES[chosen.scene]?.runs ?? []).map((name) => CASES[name]).filter((run) => run.curve?.y.every(Number.isFinite));
  byId("curves").hidden = !runs.length;
  if (!runs.length) return;
  const [values, ends] = [runs.flatMap((run) => run.curve.y), runs.map((run) => run.curve.y.at(-1))];
  const last = Math.max(2, ...runs.map((run) => run.curve.x.at(-1)));
  const top = Math.max(...values) + 0.1;
  const bottom = Math.max(Math.min(...values), Math.min(...ends) - 6) - 0.1;
  const x = (value) => 44 + (286 * Math.log(value)) / Math.log(last);
  const y = (value) => 8 + (132 * (top - value)) / (top - bottom);
  const look = (run, n) => `line-${n % 6}${n % 12 > 5 ? " dashed" : ""}${run === chosen ? " chosen" : ""}`;
  const ticks = [1, 10, 100, 1000, 10000].filter((tick) => x(tick) < 300).concat(last);
  const area = shape("svg", { x: 44, y: 8, width: 286, height: 132, viewBox: "44 8 286 132" }); // it clips the curves
  const points = (run) => run.curve.x.map((at, k) => `${x(at)},${y(run.curve.y[k])}`).join(" ");
  area.append(...runs.map((run, n) => shape("polyline", { points: points(run), class: look(run, n) })));
  byId("curve").replaceChildren(
    shape("rect", { x: 44, y: 8, width: 286, height: 132, class: "frame" }),
    area,
    ...runs.map((run, n) => shape("circle", { cx: x(run.curve.x.at(-1)), cy: y(ends[n]), r: 2.5, class: look(run, n) })),
    shape("text", { x: 40, y: 16, "text-anchor": "end" }, top.toFixed(1)),
    shape("text", { x: 40, y: 140, "text-anchor": "end" }, bottom.toFixed(1)),
    ...ticks.map((tick) => shape("text", { x: x(tick), y: 152, "text-anchor": tick === last ? "end" : "middle" }, tick)),
    shape("text", { x: 187, y: 166, "text-anchor": "middle" }, "iteration"),
    shape("text", { transform: "translate(30 74) rotate(-90)", "text-anchor": "middle" }, `${runs[0].curve.label} (dB)`),
  );
  byId("legend").replaceChildren(...runs.map((run, n) => make("span", { className: look(run, n) }, run.label)));
}

const named = () => (Object.hasOwn(CASES, location.hash.slice(1)) ? location.hash.slice(1) : "");

// All that is said of a result. It follows the picture on the right.
function describe(shown) {
  byId("case-title").textContent = shown.title;
  byId("command").textContent = shown.command;
  list("facts", shown.facts);
  list("parameters", shown.parameters);
  plot(shown);
}

function follow() {
  if (!named()) return byId("case").close();
  const shown = CASES[named()];
  describe(shown);
  byId("viewer").hidden = !shown.picture;
  if (!byId("case").open) byId("case").showModal();
  if (shown.picture) view(named());
}

// A click adds one step to the history, which closing takes back. A case that was opened by its address has no step.
addEventListener("click", (event) => {
  const link = event.target.closest(".grid td > a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  history.pushState("clicked", "", link.hash);
  follow();
});
byId("case").onclose = () => {
  if (!named() || byId("case").open) return;
  if (history.state === "clicked") return history.back();
  const cell = document.querySelector(`.grid td > a[href="#${named()}"]`);
  history.replaceState(null, "", location.pathname + location.search);
  cell?.scrollIntoView({ block: "center", inline: "center" });
  cell?.focus({ preventScroll: true });
};
addEventListener("popstate", follow);
follow();
