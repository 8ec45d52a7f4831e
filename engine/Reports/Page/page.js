// The page: the answer, the charts, the model, every result, and provenance.

const { runs } = JSON.parse(document.getElementById("runs").textContent);
const labelOf = (run, name) => runs.length === 1 ? name : name === "default" ? run.name : `${run.name}: ${name}`;
const cases = runs
  .flatMap(run => run.manifest.cases.map((record, i) => ({ record, headline: [], charts: [], ...run.charts.cases[i], run, label: labelOf(run, record.name) })))
  .map((subject, i) => ({ ...subject, color: colorAt(i), isShown: true }));
const severalCases = cases.length > 1;
const painters = [];

const swatch = subject => html("span", { class: "swatch", style: `background: ${subject.color}` });
const outcomeBadge = ({ record }) => record.outcome !== "done" && html("span", { class: "outcome" }, words(record.outcome));
const variableName = ({ variable, year }) => (variable === "scc" ? "social cost of carbon" : words(variable)) + (year == null ? "" : ` in ${year}`);
const figureName = figure => (figure.label ?? variableName(figure)) + (figure.subcase ? `, ${figure.subcase}` : "");

function heading() {
  const seconds = total(cases.map(({ record }) => record.seconds));
  document.title = distinct(runs.map(run => run.manifest.config?.title ?? run.name)).join(" · ");
  return [
    html("p", { class: "eyebrow" }, ["CouplingEngine", runs.length > 1 && `${runs.length} runs`, severalCases && `${cases.length} cases`, `computed in ${numberText(seconds, 2)} s`].filter(Boolean).join(" · ")),
    html("h1", {}, document.title),
    runs.length === 1 && runs[0].manifest.config?.description && html("p", { class: "question" }, runs[0].manifest.config.description),
    !severalCases && changes(cases[0]),
  ];
}

// The title is the file's, and a case or the command line may have changed what it speaks of.
function changes({ run, record }) {
  const LONGEST = 80;
  const shortened = text => text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
  const changed = Object.entries(run.manifest.config?.cases?.[record.name] ?? {})
    .filter(([path]) => path !== "title" && path !== "description")
    .map(([path, value]) => `${path} = ${shortened(JSON.stringify(value))}`);
  return changed.length > 0 && html("p", { class: "caption changes" }, `With ${changed.join("; ")}`);
}

function warnings() {
  const lines = runs.flatMap(run => (run.manifest.warnings ?? []).map(({ message }) => runs.length > 1 ? `${run.name}: ${message}` : message));
  return lines.length > 0 && html("section", { class: "warnings", role: "alert" },
    html("h3", {}, lines.length === 1 ? "Warning" : `${lines.length} warnings`),
    html("ul", {}, lines.map(line => html("li", {}, line))));
}

function answer() {
  const [first] = cases, figures = first.headline.slice(0, 12), columns = Math.max(3, Math.ceil(figures.length / Math.ceil(figures.length / 6)) || 0);
  return [
    html("p", { class: "answer" }, outcomeBadge(first), severalCases && html("strong", {}, first.label, ". "), first.record.summary),
    html("dl", { class: "figures", style: `--columns: ${columns}` }, figures.map(figure => html("div", { class: "figure" },
      html("dt", {}, figureName(figure)),
      html("dd", {}, numberText(figure.value, 4), " ", html("small", {}, unitText(figure.unit)))))),
    severalCases && html("section", { class: "card" }, html("h3", {}, "All cases"), comparison()),
  ];
}

// A column for each figure that several cases have.
function comparison() {
  // A peak comes in another year in each case, and is one column all the same.
  const commonName = figure => figureName({ ...figure, label: figure.label?.replace(/, in -?\d+$/, "") });
  const nameOf = figure => axisText({ label: commonName(figure), unit: commonUnit(figure.unit) });
  const shared = groupBy(cases.flatMap(subject => distinct(subject.headline.map(nameOf))), name => name)
    .filter(same => same.length >= Math.max(2, cases.length / 3)).map(([name]) => name).slice(0, 10);
  const answersDiffer = cases.some(({ record }) => record.summary !== cases[0].record.summary);
  return tableOf({
    columns: ["case", ...shared, ...(answersDiffer ? ["answer"] : [])],
    rows: cases.map(subject => [
      html("span", {}, swatch(subject), subject.label, " ", outcomeBadge(subject)),
      ...shared.map(name => subject.headline.find(figure => nameOf(figure) === name)?.value),
      ...(answersDiffer ? [subject.record.summary] : []),
    ]),
  });
}

// A model runs for centuries so that its end does not distort its beginning. Its charts open on the years that policy is about.
const NEAR_TERM_END = 2150, LONG_RUN_END = 2300, LATEST_NEAR_START = 2100;
const runsForCenturies = chart => chart.x?.label === "year" && !chart.surface
  && (chart.traces ?? []).some(({ x }) => x[0] > 1700 && x[0] < LATEST_NEAR_START && x.at(-1) > LONG_RUN_END);

function nearTerm(chart) {
  const cut = trace => {
    const kept = values => values.filter((_, i) => trace.x[i] <= NEAR_TERM_END);
    return isRule(trace) ? trace : { ...trace, x: kept(trace.x), y: kept(trace.y), ends: kept(trace.ends) };
  };
  return { ...chart, traces: chart.traces.map(cut) };
}

// A card shows one of its views, each a list of { subject, chart }. Only traces are overlaid, so other views have one entry.
function card(title, views, isWide) {
  const target = html("div", { class: "plot" }), caption = html("p", { class: "caption" });
  const choice = html("select", { "aria-label": title }, views.map(view => html("option", {}, view.name)));
  const allYears = html("input", { type: "checkbox" }), yearsSwitch = html("label", { class: "caption" }, allYears, " all years");
  const paint = choice.onchange = allYears.onchange = () => {
    const { entries } = views[choice.selectedIndex], { chart } = entries[0];
    const isLong = entries.some(entry => runsForCenturies(entry.chart));
    const shown = entries.filter(({ subject }) => subject.isShown).map(entry => isLong && !allYears.checked ? { ...entry, chart: nearTerm(entry.chart) } : entry);
    yearsSwitch.hidden = !isLong;
    Plotly.purge(target);
    target.replaceChildren();
    caption.textContent = chart.caption ?? "";
    return chart.table ? target.append(tableOf(chart.table))
      : chart.diagram ? drawDiagram(target, chart.diagram)
      : chart.surface ? drawSurface(target, entries[0])
      : shown.length ? drawTraces(target, shown, severalCases)
      : target.append(html("p", { class: "caption" }, "Its cases are hidden."));
  };
  painters.push(paint);
  return html("section", { class: isWide ? "card wide" : "card" }, html("header", {}, html("h3", {}, title), yearsSwitch, views.length > 1 && choice), caption, target);
}

// One bar with nothing beside it says no more than its figure does.
const isLoneBar = ([{ chart }, ...others]) => !others.length && chart.traces?.length === 1 && chart.traces[0].mark === "bars" && chart.traces[0].labels.length === 1;

function chartCards() {
  const MOST_OVERLAID = 6, kindOf = chart => ["table", "diagram", "surface"].find(kind => chart[kind]);
  const entries = cases.flatMap(subject => subject.charts.map(chart => ({ subject, chart })));
  const cards = groupBy(entries, ({ chart }) => [chart.title, kindOf(chart) ?? [chart.x, { ...chart.y, unit: commonUnit(chart.y.unit) }]]).filter(same => !isLoneBar(same)).map(same => {
    const { chart } = same[0], overlays = !kindOf(chart) && same.every(entry => distinct(entry.chart.traces.map(trace => trace.name)).length <= MOST_OVERLAID);
    const views = overlays ? [{ name: "", entries: same }] : same.map(entry => ({ name: entry.subject.label, entries: [entry] }));
    const title = severalCases && !overlays && same.length === 1 ? `${abbreviated(chart.title)} (${same[0].subject.label})` : abbreviated(chart.title);
    return card(title, views, chart.table || chart.diagram || chart.surface?.map);
  });
  // A chart that would stand beside a hole takes the whole row.
  let alone = null;
  for (const next of [...cards, null]) {
    const isHalf = next && !next.classList.contains("wide");
    if (!isHalf) alone?.classList.add("wide");
    alone = isHalf && !alone ? next : null;
  }
  return html("div", { class: "cards" }, cards);
}

function caseSwitches() {
  const charted = cases.filter(subject => subject.charts.length);
  return charted.length > 1 && html("div", { class: "cases", role: "group", "aria-label": "Cases to draw" }, charted.map(subject => {
    const button = html("button", { "aria-pressed": true }, swatch(subject), subject.label);
    button.onclick = () => {
      button.setAttribute("aria-pressed", subject.isShown = !subject.isShown);
      paintAll();
    };
    return button;
  }));
}

function model() {
  const views = groupBy(cases.filter(subject => subject.modules), subject => subject.modules).map(same => ({
    name: same[0].label + (same.length > 1 ? ` and ${same.length - 1} more` : ""),
    entries: [{ subject: same[0], chart: { diagram: same[0].modules } }],
  }));
  return views.length > 0 && [html("h2", {}, "The model"), card("Modules, and what flows between them", views, true)];
}

function results() {
  const MOST_LINES = 40;
  const all = runs.flatMap(run => {
    const owners = cases.filter(subject => subject.run === run).sort((a, b) => b.record.name.length - a.record.name.length);
    return run.results.map(series => ({ ...series, subject: owners.find(({ record }) => `${series.case}/`.startsWith(`${record.name}/`)) }));
  }).filter(series => series.subject);
  const lineOf = series => ({ mark: "line", name: series.case.slice(series.subject.record.name.length + 1), x: series.years, y: series.values, ends: [], labels: [] });
  const views = groupBy(all.filter(series => series.years.length > 1), series => [series.variable, commonUnit(series.unit)]).map(same => ({
    name: axisText({ label: same[0].variable, unit: same[0].unit }),
    entries: groupBy(same.slice(0, MOST_LINES), series => series.subject.label).map(own => ({
      subject: own[0].subject,
      chart: { x: { label: "year", unit: "" }, y: { label: "", unit: own[0].unit }, traces: own.map(lineOf), caption: same.length > MOST_LINES ? `The first ${MOST_LINES} of ${same.length} series.` : null },
    })),
  })).sort((a, b) => a.name.localeCompare(b.name));
  const scalars = all.filter(series => series.years.length <= 1)
    .map(series => [labelOf(series.subject.run, series.case), figureName({ variable: series.variable, year: series.years[0] }), numberText(series.values[0], 7), unitText(series.unit)]);
  const skipped = scalars.every(([name]) => name === "default") ? 1 : 0;
  const table = { columns: ["case", "variable", "value", "unit"].slice(skipped), rows: scalars.map(row => row.slice(skipped)) };
  return all.length > 0 && [
    html("h2", {}, "All results"),
    runs.some(run => run.abridged) && html("p", { class: "caption" }, "Only the first results are shown here; results.csv has them all."),
    html("div", { class: "cards" },
      views.length > 0 && card(views.length > 1 ? "Any variable" : views[0].name, views, !scalars.length),
      scalars.length > 0 && card("Single numbers", [{ name: "", entries: [{ subject: cases[0], chart: { table } }] }], !views.length)),
  ];
}

function provenance({ name, manifest }) {
  const notes = manifest.cases.flatMap(({ name, outcome, summary, seconds, ...others }) => Object.entries(others).map(([key, note]) => [name, words(key), note]));
  const sources = [...(manifest.plugins ?? []).map(plugin => [`${plugin.name} ${plugin.version}`, plugin.sha256]), ...(manifest.data ?? []).map(file => [file.path.split(/[\\/]/).at(-1), file.sha256])];
  return html("section", { class: "card wide" },
    runs.length > 1 && html("h3", {}, name),
    html("p", { class: "caption" }, `CouplingEngine ${[manifest.program, manifest.commit].filter(Boolean).join("+")}, started ${new Date(manifest.started).toUTCString()}, seed ${manifest.seed}. To repeat it: couple run run.json`),
    tableOf({ columns: ["plugin or file", "SHA-256"], rows: sources }),
    notes.length > 0 && html("details", {}, html("summary", {}, "Notes on the answers"), tableOf({ columns: ["case", "subject", "note"], rows: notes })),
    html("details", {}, html("summary", {}, "The resolved config"), html("pre", {}, JSON.stringify(manifest.config, null, 2))));
}

let paintedWidth;
async function paintAll() {
  paintedWidth = page.clientWidth;
  await Promise.all(painters.map(async paint => paint()));
  document.body.dataset.state = "drawn";
}

const page = fill(document.querySelector("main"), {}, [
  heading(), warnings(), answer(), caseSwitches(), chartCards(), model(), results(),
  html("h2", {}, "Provenance"), html("div", { class: "cards" }, runs.map(provenance)),
]);
paintAll();

let pendingPaint;
new ResizeObserver(() => {
  clearTimeout(pendingPaint);
  pendingPaint = setTimeout(() => page.clientWidth !== paintedWidth && paintAll(), 150);
}).observe(page);
