const slider = document.getElementById("slider");
const play = document.getElementById("play");
const frames = [...document.querySelectorAll(".frame")];
let timer = null;

function show() {
  const view = document.querySelector("input[name=view]:checked").value;
  const frame = frames[slider.valueAsNumber];
  frames.forEach((other) => { other.hidden = other !== frame; });
  frame.querySelectorAll("[data-view]").forEach((pane) => { pane.hidden = pane.dataset.view !== view; });
  slider.setAttribute("aria-valuetext", frame.querySelector("figcaption").textContent);
}

function pause() {
  clearInterval(timer);
  timer = null;
  play.textContent = "Play";
}

function advance() {
  slider.valueAsNumber = (slider.valueAsNumber + 1) % frames.length;
  show();
  if (slider.value === slider.max) pause();
}

play.addEventListener("click", () => {
  if (timer !== null) return pause();
  play.textContent = "Pause";
  timer = setInterval(advance, 350);
  advance();
});
slider.addEventListener("input", pause);
for (const event of ["input", "change"]) document.addEventListener(event, show, true);
// A browser may restore the controls on going back, without an event.
window.addEventListener("pageshow", show);
