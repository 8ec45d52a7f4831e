// The top of the page: the question, the warnings and the answer.

const MAX_FIGURES = 12;
const MAX_FIGURES_IN_A_ROW = 6;
const MAX_COMPARED_FIGURES = 10;
const LONGEST_CHANGE = 80;

const outcomeBadge = ({ record }) =>
  record.outcome !== "done" && html("span", { class: "outcome" }, words(record.outcome));

function heading() {
  document.title = distinct(runs.map(run => run.manifest.config?.title ?? run.name)).join(" · ");

  const seconds = total(cases.map(({ record }) => record.seconds));
  const facts = [
    "CouplingEngine",
    hasSeveralRuns && `${runs.length} runs`,
    hasSeveralCases && `${cases.length} cases`,
    `computed in ${numberText(seconds, 2)} s`,
  ];
  const question = !hasSeveralRuns && runs[0].manifest.config?.description;
  return [
    html("p", { class: "eyebrow" }, facts.filter(Boolean).join(" · ")),
    html("h1", {}, document.title),
    question && html("p", { class: "question" }, question),
    !hasSeveralCases && changesOf(cases[0]),
  ];
}

// The title is the file's, and a case or the command line may have changed what it speaks of.
function changesOf({ run, record }) {
  const shortened = text => (text.length > LONGEST_CHANGE ? `${text.slice(0, LONGEST_CHANGE)}…` : text);
  const changes = Object.entries(run.manifest.config?.cases?.[record.name] ?? {})
    .filter(([path]) => path !== "title" && path !== "description")
    .map(([path, value]) => `${path} = ${shortened(JSON.stringify(value))}`);
  return changes.length > 0 && html("p", { class: "caption changes" }, `With ${changes.join("; ")}`);
}

function warnings() {
  function warningsOf(run) {
    const prefix = hasSeveralRuns ? `${run.name}: ` : "";
    return (run.manifest.warnings ?? []).map(({ message }) => prefix + message);
  }

  const items = runs.flatMap(warningsOf).map(line => html("li", {}, line));
  if (items.length === 0) return null;

  const title = html("h3", {}, items.length === 1 ? "Warning" : `${items.length} warnings`);
  return html("section", { class: "warnings", role: "alert" }, title, html("ul", {}, items));
}

function figureTile(figure) {
  const value = html("dd", {}, numberText(figure.value, 4), " ", html("small", {}, unitText(figure.unit)));
  return html("div", { class: "figure" }, html("dt", {}, figureName(figure)), value);
}

// The first case's sentence and figures, and a table of all cases.
function answer() {
  const [first] = cases;
  const caseName = hasSeveralCases && html("strong", {}, first.label, ". ");

  // The rows are equally long, and have room for three figures at least.
  const figures = first.headline.slice(0, MAX_FIGURES);
  const rows = Math.max(1, Math.ceil(figures.length / MAX_FIGURES_IN_A_ROW));
  const columns = Math.max(3, Math.ceil(figures.length / rows));
  return [
    html("p", { class: "answer" }, outcomeBadge(first), caseName, first.record.summary),
    html("dl", { class: "figures", style: `--columns: ${columns}` }, figures.map(figureTile)),
    hasSeveralCases && html("section", { class: "card" }, html("h3", {}, "All cases"), comparison()),
  ];
}

// A peak comes in another year in each case, and is one column all the same.
function columnNameOf(figure) {
  const labelWithoutYear = figure.label?.replace(/, in -?\d+$/, "");
  return axisText({ label: figureName({ ...figure, label: labelWithoutYear }), unit: commonUnit(figure.unit) });
}

// A column for each figure that two cases, and a third of all, have.
function comparison() {
  const namesInEachCase = cases.flatMap(studyCase => distinct(studyCase.headline.map(columnNameOf)));
  const isCommon = occurrences => occurrences.length >= Math.max(2, cases.length / 3);
  const commonNames = groupBy(namesInEachCase, name => name)
    .filter(isCommon)
    .map(([name]) => name);
  const figureColumns = commonNames.slice(0, MAX_COMPARED_FIGURES);
  const answersDiffer = cases.some(({ record }) => record.summary !== cases[0].record.summary);

  function rowOf(studyCase) {
    const name = html("span", {}, swatch(studyCase), studyCase.label, " ", outcomeBadge(studyCase));
    const valueIn = column => studyCase.headline.find(figure => columnNameOf(figure) === column)?.value;
    const row = [name, ...figureColumns.map(valueIn)];
    return answersDiffer ? [...row, answerOf(studyCase)] : row;
  }

  // A case whose main figure has no column, as the cost of another gas, begins its answer with it.
  function answerOf({ headline: [main], record }) {
    if (!main || figureColumns.includes(columnNameOf(main))) return record.summary;
    const figure = html("strong", {}, `${figureName(main)}: ${numberText(main.value, 4)} ${unitText(main.unit)}. `);
    return html("span", {}, figure, record.summary);
  }

  const columns = ["case", ...figureColumns];
  return tableOf({ columns: answersDiffer ? [...columns, "answer"] : columns, rows: cases.map(rowOf) });
}
