// The guard: its polygons on the plan, and when each limit was kept.

const GUARD_COLOURS = { keepIn: "#7ee0a1", keepOut: "#ff9f68" };
const GUARD_WORDS = { safe: "certainly kept", unsure: "unsure", breached: "certainly broken" };

function drawZones(view) {
  if (view.axes[1] !== 1) return;
  for (const { name, keepIn, corners } of mission.guard.polygons) {
    const [colour, ring] = [GUARD_COLOURS[keepIn ? "keepIn" : "keepOut"], [...corners, corners[0]]];
    view.line(ring.map(([x, y]) => [x, y, 0]));
    if (!keepIn) fill(view.pen, `${colour}28`);
    stroke(view.pen, colour, 1.5, [8, 4]);
    view.label(name, [...corners[0], 0], colour, 6);
  }
}

function showGuard(seek) {
  const { watches, stretches, count } = mission.guard;
  const seconds = (time) => `${time.toFixed(1)} s`;
  const totals = watches.map((one) => [one.explorer, one.zone, ...[one.safe, one.unsure, one.breached].map(seconds)]);
  showTable("guard", ["Explorer", "Limit", "Certainly kept", "Unsure", "Certainly broken"], totals);
  const verdict = (state) => element("span", { className: { safe: "good", breached: "bad" }[state] ?? "" }, GUARD_WORDS[state]);
  const rows = stretches.map(({ from, to, explorer, zone, state }) => [from, seconds(to), explorer, zone, verdict(state)]);
  showEvents("guard-times", ["From", "To", "Explorer", "Limit", "State"], rows.sort((a, b) => a[0] - b[0]), null, seek);
  const more = count - rows.length;
  if (more) byId("guard-times").append(element("p", { className: "muted" }, `And ${more} more: see guard.csv.`));
}
