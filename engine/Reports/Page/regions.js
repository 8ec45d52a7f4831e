// The section of each dimension: its picker, a map, who gains and loses, and the paths of the picked labels.

// A map opens on the year that is nearest to this.
const MAP_YEAR = 2100;

// Null if the entry lacks the label.
function pathOf({ chart }, label, nearTermOnly) {
  const { labels, years, values } = chart.by_label;
  const index = labels.indexOf(label);
  if (index < 0) return null;

  const x = nearTermOnly ? years.filter(year => year <= NEAR_TERM_END) : years;
  return { x, y: values.slice(index * years.length, index * years.length + x.length) };
}

// Lines for every label in every case could not be told apart. So one label is drawn in all cases, and several in one.
function drawPaths(target, entries, nearTermOnly) {
  const picker = pickers.get(dimensionOf(entries[0]));
  const comparesCases = picker.picked.length === 1 && hasSeveralCases;
  const shown = entries.filter(({ studyCase }) => (comparesCases ? studyCase.isShown : studyCase === picker.studyCase));

  function lineOfLabel(entry, label) {
    const path = pathOf(entry, label, nearTermOnly);
    const color = comparesCases ? entry.studyCase.color : colorOfLabel(picker, label);
    const name = escapeForPlot(comparesCases ? entry.studyCase.label : label);
    return path && { ...lineOf(path, { color, variant: 0 }), name };
  }

  const lines = shown.flatMap(entry => picker.picked.map(label => lineOfLabel(entry, label))).filter(Boolean);
  const subject = comparesCases ? picker.picked[0] : picker.studyCase.label;
  if (lines.length === 0) return target.append(caption(`There are no values to show for ${subject}.`));

  const hasLegend = lines.length <= LABEL_COLORS.length;
  if (!hasLegend) for (const { line } of lines) line.width = 1;
  const corner = { xref: "paper", yref: "paper", x: 0, y: 1, yanchor: "bottom", showarrow: false };
  return plot(target, lines, {
    xaxis: { ...axisOf({ label: "year" }), showgrid: false, zeroline: false, ticks: "outside", tickcolor: AXIS_COLOR },
    yaxis: axisOf(entries[0].chart.y),
    height: comparesCases && lines.length > 8 ? 420 : 340,
    showlegend: hasLegend,
    annotations: hasSeveralCases ? [{ ...corner, text: escapeForPlot(subject) }] : [],
  });
}

function drawByLabel(target, entries, nearTermOnly) {
  const { by_label: labeled, y } = entries[0].chart;
  if (labeled.view === "paths") return drawPaths(target, entries, nearTermOnly);

  const items = itemsOf(labeled);
  const options = { isSigned: items.some(item => item.value < 0) };
  return (labeled.view === "map" ? drawCountries : drawBars)(target, items, y.unit, options);
}

function nearestIndex(years, wanted) {
  const distances = years.map(year => Math.abs(year - wanted));
  return distances.indexOf(Math.min(...distances));
}

// Any one of the quantities in any one year. Each quantity is a list of its entries.
function yearCard(picker, quantities) {
  const quantityChoice = choice("Quantity", quantities.map(([{ chart }]) => abbreviated(chart.title)));
  const yearChoice = choice("Year", []);
  const title = html("h3", {});
  const target = html("div", { class: "plot" });
  let wantedYear = MAP_YEAR;

  function paint() {
    const entry = quantities[quantityChoice.selectedIndex].find(({ studyCase }) => studyCase === picker.studyCase);
    const ofCase = hasSeveralCases ? ` (${picker.studyCase.label})` : "";
    clearPlots(target);
    yearChoice.hidden = !entry;
    title.textContent = quantityChoice.value + ofCase;
    if (!entry) return target.append(caption("This case has no such values."));

    const { by_label: paths, y } = entry.chart;
    const yearIndex = nearestIndex(paths.years, wantedYear);
    yearChoice.replaceChildren(...paths.years.map(year => html("option", {}, year)));
    yearChoice.selectedIndex = yearIndex;
    title.textContent = `${quantityChoice.value} in ${paths.years[yearIndex]}${ofCase}`;
    return drawMapAndBars(target, itemsOf(paths, yearIndex), y.unit, { onPick: label => toggle(picker, label) });
  }

  quantityChoice.onchange = paint;
  yearChoice.onchange = () => {
    wantedYear = Number(yearChoice.value);
    paint();
  };
  painters.push(paint);
  picker.painters.push(paint);

  const header = html("header", {}, title, html("div", { class: "choices" }, quantityChoice, yearChoice));
  return html("section", { class: "card wide" }, header, target);
}

function dimensionSection(picker) {
  function quantitiesOf(view) {
    const entries = picker.entries.filter(({ chart }) => chart.by_label.view === view);
    return groupBy(entries, ({ chart }) => [chart.title, commonUnit(chart.y.unit)]);
  }

  const paths = quantitiesOf("paths");
  const gains = quantitiesOf("gains").map(entries => gainsCard(picker, entries)).filter(Boolean);
  if (paths.length + gains.length === 0) return null;

  const pathCards = paths.map(entries => card(abbreviated(entries[0].chart.title), [{ name: "", entries }], false));
  widenUnpaired(pathCards);
  return html(
    "section",
    {},
    html("h2", {}, `By ${words(picker.dimension)}`),
    pickerBar(picker),
    html("div", { class: "cards" }, paths.length > 0 && yearCard(picker, paths), gains, pathCards),
  );
}
