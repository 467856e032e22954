// Draws what records/places/drawing.py describes. Leaflet reads a string as markup, so every word
// is handed to it inside an element.
(() => {
  const INK = "#1c2a33";
  const MOST_AS_SVG = 2000; // Beyond this, a canvas is much quicker.
  const MOST_NAMED_STATIONS = 15;
  const RADIUS = { station: 10, gauge: 6 };
  // Lower ones are drawn first, so that a parcel never hides a turnout.
  const LEVEL = { background: 0, parcel: 1, new: 1, canal: 2, turnout: 3, gauge: 4, station: 5 };

  function element(tag, text) {
    return Object.assign(document.createElement(tag), { textContent: text });
  }

  function popupOf(shape) {
    const popup = document.createElement("div");
    popup.append(element("strong", shape.name || "No name"));
    for (const note of shape.notes) popup.append(element("p", note));
    for (const [label, href] of shape.links) popup.append(Object.assign(element("a", label), { href }));
    return popup;
  }

  function styleOf(shape) {
    const isBackground = shape.kind === "background";
    if (shape.geometry.type.endsWith("LineString")) {
      return isBackground ? { color: "#6b8ba3", weight: 2 } : { color: shape.colour, weight: 5 };
    }
    const isPoint = shape.geometry.type.endsWith("Point");
    const fillOpacity = isPoint ? 1 : isBackground ? 0.25 : 0.75;
    return { color: isBackground ? "#7b8892" : INK, weight: 1, fillColor: shape.colour, fillOpacity };
  }

  function draw({ shapes, metric, tiles }, isPicking) {
    const map = L.map("map", { attributionControl: false, maxZoom: 19, zoomSnap: 0.25, preferCanvas: shapes.length > MOST_AS_SVG });
    L.control.scale({ metric, imperial: !metric }).addTo(map);
    const namesStations = shapes.filter((shape) => shape.kind === "station").length <= MOST_NAMED_STATIONS;
    const bounds = L.latLngBounds([]);
    const layers = [];
    for (const shape of shapes.sort((a, b) => LEVEL[a.kind] - LEVEL[b.kind])) {
      const options = { ...styleOf(shape), className: `shape-${shape.kind}` };
      const layer = L.geoJSON(shape.geometry, {
        style: options,
        pointToLayer: (_, at) => L.circleMarker(at, { ...options, radius: RADIUS[shape.kind] ?? 4 }),
      });
      if (!isPicking) layer.bindPopup(() => popupOf(shape), { maxWidth: 230 });
      if (shape.kind === "station" && namesStations) {
        layer.bindTooltip(element("span", shape.name), { permanent: true, direction: "bottom", offset: [0, 8], className: "station-name" });
      } else if (shape.name) {
        layer.bindTooltip(() => element("span", shape.name), { sticky: true });
      }
      if (shape.in_view) bounds.extend(layer.getBounds());
      if (shape.kind === "canal" && shape.geometry.type.endsWith("LineString")) {
        // A dark edge, without which a pale canal is lost.
        layers.push(L.geoJSON(shape.geometry, { style: { color: INK, weight: 7 }, interactive: false }));
      }
      layers.push(layer);
    }
    if (bounds.isValid()) map.fitBounds(bounds, { padding: [36, 36], maxZoom: 16 });
    else map.setView([40, -105], 4);
    for (const layer of layers) layer.addTo(map);
    // Many servers have no tiles past this zoom, so these are enlarged instead.
    if (tiles) L.tileLayer(tiles, { maxNativeZoom: 16, maxZoom: 19 }).addTo(map);
    return map;
  }

  function pickOn(map, { latitude, longitude }) {
    const pin = L.circleMarker([0, 0], { radius: 8, color: INK, fillColor: "#d98a00", fillOpacity: 1 });
    function showPin() {
      if (!latitude.value || !longitude.value || isNaN(latitude.value) || isNaN(longitude.value)) return;
      pin.setLatLng([Number(latitude.value), Number(longitude.value)]).addTo(map);
      map.panInside(pin.getLatLng());
    }
    map.on("click", ({ latlng }) => {
      latitude.value = latlng.lat.toFixed(6);
      longitude.value = latlng.wrap().lng.toFixed(6);
      showPin();
    });
    for (const input of [latitude, longitude]) input.addEventListener("change", showPin);
    showPin();
  }

  const pointForm = document.getElementById("point");
  if (pointForm) {
    const { kind, name } = pointForm.elements;
    const offerNames = () => name.setAttribute("list", `names-${kind.value}`);
    kind.addEventListener("change", offerNames);
    offerNames();
  }
  // Import saves what the preview shows, so the preview must follow each answer at once.
  document.getElementById("reading")?.addEventListener("change", ({ target }) => {
    if (document.getElementById("map")) target.form.requestSubmit();
  });
  const drawing = document.getElementById("drawing");
  if (drawing) {
    const map = draw(JSON.parse(drawing.textContent), Boolean(pointForm));
    if (pointForm) pickOn(map, pointForm.elements);
  }
})();
