// The text around the views. Everything from the mission goes in as text, never as markup.

const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function swatch(colour) {
  return element("i", { className: "swatch", style: `background: ${colour}` });
}

function toggle(thing, redraw, ...content) {
  thing.checkbox = element("input", { type: "checkbox", checked: thing.shown });
  thing.checkbox.addEventListener("change", () => {
    thing.shown = thing.checkbox.checked;
    redraw();
  });
  return element("label", { className: "row" }, thing.checkbox, ...content);
}

function showHeader() {
  const shortTitle = mission.title.split("/").filter(Boolean).slice(-2).join("/");
  document.title = `${shortTitle} · electroloc`;
  Object.assign(byId("title"), { textContent: shortTitle, title: mission.title });
  const things = [["explorer", mission.explorers.length], ["beacon", mission.beacons.length], ["landmark", mission.landmarkCount]];
  const counts = things.filter(([, count]) => count).map(([noun, count]) => counted(count, noun));
  if (mission.landmarks.length < mission.landmarkCount) counts.push(`the nearest ${mission.landmarks.length.toLocaleString("en")} are drawn`);
  const origin = mission.origin ? [`origin ${degreesText(mission.origin[0], "NS")}, ${degreesText(mission.origin[1], "EW")}`] : [];
  byId("outline").textContent = [`${mission.axes}-D`, `${mission.duration.toFixed(0)} s`, ...counts, ...origin].join(" · ");
  const figures = [["Median width", lengthText(mission.medianWidth)], ["Widest", lengthText(mission.maxWidth)]];
  if (mission.coverage) {
    const [searched, unsure, missed] = mission.coverage.sizes;
    const share = (size) => `${Math.round((100 * size) / (searched + unsure + missed) || 0)} %`;
    figures.push(["Certainly searched", share(searched)], ["Certainly missed", share(missed)]);
  }
  const whole = mission.objects.filter((object) => object.whole).length;
  if (mission.water) figures.push(["Objects + contacts", `${whole} + ${mission.objects.length - whole}`]);
  const [checked, outside] = [mission.truth?.poses, mission.truth?.poses_outside];
  if (checked) figures.push(["Truth", outside ? `outside at ${counted(outside, "pose")}` : "always inside", !outside]);
  const sound = !mission.contradictions.length && !mission.warning;
  const isTested = mission.evidence.streams.some((stream) => stream.tested);
  figures.push(["Declared bounds", !sound ? "contradicted" : isTested ? "consistent" : "not tested", sound && isTested]);
  if (mission.guesses.length) figures.push(["Guesses", `${mission.guesses.length} not confirmed`, false]);
  for (const [name, value, good] of figures) {
    const className = good === undefined ? "" : good ? "good" : "bad";
    byId("figures").append(element("div", {}, element("dt", {}, name), element("dd", { className }, value)));
  }
  byId("footer").textContent =
    "If every measurement obeys its declared bound, every box holds the truth. Solid lines are best guesses. " +
    `Maps cover the whole mission. Time 0 is ${mission.start} on the mission's clock. electroloc ${mission.version}.`;
}

function showLayers(redraw) {
  const [low, high] = mission.band.map((z) => (z === null ? "∞" : z.toFixed(2)));
  const band = mission.axes === 2 ? "" : low === high ? ` at z = ${low} m` : ` for z from ${low} to ${high} m`;
  for (const layer of LAYERS) {
    const changed = () => {
      const rivals = LAYERS.filter((other) => layer.shown && layer.keys && other.keys && other !== layer);
      for (const rival of rivals) rival.shown = rival.checkbox.checked = false;
      redraw();
    };
    if (layer.keys) {
      const keys = layer.keys.map(([name, colour]) => element("span", {}, swatch(colour), name));
      byId("layers").append(toggle(layer, changed, layer.name + band), element("div", { className: "keys" }, ...keys));
    } else {
      const [glyph, colour] = layer.symbol;
      const symbol = element("span", { className: "symbol", style: `color: ${colour}`, ariaHidden: "true" }, glyph);
      byId("layers").append(toggle(layer, changed, layer.name, symbol));
    }
  }
}

function showExplorers(redraw) {
  for (const explorer of mission.explorers) {
    explorer.widthCell = element("td", { className: "number" });
    const name = element("td", {}, toggle(explorer, redraw, swatch(explorer.colour), explorer.name));
    const median = element("td", { className: "number" }, explorer.rows ? lengthText(explorer.medianWidth) : "no rows");
    byId("explorers").append(element("tr", {}, name, explorer.widthCell, median));
  }
  const rows = Math.max(1, ...mission.explorers.map((explorer) => explorer.rowsPerFrame));
  byId("thinning").textContent =
    "Width is the longest side of the position box." +
    (rows > 1 ? ` Each box drawn holds up to ${rows} consecutive enclosures, so it may be wider than they are.` : "");
}

function updateExplorers() {
  for (const explorer of mission.explorers) {
    const [frame, started] = [frameAt(explorer, state.time), explorer.rows > 0 && explorer.start <= state.time];
    explorer.widthCell.textContent = started ? lengthText(explorer.widths[frame]) : "–";
    explorer.widthCell.classList.toggle("bad", started && !explorer.guaranteed[frame]);
  }
}

// Fills a card, and shows it. With no rows it says `nothing`, or else stays hidden.
function showTable(id, headings, rows, nothing) {
  if (!rows.length && !nothing) return;
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const table = element("table", {}, row("th", headings), ...rows.map((cells) => row("td", cells)));
  byId(id).append(rows.length ? table : element("p", { className: "muted" }, nothing));
  byId(id).parentElement.hidden = false;
}

// A table whose rows start with a time to jump to.
function showEvents(id, headings, rows, nothing, seek) {
  const jump = (time) => element("button", { onclick: () => seek(time) }, `${time.toFixed(1)} s`);
  showTable(id, headings, rows.map(([time, ...cells]) => [jump(time), ...cells]), nothing);
}

const explorerName = ({ explorer }) => mission.explorers[explorer].name;

function showFixes(seek) {
  const counts = mission.receivers.map((receiver) => [
    explorerName(receiver),
    element("span", {}, element("span", { style: `color: ${fixColour(receiver)}` }, "▪ "), receiver.name),
    lengthText(receiver.error),
    ...["used", "refuted", "setAside"].map((sort) => receiver[sort].count.toLocaleString("en")),
  ]);
  showTable("receivers", ["Explorer", "Sensor", "Error", "Used", "Proven false", "Set aside"], counts);
  const refuted = mission.receivers.flatMap((receiver) =>
    receiver.refuted.points.map(([time]) => [time, explorerName(receiver), receiver.name]),
  );
  showEvents("false-fixes", ["Time", "Explorer", "Sensor"], refuted.sort((a, b) => a[0] - b[0]), counts.length && "None.", seek);
  const more = mission.receivers.reduce((sum, receiver) => sum + receiver.refuted.count, 0) - refuted.length;
  if (more) byId("false-fixes").append(element("p", { className: "muted" }, `And ${more} more: see the tables of fixes.`));
}

function showConstants() {
  const end = (value, round) => (value === null ? "unbounded" : `${round(value * 1e4) / 1e4}`);
  const rows = mission.constants.map((constant) => {
    const [low, high] = constant.range;
    return [explorerName(constant), constant.name, end(low, Math.floor), end(high, Math.ceil)];
  });
  showTable("constants", ["Explorer", "Constant", "At least", "At most"], rows);
}

function showEvidence() {
  const rows = mission.evidence.streams.map(({ stream, measurements, tested, nearest }) => [
    stream,
    ...[measurements, tested].map((count) => count.toLocaleString("en")),
    nearest === null ? "–" : `${Math.round(100 * nearest)} %`,
  ]);
  byId("evidence").append(element("p", {}, mission.evidence.verdict));
  showTable("evidence", ["Stream", "Measurements", "Tested by another", "Nearest to its bound"], rows);
}

function showFindings(seek) {
  if (mission.warning) byId("contradictions").append(element("p", { className: "bad" }, `Map: ${mission.warning}.`));
  const contradictions = mission.contradictions.map(({ time, stream, excess, unit, count, from, to }) => [
    time,
    stream,
    excess === null ? "unknown" : `${Number(excess.toPrecision(2))} ${unit}`,
    `${count}`,
    `${Math.max(from, 0).toFixed(1)} to ${Math.min(to, mission.duration).toFixed(1)} s`,
  ]);
  const headings = ["Time", "Stream", "By about", "Set aside", "Not guaranteed"];
  showEvents("contradictions", headings, contradictions, "None among the measurements that locate the robots.", seek);
  for (const line of mission.diagnosis) byId("contradictions").append(element(line.startsWith(" ") ? "pre" : "p", {}, line));
  const outliers = mission.outliers.map(({ time, explorer, row }) => [time, mission.explorers[explorer].name, `${row}`]);
  showEvents("outliers", ["Time", "Explorer", "Detection number"], outliers.sort((a, b) => a[0] - b[0]), "None.", seek);
  const more = mission.outlierCount - outliers.length;
  if (more) byId("outliers").append(element("p", { className: "muted" }, `And ${more} more: see summary.json.`));
  showGuard(seek);
  showFixes(seek);
  showConstants();
  showEvidence();
  const guesses = mission.guesses.map(({ line, key, value }) => [`${line}`, key.replace(/^explorers\./, ""), value]);
  showTable("guesses", ["Line", "Key", "Value"], guesses);
}
