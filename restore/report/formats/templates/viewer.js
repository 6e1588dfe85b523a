// Compares two pictures of a case. The two panes always have the same size, zoom and position.
const ERROR_GAIN = 4;
const panes = [byId("left"), byId("right")];
let scene; // the case that is shown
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

// New elements take the place of the old ones, so that no old picture shows while a new one loads.
function fill(side) {
  const name = byId(`${side}-choice`).value;
  const [picture, isError] = [pictureOf(name), name.startsWith("error-")];
  const layers = (isError ? [picture, scene.true] : [picture]).map(layer);
  const holder = make("div", { className: isError ? "sheet error" : "sheet" }, ...layers);
  holder.style.setProperty("--gain", ERROR_GAIN);
  if (isError) {
    holder.style.visibility = "hidden";
    Promise.all(layers.map((image) => image.decode())).then(() => (holder.style.visibility = ""), () => {});
  }
  byId(side).firstElementChild.replaceChildren(holder);
  Object.assign(byId(`${side}-file`), { href: picture.link, textContent: picture.path });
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
  const choices = [
    ["true", "True"],
    ...results.map((run) => [run, CASES[run].label]),
    ...results.map((run) => [`error-${run}`, `Error of ${CASES[run].label}, ×${ERROR_GAIN}`]),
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
