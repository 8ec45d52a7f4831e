// Helpers for lists. The scripts of this folder become one, in the order in which page.html names them.

const distinct = items => [...new Set(items)];
const sequence = (count, itemAt) => Array.from({ length: count }, (_, index) => itemAt(index));
const total = numbers => numbers.reduce((sum, number) => sum + number, 0);
const largest = numbers => numbers.reduce((most, number) => Math.max(most, number), 0);
const ascending = (a, b) => a - b;

// The items in groups of equal keys. A key may be anything that JSON can write.
function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return [...groups.values()];
}
