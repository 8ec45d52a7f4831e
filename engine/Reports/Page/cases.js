// The page's runs, and their cases. A case has its `record` from run.json, and its charts from charts.json.

const { runs } = JSON.parse(document.getElementById("runs").textContent);
const hasSeveralRuns = runs.length > 1;

function labelOf(run, caseName) {
  if (!hasSeveralRuns) return caseName;
  return caseName === "default" ? run.name : `${run.name}: ${caseName}`;
}

function casesOf(run) {
  return run.manifest.cases.map((record, index) => ({
    record,
    headline: [],
    charts: [],
    ...run.charts.cases[index],
    run,
    label: labelOf(run, record.name),
  }));
}

// A run with dimensions has the larger palette for its cases too.
const hasLabels = runs.flatMap(casesOf).some(({ charts }) => charts.some(chart => chart.by_label));
const caseColorAt = index => (hasLabels ? LABEL_COLORS[index % LABEL_COLORS.length] : colorAt(index));

const withColor = (studyCase, index) => ({ ...studyCase, color: caseColorAt(index), isShown: true });
const cases = runs.flatMap(casesOf).map(withColor);
const hasSeveralCases = cases.length > 1;
const allEntries = cases.flatMap(studyCase => studyCase.charts.map(chart => ({ studyCase, chart })));

const swatch = studyCase => html("span", { class: "swatch", style: `background: ${studyCase.color}` });

function figureName({ variable, year, label, subcase }) {
  const variableName = variable === "scc" ? "social cost of carbon" : words(variable);
  const name = label ?? (year == null ? variableName : `${variableName} in ${year}`);
  return subcase ? `${name}, ${subcase}` : name;
}
