// The controls, and the first drawing.

// Playing the whole mission takes this many seconds.
const PLAY_SECONDS = 40;

const plan = new View(byId("plan"), [0, 1]);
const side = mission.axes === 3 ? new View(byId("side"), [0, 2]) : null;
const chart = new WidthChart(byId("chart"), seek);

function redraw() {
  byId("time").value = state.time;
  byId("clock").textContent = `${state.time.toFixed(1)} s`;
  byId("chart-key").textContent = chart.series().some(({ dash }) => dash.length) ? "dashed: dead reckoning" : "";
  updateExplorers();
  for (const view of [plan, side, chart]) view?.draw();
  const stretch = side ? Math.round(side.scale[1] / side.scale[0]) : 1;
  byId("stretch").textContent = stretch > 1 ? `z stretched ${stretch} times` : "";
}

function seek(time) {
  state.time = Math.min(Math.max(time, 0), mission.duration);
  redraw();
}

function setPlaying(playing) {
  cancelAnimationFrame(state.playing);
  byId("play").textContent = playing ? "Pause" : "Play";
  let before = performance.now();
  const advance = () => {
    const now = performance.now();
    seek(state.time + ((now - before) / 1000 / PLAY_SECONDS) * mission.duration);
    before = now;
    if (state.time < mission.duration) state.playing = requestAnimationFrame(advance);
    else setPlaying(false);
  };
  if (playing && state.time >= mission.duration) state.time = 0;
  state.playing = playing && requestAnimationFrame(advance);
}

// Starts with the longest trail that does not bury the map under its own tracks.
function offerTrails() {
  const step = (points) => (sum, [x, y], i) => sum + (i && Math.hypot(x - points[i - 1][0], y - points[i - 1][1]));
  const travelled = mission.explorers.reduce((sum, { estimates }) => estimates.reduce(step(estimates), sum), 0);
  const room = 2 * [0, 1].map(extent).reduce((sum, [low, high]) => sum + high - low, 0);
  const choices = [["none", 0], ["10 s", 10], ["30 s", 30], ["2 min", 120], ["10 min", 600]]
    .filter(([, seconds]) => seconds < mission.duration)
    .concat([["whole", Infinity]]);
  const fits = ([, seconds]) => travelled * Math.min(seconds / mission.duration, 1) <= room;
  state.trail = (choices.findLast(fits) ?? choices[0])[1];
  byId("trail").append(...choices.map(([name, seconds]) => new Option(name, seconds, false, seconds === state.trail)));
}

function connectControls() {
  const on = (id, event, action) => byId(id).addEventListener(event, action);
  byId("time").max = mission.duration;
  on("time", "input", ({ target }) => seek(Number(target.value)));
  on("play", "click", () => setPlaying(!state.playing));
  on("zoom-in", "click", () => plan.zoom(1.5));
  on("zoom-out", "click", () => plan.zoom(1 / 1.5));
  on("fit", "click", () => [plan, side].forEach((view) => view?.refit()));
  on("trail", "change", ({ target }) => {
    state.trail = Number(target.value);
    redraw();
  });
  on("side-axis", "change", ({ target }) => {
    Object.assign(side, { axes: [Number(target.value), 2], fitted: true });
    redraw();
  });
  on("plan", "pointermove", ({ offsetX, offsetY }) => {
    const [x, y] = plan.place(offsetX, offsetY);
    byId("cursor").textContent = `x ${x.toFixed(2)} m, y ${y.toFixed(2)} m`;
  });
  window.addEventListener("resize", redraw);
}

byId("side-card").hidden = !side;
showHeader();
showLayers(redraw);
showExplorers(redraw);
showFindings((time) => {
  seek(time);
  byId("plan-card").scrollIntoView({ behavior: "smooth", block: "nearest" });
});
offerTrails();
connectControls();
redraw();
performance.mark("drawn");
