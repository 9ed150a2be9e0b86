// `run` comes from front_page.py. Names reach the page only as text nodes, never as markup.
const $ = (id) => document.getElementById(id);
const { objectives, signs, points } = run;
const MOST_ROWS = 200; // a longer table would slow the arrow keys down
const limits = objectives.map(() => NaN);
let chosen = points[0]; // the knee
let dots = []; // where the points within the limits are drawn

function element(tag, attributes = {}, ...children) {
  const drawn = ["svg", "circle", "line", "polyline", "rect", "text", "title"].includes(tag);
  const node = drawn ? document.createElementNS($("front").namespaceURI, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const usual = new Intl.NumberFormat("en", { maximumFractionDigits: 3 });
const range = (values) => [Math.min(...values), Math.max(...values)];
const cost = (point, m) => Number(point.costs[m]);
const ranges = objectives.map((_, m) => range(points.map((point) => cost(point, m))));

function shown(value) {
  if (typeof value === "string") value = BigInt(value);
  const small = typeof value === "number" && Math.abs(value) < 100;
  return small ? String(Number(value.toPrecision(5))) : usual.format(value);
}

function difference(a, b) {
  return typeof a === "string" && typeof b === "string" ? BigInt(a) - BigInt(b) : a - b;
}

// The points within the limits, from the lowest to the highest in objective m.
function allowed(m = $("across").selectedIndex) {
  const kept = points.filter((point) => !limits.some((limit, k) => signs[k] * (cost(point, k) - limit) > 0));
  return kept.sort((a, b) => Number(difference(a.costs[m], b.costs[m])) || a.number - b.number);
}

function step(by, m) {
  const order = allowed(m);
  show(order[order.indexOf(chosen) + by] ?? chosen);
}

// The given points, from the nearest to the chosen one to the furthest.
function byDistance(among) {
  const away = (point) =>
    Math.hypot(...ranges.map(([low, high], m) => (cost(point, m) - cost(chosen, m)) / (high - low || 1)));
  const distances = new Map(among.map((point) => [point, point === chosen ? -1 : away(point)]));
  return [...among].sort((a, b) => distances.get(a) - distances.get(b));
}

function setLimit(m, limit) {
  limits[m] = limit;
  show(byDistance(allowed())[0] ?? chosen);
}

function show(point) {
  chosen = point;
  const order = allowed();
  const [previous, next] = [-1, 1].map((by) => order[order.indexOf(point) + by]);
  $("previous").disabled = !previous;
  $("next").disabled = !next;
  $("solution").hidden = $("costs").hidden = !order.length;
  const part = points.length < run.total ? " shown" : "";
  $("chosen").textContent = order.length
    ? `Point ${point.number} of ${run.total}`
    : `No point${part} keeps the limits`;
  $("kept").textContent = `Within the limits: ${order.length} of the ${points.length} points${part}.`;
  $("command").textContent = `ntga pick RUN_DIR --point ${point.number}`;
  $("text").textContent = point.text;
  drawFront(order);
  compare(point, objectives.length > 2 ? byDistance(order).slice(1, 3) : [previous, next].filter(Boolean));
  fillTable(point);
  const maps = mapsOf(point);
  $("maps").replaceChildren(...maps.map(() => element("svg", { role: "img", "aria-label": "The route" })));
  maps.forEach((map, k) => drawRoute($("maps").children[k], map));
  offerDownloads(
    point,
    maps.find((map) => map.geographic),
  );
}

function compare(point, neighbours) {
  const head = ["", "this point", ...neighbours.map((other) => `against point ${other.number}`)];
  const rows = objectives.map((name, m) => {
    const changes = neighbours.map((other) => {
      const change = difference(point.costs[m], other.costs[m]);
      const verdict = change == 0 ? "same" : signs[m] * Number(change) < 0 ? "better" : "worse";
      return element(
        "td",
        { class: verdict },
        change == 0 ? verdict : `${shown(change < 0 ? -change : change)} ${verdict}`,
      );
    });
    const own = element("td", {}, shown(point.costs[m]));
    return element("tr", {}, element("th", { class: "words" }, name), own, ...changes);
  });
  $("costs").replaceChildren(element("tr", {}, ...head.map((text) => element("th", {}, text))), ...rows);
}

function fillTable({ headings, rows }) {
  const looks = headings.map((_, k) =>
    rows.some((row) => typeof row[k] === "string") ? { class: "words" } : {},
  );
  const line = (tag, cells) =>
    element("tr", {}, ...cells.map((cell, k) => element(tag, looks[k], String(cell ?? ""))));
  $("table").replaceChildren(line("th", headings), ...rows.slice(0, MOST_ROWS).map((row) => line("td", row)));
  $("more").textContent = rows.length > MOST_ROWS ? `The download has all ${rows.length} rows.` : "";
}

// Maps an objective's values to pixels, and gives round values for its ticks.
function axis(m, from, to) {
  const [low, high] = ranges[m];
  const margin = (high - low) * 0.05 || Math.abs(low) * 0.05 || 1;
  const start = low - margin,
    span = high - low + 2 * margin;
  const rough = (span * (to > from ? 95 : 45)) / Math.abs(to - from),
    power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.8);
  const ticks = Array.from({ length: 20 }, (_, k) => (Math.ceil(start / gap) + k) * gap + 0);
  const label = (tick) => tick.toLocaleString("en", { maximumSignificantDigits: 12 });
  return {
    at: (value) => from + ((to - from) * (value - start)) / span,
    ticks: ticks.filter((tick) => tick <= start + span).map((tick) => [tick, label(tick)]),
    name: objectives[m] + (signs[m] < 0 ? " (more is better)" : ""),
  };
}

function drawFront(order) {
  if (objectives.length < 2) return;
  const width = $("front").clientWidth,
    height = Math.min(0.8 * width, 380),
    bottom = height - 40;
  const across = $("across").selectedIndex,
    up = $("up").selectedIndex;
  const y = axis(up, bottom, 4),
    left = 28 + 7 * Math.max(1, ...y.ticks.map(([, text]) => text.length));
  const x = axis(across, left, width - 16);
  const place = (point) => ({ cx: x.at(cost(point, across)), cy: y.at(cost(point, up)) });
  const r = Math.max(2, Math.min(5, 40 / Math.sqrt(points.length))),
    kept = new Set(order);
  dots = order.map((point) => ({ point, ...place(point) }));
  $("front").setAttribute("height", height);
  $("front").replaceChildren(
    ...x.ticks.flatMap(([tick, text]) => [
      element("line", { x1: x.at(tick), x2: x.at(tick), y1: 4, y2: bottom }),
      element("text", { x: x.at(tick), y: bottom + 11 }, text),
    ]),
    ...y.ticks.flatMap(([tick, text]) => [
      element("line", { x1: left, x2: width - 16, y1: y.at(tick), y2: y.at(tick) }),
      element("text", { x: left - 5, y: y.at(tick), style: "text-anchor: end" }, text),
    ]),
    element("text", { x: (left + width) / 2, y: height - 9 }, x.name),
    element("text", { transform: `translate(8 ${bottom / 2}) rotate(-90)` }, y.name),
    ...points
      .filter((point) => !kept.has(point))
      .map((point) => element("circle", { ...place(point), r, class: "barred" })),
    ...dots.map(({ cx, cy }) => element("circle", { cx, cy, r })),
    kept.has(chosen) ? element("circle", { ...place(chosen), r: 7, class: "chosen" }) : "",
  );
}

// Each pair of columns `x` and `y`, or `longitude` and `latitude`, is a map. A name may follow both.
function mapsOf({ headings, rows }) {
  return headings.flatMap((heading, column) => {
    const [, kind, title = ""] = /^(x|longitude)( .*)?$/s.exec(heading) ?? [];
    const other = headings.indexOf((kind === "x" ? "y" : "latitude") + title);
    if (!kind || other < 0 || rows.length < 2) return [];
    const places = rows.map((row) => [Number(row[column]), Number(row[other])]);
    const names = rows.map((row) => String(row[headings.indexOf("name")] ?? ""));
    return [{ title, geographic: kind !== "x", places, names }];
  });
}

function drawRoute(svg, { title, geographic, places, names }) {
  let xs = places.map(([x]) => x);
  const ys = places.map(([, y]) => y),
    [south, north] = range(ys);
  const extent = (values) => Math.max(...values) - Math.min(...values);
  if (geographic) {
    const eastward = xs.map((x) => (x + 360) % 360); // for a route across the date line
    const shrink = Math.max(Math.cos(((south + north) * Math.PI) / 360), 0.1);
    xs = (extent(eastward) < extent(xs) - 1 ? eastward : xs).map((x) => x * shrink);
  }
  const width = svg.clientWidth,
    [west, east] = range(xs);
  const scale = Math.min((width - 60) / (east - west || 1e-9), 500 / (north - south || 1e-9));
  const corners = xs.map((x, k) => [
    width / 2 + (x - (west + east) / 2) * scale,
    36 + (north - ys[k]) * scale,
  ]);
  const stops = corners.slice(0, names[0] === names.at(-1) ? -1 : undefined);
  svg.setAttribute("height", (north - south) * scale + 60);
  svg.append(
    element("text", { x: width / 2, y: 8 }, title),
    element("polyline", { points: corners.join(" ") }),
  );
  svg.append(element("rect", { x: stops[0][0] - 6, y: stops[0][1] - 6, width: 12, height: 12 }));
  if (stops.length > 150) return;
  // A label takes the first free place around its stop, away from the legs. Without one it drops the
  // name, then the number.
  const taken = stops.map(([x, y]) => [x, y, 3, 3]);
  const around = [
    [1, 0],
    [-1, 0],
    [0, -1],
    [0, 1],
    [1, -1],
    [-1, 1],
    [1, 1],
    [-1, -1],
  ];
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = "12px system-ui, sans-serif";
  stops.forEach(([x, y], k) => {
    const full = `${k + 1} ${names[k]}`;
    svg.append(element("circle", { cx: x, cy: y, r: 3 }, element("title", {}, full)));
    const legs = [corners[k - 1] ?? corners.at(-2), corners[k + 1] ?? corners[k - 1]].map(([a, b]) =>
      Math.atan2(b - y, a - x),
    );
    const crowding = ([right, down]) =>
      Math.max(...legs.map((leg) => Math.cos(leg - Math.atan2(down, right))));
    around.sort((a, b) => crowding(a) - crowding(b));
    for (const text of stops.length <= 25 ? [full, `${k + 1}`] : [`${k + 1}`]) {
      const w = ruler.measureText(text).width / 2 + 2,
        h = 6;
      const box = around
        .map(([right, down]) => [
          x + right * (w + 5 - 3 * down * down),
          y + down * (h + 5 - 2 * right * right),
          w,
          h,
        ])
        .find(
          ([a, b]) =>
            a > w &&
            a < width - w &&
            taken.every(([c, d, v, g]) => Math.abs(a - c) > w + v || Math.abs(b - d) > h + g),
        );
      if (!box) continue;
      taken.push(box);
      svg.append(
        element(
          "text",
          { x: box[0], y: box[1], stroke: "white", "stroke-width": 3, "paint-order": "stroke" },
          text,
        ),
      );
      break;
    }
  });
}

// The files hold what `ntga pick --export` writes; see export.py.
function offerDownloads({ number, headings, rows }, map) {
  const title = `${run.instance}, point ${number}`;
  const records = () => rows.map((row) => Object.fromEntries(headings.map((name, k) => [name, row[k]])));
  const positions = () =>
    map.places.map(([x, y]) => [x >= -180 && x < 180 ? x : Number((x - 360 * Math.sign(x)).toFixed(9)), y]);
  const xml = (text) =>
    text.replace(/[\0-\b\v\f\x0e-\x1f\ufffe\uffff]/g, " ").replace(/[&<>]/g, (c) => `&#${c.charCodeAt()};`);
  const formats = {
    CSV() {
      const asText = (text) =>
        /^['\s]*[-=+@\t\r]/.test(text) && !/^[-+]\d+(\.\d+)?$/.test(text) ? `'${text}` : text;
      const cell = (value) =>
        typeof value === "number" ? value : `"${asText(String(value ?? "")).replaceAll('"', '""')}"`;
      const sheet = [headings, ...rows].map((row) => row.map(cell).join(",") + "\r\n").join("");
      return /[^\0-\x7f]/.test(sheet) ? `\ufeff${sheet}` : sheet;
    },
    GPX() {
      const places = positions();
      const stops = records().map((row, k) => {
        const noted = ["stop", "arrival", "departure", "opens", "closes"].filter((key) => row[key] != null);
        const notes = noted.map((key) => `${key} ${row[key]}`).join(", ");
        return (
          `<rtept lat="${places[k][1].toFixed(7)}" lon="${places[k][0].toFixed(7)}">` +
          `<name>${xml(map.names[k])}</name><desc>${xml(notes)}</desc></rtept>\n`
        );
      });
      return (
        '<?xml version="1.0" encoding="utf-8"?>\n' +
        '<gpx xmlns="http://www.topografix.com/GPX/1/1" version="1.1" creator="ntga_framework">\n' +
        `<rte><name>${xml(title)}</name>\n${stops.join("")}</rte></gpx>\n`
      );
    },
    GeoJSON() {
      const places = positions();
      const feature = (type, coordinates, properties) => ({
        type: "Feature",
        geometry: { type, coordinates },
        properties,
      });
      const stops = records().map((row, k) => feature("Point", places[k], row));
      return JSON.stringify({
        type: "FeatureCollection",
        features: [feature("LineString", places, { name: title }), ...stops],
      });
    },
  };
  const buttons = (map ? Object.keys(formats) : rows.length ? ["CSV"] : []).map((kind) => {
    const button = element("button", {}, `Download ${kind}`);
    button.onclick = () => {
      const href = URL.createObjectURL(new Blob([formats[kind]()], { type: "application/octet-stream" }));
      element("a", { href, download: `point-${number}.${kind.toLowerCase()}` }).click();
    };
    return button;
  });
  $("downloads").replaceChildren(...buttons);
}

function begin() {
  document.querySelector("main").hidden = false;
  $("axes").hidden = objectives.length < 3;
  if (objectives.length < 2) $("front").setAttribute("height", 0);
  objectives.forEach((name, m) => {
    $("across").append(new Option(name));
    $("up").append(new Option(name, name, m === 1, m === 1));
    const input = element("input", { type: "number", step: "any" });
    input.oninput = () => setLimit(m, input.valueAsNumber);
    $("limits").append(element("label", {}, `${name} at ${signs[m] < 0 ? "least" : "most"} `, input));
  });
  $("across").onchange = $("up").onchange = window.onresize = () => show(chosen);
  $("previous").onclick = () => step(-1);
  $("next").onclick = () => step(1);
  $("front").onclick = ({ clientX, clientY }) => {
    const { left, top } = $("front").getBoundingClientRect();
    const away = ({ cx, cy }) => Math.hypot(left + cx - clientX, top + cy - clientY);
    if (dots.length) show(dots.reduce((best, dot) => (away(dot) < away(best) ? dot : best)).point);
  };
  document.onkeydown = (event) => {
    const move = {
      ArrowLeft: [-1, "across"],
      ArrowRight: [1, "across"],
      ArrowDown: [-1, "up"],
      ArrowUp: [1, "up"],
    }[event.key];
    if (!move || event.altKey || event.metaKey || event.target.matches("input, select")) return;
    event.preventDefault();
    step(move[0], $(move[1]).selectedIndex);
  };
  show(chosen);
}

document.title = $("title").textContent = `${run.algo} on ${run.instance}`;
$("summary").textContent = [
  run.status === "interrupted" ? "The run was interrupted." : "",
  !points.length ? run.message : "",
  points.length < run.total
    ? `Showing a well-spread ${usual.format(points.length)} of the front's ${usual.format(run.total)} points; ntga pick chooses among all.`
    : "",
  points.length > 1 ? "Click a point, or use the arrow keys." : "",
].join(" ");
if (points.length) begin();
