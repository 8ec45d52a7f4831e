// The cards that hold charts. A card shows one of its views, and a view is { name, entries }. Only traces are overlaid,
// so any other view has one entry.

// A model runs for centuries so that its end does not distort its beginning. Its charts open on the years that policy
// is about.
const NEAR_TERM_END = 2150;
const LONG_RUN_END = 2300;

// A chart with more names of traces than this is shown one case at a time.
const MAX_OVERLAID_NAMES = 6;

// For each card, the function that draws it.
const painters = [];

function runsForCenturies(chart) {
  const spansCenturies = ({ x: years }) => years[0] > 1700 && years[0] < 2100 && years.at(-1) > LONG_RUN_END;
  if (chart.by_label) return spansCenturies({ x: chart.by_label.years });
  return chart.x?.label === "year" && !chart.surface && (chart.traces ?? []).some(spansCenturies);
}

function inNearTerm(entry) {
  function shorten(trace) {
    if (isRule(trace)) return trace;
    const kept = values => values.filter((_, index) => trace.x[index] <= NEAR_TERM_END);
    return { ...trace, x: kept(trace.x), y: kept(trace.y), ends: kept(trace.ends) };
  }

  return { ...entry, chart: { ...entry.chart, traces: entry.chart.traces.map(shorten) } };
}

function drawView(target, entries, nearTermOnly) {
  const { chart } = entries[0];
  if (chart.table) return target.append(tableOf(chart.table));
  if (chart.diagram) return drawDiagram(target, chart.diagram);
  if (chart.surface) return drawSurface(target, entries[0]);
  if (chart.by_label) return drawByLabel(target, entries, nearTermOnly);

  const shown = entries.filter(({ studyCase }) => studyCase.isShown);
  if (shown.length === 0) return target.append(caption("Its cases are hidden."));
  return drawTraces(target, nearTermOnly ? shown.map(inNearTerm) : shown, hasSeveralCases);
}

function card(title, views, isWide) {
  const target = html("div", { class: "plot" });
  const chartCaption = caption();
  const options = views.map(view => html("option", {}, view.name));
  const viewChoice = html("select", { "aria-label": title }, options);
  const allYears = html("input", { type: "checkbox" });
  const yearsSwitch = html("label", { class: "caption" }, allYears, " all years");

  function paint() {
    const { entries } = views[viewChoice.selectedIndex];
    const isLong = entries.some(entry => runsForCenturies(entry.chart));
    yearsSwitch.hidden = !isLong;
    clearPlots(target);
    chartCaption.textContent = entries[0].chart.caption ?? "";
    return drawView(target, entries, isLong && !allYears.checked);
  }

  viewChoice.onchange = paint;
  allYears.onchange = paint;
  painters.push(paint);
  for (const picker of distinct(views.map(pickerOfView)).filter(Boolean)) picker.painters.push(paint);

  const header = html("header", {}, html("h3", {}, title), yearsSwitch, views.length > 1 && viewChoice);
  return html("section", { class: isWide ? "card wide" : "card" }, header, chartCaption, target);
}

// Undefined for a chart of traces.
const specialKindOf = chart => ["table", "diagram", "surface", "by_label"].find(kind => chart[kind]);

// Charts share a card if they have one title and kind, and for traces the same axes.
function cardKeyOf({ chart }) {
  const kind = specialKindOf(chart);
  if (chart.by_label) return [chart.title, kind, chart.by_label.view];
  return [chart.title, kind ?? [chart.x, { ...chart.y, unit: commonUnit(chart.y.unit) }]];
}

// One bar with nothing beside it says no more than its figure does.
function isLoneBar(entries) {
  const { traces } = entries[0].chart;
  return entries.length === 1 && traces?.length === 1 && traces[0].mark === "bars" && traces[0].labels.length === 1;
}

function chartCard(entries) {
  const { chart, studyCase } = entries[0];
  const hasFewNames = entry => distinct(entry.chart.traces.map(trace => trace.name)).length <= MAX_OVERLAID_NAMES;
  const isOverlaid = !specialKindOf(chart) && entries.every(hasFewNames);
  const viewOfCase = entry => ({ name: entry.studyCase.label, entries: [entry] });
  const views = isOverlaid ? [{ name: "", entries }] : entries.map(viewOfCase);

  // Without a legend or a choice of views, only the title can say which case a chart is of.
  const namesCase = hasSeveralCases && !isOverlaid && entries.length === 1;
  const title = abbreviated(chart.title) + (namesCase ? ` (${studyCase.label})` : "");
  return card(title, views, chart.table || chart.diagram || chart.surface?.map || chart.by_label?.view === "map");
}

// Cards stand two in a row. One that would stand beside a hole takes the whole row.
function widenUnpaired(cards) {
  let unpaired = null;
  for (const next of cards) {
    if (next.classList.contains("wide")) {
      unpaired?.classList.add("wide");
      unpaired = null;
    } else {
      unpaired = unpaired ? null : next;
    }
  }
  unpaired?.classList.add("wide");
}

function chartCards() {
  const entries = allEntries.filter(entry => !isInDimensionSection(entry));
  const groups = groupBy(entries, cardKeyOf).filter(group => !isLoneBar(group));
  const cards = groups.map(chartCard);
  widenUnpaired(cards);
  return html("div", { class: "cards" }, cards);
}

function modelCard() {
  function viewOf([first, ...others]) {
    const name = others.length > 0 ? `${first.label} and ${others.length} more` : first.label;
    return { name, entries: [{ studyCase: first, chart: { diagram: first.modules } }] };
  }

  const casesWithModel = cases.filter(studyCase => studyCase.modules);
  const views = groupBy(casesWithModel, studyCase => studyCase.modules).map(viewOf);
  return views.length > 0 && [html("h2", {}, "The model"), card("Modules, and what flows between them", views, true)];
}
