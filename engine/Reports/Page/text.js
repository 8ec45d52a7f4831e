// Names, units and numbers as a reader sees them.

const ABBREVIATIONS = { co2: "CO₂", ch4: "CH₄", n2o: "N₂O", scc: "SCC", ecs: "ECS", tcr: "TCR", gdp: "GDP" };
const ABBREVIATED_WORD = new RegExp(`\\b(${Object.keys(ABBREVIATIONS).join("|")})\\b`, "gi");

// Numbers outside this range get an exponent.
const SMALLEST_WITHOUT_EXPONENT = 1e-4;
const LARGEST_WITHOUT_EXPONENT = 1e12;

// A smaller number could be a year, which gets no separator of thousands.
const SMALLEST_GROUPED = 1e4;

const abbreviated = text => text.replace(ABBREVIATED_WORD, word => ABBREVIATIONS[word.toLowerCase()]);
const words = name => abbreviated(name.replaceAll("_", " "));
const withMinusSign = text => text.replace("-", "−");

// Temperatures are differences, so a climate that gives K compares with one that gives degC.
const commonUnit = unit => unit.replace(/deg ?C/, "K");

function unitText(unit) {
  if (unit === "1") return "";
  return unit
    .replace(/deg ?C/, "°C")
    .replace(/\bm\^?2\b/, "m²")
    .replace("CO2", "CO₂");
}

function axisText({ label, unit }) {
  if (label && unitText(unit)) return `${words(label)} (${unitText(unit)})`;
  return words(label) || unitText(unit);
}

// A number to so many significant digits, except that whole digits are never rounded away.
function numberText(value, digits) {
  if (value == null) return "";

  const size = Math.abs(value);
  if (size !== 0 && (size < SMALLEST_WITHOUT_EXPONENT || size >= LARGEST_WITHOUT_EXPONENT)) {
    return value.toExponential(Math.min(digits, 4) - 1);
  }

  const wholeDigits = Math.floor(Math.log10(size || 1)) + 1;
  const options = { maximumSignificantDigits: Math.max(digits, wholeDigits), useGrouping: size >= SMALLEST_GROUPED };
  return withMinusSign(value.toLocaleString("en-US", options));
}

// One count of decimals for a column: enough to show how its numbers differ, and no more than they have.
function columnFormat(numbers) {
  const values = distinct(numbers).sort(ascending);
  const smallestSize = Math.min(...values.map(Math.abs).filter(Boolean));
  const largestSize = Math.max(-values[0], values.at(-1));
  const needsNoExponent = smallestSize >= SMALLEST_WITHOUT_EXPONENT && largestSize < LARGEST_WITHOUT_EXPONENT;
  const sizesAreAlike = largestSize > 0 && largestSize < 1e5 * smallestSize;
  if (!needsNoExponent || !sizesAreAlike) return number => numberText(number, 4);

  // Three digits are shown of the smallest thing that matters: the spread, the smallest number, or a percent.
  const percent = largestSize / 100;
  const spread = values.at(-1) - values[0] || percent;
  const scale = Math.max(Math.min(spread, smallestSize, percent), largestSize * 1e-8);
  let decimals = Math.max(0, 2 - Math.floor(Math.log10(scale)));
  const endsInZero = value => Number(value.toFixed(decimals - 1)) === Number(value.toFixed(decimals));
  while (decimals > 0 && values.every(endsInZero)) decimals--;

  const format = new Intl.NumberFormat("en-US", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
    useGrouping: largestSize >= SMALLEST_GROUPED,
  });
  return number => withMinusSign(format.format(number));
}
