// The end of the page: every result, and where each run came from.

const MAX_SERIES_IN_A_CHART = 40;

// A run's series, each with its case. A sub-case is named case/run, so the case of the longest matching name owns it.
function seriesOf(run) {
  const ownCases = cases.filter(studyCase => studyCase.run === run);
  const longestNameFirst = ownCases.sort((a, b) => b.record.name.length - a.record.name.length);
  const ownerOf = series => longestNameFirst.find(({ record }) => `${series.case}/`.startsWith(`${record.name}/`));
  return run.results.map(series => ({ ...series, studyCase: ownerOf(series) })).filter(series => series.studyCase);
}

function traceOf(series) {
  const subcase = series.case.slice(series.studyCase.record.name.length + 1);
  const name = [series.label, subcase].filter(Boolean).join(", ");
  return { mark: "line", name, x: series.years, y: series.values, ends: [], labels: [] };
}

// One case's series of an indexed variable, in the form of a chart by label.
function entryByLabel(seriesOfCase) {
  const { studyCase, unit, dimension } = seriesOfCase[0];
  const years = distinct(seriesOfCase.flatMap(series => series.years)).sort(ascending);
  function valuesOf(series) {
    const byYear = new Map(series.years.map((year, index) => [year, series.values[index]]));
    return years.map(year => byYear.get(year) ?? null);
  }

  const labels = seriesOfCase.map(series => series.label);
  const paths = { view: "paths", dimension, labels, years, values: seriesOfCase.flatMap(valuesOf) };
  return { studyCase, chart: { y: { label: "", unit }, by_label: paths } };
}

// All series of one variable, as a view of a card.
function viewOfVariable(allSeries) {
  const { variable, unit, dimension } = allSeries[0];
  const name = axisText({ label: dimension ? `${variable} by ${dimension}` : variable, unit });
  const hasSubcases = allSeries.some(series => series.case !== series.studyCase.record.name);
  if (pickers.has(dimension) && !hasSubcases) {
    return { name, entries: groupBy(allSeries, series => series.studyCase.label).map(entryByLabel) };
  }

  const isAbridged = allSeries.length > MAX_SERIES_IN_A_CHART;
  const remark = isAbridged ? `The first ${MAX_SERIES_IN_A_CHART} of ${allSeries.length} series.` : null;

  function entryOf(seriesOfCase) {
    const { studyCase, unit } = seriesOfCase[0];
    const traces = seriesOfCase.map(traceOf);
    return { studyCase, chart: { x: { label: "year", unit: "" }, y: { label: "", unit }, traces, caption: remark } };
  }

  const byCase = groupBy(allSeries.slice(0, MAX_SERIES_IN_A_CHART), series => series.studyCase.label);
  return { name, entries: byCase.map(entryOf) };
}

function tableOfSingleNumbers(singles) {
  const rowOf = series => [
    labelOf(series.studyCase.run, series.case),
    figureName({ variable: series.variable, year: series.years[0], subcase: series.label }),
    numberText(series.values[0], 7),
    unitText(series.unit),
  ];
  const rows = singles.map(rowOf);

  // A config without cases needs no column for them.
  const firstColumn = rows.every(([caseName]) => caseName === "default") ? 1 : 0;
  const columns = ["case", "variable", "value", "unit"];
  return { columns: columns.slice(firstColumn), rows: rows.map(row => row.slice(firstColumn)) };
}

function allResults() {
  const allSeries = runs.flatMap(seriesOf);
  if (allSeries.length === 0) return null;

  const paths = allSeries.filter(series => series.years.length > 1);
  const singles = allSeries.filter(series => series.years.length <= 1);
  const views = groupBy(paths, series => [series.variable, series.dimension, commonUnit(series.unit)])
    .map(viewOfVariable);
  views.sort((a, b) => a.name.localeCompare(b.name));

  const cards = [];
  if (views.length > 0) {
    cards.push(card(views.length > 1 ? "Any variable" : views[0].name, views, singles.length === 0));
  }
  if (singles.length > 0) {
    const entry = { studyCase: cases[0], chart: { table: tableOfSingleNumbers(singles) } };
    cards.push(card("Single numbers", [{ name: "", entries: [entry] }], views.length === 0));
  }

  const part = pickers.size > 0 ? "some of the" : "the first";
  return [
    html("h2", {}, "All results"),
    runs.some(run => run.abridged) && caption(`Only ${part} results are shown here; results.csv has them all.`),
    html("div", { class: "cards" }, cards),
  ];
}

// A case's notes are all that its record holds beyond the usual members.
function noteRowsOf({ name, outcome, summary, seconds, ...notes }) {
  return Object.entries(notes).map(([key, note]) => [name, words(key), note]);
}

function provenance({ name, manifest }) {
  const version = [manifest.program, manifest.commit].filter(Boolean).join("+");
  const started = new Date(manifest.started).toUTCString();
  const plugins = (manifest.plugins ?? []).map(plugin => [`${plugin.name} ${plugin.version}`, plugin.sha256]);
  const files = (manifest.data ?? []).map(file => [file.path.split(/[\\/]/).at(-1), file.sha256]);
  const notes = manifest.cases.flatMap(noteRowsOf);
  const folded = (title, content) => html("details", {}, html("summary", {}, title), content);

  return html(
    "section",
    { class: "card wide" },
    hasSeveralRuns && html("h3", {}, name),
    caption(`CouplingEngine ${version}, started ${started}, seed ${manifest.seed}. To repeat it: couple run run.json`),
    tableOf({ columns: ["plugin or file", "SHA-256"], rows: [...plugins, ...files] }),
    notes.length > 0 && folded("Notes on the answers", tableOf({ columns: ["case", "subject", "note"], rows: notes })),
    folded("The resolved config", html("pre", {}, JSON.stringify(manifest.config, null, 2))),
  );
}
