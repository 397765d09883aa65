"use strict";

// The server cuts each layer to the view and colours it. This draws what it sends, on one canvas.
const settings = JSON.parse(document.getElementById("map-settings").textContent);
const container = document.getElementById("map");
const chooser = document.getElementById("map-layer");
const MARGIN = 0.2; // of the view, loaded on every side so that a short pan needs no request
const MANY = 2000; // features, above which outlines would hide the colours
const INK = "#33424d";

const map = L.map(container, {
  renderer: L.canvas({ padding: MARGIN, tolerance: 3 }),
  zoomControl: false,
  scrollWheelZoom: false,
  zoomSnap: 0.25,
  minZoom: 5,
  maxZoom: settings.mostZoom,
  maxBounds: [[45, -10], [60, 20]],
});
map.attributionControl.setPrefix('<a href="https://leafletjs.com">Leaflet</a>');
L.control.zoom({ zoomInTitle: settings.words.zoomIn, zoomOutTitle: settings.words.zoomOut }).addTo(map);
L.control.scale({ imperial: false }).addTo(map);
if (settings.tiles) {
  L.tileLayer(settings.tiles, { attribution: settings.attribution, maxZoom: settings.mostZoom }).addTo(map);
}
map.createPane("grid").style.zIndex = 350;
// The wheel scrolls the page until the map has been chosen.
map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());

// A higher class is also drawn larger, so that colour is not the only signal.
function styleOf({ geometry, properties: { colour, rank = 0, look } }, count) {
  if (look === "outline") return { color: INK, weight: 1.5, fill: false, radius: 6, interactive: false };
  if (look === "breach") return { color: "#000", weight: 3, fillColor: "#fff", fillOpacity: 1, radius: 6 };
  const filled = { color: INK, weight: 0.7, fillColor: colour, fillOpacity: settings.tiles ? 0.8 : 1 };
  // A speck stands for shapes too small to draw, and has the highest class among them.
  if (geometry.type === "MultiPoint") return { ...filled, stroke: count < MANY, radius: (count < MANY ? 2.5 : 1.5) + rank / 3 };
  if (geometry.type === "Point") return { ...filled, radius: 4 + rank };
  // Among many, an edge in the polygon's own colour closes the gaps that simplifying leaves.
  if (geometry.type.endsWith("Polygon")) return count < MANY ? filled : { ...filled, color: colour, weight: 1 };
  return { color: colour, weight: (count < MANY ? 3.5 : 1.5) + rank, lineCap: "butt" };
}

// What is given later lies on top. A layer group would draw in the order in which its layers were made.
function pile(layers) {
  const add = () => layers.forEach((layer) => layer.addTo(map));
  return { add, remove: () => layers.forEach((layer) => layer.remove()) };
}

function popup({ title, text, url }) {
  const box = document.createElement("div");
  const heading = box.appendChild(document.createElement(url ? "a" : "b"));
  heading.textContent = title;
  if (url) heading.href = url;
  box.appendChild(document.createElement("div")).textContent = text ?? "";
  return box;
}

function drawn({ features }) {
  const style = (feature) => styleOf(feature, features.length);
  const shape = (feature) => {
    const { type, coordinates } = feature.geometry;
    if (!type.endsWith("Point")) return L.GeoJSON.geometryToLayer(feature, style(feature));
    return L.circleMarker(L.GeoJSON.coordsToLatLng(coordinates.flat()), style(feature));
  };
  const told = ({ properties }) => (event) => map.openPopup(popup(properties), event.latlng);
  const shapes = features.map((feature) => shape(feature).on("click", told(feature)));
  // A pale line needs a dark edge to show on the area beneath it.
  const lines = features.length < MANY ? features.filter(({ geometry }) => geometry.type.endsWith("LineString")) : [];
  const edge = (feature) => ({ color: INK, weight: style(feature).weight + 1.5, lineCap: "butt", interactive: false });
  return [L.geoJSON(lines, { style: edge }), ...shapes];
}

let shown = { layer: null, group: pile([]) };
let loading = new AbortController();

async function fetched(address, bounds, zoom, signal) {
  const url = new URL(address, location.href);
  url.searchParams.set("bbox", bounds.toBBoxString());
  url.searchParams.set("zoom", zoom);
  const response = await fetch(url, { signal, redirect: "error" });
  if (!response.ok) throw new Error(response.statusText);
  return response;
}

async function picture(response, bounds) {
  const reader = new FileReader();
  reader.readAsDataURL(await response.blob());
  await new Promise((resolve) => reader.addEventListener("loadend", resolve));
  return L.imageOverlay(reader.result, bounds, { pane: "grid", opacity: settings.tiles ? 0.85 : 1 });
}

async function load(layer, bounds, zoom, signal) {
  const get = (address) => fetched(address, bounds, zoom, signal);
  const [grid, ...collections] = await Promise.all([
    layer.grid && get(layer.grid).then((response) => picture(response, bounds)),
    ...layer.features.map((address) => get(address).then((response) => response.json())),
  ]);
  const count = collections.reduce((sum, { features }) => sum + features.length, 0);
  return { layer, bounds, zoom, count, group: pile([...(grid ? [grid] : []), ...collections.flatMap(drawn)]) };
}

async function refresh() {
  const layer = settings.layers[chooser.selectedIndex];
  const zoom = Math.ceil(map.getZoom());
  loading.abort();
  const isLoaded = shown.layer === layer && shown.zoom === zoom && shown.bounds.contains(map.getBounds());
  container.ariaBusy = String(!isLoaded);
  if (isLoaded) return;
  const { signal } = (loading = new AbortController());
  const next = await load(layer, map.getBounds().pad(MARGIN), zoom, signal).catch(() => null);
  if (signal.aborted) return;
  // The legend changes with the colours, so that it never explains another layer's.
  shown.group.remove();
  shown = next ?? { layer: null, group: pile([]) };
  shown.group.add();
  document.querySelectorAll(".map-legend").forEach((legend, index) => (legend.hidden = index !== chooser.selectedIndex));
  document.getElementById("map-failed").hidden = Boolean(next);
  container.dataset.features = shown.count ?? 0;
  container.ariaBusy = "false";
}

chooser.addEventListener("change", () => {
  map.closePopup();
  refresh();
});
map.on("moveend", refresh);
map.fitBounds(settings.bounds, { padding: [20, 20], maxZoom: 15 });
