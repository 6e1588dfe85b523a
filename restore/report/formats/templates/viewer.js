// Compares two pictures of a case. The two panes always have the same size, zoom and position.
const panes = [byId("left"), byId("right")];
let scene; // the case that is shown
let largest = 255; // the error that is shown as white, of 255. It is the same for all the methods of a case.
let sheet = { width: 0, height: 0 };

function pictureOf(name) {
  return name === "true" ? scene.true : CASES[name.replace("error-", "")].picture;
}

// The true picture is cut down to the part that the others show.
function layer(picture) {
  const [[top, bottom], [left, right]] = picture === scene.true ? scene.window : [[0, 0], [0, 0]];
  const image = make("img", { alt: "", draggable: false, src: picture.view });
  if (right) {
    image.style.visibility = "hidden";
    image.onload = () => {
      const share = (pixels, of) => `${(100 * pixels) / of}%`;
      const [width, height] = [right - left, bottom - top];
      image.style.cssText = `left: ${share(-left, width)}; top: ${share(-top, height)};
        width: ${share(image.naturalWidth, width)}; height: ${share(image.naturalHeight, height)}`;
    };
  }
  return image;
}

// The pictures are subtracted at their own size, before the browser scales the difference.
function difference(picture) {
  const canvas = make("canvas", sheet);
  const [[top], [left]] = scene.window;
  const [result, truth] = [picture, scene.true].map(({ view }) => make("img", { src: view }));
  const gain = 255 / largest;
  Promise.all([result.decode(), truth.decode()]).then(() => {
    const pen = canvas.getContext("2d");
    pen.drawImage(result, 0, 0);
    pen.globalCompositeOperation = "difference";
    pen.drawImage(truth, -left, -top);
    pen.globalCompositeOperation = "lighter";
    for (let doubled = 1; doubled < gain - 0.5; doubled *= 2) pen.drawImage(canvas, 0, 0);
    canvas.className = "drawn";
  }, () => {});
  return canvas;
}

// New elements take the place of the old ones, so that no old picture shows while a new one loads.
function fill(side) {
  const name = byId(`${side}-choice`).value;
  const [picture, run] = [pictureOf(name), CASES[name.replace("error-", "")]];
  const shown = name.startsWith("error-") ? difference(picture) : layer(picture);
  byId(side).firstElementChild.replaceChildren(make("div", { className: "sheet" }, shown));
  Object.assign(byId(`${side}-file`), { href: picture.view, textContent: picture.path });
  byId(`${side}-scores`).textContent = run?.scores ?? "";
  byId("bar").hidden = !byId("stage").querySelector("canvas");
  if (side === "right" && run) describe(run);
}

function arrange(isNew = false) {
  const [pane] = panes.slice(-1);
  const middle = (offset, seen, whole) => (isNew ? 0.5 : (offset + seen / 2) / whole);
  const across = middle(pane.scrollLeft, pane.clientWidth, pane.scrollWidth);
  const down = middle(pane.scrollTop, pane.clientHeight, pane.scrollHeight);
  byId("stage").className = byId("mode").value;
  byId("slider").hidden = byId("mode").value !== "overlaid";
  const fit = Math.min(pane.clientWidth / sheet.width, pane.clientHeight / sheet.height);
  const zoom = Number(byId("zoom").value) || fit;
  for (const each of panes) {
    each.firstElementChild.style.cssText = `width: ${sheet.width * zoom}px; height: ${sheet.height * zoom}px`;
    each.classList.toggle("enlarged", zoom > 1);
    each.scrollTo(across * each.scrollWidth - each.clientWidth / 2, down * each.scrollHeight - each.clientHeight / 2);
  }
}

function view(name) {
  scene = SCENES[CASES[name].scene];
  sheet = scene.size;
  const results = scene.runs.filter((run) => CASES[run].picture);
  const errors = results.map((run) => CASES[run].rms).filter(Boolean).sort((a, b) => a - b);
  const typical = errors[errors.length >> 1] ?? 0.1;
  largest = 255 / 2 ** Math.min(Math.max(Math.round(-Math.log2(3 * typical)), 0), 7);
  byId("largest").textContent = `${Math.round(largest)} of 255`;
  const choices = [
    ["true", "True"],
    ...results.map((run) => [run, CASES[run].label]),
    ...results.map((run) => [`error-${run}`, `Error of ${CASES[run].label}`]),
  ];
  for (const [side, chosen] of [["left", name === results[0] ? "true" : results[0]], ["right", name]]) {
    byId(`${side}-choice`).replaceChildren(...choices.map(([value, text]) => new Option(text, value, false, value === chosen)));
    fill(side);
  }
  arrange(true);
}

for (const [n, pane] of panes.entries()) {
  byId(`${pane.id}-choice`).oninput = () => fill(pane.id);
  pane.onscroll = () => panes[1 - n].scrollTo(pane.scrollLeft, pane.scrollTop);
  pane.onpointermove = (event) => {
    if (event.buttons && event.pointerType === "mouse") pane.scrollBy(-event.movementX, -event.movementY);
  };
}
byId("zoom").oninput = byId("mode").oninput = () => arrange();
byId("slider").oninput = () => byId("stage").style.setProperty("--cut", `${byId("slider").value}%`);
addEventListener("resize", () => byId("case").open && scene && arrange());
