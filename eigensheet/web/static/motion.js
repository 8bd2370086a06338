// Plays a problem's motion. The server has worked it all out: a point is at its rest position
// plus each coordinate times its shift.
"use strict";

function drawn(tag, attributes, parent) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function added(tag, properties, parent) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function outline(paths, coordinates) {
  const moved = (point, axis) =>
    coordinates.reduce((sum, q, i) => sum + q * (point[2 + 2 * i + axis] ?? 0), point[axis]).toFixed(2);
  return paths.map((path) => "M" + path.map((point) => `${moved(point, 0)} ${moved(point, 1)}`).join("L")).join("");
}

function play(home, motion) {
  home.className = "motion";
  added("h2", { textContent: "See it move" }, home);
  const tabs = added("div", { className: "controls" }, home);
  const stage = added("div", { className: "stage" }, home);
  const picture = drawn("svg", { viewBox: `0 0 ${motion.size.join(" ")}`, role: "img", "aria-label": motion.description, "stroke-linejoin": "round" }, stage);
  const shapes = motion.shapes.map((shape) => drawn("path", shape.style, picture));
  const nodes = drawn("g", { fill: "#fff", stroke: "#9c1f1f", "stroke-width": 0.4 }, picture);
  const controls = added("div", { className: "controls" }, home);
  const pause = added("button", { type: "button", className: "quietly" }, controls);
  const label = added("label", {}, controls);
  const name = added("span", {}, label);
  const slider = added("input", { type: "range", min: 0 }, label);
  const caption = added("p", { className: "small-print" }, home);
  let scene, plot, curve, dot, last;
  let phase = 0;
  let isPlaying = !matchMedia("(prefers-reduced-motion: reduce)").matches;

  function show() {
    const take = scene.takes[slider.value];
    const place = phase * take.frames.length;
    const index = Math.floor(place);
    const next = take.frames[index + 1] ?? take.frames[take.curve.length ? index : 0];
    const coordinates = take.frames[index].map((q, i) => q + (place - index) * (next[i] - q));
    shapes.forEach((path, i) => path.setAttribute("d", scene.hidden.includes(i) ? "" : outline(motion.shapes[i].paths, coordinates)));
    if (!plot) return;
    const [x, y] = take.mark ?? take.curve[index];
    dot.setAttribute("transform", `translate(${x} ${y})`);
  }

  function slide() {
    const take = scene.takes[slider.value];
    const ringed = scene.nodes.length ? " A ring marks each node." : "";
    caption.textContent = `${take.caption}${ringed} The motion is enlarged, and not at its true speed.`;
    slider.setAttribute("aria-valuetext", take.caption);
    curve?.setAttribute("points", take.curve.join(" "));
    show();
  }

  function choose(chosen) {
    scene = chosen;
    [...tabs.children].forEach((tab, i) => tab.setAttribute("aria-pressed", motion.scenes[i] === scene));
    plot?.remove();
    plot = scene.plot && stage.appendChild(new DOMParser().parseFromString(scene.plot, "image/svg+xml").documentElement);
    if (plot) {
      curve = drawn("polyline", { fill: "none", stroke: "#17508f", "stroke-width": 10 }, plot);
      dot = drawn("circle", { r: 24, fill: "#9c1f1f" }, plot);
    } else plot = null;
    nodes.replaceChildren();
    for (const [cx, cy] of scene.nodes) drawn("circle", { cx, cy, r: 1.1 }, nodes);
    label.style.display = scene.slider ? "" : "none";
    name.textContent = scene.slider;
    Object.assign(slider, { max: scene.takes.length - 1, value: scene.start });
    phase = 0;
    slide();
  }

  function tick(now) {
    if (!home.isConnected) return;
    if (isPlaying && last) {
      phase = (phase + (now - last) / 1000 / scene.seconds) % 1;
      show();
    }
    last = now;
    requestAnimationFrame(tick);
  }

  for (const each of motion.scenes.length > 1 ? motion.scenes : []) {
    added("button", { type: "button", className: "quietly", textContent: each.title, onclick: () => choose(each) }, tabs);
  }
  const nameButton = () => (pause.textContent = isPlaying ? "Pause" : "Play");
  pause.onclick = () => { isPlaying = !isPlaying; nameButton(); };
  slider.oninput = slide;
  nameButton();
  choose(motion.scenes[0]);
  requestAnimationFrame(tick);
}

// A figure moves once its problem is solved, or its solution is opened.
async function startMotions() {
  for (const home of document.querySelectorAll("[data-motion]:not([data-started])")) {
    if (!home.closest(".card").querySelector("[data-solved], .solution[open]")) continue;
    home.dataset.started = "";
    const reply = await fetch(home.dataset.motion).catch(() => null);
    if (reply?.ok) play(home, await reply.json());
    else delete home.dataset.started;
  }
}

document.addEventListener("toggle", startMotions, true);
document.addEventListener("marked", startMotions);
startMotions();
