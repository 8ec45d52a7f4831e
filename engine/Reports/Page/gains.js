// Who gains and who loses: a scalar that adds up, such as each region's welfare, in one case less that in another.

// What a case's study optimizes, by the resolved config. Null for one that only follows the policy that it is given.
function objectiveOf({ studyCase, chart }) {
  const { config } = studyCase.run.manifest;
  const changes = config?.cases?.[studyCase.record.name] ?? {};
  const study = "study" in changes ? changes.study : config?.study;
  const keyOf = key => (`study.${key}` in changes ? changes[`study.${key}`] : study?.[key]);
  const kind = keyOf("kind") ?? "simulate";
  if (kind === "simulate" || kind === "invert") return null;

  const isPlanner = kind === "optimize" || kind === "oracle";
  return keyOf("minimize") ?? keyOf("maximize") ?? (isPlanner ? "welfare" : chart.by_label.yardstick.variable);
}

// Optima of different objectives differ in saving too, for reasons that have nothing to do with the climate.
function areComparable(first, second) {
  const measureOf = ({ chart: { y, by_label } }) => [y.unit, by_label.yardstick.definition, by_label.labels.toSorted()];
  const objectives = distinct([first, second].map(objectiveOf).filter(Boolean));
  return first !== second && objectives.length <= 1 && groupBy([first, second], measureOf).length === 1;
}

function changedKeys(entry, base) {
  const [own, other] = [entry, base].map(({ chart }) => chart.by_label.yardstick.keys);
  return distinct([...Object.keys(own), ...Object.keys(other)]).filter(key => own[key] !== other[key]);
}

function gainsOver(entry, base) {
  const baseValues = new Map(itemsOf(base.chart.by_label).map(item => [item.label, item.value]));
  return itemsOf(entry.chart.by_label).map(item => {
    const baseValue = baseValues.get(item.label);
    return { ...item, value: item.value == null || baseValue == null ? null : item.value - baseValue };
  });
}

function gainsCaption(entry, base, gains) {
  const values = gains.map(item => item.value);
  const sum = `${numberText(total(values), 4)} ${unitText(entry.chart.y.unit)}`.trim();
  return (
    `${abbreviated(entry.chart.title)} in ${entry.studyCase.label} less that in ${base.studyCase.label}. ` +
    `It is higher for ${values.filter(value => value > 0).length} and lower for ` +
    `${values.filter(value => value < 0).length}; the sum is ${sum}. ` +
    "It holds every difference between the cases, in saving as in abatement, and so does not rank their climate " +
    "policies. Only cases with the same preferences and no conflicting objectives are offered."
  );
}

// Null unless two of the entries can be compared.
function gainsCard(picker, entries) {
  const bases = entries.filter(base => entries.some(entry => areComparable(entry, base)));
  if (bases.length === 0) return null;

  const labelOfEntry = entry => entry.studyCase.label;
  const baseChoice = choice("Base case", bases.map(labelOfEntry));
  const caseChoice = choice("Compared case", []);
  const explanation = caption();
  const notice = html("p", { class: "notice" });
  const target = html("div", { class: "plot" });
  let partners = [];

  function offerPartners() {
    const chosen = partners[caseChoice.selectedIndex];
    partners = entries.filter(entry => areComparable(entry, bases[baseChoice.selectedIndex]));
    caseChoice.replaceChildren(...partners.map(entry => html("option", {}, labelOfEntry(entry))));
    caseChoice.selectedIndex = Math.max(0, partners.indexOf(chosen));
  }

  function paint() {
    const base = bases[baseChoice.selectedIndex];
    const entry = partners[caseChoice.selectedIndex];
    const gains = gainsOver(entry, base);
    const changed = changedKeys(entry, base);
    explanation.textContent = gainsCaption(entry, base, gains);
    notice.hidden = changed.length === 0;
    notice.textContent =
      `These cases also differ in ${listed(changed)}. ` +
      "If that changes how the quantity is measured, the difference is no gain or loss.";
    clearPlots(target);
    const options = { isSigned: true, onPick: label => toggle(picker, label) };
    return drawMapAndBars(target, gains, entry.chart.y.unit, options);
  }

  offerPartners();
  caseChoice.onchange = paint;
  baseChoice.onchange = () => {
    offerPartners();
    paint();
  };
  painters.push(paint);

  const against = html("label", { class: "caption" }, "against ", baseChoice);
  const choices = html("div", { class: "choices" }, caseChoice, against);
  const header = html("header", {}, html("h3", {}, "Who gains and who loses"), choices);
  return html("section", { class: "card wide" }, header, explanation, notice, target);
}
