// Mounts each explorer: Vega draws the chart, and this only sizes it and fills the readout.
async function mountExplorer(box) {
  const { spec, readouts } = JSON.parse(box.querySelector("script").textContent);
  const [sliders, readout, chart] = [".sliders", ".readout", ".chart"].map((part) =>
    box.querySelector(part),
  );

  const room = chart.clientWidth || 700;
  spec.columns = room > 560 ? Math.min(2, spec.concat.length) : 1;
  spec.config.legend.columns = room > 560 ? 5 : 2;
  for (const panel of spec.concat) panel.width = room / spec.columns - 62;

  const { view } = await vegaEmbed(chart, spec, { actions: false, renderer: "svg", bind: sliders });

  const element = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
  const update = () => {
    const entries = readouts[view.signal("state")];
    readout.replaceChildren(
      ...entries.map(([name, text]) => {
        const entry = document.createElement("div");
        entry.append(element("dt", name), element("dd", text));
        return entry;
      }),
    );
    sliders
      .querySelectorAll("input")
      .forEach((slider, place) => slider.setAttribute("aria-valuetext", entries[place][1]));
  };
  view.addSignalListener("state", update);
  update();
}

document.addEventListener("DOMContentLoaded", () =>
  document.querySelectorAll(".tail-explorer").forEach(mountExplorer),
);
