// Draws each chart from the figure that the server put inside it. Plotly is several megabytes,
// so it is fetched only once a page has a chart.
const plotlyUrl = document.currentScript.dataset.plotly;
let plotlyReady;

function loadPlotly() {
  plotlyReady ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: plotlyUrl });
    script.addEventListener("load", resolve);
    script.addEventListener("error", reject);
    document.head.append(script);
  });
  return plotlyReady;
}

async function drawCharts() {
  for (const source of document.querySelectorAll(".chart > script")) {
    const chart = source.parentElement;
    const { data, layout } = JSON.parse(source.textContent);
    source.remove();
    await loadPlotly();
    // On a touch screen, dragging must scroll the page rather than zoom the chart.
    layout.dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
    await Plotly.newPlot(chart, data, layout, {
      responsive: true,
      displaylogo: false,
      showSendToCloud: false,
      modeBarButtons: [["toImage", "resetScale2d"]],
    });
    const zoomer = chart.closest("[data-zooms]");
    if (zoomer) chart.on("plotly_relayout", (change) => lookCloser(change, zoomer.dataset.zooms));
  }
}

// A log's chart holds only a few hundred points, so a zoom asks the server for finer ones.
function lookCloser(change, part) {
  const url = new URL(location.pathname, location.href);
  if (change["xaxis.range[0]"]) {
    const toMinute = (time) => `${time} 00:00`.slice(0, 16).replace(" ", "T");
    url.searchParams.set("from", toMinute(change["xaxis.range[0]"]));
    url.searchParams.set("to", toMinute(change["xaxis.range[1]"]));
  } else if (!change["xaxis.autorange"]) {
    return;
  }
  history.replaceState(null, "", url);
  htmx.ajax("GET", url.href, { target: part, select: part, swap: "outerHTML" });
}

document.addEventListener("DOMContentLoaded", drawCharts);
document.addEventListener("htmx:afterSettle", drawCharts);
