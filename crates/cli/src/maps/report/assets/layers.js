// What the views can show. Layers are listed in the legend's order and drawn by height.

const COLOURS = { beacon: "#f3f6f9", active: "#ffe066", landmark: "#c9f29b", object: "#ff6b7a", truth: "#ffffff" };
const DIAMOND = [[5, 0], [0, 5], [-5, 0], [0, -5]];
const TRIANGLE = [[0, 5], [4.5, -3.5], [-4.5, -3.5]];
const ARROW = [[12, 0], [-7, 7], [-4, 0], [-7, -7]];
const MOST_LABELS = 40;

function drawBoxes(view, boxes) {
  view.pen.beginPath();
  for (const box of boxes) view.box(box);
}

function drawEnclosures(view) {
  const { pen } = view;
  for (const { explorer, first, last } of trails()) {
    const boxes = explorer.boxes.slice(first, last + 1);
    for (const [guaranteed, colour] of [[1, `${explorer.colour}38`], [0, `${INK.bad}50`]]) {
      drawBoxes(view, boxes.filter((_, index) => explorer.guaranteed[first + index] === guaranteed));
      fill(pen, colour);
    }
    view.line(explorer.estimates.slice(first, last + 1));
    stroke(pen, explorer.colour, 1.4);
  }
  const shown = trails();
  for (const { explorer, last } of shown) {
    const [colour, pose] = [explorer.guaranteed[last] ? explorer.colour : INK.bad, explorer.estimates[last]];
    drawBoxes(view, [explorer.boxes[last]]);
    fill(pen, `${colour}48`);
    stroke(pen, colour, 2);
    if (view.axes[1] === 1) view.shape(pose, ARROW, pose[3]);
    else view.dot(pose, 4);
    stroke(pen, INK.halo, 2.5);
    fill(pen, colour);
    const box = explorer.boxes[last];
    const corner = isBounded(box) ? [box[1], box[3], box[5]] : pose;
    if (shown.length <= MOST_LABELS) view.label(explorer.name, corner, colour, 6);
  }
}

function drawTracks(view) {
  for (const explorer of mission.explorers.filter((explorer) => explorer.shown)) {
    view.line(explorer.estimates);
    stroke(view.pen, `${explorer.colour}38`);
  }
}

function drawReckoning(view) {
  for (const { explorer, last } of trails()) {
    drawBoxes(view, [explorer.reckoned[last]]);
    stroke(view.pen, `${explorer.colour}b0`, 1.2, [6, 5]);
  }
}

function drawTruth(view) {
  for (const { explorer, first, last } of trails()) {
    view.line(explorer.truth.slice(first, last + 1));
    stroke(view.pen, `${COLOURS.truth}d0`, 1, [2, 3]);
    if (!explorer.truth[last]) continue;
    view.dot(explorer.truth[last], 2);
    stroke(view.pen, INK.halo, 1);
    fill(view.pen, COLOURS.truth);
  }
}

// Fixed things: each one's box, a symbol at its centre, and its name if there is room.
function drawSites(view, sites, corners, colourOf) {
  drawBoxes(view, sites.map((site) => site.box));
  stroke(view.pen, `${colourOf(null)}90`);
  const places = sites.map((site) => centre(site.box));
  const inView = ([x, y]) => x > 0 && y > 0 && x < view.width && y < view.height;
  const named = view.axes[1] === 1 && places.filter((place) => place && inView(view.pixel(place))).length <= MOST_LABELS;
  sites.forEach((site, index) => {
    if (!places[index]) return;
    view.shape(places[index], corners);
    stroke(view.pen, INK.halo, 2);
    fill(view.pen, colourOf(site));
    if (named) view.label(site.name, places[index], "#b8c9d8", 7);
  });
}

function drawBeacons(view) {
  const isActive = ({ active }) =>
    active[Math.min(Math.floor((state.time / mission.duration) * active.length), active.length - 1)];
  for (const beacon of mission.beacons.filter((beacon) => isActive(beacon) && isBounded(beacon.box))) {
    view.dot(centre(beacon.box), 13);
    fill(view.pen, `${COLOURS.active}48`);
  }
  drawSites(view, mission.beacons, DIAMOND, (beacon) => (beacon && isActive(beacon) ? COLOURS.active : COLOURS.beacon));
}

// Something that is not a side of the arena.
const isFind = ({ whole, offshore }) => whole || offshore;

function drawContacts(view) {
  drawBoxes(view, mission.objects.filter((object) => !isFind(object)).map((object) => object.box));
  stroke(view.pen, `${COLOURS.object}90`, 1, [3, 3]);
}

function drawObjects(view) {
  mission.objects.forEach((object, index) => {
    if (!isFind(object)) return;
    const { whole, box } = object;
    drawBoxes(view, [box]);
    stroke(view.pen, COLOURS.object, 2, whole ? [] : [6, 4]);
    view.label(`${whole ? "object" : "contact"}_${index + 1}`, [box[1], box[3], box[5]], COLOURS.object, 6);
  });
}

function drawOutliers(view) {
  view.pen.beginPath();
  for (const { explorer, time, box } of mission.outliers) {
    const recent = time <= state.time && time >= state.time - state.trail;
    if (!recent || !mission.explorers[explorer].shown || !isBounded(box)) continue;
    addCross(view.pen, ...view.pixel(centre(box)));
  }
  stroke(view.pen, INK.bad, 1.5);
}

// A layer for a map of cells. `keys` gives the name and colour of clear, unknown and marked cells.
function mapLayer(name, map, height, keys) {
  if (!map) return { name, available: false };
  const picture = Object.assign(document.createElement("canvas"), { width: map.width, height: map.height });
  const image = new ImageData(map.width, map.height);
  const colours = keys.map(([, hex]) => [1, 3, 5, 7].map((at) => parseInt(hex.slice(at, at + 2) || "ff", 16)));
  expand(map.runs).forEach((cell, index) => {
    const at = (map.height - 1 - Math.floor(index / map.width)) * map.width + (index % map.width);
    image.data.set(colours[cell === 0 ? 0 : cell < 0 ? 1 : 2], 4 * at);
  });
  picture.getContext("2d").putImageData(image, 0, 0);
  const draw = (view) => {
    if (view.axes[1] !== 1) return;
    const [wide, high] = [map.width, map.height].map((cells) => cells * map.resolution * view.scale[0]);
    view.pen.save();
    drawBoxes(view, [map.region]);
    view.pen.clip();
    view.pen.imageSmoothingEnabled = map.resolution * view.scale[0] < 1;
    view.pen.drawImage(picture, view.x(map.origin[0]), view.y(map.origin[1]) - high, wide, high);
    view.pen.restore();
  };
  return { name, height, keys, draw, available: true };
}

// A layer with one symbol in the legend. It is offered only if there is something to draw.
function symbolLayer(name, glyph, colour, height, draw, things = [true]) {
  return { name, symbol: [glyph, colour], height, draw, available: things.some(Boolean) };
}

const drawLandmarks = (view) => drawSites(view, mission.landmarks, TRIANGLE, () => COLOURS.landmark);
const LAYERS = [
  symbolLayer("Enclosures", "▣", PALETTE[0], 7, drawEnclosures),
  symbolLayer("Whole tracks", "∿", PALETTE[0], 3, drawTracks),
  symbolLayer("Dead reckoning", "⬚", PALETTE[0], 4, drawReckoning),
  symbolLayer("Truth", "┄", COLOURS.truth, 8, drawTruth, [mission.truth?.poses]),
  symbolLayer("Beacons", "◆", COLOURS.beacon, 5, drawBeacons, mission.beacons),
  symbolLayer("Landmarks", "▲", COLOURS.landmark, 5, drawLandmarks, mission.landmarks),
  symbolLayer("Outliers", "×", INK.bad, 9, drawOutliers, mission.outliers),
  symbolLayer("Fixes", "▪", FIX_COLOURS[0], 8, drawFixes, mission.receivers),
  symbolLayer("False fixes", "×", INK.bad, 9, drawFalseFixes, mission.receivers.map(({ refuted }) => refuted.count)),
  symbolLayer("Transponders", "○", DIVE_COLOURS.transponder, 5, drawTransponders, mission.transponders),
  symbolLayer("Samples", "□", DIVE_COLOURS.sample, 8, drawSamples, mission.samples),
  symbolLayer("Loss of lock", "▬", DIVE_COLOURS.loss, 6, drawLosses, mission.losses),
  symbolLayer("Guard", "⬠", GUARD_COLOURS.keepIn, 3, drawZones, mission.guard.polygons),
  symbolLayer("Objects", "□", COLOURS.object, 6, drawObjects, mission.objects.map(isFind)),
  symbolLayer("Contacts", "⬚", COLOURS.object, 6, drawContacts, mission.objects.map((object) => !isFind(object))),
  mapLayer("Coverage", mission.coverage, 1, [["searched", "#14565c"], ["unsure", "#24344a"], ["missed", "#5c2a44"]]),
  mapLayer("Water", mission.water, 2, [["free", "#17486e"], ["unknown", "#1b2735"], ["suspect", "#7d5238"]]),
].filter(({ available }) => available);

// The two maps of cells would hide each other, so one shows at a time. What would clutter it starts hidden.
const firstMap = LAYERS.find(({ keys }) => keys);
const clutter = firstMap ? [drawTracks, drawContacts] : [];
for (const each of LAYERS) each.shown = each.keys ? each === firstMap : !clutter.includes(each.draw);
